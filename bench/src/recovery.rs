//! Automatic repair of Lua programs with one token changed: the shipped grammar from text, with its
//! real values, beside lrpar on the same language.

use crate::lua;
use crate::parsing::lrpar_lexer;
use crate::shared::{mutate::mutate, outside::lua_files};
use crate::tokens::lex;
use crate::tokens::lua::Token;
use anyhow::{Result, anyhow, ensure};
use bumpalo::Bump;
use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use logos::Logos;
use lrgen_runtime::Recovery;
use lrpar::{LexParseError, RTParserBuilder, RecoveryKind};
use std::time::{Duration, Instant};

const FILES: usize = 2000;

#[derive(Default)]
struct Score {
    /// The files in which each error got a repair, right or wrong.
    repaired: usize,
    one_error: usize,
    time: Duration,
}

impl Score {
    fn add(&mut self, is_repaired: bool, errors: usize, time: Duration) {
        self.repaired += usize::from(is_repaired);
        self.one_error += usize::from(is_repaired && errors == 1);
        self.time += time;
    }
}

pub fn run() -> Result<()> {
    let rules = include_str!(concat!(env!("OUT_DIR"), "/lua_bare.y"));
    let rules = rules.split_once('\n').map_or("", |it| it.1);
    let kind = YaccKind::Original(YaccOriginalActionKind::NoAction);
    let grammar = YaccGrammar::<u8>::new_with_storaget(kind, rules)
        .map_err(|errors| anyhow!("{errors:?}"))?;
    let (_, table) = lrtable::from_yacc(&grammar, lrtable::Minimiser::Pager)?;
    let lrpar = RTParserBuilder::new(&grammar, &table).recoverer(RecoveryKind::CPCTPlus);
    let id = |token: Token| {
        let name = format!("{token:?}");
        grammar.token_idx(name.split('(').next().unwrap_or("")).map_or(0, |it| it.as_storaget())
    };
    let has_repairs = |error: &LexParseError<_, _>| match error {
        LexParseError::ParseError(error) => !error.repairs().is_empty(),
        LexParseError::LexError(_) => false,
    };

    let (programs, mut random) = (lua_files(), fastrand::Rng::with_seed(1));
    let (mut ours, mut theirs) = (Score::default(), Score::default());
    let (mut broken, mut restored) = (0, 0);
    while broken < FILES {
        let source = &programs[random.usize(..programs.len())];
        let spans: Vec<_> = Token::lexer(source).spanned().map(|it| it.1).collect();
        let text = mutate(&mut random, source, &spans, 1);
        if Token::lexer(&text).any(|token| token.is_err()) {
            continue;
        }
        // lrpar is given its tokens, and builds no values.
        let (lexer, arena) = (lrpar_lexer(lex(&text).map(id)), Bump::new());

        let start = Instant::now();
        let parsed = lua::parse_recovering(&text, &arena);
        let middle = Instant::now();
        let (_, errors) = lrpar.parse_map(&lexer, &|_| (), &|_, _| ());
        let end = Instant::now();

        ensure!(parsed.errors.is_empty() == errors.is_empty(), "the parsers disagree on:\n{text}");
        if errors.is_empty() {
            continue;
        }
        broken += 1;
        let by_repair = parsed.errors.iter().all(|it| it.recovery() == Some(Recovery::Repair));
        ours.add(parsed.value.is_some() && by_repair, parsed.errors.len(), middle - start);
        theirs.add(errors.iter().all(has_repairs), errors.len(), end - middle);
        let original = lua::parse(source, &arena).ok();
        restored += usize::from(
            original.is_some() && format!("{:?}", parsed.value) == format!("{original:?}"),
        );
    }

    let percent = |count: usize| 100.0 * count as f64 / FILES as f64;
    println!("\nRepair of {FILES} Lua files with one token deleted, inserted, replaced or swapped");
    for (name, score) in [("lrgen", &ours), ("lrpar", &theirs)] {
        println!(
            "  {name}: {:.1}% reach the end by repairs, {:.1}% with one error, {:.3} ms a file, {:.2}x",
            percent(score.repaired),
            percent(score.one_error),
            score.time.as_secs_f64() * 1e3 / FILES as f64,
            score.time.div_duration_f64(ours.time),
        );
    }
    println!("  lrgen gives the original file's syntax tree for {:.1}%", percent(restored));
    Ok(())
}
