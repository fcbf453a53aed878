//! Says of a missing name that `#[cfg]` has turned it off.

use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::source::{Source, Span};
use crate::syntax::ast::{DeclarationKind, File, TopLevel};
use std::collections::HashMap;

/// Rewords each diagnostic that points at such a name, whichever pass has made it.
pub fn explain(file: &File, source: &Source, diagnostics: &mut Diagnostics) {
    let mut inactive = HashMap::<&str, (Span, Span)>::new();
    for it in &file.inactive {
        let names = match &it.part {
            TopLevel::Definition(definition) => {
                vec![(definition.name.text.as_str(), definition.name.span)]
            }
            TopLevel::Declaration(declaration) => declared_by(&declaration.kind),
        };
        for (name, span) in names {
            inactive.entry(name).or_insert((span, it.condition));
        }
    }
    if inactive.is_empty() {
        return;
    }
    // A precedence line is no reason to think that a token exists.
    let active =
        file.declarations.iter().filter(|it| !matches!(it.kind, DeclarationKind::Precedence(..)));
    let rules = file.definitions.iter().map(|it| it.name.text.as_str());
    for name in active.flat_map(|it| declared_by(&it.kind)).map(|it| it.0).chain(rules) {
        inactive.remove(name);
    }
    for diagnostic in std::mem::take(diagnostics) {
        let primary = diagnostic
            .labels
            .first()
            .map(|label| label.span)
            .filter(|_| diagnostic.severity == Severity::Error);
        let found = primary.and_then(|span| inactive.get_key_value(source.slice(span)));
        diagnostics.push(match primary.zip(found) {
            Some((span, (name, &(definition, condition)))) => {
                let attribute =
                    Vec::from_iter(source.slice(condition).split_whitespace()).join(" ");
                let message =
                    format!("`{name}` exists only under `{attribute}`, which does not hold");
                Diagnostic::error(span, message)
                    .label(definition, "it is defined here")
                    .help("turn the feature on, or put the same condition on this use")
                    .concerning(diagnostic.concern)
            }
            None => diagnostic,
        });
    }
}

fn declared_by(kind: &DeclarationKind) -> Vec<(&str, Span)> {
    let symbols = match kind {
        DeclarationKind::Mode(name) => return vec![(&name.text, name.span)],
        DeclarationKind::Tokens(tokens)
        | DeclarationKind::External(tokens)
        | DeclarationKind::Precedence(_, tokens) => {
            tokens.iter().map(|token| &token.symbol).collect()
        }
        DeclarationKind::Layout(layout) => layout.tokens.iter().collect(),
        _ => Vec::new(),
    };
    symbols.into_iter().filter_map(|symbol| Some((symbol.name()?, symbol.span))).collect()
}
