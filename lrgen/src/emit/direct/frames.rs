//! Symbols that direct code holds in locals, and the statements that move and combine them.

use super::spans::NO_SPAN;
use super::survey::Survey;
use crate::automaton::StateId;
use crate::emit::lines::Lines;
use crate::emit::reductions::{Evaluation, borrows, dropping};
use crate::emit::stacks::Stack;
use crate::grammar::{Rule, SymbolId};
use crate::lists::CollectVec;
use crate::text::has_word;

/// An action may need several parts of the engine at once, and so cannot go through `values()`.
const SEMANTICS: &str = "parser.engine.semantics";

/// The variables that hold a symbol's value and span, as far as it has them.
#[derive(Clone)]
pub(super) struct Local {
    symbol: SymbolId,
    pub value: Option<String>,
    pub span: Option<String>,
}

impl Local {
    /// `suffix` must differ between the symbols that are in locals at one time.
    pub fn new(survey: &Survey, symbol: SymbolId, suffix: &str) -> Self {
        let name: String = format!("{}_{suffix}", survey.names.locals[symbol]);
        Self {
            symbol,
            span: survey.stacks.has_spans.then(|| format!("{name}_span")),
            value: survey.stacks.field(symbol).map(|_| name),
        }
    }

    /// The statement that declares the variables, and leaves them without values.
    pub fn declaration(&self, survey: &Survey) -> Option<String> {
        let ty = self.ty(survey);
        match (&self.value, &self.span) {
            (Some(value), Some(span)) => {
                Some(format!("let (mut {value}, mut {span}): ({ty}, lr::Span);"))
            }
            (Some(value), None) => Some(format!("let mut {value}: {ty};")),
            (None, Some(span)) => Some(format!("let mut {span}: lr::Span;")),
            (None, None) => None,
        }
    }

    pub fn ty<'a>(&self, survey: &'a Survey) -> &'a str {
        survey.stacks.of(self.symbol).map_or("()", Stack::element)
    }

    fn variables(&self) -> impl Iterator<Item = &String> {
        self.value.iter().chain(&self.span)
    }

    fn stack(&self, survey: &Survey) -> String {
        format!("parser.values().{}", survey.stacks.field(self.symbol).unwrap_or_default())
    }

    /// Takes the symbol off the stacks. `binding` is `let mut `, or nothing for variables that exist.
    pub fn load(&self, survey: &Survey, lines: &mut Lines, binding: &str) {
        let mut statements = Vec::new();
        if let Some(value) = &self.value {
            statements.push(format!("{binding}{value} = lr::pop(&mut {});", self.stack(survey)));
        }
        if let Some(span) = &self.span {
            statements.push(format!("{binding}{span} = parser.pop_span();"));
        }
        lines.statements(&statements);
    }

    pub fn assignments(&self, from: &Self) -> Vec<String> {
        let pairs = self.variables().zip(from.variables());
        pairs
            .filter(|(to, from)| to != from)
            .map(|(to, from)| format!("{to} = {from};"))
            .collect_vec()
    }

    /// Makes the value from the token `shifted`, as the tables do when they shift it to `target`.
    pub fn convert_token(&self, survey: &Survey, lines: &mut Lines, target: StateId) {
        lines.line(format!("lr::Semantics::shift(parser.values(), shifted, {target});"));
        Self { span: None, ..self.clone() }.load(survey, lines, "let mut ");
    }
}

/// Puts `locals` on the stacks.
pub(super) fn store(survey: &Survey, lines: &mut Lines, locals: &[Local]) {
    let mut statements = Vec::new();
    for (stack, values) in values_by_stack(survey, locals) {
        statements.push(match values[..] {
            [only] => format!("{stack}.push({only});"),
            _ => format!("lr::push_all(&mut {stack}, [{}]);", values.join(", ")),
        });
    }
    match spans(locals)[..] {
        [] => {}
        [only] => statements.push(format!("parser.push_span({only});")),
        ref all => statements.push(format!("parser.push_spans([{}]);", all.join(", "))),
    }
    // One symbol's value and span share a line, as they do where it is loaded.
    for line in statements.chunks(if locals.len() == 1 { 2 } else { 1 }) {
        lines.statements(line);
    }
}

/// [`store`] for a path that is seldom taken, with calls that are not inlined.
pub(super) fn put_away(survey: &Survey, lines: &mut Lines, locals: &[Local]) {
    for (stack, values) in values_by_stack(survey, locals) {
        lines.line(match values[..] {
            [only] => format!("lr::put_away(&mut {stack}, {only});"),
            _ => format!("lr::put_all_away(&mut {stack}, [{}]);", values.join(", ")),
        });
    }
    if !spans(locals).is_empty() {
        lines.line(format!("parser.put_spans_away(&[{}]);", spans(locals).join(", ")));
    }
}

/// The values of `locals`, in runs that go on the same stack.
fn values_by_stack<'a>(survey: &Survey, locals: &'a [Local]) -> Vec<(String, Vec<&'a str>)> {
    let mut runs: Vec<(String, Vec<&str>)> = Vec::new();
    for local in locals {
        let Some(value) = &local.value else { continue };
        match runs.last_mut() {
            Some((stack, values)) if *stack == local.stack(survey) => values.push(value),
            _ => runs.push((local.stack(survey), vec![value])),
        }
    }
    runs
}

fn spans(locals: &[Local]) -> Vec<&str> {
    locals.iter().filter_map(|local| local.span.as_deref()).collect_vec()
}

/// Runs the action of `rule`, whose right side is the last of `locals`. The result is in expressions
/// that must be used once, and at once.
pub(super) fn evaluate(survey: &Survey, lines: &mut Lines, rule: &Rule, locals: &[Local]) -> Local {
    if !borrows(survey.grammar, rule) {
        return apply(survey, lines, rule, locals);
    }
    // Some of the symbols that it borrows may be on the stacks.
    store(survey, lines, locals);
    let result = apply(survey, lines, rule, &[]);
    for local in locals.iter().rev() {
        local.load(survey, lines, "");
    }
    result
}

fn apply(survey: &Survey, lines: &mut Lines, rule: &Rule, locals: &[Local]) -> Local {
    let right: &[Local] = &locals[locals.len() - rule.rhs.len()..];
    let values = right.iter().map(|it| it.value.clone().unwrap_or_default()).collect_vec();
    let cover = |count: usize, above: usize| span_of(locals, count, above);
    let span = match right {
        _ if !survey.stacks.has_spans => None,
        [only] => only.span.clone(),
        _ => {
            lines.line(format!("let span = {};", cover(right.len(), 0)));
            Some("span".to_owned())
        }
    };
    let failure = |part: Option<String>| {
        format!(
            ".map_err(|abort| parser.abort(abort, {}))?",
            part.or(span.clone()).unwrap_or_default()
        )
    };
    let evaluation = Evaluation {
        grammar: survey.grammar,
        names: survey.names,
        stacks: survey.stacks,
        rule,
        values: &values,
        cover: &cover,
        receiver: SEMANTICS,
        control: "&mut parser.engine.control",
        failure: &failure,
    };
    let (statements, value) = evaluation.statements_and_value();
    let span = span.map(|it| if survey.is_span_read[rule.lhs] { it } else { NO_SPAN.to_owned() });
    let result =
        Local { symbol: rule.lhs, value: survey.stacks.field(rule.lhs).map(|_| value), span };
    // As with the tables, a value that the rule ignores is dropped before its action runs.
    let texts = || statements.iter().chain(&result.value);
    for value in right.iter().rev().filter_map(|it| it.value.as_ref()) {
        if !texts().any(|text| has_word(text, value)) {
            lines.line(dropping(value));
        }
    }
    for statement in statements {
        lines.line(statement);
    }
    result
}

/// The span of `count` symbols that have `above` more on top of them. They lie either all in
/// `locals`, or all on the stack under those.
fn span_of(locals: &[Local], count: usize, above: usize) -> String {
    let spans = spans(locals);
    match &spans[..spans.len().saturating_sub(above)] {
        [] => format!("parser.engine.spans.cover({count}, {})", above - spans.len().min(above)),
        [.., before] if count == 0 => format!("lr::Span::empty_at({before}.end)"),
        spans => {
            let (first, rest) = (spans[spans.len() - count], &spans[spans.len() - count + 1..]);
            rest.iter().fold(first.to_owned(), |whole, next| format!("{whole}.to({next})"))
        }
    }
}
