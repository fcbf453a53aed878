//! The graph-structured stack, after Tomita. Stacks with the same top state share a node.
//!
//! A reduction is a *walk* down the graph. Empty rules make that subtle: a node may get another edge
//! after a walk has passed it, even an edge to itself. So a walk that passes a node of the present
//! token stays on there, and goes on along each edge that is added later. Every path is then walked
//! exactly once, which makes the method correct for any grammar without cycles, hidden left
//! recursion included, and on ordinary LR tables.

use super::forest::{self, Forest, Index, NONE, Shape};
use crate::tables::{Action, END, RuleId, StateId, Tables, TerminalId};
use alloc::vec::Vec;

/// The state with a given number of others under it, on the stack as it was at the split.
pub type Base<'a> = &'a dyn Fn(usize) -> StateId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Advanced {
    Shifted,
    /// This node accepts.
    Accepted(Index),
    Failed,
    TooLarge,
}

pub struct Graph {
    pub nodes: Vec<Node>,
    edges: Vec<Edge>,
    pub forest: Forest,
    /// The tops of the stacks.
    frontier: Vec<Index>,
    /// The tokens shifted since the split.
    position: usize,
}

/// The size of a graph, to which it can be cut back.
#[derive(Clone, Copy)]
struct Checkpoint {
    nodes: usize,
    edges: usize,
    forest: forest::Checkpoint,
}

pub struct Node {
    pub state: StateId,
    /// The tokens before it, since the split.
    pub position: usize,
    /// For a state of the stack as it was at the split, how many lie under it.
    pub base_depth: Option<usize>,
    first_edge: Index,
    /// The latest edge that leads down to it.
    last_above: Index,
    /// Whether one path leads down from it, once that is known.
    is_single: Option<bool>,
}

#[derive(Clone, Copy)]
struct Edge {
    above: Index,
    below: Index,
    symbol: Index,
    /// The next edge from the same node.
    next: Index,
    /// The next older edge to the same node.
    earlier_above: Index,
}

#[derive(Clone, Copy)]
struct Walk {
    node: Index,
    rule: RuleId,
    /// How many edges are left to go.
    left: u16,
    /// The symbols passed so far, as a list in `Round::passed`.
    passed: Index,
}

/// The work for one token.
#[derive(Default)]
struct Round {
    /// The nodes that its reductions have made, each with the walks that stay on there.
    made: Vec<(Index, Vec<Walk>)>,
    /// The first node that is new in this round.
    first_new: Index,
    unvisited: Vec<Index>,
    walks: Vec<Walk>,
    /// A forest node, and the rest of the list.
    passed: Vec<(Index, Index)>,
    shifts: Vec<(Index, StateId)>,
    accepting: Option<Index>,
}

impl Graph {
    /// One stack, with `depth` states under `top`.
    #[must_use]
    pub fn new(top: StateId, depth: usize) -> Self {
        let mut graph = Self {
            nodes: Vec::new(),
            edges: Vec::new(),
            forest: Forest::default(),
            frontier: Vec::new(),
            position: 0,
        };
        let node = graph.add_node(top, Some(depth));
        graph.frontier.push(node);
        graph
    }

    /// Makes every reduction on `terminal`, and shifts it wherever it fits. Unless it does
    /// somewhere, the graph stays as it was.
    pub fn advance(&mut self, tables: &Tables, base: Base, terminal: TerminalId) -> Advanced {
        let checkpoint = self.checkpoint();
        let Some(round) = self.reduce_all(tables, base, terminal) else {
            self.restore(checkpoint);
            return Advanced::TooLarge;
        };
        if let Some(node) = round.accepting {
            return Advanced::Accepted(node);
        } else if round.shifts.is_empty() {
            self.restore(checkpoint);
            return Advanced::Failed;
        }
        self.position += 1;
        self.frontier.clear();
        for (below, target) in round.shifts {
            let known =
                self.frontier.iter().copied().find(|&it| self.nodes[it as usize].state == target);
            let above = known.unwrap_or_else(|| self.add_node(target, None));
            if known.is_none() {
                self.frontier.push(above);
            }
            let token = self
                .forest
                .add(tables.states[target as usize].symbol, Shape::Token(self.position - 1));
            self.add_edge(above, below, token);
        }
        Advanced::Shifted
    }

    /// Whether some stack could go on with `terminal`, and then a state that shifts it. The graph
    /// is left as it was.
    ///
    /// If the forest passes its limit first, the answer is yes. Taking the token reports the limit.
    pub fn shifter(
        &mut self,
        tables: &Tables,
        base: Base,
        terminal: TerminalId,
    ) -> Option<StateId> {
        let checkpoint = self.checkpoint();
        let found = if terminal == END {
            self.accepter(tables, base)
        } else {
            match self.reduce_all(tables, base, terminal) {
                Some(round) => round.shifts.first().map(|shift| shift.0),
                None => Some(0),
            }
        };
        let state = found.map(|node| self.nodes[node as usize].state);
        self.restore(checkpoint);
        state
    }

    /// The node that would accept if the input ended here.
    fn accepter(&mut self, tables: &Tables, base: Base) -> Option<Index> {
        let (frontier, position) = (self.frontier.clone(), self.position);
        // Rules may shift `$end`, but each shift that leads anywhere takes a state off the stack.
        let depth = self.nodes.len() + self.nodes[0].base_depth.unwrap_or(0);
        let mut found = None;
        for _ in 0..=depth + tables.states.len() {
            match self.advance(tables, base, END) {
                Advanced::Shifted => continue,
                Advanced::Accepted(node) => found = Some(node),
                Advanced::TooLarge => found = Some(0),
                Advanced::Failed => {}
            }
            break;
        }
        (self.frontier, self.position) = (frontier, position);
        found
    }

    fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            nodes: self.nodes.len(),
            edges: self.edges.len(),
            forest: self.forest.checkpoint(),
        }
    }

    fn restore(&mut self, checkpoint: Checkpoint) {
        for edge in self.edges.drain(checkpoint.edges..).rev() {
            self.nodes[edge.above as usize].first_edge = edge.next;
            self.nodes[edge.below as usize].last_above = edge.earlier_above;
        }
        self.nodes.truncate(checkpoint.nodes);
        self.forest.restore(checkpoint.forest);
    }

    /// `None` if the forest passes its limit.
    fn reduce_all(&mut self, tables: &Tables, base: Base, terminal: TerminalId) -> Option<Round> {
        let mut round = Round {
            unvisited: self.frontier.clone(),
            first_new: self.nodes.len() as Index,
            ..Round::default()
        };
        while self.forest.size() <= tables.max_forest {
            if let Some(walk) = round.walks.pop() {
                self.walk(tables, base, walk, &mut round);
                continue;
            }
            let Some(node) = round.unvisited.pop() else {
                self.forest.seal();
                return Some(round);
            };
            for action in tables.actions(self.nodes[node as usize].state, terminal) {
                match action {
                    Action::Shift(target) => round.shifts.push((node, target)),
                    Action::Reduce(rule) => round.walks.push(Walk {
                        node,
                        rule,
                        left: tables.rules[rule as usize].length,
                        passed: NONE,
                    }),
                    Action::Accept => round.accepting = Some(node),
                    _ => {}
                }
            }
        }
        self.forest.seal();
        None
    }

    fn walk(&mut self, tables: &Tables, base: Base, walk: Walk, round: &mut Round) {
        if walk.left == 0 {
            return self.reduce(tables, walk, round);
        }
        let Node { base_depth, first_edge, .. } = self.nodes[walk.node as usize];
        if let Some(depth) = base_depth.filter(|_| first_edge == NONE) {
            let symbol = self.forest.add(
                tables.states[self.nodes[walk.node as usize].state as usize].symbol,
                Shape::Base(depth - 1),
            );
            let below = self.add_node(base(depth - 1), Some(depth - 1));
            self.add_edge(walk.node, below, symbol);
        } else if walk.node >= round.first_new {
            for (_, staying) in round.made.iter_mut().filter(|(node, _)| *node == walk.node) {
                staying.push(walk);
            }
        }
        for (below, symbol) in self.edges(walk.node) {
            round.step(walk, below, symbol);
        }
    }

    /// Ends `walk`, which has passed its rule's whole right side.
    fn reduce(&mut self, tables: &Tables, walk: Walk, round: &mut Round) {
        let lhs = tables.rules[walk.rule as usize].lhs;
        let target = tables.goto(self.nodes[walk.node as usize].state, lhs);
        let made = round
            .made
            .iter()
            .position(|(node, _)| self.nodes[*node as usize].state == target)
            .unwrap_or(round.made.len());
        if made == round.made.len() {
            round.made.push((self.add_node(target, None), Vec::new()));
            round.unvisited.push(round.made[made].0);
        }
        let above = round.made[made].0;
        // Looked for from below, where there are few edges of this round; from above there may be one
        // for each token so far.
        let latest = self.edges.get(self.nodes[walk.node as usize].last_above as usize);
        let recent =
            core::iter::successors(latest, |edge| self.edges.get(edge.earlier_above as usize));
        let known = recent
            .take_while(|edge| edge.above >= round.first_new)
            .find(|edge| edge.above == above);
        let symbol = known.map(|edge| edge.symbol).unwrap_or_else(|| {
            let symbol = self.forest.add(lhs, Shape::Derived { start: 0, end: 0 });
            self.add_edge(above, walk.node, symbol);
            for index in 0..round.made[made].1.len() {
                round.step(round.made[made].1[index], walk.node, symbol);
            }
            symbol
        });
        let passed = core::iter::successors(round.passed.get(walk.passed as usize), |it| {
            round.passed.get(it.1 as usize)
        });
        self.forest.add_reading(symbol, walk.rule, passed.map(|it| it.0));
    }

    fn add_node(&mut self, state: StateId, base_depth: Option<usize>) -> Index {
        let position = if base_depth.is_some() { 0 } else { self.position };
        self.nodes.push(Node {
            state,
            position,
            base_depth,
            first_edge: NONE,
            last_above: NONE,
            is_single: base_depth.map(|_| true),
        });
        (self.nodes.len() - 1) as Index
    }

    fn add_edge(&mut self, above: Index, below: Index, symbol: Index) {
        let edge = self.edges.len() as Index;
        let next = core::mem::replace(&mut self.nodes[above as usize].first_edge, edge);
        let earlier_above = core::mem::replace(&mut self.nodes[below as usize].last_above, edge);
        self.edges.push(Edge { above, below, symbol, next, earlier_above });
    }

    /// The nodes directly under `node`, each with the forest's node for the symbol in between.
    pub fn edges(&self, node: Index) -> impl Iterator<Item = (Index, Index)> {
        let first = self.edges.get(self.nodes[node as usize].first_edge as usize);
        core::iter::successors(first, |edge| self.edges.get(edge.next as usize))
            .map(|edge| (edge.below, edge.symbol))
    }

    pub(crate) fn top_states(&self) -> impl Iterator<Item = StateId> {
        self.frontier.iter().map(|&node| self.nodes[node as usize].state)
    }

    /// Up to `most` of the stacks, each with its start state first.
    pub(crate) fn stacks(&self, base: Base, most: usize) -> Vec<Vec<StateId>> {
        let (mut stacks, mut path) = (Vec::new(), Vec::new());
        let mut pending: Vec<(Index, usize)> = self.frontier.iter().map(|&it| (it, 0)).collect();
        while let Some((node, above)) = pending.pop().filter(|_| stacks.len() < most) {
            let Node { state, base_depth, .. } = self.nodes[node as usize];
            path.truncate(above);
            path.push(state);
            match base_depth {
                Some(depth) => {
                    stacks.push((0..depth).map(base).chain(path.iter().rev().copied()).collect())
                }
                // An edge to a node that is no older is part of a circle of empty rules.
                None => pending.extend(
                    self.edges(node)
                        .filter(|it| self.is_older(it.0, node))
                        .map(|it| (it.0, above + 1)),
                ),
            }
        }
        stacks
    }

    fn is_older(&self, node: Index, other: Index) -> bool {
        node < other || self.nodes[node as usize].base_depth.is_some()
    }

    /// The nodes of one stack, from `top` down to the last that is not from before the split. Each has the
    /// edge that it was made with.
    pub(crate) fn path(&self, top: Index) -> impl Iterator<Item = (Index, (Index, Index))> {
        let step = |node: Index| {
            let is_new = self.nodes[node as usize].base_depth.is_none();
            Some((node, self.edges(node).last().filter(|_| is_new)?))
        };
        core::iter::successors(step(top), move |(_, (below, _))| step(*below))
    }

    /// A top node, if possible one whose path has a state that `is_wanted`.
    pub(crate) fn top_with(&self, is_wanted: &dyn Fn(StateId) -> bool) -> Index {
        let has_state =
            |&top: &Index| self.path(top).any(|it| is_wanted(self.nodes[it.0 as usize].state));
        self.frontier.iter().copied().find(has_state).unwrap_or(self.frontier[0])
    }

    /// The top node, if only one stack is left.
    pub(crate) fn only_stack(&mut self) -> Option<Index> {
        let [top] = *self.frontier else { return None };
        let mut path = alloc::vec![top];
        let is_single = loop {
            let node = path[path.len() - 1];
            let mut edges = self.edges(node);
            match (self.nodes[node as usize].is_single, edges.next(), edges.next()) {
                (Some(is_single), ..) => break is_single,
                (None, Some((below, _)), None) => path.push(below),
                _ => break false,
            }
        };
        for node in path {
            self.nodes[node as usize].is_single = Some(is_single);
        }
        is_single.then_some(top)
    }
}

impl Round {
    fn step(&mut self, walk: Walk, below: Index, symbol: Index) {
        self.passed.push((symbol, walk.passed));
        self.walks.push(Walk {
            node: below,
            rule: walk.rule,
            left: walk.left - 1,
            passed: (self.passed.len() - 1) as Index,
        });
    }
}
