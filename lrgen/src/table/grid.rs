//! The table as the textbook prints it.

use super::{Cell, Table};
use crate::automaton::StateId;
use crate::grammar::{Grammar, SymbolId};
use crate::lists::CollectVec;

impl Table {
    /// The header, then a row for each state: its number, ACTION and GOTO.
    pub fn grid<'a>(&'a self, grammar: &'a Grammar) -> impl Iterator<Item = Vec<String>> + 'a {
        let terminals = grammar.columns();
        let nonterminals = grammar.useful_nonterminals().collect_vec();
        let names = terminals.iter().chain(&nonterminals).map(|&symbol| grammar.name(symbol));
        let header = ["state"].into_iter().chain(names).map(str::to_owned).collect_vec();
        let rows = self.state_ids().map(move |state| {
            let (row, cells) = (&self.rows[state], self.rows[state].cells(grammar));
            let actions = terminals
                .iter()
                .map(|&terminal| self.cell_text(grammar, state, terminal, cells[terminal]));
            let gotos = nonterminals
                .iter()
                .map(|&it| row.state.goto(it).map_or(String::new(), |target| target.to_string()));
            [state.to_string()].into_iter().chain(actions).chain(gotos).collect_vec()
        });
        [header].into_iter().chain(rows)
    }

    /// A conflict is `s7/r2`, with the action taken first.
    pub fn cell_text(
        &self,
        grammar: &Grammar,
        state: StateId,
        terminal: SymbolId,
        cell: Cell,
    ) -> String {
        let mut text = match cell {
            Cell::Empty | Cell::Forbidden => return String::new(),
            Cell::Entry(entry) => return grammar.entries[entry].name.clone(),
            Cell::Shift(target) => format!("s{target}"),
            Cell::Reduce(rule) => format!("r{rule}"),
            Cell::Accept => "acc".to_owned(),
        };
        for &rule in self.conflict(state, terminal).iter().flat_map(|conflict| &conflict.rules) {
            if cell != Cell::Reduce(rule) {
                text += &format!("/r{rule}");
            }
        }
        text
    }
}
