//! Arithmetic with light actions: from text, and the parsers alone.

use crate::measure::{Runner, Unit, compare, timed};
use crate::parsers::{ARITH_LRPAR_IDS, arith, arith_lrpar};
use crate::tokens::{Arith, lex, located, spanned};
use crate::{bison, handwritten, inputs};
use anyhow::Result;
use lrlex::{DefaultLexeme, DefaultLexerTypes, LRNonStreamingLexer};
use lrpar::Lexeme;

const TOKENS: usize = 2_000_000;
const ROUNDS: usize = 21;

/// lrgen's parsers, LALRPOP's and one by hand, each on the tokens that `tokens` yields anew.
fn in_rust<'a, I: Iterator<Item = Arith>>(tokens: impl Fn() -> I + Copy + 'a) -> Vec<Runner<'a>> {
    use arith::{ascent, ascent_spans, default, driven, tables};
    vec![
        timed("lrgen", move || default::parse_tokens(spanned(tokens())).unwrap()),
        timed("lrgen, table back end", move || tables::parse_tokens(spanned(tokens())).unwrap()),
        timed("lrgen, recovering", move || {
            default::parse_tokens_recovering(spanned(tokens())).value.unwrap()
        }),
        timed("LALRPOP, table driven", move || driven::TopParser::new().parse(tokens()).unwrap()),
        timed("LALRPOP, ascent", move || ascent::TopParser::new().parse(tokens()).unwrap()),
        timed("LALRPOP, ascent, with spans", move || {
            ascent_spans::TopParser::new().parse(located(tokens())).unwrap()
        }),
        timed("hand-written", move || handwritten::arith(tokens()).unwrap()),
    ]
}

pub fn run() -> Result<()> {
    let text: String = inputs::arithmetic(TOKENS);
    let tokens: Vec<Arith> = lex(&text).collect();
    let unit = Unit::PerToken(tokens.len());
    compare("Arithmetic, lexed tokens", unit, ROUNDS, arithmetic_runners(&tokens)?)?;

    compare("Arithmetic, from text", unit, ROUNDS, from_text(&text)).map(drop)
}

/// lrgen with the lexer that it generates, a parser whose lexer is written by hand too, and then all
/// with one logos enum.
fn from_text(text: &str) -> Vec<Runner<'_>> {
    let mut runners = vec![
        timed("lrgen", || arith::text::parse(text).unwrap()),
        timed("lrgen, table back end", || arith::text_tables::parse(text).unwrap()),
        timed("lrgen, recovering", || arith::text::parse_recovering(text).value.unwrap()),
        timed("hand-written", || handwritten::arith(handwritten::tokens(text)).unwrap()),
    ];
    for runner in in_rust(|| lex::<Arith>(text)) {
        runners.push(Runner { name: format!("logos and {}", runner.name), ..runner });
    }
    runners
}

fn arithmetic_runners(tokens: &[Arith]) -> Result<Vec<Runner<'_>>> {
    let mut runners = in_rust(|| tokens.iter().copied());
    let named = |token: &Arith| {
        if let Arith::Num(value) = *token {
            ("Num".to_owned(), value)
        } else {
            (format!("{token:?}"), 0)
        }
    };
    let named: Vec<(String, i64)> = tokens.iter().map(named).collect();
    runners.push(bison::runner("arith", include_str!("../grammars/arith.bison"), &named)?.0);
    let values: Vec<i64> = named.iter().map(|token| token.1).collect();
    let lexer = lrpar_lexer(tokens.iter().map(|&token| lrpar_id(token)));
    runners.push(timed("lrpar", move || arith_lrpar::parse(&lexer, &values).0.unwrap()));
    Ok(runners)
}

fn lrpar_id(token: Arith) -> u8 {
    let others = [Arith::Plus, Arith::Minus, Arith::Star, Arith::Caret, Arith::Open, Arith::Close];
    ARITH_LRPAR_IDS[others.iter().position(|&it| it == token).map_or(0, |index| index + 1)]
}

type LrparLexer = LRNonStreamingLexer<'static, 'static, DefaultLexerTypes<u8>>;

/// A token's span is its position.
fn lrpar_lexer(ids: impl Iterator<Item = u8>) -> LrparLexer {
    let lexemes = ids.enumerate().map(|(index, id)| Ok(DefaultLexeme::new(id, index, 1)));
    LRNonStreamingLexer::new("", lexemes.collect(), cfgrammar::NewlineCache::new())
}
