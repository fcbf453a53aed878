//! Gives each empty cell the first phrase-level entry that fits it.

use super::{Cell, Table};
use crate::automaton::{Closure, State};
use crate::grammar::{Entry, Grammar, Remedy, SymbolId};
use crate::index::index_type;

index_type! {
    /// An index into `Grammar::entries`.
    EntryId
}

pub fn place(grammar: &Grammar, table: &mut Table) {
    if grammar.entries.is_empty() {
        return;
    }
    let mut closure = Closure::new(&table.items);
    let lookaheads: Vec<SymbolId> =
        grammar.columns().into_iter().filter(|&it| it != SymbolId::ERROR).collect();
    for row in &mut table.rows {
        let items = closure.closure(&row.state.kernel);
        let names = |entry: &Entry| {
            entry.at.iter().any(|&(rule, dot)| items.contains(&table.items.at(rule, dot)))
        };
        let here: Vec<(EntryId, &Entry)> = (grammar.entries.iter().enumerate())
            .filter(|(_, entry)| entry.at.is_empty() || names(entry))
            .map(|(index, entry)| (EntryId::new(index), entry))
            .collect();
        row.is_named = here.iter().any(|(_, entry)| !entry.at.is_empty());
        row.default_reduction = row.commonest_reduction().filter(|_| !row.is_named);
        let cells = row.cells(grammar);
        for &terminal in
            lookaheads.iter().filter(|&&it| matches!(cells[it], Cell::Empty | Cell::Forbidden))
        {
            let first = here.iter().find(|(_, entry)| fits(entry, &row.state, terminal));
            row.entries.extend(first.map(|&(id, _)| (terminal, id)));
        }
    }
}

fn fits(entry: &Entry, state: &State, terminal: SymbolId) -> bool {
    let has_remedy = match entry.remedy {
        Remedy::Insert(inserted) => state.goto(inserted).is_some(),
        Remedy::Skip => terminal != SymbolId::END,
        Remedy::MessageOnly => true,
    };
    has_remedy && (entry.on.is_empty() || entry.on.contains(&terminal))
}
