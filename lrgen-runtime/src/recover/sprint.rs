//! The loops that take correct input, at nearly the speed of a parser that does not recover.
//!
//! They run while nothing is left over from an error, and stop before any action that a wrong token would
//! set off. `Recovering::step` then takes that token.

use super::{Progress, Recovering};
use crate::driver::moves::Halt;
use crate::driver::semantics::Semantics;
use crate::driver::stack::{Head, Live};
use crate::driver::step::step;
use crate::repair::history::History;
use crate::repair::window::Seen;
use crate::tables::{Action, RuleId, StateId, TerminalId};
use crate::text::source::{Lexed, Source};
use crate::text::span::Span;

/// The most reductions before one token that are handled here.
const MAX_REDUCTIONS: usize = 32;

impl<S: Semantics, I: Source<Token = S::Token>> Recovering<'_, S, I> {
    #[inline(always)]
    pub(super) fn sprint(&mut self) -> Result<(), Halt<S::Error>> {
        if !self.is_calm() || S::CLEARS || S::BINDS || S::OBSERVES || S::LAGS {
            return Ok(());
        }
        let before = self.history.recorded();
        let outcome = self.sprint_by_tables();
        self.count_taken(before);
        outcome
    }

    fn is_calm(&self) -> bool {
        self.input.is_idle()
            && self.progress == Progress::default()
            && self.shadow.is_none()
            && self.engine.control.quiet == 0
            && !self.engine.is_split()
    }

    /// Does for the tokens that have been recorded since `before` what `step` does for each.
    fn count_taken(&mut self, before: usize) {
        let taken = self.history.recorded() - before;
        self.input.position = self.input.position.wrapping_add(taken as isize);
        self.budget.earn(taken);
        if self.history.is_due() {
            self.checkpoint();
        }
    }

    #[inline(never)]
    fn sprint_by_tables(&mut self) -> Result<(), Halt<S::Error>> {
        let mut head = self.head;
        let mut rules = [0; MAX_REDUCTIONS];
        let outcome = loop {
            if let Err(halt) = self.engine.settle(&mut head) {
                break Err(halt);
            }
            if self.history.is_due() {
                break Ok(());
            }
            let (token, span) = match self.input.source.next() {
                Lexed::Token(token, span) => (token, span),
                other => {
                    self.input.keep(other);
                    break Ok(());
                }
            };
            let terminal = self.engine.semantics.terminal(&token);
            let mark = head;
            let Some((target, count)) = self.move_states(&mut head, terminal, &mut rules) else {
                self.engine.states.undo();
                head = mark;
                self.input.keep(Lexed::Token(token, span));
                break Ok(());
            };
            if let Err((done, halt)) = self.run_actions(&rules[..count]) {
                head = self.redo_states(mark, &rules[..done]);
                self.input.keep(Lexed::Token(token, span));
                self.progress.is_held = true;
                break Err(halt);
            }
            if let Err(halt) = self.engine.shift(&mut head, target, token, span) {
                break Err(halt);
            }
            self.history.record(Seen { terminal, span });
        };
        self.head = head;
        outcome
    }

    /// Makes the reductions before `terminal` on the states alone, and writes down their `rules`. If a
    /// plain shift follows, this returns its target and the number of the rules.
    #[inline(always)]
    fn move_states(
        &mut self,
        head: &mut Head,
        terminal: TerminalId,
        rules: &mut [RuleId],
    ) -> Option<(StateId, usize)> {
        self.engine.states.mark();
        if S::may_reclassify(terminal) {
            return None;
        }
        let mut count = 0;
        loop {
            match step(self.tables(), &mut Live { stack: &mut self.engine.states, head }, terminal)
            {
                Action::Reduce(rule) => {
                    *rules.get_mut(count)? = rule;
                    count += 1;
                }
                Action::Shift(target) => return Some((target, count)),
                _ => return None,
            }
        }
    }

    /// The error holds how many of the actions have succeeded.
    #[inline(always)]
    fn run_actions(&mut self, rules: &[RuleId]) -> Result<(), (usize, Halt<S::Error>)> {
        for (done, &rule) in rules.iter().enumerate() {
            self.engine.reduce_values(rule).map_err(|halt| (done, halt))?;
        }
        Ok(())
    }

    /// Puts the states as they are after `rules`, which have been reduced from `head` before.
    #[cold]
    fn redo_states(&mut self, mut head: Head, rules: &[RuleId]) -> Head {
        self.engine.states.undo();
        for &rule in rules {
            // It has found room the first time.
            _ = self.engine.reduce_state(&mut head, self.tables().rules[rule as usize]);
        }
        head
    }
}

impl<S: Semantics, I: Source<Token = S::Token>> Recovering<'static, S, I> {
    /// [`Self::sprint`] for a generated parser, which may have direct code.
    #[inline(always)]
    pub(super) fn sprint_directly(&mut self) -> Result<(), Halt<S::Error>> {
        if !(S::DIRECT && S::RECOVERS_DIRECTLY) {
            return self.sprint();
        }
        if !self.is_calm() {
            return Ok(());
        }
        let (before, last) = (self.history.recorded(), self.engine.last);
        let watched = Watched { source: &mut self.input.source, history: &mut self.history };
        let unused = self.engine.run_watched(&mut self.head, watched).map_err(Halt::Failed)?;
        if let Some(lexed) = unused {
            if matches!(lexed, Lexed::Token(..)) {
                self.history.take_back();
                self.engine.last = self.history.span_after(before).unwrap_or(last);
            }
            self.input.keep(lexed);
        }
        self.count_taken(before);
        Ok(())
    }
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
