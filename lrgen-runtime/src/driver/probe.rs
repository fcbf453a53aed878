//! Dry runs: what the parser would do, found on states alone and without touching its stack.

use super::memo::{BLOCK, Place};
use super::stack::{Head, StateStack};
use super::step::{States, step};
use crate::tables::{Action, END, Remedy, RuleId, StateId, Tables, TerminalId};
use alloc::vec::Vec;

/// A copy-on-write view of a stack of states.
pub(crate) struct Probe<'a> {
    tables: &'a Tables<'a>,
    /// What is left of the real stack.
    pub below: &'a [StateId],
    /// The probe's own states, between `below` and `top`.
    pub pushed: &'a mut Vec<StateId>,
    pub top: StateId,
    /// The stack that `below` is part of, for its memo.
    stack: &'a StateStack,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Insertions {
    None,
    ByEntries,
}

impl States for Probe<'_> {
    #[inline(always)]
    fn top(&self) -> StateId {
        self.top
    }

    /// Only the top part of a real stack can be too short.
    #[inline(always)]
    fn uncover(&mut self, count: usize) -> Option<StateId> {
        let Some(popped) = count.checked_sub(1) else {
            self.pushed.push(self.top);
            return Some(self.top);
        };
        if popped < self.pushed.len() {
            self.pushed.truncate(self.pushed.len() - popped);
            return Some(self.pushed[self.pushed.len() - 1]);
        }
        let from_below = popped - self.pushed.len();
        if from_below >= self.below.len() {
            return None;
        }
        self.pushed.clear();
        self.below = &self.below[..self.below.len() - from_below];
        Some(self.below[self.below.len() - 1])
    }

    #[inline(always)]
    fn cover(&mut self, state: StateId) {
        self.top = state;
    }
}

impl<'a> Probe<'a> {
    /// `scratch` lends its allocation to the probe.
    #[inline(always)]
    pub fn new(
        tables: &'a Tables<'a>,
        stack: &'a StateStack,
        head: Head,
        scratch: &'a mut Vec<StateId>,
    ) -> Self {
        scratch.clear();
        Self { tables, below: stack.below(head), pushed: scratch, top: head.top, stack }
    }

    #[inline]
    pub fn push(&mut self, state: StateId) {
        self.pushed.push(self.top);
        self.top = state;
    }

    /// Makes the reductions that `terminal` calls for, and returns the action after them.
    #[inline(always)]
    pub fn advance(&mut self, terminal: TerminalId) -> Action {
        let mut steps = 0;
        while steps < BLOCK {
            match step(self.tables, self, terminal) {
                Action::Reduce(_) => steps += 1,
                action => return action,
            }
        }
        // The rare path gets a copy, so that the fields of `self` can stay in registers.
        let mut copy = Probe { pushed: &mut *self.pushed, ..*self };
        let action = copy.advance_far(terminal);
        (self.below, self.top) = (&self.below[..copy.below.len()], copy.top);
        action
    }

    /// The one copy of [`Self::advance`] that the rare paths share.
    #[inline(never)]
    pub fn advance_slowly(&mut self, terminal: TerminalId) -> Action {
        self.advance(terminal)
    }

    /// `None` if only the start state is left.
    pub fn pop(&mut self) -> Option<()> {
        self.top = match self.pushed.pop() {
            Some(state) => state,
            None => *self.below.split_off_last()?,
        };
        Some(())
    }

    /// The rest of [`Self::advance`] after many reductions. It takes shortcuts, and leaves some.
    #[cold]
    #[inline(never)]
    fn advance_far(&mut self, terminal: TerminalId) -> Action {
        let mut memo = self.stack.memo();
        let mut lowest = self.place();
        // The first place in each block that the reductions have entered.
        let mut passed = Vec::new();
        let action = loop {
            match self.step_slowly(terminal) {
                Action::Reduce(_) if self.is_circling() => break Action::Reject,
                Action::Reduce(_) if self.below.len() == lowest.depth => continue,
                Action::Reduce(_) => {}
                action => break action,
            }
            if self.below.len() / BLOCK < lowest.depth / BLOCK {
                passed.push(self.place());
                if let Some(end) = memo.shortcut(terminal, self.place()) {
                    (self.below, self.top) = (&self.below[..end.depth], end.top);
                }
            }
            lowest = self.place();
        };
        for &start in &passed {
            memo.add_shortcut(terminal, start, lowest);
        }
        action
    }

    /// The one copy of the step that the rare paths share.
    #[inline(never)]
    fn step_slowly(&mut self, terminal: TerminalId) -> Action {
        step(self.tables, self, terminal)
    }

    /// Whether the reductions that `terminal` calls for include one for which `test` holds.
    pub fn reduces_by(&mut self, terminal: TerminalId, test: fn(RuleId) -> bool) -> bool {
        while !self.is_circling()
            && let Action::Reduce(rule) = self.step_slowly(terminal)
        {
            if test(rule) {
                return true;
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
            let base = |depth: usize| match depth.checked_sub(self.below.len()) {
                None => self.below[depth],
                Some(index) => self.pushed[index],
            };
            return super::graph::Graph::new(self.top, self.below.len() + self.pushed.len())
                .shifter(self.tables, &base, terminal);
        }
        action.goes_on().then_some(self.top)
    }

    /// Whether error entries would insert tokens forever before the lookahead `terminal`.
    pub fn never_ends(&mut self, terminal: TerminalId) -> bool {
        self.run_without_input(terminal, Insertions::ByEntries).is_none()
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
            match self.step_slowly(terminal) {
                Action::Reduce(_) => {}
                Action::Shift(target) if terminal == END => self.push(target),
                action @ Action::Entry(entry) if insertions == Insertions::ByEntries => {
                    let target = match self.tables.entries[entry as usize].remedy {
                        Remedy::Insert(inserted) => self.tables.shift_target(self.top, inserted),
                        Remedy::Replace(_) | Remedy::Skip | Remedy::MessageOnly => None,
                    };
                    let Some(target) = target else { return Some(action) };
                    self.push(target);
                }
                action => return Some(action),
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

/// `Probe::never_ends` for a stack that may be the top part of a real one.
#[must_use]
pub fn never_ends(tables: &Tables, below: &[StateId], top: StateId, terminal: TerminalId) -> bool {
    let (stack, head) = StateStack::of(&[below, &[top]].concat());
    Probe::new(tables, &stack, head, &mut Vec::new()).never_ends(terminal)
}
