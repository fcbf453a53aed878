//! The parser that is fed one token at a time.

use crate::driver::{Engine, Halt};
use crate::error::{Error, Fault};
use crate::semantics::Semantics;
use crate::span::Span;
use crate::stack::Cursor;
use crate::tables::{Action, END, StateId, TerminalId};
use alloc::vec::Vec;
use core::ops::Range;

/// What a generated `Parser` wraps; its methods are documented there.
pub struct Push<S> {
    engine: Engine<S>,
    cursor: Cursor,
    /// Set once an action has failed or the stack has overflowed.
    stopped: Option<Fault>,
}

#[allow(clippy::missing_errors_doc)]
impl<S: Semantics> Push<S> {
    pub fn new(semantics: S, start: StateId) -> Self {
        Self {
            engine: Engine::new(semantics),
            cursor: Cursor { top: start, depth: 0 },
            stopped: None,
        }
    }

    pub fn feed(&mut self, token: S::Token, span: Range<usize>) -> Result<(), Error<S::Error>> {
        self.settle()?;
        let span: Span = span.into();
        let terminal: TerminalId = self.engine.semantics.terminal(&token);
        self.engine.mark();
        if !self.engine.probe(self.cursor).takes(terminal) {
            return Err(self.engine.unexpected(self.cursor, terminal, span, None));
        }
        let moved = match self.engine.advance_slowly(&mut self.cursor, terminal) {
            Ok(Action::Shift(target)) => self.engine.shift(&mut self.cursor, target, token, span),
            Ok(_) | Err(Halt::Cleared) => Ok(()),
            Err(halt) => Err(halt),
        };
        moved.map_err(|halt| self.stop(halt))?;
        self.settle()
    }

    pub fn accepts(&mut self, token: &S::Token) -> bool {
        let terminal: TerminalId = self.engine.semantics.terminal(token);
        self.takes(terminal)
    }

    pub fn expected(&self) -> Vec<&'static str> {
        match self.stopped {
            Some(_) => Vec::new(),
            None => self.engine.context(self.cursor).expected(),
        }
    }

    pub fn is_complete(&self) -> bool {
        self.takes(END)
    }

    pub fn finish(self) -> Result<S, Error<S::Error>> {
        match self.stopped {
            Some(fault) => Err(fault.into()),
            None => self.engine.finish(self.cursor),
        }
    }

    fn takes(&self, terminal: TerminalId) -> bool {
        self.stopped.is_none() && self.engine.context(self.cursor).takes(terminal)
    }

    fn settle(&mut self) -> Result<(), Error<S::Error>> {
        match &self.stopped {
            Some(fault) => Err(fault.clone().into()),
            None => self.engine.settle(&mut self.cursor).map_err(|halt| self.stop(halt)),
        }
    }

    fn stop(&mut self, halt: Halt<S::Error>) -> Error<S::Error> {
        let error: Error<S::Error> = self.engine.halted(halt);
        let message = "the parser has stopped at an earlier error".into();
        self.stopped = Some(Fault::new(error.kind(), message, error.span().into()));
        error
    }
}
