//! Checking a file without building it. It may be lrgen's, or Bison's with actions in another language.

use crate::analysis::{self, Analysis, Overrides};
use crate::automaton::StateId;
use crate::diagnostic::{Concern, Diagnostics, Severity};
use crate::explain::{self, Explainer, Explanation};
use crate::grammar::{Grammar, SymbolId};
use crate::source::Source;
use crate::syntax::ast::{DeclarationKind, Definition, Element, ElementKind, File};
use crate::syntax::{Dialect, Language};
use std::collections::HashMap;

/// By the conflict's cell.
pub type Explanations = HashMap<(StateId, SymbolId), Explanation>;

/// The grammar, even if it has errors. All that a build would refuse is reported. If the file may be
/// meant for Bison, only what Bison would refuse too is an error, and the rest are warnings.
pub fn read(
    source: &Source,
    overrides: Overrides,
    diagnostics: &mut Diagnostics,
) -> Option<Grammar> {
    let file = analysis::parse(source, Dialect::Yacc, diagnostics)?;
    resolve(&file, source, overrides, diagnostics)
}

/// The second half of [`read`].
pub fn resolve(
    file: &File,
    source: &Source,
    overrides: Overrides,
    diagnostics: &mut Diagnostics,
) -> Option<Grammar> {
    let mut found = Diagnostics::default();
    let grammar = analysis::resolve(file, source, overrides, &mut found);
    if !file.language.may_be_rust() {
        found.limit_to(Concern::Parser);
        found.push(analysis::not_rust());
    }
    let certain = match &grammar {
        _ if has_lrgen_form(file) => Concern::Rust,
        Some(grammar) if grammar.is_typed => Concern::Types,
        _ => Concern::Actions,
    };
    for mut diagnostic in found {
        if diagnostic.concern <= certain {
            diagnostics.push(diagnostic);
        } else if diagnostic.severity == Severity::Error {
            diagnostic.severity = Severity::Warning;
            diagnostics.push(
                diagnostic.note(
                    "a build refuses this; it is a warning here, as the file may be for Bison",
                ),
            );
        }
    }
    grammar
}

/// The first conflict of each group goes first, in case the steps run out.
pub fn explain_all(analysis: &Analysis, most: usize) -> Explanations {
    let mut explainer = Explainer::new(&analysis.grammar, &analysis.table);
    let groups = explain::groups(&analysis.table.conflicts);
    let firsts = groups.iter().map(|group| &group.conflicts[0]);
    let ordered = firsts.chain(groups.iter().flat_map(|group| &group.conflicts[1..]));
    ordered
        .take(most)
        .map(|conflict| ((conflict.state, conflict.terminal), explainer.explain(conflict)))
        .collect()
}

/// Whether `file` has a form that neither Bison nor goyacc reads.
fn has_lrgen_form(file: &File) -> bool {
    let is_shorthand = |element: &Element| {
        matches!(
            element.kind,
            ElementKind::Call(..) | ElementKind::Group(_) | ElementKind::Repeat(..)
        )
    };
    let is_lrgens = |definition: &Definition| {
        let mut elements = definition.alternatives.iter().flat_map(|it| &it.elements);
        definition.is_inline || !definition.parameters.is_empty() || elements.any(is_shorthand)
    };
    file.language == Language::Rust
        || file.declarations.iter().any(|it| is_lrgen_directive(&it.kind))
        || file.definitions.iter().any(is_lrgens)
}

fn is_lrgen_directive(kind: &DeclarationKind) -> bool {
    match kind {
        DeclarationKind::Tokens(tokens) => tokens
            .iter()
            .any(|it| !it.patterns.is_empty() || it.conversion.is_some() || it.effect.is_some()),
        DeclarationKind::Types { symbols, .. } => symbols.iter().any(|it| !it.arguments.is_empty()),
        DeclarationKind::Define { name, value } => match name.text.replace('_', "-").as_str() {
            "lr.type" => {
                value.as_ref().is_some_and(|it| ["lr0", "slr", "canonical"].contains(&&*it.text))
            }
            "lr.lookahead" | "api.prefix-parser" | "api.input" | "api.token.error"
            | "api.token.filter" | "api.token.source" | "api.tree" | "api.tree.typed"
            | "api.error.type" | "parse.backend" | "parse.repair" => true,
            other => other.starts_with("parse.max-") || other.starts_with("lex."),
        },
        // A parameter of C has no colon after its first word.
        DeclarationKind::Parameters(lists) => lists.iter().any(|list| {
            let rest = list.text[crate::text::word_length(&list.text)..].trim_start();
            rest.starts_with(':') && !rest.starts_with("::")
        }),
        DeclarationKind::Generics(_)
        | DeclarationKind::Include(_)
        | DeclarationKind::Lexer(_)
        | DeclarationKind::Skip(..)
        | DeclarationKind::Pattern { .. }
        | DeclarationKind::Mode(_)
        | DeclarationKind::Layout(_)
        | DeclarationKind::External(_)
        | DeclarationKind::IgnoreCase(_)
        | DeclarationKind::Fallback { .. }
        | DeclarationKind::Reclassify { .. }
        | DeclarationKind::Placeholder(..)
        | DeclarationKind::Entry(_)
        | DeclarationKind::Binding(..)
        | DeclarationKind::Class(..)
        | DeclarationKind::Panic(_)
        | DeclarationKind::Inline(_) => true,
        DeclarationKind::Prologue(_)
        | DeclarationKind::Precedence(..)
        | DeclarationKind::Start(_)
        | DeclarationKind::Expect(_)
        | DeclarationKind::DefaultPrecedence(_)
        | DeclarationKind::Glr
        | DeclarationKind::Foreign => false,
    }
}
