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
//! Unlike the paper, this follows no shift that precedence removes. What lies only behind such a
//! shift would otherwise cause splits, and even conflicts, that no input can get to.
//!
//! For `S: a A d | b B d | a B e | b A e; A: c; B: c`, the state `{A: c ., B: c .}` is inadequate on
//! `d`. Its annotation says that each rule is reduced if its own item has the lookahead `d`. After
//! `a` only the first has, and after `b` only the second. The winners differ, so the state is split.

mod split;

use super::flow::{Flow, Origin};
use super::{Automaton, ItemId, Size, State, StateId, TooLarge};
use crate::bitset::BitSet;
use crate::grammar::{Grammar, RuleId, Settled, SymbolId};
use crate::lists::{CollectVec, List, SortedSet};

/// The work of tracing one contribution to one predecessor, in units of one item of a closure. It
/// allocates a set, and so costs several times as much.
const CONTRIBUTION_COST: usize = 4;

/// Returns `None` if `lalr` is right as it is.
pub fn refine(grammar: &Grammar, lalr: &Automaton) -> Result<Option<Automaton>, TooLarge> {
    let cells = lalr.states.iter().map(|state| inadequate(grammar, state)).collect_vec();
    if cells.iter().all(Vec::is_empty) {
        return Ok(None);
    }
    let mut ielr = Ielr { grammar, lalr, flow: Flow::new(grammar, lalr), size: Size::default() };
    let inadequacies = ielr.inadequacies(&cells);
    let annotations = ielr.annotate(&inadequacies)?;
    let isocores = split::split_states(&mut ielr, &inadequacies, &annotations)?;
    if isocores.len() == lalr.states.len()
        && isocores.iter().all(|isocore| isocore.lost_shifts.is_empty())
    {
        return Ok(None);
    }
    let mut refined = super::lr0::renumber(grammar, lalr, isocores);
    super::lalr::add_lookaheads(grammar, &mut refined);
    Ok((!agree(grammar, lalr, &refined, &cells)).then_some(refined))
}

/// Whether `lalr` has the winners of `refined`, and no conflicts of its own.
fn agree(
    grammar: &Grammar,
    lalr: &Automaton,
    refined: &Automaton,
    cells: &[Vec<SymbolId>],
) -> bool {
    let outcome = |state: &State, terminal: SymbolId| -> (Option<Winner>, bool) {
        let settled = grammar.settle(terminal, state.takes(terminal), state.rules_on(terminal));
        (Winner::of(&settled), usize::from(settled.shifts) + settled.rules.len() > 1)
    };
    let is_reached =
        super::reachable(grammar, refined.states.len(), |state| &refined.states[state]);
    let mut conflicts: [Vec<(StateId, SymbolId)>; 2] = [Vec::new(), Vec::new()];
    for (state, _) in refined.states.iter().zip(is_reached).filter(|(_, is_reached)| *is_reached) {
        for &terminal in &cells[state.core] {
            let (coarse, fine) =
                (outcome(&lalr.states[state.core], terminal), outcome(state, terminal));
            if coarse.0 != fine.0 && (fine.0.is_some() || falls_back(grammar, state, terminal)) {
                return false;
            }
            if coarse.1 {
                conflicts[0].push((state.core, terminal));
            }
            if fine.1 {
                conflicts[1].push((state.core, terminal));
            }
        }
    }
    let [coarse, fine] = conflicts;
    SortedSet::new(coarse) == SortedSet::new(fine)
}

/// The terminals on which `state` has a choice. A `%fallback` keyword has one wherever its
/// identifier has another action.
fn inadequate(grammar: &Grammar, state: &State) -> Vec<SymbolId> {
    let mut terminals = state.contested(grammar);
    if state.reductions.len() + state.transitions.len() > 1 {
        for reduction in &state.reductions {
            let keywords = grammar
                .fallbacks
                .iter()
                .copied()
                .filter(|(keyword, _)| reduction.lookahead.contains(keyword.index()));
            terminals.push_all(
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

impl Winner {
    fn of(settled: &Settled) -> Option<Self> {
        match settled.rules.first() {
            _ if settled.is_forbidden => Some(Self::Error),
            _ if settled.shifts => Some(Self::Shift),
            rule => rule.copied().map(Self::Reduce),
        }
    }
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
        Winner::of(&grammar.settle(self.terminal, self.shifts, rules))
            .or(self.falls_back.then_some(Winner::Fallback))
    }

    fn winner_under(&self, grammar: &Grammar, lookaheads: &[BitSet]) -> Option<Winner> {
        self.winner(grammar, |_, items| {
            items
                .members()
                .into_iter()
                .any(|it| lookaheads.get(it).is_some_and(|set| set.contains(self.terminal.index())))
        })
    }

    /// Whether the lookaheads cannot change the winner, nor whether there is one: the next states
    /// need to know that too. If two sets of reductions have one winner, so has their union; it is
    /// therefore enough to try them one at a time.
    fn is_split_stable(&self, grammar: &Grammar) -> bool {
        let without = self.winner(grammar, |_, _| false);
        (0..self.contributions.len())
            .all(|only| self.winner(grammar, |position, _| position == only) == without)
    }
}

struct Ielr<'a> {
    grammar: &'a Grammar,
    lalr: &'a Automaton,
    flow: Flow<'a>,
    size: Size,
}

impl Ielr<'_> {
    /// For each state, the annotations of its own `cells`.
    fn inadequacies(&self, cells: &[Vec<SymbolId>]) -> Vec<Vec<Annotation>> {
        let (grammar, lalr) = (self.grammar, self.lalr);
        // What follows a nonterminal wherever it stands, as operators follow an expression. This
        // settles most inadequacies without a walk.
        let mut certain = vec![None; grammar.symbols.len()];
        for ((_, goto), follows) in self.flow.gotos.list.iter().zip(&self.flow.always_follows) {
            certain[goto.symbol] =
                Some(certain[goto.symbol].as_ref().unwrap_or(follows).intersection(follows));
        }
        let mut inadequacies = vec![Vec::new(); cells.len()];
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
                    contributions: state.rules_on(terminal).filter_map(contribution).collect_vec(),
                };
                inadequacies[index].push(annotation);
            }
        }
        inadequacies
    }

    /// For each state, the annotations that are not split-stable.
    fn annotate(
        &mut self,
        inadequacies: &[Vec<Annotation>],
    ) -> Result<Vec<SortedSet<Annotation>>, TooLarge> {
        let (grammar, lalr) = (self.grammar, self.lalr);
        let mut pending = Vec::new();
        for (index, own) in inadequacies.iter().enumerate() {
            pending
                .push_all(own.iter().map(|annotation| (StateId::new(index), annotation.clone())));
        }
        let predecessors = super::predecessors(lalr.states.iter());
        let mut annotations = vec![SortedSet::default(); lalr.states.len()];
        while let Some((state, annotation)) = pending.pop() {
            if annotations[state].contains(&annotation) || annotation.is_split_stable(grammar) {
                continue;
            }
            self.size.spend(
                predecessors[state].len() * annotation.contributions.len() * CONTRIBUTION_COST,
            )?;
            pending.push_all(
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
            contributions: annotation.contributions.iter().filter_map(contribution).collect_vec(),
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
}
