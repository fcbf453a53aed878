//! Simple precedence, after Wirth and Weber. For symbols that stand side by side, `X Y`, in a rule:
//!
//! ```text
//! X = Y
//! X < Z   for each Z in LEAD(Y)
//! Z > t   for each Z in LAST(X), and each terminal t that is Y or in LEAD(Y)
//! ```

use super::matrix::{Matrix, Relation, symbols_of, warshall};
use super::{MethodTable, Recording, quoted, rules};
use crate::bitset::BitSet;
use crate::grammar::{Grammar, RuleId, SymbolId};
use std::collections::{HashMap, HashSet};

pub struct SimplePrecedence<'a> {
    grammar: &'a Grammar,
    matrix: Matrix,
}

/// For each symbol, those that its derivations of one step or more can start with.
pub fn lead(grammar: &Grammar) -> Vec<BitSet> {
    ends(grammar, <[SymbolId]>::first)
}

/// And end with.
pub fn last(grammar: &Grammar) -> Vec<BitSet> {
    ends(grammar, <[SymbolId]>::last)
}

fn ends(grammar: &Grammar, end: fn(&[SymbolId]) -> Option<&SymbolId>) -> Vec<BitSet> {
    let mut rows = vec![BitSet::new(grammar.symbols.len()); grammar.symbols.len()];
    for (_, rule) in rules(grammar) {
        if let Some(it) = end(&rule.rhs) {
            rows[rule.lhs].insert(it.index());
        }
    }
    warshall(rows)
}

impl<'a> SimplePrecedence<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let (lead, last, mut matrix) = (lead(grammar), last(grammar), Matrix::default());
        for (id, rule) in rules(grammar) {
            for (&left, &right) in rule.rhs.iter().zip(rule.rhs.iter().skip(1)) {
                matrix.add(left, Relation::Equal, right, id);
                for first in symbols_of(&lead[right]) {
                    matrix.add(left, Relation::Yields, first, id);
                }
                for terminal in
                    symbols_of(&lead[right]).chain([right]).filter(|&it| grammar.is_terminal(it))
                {
                    for end in symbols_of(&last[left]) {
                        matrix.add(end, Relation::Takes, terminal, id);
                    }
                }
            }
        }
        Self { grammar, matrix }
    }

    /// The bottom of the stack yields to everything, and everything takes precedence over `$end`.
    fn relation(&self, left: Option<&SymbolId>, right: SymbolId) -> Option<Relation> {
        match (left, right) {
            (left, SymbolId::END) => left.map(|_| Relation::Takes),
            (None, _) => Some(Relation::Yields),
            (Some(&left), _) => self.matrix.get(left, right),
        }
    }
}

impl MethodTable for SimplePrecedence<'_> {
    fn grid(&self) -> Vec<Vec<String>> {
        let mut symbols: Vec<SymbolId> = self.grammar.useful_nonterminals().collect();
        let mut seen: HashSet<SymbolId> = symbols.iter().copied().collect();
        symbols.extend(
            rules(self.grammar).flat_map(|(_, rule)| &rule.rhs).filter(|&&it| seen.insert(it)),
        );
        self.matrix.grid(self.grammar, &symbols)
    }

    fn obstacle(&self) -> Option<String> {
        let grammar = self.grammar;
        if let reason @ Some(_) = super::end_in_rule(grammar) {
            return reason;
        }
        let mut by_rhs = HashMap::new();
        let fault = rules(grammar).find_map(|(id, rule)| match by_rhs.insert(&rule.rhs, id) {
            _ if rule.rhs.is_empty() => Some(format!("the rule {} is empty", quoted(grammar, id))),
            twin => twin.map(|twin| {
                format!(
                    "{} and {} have the same right side",
                    quoted(grammar, twin),
                    quoted(grammar, id)
                )
            }),
        });
        fault
            .or_else(|| self.matrix.clash(grammar))
            .or_else(|| grammar.is_cyclic.then(|| "a nonterminal derives itself".to_owned()))
    }

    fn parse(&self, recording: &mut Recording, start: SymbolId) {
        let grammar = self.grammar;
        let by_rhs: HashMap<&[SymbolId], RuleId> =
            rules(grammar).map(|(id, rule)| (rule.rhs.as_slice(), id)).collect();
        let mut stack = Vec::new();
        loop {
            let lookahead = recording.lookahead();
            let before = |index: usize| self.relation(stack[..index].last(), stack[index]);
            let shown = (0..stack.len()).rev().map(|it| {
                format!("{} {}", before(it).map_or("?", Relation::sign), grammar.name(stack[it]))
            });
            match self.relation(stack.last(), lookahead) {
                Some(Relation::Takes) if stack == [start] && lookahead == SymbolId::END => {
                    return recording.step(shown, "acc");
                }
                Some(Relation::Takes) => {
                    let first = (0..stack.len())
                        .rfind(|&it| before(it) != Some(Relation::Equal))
                        .unwrap_or(0);
                    let Some(&rule) = by_rhs.get(&stack[first..]) else {
                        recording.step(shown, "error");
                        return recording.fail(
                            format!(
                                "no rule has the right side {}",
                                grammar.names(&stack[first..]).join(" ")
                            ),
                            &[],
                        );
                    };
                    recording.step(shown, format!("r{rule}"));
                    recording.reduce(rule);
                    stack.splice(first.., [grammar.rules[rule].lhs]);
                }
                Some(_) => {
                    recording.step(shown, "shift");
                    recording.shift();
                    stack.push(lookahead);
                }
                None => {
                    recording.step(shown, "error");
                    let expected: Vec<SymbolId> = grammar
                        .columns()
                        .into_iter()
                        .filter(|&it| self.relation(stack.last(), it).is_some())
                        .collect();
                    let top = stack.last().map_or("the start", |&it| grammar.name(it));
                    return recording.fail(
                        format!("no relation holds between {top} and {}", grammar.name(lookahead)),
                        &expected,
                    );
                }
            }
        }
    }
}
