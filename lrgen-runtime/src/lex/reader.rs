//! How a scanner gets at its text, and at the matches in it.

use super::automaton::{Match, Patterns};
use super::lexicon::{LexemeId, ModeId, NO_MATCH, SKIPPED};
use crate::text::span::Span;
use core::marker::PhantomData;

pub trait Reader {
    /// The longest match of the patterns of `mode` at `start`. The reader may first pass over text
    /// that is skipped without any effect.
    fn longest(&mut self, mode: ModeId, start: usize) -> Found;

    /// The text from `start` on: at least `length` bytes of it, or all that is left.
    fn bytes(&mut self, start: usize, length: usize) -> &[u8];

    fn exactly(&mut self, span: Span) -> &[u8] {
        &self.bytes(span.start, span.end - span.start)[..span.end - span.start]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Found {
    Lexeme(LexemeId, Span),
    /// Text that no pattern matches.
    Unknown(Span),
    End,
}

impl Found {
    /// What it means that an automaton has answered `found` at `start`. Unknown text is all that could
    /// still have become a match, as in logos, and at least one character.
    #[inline(always)]
    pub fn of<T: Text + ?Sized>(found: Match, text: &T, start: usize) -> Self {
        match found.lexeme() {
            NO_MATCH if start == text.as_ref().len() => Self::End,
            NO_MATCH => Self::Unknown(Span { start, end: text.boundary(found.end.max(start + 1)) }),
            lexeme => Self::Lexeme(lexeme, Span { start, end: found.end }),
        }
    }

    /// The same for text that starts at `offset`.
    #[must_use]
    pub fn moved(self, offset: usize) -> Self {
        let moved = |span: Span| Span { start: span.start + offset, end: span.end + offset };
        match self {
            Self::Lexeme(lexeme, span) => Self::Lexeme(lexeme, moved(span)),
            Self::Unknown(span) => Self::Unknown(moved(span)),
            Self::End => Self::End,
        }
    }
}

/// What a parser's input can be: `str`, or `[u8]` under `%define api.input bytes`.
pub trait Text: AsRef<[u8]> {
    fn part(&self, span: Span) -> &Self;

    /// `None` if `span` is not in the text, or is not UTF-8.
    fn text(&self, span: Span) -> Option<&str>;

    /// The first place from `offset` on at which a token may end.
    fn boundary(&self, offset: usize) -> usize;
}

// `part` cannot panic, so the optimiser drops it for a token that has no use for its text.
impl Text for str {
    #[inline(always)]
    fn part(&self, span: Span) -> &Self {
        self.get(span.range()).unwrap_or_default()
    }

    fn text(&self, span: Span) -> Option<&str> {
        self.get(span.range())
    }

    fn boundary(&self, offset: usize) -> usize {
        (offset..self.len()).find(|&it| self.is_char_boundary(it)).unwrap_or(self.len())
    }
}

impl Text for [u8] {
    #[inline(always)]
    fn part(&self, span: Span) -> &Self {
        self.get(span.range()).unwrap_or_default()
    }

    fn text(&self, span: Span) -> Option<&str> {
        core::str::from_utf8(self.get(span.range())?).ok()
    }

    fn boundary(&self, offset: usize) -> usize {
        offset
    }
}

/// Reads text that is in one piece with a generated lexer, and passes over what that skips.
pub struct PatternReader<'input, P, T: ?Sized>(pub &'input T, PhantomData<fn(P)>);

impl<'input, P, T: ?Sized> PatternReader<'input, P, T> {
    #[inline(always)]
    pub fn new(text: &'input T) -> Self {
        Self(text, PhantomData)
    }
}

impl<P: Patterns, T: Text + ?Sized> Reader for PatternReader<'_, P, T> {
    #[inline(always)]
    fn longest(&mut self, mode: ModeId, mut start: usize) -> Found {
        let bytes = self.0.as_ref();
        loop {
            start = P::after_blanks(mode, bytes, start);
            let found = P::longest(mode, bytes, start);
            if found.lexeme() != SKIPPED {
                return Found::of(found, self.0, start);
            }
            start = found.end;
        }
    }

    #[inline(always)]
    fn bytes(&mut self, start: usize, _: usize) -> &[u8] {
        &self.0.as_ref()[start..]
    }
}

/// Reads text that is in one piece with a function, and gives each match that this finds.
pub struct FunctionReader<'input, T: ?Sized, F> {
    pub text: &'input T,
    pub longest: F,
}

impl<T: Text + ?Sized, F: FnMut(ModeId, &T, usize) -> Found> Reader for FunctionReader<'_, T, F> {
    #[inline(always)]
    fn longest(&mut self, mode: ModeId, start: usize) -> Found {
        (self.longest)(mode, self.text, start)
    }

    #[inline(always)]
    fn bytes(&mut self, start: usize, _: usize) -> &[u8] {
        &self.text.as_ref()[start..]
    }
}
