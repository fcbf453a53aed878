//! What a grammar says about lexing, with its names resolved.

use crate::index::SymbolId;
use crate::source::Span;
use lrgen_runtime::__private::TerminalId;
use lrgen_runtime::__private::lex::{Effect, Instruction, ModeId};
use regex_syntax::hir::Hir;

#[derive(Debug)]
pub struct Description {
    /// Of two matches of one length in one mode, the earlier in this list wins.
    pub lexemes: Vec<Lexeme>,
    /// The first is `main`.
    pub modes: Vec<Mode>,
    pub start: ModeId,
    pub layout: Option<Layout>,
    pub terminal_count: usize,
    /// Whether the input need not be UTF-8.
    pub is_bytes: bool,
    /// `%define lex.max-depth`
    pub max_depth: Option<usize>,
}

#[derive(Debug)]
pub struct Mode {
    pub name: String,
    pub span: Span,
}

/// One pattern in one mode, with what a match of it does.
#[derive(Clone, Debug)]
pub struct Lexeme {
    /// `None` for `%skip`.
    pub token: Option<SymbolId>,
    /// What warnings call it, and what the error for an unclosed opener does. The latter may be empty.
    pub name: String,
    pub alias: String,
    pub mode: ModeId,
    pub matcher: Matcher,
    pub tail: Option<Tail>,
    pub effect: Effect,
    /// Whether it is in `main` only because a rule quotes a literal of another mode, though no sentence
    /// has it there. It then loses to any pattern, so that it does not take text from a template's `main`.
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
#[derive(Debug)]
pub struct Layout {
    pub newline: TerminalId,
    pub indent: TerminalId,
    pub dedent: TerminalId,
    pub openers: Vec<TerminalId>,
    pub closers: Vec<TerminalId>,
    pub block_heads: Vec<TerminalId>,
    pub block_starts: Vec<TerminalId>,
}

#[derive(Clone, Debug)]
pub enum Matcher {
    Literal(String),
    LiteralOfAnyCase(String),
    Pattern(Hir),
}

impl Matcher {
    pub fn literal(&self) -> Option<&str> {
        match self {
            Self::Literal(text) | Self::LiteralOfAnyCase(text) => Some(text),
            Self::Pattern(_) => None,
        }
    }

    /// A pattern that matches the same.
    pub fn pattern(&self) -> Hir {
        match self {
            Self::Literal(text) => Hir::literal(text.as_bytes()),
            Self::LiteralOfAnyCase(text) => {
                let pattern = format!("(?i){}", regex_syntax::escape(text));
                regex_syntax::parse(&pattern).unwrap_or_else(|_| Hir::fail())
            }
            Self::Pattern(pattern) => pattern.clone(),
        }
    }
}

impl Lexeme {
    /// Whether a pattern with a tail wins against this one, whatever their lengths and their order.
    pub fn gives_way_to_openers(&self) -> bool {
        self.token.is_none() && self.tail.is_none()
    }

    /// Whether it does nothing but match.
    pub fn is_plain(&self) -> bool {
        self.effect == Effect::Stay && self.tail.is_none()
    }
}

impl Description {
    /// The lexemes of one mode, with their indexes.
    pub fn in_mode(&self, mode: usize) -> impl Iterator<Item = (usize, &Lexeme)> {
        self.lexemes.iter().enumerate().filter(move |(_, it)| usize::from(it.mode) == mode)
    }

    /// Whether the automaton of `main` is all of the lexer.
    pub fn is_plain(&self) -> bool {
        self.modes.len() == 1 && self.layout.is_none() && self.lexemes.iter().all(Lexeme::is_plain)
    }
}
