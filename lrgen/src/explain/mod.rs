//! Explains conflicts by example.
//!
//! `prefix` finds a shortest input after which both actions are right for the lookahead, and
//! `derivation` shows why each is. `unify` then looks for one sentence with both readings. Only if
//! it finds one is the grammar called ambiguous. All searches count steps, never time, so the
//! result is the same on every machine.

mod advice;
mod culprit;
mod derivation;
mod graph;
mod prefix;
mod report;
mod unify;

pub use derivation::Derivation;
pub use graph::Graph;
pub use report::{Explain, report};
#[cfg(feature = "cli")]
pub use report::{SEE_ADVICE, plan_in};

use crate::automaton::StateId;
use crate::grammar::{Algorithm, Grammar, RuleId, SymbolId};
use crate::lists::{CollectVec, List};
use crate::table::{Conflict, Table};

/// The steps for one search, and for all the searches of each kind together. Steps and not time are
/// counted, so that every machine gives the same report.
const STEPS_PER_SEARCH: usize = 30_000;
const TOTAL_STEPS: usize = 8_000_000;
/// How many pairs of a cell's actions are tried. This covers all pairs of five actions.
const MAX_PAIRS: usize = 10;

/// Conflicts that are about the same reductions, and so share a cause.
pub struct Group<'a> {
    pub conflicts: Vec<&'a Conflict>,
    /// That of the first.
    pub explanation: Option<Explanation>,
}

/// The groups are in the order of their rules, and not yet explained.
pub fn groups<'a>(conflicts: impl IntoIterator<Item = &'a Conflict>) -> Vec<Group<'a>> {
    let key = |conflict: &&'a Conflict| (&conflict.rules, conflict.shifts);
    let mut conflicts = conflicts.into_iter().collect_vec();
    conflicts.order_by(key);
    let runs = conflicts.chunk_by(|one, next| key(one) == key(next));
    runs.map(|run| Group { conflicts: run.to_vec(), explanation: None }).collect_vec()
}

/// One of a conflict's actions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    Shift,
    Reduce(RuleId),
}

#[derive(Clone)]
pub struct Explanation {
    pub cause: Cause,
    /// The symbols of a shortest input that leads to the conflict's state, without the lookahead.
    pub prefix: Vec<SymbolId>,
    /// Two of the actions, each with a derivation that needs it if there is one.
    pub readings: Vec<(Choice, Option<Derivation>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The two derivations are of one sentence.
    Ambiguity,
    /// Both actions are right after the prefix, for sentences that may differ further on.
    Undecided,
    /// Each action is right after some input, but no input makes both right.
    Merging,
    /// The lookahead cannot follow a reduction here at all.
    CoarseLookahead,
    /// The searches ran out of steps, or precedence has cut off the inputs that would tell.
    Unknown,
}

pub struct Explainer<'a> {
    graph: Graph<'a>,
    prefix_steps: Budget,
    unifying_steps: Budget,
}

/// The steps that are left.
struct Budget(usize);

impl Budget {
    /// Runs `search` with a share of the steps.
    fn spend<T>(&mut self, search: impl FnOnce(&mut usize) -> T) -> T {
        let share = self.0.min(STEPS_PER_SEARCH);
        let mut left = share;
        let result = search(&mut left);
        self.0 -= share - left;
        result
    }
}

impl<'a> Explainer<'a> {
    pub fn new(grammar: &'a Grammar, table: &'a Table) -> Self {
        Self {
            graph: Graph::new(grammar, table),
            prefix_steps: Budget(TOTAL_STEPS),
            unifying_steps: Budget(TOTAL_STEPS),
        }
    }

    pub fn explain(&mut self, conflict: &Conflict) -> Explanation {
        let reductions = conflict.rules.iter().map(|&rule| Choice::Reduce(rule));
        let choices =
            conflict.shifts.then_some(Choice::Shift).into_iter().chain(reductions).collect_vec();
        let pairs =
            (1..choices.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        let mut is_certain = choices.len() * (choices.len() - 1) / 2 <= MAX_PAIRS;
        for pair in pairs.take(MAX_PAIRS).map(|(first, second)| [choices[first], choices[second]]) {
            match self.path(conflict, &pair) {
                Ok(Some(path)) => return self.explain_pair(conflict, pair, &path),
                Ok(None) => {}
                Err(prefix::OutOfSteps) => is_certain = false,
            }
        }
        let paths = [0, 1].map(|index| self.path(conflict, &choices[index..=index]));
        let algorithm = self.graph.grammar.settings.algorithm;
        let cause = match &paths {
            _ if !is_certain => Cause::Unknown,
            [Ok(None), _] | [_, Ok(None)]
                if matches!(algorithm, Algorithm::Lr0 | Algorithm::Slr) =>
            {
                Cause::CoarseLookahead
            }
            [Ok(Some(_)), Ok(Some(_))] => Cause::Merging,
            _ => Cause::Unknown,
        };
        let paths = paths.map(|path| path.ok().flatten());
        let reading = |(&choice, path): (&Choice, &Option<Vec<StateId>>)| {
            (choice, path.as_ref().and_then(|path| self.derivation(conflict, choice, path)))
        };
        let readings = choices.iter().zip(&paths).map(reading).collect_vec();
        let path = paths
            .into_iter()
            .flatten()
            .next()
            .unwrap_or_else(|| self.graph.shortest_path(conflict.state));
        Explanation { cause, prefix: self.graph.symbols(&path), readings }
    }

    fn explain_pair(
        &mut self,
        conflict: &Conflict,
        pair: [Choice; 2],
        path: &[StateId],
    ) -> Explanation {
        let prefix = self.graph.symbols(path);
        let items = pair.map(|choice| self.graph.items_of(conflict, choice));
        // Keeping to the states of the shortest path makes the search far smaller, and mostly does.
        for corridor in [Some(path), None] {
            let graph = &self.graph;
            if let Some(both) = self
                .unifying_steps
                .spend(|steps| unify::search(graph, conflict, &items, corridor, steps))
            {
                let readings = pair.into_iter().zip(both.map(Some)).collect_vec();
                return Explanation { cause: Cause::Ambiguity, prefix, readings };
            }
        }
        let readings = pair.map(|choice| (choice, self.derivation(conflict, choice, path))).into();
        Explanation { cause: Cause::Undecided, prefix, readings }
    }

    fn path(
        &mut self,
        conflict: &Conflict,
        choices: &[Choice],
    ) -> Result<Option<Vec<StateId>>, prefix::OutOfSteps> {
        let graph = &self.graph;
        self.prefix_steps.spend(|steps| prefix::shortest(graph, conflict, choices, steps))
    }

    fn derivation(
        &self,
        conflict: &Conflict,
        choice: Choice,
        path: &[StateId],
    ) -> Option<Derivation> {
        let lookahead = (choice != Choice::Shift).then_some(conflict.terminal);
        derivation::along(&self.graph, path, &self.graph.items_of(conflict, choice), lookahead)
    }
}
