//! Stacks that share their lower parts, so that a whole stack is one number.
//!
//! Equal stacks get the same number. A scanner's state is then cheap to copy, to look ahead from, and
//! to compare with the state that a `Document` had before an edit.

use alloc::vec::Vec;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct StackId(u32);

impl StackId {
    pub const EMPTY: Self = Self(0);
}

/// A tree whose paths from the root are the stacks.
#[derive(Clone, Debug)]
pub struct SharedStacks<T>(Vec<Node<T>>);

#[derive(Clone, Debug)]
struct Node<T> {
    top: T,
    below: StackId,
    depth: u32,
    /// The stacks that stand on this one are a linked list, which `EMPTY` ends.
    first_above: StackId,
    next_sibling: StackId,
}

impl<T: Copy + PartialEq> SharedStacks<T> {
    /// `nothing` is what the empty stack has for a top.
    pub fn new(nothing: T) -> Self {
        let none = StackId::EMPTY;
        let root =
            Node { top: nothing, below: none, depth: 0, first_above: none, next_sibling: none };
        Self(alloc::vec![root])
    }

    #[inline]
    pub fn top(&self, stack: StackId) -> T {
        self.node(stack).top
    }

    #[inline]
    pub fn pop(&self, stack: StackId) -> StackId {
        self.node(stack).below
    }

    #[inline]
    pub fn depth(&self, stack: StackId) -> usize {
        self.node(stack).depth as usize
    }

    pub fn push(&mut self, below: StackId, top: T) -> StackId {
        let Node { depth, first_above, .. } = *self.node(below);
        let mut above = first_above;
        while above != StackId::EMPTY {
            if self.top(above) == top {
                return above;
            }
            above = self.node(above).next_sibling;
        }
        let added = StackId(self.0.len() as u32);
        let (depth, next_sibling) = (depth + 1, first_above);
        self.0.push(Node { top, below, depth, first_above: StackId::EMPTY, next_sibling });
        self.0[below.0 as usize].first_above = added;
        added
    }

    pub fn replace(&mut self, stack: StackId, top: T) -> StackId {
        self.push(self.pop(stack), top)
    }

    #[inline]
    fn node(&self, stack: StackId) -> &Node<T> {
        &self.0[stack.0 as usize]
    }
}
