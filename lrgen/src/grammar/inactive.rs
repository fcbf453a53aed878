//! Says of a missing name that `#[cfg]` has turned it off.

use super::{Builder, Origin};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::{DeclarationKind, Part, Spelling};
use std::collections::HashMap;

impl Builder<'_> {
    /// Rewords each diagnostic that points at such a name, whichever pass has made it.
    pub(super) fn explain_inactive_names(&mut self) {
        let mut inactive = HashMap::<&str, (Span, Span)>::new();
        for it in &self.file.inactive {
            for (name, span) in defined_by(&it.part) {
                inactive.entry(name).or_insert((span, it.condition));
            }
        }
        inactive.retain(|&name, _| {
            let symbol = self
                .names
                .get(&Spelling::Name(name.to_owned()))
                .map(|it| &self.grammar.symbols[it]);
            !self.names.templates.contains_key(name)
                && symbol.is_none_or(|it| it.origin == Origin::Undefined)
        });
        for declaration in &self.file.declarations {
            if let DeclarationKind::Mode(name) = &declaration.kind {
                inactive.remove(name.text.as_str());
            }
        }
        for diagnostic in std::mem::take(self.diagnostics) {
            let primary = diagnostic.labels.first().map(|label| label.span);
            let found = primary.and_then(|span| inactive.get_key_value(self.source.slice(span)));
            self.diagnostics.push(match primary.zip(found) {
                Some((span, (name, &(definition, condition)))) => {
                    let attribute =
                        Vec::from_iter(self.source.slice(condition).split_whitespace()).join(" ");
                    let message =
                        format!("`{name}` exists only under `{attribute}`, which does not hold");
                    Diagnostic::new(diagnostic.severity, message)
                        .label(span, "")
                        .label(definition, "it is defined here")
                        .help("turn the feature on, or put the same condition on this use")
                        .concerning(diagnostic.concern)
                }
                None => diagnostic,
            });
        }
    }
}

fn defined_by(part: &Part) -> Vec<(&str, Span)> {
    let symbols = match part {
        Part::Definition(definition) => return vec![(&definition.name.text, definition.name.span)],
        Part::Declaration(declaration) => match &declaration.kind {
            DeclarationKind::Mode(name) => return vec![(&name.text, name.span)],
            DeclarationKind::Tokens(tokens)
            | DeclarationKind::External(tokens)
            | DeclarationKind::Precedence(_, tokens) => {
                tokens.iter().map(|token| &token.symbol).collect()
            }
            DeclarationKind::Layout(layout) => layout.tokens.iter().collect(),
            _ => Vec::new(),
        },
    };
    symbols.into_iter().filter_map(|symbol| Some((symbol.name()?, symbol.span))).collect()
}
