//! The last resort at the end of the input: drop what cannot be finished, and make up the rest.

use super::record::Record;
use crate::driver::semantics::Step;
use crate::erased::{AnyParser, Item, Outcome, Stop, gap};
use crate::repair::completion::{Completion, Means, Move, complete};
use crate::tables::{Action, StateId, SymbolId, Tables};
use crate::text::error::Recovery;

/// Takes the parser to where it accepts. Anywhere but at the end of the input, it gives up.
pub(super) fn finish(parser: &mut dyn AnyParser, record: &mut Record) -> Outcome {
    // `YYERROR` in one of these actions leads back here.
    if !matches!(parser.look(0), Item::End) || core::mem::replace(&mut record.has_finished, true) {
        return Err(Stop::GaveUp);
    }
    let tables = parser.tables();
    if !tables.rights.is_empty() {
        parser.end_split(&|_| false)?;
    }
    let completion = complete(tables, &parser.view().states(), Means::KnownValues);
    let Completion { depth, moves } = completion.ok_or(Stop::GaveUp)?;
    record.log.conclude(Recovery::Repair);
    let mut span = parser.pop_to(depth);
    for step in moves {
        match step {
            Move::Reduce(rule) => parser.reduce(rule)?,
            Move::Push(symbol) => {
                let target = target(tables, parser.view().head.top, symbol).ok_or(Stop::GaveUp)?;
                parser.observe(Step::MakeUp(target));
                parser.make_up(target, span, None)?;
                span = gap(parser);
            }
        }
    }
    Ok(())
}

/// `None` if precedence has taken the shift out of the tables.
fn target(tables: &Tables, state: StateId, symbol: SymbolId) -> Option<StateId> {
    if usize::from(symbol) >= tables.terminals.len() {
        return Some(tables.goto(state, symbol));
    }
    match tables.first_action(state, symbol) {
        Action::Shift(target) if tables.symbol(target) == symbol => Some(target),
        _ => None,
    }
}
