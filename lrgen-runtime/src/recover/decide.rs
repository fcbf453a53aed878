//! Reports an error, and chooses the mechanism that deals with it.

use super::discard::{discard_until, drop_invalid, drop_lookahead, report_invalid, use_discard};
use super::entries::use_entry;
use super::error_rules::{
    QUIET_TOKENS, after_yyerror, finish_error_rules, has_error_rule, use_error_rule,
};
use super::finish::finish;
use super::foresight::error_rule_fails;
use super::panic::{drops_the_rest, is_panic_state, may_panic, use_panic};
use super::record::Record;
use crate::driver::moves::Lookahead;
use crate::driver::semantics::Step;
use crate::erased::{AnyParser, Item, Outcome, Seen, Stop, progress};
use crate::repair::repairer::Scope;
use crate::tables::{Action, END, ERROR, StateId, TerminalId, UNDEFINED};
use crate::text::error::Recovery;
use crate::text::span::Span;
use alloc::vec::Vec;

/// Mends the error at the lookahead `found`, which is next in the input.
///
/// A generated parser's tables are a constant, so its program gets only the mechanisms of one branch.
#[inline(always)]
pub(super) fn recover<'t>(
    parser: &mut impl AnyParser<'t>,
    record: &mut Record,
    found: Seen,
) -> Outcome {
    let lookahead = Lookahead { terminal: found.terminal, mark: parser.view().head };
    record.progress.is_held = true;
    parser.states().mark();
    record.repairer.earn_up_to(progress(parser));
    let tables = parser.tables();
    if tables.has_own_recovery() || !tables.repair || parser.traits().may_clear.is_some() {
        return use_grammar(parser, record, lookahead, found.span);
    }
    report(parser, record, lookahead, found.span);
    edit_input(parser, record, found)
}

/// [`recover`] for a grammar that has a say in it.
#[cold]
fn use_grammar(
    parser: &mut dyn AnyParser,
    record: &mut Record,
    lookahead: Lookahead,
    span: Span,
) -> Outcome {
    let (terminal, found) = (lookahead.terminal, Seen { terminal: lookahead.terminal, span });
    if parser.view().is_split() {
        report(parser, record, lookahead, span);
        return recover_split(parser, record, found);
    }
    parser.control().clear_lookahead = false;
    // A rule that is dropping input has been looked at when it began.
    let is_dropping = parser.control().quiet == QUIET_TOKENS;
    let has_error_rule = has_error_rule(parser.view(), terminal)
        && (is_dropping || !error_rule_fails(parser, record, terminal));
    let reduced = if has_error_rule || reduces_first(parser, terminal) {
        parser.advance(terminal)
    } else {
        finish_error_rules(parser, terminal)
    };
    // After `yyclearin` or `YYERROR`, the parser has not got as far as the error.
    if let Err(Stop::Cleared | Stop::Rejected(_)) = reduced {
        return reduced;
    }
    record.log.take_reports(&mut parser.control().reports);
    report(parser, record, lookahead, span);
    reduced?;

    if use_entry(parser, record, terminal)? {
        return Ok(());
    }
    if has_error_rule {
        return use_error_rule(parser, record, found);
    }
    let may_repair = parser.tables().repair && ![END, UNDEFINED].contains(&terminal);
    if may_repair && drops_the_rest(parser, record) && repair(parser, record, terminal) {
        return Ok(());
    }
    if terminal != UNDEFINED && use_panic(parser, record)? {
        return Ok(());
    }
    if terminal != UNDEFINED && !parser.tables().repair {
        // yacc makes these reductions before it gives up, and traces show them.
        parser.advance(terminal)?;
        parser.observe(Step::Table(Action::Reject));
    }
    edit_input(parser, record, found)
}

/// The rest of [`use_grammar`] while a GLR parser follows several stacks. `error` rules and panic mode need a
/// single one. Of an entry, only the message counts.
fn recover_split(parser: &mut dyn AnyParser, record: &mut Record, found: Seen) -> Outcome {
    let tables = parser.tables();
    let is_anchor =
        |it: StateId| tables.shift_target(it, ERROR).is_some() || is_panic_state(tables, it);
    let may_have_anchor = tables.error_rules || !tables.anchors.is_empty();
    let stacks = may_have_anchor.then(|| parser.view().split_stacks()).flatten();
    if stacks.iter().flatten().flatten().any(|&state| is_anchor(state)) {
        parser.end_split(&is_anchor)?;
        record.repairer.restart_history(parser);
        if has_error_rule(parser.view(), found.terminal) {
            parser.advance(found.terminal)?;
            return use_error_rule(parser, record, found);
        } else if use_panic(parser, record)? {
            return Ok(());
        }
    }
    edit_input(parser, record, found)
}

/// Starts on a syntax error, which is reported unless it is most likely the effect of another.
pub(super) fn report(
    parser: &mut dyn AnyParser,
    record: &mut Record,
    lookahead: Lookahead,
    span: Span,
) {
    let Record { log, repairer, progress, .. } = record;
    if parser.control().quiet > 0 || log.is_muted || progress.stalls > 0 || repairer.has_shadow() {
        log.pass_over();
    } else {
        log.report(span, &mut || parser.unexpected(lookahead, span));
    }
}

/// Whether to make the default reductions on `found` before deciding that it is an error,
/// though no `error` rule is open. Their actions can change that decision.
fn reduces_first(parser: &dyn AnyParser, found: TerminalId) -> bool {
    let tables = parser.tables();
    let stops_as_yacc = !tables.repair && tables.anchors.is_empty() && found != UNDEFINED;
    let clears = |may_clear| parser.view().probe(&mut Vec::new()).reduces_by(found, may_clear);
    stops_as_yacc || parser.traits().may_clear.is_some_and(clears)
}

/// The mechanisms that need nothing from the grammar.
#[cold]
fn edit_input(parser: &mut dyn AnyParser, record: &mut Record, found: Seen) -> Outcome {
    if found.terminal == UNDEFINED {
        record.log.conclude(Recovery::Discard);
        if !repair_invalid(parser, record) {
            parser.observe(Step::Discard);
            record.move_on();
            drop_invalid(parser, &mut record.log, true);
        }
        return Ok(());
    }
    let goes_on = parser.tables().repair
        && (repair(parser, record, found.terminal) || use_discard(parser, record));
    if goes_on { Ok(()) } else { Err(Stop::GaveUp) }
}

fn repair(parser: &mut dyn AnyParser, record: &mut Record, found: TerminalId) -> bool {
    let is_repaired = record.repairer.repair(parser, &mut record.log, found, Scope::All);
    record.progress.is_held &= !is_repaired;
    is_repaired
}

/// Deals with the next item, which is text that is no token.
#[cold]
pub(super) fn recover_from_invalid(parser: &mut dyn AnyParser, record: &mut Record) {
    record.repairer.earn_up_to(progress(parser));
    let needs_edit = report_invalid(parser, &mut record.log);
    if !(needs_edit && repair_invalid(parser, record)) {
        drop_invalid(parser, &mut record.log, needs_edit);
    }
}

/// Repairs the next item, which cannot be a token of the grammar, unless it is simply to be dropped. That is so if the
/// grammar has its own way with the token after it.
fn repair_invalid(parser: &mut dyn AnyParser, record: &mut Record) -> bool {
    let next = match parser.look(1) {
        Item::Token(terminal, _) => terminal,
        _ => END,
    };
    let (is_dropping, view) = (parser.control().quiet == QUIET_TOKENS, parser.view());
    let has_own_way = view.tables.has_own_recovery()
        && (view.shifter(next).is_some()
            || view.entry_message(next).is_some()
            || has_error_rule(view, next)
            || may_panic(view));
    let scope = match (view.tables.repair && !is_dropping, has_own_way) {
        (false, _) => Scope::Nothing,
        (true, true) => Scope::Quotes,
        (true, false) => Scope::All,
    };
    let is_repaired = record.log.open_fault().is_some()
        && record.repairer.repair(parser, &mut record.log, UNDEFINED, scope);
    if is_repaired {
        record.move_on();
    }
    is_repaired
}

/// Deals with what has made the parser leave off, and returns whether it goes on. As in [`recover`], a
/// program gets only the mechanisms that its grammar can call for.
#[inline(always)]
pub(super) fn resume<'t>(parser: &mut impl AnyParser<'t>, record: &mut Record, stop: Stop) -> bool {
    let mut outcome = if let Stop::GaveUp = stop { finish(parser, record) } else { Err(stop) };
    match outcome {
        Err(Stop::Rejected(rule)) if parser.traits().may_reject => {
            outcome = after_yyerror(parser, record, rule);
        }
        Err(Stop::Cleared) if matches!(stop, Stop::Cleared) => {
            drop_lookahead(parser, record);
            outcome = Ok(());
        }
        _ => {}
    }
    if matches!(outcome, Err(Stop::GaveUp)) && record.repairer.has_shadow() {
        // The shadow may yet find errors in the rest.
        discard_until(parser, record, &|_, _| false);
    }
    outcome.is_ok()
}
