//! Counts conflicts, and holds them against `%expect`.

use super::{Conflict, Table};
use crate::automaton::{self, StateId};
use crate::diagnostic::{Concern, Diagnostic, Diagnostics};
use crate::grammar::{Algorithm, Expectation, Grammar, RuleId, SymbolId};
use crate::index::distinct;
use crate::text::count;
use std::collections::BTreeMap;

/// As Bison counts: a cell with a shift and reductions is one shift/reduce conflict, and each
/// reduction after the first is a reduce/reduce conflict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
}

impl Counts {
    fn of<'a>(conflicts: impl IntoIterator<Item = &'a Conflict>) -> Self {
        conflicts.into_iter().fold(Self::default(), |sum, conflict| Self {
            shift_reduce: sum.shift_reduce + usize::from(conflict.shifts),
            reduce_reduce: sum.reduce_reduce + conflict.rules.len() - 1,
        })
    }

    fn get(self, is_reduce_reduce: bool) -> usize {
        if is_reduce_reduce { self.reduce_reduce } else { self.shift_reduce }
    }
}

impl Table {
    pub fn counts(&self) -> Counts {
        Counts::of(&self.conflicts)
    }

    /// The counts that `%expect` is for: states with one core count once.
    pub fn counts_by_core(&self) -> Counts {
        Counts::of(&self.conflicts_by_core())
    }

    fn conflicts_by_core(&self) -> Vec<Conflict> {
        let mut merged: BTreeMap<(StateId, SymbolId), Conflict> = BTreeMap::new();
        for conflict in &self.conflicts {
            let cell = (self.rows[conflict.state].state.core, conflict.terminal);
            let known: &mut Conflict = merged.entry(cell).or_insert_with(|| conflict.clone());
            known.shifts |= conflict.shifts;
            known.rules = distinct(known.rules.iter().chain(&conflict.rules).copied());
        }
        merged.into_values().collect()
    }

    /// The conflicts that nothing accounts for. An expectation that is not met is reported.
    pub fn unexpected_conflicts(
        &self,
        grammar: &Grammar,
        diagnostics: &mut Diagnostics,
    ) -> Vec<&Conflict> {
        let merged: Vec<Conflict> = self.conflicts_by_core();
        let expects = |rule: &RuleId| !grammar.rules[*rule].annotations.expectations.is_empty();
        for (id, rule) in grammar.useful_rules() {
            for expectation in &rule.annotations.expectations {
                let found =
                    Counts::of(merged.iter().filter(|conflict| conflict.rules.contains(&id)));
                check(expectation, found, diagnostics);
            }
        }
        let expectations: &[Expectation] = &grammar.settings.expectations;
        if expectations.is_empty() {
            let is_open = |conflict: &&Conflict| {
                !grammar.settings.is_glr && !conflict.rules.iter().any(expects)
            };
            return self.conflicts.iter().filter(is_open).collect();
        }
        let wanted = |kind: bool| {
            expectations.iter().find(|it| it.is_reduce_reduce == kind).map_or(0, |it| it.count)
        };
        let expected = Counts { shift_reduce: wanted(false), reduce_reduce: wanted(true) };
        let found = Counts::of(&merged);
        if expected == found || expected == self.counts() || lalr_counts(grammar) == Some(expected)
        {
            return Vec::new();
        }
        expectations.iter().for_each(|expectation| check(expectation, found, diagnostics));
        let is_open = |conflict: &&Conflict| {
            (conflict.shifts && found.shift_reduce > expected.shift_reduce)
                || (conflict.rules.len() > 1 && found.reduce_reduce > expected.reduce_reduce)
        };
        self.conflicts.iter().filter(is_open).collect()
    }
}

/// A number that was right for Bison's LALR(1) stays right where splitting has removed conflicts.
fn lalr_counts(grammar: &Grammar) -> Option<Counts> {
    matches!(grammar.settings.algorithm, Algorithm::Ielr | Algorithm::Canonical).then_some(())?;
    Some(Table::new(grammar, &automaton::build(grammar, Algorithm::Lalr).ok()?).counts())
}

fn check(expectation: &Expectation, found: Counts, diagnostics: &mut Diagnostics) {
    let found: usize = found.get(expectation.is_reduce_reduce);
    let kind: &str = if expectation.is_reduce_reduce {
        "reduce/reduce conflict"
    } else {
        "shift/reduce conflict"
    };
    if found != expectation.count {
        let message = format!("expected {}, found {found}", count(expectation.count, kind));
        diagnostics.push(Diagnostic::error(expectation.span, message).concerning(Concern::Parser));
    }
}
