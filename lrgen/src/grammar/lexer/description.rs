//! The one description of a lexer, from which the logos code, the command's lexer and a `Document`'s all
//! come.

use super::shortcuts::Shortcuts;
use crate::grammar::{Grammar, Origin, Reference, SymbolId, Type};
use crate::index::distinct;
use crate::source::Span;
use lrgen_runtime::__private::lex::{Effect, Instruction, MAIN, ModeId};
use regex_syntax::hir::Hir;

#[derive(Clone, Debug)]
pub enum Lexer {
    /// lrgen writes the logos code.
    Generated(Lexicon),
    /// `%lexer`
    User(Type),
    /// lrgen writes an enum of tokens, and the user makes them.
    None,
}

#[derive(Clone, Debug)]
pub struct Lexicon {
    /// Of two matches of one length in one mode, the earlier in this list wins.
    pub lexemes: Vec<Lexeme>,
    /// The first is `main`.
    pub modes: Vec<Mode>,
    pub start: ModeId,
    pub layout: Option<Layout>,
}

#[derive(Clone, Debug)]
pub struct Mode {
    pub name: String,
    pub span: Span,
    /// Whether a line end pops it, so that the input may end in it too.
    pub ends_with_line: bool,
    pub shortcuts: Shortcuts,
}

#[derive(Clone, Debug)]
pub struct Lexeme {
    /// `None` for `%skip`.
    pub token: Option<SymbolId>,
    pub mode: ModeId,
    pub matcher: Matcher,
    pub tail: Option<Tail>,
    pub effect: Effect,
    /// As in the runtime's `Lexeme`.
    pub rivals: Option<ModeId>,
    /// Whether it is in `main` only because a rule quotes a literal of another mode. It then loses to
    /// any pattern, so that it does not take text away from a template's `main`.
    pub is_weak: bool,
    pub span: Span,
}

/// `until` or `nested`, as the runtime's `Tail`.
#[derive(Clone, Debug)]
pub struct Tail {
    pub closer: String,
    pub group_offsets: Vec<usize>,
    pub nests: bool,
    pub opener: Vec<Instruction>,
}

/// As the runtime's `Layout`.
#[derive(Clone, Debug)]
pub struct Layout {
    pub newline: SymbolId,
    pub indent: SymbolId,
    pub dedent: SymbolId,
    pub openers: Vec<SymbolId>,
    pub closers: Vec<SymbolId>,
    pub block_heads: Vec<SymbolId>,
    pub block_starts: Vec<SymbolId>,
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

#[derive(Clone, Debug)]
pub enum Matcher {
    Literal(String),
    LiteralOfAnyCase(String),
    Pattern(String),
}

impl Matcher {
    /// A regular expression that matches the same.
    pub fn regex(&self) -> String {
        match self {
            Self::Literal(text) => regex_syntax::escape(text),
            Self::LiteralOfAnyCase(text) => format!("(?i){}", regex_syntax::escape(text)),
            Self::Pattern(pattern) => pattern.clone(),
        }
    }

    pub(super) fn literal(&self) -> Option<&str> {
        match self {
            Self::Literal(text) | Self::LiteralOfAnyCase(text) => Some(text),
            Self::Pattern(_) => None,
        }
    }

    pub fn parse(&self) -> Option<Hir> {
        match self {
            Self::Literal(text) => Some(Hir::literal(text.as_bytes())),
            _ => regex_syntax::ParserBuilder::new().utf8(false).build().parse(&self.regex()).ok(),
        }
    }
}

impl Lexeme {
    /// One in `main` that does nothing but match.
    pub fn new(token: Option<SymbolId>, matcher: Matcher, span: Span) -> Self {
        Self {
            token,
            mode: MAIN,
            matcher,
            tail: None,
            effect: Effect::Stay,
            rivals: None,
            is_weak: false,
            span,
        }
    }

    /// Whether a pattern with a tail wins against this one, whatever their lengths and their order.
    pub fn gives_way_to_openers(&self) -> bool {
        self.token.is_none() && self.tail.is_none()
    }

    pub fn is_plain(&self) -> bool {
        self.effect == Effect::Stay && self.tail.is_none() && self.rivals.is_none()
    }
}

impl Lexicon {
    /// The lexemes of one mode, with their numbers.
    pub fn in_mode(&self, mode: usize) -> impl Iterator<Item = (usize, &Lexeme)> {
        self.lexemes.iter().enumerate().filter(move |(_, it)| usize::from(it.mode) == mode)
    }
}

impl Grammar {
    /// The lexer, if one logos enum cannot be all of it, and the runtime's scanner has to run it.
    pub fn scanned_lexicon(&self) -> Option<&Lexicon> {
        let Lexer::Generated(lexicon) = &self.lexer else { return None };
        let is_plain = lexicon.modes.len() == 1
            && lexicon.layout.is_none()
            && lexicon.lexemes.iter().all(Lexeme::is_plain)
            && self.settings.bytes.is_none()
            && self.lexer_parameters().is_empty()
            && !self.reads_comments();
        (!is_plain).then_some(lexicon)
    }

    /// The `%parse-param`s that the blocks of tokens use.
    pub fn lexer_parameters(&self) -> Vec<usize> {
        let blocks = self.lexed_tokens().filter_map(|token| self.symbols[token].conversion);
        distinct(blocks.flat_map(|block| self.actions[block].parameters.iter().copied()))
    }

    pub fn reads_comments(&self) -> bool {
        self.actions.iter().any(|action| action.uses(Reference::Comments))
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
