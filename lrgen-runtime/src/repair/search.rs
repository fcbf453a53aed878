//! The search for the cheapest repair: CPCT+, from Diekmann and Tratt, "Don't Panic! Better, Fewer,
//! Syntax Errors for LR Parsers" (2020).
//!
//! A configuration is a stack and a place in the input. Inserting or deleting a token costs 1, and
//! shifting one is free. Configurations are visited by cost until one has shifted three tokens in a
//! row, or accepts. All that do so at that cost then race on, and the one that gets furthest wins.
//!
//! We add one thing. If even the winner meets another error at once, it has most likely caused that
//! error, so the next cost is searched too, and wins if it gets well past that place.
//!
//! Equal configurations are found by comparing the numbers of their stacks, and are merged.

use super::guess::{Change, Cost, Standing, Winner, ranking};
use super::race::{ACCEPTED, CONVINCING, SHIFTS, pass};
use super::slips::{Candidate, excess, filling};
use super::window::{HORIZON, Window};
use crate::driver::stack_tree::{Moved, StackId, StackTree};
use crate::tables::{END, Part, Tables, TerminalId, UNDEFINED};
use alloc::vec::Vec;
use core::ops::Range;

/// A step of a repair.
#[derive(Clone, Copy, Debug)]
enum TokenEdit {
    Insert(TerminalId),
    Delete(TerminalId),
    Keep,
}

/// The best repair from `stack` on, which is the one at the window's error.
#[inline(never)]
pub(super) fn cheapest(
    stacks: &mut StackTree,
    stack: StackId,
    window: &mut Window,
    insertable: &[Candidate],
) -> Option<Winner> {
    let start = Configuration {
        stack,
        position: 0,
        shifts: 0,
        previous: NONE,
        edit: None,
        same_stack: NONE,
    };
    let (configurations, latest) = (alloc::vec![start], Vec::new());
    let mut search = Search { stacks, window, configurations, latest, level: 0..1 };
    let Finisher { configuration, reach } = search.best(insertable)?;
    let changes = search.changes(configuration);
    let is_clear = changes.iter().all(|it| are_punctuation(search.stacks.tables, &it.inserted));
    Some(Winner {
        changes,
        is_clear,
        standing: Standing::Possible,
        reach: ACCEPTED.min(search.window.error + reach),
    })
}

/// Where closers and separators are all that lacks, there is little else that it could be.
pub(super) fn are_punctuation(tables: &Tables, terminals: &[TerminalId]) -> bool {
    terminals
        .iter()
        .all(|&it| matches!(tables.part(it), Part::Closer | Part::Separator | Part::Other))
}

/// An index into [`Search::configurations`].
type Index = u32;
const NONE: Index = Index::MAX;

#[derive(Clone, Copy)]
struct Configuration {
    stack: StackId,
    /// How many tokens of input are behind it.
    position: u16,
    /// How many it has shifted since its last insertion or deletion.
    shifts: u8,
    /// The configuration it came from, and how.
    previous: Index,
    edit: Option<TokenEdit>,
    /// The next older configuration with the same stack.
    same_stack: Index,
}

/// The winner of a race.
#[derive(Clone, Copy)]
struct Finisher {
    configuration: Index,
    /// The position of its next error, or at least one that it gets to.
    reach: usize,
}

struct Search<'a, 'stacks, 'window> {
    stacks: &'a mut StackTree<'stacks>,
    window: &'a mut Window<'window>,
    configurations: Vec<Configuration>,
    /// For each stack, the latest configuration that has it.
    latest: Vec<Index>,
    /// The configurations of the highest cost so far.
    level: Range<Index>,
}

impl Search<'_, '_, '_> {
    fn best(&mut self, insertable: &[Candidate]) -> Option<Finisher> {
        let cheapest = self.successes(insertable, usize::MAX)?;
        let cheapest = self.race(cheapest, CONVINCING);
        // An error at the end of the input has no others in its wake.
        if cheapest.reach >= CONVINCING || self.terminal_at(cheapest.reach) == Some(END) {
            return Some(cheapest);
        }
        let goal = cheapest.reach + CONVINCING;
        let dearer = self.successes(insertable, 1).map(|dearer| self.race(dearer, goal));
        Some(dearer.filter(|it| it.reach >= goal).unwrap_or(cheapest))
    }

    /// The successes of the lowest cost among the next `costs` costs.
    fn successes(&mut self, insertable: &[Candidate], costs: usize) -> Option<Vec<Index>> {
        let mut successes = Vec::new();
        for _ in 0..costs {
            if self.level.is_empty()
                || !successes.is_empty()
                || self.stacks.steps >= self.stacks.limit
            {
                break;
            }
            for from in self.level.clone() {
                let Configuration { stack, position, edit, shifts, .. } =
                    self.configurations[from as usize];
                // Text that is no token is the next error, so a repair ends before it.
                let is_past_invalid =
                    (0..position).any(|it| self.terminal_at(it.into()) == Some(UNDEFINED));
                if usize::from(shifts) == SHIFTS || is_past_invalid {
                    continue;
                }
                if self.stacks.steps >= self.stacks.limit {
                    break;
                }
                // Deleting and then inserting gives what inserting and then deleting does.
                if !matches!(edit, Some(TokenEdit::Delete(_))) {
                    for &Candidate { terminal, .. } in insertable {
                        if let Some(next) = self.stacks.insert(stack, terminal) {
                            self.visit(from, TokenEdit::Insert(terminal), next, &mut successes);
                        }
                    }
                }
                if let Some(terminal) =
                    self.terminal_at(position.into()).filter(|it| ![END, UNDEFINED].contains(it))
                {
                    self.visit(from, TokenEdit::Delete(terminal), stack, &mut successes);
                }
            }
            self.level = self.level.end..self.configurations.len() as Index;
        }
        (!successes.is_empty()).then_some(successes)
    }

    /// Adds the configuration that `edit` leads to, and those that it reaches for free.
    fn visit(
        &mut self,
        mut from: Index,
        mut edit: TokenEdit,
        mut stack: StackId,
        successes: &mut Vec<Index>,
    ) {
        while let Some(index) = self.add(from, edit, stack) {
            let Configuration { position, shifts, .. } = self.configurations[index as usize];
            if usize::from(shifts) == SHIFTS {
                return successes.push(index);
            }
            let Some(terminal) = self.terminal_at(position.into()) else { return };
            match pass(self.stacks, stack, terminal) {
                Moved::Shifted(next) => (from, edit, stack) = (index, TokenEdit::Keep, next),
                Moved::Accepted => return successes.push(index),
                Moved::Failed => return,
            }
        }
    }

    /// Returns `None` if an equal configuration is known, which then costs no more.
    fn add(&mut self, previous: Index, edit: TokenEdit, stack: StackId) -> Option<Index> {
        let before = self.configurations[previous as usize];
        let (position, shifts) = match edit {
            TokenEdit::Insert(_) => (before.position, 0),
            TokenEdit::Delete(_) => (before.position + 1, 0),
            TokenEdit::Keep => (before.position + 1, before.shifts + 1),
        };
        let deletes = |edit: Option<TokenEdit>| matches!(edit, Some(TokenEdit::Delete(_)));
        self.latest.resize(self.stacks.len(), NONE);
        let same_stack = self.latest[stack as usize];
        let mut other = same_stack;
        while let Some(known) = self.configurations.get(other as usize) {
            self.stacks.steps += 1;
            let is_as_free = !deletes(known.edit) || deletes(Some(edit));
            if known.position == position && known.shifts == shifts && is_as_free {
                return None;
            }
            other = known.same_stack;
        }
        let index = self.configurations.len() as Index;
        self.configurations.push(Configuration {
            stack,
            position,
            shifts,
            previous,
            edit: Some(edit),
            same_stack,
        });
        self.latest[stack as usize] = index;
        Some(index)
    }

    /// Parses on from each success, token by token, until one is left and the position `goal` is
    /// reached. Among equals the winner has the fewest demerits, then was found first.
    fn race(&mut self, successes: Vec<Index>, goal: usize) -> Finisher {
        let ranks = ranking(successes.len(), &|it| self.demerits(successes[it]));
        // The race gets as many steps as the search has had.
        let (left, steps) =
            (self.stacks.limit.saturating_sub(self.stacks.steps), self.stacks.steps);
        self.stacks.limit = self.stacks.limit.saturating_add(steps);
        let mut runners = Vec::new();
        for &rank in &ranks {
            let success = successes[rank];
            runners.push((success, self.configurations[success as usize].stack));
        }
        // The position at which each stack was last reached, by a runner of better rank.
        let mut reached = Vec::new();
        let mut position = 0;
        'race: while runners.len() > 1 || position < goal {
            let Some(terminal) = self.terminal_at(position) else { break };
            let mut survivors = Vec::with_capacity(runners.len());
            for &(runner, stack) in &runners {
                if usize::from(self.configurations[runner as usize].position) > position {
                    survivors.push((runner, stack));
                    continue;
                }
                match pass(self.stacks, stack, terminal) {
                    Moved::Accepted => {
                        (runners[0].0, position) = (runner, ACCEPTED);
                        break 'race;
                    }
                    Moved::Failed => {}
                    Moved::Shifted(next) => {
                        reached.resize(self.stacks.len(), None);
                        if reached[next as usize].replace(position) != Some(position) {
                            survivors.push((runner, next));
                        }
                    }
                }
            }
            if survivors.is_empty() {
                break;
            }
            runners = survivors;
            position += 1;
        }
        self.stacks.limit = self.stacks.steps + left;
        Finisher { configuration: runners[0].0, reach: position }
    }

    /// How unlikely the slips of a success are, and how many constructs it leaves open.
    fn demerits(&self, index: Index) -> (Cost, usize) {
        let cost = |edit: TokenEdit| match edit {
            TokenEdit::Insert(terminal) => filling(self.stacks.tables, terminal),
            TokenEdit::Delete(terminal) => excess(self.stacks.tables, terminal) / 2,
            TokenEdit::Keep => 0,
        };
        let depth = self.stacks.depth(self.configurations[index as usize].stack);
        (self.edits(index).iter().copied().map(cost).sum(), depth)
    }

    fn edits(&self, last: Index) -> Vec<TokenEdit> {
        let get = |index: Index| self.configurations.get(index as usize);
        let path = core::iter::successors(get(last), |it| get(it.previous));
        let mut edits: Vec<TokenEdit> = path.filter_map(|it| it.edit).collect();
        edits.reverse();
        edits
    }

    fn changes(&self, last: Index) -> Vec<Change> {
        let (mut changes, mut at) = (Vec::new(), self.window.error);
        for run in self.edits(last).split(|edit| matches!(edit, TokenEdit::Keep)) {
            let mut change = Change { at, ..Change::default() };
            for edit in run {
                match *edit {
                    TokenEdit::Insert(terminal) => change.inserted.push(terminal),
                    _ => change.removed += 1,
                }
            }
            at += change.removed + 1;
            if !run.is_empty() {
                changes.push(change);
            }
        }
        changes
    }

    fn terminal_at(&mut self, position: usize) -> Option<TerminalId> {
        self.window.terminal(self.window.error + position.min(HORIZON))
    }
}
