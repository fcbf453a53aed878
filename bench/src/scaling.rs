//! Ten times the input at the same depth, and input that is as wrong as can be.

use crate::measure::{Unit, compare, peak_memory, timed};
use crate::parsers::arith;
use crate::shipped::lua;
use crate::tokens::{Arith, lex, spanned};
use anyhow::Result;

/// The sum of `copies` of one expression. The tokens are not stored.
fn parse(tokens: &[Arith], copies: usize) -> i64 {
    let sum = std::iter::repeat_n(tokens, copies)
        .flat_map(|copy| copy.iter().copied().chain([Arith::Plus]));
    let value: i64 = arith::default::parse_tokens(spanned(sum.chain([Arith::Num(0)]))).unwrap();
    let one = crate::handwritten::arith(tokens.iter().copied()).unwrap();
    assert_eq!(value, one.wrapping_mul(copies as i64));
    one
}

fn expression() -> Vec<Arith> {
    lex(&crate::inputs::arithmetic(200_000)).collect()
}

pub fn probe(copies: &str) -> Result<()> {
    std::hint::black_box(parse(&expression(), copies.parse()?));
    Ok(())
}

pub fn run() -> Result<()> {
    let tokens: Vec<Arith> = expression();
    let runners = vec![
        timed("4 million tokens", || parse(&tokens, 20)),
        timed("40 million tokens", || parse(&tokens, 200)),
    ];
    compare("Ten times the input", Unit::Seconds, 7, runners)?;
    println!(
        "  peak memory: {:.1} MiB and {:.1} MiB",
        peak_memory("scaling", "20")?,
        peak_memory("scaling", "200")?
    );

    let mut random = fastrand::Rng::with_seed(1);
    let words: Vec<&str> =
        "if then end x 1 ( ) { } , = + function local return do @".split(' ').collect();
    let noise: String = (0..)
        .flat_map(|_| words[random.usize(..words.len())].chars().chain([' ']))
        .take(10_000_000)
        .collect();
    let open: String = format!("x = {}", "(".repeat(100_000));
    let recover = |text: &str| {
        let arena = bumpalo::Bump::new();
        let errors = lua::parse_recovering(text, &arena).errors;
        // The cap on errors is 100, and one more says that it was reached.
        assert!((1..=101).contains(&errors.len()));
        let first = lua::parse(text, &arena).map(drop).unwrap_err();
        assert_eq!(errors[0].span().start, first.span().start);
        0
    };
    let runners = vec![
        timed("1 MB of random tokens", || recover(&noise[..1_000_000])),
        timed("10 MB of random tokens", || recover(&noise)),
        timed("100,000 open parentheses", || recover(&open)),
    ];
    compare("Recovery on nonsense, in Lua", Unit::Seconds, 3, runners).map(drop)
}
