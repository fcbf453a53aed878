//! A lexer in the runtime's format. `emit` prints this, and `lrgen parse` runs it.

use crate::grammar::{Grammar, Layout, Lexeme, Lexicon, SymbolId, Tail};
use crate::text::one_line;
use lrgen_runtime::__private::TerminalId;
use lrgen_runtime::__private::lex as runtime;

/// The owner of what the runtime's `Lexicon` borrows.
pub struct PackedLexicon {
    lexicon: Lexicon,
    /// For each lexeme.
    aliases: Vec<String>,
    /// The openers, the closers, the block heads and the block starts of the layout.
    lists: [Vec<TerminalId>; 4],
    max_depth: usize,
}

/// The arrays whose elements borrow from a [`PackedLexicon`].
pub struct Views<'a> {
    packed: &'a PackedLexicon,
    lexemes: Vec<runtime::Lexeme<'a>>,
    modes: Vec<runtime::Mode<'a>>,
}

impl PackedLexicon {
    pub fn new(grammar: &Grammar, lexicon: &Lexicon) -> Self {
        let lists = lexicon.layout.as_ref().map(
            |Layout { openers, closers, block_heads, block_starts, .. }| {
                [openers, closers, block_heads, block_starts]
                    .map(|list| list.iter().copied().map(terminal).collect())
            },
        );
        Self {
            lexicon: lexicon.clone(),
            aliases: lexicon.lexemes.iter().map(|lexeme| alias(grammar, lexeme)).collect(),
            lists: lists.unwrap_or_default(),
            max_depth: grammar.settings.max_modes.unwrap_or(runtime::Lexicon::EMPTY.max_depth),
        }
    }

    pub fn views(&self) -> Views<'_> {
        let mut lexemes = Vec::new();
        for (lexeme, alias) in self.lexicon.lexemes.iter().zip(&self.aliases) {
            let tail = lexeme.tail.as_ref().map(|Tail { closer, group_offsets, nests, opener }| {
                runtime::Tail { closer, group_offsets, nests: *nests, opener }
            });
            lexemes.push(runtime::Lexeme {
                terminal: lexeme.token.map(terminal),
                alias,
                effect: lexeme.effect,
                rivals: lexeme.rivals,
                tail,
            });
        }
        let modes = self.lexicon.modes.iter();
        let modes =
            modes.map(|it| runtime::Mode { name: &it.name, ends_with_line: it.ends_with_line });
        Views { packed: self, lexemes, modes: modes.collect() }
    }
}

impl Views<'_> {
    pub fn lexicon(&self) -> runtime::Lexicon<'_> {
        let PackedLexicon {
            lexicon,
            lists: [openers, closers, block_heads, block_starts],
            max_depth,
            ..
        } = self.packed;
        let layout = lexicon.layout.as_ref().map(|layout| runtime::Layout {
            newline: terminal(layout.newline),
            indent: terminal(layout.indent),
            dedent: terminal(layout.dedent),
            openers,
            closers,
            block_heads,
            block_starts,
        });
        runtime::Lexicon {
            lexemes: &self.lexemes,
            modes: &self.modes,
            start: lexicon.start,
            layout,
            max_depth: *max_depth,
            ..runtime::Lexicon::EMPTY
        }
    }
}

/// What the error for an unclosed opener calls it. One with a closer is named in any case.
fn alias(grammar: &Grammar, lexeme: &Lexeme) -> String {
    let Some(symbol) = lexeme.token.map(|token| &grammar.symbols[token]) else {
        return String::new();
    };
    match (&symbol.alias, &symbol.literal, &lexeme.tail) {
        (Some(alias), None, _) => one_line(alias),
        (_, _, Some(_)) => symbol.name.clone(),
        _ => String::new(),
    }
}

fn terminal(symbol: SymbolId) -> TerminalId {
    symbol.0 as TerminalId
}
