use super::random::{analyse, bare_grammar, check, grammar_with_precedence};
use crate::analysis::Analysis;
use crate::automaton::StateId;
use crate::grammar::{Algorithm, SymbolId};
use crate::table::Cell;
use proptest::prelude::*;
use std::cell::Cell as Counter;
use std::collections::HashSet;

/// Walks both tables side by side. Where canonical LR(1) has no action, the input is invalid.
fn acts_as(canonical: &Analysis, other: &Analysis) -> bool {
    let mut pending = vec![(StateId(0), StateId(0))];
    let mut seen = HashSet::new();
    while let Some(pair) = pending.pop() {
        let (ours, theirs) = (&canonical.table.rows[pair.0], &other.table.rows[pair.1]);
        for cells in ours.cells(&canonical.grammar).into_iter().zip(theirs.cells(&other.grammar)) {
            if !matches!(cells, (Cell::Empty, _) | (Cell::Shift(_), Cell::Shift(_)))
                && cells.0 != cells.1
            {
                return false;
            }
        }
        let next = ours
            .state
            .transitions
            .iter()
            .map(|it| (it.target, theirs.state.goto(it.symbol).unwrap()));
        pending.extend(next.filter(|&pair| seen.insert(pair)));
    }
    true
}

fn conflicts(analysis: &Analysis) -> HashSet<(StateId, SymbolId)> {
    analysis
        .table
        .conflicts
        .iter()
        .map(|it| (analysis.table.rows[it.state].state.core, it.terminal))
        .collect()
}

#[test]
fn ielr_acts_as_canonical_and_is_lalr_where_that_does() {
    let (split, unsplit) = (Counter::new(0), Counter::new(0));
    check(
        3000,
        prop_oneof![bare_grammar(), grammar_with_precedence(), grammar_with_precedence()],
        |text| {
            let analyses = [Algorithm::Canonical, Algorithm::Ielr, Algorithm::Lalr]
                .map(|it| analyse(&text, it));
            let [Some(canonical), Some(ielr), Some(lalr)] = analyses else { return };
            assert!(acts_as(&canonical, &ielr));
            assert_eq!(conflicts(&ielr), conflicts(&canonical));
            let is_enough = acts_as(&canonical, &lalr) && conflicts(&lalr) == conflicts(&canonical);
            if is_enough {
                assert!(ielr.table.grid(&ielr.grammar).eq(lalr.table.grid(&lalr.grammar)));
            }
            let counter = if is_enough { &unsplit } else { &split };
            counter.set(counter.get() + 1);
        },
    );
    assert!(split.get() > 100 && unsplit.get() > 100, "{split:?} {unsplit:?}");
}
