//! The lookaheads of every item, for showing. Tables need only those of completed items.

use crate::automaton::flow::Flow;
use crate::automaton::{Automaton, ItemId, StateId};
use crate::bitset::BitSet;
use crate::grammar::{Algorithm, Grammar, SymbolId};
use std::collections::BTreeSet;

pub struct ItemLookaheads<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    flow: Flow<'a>,
    /// For each state, those of its kernel items.
    kernels: Vec<Vec<BitSet>>,
}

impl<'a> ItemLookaheads<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton) -> Self {
        let flow = Flow::new(grammar, automaton);
        let mut kernels: Vec<Vec<BitSet>> = automaton
            .states
            .iter()
            .map(|it| vec![grammar.terminal_set(); it.kernel.len()])
            .collect();
        let mut pending: BTreeSet<StateId> =
            (0..grammar.start_rules.len()).map(StateId::new).collect();
        for &start in pending.iter() {
            kernels[start][0].insert(SymbolId::END.index());
        }
        while let Some(id) = pending.pop_first() {
            let state = &automaton.states[id];
            for target in state
                .transitions
                .iter()
                .filter(|it| !state.lost_shifts.contains(&it.symbol))
                .map(|it| it.target)
            {
                for (position, item) in automaton.states[target].kernel.iter().enumerate() {
                    let set =
                        flow.lookaheads(flow.origin(id, item.retreated()), |it| &kernels[id][it]);
                    if kernels[target][position].union_with(&set) {
                        pending.insert(target);
                    }
                }
            }
        }
        Self { grammar, automaton, flow, kernels }
    }

    /// LR(0) has none, and SLR(1) has them only for completed items.
    pub fn of(&self, state: StateId, item: ItemId) -> Option<BitSet> {
        let (items, reductions) = (&self.automaton.items, &self.automaton.states[state].reductions);
        match self.grammar.settings.algorithm {
            Algorithm::Lr0 => None,
            Algorithm::Slr if items.next[item].is_some() => None,
            Algorithm::Slr if items.lhs(self.grammar, item) != self.grammar.accept_symbol() => {
                reductions
                    .iter()
                    .find(|it| it.rule == items.rule[item])
                    .map(|it| it.lookahead.clone())
            }
            _ => Some(
                self.flow.lookaheads(self.flow.origin(state, item), |it| &self.kernels[state][it]),
            ),
        }
    }
}
