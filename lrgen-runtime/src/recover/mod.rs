//! The loop that goes on after errors.
//!
//! At an error it tries, in order: the cell's entry, `error` rules, `%panic`, a search for the
//! likeliest repair, and dropping input. Each has a module of its own.
//!
//! Actions cannot be undone, so this loop probes before it reduces on a lookahead. A repair then
//! starts from a stack that the wrong token has not touched. Where yacc's own devices are in play,
//! the reductions on the wrong token are made as yacc makes them; see `reduces_first`.
//!
//! Recovery takes linear time. Each mechanism does work in proportion to the tokens that it drops
//! and the symbols that it pushes or pops. Walks down the stack are shared through its memo, and the
//! search for a repair has a budget.

mod discard;
mod entries;
mod error_rules;
#[cfg(feature = "tree")]
pub(crate) mod hooks;
mod input;
mod log;
mod moves;
mod panic;
mod repair;
mod shadow;
mod sprint;

use crate::driver::control::Abort;
use crate::driver::engine::{Engine, Tie};
use crate::driver::moves::Halt;
use crate::driver::semantics::{Semantics, Step};
use crate::driver::stack::Head;
use crate::repair::budget::Budget;
use crate::repair::history::History;
use crate::repair::window::Past;
use crate::repair::wording;
use crate::tables::{Action, END, ERROR, StateId, Tables, TerminalId, UNDEFINED};
use crate::text::error::{Error, ErrorKind, Fault, Parsed, Recovery, SyntaxError};
use crate::text::lex_error::LexError;
use crate::text::source::Source;
use crate::text::span::Span;
use alloc::boxed::Box;
use alloc::vec::Vec;
use discard::BulkDiscard;
use error_rules::ErrorShift;
use input::{Input, Item};
use log::{ErrorId, Log};
use shadow::Shadow;

/// Parses `source` from the state `start`. The value is `semantics`, holding the start symbol's.
pub fn parse_recovering<S, I>(semantics: S, start: StateId, source: I) -> Parsed<S, S::Error>
where
    S: Semantics,
    I: Source<Token = S::Token>,
{
    let tables = semantics.tables();
    let mut parser = Recovering::new(semantics, tables, start, source);
    let outcome = parser.run(Recovering::sprint_directly);
    let (semantics, errors, is_accepted) = parser.conclude(outcome);
    Parsed { value: is_accepted.then_some(semantics), errors }
}

/// [`parse_recovering`] for `semantics` that say [`Semantics::INTERPRETS`].
pub fn interpret<S, I>(
    semantics: S,
    tables: &Tables,
    start: StateId,
    source: I,
) -> Parsed<S, S::Error>
where
    S: Semantics,
    I: Source<Token = S::Token>,
{
    let mut parser = Recovering::new(semantics, tables, start, source);
    let outcome = parser.run(Recovering::sprint);
    let (semantics, errors, is_accepted) = parser.conclude(outcome);
    Parsed { value: is_accepted.then_some(semantics), errors }
}

pub(crate) struct Recovering<'t, S: Semantics, I: Source> {
    pub engine: Engine<'t, S>,
    pub head: Head,
    input: Input<I>,
    log: Log,
    progress: Progress,
    budget: Budget,
    history: History,
    /// It takes the place of the history, for a parser that does not see every token.
    pub recall: Option<Recall<S>>,
    shadow: Option<Box<Shadow<'t>>>,
    /// Valid while `progress.has_shifted_error`. Lowest first.
    error_shifts: Vec<ErrorShift>,
    /// How many tokens the present `error` rule has dropped.
    discarded_after_error: usize,
    pub bulk_discard: Option<BulkDiscard<'t, S, I>>,
}

/// Gives the last tokens, up to that many, from the semantics and the states under the top one.
pub(crate) type Recall<S> = fn(&S, &[StateId], usize) -> Option<Past>;

/// What has happened at the lookahead since the parser last shifted or dropped a token.
#[derive(Default, PartialEq)]
struct Progress {
    /// It has been read and put back, so `yyclearin` would drop it.
    is_held: bool,
    /// Text that is no token came just before it, so an error here is no news.
    follows_invalid: bool,
    /// The entries' insertions before it are known to come to an end.
    insertions_end: bool,
    has_shifted_error: bool,
    /// How often shifting `error` has led round in a circle.
    stalls: u8,
}

/// Why the parser does not go on.
pub(crate) enum Stop<E> {
    Halted(Halt<E>),
    GaveUp,
}

impl<E> From<Halt<E>> for Stop<E> {
    fn from(halt: Halt<E>) -> Self {
        Self::Halted(halt)
    }
}

type Outcome<T, S> = Result<T, Stop<<S as Semantics>::Error>>;

impl<'t, S: Semantics, I: Source<Token = S::Token>> Recovering<'t, S, I> {
    pub fn new(semantics: S, tables: &'t Tables<'t>, start: StateId, source: I) -> Self {
        let mut log = Log::new(tables.max_errors);
        log.keeps_latest = S::READS_ERROR;
        let mut engine = Engine::new(semantics, tables);
        engine.control.goes_on_after_reports = true;
        Self {
            log,
            engine,
            head: Head { top: start, depth: 0 },
            input: Input::new(source),
            progress: Progress::default(),
            budget: Budget::default(),
            history: History::new(Some(Past { stack: alloc::vec![start], tokens: Vec::new() })),
            recall: None,
            shadow: None,
            error_shifts: Vec::new(),
            discarded_after_error: 0,
            bulk_discard: None,
        }
    }

    /// The semantics, the errors, and whether the parser has accepted.
    pub fn conclude(mut self, outcome: Outcome<(), S>) -> (S, Vec<Error<S::Error>>, bool) {
        self.log_reports();
        let (mut errors, is_accepted) = (self.log.into_errors(), outcome.is_ok());
        if let Err(Stop::Halted(halt)) = outcome {
            errors.push(self.engine.halted(halt));
        }
        (self.engine.semantics, errors, is_accepted)
    }

    /// `shortcut` may make moves of its own before each step.
    pub fn run(
        &mut self,
        mut shortcut: impl FnMut(&mut Self) -> Result<(), Halt<S::Error>>,
    ) -> Outcome<(), S> {
        loop {
            let mut step = shortcut(self).map_err(Stop::from).and_then(|()| self.step());
            self.log_reports();
            if let Err(Stop::Halted(Halt::Aborted(Abort::Rejected, rule))) = step {
                step = self.after_yyerror(rule).map(|()| false);
            }
            match step {
                Ok(true) => return Ok(()),
                Ok(false) => {}
                Err(Stop::Halted(Halt::Cleared)) => self.drop_lookahead(),
                Err(Stop::GaveUp) if self.shadow.is_some() => {
                    // The shadow may yet find errors in the rest.
                    self.discard_until(&|_, _| false);
                    return Err(Stop::GaveUp);
                }
                Err(stop) => return Err(stop),
            }
        }
    }

    /// Takes over what actions have reported.
    #[inline(always)]
    fn log_reports(&mut self) {
        if S::REPORTS && !self.engine.control.reports.is_empty() {
            let open = self.log.suspend();
            for (span, message) in self.engine.control.reports.drain(..) {
                self.log.report(span, || Fault::new(ErrorKind::Action, message, span));
            }
            self.log.resume(open);
        }
    }

    /// Deals with one item of the input, and returns whether the parser has accepted.
    #[inline(always)]
    fn step(&mut self) -> Outcome<bool, S> {
        self.engine.settle(&mut self.head)?;
        if S::CLEARS && self.progress.is_held && self.engine.control.clear_lookahead {
            self.drop_lookahead();
        }
        self.log_reports();
        if self.shadow.is_some() {
            self.consult_shadow();
        }
        match self.input.next() {
            Item::Token(token, span) => self.take_token(token, span)?,
            Item::MadeUp(terminal, span) => self.take_made_up(terminal, span)?,
            Item::Invalid(error, span) => self.skip_invalid(&error, span),
            Item::End if self.engine.view(self.head).shifter(END).is_some() => {
                self.engine.accept(&mut self.head)?;
                return Ok(true);
            }
            Item::End => {
                self.input.put_back(Item::End);
                self.recover(END, self.engine.gap())?;
            }
        }
        Ok(false)
    }

    #[inline(always)]
    fn take_token(&mut self, token: S::Token, span: Span) -> Outcome<(), S> {
        let mut lookahead = self.engine.look_at(self.head, &token);
        let is_split = self.engine.is_split();
        let fits = if is_split {
            self.engine.view(self.head).shifter(lookahead.terminal).is_some()
        } else {
            self.engine.probe(self.head).takes(lookahead.terminal)
        };
        if !fits {
            self.hold(token, span);
            return self.recover(lookahead.terminal, span);
        }
        let action = if is_split {
            Ok(Action::Split)
        } else {
            self.engine.advance(&mut self.head, &mut lookahead, Some(&token))
        };
        match action {
            Ok(Action::Shift(target)) => self.engine.shift(&mut self.head, target, token, span)?,
            Ok(Action::Split) if S::GLR => {
                if !self.engine.take_split(&mut self.head, lookahead.terminal, token, span)? {
                    // Only an action that has changed what the token stands for gets here.
                    return self.give_up_at(lookahead.terminal, span);
                }
            }
            Ok(Action::Reject) if S::BINDS && self.engine.tie == Tie::Met => {
                self.hold(token, span);
                self.report(span, |engine, text| engine.unexpected(lookahead, span, text));
                self.log.conclude(Recovery::Repair);
                self.engine.tie = Tie::Reported;
                return Ok(());
            }
            // An action has failed, or has reclassified the token, which is then read again.
            other => {
                self.hold(token, span);
                return other.map(|_| ()).map_err(Stop::from);
            }
        }
        self.engine.control.quiet = self.engine.control.quiet.saturating_sub(1);
        self.progress = Progress::default();
        self.budget.earn(1);
        self.remember(lookahead.terminal, span);
        Ok(())
    }

    #[cold]
    fn take_made_up(&mut self, terminal: TerminalId, span: Option<Span>) -> Outcome<(), S> {
        let span = span.unwrap_or(self.engine.gap());
        loop {
            match self.tables().action(self.head.top, terminal) {
                action if S::GLR && (action == Action::Split || self.engine.is_split()) => {
                    self.engine.make_up_split(&mut self.head, terminal, span)?;
                }
                Action::Reduce(rule) => {
                    self.head = self.engine.reduced(self.head, rule)?;
                    continue;
                }
                Action::Shift(target) => self.make_up(target, span)?,
                _ => return Ok(()),
            }
            self.remember(terminal, self.engine.gap());
            return Ok(());
        }
    }

    #[cold]
    fn give_up_at(&mut self, found: TerminalId, span: Span) -> Outcome<(), S> {
        self.log.report(span, || {
            self.engine.view(self.head).unexpected(
                found,
                span,
                self.input.source.text(span).as_deref(),
            )
        });
        Err(Stop::GaveUp)
    }

    /// Mends the error at the lookahead `found`, which is next in the input.
    #[cold]
    #[inline(never)]
    fn recover(&mut self, found: TerminalId, span: Span) -> Outcome<(), S> {
        self.progress.is_held = true;
        if self.engine.is_split() {
            return self.recover_split(found, span);
        }
        let lookahead = self.engine.mark(self.head, found);
        let has_error_rule = self.has_error_rule(found);
        let reduced = if has_error_rule || self.reduces_first(found) {
            self.engine.advance_slowly(&mut self.head, found).map(drop)
        } else {
            self.finish_error_rules(found)
        };
        // After `yyclearin` or `YYERROR`, the parser has not got as far as the error.
        if let Err(halt @ (Halt::Cleared | Halt::Aborted(Abort::Rejected, _))) = reduced {
            return Err(halt.into());
        }
        self.log_reports();
        let spoiled = self.report(span, |engine, text| engine.unexpected(lookahead, span, text));
        reduced?;

        if self.use_entry(found)? {
            return Ok(());
        }
        if has_error_rule {
            return self.use_error_rule(found, span);
        }
        if found != UNDEFINED && self.use_panic()? {
            return Ok(());
        }
        if found != UNDEFINED && !self.tables().repair {
            // yacc makes these reductions before it gives up, and traces show them.
            self.engine.advance_slowly(&mut self.head, found)?;
            self.engine.observe(self.head, Step::Table(Action::Reject));
        }
        self.edit_input(found, spoiled)
    }

    /// [`Self::recover`] while a GLR parser follows several stacks. `error` rules and panic mode need a
    /// single one. Of an entry, only the message counts.
    fn recover_split(&mut self, found: TerminalId, span: Span) -> Outcome<(), S> {
        let (tables, head) = (self.tables(), self.head);
        let spoiled =
            self.report(span, |engine, text| engine.view(head).unexpected(found, span, text));
        let is_anchor = |state: StateId| {
            tables.shift_target(state, ERROR).is_some()
                || tables.anchors.iter().any(|it| it.states.binary_search(&state).is_ok())
        };
        let may_have_anchor = tables.error_rules || !tables.anchors.is_empty();
        let stacks = may_have_anchor.then(|| self.engine.view(head).split_stacks()).flatten();
        if stacks.iter().flatten().flatten().any(|&state| is_anchor(state)) {
            self.engine.end_split(&mut self.head, &is_anchor)?;
            self.restart_history();
            if self.has_error_rule(found) {
                self.engine.advance_slowly(&mut self.head, found)?;
                return self.use_error_rule(found, span);
            } else if self.use_panic()? {
                return Ok(());
            }
        }
        self.edit_input(found, spoiled)
    }

    /// Starts on a syntax error, which is reported unless it is most likely the effect of another. If that
    /// other is text that is no token, this returns it.
    fn report(
        &mut self,
        span: Span,
        fault: impl FnOnce(&mut Engine<S>, Option<&str>) -> Fault,
    ) -> Option<ErrorId> {
        let Progress { follows_invalid, stalls, .. } = self.progress;
        let spoiled = self.log.open_deletion().filter(|_| follows_invalid);
        if self.engine.control.quiet > 0 || follows_invalid || stalls > 0 || self.shadow.is_some() {
            self.log.pass_over();
        } else {
            self.log
                .report(span, || fault(&mut self.engine, self.input.source.text(span).as_deref()));
        }
        spoiled
    }

    /// The mechanisms that need nothing from the grammar.
    fn edit_input(&mut self, found: TerminalId, spoiled: Option<ErrorId>) -> Outcome<(), S> {
        if found == UNDEFINED {
            self.log.conclude(Recovery::Discard);
            self.propose_for_invalid();
            self.discard_lookahead();
            self.progress.follows_invalid = true;
            return Ok(());
        }
        if self.tables().repair && (self.use_repair(found, spoiled)? || self.use_discard()) {
            return Ok(());
        }
        Err(Stop::GaveUp)
    }

    fn propose_for_invalid(&mut self) {
        let tables = self.tables();
        if let Some(fault) = self.log.open_fault() {
            wording::propose_for_invalid(tables, fault, &|span| self.input.source.text(span));
        }
    }

    /// Whether to make the default reductions on `found` before deciding that it is an error,
    /// though no `error` rule is open. Their actions can change that decision.
    fn reduces_first(&mut self, found: TerminalId) -> bool {
        let tables = self.tables();
        let stops_as_yacc = !tables.repair && tables.anchors.is_empty() && found != UNDEFINED;
        stops_as_yacc || (S::CLEARS && self.engine.probe(self.head).reduces_by(found, S::may_clear))
    }

    /// Reports text that is no token. A run of it is one error.
    #[cold]
    fn skip_invalid(&mut self, error: &LexError, span: Span) {
        let is_told = match error.place() {
            Some(place) => place.start < span.start && self.log.ends_with_blame_on(place),
            None => self.log.extend_lexical(span),
        };
        if !is_told {
            self.log.report(span, || self.engine.view(self.head).lexical(error, span));
            self.log.conclude(Recovery::Discard);
            self.log.ends_in_invalid = error.place().is_none() && self.log.is_open();
        }
        if error.place().is_none() {
            self.propose_for_invalid();
        }
        self.engine.last = span;
        self.engine.semantics.skip(span);
        self.progress.follows_invalid = true;
    }

    #[cold]
    fn hold(&mut self, token: S::Token, span: Span) {
        self.input.put_back(Item::Token(token, span));
        self.progress.is_held = true;
    }

    fn tables(&self) -> &'t Tables<'t> {
        self.engine.tables()
    }

    /// The latest error, as the value of the `error` token.
    fn latest_error(&self) -> SyntaxError {
        let unnamed = || Fault::new(ErrorKind::Syntax, "syntax error".into(), self.engine.last);
        Error::from(self.log.latest().cloned().unwrap_or_else(unnamed))
    }
}
