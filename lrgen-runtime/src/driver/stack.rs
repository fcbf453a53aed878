//! The stack of states, which can be wound back to the moment the lookahead was read.
//!
//! Default reductions and merged states let the parser reduce on a token that it then rejects, and
//! the exact set of expected tokens is that of the stack before those reductions. Keeping that
//! stack costs correct input next to nothing: the top state lives in a [`Head`], outside the
//! buffer, and popping only lowers the head. So a run of reductions writes nothing to the buffer,
//! unless a rule is empty, and only then is the old content noted down.

use super::memo::Memo;
use crate::tables::StateId;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell, RefMut};

/// The top state, and how many states lie under it.
#[derive(Clone, Copy)]
pub(crate) struct Head {
    pub top: StateId,
    pub depth: usize,
}

/// The stack is at its depth limit.
pub(crate) struct Overflow;

#[derive(Default)]
pub(crate) struct StateStack {
    /// Never longer than `limit`. What lies past a head's depth is left over from earlier.
    buffer: Vec<StateId>,
    /// The slots that empty rules have written over since the last mark, with their old states.
    overwritten: Vec<(usize, StateId)>,
    limit: usize,
    memo: RefCell<Memo>,
    /// The lowest slot that has been written since the memo was last used.
    lowest_written: Cell<usize>,
}

impl StateStack {
    #[inline]
    pub fn new(limit: usize) -> Self {
        Self { limit, ..Self::default() }
    }

    /// A copy of a whole stack.
    pub fn of(states: &[StateId]) -> (Self, Head) {
        let head = Head { top: states[states.len() - 1], depth: states.len() - 1 };
        (Self { buffer: states.to_vec(), ..Self::new(states.len()) }, head)
    }

    /// What earlier walks have found, as far as it still holds.
    pub fn memo(&self) -> RefMut<'_, Memo> {
        let mut memo = self.memo.borrow_mut();
        memo.forget_from(self.lowest_written.replace(usize::MAX));
        memo
    }

    #[inline(always)]
    pub fn note_write(&mut self, slot: usize) {
        if slot < self.lowest_written.get() {
            self.lowest_written.set(slot);
        }
    }

    /// For a caller that has used [`Self::push_all`], which keeps no record of what it writes.
    #[inline]
    pub fn forget_memo(&mut self) {
        self.lowest_written.set(0);
    }

    /// The states under the top one.
    #[inline(always)]
    pub fn below(&self, head: Head) -> &[StateId] {
        &self.buffer[..head.depth]
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> StateId {
        self.buffer[index]
    }

    #[inline(always)]
    pub fn push(&mut self, head: &mut Head, state: StateId) -> Result<(), Overflow> {
        self.note_write(head.depth);
        match self.buffer.get_mut(head.depth) {
            Some(slot) => *slot = head.top,
            None => self.grow(head.top)?,
        }
        *head = Head { top: state, depth: head.depth + 1 };
        Ok(())
    }

    /// Pops `count` states for a reduction, and returns the one that this uncovers. The caller must then
    /// make the GOTO's target the top of `head`.
    #[inline(always)]
    pub fn uncover(&mut self, head: &mut Head, count: usize) -> Result<StateId, Overflow> {
        // With a branch for the commonest length, the processor looks up the GOTO without waiting for it.
        match count {
            1 => {}
            0 => self.push_undoably(head, head.top)?,
            _ => head.depth -= count - 1,
        }
        Ok(self.get(head.depth - 1))
    }

    /// Pushes the state after an empty rule, in a way that [`Self::rewind`] can undo.
    #[inline]
    fn push_undoably(&mut self, head: &mut Head, state: StateId) -> Result<(), Overflow> {
        if let Some(&old) = self.buffer.get(head.depth) {
            self.overwritten.push((head.depth, old));
        }
        self.push(head, state)
    }

    /// Pushes several states, for which the limit must have room.
    #[inline(always)]
    pub fn push_all<const N: usize>(&mut self, head: &mut Head, states: &[StateId; N]) {
        let end = head.depth + N;
        match self.buffer.get_mut(head.depth..end) {
            Some([first, rest @ ..]) => {
                *first = head.top;
                rest.copy_from_slice(&states[..N - 1]);
            }
            _ => self.push_all_slowly(*head, states),
        }
        *head = Head { top: states[N - 1], depth: end };
    }

    #[cold]
    #[inline(never)]
    fn push_all_slowly(&mut self, head: Head, states: &[StateId]) {
        self.push_all_undoably(head, states);
    }

    /// [`Self::push_all`] in a way that [`Self::rewind`] can undo.
    pub fn push_all_undoably(&mut self, mut head: Head, states: &[StateId]) -> Head {
        self.note_write(head.depth);
        self.lengthen(head.depth + states.len());
        for &state in states {
            let old = core::mem::replace(&mut self.buffer[head.depth], head.top);
            self.overwritten.push((head.depth, old));
            head = Head { top: state, depth: head.depth + 1 };
        }
        head
    }

    /// Has [`Self::rewind`] go back to the marked `head` with `states` on it, as if they had been
    /// pushed before the mark. Returns the head for that.
    pub fn extend_mark(&mut self, mut head: Head, states: &[StateId]) -> Head {
        self.lengthen(head.depth + states.len());
        for &state in states {
            self.overwritten.insert(0, (head.depth, head.top));
            head = Head { top: state, depth: head.depth + 1 };
        }
        head
    }

    /// Makes the present head the one that [`Self::rewind`] makes valid again.
    #[inline(always)]
    pub fn mark(&mut self) {
        self.overwritten.clear();
    }

    /// Puts back what has been written over since the mark. [`Self::replay`] undoes that.
    pub fn rewind(&mut self) {
        for index in (0..self.overwritten.len()).rev() {
            self.exchange(index);
        }
    }

    /// [`Self::rewind`] for good.
    pub fn undo(&mut self) {
        self.rewind();
        self.mark();
    }

    /// Goes forward again after [`Self::rewind`].
    pub fn replay(&mut self) {
        for index in 0..self.overwritten.len() {
            self.exchange(index);
        }
    }

    fn exchange(&mut self, index: usize) {
        let (slot, state) = self.overwritten[index];
        self.overwritten[index].1 = core::mem::replace(&mut self.buffer[slot], state);
        self.note_write(slot);
    }

    #[cold]
    fn grow(&mut self, state: StateId) -> Result<(), Overflow> {
        let length = self.buffer.len();
        if length >= self.limit {
            return Err(Overflow);
        }
        self.resize(length + 1);
        self.buffer[length] = state;
        Ok(())
    }

    #[inline]
    fn lengthen(&mut self, length: usize) {
        if length > self.buffer.len() {
            self.resize(length);
        }
    }

    #[inline(never)]
    fn resize(&mut self, length: usize) {
        // Most inputs never get deeper than this, and so allocate once.
        const FIRST_LENGTH: usize = 64;
        self.buffer.resize((length * 2).max(FIRST_LENGTH).min(self.limit), 0);
    }
}
