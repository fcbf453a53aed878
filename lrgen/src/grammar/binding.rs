//! `%binding`: operators whose precedence is known only while parsing.

use super::actions::{Context, Slot};
use super::{ActionId, ActionKind, Builder, Grammar, RuleId, SymbolId, Type};
use crate::diagnostic::{Concern, Diagnostic};
use crate::syntax::ast::DeclarationKind;

impl Builder<'_> {
    /// This can be asked before the bindings are resolved.
    pub(super) fn declares_binding(&self, token: SymbolId) -> bool {
        self.file.declarations.iter().any(|declaration| match &declaration.kind {
            DeclarationKind::Binding(symbols, _) => {
                symbols.iter().any(|it| self.names.get(&it.spelling) == Some(token))
            }
            _ => false,
        })
    }

    pub(super) fn resolve_bindings(&mut self) {
        for declaration in &self.file.declarations {
            let DeclarationKind::Binding(symbols, code) = &declaration.kind else { continue };
            let settings = &self.grammar.settings;
            let obstacles = [
                (
                    settings.is_glr,
                    "`%glr-parser`: the actions that declare operators would run too late",
                ),
                (
                    settings.tree.is_some(),
                    "`%define api.tree`: a `Document` runs no code of the grammar",
                ),
            ];
            for (_, obstacle) in obstacles.into_iter().filter(|it| it.0) {
                let error = Diagnostic::error(
                    declaration.keyword,
                    format!("`%binding` does not work with {obstacle}"),
                );
                self.diagnostics.push(error.concerning(Concern::Actions));
            }
            for written in symbols {
                let Some(token) = self.real_token(written) else { continue };
                let is_contextual =
                    self.grammar.fallbacks.iter().any(|it| it.0 == token || it.1 == token)
                        || self
                            .grammar
                            .reclassifications
                            .iter()
                            .any(|it| it.from == token || it.to == token);
                let fault = match self.grammar.binding(token) {
                    Some(_) => Some("has a `%binding` already"),
                    None => is_contextual.then_some(
                        "cannot have both a `%binding` and a `%fallback` or `%reclassify`",
                    ),
                };
                if let Some(fault) = fault {
                    self.diagnostics.push(Diagnostic::error(
                        written.span,
                        format!("`{}` {fault}", written.spelling),
                    ));
                    continue;
                }
                let slot = self.slot(token);
                let title = format!("The left and right binding powers of {}", slot.name);
                let result = Slot {
                    ty: Some(Type::new("(u16, u16)", written.span)),
                    label: None,
                    ..slot.clone()
                };
                let powers = self.infallible(
                    code,
                    Context { kind: ActionKind::Condition, title, slots: vec![slot], result },
                );
                self.grammar.bindings.push((token, powers));
            }
        }
    }
}

impl Grammar {
    /// The block that gives the powers of `token`.
    pub fn binding(&self, token: SymbolId) -> Option<ActionId> {
        self.bindings.iter().find(|it| it.0 == token).map(|it| it.1)
    }

    /// If binding powers choose between reducing by `rule` and shifting `terminal`, the position of the
    /// rule's operator.
    pub fn bound_operator(&self, rule: RuleId, terminal: SymbolId) -> Option<usize> {
        let rule = &self.rules[rule];
        let operator =
            rule.precedence.filter(|&it| self.binding(it).and(self.binding(terminal)).is_some())?;
        rule.rhs.iter().rposition(|&it| it == operator)
    }
}
