//! Parsing speed on correct input, with and without lexing.

use crate::measure::{Runner, Unit, compare, timed};
use crate::parsers::{ARITH_LRPAR_IDS, arith_lrpar, lua};
use crate::tokens::lua::Token as Lua;
use crate::tokens::{Arith, Json, lex, located, spanned};
use crate::{bison, handwritten, inputs};
use anyhow::Result;
use lrlex::{DefaultLexeme, DefaultLexerTypes, LRNonStreamingLexer};
use lrpar::Lexeme;

const TOKENS: usize = 2_000_000;
const PATTERN: usize = 400;
const ROUNDS: usize = 21;

/// lrgen's parsers and LALRPOP's, each on the tokens that `$tokens` yields anew.
macro_rules! generated {
    ($language:ident, $tokens:expr) => {{
        use crate::parsers::$language::*;
        vec![
            timed("lrgen", || default::parse_tokens(spanned($tokens)).unwrap() as i64),
            timed("lrgen, table back end", || {
                tables::parse_tokens(spanned($tokens)).unwrap() as i64
            }),
            timed("lrgen, recovering", || {
                default::parse_tokens_recovering(spanned($tokens)).value.unwrap() as i64
            }),
            timed("LALRPOP, table driven, with spans", || {
                driven_spans::TopParser::new().parse(located($tokens)).unwrap() as i64
            }),
            timed("LALRPOP, ascent, with spans", || {
                ascent_spans::TopParser::new().parse(located($tokens)).unwrap() as i64
            }),
            timed("LALRPOP, table driven", || {
                driven::TopParser::new().parse($tokens).unwrap() as i64
            }),
            timed("LALRPOP, ascent", || ascent::TopParser::new().parse($tokens).unwrap() as i64),
        ]
    }};
}

pub fn arithmetic() -> Result<()> {
    let text: String = inputs::arithmetic(TOKENS);
    let tokens: Vec<Arith> = lex(&text).collect();
    let unit = Unit::PerToken(tokens.len());
    compare("Arithmetic, lexed tokens", unit, ROUNDS, arithmetic_runners(&tokens)?)?;

    let mut runners: Vec<Runner> = generated!(arith, lex::<Arith>(&text));
    runners.push(timed("hand-written", || handwritten::arith(lex(&text)).unwrap()));
    compare("Arithmetic, with lexing", unit, ROUNDS, runners)?;

    // The processor learns so short a pattern, which shows what wrong guesses cost above.
    let tokens: Vec<Arith> =
        lex(&vec![inputs::arithmetic(PATTERN); TOKENS / PATTERN].join(" + ")).collect();
    let unit = Unit::PerToken(tokens.len());
    compare(
        "Arithmetic that repeats itself, lexed tokens",
        unit,
        ROUNDS,
        arithmetic_runners(&tokens)?,
    )
    .map(drop)
}

fn arithmetic_runners(tokens: &[Arith]) -> Result<Vec<Runner<'_>>> {
    let mut runners: Vec<Runner> = generated!(arith, tokens.iter().copied());
    runners.push(timed("hand-written", || handwritten::arith(tokens.iter().copied()).unwrap()));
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

pub type LrparLexer = LRNonStreamingLexer<'static, 'static, DefaultLexerTypes<u8>>;

/// A token's span is its position.
pub fn lrpar_lexer(ids: impl Iterator<Item = u8>) -> LrparLexer {
    let lexemes = ids.enumerate().map(|(index, id)| Ok(DefaultLexeme::new(id, index, 1)));
    LRNonStreamingLexer::new("", lexemes.collect(), cfgrammar::NewlineCache::new())
}

pub fn json() -> Result<()> {
    let text: String = inputs::json(5 * TOKENS);
    let tokens: Vec<Json> = lex(&text).collect();
    let mut runners: Vec<Runner> = generated!(json, tokens.iter().copied());
    runners
        .push(timed("hand-written", || handwritten::json(tokens.iter().copied()).unwrap() as i64));
    compare("JSON, lexed tokens", Unit::PerToken(tokens.len()), ROUNDS, runners)?;

    let mut runners: Vec<Runner> = generated!(json, lex::<Json>(&text));
    runners.push(timed("hand-written", || handwritten::json(lex(&text)).unwrap() as i64));
    compare("JSON, with lexing", Unit::PerToken(tokens.len()), ROUNDS, runners).map(drop)
}

/// Debian's Lua files that all the parsers take, one after another.
pub fn lua_program() -> String {
    let files: Vec<String> = crate::shared::outside::lua_files();
    let usable =
        files.iter().filter(|it| lua::driven::TopParser::new().parse(lex::<Lua>(it)).is_ok());
    usable.map(|file| format!("do {file}\nend\n")).collect::<String>().repeat(8)
}

pub fn lua() -> Result<()> {
    let text: String = lua_program();
    let tokens: Vec<Lua> = lex(&text).collect();
    let unit = Unit::PerToken(tokens.len());
    compare("Lua, lexed tokens", unit, ROUNDS, generated!(lua, tokens.iter().copied()))?;
    compare("Lua, with lexing", unit, ROUNDS, generated!(lua, lex::<Lua>(&text)))?;
    let runners = vec![
        timed("the grammar's patterns", || {
            crate::shipped::lua::tokenize(&text).map(std::hint::black_box).count() as i64
        }),
        timed("a logos enum with callbacks", || {
            <Lua as logos::Logos>::lexer(&text).spanned().map(std::hint::black_box).count() as i64
        }),
    ];
    compare("Lua, lexing alone", unit, ROUNDS, runners).map(drop)
}
