//! Dry runs: what the parser would do, found on states alone and without touching its stack.

use super::memo::{BLOCK, Place};
use super::stack::{Cursor, StateStack};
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
    /// The stack that `below` is part of, for its memo.
    stack: Option<&'a StateStack>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Insertions {
    None,
    ByEntries,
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
        Self { tables, below, pushed: scratch, top, steps: 0, stack: None }
    }

    /// A probe of a parser's own stack, which profits from what earlier ones have found.
    #[inline(always)]
    pub(crate) fn of(
        tables: &'a Tables<'a>,
        stack: &'a StateStack,
        cursor: Cursor,
        scratch: &'a mut Vec<StateId>,
    ) -> Self {
        Self { stack: Some(stack), ..Self::new(tables, stack.below(cursor), cursor.top, scratch) }
    }

    /// Makes the reductions that `terminal` calls for, and returns the action after them.
    #[inline(always)]
    pub fn advance(&mut self, terminal: TerminalId) -> Action {
        while self.steps < BLOCK {
            match self.tables.action(self.top, terminal) {
                Action::Reduce(rule) if self.reduce(rule) => {}
                Action::Reduce(_) => return Action::Reject,
                action => return action,
            }
        }
        // The rare path gets a copy, so that the fields of `self` can stay in registers.
        let mut copy = Probe { pushed: &mut *self.pushed, ..*self };
        let action = copy.advance_far(terminal);
        (self.below, self.top, self.steps) =
            (&self.below[..copy.below.len()], copy.top, copy.steps);
        action
    }

    /// The rest of [`Self::advance`] after many reductions. It takes shortcuts, and leaves some.
    #[cold]
    #[inline(never)]
    fn advance_far(&mut self, terminal: TerminalId) -> Action {
        let mut memo = self.stack.map(StateStack::memo);
        let mut lowest = self.place();
        // The first place in each block that the reductions have entered.
        let mut passed = Vec::new();
        let action = loop {
            let rule = match self.tables.action(self.top, terminal) {
                Action::Reduce(rule) => rule,
                action => break action,
            };
            if !self.reduce(rule) || self.is_circling() {
                break Action::Reject;
            }
            if self.below.len() == lowest.depth {
                continue;
            }
            if self.below.len() / BLOCK < lowest.depth / BLOCK {
                passed.push(self.place());
                if let Some(end) = memo.as_ref().and_then(|it| it.shortcut(terminal, self.place()))
                {
                    (self.below, self.top) = (&self.below[..end.depth], end.top);
                }
            }
            lowest = self.place();
        };
        if let Some(memo) = &mut memo {
            for start in passed {
                memo.add_shortcut(terminal, start, lowest);
            }
        }
        action
    }

    /// Whether the reductions that `terminal` calls for include one for which `test` holds.
    pub(crate) fn reduces_by(&mut self, terminal: TerminalId, test: fn(RuleId) -> bool) -> bool {
        while let Action::Reduce(rule) = self.tables.action(self.top, terminal) {
            if test(rule) {
                return true;
            } else if !self.reduce(rule) || self.is_circling() {
                break;
            }
        }
        false
    }

    /// More new states than the table has means that empty rules go round in a circle, which a
    /// conflict settled in their favour can cause.
    fn is_circling(&self) -> bool {
        self.pushed.len() > self.tables.states.len()
    }

    fn place(&self) -> Place {
        Place { depth: self.below.len(), top: self.top }
    }

    /// Whether the parser can go on with `terminal`. For `$end`, which rules may shift like any
    /// token, that means to go on until it accepts.
    pub fn takes(&mut self, terminal: TerminalId) -> bool {
        self.shifter(terminal).is_some()
    }

    /// If the parser takes `terminal`, the state in which it does.
    #[inline]
    pub fn shifter(&mut self, terminal: TerminalId) -> Option<StateId> {
        let mut action = self.advance(terminal);
        if terminal == END && matches!(action, Action::Shift(_)) {
            action = self.run_without_input(END, Insertions::None)?;
        }
        #[cfg(feature = "glr")]
        if action == Action::Split {
            let base = |depth: usize| {
                self.below
                    .get(depth)
                    .copied()
                    .unwrap_or_else(|| self.pushed[depth - self.below.len()])
            };
            return super::graph::Graph::new(self.top, self.below.len() + self.pushed.len())
                .shifter(self.tables, &base, terminal);
        }
        action.goes_on().then_some(self.top)
    }

    #[inline]
    pub fn push(&mut self, state: StateId) {
        self.pushed.push(self.top);
        self.top = state;
    }

    /// The part of the real stack that is left, and the probe's own states on top of it.
    pub(crate) fn parts(&self) -> (&'a [StateId], impl Iterator<Item = StateId>) {
        (self.below, self.pushed.iter().copied().chain([self.top]))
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
        let popped = length as usize - 1;
        let under = if popped < self.pushed.len() {
            self.pushed.truncate(self.pushed.len() - popped);
            self.pushed[self.pushed.len() - 1]
        } else {
            let from_below = popped - self.pushed.len();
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
    /// the `insertions`. Returns the action after them, or `None` if they never end.
    ///
    /// They never end exactly if the top two states come up again while the lower of the first
    /// pair is still on the stack, because the moves in between then depend on nothing else.
    fn run_without_input(
        &mut self,
        terminal: TerminalId,
        insertions: Insertions,
    ) -> Option<Action> {
        let mut seen = Vec::new();
        loop {
            let action = self.tables.action(self.top, terminal);
            let pushed = match action {
                Action::Shift(target) if terminal == END => Some(target),
                Action::Entry(entry) if insertions == Insertions::ByEntries => {
                    match self.tables.entries[entry as usize].remedy {
                        Remedy::Insert(inserted) => self.tables.shift_target(self.top, inserted),
                        Remedy::Replace(_) | Remedy::Skip | Remedy::MessageOnly => None,
                    }
                }
                _ => None,
            };
            match (action, pushed) {
                (_, Some(target)) => self.push(target),
                (Action::Reduce(rule), _) if self.reduce(rule) => {}
                _ => return Some(action),
            }
            let depth = self.below.len() + self.pushed.len();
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
    let mut scratch = Vec::new();
    let mut probe = Probe::new(tables, below, top, &mut scratch);
    probe.run_without_input(terminal, Insertions::ByEntries).is_none()
}
