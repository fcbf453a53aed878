//! Counts conflicts, and holds them against `%expect`.

use super::{Conflict, Table};
use crate::automaton::{self};
use crate::diagnostic::{Concern, Diagnostic, Diagnostics};
use crate::grammar::{Algorithm, ConflictKind, Expectation, Grammar, RuleId};
use crate::index::distinct;
use crate::lists::{CollectVec, List};
use crate::text::count;
use std::cell::LazyCell;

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

    fn expected_by(expectations: &[Expectation]) -> Self {
        let count = |kind| expectations.iter().find(|it| it.kind == kind).map_or(0, |it| it.count);
        Self {
            shift_reduce: count(ConflictKind::ShiftReduce),
            reduce_reduce: count(ConflictKind::ReduceReduce),
        }
    }

    pub fn get(self, kind: ConflictKind) -> usize {
        match kind {
            ConflictKind::ShiftReduce => self.shift_reduce,
            ConflictKind::ReduceReduce => self.reduce_reduce,
        }
    }

    /// Whether `conflict` is of a kind of which there are more than `expected`.
    fn has_too_many_like(self, conflict: &Conflict, expected: Self) -> bool {
        (conflict.shifts && self.shift_reduce > expected.shift_reduce)
            || (conflict.rules.len() > 1 && self.reduce_reduce > expected.reduce_reduce)
    }
}

impl Table {
    #[cfg(any(test, feature = "cli"))]
    pub fn counts(&self) -> Counts {
        Counts::of(&self.conflicts)
    }

    /// The counts that `%expect` is for: states with one core count once.
    pub fn counts_by_core(&self) -> Counts {
        Counts::of(&self.conflicts_by_core())
    }

    fn conflicts_by_core(&self) -> Vec<Conflict> {
        let cell = |conflict: &Conflict| (self.rows[conflict.state].state.core, conflict.terminal);
        let mut conflicts = self.conflicts.iter().collect_vec();
        conflicts.order_by(|it| cell(it));
        let mut merged: Vec<Conflict> = Vec::new();
        for conflict in conflicts {
            if merged.last().is_none_or(|last| cell(last) != cell(conflict)) {
                merged.push(conflict.clone());
            }
            let last = merged.len() - 1;
            let known = &mut merged[last];
            known.shifts |= conflict.shifts;
            known.rules = distinct(known.rules.iter().chain(&conflict.rules).copied());
        }
        merged
    }

    /// The conflicts that nothing accounts for. An expectation that is not met is reported.
    pub fn unexpected_conflicts(
        &self,
        grammar: &Grammar,
        diagnostics: &mut Diagnostics,
    ) -> Vec<&Conflict> {
        let by_core = self.conflicts_by_core();
        let lalr = LazyCell::new(|| lalr_conflicts(grammar));
        // Where the counts of the conflicts that `picks` are not as expected, this returns them.
        let mismatch = |expectations: &[Expectation], picks: &dyn Fn(&&Conflict) -> bool| {
            let counts = |conflicts: &[Conflict]| Counts::of(conflicts.iter().filter(picks));
            let expected = Counts::expected_by(expectations);
            let is_met = expected == counts(&by_core)
                || expected == counts(&self.conflicts)
                || lalr.as_deref().map(counts) == Some(expected);
            (!is_met).then(|| (counts(&by_core), expected))
        };

        let mut is_unexpected = vec![false; self.conflicts.len()];
        let mut hold = |expectations: &[Expectation], picks: &dyn Fn(&&Conflict) -> bool| {
            let Some((found, expected)) = mismatch(expectations, picks) else { return };
            report_mismatch(expectations, found, diagnostics);
            for (index, conflict) in self.conflicts.iter().enumerate() {
                is_unexpected[index] |=
                    picks(&conflict) && found.has_too_many_like(conflict, expected);
            }
        };
        let expectations_of = |rule: RuleId| &grammar.rules[rule].annotations.expectations;
        for (rule, _) in grammar.useful_rules().filter(|it| !expectations_of(it.0).is_empty()) {
            hold(expectations_of(rule), &|conflict| conflict.rules.contains(&rule));
        }
        if !grammar.settings.expectations.is_empty() {
            hold(&grammar.settings.expectations, &|_| true);
        } else if !grammar.settings.is_glr {
            for (index, conflict) in self.conflicts.iter().enumerate() {
                is_unexpected[index] |=
                    conflict.rules.iter().all(|&it| expectations_of(it).is_empty());
            }
        }
        self.conflicts.iter().zip(is_unexpected).filter(|it| it.1).map(|it| it.0).collect_vec()
    }
}

/// A number that was right for Bison's LALR(1) stays right where splitting has removed conflicts.
fn lalr_conflicts(grammar: &Grammar) -> Option<Vec<Conflict>> {
    if !matches!(grammar.settings.algorithm, Algorithm::Ielr | Algorithm::Canonical) {
        return None;
    }
    Some(Table::new(grammar, &automaton::build(grammar, Algorithm::Lalr).ok()?).conflicts)
}

/// As in Bison, an expectation of one kind means that there is no conflict of the other.
fn report_mismatch(expectations: &[Expectation], found: Counts, diagnostics: &mut Diagnostics) {
    for kind in [ConflictKind::ShiftReduce, ConflictKind::ReduceReduce] {
        let stated = expectations.iter().find(|it| it.kind == kind);
        let (expected, found) = (stated.map_or(0, |it| it.count), found.get(kind));
        if found != expected {
            let message = format!("expected {}, found {found}", count(expected, kind.noun()));
            let mut error = Diagnostic::error(stated.unwrap_or(&expectations[0]).span, message);
            if stated.is_none() {
                error = error
                    .note(format!("without `{}` beside this, none is expected", kind.directive()));
            }
            diagnostics.push(error.concerning(Concern::Parser));
        }
    }
}
