//! Whether a grammar is LR(k), by Knuth's canonical construction, up to its first conflict.

use super::quoted;
use crate::automaton::{ItemId, Items};
use crate::grammar::{Grammar, SymbolId};
use std::collections::{BTreeMap, BTreeSet, HashSet, VecDeque};

/// The most strings that are put together. Their number grows exponentially with k, and this many
/// take a few seconds.
const MAX_STEPS: usize = 5_000_000;

/// At most k terminals. A lookahead is shorter only if it ends in `$end`.
type Strings = BTreeSet<Vec<SymbolId>>;
type ItemSet = BTreeMap<ItemId, Strings>;

pub struct OutOfSteps;

struct Construction<'a> {
    grammar: &'a Grammar,
    items: Items,
    k: usize,
    /// FIRST_k of each symbol.
    first: Vec<Strings>,
    steps: usize,
}

/// The first conflict, in words.
pub fn conflict(grammar: &Grammar, k: usize) -> Result<Option<String>, OutOfSteps> {
    let first = (0..grammar.symbols.len())
        .map(SymbolId::new)
        .map(|it| grammar.is_terminal(it).then(|| vec![it]).into_iter().collect());
    let mut construction =
        Construction { grammar, items: Items::new(grammar), k, first: first.collect(), steps: 0 };
    construction.first_sets()?;
    let start = |&rule| {
        (
            ItemSet::from([(construction.items.at(rule, 0), [vec![SymbolId::END]].into())]),
            Vec::new(),
        )
    };
    let mut queue: VecDeque<(ItemSet, Vec<SymbolId>)> =
        grammar.start_rules.iter().map(start).collect();
    let mut seen = HashSet::new();
    while let Some((kernel, prefix)) = queue.pop_front() {
        let state = construction.closure(kernel)?;
        if let Some(clash) = construction.clash(&state)? {
            let place = if prefix.is_empty() {
                "at the start".to_owned()
            } else {
                format!("after {}", grammar.names(&prefix).join(" "))
            };
            return Ok(Some(format!("{place}, {clash}")));
        }
        let mut successors: BTreeMap<SymbolId, ItemSet> = BTreeMap::new();
        for (item, lookaheads) in state {
            if let Some(it) = construction.items.next[item] {
                _ = successors.entry(it).or_default().insert(item.advanced(), lookaheads.clone());
            }
        }
        let fresh = successors.into_iter().filter(|(_, kernel)| seen.insert(kernel.clone()));
        queue.extend(fresh.map(|(symbol, kernel)| (kernel, [&prefix[..], &[symbol]].concat())));
    }
    Ok(None)
}

impl Construction<'_> {
    fn first_sets(&mut self) -> Result<(), OutOfSteps> {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (_, rule) in self.grammar.useful_rules() {
                for string in self.first_of(&rule.rhs, &[Vec::new()].into())? {
                    has_grown |= self.first[rule.lhs].insert(string);
                }
            }
        }
        Ok(())
    }

    /// FIRST_k of `symbols` followed by one of `after`.
    fn first_of(&mut self, symbols: &[SymbolId], after: &Strings) -> Result<Strings, OutOfSteps> {
        let (mut whole, mut short): (Strings, Strings) = (Strings::new(), [Vec::new()].into());
        for set in symbols.iter().map(|&symbol| &self.first[symbol]).chain([after]) {
            self.steps += 1 + short.len() * set.len();
            if self.steps > MAX_STEPS {
                return Err(OutOfSteps);
            }
            let joined = short.iter().flat_map(|head| {
                set.iter().map(|tail| head.iter().chain(tail).copied().take(self.k).collect())
            });
            let full: Strings;
            (full, short) = joined.partition(|string: &Vec<SymbolId>| string.len() == self.k);
            whole.extend(full);
        }
        whole.extend(short);
        Ok(whole)
    }

    fn closure(&mut self, mut state: ItemSet) -> Result<ItemSet, OutOfSteps> {
        let mut pending: Vec<(ItemId, Strings)> = state.clone().into_iter().collect();
        while let Some((item, lookaheads)) = pending.pop() {
            let Some(symbol) = self.items.next[item].filter(|&it| !self.grammar.is_terminal(it))
            else {
                continue;
            };
            let following =
                self.first_of(self.items.rest(self.grammar, item.advanced()), &lookaheads)?;
            for predicted in
                self.grammar.symbols[symbol].rules.iter().map(|&rule| self.items.at(rule, 0))
            {
                let known: &mut Strings = state.entry(predicted).or_default();
                let new: Strings =
                    following.iter().filter(|&it| known.insert(it.clone())).cloned().collect();
                self.steps += following.len();
                if !new.is_empty() {
                    pending.push((predicted, new));
                }
            }
        }
        Ok(state)
    }

    fn clash(&mut self, state: &ItemSet) -> Result<Option<String>, OutOfSteps> {
        let grammar: &Grammar = self.grammar;
        let mut reducing: BTreeMap<&[SymbolId], ItemId> = BTreeMap::new();
        let mut items: Vec<(&ItemId, &Strings)> = state
            .iter()
            .filter(|it| self.items.next[*it.0].is_none_or(|next| grammar.is_terminal(next)))
            .collect();
        items.sort_by_key(|it| self.items.next[*it.0].is_some());
        for (&item, lookaheads) in items {
            let rest: &[SymbolId] = self.items.rest(grammar, item);
            if let Some((string, &other)) = self
                .first_of(rest, lookaheads)?
                .iter()
                .find_map(|it| reducing.get_key_value(it.as_slice()))
            {
                let (verb, rules) = (
                    if rest.is_empty() { "reduce by" } else { "shift in" },
                    [other, item].map(|it| quoted(grammar, self.items.rule[it])),
                );
                return Ok(Some(format!(
                    "on {}: reduce by {}, or {verb} {}",
                    grammar.names(string).join(" "),
                    rules[0],
                    rules[1]
                )));
            }
            reducing.extend(
                lookaheads
                    .iter()
                    .filter(|_| rest.is_empty())
                    .map(|string| (string.as_slice(), item)),
            );
        }
        Ok(None)
    }
}
