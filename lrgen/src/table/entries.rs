//! Gives each empty cell the first phrase-level entry that fits it.

use super::examples::Examples;
use super::{Cell, Row, Table};
use crate::automaton::{Closure, State, StateId};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Entry, Grammar, Remedy, SymbolId};
use crate::index::index_type;
use crate::lists::{CollectVec, List, SortedSet};

index_type! {
    /// An index into `Grammar::entries`.
    EntryId
}

pub fn place(grammar: &Grammar, table: &mut Table) {
    if grammar.entries.is_empty() {
        return;
    }
    let candidates = choose_defaults(grammar, table);
    let by_example = example_cells(grammar, table);
    let lookaheads =
        grammar.columns().into_iter().filter(|&it| it != SymbolId::ERROR).collect_vec();
    let resolved = table.resolutions.iter().map(|it| (it.state, it.terminal));
    let open = table.conflicts.iter().map(|it| (it.state, it.terminal));
    let contested = SortedSet::new(resolved.chain(open).collect_vec());
    // An entry without `on` is meant for the empty cells. It gets others only if it fits none of those.
    let mut is_eager = grammar.entries.iter().map(|it| !it.on.is_empty()).collect_vec();
    let mut is_idle = vec![true; grammar.entries.len()];
    for _ in 0..2 {
        for (state, row) in
            table.rows.iter_mut().enumerate().map(|(it, row)| (StateId::new(it), row))
        {
            row.entries.clear();
            let cells = row.cells(grammar);
            for &terminal in &lookaheads {
                let is_empty = matches!(cells[terminal], Cell::Empty | Cell::Forbidden);
                let is_default = !is_empty && has_no_action(row, terminal);
                let first = candidates[state].iter().copied().find(|&id| {
                    let entry = &grammar.entries[id];
                    let is_last_chance = |token: SymbolId| {
                        row.state.goto(token).is_some() && !contested.contains(&(state, token))
                    };
                    if !entry.like.is_empty() {
                        return (is_empty || is_default)
                            && by_example.contains(&(id, state, terminal));
                    }
                    let is_open = is_empty
                        || (is_default
                            && is_eager[id]
                            && entry.remedy.token().is_some_and(is_last_chance));
                    is_open
                        && fits(entry, &row.state, terminal)
                        && !(is_default && is_preceded(grammar, id, terminal))
                });
                row.entries.push_all(first.map(|id| (terminal, id)));
            }
            for &(_, id) in &row.entries {
                is_idle[id] = false;
            }
        }
        if !is_idle.contains(&true) {
            break;
        }
        for (is_eager, is_idle) in is_eager.iter_mut().zip(&is_idle) {
            *is_eager |= is_idle;
        }
    }
}

fn has_no_action(row: &Row, terminal: SymbolId) -> bool {
    !row.state.takes(terminal) && row.state.rules_on(terminal).next().is_none()
}

/// Whether an earlier entry would take `terminal` in whichever state a default reduction leads to.
fn is_preceded(grammar: &Grammar, id: EntryId, terminal: SymbolId) -> bool {
    grammar.entries[..id.index()].iter().any(|earlier| {
        let is_general =
            earlier.at.is_empty() && earlier.like.is_empty() && earlier.remedy.token().is_none();
        is_general
            && earlier.on.contains(&terminal)
            && (terminal != SymbolId::END || earlier.remedy != Remedy::Skip)
    })
}

/// Gives each row its default reduction, and returns for each the entries whose `at` allows it.
fn choose_defaults(grammar: &Grammar, table: &mut Table) -> Vec<Vec<EntryId>> {
    let mut closure = Closure::new(&table.items);
    let mut candidates = Vec::new();
    for row in &mut table.rows {
        let items = closure.closure(&row.state.kernel);
        let names = |entry: &Entry| {
            entry.at.iter().any(|&(rule, dot)| items.contains(&table.items.at(rule, dot)))
        };
        let ids = (0..grammar.entries.len()).map(EntryId::new);
        let here = ids
            .filter(|&id| grammar.entries[id].at.is_empty() || names(&grammar.entries[id]))
            .collect_vec();
        row.is_named = here.iter().any(|&id| !grammar.entries[id].at.is_empty());
        row.default_reduction = row.commonest_reduction().filter(|_| !row.is_named);
        candidates.push(here);
    }
    candidates
}

/// The cells that the entries with `like` are for.
fn example_cells(grammar: &Grammar, table: &mut Table) -> SortedSet<(EntryId, StateId, SymbolId)> {
    let (examples, mut cells) = (Examples::new(grammar), Vec::new());
    for (index, entry) in grammar.entries.iter().enumerate() {
        for example in &entry.like {
            let failure = match examples.failure(table, example) {
                Ok(failure) => failure,
                Err(error) => {
                    table.faults.push(error);
                    continue;
                }
            };
            let has_remedy = |&&state: &&StateId| {
                has_remedy(entry.remedy, &table.rows[state].state, failure.terminal)
            };
            let Some(&state) = failure.states.iter().rfind(has_remedy) else {
                let found = grammar.name(failure.terminal);
                let message = format!(
                    "this example fails at `{found}`, where the entry's remedy cannot be used"
                );
                table.faults.push(Diagnostic::error(example.span, message));
                continue;
            };
            let terminals = entry.on.iter().copied().chain([failure.terminal]);
            let usable = terminals
                .filter(|&it| self::has_remedy(entry.remedy, &table.rows[state].state, it));
            cells.push_all(usable.map(|terminal| (EntryId::new(index), state, terminal)));
        }
    }
    SortedSet::new(cells)
}

fn fits(entry: &Entry, state: &State, terminal: SymbolId) -> bool {
    has_remedy(entry.remedy, state, terminal)
        && (entry.on.is_empty() || entry.on.contains(&terminal))
}

fn has_remedy(remedy: Remedy, state: &State, terminal: SymbolId) -> bool {
    match remedy {
        Remedy::Insert(inserted) => state.goto(inserted).is_some(),
        Remedy::Replace(meant) => {
            terminal != SymbolId::END
                && (state.goto(meant).is_some() || state.rules_on(meant).next().is_some())
        }
        Remedy::Skip => terminal != SymbolId::END,
        Remedy::MessageOnly => true,
    }
}
