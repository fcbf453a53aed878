//! yacc's `error` token, as Bison's parsers treat it.

use super::discard::LONG_RUN;
use super::{Outcome, Recovering, Stop};
use crate::driver::moves::Halt;
use crate::driver::probe::Probe;
use crate::driver::semantics::{Semantics, Step};
use crate::tables::{Action, END, ERROR, RuleId, StateId, TerminalId};
use crate::text::error::Recovery;
use crate::text::source::Source;
use crate::text::span::Span;
use alloc::vec::Vec;

/// How many tokens must be shifted after `error` before the next error is reported, as in yacc.
pub(super) const QUIET_TOKENS: u8 = 3;
/// How often the parser may go round in a circle before the lookahead is dropped. With `yyerrok` or
/// `YYERROR` in the wrong place, Bison's parsers do that forever. An action may act differently the
/// second time, so once is not proof.
const MAX_STALLS: u8 = 3;

/// A shift of `error` before the present lookahead. If the same comes up again, no lower on the
/// stack, the parser has gone round in a circle.
#[derive(Clone, Copy)]
pub(super) struct ErrorShift {
    depth: usize,
    state: StateId,
    has_lookahead: bool,
}

impl<S: Semantics, I: Source<Token = S::Token>> Recovering<'_, S, I> {
    /// Whether a state on the stack shifts `error`, once the reductions on `found` are made.
    pub(super) fn has_error_rule(&self, found: TerminalId) -> bool {
        let (tables, stack) = (self.tables(), &self.engine.states);
        if !tables.error_rules {
            return false;
        }
        let mut scratch = Vec::new();
        let mut probe = Probe::new(tables, stack, self.head, &mut scratch);
        probe.advance(found);
        let shifts_error = |state| tables.shift_target(state, ERROR).is_some();
        probe.pushed.iter().copied().chain([probe.top]).any(shifts_error)
            || stack.memo().error_states.highest(probe.below, shifts_error).is_some()
    }

    /// Makes the default reductions on `found` that end an `error` rule, as a `yyerrok` there decides whether
    /// the error is reported. Any others could close the list that the rest of the input belongs to.
    pub(super) fn finish_error_rules(&mut self, found: TerminalId) -> Result<(), Halt<S::Error>> {
        let tables = self.tables();
        while tables.error_rules
            && self.engine.control.quiet > 0
            && let Action::Reduce(rule) = tables.action(self.head.top, found)
        {
            let (depth, length) =
                (self.head.depth, usize::from(tables.rules[rule as usize].length));
            if !(depth + 1 - length..=depth)
                .any(|it| self.engine.symbol(self.state_at(it)) == ERROR)
            {
                break;
            }
            self.head = self.engine.reduced(self.head, rule)?;
        }
        Ok(())
    }

    /// An `error` rule must be open, and the reductions on `found` must have been made.
    pub(super) fn use_error_rule(&mut self, found: TerminalId, span: Span) -> Outcome<(), S> {
        self.log.conclude(Recovery::ErrorRule);
        self.engine.observe(self.head, Step::Table(Action::Reject));
        if self.engine.control.quiet != QUIET_TOKENS && self.progress.stalls < MAX_STALLS {
            self.discarded_after_error = 0;
            return self.shift_error(self.engine.gap());
        }
        if found == END {
            return Err(Stop::GaveUp);
        }
        self.discard_lookahead();
        self.discarded_after_error += 1;
        if self.discarded_after_error == LONG_RUN {
            self.discard_rest_of_run();
        }
        self.shift_error(span)
    }

    /// If `error` is on top, each token that has no action there only has it popped and shifted
    /// again. Those can be dropped all at once.
    fn discard_rest_of_run(&mut self) {
        let (tables, top) = (self.tables(), self.head.top);
        if self.engine.symbol(top) == ERROR && tables.shift_target(top, ERROR).is_none() {
            let open = self.log.suspend();
            self.discard_in_bulk(&|_, terminal| {
                !matches!(tables.action(top, terminal), Action::Reject | Action::Entry(_))
            });
            self.log.resume(open);
        }
    }

    /// Goes on after `YYERROR` in the action of `rule`, whose values are gone already.
    #[cold]
    pub(super) fn after_yyerror(&mut self, rule: RuleId) -> Outcome<(), S> {
        let fault = self.engine.rejected(rule);
        let mut skipped = fault.span;
        if self.progress.stalls == 0 {
            self.log.report(skipped, || fault);
        } else {
            self.log.pass_over();
        }
        for _ in 0..self.tables().rules[rule as usize].length {
            self.engine.pop(&mut self.head);
        }
        if core::mem::take(&mut self.engine.control.clear_lookahead) && self.progress.is_held {
            self.drop_lookahead();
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
        let shifts_error =
            |depth| Some((depth, self.tables().shift_target(self.state_at(depth), ERROR)?));
        let (depth, target) =
            (0..=self.head.depth).rev().find_map(shifts_error).ok_or(Stop::GaveUp)?;
        self.log.conclude(Recovery::ErrorRule);
        let span = self.pop_to(depth).to(skipped);
        self.watch_for_circles();
        self.progress.insertions_end = false;
        self.engine.control.quiet = QUIET_TOKENS;
        self.engine.observe(self.head, Step::MakeUp(target));
        self.engine.push(&mut self.head, target, span)?;
        if S::READS_ERROR {
            self.engine.semantics.shift_error(self.latest_error());
        } else {
            self.engine.semantics.make_up(ERROR);
        }
        self.restart_history();
        Ok(())
    }

    /// Notes that `error` is about to be shifted in the top state.
    fn watch_for_circles(&mut self) {
        let shift = ErrorShift {
            depth: self.head.depth,
            state: self.head.top,
            has_lookahead: self.progress.is_held,
        };
        let earlier = &mut self.error_shifts;
        if !core::mem::replace(&mut self.progress.has_shifted_error, true) {
            earlier.clear();
        }
        earlier.truncate(earlier.partition_point(|it| it.depth <= shift.depth));
        if earlier
            .iter()
            .any(|it| (it.state, it.has_lookahead) == (shift.state, shift.has_lookahead))
        {
            self.progress.stalls += 1;
        } else {
            earlier.push(shift);
        }
    }
}
