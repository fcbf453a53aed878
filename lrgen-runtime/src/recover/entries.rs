//! Phrase-level recovery: what the `%error` entry in the cell says.

use super::discard::drop_lookahead;
use super::error_rules::QUIET_TOKENS;
use super::record::Record;
use crate::driver::semantics::Step;
use crate::erased::{AnyParser, MadeUp, Outcome, Seen, gap};
use crate::tables::{Action, Remedy, TerminalId, UNDEFINED};
use crate::text::error::Recovery;
use alloc::vec::Vec;

/// Returns `false`, having changed nothing, if the cell has no remedy that leads anywhere.
pub(super) fn use_entry(
    parser: &mut dyn AnyParser,
    record: &mut Record,
    found: TerminalId,
) -> Outcome<bool> {
    let tables = parser.tables();
    // An `error` rule that is dropping input is left to finish.
    if tables.entries.is_empty() || found == UNDEFINED || parser.control().quiet == QUIET_TOKENS {
        return Ok(false);
    }
    let (view, mut scratch) = (parser.view(), Vec::new());
    let mut probe = view.probe(&mut scratch);
    let action @ Action::Entry(entry) = probe.advance_slowly(found) else { return Ok(false) };
    let (target, replacement) = match tables.entries[entry as usize].remedy {
        Remedy::MessageOnly => return Ok(false),
        Remedy::Skip => (None, None),
        Remedy::Replace(terminal) => (None, Some(terminal)),
        Remedy::Insert(terminal) => (tables.shift_target(probe.top, terminal), None),
    };
    // A `%fallback` keyword may be shifted as a name, for which there may be no placeholder.
    if target.is_some_and(|it| !tables.can_make_up(tables.symbol(it))) {
        return Ok(false);
    }
    if target.is_some() && !record.progress.insertions_end {
        if view.probe(&mut scratch).never_ends(found) {
            return Ok(false);
        }
        record.progress.insertions_end = true;
    }
    // Reducing on the wrong token first would ignore the precedence of the right one.
    let reduces = replacement.is_none_or(|it| view.shifter(it).is_none());
    record.log.conclude(Recovery::Entry);
    let inserted = target.map(|it| tables.symbol(it)).or(replacement);
    record.repairer.explain_entry(parser, &mut record.log, target.is_none().into(), inserted);
    if reduces {
        parser.advance(found)?;
    }
    parser.observe(Step::Table(action));
    if let Some(target) = target {
        let span = gap(parser);
        parser.make_up(target, span, None)?;
        record.repairer.remember(parser, Seen { terminal: tables.symbol(target), span });
    } else {
        drop_lookahead(parser, record);
    }
    if let Some(terminal) = replacement {
        let span = *parser.last();
        parser.insert(0, MadeUp { terminal, stand_in: None, span: Some(span) });
    }
    Ok(true)
}
