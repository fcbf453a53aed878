//! The pairs of features that do not combine. `docs/limits.md` lists the same, and a test compares them.

use super::features::{Feature, Use};
use crate::diagnostic::{Concern, Diagnostic, Diagnostics, Severity};
use Feature::*;

pub struct Combination {
    /// The one at which the pair is reported.
    pub first: Feature,
    pub second: Feature,
    /// An error for a pair that is refused, and a warning for one that is only slow.
    pub severity: Severity,
    pub reason: &'static str,
}

pub const COMBINATIONS: &[Combination] = &[
    refused(Tree, Glr, "a subtree can be reused only if one stack built it"),
    refused(Tree, Reclassify, "it depends on what actions have done, and a `Document` runs none"),
    refused(Tree, GenericUserTokens, "a `Document` has no type to put in"),
    refused(Tree, Bytes, "a `Document` holds text"),
    refused(Tree, TokenFunction, "it could not start in the middle of the text"),
    refused(Tree, NoLexer, "give its tokens patterns, or name an enum with `%lexer`"),
    refused(PrefixParser, NoLexer, "it returns the rest of the text"),
    refused(PrefixParser, Reclassify, "it reads ahead of the actions"),
    refused(PrefixParser, SharedParameter, "it reads ahead of the actions"),
    refused(PrefixParser, Layout, "the last tokens depend on where the text ends"),
    refused(Binding, Glr, "the actions that declare operators would run too late"),
    refused(Binding, Tree, "a `Document` runs no code of the grammar"),
    refused(
        BoundToken,
        ContextualToken,
        "its powers belong to one terminal, and it may become another",
    ),
    refused(Keyword, ReclassifiedToken, "both would choose its terminal"),
    refused(MoreLookahead, Steering, "an action may run some tokens late"),
    refused(MoreLookahead, Reclassify, "an action may run some tokens late"),
    refused(MoreLookahead, Binding, "the actions that declare operators may run some tokens late"),
    refused(
        MoreLookahead,
        ResumesAfterEarlyToken,
        "recovery cannot resume while that token is held back",
    ),
    slow(MoreLookahead, Tree, "a `Document` parses the whole text after each edit"),
];

const fn refused(first: Feature, second: Feature, reason: &'static str) -> Combination {
    Combination { first, second, severity: Severity::Error, reason }
}

const fn slow(first: Feature, second: Feature, reason: &'static str) -> Combination {
    Combination { first, second, severity: Severity::Warning, reason }
}

pub fn check(uses: &[Use], diagnostics: &mut Diagnostics) {
    for first in uses {
        check_one(first, uses, diagnostics);
    }
}

/// Reports each pair that `first` begins and one of `others` completes.
pub fn check_one(first: &Use, others: &[Use], diagnostics: &mut Diagnostics) {
    for combination in COMBINATIONS {
        let completes = |it: &Use| it.feature == combination.second && it.token == first.token;
        if combination.first == first.feature && others.iter().any(completes) {
            let diagnostic = Diagnostic::new(combination.severity, combination.message());
            diagnostics.push(diagnostic.label(first.span, "").concerning(combination.concern()));
        }
    }
}

impl Combination {
    pub fn message(&self) -> String {
        let verb = if self.severity == Severity::Error { "does not work" } else { "is slow" };
        format!("{} {verb} with {}: {}", self.first.title(), self.second.title(), self.reason)
    }

    /// Most pairs stand only in the way of generated code, so the command can still show the tables.
    fn concern(&self) -> Concern {
        match self.first {
            BoundToken | Keyword => Concern::Rules,
            MoreLookahead => Concern::Parser,
            _ => Concern::Actions,
        }
    }
}
