//! What generated code tells a `Document` about its grammar.

use crate::frozen::modes::Scanning;
use crate::lex::automaton::Match;
use crate::lex::lexicon::{Lexicon, ModeId};
use crate::tables::{SymbolId, Tables, TerminalId};
use crate::text::lex_error::LexError;
use crate::text::source::Lexed;
use core::fmt::Debug;

/// The bound for code that works on the trees of any grammar. Only a generated `Kind` implements it.
///
/// ```
/// # #[macro_use] extern crate doc_parsers;
/// # lrgen_runtime::include_parser!(sum);
/// # fn main() {
/// use lrgen_runtime::tree::{Document, Language};
/// fn count_nodes<K: Language>(document: &Document<K>) -> usize {
///     document.tree().root().descendants().count()
/// }
/// assert_eq!(count_nodes(&sum::Document::new("1")), 2);
/// # }
/// ```
pub trait Language: Copy + Debug + Eq + 'static {
    #[doc(hidden)]
    const SYNTAX: &'static Syntax;
    /// For each symbol that has nodes, their kind. That of `error` is for all that recovery skips.
    #[doc(hidden)]
    const KINDS: &'static [Option<Self>];
    #[doc(hidden)]
    const TRIVIA: Self;
    /// For a grammar with patterns. It takes the place of `Syntax::lex`.
    #[doc(hidden)]
    const LEXER: Option<&'static Lexer> = None;
    /// The same in format 2.
    #[doc(hidden)]
    const SCANNING: Option<&'static Scanning> = None;
}

#[derive(Clone, Copy, Debug)]
pub struct Syntax {
    pub tables: &'static Tables<'static>,
    pub start: SymbolId,
    /// For each rule.
    pub roles: &'static [Role],
    /// For a logos enum: the first token of a text. Unless the text `is_whole`, more may follow it, and the answer is
    /// `End` if that could matter.
    pub lex: fn(text: &str, is_whole: bool) -> Lexed<TerminalId>,
    /// Whether the lexer has the user's callbacks, which may fail for want of text far ahead.
    pub has_callbacks: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Lexer {
    pub lexicon: &'static Lexicon<'static>,
    pub longest: fn(ModeId, &[u8], usize) -> Match,
    /// Whether the value of a token with this text can be made.
    pub check: fn(TerminalId, &str) -> Result<(), LexError>,
}

/// What a rule makes in the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Node,
    /// Shorthand, whose children are shown in its place.
    Hidden,
    /// The first item of a list.
    First,
    /// A list and its next item.
    Append,
}
