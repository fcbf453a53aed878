//! How a scanner gets at its text, and at the matches in it.

use super::automaton::{Match, Patterns, complete};
use super::lexicon::{LexemeId, Lexicon, MAIN, ModeId, NO_MATCH, SKIPPED};
use crate::tables::{END, TerminalId};
use crate::text::span::Span;
use core::marker::PhantomData;

pub trait Reader {
    /// The lexer's description, if it is a constant. The optimiser then drops what that does not use.
    const LEXICON: Option<&'static Lexicon<'static>> = None;

    /// The longest match of the patterns of `mode` at `start`. The reader may first pass over text
    /// that is skipped without any effect.
    fn longest(&mut self, mode: ModeId, start: usize) -> Found;

    /// [`Self::longest`], with a copy of the lexer's code in place of a call if it `INLINES`.
    #[inline(always)]
    fn scan<const INLINES: bool>(&mut self, mode: ModeId, start: usize) -> Found {
        self.longest(mode, start)
    }

    /// For direct code: the next token from `position` on, if it is found among the set with this number
    /// and does nothing but match. `position` moves past it, and in any case past what is skipped.
    #[inline(always)]
    fn expected<const SET: usize>(&mut self, _position: &mut usize) -> Option<(TerminalId, Span)> {
        None
    }

    /// As [`Source::first_token`](crate::text::source::Source::first_token).
    fn first_token(&self, _text: &str) -> Option<(TerminalId, Span)> {
        None
    }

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
        self.get(span.range()).unwrap_or_else(no_text)
    }

    fn text(&self, span: Span) -> Option<&str> {
        self.get(span.range())
    }

    fn boundary(&self, offset: usize) -> usize {
        (offset..self.len()).find(|&it| self.is_char_boundary(it)).unwrap_or(self.len())
    }
}

#[cold]
#[inline(never)]
fn no_text<'a>() -> &'a str {
    ""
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
    const LEXICON: Option<&'static Lexicon<'static>> = Some(P::LEXICON);

    #[inline(always)]
    fn longest(&mut self, mode: ModeId, start: usize) -> Found {
        let (start, packed) = packed_first_match::<P>(self.0.as_ref(), start, mode);
        Found::of(complete(packed as LexemeId, (packed >> 16) as usize), self.0, start)
    }

    #[inline(always)]
    fn scan<const INLINES: bool>(&mut self, mode: ModeId, start: usize) -> Found {
        if !INLINES {
            return self.longest(mode, start);
        }
        let (start, found) = first_match::<P>(self.0.as_ref(), start, mode);
        Found::of(found, self.0, start)
    }

    #[inline(always)]
    fn expected<const SET: usize>(&mut self, position: &mut usize) -> Option<(TerminalId, Span)> {
        loop {
            let (start, found) = (*position, P::expected::<SET>(self.0.as_ref(), *position));
            match found.lexeme() {
                SKIPPED => *position = found.end,
                NO_MATCH => return None,
                listed if listed >= P::LEXICON.first_listed => return None,
                terminal => {
                    *position = found.end;
                    return Some((terminal, Span { start, end: found.end }));
                }
            }
        }
    }

    fn first_token(&self, text: &str) -> Option<(TerminalId, Span)> {
        first_token(P::LEXICON, text, &|text, start| {
            PatternReader::<P, _>::new(text).longest(MAIN, start)
        })
    }

    #[inline(always)]
    fn bytes(&mut self, start: usize, _: usize) -> &[u8] {
        &self.0.as_ref()[start..]
    }
}

/// The first match from `start` on that is not skipped, and where that starts.
#[cfg_attr(not(debug_assertions), inline(always))]
fn first_match<P: Patterns>(text: &[u8], mut start: usize, mode: ModeId) -> (usize, Match) {
    loop {
        start = P::after_blanks(mode, text, start);
        let found = P::longest(mode, text, start);
        if found.lexeme() != SKIPPED {
            return (start, found);
        }
        start = found.end;
    }
}

/// The copy of that which most callers share. So that the answer fits two registers, the match is a word
/// with the end above the lexeme.
#[inline(never)]
fn packed_first_match<P: Patterns>(text: &[u8], start: usize, mode: ModeId) -> (usize, u64) {
    let (start, found) = first_match::<P>(text, start, mode);
    (start, (found.end as u64) << 16 | u64::from(found.lexeme()))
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

/// [`Source::first_token`](crate::text::source::Source::first_token) for a lexer whose main mode matches by `longest`.
pub fn first_token(
    lexicon: &Lexicon,
    text: &str,
    longest: &dyn Fn(&[u8], usize) -> Found,
) -> Option<(TerminalId, Span)> {
    let mut start = 0;
    loop {
        match longest(text.as_bytes(), start) {
            Found::Lexeme(SKIPPED, span) => start = span.end,
            Found::Lexeme(id, span) => return Some((lexicon.plain_terminal(id)?, span)),
            Found::Unknown(_) => return None,
            Found::End => return Some((END, Span::default())),
        }
    }
}
