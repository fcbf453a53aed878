//! Every cell in which the parser can detect an error, with a shortest input.
//!
//! A path through the automaton is not enough. Precedence may keep the parser from making the
//! reductions on it, or allow them only before some tokens. So the search follows the packed table
//! itself, as Pottier's does for Menhir, and tracks which lookaheads are still possible.
//!
//! A *node* is a state on top of the stack, with the set that the lookahead is known to be in. An
//! *edge* is input after which another node lies directly on top of it. An *exit* is input after
//! which a reduction pops it. Edges and exits make more of each other, shortest first.
//!
//! For a GLR parser the search follows every action of a conflict. A token that ends one stack is an
//! error only if it ends them all, so each example is then tried on the graph-structured stack.

use crate::automaton::StateId;
use crate::bitset::BitSet;
use crate::diagnostic::{Diagnostic, Severity};
use crate::grammar::{Grammar, SymbolId};
use crate::interner::Interner;
use crate::table::EntryId;
use crate::table::packed::Packed;
use lrgen_runtime::__private::{self as runtime, Action, Advanced, Graph, Tables};
use std::cell::LazyCell;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, HashMap, HashSet};

/// This many take about 2 GB.
const MAX_FACTS: usize = 40_000_000;
/// A grammar of 30 rules can have no sentence shorter than a billion tokens.
const MAX_LENGTH: usize = 10_000;

/// The cells of one state that have one entry, or none.
pub struct Place {
    pub state: StateId,
    pub entry: Option<EntryId>,
    pub tokens: Vec<SymbolId>,
    /// It ends in the offending token.
    pub example: Vec<SymbolId>,
}

#[derive(Default)]
struct Places {
    found: BTreeMap<(StateId, Option<EntryId>), Place>,
    /// For a GLR parser, the faulty inputs that have a place, each with its start state.
    inputs: HashSet<(runtime::StateId, Vec<SymbolId>)>,
}

type NodeId = usize;
type SetId = usize;
type WordId = usize;

#[derive(Clone, Copy)]
enum Word {
    Empty,
    Token(SymbolId),
    Joined(WordId, WordId),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Outcome {
    Edge(runtime::StateId),
    /// The reduction's left side, and how many more states it pops.
    Exit(runtime::NonterminalId, u16),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Fact {
    length: usize,
    node: NodeId,
    outcome: Outcome,
    lookaheads: SetId,
    word: WordId,
}

struct Node {
    state: runtime::StateId,
    lookaheads: SetId,
    exits: Vec<Fact>,
    /// The edges that lead to it.
    incoming: Vec<Fact>,
    outgoing: Vec<(NodeId, Fact)>,
}

struct Search<'a> {
    tables: &'a Tables<'a>,
    nodes: Vec<Node>,
    node_ids: Interner<(runtime::StateId, SetId)>,
    /// The first holds every token.
    sets: Interner<BitSet>,
    words: Vec<Word>,
    /// The lookaheads for which a fact is known already, by input that is no longer.
    covered: HashMap<(NodeId, Outcome), BitSet>,
    queue: BinaryHeap<Reverse<Fact>>,
    capacity: usize,
    steps: usize,
}

pub fn places(grammar: &Grammar, packed: &Packed) -> Result<Vec<Place>, Diagnostic> {
    packed.with_tables(|tables| {
        let tokens =
            grammar.columns().into_iter().filter(|&it| it != SymbolId::ERROR).map(SymbolId::index);
        let mut search = Search {
            tables,
            nodes: Vec::new(),
            node_ids: Interner::default(),
            sets: Interner::default(),
            words: vec![Word::Empty],
            covered: HashMap::new(),
            queue: BinaryHeap::new(),
            capacity: grammar.terminal_count,
            steps: 0,
        };
        let all = search.sets.intern(&BitSet::from_members(grammar.terminal_count, tokens));
        let starts: Vec<NodeId> =
            (0..grammar.start_rules.len()).map(|state| search.node(state as u16, all)).collect();
        while let Some(Reverse(fact)) = search.queue.pop() {
            search.establish(fact);
            if search.steps > MAX_FACTS {
                return Err(Diagnostic::new(
                    Severity::Error,
                    "this grammar is too large to list the places of its errors",
                ));
            }
        }
        Ok(search.errors(&starts))
    })
}

impl Search<'_> {
    fn word(&mut self, word: Word) -> WordId {
        self.words.push(word);
        self.words.len() - 1
    }

    /// A new node comes with the facts of its own row.
    fn node(&mut self, state: runtime::StateId, lookaheads: SetId) -> NodeId {
        let node = self.node_ids.intern(&(state, lookaheads));
        if node < self.nodes.len() {
            return node;
        }
        self.nodes.push(Node {
            state,
            lookaheads,
            exits: Vec::new(),
            incoming: Vec::new(),
            outgoing: Vec::new(),
        });
        let mut reductions = BTreeMap::new();
        let tables = self.tables;
        let actions =
            |terminal| tables.actions(state, terminal as u16).map(move |it| (terminal, it));
        for (terminal, action) in self.sets[lookaheads].members().into_iter().flat_map(actions) {
            match action {
                Action::Shift(target) => {
                    // Only `$end` follows `$end`.
                    let is_end = terminal == SymbolId::END.index();
                    let lookaheads = if is_end {
                        self.sets.intern(&BitSet::from_members(self.capacity, [terminal]))
                    } else {
                        0
                    };
                    let word =
                        if is_end { 0 } else { self.word(Word::Token(SymbolId::new(terminal))) };
                    self.queue.push(Reverse(Fact {
                        length: usize::from(!is_end),
                        node,
                        outcome: Outcome::Edge(target),
                        lookaheads,
                        word,
                    }));
                    self.steps += 1;
                }
                Action::Reduce(rule) => reductions
                    .entry(rule)
                    .or_insert_with(|| BitSet::new(self.capacity))
                    .insert(terminal),
                _ => {}
            }
        }
        for (rule, lookaheads) in reductions {
            let runtime::Rule { lhs, length } = self.tables.rules[usize::from(rule)];
            let fact = Fact {
                length: 0,
                node,
                outcome: self.popping(state, lhs, length),
                lookaheads: self.sets.intern(&lookaheads),
                word: 0,
            };
            self.queue.push(Reverse(fact));
        }
        node
    }

    /// What it means for `state` that a reduction pops `count` states, itself being the first.
    fn popping(&self, state: runtime::StateId, lhs: runtime::NonterminalId, count: u16) -> Outcome {
        count.checked_sub(1).map_or_else(
            || Outcome::Edge(self.tables.goto(state, lhs)),
            |more| Outcome::Exit(lhs, more),
        )
    }

    fn establish(&mut self, fact: Fact) {
        let covered = self
            .covered
            .entry((fact.node, fact.outcome))
            .or_insert_with(|| BitSet::new(self.capacity));
        if !covered.union_with(&self.sets[fact.lookaheads]) {
            return;
        }
        let pairs: Vec<(Fact, Fact)> = match fact.outcome {
            Outcome::Edge(state) => {
                let target: NodeId = self.node(state, fact.lookaheads);
                self.nodes[fact.node].outgoing.push((target, fact));
                self.nodes[target].incoming.push(fact);
                self.nodes[target].exits.iter().map(|&exit| (fact, exit)).collect()
            }
            Outcome::Exit(..) => {
                self.nodes[fact.node].exits.push(fact);
                self.nodes[fact.node].incoming.iter().map(|&edge| (edge, fact)).collect()
            }
        };
        for (edge, exit) in pairs {
            let Outcome::Exit(lhs, more) = exit.outcome else { continue };
            let outcome = self.popping(self.nodes[edge.node].state, lhs, more);
            let is_known = self
                .covered
                .get(&(edge.node, outcome))
                .is_some_and(|it| it.includes(&self.sets[exit.lookaheads]));
            if !is_known && edge.length + exit.length <= MAX_LENGTH {
                let word = if exit.length == 0 {
                    edge.word
                } else {
                    self.word(Word::Joined(edge.word, exit.word))
                };
                self.queue.push(Reverse(Fact {
                    length: edge.length + exit.length,
                    node: edge.node,
                    outcome,
                    lookaheads: exit.lookaheads,
                    word,
                }));
                self.steps += 1;
            }
        }
    }

    /// Goes along the edges from the start states, nearest nodes first.
    fn errors(&mut self, starts: &[NodeId]) -> Vec<Place> {
        let mut places = Places::default();
        let mut is_visited = vec![false; self.nodes.len()];
        let mut queue: BinaryHeap<_> =
            starts.iter().map(|&it| Reverse((0, it, 0, self.nodes[it].state))).collect();
        while let Some(Reverse((length, node, word, start))) = queue.pop() {
            if std::mem::replace(&mut is_visited[node], true) {
                continue;
            }
            self.add_errors(&mut places, node, start, word);
            for (target, edge) in std::mem::take(&mut self.nodes[node].outgoing) {
                if !is_visited[target] {
                    let longer = self.word(Word::Joined(word, edge.word));
                    queue.push(Reverse((length + edge.length, target, longer, start)));
                }
            }
        }
        for place in places.found.values_mut() {
            place.tokens.sort_by_key(|&terminal| (terminal == SymbolId::END, terminal));
        }
        places.found.into_values().collect()
    }

    /// Adds the errors in `node`, to which `word` leads from the state `start`.
    fn add_errors(&self, places: &mut Places, node: NodeId, start: runtime::StateId, word: WordId) {
        let Node { state, lookaheads, .. } = self.nodes[node];
        let mut terminals: Vec<SymbolId> =
            self.sets[lookaheads].members().into_iter().map(SymbolId::new).collect();
        terminals.sort_by_key(|&terminal| terminal == SymbolId::END);
        let prefix = LazyCell::new(|| self.tokens(word));
        let mut stacks = None;
        for terminal in terminals {
            let entry = match self.tables.action(state, terminal.0 as u16) {
                Action::Entry(entry) => Some(EntryId(entry.into())),
                Action::Reject => None,
                _ => continue,
            };
            let key = (StateId(state.into()), entry);
            if places.found.get(&key).is_some_and(|place| place.tokens.contains(&terminal)) {
                continue;
            }
            let example = || [&prefix[..], &[terminal]].concat();
            if !self.tables.choices.is_empty() {
                let graph = stacks.get_or_insert_with(|| self.stacks_after(start, &prefix));
                let goes_on = graph.shifter(self.tables, &|_| start, terminal.0 as u16).is_some();
                // Stacks that end at the same token of the same input make one error.
                if goes_on || !places.inputs.insert((start, example())) {
                    continue;
                }
            }
            let new = || Place { state: key.0, entry, tokens: Vec::new(), example: example() };
            places.found.entry(key).or_insert_with(new).tokens.push(terminal);
        }
    }

    fn stacks_after(&self, start: runtime::StateId, tokens: &[SymbolId]) -> Graph {
        let mut graph = Graph::new(start, 0);
        for token in tokens {
            if graph.advance(self.tables, &|_| start, token.0 as u16) != Advanced::Shifted {
                break;
            }
        }
        graph
    }

    fn tokens(&self, word: WordId) -> Vec<SymbolId> {
        let (mut tokens, mut pending) = (Vec::new(), vec![word]);
        while let Some(word) = pending.pop() {
            match self.words[word] {
                Word::Empty => {}
                Word::Token(token) => tokens.push(token),
                Word::Joined(first, second) => pending.extend([second, first]),
            }
        }
        tokens
    }
}
