//! The parser that is fed one token at a time.

use crate::driver::engine::{Engine, Tie};
use crate::driver::moves::Halt;
use crate::driver::semantics::Semantics;
use crate::driver::stack::Head;
use crate::tables::{END, StateId, TerminalId};
use crate::text::error::{Error, Fault};
use crate::text::span::Span;
use alloc::vec::Vec;
use core::ops::Range;

/// What a generated `Parser` wraps; its methods are documented there.
pub struct Push<S> {
    engine: Engine<'static, S>,
    head: Head,
    /// Set once an action has failed or the stack has overflowed.
    stopped: Option<Fault>,
}

#[allow(clippy::missing_errors_doc)]
impl<S: Semantics> Push<S> {
    pub fn new(semantics: S, start: StateId) -> Self {
        let tables = semantics.tables();
        Self {
            engine: Engine::new(semantics, tables),
            head: Head { top: start, depth: 0 },
            stopped: None,
        }
    }

    pub fn feed(&mut self, token: S::Token, span: Range<usize>) -> Result<(), Error<S::Error>> {
        self.settle()?;
        let span: Span = span.into();
        let mut lookahead = self.engine.look_at(self.head, &token);
        if !self.engine.is_split() && !self.engine.probe(self.head).takes(lookahead.terminal) {
            return Err(self.engine.unexpected(lookahead, span, None).into());
        }
        let error = match self.engine.feed(&mut self.head, &mut lookahead, Some(token), span) {
            Ok(true) => return Ok(()),
            Err(Halt::Cleared) => return self.settle(),
            Ok(false) if self.engine.is_split() || self.engine.tie == Tie::Met => {
                return Err(self.engine.unexpected(lookahead, span, None).into());
            }
            // The actions before it have reclassified it.
            Ok(false) => self.engine.unexpected(lookahead, span, None).into(),
            Err(halt) => self.engine.halted(halt),
        };
        Err(self.stop(error))
    }

    pub fn accepts(&mut self, token: &S::Token) -> bool {
        let terminal = self.engine.semantics.terminal(token);
        self.takes(terminal)
    }

    pub fn expected(&self) -> Vec<&'static str> {
        match self.stopped {
            Some(_) => Vec::new(),
            None => self.engine.view(self.head).expected(),
        }
    }

    pub fn is_complete(&self) -> bool {
        self.takes(END)
    }

    pub fn finish(self) -> Result<S, Error<S::Error>> {
        match self.stopped {
            Some(fault) => Err(fault.into()),
            None => self.engine.finish(self.head),
        }
    }

    fn takes(&self, terminal: TerminalId) -> bool {
        self.stopped.is_none() && self.engine.view(self.head).shifter(terminal).is_some()
    }

    fn settle(&mut self) -> Result<(), Error<S::Error>> {
        match &self.stopped {
            Some(fault) => Err(fault.clone().into()),
            None => self.engine.settle_slowly(&mut self.head).map_err(|halt| {
                let error = self.engine.halted(halt);
                self.stop(error)
            }),
        }
    }

    fn stop(&mut self, error: Error<S::Error>) -> Error<S::Error> {
        let message = "the parser has stopped at an earlier error".into();
        self.stopped = Some(Fault::new(error.kind(), message, error.span().into()));
        error
    }
}
