//! Shows a lexer a part of a rope, and knows how far it has read.
//!
//! A lexer may read far past a token to decide it, and does not say how far. So it is given a short
//! window of the text, and told that more may follow. If it answers all the same, it cannot have
//! needed more than the window. If not, the window grows.

use super::rope::{Rope, next_boundary};
use crate::lex::reader::Extent;
use crate::text::source::Lexed;
use crate::text::span::Span;
use alloc::string::String;

/// The size of the first window, which holds nearly any token with the margin after it.
const FIRST_LENGTH: usize = 64;
/// How far a callback may look past what it consumes.
const MARGIN: usize = 16;
/// The most text that is copied out of the rope beyond what is needed.
const MAX_SPARE: usize = 16 << 10;

/// When a lexer's error can be believed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Errors {
    /// They come from patterns, and are decided as tokens are.
    Local,
    /// The user's callbacks may fail for want of text far ahead.
    NeedWholeText,
}

pub struct Window<'a> {
    pub text: &'a Rope,
    end: usize,
    /// The text from `buffer_start` on.
    buffer: String,
    buffer_start: usize,
}

impl<'a> Window<'a> {
    pub fn new(text: &'a Rope) -> Self {
        Self { text, end: 0, buffer: String::new(), buffer_start: 0 }
    }

    /// The end of the text that the last answer depends on. The end of the text counts as a byte.
    pub fn reach(&self) -> usize {
        self.end + usize::from(self.end == self.text.len())
    }

    /// The text from `start` on: at least `length` bytes, or all that is left.
    pub fn show(&mut self, start: usize, length: usize) -> &str {
        let end = start.saturating_add(length).min(self.text.len());
        let buffer_end = self.buffer_start + self.buffer.len();
        if end > buffer_end || start < self.buffer_start {
            let spare =
                if start <= buffer_end { (2 * self.buffer.len()).min(MAX_SPARE) } else { 0 };
            self.buffer.clear();
            self.buffer.extend(self.text.pieces(start..end + spare));
            self.buffer_start = start;
        }
        let end = next_boundary(&self.buffer, end - self.buffer_start);
        self.end = self.buffer_start + end;
        &self.buffer[start - self.buffer_start..end]
    }

    /// What `lex` answers for all the text from `start` on.
    pub fn lex<T>(
        &mut self,
        start: usize,
        errors: Errors,
        lex: impl Fn(&str, Extent) -> Lexed<T>,
    ) -> Lexed<T> {
        // Tokens in a row share a window, and so do not each depend on a different stretch of text.
        let shared = self.end.saturating_sub(start);
        let mut length =
            if (MARGIN + 1..=FIRST_LENGTH).contains(&shared) { shared } else { FIRST_LENGTH };
        let rest = self.text.len() - start;
        loop {
            let window = self.show(start, length);
            if window.len() == rest {
                return lex(window, Extent::Whole).moved(start);
            }
            let lexed = lex(window, Extent::Prefix);
            let has_margin = |span: &Span| span.end + MARGIN <= window.len();
            let is_decided = match &lexed {
                Lexed::Token(_, span) => has_margin(span),
                Lexed::Invalid(_, span) => has_margin(span) && errors == Errors::Local,
                Lexed::End => false,
            };
            if is_decided {
                return lexed.moved(start);
            }
            length = (2 * window.len()).max(FIRST_LENGTH);
        }
    }
}
