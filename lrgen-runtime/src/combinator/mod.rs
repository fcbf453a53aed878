//! Parsers as values, for the glue around generated parsers and for formats too small for a build script.
//! It needs the feature `combinator`.
//!
//! An alternative that fails is taken back, and the error is that of the failure that got furthest.
//!
//! ```
//! use lrgen_runtime::combinator::{Parser, range, token};
//!
//! let number = range('0'..='9', "a digit").many1_text().map(|digits| digits.len());
//! let list = number.separated(token(',', "','")).between(token('[', "'['"), token(']', "']'"));
//! assert_eq!(list.parse("[1,23]").unwrap(), [1, 2]);
//! assert_eq!(list.parse("[1,]").unwrap_err().to_string(), "expected a digit, found ']'");
//! ```

mod input;

pub use input::{Cursor, Input};

use crate::text::error::{Error, ErrorKind};
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::ops::RangeInclusive;

/// Reads an `O` from the input `I`.
pub trait Parser<I: Input, O>: Sized {
    /// Reads from `cursor` on. After a failure, its position is anywhere.
    fn run(&self, cursor: &mut Cursor<I>) -> Option<O>;

    /// Reads all of `input`.
    ///
    /// # Errors
    /// The failure that got furthest.
    fn parse(&self, input: I) -> Result<O, Error> {
        let mut cursor = Cursor::new(input);
        let value = self.run(&mut cursor).and_then(|value| match input.item(cursor.position) {
            None => Some(value),
            Some(_) => cursor.fail("end of input"),
        });
        value.ok_or_else(|| cursor.into_error())
    }

    /// Changes the value.
    fn map<U>(self, change: impl Fn(O) -> U) -> impl Parser<I, U> {
        move |cursor: &mut Cursor<I>| self.run(cursor).map(&change)
    }

    /// This and then `next`, with both values.
    fn and_then<U>(self, next: impl Parser<I, U>) -> impl Parser<I, (O, U)> {
        move |cursor: &mut Cursor<I>| Some((self.run(cursor)?, next.run(cursor)?))
    }

    /// This and then `next`, with the first value.
    fn keep_left<U>(self, next: impl Parser<I, U>) -> impl Parser<I, O> {
        self.and_then(next).map(|both| both.0)
    }

    /// This and then `next`, with the second value.
    fn keep_right<U>(self, next: impl Parser<I, U>) -> impl Parser<I, U> {
        self.and_then(next).map(|both| both.1)
    }

    /// This, between `open` and `close`.
    fn between<L, R>(self, open: impl Parser<I, L>, close: impl Parser<I, R>) -> impl Parser<I, O> {
        open.keep_right(self).keep_left(close)
    }

    /// This, or else `other` from the same place.
    fn or_else(self, other: impl Parser<I, O>) -> impl Parser<I, O> {
        move |cursor: &mut Cursor<I>| {
            cursor.attempt(|it| self.run(it))?.or_else(|| other.run(cursor))
        }
    }

    /// This as often as it fits. A match that reads nothing ends the list, and is not in it.
    fn many(self) -> impl Parser<I, Vec<O>> {
        move |cursor: &mut Cursor<I>| repeat(cursor, Vec::new(), |it| self.run(it), pushed)
    }

    /// This at least once.
    fn many1(self) -> impl Parser<I, Vec<O>> {
        move |cursor: &mut Cursor<I>| {
            let first = self.run(cursor)?;
            repeat(cursor, alloc::vec![first], |it| self.run(it), pushed)
        }
    }

    /// This at least once, with the text that it has read as the value.
    fn many1_text<'a>(self) -> impl Parser<I, &'a str>
    where
        I: Into<&'a str>,
    {
        move |cursor: &mut Cursor<I>| {
            let start = cursor.position;
            self.run(cursor)?;
            repeat(cursor, (), |it| self.run(it), |(), _| ())?;
            cursor.input.into().get(start..cursor.position)
        }
    }

    /// This any number of times, with `separator` in between.
    fn separated<S>(self, separator: impl Parser<I, S>) -> impl Parser<I, Vec<O>> {
        move |cursor: &mut Cursor<I>| {
            let Some(first) = cursor.attempt(|it| self.run(it))? else { return Some(Vec::new()) };
            repeat(
                cursor,
                alloc::vec![first],
                |it| separator.run(it).and_then(|_| self.run(it)),
                pushed,
            )
        }
    }

    /// This at least once with `operator` in between, combined from the left.
    fn chain_left<P>(
        self,
        operator: impl Parser<I, P>,
        combine: impl Fn(O, P, O) -> O,
    ) -> impl Parser<I, O> {
        move |cursor: &mut Cursor<I>| {
            let first = self.run(cursor)?;
            let next = |it: &mut Cursor<I>| Some((operator.run(it)?, self.run(it)?));
            repeat(cursor, first, next, |left, (operator, right)| combine(left, operator, right))
        }
    }

    /// This at least once with `operator` in between, combined by Pratt's method. `powers` gives an
    /// operator's left and right binding power. Between two operators the higher power takes the
    /// operand, and equal powers are an error.
    fn pratt<P>(
        self,
        operator: impl Parser<I, P>,
        powers: impl Fn(&P) -> (u16, u16),
        combine: impl Fn(O, P, O) -> O,
    ) -> impl Parser<I, O> {
        move |cursor: &mut Cursor<I>| {
            // The operators that wait for their right operand, each with its left one and its right power.
            let (mut waiting, mut operand) = (Vec::new(), self.run(cursor)?);
            loop {
                let start = cursor.position;
                let next = cursor.attempt(|it| Some((operator.run(it)?, self.run(it)?)))?;
                let next = next.filter(|_| cursor.position > start).map(|it| (powers(&it.0), it));
                let left_power = next.as_ref().map(|it| it.0.0);
                while let Some((left, operator, _)) =
                    waiting.pop_if(|it: &mut (O, P, u16)| Some(it.2) > left_power)
                {
                    operand = combine(left, operator, operand);
                }
                let Some(((_, right_power), (operator, right))) = next else {
                    return Some(operand);
                };
                if waiting.last().map(|it| it.2) == left_power {
                    cursor.position = start;
                    return cursor
                        .stop(ErrorKind::Syntax, crate::driver::expected::EQUAL_POWERS.into());
                }
                waiting.push((core::mem::replace(&mut operand, right), operator, right_power));
            }
        }
    }
}

impl<I: Input, O, F: Fn(&mut Cursor<I>) -> Option<O>> Parser<I, O> for F {
    #[inline]
    fn run(&self, cursor: &mut Cursor<I>) -> Option<O> {
        self(cursor)
    }
}

/// One item for which `choose` gives a value. Messages call it `name`.
pub fn select<I: Input, O>(
    name: &'static str,
    choose: impl Fn(I::Item) -> Option<O>,
) -> impl Parser<I, O> {
    move |cursor: &mut Cursor<I>| {
        let chosen = cursor.input.item(cursor.position).and_then(|it| Some((choose(it.0)?, it.1)));
        let Some((value, next)) = chosen else { return cursor.fail(name) };
        cursor.position = next;
        Some(value)
    }
}

/// The character or the token `wanted`.
pub fn token<I: Input<Item: Borrow<T>>, T: PartialEq>(
    wanted: T,
    name: &'static str,
) -> impl Parser<I, I::Item> {
    select(name, move |item: I::Item| (*item.borrow() == wanted).then_some(item))
}

/// A character or a token in the range `wanted`.
pub fn range<I: Input<Item: Borrow<T>>, T: PartialOrd>(
    wanted: RangeInclusive<T>,
    name: &'static str,
) -> impl Parser<I, I::Item> {
    select(name, move |item: I::Item| wanted.contains::<T>(item.borrow()).then_some(item))
}

/// A function that may call itself through this. Nesting has a limit of 200 levels, so that input cannot
/// overflow the call stack.
pub fn recursive<I: Input, O>(parser: fn(&mut Cursor<I>) -> Option<O>) -> impl Parser<I, O> {
    move |cursor: &mut Cursor<I>| cursor.nested(parser)
}

/// The `parse_prefix` of a generated parser. If one of its actions fails, the whole parse does.
pub fn embed<'a, O>(
    parse_prefix: impl Fn(&'a str) -> Result<(O, &'a str), Error>,
) -> impl Parser<&'a str, O> {
    move |cursor: &mut Cursor<&'a str>| match parse_prefix(cursor.input.get(cursor.position..)?) {
        Ok((value, rest)) => {
            cursor.position = cursor.input.len().saturating_sub(rest.len());
            Some(value)
        }
        Err(error) => cursor.fail_with(error.moved(cursor.position)),
    }
}

/// Folds the matches of `parse` into `all`, up to one that fails or reads nothing.
#[inline]
fn repeat<I: Input, A, O>(
    cursor: &mut Cursor<I>,
    mut all: A,
    parse: impl Fn(&mut Cursor<I>) -> Option<O>,
    add: impl Fn(A, O) -> A,
) -> Option<A> {
    loop {
        let start = cursor.position;
        match cursor.attempt(&parse)? {
            Some(value) if cursor.position > start => all = add(all, value),
            _ => return Some(all),
        }
    }
}

fn pushed<O>(mut all: Vec<O>, value: O) -> Vec<O> {
    all.push(value);
    all
}
