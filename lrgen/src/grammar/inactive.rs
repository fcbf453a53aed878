//! Says of a missing name that `#[cfg]` has turned it off.

use super::Builder;
use crate::diagnostic::{Diagnostic, Severity};
use crate::source::Span;
use crate::syntax::ast::{DeclarationKind, Part};
use std::collections::HashMap;

impl Builder<'_> {
    /// Rewords each diagnostic that points at such a name, whichever pass has made it.
    pub(super) fn explain_inactive_names(&mut self) {
        let mut inactive = HashMap::<&str, (Span, Span)>::new();
        for it in &self.file.inactive {
            let names = match &it.part {
                Part::Definition(definition) => {
                    vec![(definition.name.text.as_str(), definition.name.span)]
                }
                Part::Declaration(declaration) => declared_by(&declaration.kind),
            };
            for (name, span) in names {
                inactive.entry(name).or_insert((span, it.condition));
            }
        }
        if inactive.is_empty() {
            return;
        }
        // A precedence line is no reason to think that a token exists.
        let active = self
            .file
            .declarations
            .iter()
            .filter(|it| !matches!(it.kind, DeclarationKind::Precedence(..)));
        let rules = self.file.definitions.iter().map(|it| it.name.text.as_str());
        for name in active.flat_map(|it| declared_by(&it.kind)).map(|it| it.0).chain(rules) {
            inactive.remove(name);
        }
        for diagnostic in std::mem::take(self.diagnostics) {
            let primary = diagnostic
                .labels
                .first()
                .map(|label| label.span)
                .filter(|_| diagnostic.severity == Severity::Error);
            let found = primary.and_then(|span| inactive.get_key_value(self.source.slice(span)));
            self.diagnostics.push(match primary.zip(found) {
                Some((span, (name, &(definition, condition)))) => {
                    let attribute =
                        Vec::from_iter(self.source.slice(condition).split_whitespace()).join(" ");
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
