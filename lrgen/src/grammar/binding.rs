//! `%binding`: operators whose precedence is known only while parsing.

use super::actions::{Actions, Context};
use super::names::Names;
use super::slot::Slot;
use super::{ActionId, ActionKind, Grammar, RuleId, Symbol, SymbolId, Type};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::syntax::ast::{DeclarationKind, File};

/// This can be asked before the bindings are resolved.
pub fn is_declared(token: SymbolId, file: &File, names: &Names) -> bool {
    file.declarations.iter().any(|declaration| match &declaration.kind {
        DeclarationKind::Binding(tokens, _) => {
            tokens.iter().any(|it| names.get(&it.spelling) == Some(token))
        }
        _ => false,
    })
}

/// Each `%binding` token, with the block that gives its powers.
pub fn resolve(
    file: &File,
    names: &Names,
    symbols: &[Symbol],
    actions: &mut Actions,
    diagnostics: &mut Diagnostics,
) -> Vec<(SymbolId, ActionId)> {
    let mut bindings: Vec<(SymbolId, ActionId)> = Vec::new();
    for declaration in &file.declarations {
        let DeclarationKind::Binding(tokens, code) = &declaration.kind else { continue };
        for written in tokens {
            let Some(token) = names.real_token(written, symbols, diagnostics) else { continue };
            if bindings.iter().any(|it| it.0 == token) {
                let message = format!("`{}` has a `%binding` already", written.spelling);
                diagnostics.push(Diagnostic::error(written.span, message));
                continue;
            }
            let slot = Slot::of(token, symbols);
            let title = format!("The left and right binding powers of {}", slot.name);
            let result = Slot { ty: Some(Type::new("(u16, u16)", written.span)), ..slot.clone() };
            let context = Context { kind: ActionKind::Condition, title, slots: vec![slot], result };
            bindings.push((token, actions.add_infallible(code, context, symbols, diagnostics)));
        }
    }
    bindings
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
