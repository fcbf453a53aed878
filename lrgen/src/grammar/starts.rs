//! The start symbols, and the `$accept` rule of each.

use super::names::Names;
use super::{Annotations, Grammar, Operation, Recipe, Rule, SymbolId};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::lists::List;
use crate::syntax::ast::{self, DeclarationKind, File, Spelling};
use std::sync::Arc;

/// Empty after an error.
pub fn resolve(
    file: &File,
    names: &Names,
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) -> Vec<SymbolId> {
    let mut written_starts = Vec::new();
    for declaration in &file.declarations {
        if let DeclarationKind::Start(declared) = &declaration.kind {
            written_starts.push_all(declared);
        }
    }
    // Those of the including file come first.
    written_starts.order_by(|name: &&ast::Text| name.span);
    if written_starts.is_empty() {
        let all = || file.definitions.iter().map(|definition| &definition.name);
        written_starts.push_all(
            all().find(|name| !names.templates.contains_key(name.text.as_str())).or(all().next()),
        );
    }
    let mut starts = Vec::new();
    for name in written_starts {
        let written = ast::Symbol { spelling: Spelling::Name(name.text.clone()), span: name.span };
        let refuse = |why: &str| {
            Diagnostic::error(name.span, format!("the start symbol `{}` {why}", name.text))
        };
        let error = match names.get(&written.spelling) {
            Some(symbol) if grammar.symbols[symbol].is_token => {
                refuse("is a token, and has no rules")
            }
            Some(symbol) if grammar.is_terminal(symbol) => refuse("has no rules"),
            Some(symbol) => {
                if !starts.contains(&symbol) {
                    starts.push(symbol);
                }
                continue;
            }
            None if names.templates.contains_key(name.text.as_str()) => {
                refuse("cannot be `%inline` or have parameters")
            }
            None => names.undefined(&written, diagnostics),
        };
        diagnostics.push(error);
    }
    starts
}

pub fn rule(grammar: &Grammar, start: SymbolId) -> Rule {
    let span = grammar.symbols[start].span;
    let recipe = Recipe { operation: Operation::Nothing, operands: Vec::new(), shown: None };
    Rule {
        cover: None,
        lhs: grammar.accept_symbol(),
        rhs: vec![start],
        precedence: None,
        has_own_precedence: false,
        operator_span: None,
        recipe: Arc::new(recipe),
        span,
        is_useful: false,
        annotations: Annotations::default(),
    }
}
