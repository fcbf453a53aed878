//! Stacks of states, interned in a tree. Equal stacks have equal numbers, and pushing copies nothing.
//!
//! Where a GLR parser would split, a number stands for a *bundle* of stacks.

use super::step::{States, reduce, step};
use crate::tables::{Action, END, RuleId, StateId, Tables, TerminalId};
use alloc::vec::Vec;

/// An index into `StackTree::nodes`.
pub(crate) type StackId = u32;
const NONE: StackId = StackId::MAX;
/// The state of a node that stands for a bundle.
const BUNDLE: StateId = StateId::MAX;
/// The most stacks in a bundle, and the most that the reductions on one token may lead to. An
/// ambiguous grammar can have any number, and losing some only loses repairs.
const MAX_BUNDLE: usize = 32;
const MAX_REDUCED: usize = 16 * MAX_BUNDLE;

/// A stack: its top state, and the stack under that.
struct Node {
    state: StateId,
    /// [`NONE`] until the next state of the real stack is needed. A bundle has its index here.
    parent: StackId,
    /// How many states lie under it.
    depth: u32,
    /// The children are the stacks with one more state, and the bundles whose newest member this is.
    first_child: StackId,
    next_sibling: StackId,
}

pub(crate) struct StackTree<'a> {
    pub tables: &'a Tables<'a>,
    /// The part of the real stack that has no nodes yet.
    below: &'a [StateId],
    nodes: Vec<Node>,
    bundles: Vec<Vec<StackId>>,
    pub steps: usize,
    /// Once the steps have reached it, every token fails.
    pub limit: usize,
    /// Whether a bundle has lost stacks, so that a failure proves nothing.
    pub has_lost: bool,
}

pub(crate) enum Moved {
    Shifted(StackId),
    Accepted,
    Failed,
}

impl Moved {
    pub fn shifted(self) -> Option<StackId> {
        match self {
            Self::Shifted(stack) => Some(stack),
            Self::Accepted | Self::Failed => None,
        }
    }
}

/// One stack of a tree. While reductions replace its top state, that needs no node.
struct Walker<'a, 'tables> {
    tree: &'a mut StackTree<'tables>,
    top: StateId,
    /// The node of the whole stack, or of all but `top` if that `is_loose`.
    node: StackId,
    is_loose: bool,
}

impl States for Walker<'_, '_> {
    #[inline(always)]
    fn top(&self) -> StateId {
        self.top
    }

    #[inline(always)]
    fn uncover(&mut self, count: usize) -> Option<StateId> {
        if count == 0 {
            self.settle();
        }
        for _ in usize::from(self.is_loose)..count {
            self.node = self.tree.pop(self.node);
        }
        Some(self.tree.nodes[self.node as usize].state)
    }

    #[inline(always)]
    fn cover(&mut self, state: StateId) {
        (self.top, self.is_loose) = (state, true);
    }
}

impl Walker<'_, '_> {
    /// Gives the top state its node.
    #[inline(always)]
    fn settle(&mut self) -> StackId {
        if core::mem::take(&mut self.is_loose) {
            self.node = self.tree.push(self.node, self.top);
        }
        self.node
    }
}

impl<'a> StackTree<'a> {
    /// Starts from a real stack, which is read only as far as needed.
    #[inline(never)]
    pub fn on(tables: &'a Tables<'a>, below: &'a [StateId], top: StateId) -> (Self, StackId) {
        let mut stacks = Self {
            tables,
            below,
            nodes: Vec::new(),
            bundles: Vec::new(),
            steps: 0,
            limit: usize::MAX,
            has_lost: false,
        };
        let stack = stacks.add(top, below.len() as u32, NONE);
        (stacks, stack)
    }

    /// Starts from copies of one or more whole stacks.
    pub fn of(tables: &'a Tables<'a>, all: &[Vec<StateId>]) -> (Self, StackId) {
        let (mut stacks, bottom) = Self::on(tables, &[], all[0][0]);
        let mut members = Vec::new();
        for states in all {
            stacks.steps += states.len();
            let member = states[1..].iter().fold(bottom, |stack, &it| stacks.push(stack, it));
            stacks.enlist(&mut members, member);
        }
        let stack = stacks.bundle(members);
        (stacks, stack)
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn depth(&self, stack: StackId) -> usize {
        self.nodes[stack as usize].depth as usize
    }

    pub fn top(&self, stack: StackId) -> StateId {
        self.nodes[stack as usize].state
    }

    pub fn is_bundle(&self, stack: StackId) -> bool {
        self.nodes[stack as usize].state == BUNDLE
    }

    /// Each stack that `stack` stands for, with its start state first.
    pub fn states(&mut self, stack: StackId) -> Vec<Vec<StateId>> {
        let mut all = Vec::new();
        for mut member in self.members(stack) {
            let mut states = Vec::new();
            while member != NONE {
                states.push(self.nodes[member as usize].state);
                member = self.nodes[member as usize].parent;
            }
            states.extend(self.below.iter().rev());
            states.reverse();
            self.steps += states.len();
            all.push(states);
        }
        all
    }

    /// Whether `stack` is the real one, once it has made the reductions that need no lookahead.
    pub fn equals(&mut self, mut stack: StackId, below: &[StateId], top: StateId) -> bool {
        if self.is_bundle(stack) {
            return false;
        }
        let highest = self.depth(stack) + self.tables.states.len();
        while let Some(rule) = self.tables.defaulted_rule(self.nodes[stack as usize].state)
            && self.nodes[stack as usize].state != top
            && self.depth(stack) < highest
        {
            stack = self.reduced(stack, rule);
        }
        if self.depth(stack) != below.len() || self.nodes[stack as usize].state != top {
            return false;
        }
        below.iter().rev().all(|&state| {
            self.steps += 1;
            stack = self.pop(stack);
            self.nodes[stack as usize].state == state
        })
    }

    /// Reduces on `terminal` and shifts it.
    pub fn feed(&mut self, stack: StackId, terminal: TerminalId) -> Moved {
        if self.is_bundle(stack) {
            return self.feed_all(stack, terminal);
        }
        let tables = self.tables;
        let highest = self.nodes.len() + self.depth(stack) + tables.states.len();
        let mut walker = self.walker(stack);
        while walker.tree.steps < walker.tree.limit && walker.tree.nodes.len() <= 2 * highest {
            walker.tree.steps += 1;
            match step(tables, &mut walker, terminal) {
                Action::Reduce(_) => {}
                Action::Shift(target) => {
                    walker.settle();
                    walker.cover(target);
                    if terminal != END {
                        return Moved::Shifted(walker.settle());
                    }
                }
                Action::Split => return self.feed_all(stack, terminal),
                Action::Accept => return Moved::Accepted,
                Action::Entry(_) | Action::Reject => break,
            }
        }
        Moved::Failed
    }

    /// [`Self::feed`] for a token that a repair inserts. A `%fallback` keyword fits only as itself: where it
    /// would stand for a name, the name is what is missing, and its value may not be known.
    pub fn insert(&mut self, stack: StackId, terminal: TerminalId) -> Option<StackId> {
        let after = self.feed(stack, terminal).shifted()?;
        if self.tables.fallbacks.is_empty() {
            return Some(after);
        }
        let is_itself =
            |&it: &StackId| self.tables.symbol(self.nodes[it as usize].state) == terminal;
        self.members(after).iter().all(is_itself).then_some(after)
    }

    /// [`Self::feed`] by every action of each conflict.
    #[cold]
    fn feed_all(&mut self, stack: StackId, terminal: TerminalId) -> Moved {
        let (mut pending, mut shifted) = (self.members(stack), Vec::new());
        let mut done = 0;
        while let Some(&member) = pending.get(done) {
            if self.steps >= self.limit || done == MAX_REDUCED {
                self.has_lost = true;
                break;
            }
            done += 1;
            for action in self.tables.actions(self.nodes[member as usize].state, terminal) {
                self.steps += 1;
                let next = match action {
                    Action::Accept => return Moved::Accepted,
                    Action::Shift(target) if terminal == END => self.push(member, target),
                    Action::Shift(target) => {
                        let next = self.push(member, target);
                        self.enlist(&mut shifted, next);
                        continue;
                    }
                    Action::Reduce(rule) => self.reduced(member, rule),
                    _ => continue,
                };
                if !pending.contains(&next) {
                    pending.push(next);
                }
            }
        }
        if shifted.is_empty() { Moved::Failed } else { Moved::Shifted(self.bundle(shifted)) }
    }

    fn members(&self, stack: StackId) -> Vec<StackId> {
        match self.nodes[stack as usize] {
            Node { state: BUNDLE, parent, .. } => self.bundles[parent as usize].clone(),
            _ => alloc::vec![stack],
        }
    }

    /// Adds `stack` to the `members` of a bundle, which are in the order of their depths.
    fn enlist(&self, members: &mut Vec<StackId>, stack: StackId) {
        let rank = |&it: &StackId| (self.depth(it), it);
        if let Err(index) = members.binary_search_by_key(&rank(&stack), rank) {
            members.insert(index, stack);
        }
    }

    fn bundle(&mut self, mut members: Vec<StackId>) -> StackId {
        if let [only] = members[..] {
            return only;
        }
        // The lowest are kept, as they have the least left to close.
        self.has_lost |= members.len() > MAX_BUNDLE;
        members.truncate(MAX_BUNDLE);
        let newest = members.iter().copied().fold(0, StackId::max);
        let is_same = |it: &Node| it.state == BUNDLE && self.bundles[it.parent as usize] == members;
        self.child(newest, is_same).unwrap_or_else(|| {
            let (depth, index) = (self.nodes[members[0] as usize].depth, self.bundles.len());
            self.bundles.push(members);
            self.add_child(newest, BUNDLE, depth, index as StackId)
        })
    }

    #[inline(always)]
    fn walker(&mut self, node: StackId) -> Walker<'_, 'a> {
        Walker { top: self.nodes[node as usize].state, tree: self, node, is_loose: false }
    }

    pub fn reduced(&mut self, stack: StackId, rule: RuleId) -> StackId {
        let (tables, mut walker) = (self.tables, self.walker(stack));
        reduce(tables, &mut walker, tables.rules[rule as usize]);
        walker.settle()
    }

    #[inline(never)]
    fn add(&mut self, state: StateId, depth: u32, parent: StackId) -> StackId {
        self.nodes.push(Node { state, parent, depth, first_child: NONE, next_sibling: NONE });
        (self.nodes.len() - 1) as StackId
    }

    fn add_child(
        &mut self,
        owner: StackId,
        state: StateId,
        depth: u32,
        parent: StackId,
    ) -> StackId {
        let child = self.add(state, depth, parent);
        self.nodes[child as usize].next_sibling =
            core::mem::replace(&mut self.nodes[owner as usize].first_child, child);
        child
    }

    #[inline]
    fn child(&self, owner: StackId, is_wanted: impl Fn(&Node) -> bool) -> Option<StackId> {
        let mut child = self.nodes[owner as usize].first_child;
        while !is_wanted(self.nodes.get(child as usize)?) {
            child = self.nodes[child as usize].next_sibling;
        }
        Some(child)
    }

    #[inline]
    fn push(&mut self, stack: StackId, state: StateId) -> StackId {
        self.child(stack, |it| it.state == state).unwrap_or_else(|| {
            self.add_child(stack, state, self.nodes[stack as usize].depth + 1, stack)
        })
    }

    #[inline]
    fn pop(&mut self, stack: StackId) -> StackId {
        if self.nodes[stack as usize].parent == NONE {
            let state = self.below[self.below.len() - 1];
            self.below = &self.below[..self.below.len() - 1];
            let parent = self.add(state, self.below.len() as u32, NONE);
            self.nodes[parent as usize].first_child = stack;
            self.nodes[stack as usize].parent = parent;
        }
        self.nodes[stack as usize].parent
    }
}
