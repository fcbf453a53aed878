//! The lookahead DFA of one decision, after Parr and Fisher, "LL(*): The Foundation of the ANTLR Parser
//! Generator" (2011).
//!
//! A *configuration* is an alternative of the decision, and a call stack of items that says where a parser
//! is after some lookahead. The subset construction over them makes the states, and a state in which one
//! alternative is left predicts it. Where a rule calls itself, the older part of the stack is forgotten. That
//! bounds the stack, and a parser with an empty one may return to wherever its rule is used.

use crate::automaton::{ItemId, Items};
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::interner::Interner;
use std::collections::{BTreeMap, BTreeSet};

/// How often one item may be on a stack. Each bound up to this is tried, as the least gives the smallest DFA.
const MAX_RECURSION: usize = 3;
/// The most configurations that are made for one decision and one bound.
const MAX_CONFIGURATIONS: usize = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Target {
    State(usize),
    Predict(RuleId),
}

/// For each state, where each terminal leads. The first is the start.
pub type Dfa = Vec<BTreeMap<SymbolId, Target>>;

pub enum Failure {
    /// After this lookahead, whatever can follow in one of the two rules can in the other.
    Alike(Vec<SymbolId>, [RuleId; 2]),
    TooLarge,
}

/// The stack's last item is the present one. It is empty after the end of the input.
type Configuration = (Vec<ItemId>, RuleId);

pub struct Builder<'a> {
    grammar: &'a Grammar,
    items: Items,
    /// For each symbol, the items that directly follow a use of it.
    returns: Vec<Vec<ItemId>>,
    /// How many configurations may still be made.
    budget: usize,
}

impl<'a> Builder<'a> {
    /// The grammar must have no left recursion.
    pub fn new(grammar: &'a Grammar) -> Self {
        let (items, mut returns) = (Items::new(grammar), vec![Vec::new(); grammar.symbols.len()]);
        for (id, rule) in grammar.useful_rules() {
            for (position, &symbol) in rule.rhs.iter().enumerate() {
                returns[symbol].push(items.at(id, position + 1));
            }
        }
        Self { grammar, items, returns, budget: 0 }
    }

    pub fn dfa(&mut self, decision: SymbolId) -> Result<Dfa, Failure> {
        let mut failure = Failure::TooLarge;
        for recursion in 1..=MAX_RECURSION {
            match self.subsets(decision, recursion) {
                Ok(dfa) => return Ok(minimal(&dfa)),
                Err(Failure::TooLarge) => break,
                Err(alike) => failure = alike,
            }
        }
        Err(failure)
    }

    fn subsets(&mut self, decision: SymbolId, recursion: usize) -> Result<Dfa, Failure> {
        self.budget = MAX_CONFIGURATIONS;
        let rules = self.grammar.symbols[decision].rules.iter();
        let start = rules.map(|&rule| (vec![self.items.at(rule, 0)], rule)).collect();
        let (mut states, mut paths, mut dfa) = (Interner::default(), vec![Vec::new()], Dfa::new());
        states.intern(&self.closure(start, recursion)?);
        while let Some(state) = states.get(dfa.len()).cloned() {
            if let Some([one, other]) = state.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                return Err(Failure::Alike(paths.swap_remove(dfa.len()), [one.1, other.1]));
            }
            let mut row = BTreeMap::new();
            for (terminal, moved) in self.moves(state) {
                let first = moved[0].1;
                let target = if moved.iter().all(|it| it.1 == first) {
                    Target::Predict(first)
                } else {
                    Target::State(states.intern(&self.closure(moved, recursion)?))
                };
                paths.resize(states.len(), [&paths[dfa.len()][..], &[terminal]].concat());
                row.insert(terminal, target);
            }
            dfa.push(row);
        }
        Ok(dfa)
    }

    fn moves(&self, state: Vec<Configuration>) -> BTreeMap<SymbolId, Vec<Configuration>> {
        let mut moves: BTreeMap<SymbolId, Vec<Configuration>> = BTreeMap::new();
        for (mut stack, rule) in state {
            let next = stack.pop().and_then(|item| Some((item.advanced(), self.items.next[item]?)));
            stack.extend(next.map(|it| it.0));
            moves.entry(next.map_or(SymbolId::END, |it| it.1)).or_default().push((stack, rule));
        }
        moves
    }

    /// The configurations that stand before a terminal, after any calls and returns. They are in order.
    fn closure(
        &mut self,
        mut pending: Vec<Configuration>,
        recursion: usize,
    ) -> Result<Vec<Configuration>, Failure> {
        let (grammar, mut seen) = (self.grammar, BTreeSet::new());
        while let Some((mut stack, rule)) = pending.pop() {
            self.budget = self.budget.checked_sub(1).ok_or(Failure::TooLarge)?;
            if !seen.insert((stack.clone(), rule)) {
                continue;
            }
            let Some(item) = stack.pop() else { continue };
            let lhs = self.items.lhs(grammar, item);
            match self.items.next[item] {
                Some(symbol) if grammar.is_terminal(symbol) => {}
                Some(symbol) => {
                    // A call at the end of a rule need not return to it, so a list takes no stack.
                    if stack.is_empty() || self.items.next[item.advanced()].is_some() {
                        stack.push(item.advanced());
                    }
                    let calls =
                        stack.iter().enumerate().rev().filter(|it| *it.1 == item.advanced());
                    if let Some(oldest) = calls.map(|it| it.0).nth(recursion) {
                        stack.drain(..=oldest);
                    }
                    for &called in &grammar.symbols[symbol].rules {
                        pending.push(([&stack[..], &[self.items.at(called, 0)]].concat(), rule));
                    }
                }
                None if !stack.is_empty() || lhs == grammar.accept_symbol() => {
                    pending.push((stack, rule))
                }
                None => pending.extend(self.returns[lhs].iter().map(|&it| (vec![it], rule))),
            }
        }
        let waits =
            |item: &ItemId| self.items.next[*item].is_some_and(|it| grammar.is_terminal(it));
        Ok(seen.into_iter().filter(|it| it.0.last().is_none_or(waits)).collect())
    }
}

/// Merges the states that predict alike, by Moore's method.
fn minimal(dfa: &Dfa) -> Dfa {
    let mut classes = vec![0; dfa.len()];
    loop {
        let mut rows = Interner::default();
        let by_class = |(&terminal, &target): (&SymbolId, &Target)| match target {
            Target::State(state) => (terminal, Target::State(classes[state])),
            Target::Predict(_) => (terminal, target),
        };
        let finer: Vec<usize> = dfa
            .iter()
            .map(|row| rows.intern(&BTreeMap::from_iter(row.iter().map(by_class))))
            .collect();
        if finer == classes {
            return rows.to_vec();
        }
        classes = finer;
    }
}
