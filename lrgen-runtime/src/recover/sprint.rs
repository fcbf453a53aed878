//! The loops that take correct input, at nearly the speed of a parser that does not recover.
//!
//! They run while nothing is left over from an error, and stop before any action that a wrong token would
//! set off. `run` then takes that token.

use super::parser::Recovering;
use super::record::Record;
use crate::driver::engine::Engine;
use crate::driver::moves::{Halt, Halting};
use crate::driver::semantics::Semantics;
use crate::driver::stack::{Head, Live};
use crate::driver::step::step;
use crate::erased::{AnyParser, Seen};
use crate::repair::history::History;
use crate::tables::{Action, RuleId, StateId, TerminalId};
use crate::text::source::{Lexed, Source};
use crate::text::span::Span;

/// The most reductions before one token that are handled here.
const MAX_REDUCTIONS: usize = 32;

#[inline(always)]
pub(super) fn sprint<S: Semantics, I: Source<Token = S::Token>>(
    parser: &mut Recovering<S, I>,
    record: &mut Record,
) -> Halting<(), S> {
    if !is_calm(parser, record) || S::CLEARS || S::BINDS || S::OBSERVES || S::LAGS {
        return Ok(());
    }
    let before = record.repairer.history.recorded();
    let outcome = sprint_by_tables(parser, record);
    count_taken(parser, record, before);
    outcome
}

/// [`sprint`] for a generated parser, which may have direct code.
#[inline(always)]
pub(super) fn sprint_directly<S: Semantics, I: Source<Token = S::Token>>(
    parser: &mut Recovering<'static, S, I>,
    record: &mut Record,
) -> Halting<(), S> {
    if !(S::DIRECT && S::RECOVERS_DIRECTLY) {
        return sprint(parser, record);
    }
    if !is_calm(parser, record) {
        return Ok(());
    }
    let history = &mut record.repairer.history;
    let (before, last) = (history.recorded(), parser.engine.last);
    let watched = Watched { source: &mut parser.input.source, history };
    let (unused, _) =
        parser.engine.run_to_pause(&mut parser.head, watched).map_err(Halt::Failed)?;
    if let Some(lexed) = unused {
        if matches!(lexed, Lexed::Token(..)) {
            history.take_back();
            parser.engine.last = history.span_after(before).unwrap_or(last);
        }
        parser.input.keep(lexed);
    }
    count_taken(parser, record, before);
    Ok(())
}

fn is_calm<S: Semantics, I: Source>(parser: &Recovering<S, I>, record: &Record) -> bool {
    let Recovering { input, engine, .. } = parser;
    input.is_idle() && record.is_calm() && engine.control.quiet == 0 && !engine.is_split()
}

/// Does for the tokens that have been recorded since `before` what `run` does for each.
fn count_taken<S: Semantics, I: Source<Token = S::Token>>(
    parser: &mut Recovering<S, I>,
    Record { repairer, .. }: &mut Record,
    before: usize,
) {
    let taken = repairer.history.recorded() - before;
    parser.input.position = parser.input.position.wrapping_add(taken as isize);
    repairer.budget.earn(taken);
    if repairer.history.is_due() {
        repairer.checkpoint(parser.view());
    }
}

#[inline(never)]
fn sprint_by_tables<S: Semantics, I: Source<Token = S::Token>>(
    parser: &mut Recovering<S, I>,
    record: &mut Record,
) -> Halting<(), S> {
    let (engine, input, history) =
        (&mut parser.engine, &mut parser.input, &mut record.repairer.history);
    let mut head = parser.head;
    let mut rules = [0; MAX_REDUCTIONS];
    let outcome = loop {
        if let Err(halt) = engine.settle(&mut head) {
            break Err(halt);
        }
        if history.is_due() {
            break Ok(());
        }
        let (token, span) = match input.source.next() {
            Lexed::Token(token, span) => (token, span),
            other => {
                input.keep(other);
                break Ok(());
            }
        };
        let terminal = engine.semantics.terminal(&token);
        let mark = head;
        let Some((target, count)) = move_states(engine, &mut head, terminal, &mut rules) else {
            head = redo_states(engine, mark, &[]);
            input.keep(Lexed::Token(token, span));
            break Ok(());
        };
        if let Err((done, halt)) = run_actions(engine, &rules[..count]) {
            head = redo_states(engine, mark, &rules[..done]);
            input.keep(Lexed::Token(token, span));
            record.progress.is_held = true;
            break Err(halt);
        }
        if let Err(halt) = engine.shift(&mut head, target, token, span) {
            break Err(halt);
        }
        history.record(Seen { terminal, span });
    };
    parser.head = head;
    outcome
}

/// Makes the reductions before `terminal` on the states alone, and writes down their `rules`. If a
/// plain shift follows, this returns its target and the number of the rules.
#[inline(always)]
fn move_states<S: Semantics>(
    engine: &mut Engine<S>,
    head: &mut Head,
    terminal: TerminalId,
    rules: &mut [RuleId],
) -> Option<(StateId, usize)> {
    engine.states.mark();
    if S::may_reclassify(terminal) {
        return None;
    }
    let mut count = 0;
    loop {
        match step(engine.tables(), &mut Live { stack: &mut engine.states, head }, terminal) {
            Action::Reduce(rule) => *rules.get_mut(count)? = rule,
            Action::Shift(target) => return Some((target, count)),
            _ => return None,
        }
        count += 1;
    }
}

/// The error holds how many of the actions have succeeded.
#[inline(always)]
fn run_actions<S: Semantics>(
    engine: &mut Engine<S>,
    rules: &[RuleId],
) -> Result<(), (usize, Halt<S::Error>)> {
    for (done, &rule) in rules.iter().enumerate() {
        engine.reduce_values(rule).map_err(|halt| (done, halt))?;
    }
    Ok(())
}

/// Puts the states as they are after `rules`, which have been reduced from `head` before.
#[cold]
fn redo_states<S: Semantics>(engine: &mut Engine<S>, mut head: Head, rules: &[RuleId]) -> Head {
    engine.states.undo();
    for &rule in rules {
        // It has found room the first time.
        _ = engine.reduce_state(&mut head, engine.tables().rules[rule as usize]);
    }
    head
}

/// A source whose tokens go into the history as they are read.
struct Watched<'a, I> {
    source: &'a mut I,
    history: &'a mut History,
}

impl<I: Source> Source for Watched<'_, I> {
    type Token = I::Token;
    const IS_WATCHED: bool = true;

    #[inline(always)]
    fn next(&mut self) -> Lexed<I::Token> {
        self.source.next()
    }

    #[inline(always)]
    fn note(&mut self, terminal: TerminalId, span: Span) {
        self.history.record(Seen { terminal, span });
    }

    #[inline(always)]
    fn wants_pause(&self) -> bool {
        self.history.is_due()
    }
}
