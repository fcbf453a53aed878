//! A lexer in the runtime's format. `emit` prints this, and the command and `like` entries run it.

use super::Lexicon;
use super::automaton::Automaton;
use super::description::{Description, Tail};
use lrgen_runtime::__private::lex::{
    self as runtime, Effect, Found, FunctionReader, LexemeId, ModeId, NO_MATCH, SKIPPED, Scanner,
    Text,
};
use lrgen_runtime::__private::{Lexed, TerminalId};

/// The owner of what the runtime's `Table` borrows.
#[derive(Debug)]
pub struct PackedTable {
    pub winners: Vec<LexemeId>,
    pub offsets: Vec<u32>,
    pub edges: Vec<runtime::Edge>,
    pub rivals: Vec<LexemeId>,
}

/// The arrays of the runtime's `Lexicon`.
pub struct Lists<'a> {
    description: &'a Description,
    lexemes: Vec<runtime::Lexeme<'a>>,
    modes: Vec<runtime::Mode<'a>>,
}

/// For each lexeme, its number at run time.
pub fn ids(description: &Description) -> Vec<LexemeId> {
    let (mut ids, mut next_listed) = (Vec::new(), description.terminal_count as LexemeId);
    for lexeme in &description.lexemes {
        if lexeme.is_plain() {
            ids.push(lexeme.token.map_or(SKIPPED, |token| token.0 as LexemeId));
        } else {
            ids.push(next_listed);
            next_listed += 1;
        }
    }
    ids
}

impl PackedTable {
    pub fn new(automaton: &Automaton, ids: &[LexemeId], rivals: Vec<LexemeId>) -> Self {
        let mut table = Self { winners: Vec::new(), offsets: vec![0], edges: Vec::new(), rivals };
        for state in &automaton.states {
            table.winners.push(state.matches.first().map_or(NO_MATCH, |&winner| ids[winner]));
            for edge in &state.edges {
                table.edges.push(runtime::edge(edge.first, edge.last, edge.target as u16));
            }
            table.offsets.push(table.edges.len() as u32);
        }
        table
    }

    pub fn longest(&self, text: &[u8], start: usize) -> runtime::Match {
        let Self { winners, offsets, edges, rivals } = self;
        runtime::Table { winners, offsets, edges, rivals }.longest(text, start)
    }
}

impl Lexicon {
    pub fn lists(&self) -> Lists<'_> {
        let description = &self.description;
        let mut lexemes = Vec::new();
        for lexeme in description.lexemes.iter().filter(|lexeme| !lexeme.is_plain()) {
            let tail = lexeme.tail.as_ref().map(|Tail { closer, group_offsets, nests, opener }| {
                runtime::Tail { closer, group_offsets, nests: *nests, opener }
            });
            let terminal = lexeme.token.map(|token| token.0 as TerminalId);
            lexemes.push(runtime::lexeme(terminal, &lexeme.alias, lexeme.effect, tail));
        }
        let mut modes = Vec::new();
        for (mode, automaton) in description.modes.iter().zip(&self.automata) {
            let winner = automaton.winner_after(0, b"\n").or(automaton.winner_after(0, b"\r\n"));
            let ends_with_line =
                winner.is_some_and(|it| description.lexemes[it].effect == Effect::Pop);
            modes.push(runtime::Mode { name: &mode.name, ends_with_line });
        }
        Lists { description, lexemes, modes }
    }

    /// What a repair gets from the lexer of a generated parser.
    #[cfg(feature = "cli")]
    pub fn first_token(&self, text: &str) -> Option<(TerminalId, lrgen_runtime::__private::Span)> {
        let main = &self.tables[usize::from(runtime::MAIN)];
        let longest = |text: &[u8], start: usize| Found::of(main.longest(text, start), text, start);
        runtime::first_token(&self.lists().lexicon(), text, &longest)
    }

    /// What a generated parser gets for `text`, without the end.
    pub fn tokens<'a, T: Text + ?Sized>(
        &'a self,
        text: &'a T,
    ) -> impl Iterator<Item = Lexed<TerminalId>> + 'a {
        let longest = move |mode: ModeId, text: &T, start: usize| {
            Found::of(self.tables[usize::from(mode)].longest(text.as_ref(), start), text, start)
        };
        let (lists, mut reader) = (self.lists(), FunctionReader { text, longest });
        let mut scanner = Scanner::new(&lists.lexicon());
        let next = move || match scanner.next(&lists.lexicon(), &mut reader) {
            Lexed::End => None,
            lexed => Some(lexed),
        };
        std::iter::from_fn(next).fuse()
    }
}

impl Lists<'_> {
    pub fn lexicon(&self) -> runtime::Lexicon<'_> {
        let description = self.description;
        let layout = description.layout.as_ref().map(|layout| runtime::Layout {
            newline: layout.newline,
            indent: layout.indent,
            dedent: layout.dedent,
            openers: &layout.openers,
            closers: &layout.closers,
            block_heads: &layout.block_heads,
            block_starts: &layout.block_starts,
        });
        runtime::Lexicon {
            lexemes: &self.lexemes,
            first_listed: description.terminal_count as LexemeId,
            modes: &self.modes,
            start: description.start,
            layout,
            max_depth: description.max_depth.unwrap_or(runtime::Lexicon::EMPTY.max_depth),
            ..runtime::Lexicon::EMPTY
        }
    }
}
