//! Following all the advice of a conflict report removes the conflicts that it is for, and changes no
//! other decision.

use super::random::{analyse, check_some, precedences, rules, symbols};
use crate::analysis::Analysis;
use crate::automaton::StateId;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::grammar::Algorithm;
use crate::source::Source;
use crate::table::Cell;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use std::collections::HashSet;

fn conflict_report(text: &str, analysis: &Analysis) -> Vec<Diagnostic> {
    let (source, mut diagnostics) =
        (Source::decode("random.y", text.as_bytes()), Diagnostics::default());
    analysis.judge(&source, &mut diagnostics, &mut |explainer, conflict| {
        Some(explainer.explain(conflict))
    });
    diagnostics.iter().cloned().collect()
}

fn followed(text: &str, report: &[Diagnostic]) -> String {
    let mut edits: Vec<_> =
        report.iter().flat_map(|it| &it.helps).flat_map(|it| &it.edits).collect();
    edits.sort_by_key(|edit| edit.span);
    edits.iter().rev().fold(text.to_owned(), |mut text, edit| {
        text.replace_range(edit.span.range(), &edit.text);
        text
    })
}

/// Walks both tables side by side, and returns how many conflicts are settled.
fn compare(before: &Analysis, after: &Analysis, may_guess: bool) -> usize {
    let (mut pending, mut seen, mut settled) = (vec![(StateId(0), StateId(0))], HashSet::new(), 0);
    let renamed = |symbol| {
        let mut symbols = after.grammar.terminals().chain(after.grammar.nonterminals());
        symbols.find(|&it| after.grammar.name(it) == before.grammar.name(symbol)).unwrap()
    };
    while let Some((old, new)) = pending.pop() {
        let (old_row, new_row) = (&before.table.rows[old], &after.table.rows[new]);
        for terminal in before.grammar.columns() {
            let cells = (
                old_row.cells(&before.grammar)[terminal],
                new_row.cells(&after.grammar)[renamed(terminal)],
            );
            let is_same = matches!(cells, (Cell::Shift(_), Cell::Shift(_))) || cells.0 == cells.1;
            match (
                before.table.conflict(old, terminal),
                after.table.conflict(new, renamed(terminal)),
            ) {
                (Some(conflict), None) => {
                    assert!(conflict.rules.len() == 1 && (is_same || may_guess));
                    settled += 1;
                }
                (old, new) => {
                    assert!(is_same && old.map(|it| &it.rules) == new.map(|it| &it.rules))
                }
            }
        }
        for transition in &old_row.state.transitions {
            let target = new_row.state.goto(renamed(transition.symbol));
            pending
                .extend(target.map(|it| (transition.target, it)).filter(|&pair| seen.insert(pair)));
        }
    }
    settled
}

#[test]
fn advice_settles_its_conflicts_and_nothing_else() {
    let forms = vec![
        "S a S",
        "S b S",
        "S c S",
        "a S",
        "d S",
        "S d",
        "d S c S",
        "d S b S",
        "S a S b S",
        "S S",
        "S A S",
        "A S",
        "c S b",
        "c A",
        "S d S %prec a",
        "S S %prec b",
        "S (a | b) S",
    ];
    let operators = vec(select(forms), 1..5).prop_map(|mut it| {
        it.sort_unstable();
        it.dedup();
        format!("S : {} | 'n' ;\nA : b | 'm' S | 'm' S 'e' ;\n", it.join(" | "))
    });
    let declarations = prop_oneof![Just("%token a b c d\n".to_owned()), precedences()];
    check_some(
        400,
        100,
        (declarations, prop_oneof![3 => operators, 1 => rules(symbols(), true)]),
        |(declarations, rules)| {
            let text = format!("{declarations}%%\n{rules}");
            let before = analyse(&text, Algorithm::Lalr).filter(|it| !it.grammar.is_cyclic)?;
            let report = conflict_report(&text, &before);
            let advice = report.iter().flat_map(|it| &it.helps).find(|it| !it.edits.is_empty())?;
            let mended = followed(&text, &report);
            let after = analyse(&mended, Algorithm::Lalr).unwrap();
            assert!(compare(&before, &after, advice.text.contains("a guess")) > 0, "{mended}");
            // No conflict is left between the rules that the report sends the reader to the advice for.
            for diagnostic in
                report.iter().filter(|it| it.helps.iter().any(|it| it.text.contains("settle it")))
            {
                let reduced = diagnostic
                    .labels
                    .iter()
                    .find_map(|it| it.text.strip_prefix("reduce: "))
                    .unwrap();
                for conflict in after.table.conflicts.iter().filter(|it| it.rules.len() == 1) {
                    let item = after.table.items.completed(&after.grammar, conflict.rules[0]);
                    assert_ne!(after.table.items.text(&after.grammar, item), reduced, "{mended}");
                }
            }
            Some(())
        },
    );
}
