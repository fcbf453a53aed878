//! The step of an LR parser on states alone. All who run the automaton beside the parser take it from here,
//! and differ only in how they store their stack:
//!
//! | Stack | Stored as | For |
//! |---|---|---|
//! | `probe::Probe` | What is left of that buffer, and a few states on top | Whether a token would fit |
//! | `stack_tree::Walker` | A path in a tree of stacks | Repair, recalling earlier stacks, and `parse_prefix` |
//! | `outline::Slots` | States with their places in the text | Pairing brackets, in `repair` |

use crate::tables::{Action, Rule, StateId, Tables, TerminalId};

pub(crate) trait States {
    fn top(&self) -> StateId;

    /// Pops `count` states, and returns the one that this uncovers. [`Self::cover`] must follow.
    /// `None` if the stack is too short, or has no room.
    fn uncover(&mut self, count: usize) -> Option<StateId>;

    /// Pushes `state` on the one that has been uncovered.
    fn cover(&mut self, state: StateId);
}

/// Returns the action on `terminal`, and makes it if it is a reduction. One that the stack cannot make
/// counts as [`Action::Reject`].
#[inline(always)]
pub(crate) fn step(tables: &Tables, stack: &mut impl States, terminal: TerminalId) -> Action {
    let action = tables.action(stack.top(), terminal);
    match action {
        Action::Reduce(rule) if reduce(tables, stack, tables.rules[rule as usize]).is_none() => {
            Action::Reject
        }
        _ => action,
    }
}

#[inline(always)]
pub(crate) fn reduce(tables: &Tables, stack: &mut impl States, rule: Rule) -> Option<()> {
    let uncovered = stack.uncover(rule.length as usize)?;
    stack.cover(tables.goto(uncovered, rule.lhs));
    Some(())
}
