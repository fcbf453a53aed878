//! Random sentences of bounded size that go through a given rule.

use super::pick;
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::workbench::shortest::Shortest;
use fastrand::Rng;
use std::collections::VecDeque;

/// A rule that needs a longer sentence than this is not used. Shortest sentences can grow exponentially.
const MAX_LENGTH: usize = 100_000;

/// A symbol in the right side of a rule.
#[derive(Clone, Copy)]
struct Place {
    rule: RuleId,
    position: usize,
}

pub struct Deriver<'a> {
    grammar: &'a Grammar,
    /// Those that some sentence can use.
    pub rules: Vec<RuleId>,
    shortest: Shortest,
    /// For each symbol, the fewest tokens that a sentence has around it, and its place in that sentence.
    margins: Vec<Option<usize>>,
    nearest: Vec<Option<Place>>,
    places: Vec<Vec<Place>>,
}

/// The rules that the first start symbol leads to without an `error`.
pub fn reachable_rules(grammar: &Grammar) -> Vec<RuleId> {
    Deriver::new(grammar, &|terminal| terminal != SymbolId::ERROR).rules
}

impl<'a> Deriver<'a> {
    pub fn new(grammar: &'a Grammar, is_available: &dyn Fn(SymbolId) -> bool) -> Self {
        let count = grammar.symbols.len();
        let rules = Vec::from_iter(grammar.useful_rules().map(|it| it.0));
        let mut deriver = Self {
            grammar,
            rules: Vec::new(),
            shortest: Shortest::new(grammar, &rules, &|it| is_available(it).then_some(1), counted),
            margins: vec![None; count],
            nearest: vec![None; count],
            places: vec![Vec::new(); count],
        };
        deriver.find_margins();
        for (id, rule) in grammar.useful_rules() {
            if deriver.margins[rule.lhs].is_some() && deriver.length(id).is_some() {
                deriver.rules.push(id);
                for (position, &symbol) in rule.rhs.iter().enumerate() {
                    deriver.places[symbol].push(Place { rule: id, position });
                }
            }
        }
        deriver
    }

    fn find_margins(&mut self) {
        let start = self.grammar.rules[0].rhs[0];
        self.margins[start] = Some(0);
        let mut pending = VecDeque::from([start]);
        while let Some(symbol) = pending.pop_front() {
            for &rule in &self.grammar.symbols[symbol].rules {
                for (position, &inner) in self.grammar.rules[rule].rhs.iter().enumerate() {
                    let place = Place { rule, position };
                    let margin = self.margin(place).filter(|&it| it <= MAX_LENGTH);
                    if margin.is_some_and(|it| self.margins[inner].is_none_or(|known| it < known)) {
                        (self.margins[inner], self.nearest[inner]) = (margin, Some(place));
                        pending.push_back(inner);
                    }
                }
            }
        }
    }

    /// That of the rule's shortest sentence.
    fn length(&self, rule: RuleId) -> Option<usize> {
        counted(self.shortest.sum(&self.grammar.rules[rule].rhs)?)
    }

    /// The fewest tokens that a sentence has around `place`.
    fn margin(&self, Place { rule: id, position }: Place) -> Option<usize> {
        let rule = &self.grammar.rules[id];
        Some(
            self.margins[rule.lhs]? + self.length(id)? - self.shortest.lengths[rule.rhs[position]]?,
        )
    }

    /// A sentence that uses `target`, and as it goes some of the `wanted` rules. It has at most `size`
    /// tokens, unless the shortest with `target` has more.
    pub fn sentence(
        &self,
        target: RuleId,
        wanted: &[RuleId],
        size: usize,
        random: &mut Rng,
    ) -> Vec<SymbolId> {
        let least = self.margins[self.grammar.rules[target].lhs]
            .zip(self.length(target))
            .map_or(0, |it| it.0 + it.1);
        let mut spare = size.saturating_sub(least);
        let mut path = self.path_to(target, &mut spare, random);
        let distances = self.distances(wanted);
        let mut is_wanted = vec![false; self.grammar.rules.len()];
        for &rule in wanted {
            is_wanted[rule] = true;
        }
        // Each symbol that is left to derive, and whether it is on the path.
        let (mut pending, mut sentence) = (vec![(self.grammar.rules[0].rhs[0], true)], Vec::new());
        while let Some((symbol, is_on_path)) = pending.pop() {
            let Some(shortest) = self.shortest.rules[symbol] else {
                sentence.push(symbol);
                continue;
            };
            let (rule, onward) = match is_on_path.then(|| path.pop()) {
                Some(Some(place)) => (place.rule, Some(place.position)),
                Some(None) => (target, None),
                None => (
                    self.choose(symbol, &is_wanted, &distances, &mut spare, random)
                        .unwrap_or(shortest),
                    None,
                ),
            };
            is_wanted[rule] = false;
            let rhs = self.grammar.rules[rule].rhs.iter().enumerate().rev();
            pending.extend(rhs.map(|(position, &symbol)| (symbol, onward == Some(position))));
        }
        sentence
    }

    /// The places from `target` up to the start symbol. Its detours take up to half of `spare`.
    fn path_to(&self, target: RuleId, spare: &mut usize, random: &mut Rng) -> Vec<Place> {
        let (mut path, mut symbol, kept) = (Vec::new(), self.grammar.rules[target].lhs, *spare / 2);
        loop {
            let detour = pick(random, &self.places[symbol])
                .filter(|_| random.u8(..3) > 0)
                .and_then(|&place| {
                    let extra = self.margin(place)? - self.margins[symbol]?;
                    *spare = spare.checked_sub(extra.max(1)).filter(|&it| it >= kept)?;
                    Some(place)
                });
            let Some(place) = detour.or(self.nearest[symbol]) else { return path };
            path.push(place);
            symbol = self.grammar.rules[place.rule].lhs;
        }
    }

    /// For each symbol, through how many rules it leads to one of `wanted`.
    fn distances(&self, wanted: &[RuleId]) -> Vec<usize> {
        let mut distances = vec![usize::MAX; self.grammar.symbols.len()];
        let mut pending: VecDeque<(RuleId, usize)> = wanted.iter().map(|&rule| (rule, 1)).collect();
        while let Some((rule, distance)) = pending.pop_front() {
            let lhs = self.grammar.rules[rule].lhs;
            if distances[lhs] == usize::MAX {
                distances[lhs] = distance;
                pending.extend(self.places[lhs].iter().map(|place| (place.rule, distance + 1)));
            }
        }
        distances
    }

    /// A rule that fits into `spare`, and most often one near a wanted rule. `None` calls for the shortest.
    fn choose(
        &self,
        symbol: SymbolId,
        is_wanted: &[bool],
        distances: &[usize],
        spare: &mut usize,
        random: &mut Rng,
    ) -> Option<RuleId> {
        // A rule that adds no token costs one all the same, so that a derivation ends.
        let cost =
            |rule: RuleId| Some((self.length(rule)? - self.shortest.lengths[symbol]?).max(1));
        let mut rules = self.grammar.symbols[symbol].rules.clone();
        rules.retain(|&rule| cost(rule).is_some_and(|it| it <= *spare));
        let distance = |rule: RuleId| {
            let inner = self.grammar.rules[rule].rhs.iter().map(|&it| distances[it]).min();
            if is_wanted[rule] { 0 } else { inner.unwrap_or(usize::MAX) }
        };
        let least = rules.iter().map(|&rule| distance(rule)).min()?;
        if least == 0 || (least < usize::MAX && random.bool()) {
            rules.retain(|&rule| distance(rule) == least);
        } else if random.u8(..3) == 0 {
            return None;
        }
        let rule = *pick(random, &rules)?;
        *spare -= cost(rule)?;
        Some(rule)
    }
}

/// An empty rule counts as a token, as it takes a step too.
fn counted(length: usize) -> Option<usize> {
    (length <= MAX_LENGTH).then_some(length.max(1))
}
