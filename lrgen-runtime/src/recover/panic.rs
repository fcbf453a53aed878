//! Panic mode: give up on one `%panic` nonterminal, and go on after it.

use super::discard::discard_until;
use super::foresight::nothing_fits;
use super::record::Record;
use crate::driver::expected::StackView;
use crate::driver::semantics::Step;
use crate::erased::{AnyParser, Outcome};
use crate::tables::{Action, END, StateId, Tables, TerminalId};
use crate::text::error::Recovery;
use alloc::vec::Vec;

/// Returns `false` if no state on the stack has a GOTO on a `%panic` nonterminal, or if the
/// input ends where none of them can. The input may be used up then.
pub(super) fn use_panic(parser: &mut dyn AnyParser, record: &mut Record) -> Outcome<bool> {
    let Some(nearest) = nearest_panic_state(parser.view()) else { return Ok(false) };
    let discarded =
        discard_until(parser, record, &|view, next| target_before(view, nearest, next).is_some());
    // At the end of the input, all the constructs that are still open have to be given up.
    let lowest = if discarded.next == END { 0 } else { nearest };
    let landing = |depth| Some((depth, target_before(parser.view(), depth, discarded.next)?));
    let Some((depth, target)) = (lowest..nearest + 1).rev().find_map(landing) else {
        return Ok(false);
    };
    // A nonterminal where another may start is a list. To finish the input keeps its items.
    let (view, tables) = (parser.view(), parser.tables());
    let holds_items = |state: StateId| {
        usize::from(tables.symbol(state)) >= tables.terminals.len() && is_panic_state(tables, state)
    };
    if !tables.rights.is_empty()
        && discarded.count == 0
        && (depth + 1..=nearest).any(|it| holds_items(view.head_at(it).top))
    {
        return Ok(false);
    }

    record.log.conclude(Recovery::Panic);
    parser.observe(Step::Table(Action::Reject));
    let span = parser.pop_to(depth).to(discarded.span);
    parser.observe(Step::MakeUp(target));
    parser.make_up(target, span, None)?;
    record.repairer.restart_history(parser);
    Ok(true)
}

/// Whether panic mode would drop all the rest of the input.
pub(super) fn drops_the_rest(parser: &mut dyn AnyParser, record: &mut Record) -> bool {
    nearest_panic_state(parser.view()).is_some_and(|nearest| {
        nothing_fits(parser, record, &|view, next| target_before(view, nearest, next).is_some())
    })
}

pub(super) fn may_panic(view: StackView) -> bool {
    nearest_panic_state(view).is_some()
}

/// Whether `state` has a GOTO on a `%panic` nonterminal.
pub(super) fn is_panic_state(tables: &Tables, state: StateId) -> bool {
    tables.anchors.iter().any(|it| it.states.binary_search(&state).is_ok())
}

/// The depth of the highest such state.
fn nearest_panic_state(view: StackView) -> Option<usize> {
    if view.tables.anchors.is_empty() {
        None
    } else if is_panic_state(view.tables, view.head.top) {
        Some(view.head.depth)
    } else {
        view.stack.memo().panic_states.highest(view.below(), &|it| is_panic_state(view.tables, it))
    }
}

/// Where the state at `depth` goes on the first `%panic` nonterminal after which it takes `terminal`.
fn target_before(view: StackView, depth: usize, terminal: TerminalId) -> Option<StateId> {
    let (head, mut scratch) = (view.head_at(depth), Vec::new());
    let anchors =
        view.tables.anchors.iter().filter(|it| it.states.binary_search(&head.top).is_ok());
    anchors.map(|it| view.tables.goto(head.top, it.nonterminal)).find(|&target| {
        let mut probe = StackView { head, ..view }.probe(&mut scratch);
        probe.push(target);
        probe.takes(terminal)
    })
}
