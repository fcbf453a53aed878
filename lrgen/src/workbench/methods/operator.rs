//! Operator precedence, after Floyd. In a rule, with terminals `a` and `b` and a nonterminal `N`:
//!
//! ```text
//! a = b   for `a b` or `a N b`
//! a < b   for `a N`, and each b in LEADING(N)
//! a > b   for `N b`, and each a in TRAILING(N)
//! ```
//!
//! The driver does not tell nonterminals apart, and so may accept more than the grammar derives.

use super::matrix::{Matrix, Relation, symbols_of};
use super::{MethodTable, Recording, quoted, rules};
use crate::bitset::{BitSet, digraph};
use crate::grammar::{Grammar, RuleId, SymbolId, Verdict};
use std::collections::HashMap;

pub struct OperatorPrecedence<'a> {
    grammar: &'a Grammar,
    matrix: Matrix,
}

/// A symbol on the stack. `None` is any nonterminal.
type Entry = Option<SymbolId>;

/// For each nonterminal, the terminals that can be the first in one of its sentential forms.
pub fn leading(grammar: &Grammar) -> Vec<BitSet> {
    outermost(grammar, |rhs| rhs.iter().copied().take(2).collect())
}

/// And the last.
pub fn trailing(grammar: &Grammar) -> Vec<BitSet> {
    outermost(grammar, |rhs| rhs.iter().copied().rev().take(2).collect())
}

fn outermost(grammar: &Grammar, outer_two: fn(&[SymbolId]) -> Vec<SymbolId>) -> Vec<BitSet> {
    let mut sets = vec![grammar.terminal_set(); grammar.symbols.len()];
    let mut inherits = vec![Vec::new(); grammar.symbols.len()];
    for (_, rule) in rules(grammar) {
        let outer = outer_two(&rule.rhs);
        if let Some(it) = outer.iter().find(|&&it| grammar.is_terminal(it)) {
            sets[rule.lhs].insert(it.index());
        }
        inherits[rule.lhs].extend(outer.first().map(|it| it.index()));
    }
    digraph(&inherits, &mut sets);
    sets
}

impl<'a> OperatorPrecedence<'a> {
    /// Declared precedence settles a cell that has both `<` and `>`.
    pub fn new(grammar: &'a Grammar) -> Self {
        let (leading, trailing, mut matrix) =
            (leading(grammar), trailing(grammar), Matrix::default());
        for (id, rule) in grammar.useful_rules() {
            let is_start = rule.lhs == grammar.accept_symbol();
            let rhs = if is_start {
                vec![SymbolId::END, rule.rhs[0], SymbolId::END]
            } else {
                rule.rhs.clone()
            };
            for (index, (&left, &right)) in rhs.iter().zip(rhs.iter().skip(1)).enumerate() {
                match (grammar.is_terminal(left), grammar.is_terminal(right)) {
                    (true, true) => matrix.add(left, Relation::Equal, right, id),
                    (true, false) => {
                        for first in symbols_of(&leading[right]) {
                            matrix.add(left, Relation::Yields, first, id);
                        }
                        let beyond =
                            rhs.get(index + 2).filter(|&&it| grammar.is_terminal(it) && !is_start);
                        if let Some(&it) = beyond {
                            matrix.add(left, Relation::Equal, it, id);
                        }
                    }
                    (false, true) => {
                        for last in symbols_of(&trailing[left]) {
                            matrix.add(last, Relation::Takes, right, id);
                        }
                    }
                    (false, false) => {}
                }
            }
        }
        for (&(left, right), relations) in matrix
            .0
            .iter_mut()
            .filter(|(_, it)| it.len() == 2 && !it.contains_key(&Relation::Equal))
        {
            let (Some(left), Some(right)) =
                (grammar.symbols[left].precedence, grammar.symbols[right].precedence)
            else {
                continue;
            };
            match Verdict::between(left.level.cmp(&right.level), right.associativity) {
                Some(Verdict::Reduce) => _ = relations.remove(&Relation::Yields),
                Some(Verdict::Shift) => _ = relations.remove(&Relation::Takes),
                Some(Verdict::Neither) => relations.clear(),
                None => {}
            }
        }
        Self { grammar, matrix }
    }

    /// Where the handle starts: after the nearest terminal that yields to the next one.
    fn handle(&self, stack: &[Entry]) -> usize {
        let terminals =
            || stack.iter().enumerate().rev().filter_map(|(index, entry)| Some((index, (*entry)?)));
        let mut pairs = terminals().skip(1).zip(terminals());
        pairs
            .find(|((_, left), (_, right))| self.matrix.get(*left, *right) != Some(Relation::Equal))
            .map_or(1, |((index, _), _)| index + 1)
    }
}

impl MethodTable for OperatorPrecedence<'_> {
    fn grid(&self) -> Vec<Vec<String>> {
        self.matrix.grid(self.grammar, &self.grammar.columns())
    }

    fn obstacle(&self) -> Option<String> {
        let grammar = self.grammar;
        if let reason @ Some(_) = super::end_in_rule(grammar) {
            return reason;
        }
        let fault = rules(grammar).find_map(|(id, rule)| {
            let has_pair =
                rule.rhs.windows(2).any(|pair| !pair.iter().any(|&it| grammar.is_terminal(it)));
            let fault = rule
                .rhs
                .is_empty()
                .then_some("is empty")
                .or(has_pair.then_some("has two nonterminals side by side"));
            fault.map(|fault| format!("the rule {} {fault}", quoted(grammar, id)))
        });
        fault.or_else(|| self.matrix.clash(grammar))
    }

    fn parse(&self, recording: &mut Recording, _: SymbolId) {
        let grammar = self.grammar;
        let mut by_skeleton: HashMap<Vec<Entry>, RuleId> = HashMap::new();
        for (id, rule) in rules(grammar) {
            by_skeleton
                .entry(rule.rhs.iter().map(|&it| grammar.is_terminal(it).then_some(it)).collect())
                .or_insert(id);
        }
        let name = |entry: &Entry| entry.map_or("N", |it| grammar.name(it)).to_owned();
        let mut stack = vec![Some(SymbolId::END)];
        loop {
            let (lookahead, shown) = (recording.lookahead(), stack.iter().rev().map(name));
            let top = stack.iter().rev().find_map(|&entry| entry).unwrap_or(SymbolId::END);
            match self.matrix.get(top, lookahead) {
                _ if lookahead == SymbolId::END && stack[1..] == [None] => {
                    return recording.step(shown, "acc");
                }
                Some(Relation::Takes) => {
                    let first = self.handle(&stack);
                    let Some(&rule) = by_skeleton.get(&stack[first..]) else {
                        recording.step(shown, "error");
                        let handle: Vec<String> = stack[first..].iter().map(name).collect();
                        return recording
                            .fail(format!("no rule has the form {}", handle.join(" ")), &[]);
                    };
                    recording.step(shown, format!("r{rule}"));
                    recording.reduce(rule);
                    stack.splice(first.., [None]);
                }
                Some(_) if lookahead != SymbolId::END => {
                    recording.step(shown, "shift");
                    recording.shift();
                    stack.push(Some(lookahead));
                }
                _ => {
                    recording.step(shown, "error");
                    let expected: Vec<SymbolId> = grammar
                        .columns()
                        .into_iter()
                        .filter(|&it| self.matrix.get(top, it).is_some())
                        .collect();
                    return recording.fail(
                        format!(
                            "no relation holds between {} and {}",
                            grammar.name(top),
                            grammar.name(lookahead)
                        ),
                        &expected,
                    );
                }
            }
        }
    }
}
