//! The LR automata. All five constructions give one [`Automaton`], with the textbook's numbers.
//!
//! Each starts from the LR(0) automaton. LR(0), SLR(1) and LALR(1) only add lookaheads to it.
//! IELR(1) and canonical LR(1) first split its states, and then get their lookaheads as LALR(1) does.

mod canonical;
pub mod flow;
mod ielr;
mod items;
pub mod lalr;
mod lr0;

pub use items::{Closure, ItemId, Items};

use crate::bitset::BitSet;
use crate::grammar::{Algorithm, Grammar, RuleId, SymbolId};
use crate::index::index_type;
use crate::lists::CollectVec;
use std::sync::Arc;

index_type! {
    /// The first states are the start states, one for each start symbol.
    StateId
}

/// The most states. PostgreSQL's grammar has 6,450, but millions in canonical LR(1).
pub const MAX_STATES: usize = 250_000;
/// The most items, transitions and words of lookahead sets, which bounds time and memory.
const MAX_SIZE: usize = 60_000_000;

#[derive(Clone)]
pub struct Automaton {
    pub items: Arc<Items>,
    pub states: Vec<State>,
}

#[derive(Clone)]
pub struct State {
    /// The LR(0) state with the same items.
    pub core: StateId,
    /// In the order in which `goto` gave them.
    pub kernel: Vec<ItemId>,
    /// In the order of their symbols, so shifts come before gotos.
    pub transitions: Vec<Transition>,
    /// In the order of their rules, without that of `$accept`.
    pub reductions: Vec<Reduction>,
    /// Whether it holds `$accept: start .`. It then has no transition on `$end`.
    pub accepts: bool,
    /// The shifts that IELR(1) knows precedence to remove. No lookahead flows along them.
    pub lost_shifts: Vec<SymbolId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transition {
    pub symbol: SymbolId,
    pub target: StateId,
}

#[derive(Clone)]
pub struct Reduction {
    pub rule: RuleId,
    pub lookahead: BitSet,
}

/// The automaton passes [`MAX_STATES`], or is too large in some other way.
#[derive(Debug)]
pub struct TooLarge;

pub fn build(grammar: &Grammar, algorithm: Algorithm) -> Result<Automaton, TooLarge> {
    let mut automaton = lr0::build(grammar)?;
    match algorithm {
        Algorithm::Lr0 => {
            let all = BitSet::from_members(
                grammar.terminal_count,
                grammar.columns().into_iter().map(SymbolId::index),
            );
            automaton.set_lookaheads(|_| all.clone());
        }
        Algorithm::Slr => {
            let follow = grammar.follow();
            automaton.set_lookaheads(|rule| follow[grammar.rules[rule].lhs].clone());
        }
        Algorithm::Lalr => lalr::add_lookaheads(grammar, &mut automaton),
        Algorithm::Ielr => {
            lalr::add_lookaheads(grammar, &mut automaton);
            automaton = ielr::refine(grammar, &automaton)?.unwrap_or(automaton);
        }
        Algorithm::Canonical => {
            automaton = lr0::renumber(grammar, &automaton, canonical::split(grammar, &automaton)?);
            lalr::add_lookaheads(grammar, &mut automaton);
        }
    }
    Ok(automaton)
}

impl Automaton {
    fn set_lookaheads(&mut self, lookahead: impl Fn(RuleId) -> BitSet) {
        for reduction in self.states.iter_mut().flat_map(|state| &mut state.reductions) {
            reduction.lookahead = lookahead(reduction.rule);
        }
    }
}

/// For each state, whether a start state leads to it without a shift that precedence removes.
pub fn reachable<'a>(
    grammar: &Grammar,
    count: usize,
    state: impl Fn(StateId) -> &'a State,
) -> Vec<bool> {
    let mut is_reached = (0..count).map(|index| index < grammar.start_rules.len()).collect_vec();
    let mut pending = (0..grammar.start_rules.len()).map(StateId::new).collect_vec();
    while let Some(state) = pending.pop().map(&state) {
        for transition in &state.transitions {
            if !is_reached[transition.target] && !state.lost_shifts.contains(&transition.symbol) {
                is_reached[transition.target] = true;
                pending.push(transition.target);
            }
        }
    }
    is_reached
}

/// For each state, those with a transition to it, in order.
pub fn predecessors<'a>(states: impl ExactSizeIterator<Item = &'a State>) -> Vec<Vec<StateId>> {
    let mut predecessors = vec![Vec::new(); states.len()];
    for (index, state) in states.enumerate() {
        for it in &state.transitions {
            predecessors[it.target].push(StateId::new(index));
        }
    }
    predecessors
}

impl State {
    /// Where the transition on `symbol` stands, or would. This is the hottest loop of an
    /// unoptimised build, where the standard binary search is several times slower.
    pub fn position(&self, symbol: SymbolId) -> usize {
        let transitions: &[Transition] = &self.transitions;
        let (mut low, mut high) = (0, transitions.len());
        while low < high {
            let middle = (low + high) >> 1;
            if transitions[middle].symbol.0 < symbol.0 {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        low
    }

    pub fn goto(&self, symbol: SymbolId) -> Option<StateId> {
        let (transitions, position): (&[Transition], usize) =
            (&self.transitions, self.position(symbol));
        if position < transitions.len() && transitions[position].symbol.0 == symbol.0 {
            Some(transitions[position].target)
        } else {
            None
        }
    }

    pub fn shifts(&self, grammar: &Grammar) -> &[Transition] {
        &self.transitions[..self.position(grammar.accept_symbol())]
    }

    pub fn gotos(&self, grammar: &Grammar) -> &[Transition] {
        &self.transitions[self.position(grammar.accept_symbol())..]
    }

    /// The terminals that it shifts. Accepting counts as a shift of `$end`.
    pub fn shifted(&self, grammar: &Grammar) -> BitSet {
        let mut shifted = grammar.terminal_set();
        for shift in self.shifts(grammar) {
            shifted.insert(shift.symbol.index());
        }
        if self.accepts {
            shifted.insert(SymbolId::END.index());
        }
        shifted
    }

    /// The terminals with more than one action, before precedence has a say.
    pub fn contested(&self, grammar: &Grammar) -> Vec<SymbolId> {
        if self.reductions.is_empty() {
            return Vec::new();
        }
        let (mut taken, mut contested) = (self.shifted(grammar), grammar.terminal_set());
        for reduction in &self.reductions {
            contested.union_with(&taken.intersection(&reduction.lookahead));
            taken.union_with(&reduction.lookahead);
        }
        contested.members().into_iter().map(SymbolId::new).collect_vec()
    }

    /// Whether it shifts or accepts `terminal`.
    pub fn takes(&self, terminal: SymbolId) -> bool {
        self.goto(terminal).is_some() || (self.accepts && terminal == SymbolId::END)
    }

    /// The rules that it reduces by on `terminal`.
    pub fn rules_on(&self, terminal: SymbolId) -> impl Iterator<Item = RuleId> {
        self.reductions
            .iter()
            .filter(move |it| it.lookahead.contains(terminal.index()))
            .map(|it| it.rule)
    }
}

/// What a construction has used of its limits.
#[derive(Default)]
struct Size(usize);

impl Size {
    /// Counts `state`, which is the `number`th.
    fn add(&mut self, grammar: &Grammar, number: usize, state: &State) -> Result<(), TooLarge> {
        let sets = state.gotos(grammar).len() + state.reductions.len() + 1;
        self.spend(
            state.kernel.len() + state.transitions.len() + sets * (4 + grammar.terminal_count / 64),
        )?;
        if number < MAX_STATES { Ok(()) } else { Err(TooLarge) }
    }

    fn spend(&mut self, amount: usize) -> Result<(), TooLarge> {
        self.0 += amount;
        if self.0 <= MAX_SIZE { Ok(()) } else { Err(TooLarge) }
    }
}
