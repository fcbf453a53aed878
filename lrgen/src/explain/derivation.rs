//! Partial derivation trees: how they are put together, found along a path, and drawn.

use super::Graph;
use crate::automaton::{ItemId, StateId};
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::lists::{CollectVec, List};
use crate::text::pad;
use std::collections::{HashMap, HashSet, VecDeque};
use unicode_width::UnicodeWidthStr;

/// The deepest tree that is drawn, which is about a screen of lines.
const MAX_DEPTH: usize = 60;

type NodeIndex = usize;

/// A tree with a dot among its leaves, where the parser stands. It grows outward from one item, and
/// downward from the first leaf after the dot that is not yet done with.
#[derive(Clone)]
pub struct Derivation {
    nodes: Vec<Node>,
    root: NodeIndex,
    /// The leaves after the dot that are not yet done with.
    open: VecDeque<NodeIndex>,
    /// The rules that it uses.
    pub rules: Vec<RuleId>,
}

#[derive(Clone)]
struct Node {
    /// `None` for the dot.
    symbol: Option<SymbolId>,
    /// `None` for a leaf.
    children: Option<Vec<NodeIndex>>,
}

impl Derivation {
    pub(super) fn new(graph: &Graph, item: ItemId) -> Self {
        let mut derivation = Self {
            nodes: vec![Node { symbol: None, children: None }],
            root: 0,
            open: VecDeque::new(),
            rules: Vec::new(),
        };
        derivation.wrap(graph, item, item);
        derivation
    }

    /// Makes the root the symbol after the dot of `parent`.
    pub(super) fn nest_in(&mut self, graph: &Graph, parent: ItemId) {
        self.wrap(graph, parent, parent.advanced());
    }

    /// Puts the root between what precedes the dot of `before` and what follows that of `after`.
    fn wrap(&mut self, graph: &Graph, before: ItemId, after: ItemId) {
        let rhs: &[SymbolId] = &graph.grammar.rules[graph.items.rule[before]].rhs;
        let mut children = self.leaves(&rhs[..graph.items.dot(before)]);
        let rest = self.leaves(&graph.rest(after));
        self.rules.push(graph.items.rule[before]);
        children.push(self.root);
        children.extend_from_slice(&rest);
        self.open.extend(rest);
        self.root = self.nodes.len();
        self.nodes.push(Node { symbol: Some(graph.lhs(before)), children: Some(children) });
    }

    /// Leaves the first open leaf as it is.
    pub(super) fn pass(&mut self) {
        self.open.pop_front();
    }

    /// Expands the first open leaf.
    pub(super) fn expand(&mut self, grammar: &Grammar, rule: RuleId) {
        let Some(leaf) = self.open.pop_front() else { return };
        let children = self.leaves(&grammar.rules[rule].rhs);
        for &child in children.iter().rev() {
            self.open.push_front(child);
        }
        self.nodes[leaf].children = Some(children);
        self.rules.push(rule);
    }

    fn leaves(&mut self, symbols: &[SymbolId]) -> Vec<NodeIndex> {
        let first = self.nodes.len();
        self.nodes
            .push_all(symbols.iter().map(|&symbol| Node { symbol: Some(symbol), children: None }));
        (first..self.nodes.len()).collect_vec()
    }

    /// Expands the open leaves until `terminal` is the first.
    fn lead_with(&mut self, grammar: &Grammar, terminal: SymbolId) {
        while let Some(symbol) =
            self.open.front().and_then(|&leaf| self.nodes[leaf].symbol).filter(|&it| it != terminal)
        {
            let mut chain = left_corner(grammar, symbol, terminal);
            if chain.is_empty() {
                self.erase();
            }
            while let Some((rule, position)) = chain.pop() {
                self.expand(grammar, rule);
                for _ in 0..position {
                    self.erase();
                }
            }
        }
    }

    /// Lets the first open leaf, which is nullable, stand for nothing.
    fn erase(&mut self) {
        if let Some(leaf) = self.open.pop_front() {
            self.nodes[leaf].children = Some(Vec::new());
        }
    }

    /// The leaves, with `None` for the dot.
    pub fn frontier(&self) -> Vec<Option<SymbolId>> {
        let (mut frontier, mut pending) = (Vec::new(), vec![self.root]);
        while let Some(index) = pending.pop() {
            match &self.nodes[index].children {
                Some(children) => pending.push_all(children.iter().rev().copied()),
                None => frontier.push(self.nodes[index].symbol),
            }
        }
        frontier
    }

    pub fn sentence(&self, grammar: &Grammar) -> String {
        self.frontier().into_iter().map(|leaf| label(grammar, leaf)).collect_vec().join(" ")
    }

    /// Each nonterminal has its right side on the line below it:
    ///
    /// ```text
    /// expr
    /// └ expr              '+' expr
    ///   └ expr '+' expr •
    /// ```
    pub fn draw(&self, grammar: &Grammar) -> String {
        let mut lines = Vec::new();
        self.draw_node(grammar, self.root, 0, 0, &mut lines);
        lines.join("\n")
    }

    /// Returns the column after the node and all under it.
    fn draw_node(
        &self,
        grammar: &Grammar,
        index: NodeIndex,
        depth: usize,
        column: usize,
        lines: &mut Vec<String>,
    ) -> usize {
        let write = |lines: &mut Vec<String>, depth: usize, text: &str| -> usize {
            lines.resize(lines.len().max(depth + 1), String::new());
            lines[depth] = pad(&lines[depth], column) + text;
            column + text.width()
        };
        let end = write(lines, depth, label(grammar, self.nodes[index].symbol));
        end.max(match self.nodes[index].children.as_deref() {
            None => 0,
            Some([]) => write(lines, depth + 1, "└ ε"),
            Some(_) if depth >= MAX_DEPTH => write(lines, depth + 1, "└ …"),
            Some(children) => {
                let corner = write(lines, depth + 1, "└");
                children.iter().fold(corner, |end, &child| {
                    self.draw_node(grammar, child, depth + 1, end + 1, lines)
                })
            }
        })
    }
}

fn label(grammar: &Grammar, symbol: Option<SymbolId>) -> &str {
    symbol.map_or("•", |symbol| grammar.name(symbol))
}

/// The fewest steps by which `symbol` derives a string that starts with `terminal`, last step first.
/// Each is a rule, and the position of the symbol to go on with.
fn left_corner(grammar: &Grammar, symbol: SymbolId, terminal: SymbolId) -> Vec<(RuleId, usize)> {
    let mut reached_by = HashMap::new();
    let mut queue = VecDeque::from([symbol]);
    while let Some(lhs) = queue.pop_front().filter(|&it| it != terminal) {
        for &rule in &grammar.symbols[lhs].rules {
            for (position, &next) in grammar.rules[rule].rhs.iter().enumerate() {
                if next != symbol && !reached_by.contains_key(&next) {
                    reached_by.insert(next, (rule, position));
                    queue.push_back(next);
                }
                if !grammar.sets.nullable[next] {
                    break;
                }
            }
        }
    }
    let step = |symbol: SymbolId| reached_by.get(&symbol).copied();
    std::iter::successors(step(terminal), |&(rule, _)| step(grammar.rules[rule].lhs)).collect_vec()
}

/// A derivation with the fewest levels in which the symbols of `path` lead to one of `items`, and
/// `lookahead`, if any, comes next.
pub(super) fn along(
    graph: &Graph,
    path: &[StateId],
    items: &[ItemId],
    lookahead: Option<SymbolId>,
) -> Option<Derivation> {
    #[derive(Clone, Copy, PartialEq, Eq, Hash)]
    struct Place {
        item: ItemId,
        /// The index in `path` of the item's state.
        position: usize,
        /// The lookahead, as long as nothing supplies it.
        needed: Option<SymbolId>,
    }
    let sets = &graph.grammar.sets;
    // Each with the index of the place that it is the parent of.
    let mut places = items
        .iter()
        .map(|&item| (Place { item, position: path.len() - 1, needed: lookahead }, None))
        .collect_vec();
    let mut seen = HashSet::new();
    let mut index = 0;
    while !graph.is_start(places.get(index)?.0.item) {
        let Place { item, position, needed } = places[index].0;
        let position = position.checked_sub(graph.items.dot(item))?;
        for &parent in graph.expecting(path[position], graph.lhs(item)) {
            let rest = graph.rest(parent.advanced());
            let place = Place {
                item: parent,
                position,
                needed: needed.filter(|&it| !sets.may_start(&rest, it)),
            };
            if (place.needed.is_none() || sets.is_nullable(&rest)) && seen.insert(place) {
                places.push((place, Some(index)));
            }
        }
        index += 1;
    }
    let mut chain = std::iter::successors(Some(index), |&it| places[it].1)
        .map(|it| places[it].0.item)
        .collect_vec();
    let mut derivation = Derivation::new(graph, chain.pop()?);
    // `$accept` tells the reader nothing, unless its `$end` is the lookahead.
    let outermost = usize::from(lookahead != Some(SymbolId::END)).min(chain.len());
    for &parent in chain[outermost..].iter().rev() {
        derivation.nest_in(graph, parent);
    }
    if let Some(terminal) = lookahead {
        derivation.lead_with(graph.grammar, terminal);
    }
    Some(derivation)
}
