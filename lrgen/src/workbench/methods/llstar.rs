//! LL(*): a lookahead DFA for each nonterminal with several rules, and the predictive driver on them.

use super::ll1::{self, Prediction};
use super::lookahead::{Builder, Dfa, Failure, Target};
use super::{MethodTable, Recording, quoted};
use crate::bitset::{BitSet, digraph};
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::workbench::diagram::Diagram;
use std::collections::BTreeMap;

/// The most tokens of lookahead that a row of a trace shows.
const MAX_SHOWN: usize = 20;

pub struct Decisions<'a> {
    grammar: &'a Grammar,
    dfas: BTreeMap<SymbolId, Dfa>,
    /// Why the first decision without a DFA has none. No later one is tried.
    obstacle: Option<String>,
}

impl<'a> Decisions<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let mut decisions =
            Self { grammar, dfas: BTreeMap::new(), obstacle: left_recursion(grammar) };
        let mut builder = Builder::new(grammar);
        for symbol in
            grammar.useful_nonterminals().filter(|&it| grammar.symbols[it].rules.len() > 1)
        {
            if decisions.obstacle.is_none() {
                match builder.dfa(symbol) {
                    Ok(dfa) => _ = decisions.dfas.insert(symbol, dfa),
                    Err(failure) => decisions.obstacle = Some(describe(grammar, symbol, &failure)),
                }
            }
        }
        decisions
    }

    /// All the DFAs. A rule that a DFA predicts is a node without edges.
    pub fn diagram(&self) -> Diagram {
        let mut diagram = Diagram::default();
        for (&symbol, dfa) in &self.dfas {
            let (name, first) = (self.grammar.name(symbol), diagram.nodes.len());
            diagram.nodes.extend((0..dfa.len()).map(|state| vec![format!("{name} d{state}")]));
            let predict = |&rule: &RuleId| {
                (rule, diagram.node([format!("r{rule}  {}", self.grammar.rule_text(rule))]))
            };
            let predictions: BTreeMap<RuleId, usize> =
                self.grammar.symbols[symbol].rules.iter().map(predict).collect();
            for (state, row) in dfa.iter().enumerate() {
                let mut labels: BTreeMap<Target, Vec<&str>> = BTreeMap::new();
                for (&terminal, &target) in row {
                    labels.entry(target).or_default().push(self.grammar.name(terminal));
                }
                for (target, terminals) in labels {
                    let node = match target {
                        Target::State(state) => first + state,
                        Target::Predict(rule) => predictions[&rule],
                    };
                    diagram.edge(first + state, terminals.join(" "), node);
                }
            }
        }
        diagram
    }

    fn predict(&self, recording: &mut Recording, symbol: SymbolId) -> Prediction {
        let Some(dfa) = self.dfas.get(&symbol) else {
            let rule = self.grammar.symbols[symbol].rules[0];
            return Prediction::Rule(rule, format!("r{rule}"));
        };
        let (mut state, mut distance) = (0, 0);
        loop {
            let terminal = recording.peek(distance);
            match dfa[state].get(&terminal) {
                Some(&Target::Predict(rule)) => {
                    let seen = (0..=distance)
                        .take(MAX_SHOWN)
                        .map(|it| self.grammar.name(recording.peek(it)));
                    let (seen, more) = (
                        Vec::from_iter(seen).join(" "),
                        if distance < MAX_SHOWN { "" } else { " …" },
                    );
                    return Prediction::Rule(rule, format!("r{rule} on {seen}{more}"));
                }
                // Rules may match `$end` again and again, but that cannot lead to more states than there are.
                Some(&Target::State(next))
                    if terminal != SymbolId::END
                        || recording.peek(distance.saturating_sub(dfa.len())) != terminal
                        || distance < dfa.len() =>
                {
                    (state, distance) = (next, distance + 1);
                }
                _ => {
                    let fits = |it: &SymbolId| dfa[state].contains_key(it);
                    return Prediction::Error(
                        distance,
                        self.grammar.columns().into_iter().filter(fits).collect(),
                    );
                }
            }
        }
    }
}

impl MethodTable for Decisions<'_> {
    fn grid(&self) -> Vec<Vec<String>> {
        let (grammar, columns) = (self.grammar, self.grammar.columns());
        let header = ["decision", "state"].into_iter().chain(grammar.names(&columns));
        let mut rows = vec![header.map(str::to_owned).collect()];
        for (&symbol, dfa) in &self.dfas {
            for (state, row) in dfa.iter().enumerate() {
                let cell = |terminal: &SymbolId| match row.get(terminal) {
                    Some(Target::State(next)) => format!("d{next}"),
                    Some(Target::Predict(rule)) => format!("r{rule}"),
                    None => String::new(),
                };
                let head = [grammar.name(symbol).to_owned(), format!("d{state}")];
                rows.push(head.into_iter().chain(columns.iter().map(cell)).collect());
            }
        }
        rows
    }

    fn obstacle(&self) -> Option<String> {
        self.obstacle.clone()
    }

    fn parse(&self, recording: &mut Recording, start: SymbolId) {
        ll1::drive(self.grammar, recording, start, &|recording, symbol| {
            self.predict(recording, symbol)
        });
    }
}

fn describe(grammar: &Grammar, symbol: SymbolId, failure: &Failure) -> String {
    let name = grammar.name(symbol);
    match failure {
        Failure::TooLarge => format!("the lookahead DFA for {name} passes its budget of work"),
        Failure::Alike(lookahead, rules) => {
            let place = if lookahead.is_empty() {
                "at once".to_owned()
            } else {
                format!("after {}", grammar.names(lookahead).join(" "))
            };
            let [one, other] = rules.map(|it| quoted(grammar, it));
            format!(
                "no lookahead DFA decides {name}: {place}, {one} and {other} can go on alike, as far as a bounded stack tells"
            )
        }
    }
}

/// Names a rule with which a nonterminal can start with itself.
fn left_recursion(grammar: &Grammar) -> Option<String> {
    let leading = |rhs: &[SymbolId]| {
        let empty = rhs.iter().take_while(|&&it| grammar.sets.nullable[it]).count();
        rhs[..rhs.len().min(empty + 1)].to_vec()
    };
    let count = grammar.symbols.len();
    let mut starts_with = vec![Vec::new(); count];
    for (_, rule) in grammar.useful_rules() {
        starts_with[rule.lhs].extend(leading(&rule.rhs).into_iter().map(SymbolId::index));
    }
    let mut corners: Vec<BitSet> = (0..count).map(|it| BitSet::from_members(count, [it])).collect();
    digraph(&starts_with, &mut corners);
    let is_recursive = |rule: &crate::grammar::Rule| {
        leading(&rule.rhs).into_iter().any(|it| corners[it].contains(rule.lhs.index()))
    };
    let (id, rule) = grammar.useful_rules().find(|it| is_recursive(it.1))?;
    Some(format!("{} is left recursive by {}", grammar.name(rule.lhs), quoted(grammar, id)))
}
