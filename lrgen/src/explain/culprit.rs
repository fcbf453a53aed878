//! Finds the one rule that many conflicts go back to, so that they are reported once.
//!
//! With a level of nonterminals for each precedence, a single `primary: '-' expr` gives conflicts at
//! every level, between rules that are not at fault. The examples of all of them pass through that
//! rule. It is blamed only if the table, built again without it, no longer has them.

use super::Group;
use crate::automaton;
use crate::grammar::{Grammar, RuleId};
use crate::table::Table;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// Fewer groups than this are each worth reading.
const MIN_GROUPS: usize = 4;
/// The most tables that are built in all, which bounds the time at a few times that of the build.
const MAX_TABLES: usize = 6;
/// The most rules that may become useless without the suspect: its own helpers, but not a part of
/// the language.
const MAX_RULES_LOST: usize = 8;

pub struct Culprit {
    pub rule: RuleId,
    /// Indexes of the groups that go away without it.
    pub groups: Vec<usize>,
}

pub fn find(grammar: &Grammar, groups: &[Group]) -> Vec<Culprit> {
    let mut open: BTreeSet<usize> = (0..groups.len()).collect();
    let mut culprits = Vec::new();
    let mut tables_left = MAX_TABLES;
    for (rule, seen_in) in suspects(grammar, groups) {
        if tables_left == 0 || seen_in.iter().filter(|it| open.contains(it)).count() < MIN_GROUPS {
            continue;
        }
        let smaller = grammar.without_rule(rule);
        if grammar.useful_rules().count() - smaller.useful_rules().count() > MAX_RULES_LOST
            || !smaller.start_rules.iter().all(|&it| smaller.rules[it].is_useful)
        {
            continue;
        }
        tables_left -= 1;
        let Ok(automaton) = automaton::build(&smaller, smaller.settings.algorithm) else {
            continue;
        };
        let table = Table::new(&smaller, &automaton);
        let left: BTreeSet<_> = table.conflicts.iter().map(|it| (&it.rules, it.shifts)).collect();
        let is_gone = |&index: &usize| {
            let conflict = groups[index].conflicts[0];
            !left.contains(&(&conflict.rules, conflict.shifts))
        };
        let gone: Vec<usize> = open.iter().copied().filter(is_gone).collect();
        if gone.len() >= MIN_GROUPS {
            open.retain(|index| !gone.contains(index));
            culprits.push(Culprit { rule, groups: gone });
        }
    }
    culprits
}

/// The rules of the examples, each with the groups that it is in. The commonest come first, and of
/// those the longest, as a rule of one symbol only passes from one level to the next.
fn suspects(grammar: &Grammar, groups: &[Group]) -> Vec<(RuleId, BTreeSet<usize>)> {
    let mut seen_in: BTreeMap<RuleId, BTreeSet<usize>> = BTreeMap::new();
    for (index, group) in groups.iter().enumerate() {
        let readings = group.explanation.iter().flat_map(|it| &it.readings);
        for &rule in readings.filter_map(|it| it.1.as_ref()).flat_map(|tree| &tree.rules) {
            seen_in.entry(rule).or_default().insert(index);
        }
    }
    let mut suspects = Vec::from_iter(seen_in);
    suspects.sort_by_key(|(rule, groups)| Reverse((groups.len(), grammar.rules[*rule].rhs.len())));
    suspects
}
