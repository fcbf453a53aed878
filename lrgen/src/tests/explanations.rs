use super::random::{analyse, bare_grammar, check};
use crate::automaton::StateId;
use crate::explain::{Cause, Choice, Explainer};
use crate::grammar::{Algorithm, Grammar, SymbolId};
use crate::table::Table;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use std::cell::Cell;
use std::collections::{HashMap, HashSet};

/// How many trees derive `form` from each symbol, up to `cap`. A symbol of the form derives itself.
pub fn count_trees(grammar: &Grammar, form: &[SymbolId], cap: u64) -> HashMap<SymbolId, u64> {
    let mut counts: HashMap<(SymbolId, usize, usize), u64> = HashMap::new();
    for length in 0..=form.len() {
        for start in 0..=form.len() - length {
            let end = start + length;
            loop {
                let mut new: HashMap<SymbolId, u64> =
                    form[start..end].iter().filter(|_| length == 1).map(|&it| (it, 1)).collect();
                for (_, rule) in grammar.useful_rules() {
                    let mut ways: Vec<u64> =
                        (start..=end).map(|it| u64::from(it == start)).collect();
                    for &symbol in &rule.rhs {
                        let via = |from: usize, to: usize| {
                            ways[from - start] * counts.get(&(symbol, from, to)).unwrap_or(&0)
                        };
                        ways = (start..=end)
                            .map(|to| (start..=to).map(|from| via(from, to)).sum::<u64>().min(cap))
                            .collect();
                    }
                    let count = new.entry(rule.lhs).or_default();
                    *count = cap.min(*count + ways[length]);
                }
                if new
                    .into_iter()
                    .filter(|&(symbol, count)| {
                        counts.insert((symbol, start, end), count) != Some(count)
                    })
                    .count()
                    == 0
                {
                    break;
                }
            }
        }
    }
    counts
        .into_iter()
        .filter(|(key, _)| (key.1, key.2) == (0, form.len()))
        .map(|(key, count)| (key.0, count))
        .collect()
}

fn walk(table: &Table, symbols: &[SymbolId]) -> StateId {
    symbols.iter().fold(StateId(0), |state, &symbol| table.rows[state].state.goto(symbol).unwrap())
}

/// Canonical LR(1) is the judge of which actions are right after a prefix.
#[test]
fn examples_are_shortest_and_right_and_ambiguities_are_real() {
    let (ambiguous, merged) = (Cell::new(0), Cell::new(0));
    // Rules that end alike, in contexts that differ, are what merging goes wrong on.
    let alternative = vec(select(vec!["a", "b", "c"]), 2).prop_flat_map(|it| {
        select(vec!["A", "B"]).prop_map(move |middle| format!("{} {middle} {}", it[0], it[1]))
    });
    let twins = vec(alternative, 3..6)
        .prop_map(|it| format!("%token a b c d %% S: {}; A: d; B: d;", it.join(" | ")));
    check(200, prop_oneof![bare_grammar(), twins], |text| {
        let (Some(lalr), Some(canonical)) =
            (analyse(&text, Algorithm::Lalr), analyse(&text, Algorithm::Canonical))
        else {
            return;
        };
        let mut explainer = Explainer::new(&lalr.grammar, &lalr.table);
        for conflict in lalr.table.conflicts.iter().rev().take(3) {
            let explanation = explainer.explain(conflict);
            assert_eq!(walk(&lalr.table, &explanation.prefix), conflict.state);
            let is_real = |state: StateId| {
                let has = |choice: &Choice, real: &crate::table::Conflict| {
                    matches!(choice, Choice::Shift)
                        || real.rules.iter().any(|&it| *choice == Choice::Reduce(it))
                };
                canonical.table.rows[state].state.core == lalr.table.rows[conflict.state].state.core
                    && canonical
                        .table
                        .conflict(state, conflict.terminal)
                        .is_some_and(|real| explanation.readings.iter().all(|it| has(&it.0, real)))
            };
            if explanation.cause == Cause::Merging {
                assert!(!canonical.table.state_ids().any(is_real));
                merged.set(merged.get() + 1);
                continue;
            }
            assert!(is_real(walk(&canonical.table, &explanation.prefix)));
            let mut nearer = HashSet::from([StateId(0)]);
            for _ in &explanation.prefix {
                assert!(!nearer.iter().any(|&it| is_real(it)));
                nearer = nearer
                    .iter()
                    .flat_map(|&it| &canonical.table.rows[it].state.transitions)
                    .map(|it| it.target)
                    .collect();
            }
            let frontiers: Vec<_> =
                explanation.readings.iter().map(|it| it.1.as_ref().unwrap().frontier()).collect();
            let forms = frontiers.iter().map(|it| {
                it.iter().flatten().copied().filter(|&it| it != SymbolId::END).collect::<Vec<_>>()
            });
            let least = if explanation.cause == Cause::Ambiguity { 2 } else { 1 };
            for form in forms.filter(|form| form.len() < 12) {
                assert!(count_trees(&lalr.grammar, &form, 2).values().any(|&count| count >= least));
            }
            if explanation.cause == Cause::Ambiguity {
                assert_eq!(frontiers[0], frontiers[1]);
                ambiguous.set(ambiguous.get() + 1);
            }
        }
    });
    assert!(ambiguous.get() > 50 && merged.get() > 0, "{ambiguous:?} {merged:?}");
}
