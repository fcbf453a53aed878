//! The parsing methods that courses teach beside LR, and the classes of grammars.

pub mod classes;
pub mod ll1;
pub mod lrk;
mod matrix;
pub mod operator;
pub mod simple;

use super::Method;
use super::input::Input;
use super::interpret::{Node, NodeKind, Problem, Run, trace_row};
use crate::grammar::{Grammar, RuleId, SymbolId};
use std::ops::Range;

/// A method's table for one grammar, with its driver.
pub trait Classroom {
    /// The header, then the rows.
    fn grid(&self) -> Vec<Vec<String>>;

    /// Why the grammar is not in the method's class.
    fn obstacle(&self) -> Option<String>;

    /// Only for a grammar without an obstacle. It stops at the first error.
    fn parse(&self, recording: &mut Recording, start: SymbolId);
}

/// `None` for an LR method.
pub fn of(method: Option<Method>, grammar: &Grammar) -> Option<Box<dyn Classroom + '_>> {
    match method? {
        Method::Ll1 => Some(Box::new(ll1::Predictive::new(grammar))),
        Method::SimplePrecedence => Some(Box::new(simple::SimplePrecedence::new(grammar))),
        Method::OperatorPrecedence => Some(Box::new(operator::OperatorPrecedence::new(grammar))),
        _ => None,
    }
}

/// The rules as written: the useful ones, without those of `$accept`.
fn rules(grammar: &Grammar) -> impl Iterator<Item = (RuleId, &crate::grammar::Rule)> {
    grammar.useful_rules().filter(|(_, rule)| rule.lhs != grammar.accept_symbol())
}

/// To a precedence method the end of the input is a marker, which no handle can hold.
fn end_in_rule(grammar: &Grammar) -> Option<String> {
    let (id, _) = rules(grammar).find(|(_, rule)| rule.rhs.contains(&SymbolId::END))?;
    Some(format!("the rule {} holds the end of the input", quoted(grammar, id)))
}

fn quoted(grammar: &Grammar, rule: RuleId) -> String {
    format!("`{}`", grammar.rule_text(rule))
}

/// A driver's place in the input, and what it has done.
pub struct Recording<'a> {
    grammar: &'a Grammar,
    input: &'a Input,
    tokens: Vec<(SymbolId, Range<usize>)>,
    position: usize,
    traces: bool,
    /// The trees of the symbols recognised so far.
    trees: Vec<usize>,
    run: Run,
}

impl<'a> Recording<'a> {
    pub fn run(
        method: &dyn Classroom,
        grammar: &'a Grammar,
        input: &'a Input,
        start: SymbolId,
        traces: bool,
    ) -> Run {
        let tokens = input.terminals().collect();
        let mut recording = Self {
            grammar,
            input,
            tokens,
            position: 0,
            traces,
            trees: Vec::new(),
            run: Run::default(),
        };
        recording.run.errors.extend(input.first_problem());
        if recording.run.errors.is_empty() {
            method.parse(&mut recording, start);
        }
        if !recording.run.errors.is_empty() {
            recording.run.tree.clear();
        }
        recording.run
    }

    fn lookahead(&self) -> SymbolId {
        self.tokens.get(self.position).map_or(SymbolId::END, |token| token.0)
    }

    /// Adds a row to the trace. `stack` goes from the top down.
    fn step(&mut self, stack: impl Iterator<Item = String>, action: impl Into<String>) {
        if self.traces {
            let symbols = self
                .trees
                .iter()
                .rev()
                .map(|&tree| self.grammar.name(self.run.tree[tree].symbol).to_owned());
            let input = self.tokens[self.position..].iter().map(|token| self.grammar.name(token.0));
            let row: Vec<String> =
                trace_row(self.run.trace.len(), stack, symbols, input, action.into());
            self.run.trace.push(row);
        }
    }

    fn shift(&mut self) {
        let token = self.tokens.get(self.position).cloned();
        self.position += usize::from(token.is_some());
        let (symbol, kind) = token.map_or((SymbolId::END, NodeKind::MadeUp), |(symbol, span)| {
            (symbol, NodeKind::Token(span))
        });
        self.push(Node { symbol, kind });
    }

    fn reduce(&mut self, rule: RuleId) {
        let children: Vec<usize> =
            self.trees.split_off(self.trees.len() - self.grammar.rules[rule].rhs.len());
        self.push(Node {
            symbol: self.grammar.rules[rule].lhs,
            kind: NodeKind::Rule(rule, children),
        });
    }

    fn push(&mut self, node: Node) {
        self.trees.push(self.run.tree.len());
        self.run.tree.push(node);
    }

    fn fail(&mut self, message: String, expected: &[SymbolId]) {
        let end: usize = self.tokens.last().map_or(0, |token| token.1.end);
        let span: Range<usize> =
            self.tokens.get(self.position).map_or(end..end, |token| token.1.clone());
        self.run.errors.push(Problem::new(
            message,
            &self.grammar.names(expected),
            span,
            &self.input.text,
        ));
    }
}
