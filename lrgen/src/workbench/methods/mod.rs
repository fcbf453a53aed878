//! The parsing methods that courses teach beside LR, and the classes of grammars.

pub mod classes;
mod lists;
pub mod ll1;
pub mod llstar;
mod lookahead;
pub mod lrk;
mod matrix;
pub mod operator;
pub mod simple;

use super::input::Input;
use super::run::{Keep, NodeKind, Problem, Recorder, Run};
use crate::grammar::{Grammar, RuleId, SymbolId};
use std::collections::VecDeque;
use std::ops::Range;

/// A method's table for one grammar, with its driver.
pub trait MethodTable {
    /// The header, then the rows.
    fn grid(&self) -> Vec<Vec<String>>;

    /// Why the grammar is not in the method's class.
    fn obstacle(&self) -> Option<String>;

    /// Only for a grammar without an obstacle. It stops at the first error.
    fn parse(&self, recording: &mut Recording, start: SymbolId);
}

/// The methods that are not LR.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Ll1,
    LlStar,
    SimplePrecedence,
    OperatorPrecedence,
}

impl Method {
    /// The grammar as this method expands its shorthand. [`Self::table`] is to be given the result.
    pub fn prepare(self, grammar: Grammar) -> Grammar {
        match self {
            Self::Ll1 | Self::LlStar => lists::right_recursive(grammar),
            Self::SimplePrecedence | Self::OperatorPrecedence => grammar,
        }
    }

    pub fn table(self, grammar: &Grammar) -> Box<dyn MethodTable + '_> {
        match self {
            Self::Ll1 => Box::new(ll1::Predictive::new(grammar)),
            Self::LlStar => Box::new(llstar::Decisions::new(grammar)),
            Self::SimplePrecedence => Box::new(simple::SimplePrecedence::new(grammar)),
            Self::OperatorPrecedence => Box::new(operator::OperatorPrecedence::new(grammar)),
        }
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
    tokens: Box<dyn Iterator<Item = (SymbolId, Range<usize>)> + 'a>,
    /// The next token. `$end` lies at the end of the last.
    next: (SymbolId, Range<usize>),
    /// The tokens after it that have been looked at.
    ahead: VecDeque<(SymbolId, Range<usize>)>,
    recorder: Recorder<'a>,
}

impl<'a> Recording<'a> {
    pub fn run(
        table: &dyn MethodTable,
        grammar: &'a Grammar,
        input: &'a Input,
        start: SymbolId,
        keep: Keep,
    ) -> Run {
        if let Some((error, span)) =
            input.tokens().find_map(|(token, span)| Some((token.err()?, span)))
        {
            let problem = Problem::new(error.to_string(), &[], span, &input.text);
            return Run { errors: vec![problem], ..Run::default() };
        }
        let mut tokens = Box::new(input.terminals());
        let next = tokens.next().unwrap_or((SymbolId::END, 0..0));
        let mut recording = Self {
            grammar,
            input,
            tokens,
            next,
            ahead: VecDeque::new(),
            recorder: Recorder::new(grammar, input, keep),
        };
        table.parse(&mut recording, start);
        let mut run = recording.recorder.run;
        if !run.errors.is_empty() {
            run.tree.clear();
        }
        run
    }

    fn lookahead(&self) -> SymbolId {
        self.next.0
    }

    /// The terminal that many places after the lookahead.
    fn peek(&mut self, distance: usize) -> SymbolId {
        self.token(distance).0
    }

    fn token(&mut self, distance: usize) -> (SymbolId, Range<usize>) {
        while self.ahead.len() < distance {
            let end = self.ahead.back().unwrap_or(&self.next).1.end;
            self.ahead.push_back(self.tokens.next().unwrap_or((SymbolId::END, end..end)));
        }
        distance.checked_sub(1).map_or(&self.next, |it| &self.ahead[it]).clone()
    }

    /// Adds a row to the trace. `stack` goes from the top down.
    fn step(&mut self, stack: impl Iterator<Item = String>, action: impl Into<String>) {
        self.recorder.step(stack, || action.into());
    }

    fn shift(&mut self) {
        let (symbol, span) = self.next.clone();
        if symbol == SymbolId::END {
            return self.recorder.push(symbol, NodeKind::MadeUp);
        }
        self.next = self.token(1);
        self.ahead.pop_front();
        self.recorder.position += 1;
        self.recorder.push(symbol, NodeKind::Token(span));
    }

    fn reduce(&mut self, rule: RuleId) {
        self.recorder.reduce(rule);
    }

    fn fail(&mut self, message: String, expected: &[SymbolId]) {
        let (expected, span) = (self.grammar.names(expected), self.next.1.clone());
        self.recorder.run.errors.push(Problem::new(message, &expected, span, &self.input.text));
    }
}
