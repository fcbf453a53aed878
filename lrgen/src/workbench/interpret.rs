//! Runs the runtime's driver on a grammar's tables, with no actions but a record of what it does.

use super::input::Input;
use super::run::{Keep, NodeKind, Problem, Recorder, Run};
use crate::analysis::Analysis;
use crate::diagnostic::Diagnostic;
use crate::grammar::{DefaultReductions, Grammar, Remedy, RuleId, SymbolId};
use crate::table::packed::Packed;
use lrgen_runtime::__private::{
    self as runtime, Abort, Action, Control, Items, Lagging, Lexed, Semantics, Source, Span, Spans,
    Step, Tables, WithText,
};
use lrgen_runtime::{LineIndex, SyntaxError};
use std::borrow::Cow;
use std::convert::Infallible;
use std::ops::Range;

/// Parses `input` from the state `start`. The error is that the parser would be too large.
///
/// A trace follows the table that `lrgen table` shows, and so ends where only a repair would go on.
pub fn run(
    analysis: &Analysis,
    input: &Input,
    start: runtime::StateId,
    keep: Keep,
) -> Result<Run, Diagnostic> {
    let Analysis { grammar, table, .. } = analysis;
    let traces = matches!(keep, Keep::Trace(_));
    // `error` rules and panic mode depend on default reductions, so a trace of those keeps them.
    let is_as_shown = traces && !grammar.has_error_rules() && grammar.panic.is_empty();
    let mut packed = Packed::new(grammar, table, is_as_shown.then_some(DefaultReductions::None))?;
    packed.options.repair &= !traces;
    if input.is_words() {
        for (terminal, part) in grammar.terminals().zip(&mut packed.parts) {
            part.1 = grammar.symbols[terminal]
                .literal
                .as_ref()
                .unwrap_or(&grammar.symbols[terminal].name)
                .clone();
        }
    }
    // Only the errors matter here, so all readings of a phrase are merged into one.
    let merged = (0..packed.rules.len() as u16).map(|rule| runtime::Preference {
        rule,
        dprec: 0,
        merger: 1,
    });
    packed.preferences = merged.collect();

    let mut recorder = Recorder::new(grammar, input, keep);
    let mut position = 0;
    let tokens = input.as_lexed().map(|(terminal, span)| {
        position += usize::from(terminal.is_ok());
        (terminal.map(|terminal| Token { terminal, span: span.clone(), position }), span)
    });
    let (is_complete, errors) = packed.with_tables(|tables| {
        let source = Relexing { tokens: WithText(Items(tokens), input.bytes()), input };
        if grammar.settings.is_glr {
            return (false, runtime::interpret(Recogniser, tables, start, source).errors);
        }
        let interpreter = Interpreter { grammar, tables, recorder: &mut recorder };
        if !tables.covers.is_empty() {
            let parsed = runtime::interpret(
                Lagging::with_tables(interpreter, tables),
                tables,
                start,
                source,
            );
            return (parsed.value.is_some(), parsed.errors);
        }
        let parsed = runtime::interpret(interpreter, tables, start, source);
        (parsed.value.is_some(), parsed.errors)
    });
    if !is_complete {
        recorder.run.tree.clear();
    }
    let lines = LineIndex::new(&input.text);
    let problem = |error: &SyntaxError| Problem {
        message: error.to_string(),
        expected: expected_names(grammar, error).into_iter().map(str::to_owned).collect(),
        position: lines.position(error.span().start),
        rendered: error.render_with(&lines),
        span: error.span(),
        edits: error.edits().to_vec(),
        related: error.related().to_vec(),
    };
    Ok(Run { errors: errors.iter().map(problem).collect(), ..recorder.run })
}

/// What `Error::expected` would give in a generated parser.
pub fn expected_names<'a>(grammar: &'a Grammar, error: &SyntaxError) -> Vec<&'a str> {
    runtime::expected_terminals(error).iter().map(|&it| grammar.name(SymbolId(it.into()))).collect()
}

struct Token {
    terminal: SymbolId,
    span: Range<usize>,
    /// How many terminals the input has up to it and with it.
    position: usize,
}

/// Lets a repair ask the grammar's lexer, as it can in a generated parser.
struct Relexing<'a, I> {
    tokens: I,
    input: &'a Input,
}

impl<I: Source<Token = Token>> Source for Relexing<'_, I> {
    type Token = Token;

    fn next(&mut self) -> Lexed<Token> {
        self.tokens.next()
    }

    // Only a trace needs the position, and it makes no repairs.
    fn token(&mut self, terminal: runtime::TerminalId, span: Span) -> Lexed<Token> {
        Lexed::Token(
            Token { terminal: SymbolId(terminal.into()), span: span.range(), position: 0 },
            span,
        )
    }

    fn text(&self, span: Span) -> Option<Cow<'_, str>> {
        self.tokens.text(span)
    }

    fn first_token(&self, text: &str) -> Option<(runtime::TerminalId, Span)> {
        self.input.lexicon()?.first_token(text)
    }
}

struct Interpreter<'a, 'b> {
    grammar: &'a Grammar,
    tables: &'b Tables<'b>,
    recorder: &'b mut Recorder<'a>,
}

impl Semantics for Interpreter<'_, '_> {
    type Token = Token;
    type Error = Infallible;
    const SPANS: bool = false;
    const MAY_REJECT: bool = false;
    const OBSERVES: bool = true;
    const INTERPRETS: bool = true;

    fn terminal(&mut self, token: &Token) -> runtime::TerminalId {
        token.terminal.0 as runtime::TerminalId
    }

    fn shift(&mut self, token: Token, target: runtime::StateId) {
        self.recorder.position = token.position;
        self.recorder.push(accessing_symbol(self.tables, target), NodeKind::Token(token.span));
    }

    fn reduce(
        &mut self,
        rule: runtime::RuleId,
        _: &Spans,
        _: &mut Control,
    ) -> Result<Option<runtime::Rule>, Abort<Infallible>> {
        self.recorder.reduce(RuleId(rule.into()));
        Ok(None)
    }

    fn make_up(&mut self, symbol: runtime::SymbolId) {
        self.recorder.push(SymbolId(symbol.into()), NodeKind::MadeUp);
    }

    fn discard(&mut self, _: runtime::SymbolId) {
        self.recorder.pop();
    }

    fn observe(&mut self, below: &[runtime::StateId], top: runtime::StateId, step: Step) {
        let states = below.iter().copied().chain([top]).rev().map(|state| state.to_string());
        self.recorder.step(states, || action_text(self.grammar, self.tables, step));
        let drops_lookahead = match step {
            Step::Table(Action::Entry(entry)) => {
                matches!(
                    self.grammar.entries[usize::from(entry)].remedy,
                    Remedy::Skip | Remedy::Replace(_)
                )
            }
            other => other == Step::Discard,
        };
        self.recorder.position += usize::from(drops_lookahead);
    }
}

/// Finds the errors of a GLR parser, and records nothing.
struct Recogniser;

impl Semantics for Recogniser {
    type Token = Token;
    type Error = Infallible;
    const SPANS: bool = true;
    const MAY_REJECT: bool = false;
    const GLR: bool = true;
    const INTERPRETS: bool = true;

    fn terminal(&mut self, token: &Token) -> runtime::TerminalId {
        token.terminal.0 as runtime::TerminalId
    }

    fn shift(&mut self, _: Token, _: runtime::StateId) {}

    fn reduce(
        &mut self,
        _: runtime::RuleId,
        _: &Spans,
        _: &mut Control,
    ) -> Result<Option<runtime::Rule>, Abort<Infallible>> {
        Ok(None)
    }
}

fn accessing_symbol(tables: &Tables, state: runtime::StateId) -> SymbolId {
    SymbolId(tables.states[usize::from(state)].symbol.into())
}

fn action_text(grammar: &Grammar, tables: &Tables, step: Step) -> String {
    match step {
        Step::Table(Action::Shift(state)) => format!("s{state}"),
        Step::Table(Action::Reduce(rule)) => format!("r{rule}"),
        Step::Table(Action::Entry(entry)) => grammar.entries[usize::from(entry)].name.clone(),
        Step::Table(Action::Accept) => "acc".to_owned(),
        Step::Pop => "pop".to_owned(),
        Step::Discard => "discard".to_owned(),
        Step::MakeUp(state) => {
            format!("push {} {state}", grammar.name(accessing_symbol(tables, state)))
        }
        _ => "error".to_owned(),
    }
}
