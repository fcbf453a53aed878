//! What a parser of any method did with some input: its errors, and on request its steps and its tree.

use super::input::Input;
use crate::grammar::{Grammar, RuleId, SymbolId};
use lrgen_runtime::__private::render;
use lrgen_runtime::{Edit, Position, Related};
use std::ops::Range;

/// The most states and the most tokens in one row of a trace, whose size is quadratic otherwise.
const MAX_SHOWN: usize = 100;
/// With these, showing a trace or a tree in any format takes under 4 GB.
pub const MAX_TRACE_BYTES: usize = 512 << 20;
pub const MAX_NODES: usize = 10_000_000;

pub const TRACE_COLUMNS: [&str; 5] = ["step", "stack", "symbols", "input", "action"];

/// What to keep beside the errors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    Nothing,
    /// Up to this many rows.
    Trace(usize),
    Tree,
}

#[derive(Default)]
pub struct Run {
    pub errors: Vec<Problem>,
    /// Rows under [`TRACE_COLUMNS`].
    pub trace: Vec<Vec<String>>,
    /// How many steps were traced, those that were not kept included.
    pub steps: usize,
    /// The nodes of the parse tree, each after its children. Empty unless the parse reached its end.
    pub tree: Vec<Node>,
    /// Whether the trace or the tree has passed its limit, and so is incomplete.
    pub is_too_large: bool,
}

/// An error in the input.
pub struct Problem {
    pub message: String,
    pub expected: Vec<String>,
    pub position: Position,
    pub rendered: String,
    pub span: Range<usize>,
    pub edits: Vec<Edit>,
    pub related: Vec<Related>,
}

impl Problem {
    pub fn new(message: String, expected: &[&str], span: Range<usize>, text: &str) -> Self {
        let position = Position::of(text, span.start);
        Self {
            rendered: render(&message, text, span.clone().into(), &|_| position),
            span,
            edits: Vec::new(),
            related: Vec::new(),
            message,
            expected: expected.iter().map(|&it| it.to_owned()).collect(),
            position,
        }
    }
}

pub struct Node {
    pub symbol: SymbolId,
    pub kind: NodeKind,
}

pub enum NodeKind {
    Token(Range<usize>),
    /// The children are indexes of earlier nodes.
    Rule(RuleId, Box<[usize]>),
    MadeUp,
}

impl Node {
    pub fn children(&self) -> &[usize] {
        if let NodeKind::Rule(_, children) = &self.kind { children } else { &[] }
    }
}

/// Writes a [`Run`] down as a driver reports its moves.
pub struct Recorder<'a> {
    grammar: &'a Grammar,
    keep: Keep,
    pub run: Run,
    /// The symbols that have been recognised, each with the index of its node if the tree is kept.
    stack: Vec<(SymbolId, usize)>,
    /// For a trace: the input, and how much of it is behind the parser.
    terminals: Vec<SymbolId>,
    pub position: usize,
    trace_bytes: usize,
}

impl<'a> Recorder<'a> {
    pub fn new(grammar: &'a Grammar, input: &Input, keep: Keep) -> Self {
        let terminals = match keep {
            Keep::Trace(_) => input.terminals().map(|it| it.0).collect(),
            Keep::Nothing | Keep::Tree => Vec::new(),
        };
        Self {
            grammar,
            keep,
            run: Run::default(),
            stack: Vec::new(),
            terminals,
            position: 0,
            trace_bytes: 0,
        }
    }

    pub fn push(&mut self, symbol: SymbolId, kind: NodeKind) {
        self.stack.push((symbol, self.run.tree.len()));
        if self.keep == Keep::Tree {
            self.run.tree.push(Node { symbol, kind });
            if self.run.tree.len() > MAX_NODES {
                self.give_up();
            }
        }
    }

    pub fn reduce(&mut self, id: RuleId) {
        let rule = &self.grammar.rules[id];
        let right = self.stack.drain(self.stack.len() - rule.rhs.len()..);
        let children = right.filter(|_| self.keep == Keep::Tree).map(|it| it.1).collect();
        self.push(rule.lhs, NodeKind::Rule(id, children));
    }

    pub fn pop(&mut self) {
        self.stack.pop();
    }

    /// Adds a row to the trace, if one is kept. `stack` goes from the top down.
    pub fn step(&mut self, stack: impl Iterator<Item = String>, action: impl FnOnce() -> String) {
        let Keep::Trace(most) = self.keep else { return };
        self.run.steps += 1;
        if self.run.steps > most {
            return;
        }
        let name = |symbol| self.grammar.name(symbol).to_owned();
        let upward = |mut words: Vec<String>| {
            words.reverse();
            words.join(" ")
        };
        let input = self.terminals[self.position..].iter().copied().chain([SymbolId::END]);
        let row = vec![
            self.run.steps.to_string(),
            upward(clipped(stack)),
            upward(clipped(self.stack.iter().rev().map(|it| name(it.0)))),
            clipped(input.map(name)).join(" "),
            action(),
        ];
        self.trace_bytes += row.iter().map(|cell| size_of::<String>() + cell.len()).sum::<usize>();
        self.run.trace.push(row);
        if self.trace_bytes > MAX_TRACE_BYTES {
            self.give_up();
        }
    }

    fn give_up(&mut self) {
        self.keep = Keep::Nothing;
        self.run = Run { is_too_large: true, ..Run::default() };
    }
}

fn clipped(words: impl Iterator<Item = String>) -> Vec<String> {
    let mut words: Vec<String> = words.take(MAX_SHOWN + 1).collect();
    if let Some(last) = words.get_mut(MAX_SHOWN) {
        *last = "…".to_owned();
    }
    words
}
