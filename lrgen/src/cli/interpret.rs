//! Runs the runtime's driver on a grammar's tables, with no actions but a record of what it does.

use super::input::Input;
use crate::grammar::{Grammar, Remedy, RuleId, SymbolId};
use lrgen_runtime::__private::{
    self as runtime, Abort, Action, Control, Lexed, Semantics, Spans, Step, Tables,
};
use lrgen_runtime::{Parsed, Position, SyntaxError};
use std::convert::Infallible;
use std::ops::Range;

/// The most states and the most tokens in one row of a trace, whose size is quadratic otherwise.
const MAX_SHOWN: usize = 100;

pub const TRACE_COLUMNS: [&str; 5] = ["step", "stack", "symbols", "input", "action"];

/// What a parser did.
#[derive(Default)]
pub struct Run {
    pub errors: Vec<Problem>,
    /// Rows under [`TRACE_COLUMNS`].
    pub trace: Vec<Vec<String>>,
    /// The nodes of the parse tree, each after its children. Empty unless the parse reached its end.
    pub tree: Vec<Node>,
}

/// An error in the input, from whichever driver.
pub struct Problem {
    pub message: String,
    pub expected: Vec<String>,
    pub position: Position,
    pub rendered: String,
}

impl Problem {
    pub fn new(message: String, expected: &[&str], span: Range<usize>, text: &str) -> Self {
        let (position, rendered) =
            (Position::of(text, span.start), runtime::render(&message, text, span.into(), &|it| Position::of(text, it)));
        Self {
            message,
            expected: expected.iter().map(|&it| it.to_owned()).collect(),
            position,
            rendered,
        }
    }
}

pub struct Node {
    pub symbol: SymbolId,
    pub kind: NodeKind,
}

impl Node {
    pub fn children(&self) -> &[usize] {
        if let NodeKind::Rule(_, children) = &self.kind { children } else { &[] }
    }
}

pub enum NodeKind {
    Token(Range<usize>),
    /// The children are indexes of earlier nodes.
    Rule(RuleId, Vec<usize>),
    MadeUp,
}

pub fn run(
    grammar: &Grammar,
    tables: &'static Tables<'static>,
    input: &Input,
    start: runtime::StateId,
    traces: bool,
) -> Run {
    let mut run = Run::default();
    let tokens: Vec<(SymbolId, Range<usize>)> = input.terminals().collect();
    let recorder = Recorder {
        grammar,
        tables,
        tokens: &tokens,
        next: 0,
        stack: Vec::new(),
        traces,
        run: &mut run,
    };
    let Parsed { value, errors, .. } =
        runtime::parse_recovering(recorder, start, Positions::new(input));
    if value.is_none() {
        run.tree.clear();
    }
    let problem = |error: &SyntaxError| Problem {
        rendered: error.render(&input.text),
        ..Problem::new(error.to_string(), error.expected(), error.span(), &input.text)
    };
    Run { errors: errors.iter().map(problem).collect(), ..run }
}

/// The input as a source whose tokens are positions among its terminals.
struct Positions<'a> {
    tokens: std::slice::Iter<'a, (Result<SymbolId, lrgen_runtime::LexError>, Range<usize>)>,
    count: usize,
}

impl<'a> Positions<'a> {
    pub fn new(input: &'a Input) -> Self {
        Self { tokens: input.tokens.iter(), count: 0 }
    }
}

impl runtime::Source for Positions<'_> {
    type Token = usize;

    fn next(&mut self) -> Lexed<usize> {
        match self.tokens.next() {
            Some((Ok(_), span)) => {
                self.count += 1;
                Lexed::Token(self.count - 1, span.clone().into())
            }
            Some((Err(error), span)) => Lexed::Invalid(error.clone(), span.clone().into()),
            None => Lexed::End,
        }
    }
}

struct Recorder<'a> {
    grammar: &'a Grammar,
    tables: &'static Tables<'static>,
    tokens: &'a [(SymbolId, Range<usize>)],
    /// The position of the lookahead.
    next: usize,
    /// The tree of each symbol on the stack.
    stack: Vec<usize>,
    traces: bool,
    run: &'a mut Run,
}

impl Recorder<'_> {
    fn push(&mut self, symbol: SymbolId, kind: NodeKind) {
        self.stack.push(self.run.tree.len());
        self.run.tree.push(Node { symbol, kind });
    }

    fn symbol(&self, state: runtime::StateId) -> SymbolId {
        SymbolId(self.tables.states[usize::from(state)].symbol.into())
    }

    fn action_text(&self, step: Step) -> String {
        match step {
            Step::Table(Action::Shift(state)) => format!("s{state}"),
            Step::Table(Action::Reduce(rule)) => format!("r{rule}"),
            Step::Table(Action::Entry(entry)) => {
                self.grammar.entries[usize::from(entry)].name.clone()
            }
            Step::Table(Action::Accept) => "acc".to_owned(),
            Step::Pop => "pop".to_owned(),
            Step::Discard => "discard".to_owned(),
            Step::MakeUp(state) => {
                format!("push {} {state}", self.grammar.name(self.symbol(state)))
            }
            _ => "error".to_owned(),
        }
    }
}

impl Semantics for Recorder<'_> {
    type Token = usize;
    type Error = Infallible;
    const SPANS: bool = false;
    const OBSERVES: bool = true;

    fn tables(&self) -> &'static Tables<'static> {
        self.tables
    }

    fn terminal(&mut self, &position: &usize) -> runtime::TerminalId {
        self.tokens[position].0.0 as u16
    }

    fn shift(&mut self, position: usize, target: runtime::StateId) {
        self.next = position + 1;
        self.push(self.symbol(target), NodeKind::Token(self.tokens[position].1.clone()));
    }

    fn reduce(
        &mut self,
        rule: runtime::RuleId,
        _: &Spans,
        _: &mut Control,
    ) -> Result<Option<runtime::Rule>, Abort<Infallible>> {
        let rule = RuleId(rule.into());
        let children: Vec<usize> =
            self.stack.split_off(self.stack.len() - self.grammar.rules[rule].rhs.len());
        self.push(self.grammar.rules[rule].lhs, NodeKind::Rule(rule, children));
        Ok(None)
    }

    fn make_up(&mut self, symbol: runtime::SymbolId) {
        self.push(SymbolId(symbol.into()), NodeKind::MadeUp);
    }

    fn discard(&mut self, _: runtime::SymbolId) {
        self.stack.pop();
    }

    fn observe(&mut self, below: &[runtime::StateId], top: runtime::StateId, step: Step) {
        if self.traces {
            let states = || below.iter().copied().chain([top]).rev();
            let row: Vec<String> = trace_row(
                self.run.trace.len(),
                states().map(|state| state.to_string()),
                states()
                    .take(below.len())
                    .map(|state| self.grammar.name(self.symbol(state)).to_owned()),
                self.tokens[self.next..].iter().map(|(token, _)| self.grammar.name(*token)),
                self.action_text(step),
            );
            self.run.trace.push(row);
        }
        match step {
            Step::Discard => self.next += 1,
            Step::Table(Action::Entry(entry))
                if self.grammar.entries[usize::from(entry)].remedy == Remedy::Skip =>
            {
                self.next += 1
            }
            _ => {}
        }
    }
}

/// `stack` and `symbols` go from the top down, and are shown from the bottom up.
pub fn trace_row<'a>(
    earlier_rows: usize,
    stack: impl Iterator<Item = String>,
    symbols: impl Iterator<Item = String>,
    input: impl Iterator<Item = &'a str>,
    action: String,
) -> Vec<String> {
    fn clipped(words: impl Iterator<Item = String>) -> Vec<String> {
        let mut words: Vec<String> = words.take(MAX_SHOWN + 1).collect();
        words.get_mut(MAX_SHOWN).into_iter().for_each(|word| *word = "…".to_owned());
        words
    }
    let upward = |words: Vec<String>| words.into_iter().rev().collect::<Vec<String>>().join(" ");
    let input: Vec<String> = clipped(input.chain(["$end"]).map(str::to_owned));
    vec![
        (earlier_rows + 1).to_string(),
        upward(clipped(stack)),
        upward(clipped(symbols)),
        input.join(" "),
        action,
    ]
}
