//! The shared forest: every derivation since the split, in flat lists, so that dropping it does not
//! recurse.
//!
//! A node belongs to one edge of the stack graph. Two edges over the same input do not share one,
//! because precedence may allow different derivations in their states.

use crate::span::Span;
use crate::tables::{RuleId, SymbolId};
use alloc::vec::Vec;

pub type Index = u32;
pub(super) const NONE: Index = Index::MAX;

#[derive(Default)]
pub struct Forest {
    pub nodes: Vec<Node>,
    readings: Vec<Reading>,
    children: Vec<Index>,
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
    Token(usize, Span),
    /// The latest of its readings.
    Derived(Index),
}

struct Reading {
    rule: RuleId,
    length: u16,
    first_child: Index,
    earlier: Index,
}

impl Forest {
    pub(super) fn add(&mut self, symbol: SymbolId, shape: Shape) -> Index {
        self.nodes.push(Node { symbol, shape });
        (self.nodes.len() - 1) as Index
    }

    pub(super) fn add_reading(
        &mut self,
        node: Index,
        rule: RuleId,
        children: impl Iterator<Item = Index>,
    ) {
        let first_child: usize = self.children.len();
        self.children.extend(children);
        let latest = Shape::Derived(self.readings.len() as Index);
        let earlier: Index = match core::mem::replace(&mut self.nodes[node as usize].shape, latest)
        {
            Shape::Derived(earlier) => earlier,
            Shape::Base(_) | Shape::Token(..) => NONE,
        };
        let length = (self.children.len() - first_child) as u16;
        self.readings.push(Reading { rule, length, first_child: first_child as Index, earlier });
    }

    /// Each way to derive `node`: a rule and the nodes of its right side. The latest comes first.
    pub fn readings(&self, node: Index) -> impl Iterator<Item = (RuleId, &[Index])> {
        let latest: Index = if let Shape::Derived(latest) = self.nodes[node as usize].shape {
            latest
        } else {
            NONE
        };
        let all = core::iter::successors(self.readings.get(latest as usize), |it| {
            self.readings.get(it.earlier as usize)
        });
        all.map(|it| (it.rule, &self.children[it.first_child as usize..][..it.length as usize]))
    }

    /// Puts each node's readings side by side. They arise mixed with those of all that ends at the
    /// same token, and in a large forest a walk would then miss the cache at every one.
    pub(super) fn gather_readings(&mut self) {
        const SMALL: usize = 4096;
        if self.readings.len() <= SMALL {
            return;
        }
        let mut gathered = Self {
            nodes: self.nodes.clone(),
            readings: Vec::with_capacity(self.readings.len()),
            children: Vec::with_capacity(self.children.len()),
        };
        let mut readings: Vec<(RuleId, &[Index])> = Vec::new();
        for node in 0..self.nodes.len() as Index {
            if let Shape::Derived(latest) = &mut gathered.nodes[node as usize].shape {
                *latest = NONE;
            }
            readings.extend(self.readings(node));
            while let Some((rule, children)) = readings.pop() {
                gathered.add_reading(node, rule, children.iter().copied());
            }
        }
        *self = gathered;
    }

    /// What the limit on forests counts.
    pub(super) fn size(&self) -> usize {
        self.nodes.len() + self.readings.len() + self.children.len() / 4
    }
}
