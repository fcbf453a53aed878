//! LL(1): the predictive table, and its driver.

use super::{MethodTable, Recording, quoted, rules};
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
            let mut lookaheads = grammar.terminal_set();
            if grammar.sets.add_first(&rule.rhs, &mut lookaheads) {
                lookaheads.union_with(&follow[rule.lhs]);
            }
            for it in lookaheads.members() {
                cells.entry((rule.lhs, SymbolId::new(it))).or_default().push(id);
            }
        }
        Self { grammar, cells }
    }
}

impl MethodTable for Predictive<'_> {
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
        let predict = |recording: &mut Recording, symbol: SymbolId| match self
            .cells
            .get(&(symbol, recording.lookahead()))
            .map(Vec::as_slice)
        {
            Some(&[rule, ..]) => Prediction::Rule(rule, format!("r{rule}")),
            _ => {
                let fits = |&it: &SymbolId| self.cells.contains_key(&(symbol, it));
                Prediction::Error(0, self.grammar.columns().into_iter().filter(fits).collect())
            }
        };
        drive(self.grammar, recording, start, &predict);
    }
}

pub(super) enum Prediction {
    /// With how a trace shows it.
    Rule(RuleId, String),
    /// How far after the lookahead the wrong token is, and what would fit there.
    Error(usize, Vec<SymbolId>),
}

/// The predictive driver. `predict` chooses the rule for a nonterminal.
pub(super) fn drive(
    grammar: &Grammar,
    recording: &mut Recording,
    start: SymbolId,
    predict: &dyn Fn(&mut Recording, SymbolId) -> Prediction,
) {
    let mut goals = vec![Goal::Symbol(SymbolId::END), Goal::Symbol(start)];
    // The rules that were predicted at the end of the input, and are not yet recognised.
    let mut open_at_end = Vec::new();
    while let Some(goal) = goals.pop() {
        let symbol = match goal {
            Goal::Symbol(symbol) => symbol,
            Goal::End(rule) => {
                open_at_end.pop();
                recording.reduce(rule);
                continue;
            }
        };
        let lookahead = recording.lookahead();
        let rest = goals
            .iter()
            .rev()
            .filter_map(|it| if let Goal::Symbol(it) = it { Some(*it) } else { None });
        let shown = [symbol].into_iter().chain(rest).map(|it| grammar.name(it).to_owned());
        if goals.is_empty() && lookahead == SymbolId::END {
            return recording.step(shown, "acc");
        }
        if symbol == lookahead {
            recording.step(shown, "match");
            recording.shift();
            continue;
        }
        let prediction = if grammar.is_terminal(symbol) {
            Prediction::Error(0, vec![symbol])
        } else {
            predict(recording, symbol)
        };
        let (rule, action) = match prediction {
            Prediction::Rule(rule, action) => (rule, action),
            Prediction::Error(distance, expected) => {
                recording.step(shown, "error");
                recording.next = recording.token(distance);
                let wanted = if distance == 0 {
                    grammar.name(symbol).to_owned()
                } else {
                    grammar.names(&expected).join(" or ")
                };
                let message =
                    format!("expected {wanted}, found {}", grammar.shown(recording.lookahead()));
                return recording.fail(message, &expected);
            }
        };
        // `$end` can be matched again and again, so a rule that leads to itself then never ends.
        if open_at_end.contains(&rule) {
            recording.step(shown, "error");
            let message = format!(
                "the rule {} would match the end of the input forever",
                quoted(grammar, rule)
            );
            return recording.fail(message, &[]);
        }
        if lookahead == SymbolId::END {
            open_at_end.push(rule);
        }
        recording.step(shown, action);
        goals.push(Goal::End(rule));
        goals.extend(grammar.rules[rule].rhs.iter().rev().map(|&it| Goal::Symbol(it)));
    }
}
