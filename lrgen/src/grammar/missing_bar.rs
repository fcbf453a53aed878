//! Finds a `|` that was left out between two alternatives. The grammar is still well formed then:
//! the first action has become a mid-rule action, and rustc would only say that it lacks a type.

use super::Type;
use super::actions::passed_position;
use super::slot::Slot;
use crate::diagnostic::{Concern, Diagnostic, Severity};
use crate::source::{Source, Span};
use crate::syntax::code::Code;
use crate::text::{is_word_character, word_length};

/// How sure it is that a block gives a value.
enum Value {
    /// `{ $2 }`, `{ 0 }`, `{ "text" }`
    Certain,
    /// `{ $1 + $3 }`, `{ Expr::Neg($2) }`, `{ vec![$1] }`
    Likely,
    /// `{ scopes.push() }`, `{ add($1, $3) }`
    Possible,
    /// `{ depth += 1 }`, `{ open(); }`, `{ println!("here") }`
    Unlikely,
}

/// `code` is a mid-rule action without a type, after `slots` and before the element at `next`.
pub fn check(source: &Source, code: &Code, slots: &[Slot], next: Span) -> Option<Diagnostic> {
    let ends_line = source.line(code.span.end) < source.line(next.start);
    let severity = match value_of(code, slots) {
        Value::Certain => Severity::Error,
        Value::Likely => Severity::Warning,
        Value::Possible if ends_line => Severity::Warning,
        Value::Possible | Value::Unlikely => return None,
    };
    let message = "this action gives a value in the middle of a rule; is a `|` missing after it?";
    let diagnostic = Diagnostic::new(severity, message)
        .label(code.span, "")
        .label(next, "the rule goes on here")
        .fix(
            "to start another alternative here, write `|`",
            Span::new(next.start, next.start),
            "| ",
        )
        .help("a mid-rule action has a type, as in `<T>{ … }`, or ends in `;`");
    Some(diagnostic.concerning(Concern::Rust))
}

fn value_of(code: &Code, slots: &[Slot]) -> Value {
    let text = code.masked.trim();
    let tail = text.rsplit(';').next().unwrap_or(text).trim_start();
    let first_word = &tail[..word_length(tail)];
    let passed = passed_position(code).and_then(|position| slots.get(position)?.ty.as_ref());
    let is_literal = tail.chars().all(|it| it == '"')
        || ["true", "false"].contains(&tail)
        || (tail.starts_with(|it: char| it.is_ascii_digit())
            && tail.chars().all(is_word_character));
    let is_statement = tail.is_empty()
        || tail == "()"
        || tail.starts_with('}')
        || ["for", "while", "if", "match", "return", "drop", "yyerrok", "yyclearin", "YYERROR"]
            .contains(&first_word)
        || (tail[first_word.len()..].starts_with('!') && !["vec", "format"].contains(&first_word))
        || has_assignment(tail);
    if is_statement {
        Value::Unlikely
    } else if is_literal || passed.is_some_and(Type::is_surely_no_unit) {
        Value::Certain
    } else if tail.starts_with(['-', '!', '(', '['])
        || !tail.ends_with([')', '?', '}'])
        || is_constructor(tail)
    {
        Value::Likely
    } else {
        Value::Possible
    }
}

/// Whether `code` starts as `Some(…)`, `Expr::Neg(…)` or `Point { … }` does, and not as `Log::note(…)`.
fn is_constructor(code: &str) -> bool {
    let path = code.split(['(', '{']).next().unwrap_or(code).trim_end();
    let last = path.rsplit("::").next().unwrap_or(path);
    last.starts_with(char::is_uppercase) && last.chars().all(is_word_character)
}

fn has_assignment(code: &str) -> bool {
    let comparisons = ["==", "!=", " <=", " >=", "=>", "..="];
    comparisons.iter().fold(code.to_owned(), |code, sign| code.replace(sign, "")).contains('=')
}
