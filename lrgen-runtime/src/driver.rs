//! The table driver: the moves of an LR parser, and the loop that stops at the first error.
//!
//! The parser reads a token only when it needs one: a state whose one action is a reduction makes
//! it first, as in Bison. Actions that steer the lexer depend on that.

use crate::direct::{Handover, Notes};
use crate::error::{Error, ErrorKind, Fault};
use crate::message::{Context, too_deep};
use crate::probe::Probe;
use crate::semantics::{Abort, Control, Semantics, Step};
use crate::source::{LexError, Lexed, Source};
use crate::span::{Span, Spans};
use crate::stack::{Cursor, Overflow, StateStack};
use crate::tables::{
    Action, END, NonterminalId, Rule, RuleId, StateId, SymbolId, Tables, TerminalId,
};
use alloc::boxed::Box;
use alloc::vec::Vec;

/// Parses `source` from the state `start`, and returns `semantics` with the start symbol's value.
///
/// # Errors
/// The first error in the input.
pub fn parse<S, I>(semantics: S, start: StateId, mut source: I) -> Result<S, Error<S::Error>>
where
    S: Semantics,
    I: Source<Token = S::Token>,
{
    let mut engine: Engine<S> = Engine::new(semantics);
    let mut cursor = Cursor { top: start, depth: 0 };
    let mut moved: Result<(), Halt<S::Error>> =
        if S::DIRECT { Ok(()) } else { engine.settle_slowly(&mut cursor) };
    loop {
        if let Err(halt) = moved {
            return Err(engine.halted(halt));
        }
        let (lexed, mark): (Lexed<S::Token>, Cursor) = if S::DIRECT && !engine.is_split() {
            let handover: Handover<I> = engine.run_directly(&mut cursor, source)?;
            source = handover.source;
            (handover.lexed, handover.mark)
        } else {
            engine.states.mark();
            (source.next(), cursor)
        };
        let (token, span) = match lexed {
            Lexed::Token(token, span) => (token, span),
            Lexed::Invalid(error, span) => return Err(engine.lexical(cursor, &error, span)),
            Lexed::End => return engine.finish(cursor),
        };
        let terminal: TerminalId = engine.semantics.terminal(&token);
        let mut lookahead: Lookahead = engine.hold(mark, terminal);
        let taken = engine.feed(&mut cursor, &mut lookahead, token, span);
        if taken.is_err() {
            engine.last = span;
        }
        moved = match taken {
            Ok(true) => Ok(()),
            Ok(false) => return Err(engine.unexpected(lookahead, span, source.text(span))),
            Err(Halt::Cleared) => engine.settle_slowly(&mut cursor),
            Err(halt) => Err(halt),
        };
    }
}

/// A token that has been read and not yet shifted.
#[derive(Clone, Copy)]
pub(crate) struct Lookahead {
    pub terminal: TerminalId,
    /// The cursor when it was read, from which an error is reported.
    pub mark: Cursor,
}

/// The stacks of a parser. The [`Cursor`] is kept apart, so that a loop can hold it in registers.
pub struct Engine<S> {
    pub semantics: S,
    pub(crate) states: StateStack,
    pub spans: Spans,
    pub control: Control,
    /// The span of the last token read.
    pub(crate) last: Span,
    pub(crate) notes: Notes,
    scratch: Vec<StateId>,
    #[cfg(feature = "glr")]
    pub(crate) split: Option<Box<crate::glr::Split>>,
}

/// Why the parser left off in the middle of its moves.
pub(crate) enum Halt<E> {
    /// The action of this rule gave no value. The rule's states and spans are still on the stack.
    Aborted(Abort<E>, RuleId),
    TooDeep,
    /// Any other error that ends the parse.
    #[cfg_attr(not(feature = "glr"), allow(dead_code))]
    Fault(Box<Fault>),
    /// An action dropped the lookahead with `yyclearin`.
    Cleared,
}

impl<E> From<Overflow> for Halt<E> {
    fn from(_: Overflow) -> Self {
        Self::TooDeep
    }
}

impl<S: Semantics> Engine<S> {
    #[inline]
    pub(crate) fn new(semantics: S) -> Self {
        Self {
            states: StateStack::new(semantics.tables().max_depth),
            semantics,
            spans: Spans::default(),
            control: Control::default(),
            last: Span::default(),
            notes: Notes::default(),
            scratch: Vec::new(),
            #[cfg(feature = "glr")]
            split: None,
        }
    }

    /// Notes that `token` has been read.
    #[inline(always)]
    pub(crate) fn look_at(&mut self, cursor: Cursor, token: &S::Token) -> Lookahead {
        let terminal: TerminalId = self.semantics.terminal(token);
        self.mark(cursor, terminal)
    }

    #[inline(always)]
    pub(crate) fn mark(&mut self, cursor: Cursor, terminal: TerminalId) -> Lookahead {
        self.states.mark();
        self.hold(cursor, terminal)
    }

    /// Makes `terminal` the lookahead. The stack has been marked at `mark`.
    #[inline(always)]
    fn hold(&mut self, mark: Cursor, terminal: TerminalId) -> Lookahead {
        if S::CLEARS {
            self.control.clear_lookahead = false;
        }
        Lookahead { terminal, mark }
    }

    /// Takes a token by whichever means this parser has. Returns `false` if it does not fit.
    #[inline(always)]
    pub(crate) fn feed(
        &mut self,
        cursor: &mut Cursor,
        lookahead: &mut Lookahead,
        token: S::Token,
        span: Span,
    ) -> Result<bool, Halt<S::Error>> {
        if self.is_split() {
            self.take_split(cursor, lookahead.terminal, token, span)
        } else if S::may_reclassify(lookahead.terminal)
            && !self.probe(*cursor).takes(lookahead.terminal)
        {
            // Recovery probes every token, and one that may change must fare as it does there.
            Ok(false)
        } else {
            self.take(cursor, lookahead, token, span)
        }
    }

    /// Makes the reductions before `token`, shifts it, and makes those after it that need no lookahead.
    #[inline(always)]
    fn take(
        &mut self,
        cursor: &mut Cursor,
        lookahead: &mut Lookahead,
        token: S::Token,
        span: Span,
    ) -> Result<bool, Halt<S::Error>> {
        let target: StateId = match self.advance(cursor, lookahead, Some(&token))? {
            Action::Shift(target) => target,
            Action::Split if S::GLR => {
                return self.take_split(cursor, lookahead.terminal, token, span);
            }
            _ => return Ok(false),
        };
        self.shift(cursor, target, token, span)?;
        self.settle(cursor).map(|()| true)
    }

    /// Makes the reductions that need no lookahead.
    #[inline(always)]
    pub(crate) fn settle(&mut self, cursor: &mut Cursor) -> Result<(), Halt<S::Error>> {
        while let Some(rule) = self.tables().eager_rule(cursor.top) {
            self.reduce(cursor, rule)?;
        }
        Ok(())
    }

    /// [`Self::settle`] for the rare paths. The cursor is copied, so that it can stay in registers.
    #[inline(always)]
    pub(crate) fn settle_slowly(&mut self, cursor: &mut Cursor) -> Result<(), Halt<S::Error>> {
        while let Some(rule) = self.tables().eager_rule(cursor.top) {
            *cursor = self.reduced(*cursor, rule)?;
        }
        Ok(())
    }

    /// Makes the reductions that the lookahead calls for, and returns the action after them.
    #[inline(always)]
    pub(crate) fn advance(
        &mut self,
        cursor: &mut Cursor,
        lookahead: &mut Lookahead,
        token: Option<&S::Token>,
    ) -> Result<Action, Halt<S::Error>> {
        loop {
            match self.tables().action(cursor.top, lookahead.terminal) {
                Action::Reduce(rule) => self.reduce(cursor, rule)?,
                action => return Ok(action),
            }
            self.recheck(*cursor, lookahead, token)?;
        }
    }

    /// [`Self::advance`] for the rare paths.
    pub(crate) fn advance_slowly(
        &mut self,
        cursor: &mut Cursor,
        terminal: TerminalId,
    ) -> Result<Action, Halt<S::Error>> {
        let mut lookahead: Lookahead = self.mark(*cursor, terminal);
        loop {
            match self.tables().action(cursor.top, terminal) {
                Action::Reduce(rule) => *cursor = self.reduced(*cursor, rule)?,
                action => return Ok(action),
            }
            self.recheck(*cursor, &mut lookahead, None)?;
        }
    }

    /// After a reduction: its action may have dropped the lookahead, or changed what it stands for.
    #[inline(always)]
    pub(crate) fn recheck(
        &mut self,
        cursor: Cursor,
        lookahead: &mut Lookahead,
        token: Option<&S::Token>,
    ) -> Result<(), Halt<S::Error>> {
        if S::CLEARS && core::mem::take(&mut self.control.clear_lookahead) {
            return Err(Halt::Cleared);
        }
        if S::may_reclassify(lookahead.terminal)
            && let Some(token) = token
        {
            let terminal: TerminalId = self.semantics.terminal(token);
            if terminal != lookahead.terminal {
                *lookahead = self.mark(cursor, terminal);
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn shift(
        &mut self,
        cursor: &mut Cursor,
        target: StateId,
        token: S::Token,
        span: Span,
    ) -> Result<(), Halt<S::Error>> {
        self.observe(*cursor, Step::Table(Action::Shift(target)));
        self.last = span;
        self.push(cursor, target, span)?;
        self.semantics.shift(token, target);
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn reduce(
        &mut self,
        cursor: &mut Cursor,
        rule: RuleId,
    ) -> Result<(), Halt<S::Error>> {
        self.observe(*cursor, Step::Table(Action::Reduce(rule)));
        let Rule { lhs, length } = match self.semantics.reduce(rule, &self.spans, &mut self.control)
        {
            Ok(Some(known)) => known,
            Ok(None) => self.tables().rules[rule as usize],
            Err(abort) => return Err(Halt::Aborted(abort, rule)),
        };
        // With a branch for the commonest length, the processor looks up the GOTO without waiting for it.
        if length != 1 {
            self.reduce_states(cursor, length as usize)?;
        }
        cursor.top = self.goto(*cursor, lhs);
        Ok(())
    }

    /// The one copy of [`Self::reduce`] that the rare paths share.
    #[inline(never)]
    pub(crate) fn reduced(
        &mut self,
        mut cursor: Cursor,
        rule: RuleId,
    ) -> Result<Cursor, Halt<S::Error>> {
        self.reduce(&mut cursor, rule).map(|()| cursor)
    }

    /// Replaces `length` symbols by one, but for the values. The top state is the caller's to set.
    #[inline(always)]
    fn reduce_states(&mut self, cursor: &mut Cursor, length: usize) -> Result<(), Halt<S::Error>> {
        if S::SPANS {
            self.spans.join(length);
        }
        match length {
            0 => self.states.push_undoably(cursor, cursor.top)?,
            _ => cursor.depth -= length - 1,
        }
        Ok(())
    }

    /// Where the state under the top one goes on `nonterminal`.
    #[inline(always)]
    fn goto(&self, cursor: Cursor, nonterminal: NonterminalId) -> StateId {
        self.tables().goto(self.states.get(cursor.depth - 1), nonterminal)
    }

    /// Pushes a state and a span. The value is the caller's to push.
    #[inline(always)]
    pub(crate) fn push(
        &mut self,
        cursor: &mut Cursor,
        target: StateId,
        span: Span,
    ) -> Result<(), Halt<S::Error>> {
        self.states.push(cursor, target)?;
        if S::SPANS {
            self.spans.push(span);
        }
        Ok(())
    }

    /// Pops a state and returns its span, if spans are kept. The value is the caller's to pop.
    pub(crate) fn pop(&mut self, cursor: &mut Cursor) -> Span {
        *cursor = Cursor { top: self.states.get(cursor.depth - 1), depth: cursor.depth - 1 };
        if S::SPANS { self.spans.pop(1) } else { self.gap() }
    }

    #[inline(always)]
    pub(crate) fn tables(&self) -> &'static Tables<'static> {
        self.semantics.tables()
    }

    /// The empty span after the last token read.
    pub(crate) fn gap(&self) -> Span {
        Span::empty_at(self.last.end)
    }

    /// The symbol by which `state` is entered.
    pub(crate) fn symbol(&self, state: StateId) -> SymbolId {
        self.tables().states[state as usize].symbol
    }

    #[inline(always)]
    pub(crate) fn observe(&mut self, cursor: Cursor, step: Step) {
        if S::OBSERVES {
            self.semantics.observe(self.states.below(cursor), cursor.top, step);
        }
    }

    #[inline(always)]
    pub(crate) fn probe(&mut self, cursor: Cursor) -> Probe<'_> {
        Probe::new(self.tables(), self.states.below(cursor), cursor.top, &mut self.scratch)
    }

    pub(crate) fn context(&self, cursor: Cursor) -> Context<'_> {
        Context {
            tables: self.tables(),
            below: self.states.below(cursor),
            top: cursor.top,
            #[cfg(feature = "glr")]
            split: self.split.as_deref(),
        }
    }

    /// Takes the end of the input.
    ///
    /// # Errors
    /// If the input is incomplete, or one of the last actions fails.
    #[inline(never)]
    pub(crate) fn finish(mut self, mut cursor: Cursor) -> Result<S, Error<S::Error>> {
        let lookahead: Lookahead = self.mark(cursor, END);
        if self.context(cursor).shifter(END).is_none() {
            return Err(self.unexpected(lookahead, self.gap(), None));
        }
        match self.accept(&mut cursor) {
            Ok(()) => Ok(self.semantics),
            Err(halt) => Err(self.halted(halt)),
        }
    }

    /// Makes the last moves. A probe must have found that the parser takes `$end`.
    pub(crate) fn accept(&mut self, cursor: &mut Cursor) -> Result<(), Halt<S::Error>> {
        loop {
            match if self.is_split() { Ok(Action::Split) } else { self.advance_slowly(cursor, END) }
            {
                Ok(Action::Split) if S::GLR => return self.accept_split(cursor),
                Ok(action) => {
                    self.observe(*cursor, Step::Table(action));
                    let Action::Shift(target) = action else { return Ok(()) };
                    self.push(cursor, target, self.gap())?;
                    self.semantics.make_up(END);
                }
                Err(Halt::Cleared) => {}
                Err(halt) => return Err(halt),
            }
        }
    }

    /// The error for a lookahead that does not fit.
    #[cold]
    #[inline(never)]
    pub(crate) fn unexpected(
        &mut self,
        lookahead: Lookahead,
        span: Span,
        text: Option<&str>,
    ) -> Error<S::Error> {
        self.states.rewind();
        self.context(lookahead.mark).unexpected(lookahead.terminal, span, text).into()
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn lexical(&self, cursor: Cursor, error: &LexError, span: Span) -> Error<S::Error> {
        self.context(cursor).lexical(error, span).into()
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn halted(&mut self, halt: Halt<S::Error>) -> Error<S::Error> {
        match halt {
            Halt::Aborted(abort, rule) => self.aborted(abort, self.span_of(rule)),
            Halt::Fault(fault) => (*fault).into(),
            // Callers deal with `Cleared`, which is no error.
            Halt::TooDeep | Halt::Cleared => too_deep(self.tables(), self.last).into(),
        }
    }

    /// The span of the right side of `rule`, which is on the stack.
    fn span_of(&self, rule: RuleId) -> Span {
        self.spans.cover(self.tables().rules[rule as usize].length as usize, 0)
    }

    /// The error for an action that gave no value. A grammar with such actions keeps spans.
    #[cold]
    #[inline(never)]
    pub(crate) fn aborted(&mut self, abort: Abort<S::Error>, span: Span) -> Error<S::Error> {
        let cause: Option<S::Error> = if let Abort::Failed(it) = abort { Some(it) } else { None };
        Error::new(self.action_fault(span), cause)
    }

    /// The error for `YYERROR` in the action of `rule`.
    pub(crate) fn rejected(&mut self, rule: RuleId) -> Fault {
        self.action_fault(self.span_of(rule))
    }

    fn action_fault(&mut self, span: Span) -> Fault {
        Fault::new(ErrorKind::Action, self.control.rejection.take().unwrap_or_default(), span)
    }
}

/// Generated code that would get here does not compile without the feature.
#[cfg(not(feature = "glr"))]
impl<S: Semantics> Engine<S> {
    #[inline(always)]
    pub(crate) fn is_split(&self) -> bool {
        false
    }

    pub(crate) fn take_split(
        &mut self,
        _: &mut Cursor,
        _: TerminalId,
        _: S::Token,
        _: Span,
    ) -> Result<bool, Halt<S::Error>> {
        crate::semantics::out_of_step()
    }

    fn accept_split(&mut self, _: &mut Cursor) -> Result<(), Halt<S::Error>> {
        crate::semantics::out_of_step()
    }
}
