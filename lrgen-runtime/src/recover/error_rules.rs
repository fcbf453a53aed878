//! yacc's `error` token, as Bison's parsers treat it.

use super::{Outcome, Recovering, Stop};
use crate::error::Recovery;
use crate::semantics::{Semantics, Step};
use crate::source::Source;
use crate::span::Span;
use crate::tables::{Action, END, ERROR, RuleId, StateId, TerminalId};

/// How many tokens must be shifted after `error` before the next error is reported.
pub(super) const QUIET_TOKENS: u8 = 3;
/// How often `error` may be shifted before one lookahead to no effect. With `yyerrok` or `YYERROR`
/// in the wrong place, Bison's parsers do that forever.
const MAX_STALLS: u8 = 3;

impl<S: Semantics, I: Source<Token = S::Token>> Recovering<S, I> {
    /// Whether a state on the stack shifts `error`, once the reductions on `found` are made.
    fn has_error_rule(&mut self, found: TerminalId) -> bool {
        let tables = self.tables();
        if !tables.error_rules {
            return false;
        }
        let mut probe = self.engine.probe(self.cursor);
        probe.advance(found);
        probe.states().any(|state| tables.shift_target(state, ERROR).is_some())
    }

    /// Returns `false`, having changed nothing, if no `error` rule is open.
    pub(super) fn use_error_rule(&mut self, found: TerminalId, span: Span) -> Outcome<bool, S> {
        if !self.has_error_rule(found) {
            return Ok(false);
        }
        self.log.conclude(Recovery::ErrorRule);
        self.engine.advance_slowly(&mut self.cursor, found)?;
        self.engine.observe(self.cursor, Step::Table(Action::Reject));
        let mut skipped: Span = self.engine.gap();
        if self.engine.control.quiet == QUIET_TOKENS || self.progress.stalls >= MAX_STALLS {
            if found == END {
                return Err(Stop::GaveUp);
            }
            self.discard_lookahead();
            skipped = span;
        }
        self.shift_error(skipped).map(|()| true)
    }

    /// Goes on after `YYERROR` in the action of `rule`, whose values are gone already.
    #[cold]
    pub(super) fn after_yyerror(&mut self, rule: RuleId) -> Outcome<(), S> {
        let fault = self.engine.rejected(rule);
        let mut skipped: Span = fault.span;
        self.log.begin((self.progress.stalls == 0).then_some(fault.span), || fault);
        for _ in 0..self.tables().rules[rule as usize].length {
            self.engine.pop(&mut self.cursor);
        }
        if self.progress.stalls >= MAX_STALLS {
            let (found, span) = self.peek();
            if found == END {
                return Err(Stop::GaveUp);
            }
            self.discard_lookahead();
            skipped = skipped.to(span);
        }
        self.shift_error(skipped)
    }

    /// Pops to a state that shifts `error`, and shifts it over what was popped and `skipped`.
    fn shift_error(&mut self, skipped: Span) -> Outcome<(), S> {
        let shifts_error = |depth: usize| -> Option<(usize, StateId)> {
            Some((depth, self.tables().shift_target(self.state_at(depth), ERROR)?))
        };
        let (depth, target) =
            (0..=self.cursor.depth).rev().find_map(shifts_error).ok_or(Stop::GaveUp)?;
        self.log.conclude(Recovery::ErrorRule);
        let span: Span = self.pop_to(depth).to(skipped);
        match self.progress.lowest_error {
            Some(lowest) if depth >= lowest => self.progress.stalls += 1,
            _ => self.progress.lowest_error = Some(depth),
        }
        self.progress.insertions_end = false;
        self.engine.control.quiet = QUIET_TOKENS;
        self.engine.observe(self.cursor, Step::MakeUp(target));
        self.engine.push(&mut self.cursor, target, span)?;
        if S::READS_ERROR {
            self.engine.semantics.shift_error(self.latest_error());
        } else {
            self.engine.semantics.make_up(ERROR);
        }
        Ok(())
    }
}
