//! The automaton as the searches need it: backwards.

use super::Choice;
use crate::automaton::{Closure, ItemId, Items, StateId, predecessors};
use crate::grammar::{Grammar, SymbolId};
use crate::lists::{CollectVec, List};
use crate::table::{Conflict, Table};
use std::cell::OnceCell;

/// Only the transitions that precedence has left are in it, so its paths are ones the parser takes.
pub struct Graph<'a> {
    pub grammar: &'a Grammar,
    pub items: &'a Items,
    table: &'a Table,
    pub predecessors: Vec<Vec<StateId>>,
    /// For each state, the fewest symbols that lead to it.
    pub distance: Vec<usize>,
    /// For each state, its items that have a symbol after the dot, in the order of those symbols.
    expecting: Vec<OnceCell<Vec<ItemId>>>,
}

impl<'a> Graph<'a> {
    pub fn new(grammar: &'a Grammar, table: &'a Table) -> Self {
        /// No path is as long as this, and adding to it cannot overflow.
        const FAR: usize = usize::MAX / 2;
        let mut distance = vec![FAR; table.rows.len()];
        distance[..grammar.start_rules.len()].fill(0);
        let mut queue: std::collections::VecDeque<StateId> =
            table.state_ids().take(grammar.start_rules.len()).collect_vec().into();
        while let Some(state) = queue.pop_front() {
            for transition in &table.rows[state].state.transitions {
                if distance[transition.target] == FAR {
                    distance[transition.target] = distance[state] + 1;
                    queue.push_back(transition.target);
                }
            }
        }
        let mut predecessors = predecessors(table.rows.iter().map(|row| &row.state));
        for list in &mut predecessors {
            list.dedup();
        }
        Self {
            grammar,
            items: &table.items,
            table,
            predecessors,
            distance,
            expecting: vec![OnceCell::new(); table.rows.len()],
        }
    }

    /// The items of `state` that have `symbol` after the dot.
    pub fn expecting(&self, state: StateId, symbol: SymbolId) -> &[ItemId] {
        let all = self.expecting[state].get_or_init(|| {
            let mut items =
                Closure::new(self.items).closure(&self.table.rows[state].state.kernel).to_vec();
            items.order_by(|&item| self.items.next[item]);
            items
        });
        let start = all.partition_point(|&item| self.items.next[item] < Some(symbol));
        &all[start..all.partition_point(|&item| self.items.next[item] <= Some(symbol))]
    }

    /// The items of the conflict's state that call for `choice`.
    pub fn items_of(&self, conflict: &Conflict, choice: Choice) -> Vec<ItemId> {
        let state = &self.table.rows[conflict.state].state;
        match choice {
            Choice::Reduce(rule) => vec![self.items.completed(self.grammar, rule)],
            Choice::Shift if state.accepts && conflict.terminal == SymbolId::END => {
                state.kernel.iter().copied().filter(|&item| self.is_start(item)).collect_vec()
            }
            Choice::Shift => self.expecting(conflict.state, conflict.terminal).to_vec(),
        }
    }

    pub fn lhs(&self, item: ItemId) -> SymbolId {
        self.items.lhs(self.grammar, item)
    }

    /// Whether `item` is one of `$accept`.
    pub fn is_start(&self, item: ItemId) -> bool {
        self.lhs(item) == self.grammar.accept_symbol()
    }

    /// What follows the dot, with `$end` after a rule of `$accept`.
    pub fn rest(&self, item: ItemId) -> Vec<SymbolId> {
        let end = self.is_start(item).then_some(SymbolId::END);
        self.items.rest(self.grammar, item).iter().copied().chain(end).collect_vec()
    }

    /// The states from a start state to `state`.
    pub fn shortest_path(&self, state: StateId) -> Vec<StateId> {
        let nearer = |&state: &StateId| {
            self.predecessors[state]
                .iter()
                .copied()
                .find(|&it| self.distance[it] < self.distance[state])
        };
        let mut path = std::iter::successors(Some(state), nearer).collect_vec();
        path.reverse();
        path
    }

    /// The symbols that lead along `path`.
    pub fn symbols(&self, path: &[StateId]) -> Vec<SymbolId> {
        path.iter().filter_map(|&state| self.table.accessing_symbol(state)).collect_vec()
    }
}
