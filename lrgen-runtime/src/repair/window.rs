//! The tokens around an error, and the white space between them.

use super::Change;
use crate::tables::{END, StateId, TerminalId};
use crate::text::span::Span;
use alloc::borrow::Cow;
use alloc::vec::Vec;

/// How many tokens after the error a window can hold.
pub(crate) const HORIZON: usize = 1000;
/// Only the order of indentations matters, and that is the same for any width in most files.
const TAB_WIDTH: u32 = 8;

/// A token without its value. One that recovery has made up has an empty span.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seen {
    pub terminal: TerminalId,
    pub span: Span,
}

/// Tokens that a parser has shifted, and its whole stack before them.
#[derive(Clone, Default)]
pub(crate) struct Past {
    pub stack: Vec<StateId>,
    pub tokens: Vec<Seen>,
}

/// What a parser lets the search for a repair see.
pub(crate) trait Surroundings {
    /// The token that has `index` others between it and the error. The last is `$end`.
    fn ahead(&mut self, index: usize) -> Option<Seen>;

    /// The last `count` tokens before the error, or as many as are known.
    fn recall(&mut self, count: usize) -> Option<Past>;

    fn text(&self, span: Span) -> Option<Cow<'_, str>>;
}

/// What stands before a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Gap {
    Nothing,
    Space,
    /// A line end, and this many columns of indentation.
    Line(u32),
}

pub(super) struct Window<'a> {
    surroundings: &'a mut dyn Surroundings,
    stack: Vec<StateId>,
    tokens: Vec<Seen>,
    /// For as many tokens as have been asked about.
    gaps: Vec<Gap>,
    /// The end of the last of those that has any text.
    read_to: Option<usize>,
    /// The index of the token at which the error was detected.
    pub error: usize,
    /// The latest text that is no token, with the index of the token after it.
    invalid: Option<(usize, Span)>,
}

impl<'a> Window<'a> {
    pub fn new(Past { stack, tokens }: Past, surroundings: &'a mut dyn Surroundings) -> Self {
        let (error, read_to) = (tokens.len(), (stack.len() == 1).then_some(0));
        Self { surroundings, stack, tokens, gaps: Vec::new(), read_to, error, invalid: None }
    }

    pub fn note_invalid(&mut self, span: Span) {
        let known =
            self.error + usize::from(self.token(self.error).is_some_and(|it| it.terminal != END));
        let after = self.before(known).partition_point(|it| it.span.end <= span.start);
        // Before the first token, it may be anywhere earlier.
        let is_in_view = after > 0 || after == self.error || self.stack.len() == 1;
        self.invalid = is_in_view.then_some((after, span));
    }

    /// The index of the token after the latest text that is no token.
    pub fn after_invalid(&self) -> Option<usize> {
        self.invalid.map(|it| it.0)
    }

    /// That text, if it comes directly before the token `index`.
    pub fn invalid_before(&self, index: usize) -> Option<Span> {
        self.invalid.filter(|it| it.0 == index).map(|it| it.1)
    }

    /// The stack before the first token, if the past is known.
    pub fn stack(&self) -> Option<&[StateId]> {
        Some(&self.stack[..]).filter(|it| !it.is_empty())
    }

    pub fn before(&self, index: usize) -> &[Seen] {
        &self.tokens[..index]
    }

    /// `None` past `$end`, and past the horizon.
    #[inline]
    pub fn token(&mut self, index: usize) -> Option<Seen> {
        while self.tokens.len() <= index {
            let ahead = self.tokens.len() - self.error;
            let has_ended = ahead > 0 && self.tokens[self.tokens.len() - 1].terminal == END;
            if ahead == HORIZON || has_ended {
                return None;
            }
            self.tokens.push(self.surroundings.ahead(ahead)?);
        }
        Some(self.tokens[index])
    }

    #[inline]
    pub fn terminal(&mut self, index: usize) -> Option<TerminalId> {
        self.token(index).map(|it| it.terminal)
    }

    pub fn span(&mut self, index: usize) -> Span {
        self.token(index).map(|it| it.span).unwrap_or_default()
    }

    pub fn text(&self, span: Span) -> Option<Cow<'_, str>> {
        if span.start <= span.end { self.surroundings.text(span) } else { None }
    }

    pub fn has_text(&self) -> bool {
        self.text(Span::default()).is_some()
    }

    /// A token without text has nothing before it. The end of the input is on a line of its own.
    #[inline]
    pub fn gap(&mut self, index: usize) -> Gap {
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
    #[inline]
    pub fn indentation(&mut self, index: usize) -> Option<u32> {
        if let Gap::Line(columns) = self.gap(index) { Some(columns) } else { None }
    }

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
                tokens.extend(self.token(index).map(|token| (Some(index), token)));
            }
            let span = Span::empty_at(self.span(change.at).start);
            tokens.extend(change.inserted.iter().map(|&terminal| (None, Seen { terminal, span })));
            next = change.at + change.removed;
        }
        tokens
    }
}
