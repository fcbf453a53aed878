//! A row of the table without the cells that hold its default action.

use super::{Cell, Row, comb};
use crate::grammar::{Algorithm, DefaultReductions, Grammar, RuleId, SymbolId};
use crate::lists::{CollectVec, List};
use lrgen_runtime::__private::{self as runtime, PackedAction};

pub struct SparseRow {
    /// In the order of their terminals.
    pub cells: Vec<comb::Cell>,
    pub default: PackedAction,
}

/// The grammar's choice, or else Bison's, on which the behaviour of `error` rules depends.
pub fn default_reductions(grammar: &Grammar) -> DefaultReductions {
    let is_exact = grammar.settings.algorithm == Algorithm::Canonical && grammar.has_error_rules();
    let usual = if is_exact { DefaultReductions::None } else { DefaultReductions::Most };
    grammar.settings.default_reductions.unwrap_or(usual)
}

impl SparseRow {
    pub fn new(grammar: &Grammar, row: &Row, defaults: DefaultReductions) -> Self {
        let reduction = default_reduction(grammar, row, defaults);
        if row.entries.is_empty() {
            Self::without_entries(grammar, row, reduction)
        } else {
            Self::with_entries(grammar, row, reduction)
        }
    }

    /// This takes time in proportion to the row's actions, and not to the grammar's terminals.
    fn without_entries(grammar: &Grammar, row: &Row, default: Option<RuleId>) -> Self {
        let shifts = row.state.shifts(grammar);
        let mut cells: Vec<comb::Cell> =
            shifts.iter().map(|it| runtime::cell(it.symbol.0 as u16, it.target.0 as u16)).collect();
        if row.state.accepts {
            cells.push(runtime::cell(runtime::END, runtime::ACCEPT));
        }
        for reduction in row.state.reductions.iter().filter(|it| Some(it.rule) != default) {
            for terminal in reduction.lookahead.members() {
                cells.push(runtime::cell(terminal as u16, pack(Cell::Reduce(reduction.rule))));
            }
        }
        if default.is_some() {
            cells.push_all(
                row.forbidden.iter().map(|it| runtime::cell(it.0 as u16, runtime::REJECT)),
            );
        }
        if cells.len() > shifts.len() {
            cells.sort_unstable();
        }
        Self { cells, default: pack(default.map_or(Cell::Empty, Cell::Reduce)) }
    }

    /// Without a default reduction, the commonest entry is the default. A token's empty cell must then
    /// be stored.
    fn with_entries(grammar: &Grammar, row: &Row, reduction: Option<RuleId>) -> Self {
        let all = row.cells(grammar);
        let entries = row.entries.iter().map(|&(_, entry)| Cell::Entry(entry));
        let entry = entries.max_by_key(|&entry| all.iter().filter(|&&it| it == entry).count());
        let default = pack(reduction.map(Cell::Reduce).or(entry).unwrap_or(Cell::Empty));
        let is_needed = |&terminal: &SymbolId| match all[terminal] {
            Cell::Empty => grammar.symbols[terminal].is_token,
            cell => pack(cell) != default,
        };
        let cell = |terminal: SymbolId| runtime::cell(terminal.0 as u16, pack(all[terminal]));
        Self { cells: grammar.terminals().filter(is_needed).map(cell).collect_vec(), default }
    }

    pub fn set(&mut self, terminal: runtime::TerminalId, action: PackedAction) {
        let cell = runtime::cell(terminal, action);
        match self.cells.binary_search_by_key(&terminal, |it| comb::column(*it)) {
            Ok(index) => self.cells[index] = cell,
            Err(index) => self.cells.insert(index, cell),
        }
    }
}

/// The row of GOTO. Its columns count from the first nonterminal.
pub fn gotos(grammar: &Grammar, row: &Row) -> Vec<comb::Cell> {
    let column = |symbol: SymbolId| (symbol.index() - grammar.terminal_count) as u16;
    let gotos = row.state.gotos(grammar).iter();
    gotos.map(|goto| runtime::cell(column(goto.symbol), goto.target.0 as u16)).collect_vec()
}

fn default_reduction(grammar: &Grammar, row: &Row, defaults: DefaultReductions) -> Option<RuleId> {
    let state = &row.state;
    let is_allowed = match defaults {
        // Reducing first would take the state that shifts `error` off the stack.
        DefaultReductions::Most => state.goto(SymbolId::ERROR).is_none(),
        DefaultReductions::Consistent => {
            state.shifts(grammar).is_empty() && !state.accepts && state.reductions.len() == 1
        }
        DefaultReductions::None => false,
    };
    row.default_reduction
        .or_else(|| row.commonest_reduction().filter(|_| is_allowed && !row.is_named))
}

fn pack(cell: Cell) -> PackedAction {
    match cell {
        Cell::Empty | Cell::Forbidden => runtime::REJECT,
        Cell::Shift(target) => runtime::shift(target.0 as u16),
        Cell::Reduce(rule) => runtime::reduce(rule.0 as u16),
        Cell::Accept => runtime::ACCEPT,
        Cell::Entry(entry) => runtime::entry(entry.0 as u16),
    }
}
