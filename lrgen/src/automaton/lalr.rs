//! LALR(1) lookaheads, from DeRemer and Pennello, "Efficient Computation of LALR(1) Look-Ahead Sets"
//! (1982). With `(p, A)` a transition from state `p` on the nonterminal `A`:
//!
//! ```text
//! DR(p, A)      = { t | goto(p, A) shifts t }
//! Read(p, A)    = DR(p, A) ∪ ⋃ { Read(r, C) | (p, A) reads (r, C) }
//! Follow(p, A)  = Read(p, A) ∪ ⋃ { Follow(q, B) | (p, A) includes (q, B) }
//! LA(q, A: ω)   = ⋃ { Follow(p, A) | (q, A: ω) lookback (p, A) }
//!
//! (p, A) reads (r, C)         if r = goto(p, A), and C is nullable
//! (p, A) includes (q, B)      if B: β A γ, γ is nullable, and β leads from q to p
//! (q, A: ω) lookback (p, A)   if ω leads from p to q
//! ```
//!
//! Nothing here needs the states to have distinct cores, so split automata get their lookaheads the
//! same way.

use super::{Automaton, State, StateId, Transition};
use crate::bitset::{BitSet, digraph};
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::lists::{CollectVec, List};

/// The number of a transition on a nonterminal.
pub type GotoIndex = usize;

/// The transitions on nonterminals, numbered state by state.
pub struct Gotos {
    pub list: Vec<(StateId, Transition)>,
    /// For each state, what to add to a position among its transitions.
    offsets: Vec<isize>,
}

impl Gotos {
    pub fn new(grammar: &Grammar, automaton: &Automaton) -> Self {
        let mut gotos = Self { list: Vec::new(), offsets: Vec::new() };
        for (index, state) in automaton.states.iter().enumerate() {
            gotos.offsets.push(gotos.list.len() as isize - state.shifts(grammar).len() as isize);
            gotos
                .list
                .push_all(state.gotos(grammar).iter().map(|&goto| (StateId::new(index), goto)));
        }
        gotos
    }

    pub fn index(&self, automaton: &Automaton, state: StateId, nonterminal: SymbolId) -> GotoIndex {
        automaton.states[state].position(nonterminal).wrapping_add_signed(self.offsets[state])
    }
}

pub fn add_lookaheads(grammar: &Grammar, automaton: &mut Automaton) {
    let gotos = Gotos::new(grammar, automaton);
    let Relations { includes, lookback } = Relations::new(grammar, automaton, &gotos);
    let mut follow = read(grammar, automaton, &gotos);
    digraph(&includes, &mut follow);

    // Most of a large grammar's lookbacks are to sets that are equal, and one union will do for those.
    let mut distinct = std::collections::HashMap::<&BitSet, u32>::new();
    let class = follow
        .iter()
        .enumerate()
        .map(|(index, set)| *distinct.entry(set).or_insert(index as u32))
        .collect_vec();
    let mut last_user = vec![usize::MAX; follow.len()];
    let reductions = automaton.states.iter_mut().flat_map(|state| &mut state.reductions);
    for (number, (reduction, sources)) in reductions.zip(lookback).enumerate() {
        reduction.lookahead = grammar.terminal_set();
        let (class, last_user): (&[u32], &mut [usize]) = (&class, &mut last_user);
        for &source in &sources {
            let source = class[source as usize] as usize;
            if last_user[source] != number {
                last_user[source] = number;
                reduction.lookahead.union_with(&follow[source]);
            }
        }
    }
}

/// `Read` of each goto.
pub fn read(grammar: &Grammar, automaton: &Automaton, gotos: &Gotos) -> Vec<BitSet> {
    // Both `DR` and `reads` depend only on the state that a goto leads to, so they are solved over
    // states, of which there are fewer.
    let mut is_target = vec![false; automaton.states.len()];
    for (_, goto) in &gotos.list {
        is_target[goto.target] = true;
    }
    let direct = |(state, &is_target): (&State, &bool)| {
        if is_target { state.shifted(grammar) } else { grammar.terminal_set() }
    };
    let mut read = automaton.states.iter().zip(&is_target).map(direct).collect_vec();
    let mut reads = vec![Vec::new(); automaton.states.len()];
    for &(state, goto) in gotos.list.iter().filter(|(_, goto)| grammar.sets.nullable[goto.symbol]) {
        reads[state].push(goto.target.index());
    }
    digraph(&reads, &mut read);
    gotos.list.iter().map(|(_, goto)| read[goto.target].clone()).collect_vec()
}

pub struct Relations {
    /// For each goto.
    pub includes: Vec<Vec<GotoIndex>>,
    /// For each reduction of each state.
    lookback: Vec<Vec<u32>>,
}

impl Relations {
    pub fn new(grammar: &Grammar, automaton: &Automaton, gotos: &Gotos) -> Self {
        let states: &[State] = &automaton.states;
        let mut first_reduction = vec![0];
        for state in states.iter() {
            first_reduction
                .push(first_reduction[first_reduction.len() - 1] + state.reductions.len());
        }
        let mut includes = vec![Vec::new(); gotos.list.len()];
        let mut lookback = vec![Vec::new(); first_reduction[states.len()]];

        // For each rule, the position from which all that follows a symbol is nullable.
        let solid =
            |rhs: &[SymbolId]| rhs.iter().rposition(|&it| !grammar.sets.nullable[it]).unwrap_or(0);
        let tails = grammar.rules.iter().map(|rule| solid(&rule.rhs)).collect_vec();
        // The transitions of the state that the walks start from, by symbol.
        let mut first_step = vec![None; grammar.symbols.len()];
        let mut origin = None;
        let has_cuts = states.iter().any(|state| !state.lost_shifts.is_empty());
        let is_reached =
            has_cuts.then(|| super::reachable(grammar, states.len(), |state| &states[state]));
        for (goto, &(start, Transition { symbol: lhs, .. })) in gotos.list.iter().enumerate() {
            if is_reached.as_ref().is_some_and(|it| !it[start]) {
                continue;
            }
            if origin.replace(start) != Some(start) {
                first_step[SymbolId::END] = None;
                for it in states[start.index()].transitions.iter() {
                    first_step[it.symbol] = Some(it.target);
                }
            }
            'rules: for &rule in &grammar.symbols[lhs].rules {
                let rhs: &[SymbolId] = &grammar.rules[rule].rhs;
                let (mut state, mut position) = (start, 0);
                while position < rhs.len() {
                    let symbol = rhs[position];
                    if !grammar.is_terminal(symbol) && position >= tails[rule] {
                        includes[gotos.index(automaton, state, symbol)].push(goto);
                    }
                    // An accepting state has no transition on `$end`.
                    let next = if position == 0 {
                        first_step[symbol]
                    } else {
                        states[state.index()].goto(symbol)
                    };
                    let Some(next) = next else { continue 'rules };
                    if has_cuts
                        && !states[state].lost_shifts.is_empty()
                        && states[state].lost_shifts.contains(&symbol)
                    {
                        continue 'rules;
                    }
                    (state, position) = (next, position + 1);
                }
                let reduction = first_reduction.as_slice()[state.index()]
                    + position_of(&states[state.index()], rule);
                lookback.as_mut_slice()[reduction].push(goto as u32);
            }
        }
        Self { includes, lookback }
    }
}

fn position_of(state: &State, rule: RuleId) -> usize {
    match state.reductions.len() {
        1 => 0,
        _ => state.reductions.partition_point(|reduction| reduction.rule < rule),
    }
}
