//! The start symbols, and the `$accept` rule of each.

use super::{Annotations, Builder, Operation, Recipe, Rule, SymbolId};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{self, DeclarationKind, Spelling};
use std::sync::Arc;

impl Builder<'_> {
    /// Empty after an error.
    pub(super) fn starts(&mut self) -> Vec<SymbolId> {
        let mut names = Vec::new();
        for declaration in &self.file.declarations {
            if let DeclarationKind::Start(declared) = &declaration.kind {
                names.extend(declared);
            }
        }
        // Those of the including file come first.
        names.sort_by_key(|name: &&ast::Text| name.span);
        if names.is_empty() {
            let all = || self.file.definitions.iter().map(|definition| &definition.name);
            names.extend(
                all()
                    .find(|name| !self.names.templates.contains_key(name.text.as_str()))
                    .or(all().next()),
            );
        }
        let mut starts = Vec::new();
        for name in names {
            let written =
                ast::Symbol { spelling: Spelling::Name(name.text.clone()), span: name.span };
            let refuse = |why: &str| {
                Diagnostic::error(name.span, format!("the start symbol `{}` {why}", name.text))
            };
            let error = match self.names.get(&written.spelling) {
                Some(symbol) if self.grammar.symbols[symbol].is_token => {
                    refuse("is a token, and has no rules")
                }
                Some(symbol) if self.grammar.is_terminal(symbol) => refuse("has no rules"),
                Some(symbol) => {
                    if !starts.contains(&symbol) {
                        starts.push(symbol);
                    }
                    continue;
                }
                None if self.names.templates.contains_key(name.text.as_str()) => {
                    refuse("cannot be `%inline` or have parameters")
                }
                None => self.names.undefined(&written, self.diagnostics),
            };
            self.diagnostics.push(error);
        }
        starts
    }

    pub(super) fn start_rule(&self, start: SymbolId) -> Rule {
        let span = self.grammar.symbols[start].span;
        let recipe = Recipe { operation: Operation::Nothing, operands: Vec::new(), shown: None };
        Rule {
            cover: None,
            lhs: self.grammar.accept_symbol(),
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
}
