//! Passes over unit rules that have no action, such as `sum: product`.
//!
//! After a reduction to some nonterminal, the state under it and the lookahead decide which of those rules
//! follow. The parser takes the GOTO on the left side of the last one at once. It ends in the state that
//! it would have got to anyway, so the stack holds only states of the textbook's automaton.

use crate::tables::{ERROR, NonterminalId, StateId, Tables, TerminalId};

/// In place of a lookahead that has not been read. No token of the input is this terminal.
pub const UNREAD: TerminalId = ERROR;

#[derive(Clone, Copy, Debug)]
pub struct Skips<'a> {
    /// For each entry of [`Tables::gotos`], its row of `lefts`, counted from 1, or 0 if nothing is passed over.
    pub rows: &'a [u16],
    /// For each terminal, its column. Most terminals share theirs with others.
    pub columns: &'a [u16],
    pub width: usize,
    /// The nonterminals whose GOTO is to be taken.
    pub lefts: &'a [NonterminalId],
}

impl Skips<'_> {
    pub const NONE: Self = Self { rows: &[], columns: &[], width: 0, lefts: &[] };

    #[inline(always)]
    #[must_use]
    pub fn goto(
        &self,
        tables: &Tables,
        state: StateId,
        mut left: NonterminalId,
        lookahead: TerminalId,
    ) -> StateId {
        let offset = tables.states[state as usize].gotos;
        if let Some(&row @ 1..) = self.rows.get((offset + left as i32) as usize)
            && let Some(&column) = self.columns.get(lookahead as usize)
        {
            left = self.lefts[(row as usize - 1) * self.width + column as usize];
        }
        tables.gotos[(offset + left as i32) as usize]
    }
}
