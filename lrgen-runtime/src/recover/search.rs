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
//! Stacks are interned in a tree, so equal configurations are found by comparing numbers, and are
//! merged. Only states are touched: no action runs.

use crate::tables::{Action, END, Insertion, Rule, StateId, Tables, TerminalId};
use alloc::vec::Vec;
use core::ops::Range;

/// The shifts in a row that make a repair a success.
const SHIFTS: u8 = 3;
/// A repair that lasts for fewer tokens than this is in doubt, and one that lasts this much longer
/// is worth a higher cost.
const CONVINCING: u16 = 20;
/// How many tokens of input the search and the race may look at.
pub(crate) const HORIZON: usize = 1000;
/// The most steps (table lookups) for one error. A step allocates at most 64 bytes.
const MAX_STEPS: usize = 1_500_000;
/// The steps that each of the first errors gets even when the pool is empty, and how many do. That
/// is enough for two edits in a language like Lua, for as many errors as anyone reads.
const EARLY_STEPS: usize = 20_000;
const EARLY_ERRORS: usize = 100;
/// The same for each later error, for each terminal. It is enough to try every single edit.
const LATE_STEPS_PER_TERMINAL: usize = 16;
/// The steps in the pool at first, and what each token shifted adds.
const POOL: usize = 3 * MAX_STEPS;
const STEPS_PER_TOKEN: usize = 100;

/// A step of a repair.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Edit {
    Insert(TerminalId),
    Delete(TerminalId),
    Keep(TerminalId),
}

/// The steps that the searches of one parse share, so that nonsense is given up on quickly.
pub(crate) struct Budget {
    pool: usize,
    searches: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { pool: POOL, searches: 0 }
    }
}

impl Budget {
    #[inline(always)]
    pub fn earn(&mut self) {
        self.pool = self.pool.saturating_add(STEPS_PER_TOKEN);
    }

    /// The steps that the next search may take.
    fn grant(&mut self, tables: &Tables) -> usize {
        self.searches += 1;
        let least = if self.searches <= EARLY_ERRORS {
            EARLY_STEPS
        } else {
            LATE_STEPS_PER_TERMINAL * tables.terminals.len()
        };
        self.pool.min(MAX_STEPS).max(least)
    }
}

/// The best repair, without the shifts at its end. `next_terminal` yields the input from the
/// lookahead on, or `None` where the search may not look.
pub(crate) fn cheapest(
    tables: &Tables,
    below: &[StateId],
    top: StateId,
    next_terminal: &mut dyn FnMut() -> Option<TerminalId>,
    budget: &mut Budget,
) -> Option<Vec<Edit>> {
    let mut search = Search {
        stacks: Stacks::new(tables, below, top),
        input: Vec::new(),
        next_terminal,
        configurations: alloc::vec![Configuration::START],
        level: 0..1,
        limit: budget.grant(tables),
    };
    let winner = search.best();
    budget.pool = budget.pool.saturating_sub(search.stacks.steps);
    Some(search.edits(winner?.configuration))
}

/// An index into [`Stacks::nodes`] or [`Search::configurations`].
type Index = u32;
const NONE: Index = Index::MAX;

/// A stack: its top state, and the stack under that.
struct Node {
    state: StateId,
    /// [`NONE`] until the next state of the real stack is needed.
    parent: Index,
    /// How much higher it is than the real stack.
    height: i32,
    first_child: Index,
    next_sibling: Index,
    /// The latest configuration with this stack.
    configuration: Index,
}

struct Stacks<'a> {
    tables: &'a Tables<'a>,
    /// The part of the real stack that has no nodes yet.
    below: &'a [StateId],
    /// The first is the real stack.
    nodes: Vec<Node>,
    steps: usize,
    /// Whether a GLR parser would have had a choice. The search follows only the first.
    has_split: bool,
}

enum Moved {
    Shifted(Index),
    Accepted,
    Failed,
}

impl<'a> Stacks<'a> {
    fn new(tables: &'a Tables<'a>, below: &'a [StateId], top: StateId) -> Self {
        let mut stacks = Self { tables, below, nodes: Vec::new(), steps: 0, has_split: false };
        stacks.add(top, 0, NONE, NONE);
        stacks
    }

    fn add(&mut self, state: StateId, height: i32, parent: Index, next_sibling: Index) -> Index {
        self.nodes.push(Node {
            state,
            parent,
            height,
            first_child: NONE,
            next_sibling,
            configuration: NONE,
        });
        (self.nodes.len() - 1) as Index
    }

    fn push(&mut self, stack: Index, state: StateId) -> Index {
        let first = self.nodes[stack as usize].first_child;
        let mut child = first;
        while child != NONE && self.nodes[child as usize].state != state {
            child = self.nodes[child as usize].next_sibling;
        }
        if child == NONE {
            child = self.add(state, self.nodes[stack as usize].height + 1, stack, first);
            self.nodes[stack as usize].first_child = child;
        }
        child
    }

    fn pop(&mut self, stack: Index) -> Index {
        if self.nodes[stack as usize].parent == NONE {
            let state = self.below[self.below.len() - 1];
            self.below = &self.below[..self.below.len() - 1];
            let parent = self.add(state, self.nodes[stack as usize].height - 1, NONE, NONE);
            self.nodes[parent as usize].first_child = stack;
            self.nodes[stack as usize].parent = parent;
        }
        self.nodes[stack as usize].parent
    }

    /// Reduces on `terminal` and shifts it, unless the steps pass `limit` first.
    fn feed(&mut self, stack: Index, terminal: TerminalId, limit: usize) -> Moved {
        // While reductions replace the top state, it needs no node: it stands on `under`.
        let mut top = self.nodes[stack as usize].state;
        let mut under = None;
        while self.steps < limit {
            self.steps += 1;
            let mut action = self.tables.action(top, terminal);
            if action == Action::Split {
                (action, self.has_split) = (self.tables.first_action(top, terminal), true);
            }
            let (popped, lhs) = match action {
                Action::Accept => return Moved::Accepted,
                Action::Entry(_) | Action::Split | Action::Reject => return Moved::Failed,
                Action::Shift(_) => (0, 0),
                Action::Reduce(rule) => {
                    let Rule { lhs, length } = self.tables.rules[rule as usize];
                    (length, lhs)
                }
            };
            let base = match under {
                Some(under) if popped == 0 => self.push(under, top),
                Some(under) => (1..popped).fold(under, |node, _| self.pop(node)),
                None => (0..popped).fold(stack, |node, _| self.pop(node)),
            };
            top = match action {
                Action::Shift(target) if terminal == END => target,
                Action::Shift(target) => return Moved::Shifted(self.push(base, target)),
                _ => self.tables.goto(self.nodes[base as usize].state, lhs),
            };
            under = Some(base);
        }
        Moved::Failed
    }
}

#[derive(Clone, Copy)]
struct Configuration {
    stack: Index,
    /// How many tokens of input are behind it.
    position: u16,
    /// How many it has shifted since its last insertion or deletion.
    shifts: u8,
    /// The configuration it came from, and how.
    previous: Index,
    edit: Option<Edit>,
    /// The next older configuration with the same stack.
    same_stack: Index,
}

impl Configuration {
    const START: Self =
        Self { stack: 0, position: 0, shifts: 0, previous: NONE, edit: None, same_stack: NONE };
}

/// The winner of a race.
#[derive(Clone, Copy)]
struct Winner {
    configuration: Index,
    /// The position of its next error, or at least one that it gets to.
    reach: u16,
}

struct Search<'a> {
    stacks: Stacks<'a>,
    input: Vec<TerminalId>,
    next_terminal: &'a mut dyn FnMut() -> Option<TerminalId>,
    configurations: Vec<Configuration>,
    /// The configurations of the highest cost so far.
    level: Range<Index>,
    limit: usize,
}

/// The terminals that a repair may insert, the least guessed first.
fn insertable(tables: &Tables) -> Vec<TerminalId> {
    let made = |insertion: Insertion| {
        let all = tables.input_terminals();
        all.filter(move |&it| it != END && tables.terminals[it as usize].insertion == insertion)
    };
    let valued = made(Insertion::Never).filter(|_| tables.has_no_values);
    made(Insertion::Literal).chain(made(Insertion::Placeholder)).chain(valued).collect()
}

impl Search<'_> {
    fn best(&mut self) -> Option<Winner> {
        let insertable = insertable(self.stacks.tables);
        let cheapest = self.successes(&insertable, usize::MAX)?;
        let cheapest = self.race(cheapest, CONVINCING);
        // An error at the end of the input has no others in its wake.
        if cheapest.reach >= CONVINCING || self.terminal_at(cheapest.reach) == Some(END) {
            return Some(cheapest);
        }
        let goal = cheapest.reach + CONVINCING;
        let dearer = self.successes(&insertable, 1).map(|dearer| self.race(dearer, goal));
        Some(dearer.filter(|it| it.reach >= goal).unwrap_or(cheapest))
    }

    /// The successes of the lowest cost among the next `costs` costs.
    fn successes(&mut self, insertable: &[TerminalId], costs: usize) -> Option<Vec<Index>> {
        let mut successes = Vec::new();
        for _ in 0..costs {
            if self.level.is_empty() || !successes.is_empty() || self.stacks.steps >= self.limit {
                break;
            }
            for from in self.level.clone() {
                let Configuration { stack, position, edit, shifts, .. } =
                    self.configurations[from as usize];
                if shifts == SHIFTS {
                    continue;
                }
                if self.stacks.steps >= self.limit {
                    break;
                }
                // Deleting and then inserting gives what inserting and then deleting does.
                if !matches!(edit, Some(Edit::Delete(_))) {
                    for &terminal in insertable {
                        if let Moved::Shifted(next) = self.stacks.feed(stack, terminal, self.limit)
                        {
                            self.visit(from, Edit::Insert(terminal), next, &mut successes);
                        }
                    }
                }
                if let Some(terminal) = self.terminal_at(position).filter(|&it| it != END) {
                    self.visit(from, Edit::Delete(terminal), stack, &mut successes);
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
        mut edit: Edit,
        mut stack: Index,
        successes: &mut Vec<Index>,
    ) {
        while let Some(index) = self.add(from, edit, stack) {
            let Configuration { position, shifts, .. } = self.configurations[index as usize];
            if shifts == SHIFTS {
                return successes.push(index);
            }
            let Some(terminal) = self.terminal_at(position) else { return };
            match self.stacks.feed(stack, terminal, self.limit) {
                Moved::Shifted(next) => (from, edit, stack) = (index, Edit::Keep(terminal), next),
                Moved::Accepted => return successes.push(index),
                Moved::Failed => return,
            }
        }
    }

    /// Returns `None` if an equal configuration is known, which then costs no more.
    fn add(&mut self, previous: Index, edit: Edit, stack: Index) -> Option<Index> {
        let before = self.configurations[previous as usize];
        let (position, shifts) = match edit {
            Edit::Insert(_) => (before.position, 0),
            Edit::Delete(_) => (before.position + 1, 0),
            Edit::Keep(_) => (before.position + 1, before.shifts + 1),
        };
        let deletes = |edit: Option<Edit>| matches!(edit, Some(Edit::Delete(_)));
        let same_stack = self.stacks.nodes[stack as usize].configuration;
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
        self.stacks.nodes[stack as usize].configuration = index;
        Some(index)
    }

    /// Parses on from each success, token by token, until one is left and the position `goal` is
    /// reached. Among equals the winner has the fewest demerits, then was found first.
    fn race(&mut self, mut successes: Vec<Index>, goal: u16) -> Winner {
        successes.sort_by_cached_key(|&index| self.demerits(index));
        let limit = self.stacks.steps + self.limit;
        let mut runners: Vec<(Index, Index)> =
            successes.iter().map(|&it| (it, self.configurations[it as usize].stack)).collect();
        // The position at which each stack was last reached, by a runner of better rank.
        let mut reached = Vec::new();
        let mut position: u16 = 0;
        self.stacks.has_split = false;
        while runners.len() > 1 || position < goal {
            let Some(terminal) = self.terminal_at(position) else { break };
            let mut survivors = Vec::with_capacity(runners.len());
            for &(runner, stack) in &runners {
                if self.configurations[runner as usize].position > position {
                    survivors.push((runner, stack));
                    continue;
                }
                match self.stacks.feed(stack, terminal, limit) {
                    Moved::Accepted => return Winner { configuration: runner, reach: u16::MAX },
                    Moved::Failed => {}
                    Moved::Shifted(next) => {
                        reached.resize(self.stacks.nodes.len(), None);
                        if reached[next as usize].replace(position) != Some(position) {
                            survivors.push((runner, next));
                        }
                    }
                }
            }
            // After a choice, a failure proves nothing.
            if self.stacks.has_split && survivors.len() < runners.len() {
                return Winner { configuration: runners[0].0, reach: u16::MAX };
            }
            if survivors.is_empty() {
                break;
            }
            runners = survivors;
            position += 1;
        }
        Winner { configuration: runners[0].0, reach: position }
    }

    /// The values that a success makes up, the tokens it deletes, and the constructs it leaves open.
    fn demerits(&self, index: Index) -> (usize, usize, i32) {
        let (terminals, edits) = (self.stacks.tables.terminals, self.edits(index));
        let is_guess = |edit: &&Edit| match **edit {
            Edit::Insert(terminal) => terminals[terminal as usize].insertion != Insertion::Literal,
            _ => false,
        };
        let guesses = edits.iter().filter(is_guess).count();
        let deletions = edits.iter().filter(|it| matches!(it, Edit::Delete(_))).count();
        let height = self.stacks.nodes[self.configurations[index as usize].stack as usize].height;
        (guesses, deletions, height)
    }

    fn edits(&self, last: Index) -> Vec<Edit> {
        let get = |index: Index| self.configurations.get(index as usize);
        let path = core::iter::successors(get(last), |it| get(it.previous));
        let backwards = path.filter_map(|it| it.edit).skip_while(|it| matches!(it, Edit::Keep(_)));
        let mut edits: Vec<Edit> = backwards.collect();
        edits.reverse();
        edits
    }

    fn terminal_at(&mut self, position: u16) -> Option<TerminalId> {
        while self.input.len() <= position as usize && self.input.len() < HORIZON {
            self.input.push((self.next_terminal)()?);
        }
        self.input.get(position as usize).copied()
    }
}
