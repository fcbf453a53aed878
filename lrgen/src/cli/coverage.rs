//! `lrgen check --errors`: every cell in which the parser can detect an error, with a shortest input.
//!
//! A path through the automaton is not enough. Precedence may keep the parser from making the
//! reductions on it, or allow them only before some tokens. So the search follows the packed table
//! itself, as Pottier's does for Menhir, and tracks which lookaheads are still possible.
//!
//! A *node* is a state on top of the stack, with the set that the lookahead is known to be in. An
//! *edge* is input after which another node lies directly on top of it. An *exit* is input after
//! which a reduction pops it. Edges and exits make more of each other, shortest first.

use super::output::{Format, Output};
use crate::analysis::Analysis;
use crate::automaton::StateId;
use crate::bitset::BitSet;
use crate::diagnostic::{Diagnostic, Severity};
use crate::grammar::{Grammar, SymbolId};
use crate::table::EntryId;
use crate::table::packed::Packed;
use lrgen_runtime::__private::{self as runtime, Action, Tables};
use serde_json::{Value, json};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, HashMap};

const MAX_FACTS: usize = 40_000_000;
/// A grammar of 30 rules can have no sentence shorter than a billion tokens.
const MAX_LENGTH: usize = 10_000;

/// The cells of one state that have one entry, or none.
pub struct Place {
    state: StateId,
    entry: Option<EntryId>,
    tokens: Vec<SymbolId>,
    /// It ends in the offending token.
    example: Vec<SymbolId>,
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
    node_ids: HashMap<(runtime::StateId, SetId), NodeId>,
    /// The first holds every token.
    sets: Vec<BitSet>,
    set_ids: HashMap<BitSet, SetId>,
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
            node_ids: HashMap::new(),
            sets: Vec::new(),
            set_ids: HashMap::new(),
            words: vec![Word::Empty],
            covered: HashMap::new(),
            queue: BinaryHeap::new(),
            capacity: grammar.terminal_count,
            steps: 0,
        };
        let all: SetId = search.set(BitSet::from_members(grammar.terminal_count, tokens));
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
    fn set(&mut self, set: BitSet) -> SetId {
        *self.set_ids.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            self.sets.len() - 1
        })
    }

    fn word(&mut self, word: Word) -> WordId {
        self.words.push(word);
        self.words.len() - 1
    }

    /// A new node comes with the facts of its own row.
    fn node(&mut self, state: runtime::StateId, lookaheads: SetId) -> NodeId {
        let node: NodeId = *self.node_ids.entry((state, lookaheads)).or_insert(self.nodes.len());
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
        let mut reductions: BTreeMap<runtime::RuleId, BitSet> = BTreeMap::new();
        for terminal in self.sets[lookaheads].members() {
            match self.tables.action(state, terminal as u16) {
                Action::Shift(target) => {
                    // Only `$end` follows `$end`.
                    let is_end: bool = terminal == SymbolId::END.index();
                    let lookaheads: SetId = if is_end {
                        self.set(BitSet::from_members(self.capacity, [terminal]))
                    } else {
                        0
                    };
                    let word: WordId =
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
                lookaheads: self.set(lookaheads),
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
        let covered: &mut BitSet = self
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
            let outcome: Outcome = self.popping(self.nodes[edge.node].state, lhs, more);
            let is_known: bool = self
                .covered
                .get(&(edge.node, outcome))
                .is_some_and(|it| it.includes(&self.sets[exit.lookaheads]));
            if !is_known && edge.length + exit.length <= MAX_LENGTH {
                let word: WordId = if exit.length == 0 {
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
        let mut places: BTreeMap<(StateId, Option<EntryId>), Place> = BTreeMap::new();
        let mut is_visited: Vec<bool> = vec![false; self.nodes.len()];
        let mut queue: BinaryHeap<Reverse<(usize, NodeId, WordId)>> =
            starts.iter().map(|&it| Reverse((0, it, 0))).collect();
        while let Some(Reverse((length, node, word))) = queue.pop() {
            if std::mem::replace(&mut is_visited[node], true) {
                continue;
            }
            let state = StateId(self.nodes[node].state.into());
            let mut terminals: Vec<SymbolId> = self.sets[self.nodes[node].lookaheads]
                .members()
                .into_iter()
                .map(SymbolId::new)
                .collect();
            terminals.sort_by_key(|&terminal| terminal == SymbolId::END);
            for terminal in terminals {
                let entry: Option<EntryId> =
                    match self.tables.action(state.0 as u16, terminal.0 as u16) {
                        Action::Entry(entry) => Some(EntryId(entry.into())),
                        Action::Reject => None,
                        _ => continue,
                    };
                let new = || Place {
                    state,
                    entry,
                    tokens: Vec::new(),
                    example: self.tokens(word, terminal),
                };
                places.entry((state, entry)).or_insert_with(new).tokens.push(terminal);
            }
            for (target, edge) in std::mem::take(&mut self.nodes[node].outgoing) {
                if !is_visited[target] {
                    queue.push(Reverse((
                        length + edge.length,
                        target,
                        self.word(Word::Joined(word, edge.word)),
                    )));
                }
            }
        }
        for place in places.values_mut() {
            place.tokens.sort_by_key(|&terminal| (terminal == SymbolId::END, terminal));
            place.tokens.dedup();
        }
        places.into_values().collect()
    }

    fn tokens(&self, word: WordId, last: SymbolId) -> Vec<SymbolId> {
        let (mut tokens, mut pending): (Vec<SymbolId>, Vec<WordId>) = (Vec::new(), vec![word]);
        while let Some(word) = pending.pop() {
            match self.words[word] {
                Word::Empty => {}
                Word::Token(token) => tokens.push(token),
                Word::Joined(first, second) => pending.extend([second, first]),
            }
        }
        tokens.push(last);
        tokens
    }
}

impl Place {
    fn items(&self, analysis: &Analysis) -> Vec<String> {
        let kernel = &analysis.table.rows[self.state].state.kernel;
        kernel.iter().map(|&item| analysis.table.items.text(&analysis.grammar, item)).collect()
    }

    fn entry_name<'a>(&self, grammar: &'a Grammar) -> Option<&'a str> {
        self.entry.map(|entry| grammar.entries[entry].name.as_str())
    }

    pub fn json(&self, analysis: &Analysis) -> Value {
        let grammar: &Grammar = &analysis.grammar;
        json!({
            "state": self.state.0,
            "tokens": grammar.names(&self.tokens),
            "example": grammar.names(&self.example),
            "entry": self.entry_name(grammar),
            "items": self.items(analysis),
        })
    }
}

pub fn print(
    analysis: &Analysis,
    places: &[Place],
    format: Format,
    output: &mut Output,
) -> anyhow::Result<()> {
    let grammar: &Grammar = &analysis.grammar;
    let row = |place: &Place| -> Vec<String> {
        let tokens: Vec<&str> = grammar.names(&place.tokens);
        vec![
            place.state.to_string(),
            place.entry_name(grammar).unwrap_or("none").to_owned(),
            grammar.names(&place.example).join(" "),
            place.items(analysis).swap_remove(0),
            if format == Format::Text {
                crate::text::enumeration(&tokens)
            } else {
                tokens.join(" ")
            },
        ]
    };
    let header: Vec<String> = ["state", "entry", "example", "at", "on"].map(str::to_owned).into();
    output.table(format, [header].into_iter().chain(places.iter().map(row)))?;
    if format == Format::Text {
        let covered: usize = places.iter().filter(|place| place.entry.is_some()).count();
        output.line(format!(
            "\nentries cover {covered} of {}",
            crate::text::count(places.len(), "place")
        ))?;
    }
    Ok(())
}
