//! Lexes a rope from any token boundary on, and knows how far the lexer has read for each token.
//!
//! A lexer may read far past a token to decide it, and does not say how far. So it is given a short
//! window of the text, and told that more may follow. If it answers all the same, it cannot have
//! needed more than the window. If not, the window grows.

use super::rope::{Rope, next_boundary};
use super::syntax::Syntax;
use crate::tables::TerminalId;
use crate::text::lines::BYTE_ORDER_MARK;
use crate::text::source::{Lexed, Source};
use crate::text::span::Span;
use alloc::string::String;

/// The size of the first window, which holds nearly any token with the margin after it.
const WINDOW: usize = 64;
/// How far a callback may look past what it consumes.
const MARGIN: usize = 16;
/// The most text that is copied out of the rope beyond what is needed.
const MAX_SPARE: usize = 16 << 10;

#[derive(Clone, Copy)]
pub struct Lexeme {
    pub terminal: TerminalId,
    pub span: Span,
    /// The end of the text that it depends on. The end of the text counts as a byte.
    pub reach: usize,
}

pub struct Lexing<'a> {
    syntax: &'static Syntax,
    text: &'a Rope,
    /// The end of the last token.
    pub position: usize,
    window_end: usize,
    /// The text from `buffer_start` on.
    buffer: String,
    buffer_start: usize,
}

impl<'a> Lexing<'a> {
    pub fn new(syntax: &'static Syntax, text: &'a Rope) -> Self {
        Self { syntax, text, position: 0, window_end: 0, buffer: String::new(), buffer_start: 0 }
    }

    /// Moves `window_end` to a boundary within the text, and returns the text up to it.
    fn window(&mut self) -> &str {
        let buffer_end = self.buffer_start + self.buffer.len();
        if self.window_end.min(self.text.len()) > buffer_end || self.position < self.buffer_start {
            let spare = if self.position <= buffer_end {
                (2 * self.buffer.len()).min(MAX_SPARE)
            } else {
                0
            };
            self.buffer.clear();
            self.buffer.extend(self.text.pieces(self.position..self.window_end + spare));
            self.buffer_start = self.position;
        }
        let end = next_boundary(&self.buffer, self.window_end - self.buffer_start);
        self.window_end = self.buffer_start + end;
        &self.buffer[self.position - self.buffer_start..end]
    }
}

impl Source for Lexing<'_> {
    type Token = Lexeme;

    fn next(&mut self) -> Lexed<Lexeme> {
        let (start, lex) = (self.position, self.syntax.lex);
        if !(start + MARGIN + 1..=start + WINDOW).contains(&self.window_end) {
            self.window_end = start + WINDOW;
        }
        loop {
            let rest = self.text.len() - start;
            let window = self.window();
            let (length, is_whole) = (window.len(), window.len() == rest);
            let is_decided = |span: Span| is_whole || span.end + MARGIN <= length;
            let placed = |span: Span| Span { start: start + span.start, end: start + span.end };
            match lex(window, is_whole) {
                Lexed::Token(terminal, span) if is_decided(span) => {
                    self.position = start + span.end;
                    let lexeme = Lexeme {
                        terminal,
                        span: placed(span),
                        reach: self.window_end + usize::from(is_whole),
                    };
                    return Lexed::Token(lexeme, placed(span));
                }
                Lexed::Invalid(error, span)
                    if is_whole || (is_decided(span) && !self.syntax.has_callbacks) =>
                {
                    if placed(span).start == 0 && self.text.starts_with_byte_order_mark() {
                        self.position = BYTE_ORDER_MARK.len();
                        return self.next();
                    }
                    self.position = start + span.end;
                    return Lexed::Invalid(error, placed(span));
                }
                Lexed::End if is_whole => return Lexed::End,
                _ => self.window_end = start + (2 * length).max(WINDOW),
            }
        }
    }
}
