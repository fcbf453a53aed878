//! What lets the parser of a `Document` take input by itself, between the moves of recovery.

use super::input::Item;
use super::{Progress, Recovering};
use crate::driver::semantics::Semantics;
use crate::text::source::Source;

/// What [`Recovering::take_if`] has taken.
pub(crate) enum Taken<T> {
    Token(T),
    Invalid,
    Nothing,
}

impl<S: Semantics, I: Source<Token = S::Token>> Recovering<'_, S, I> {
    /// The source, if no recovery is under way and nothing has been read ahead.
    pub fn idle_source(&mut self) -> Option<&mut I> {
        let is_calm = self.engine.control.quiet == 0
            && self.progress == Progress::default()
            && self.shadow.is_none();
        self.input.idle_source().filter(|_| is_calm)
    }

    /// The source, if nothing has been read ahead.
    pub fn caught_up_source(&mut self) -> Option<&mut I> {
        self.input.idle_source()
    }

    pub fn source(&mut self) -> &mut I {
        &mut self.input.source
    }

    /// Takes the next item from the input, if it is a token for which `is_wanted` holds. Text that
    /// is no token is reported and skipped, which counts as taking an item.
    pub fn take_if(&mut self, is_wanted: impl Fn(&S::Token) -> bool) -> Taken<S::Token> {
        match self.input.next() {
            Item::Token(token, span) if is_wanted(&token) => {
                self.note_dropped(span);
                Taken::Token(token)
            }
            Item::Invalid(error, span) => {
                self.skip_invalid(&error, span);
                Taken::Invalid
            }
            other => {
                self.input.put_back(other);
                Taken::Nothing
            }
        }
    }

    /// Takes the next item from the input, if it is a token that fits.
    pub fn next_fitting(&mut self) -> Option<S::Token> {
        match self.input.next() {
            Item::Token(token, span) => {
                let terminal = self.engine.look_at(self.head, &token).terminal;
                if self.engine.probe(self.head).takes(terminal) {
                    return Some(token);
                }
                self.input.put_back(Item::Token(token, span));
            }
            other => self.input.put_back(other),
        }
        None
    }
}
