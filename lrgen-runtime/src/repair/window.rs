//! The tokens around an error, and the white space between them.
//!
//! From the error on, each item of the input is a token here. One that is no token has the terminal [`UNDEFINED`].

use super::guess::Change;
use crate::erased::{Item, Past, Seen, Tokens};
use crate::tables::{END, StateId, TerminalId, UNDEFINED};
use crate::text::lex_error::Reason;
use crate::text::span::Span;
use alloc::borrow::Cow;
use alloc::vec::Vec;

/// How many tokens after the error a window can hold.
pub(super) const HORIZON: usize = 1000;
/// Only the order of indentations matters, and that is the same for any width in most files.
const TAB_WIDTH: u32 = 8;

/// What stands before a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    Nothing,
    Space,
    /// A line end, and this many columns of indentation.
    Line(u32),
}

pub(super) struct Window<'a> {
    pub input: &'a mut dyn Tokens,
    /// The index of the first item there that is not in `tokens` yet.
    next_item: usize,
    /// The end of the last token that has been looked at.
    end: usize,
    stack: Vec<StateId>,
    tokens: Vec<Seen>,
    /// For as many tokens as have been asked about.
    gaps: Vec<Gap>,
    /// The end of the last of those that has any text.
    read_to: Option<usize>,
    /// The index of the token at which the error was detected.
    pub error: usize,
}

impl<'a> Window<'a> {
    /// The error is at the item `first` of `input`, and the token before that ends at `end`.
    pub fn new(
        Past { stack, tokens }: Past,
        input: &'a mut dyn Tokens,
        first: usize,
        end: usize,
    ) -> Self {
        let (error, read_to) = (tokens.len(), (stack.len() == 1).then_some(0));
        let gaps = Vec::new();
        Self { input, next_item: first, end, stack, tokens, gaps, read_to, error }
    }

    /// The stack before the first token, if the past is known.
    pub fn stack(&self) -> Option<&[StateId]> {
        Some(&self.stack[..]).filter(|it| !it.is_empty())
    }

    pub fn before(&self, index: usize) -> &[Seen] {
        &self.tokens[..index]
    }

    /// `None` past `$end`, and past the horizon.
    #[inline(never)]
    pub fn token(&mut self, index: usize) -> Option<Seen> {
        while self.tokens.len() <= index.min(self.error + HORIZON - 1)
            && self.tokens[self.error..].last().is_none_or(|it| it.terminal != END)
        {
            self.next_item += 1;
            let (terminal, span) = match self.input.look(self.next_item - 1) {
                Item::Token(terminal, span) => (terminal, span),
                Item::MadeUp(made_up) => (made_up.terminal, Span::empty_at(self.end)),
                Item::End => (END, Span::empty_at(self.end)),
                Item::Invalid(error, span) if error.place().is_none() => (UNDEFINED, span),
                Item::Invalid(..) => (UNDEFINED, Span::empty_at(self.end)),
            };
            self.end = span.end;
            self.tokens.push(Seen { terminal, span });
        }
        self.tokens.get(index).copied()
    }

    #[inline]
    pub fn terminal(&mut self, index: usize) -> Option<TerminalId> {
        self.tokens.get(index).copied().or_else(|| self.token(index)).map(|it| it.terminal)
    }

    #[inline(never)]
    pub fn span(&mut self, index: usize) -> Span {
        self.token(index).map(|it| it.span).unwrap_or_default()
    }

    /// Whether the lexer has found the token at the error to be a string that is never closed.
    pub fn is_at_open_string(&mut self) -> bool {
        let item = self.input.look(self.next_item - (self.tokens.len() - self.error));
        matches!(item, Item::Invalid(error, _) if error.reason() == Reason::OpenString)
    }

    /// That of `count` tokens from `first` on.
    pub fn spans(&mut self, first: usize, count: usize) -> Span {
        Span { start: self.span(first).start, end: self.span(first + count - 1).end }
    }

    /// How many tokens there are from the error on, up to `most`.
    pub fn count_ahead(&mut self, most: usize) -> usize {
        self.token(self.error + most);
        most.min(self.tokens.len() - self.error)
    }

    #[inline(never)]
    pub fn text(&self, span: Span) -> Option<Cow<'_, str>> {
        if span.start <= span.end { self.input.text(span) } else { None }
    }

    pub fn has_text(&self) -> bool {
        self.text(Span::default()).is_some()
    }

    /// A token without text has nothing before it. The end of the input is on a line of its own.
    #[inline]
    pub fn gap(&mut self, index: usize) -> Gap {
        self.gaps.get(index).copied().unwrap_or_else(|| self.read_gaps(index))
    }

    #[inline(never)]
    fn read_gaps(&mut self, index: usize) -> Gap {
        while self.gaps.len() <= index {
            let gap = match self.token(self.gaps.len()) {
                None => return Gap::Nothing,
                Some(token) if token.terminal == END && self.has_text() => Gap::Line(0),
                Some(token) if token.span.start >= token.span.end => Gap::Nothing,
                Some(token) => self.read_gap(token.span),
            };
            self.gaps.push(gap);
        }
        self.gaps[index]
    }

    fn read_gap(&mut self, next: Span) -> Gap {
        let Some(start) = self.read_to.replace(next.end) else { return Gap::Space };
        if start == next.start && start > 0 {
            return Gap::Nothing;
        }
        let Some(text) = self.text(Span { start, end: next.start }) else { return Gap::Space };
        let line_end = text.bytes().rposition(|it| it == b'\n' || it == b'\r');
        if line_end.is_none() && start > 0 {
            return Gap::Space;
        }
        let mut column = 0;
        for byte in text.bytes().skip(line_end.map_or(0, |it| it + 1)) {
            match byte {
                b' ' => column += 1,
                b'\t' => column += TAB_WIDTH - column % TAB_WIDTH,
                _ => break,
            }
        }
        Gap::Line(column)
    }

    /// The indentation of the line, if the token is the first on it.
    #[inline(never)]
    pub fn indentation(&mut self, index: usize) -> Option<u32> {
        if let Gap::Line(columns) = self.gap(index) { Some(columns) } else { None }
    }

    #[inline(never)]
    pub fn is_one_line(&mut self, first: usize, last: usize) -> bool {
        (first + 1..=last).all(|index| self.indentation(index).is_none())
    }

    /// The tokens from `start` to the end of `changes`, or at least to the error, with the changes
    /// made. Those that were there have their indexes.
    pub fn repaired(&mut self, start: usize, changes: &[Change]) -> Vec<(Option<usize>, Seen)> {
        let (mut tokens, mut next) = (Vec::new(), start);
        let rest = Change { at: self.error, ..Change::default() };
        for change in changes.iter().chain([&rest]) {
            for index in next..change.at {
                let Some(token) = self.token(index) else { break };
                if token.terminal != UNDEFINED {
                    tokens.push((Some(index), token));
                }
            }
            let gap = Span::empty_at(self.span(change.at).start);
            for (index, &terminal) in change.inserted.iter().enumerate() {
                let written = change.retyping.as_ref().filter(|_| index > 0);
                tokens.push((
                    None,
                    Seen { terminal, span: written.map_or(gap, |it| it.spans[index]) },
                ));
            }
            next = change.at + change.removed;
        }
        tokens
    }
}
