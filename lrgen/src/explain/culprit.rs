//! Finds the one rule that many conflicts go back to, so that they are reported once.
//!
//! With a level of nonterminals for each precedence, a single `primary: '-' expr` gives conflicts at
//! every level, between rules that are not at fault. The examples of all of them pass through that
//! rule. It is blamed only if the table, built again without it, no longer has them.

use super::Group;
use crate::automaton;
use crate::grammar::{Grammar, RuleId};
use crate::lists::{CollectVec, List, SortedMap, SortedSet};
use crate::table::Table;
use std::cmp::Reverse;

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
    let mut is_open = vec![true; groups.len()];
    let mut culprits = Vec::new();
    let mut tables_left = MAX_TABLES;
    for (rule, seen_in) in suspects(grammar, groups) {
        if tables_left == 0 || seen_in.iter().filter(|&&it| is_open[it]).count() < MIN_GROUPS {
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
        let left =
            SortedSet::new(table.conflicts.iter().map(|it| (&it.rules, it.shifts)).collect_vec());
        let is_gone = |&index: &usize| {
            let conflict = groups[index].conflicts[0];
            is_open[index] && !left.contains(&(&conflict.rules, conflict.shifts))
        };
        let gone = (0..groups.len()).filter(is_gone).collect_vec();
        if gone.len() >= MIN_GROUPS {
            for &index in &gone {
                is_open[index] = false;
            }
            culprits.push(Culprit { rule, groups: gone });
        }
    }
    culprits
}

/// The rules of the examples, each with the groups that it is in. The commonest come first, and of
/// those the longest, as a rule of one symbol only passes from one level to the next.
fn suspects(grammar: &Grammar, groups: &[Group]) -> Vec<(RuleId, SortedSet<usize>)> {
    let mut seen_in: SortedMap<RuleId, SortedSet<usize>> = SortedMap::default();
    for (index, group) in groups.iter().enumerate() {
        let readings = group.explanation.iter().flat_map(|it| &it.readings);
        for &rule in readings.filter_map(|it| it.1.as_ref()).flat_map(|tree| &tree.rules) {
            seen_in.or_default(rule).insert(index);
        }
    }
    let mut suspects = seen_in.into_entries();
    suspects.order_by(|(rule, groups)| Reverse((groups.len(), grammar.rules[*rule].rhs.len())));
    suspects
}
