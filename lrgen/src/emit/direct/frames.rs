//! Symbols that direct code holds in locals, and the statements that move and combine them.

use crate::automaton::StateId;
use crate::emit::reductions::{Evaluation, dropping};
use crate::emit::{Emitter, Lines};
use crate::grammar::{Rule, SymbolId, Type};
use crate::text::has_word;

const SEMANTICS: &str = "parser.engine.semantics";
const SPANS: &str = "parser.engine.spans";

/// The variables that hold a symbol's value and span, as far as it has them.
#[derive(Clone)]
pub(super) struct Local {
    symbol: SymbolId,
    pub value: Option<String>,
    pub span: Option<String>,
}

impl Local {
    /// `suffix` must differ between the symbols that are in locals at one time.
    pub fn new(emitter: &Emitter, symbol: SymbolId, suffix: &str) -> Self {
        let name: String = format!("{}_{suffix}", emitter.names.locals[symbol]);
        Self {
            symbol,
            span: emitter.has_spans.then(|| format!("{name}_span")),
            value: emitter.stacks.field(symbol).map(|_| name),
        }
    }

    /// The statements that declare the variables, and leave them without values.
    pub fn declarations(&self, emitter: &Emitter) -> impl Iterator<Item = String> {
        let ty: &str = self.ty(emitter);
        let value = self.value.iter().map(move |name| format!("let mut {name}: {ty};"));
        value.chain(self.span.iter().map(|name| format!("let mut {name}: lr::Span;")))
    }

    pub fn ty<'a>(&self, emitter: &'a Emitter) -> &'a str {
        Type::code_of(emitter.grammar.symbols[self.symbol].ty.as_ref())
    }

    fn variables(&self) -> impl Iterator<Item = &String> {
        self.value.iter().chain(&self.span)
    }

    fn stack(&self, emitter: &Emitter) -> String {
        format!("{SEMANTICS}.{}", emitter.stacks.field(self.symbol).unwrap_or_default())
    }

    /// Takes the symbol off the stacks. `binding` is `let mut `, or nothing for variables that exist.
    pub fn load(&self, emitter: &Emitter, lines: &mut Lines, binding: &str) {
        if let Some(value) = &self.value {
            lines.line(format!("{binding}{value} = lr::pop(&mut {});", self.stack(emitter)));
        }
        if let Some(span) = &self.span {
            lines.line(format!("{binding}{span} = {SPANS}.pop_one();"));
        }
    }

    pub fn store(&self, emitter: &Emitter, lines: &mut Lines) {
        if let Some(value) = &self.value {
            lines.line(format!("{}.push({value});", self.stack(emitter)));
        }
        if let Some(span) = &self.span {
            lines.line(format!("{SPANS}.push({span});"));
        }
    }

    /// [`Self::store`] for a path that is seldom taken.
    pub fn put_away(&self, emitter: &Emitter, lines: &mut Lines) {
        if let Some(value) = &self.value {
            lines.line(format!("lr::put_away(&mut {}, {value});", self.stack(emitter)));
        }
        if let Some(span) = &self.span {
            lines.line(format!("{SPANS}.put_away({span});"));
        }
    }

    pub fn assign(&self, lines: &mut Lines, from: &Self) {
        for (variable, expression) in self.variables().zip(from.variables()) {
            lines.line(format!("{variable} = {expression};"));
        }
    }

    /// Makes the value from the token `shifted`, as the tables do when they shift it to `target`.
    pub fn convert_token(&self, emitter: &Emitter, lines: &mut Lines, target: StateId) {
        lines.line(format!("lr::Semantics::shift(&mut {SEMANTICS}, shifted, {target});"));
        Self { span: None, ..self.clone() }.load(emitter, lines, "let mut ");
    }

    /// The same symbol as the expressions `value` and `span`.
    fn computed(emitter: &Emitter, symbol: SymbolId, value: String) -> Self {
        Self {
            symbol,
            value: emitter.stacks.field(symbol).map(|_| value),
            span: emitter.has_spans.then(|| "span".to_owned()),
        }
    }
}

/// Runs the action of `rule`, whose right side is the last of `locals`. The result is in expressions
/// that must be used once, and at once.
pub(super) fn evaluate(
    emitter: &Emitter,
    lines: &mut Lines,
    rule: &Rule,
    locals: &[Local],
) -> Local {
    if !emitter.borrows(rule) {
        return apply(emitter, lines, rule, locals);
    }
    // Some of the symbols that it borrows may be on the stacks.
    locals.iter().for_each(|local| local.store(emitter, lines));
    let result: Local = apply(emitter, lines, rule, &[]);
    locals.iter().rev().for_each(|local| local.load(emitter, lines, ""));
    result
}

fn apply(emitter: &Emitter, lines: &mut Lines, rule: &Rule, locals: &[Local]) -> Local {
    let right: &[Local] = &locals[locals.len() - rule.rhs.len()..];
    let values: Vec<String> = right.iter().map(|it| it.value.clone().unwrap_or_default()).collect();
    let cover = |count: usize, above: usize| span_of(locals, count, above);
    if emitter.has_spans {
        lines.line(format!("let span = {};", cover(right.len(), 0)));
    }
    let mut evaluation = Evaluation {
        emitter,
        rule,
        values: &values,
        cover: &cover,
        receiver: SEMANTICS,
        control: "&mut parser.engine.control",
        failure: ".map_err(|abort| parser.abort(abort, span))?",
        statements: Vec::new(),
    };
    let result = Local::computed(emitter, rule.lhs, evaluation.value());
    // As with the tables, a value that the rule ignores is dropped before its action runs.
    let texts = || evaluation.statements.iter().chain(&result.value);
    for value in right.iter().rev().filter_map(|it| it.value.as_ref()) {
        if !texts().any(|text| has_word(text, value)) {
            lines.line(dropping(value));
        }
    }
    evaluation.statements.iter().for_each(|statement| lines.line(statement));
    result
}

/// The span of `count` symbols that have `above` more on top of them. They lie either all in
/// `locals`, or all on the stack under those.
fn span_of(locals: &[Local], count: usize, above: usize) -> String {
    let spans: Vec<&str> = locals.iter().filter_map(|it| it.span.as_deref()).collect();
    match &spans[..spans.len().saturating_sub(above)] {
        [] => format!("{SPANS}.cover({count}, {})", above - spans.len().min(above)),
        [.., before] if count == 0 => format!("lr::Span::empty_at({before}.end)"),
        spans => {
            let (first, rest) = (spans[spans.len() - count], &spans[spans.len() - count + 1..]);
            rest.iter().fold(first.to_owned(), |whole, next| format!("{whole}.to({next})"))
        }
    }
}
