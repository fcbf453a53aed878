//! What walks down the stack have found, kept so that no later walk has to go the same way again.
//!
//! After `a a a …` under `list: %empty | 'a' list`, the question whether the input may end is
//! answered only at the bottom of the stack. Asking after each token would take quadratic time. So
//! would recovery, which asks such questions at each error.

use crate::tables::{StateId, TerminalId};
use alloc::vec::Vec;

/// The stack is divided into blocks of this many states, and a walk looks for a shortcut once in
/// each. That bounds a walk by a few blocks, and the memo by a fraction of the stack's size.
pub(super) const BLOCK: usize = 32;

#[derive(Default)]
pub struct Memo {
    /// For each block, in order of their starts.
    shortcuts: Vec<Vec<Shortcut>>,
    /// The states that shift `error`.
    pub error_states: Depths,
    /// The states that have a GOTO on a `%panic` nonterminal.
    pub panic_states: Depths,
}

/// A state that reductions have put on top of the lowest `depth` states of the stack.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub depth: usize,
    pub top: StateId,
}

/// The reductions on a terminal lead from one place to a lower one.
#[derive(Clone, Copy)]
struct Shortcut {
    start: (TerminalId, Place),
    end: Place,
}

impl Memo {
    /// Forgets all that depends on the states from `depth` up.
    pub(super) fn forget_from(&mut self, depth: usize) {
        self.shortcuts.truncate(depth / BLOCK);
        self.error_states.forget_from(depth);
        self.panic_states.forget_from(depth);
    }

    pub(super) fn shortcut(&self, terminal: TerminalId, start: Place) -> Option<Place> {
        let block = self.shortcuts.get(start.depth / BLOCK)?;
        let index = block.binary_search_by_key(&(terminal, start), |it| it.start).ok()?;
        Some(block[index].end)
    }

    pub(super) fn add_shortcut(&mut self, terminal: TerminalId, start: Place, end: Place) {
        if self.shortcuts.len() <= start.depth / BLOCK {
            self.shortcuts.resize_with(start.depth / BLOCK + 1, Vec::new);
        }
        let block = &mut self.shortcuts[start.depth / BLOCK];
        if let Err(index) = block.binary_search_by_key(&(terminal, start), |it| it.start) {
            block.insert(index, Shortcut { start: (terminal, start), end });
        }
    }
}

/// Where on the stack the states of one kind are.
#[derive(Default)]
pub struct Depths {
    /// How many states, from the bottom, have been looked at.
    scanned: usize,
    found: Vec<usize>,
}

impl Depths {
    /// The depth of the highest state of this kind in `states`, which is the lower part of the stack.
    pub fn highest(
        &mut self,
        states: &[StateId],
        is_of_kind: &dyn Fn(StateId) -> bool,
    ) -> Option<usize> {
        for (depth, &state) in states.iter().enumerate().skip(self.scanned) {
            if is_of_kind(state) {
                self.found.push(depth);
            }
        }
        self.scanned = self.scanned.max(states.len());
        self.found_under(states.len()).last().copied()
    }

    fn forget_from(&mut self, depth: usize) {
        self.scanned = self.scanned.min(depth);
        self.found.truncate(self.found_under(depth).len());
    }

    fn found_under(&self, depth: usize) -> &[usize] {
        &self.found[..self.found.partition_point(|&it| it < depth)]
    }
}
