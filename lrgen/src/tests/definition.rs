//! The LR constructions as the textbook defines them: slow, and sharing nothing with the product's.

use crate::grammar::{Algorithm, Grammar, SymbolId};
use std::collections::{BTreeMap, BTreeSet};

/// The rule, the dot, and for LR(1) the lookahead.
type Item = (usize, usize, Option<SymbolId>);

type Transitions = BTreeMap<(usize, SymbolId), usize>;

/// The actions of each cell, as `s3`, `r2` or `acc`. GOTO is written as a shift.
pub type Cells = BTreeMap<(usize, SymbolId), BTreeSet<String>>;

pub struct Definition<'a> {
    grammar: &'a Grammar,
    /// `None` is the empty string.
    pub first: BTreeMap<SymbolId, BTreeSet<Option<SymbolId>>>,
    pub follow: BTreeMap<SymbolId, BTreeSet<SymbolId>>,
}

impl<'a> Definition<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let first = grammar.terminals().map(|it| (it, [Some(it)].into())).collect();
        let mut this = Self {
            grammar,
            first,
            follow: [(grammar.accept_symbol(), [SymbolId::END].into())].into(),
        };
        loop {
            let before = (this.first.clone(), this.follow.clone());
            for (_, rule) in grammar.useful_rules() {
                let first = this.first_of(&rule.rhs);
                this.first.entry(rule.lhs).or_default().extend(first);
                for (position, &symbol) in rule.rhs.iter().enumerate() {
                    let inherited = this.follow.get(&rule.lhs).cloned().unwrap_or_default();
                    for next in this.first_of(&rule.rhs[position + 1..]) {
                        this.follow
                            .entry(symbol)
                            .or_default()
                            .extend(next.map_or(inherited.clone(), |it| [it].into()));
                    }
                }
            }
            if before == (this.first.clone(), this.follow.clone()) {
                return this;
            }
        }
    }

    fn first_of(&self, symbols: &[SymbolId]) -> BTreeSet<Option<SymbolId>> {
        let Some((head, rest)) = symbols.split_first() else { return [None].into() };
        let mut first = self.first.get(head).cloned().unwrap_or_default();
        if first.remove(&None) {
            first.extend(self.first_of(rest));
        }
        first
    }

    fn rest(&self, (rule, dot, _): Item) -> &[SymbolId] {
        &self.grammar.rules[rule].rhs[dot..]
    }

    fn closure(&self, mut items: Vec<Item>) -> Vec<Item> {
        for index in 0.. {
            let Some(&item) = items.get(index) else { break };
            let Some((&next, rest)) = self.rest(item).split_first() else { continue };
            let lookaheads =
                item.2.map_or([None].into(), |it| self.first_of(&[rest, &[it]].concat()));
            for (rule, _) in self.grammar.useful_rules().filter(|(_, rule)| rule.lhs == next) {
                let new: Vec<_> = lookaheads
                    .iter()
                    .map(|&it| (rule.index(), 0, it))
                    .filter(|it| !items.contains(it))
                    .collect();
                items.extend(new);
            }
        }
        items
    }

    /// The item sets, and the transitions between them.
    fn collection(&self, lookahead: Option<SymbolId>) -> (Vec<Vec<Item>>, Transitions) {
        let mut states = vec![self.closure(vec![(0, 0, lookahead)])];
        let mut transitions = BTreeMap::new();
        let as_set = |items: &[Item]| items.iter().copied().collect::<BTreeSet<_>>();
        let mut numbers = BTreeMap::from([(as_set(&states[0]), 0)]);
        for index in 0.. {
            let Some(items) = states.get(index).cloned() else { break };
            for &symbol in items.iter().filter_map(|&item| self.rest(item).first()) {
                transitions.entry((index, symbol)).or_insert_with(|| {
                    let moved =
                        items.iter().filter(|&&item| self.rest(item).first() == Some(&symbol));
                    let goto =
                        self.closure(moved.map(|&(rule, dot, it)| (rule, dot + 1, it)).collect());
                    *numbers.entry(as_set(&goto)).or_insert_with(|| {
                        states.push(goto);
                        states.len() - 1
                    })
                });
            }
        }
        (states, transitions)
    }

    pub fn cells(&self, algorithm: Algorithm) -> Cells {
        let lr1 = || self.collection(Some(SymbolId::END));
        let (mut states, transitions) =
            if algorithm == Algorithm::Canonical { lr1() } else { self.collection(None) };
        if algorithm == Algorithm::Lalr {
            let core =
                |items: &[Item]| items.iter().map(|it| (it.0, it.1)).collect::<BTreeSet<_>>();
            let canonical = lr1().0;
            for state in &mut states {
                *state = canonical
                    .iter()
                    .filter(|it| core(it) == core(state))
                    .flatten()
                    .copied()
                    .collect();
            }
        }
        let mut cells: Cells = transitions
            .into_iter()
            .map(|(cell, target)| (cell, [format!("s{target}")].into()))
            .collect();
        for (index, items) in states.iter().enumerate() {
            for &(rule, _, lookahead) in items.iter().filter(|&&item| self.rest(item).is_empty()) {
                let columns = match (rule, lookahead, algorithm) {
                    (0, ..) => vec![SymbolId::END],
                    (_, Some(lookahead), _) => vec![lookahead],
                    (.., Algorithm::Lr0) => self.grammar.columns(),
                    _ => self.follow[&self.grammar.rules[rule].lhs].iter().copied().collect(),
                };
                for column in columns {
                    cells.entry((index, column)).or_default().insert(if rule == 0 {
                        "acc".into()
                    } else {
                        format!("r{rule}")
                    });
                }
            }
        }
        cells
    }
}
