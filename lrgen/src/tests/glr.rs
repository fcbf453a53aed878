//! The graph-structured stack against a CYK count of derivations.

use super::explanations::count_trees;
use super::random::{ALGORITHMS, all_inputs, analyse, bare_grammar, check};
use crate::grammar::SymbolId;
use crate::table::packed::Packed;
use lrgen_runtime::__private::{Advanced, END, Forest, Graph, Index};
use proptest::sample::select;
use std::cell::Cell;
use std::collections::HashMap;

fn count(forest: &Forest, node: Index, known: &mut HashMap<Index, u64>) -> u64 {
    if !known.contains_key(&node) {
        let ways = forest.readings(node).map(|(_, children)| {
            children.iter().map(|&it| count(forest, it, known)).product::<u64>()
        });
        let total = ways.sum::<u64>().max(1);
        known.insert(node, total);
    }
    known[&node]
}

#[test]
fn as_many_parses_as_there_are_derivations() {
    let ambiguous = Cell::new(0);
    check(150, (bare_grammar(), select(&ALGORITHMS[..])), |(text, algorithm)| {
        let Some(analysis) =
            analyse(&format!("%glr-parser {text}"), algorithm).filter(|it| !it.grammar.is_cyclic)
        else {
            return;
        };
        let grammar = &analysis.grammar;
        Packed::new(grammar, &analysis.table, None).unwrap().with_tables(|tables| {
            // Two tokens give longer inputs, and four give more kinds of them.
            let is_tried =
                |input: &Vec<SymbolId>| input.len() <= 2 || input.iter().all(|it| it.0 < 4);
            for input in all_inputs(grammar, 5).into_iter().filter(is_tried) {
                let mut graph = Graph::new(0, 0);
                let mut step = |terminal| {
                    let fits = graph.shifter(tables, &|_| 0, terminal).is_some();
                    let advanced = graph.advance(tables, &|_| 0, terminal);
                    assert_eq!(fits, advanced != Advanced::Failed);
                    advanced
                };
                let parses = match input
                    .iter()
                    .all(|it| step(it.0 as u16) == Advanced::Shifted)
                    .then(|| step(END))
                {
                    Some(Advanced::Accepted(top)) => count(
                        &graph.forest,
                        graph.edges(top).next().unwrap().1,
                        &mut HashMap::new(),
                    ),
                    _ => 0,
                };
                let derivations =
                    count_trees(grammar, &input, 1 << 30).get(&grammar.accept_symbol()).copied();
                assert_eq!(parses.min(1 << 30), derivations.unwrap_or(0), "{input:?}");
                ambiguous.set(ambiguous.get() + usize::from(parses > 1));
            }
        });
    });
    assert!(ambiguous.get() > 50, "{ambiguous:?}");
}
