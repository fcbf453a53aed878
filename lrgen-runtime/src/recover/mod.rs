//! The loop that goes on after errors.
//!
//! At an error it tries, in order: the cell's entry, `error` rules, `%panic`, a search for the
//! cheapest repair, and dropping input. Each has a module of its own.
//!
//! Actions cannot be undone, so this loop probes before it reduces on a lookahead. A repair then
//! starts from a stack that the wrong token has not touched.
//!
//! Recovery takes linear time. Entries and `error` rules do work in proportion to the tokens they
//! drop and the symbols they push or pop. The other three may walk the whole stack, and so are used
//! for no more than `Tables::max_errors` errors.

mod discard;
mod entries;
mod error_rules;
mod input;
mod log;
mod panic;
mod repair;
pub(crate) mod search;

use crate::driver::{Engine, Halt};
use crate::error::{Error, ErrorKind, Fault, Parsed, Recovery};
use crate::semantics::{Abort, Semantics, Step};
use crate::source::{LexError, Source};
use crate::span::Span;
use crate::stack::Cursor;
use crate::tables::{Action, END, StateId, Tables, TerminalId, UNDEFINED};
use alloc::vec::Vec;
use input::{Input, Item};
use log::Log;

/// Parses `source` from the state `start`. The value is `semantics`, holding the start symbol's.
pub fn parse_recovering<S, I>(semantics: S, start: StateId, source: I) -> Parsed<S, S::Error>
where
    S: Semantics,
    I: Source<Token = S::Token>,
{
    let mut parser: Recovering<S, I> = Recovering::new(semantics, start, source);
    let outcome: Outcome<(), S> = parser.run(|_| Ok(()));
    let (semantics, errors, is_accepted) = parser.conclude(outcome);
    Parsed { value: is_accepted.then_some(semantics), errors }
}

pub(crate) struct Recovering<S: Semantics, I: Source> {
    pub engine: Engine<S>,
    pub cursor: Cursor,
    input: Input<I>,
    log: Log,
    progress: Progress,
    budget: search::Budget,
    /// How many errors have gone past entries and `error` rules.
    walks: usize,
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
    /// The lowest depth at which `error` has been shifted before it.
    lowest_error: Option<usize>,
    /// How often `error` has been shifted before it without getting lower.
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

impl<S: Semantics, I: Source<Token = S::Token>> Recovering<S, I> {
    pub fn new(semantics: S, start: StateId, source: I) -> Self {
        Self {
            log: Log::new(semantics.tables().max_errors),
            engine: Engine::new(semantics),
            cursor: Cursor { top: start, depth: 0 },
            input: Input::new(source),
            progress: Progress::default(),
            budget: search::Budget::default(),
            walks: 0,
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

    /// The source, if no recovery is under way and nothing has been read ahead.
    #[cfg(feature = "tree")]
    pub fn idle_source(&mut self) -> Option<&mut I> {
        self.input
            .idle_source()
            .filter(|_| self.engine.control.quiet == 0 && self.progress == Progress::default())
    }

    /// Takes the next item from the input, if it is a token that fits.
    #[cfg(feature = "tree")]
    pub fn next_fitting(&mut self) -> Option<S::Token> {
        match self.input.next() {
            Item::Token(token, span) => {
                let terminal: TerminalId = self.engine.look_at(self.cursor, &token).terminal;
                if self.engine.probe(self.cursor).takes(terminal) {
                    return Some(token);
                }
                self.input.put_back(Item::Token(token, span));
            }
            other => self.input.put_back(other),
        }
        None
    }

    /// `shortcut` may make moves of its own before each step.
    pub fn run(
        &mut self,
        mut shortcut: impl FnMut(&mut Self) -> Result<(), Halt<S::Error>>,
    ) -> Outcome<(), S> {
        loop {
            shortcut(self)?;
            let mut step: Outcome<bool, S> = self.step();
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
        let is_split: bool = self.engine.is_split();
        if !is_split && !self.engine.probe(self.cursor).takes(lookahead.terminal) {
            self.hold(token, span);
            return self.recover(lookahead.terminal, span);
        }
        match if is_split {
            Ok(Action::Split)
        } else {
            self.engine.advance(&mut self.cursor, &mut lookahead, Some(&token))
        } {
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
        self.log.begin(Some(span), || {
            self.engine.context(self.cursor).unexpected(found, span, self.input.text(span))
        });
        Err(Stop::GaveUp)
    }

    /// Mends the error at the lookahead `found`, which is next in the input.
    #[cold]
    #[inline(never)]
    fn recover(&mut self, found: TerminalId, span: Span) -> Outcome<(), S> {
        let is_news: bool = self.engine.control.quiet == 0
            && !self.progress.follows_invalid
            && self.progress.stalls == 0;
        self.log.begin(is_news.then_some(span), || {
            self.engine.context(self.cursor).unexpected(found, span, self.input.text(span))
        });
        if self.use_entry(found)? || self.use_error_rule(found, span)? {
            return Ok(());
        }
        self.walks += 1;
        if self.walks <= self.tables().max_errors {
            if found == UNDEFINED {
                self.log.conclude(Recovery::Discard);
                self.discard_lookahead();
                self.progress.follows_invalid = true;
                return Ok(());
            }
            if self.use_panic()? {
                return Ok(());
            }
            if self.tables().repair && (self.use_repair(found) || self.use_discard()) {
                return Ok(());
            }
        }
        if !self.tables().repair {
            // yacc makes these reductions before it gives up, and traces show them.
            self.engine.advance_slowly(&mut self.cursor, found)?;
            self.engine.observe(self.cursor, Step::Table(Action::Reject));
        }
        self.log.give_up(span);
        Err(Stop::GaveUp)
    }

    /// Reports text that is no token. A run of it is one error.
    #[cold]
    fn skip_invalid(&mut self, error: &LexError, span: Span) {
        if !self.log.extend_lexical(span) {
            self.log.begin(Some(span), || self.engine.context(self.cursor).lexical(error, span));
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
                self.engine.last = span;
                self.engine.semantics.skip(span);
                self.progress = Progress::default();
            }
            other => self.input.put_back(other),
        }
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
                    let terminal: TerminalId = self.engine.semantics.terminal(&token);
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
        let mut popped: Span = self.engine.gap();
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

    fn tables(&self) -> &'static Tables<'static> {
        self.engine.semantics.tables()
    }

    /// The latest error, as the value of the `error` token.
    fn latest_error(&self) -> crate::SyntaxError {
        let unnamed = || Fault::new(ErrorKind::Syntax, "syntax error".into(), self.engine.last);
        Error::from(self.log.latest().cloned().unwrap_or_else(unnamed))
    }
}
