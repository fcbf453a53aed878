//! IELR(1), from Denny and Malloy, "The IELR(1) algorithm for generating minimal LR(1) parser tables
//! for non-LR(1) grammars with conflict resolution" (2010).
//!
//! LALR(1) acts unlike canonical LR(1) only in a cell with several actions, an *inadequacy*, and only
//! if the action that wins there differs between the LR(1) states that were merged. So:
//!
//! 1. Each inadequacy is traced back through the automaton. An *annotation* on a state says which
//!    of its kernel items must have the cell's terminal as a lookahead for each reduction to arise.
//! 2. The states are built again as for canonical LR(1), but two with one core are merged unless
//!    some annotation gives them different winners.
//!
//! For `S: a A d | b B d | a B e | b A e; A: c; B: c`, the state `{A: c ., B: c .}` is inadequate on
//! `d`. Its annotation says that each rule is reduced if its own item has the lookahead `d`. After
//! `a` only the first has, and after `b` only the second. The winners differ, so the state is split.

use super::flow::{Flow, Origin};
use super::lr0::Isocore;
use super::{Automaton, ItemId, Size, State, StateId, TooLarge};
use crate::bitset::BitSet;
use crate::grammar::{Grammar, RuleId, SymbolId};
use std::collections::{BTreeSet, VecDeque};

/// Returns `None` if no state of `lalr` needs to be split.
pub fn split(grammar: &Grammar, lalr: &Automaton) -> Result<Option<Vec<Isocore>>, TooLarge> {
    let cells: Vec<Vec<SymbolId>> =
        lalr.states.iter().map(|state| inadequate(grammar, state)).collect();
    if cells.iter().all(Vec::is_empty) {
        return Ok(None);
    }
    let mut ielr = Ielr { grammar, lalr, flow: Flow::new(grammar, lalr), size: Size::default() };
    let annotations: Vec<BTreeSet<Annotation>> = ielr.annotate(&cells)?;
    let isocores: Vec<Isocore> = ielr.split_states(&annotations)?;
    Ok((isocores.len() > lalr.states.len()).then_some(isocores))
}

/// The terminals on which `state` has a choice. A `%fallback` keyword has one wherever its
/// identifier has another action.
fn inadequate(grammar: &Grammar, state: &State) -> Vec<SymbolId> {
    let mut terminals: Vec<SymbolId> = state.contested(grammar);
    if state.reductions.len() + state.transitions.len() > 1 {
        for reduction in &state.reductions {
            let keywords = grammar
                .fallbacks
                .iter()
                .copied()
                .filter(|(keyword, _)| reduction.lookahead.contains(keyword.index()));
            terminals.extend(
                keywords.filter(|&(keyword, _)| falls_back(grammar, state, keyword)).map(|it| it.0),
            );
        }
    }
    terminals
}

fn falls_back(grammar: &Grammar, state: &State, keyword: SymbolId) -> bool {
    grammar.symbols[keyword].fallback.is_some_and(|identifier| {
        let is_other = |rule: RuleId| state.rules_on(keyword).any(|it| it != rule);
        state.takes(identifier) || state.rules_on(identifier).any(is_other)
    })
}

/// An inadequacy, as seen from one state on the way to it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Annotation {
    terminal: SymbolId,
    shifts: bool,
    falls_back: bool,
    /// In the order of their rules.
    contributions: Vec<(RuleId, Condition)>,
}

/// When a reduction takes part in an inadequacy.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Condition {
    Always,
    /// If a kernel item at one of these positions has the terminal as a lookahead.
    Lookahead(BitSet),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Winner {
    Shift,
    Reduce(RuleId),
    Error,
    Fallback,
}

impl Annotation {
    /// The action taken if just those reductions arise that `arises` picks by their positions.
    /// `None` if there is no action: valid input does not get there then.
    fn winner(&self, grammar: &Grammar, arises: impl Fn(usize, &BitSet) -> bool) -> Option<Winner> {
        let rules =
            self.contributions.iter().enumerate().filter_map(|(position, (rule, condition))| {
                match condition {
                    Condition::Lookahead(items) if !arises(position, items) => None,
                    _ => Some(*rule),
                }
            });
        let settled = grammar.settle(self.terminal, self.shifts, rules);
        match settled.rules.first() {
            _ if settled.is_forbidden => Some(Winner::Error),
            _ if settled.shifts => Some(Winner::Shift),
            Some(&rule) => Some(Winner::Reduce(rule)),
            None => self.falls_back.then_some(Winner::Fallback),
        }
    }

    fn winner_under(&self, grammar: &Grammar, lookaheads: &[BitSet]) -> Option<Winner> {
        self.winner(grammar, |_, items| {
            items.members().into_iter().any(|it| lookaheads[it].contains(self.terminal.index()))
        })
    }

    /// Whether the lookaheads cannot change the winner. If two sets of reductions have one winner,
    /// so has their union; it is therefore enough to try them one at a time.
    fn is_split_stable(&self, grammar: &Grammar) -> bool {
        let mut winners = (0..=self.contributions.len())
            .filter_map(|only| self.winner(grammar, |position, _| position == only));
        let first: Option<Winner> = winners.next();
        winners.all(|winner| Some(winner) == first)
    }
}

struct Ielr<'a> {
    grammar: &'a Grammar,
    lalr: &'a Automaton,
    flow: Flow<'a>,
    size: Size,
}

impl Ielr<'_> {
    /// For each state, the annotations that are not split-stable.
    fn annotate(&mut self, cells: &[Vec<SymbolId>]) -> Result<Vec<BTreeSet<Annotation>>, TooLarge> {
        let (grammar, lalr) = (self.grammar, self.lalr);
        // What follows a nonterminal wherever it stands, as operators follow an expression. This
        // settles most inadequacies without a walk.
        let mut certain: Vec<Option<BitSet>> = vec![None; grammar.symbols.len()];
        for ((_, goto), follows) in self.flow.gotos.list.iter().zip(&self.flow.always_follows) {
            certain[goto.symbol] =
                Some(certain[goto.symbol].as_ref().unwrap_or(follows).intersection(follows));
        }
        let mut pending: Vec<(StateId, Annotation)> = Vec::new();
        for (index, (state, terminals)) in lalr.states.iter().zip(cells).enumerate() {
            for &terminal in terminals {
                let contribution = |rule: RuleId| match &certain[grammar.rules[rule].lhs] {
                    Some(follows) if follows.contains(terminal.index()) => {
                        Some((rule, Condition::Always))
                    }
                    _ => Some((
                        rule,
                        self.condition(
                            StateId::new(index),
                            terminal,
                            [lalr.items.completed(grammar, rule)],
                        )?,
                    )),
                };
                let annotation = Annotation {
                    terminal,
                    shifts: state.takes(terminal),
                    falls_back: falls_back(grammar, state, terminal),
                    contributions: state.rules_on(terminal).filter_map(contribution).collect(),
                };
                pending.push((StateId::new(index), annotation));
            }
        }
        let predecessors: Vec<Vec<StateId>> = super::predecessors(lalr.states.iter());
        let mut annotations: Vec<BTreeSet<Annotation>> = vec![BTreeSet::new(); lalr.states.len()];
        while let Some((state, annotation)) = pending.pop() {
            if annotations[state].contains(&annotation) || annotation.is_split_stable(grammar) {
                continue;
            }
            self.size.spend(predecessors[state].len() * 4 * annotation.contributions.len())?;
            pending.extend(
                predecessors[state]
                    .iter()
                    .map(|&it| (it, self.annotate_predecessor(it, state, &annotation))),
            );
            annotations[state].insert(annotation);
        }
        Ok(annotations)
    }

    fn annotate_predecessor(
        &self,
        predecessor: StateId,
        state: StateId,
        annotation: &Annotation,
    ) -> Annotation {
        let kernel: &[ItemId] = &self.lalr.states[state].kernel;
        let contribution = |(rule, condition): &(RuleId, Condition)| match condition {
            Condition::Always => Some((*rule, Condition::Always)),
            Condition::Lookahead(positions) => {
                let items =
                    positions.members().into_iter().map(|position| kernel[position].retreated());
                Some((*rule, self.condition(predecessor, annotation.terminal, items)?))
            }
        };
        Annotation {
            contributions: annotation.contributions.iter().filter_map(contribution).collect(),
            ..*annotation
        }
    }

    /// When one of `items` of `state` has the lookahead `terminal`. `None` for never.
    fn condition(
        &self,
        state: StateId,
        terminal: SymbolId,
        items: impl IntoIterator<Item = ItemId>,
    ) -> Option<Condition> {
        let mut positions = BitSet::new(self.lalr.states[state].kernel.len());
        for item in items {
            match self.flow.origin(state, item) {
                Origin::Kernel(position) => positions.insert(position),
                Origin::Goto(goto) if self.flow.always_follows[goto].contains(terminal.index()) => {
                    return Some(Condition::Always);
                }
                Origin::Goto(goto) => {
                    _ = positions.union_with(&self.flow.follow_kernel_items[goto])
                }
            }
        }
        (!positions.is_empty()).then_some(Condition::Lookahead(positions))
    }

    /// The first isocores are the LALR(1) states themselves. Some may end up unreachable.
    fn split_states(
        &mut self,
        annotations: &[BTreeSet<Annotation>],
    ) -> Result<Vec<Isocore>, TooLarge> {
        let (grammar, lalr) = (self.grammar, self.lalr);
        let copy = |core: StateId| Isocore {
            core,
            targets: lalr.states[core].transitions.iter().map(|it| it.target).collect(),
        };
        let cores = || (0..lalr.states.len()).map(StateId::new);
        let mut isocores: Vec<Isocore> = cores().map(copy).collect();
        let mut copies: Vec<Vec<StateId>> = cores().map(|core| vec![core]).collect();
        // Only the lookaheads that an annotation asks about are kept, and none for a state without
        // annotations. A state that nothing has reached yet has none either, and so fits anything.
        let filters: Vec<Vec<BitSet>> =
            cores().map(|core| self.filter(core, &annotations[core])).collect();
        let nothing: BitSet = grammar.terminal_set();
        let mut lookaheads: Vec<Vec<BitSet>> = vec![Vec::new(); isocores.len()];

        let mut queue: VecDeque<StateId> = cores().collect();
        while let Some(state) = queue.pop_front() {
            let core: StateId = isocores[state].core;
            for (position, transition) in lalr.states[core].transitions.iter().enumerate() {
                let target: StateId = transition.target;
                if filters[target].is_empty() {
                    continue;
                }
                let propagate = |(item, filter): (&ItemId, &BitSet)| match filter.is_empty() {
                    true => filter.clone(),
                    false => {
                        let origin: Origin = self.flow.origin(core, item.retreated());
                        self.flow
                            .lookaheads(origin, |it| lookaheads[state].get(it).unwrap_or(&nothing))
                            .intersection(filter)
                    }
                };
                let new: Vec<BitSet> = lalr.states[target]
                    .kernel
                    .iter()
                    .zip(&filters[target])
                    .map(propagate)
                    .collect();
                let is_compatible = |&candidate: &StateId| {
                    let known: &[BitSet] = &lookaheads[candidate];
                    known.is_empty()
                        || *known == new
                        || annotations[target].iter().all(|annotation| {
                            let winners =
                                [known, &new].map(|it| annotation.winner_under(grammar, it));
                            winners[0] == winners[1] || winners.contains(&None)
                        })
                };
                self.size.spend(copies[target].len())?;
                let mut candidates = std::iter::once(isocores[state].targets[position])
                    .chain(copies[target].iter().copied());
                let chosen: StateId =
                    candidates.find(is_compatible).unwrap_or(StateId::new(isocores.len()));
                if chosen.index() == isocores.len() {
                    self.size.add(grammar, isocores.len(), &lalr.states[target])?;
                    isocores.push(copy(target));
                    copies[target].push(chosen);
                    lookaheads.push(Vec::new());
                }
                isocores[state].targets[position] = chosen;
                let mut has_grown: bool = lookaheads[chosen].is_empty();
                lookaheads[chosen].resize(new.len(), nothing.clone());
                lookaheads[chosen]
                    .iter_mut()
                    .zip(&new)
                    .for_each(|(known, new)| has_grown |= known.union_with(new));
                queue.extend(has_grown.then_some(chosen));
            }
        }
        Ok(isocores)
    }

    /// For each kernel item, the terminals that annotations ask about. Empty without annotations.
    fn filter(&self, core: StateId, annotations: &BTreeSet<Annotation>) -> Vec<BitSet> {
        let length: usize =
            if annotations.is_empty() { 0 } else { self.lalr.states[core].kernel.len() };
        let mut filter: Vec<BitSet> = vec![self.grammar.terminal_set(); length];
        for annotation in annotations {
            for (_, condition) in &annotation.contributions {
                if let Condition::Lookahead(positions) = condition {
                    positions
                        .members()
                        .into_iter()
                        .for_each(|it| filter[it].insert(annotation.terminal.index()));
                }
            }
        }
        filter
    }
}
