//! Shows a lexer a part of a rope in one piece, and keeps track of how far it has read.

use super::rope::Rope;
use crate::lex::automaton::Match;
use crate::lex::reader::{Found, Text};
use alloc::string::String;

/// The least text that is copied out of the rope at a time, and the most beyond what is needed.
const MIN_COPIED: usize = 64;
const MAX_SPARE: usize = 16 << 10;

pub struct Window<'a> {
    pub text: &'a Rope,
    /// The end of all that has been read. The end of the text counts as a byte.
    pub reach: usize,
    /// The text from `buffer_start` on.
    buffer: String,
    buffer_start: usize,
}

impl<'a> Window<'a> {
    pub fn new(text: &'a Rope) -> Self {
        Self { text, reach: 0, buffer: String::new(), buffer_start: 0 }
    }

    /// The text from `start` on: `length` bytes and the rest of their last character, or all that is
    /// left. It counts as read.
    pub fn show(&mut self, start: usize, length: usize) -> &str {
        let shown = self.at_least(start, length).boundary(length);
        self.reach = (start + shown + usize::from(shown < length)).max(self.reach);
        &self.buffer[start - self.buffer_start..][..shown]
    }

    /// What the automaton `longest` finds at `start`. Only what it says that it has read counts as read.
    #[inline]
    pub fn longest(&mut self, start: usize, longest: impl Fn(&[u8]) -> Match) -> Found {
        let (rest, mut length) = (self.text.len() - start, 1);
        loop {
            let text = self.at_least(start, length);
            let found = longest(text.as_bytes());
            if found.reach() <= text.len() || text.len() == rest {
                let answer = Found::of(found, text, 0).moved(start);
                let end = if let Found::Unknown(span) = answer { span.end } else { 0 };
                self.reach = (start + found.reach()).max(end).max(self.reach);
                return answer;
            }
            length = 2 * text.len();
        }
    }

    /// As much of the text from `start` on as is at hand: at least `length` bytes, or all that is left.
    #[inline]
    fn at_least(&mut self, start: usize, length: usize) -> &str {
        let end = start.saturating_add(length).min(self.text.len());
        let buffer_end = self.buffer_start + self.buffer.len();
        if end > buffer_end || start < self.buffer_start {
            let spare = if start <= buffer_end { 2 * self.buffer.len() } else { 0 };
            self.buffer.clear();
            self.buffer.extend(self.text.pieces(start..end + spare.clamp(MIN_COPIED, MAX_SPARE)));
            self.buffer_start = start;
        }
        &self.buffer[start - self.buffer_start..]
    }
}
