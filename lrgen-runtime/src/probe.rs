//! Dry runs: what the parser would do, found on states alone and without touching its stack.

use crate::tables::{Action, END, Remedy, Rule, RuleId, StateId, Tables, TerminalId};
use alloc::vec::Vec;

/// A copy-on-write view of a stack of states.
pub struct Probe<'a> {
    tables: &'a Tables<'a>,
    /// What is left of the real stack.
    below: &'a [StateId],
    /// The probe's own states, between `below` and `top`.
    pushed: &'a mut Vec<StateId>,
    pub top: StateId,
    /// The reductions made so far.
    pub steps: usize,
}

impl<'a> Probe<'a> {
    /// `scratch` lends its allocation to the probe.
    #[inline(always)]
    pub fn new(
        tables: &'a Tables<'a>,
        below: &'a [StateId],
        top: StateId,
        scratch: &'a mut Vec<StateId>,
    ) -> Self {
        scratch.clear();
        Self { tables, below, pushed: scratch, top, steps: 0 }
    }

    /// Makes the reductions that `terminal` calls for, and returns the action after them.
    #[inline(always)]
    pub fn advance(&mut self, terminal: TerminalId) -> Action {
        loop {
            match self.tables.action(self.top, terminal) {
                Action::Reduce(rule) => {
                    // More new states than the table has means that empty rules go round in a
                    // circle, which a conflict settled in their favour can cause.
                    if !self.reduce(rule) || self.pushed.len() > self.tables.states.len() {
                        return Action::Reject;
                    }
                }
                action => return action,
            }
        }
    }

    /// Whether the parser can go on with `terminal`. For `$end`, which rules may shift like any
    /// token, that means to go on until it accepts.
    pub fn takes(&mut self, terminal: TerminalId) -> bool {
        self.shifter(terminal).is_some()
    }

    /// If the parser takes `terminal`, the state in which it does.
    #[inline]
    pub fn shifter(&mut self, terminal: TerminalId) -> Option<StateId> {
        let action: Action = if terminal == END {
            self.run_without_input(END, false)?
        } else {
            self.advance(terminal)
        };
        #[cfg(feature = "glr")]
        if action == Action::Split {
            let base = |depth: usize| {
                self.below
                    .get(depth)
                    .copied()
                    .unwrap_or_else(|| self.pushed[depth - self.below.len()])
            };
            return crate::glr::Graph::new(self.top, self.below.len() + self.pushed.len()).shifter(
                self.tables,
                &base,
                terminal,
            );
        }
        action.goes_on().then_some(self.top)
    }

    #[inline]
    pub fn push(&mut self, state: StateId) {
        self.pushed.push(self.top);
        self.top = state;
    }

    /// The states from the top down.
    pub fn states(&self) -> impl Iterator<Item = StateId> + '_ {
        let under = self.below.iter().chain(self.pushed.iter()).rev().copied();
        core::iter::once(self.top).chain(under)
    }

    /// Returns `false` if the stack is too short, as only a partial one can be.
    #[inline(always)]
    fn reduce(&mut self, rule: RuleId) -> bool {
        let Rule { lhs, length } = self.tables.rules[rule as usize];
        self.steps += 1;
        if length == 0 {
            self.push(self.tables.goto(self.top, lhs));
            return true;
        }
        let popped: usize = length as usize - 1;
        let under: StateId = if popped < self.pushed.len() {
            self.pushed.truncate(self.pushed.len() - popped);
            self.pushed[self.pushed.len() - 1]
        } else {
            let from_below: usize = popped - self.pushed.len();
            if from_below >= self.below.len() {
                return false;
            }
            self.pushed.clear();
            self.below = &self.below[..self.below.len() - from_below];
            self.below[self.below.len() - 1]
        };
        self.top = self.tables.goto(under, lhs);
        true
    }

    /// Makes every move that leaves `terminal` the lookahead: reductions, shifts of `$end`, and
    /// with `entries` their insertions. Returns the action after them, or `None` if they never end.
    ///
    /// They never end exactly if the top two states come up again while the lower of the first
    /// pair is still on the stack, because the moves in between then depend on nothing else.
    fn run_without_input(&mut self, terminal: TerminalId, entries: bool) -> Option<Action> {
        let mut seen: Vec<(usize, [Option<StateId>; 2])> = Vec::new();
        loop {
            let action: Action = self.tables.action(self.top, terminal);
            let pushed: Option<StateId> = match action {
                Action::Shift(target) if terminal == END => Some(target),
                Action::Entry(entry) if entries => match self.tables.entries[entry as usize].remedy
                {
                    Remedy::Insert(inserted) => self.tables.shift_target(self.top, inserted),
                    Remedy::Skip | Remedy::MessageOnly => None,
                },
                _ => None,
            };
            match (action, pushed) {
                (_, Some(target)) => self.push(target),
                (Action::Reduce(rule), _) if self.reduce(rule) => {}
                _ => return Some(action),
            }
            let depth: usize = self.below.len() + self.pushed.len();
            while seen.last().is_some_and(|&(earlier, _)| earlier > depth) {
                seen.pop();
            }
            let pair = [self.pushed.last().or(self.below.last()).copied(), Some(self.top)];
            if seen.iter().any(|&(_, earlier)| earlier == pair) {
                return None;
            }
            seen.push((depth, pair));
        }
    }
}

/// Whether error entries would insert tokens forever before the lookahead `terminal`. The stack may
/// be the top part of a real one.
#[must_use]
pub fn never_ends(tables: &Tables, below: &[StateId], top: StateId, terminal: TerminalId) -> bool {
    Probe::new(tables, below, top, &mut Vec::new()).run_without_input(terminal, true).is_none()
}
