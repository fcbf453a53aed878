//! Tokens whose terminal depends on where they stand: `%fallback` and `%reclassify`.

use super::actions::{Actions, Context};
use super::names::Names;
use super::slot::Slot;
use super::{ActionId, ActionKind, Grammar, Symbol, SymbolId, Type};
use crate::diagnostic::{Concern, Diagnostic, Diagnostics};
use crate::syntax::ast::{DeclarationKind, File};

/// `%reclassify`
#[derive(Clone)]
pub struct Reclassification {
    pub from: SymbolId,
    pub to: SymbolId,
    pub condition: ActionId,
}

/// Each keyword with its identifier, which is also set as the keyword's [`Symbol::fallback`].
pub fn fallbacks(
    file: &File,
    names: &Names,
    symbols: &mut [Symbol],
    diagnostics: &mut Diagnostics,
) -> Vec<(SymbolId, SymbolId)> {
    let mut fallbacks = Vec::new();
    for declaration in &file.declarations {
        let DeclarationKind::Fallback { identifier, keywords } = &declaration.kind else {
            continue;
        };
        let Some(identifier) = names.real_token(identifier, symbols, diagnostics) else { continue };
        for written in keywords {
            let Some(keyword) = names.real_token(written, symbols, diagnostics) else { continue };
            let is_chain = keyword == identifier
                || symbols[identifier].fallback.is_some()
                || symbols.iter().any(|it| it.fallback == Some(keyword));
            if is_chain || symbols[keyword].fallback.is_some_and(|it| it != identifier) {
                let message = "a token falls back at most once, to one that does not itself";
                diagnostics.push(Diagnostic::error(written.span, message));
            } else if symbols[keyword].fallback.replace(identifier).is_none() {
                fallbacks.push((keyword, identifier));
            }
        }
    }
    fallbacks
}

/// A keyword taken as an identifier needs an identifier's value.
pub fn check_fallback_values(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    let is_generated = grammar.lexicon().is_some();
    for &(id, identifier) in &grammar.fallbacks {
        let (keyword, identifier) = (&grammar.symbols[id], &grammar.symbols[identifier]);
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
            let help = "give the keyword the same type, or no type and its spelling as an alias";
            diagnostics.push(
                Diagnostic::error(keyword.span, message).help(help).concerning(Concern::Types),
            );
        }
    }
}

pub fn reclassifications(
    file: &File,
    names: &Names,
    symbols: &[Symbol],
    actions: &mut Actions,
    diagnostics: &mut Diagnostics,
) -> Vec<Reclassification> {
    let mut reclassifications = Vec::new();
    for declaration in &file.declarations {
        let DeclarationKind::Reclassify { from, to, condition } = &declaration.kind else {
            continue;
        };
        let span = from.span.to(to.span);
        let from = names.real_token(from, symbols, diagnostics);
        let to = names.real_token(to, symbols, diagnostics);
        let (Some(from), Some(to)) = (from, to) else { continue };
        let (given, taken) = (Slot::of(from, symbols), Slot::of(to, symbols));
        if given.ty.as_ref().map(Type::key) != taken.ty.as_ref().map(Type::key) {
            let message = format!("`{}` and `{}` must have the same type", given.name, taken.name);
            diagnostics.push(Diagnostic::error(span, message));
        }
        let title = format!("Whether {} is {} here", given.name, taken.name);
        let result = Slot { ty: Some(Type::new("bool", span)), ..taken };
        let context = Context { kind: ActionKind::Condition, title, slots: vec![given], result };
        let condition = actions.add_infallible(condition, context, symbols, diagnostics);
        reclassifications.push(Reclassification { from, to, condition });
    }
    reclassifications
}
