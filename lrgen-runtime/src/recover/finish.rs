//! The last resort at the end of the input: drop what cannot be finished, and make up the rest.

use super::record::Record;
use crate::driver::expected::StackView;
use crate::driver::semantics::Step;
use crate::driver::step::reduce;
use crate::erased::{AnyParser, Item, Outcome, Stop, gap};
use crate::repair::completion::{Completion, Means, Move, complete};
use crate::tables::{Action, StateId, SymbolId, Tables};
use crate::text::error::Recovery;
use alloc::vec::Vec;

/// Takes the parser to where it accepts. Anywhere but at the end of the input, it gives up.
pub(super) fn finish(parser: &mut dyn AnyParser, record: &mut Record) -> Outcome {
    // `YYERROR` in one of these actions leads back here.
    if !matches!(parser.look(0), Item::End) || core::mem::replace(&mut record.has_finished, true) {
        return Err(Stop::GaveUp);
    }
    let tables = parser.tables();
    if tables.rights.is_empty() {
        return Err(Stop::GaveUp);
    }
    parser.end_split(&|_| false)?;
    let Completion { depth, moves } = plan(parser.view()).ok_or(Stop::GaveUp)?;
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

/// The cheapest completion that the parser can make. The rules may allow more than the tables do, and more of the
/// stack is dropped then.
fn plan(view: StackView) -> Option<Completion> {
    let (mut states, mut dropped) = (view.states(), 1);
    loop {
        let completion = complete(view.tables, &states, Means::KnownValues)?;
        if can_make(view, &completion) {
            return Some(completion);
        } else if completion.depth == 0 {
            return None;
        }
        states.truncate(completion.depth.saturating_sub(dropped) + 1);
        dropped *= 2;
    }
}

fn can_make(view: StackView, Completion { depth, moves }: &Completion) -> bool {
    let (tables, mut scratch) = (view.tables, Vec::new());
    let mut probe = StackView { head: view.head_at(*depth), ..view }.probe(&mut scratch);
    // An action that runs late needs the tokens after its rule held back, and popping lets go of them.
    let mut held = if *depth == view.head.depth { usize::from(u8::MAX) } else { 0 };
    moves.iter().all(|&step| match step {
        Move::Push(symbol) => {
            held += 1;
            target(tables, probe.top, symbol).map(|it| probe.push(it)).is_some()
        }
        Move::Reduce(rule) => {
            let lag = tables.cover(rule).1.into();
            core::mem::replace(&mut held, lag) >= lag
                && reduce(tables, &mut probe, tables.rules[usize::from(rule)]).is_some()
        }
    })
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
