//! The moves that only recovery makes: dropping tokens, and making up or popping symbols.

use super::input::Item;
use super::{Outcome, Progress, Recovering};
use crate::driver::semantics::{Semantics, Step};
use crate::tables::{END, StateId, TerminalId};
use crate::text::source::Source;
use crate::text::span::Span;

impl<S: Semantics, I: Source<Token = S::Token>> Recovering<'_, S, I> {
    /// Drops the next token, unless the input has ended.
    pub(super) fn drop_lookahead(&mut self) {
        match self.input.next() {
            Item::Token(_, span) => {
                self.engine.semantics.skip(span);
                self.note_dropped(span);
            }
            other => self.input.put_back(other),
        }
    }

    /// Moves on past a dropped token at `span`.
    pub fn note_dropped(&mut self, span: Span) {
        self.engine.last = span;
        self.progress = Progress::default();
    }

    pub(super) fn discard_lookahead(&mut self) {
        self.engine.observe(self.head, Step::Discard);
        self.drop_lookahead();
    }

    /// The next token's terminal and span. Text before it that is no token is reported.
    pub(super) fn peek(&mut self) -> (TerminalId, Span) {
        loop {
            self.advance_shadow(self.input.position.wrapping_add(1));
            match self.input.next() {
                Item::Token(token, span) => {
                    let terminal = self.engine.semantics.terminal(&token);
                    self.input.put_back(Item::Token(token, span));
                    return (terminal, span);
                }
                Item::Invalid(error, span) => self.skip_invalid(&error, span),
                Item::MadeUp(..) => {}
                Item::End => {
                    self.input.put_back(Item::End);
                    return (END, self.engine.gap());
                }
            }
        }
    }

    /// Pushes `target`, with the placeholder of the symbol that leads to it.
    pub(super) fn make_up(&mut self, target: StateId, span: Span) -> Outcome<(), S> {
        self.engine.push(&mut self.head, target, span)?;
        self.engine.semantics.make_up(self.engine.symbol(target));
        Ok(())
    }

    /// Pops symbols until `depth` are left, and returns their span.
    pub(super) fn pop_to(&mut self, depth: usize) -> Span {
        let mut popped = self.engine.gap();
        while self.head.depth > depth {
            self.engine.observe(self.head, Step::Pop);
            self.engine.semantics.discard(self.engine.symbol(self.head.top));
            popped = self.engine.pop(&mut self.head).to(popped);
        }
        popped
    }

    /// The state that has `depth` others under it.
    pub(super) fn state_at(&self, depth: usize) -> StateId {
        if depth == self.head.depth { self.head.top } else { self.engine.states.get(depth) }
    }
}
