//! yacc's `error` token, as Bison's parsers treat it.

use super::discard::{LONG_RUN, discard, discard_run, drop_lookahead, peek};
use super::record::{Progress, Record};
use crate::driver::expected::StackView;
use crate::driver::semantics::Step;
use crate::driver::stack::Head;
use crate::erased::{AnyParser, Outcome, Seen, Stop, gap};
use crate::tables::{Action, END, ERROR, RuleId, TerminalId};
use crate::text::error::{ErrorKind, Fault, Recovery};
use crate::text::span::Span;
use alloc::vec::Vec;

/// How many tokens must be shifted after `error` before the next error is reported, as in yacc.
pub(super) const QUIET_TOKENS: u8 = 3;
/// How often the parser may go round in a circle before the lookahead is dropped. With `yyerrok` or
/// `YYERROR` in the wrong place, Bison's parsers do that forever. An action may act differently the
/// second time, so once is not proof.
const MAX_STALLS: u8 = 3;

/// Whether a state on the stack shifts `error`, once the reductions on `found` are made.
pub(super) fn has_error_rule(view: StackView, found: TerminalId) -> bool {
    if !view.tables.error_rules {
        return false;
    }
    let mut scratch = Vec::new();
    let mut probe = view.probe(&mut scratch);
    probe.advance_slowly(found);
    let shifts_error = |state| view.tables.shift_target(state, ERROR).is_some();
    shifts_error(probe.top)
        || probe.pushed.iter().copied().any(shifts_error)
        || view.stack.memo().error_states.highest(probe.below, &shifts_error).is_some()
}

/// Makes the default reductions on `found` that end an `error` rule, as a `yyerrok` there decides whether
/// the error is reported. Any others could close the list that the rest of the input belongs to.
pub(super) fn finish_error_rules(parser: &mut dyn AnyParser, found: TerminalId) -> Outcome {
    let tables = parser.tables();
    while tables.error_rules && parser.control().quiet > 0 {
        let view = parser.view();
        let Action::Reduce(rule) = tables.action(view.head.top, found) else { break };
        let is_error = |above| tables.symbol(view.head_at(view.head.depth - above).top) == ERROR;
        if !(0..tables.rules[rule as usize].length.into()).any(is_error) {
            break;
        }
        parser.reduce(rule)?;
    }
    Ok(())
}

/// An `error` rule must be open, and the reductions on `found` must have been made.
pub(super) fn use_error_rule(
    parser: &mut dyn AnyParser,
    record: &mut Record,
    found: Seen,
) -> Outcome {
    record.log.conclude(Recovery::ErrorRule);
    parser.observe(Step::Table(Action::Reject));
    if parser.control().quiet != QUIET_TOKENS && record.progress.stalls < MAX_STALLS {
        record.discarded_after_error = 0;
        let skipped = gap(parser);
        return shift_error(parser, record, skipped);
    }
    if found.terminal == END {
        return Err(Stop::GaveUp);
    }
    discard(parser, record, found.span);
    record.discarded_after_error += 1;
    if record.discarded_after_error == LONG_RUN {
        discard_rest_of_run(parser, record);
    }
    shift_error(parser, record, found.span)
}

/// If `error` is on top, each token that has no action there only has it popped and shifted
/// again. Those can be dropped all at once.
fn discard_rest_of_run(parser: &mut dyn AnyParser, record: &mut Record) {
    let (tables, top) = (parser.tables(), parser.view().head.top);
    if tables.symbol(top) == ERROR && tables.shift_target(top, ERROR).is_none() {
        discard_run(parser, record, &|_, terminal| {
            !matches!(tables.action(top, terminal), Action::Reject | Action::Entry(_))
        });
    }
}

/// Goes on after `YYERROR` in the action of `rule`, whose values are gone already.
pub(super) fn after_yyerror(
    parser: &mut dyn AnyParser,
    record: &mut Record,
    rule: RuleId,
) -> Outcome {
    let (fault, mut skipped) = parser.pop_rejected(rule);
    if record.progress.stalls == 0 {
        record.log.report(fault.span, &mut || fault.clone());
    } else {
        record.log.pass_over();
    }
    if core::mem::take(&mut parser.control().clear_lookahead) && record.progress.is_held {
        drop_lookahead(parser, record);
    }
    if record.progress.stalls >= MAX_STALLS {
        let Seen { terminal, span } = peek(parser, record);
        if terminal == END {
            return Err(Stop::GaveUp);
        }
        discard(parser, record, span);
        skipped = skipped.to(span);
    }
    shift_error(parser, record, skipped)
}

/// Pops to a state that shifts `error`, and shifts it over what was popped and `skipped`.
fn shift_error(parser: &mut dyn AnyParser, record: &mut Record, skipped: Span) -> Outcome {
    let view = parser.view();
    let mut heads = (0..view.head.depth + 1).rev().map(|depth| view.head_at(depth));
    let shifts_error = |head: Head| Some((head, view.tables.shift_target(head.top, ERROR)?));
    let (head, target) = heads.find_map(shifts_error).ok_or(Stop::GaveUp)?;
    record.log.conclude(Recovery::ErrorRule);
    let span = parser.pop_to(head.depth).to(skipped);
    watch_for_circles(&mut record.progress, head);
    record.progress.insertions_end = false;
    parser.control().quiet = QUIET_TOKENS;
    parser.observe(Step::MakeUp(target));
    let unnamed = || Fault::new(ErrorKind::Syntax, "syntax error".into(), *parser.last());
    let log = &record.log;
    let error = log.keeps_latest.then(|| log.latest().cloned().unwrap_or_else(unnamed).into());
    parser.make_up(target, span, error)?;
    record.repairer.restart_history(parser);
    Ok(())
}

/// Notes that `error` is about to be shifted at `head`. If the same has happened before the present
/// lookahead, no higher on the stack, the parser has gone round in a circle.
fn watch_for_circles(progress: &mut Progress, head: Head) {
    let earlier = &mut progress.error_shifts;
    earlier.truncate(earlier.partition_point(|it| it.0.depth <= head.depth));
    if earlier.iter().any(|it| (it.0.top, it.1) == (head.top, progress.is_held)) {
        progress.stalls += 1;
    } else {
        earlier.push((head, progress.is_held));
    }
}
