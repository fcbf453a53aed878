//! Tokens whose terminal depends on where they stand: `%fallback` and `%reclassify`.

use super::actions::{Context, Slot};
use super::{ActionId, ActionKind, Builder, Lexer, SymbolId, Type};
use crate::diagnostic::{Concern, Diagnostic};
use crate::syntax::ast::{self, DeclarationKind};
use crate::syntax::code::Code;

/// `%reclassify`
#[derive(Clone, Debug)]
pub struct Reclassification {
    pub from: SymbolId,
    pub to: SymbolId,
    pub condition: ActionId,
}

impl Builder<'_> {
    pub(super) fn resolve_contextual_tokens(&mut self) {
        for declaration in &self.file.declarations {
            match &declaration.kind {
                DeclarationKind::Fallback { identifier, keywords } => {
                    self.fallback(identifier, keywords)
                }
                DeclarationKind::Reclassify { from, to, condition } => {
                    self.reclassification(from, to, condition)
                }
                _ => {}
            }
        }
    }

    fn fallback(&mut self, identifier: &ast::Symbol, keywords: &[ast::Symbol]) {
        let Some(identifier) = self.real_token(identifier) else { return };
        for written in keywords {
            let Some(keyword) = self.real_token(written) else { continue };
            let symbols = &mut self.grammar.symbols;
            let is_chain = keyword == identifier
                || symbols[identifier].fallback.is_some()
                || symbols.iter().any(|it| it.fallback == Some(keyword));
            if is_chain || symbols[keyword].fallback.is_some_and(|it| it != identifier) {
                self.diagnostics.push(Diagnostic::error(
                    written.span,
                    "a token falls back at most once, to one that does not itself",
                ));
            } else if symbols[keyword].fallback.replace(identifier).is_none() {
                self.grammar.fallbacks.push((keyword, identifier));
            }
        }
    }

    /// A keyword taken as an identifier needs an identifier's value.
    pub(super) fn check_fallback_values(&mut self) {
        let is_generated = matches!(self.grammar.lexer, Lexer::Generated(_));
        for &(id, identifier) in &self.grammar.fallbacks {
            let (keyword, identifier) =
                (&self.grammar.symbols[id], &self.grammar.symbols[identifier]);
            if self.grammar.reclassifications.iter().any(|it| it.from == id || it.to == id) {
                self.diagnostics.push(Diagnostic::error(
                    keyword.span,
                    format!("`{}` cannot both fall back and be reclassified", keyword.name),
                ));
            }
            let fits = match (&identifier.ty, &keyword.ty) {
                (None, _) => true,
                (Some(wanted), Some(own)) => wanted.key() == own.key(),
                (Some(_), None) => is_generated || keyword.literal.is_some(),
            };
            if !fits {
                let message = format!(
                    "`{}` falls back to `{}`, but cannot give its value",
                    keyword.name, identifier.name
                );
                let help =
                    "give the keyword the same type, or no type and its spelling as an alias";
                self.diagnostics.push(
                    Diagnostic::error(keyword.span, message).help(help).concerning(Concern::Types),
                );
            }
        }
    }

    fn reclassification(&mut self, from: &ast::Symbol, to: &ast::Symbol, condition: &Code) {
        let span = from.span.to(to.span);
        let (Some(from), Some(to)) = (self.real_token(from), self.real_token(to)) else { return };
        let (given, taken) = (self.slot(from), self.slot(to));
        if given.ty.as_ref().map(Type::key) != taken.ty.as_ref().map(Type::key) {
            self.diagnostics.push(Diagnostic::error(
                span,
                format!("`{}` and `{}` must have the same type", given.name, taken.name),
            ));
        }
        let title = format!("Whether {} is {} here", given.name, taken.name);
        let result = Slot { ty: Some(Type::new("bool", span)), label: None, ..taken };
        let condition = self.infallible(
            condition,
            Context { kind: ActionKind::Condition, title, slots: vec![given], result },
        );
        self.grammar.reclassifications.push(Reclassification { from, to, condition });
    }
}
