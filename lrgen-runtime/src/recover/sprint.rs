//! The loops that take correct input, at nearly the speed of a parser that does not recover.
//!
//! They run while nothing is left over from an error, and stop before any action that a wrong token would
//! set off. `run` then takes that token.

use super::parser::Recovering;
use super::record::Record;
use crate::driver::engine::Engine;
use crate::driver::moves::{Halt, Halting};
use crate::driver::semantics::Semantics;
use crate::driver::stack::Head;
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
    let mut watch = Watch::new(&mut parser.input.source, &mut record.repairer.history);
    let outcome = sprint_by_tables(parser, &mut watch, &mut record.progress.is_held);
    let taken = watch.finish();
    count_taken(parser, record, taken);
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
    let (source, last) = (&mut parser.input.source, parser.engine.last);
    let watched = Watched { watch: Watch::new(source, &mut record.repairer.history), source };
    let (unused, watched) =
        parser.engine.run_to_pause(&mut parser.head, watched).map_err(Halt::Failed)?;
    let mut taken = watched.watch.finish();
    if let Some(lexed) = unused {
        if matches!(lexed, Lexed::Token(..)) {
            taken -= 1;
            let before = record.repairer.history.take_back(parser);
            parser.engine.last = before.filter(|_| taken > 0).unwrap_or(last);
        }
        parser.input.keep(lexed);
    }
    count_taken(parser, record, taken);
    Ok(())
}

fn is_calm<S: Semantics, I: Source>(parser: &Recovering<S, I>, record: &Record) -> bool {
    let Recovering { input, engine, .. } = parser;
    input.is_idle() && record.is_calm() && engine.control.quiet == 0 && !engine.is_split()
}

/// Does for so many tokens what `run` does for each.
fn count_taken<S: Semantics, I: Source<Token = S::Token>>(
    parser: &mut Recovering<S, I>,
    Record { repairer, .. }: &mut Record,
    taken: usize,
) {
    parser.input.position = parser.input.position.wrapping_add(taken as isize);
    if repairer.history.is_due() {
        repairer.checkpoint(parser.view());
    }
}

#[inline(never)]
fn sprint_by_tables<S: Semantics, I: Source<Token = S::Token>>(
    parser: &mut Recovering<S, I>,
    watch: &mut Watch,
    is_held: &mut bool,
) -> Halting<(), S> {
    let (engine, input) = (&mut parser.engine, &mut parser.input);
    let mut head = parser.head;
    let mut rules = [0; MAX_REDUCTIONS];
    let outcome = loop {
        if let Err(halt) = engine.settle(&mut head) {
            break Err(halt);
        }
        if watch.room == 0 {
            break Ok(());
        }
        let ((terminal, token), span) = match engine.read(&mut input.source) {
            Lexed::Token(read, span) => (read, span),
            other => {
                input.keep_read(other);
                break Ok(());
            }
        };
        let mark = head;
        let Some((target, count)) = move_states(engine, &mut head, terminal, &mut rules) else {
            head = redo_states(engine, mark, &[], terminal);
            input.keep_read(Lexed::Token((terminal, token), span));
            break Ok(());
        };
        if let Err((done, halt)) = run_actions(engine, &rules[..count]) {
            head = redo_states(engine, mark, &rules[..done], terminal);
            input.keep_read(Lexed::Token((terminal, token), span));
            *is_held = true;
            break Err(halt);
        }
        if let Err(halt) = engine.shift(&mut head, target, token, span) {
            break Err(halt);
        }
        watch.note(&mut input.source, Seen { terminal, span });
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
        match engine.tables().action(head.top, terminal) {
            Action::Reduce(rule) => {
                *rules.get_mut(count)? = rule;
                engine.reduce_state(head, engine.tables().rules[rule as usize], terminal).ok()?;
            }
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
fn redo_states<S: Semantics>(
    engine: &mut Engine<S>,
    mut head: Head,
    rules: &[RuleId],
    terminal: TerminalId,
) -> Head {
    engine.states.undo();
    for &rule in rules {
        // It has found room the first time.
        _ = engine.reduce_state(&mut head, engine.tables().rules[rule as usize], terminal);
    }
    head
}

/// Takes the tokens of a sprint into the history.
struct Watch<'a> {
    history: &'a mut History,
    /// How many more there may be.
    room: usize,
    /// Where they start, if the lexer can find them again. They are then only counted.
    offset: Option<usize>,
    first_room: usize,
}

impl<'a> Watch<'a> {
    #[inline(always)]
    fn new(source: &mut impl Source, history: &'a mut History) -> Self {
        let room = history.room();
        Self { history, room, offset: source.position().copied(), first_room: room }
    }

    #[inline(always)]
    fn note(&mut self, source: &mut impl Source, token: Seen) {
        self.room -= 1;
        if source.position().is_none() {
            self.history.record(token);
        }
    }

    /// Returns how many there have been.
    #[inline(always)]
    fn finish(self) -> usize {
        let count = self.first_room - self.room;
        if let Some(offset) = self.offset {
            self.history.record_gap(offset, count);
        }
        count
    }
}

/// A source for direct code, whose tokens are watched as they are read.
struct Watched<'a, I> {
    source: &'a mut I,
    watch: Watch<'a>,
}

impl<I: Source> Source for Watched<'_, I> {
    type Token = I::Token;
    const IS_WATCHED: bool = true;
    const SCANS_WHOLE_SETS: bool = I::SCANS_WHOLE_SETS;

    #[inline(always)]
    fn next(&mut self) -> Lexed<I::Token> {
        self.source.next()
    }

    #[inline(always)]
    fn scan_among<const SET: usize>(&mut self) -> Option<(TerminalId, Span)> {
        self.source.scan_among::<SET>()
    }

    #[inline(always)]
    fn token(&mut self, terminal: TerminalId, span: Span) -> Lexed<I::Token> {
        self.source.token(terminal, span)
    }

    #[inline(always)]
    fn note(&mut self, terminal: TerminalId, span: Span) {
        self.watch.note(self.source, Seen { terminal, span });
    }

    #[inline(always)]
    fn wants_pause(&self) -> bool {
        self.watch.room == 0
    }
}
