//! The cheapest way to finish an input that has ended too early.
//!
//! It is worked out from the rules, in one pass up the stack. At each height the pass knows the kernel
//! items of the state there, and for each the cheapest way to accept once its rule is reduced. That way is
//! a chain of items further down, each of which waits for the left side of the one before.

use super::guess::BIT;
use super::slips::filling;
use crate::tables::{END, ERROR, Part, RuleId, StateId, SymbolId, Tables, TerminalId};
use alloc::vec;
use alloc::vec::Vec;

type Cost = u64;
/// A symbol that would cost more than this cannot be made. Doubling rules can make one that large.
const MAX_SYMBOL_COST: Cost = 1 << 20;
/// That of a nonterminal. It says less than a name or a number would, and so costs less.
const PLACEHOLDER_COST: Cost = 2 * BIT as Cost;

/// What a completion may consist of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Means {
    AnyTokens,
    /// Only the tokens whose values are known.
    KnownTokens,
    /// Those, and the placeholders of nonterminals.
    KnownValues,
}

#[derive(Clone, Copy)]
pub(crate) enum Move {
    Push(SymbolId),
    Reduce(RuleId),
}

pub(crate) struct Completion {
    /// How many symbols of the stack it keeps, which is as many as possible.
    pub depth: usize,
    /// After these the parser accepts.
    pub moves: Vec<Move>,
}

/// An index into [`Pass::waiting`].
type Link = usize;
/// For the item of a start rule, after which nothing is left to do.
const ACCEPT: Link = Link::MAX;
/// For an item of a closure, whose link is that of its left side.
const UNLINKED: Link = Link::MAX - 1;

#[derive(Clone, Copy)]
struct Item {
    rule: RuleId,
    dot: u16,
    /// The item that goes on after this one's rule, and the cost of all from there on.
    next: Link,
    cost: Cost,
}

/// `stack` is whole, with its start state first. `None` if not even a part of it can be finished.
pub(crate) fn complete(tables: &Tables, stack: &[StateId], means: Means) -> Option<Completion> {
    if tables.rights.is_empty() {
        return None;
    }
    let rules = Rules::new(tables, means);
    let accept = tables.rules[0].lhs;
    let mut starts = (0..tables.rules.len()).filter(|&it| tables.rules[it].lhs == accept);
    let start = starts.nth(stack[0].into())? as RuleId;
    let mut kernel = vec![Item { rule: start, dot: 0, next: ACCEPT, cost: 0 }];
    let mut pass = Pass {
        rules: &rules,
        waiting: Vec::new(),
        predictions: vec![UNPREDICTED; rules.ways.len()],
        predicted: Vec::new(),
    };
    let (mut best, mut is_best_faithful) = (None, false);
    for depth in 0..stack.len() {
        let mut cheapest = Cost::MAX;
        for &item in &kernel {
            // To drop the `=` of `a =` and make `a[]` of the rest is the last resort.
            let is_faithful = depth + 1 == stack.len() || !rules.opens_bracket(item);
            let Some(cost) = rules.finishing(item) else { continue };
            if is_faithful && !is_best_faithful
                || is_faithful == is_best_faithful && cost < cheapest
            {
                (cheapest, best, is_best_faithful) = (cost, Some((depth, item)), is_faithful);
            }
        }
        let Some(&state) = stack.get(depth + 1) else { break };
        kernel = pass.goto(&kernel, tables.symbol(state));
    }
    let (depth, mut item) = best?;
    let mut moves = Vec::new();
    loop {
        rules.make(rules.rest(item), &mut moves);
        let Some(&next) = pass.waiting.get(item.next) else {
            return Some(Completion { depth, moves });
        };
        moves.push(Move::Reduce(item.rule));
        item = next;
    }
}

/// The rules, with the cheapest way to make each symbol.
struct Rules<'a> {
    tables: &'a Tables<'a>,
    /// For each rule, its right side and the next rule with the same left side.
    rights: Vec<(&'a [SymbolId], Option<RuleId>)>,
    /// For each symbol.
    ways: Vec<Way>,
}

#[derive(Clone, Copy, Default)]
struct Way {
    first_rule: Option<RuleId>,
    /// `None` if the symbol cannot be made.
    cost: Option<Cost>,
    /// `None` for a token or a placeholder.
    cheapest_rule: Option<RuleId>,
}

impl<'a> Rules<'a> {
    #[inline(never)]
    fn new(tables: &'a Tables<'a>, means: Means) -> Self {
        let last = tables.rules.iter().fold(0, |last, rule| rule.lhs.max(last));
        let (mut ways, mut rights) = (vec![Way::default(); usize::from(last) + 1], Vec::new());
        let mut rest = tables.rights;
        for (id, rule) in (0..).zip(tables.rules) {
            let right = rest.split_off(..usize::from(rule.length)).unwrap_or_default();
            rights.push((right, ways[usize::from(rule.lhs)].first_rule.replace(id)));
        }
        for (terminal, way) in (0..tables.terminals.len() as TerminalId).zip(&mut ways) {
            way.cost = token_cost(tables, terminal, means);
        }
        for &symbol in tables.placeholders.iter().filter(|_| means == Means::KnownValues) {
            ways[usize::from(symbol)].cost = Some(PLACEHOLDER_COST);
        }
        let mut rules = Self { tables, rights, ways };
        while rules.improve() {}
        rules
    }

    /// Tries each rule as the way to make its left side, and returns whether one is cheaper than the last.
    fn improve(&mut self) -> bool {
        let mut has_improved = false;
        // Later rules mostly make what earlier ones use.
        for (id, rule) in self.tables.rules.iter().enumerate().rev() {
            // Each rule costs a little, so that no symbol is made by way of itself.
            let Some(cost) = self.cost_of(self.rights[id].0).map(|it| it + 1) else { continue };
            let way = &mut self.ways[usize::from(rule.lhs)];
            if cost < way.cost.unwrap_or(MAX_SYMBOL_COST) {
                (way.cost, way.cheapest_rule, has_improved) =
                    (Some(cost), Some(id as RuleId), true);
            }
        }
        has_improved
    }

    #[inline(never)]
    fn cost_of(&self, symbols: &[SymbolId]) -> Option<Cost> {
        symbols.iter().try_fold(0, |sum, &it| Some(sum + self.ways.get(usize::from(it))?.cost?))
    }

    /// The symbols after the dot.
    #[inline(never)]
    fn rest(&self, item: Item) -> &'a [SymbolId] {
        &self.rights[usize::from(item.rule)].0[item.dot.into()..]
    }

    fn opens_bracket(&self, item: Item) -> bool {
        let is_terminal = |it: &&SymbolId| usize::from(**it) < self.tables.terminals.len();
        self.rest(item)
            .first()
            .filter(is_terminal)
            .is_some_and(|&it| self.tables.part(it) == Part::Opener)
    }

    /// The cost of all from the dot on.
    #[inline(never)]
    fn finishing(&self, item: Item) -> Option<Cost> {
        Some(self.cost_of(self.rest(item))? + item.cost + 1)
    }

    #[inline(never)]
    fn make(&self, symbols: &[SymbolId], moves: &mut Vec<Move>) {
        let (mut pending, mut symbols) = (Vec::new(), symbols);
        loop {
            for &symbol in core::mem::take(&mut symbols).iter().rev() {
                pending.push(Move::Push(symbol));
            }
            let Some(step) = pending.pop() else { return };
            if let Move::Push(symbol) = step
                && let Some(rule) = self.ways[usize::from(symbol)].cheapest_rule
            {
                pending.push(Move::Reduce(rule));
                symbols = self.rights[usize::from(rule)].0;
            } else {
                moves.push(step);
            }
        }
    }
}

fn token_cost(tables: &Tables, terminal: TerminalId, means: Means) -> Option<Cost> {
    let is_allowed = match terminal {
        ERROR => false,
        // A rule may name the end of the input, but no text stands for it.
        END => means == Means::KnownValues,
        _ => means == Means::AnyTokens || tables.can_make_up(terminal),
    };
    is_allowed.then(|| filling(tables, terminal) as Cost)
}

#[derive(Clone, Copy)]
struct Prediction {
    /// The cheapest item of the present closure that waits for a nonterminal.
    parent: Option<Item>,
    /// Its link, if it has one yet.
    link: Link,
}

const UNPREDICTED: Prediction = Prediction { parent: None, link: UNLINKED };

/// The pass up the stack.
struct Pass<'a> {
    rules: &'a Rules<'a>,
    /// The items that the links name. Each has its dot after the nonterminal that it waits for.
    waiting: Vec<Item>,
    /// For each symbol.
    predictions: Vec<Prediction>,
    /// The nonterminals of the present closure.
    predicted: Vec<SymbolId>,
}

impl Pass<'_> {
    /// The kernel after `symbol`, without the items after which the parser cannot get to the end.
    fn goto(&mut self, kernel: &[Item], symbol: SymbolId) -> Vec<Item> {
        let (mut next, mut pending) = (Vec::new(), Vec::new());
        for &item in kernel {
            self.predict(item, &mut pending);
            if self.rules.rest(item).first() == Some(&symbol) {
                next.push(Item { dot: item.dot + 1, ..item });
            }
        }
        let mut done = 0;
        while let Some(&left) = pending.get(done) {
            done += 1;
            self.each_item(left, &mut |pass, item| pass.predict(item, &mut pending));
        }
        let predicted = core::mem::take(&mut self.predicted);
        for &left in &predicted {
            self.each_item(left, &mut |pass, item| {
                if pass.rules.rest(item).first() == Some(&symbol) {
                    next.push(Item { dot: 1, next: pass.link(left), ..item });
                }
            });
        }
        for &left in &predicted {
            self.predictions[usize::from(left)] = UNPREDICTED;
        }
        next
    }

    /// Visits the items of the closure for the rules of `left`.
    #[inline(never)]
    fn each_item(&mut self, left: SymbolId, visit: &mut dyn FnMut(&mut Self, Item)) {
        let parent = self.predictions[usize::from(left)].parent;
        let Some(cost) = parent.and_then(|it| self.rules.finishing(it)) else { return };
        let mut rule = self.rules.ways[usize::from(left)].first_rule;
        while let Some(id) = rule {
            visit(self, Item { rule: id, dot: 0, next: UNLINKED, cost });
            rule = self.rules.rights[usize::from(id)].1;
        }
    }

    /// Makes `item` the parent of the nonterminal after its dot, if it is the cheapest so far.
    fn predict(&mut self, item: Item, pending: &mut Vec<SymbolId>) {
        let (rules, parent) = (self.rules, Item { dot: item.dot + 1, ..item });
        let is_nonterminal = |it: &&SymbolId| usize::from(**it) >= rules.tables.terminals.len();
        let Some(&left) = rules.rest(item).first().filter(is_nonterminal) else { return };
        let (Some(cost), Some(Prediction { parent: slot, .. })) =
            (rules.finishing(parent), self.predictions.get_mut(usize::from(left)))
        else {
            return;
        };
        match slot.and_then(|it| rules.finishing(it)) {
            Some(known) if known <= cost => return,
            Some(_) => {}
            None => self.predicted.push(left),
        }
        *slot = Some(parent);
        pending.push(left);
    }

    /// The link to the parent of `left`. Only the few items that a kernel leads to are kept.
    fn link(&mut self, left: SymbolId) -> Link {
        let Prediction { link: known, .. } = self.predictions[usize::from(left)];
        let first = if known == UNLINKED { self.waiting.len() } else { known };
        let (mut at, mut child) = (usize::from(left), UNLINKED);
        loop {
            let Prediction { parent, link } = &mut self.predictions[at];
            let parent = parent.filter(|_| *link == UNLINKED);
            if let Some(parent) = parent {
                *link = self.waiting.len();
                self.waiting.push(parent);
            }
            if let Some(child) = self.waiting.get_mut(child) {
                child.next = *link;
            }
            let Some(Item { rule, next: UNLINKED, .. }) = parent else { return first };
            (child, at) = (*link, self.rules.tables.rules[usize::from(rule)].lhs.into());
        }
    }
}
