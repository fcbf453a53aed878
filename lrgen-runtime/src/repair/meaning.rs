//! What follows from the best guess: the stack that it leads to, the values that it needs, and its words.

use super::edits::Editor;
use super::guess::{Change, QUIET_AFTER_DROPPING, Standing, Winner};
use super::window::Window;
use super::wording::{Explanation, explain};
use crate::driver::stack_tree::{StackId, StackTree};
use crate::erased::Past;
use crate::log::Log;
use crate::tables::{Action, NonterminalId, Rule, StateId, TerminalId};
use crate::text::error::Recovery;
use alloc::vec::Vec;

pub(super) struct Repair {
    /// In order, with at least one token between any two.
    pub changes: Vec<Change>,
    /// The index of the token at which the error was detected.
    pub error: usize,
    pub standing: Standing,
    /// Whether the error is text that is no token.
    pub is_at_invalid: bool,
    /// Only for a repair that explains an error.
    pub meaning: Option<Meaning>,
}

/// The input as its author seems to have meant it, up to the end of a repair.
pub(super) struct Meaning {
    pub explanation: Explanation,
    pub stacks: Vec<Vec<StateId>>,
    pub past: Option<Past>,
    /// For each inserted token, in order. `None` if the value of one cannot be made.
    pub stand_ins: Option<Vec<Option<NonterminalId>>>,
}

impl Repair {
    /// How many tokens must be shifted after it before the next error is reported.
    pub fn quiet(&self) -> u8 {
        if self.standing == Standing::LastResort { QUIET_AFTER_DROPPING } else { 0 }
    }

    pub fn recovery(&self) -> Recovery {
        if self.standing == Standing::LastResort
            || (self.is_at_invalid && self.changes[0].inserted.is_empty())
        {
            Recovery::Discard
        } else {
            Recovery::Repair
        }
    }

    /// How many tokens it reaches over, from the one at the error on.
    pub fn length(&self) -> usize {
        self.changes.last().map_or(0, |last| (last.at + last.removed).saturating_sub(self.error))
    }
}

/// `trail` has the stack before each token up to the error.
pub(super) fn meaning(
    stacks: &mut StackTree,
    window: &mut Window,
    trail: &[StackId],
    log: &Log,
    winner: &Winner,
) -> Meaning {
    let tables = stacks.tables;
    let changes = &winner.changes;
    let start = changes[0].at.min(window.error);
    let mut tokens = window.before(start).to_vec();
    stacks.limit = usize::MAX;
    let mut stack = trail[start];
    let (repaired, last) = (window.repaired(start, changes), &changes[changes.len() - 1]);
    let after = window.terminal(window.error.max(last.at + last.removed));
    let (mut stand_ins, mut is_made, mut can_follow) = (Vec::new(), true, true);
    let unread = window.span(window.error).start;
    for (place, &(index, token)) in repaired.iter().enumerate() {
        tokens.push(token);
        stack = stacks.feed(stack, token.terminal).shifted().unwrap_or(stack);
        if index.is_some() {
            continue;
        }
        let next = repaired.get(place + 1).map(|it| it.1.terminal).or(after);
        let is_written = token.span.start >= unread && !token.span.is_empty();
        let has_value = is_written || tables.has_known_value(token.terminal);
        let stand_in = next.filter(|_| !has_value).and_then(|next| stand_in(stacks, stack, next));
        let needs_stand_in = !is_written && !tables.can_make_up(token.terminal);
        is_made &= has_value || stand_in.is_some();
        can_follow &= !needs_stand_in || stand_in.is_some();
        stand_ins.push(stand_in.filter(|_| needs_stand_in));
    }
    // Taking tokens back loses the past, so a document does it only where a parser with values does too.
    let stand_ins = (can_follow && (is_made || start == window.error)).then_some(stand_ins);
    let past = window.stack().map(|stack| Past { stack: stack.to_vec(), tokens });
    let explanation = explain(Editor { tables, window, log }, winner, is_made);
    Meaning { explanation, stacks: stacks.states(stack), past, stand_ins }
}

/// The first nonterminal with a placeholder that the token on top of `stack` becomes by itself, before `next`.
fn stand_in(stacks: &mut StackTree, mut stack: StackId, next: TerminalId) -> Option<NonterminalId> {
    let (tables, depth) = (stacks.tables, stacks.depth(stack));
    // The symbols of a GLR parser, and of one that lags, cannot be pushed at will.
    if !tables.choices.is_empty() || !tables.covers.is_empty() {
        return None;
    }
    for _ in tables.states {
        let Action::Reduce(rule) = tables.action(stacks.top(stack), next) else { break };
        let Rule { lhs, length } = tables.rules[usize::from(rule)];
        let height = (stacks.depth(stack) + 1 - depth).checked_sub(length.into())?;
        if height == 0 && tables.placeholders.contains(&lhs) {
            return Some(lhs);
        }
        stack = stacks.reduced(stack, rule);
    }
    None
}
