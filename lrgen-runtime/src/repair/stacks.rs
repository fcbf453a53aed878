//! Stacks of states, interned in a tree. Equal stacks have equal numbers, and pushing copies nothing.
//!
//! Where a GLR parser would split, a number stands for a *bundle* of stacks.

use crate::tables::{Action, END, Rule, StateId, Tables, TerminalId};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

/// An index into `Stacks::nodes`.
pub(crate) type Stack = u32;
const NONE: Stack = Stack::MAX;
/// The state of a node that stands for a bundle.
const BUNDLE: StateId = StateId::MAX;
/// The most stacks in a bundle, and the most that the reductions on one token may lead to. An
/// ambiguous grammar can have any number, and losing some only loses repairs.
pub(crate) const MAX_BUNDLE: usize = 32;
const MAX_REDUCED: usize = 16 * MAX_BUNDLE;

/// A stack: its top state, and the stack under that.
struct Node {
    state: StateId,
    /// [`NONE`] until the next state of the real stack is needed. A bundle has its index here.
    parent: Stack,
    /// How many states lie under it.
    depth: u32,
    first_child: Stack,
    next_sibling: Stack,
}

pub(crate) struct Stacks<'a> {
    pub tables: &'a Tables<'a>,
    /// The part of the real stack that has no nodes yet.
    below: &'a [StateId],
    nodes: Vec<Node>,
    bundles: Vec<Vec<Stack>>,
    bundle_numbers: BTreeMap<Vec<Stack>, Stack>,
    pub steps: usize,
    /// Once the steps have reached it, every token fails.
    pub limit: usize,
    /// Whether a bundle has lost stacks, so that a failure proves nothing.
    pub has_lost: bool,
}

pub(crate) enum Moved {
    Shifted(Stack),
    Accepted,
    Failed,
}

impl Moved {
    pub fn shifted(self) -> Option<Stack> {
        match self {
            Self::Shifted(stack) => Some(stack),
            Self::Accepted | Self::Failed => None,
        }
    }
}

impl<'a> Stacks<'a> {
    /// Starts from a real stack, which is read only as far as needed.
    pub fn on(tables: &'a Tables<'a>, below: &'a [StateId], top: StateId) -> (Self, Stack) {
        let mut stacks = Self {
            tables,
            below,
            nodes: Vec::new(),
            bundles: Vec::new(),
            bundle_numbers: BTreeMap::new(),
            steps: 0,
            limit: usize::MAX,
            has_lost: false,
        };
        let stack = stacks.add(top, below.len() as u32, NONE, NONE);
        (stacks, stack)
    }

    /// Starts from copies of one or more whole stacks.
    pub fn of(tables: &'a Tables<'a>, all: &[Vec<StateId>]) -> (Self, Stack) {
        let (mut stacks, bottom) = Self::on(tables, &[], all[0][0]);
        let mut members = Vec::new();
        for states in all {
            stacks.steps += states.len();
            members.push(states[1..].iter().fold(bottom, |stack, &it| stacks.push(stack, it)));
        }
        let stack = stacks.bundle(members);
        (stacks, stack)
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn depth(&self, stack: Stack) -> usize {
        self.nodes[stack as usize].depth as usize
    }

    pub fn is_bundle(&self, stack: Stack) -> bool {
        self.nodes[stack as usize].state == BUNDLE
    }

    /// Each stack that `stack` stands for, with its start state first.
    pub fn states(&mut self, stack: Stack) -> Vec<Vec<StateId>> {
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
    pub fn equals(&mut self, mut stack: Stack, below: &[StateId], top: StateId) -> bool {
        if self.is_bundle(stack) {
            return false;
        }
        let highest = self.depth(stack) + self.tables.states.len();
        while let Some(rule) = self.tables.defaulted_rule(self.nodes[stack as usize].state)
            && self.nodes[stack as usize].state != top
            && self.depth(stack) < highest
        {
            stack = self.reduce(stack, self.tables.rules[rule as usize]);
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
    #[inline]
    pub fn feed(&mut self, stack: Stack, terminal: TerminalId) -> Moved {
        // While reductions replace the top state, it needs no node: it stands on `under`.
        let mut top = self.nodes[stack as usize].state;
        if top == BUNDLE {
            return self.feed_all(stack, terminal);
        }
        let mut under = None;
        let highest = self.nodes.len() + self.depth(stack) + self.tables.states.len();
        while self.steps < self.limit && self.nodes.len() <= 2 * highest {
            self.steps += 1;
            let action = self.tables.action(top, terminal);
            let (popped, lhs) = match action {
                Action::Accept => return Moved::Accepted,
                Action::Entry(_) | Action::Reject => return Moved::Failed,
                Action::Split => return self.feed_all(stack, terminal),
                Action::Shift(_) => (0, 0),
                Action::Reduce(rule) => {
                    let Rule { lhs, length } = self.tables.rules[rule as usize];
                    (length, lhs)
                }
            };
            let base = match under {
                Some(under) if popped == 0 => self.push(under, top),
                Some(under) => (1..popped).fold(under, |node, _| self.pop(node)),
                None => (0..popped).fold(stack, |node, _| self.pop(node)),
            };
            top = match action {
                Action::Shift(target) if terminal == END => target,
                Action::Shift(target) => return Moved::Shifted(self.push(base, target)),
                _ => self.tables.goto(self.nodes[base as usize].state, lhs),
            };
            under = Some(base);
        }
        Moved::Failed
    }

    /// [`Self::feed`] by every action of each conflict.
    #[cold]
    fn feed_all(&mut self, stack: Stack, terminal: TerminalId) -> Moved {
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
                        shifted.push(self.push(member, target));
                        continue;
                    }
                    Action::Reduce(rule) => self.reduce(member, self.tables.rules[rule as usize]),
                    _ => continue,
                };
                if !pending.contains(&next) {
                    pending.push(next);
                }
            }
        }
        if shifted.is_empty() { Moved::Failed } else { Moved::Shifted(self.bundle(shifted)) }
    }

    fn members(&self, stack: Stack) -> Vec<Stack> {
        match self.nodes[stack as usize] {
            Node { state: BUNDLE, parent, .. } => self.bundles[parent as usize].clone(),
            _ => alloc::vec![stack],
        }
    }

    fn bundle(&mut self, mut members: Vec<Stack>) -> Stack {
        // The lowest are kept, as they have the least left to close.
        members.sort_unstable_by_key(|&it| (self.depth(it), it));
        members.dedup();
        self.has_lost |= members.len() > MAX_BUNDLE;
        members.truncate(MAX_BUNDLE);
        if let [only] = members[..] {
            return only;
        } else if let Some(&known) = self.bundle_numbers.get(&members) {
            return known;
        }
        let depth = self.nodes[members[0] as usize].depth;
        let bundle = self.add(BUNDLE, depth, self.bundles.len() as Stack, NONE);
        self.bundles.push(members.clone());
        self.bundle_numbers.insert(members, bundle);
        bundle
    }

    fn reduce(&mut self, stack: Stack, Rule { lhs, length }: Rule) -> Stack {
        let base = (0..length).fold(stack, |node, _| self.pop(node));
        self.push(base, self.tables.goto(self.nodes[base as usize].state, lhs))
    }

    fn add(&mut self, state: StateId, depth: u32, parent: Stack, next_sibling: Stack) -> Stack {
        self.nodes.push(Node { state, parent, depth, first_child: NONE, next_sibling });
        (self.nodes.len() - 1) as Stack
    }

    #[inline]
    fn push(&mut self, stack: Stack, state: StateId) -> Stack {
        let first = self.nodes[stack as usize].first_child;
        let mut child = first;
        while child != NONE && self.nodes[child as usize].state != state {
            child = self.nodes[child as usize].next_sibling;
        }
        if child == NONE {
            child = self.add(state, self.nodes[stack as usize].depth + 1, stack, first);
            self.nodes[stack as usize].first_child = child;
        }
        child
    }

    #[inline]
    fn pop(&mut self, stack: Stack) -> Stack {
        if self.nodes[stack as usize].parent == NONE {
            let state = self.below[self.below.len() - 1];
            self.below = &self.below[..self.below.len() - 1];
            let parent = self.add(state, self.below.len() as u32, NONE, NONE);
            self.nodes[parent as usize].first_child = stack;
            self.nodes[stack as usize].parent = parent;
        }
        self.nodes[stack as usize].parent
    }
}
