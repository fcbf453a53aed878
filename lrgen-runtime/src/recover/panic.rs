//! Panic mode: give up on one `%panic` nonterminal, and go on after it.

use super::{Outcome, Recovering};
use crate::error::Recovery;
use crate::probe::Probe;
use crate::semantics::{Semantics, Step};
use crate::source::Source;
use crate::span::Span;
use crate::tables::{Action, END, StateId, Tables, TerminalId};
use alloc::vec::Vec;

impl<S: Semantics, I: Source<Token = S::Token>> Recovering<S, I> {
    /// Returns `false` if no state on the stack has a GOTO on a `%panic` nonterminal, or if the
    /// input ends where none of them can. The input may be used up then.
    pub(super) fn use_panic(&mut self) -> Outcome<bool, S> {
        let tables = self.tables();
        if tables.anchors.is_empty() {
            return Ok(false);
        }
        let stack: Vec<StateId> =
            (0..=self.cursor.depth).map(|depth| self.state_at(depth)).collect();
        let has_goto = |state: &StateId| targets(tables, *state).next().is_some();
        let Some(nearest) = stack.iter().rposition(has_goto) else { return Ok(false) };

        let open = self.log.suspend();
        let mut skipped: Span = self.engine.gap();
        let mut refused: Vec<TerminalId> = Vec::new();
        let landing: Option<(usize, StateId)> = loop {
            let (terminal, span) = self.peek();
            if terminal == END {
                break outermost_needed(tables, &stack[..=nearest]);
            }
            if !refused.contains(&terminal) {
                match target_before(tables, &stack[..=nearest], terminal, &mut 0) {
                    Some(target) => break Some((nearest, target)),
                    None => refused.push(terminal),
                }
            }
            skipped = skipped.to(span);
            self.discard_lookahead();
        };
        self.log.resume(open);
        let Some((depth, target)) = landing else { return Ok(false) };

        self.log.conclude(Recovery::Panic);
        self.engine.observe(self.cursor, Step::Table(Action::Reject));
        let span: Span = self.pop_to(depth).to(skipped);
        self.engine.observe(self.cursor, Step::MakeUp(target));
        self.make_up(target, span).map(|()| true)
    }
}

/// Where `state` goes on each `%panic` nonterminal that it has a GOTO on.
fn targets<'a>(tables: &'a Tables, state: StateId) -> impl Iterator<Item = StateId> + 'a {
    let anchors = tables.anchors.iter().filter(move |it| it.states.binary_search(&state).is_ok());
    anchors.map(move |anchor| tables.goto(state, anchor.nonterminal))
}

/// The first of the top state's targets in which the parser takes `terminal`.
fn target_before(
    tables: &Tables,
    stack: &[StateId],
    terminal: TerminalId,
    steps: &mut usize,
) -> Option<StateId> {
    let mut scratch: Vec<StateId> = Vec::new();
    targets(tables, *stack.last()?).find(|&target| {
        let mut probe = Probe::new(tables, stack, target, &mut scratch);
        let takes: bool = probe.takes(terminal);
        *steps += probe.steps;
        takes
    })
}

/// Goes down the stack to a `%panic` nonterminal that the input may end after.
fn outermost_needed(tables: &Tables, stack: &[StateId]) -> Option<(usize, StateId)> {
    // Each try may reduce the whole stack, so without a limit the time would be quadratic.
    let limit: usize = 10_000 + 64 * stack.len();
    let mut steps: usize = 0;
    for depth in (0..stack.len()).rev() {
        if let Some(target) = target_before(tables, &stack[..=depth], END, &mut steps) {
            return Some((depth, target));
        }
        if steps > limit {
            break;
        }
    }
    None
}
