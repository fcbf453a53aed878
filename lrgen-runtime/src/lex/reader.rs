//! How a scanner gets at its text.

use super::lexicon::{LexemeId, ModeId};
use crate::text::source::Lexed;
use crate::text::span::Span;

pub trait Reader {
    /// The longest match of the patterns of `mode` at `start`. The reader may first pass over text
    /// that is skipped without any effect.
    fn longest(&mut self, mode: ModeId, start: usize) -> Lexed<LexemeId>;

    /// The text from `start` on: at least `length` bytes of it, or all that is left.
    fn bytes(&mut self, start: usize, length: usize) -> &[u8];

    fn exactly(&mut self, span: Span) -> &[u8] {
        &self.bytes(span.start, span.end - span.start)[..span.end - span.start]
    }
}

/// What a parser's input can be: `str`, or `[u8]` under `%define api.input bytes`.
pub trait Text: AsRef<[u8]> {
    fn part(&self, span: Span) -> &Self;

    fn rest(&self, start: usize) -> &Self;

    /// `None` if `span` is not in the text, or is not UTF-8.
    fn text(&self, span: Span) -> Option<&str>;
}

impl Text for str {
    #[inline(always)]
    fn part(&self, span: Span) -> &Self {
        &self[span.range()]
    }

    #[inline(always)]
    fn rest(&self, start: usize) -> &Self {
        &self[start..]
    }

    fn text(&self, span: Span) -> Option<&str> {
        self.get(span.range())
    }
}

impl Text for [u8] {
    #[inline(always)]
    fn part(&self, span: Span) -> &Self {
        &self[span.range()]
    }

    #[inline(always)]
    fn rest(&self, start: usize) -> &Self {
        &self[start..]
    }

    fn text(&self, span: Span) -> Option<&str> {
        core::str::from_utf8(self.get(span.range())?).ok()
    }
}

/// Whether more text may follow what a lexer is given. If so, it answers `End` where that matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Whole,
    Prefix,
}

/// Reads text that is in one piece. `longest` finds the first match from an offset on.
pub struct SliceReader<'input, T: ?Sized, F> {
    pub text: &'input T,
    pub longest: F,
}

impl<T, F> Reader for SliceReader<'_, T, F>
where
    T: Text + ?Sized,
    F: FnMut(ModeId, &T, usize, Extent) -> Lexed<LexemeId>,
{
    #[inline(always)]
    fn longest(&mut self, mode: ModeId, start: usize) -> Lexed<LexemeId> {
        (self.longest)(mode, self.text, start, Extent::Whole)
    }

    #[inline(always)]
    fn bytes(&mut self, start: usize, _: usize) -> &[u8] {
        &self.text.as_ref()[start..]
    }
}

/// The first match from `offset` on of the logos enum for one mode.
#[cfg(feature = "logos")]
#[inline(always)]
pub fn first_match<'input, M>(
    text: &'input M::Source,
    offset: usize,
    extent: Extent,
    lexeme: impl FnOnce(M) -> LexemeId,
) -> Lexed<LexemeId>
where
    M: logos::Logos<'input, Source: Text, Extras = ()>,
{
    let text = text.rest(offset);
    let mut lexer = match extent {
        Extent::Whole => logos::Lexer::<M>::new(text),
        Extent::Prefix => logos::Lexer::<M>::new_partial(text),
    };
    let lexed = match lexer.next() {
        Some(Ok(found)) => Lexed::Token(lexeme(found), lexer.span().into()),
        Some(Err(_)) => {
            Lexed::Invalid(crate::text::lex_error::LexError::default(), lexer.span().into())
        }
        None => Lexed::End,
    };
    lexed.moved(offset)
}
