//! The shared forest: every derivation since the split, in flat lists, so that dropping it does not
//! recurse.
//!
//! A node belongs to one edge of the stack graph. Two edges over the same input do not share one,
//! because precedence may allow different derivations in their states.

use crate::tables::{RuleId, SymbolId};
use alloc::vec::Vec;

pub type Index = u32;
pub(super) const NONE: Index = Index::MAX;

#[derive(Default)]
pub struct Forest {
    pub nodes: Vec<Node>,
    /// Readings, with each node's side by side. One is a word with its rule and its length, and
    /// then its children.
    words: Vec<Index>,
    /// The readings since the last [`Self::seal`], as they arose, each after a word with its node.
    fresh: Vec<Index>,
    /// How many nodes there were at that time.
    sealed: usize,
    reading_count: usize,
    child_count: usize,
}

#[derive(Clone, Copy)]
pub struct Node {
    pub symbol: SymbolId,
    pub shape: Shape,
}

#[derive(Clone, Copy)]
pub enum Shape {
    /// The symbol with this many under it on the stack as it was at the split.
    Base(usize),
    /// The token with this many before it since the split.
    Token(usize),
    /// Where its readings lie. Until they are sealed, only the difference counts.
    Derived { start: Index, end: Index },
}

/// The size of a sealed forest, to which it can be cut back.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    nodes: usize,
    words: usize,
    reading_count: usize,
    child_count: usize,
}

impl Forest {
    pub(super) fn checkpoint(&self) -> Checkpoint {
        let Self { reading_count, child_count, .. } = *self;
        Checkpoint { nodes: self.nodes.len(), words: self.words.len(), reading_count, child_count }
    }

    pub(super) fn restore(&mut self, checkpoint: Checkpoint) {
        self.nodes.truncate(checkpoint.nodes);
        self.words.truncate(checkpoint.words);
        self.sealed = self.sealed.min(checkpoint.nodes);
        self.reading_count = checkpoint.reading_count;
        self.child_count = checkpoint.child_count;
    }

    pub(super) fn add(&mut self, symbol: SymbolId, shape: Shape) -> Index {
        self.nodes.push(Node { symbol, shape });
        (self.nodes.len() - 1) as Index
    }

    /// `node` must have been added since the last [`Self::seal`].
    pub(super) fn add_reading(
        &mut self,
        node: Index,
        rule: RuleId,
        children: impl Iterator<Item = Index>,
    ) {
        let head = self.fresh.len() + 1;
        self.fresh.extend([node, 0]);
        for child in children {
            self.fresh.push(child);
        }
        let length = self.fresh.len() - head - 1;
        self.fresh[head] = Index::from(rule) << 16 | length as Index;
        if let Shape::Derived { end, .. } = &mut self.nodes[node as usize].shape {
            *end += 1 + length as Index;
        }
        self.reading_count += 1;
        self.child_count += length;
    }

    /// Sorts the new readings by their nodes. They arise mixed with those of all that ends at the
    /// same token, and in a large forest a walk would then miss the cache at every one.
    pub(super) fn seal(&mut self) {
        let mut length = self.words.len() as Index;
        for node in &mut self.nodes[self.sealed..] {
            if let Shape::Derived { start, end } = &mut node.shape {
                length += *end;
                (*start, *end) = (length, length);
            }
        }
        self.words.resize(length as usize, 0);
        let mut rest: &[Index] = &self.fresh;
        while let [node, head, ..] = *rest {
            let reading: &[Index];
            (reading, rest) = rest[1..].split_at(1 + usize::from(head as u16));
            if let Shape::Derived { start, .. } = &mut self.nodes[node as usize].shape {
                *start -= reading.len() as Index;
                self.words[*start as usize..][..reading.len()].copy_from_slice(reading);
            }
        }
        self.fresh.clear();
        self.sealed = self.nodes.len();
    }

    /// Each way to derive `node`: a rule and the nodes of its right side. The latest comes first.
    pub fn readings(&self, node: Index) -> impl Iterator<Item = (RuleId, &[Index])> {
        let mut rest = match self.nodes[node as usize].shape {
            Shape::Derived { start, end } => &self.words[start as usize..end as usize],
            Shape::Base(_) | Shape::Token(_) => &[],
        };
        core::iter::from_fn(move || {
            let (&head, words) = rest.split_first()?;
            let children: &[Index];
            (children, rest) = words.split_at(usize::from(head as u16));
            Some(((head >> 16) as RuleId, children))
        })
    }

    /// What the limit on forests counts: parts of about four words each.
    pub(super) fn size(&self) -> usize {
        self.nodes.len() + self.reading_count + self.child_count / 4
    }
}
