//! From an automaton to ACTION and GOTO: precedence applied, conflicts kept as data, and error
//! entries placed.

mod accounting;
mod comb;
mod entries;
mod examples;
mod grid;
mod lint;
pub mod packed;
pub mod phrases;
mod resolve;
pub mod skips;
mod sparse;

pub use entries::EntryId;

use crate::automaton::{Automaton, Items, State, StateId};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, RuleId, SymbolId, Verdict};
use crate::lists::CollectVec;
use std::sync::Arc;

pub struct Table {
    pub items: Arc<Items>,
    /// Without the states that precedence has made unreachable.
    pub rows: Vec<Row>,
    /// The cells that precedence leaves open, in order.
    pub conflicts: Vec<Conflict>,
    /// The cells in which `%binding` chooses between the shift, which is in the row, and one rule.
    pub bindings: Vec<Conflict>,
    /// The actions that lost by precedence stay on record here.
    pub resolutions: Vec<Resolution>,
    /// What is wrong with the examples of entries.
    pub faults: Vec<Diagnostic>,
}

pub struct Row {
    /// With the actions that won: no terminal has two.
    pub state: State,
    /// Its number in the automaton.
    pub origin: StateId,
    /// The cells that `%nonassoc` makes errors.
    pub forbidden: Vec<SymbolId>,
    /// The keywords that have their identifier's action.
    pub fallen_back: Vec<SymbolId>,
    /// In a grammar with entries, the reduction that fills the empty cells.
    pub default_reduction: Option<RuleId>,
    /// Whether an `at` entry names it, so that its empty cells must stay errors.
    pub is_named: bool,
    pub entries: Vec<(SymbolId, EntryId)>,
}

/// A cell with several actions. The shift wins, or else the first rule.
#[derive(Clone)]
pub struct Conflict {
    pub state: StateId,
    pub terminal: SymbolId,
    /// Accepting counts as a shift.
    pub shifts: bool,
    pub rules: Vec<RuleId>,
}

#[derive(Clone, Copy, Debug)]
pub struct Resolution {
    pub state: StateId,
    pub terminal: SymbolId,
    pub rule: RuleId,
    pub verdict: Verdict,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    Empty,
    Shift(StateId),
    Reduce(RuleId),
    Accept,
    /// By `%nonassoc`.
    Forbidden,
    Entry(EntryId),
}

impl Table {
    pub fn new(grammar: &Grammar, automaton: &Automaton) -> Self {
        let mut table = resolve::resolve(grammar, automaton);
        entries::place(grammar, &mut table);
        table
    }

    pub fn states_with_goto(&self, nonterminal: SymbolId) -> Vec<StateId> {
        self.state_ids().filter(|&it| self.rows[it].state.goto(nonterminal).is_some()).collect_vec()
    }

    pub fn state_ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.rows.len()).map(StateId::new)
    }

    /// The symbol by which `state` is entered. A start state has none.
    pub fn accessing_symbol(&self, state: StateId) -> Option<SymbolId> {
        let item = self.rows[state].state.kernel[0];
        (self.items.dot(item) > 0).then(|| self.items.next[item.retreated()]).flatten()
    }

    pub fn conflict(&self, state: StateId, terminal: SymbolId) -> Option<&Conflict> {
        let found =
            self.conflicts.binary_search_by_key(&(state, terminal), |it| (it.state, it.terminal));
        found.ok().map(|index| &self.conflicts[index])
    }
}

impl Row {
    /// The row of ACTION, indexed by terminal.
    pub fn cells(&self, grammar: &Grammar) -> Vec<Cell> {
        let mut cells =
            vec![self.default_reduction.map_or(Cell::Empty, Cell::Reduce); grammar.terminal_count];
        for reduction in &self.state.reductions {
            for it in reduction.lookahead.members() {
                cells[it] = Cell::Reduce(reduction.rule);
            }
        }
        for shift in self.state.shifts(grammar).iter() {
            cells[shift.symbol] = Cell::Shift(shift.target);
        }
        if self.state.accepts {
            cells[SymbolId::END] = Cell::Accept;
        }
        for &terminal in &self.forbidden {
            cells[terminal] = Cell::Forbidden;
        }
        for &(terminal, entry) in &self.entries {
            cells[terminal] = Cell::Entry(entry);
        }
        cells
    }

    /// The reduction with the most cells, and of those the first.
    pub fn commonest_reduction(&self) -> Option<RuleId> {
        let used =
            self.state.reductions.iter().rev().filter(|reduction| !reduction.lookahead.is_empty());
        used.max_by_key(|reduction| reduction.lookahead.len()).map(|reduction| reduction.rule)
    }
}
