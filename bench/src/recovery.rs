//! Automatic repair beside lrpar's, with the same rules, on mutations of Lua programs.

use crate::parsers::lua_bare;
use crate::parsing::{LrparLexer, lrpar_lexer};
use crate::shared::{mutate::mutate, outside::lua_files};
use crate::tokens::lua::{Token, without_shebang};
use crate::tokens::{lex, spanned};
use anyhow::{Result, anyhow, ensure};
use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use logos::Logos;
use lrgen_runtime::Recovery;
use lrpar::{LexParseError, RTParserBuilder, RecoveryKind};
use std::time::{Duration, Instant};

const FILES: usize = 2000;

#[derive(Default)]
struct Score {
    repaired: usize,
    errors: usize,
    /// In the files that both repair. A parser that gives up reports no more.
    errors_where_both_repair: usize,
    time: Duration,
}

pub fn run() -> Result<()> {
    let rules: &str = include_str!(concat!(env!("OUT_DIR"), "/lua_bare.y"))
        .split_once('\n')
        .map_or("", |it| it.1);
    let kind = YaccKind::Original(YaccOriginalActionKind::NoAction);
    let grammar = YaccGrammar::<u8>::new_with_storaget(kind, rules)
        .map_err(|errors| anyhow!("{errors:?}"))?;
    let (_, table) = lrtable::from_yacc(&grammar, lrtable::Minimiser::Pager)?;
    let lrpar = RTParserBuilder::new(&grammar, &table).recoverer(RecoveryKind::CPCTPlus);
    let id = |token: &Token| {
        grammar
            .token_idx(format!("{token:?}").split('(').next().unwrap_or(""))
            .map_or(0, |it| it.as_storaget())
    };

    let (programs, mut random) = (lua_files(), fastrand::Rng::with_seed(1));
    let mut scores: [Score; 2] = Default::default();
    let mut broken: usize = 0;
    while broken < FILES {
        let source: &str = without_shebang(&programs[random.usize(..programs.len())]);
        let text: String = mutate(
            &mut random,
            source,
            &Token::lexer(source).spanned().map(|it| it.1).collect::<Vec<_>>(),
            3,
        );
        let tokens: Vec<Token> = lex(&text).collect();
        let lexer: LrparLexer = lrpar_lexer(tokens.iter().map(id));

        let start = Instant::now();
        let ours = lua_bare::parse_tokens_recovering(spanned(tokens.iter().copied()));
        let middle = Instant::now();
        let (_, theirs) = lrpar.parse_map(&lexer, &|_| (), &|_, _| ());
        let times: [Duration; 2] = [middle - start, middle.elapsed()];

        ensure!(ours.errors.is_empty() == theirs.is_empty(), "the parsers disagree on:\n{text}");
        if theirs.is_empty() {
            continue;
        }
        broken += 1;
        let has_repairs = |error: &LexParseError<_, _>| match error {
            LexParseError::ParseError(error) => !error.repairs().is_empty(),
            LexParseError::LexError(_) => false,
        };
        let by_repair: bool = ours.errors.iter().all(|it| it.recovery() == Some(Recovery::Repair));
        let repaired: [bool; 2] =
            [ours.value.is_some() && by_repair, theirs.iter().all(has_repairs)];
        for (index, errors) in [ours.errors.len(), theirs.len()].into_iter().enumerate() {
            scores[index].repaired += usize::from(repaired[index]);
            scores[index].errors += errors;
            scores[index].errors_where_both_repair +=
                if repaired == [true; 2] { errors } else { 0 };
            scores[index].time += times[index];
        }
    }
    println!("\nRepair of {FILES} Lua files with one to three tokens changed");
    for (name, score) in ["lrgen", "lrpar"].iter().zip(&scores) {
        println!(
            "  {name}: {:.2}% repaired, {:.3} errors a file ({} in all where both repair), {:.3} ms a file, {:.2}x",
            100.0 * score.repaired as f64 / FILES as f64,
            score.errors as f64 / FILES as f64,
            score.errors_where_both_repair,
            score.time.as_secs_f64() * 1e3 / FILES as f64,
            score.time.div_duration_f64(scores[0].time),
        );
    }
    Ok(())
}
