//! LR(0) items, and their closure.

use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::index::index_type;
use crate::lists::{CollectVec, List};

index_type! {
    /// A rule with a dot in it. The items of a rule have consecutive numbers.
    ItemId
}

impl ItemId {
    /// The item with the dot one symbol further on.
    #[inline(always)]
    pub fn advanced(self) -> Self {
        Self(self.0 + 1)
    }

    pub fn retreated(self) -> Self {
        Self(self.0 - 1)
    }
}

pub struct Items {
    /// For each item, the symbol after its dot.
    pub next: Vec<Option<SymbolId>>,
    /// For each item.
    pub rule: Vec<RuleId>,
    /// For each rule, its item with the dot at the start.
    first: Vec<ItemId>,
    /// For each nonterminal, the first items of its rules.
    predicted: Vec<Vec<ItemId>>,
    terminal_count: usize,
}

impl Items {
    pub fn new(grammar: &Grammar) -> Self {
        let (mut next, mut rule, mut first) = (Vec::new(), Vec::new(), Vec::new());
        for (index, written) in grammar.rules.iter().enumerate() {
            first.push(ItemId::new(next.len()));
            next.push_all(written.rhs.iter().copied().map(Some).chain([None]));
            rule.resize(next.len(), RuleId::new(index));
        }
        let predicted = grammar
            .symbols
            .iter()
            .map(|it| it.rules.iter().map(|&rule| first[rule]).collect_vec())
            .collect_vec();
        Self { next, rule, first, predicted, terminal_count: grammar.terminal_count }
    }

    pub fn at(&self, rule: RuleId, dot: usize) -> ItemId {
        ItemId::new(self.first[rule].index() + dot)
    }

    pub fn completed(&self, grammar: &Grammar, rule: RuleId) -> ItemId {
        self.at(rule, grammar.rules[rule].rhs.len())
    }

    pub fn dot(&self, item: ItemId) -> usize {
        item.index() - self.first[self.rule[item]].index()
    }

    pub fn lhs(&self, grammar: &Grammar, item: ItemId) -> SymbolId {
        grammar.rules[self.rule[item]].lhs
    }

    /// The symbols after the dot.
    pub fn rest<'a>(&self, grammar: &'a Grammar, item: ItemId) -> &'a [SymbolId] {
        &grammar.rules[self.rule[item]].rhs[self.dot(item)..]
    }

    pub fn text(&self, grammar: &Grammar, item: ItemId) -> String {
        grammar.item_text(self.rule[item], self.dot(item))
    }
}

/// Computes closures, with memory that is kept from one to the next.
pub struct Closure<'a> {
    items: &'a Items,
    list: Vec<ItemId>,
    /// For each nonterminal, the last round that added its rules.
    added_in: Vec<usize>,
    round: usize,
}

impl<'a> Closure<'a> {
    pub fn new(items: &'a Items) -> Self {
        Self { items, list: Vec::new(), added_in: vec![0; items.predicted.len()], round: 0 }
    }

    /// The kernel, then the other items in the order in which the textbook's algorithm adds them.
    pub fn closure(&mut self, kernel: &[ItemId]) -> &[ItemId] {
        let next: &[Option<SymbolId>] = &self.items.next;
        self.round += 1;
        self.list.clear();
        self.list.extend_from_slice(kernel);
        let mut index = 0;
        while index < self.list.len() {
            if let Some(symbol) = next[self.list.as_slice()[index].index()]
                && symbol.index() >= self.items.terminal_count
                && self.added_in[symbol] != self.round
            {
                self.added_in[symbol] = self.round;
                self.list.extend_from_slice(&self.items.predicted[symbol]);
            }
            index += 1;
        }
        &self.list
    }
}
