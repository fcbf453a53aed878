//! What combinators read, and how far they have got in it.

use crate::text::error::{Error, ErrorKind, Fault};
use crate::text::render::quote;
use crate::text::span::Span;
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

/// How deep [`recursive`](super::recursive) parsers and operators may nest. In a debug build a level of a
/// small grammar takes a few kilobytes of the call stack, and a thread has two megabytes.
const MAX_DEPTH: usize = 200;

/// Text as a `&str`, or tokens as a slice of `(Token, Range<usize>)`.
pub trait Input: Copy + sealed::Sealed {
    /// A `char`, or a reference to a token.
    type Item;

    /// The item at `position`, the position after it, and its bytes.
    #[doc(hidden)]
    fn item(self, position: usize) -> Option<(Self::Item, usize, Range<usize>)>;

    #[doc(hidden)]
    fn end(self) -> usize;

    #[doc(hidden)]
    fn shown(item: &Self::Item) -> Option<String>;
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for &str {}
    impl<T> Sealed for &[(T, core::ops::Range<usize>)] {}
}

impl Input for &str {
    type Item = char;

    #[inline]
    fn item(self, position: usize) -> Option<(char, usize, Range<usize>)> {
        let character = self.get(position..)?.chars().next()?;
        let end = position + character.len_utf8();
        Some((character, end, position..end))
    }

    fn end(self) -> usize {
        self.len()
    }

    fn shown(item: &char) -> Option<String> {
        Some(quote(item.encode_utf8(&mut [0; 4])))
    }
}

impl<'a, T> Input for &'a [(T, Range<usize>)] {
    type Item = &'a T;

    #[inline]
    fn item(self, position: usize) -> Option<(&'a T, usize, Range<usize>)> {
        self.get(position).map(|(token, span)| (token, position + 1, span.clone()))
    }

    fn end(self) -> usize {
        self.last().map_or(0, |it| it.1.end)
    }

    fn shown(_: &&'a T) -> Option<String> {
        None
    }
}

/// A place in the input. A function that takes one and returns an `Option` is a [`Parser`](super::Parser).
pub struct Cursor<I> {
    pub(super) input: I,
    pub(super) position: usize,
    /// The furthest position at which a parser has failed, and what would have fitted there.
    furthest: usize,
    expected: Vec<&'static str>,
    /// The error of a generated parser, if that is what has got furthest.
    embedded: Option<Box<Error>>,
    /// An error that no other alternative can mend.
    pub(super) fatal: Option<Box<Error>>,
    depth: usize,
}

impl<I: Input> Cursor<I> {
    pub(super) fn new(input: I) -> Self {
        Self {
            input,
            position: 0,
            furthest: 0,
            expected: Vec::new(),
            embedded: None,
            fatal: None,
            depth: 0,
        }
    }

    #[inline]
    pub(super) fn fail<T>(&mut self, expected: &'static str) -> Option<T> {
        if self.position > self.furthest {
            (self.furthest, self.embedded) = (self.position, None);
            self.expected.clear();
        }
        // Going back and forth must not grow the list without bound, and most lists are short.
        if self.position == self.furthest
            && !self.expected.iter().any(|it| core::ptr::eq(*it, expected))
        {
            self.expected.push(expected);
        }
        None
    }

    /// Notes an error whose span is that in the whole text.
    pub(super) fn fail_with<T>(&mut self, error: Error) -> Option<T> {
        let start = error.span().start;
        if !matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Lexical) {
            self.fatal = Some(Box::new(error));
        } else if start >= self.furthest {
            (self.furthest, self.embedded) = (start, Some(Box::new(error)));
        }
        None
    }

    /// Runs `parse`, and goes back if it fails. The outer `None` is for a fatal error.
    #[inline]
    pub(super) fn attempt<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<Option<T>> {
        let start = self.position;
        let value = parse(self);
        if value.is_none() {
            self.position = start;
        }
        self.fatal.is_none().then_some(value)
    }

    #[inline]
    pub(super) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth == MAX_DEPTH {
            let message =
                format!("the input is nested too deeply: the limit is {MAX_DEPTH} levels");
            return self.stop(ErrorKind::TooDeep, message);
        }
        self.depth += 1;
        let value = parse(self);
        self.depth -= 1;
        value
    }

    #[cold]
    pub(super) fn stop<T>(&mut self, kind: ErrorKind, message: String) -> Option<T> {
        self.fatal = Some(Box::new(Fault::new(kind, message, self.span_at(self.position)).into()));
        None
    }

    fn span_at(&self, position: usize) -> Span {
        self.input.item(position).map_or(Span::empty_at(self.input.end()), |it| it.2.into())
    }

    pub(super) fn into_error(mut self) -> Error {
        if let Some(error) = self.fatal.take().or(self.embedded.take()) {
            return *error;
        }
        let mut expected = Vec::new();
        for name in &self.expected {
            if !expected.contains(name) {
                expected.push(*name);
            }
        }
        let item = self.input.item(self.furthest);
        let found = item.as_ref().map_or(Some("end of input".into()), |it| I::shown(&it.0));
        let found = found.map_or(String::new(), |it| format!(", found {it}"));
        let message = match &expected[..] {
            [] => "unexpected input".into(),
            [only] => format!("expected {only}{found}"),
            [most @ .., last] => format!("expected {} or {last}{found}", most.join(", ")),
        };
        let fault = Fault::new(ErrorKind::Syntax, message, self.span_at(self.furthest));
        Fault { expected, at_end: item.is_none(), ..fault }.into()
    }
}
