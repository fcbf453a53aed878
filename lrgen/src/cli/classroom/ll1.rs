//! LL(1): the predictive table, and its driver.

use super::{Classroom, Recording, quoted, rules};
use crate::bitset::BitSet;
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::text::enumeration;
use std::collections::BTreeMap;

pub struct Predictive<'a> {
    grammar: &'a Grammar,
    /// By nonterminal and lookahead.
    cells: BTreeMap<(SymbolId, SymbolId), Vec<RuleId>>,
}

#[derive(Clone, Copy)]
enum Goal {
    Symbol(SymbolId),
    /// The rule's right side has been recognised. This is for the tree, and is not shown.
    End(RuleId),
}

impl<'a> Predictive<'a> {
    /// `A: α` is predicted on FIRST(α), and on FOLLOW(A) if α is nullable.
    pub fn new(grammar: &'a Grammar) -> Self {
        let (follow, mut cells) = (grammar.follow(), BTreeMap::<_, Vec<RuleId>>::new());
        for (id, rule) in rules(grammar) {
            let mut lookaheads: BitSet = grammar.terminal_set();
            if grammar.sets.add_first(&rule.rhs, &mut lookaheads) {
                lookaheads.union_with(&follow[rule.lhs]);
            }
            lookaheads
                .members()
                .into_iter()
                .for_each(|it| cells.entry((rule.lhs, SymbolId::new(it))).or_default().push(id));
        }
        Self { grammar, cells }
    }
}

impl Classroom for Predictive<'_> {
    fn grid(&self) -> Vec<Vec<String>> {
        let (grammar, columns) = (self.grammar, self.grammar.columns());
        let row = |symbol: SymbolId| -> Vec<String> {
            let cell = |&terminal: &SymbolId| {
                let rules = self.cells.get(&(symbol, terminal)).into_iter().flatten();
                rules.map(|rule| format!("r{rule}")).collect::<Vec<String>>().join("/")
            };
            [grammar.name(symbol).to_owned()].into_iter().chain(columns.iter().map(cell)).collect()
        };
        let header: Vec<String> =
            ["symbol"].into_iter().chain(grammar.names(&columns)).map(str::to_owned).collect();
        [header].into_iter().chain(grammar.useful_nonterminals().map(row)).collect()
    }

    fn obstacle(&self) -> Option<String> {
        let (&(symbol, terminal), rules) = self.cells.iter().find(|(_, rules)| rules.len() > 1)?;
        let rules: Vec<String> = rules.iter().map(|&rule| quoted(self.grammar, rule)).collect();
        Some(format!(
            "the cell for {} on {} predicts {}",
            self.grammar.name(symbol),
            self.grammar.name(terminal),
            enumeration(&rules)
        ))
    }

    fn parse(&self, recording: &mut Recording, start: SymbolId) {
        let grammar: &Grammar = self.grammar;
        let mut goals: Vec<Goal> = vec![Goal::Symbol(SymbolId::END), Goal::Symbol(start)];
        while let Some(&goal) = goals.last() {
            let lookahead: SymbolId = recording.lookahead();
            let shown = goals.iter().rev().filter_map(|it| {
                if let Goal::Symbol(it) = it { Some(grammar.name(*it).to_owned()) } else { None }
            });
            let mut predicted: Option<RuleId> = None;
            match goal {
                Goal::End(rule) => recording.reduce(rule),
                Goal::Symbol(_) if goals.len() == 1 && lookahead == SymbolId::END => {
                    recording.step(shown, "acc")
                }
                Goal::Symbol(symbol) if symbol == lookahead => {
                    recording.step(shown, "match");
                    recording.shift();
                }
                Goal::Symbol(symbol) => {
                    let Some(rules) = self.cells.get(&(symbol, lookahead)) else {
                        recording.step(shown, "error");
                        let fits =
                            |&it: &SymbolId| it == symbol || self.cells.contains_key(&(symbol, it));
                        let expected: Vec<SymbolId> =
                            grammar.columns().into_iter().filter(fits).collect();
                        return recording.fail(
                            format!(
                                "expected {}, found {}",
                                grammar.name(symbol),
                                grammar.shown(lookahead)
                            ),
                            &expected,
                        );
                    };
                    recording.step(shown, format!("r{}", rules[0]));
                    predicted = Some(rules[0]);
                }
            }
            goals.pop();
            goals.extend(predicted.map(Goal::End));
            goals.extend(
                predicted
                    .iter()
                    .flat_map(|&rule| grammar.rules[rule].rhs.iter().rev())
                    .map(|&it| Goal::Symbol(it)),
            );
        }
    }
}
