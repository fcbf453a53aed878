//! Where a grammar's tokens come from, and what follows from that.

use crate::grammar::{Grammar, Origin, Reference, SymbolId, Type};
use crate::index::distinct;
use crate::lexer::Lexicon;
use std::sync::Arc;

#[derive(Clone, Default)]
pub enum Lexer {
    /// lrgen writes it from the grammar's patterns.
    Generated(Arc<Lexicon>),
    /// `%lexer`
    User(Type),
    /// lrgen writes an enum of tokens, and the user makes them.
    #[default]
    None,
}

/// What makes a token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Maker {
    #[default]
    Pattern,
    Newline,
    Indent,
    Dedent,
    /// `%external`
    External,
}

impl Maker {
    /// How messages show a token of `%layout` that has no alias.
    pub fn shown(self) -> Option<&'static str> {
        match self {
            Self::Newline => Some("end of line"),
            Self::Indent => Some("an indented block"),
            Self::Dedent => Some("end of block"),
            Self::Pattern | Self::External => None,
        }
    }
}

impl Grammar {
    pub fn lexicon(&self) -> Option<&Lexicon> {
        if let Lexer::Generated(lexicon) = &self.lexer { Some(lexicon) } else { None }
    }

    /// The `%parse-param`s that the blocks of tokens use.
    pub fn lexer_parameters(&self) -> Vec<usize> {
        let blocks = self.lexed_tokens().filter_map(|token| self.symbols[token].conversion);
        distinct(blocks.flat_map(|block| self.actions[block].parameters.iter().copied()))
    }

    pub fn reads_comments(&self) -> bool {
        self.has_action_with(Reference::Comments)
    }

    pub fn has_action_with(&self, reference: Reference) -> bool {
        self.actions.iter().any(|action| action.uses(reference))
    }

    /// What the entry points for text take a reference to.
    pub fn input_type(&self) -> &'static str {
        if self.settings.bytes.is_some() { "[u8]" } else { "str" }
    }

    /// The tokens that a lexer gives.
    pub fn lexed_tokens(&self) -> impl Iterator<Item = SymbolId> {
        self.terminals().skip(1).filter(|&token| self.is_lexed(token))
    }

    /// A token that only `%reclassify` makes is not lexed.
    pub(super) fn is_lexed(&self, terminal: SymbolId) -> bool {
        let symbol = &self.symbols[terminal];
        let is_made =
            symbol.literal.is_none() && self.reclassifications.iter().any(|it| it.to == terminal);
        symbol.is_token && symbol.origin != Origin::Undefined && !is_made
    }

    /// The symbol whose value the variant of `token` holds, with its type. In a generated lexer, a
    /// keyword that may be taken as an identifier holds what the identifier would.
    pub fn payload(&self, token: SymbolId) -> Option<(SymbolId, &Type)> {
        let typed = |symbol: SymbolId| self.symbols[symbol].ty.as_ref().map(|ty| (symbol, ty));
        let identifier =
            self.symbols[token].fallback.filter(|_| matches!(self.lexer, Lexer::Generated(_)));
        typed(token).or_else(|| typed(identifier?))
    }

    pub fn payload_types(&self) -> impl Iterator<Item = &Type> {
        self.lexed_tokens().filter_map(|token| self.payload(token)).map(|(_, ty)| ty)
    }
}
