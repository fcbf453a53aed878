//! The features that do not combine with all others, and where a grammar uses them.

use super::names::Names;
use super::{ActionKind, Grammar, Lexer, Reference, SymbolId};
use crate::source::Span;
use crate::syntax::ast::{DeclarationKind, File};
use crate::text::has_word;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Feature {
    Binding,
    Bytes,
    GenericUserTokens,
    Glr,
    Layout,
    NoLexer,
    PrefixParser,
    Reclassify,
    SharedParameter,
    Steering,
    TokenFunction,
    Tree,
    // These are about one token.
    BoundToken,
    ContextualToken,
    Keyword,
    ReclassifiedToken,
    // Only the stage `rewrite` can tell these.
    MoreLookahead,
    ResumesAfterEarlyToken,
}

#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub feature: Feature,
    /// Where it is reported. A feature that is never the first of a pair needs no place.
    pub span: Span,
    /// `None` for a feature of the whole grammar.
    pub token: Option<SymbolId>,
}

impl Feature {
    /// As messages and the manual name it.
    pub fn title(self) -> &'static str {
        match self {
            Self::Binding | Self::BoundToken => "`%binding`",
            Self::Bytes => "`%define api.input bytes`",
            Self::GenericUserTokens => "a `%lexer` of a generic type",
            Self::Glr => "`%glr-parser`",
            Self::Layout => "`%layout`",
            Self::NoLexer => "a grammar that has no lexer",
            Self::PrefixParser => "`%define api.prefix-parser`",
            Self::Reclassify => "`%reclassify`",
            Self::SharedParameter => {
                "actions that share a `&mut` parameter with the blocks of tokens"
            }
            Self::Steering => "`YYERROR` or `yyclearin`",
            Self::TokenFunction => "a function that makes or filters the tokens",
            Self::Tree => "`%define api.tree`",
            Self::ContextualToken => "a `%fallback` or `%reclassify` of the same token",
            Self::Keyword => "`%fallback`",
            Self::ReclassifiedToken => "a `%reclassify` of the same token",
            Self::MoreLookahead => "a grammar that needs more lookahead",
            Self::ResumesAfterEarlyToken => {
                "`error` or `%panic` directly after a token that has to be read early"
            }
        }
    }

    pub fn at(self, span: Span) -> Use {
        Use { feature: self, span, token: None }
    }

    fn of(self, token: SymbolId, span: Span) -> Use {
        Use { feature: self, span, token: Some(token) }
    }
}

pub fn used(file: &File, names: &Names, grammar: &Grammar) -> Vec<Use> {
    let (settings, nowhere, mut uses) = (&grammar.settings, Span::default(), Vec::new());
    for (feature, span) in [
        (Feature::Bytes, settings.bytes),
        (Feature::PrefixParser, settings.prefix_parser),
        (Feature::Tree, settings.tree),
    ] {
        if let Some(span) = span {
            uses.push(feature.at(span));
        }
    }
    let (has_users_enum, has_source) =
        (matches!(grammar.lexer, Lexer::User(_)), settings.token_source.is_some());
    let steers =
        grammar.has_action_with(Reference::Reject) || grammar.has_action_with(Reference::Clearin);
    for (feature, is_used) in [
        (Feature::GenericUserTokens, has_users_enum && grammar.token_generics().has_types()),
        (Feature::Glr, settings.is_glr),
        (Feature::NoLexer, matches!(grammar.lexer, Lexer::None) && !has_source),
        (Feature::Reclassify, !grammar.reclassifications.is_empty()),
        (Feature::SharedParameter, shares_parameter(grammar)),
        (Feature::Steering, steers),
        (Feature::TokenFunction, has_source || settings.token_filter.is_some()),
    ] {
        if is_used {
            uses.push(feature.at(nowhere));
        }
    }
    for declaration in &file.declarations {
        match &declaration.kind {
            DeclarationKind::Layout(_) => uses.push(Feature::Layout.at(declaration.keyword)),
            DeclarationKind::Binding(tokens, _) => {
                uses.push(Feature::Binding.at(declaration.keyword));
                for written in tokens {
                    if let Some(token) = names.get(&written.spelling) {
                        uses.push(Feature::BoundToken.of(token, written.span));
                    }
                }
            }
            _ => {}
        }
    }
    for &(keyword, identifier) in &grammar.fallbacks {
        uses.push(Feature::Keyword.of(keyword, grammar.symbols[keyword].span));
        uses.push(Feature::ContextualToken.of(keyword, nowhere));
        uses.push(Feature::ContextualToken.of(identifier, nowhere));
    }
    for reclassification in &grammar.reclassifications {
        for token in [reclassification.from, reclassification.to] {
            uses.push(Feature::ContextualToken.of(token, nowhere));
            uses.push(Feature::ReclassifiedToken.of(token, nowhere));
        }
    }
    uses
}

/// Whether an action could change what the block of a later token sees.
fn shares_parameter(grammar: &Grammar) -> bool {
    let mut shared = grammar.lexer_parameters();
    shared.retain(|&index| has_word(&grammar.settings.parameters[index].ty.code, "mut"));
    grammar.actions.iter().any(|action| {
        action.kind != ActionKind::Conversion
            && action.parameters.iter().any(|index| shared.contains(index))
    })
}
