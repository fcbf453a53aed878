//! Automata as people look at them: item sets with their lookaheads, the NFA of items, and which
//! canonical states LALR(1) merges.

use super::diagram::Diagram;
use super::item_lookaheads::ItemLookaheads;
use crate::analysis::Analysis;
use crate::automaton::{Closure, ItemId, Items, StateId};
use crate::bitset::BitSet;
use crate::grammar::{Grammar, SymbolId};
use crate::text::aligned;
use std::collections::HashMap;

/// Which of a state's items to show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shown {
    Kernel,
    Closure,
}

/// An item, with its lookaheads if the method gives it any.
pub struct Item<'a> {
    pub text: String,
    pub lookaheads: Vec<&'a str>,
}

/// The names of a set's symbols, with `$end` last.
pub fn names<'a>(grammar: &'a Grammar, set: &BitSet) -> Vec<&'a str> {
    let mut members: Vec<SymbolId> = set.members().into_iter().map(SymbolId::new).collect();
    members.sort_by_key(|&symbol| symbol == SymbolId::END);
    grammar.names(&members)
}

/// The items of each state.
pub fn item_sets(analysis: &Analysis, shown: Shown) -> impl Iterator<Item = Vec<Item<'_>>> {
    let Analysis { grammar, table, automaton, .. } = analysis;
    let lookaheads = ItemLookaheads::new(grammar, automaton);
    let mut closure = Closure::new(&table.items);
    table.rows.iter().map(move |row| {
        let items = match shown {
            Shown::Kernel => &row.state.kernel,
            Shown::Closure => closure.closure(&row.state.kernel),
        };
        let describe = |&item: &ItemId| Item {
            text: table.items.text(grammar, item),
            lookaheads: lookaheads
                .of(row.origin, item)
                .map_or(Vec::new(), |set| names(grammar, &set)),
        };
        items.iter().map(describe).collect()
    })
}

fn item_lines(items: &[Item]) -> Vec<String> {
    let row = |Item { text, lookaheads }: &Item| match lookaheads[..] {
        [] => vec![text.clone()],
        _ => vec![text.clone(), format!("[{}]", lookaheads.join(" "))],
    };
    aligned(&items.iter().map(row).collect::<Vec<_>>())
}

pub fn automaton(analysis: &Analysis, shown: Shown) -> Diagram {
    let mut diagram = Diagram { is_numbered: true, ..Diagram::default() };
    for (state, items) in item_sets(analysis, shown).enumerate() {
        diagram.node([format!("state {state}")].into_iter().chain(item_lines(&items)));
    }
    add_transitions(&mut diagram, analysis);
    diagram
}

/// `diagram` has a node for each state.
pub fn add_transitions(diagram: &mut Diagram, analysis: &Analysis) {
    for (state, row) in analysis.table.rows.iter().enumerate() {
        for transition in &row.state.transitions {
            diagram.edge(
                state,
                analysis.grammar.name(transition.symbol),
                transition.target.index(),
            );
        }
    }
}

pub fn nfa(grammar: &Grammar) -> Diagram {
    let (items, mut diagram) = (Items::new(grammar), Diagram::default());
    let is_useful = |&item: &ItemId| grammar.rules[items.rule[item]].is_useful;
    let all: Vec<ItemId> = (0..items.next.len()).map(ItemId::new).filter(is_useful).collect();
    let nodes: HashMap<ItemId, usize> = all.iter().copied().zip(0..).collect();
    for (node, &item) in all.iter().enumerate() {
        diagram.node([items.text(grammar, item)]);
        let Some(symbol) = items.next[item] else { continue };
        diagram.edge(node, grammar.name(symbol), nodes[&item.advanced()]);
        for &rule in &grammar.symbols[symbol].rules {
            diagram.edge(node, "ε", nodes[&items.at(rule, 0)]);
        }
    }
    diagram
}

/// For each state of `lalr`, the states of `canonical` that it merges.
pub fn merges(lalr: &Analysis, canonical: &Analysis) -> Vec<Vec<usize>> {
    let mut by_core: HashMap<StateId, Vec<usize>> = HashMap::new();
    for (number, row) in canonical.table.rows.iter().enumerate() {
        by_core.entry(row.state.core).or_default().push(number);
    }
    lalr.table.rows.iter().map(|row| by_core.remove(&row.state.core).unwrap_or_default()).collect()
}

/// A node for each of `merges`, with the kernels of the states in it.
pub fn merged_states(merges: &[Vec<usize>], canonical: &Analysis) -> Diagram {
    let kernels: Vec<Vec<String>> =
        item_sets(canonical, Shown::Kernel).map(|it| item_lines(&it)).collect();
    let mut diagram = Diagram { is_numbered: true, ..Diagram::default() };
    for (state, merged) in merges.iter().enumerate() {
        let numbers: Vec<String> = merged.iter().map(usize::to_string).collect();
        let plural = if merged.len() == 1 { "" } else { "s" };
        let mut lines =
            vec![format!("LALR(1) state {state} is LR(1) state{plural} {}", numbers.join(", "))];
        for &number in merged {
            lines.extend(kernels[number].iter().map(|line| format!("{number}: {line}")));
        }
        diagram.node(lines);
    }
    diagram
}
