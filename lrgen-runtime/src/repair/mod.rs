//! Guesses what the author of a faulty input meant. It works on states and terminals alone: no
//! action runs, and the parser is not touched.
//!
//! Most errors are one *slip*: a token left out, typed twice, or mistyped. The parser may detect it
//! only later, so slips are tried before the error too, after Burke and Fisher, "A Practical Method
//! for LR and LL Syntactic Error Diagnosis and Recovery" (1987). Of those after which the input parses
//! on, the likeliest wins. Its *cost* is a negative logarithm of that likelihood, and has three parts:
//!
//! | Part | Module | Evidence |
//! |---|---|---|
//! | How readily people make such a slip | `slips` | The part that the token plays in the rules, and its spelling |
//! | How usual the result is | `habits` | The tokens around the error |
//! | Whether its brackets fit the indentation | `outline` | The lines between opener and closer |
//!
//! If no single slip explains the error, `search` finds the fewest insertions and deletions that do.

pub mod budget;
mod habits;
pub mod history;
mod outline;
mod race;
mod search;
mod slips;
mod spelling;
mod unindented;
pub mod window;
pub mod wording;

use crate::driver::stack_tree::{Moved, StackId, StackTree};
use crate::tables::{END, Part, StateId, Tables, TerminalId};
use crate::text::span::Span;
use alloc::vec::Vec;
use budget::Budget;
use habits::Habits;
use outline::Outline;
use race::{CONVINCING, Race};
use slips::Slip;
use window::{Past, Seen, Surroundings, Window};
use wording::Explanation;

/// In eighths of a bit.
type Cost = i32;
const BIT: Cost = 8;

/// How many tokens before the error are looked at, at first and if a bracket may be to blame.
const NEAR: usize = 600;
pub(crate) const FAR: usize = 20_000;
/// How many tokens before the error every slip is tried at. Further back, only the outline's are.
const BACK_UP: usize = 30;
/// How much cheaper than all its rivals a slip must be to be stated as a fact.
const CLEAR_MARGIN: Cost = 3 * BIT;
/// What a slip costs more if the input has a later error after it, and not after one of its rivals.
const LATER_ERROR: Cost = 20 * BIT;
/// How many of the cheapest slips have their outlines compared, which takes a pass over the tokens.
const OUTLINED: usize = 16;

/// The stack of a parser that has met an error.
pub(crate) enum Present<'a> {
    One {
        below: &'a [StateId],
        top: StateId,
    },
    /// Each is whole, with its start state first.
    Several(Vec<Vec<StateId>>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// To find what the author meant, whether or not the parser can follow.
    Explain,
    /// To let the parser go on: nothing before the error changes, and no unknown value is made up.
    GoOn,
}

/// Replaces `removed` tokens, from the one with the index `at` in a [`Window`] on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Change {
    pub at: usize,
    pub removed: usize,
    pub inserted: Vec<TerminalId>,
    /// Whether an insertion belongs directly before the next token, and not after the previous one.
    pub leads: bool,
}

pub(crate) struct Repair {
    /// In order, with at least one token between any two.
    pub changes: Vec<Change>,
    /// The index of the token at which the error was detected.
    pub error: usize,
    /// Whether it takes the text that is no token for a mistyped one, so that the two errors are one.
    pub explains_invalid: bool,
    /// Only for [`Purpose::Explain`].
    pub reading: Option<Reading>,
}

/// The input as its author seems to have meant it, up to the end of a repair.
pub(crate) struct Reading {
    pub explanation: Explanation,
    pub stacks: Vec<Vec<StateId>>,
    pub past: Option<Past>,
}

struct Winner {
    changes: Vec<Change>,
    is_clear: bool,
    is_likely: bool,
    /// The index of the token at which the next error is, or of one that the parser gets to.
    reach: usize,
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
pub(crate) fn find(
    tables: &Tables,
    present: &Present,
    surroundings: &mut dyn Surroundings,
    invalid: Option<Span>,
    purpose: Purpose,
    budget: &mut Budget,
) -> Option<Repair> {
    let is_at_end = surroundings.ahead(0).is_some_and(|it| it.terminal == END);
    let mut count = match purpose {
        Purpose::GoOn => 0,
        Purpose::Explain if is_at_end && budget.affords(FAR) => FAR,
        Purpose::Explain => NEAR,
    };
    loop {
        let mut inquiry = Inquiry::new(tables, present, surroundings, count, purpose, budget);
        if let Some(span) = invalid {
            inquiry.window.note_invalid(span);
        }
        let winner = inquiry.unindented_block().or_else(|| inquiry.single_slip());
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
pub(crate) fn explain(
    tables: &Tables,
    present: &Present,
    surroundings: &mut dyn Surroundings,
    change: Change,
    budget: &mut Budget,
) -> Explanation {
    let closes = change.inserted.iter().any(|&it| tables.part(it) == Part::Closer);
    let count = if closes && budget.affords(FAR) { FAR } else { 1 };
    let mut inquiry = Inquiry::new(tables, present, surroundings, count, Purpose::Explain, budget);
    budget.spend(inquiry.stacks.steps);
    let changes = [Change { at: inquiry.window.error, ..change }];
    inquiry.explanation(&changes, true)
}

impl<'a> Inquiry<'a> {
    fn new(
        tables: &'a Tables<'a>,
        present: &'a Present<'a>,
        surroundings: &'a mut dyn Surroundings,
        count: usize,
        purpose: Purpose,
        budget: &mut Budget,
    ) -> Self {
        let limit = budget.grant(tables);
        let past = if count == 0 { None } else { surroundings.recall(count) };
        let replayed = past.and_then(|past| Some((history::replay(tables, &past, present)?, past)));
        let ((mut stacks, trail), past) = replayed.unwrap_or_else(|| {
            let (stacks, stack) = match present {
                Present::One { below, top } => StackTree::on(tables, below, *top),
                Present::Several(all) => StackTree::of(tables, all),
            };
            ((stacks, alloc::vec![stack]), Past::default())
        });
        stacks.limit = stacks.steps + limit;
        let has_more_past = count > 0 && past.tokens.len() == count;
        let window = Window::new(past, surroundings);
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
            let opener = outline::opener_for(this.tables, &mut this.window, &winner.changes);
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

    fn unindented_block(&mut self) -> Option<Winner> {
        unindented::block(&mut self.stacks, self.trail[self.window.error], &mut self.window)
    }

    fn single_slip(&mut self) -> Option<Winner> {
        let (tables, error) = (self.tables, self.window.error);
        let mut sites = outline::suspects(tables, &mut self.window);
        sites.extend(error.saturating_sub(BACK_UP)..=error);
        sites.extend(self.window.after_invalid().filter(|&it| it < error));
        sites.sort_unstable();
        sites.dedup();
        let insertable = slips::insertable(tables, self.purpose);
        let mut race = Race::default();
        for site in sites {
            let before = self.trail[site];
            slips::enter(&mut race, &mut self.stacks, &mut self.window, &insertable, site, before);
        }
        let mut finalists = race.run(&mut self.stacks, &mut self.window, &self.trail);
        let furthest = finalists.iter().map(|it| it.reach).max()?;
        if finalists.len() > 1 {
            self.weigh(&mut finalists, furthest);
        }
        let best = &finalists[0];
        let is_rival =
            |other: &&Slip| (other.inserted, other.removed) != (best.inserted, best.removed);
        let is_clear =
            finalists.iter().find(is_rival).is_none_or(|it| it.cost >= best.cost + CLEAR_MARGIN);
        Some(Winner {
            changes: alloc::vec![best.change()],
            is_clear,
            is_likely: best.is_likely,
            reach: best.reach,
        })
    }

    /// Adds the other parts to the costs of the slips, and sorts them.
    fn weigh(&mut self, slips: &mut [Slip], furthest: usize) {
        let habits = match self.purpose {
            Purpose::Explain => Habits::of(self.tables, &mut self.window),
            Purpose::GoOn => Habits::unknown(self.tables),
        };
        for slip in slips.iter_mut() {
            slip.cost += habits.cost(&mut self.window, slip);
            slip.cost += slips::familiarity(&mut self.window, slip);
            if slip.reach < furthest {
                slip.cost += LATER_ERROR;
            }
        }
        let order = |slip: &Slip| (slip.cost, core::cmp::Reverse(slip.at));
        slips.sort_by_key(order);
        let best = slips[0].cost;
        let count =
            slips.iter().take(OUTLINED).filter(|it| it.cost < best + 2 * LATER_ERROR).count();
        let outlined = &mut slips[..count];
        let first = outlined.iter().map(|it| it.at).min().unwrap_or(0);
        let last = outlined.iter().map(|it| it.at).max().unwrap_or(0);
        let has_lines = !self.window.is_one_line(first.saturating_sub(1), last + 1);
        if count > 1 && has_lines && self.purpose == Purpose::Explain {
            let mut shared = Outline::new(self.tables, &self.window);
            shared.read(&mut self.window, 0..first);
            let faults = |slip: &Slip| shared.clone().cost(&mut self.window, first, slip);
            let costs: Vec<Cost> = outlined.iter().map(faults).collect();
            // The others have not been looked at, and must not gain by that.
            let worst = costs.iter().copied().max().unwrap_or(0);
            for (index, slip) in slips.iter_mut().enumerate() {
                slip.cost += costs.get(index).copied().unwrap_or(worst);
            }
            slips.sort_by_key(order);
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
        let purpose =
            if self.window.terminal(error) == Some(END) { self.purpose } else { Purpose::GoOn };
        let insertable = slips::insertable(self.tables, purpose);
        let several =
            search::cheapest(&mut self.stacks, self.trail[error], &mut self.window, &insertable);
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

    fn conclude(&mut self, Winner { changes, is_clear, .. }: Winner) -> Repair {
        let reading = (self.purpose == Purpose::Explain).then(|| self.reading(&changes, is_clear));
        let Change { at, removed, ref inserted, .. } = changes[0];
        let explains_invalid = !inserted.is_empty()
            && self.window.after_invalid().is_some_and(|it| (at..=at + removed).contains(&it));
        Repair { changes, error: self.window.error, explains_invalid, reading }
    }

    fn reading(&mut self, changes: &[Change], is_clear: bool) -> Reading {
        let start = changes[0].at.min(self.window.error);
        let mut tokens = self.window.before(start).to_vec();
        tokens.extend(self.window.repaired(start, changes).into_iter().map(|it| it.1));
        self.stacks.limit = usize::MAX;
        let mut stack = self.trail[start];
        for &Seen { terminal, .. } in &tokens[start..] {
            if let Moved::Shifted(next) = self.stacks.feed(stack, terminal) {
                stack = next;
            }
        }
        let past = self.window.stack().map(|stack| Past { stack: stack.to_vec(), tokens });
        let explanation = self.explanation(changes, is_clear);
        Reading { explanation, stacks: self.stacks.states(stack), past }
    }

    fn explanation(&mut self, changes: &[Change], is_clear: bool) -> Explanation {
        let opener = outline::opener_for(self.tables, &mut self.window, changes);
        wording::explain(self.tables, &mut self.window, changes, opener, is_clear)
    }
}

impl Repair {
    /// How many tokens it reaches over, from the one at the error on.
    pub fn length(&self) -> usize {
        self.changes.last().map_or(0, |last| (last.at + last.removed).saturating_sub(self.error))
    }
}
