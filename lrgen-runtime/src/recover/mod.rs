//! The loop that goes on after errors.
//!
//! At an error it tries, in order: the cell's entry, `error` rules, `%panic`, a search for the
//! cheapest repair, and dropping input. Each has a module of its own.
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
mod panic;
mod repair;
pub(crate) mod search;

use crate::driver::control::Abort;
use crate::driver::engine::Engine;
use crate::driver::moves::Halt;
use crate::driver::semantics::{Semantics, Step};
use crate::driver::stack::Cursor;
use crate::tables::{Action, END, StateId, Tables, TerminalId, UNDEFINED};
use crate::text::error::{Error, ErrorKind, Fault, Parsed, Recovery, SyntaxError};
use crate::text::lex_error::LexError;
use crate::text::source::Source;
use crate::text::span::Span;
use alloc::vec::Vec;
use discard::BulkDiscard;
use error_rules::ErrorShift;
use input::{Input, Item};
use log::Log;

/// Parses `source` from the state `start`. The value is `semantics`, holding the start symbol's.
pub fn parse_recovering<S, I>(semantics: S, start: StateId, source: I) -> Parsed<S, S::Error>
where
    S: Semantics,
    I: Source<Token = S::Token>,
{
    let tables = semantics.tables();
    interpret(semantics, tables, start, source)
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
    let outcome = parser.run(|_| Ok(()));
    let (semantics, errors, is_accepted) = parser.conclude(outcome);
    Parsed { value: is_accepted.then_some(semantics), errors }
}

pub(crate) struct Recovering<'t, S: Semantics, I: Source> {
    pub engine: Engine<'t, S>,
    pub cursor: Cursor,
    input: Input<I>,
    log: Log,
    progress: Progress,
    budget: search::Budget,
    /// Valid while `progress.has_shifted_error`. Lowest first.
    error_shifts: Vec<ErrorShift>,
    /// How many tokens the present `error` rule has dropped.
    discarded_after_error: usize,
    pub bulk_discard: Option<BulkDiscard<'t, S, I>>,
}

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
        Self {
            log,
            engine: Engine::new(semantics, tables),
            cursor: Cursor { top: start, depth: 0 },
            input: Input::new(source),
            progress: Progress::default(),
            budget: search::Budget::default(),
            error_shifts: Vec::new(),
            discarded_after_error: 0,
            bulk_discard: None,
        }
    }

    /// The semantics, the errors, and whether the parser has accepted.
    pub fn conclude(mut self, outcome: Outcome<(), S>) -> (S, Vec<Error<S::Error>>, bool) {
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
            shortcut(self)?;
            let mut step = self.step();
            if let Err(Stop::Halted(Halt::Aborted(Abort::Rejected, rule))) = step {
                step = self.after_yyerror(rule).map(|()| false);
            }
            match step {
                Ok(true) => return Ok(()),
                Ok(false) => {}
                Err(Stop::Halted(Halt::Cleared)) => self.drop_lookahead(),
                Err(stop) => return Err(stop),
            }
        }
    }

    /// Deals with one item of the input, and returns whether the parser has accepted.
    #[inline(always)]
    fn step(&mut self) -> Outcome<bool, S> {
        self.engine.settle(&mut self.cursor)?;
        if S::CLEARS && self.progress.is_held && self.engine.control.clear_lookahead {
            self.drop_lookahead();
        }
        match self.input.next() {
            Item::Token(token, span) => self.take_token(token, span)?,
            Item::MadeUp(_) if self.engine.is_split() => {}
            Item::MadeUp(terminal) => self.take_made_up(terminal)?,
            Item::Invalid(error, span) => self.skip_invalid(&error, span),
            Item::End if self.engine.context(self.cursor).shifter(END).is_some() => {
                self.engine.accept(&mut self.cursor)?;
                return Ok(true);
            }
            Item::End if self.engine.is_split() => self.give_up_at(END, self.engine.gap())?,
            Item::End => self.recover(END, self.engine.gap())?,
        }
        Ok(false)
    }

    #[inline(always)]
    fn take_token(&mut self, token: S::Token, span: Span) -> Outcome<(), S> {
        let mut lookahead = self.engine.look_at(self.cursor, &token);
        let is_split = self.engine.is_split();
        if !is_split && !self.engine.probe(self.cursor).takes(lookahead.terminal) {
            self.hold(token, span);
            return self.recover(lookahead.terminal, span);
        }
        let action = if is_split {
            Ok(Action::Split)
        } else {
            self.engine.advance(&mut self.cursor, &mut lookahead, Some(&token))
        };
        match action {
            Ok(Action::Shift(target)) => {
                self.engine.shift(&mut self.cursor, target, token, span)?
            }
            Ok(Action::Split) if S::GLR => {
                if !self.engine.take_split(&mut self.cursor, lookahead.terminal, token, span)? {
                    return self.give_up_at(lookahead.terminal, span);
                }
            }
            // An action has failed, or has reclassified the token, which is then read again.
            other => {
                self.hold(token, span);
                return other.map(|_| ()).map_err(Stop::from);
            }
        }
        self.engine.control.quiet = self.engine.control.quiet.saturating_sub(1);
        self.progress = Progress::default();
        self.budget.earn();
        Ok(())
    }

    /// Where the table has a choice, this takes the first action, as the search for the repair did.
    #[cold]
    fn take_made_up(&mut self, terminal: TerminalId) -> Outcome<(), S> {
        loop {
            match self.tables().first_action(self.cursor.top, terminal) {
                Action::Reduce(rule) => self.cursor = self.engine.reduced(self.cursor, rule)?,
                Action::Shift(target) => return self.make_up(target, self.engine.gap()),
                _ => return Ok(()),
            }
        }
    }

    /// There is no recovery while the stack is split.
    #[cold]
    fn give_up_at(&mut self, found: TerminalId, span: Span) -> Outcome<(), S> {
        self.log.report(span, || {
            self.engine.context(self.cursor).unexpected(found, span, self.input.text(span))
        });
        Err(Stop::GaveUp)
    }

    /// Mends the error at the lookahead `found`, which is next in the input.
    #[cold]
    #[inline(never)]
    fn recover(&mut self, found: TerminalId, span: Span) -> Outcome<(), S> {
        self.progress.is_held = true;
        let lookahead = self.engine.mark(self.cursor, found);
        let has_error_rule = self.has_error_rule(found);
        let reduced = if has_error_rule || self.reduces_first(found) {
            self.engine.advance_slowly(&mut self.cursor, found).map(drop)
        } else {
            Ok(())
        };
        // After `yyclearin` or `YYERROR`, the parser has not got as far as the error.
        if let Err(halt @ (Halt::Cleared | Halt::Aborted(Abort::Rejected, _))) = reduced {
            return Err(halt.into());
        }
        if self.engine.control.quiet > 0
            || self.progress.follows_invalid
            || self.progress.stalls > 0
        {
            self.log.pass_over();
        } else {
            self.log
                .report(span, || self.engine.unexpected(lookahead, span, self.input.text(span)));
        }
        reduced?;

        if self.use_entry(found)? {
            return Ok(());
        }
        if has_error_rule {
            return self.use_error_rule(found, span);
        }
        if found == UNDEFINED {
            self.log.conclude(Recovery::Discard);
            self.discard_lookahead();
            self.progress.follows_invalid = true;
            return Ok(());
        }
        if self.use_panic()? {
            return Ok(());
        }
        if !self.tables().repair {
            // yacc makes these reductions before it gives up, and traces show them.
            self.engine.advance_slowly(&mut self.cursor, found)?;
            self.engine.observe(self.cursor, Step::Table(Action::Reject));
        } else if self.use_repair(found) || self.use_discard() {
            return Ok(());
        }
        Err(Stop::GaveUp)
    }

    /// Whether to make the default reductions on `found` before deciding that it is an error,
    /// though no `error` rule is open. Their actions can change that decision.
    fn reduces_first(&mut self, found: TerminalId) -> bool {
        let tables = self.tables();
        let may_errok = tables.error_rules && self.engine.control.quiet > 0;
        let stops_as_yacc = !tables.repair && tables.anchors.is_empty() && found != UNDEFINED;
        may_errok
            || stops_as_yacc
            || (S::CLEARS && self.engine.probe(self.cursor).reduces_by(found, S::may_clear))
    }

    /// Reports text that is no token. A run of it is one error.
    #[cold]
    fn skip_invalid(&mut self, error: &LexError, span: Span) {
        if error.place().is_some() || !self.log.extend_lexical(span) {
            self.log.report(span, || self.engine.context(self.cursor).lexical(error, span));
            self.log.conclude(Recovery::Discard);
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

    /// Drops the next token, unless the input has ended.
    fn drop_lookahead(&mut self) {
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

    fn discard_lookahead(&mut self) {
        self.engine.observe(self.cursor, Step::Discard);
        self.drop_lookahead();
    }

    /// The next token's terminal and span. Text before it that is no token is reported.
    fn peek(&mut self) -> (TerminalId, Span) {
        loop {
            match self.input.next() {
                Item::Token(token, span) => {
                    let terminal = self.engine.semantics.terminal(&token);
                    self.input.put_back(Item::Token(token, span));
                    return (terminal, span);
                }
                Item::Invalid(error, span) => self.skip_invalid(&error, span),
                Item::MadeUp(_) => {}
                Item::End => return (END, self.engine.gap()),
            }
        }
    }

    /// Pushes `target`, with the placeholder of the symbol that leads to it.
    fn make_up(&mut self, target: StateId, span: Span) -> Outcome<(), S> {
        self.engine.push(&mut self.cursor, target, span)?;
        self.engine.semantics.make_up(self.engine.symbol(target));
        Ok(())
    }

    /// Pops symbols until `depth` are left, and returns their span.
    fn pop_to(&mut self, depth: usize) -> Span {
        let mut popped = self.engine.gap();
        while self.cursor.depth > depth {
            self.engine.observe(self.cursor, Step::Pop);
            self.engine.semantics.discard(self.engine.symbol(self.cursor.top));
            popped = self.engine.pop(&mut self.cursor).to(popped);
        }
        popped
    }

    /// The state that has `depth` others under it.
    fn state_at(&self, depth: usize) -> StateId {
        if depth == self.cursor.depth { self.cursor.top } else { self.engine.states.get(depth) }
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
