//! Finds the best guess at one error, from all the evidence. It leaves the parser as it is.

use super::budget::Budget;
use super::completion::{Means, Move, complete};
use super::guess::{BIT, Change, Cost, FAR, NEAR, Purpose, Slip, Winner, ranking};
use super::habits::Habits;
use super::history::History;
use super::outline::{Outline, opener_for, suspects};
use super::race::{ACCEPTED, CONVINCING, Race, furthest_reach};
use super::search::{are_punctuation, cheapest};
use super::slips::{enter, familiarity, insertable};
use super::unindented::unindented_block;
use super::window::Window;
use super::wording::{Explanation, explain};
use crate::driver::stack_tree::{Moved, StackId, StackTree};
use crate::erased::{Past, Seen, Tokens};
use crate::tables::{END, Part, StateId, Tables, TerminalId};
use crate::text::span::Span;
use alloc::vec::Vec;

/// How many tokens before the error every slip is tried at. Further back, only the outline's are.
const BACK_UP: usize = 30;
/// How much cheaper than all its rivals a slip must be to be stated as a fact.
const CLEAR_MARGIN: Cost = 3 * BIT;
/// What a slip costs more if the input has a later error after it, and not after one of its rivals.
const LATER_ERROR: Cost = 20 * BIT;
/// What a closer costs more before the error, so that it goes there only on good evidence.
const EARLY_CLOSER: Cost = 2 * BIT;
/// How many of the cheapest slips have their outlines compared, which takes a pass over the tokens.
const OUTLINED: usize = 16;

/// A parser that has met an error.
pub(super) struct Scene<'a> {
    pub tables: &'a Tables<'a>,
    pub present: Present<'a>,
    pub history: &'a mut History,
    pub input: &'a mut dyn Tokens,
    /// The index of the item at the error, and the end of the token before it.
    pub first: usize,
    pub end: usize,
}

/// Its stack.
#[derive(Clone, Copy)]
pub(super) enum Present<'a> {
    One {
        below: &'a [StateId],
        top: StateId,
    },
    /// Each is whole, with its start state first.
    Several(&'a [Vec<StateId>]),
}

pub(super) struct Repair {
    /// In order, with at least one token between any two.
    pub changes: Vec<Change>,
    /// The index of the token at which the error was detected.
    pub error: usize,
    /// Whether it takes the text that is no token for a mistyped one, so that the two errors are one.
    pub explains_invalid: bool,
    /// Only for [`Purpose::Explain`].
    pub meaning: Option<Meaning>,
}

/// The input as its author seems to have meant it, up to the end of a repair.
pub(super) struct Meaning {
    pub explanation: Explanation,
    pub stacks: Vec<Vec<StateId>>,
    pub past: Option<Past>,
}

/// One attempt at an error, with a certain length of the past in view.
struct Inquiry<'a> {
    tables: &'a Tables<'a>,
    purpose: Purpose,
    window: Window<'a>,
    stacks: StackTree<'a>,
    /// The stack before each token, up to and with the one at the error.
    trail: Vec<StackId>,
    /// Whether there are tokens before the window's first that could be recalled.
    has_more_past: bool,
}

/// `invalid` is the latest text that is no token. It may have been meant as one.
pub(super) fn find(
    scene: &mut Scene,
    invalid: Option<Span>,
    purpose: Purpose,
    budget: &mut Budget,
) -> Option<Repair> {
    let is_at_end =
        Window::new(Past::default(), scene.input, scene.first, scene.end).terminal(0) == Some(END);
    let mut count = match purpose {
        Purpose::GoOn => 0,
        Purpose::Explain if is_at_end && budget.affords(FAR) => FAR,
        Purpose::Explain => NEAR,
    };
    loop {
        let mut inquiry = Inquiry::new(scene, count, purpose, budget);
        if let Some(span) = invalid {
            inquiry.window.note_invalid(span);
        }
        let stack = inquiry.trail[inquiry.window.error];
        let winner = unindented_block(&mut inquiry.stacks, stack, &mut inquiry.window)
            .or_else(|| inquiry.single_slip());
        let looks_further = count == NEAR && inquiry.needs_more_past(winner.as_ref());
        if looks_further && budget.affords(FAR) {
            budget.spend(inquiry.stacks.steps);
            count = FAR;
            continue;
        }
        let repair = inquiry.settle(winner).map(|winner| inquiry.conclude(winner));
        budget.spend(inquiry.stacks.steps);
        return repair;
    }
}

/// The edits and the related places for a change at the lookahead that an entry has prescribed.
pub(super) fn explain_change(
    scene: &mut Scene,
    change: Change,
    budget: &mut Budget,
) -> Explanation {
    let closes = change.inserted.iter().any(|&it| scene.tables.part(it) == Part::Closer);
    let count = if closes && budget.affords(FAR) { FAR } else { 1 };
    let mut inquiry = Inquiry::new(scene, count, Purpose::Explain, budget);
    budget.spend(inquiry.stacks.steps);
    let changes = [Change { at: inquiry.window.error, ..change }];
    inquiry.explanation(&changes, true)
}

/// The last `count` tokens, and the stack before each and after the last. `None` if that is not the present
/// one, as actions and entries can steer a parser away from what the table says.
fn replay<'a>(scene: &mut Scene<'a>, count: usize) -> Option<(Past, StackTree<'a>, Vec<StackId>)> {
    let in_values = match scene.present {
        Present::One { below, .. } => scene.input.recall(below, count).and_then(|past| {
            let is_known = |token: &&Seen| token.span.start >= scene.history.restarted_at;
            match past.tokens.iter().rev().take_while(is_known).count() {
                known if known < past.tokens.len() => scene.input.recall(below, known),
                _ => Some(past),
            }
        }),
        Present::Several(_) => None,
    };
    let past = in_values.or_else(|| scene.history.recall(scene.tables, scene.input, count))?;
    let (mut stacks, mut stack) = StackTree::of(scene.tables, core::slice::from_ref(&past.stack));
    let mut trail = alloc::vec![stack; past.tokens.len() + 1];
    for (token, after) in past.tokens.iter().zip(&mut trail[1..]) {
        stack = stacks.feed(stack, token.terminal).shifted()?;
        *after = stack;
    }
    match scene.present {
        Present::One { below, top } if !stacks.equals(stack, below, top) => None,
        _ => Some((past, stacks, trail)),
    }
}

impl<'a> Inquiry<'a> {
    fn new(scene: &'a mut Scene, count: usize, purpose: Purpose, budget: &mut Budget) -> Self {
        let tables = scene.tables;
        let limit = budget.grant(tables);
        let replayed =
            if count == 0 || scene.history.is_abandoned() { None } else { replay(scene, count) };
        let (past, mut stacks, trail) = replayed.unwrap_or_else(|| {
            let (stacks, stack) = match scene.present {
                Present::One { below, top } => StackTree::on(tables, below, top),
                Present::Several(all) => StackTree::of(tables, all),
            };
            (Past::default(), stacks, alloc::vec![stack])
        });
        stacks.limit = stacks.steps + limit;
        let has_more_past = count > 0 && past.tokens.len() == count;
        let window = Window::new(past, scene.input, scene.first, scene.end);
        Self { tables, purpose, window, stacks, trail, has_more_past }
    }

    /// Whether the slip may well lie before the window, as a lost `end` does.
    fn needs_more_past(&mut self, winner: Option<&Winner>) -> bool {
        let found = self.window.terminal(self.window.error).unwrap_or(END);
        let is_closer = |terminal: TerminalId| self.tables.part(terminal) == Part::Closer;
        let may_be_bracket = match winner.filter(|it| self.is_convincing(it)) {
            None => true,
            Some(winner) => {
                let Change { inserted, removed, .. } = &winner.changes[0];
                inserted.iter().copied().any(is_closer) || (*removed > 0 && is_closer(found))
            }
        };
        let starts_line = found == END || self.window.indentation(self.window.error).is_some();
        let closes_on_its_line = |this: &mut Self, winner: &Winner| {
            let opener = opener_for(this.tables, &mut this.window, &winner.changes);
            opener.is_some_and(|it| this.window.is_one_line(it, winner.changes[0].at))
        };
        self.has_more_past
            && self.window.has_text()
            && may_be_bracket
            && ((starts_line && is_closer(found))
                || !winner.is_some_and(|winner| closes_on_its_line(self, winner)))
    }

    fn is_convincing(&self, winner: &Winner) -> bool {
        winner.reach >= self.window.error + CONVINCING
    }

    fn single_slip(&mut self) -> Option<Winner> {
        let (tables, error) = (self.tables, self.window.error);
        let mut is_suspect = alloc::vec![false; error + 1];
        for site in suspects(tables, &mut self.window) {
            is_suspect[site] = true;
        }
        let (insertable, after_invalid) =
            (insertable(tables, self.purpose), self.window.after_invalid());
        let mut race = Race::default();
        for (site, &before) in self.trail.iter().enumerate() {
            if is_suspect[site] || site + BACK_UP >= error || Some(site) == after_invalid {
                enter(&mut race, &mut self.stacks, &mut self.window, &insertable, site, before);
            }
        }
        let mut finalists = race.run(&mut self.stacks, &mut self.window, &self.trail);
        if finalists.len() > 1 {
            self.weigh(&mut finalists);
        }
        let best = finalists.first()?;
        let is_rival =
            |other: &&Slip| (other.inserted, other.removed) != (best.inserted, best.removed);
        let is_clear =
            finalists.iter().find(is_rival).is_none_or(|it| it.cost >= best.cost + CLEAR_MARGIN);
        let Slip { at, removed, inserted, leads, is_likely, reach, .. } = *best;
        let change = Change { at, removed, inserted: inserted.as_slice().to_vec(), leads };
        Some(Winner { changes: alloc::vec![change], is_clear, is_likely, reach })
    }

    /// Adds the other parts to the costs of the slips, and sorts them.
    fn weigh(&mut self, slips: &mut Vec<Slip>) {
        let furthest = furthest_reach(slips);
        let habits = match self.purpose {
            Purpose::Explain => Habits::of(self.tables, &mut self.window),
            Purpose::GoOn => Habits::unknown(self.tables),
        };
        for slip in slips.iter_mut() {
            slip.cost += habits.cost(&mut self.window, slip);
            slip.cost += familiarity(&mut self.window, slip);
            if slip.reach < furthest {
                slip.cost += LATER_ERROR;
            }
            let closes = slip.inserted.is_some_and(|it| self.tables.part(it) == Part::Closer);
            if closes && slip.removed == 0 && slip.at < self.window.error {
                slip.cost += EARLY_CLOSER;
            }
        }
        *slips = cheapest_first(slips);
        let best = slips[0].cost;
        let (mut count, mut first, mut last) = (0, usize::MAX, 0);
        for slip in slips.iter().take(OUTLINED).take_while(|it| it.cost < best + 2 * LATER_ERROR) {
            (count, first, last) = (count + 1, first.min(slip.at), last.max(slip.at));
        }
        let has_lines = !self.window.is_one_line(first.saturating_sub(1), last + 1);
        if count > 1 && has_lines && self.purpose == Purpose::Explain {
            let mut shared = Outline::new(self.tables, &self.window);
            shared.read(&mut self.window, 0..first);
            let mut worst = 0;
            for (index, slip) in slips.iter_mut().enumerate() {
                // The others have not been looked at, and must not gain by that.
                let cost = if index < count {
                    shared.clone().cost(&mut self.window, first, slip)
                } else {
                    worst
                };
                (slip.cost, worst) = (slip.cost + cost, worst.max(cost));
            }
            *slips = cheapest_first(slips);
        }
    }

    /// The slip, unless it has most likely caused another error and several changes do better.
    fn settle(&mut self, slip: Option<Winner>) -> Option<Winner> {
        let error = self.window.error;
        // An error at the end of the input has no others in its wake.
        if let Some(winner) = &slip
            && (self.is_convincing(winner) || self.window.terminal(winner.reach) == Some(END))
        {
            return slip;
        }
        // With names and numbers to insert at will, any run of closers would be "repaired". At the end
        // of the input there are none.
        let is_at_end = self.window.terminal(error) == Some(END);
        if is_at_end && !self.tables.rights.is_empty() {
            return self.completion();
        }
        let purpose = if is_at_end { self.purpose } else { Purpose::GoOn };
        let insertable = insertable(self.tables, purpose);
        let several = cheapest(&mut self.stacks, self.trail[error], &mut self.window, &insertable);
        let size =
            |it: &Winner| it.changes.iter().map(|it| it.removed + it.inserted.len()).sum::<usize>();
        match (slip, several) {
            (Some(slip), Some(several))
                if slip.is_likely
                    && (several.reach < slip.reach + CONVINCING || size(&several) > 2) =>
            {
                Some(slip)
            }
            (slip, several) => several.or(slip),
        }
    }

    /// The tokens that finish the input, if the tables take them.
    fn completion(&mut self) -> Option<Winner> {
        let (at, tables) = (self.window.error, self.tables);
        let means =
            if self.purpose == Purpose::Explain { Means::AnyTokens } else { Means::KnownTokens };
        let states = self.stacks.states(self.trail[at]).pop()?;
        let completion =
            complete(tables, &states, means).filter(|it| it.depth + 1 == states.len())?;
        let (mut stack, mut inserted) = (self.trail[at], Vec::new());
        self.stacks.limit = usize::MAX;
        for step in completion.moves {
            if let Move::Push(terminal) = step {
                stack = self.stacks.insert(stack, terminal)?;
                inserted.push(terminal);
            }
        }
        // Precedence may have taken a move out of the tables that the rules allow.
        let Moved::Accepted = self.stacks.feed(stack, END) else { return None };
        let is_clear = are_punctuation(tables, &inserted);
        let changes = alloc::vec![Change { at, inserted, ..Change::default() }];
        Some(Winner { changes, is_clear, is_likely: false, reach: ACCEPTED })
    }

    fn conclude(&mut self, Winner { changes, is_clear, .. }: Winner) -> Repair {
        let meaning = (self.purpose == Purpose::Explain).then(|| self.meaning(&changes, is_clear));
        let Change { at, removed, ref inserted, .. } = changes[0];
        let explains_invalid = !inserted.is_empty()
            && self.window.after_invalid().is_some_and(|it| (at..=at + removed).contains(&it));
        Repair { changes, error: self.window.error, explains_invalid, meaning }
    }

    fn meaning(&mut self, changes: &[Change], is_clear: bool) -> Meaning {
        let start = changes[0].at.min(self.window.error);
        let mut tokens = self.window.before(start).to_vec();
        self.stacks.limit = usize::MAX;
        let mut stack = self.trail[start];
        for &(_, token) in &self.window.repaired(start, changes) {
            tokens.push(token);
            stack = self.stacks.feed(stack, token.terminal).shifted().unwrap_or(stack);
        }
        let past = self.window.stack().map(|stack| Past { stack: stack.to_vec(), tokens });
        let explanation = self.explanation(changes, is_clear);
        Meaning { explanation, stacks: self.stacks.states(stack), past }
    }

    fn explanation(&mut self, changes: &[Change], is_clear: bool) -> Explanation {
        let opener = opener_for(self.tables, &mut self.window, changes);
        explain(self.tables, &mut self.window, changes, opener, is_clear)
    }
}

/// Of equally cheap slips, the latest comes first.
#[inline(never)]
fn cheapest_first(slips: &[Slip]) -> Vec<Slip> {
    let ranks = ranking(slips.len(), &|it| (slips[it].cost, usize::MAX - slips[it].at));
    let mut sorted = slips.to_vec();
    for (place, &rank) in sorted.iter_mut().zip(&ranks) {
        *place = slips[rank];
    }
    sorted
}

impl Repair {
    /// How many tokens it reaches over, from the one at the error on.
    pub fn length(&self) -> usize {
        self.changes.last().map_or(0, |last| (last.at + last.removed).saturating_sub(self.error))
    }
}
