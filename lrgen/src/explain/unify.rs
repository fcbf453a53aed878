//! The search for one sentence with two derivations, after Isradisaikul and Myers, "Finding
//! Counterexamples from Parsing Conflicts" (2015).
//!
//! Two trees grow from the conflict's two items. To the left of the dot they share the parser's
//! stack, so they can only step back over the same symbols, through the same states. To the right
//! each has symbols left over, which are expanded until they match. The search ends when both are
//! whole trees of one nonterminal. They differ, as the parser acts differently at the dot.

use super::{Derivation, Graph};
use crate::automaton::{ItemId, StateId};
use crate::grammar::{RuleId, SymbolId};
use crate::lists::{CollectVec, List};
use crate::table::Conflict;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::rc::Rc;

/// The most symbols that one side may have left over. A longer example would not be read, and the
/// limit keeps a left-recursive rule from leading the search astray.
const MAX_LEFT_OVER: usize = 24;

/// 0 or 1.
type Side = usize;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Configuration {
    /// The state at the left edge of what has been shared so far.
    state: StateId,
    /// The rule at each tree's root, with the dot at that edge.
    items: [ItemId; 2],
    /// The leaves of each tree that the other has not matched yet.
    left_over: [Vec<SymbolId>; 2],
    has_lookahead: bool,
}

#[derive(Clone, Copy)]
enum Move {
    Start,
    /// Both sides' first left-over symbols are the same.
    Match,
    Expand(Side, RuleId),
    /// Both dots go back over one symbol, to this state.
    StepBack(StateId),
    /// The side's root becomes a child of this item.
    Nest(Side, ItemId),
}

struct Node {
    configuration: Rc<Configuration>,
    previous: usize,
    last_move: Move,
    cost: usize,
}

/// `corridor` limits the states that the shared stack may hold.
pub fn search(
    graph: &Graph,
    conflict: &Conflict,
    items: &[Vec<ItemId>; 2],
    corridor: Option<&[StateId]>,
    steps: &mut usize,
) -> Option<[Derivation; 2]> {
    let mut search = Search {
        graph,
        lookahead: conflict.terminal,
        corridor,
        nodes: Vec::new(),
        seen: HashSet::new(),
        queue: BinaryHeap::new(),
    };
    for items in
        items[0].iter().flat_map(|&first| items[1].iter().map(move |&second| [first, second]))
    {
        let start = Configuration {
            state: conflict.state,
            items,
            left_over: items.map(|it| graph.rest(it)),
            has_lookahead: false,
        };
        search.add(start, 0, Move::Start, 0);
    }
    while let Some(Reverse((_, index))) = search.queue.pop() {
        let (configuration, cost) =
            (Rc::clone(&search.nodes[index].configuration), search.nodes[index].cost);
        if search.is_unified(&configuration) {
            return Some(search.replay(index));
        }
        let moves = search.moves(&configuration);
        *steps = steps.checked_sub(moves.len())?;
        for step in moves {
            search.add(search.apply(&configuration, step), index, step, cost + 1);
        }
    }
    None
}

struct Search<'a> {
    graph: &'a Graph<'a>,
    lookahead: SymbolId,
    corridor: Option<&'a [StateId]>,
    nodes: Vec<Node>,
    seen: HashSet<Rc<Configuration>>,
    /// Nodes by their cost and an estimate of what is still to come.
    queue: BinaryHeap<Reverse<(usize, usize)>>,
}

impl Search<'_> {
    fn is_unified(&self, configuration: &Configuration) -> bool {
        let Configuration { items: [first, second], left_over, .. } = configuration;
        left_over.iter().all(Vec::is_empty)
            && self.graph.items.dot(*first) + self.graph.items.dot(*second) == 0
            && self.graph.lhs(*first) == self.graph.lhs(*second)
    }

    fn moves(&self, configuration: &Configuration) -> Vec<Move> {
        let (graph, grammar) = (self.graph, self.graph.grammar);
        let Configuration { state, items, left_over, has_lookahead } = configuration;
        let expansions = |side: Side| {
            let rules =
                left_over[side].first().into_iter().flat_map(|&head| &grammar.symbols[head].rules);
            rules.copied().map(move |rule| (side, rule))
        };
        let both = || expansions(0).chain(expansions(1));
        match [left_over[0].first(), left_over[1].first()] {
            [Some(first), Some(second)]
                if first == second && (*has_lookahead || *first == self.lookahead) =>
            {
                // A nullable symbol may have to vanish on one side only.
                let vanishing = both().filter(|&(_, rule)| grammar.rules[rule].rhs.is_empty());
                return [Move::Match]
                    .into_iter()
                    .chain(vanishing.map(|(side, rule)| Move::Expand(side, rule)))
                    .collect_vec();
            }
            [Some(_), Some(_)] => {
                return both().map(|(side, rule)| Move::Expand(side, rule)).collect_vec();
            }
            _ => {}
        }
        let vanishing =
            both().filter(|&(_, rule)| grammar.sets.is_nullable(&grammar.rules[rule].rhs));
        let mut moves = vanishing.map(|(side, rule)| Move::Expand(side, rule)).collect_vec();
        // A side with nothing left over must grow. If it first has to step back, so has the other.
        let is_at_edge = |side: Side| graph.items.dot(items[side]) == 0;
        let must_nest = |&side: &Side| {
            is_at_edge(side) && (left_over[side].is_empty() || !is_at_edge(1 - side))
        };
        for side in (0..2).filter(must_nest) {
            moves.push_all(
                graph
                    .expecting(*state, graph.lhs(items[side]))
                    .iter()
                    .map(|&parent| Move::Nest(side, parent)),
            );
        }
        if !is_at_edge(0) && !is_at_edge(1) {
            let allowed = graph.predecessors[*state]
                .iter()
                .filter(|it| self.corridor.is_none_or(|states| states.contains(it)));
            moves.push_all(allowed.map(|&it| Move::StepBack(it)));
        }
        moves
    }

    fn apply(&self, before: &Configuration, step: Move) -> Configuration {
        let mut after = before.clone();
        match step {
            Move::Start => {}
            Move::Match => {
                for symbols in after.left_over.iter_mut() {
                    _ = symbols.remove(0);
                }
                after.has_lookahead = true;
            }
            Move::Expand(side, rule) => {
                _ = after.left_over[side]
                    .splice(..1, self.graph.grammar.rules[rule].rhs.iter().copied())
            }
            Move::StepBack(state) => {
                (after.state, after.items) = (state, after.items.map(ItemId::retreated))
            }
            Move::Nest(side, parent) => {
                after.items[side] = parent;
                after.left_over[side].push_all(self.graph.rest(parent.advanced()));
            }
        }
        after
    }

    fn add(&mut self, configuration: Configuration, previous: usize, last_move: Move, cost: usize) {
        let [first, second] = configuration.left_over.each_ref().map(Vec::len);
        if first.max(second) > MAX_LEFT_OVER || !self.can_match(&configuration) {
            return;
        }
        let configuration = Rc::new(configuration);
        if self.seen.insert(Rc::clone(&configuration)) {
            let behind: usize =
                configuration.items.map(|item| self.graph.items.dot(item)).into_iter().sum();
            self.queue.push(Reverse((cost + 2 * (first + second + behind), self.nodes.len())));
            self.nodes.push(Node { configuration, previous, last_move, cost });
        }
    }

    /// Whether both sides can go on with the same terminal.
    fn can_match(&self, configuration: &Configuration) -> bool {
        let sets = &self.graph.grammar.sets;
        let [first, second] = &configuration.left_over;
        if !configuration.has_lookahead {
            return [first, second]
                .iter()
                .all(|it| sets.may_start(it, self.lookahead) || sets.is_nullable(it));
        }
        let mut starts = [(); 2].map(|()| self.graph.grammar.terminal_set());
        sets.add_first(first, &mut starts[0])
            || sets.add_first(second, &mut starts[1])
            || starts[0].intersects(&starts[1])
    }

    fn replay(&self, last: usize) -> [Derivation; 2] {
        let earlier = |node: &&Node| {
            (!matches!(node.last_move, Move::Start)).then(|| &self.nodes[node.previous])
        };
        let history = std::iter::successors(Some(&self.nodes[last]), earlier).collect_vec();
        let mut trees = history[history.len() - 1]
            .configuration
            .items
            .map(|item| Derivation::new(self.graph, item));
        for node in history.into_iter().rev() {
            match node.last_move {
                Move::Start | Move::StepBack(_) => {}
                Move::Match => {
                    for tree in &mut trees {
                        tree.pass();
                    }
                }
                Move::Expand(side, rule) => trees[side].expand(self.graph.grammar, rule),
                Move::Nest(side, parent) => trees[side].nest_in(self.graph, parent),
            }
        }
        trees
    }
}
