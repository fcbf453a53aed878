//! The rest of the input, which recovery can look into and edit.

use crate::erased::Item;
use crate::tables::TerminalId;
use crate::text::invalid::whole_run;
use crate::text::source::{Lexed, Source};
use alloc::collections::VecDeque;

pub(crate) struct Input<I: Source> {
    pub source: I,
    /// What comes before the rest of the source.
    ahead: VecDeque<Item<I::Token>>,
    has_ended: bool,
    /// As [`Tokens::position`](crate::erased::Tokens::position) gives it.
    pub position: isize,
}

impl<I: Source> Input<I> {
    pub fn new(source: I) -> Self {
        Self { source, ahead: VecDeque::new(), has_ended: false, position: 0 }
    }

    #[inline(always)]
    pub fn next(&mut self) -> Item<I::Token> {
        self.position = self.position.wrapping_add(1);
        if self.is_idle() {
            match self.source.next() {
                Lexed::Token(token, span) => return Item::Token(token, span),
                other => self.keep(other),
            }
        }
        self.ahead.pop_front().unwrap_or(Item::End)
    }

    /// Puts `item` where it has `index` others before it.
    #[inline(never)]
    pub fn insert(&mut self, index: usize, item: Item<I::Token>) {
        self.position = self.position.wrapping_sub(1);
        self.ahead.push_front(item);
        for earlier in 0..index {
            self.ahead.swap(earlier, earlier + 1);
        }
    }

    #[inline]
    pub fn remove(&mut self, index: usize) -> Option<Item<I::Token>> {
        self.position = self.position.wrapping_add(1);
        for earlier in (0..index).rev() {
            self.ahead.swap(earlier, earlier + 1);
        }
        self.ahead.pop_front()
    }

    /// The item that has `index` others before it.
    #[inline]
    pub fn look(&mut self, index: usize) -> &Item<I::Token> {
        while self.ahead.len() <= index {
            let lexed = if self.has_ended { Lexed::End } else { self.source.next() };
            self.keep(lexed);
        }
        &self.ahead[index]
    }

    /// Whether the next item is still in the source.
    #[inline]
    pub fn is_idle(&self) -> bool {
        self.ahead.is_empty() && !self.has_ended
    }

    #[cfg(feature = "tree")]
    pub fn idle_source(&mut self) -> Option<&mut I> {
        self.is_idle().then_some(&mut self.source)
    }

    /// Takes back what has been read straight from the source.
    #[inline(never)]
    pub fn keep(&mut self, lexed: Lexed<I::Token>) {
        let mut next = Some(lexed);
        while let Some(lexed) = next.take() {
            self.ahead.push_back(match lexed {
                Lexed::Token(token, span) => Item::Token(token, span),
                Lexed::Invalid(error, span) if error.place().is_none() => {
                    let (error, span, after) = whole_run(&mut self.source, error, span);
                    next = Some(after);
                    Item::Invalid(error, span)
                }
                Lexed::Invalid(error, span) => Item::Invalid(error, span),
                Lexed::End => {
                    self.has_ended = true;
                    Item::End
                }
            });
        }
    }

    /// [`Self::keep`] for a token that may not have been made yet.
    #[cold]
    #[inline(never)]
    pub fn keep_read(&mut self, read: Lexed<(TerminalId, Option<I::Token>)>) {
        let lexed = read.and_then(|(terminal, token), span| match token {
            Some(token) => Lexed::Token(token, span),
            None => self.source.token(terminal, span),
        });
        self.keep(lexed);
    }
}
