//! The shortest path to a conflict on which its lookahead really can follow the reductions.
//!
//! The plain shortest path to the state is often not one: the lookahead may come from another way
//! of getting there. So the search runs backwards, and keeps for each reduction the items that
//! would have to have the lookahead, until the items before them supply it.

use super::{Choice, Graph};
use crate::automaton::{ItemId, StateId};
use crate::grammar::SymbolId;
use crate::index::distinct;
use crate::lists::{CollectVec, List};
use crate::table::Conflict;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

pub struct OutOfSteps;

/// For each reduction still in need, the kernel items of which one must have the lookahead.
type Needs = Vec<Vec<ItemId>>;

struct Node {
    state: StateId,
    needs: Needs,
    /// The node one symbol nearer to the conflict.
    toward: Option<usize>,
    depth: usize,
}

/// `Ok(None)` if there is no such path.
pub fn shortest(
    graph: &Graph,
    conflict: &Conflict,
    choices: &[Choice],
    steps: &mut usize,
) -> Result<Option<Vec<StateId>>, OutOfSteps> {
    let reductions = choices.iter().filter(|&&choice| choice != Choice::Shift);
    let mut candidates = vec![Node {
        state: conflict.state,
        needs: reductions.map(|&choice| graph.items_of(conflict, choice)).collect_vec(),
        toward: None,
        depth: 0,
    }];
    let mut queue = BinaryHeap::from([Reverse((0, 0))]);
    let mut seen = HashSet::new();
    while let Some(Reverse((_, index))) = queue.pop() {
        let Node { state, depth, .. } = candidates[index];
        let mut needs: Needs = candidates[index]
            .needs
            .iter()
            .filter_map(|it| lift(graph, state, it, conflict.terminal))
            .collect_vec();
        if needs.is_empty() {
            let mut path = graph.shortest_path(state);
            path.push_all(
                std::iter::successors(candidates[index].toward, |&it| candidates[it].toward)
                    .map(|it| candidates[it].state),
            );
            return Ok(Some(path));
        }
        if needs.iter().any(Vec::is_empty) || !seen.insert((state, needs.clone())) {
            continue;
        }
        *steps = steps.checked_sub(graph.predecessors[state].len()).ok_or(OutOfSteps)?;
        for item in needs.iter_mut().flatten() {
            *item = item.retreated();
        }
        for &state in &graph.predecessors[state] {
            queue.push(Reverse((depth + 1 + graph.distance[state], candidates.len())));
            candidates.push(Node {
                state,
                needs: needs.clone(),
                toward: Some(index),
                depth: depth + 1,
            });
        }
    }
    Ok(None)
}

/// The kernel items from which `items` of `state` would inherit `terminal`, or `None` if they have
/// it anyway.
fn lift(
    graph: &Graph,
    state: StateId,
    items: &[ItemId],
    terminal: SymbolId,
) -> Option<Vec<ItemId>> {
    let sets = &graph.grammar.sets;
    let (mut pending, mut kernel) = (items.to_vec(), Vec::new());
    let mut visited = Vec::new();
    while let Some(item) = pending.pop() {
        if graph.items.dot(item) > 0 {
            kernel.push(item);
        } else if !visited.contains(&graph.lhs(item)) {
            visited.push(graph.lhs(item));
            for &parent in graph.expecting(state, graph.lhs(item)) {
                let rest = graph.rest(parent.advanced());
                if sets.may_start(&rest, terminal) {
                    return None;
                }
                if sets.is_nullable(&rest) {
                    pending.push(parent);
                }
            }
        }
    }
    Some(distinct(kernel))
}
