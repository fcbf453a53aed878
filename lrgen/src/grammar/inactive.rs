//! Says of a missing name that `#[cfg]` has turned it off.

use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::lists::{CollectVec, SortedMap};
use crate::source::{Source, Span};
use crate::syntax::ast::{DeclarationKind, File, TopLevel};

/// Rewords each diagnostic that points at such a name, whichever pass has made it.
pub fn explain(file: &File, source: &Source, diagnostics: &mut Diagnostics) {
    let mut inactive = SortedMap::<&str, (Span, Span)>::default();
    for it in &file.inactive {
        let names = match &it.part {
            TopLevel::Definition(definition) => {
                vec![(definition.name.text.as_str(), definition.name.span)]
            }
            TopLevel::Declaration(declaration) => declared_by(&declaration.kind),
        };
        for (name, span) in names {
            if !inactive.contains_key(&name) {
                inactive.insert(name, (span, it.condition));
            }
        }
    }
    if inactive.is_empty() {
        return;
    }
    for declaration in &file.declarations {
        // A precedence line is no reason to think that a token exists.
        if !matches!(declaration.kind, DeclarationKind::Precedence(..)) {
            for (name, _) in declared_by(&declaration.kind) {
                inactive.remove(&name);
            }
        }
    }
    for definition in &file.definitions {
        inactive.remove(&definition.name.text.as_str());
    }
    for diagnostic in std::mem::take(diagnostics) {
        let primary = diagnostic
            .labels
            .first()
            .map(|label| label.span)
            .filter(|_| diagnostic.severity == Severity::Error);
        let found = primary.and_then(|span| inactive.get(&source.slice(span)));
        diagnostics.push(match primary.zip(found) {
            Some((span, &(definition, condition))) => {
                let name = source.slice(span);
                let attribute = source.slice(condition).split_whitespace().collect_vec().join(" ");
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
            tokens.iter().map(|token| &token.symbol).collect_vec()
        }
        DeclarationKind::Layout(layout) => layout.tokens.iter().collect_vec(),
        _ => Vec::new(),
    };
    symbols.into_iter().filter_map(|symbol| Some((symbol.name()?, symbol.span))).collect_vec()
}
