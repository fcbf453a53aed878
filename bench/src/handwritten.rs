//! Recursive descent, as one would write it for speed.

use crate::tokens::Arith;

struct Parser<T, I> {
    tokens: I,
    next: Option<T>,
}

impl<T, I: Iterator<Item = T>> Parser<T, I> {
    fn whole<V>(mut tokens: I, parse: impl FnOnce(&mut Self) -> Option<V>) -> Option<V> {
        let mut parser = Self { next: tokens.next(), tokens };
        parse(&mut parser).filter(|_| parser.next.is_none())
    }

    fn take(&mut self) -> Option<T> {
        std::mem::replace(&mut self.next, self.tokens.next())
    }
}

pub fn arith(tokens: impl Iterator<Item = Arith>) -> Option<i64> {
    Parser::whole(tokens, |parser| parser.expression(0))
}

impl<I: Iterator<Item = Arith>> Parser<Arith, I> {
    /// Pratt's method: takes operators that bind tighter than `level`.
    fn expression(&mut self, level: u8) -> Option<i64> {
        let mut value: i64 = match self.take()? {
            Arith::Num(value) => value,
            Arith::Minus => self.expression(2)?.wrapping_neg(),
            Arith::Open => {
                self.expression(0).filter(|_| matches!(self.take(), Some(Arith::Close)))?
            }
            _ => return None,
        };
        loop {
            value = match self.next {
                Some(Arith::Plus) if level < 1 => value.wrapping_add(self.operand(1)?),
                Some(Arith::Minus) if level < 1 => value.wrapping_sub(self.operand(1)?),
                Some(Arith::Star) if level < 2 => value.wrapping_mul(self.operand(2)?),
                Some(Arith::Caret) if level < 2 => value ^ self.operand(2)?,
                _ => return Some(value),
            };
        }
    }

    fn operand(&mut self, level: u8) -> Option<i64> {
        self.take();
        self.expression(level)
    }
}

/// The tokens of `text`, up to the first byte that starts none.
pub fn tokens(text: &str) -> impl Iterator<Item = Arith> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let bytes = text.as_bytes();
        while bytes.get(at) == Some(&b' ') {
            at += 1;
        }
        let start = at;
        at += 1;
        Some(match bytes.get(start)? {
            b'+' => Arith::Plus,
            b'-' => Arith::Minus,
            b'*' => Arith::Star,
            b'^' => Arith::Caret,
            b'(' => Arith::Open,
            b')' => Arith::Close,
            b'0'..=b'9' => {
                while bytes.get(at).is_some_and(u8::is_ascii_digit) {
                    at += 1;
                }
                Arith::Num(text[start..at].parse().ok()?)
            }
            _ => return None,
        })
    })
}
