//! Phase 3 of the paper: the states are built again, and two with one core are merged unless an
//! annotation gives them different winners.

use super::{Annotation, Condition, Ielr, Winner};
use crate::automaton::lr0::Isocore;
use crate::automaton::{Automaton, StateId, TooLarge};
use crate::bitset::BitSet;
use crate::grammar::SymbolId;
use crate::lists::{CollectVec, SortedSet};
use std::collections::VecDeque;

/// The first isocores are the LALR(1) states themselves. Some may end up unreachable.
pub(super) fn split_states(
    ielr: &mut Ielr,
    inadequacies: &[Vec<Annotation>],
    annotations: &[SortedSet<Annotation>],
) -> Result<Vec<Isocore>, TooLarge> {
    let cores = || (0..annotations.len()).map(StateId::new);
    let mut splitter = Splitter {
        inadequacies,
        annotations,
        filters: cores().map(|core| filter(ielr, core, &annotations[core])).collect_vec(),
        isocores: cores().map(|core| copy(ielr.lalr, core)).collect_vec(),
        copies: cores().map(|core| vec![core]).collect_vec(),
        lookaheads: vec![Vec::new(); annotations.len()],
        is_reached: vec![false; annotations.len()],
        queue: cores().take(ielr.grammar.start_rules.len()).collect_vec().into(),
        ielr,
    };
    while let Some(state) = splitter.queue.pop_front() {
        splitter.visit(state)?;
    }
    Ok(splitter.isocores)
}

struct Splitter<'a, 'b> {
    ielr: &'a mut Ielr<'b>,
    inadequacies: &'a [Vec<Annotation>],
    annotations: &'a [SortedSet<Annotation>],
    /// For each core and each of its kernel items, the terminals that annotations ask about. A core
    /// without annotations has an empty list, and is never split.
    filters: Vec<Vec<BitSet>>,
    isocores: Vec<Isocore>,
    /// For each core, its isocores.
    copies: Vec<Vec<StateId>>,
    /// For each isocore and each of its kernel items, the lookaheads that pass the filter. An isocore
    /// that nothing has reached yet has an empty list, and so is compatible with anything.
    lookaheads: Vec<Vec<BitSet>>,
    /// For the cores without annotations, which are visited only once.
    is_reached: Vec<bool>,
    /// The isocores whose lookaheads have grown.
    queue: VecDeque<StateId>,
}

impl Splitter<'_, '_> {
    /// Gives each transition of `state` a compatible target, and passes the lookaheads on to it.
    fn visit(&mut self, state: StateId) -> Result<(), TooLarge> {
        let (lalr, core) = (self.ielr.lalr, self.isocores[state].core);
        self.isocores[state].lost_shifts = self.lost_shifts(state);
        for (position, transition) in lalr.states[core].transitions.iter().enumerate() {
            let (target, lost_shifts) = (transition.target, &self.isocores[state].lost_shifts);
            // A build script is not optimised, and there `contains` costs a call even on an empty list.
            if !lost_shifts.is_empty() && lost_shifts.contains(&transition.symbol) {
                continue;
            }
            if self.filters[target].is_empty() {
                if !std::mem::replace(&mut self.is_reached[target], true) {
                    self.queue.push_back(target);
                }
                continue;
            }
            let lookaheads = self.propagate(state, target);
            let chosen = self.choose(self.isocores[state].targets[position], &lookaheads)?;
            self.isocores[state].targets[position] = chosen;
            self.merge(chosen, &lookaheads);
        }
        Ok(())
    }

    /// The terminals whose shift loses in `state`. Merging keeps every winner, so they stay lost.
    fn lost_shifts(&self, state: StateId) -> Vec<SymbolId> {
        let grammar = self.ielr.grammar;
        if grammar.settings.keeps_unreachable_states {
            return Vec::new();
        }
        let is_lost = |it: &&Annotation| {
            it.shifts && it.winner_under(grammar, &self.lookaheads[state]) != Some(Winner::Shift)
        };
        let inadequacies = &self.inadequacies[self.isocores[state].core];
        inadequacies.iter().filter(is_lost).map(|annotation| annotation.terminal).collect_vec()
    }

    /// The lookaheads that `state` gives to the kernel items of its successor with the core `target`.
    fn propagate(&self, state: StateId, target: StateId) -> Vec<BitSet> {
        let Ielr { grammar, lalr, flow, .. } = &*self.ielr;
        let (own, nothing) = (&self.lookaheads[state], grammar.terminal_set());
        let mut lookaheads = self.filters[target].clone();
        for (item, set) in lalr.states[target].kernel.iter().zip(&mut lookaheads) {
            if !set.is_empty() {
                let origin = flow.origin(self.isocores[state].core, item.retreated());
                *set =
                    flow.lookaheads(origin, |it| own.get(it).unwrap_or(&nothing)).intersection(set);
            }
        }
        lookaheads
    }

    /// An isocore of `present` that `lookaheads` can be merged into: that one if possible, and a new
    /// one if none will do.
    fn choose(&mut self, present: StateId, lookaheads: &[BitSet]) -> Result<StateId, TooLarge> {
        let (lalr, core) = (self.ielr.lalr, self.isocores[present].core);
        self.ielr.size.spend(self.copies[core].len())?;
        let mut candidates = [present].into_iter().chain(self.copies[core].iter().copied());
        if let Some(chosen) = candidates.find(|&it| self.is_compatible(it, lookaheads)) {
            return Ok(chosen);
        }
        let added = StateId::new(self.isocores.len());
        self.ielr.size.add(self.ielr.grammar, added.index(), &lalr.states[core])?;
        self.isocores.push(copy(lalr, core));
        self.copies[core].push(added);
        self.lookaheads.push(Vec::new());
        Ok(added)
    }

    fn is_compatible(&self, state: StateId, lookaheads: &[BitSet]) -> bool {
        let known = self.lookaheads[state].as_slice();
        let agrees = |annotation: &Annotation| {
            let winners =
                [known, lookaheads].map(|it| annotation.winner_under(self.ielr.grammar, it));
            winners[0] == winners[1] || winners.contains(&None)
        };
        known.is_empty()
            || known == lookaheads
            || self.annotations[self.isocores[state].core].iter().all(agrees)
    }

    fn merge(&mut self, state: StateId, lookaheads: &[BitSet]) {
        let known = &mut self.lookaheads[state];
        let mut has_grown = known.is_empty();
        known.resize(lookaheads.len(), self.ielr.grammar.terminal_set());
        for (known, new) in known.iter_mut().zip(lookaheads) {
            has_grown |= known.union_with(new);
        }
        if has_grown {
            self.queue.push_back(state);
        }
    }
}

/// An isocore whose transitions lead where those of `core` do.
fn copy(lalr: &Automaton, core: StateId) -> Isocore {
    let targets = lalr.states[core].transitions.iter().map(|it| it.target).collect();
    Isocore { core, targets, lost_shifts: Vec::new() }
}

fn filter(ielr: &Ielr, core: StateId, annotations: &[Annotation]) -> Vec<BitSet> {
    if annotations.is_empty() {
        return Vec::new();
    }
    let mut filter = vec![ielr.grammar.terminal_set(); ielr.lalr.states[core].kernel.len()];
    for annotation in annotations {
        for (_, condition) in &annotation.contributions {
            let Condition::Lookahead(positions) = condition else { continue };
            for position in positions.members() {
                filter[position].insert(annotation.terminal.index());
            }
        }
    }
    filter
}
