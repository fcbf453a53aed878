//! What GLR costs where the stack never splits, and where it does nothing else.

use crate::measure::{Runner, Unit, compare, timed};
use crate::parsers::{lua_driven, lua_glr, lua_lr, sum};
use crate::tokens::lua::Token;
use crate::tokens::{lex, spanned};
use anyhow::{Result, ensure};

pub fn run() -> Result<()> {
    let text: String = lua_program();
    let tokens: Vec<Token> = lex(&text).collect();
    let input = || spanned(tokens.iter().copied());
    let expected = lua_driven::TopParser::new().parse(tokens.iter().copied()).unwrap();
    ensure!(lua_lr::parse_tokens(input())? == expected, "LALRPOP gives another result");
    let runners: Vec<Runner> = vec![
        timed("table back end", || lua_lr::parse_tokens(input()).unwrap() as i64),
        timed("GLR", || lua_glr::parse_tokens(input()).unwrap() as i64),
    ];
    compare("Lua, where the stack never splits", Unit::PerToken(tokens.len()), 21, runners)?;

    // Bison's time and memory grow exponentially here.
    for signs in [8, 10, 12] {
        let tokens: Vec<(String, i64)> =
            sum_of(signs, "Num", "Plus").map(|name| (name.to_owned(), 0)).collect();
        let (bison, _) =
            crate::bison::runner("sum", include_str!("../grammars/sum.bison"), &tokens)?;
        compare(
            &format!("The ambiguous sum with {signs} plus signs"),
            Unit::Microseconds(1),
            3,
            vec![timed("lrgen", || parse_sum(signs)), bison],
        )?;
    }
    let runners = [50, 100, 200].map(|signs| {
        timed(&format!("{signs} plus signs"), move || parse_sum(signs) - signs as i64)
    });
    compare(
        "The ambiguous sum: cubic growth is 8x and 64x",
        Unit::Microseconds(1),
        7,
        runners.into(),
    )
    .map(drop)
}

/// Debian's Lua files that all the parsers take, one after another.
fn lua_program() -> String {
    let files = crate::shared::outside::lua_files();
    let usable =
        files.iter().filter(|it| lua_driven::TopParser::new().parse(lex::<Token>(it)).is_ok());
    usable.map(|file| format!("do {file}\nend\n")).collect::<String>().repeat(8)
}

fn sum_of<T: Copy>(signs: usize, number: T, plus: T) -> impl Iterator<Item = T> {
    [number, plus].into_iter().cycle().take(2 * signs + 1)
}

fn parse_sum(signs: usize) -> i64 {
    let tokens = spanned(sum_of(signs, sum::Token::Num, sum::Token::Plus));
    let operands = sum::parse_tokens(tokens).unwrap();
    assert_eq!(operands, signs as u64 + 1);
    operands as i64
}
