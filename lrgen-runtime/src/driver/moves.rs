//! The moves of an LR parser.
//!
//! The parser reads a token only when it needs one: a state whose one action is a reduction makes
//! it first, as in Bison. Actions that steer the lexer depend on that.

use super::control::{Abort, Control};
use super::engine::{Engine, Notes, Tie};
use super::expected::{EQUAL_POWERS, StackView, too_deep};
use super::probe::Probe;
use super::semantics::{Semantics, Step};
use super::skips::UNREAD;
use super::stack::{Head, Overflow, StateStack};
use crate::tables::{Action, Rule, RuleId, StateId, Tables, TerminalId, UNDEFINED};
use crate::text::error::{Error, ErrorKind, Fault};
use crate::text::invalid::whole_run;
use crate::text::lex_error::{LexError, Reason};
use crate::text::source::{Lexed, Source};
use crate::text::span::{Span, Spans};
use alloc::vec::Vec;

/// A token that has been read and not yet shifted.
#[derive(Clone, Copy)]
pub(crate) struct Lookahead {
    pub terminal: TerminalId,
    /// The head when it was read, from which an error is reported.
    pub mark: Head,
}

/// Why the parser left off in the middle of its moves.
pub(crate) enum Halt<E> {
    /// The action of this rule gave no value. The rule's states and spans are still on the stack.
    Aborted(Abort<E>, RuleId),
    TooDeep,
    /// An action has failed in direct code.
    Failed(Error<E>),
    /// Any other error that ends the parse.
    #[cfg(feature = "glr")]
    Fault(alloc::boxed::Box<Fault>),
    /// An action dropped the lookahead with `yyclearin`.
    Cleared,
}

/// A token's terminal, and the token if it has been made.
type Classified<S> = (TerminalId, Option<<S as Semantics>::Token>);

pub(crate) type Halting<T, S> = Result<T, Halt<<S as Semantics>::Error>>;

impl<E> From<Overflow> for Halt<E> {
    fn from(_: Overflow) -> Self {
        Self::TooDeep
    }
}

impl<'t, S: Semantics> Engine<'t, S> {
    #[inline]
    pub(crate) fn new(semantics: S, tables: &'t Tables<'t>) -> Self {
        Self {
            states: StateStack::new(tables.max_depth),
            tables,
            semantics,
            spans: Spans::default(),
            control: Control::default(),
            last: Span::default(),
            notes: Notes::default(),
            tie: Tie::None,
            scratch: Vec::new(),
            #[cfg(feature = "glr")]
            split: None,
        }
    }

    /// The next token of `source`, with its terminal. One that [`Semantics::is_bare`] may not be made at all.
    #[inline(always)]
    pub(crate) fn read<I: Source<Token = S::Token>>(
        &mut self,
        source: &mut I,
    ) -> Lexed<Classified<S>> {
        if !I::SCANS || S::DIRECT {
            return self.classified(source.next());
        }
        match source.scan::<true>() {
            Lexed::Token(terminal, span) if S::is_bare(terminal) => {
                Lexed::Token((terminal, None), span)
            }
            Lexed::Token(terminal, span) => self.classified(source.token(terminal, span)),
            Lexed::Invalid(error, span) => Lexed::Invalid(error, span),
            Lexed::End => Lexed::End,
        }
    }

    #[inline(always)]
    pub(crate) fn classified(&mut self, lexed: Lexed<S::Token>) -> Lexed<Classified<S>> {
        match lexed {
            Lexed::Token(token, span) => {
                Lexed::Token((self.semantics.terminal(&token), Some(token)), span)
            }
            Lexed::Invalid(error, span) => Lexed::Invalid(error, span),
            Lexed::End => Lexed::End,
        }
    }

    /// Notes that `token` has been read.
    #[inline(always)]
    pub(crate) fn look_at(&mut self, head: Head, token: &S::Token) -> Lookahead {
        let terminal = self.semantics.terminal(token);
        self.mark(head, terminal)
    }

    #[inline(always)]
    pub(crate) fn mark(&mut self, head: Head, terminal: TerminalId) -> Lookahead {
        self.states.mark();
        self.hold(head, terminal)
    }

    /// Makes `terminal` the lookahead. The stack has been marked at `mark`.
    #[inline(always)]
    pub(crate) fn hold(&mut self, mark: Head, terminal: TerminalId) -> Lookahead {
        if S::CLEARS {
            self.control.clear_lookahead = false;
        }
        Lookahead { terminal, mark }
    }

    /// Makes the reductions that need no lookahead.
    #[inline(always)]
    pub(crate) fn settle(&mut self, head: &mut Head) -> Halting<(), S> {
        if S::DIRECT {
            return self.settle_slowly(head);
        }
        while let Some(rule) = self.tables().defaulted_rule(head.top) {
            self.reduce(head, rule, UNREAD)?;
        }
        Ok(())
    }

    /// [`Self::settle`] for the rare paths. The head is copied, so that it can stay in registers.
    #[inline(always)]
    pub(crate) fn settle_slowly(&mut self, head: &mut Head) -> Halting<(), S> {
        while let Some(rule) = self.tables().defaulted_rule(head.top) {
            *head = self.reduced(*head, rule)?;
        }
        Ok(())
    }

    /// Makes the reductions that the lookahead calls for, and returns the action after them.
    #[inline(always)]
    pub(crate) fn advance(
        &mut self,
        head: &mut Head,
        lookahead: &mut Lookahead,
        token: Option<&S::Token>,
    ) -> Halting<Action, S> {
        loop {
            match self.tables().action(head.top, lookahead.terminal) {
                // Beside direct code this loop seldom runs, and so needs no copy of the actions.
                Action::Reduce(rule) if S::DIRECT => *head = self.reduced(*head, rule)?,
                Action::Reduce(rule) => {
                    // The action may change what such a token stands for.
                    let is_unsure = S::may_reclassify(lookahead.terminal);
                    self.reduce(head, rule, if is_unsure { UNREAD } else { lookahead.terminal })?;
                }
                shift @ Action::Shift(_) if S::BINDS => match self.bound(head.top, token, shift) {
                    Action::Reduce(rule) => *head = self.reduced(*head, rule)?,
                    action => return Ok(action),
                },
                action => return Ok(action),
            }
            self.recheck(*head, lookahead, token)?;
        }
    }

    /// What to do where the table says `shift`, once binding powers have had their say.
    #[inline]
    fn bound(&mut self, state: StateId, token: Option<&S::Token>, shift: Action) -> Action {
        let Some((rule, right, left)) = token.and_then(|it| self.semantics.bind(state, it)) else {
            return shift;
        };
        let is_reported = core::mem::replace(&mut self.tie, Tie::None) == Tie::Reported;
        if right < left {
            shift
        } else if right > left || is_reported {
            Action::Reduce(rule)
        } else {
            self.tie = Tie::Met;
            Action::Reject
        }
    }

    /// [`Self::advance`] for the rare paths.
    pub(crate) fn advance_slowly(
        &mut self,
        head: &mut Head,
        terminal: TerminalId,
    ) -> Halting<Action, S> {
        let mut lookahead = self.mark(*head, terminal);
        loop {
            match self.tables().action(head.top, terminal) {
                Action::Reduce(rule) => *head = self.reduced(*head, rule)?,
                action => return Ok(action),
            }
            self.recheck(*head, &mut lookahead, None)?;
        }
    }

    /// After a reduction: its action may have dropped the lookahead, or changed what it stands for.
    #[inline(always)]
    pub(crate) fn recheck(
        &mut self,
        head: Head,
        lookahead: &mut Lookahead,
        token: Option<&S::Token>,
    ) -> Halting<(), S> {
        if S::CLEARS && core::mem::take(&mut self.control.clear_lookahead) {
            return Err(Halt::Cleared);
        }
        if S::may_reclassify(lookahead.terminal)
            && let Some(token) = token
        {
            let terminal = self.semantics.terminal(token);
            if terminal != lookahead.terminal {
                *lookahead = self.mark(head, terminal);
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn shift(
        &mut self,
        head: &mut Head,
        target: StateId,
        token: Option<S::Token>,
        span: Span,
    ) -> Halting<(), S> {
        self.observe(*head, Step::Table(Action::Shift(target)));
        self.last = span;
        self.push(head, target, span)?;
        if let Some(token) = token {
            self.semantics.shift(token, target);
        }
        Ok(())
    }

    /// `next` is as for [`Self::reduce_state`].
    #[inline(always)]
    pub(crate) fn reduce(
        &mut self,
        head: &mut Head,
        rule: RuleId,
        next: TerminalId,
    ) -> Halting<(), S> {
        self.observe(*head, Step::Table(Action::Reduce(rule)));
        let rule = self.reduce_values(rule)?;
        Ok(self.reduce_state(head, rule, next)?)
    }

    /// The half of a reduction that runs the action and joins the spans.
    #[inline(always)]
    pub(crate) fn reduce_values(&mut self, id: RuleId) -> Halting<Rule, S> {
        let rule = match self.semantics.reduce(id, &self.spans, &mut self.control) {
            Ok(Some(known)) => known,
            Ok(None) => self.tables().rules[id as usize],
            Err(abort) => return Err(Halt::Aborted(abort, id)),
        };
        if S::SPANS && rule.length != 1 {
            self.spans.join(rule.length as usize);
        }
        Ok(rule)
    }

    /// The half of a reduction that moves the states. It also passes over the unit rules that would follow
    /// before the terminal `next`.
    #[inline(always)]
    pub(crate) fn reduce_state(
        &mut self,
        head: &mut Head,
        rule: Rule,
        next: TerminalId,
    ) -> Result<(), Overflow> {
        let uncovered = self.states.uncover(head, rule.length as usize)?;
        head.top = S::SKIPS.goto(self.tables(), uncovered, rule.lhs, next);
        Ok(())
    }

    /// The one copy of [`Self::reduce`] that the rare paths share.
    #[inline(never)]
    pub(crate) fn reduced(&mut self, mut head: Head, rule: RuleId) -> Halting<Head, S> {
        self.reduce(&mut head, rule, UNDEFINED).map(|()| head)
    }

    /// Pushes a state and a span. The value is the caller's to push.
    #[inline(always)]
    pub(crate) fn push(&mut self, head: &mut Head, target: StateId, span: Span) -> Halting<(), S> {
        self.states.push(head, target)?;
        if S::LAGS {
            self.semantics.locate(span);
        }
        if S::SPANS {
            self.spans.push(span);
        }
        Ok(())
    }

    /// Pops a state and returns its span, if spans are kept. The value is the caller's to pop.
    pub(crate) fn pop(&mut self, head: &mut Head) -> Span {
        *head = Head { top: self.states.get(head.depth - 1), depth: head.depth - 1 };
        if S::SPANS { self.spans.pop(1) } else { self.gap() }
    }

    #[inline(always)]
    pub(crate) fn tables(&self) -> &'t Tables<'t> {
        if S::INTERPRETS { self.tables } else { self.semantics.tables() }
    }

    /// Whether this is a GLR parser that is following several stacks.
    #[inline(always)]
    pub(crate) fn is_split(&self) -> bool {
        #[cfg(feature = "glr")]
        return S::GLR && self.split.is_some();
        #[cfg(not(feature = "glr"))]
        false
    }

    /// The empty span after the last token read.
    pub(crate) fn gap(&self) -> Span {
        Span::empty_at(self.last.end)
    }

    #[inline(always)]
    pub(crate) fn observe(&mut self, head: Head, step: Step) {
        if S::OBSERVES {
            self.semantics.observe(self.states.below(head), head.top, step);
        }
    }

    #[inline(always)]
    pub(crate) fn probe(&mut self, head: Head) -> Probe<'_> {
        Probe::new(self.tables(), &self.states, head, &mut self.scratch)
    }

    pub(crate) fn view(&self, head: Head) -> StackView<'_> {
        StackView {
            tables: self.tables(),
            names: self.semantics.tables().terminals,
            stack: &self.states,
            head,
            #[cfg(feature = "glr")]
            graph: self.split.as_ref().map(|split| &split.graph),
        }
    }

    /// The error for a lookahead that does not fit, as the stack was when it was read.
    #[cold]
    #[inline(never)]
    pub(crate) fn unexpected(
        &mut self,
        lookahead: Lookahead,
        span: Span,
        text: Option<&str>,
    ) -> Fault {
        self.states.rewind();
        let mut fault = self.view(lookahead.mark).unexpected(lookahead.terminal, span, text);
        self.states.replay();
        if S::BINDS && core::mem::replace(&mut self.tie, Tie::None) == Tie::Met {
            (fault.message, fault.found_end) = (EQUAL_POWERS.into(), None);
        }
        fault
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn lexical(
        &self,
        head: Head,
        mut source: impl Source,
        mut error: LexError,
        mut span: Span,
    ) -> Error<S::Error> {
        // A source without a text may be waiting for its next token.
        if error.reason() == Reason::Unknown && source.text(span).is_some() {
            (error, span, _) = whole_run(&mut source, error, span);
        }
        self.view(head).lexical(&error, span).into()
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn halted(&mut self, halt: Halt<S::Error>) -> Error<S::Error> {
        match halt {
            Halt::Aborted(abort, rule) => self.aborted(abort, self.span_of(rule)),
            Halt::Failed(error) => error,
            #[cfg(feature = "glr")]
            Halt::Fault(fault) => (*fault).into(),
            // Callers deal with `Cleared`, which is no error.
            Halt::TooDeep | Halt::Cleared => too_deep(self.tables(), self.last).into(),
        }
    }

    /// The span of the right side of `rule`, which is on the stack.
    pub(crate) fn span_of(&self, rule: RuleId) -> Span {
        let length = self.tables().rules[rule as usize].length as usize;
        self.semantics.failed_span().unwrap_or_else(|| self.spans.cover(length, 0))
    }

    /// The error for an action that gave no value. A grammar with such actions keeps spans.
    #[cold]
    #[inline(never)]
    pub(crate) fn aborted(&mut self, abort: Abort<S::Error>, span: Span) -> Error<S::Error> {
        if S::REPORTS && !self.control.goes_on_after_reports && !self.control.reports.is_empty() {
            let (span, message) = self.control.reports.remove(0);
            return Fault::new(ErrorKind::Action, message, span).into();
        }
        let cause = if let Abort::Failed(it) = abort { Some(it) } else { None };
        Error::new(self.action_fault(span), cause)
    }

    /// The error for `YYERROR` in the action of `rule`.
    pub(crate) fn rejected(&mut self, rule: RuleId) -> Fault {
        self.action_fault(self.span_of(rule))
    }

    fn action_fault(&mut self, span: Span) -> Fault {
        let span = self.control.blamed.take().unwrap_or(span);
        Fault::new(ErrorKind::Action, self.control.rejection.take().unwrap_or_default(), span)
    }
}
