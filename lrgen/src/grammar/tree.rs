//! What `%define api.tree` cannot be combined with.

use super::{Builder, Lexer};
use crate::diagnostic::{Concern, Diagnostic};

impl Builder<'_> {
    /// A `Document` lexes by itself, runs no actions, and keeps one stack.
    pub(super) fn check_tree(&mut self) {
        let grammar = &self.grammar;
        let Some(span) = grammar.settings.tree else { return };
        let obstacles = [
            (
                grammar.settings.is_glr,
                "`%glr-parser`: a subtree can be reused only if one stack built it",
            ),
            (
                !grammar.reclassifications.is_empty(),
                "`%reclassify`: it depends on what actions have done, and a `Document` runs none",
            ),
            (
                grammar.token_generics().has_types(),
                "tokens of a generic type: a `Document` has no type to put in",
            ),
            (
                grammar.settings.bytes.is_some(),
                "`%define api.input bytes`: a `Document` holds text",
            ),
            (
                grammar.settings.token_filter.is_some() || grammar.settings.token_source.is_some(),
                "a function that makes or filters the tokens: it could not start in the middle of the text",
            ),
            (
                matches!(grammar.lexer, Lexer::None) && grammar.settings.token_source.is_none(),
                "a grammar that has no lexer: give its tokens patterns, or name an enum with `%lexer`",
            ),
        ];
        for (_, obstacle) in obstacles.into_iter().filter(|it| it.0) {
            let error = Diagnostic::error(
                span,
                format!("`%define api.tree` does not work with {obstacle}"),
            );
            self.diagnostics.push(error.concerning(Concern::Actions));
        }
    }
}
