//! The loop that stops at the first error. It chooses who takes each token: direct code, the table
//! driver or GLR.

use crate::driver::engine::Engine;
use crate::driver::moves::{Halt, Halting, Lookahead};
use crate::driver::semantics::{Semantics, Step};
use crate::driver::stack::Head;
use crate::tables::{Action, END, StateId};
use crate::text::error::Error;
use crate::text::source::{Lexed, Source};
use crate::text::span::Span;

/// Parses `source` from the state `start`, and returns `semantics` with the start symbol's value.
///
/// # Errors
/// The first error in the input.
pub fn parse<S, I>(semantics: S, start: StateId, mut source: I) -> Result<S, Error<S::Error>>
where
    S: Semantics,
    I: Source<Token = S::Token>,
{
    let tables = semantics.tables();
    let mut engine = Engine::new(semantics, tables);
    let mut head = Head { top: start, depth: 0 };
    if !S::DIRECT {
        engine.settle_slowly(&mut head).map_err(|halt| engine.halted(halt))?;
    }
    loop {
        let (lexed, mark) = if S::DIRECT && !engine.is_split() {
            let handover = engine.run_directly(&mut head, source)?;
            source = handover.source;
            (engine.classified(handover.lexed), handover.mark)
        } else {
            engine.states.mark();
            (engine.read(&mut source), head)
        };
        let ((terminal, token), span) = match lexed {
            Lexed::Token(read, span) => (read, span),
            Lexed::Invalid(error, span) => return Err(engine.lexical(head, source, error, span)),
            Lexed::End => return engine.finish(head),
        };
        let mut lookahead = engine.hold(mark, terminal);
        match engine.feed(&mut head, &mut lookahead, token, span) {
            Ok(true) => {}
            Ok(false) => {
                return Err(engine
                    .unexpected(lookahead, span, source.text(span).as_deref())
                    .into());
            }
            Err(halt) => {
                engine.last = span;
                if !(S::CLEARS && matches!(halt, Halt::Cleared)) {
                    return Err(engine.halted(halt));
                }
                engine.settle_slowly(&mut head).map_err(|halt| engine.halted(halt))?;
            }
        }
    }
}

impl<S: Semantics> Engine<'_, S> {
    /// Takes a token by whichever means this parser has. Returns `false` if it does not fit.
    #[inline(always)]
    pub(crate) fn feed(
        &mut self,
        head: &mut Head,
        lookahead: &mut Lookahead,
        token: Option<S::Token>,
        span: Span,
    ) -> Halting<bool, S> {
        if self.is_split() {
            self.take_split(head, lookahead.terminal, token, span)
        } else if S::may_reclassify(lookahead.terminal)
            && !self.probe(*head).takes(lookahead.terminal)
        {
            // Recovery probes every token, and one that may change must fare as it does there.
            Ok(false)
        } else {
            self.take(head, lookahead, token, span)
        }
    }

    /// Makes the reductions before `token`, shifts it, and makes those after it that need no lookahead.
    #[inline(always)]
    fn take(
        &mut self,
        head: &mut Head,
        lookahead: &mut Lookahead,
        token: Option<S::Token>,
        span: Span,
    ) -> Halting<bool, S> {
        let target = match self.advance(head, lookahead, token.as_ref())? {
            Action::Shift(target) => target,
            Action::Split if S::GLR => {
                return self.take_split(head, lookahead.terminal, token, span);
            }
            _ => return Ok(false),
        };
        self.shift(head, target, token, span)?;
        self.settle(head).map(|()| true)
    }

    /// Takes the end of the input.
    ///
    /// # Errors
    /// If the input is incomplete, or one of the last actions fails.
    #[inline(never)]
    pub(crate) fn finish(mut self, mut head: Head) -> Result<S, Error<S::Error>> {
        let lookahead = self.mark(head, END);
        if self.view(head).shifter(END).is_none() {
            return Err(self.unexpected(lookahead, self.gap(), None).into());
        }
        match self.accept(&mut head) {
            Ok(()) => Ok(self.semantics),
            Err(halt) => Err(self.halted(halt)),
        }
    }

    /// Makes the last moves. A probe must have found that the parser takes `$end`.
    pub(crate) fn accept(&mut self, head: &mut Head) -> Halting<(), S> {
        loop {
            if self.is_split() {
                return self.accept_split(head);
            }
            match self.advance_slowly(head, END) {
                Ok(Action::Split) if S::GLR => return self.accept_split(head),
                Ok(action) => {
                    self.observe(*head, Step::Table(action));
                    let Action::Shift(target) = action else { return Ok(()) };
                    self.push(head, target, self.gap())?;
                    self.semantics.make_up(END);
                }
                Err(Halt::Cleared) => {}
                Err(halt) => return Err(halt),
            }
        }
    }
}

/// Generated code that would get here does not compile without the feature.
#[cfg(not(feature = "glr"))]
impl<S: Semantics> Engine<'_, S> {
    pub(crate) fn take_split(
        &mut self,
        _: &mut Head,
        _: crate::tables::TerminalId,
        _: Option<S::Token>,
        _: Span,
    ) -> Halting<bool, S> {
        crate::values::out_of_step()
    }

    pub(crate) fn make_up_split(
        &mut self,
        _: &mut Head,
        _: crate::tables::TerminalId,
        _: Span,
    ) -> Halting<bool, S> {
        crate::values::out_of_step()
    }

    pub(crate) fn end_split(
        &mut self,
        _: &mut Head,
        _: &dyn Fn(StateId) -> bool,
    ) -> Halting<(), S> {
        crate::values::out_of_step()
    }

    pub(crate) fn accept_split(&mut self, _: &mut Head) -> Halting<(), S> {
        crate::values::out_of_step()
    }
}
