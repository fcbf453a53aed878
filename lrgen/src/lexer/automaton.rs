//! The deterministic automaton of one mode's patterns, by the subset construction.
//!
//! regex-automata would do the same, but it takes longer to compile than all of this stage, and a build
//! script runs it unoptimised. docs/architecture.md has the figures.

use super::description::Lexeme;
use super::nfa::{Edge, Nfa, Node, NodeIndex, push_edge};
use std::collections::HashMap;

pub type StateIndex = usize;

/// The most states of one mode, which the runtime numbers in 16 bits.
pub const MAX_STATES: usize = 65_000;
/// The most work for all the modes, in visits of nodes and edges. It takes a few seconds in a build script.
const MAX_STEPS: usize = 30_000_000;

/// What is left for building automata.
pub struct Budget {
    states: usize,
    steps: usize,
}

impl Budget {
    pub fn full() -> Self {
        Self { states: MAX_STATES, steps: MAX_STEPS }
    }

    pub fn tenth() -> Self {
        Self { states: MAX_STATES / 10, steps: MAX_STEPS / 10 }
    }
}

#[derive(Debug)]
pub struct Automaton {
    /// In the order of a breadth-first search. The first is the start, and no edge leads to it.
    pub states: Vec<State>,
    /// Each `%skip` that an opener has cut short, with the first state in which one has.
    pub overruled: Vec<(usize, StateIndex)>,
}

#[derive(Debug, Default)]
pub struct State {
    /// The indexes of the lexemes that match the text so far, in order. The first wins.
    pub matches: Vec<usize>,
    /// In order.
    pub edges: Vec<Edge>,
    /// The state and the byte by which a shortest text gets here.
    source: Option<(StateIndex, u8)>,
}

impl Automaton {
    /// That of the `members` of `lexemes`, unless it passes the budget.
    pub fn new(lexemes: &[Lexeme], members: &[usize], budget: &mut Budget) -> Option<Self> {
        Self::build(lexemes, members, budget, true)
    }

    /// The same, but no opener cuts a `%skip` short.
    pub fn with_all_skips(
        lexemes: &[Lexeme],
        members: &[usize],
        budget: &mut Budget,
    ) -> Option<Self> {
        Self::build(lexemes, members, budget, false)
    }

    fn build(
        lexemes: &[Lexeme],
        members: &[usize],
        budget: &mut Budget,
        overrules: bool,
    ) -> Option<Self> {
        let (mut nfa, mut starts, mut owners) = (Nfa::default(), Vec::new(), Vec::new());
        for &member in members {
            starts.push(nfa.add_pattern(&lexemes[member].matcher.pattern())?);
            owners.resize(nfa.nodes.len(), member);
        }
        let mut subsets = Subsets {
            nodes: &nfa.nodes,
            lexemes,
            overrules,
            automaton: Self { states: Vec::new(), overruled: Vec::new() },
            closures: Vec::new(),
            numbers: HashMap::new(),
            after_single: vec![None; nfa.nodes.len()],
            visits: vec![0; nfa.nodes.len()],
            steps: 0,
            owners,
        };
        let first = subsets.closure(starts);
        subsets.add_state(first, None);
        let mut done = 0;
        while done < subsets.closures.len() {
            subsets.add_edges(done);
            done += 1;
            if subsets.closures.len() > budget.states || subsets.steps > budget.steps {
                return None;
            }
        }
        budget.steps -= subsets.steps;
        Some(subsets.automaton)
    }

    pub fn empty() -> Self {
        Self { states: vec![State::default()], overruled: Vec::new() }
    }

    pub fn winner(&self, state: StateIndex) -> Option<usize> {
        self.states[state].matches.first().copied()
    }

    pub fn next(&self, state: StateIndex, byte: u8) -> Option<StateIndex> {
        let edges = &self.states[state].edges;
        let edge = edges.get(edges.partition_point(|edge| edge.last < byte))?;
        (edge.first <= byte).then_some(edge.target)
    }

    /// The lexeme that wins if `text` comes in `state` and ends the token.
    pub fn winner_after(&self, mut state: StateIndex, text: &[u8]) -> Option<usize> {
        for &byte in text {
            state = self.next(state, byte)?;
        }
        self.winner(state)
    }

    /// A shortest text that leads to `state`, of bytes that are easy to read.
    pub fn bytes(&self, mut state: StateIndex) -> Vec<u8> {
        let mut bytes = Vec::new();
        while let Some((previous, byte)) = self.states[state].source {
            bytes.push(byte);
            state = previous;
        }
        bytes.reverse();
        bytes
    }

    /// The states that `starts` lead to by edges to states that `is_open`, the nearest first.
    pub fn reached(
        &self,
        starts: &[StateIndex],
        is_open: &dyn Fn(StateIndex) -> bool,
    ) -> Vec<StateIndex> {
        let (mut reached, mut is_seen) = (starts.to_vec(), vec![false; self.states.len()]);
        for &start in starts {
            is_seen[start] = true;
        }
        let mut done = 0;
        while let Some(&state) = reached.get(done) {
            done += 1;
            for &Edge { target, .. } in &self.states[state].edges {
                if !std::mem::replace(&mut is_seen[target], true) && is_open(target) {
                    reached.push(target);
                }
            }
        }
        reached
    }

    /// The lexeme that wins in the nearest state from `state` on that has any.
    pub fn nearest_winner(&self, state: StateIndex) -> Option<usize> {
        let is_accepting = |&it: &StateIndex| self.winner(it).is_some();
        self.winner(self.reached(&[state], &|_| true).into_iter().find(is_accepting)?)
    }
}

/// The state of the subset construction.
struct Subsets<'a> {
    nodes: &'a [Node],
    /// For each node, the index of its lexeme.
    owners: Vec<usize>,
    lexemes: &'a [Lexeme],
    /// Whether openers cut `%skip`s short.
    overrules: bool,
    automaton: Automaton,
    /// For each state, its nodes that read or match, in order.
    closures: Vec<Vec<NodeIndex>>,
    numbers: HashMap<Vec<NodeIndex>, StateIndex>,
    /// For each node, the state of its closure once that is known. In the middle of a character, where
    /// most states lie, a byte nearly always leads to a single node.
    after_single: Vec<Option<StateIndex>>,
    /// For each node, a mark of the last closure that has reached it.
    visits: Vec<usize>,
    steps: usize,
}

impl Subsets<'_> {
    fn closure(&mut self, mut pending: Vec<NodeIndex>) -> Vec<NodeIndex> {
        self.steps += 1;
        let (mark, mut closure) = (self.steps, Vec::new());
        while let Some(node) = pending.pop() {
            self.steps += 1;
            if std::mem::replace(&mut self.visits[node], mark) != mark {
                match &self.nodes[node] {
                    Node::Read(_) | Node::Match => closure.push(node),
                    Node::Split(choices) => pending.extend_from_slice(choices),
                    Node::GroupStart(next) | Node::GroupEnd(next) => pending.push(*next),
                }
            }
        }
        closure.sort_unstable();
        closure
    }

    /// Once an opener has matched, the plain `%skip`s drop out. Otherwise the usual pattern for a line
    /// comment would take `--[[ text` in Lua, and `#= text` in Julia. Returns those that have.
    fn overrule(&self, closure: &mut Vec<NodeIndex>) -> Vec<usize> {
        let lexeme = |node: NodeIndex| &self.lexemes[self.owners[node]];
        let holds_out = |&&node: &&NodeIndex| {
            matches!(self.nodes[node], Node::Match) && !lexeme(node).gives_way_to_openers()
        };
        let mut overruled = Vec::new();
        if closure.iter().find(holds_out).is_some_and(|&node| lexeme(node).tail.is_some()) {
            closure.retain(|&node| {
                let gives_way = lexeme(node).gives_way_to_openers();
                overruled.extend(gives_way.then_some(self.owners[node]));
                !gives_way
            });
        }
        overruled
    }

    fn add_state(&mut self, closure: Vec<NodeIndex>, source: Option<(StateIndex, u8)>) {
        let mut matches = Vec::new();
        for &node in &closure {
            if let Node::Match = self.nodes[node] {
                matches.push(self.owners[node]);
            }
        }
        self.automaton.states.push(State { matches, edges: Vec::new(), source });
        self.closures.push(closure);
    }

    /// The state for the nodes `kernel`, to which `source` has led.
    fn state(&mut self, kernel: Vec<NodeIndex>, source: (StateIndex, u8)) -> StateIndex {
        let single = (kernel.len() == 1).then(|| kernel[0]);
        if let Some(known) = single.and_then(|node| self.after_single[node]) {
            return known;
        }
        let mut closure = self.closure(kernel);
        let overruled = if self.overrules { self.overrule(&mut closure) } else { Vec::new() };
        let state = *self.numbers.entry(closure.clone()).or_insert(self.closures.len());
        if state == self.closures.len() {
            self.add_state(closure, Some(source));
        }
        for skip in overruled {
            if self.automaton.overruled.iter().all(|it| it.0 != skip) {
                self.automaton.overruled.push((skip, state));
            }
        }
        if let Some(node) = single {
            self.after_single[node] = Some(state);
        }
        state
    }

    fn add_edges(&mut self, state: StateIndex) {
        let mut reads = Vec::new();
        for node in std::mem::take(&mut self.closures[state]) {
            if let Node::Read(edges) = &self.nodes[node] {
                reads.extend_from_slice(edges);
            }
        }
        // Between two neighbours among these bounds, all bytes lead to the same nodes.
        let mut bounds = Vec::new();
        for edge in &reads {
            bounds.extend([usize::from(edge.first), usize::from(edge.last) + 1]);
        }
        bounds.sort_unstable();
        bounds.dedup();
        let mut kernels = vec![Vec::new(); bounds.len()];
        for edge in &reads {
            let mut index = bounds.partition_point(|&bound| bound < edge.first.into());
            while bounds[index] <= edge.last.into() {
                kernels[index].push(edge.target);
                (index, self.steps) = (index + 1, self.steps + 1);
            }
        }
        // The search meets the bytes that are easiest to read first, so that examples are made of those.
        let range = |index: usize| (bounds[index] as u8, (bounds[index + 1] - 1) as u8);
        let mut order = Vec::new();
        for index in (0..bounds.len()).filter(|&index| !kernels[index].is_empty()) {
            order.push(readability(range(index)) << 8 | index);
        }
        order.sort_unstable();
        let mut targets = vec![None; bounds.len()];
        for key in order {
            let (index, byte) = (key & 0xFF, (key >> 8) as u8);
            targets[index] = Some(self.state(std::mem::take(&mut kernels[index]), (state, byte)));
        }
        for (index, target) in targets.into_iter().enumerate() {
            if let Some(target) = target {
                let (first, last) = range(index);
                push_edge(&mut self.automaton.states[state].edges, Edge { first, last, target });
            }
        }
    }
}

/// The byte from `first` to `last` that is easiest to read, and above its eight bits how hard that is.
pub fn readability((first, last): (u8, u8)) -> usize {
    const EASIEST_FIRST: [(u8, u8); 5] =
        [(b'a', b'z'), (b'0', b'9'), (b'A', b'Z'), (b' ', b'~'), (0, u8::MAX)];
    let overlaps = |&(low, high): &(u8, u8)| first <= high && low <= last;
    let rank = EASIEST_FIRST.iter().position(overlaps).unwrap_or_default();
    rank << 8 | usize::from(first.max(EASIEST_FIRST[rank].0))
}

/// `bytes` in quotes, for a message.
pub fn quoted(bytes: &[u8]) -> String {
    match std::str::from_utf8(bytes) {
        Ok(text) => format!("{text:?}"),
        Err(_) => format!("\"{}\"", bytes.escape_ascii()),
    }
}
