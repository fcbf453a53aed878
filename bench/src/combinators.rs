//! The manual's four-function calculator in lrgen's combinators, beside the same in winnow.

use crate::measure::{Unit, compare, timed};
use anyhow::Result;

const TERMS: usize = 200_000;
const ROUNDS: usize = 21;

fn compute(left: i64, operator: char, right: i64) -> i64 {
    match operator {
        '+' => left.wrapping_add(right),
        '-' => left.wrapping_sub(right),
        '*' => left.wrapping_mul(right),
        _ => left.checked_div(right).unwrap_or(0),
    }
}

mod ours {
    use lrgen_runtime::combinator::{Cursor, Parser, range, recursive, token};

    pub fn sum(cursor: &mut Cursor<&str>) -> Option<i64> {
        let number = range('0'..='9', "a digit").many1_text().map(|it| it.parse().unwrap_or(0));
        let atom = number.or_else(recursive(sum).between(token('(', "'('"), token(')', "')'")));
        let product = atom.chain_left(token('*', "'*'").or_else(token('/', "'/'")), super::compute);
        product.chain_left(token('+', "'+'").or_else(token('-', "'-'")), super::compute).run(cursor)
    }
}

mod theirs {
    use winnow::combinator::{alt, delimited, separated_foldl1};
    use winnow::token::one_of;
    use winnow::{Parser, ascii};

    pub fn sum(input: &mut &str) -> winnow::Result<i64> {
        let atom =
            alt((ascii::digit1.map(|it: &str| it.parse().unwrap_or(0)), delimited('(', sum, ')')));
        let product = separated_foldl1(atom, one_of(['*', '/']), super::compute);
        separated_foldl1(product, one_of(['+', '-']), super::compute).parse_next(input)
    }
}

pub fn run() -> Result<()> {
    let (mut random, mut text) = (fastrand::Rng::with_seed(1), "1".to_owned());
    for _ in 0..TERMS {
        let mut operator = || ['+', '-', '*', '/'][random.usize(..4)];
        let (outer, inner) = (operator(), operator());
        text += &format!("{outer}({}{inner}{})", random.u8(..), random.u8(..));
    }
    let runners = vec![
        timed("lrgen's combinators", || {
            lrgen_runtime::combinator::Parser::parse(&ours::sum, &*text).unwrap_or(-1)
        }),
        timed("winnow", || winnow::Parser::parse(&mut theirs::sum, &text).unwrap_or(-2)),
    ];
    compare("A calculator in combinators", Unit::PerToken(6 * TERMS), ROUNDS, runners).map(drop)
}
