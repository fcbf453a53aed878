//! Finds the best guess at one error, from all the evidence. It leaves the parser as it is.

use super::budget::{AHEAD, Budget};
use super::completion::{Means, Move, complete};
use super::edits::Editor;
use super::guess::{Change, FAR, NEAR, Purpose, Standing, Winner};
use super::meaning::{Repair, meaning};
use super::outline::opener_for;
use super::quotes::lost_quote;
use super::race::{CONVINCING, convincing_reach, pass};
use super::scene::{Scene, look_back};
use super::search::{are_punctuation, cheapest};
use super::slips::insertable;
use super::unindented::unindented_block;
use super::weighing::likeliest_slip;
use super::window::Window;
use super::wording::{Explanation, explain};
use crate::driver::stack_tree::{Moved, StackId, StackTree};
use crate::erased::Past;
use crate::log::Log;
use crate::tables::{END, Part, Tables, TerminalId, UNDEFINED};
use alloc::vec::Vec;

/// The most tokens that a repair may insert and delete if another error follows at once.
const MAX_DOUBTFUL: usize = 3;

/// One attempt at an error, with a certain length of the past in view.
struct Inquiry<'a> {
    tables: &'a Tables<'a>,
    purpose: Purpose,
    log: &'a Log,
    window: Window<'a>,
    stacks: StackTree<'a>,
    /// The stack before each token, up to and with the one at the error.
    trail: Vec<StackId>,
    /// Whether there are tokens before the window's first that could be recalled.
    has_more_past: bool,
}

pub(super) fn find(scene: &mut Scene, purpose: Purpose, budget: &mut Budget) -> Option<Repair> {
    let is_at_end =
        Window::new(Past::default(), scene.input, scene.first, scene.end).terminal(0) == Some(END);
    let mut count = match purpose {
        Purpose::GoOn => 0,
        Purpose::Explain if is_at_end && budget.affords(FAR) => FAR,
        Purpose::Explain => NEAR,
    };
    loop {
        let mut inquiry = Inquiry::new(scene, count, purpose, budget);
        let winner = inquiry.single_slip();
        let looks_further = count == NEAR && inquiry.needs_more_past(winner.as_ref());
        if looks_further && budget.affords(FAR) {
            budget.spend(inquiry.stacks.steps);
            count = FAR;
            continue;
        }
        let repair = inquiry.settle(winner, budget).map(|winner| inquiry.conclude(winner));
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
    let changes = alloc::vec![Change { at: inquiry.window.error, ..change }];
    let editor = Editor { tables: inquiry.tables, window: &mut inquiry.window, log: inquiry.log };
    explain(editor, &Winner { changes, standing: Standing::Likely, is_clear: true, reach: 0 }, true)
}

impl<'a> Inquiry<'a> {
    fn new(scene: &'a mut Scene, count: usize, purpose: Purpose, budget: &mut Budget) -> Self {
        let tables = scene.tables;
        let limit = budget.grant_for_slips(tables);
        let (past, mut stacks, trail) = look_back(scene, count);
        stacks.limit = stacks.steps + limit;
        let has_more_past = count > 0 && past.tokens.len() == count;
        let window =
            Window::new(past, scene.input, scene.first, scene.end.max(scene.log.repaired_to));
        Self { tables, purpose, log: scene.log, window, stacks, trail, has_more_past }
    }

    /// Whether the slip may well lie before the window, as a lost `end` does.
    fn needs_more_past(&mut self, winner: Option<&Winner>) -> bool {
        let found = self.window.terminal(self.window.error).unwrap_or(END);
        let is_closer = |terminal: TerminalId| self.tables.part(terminal) == Part::Closer;
        let may_be_bracket = match winner.filter(|it| self.is_convincing(it)) {
            None => true,
            Some(winner) => {
                let Change { inserted, removed, .. } = &winner.changes[0];
                let is_slip = winner.changes[0].retyping.is_none();
                is_slip
                    && (inserted.iter().copied().any(is_closer)
                        || (*removed > 0 && is_closer(found)))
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

    /// An error at the end of the input has no others in its wake.
    fn lasts(&mut self, winner: &Winner) -> bool {
        self.is_convincing(winner) || self.window.terminal(winner.reach) == Some(END)
    }

    fn single_slip(&mut self) -> Option<Winner> {
        let Self { stacks, window, trail, log, purpose, .. } = self;
        let quote = if *purpose == Purpose::Explain {
            lost_quote(stacks, window, trail, log)
        } else {
            None
        };
        quote
            .or_else(|| unindented_block(stacks, trail[window.error], window))
            .or_else(|| likeliest_slip(stacks, window, trail, log, *purpose))
    }

    /// The slip, unless it has most likely caused another error and several changes do better.
    fn settle(&mut self, slip: Option<Winner>, budget: &Budget) -> Option<Winner> {
        let error = self.window.error;
        if slip.as_ref().is_some_and(|it| self.lasts(it) || it.changes[0].retyping.is_some())
            || self.window.terminal(error) == Some(UNDEFINED)
        {
            return slip;
        }
        let is_layout =
            |it: Option<TerminalId>| it.is_some_and(|it| self.tables.part(it) == Part::Layout);
        let next_text = (error..).find(|&it| !is_layout(self.window.terminal(it))).unwrap_or(error);
        let end = Some(next_text).filter(|&it| self.window.terminal(it) == Some(END));
        if end.is_some()
            && let Some(completion) = self.completion(error, end, budget)
        {
            return self.without_last_comma(&completion, end, budget).or(Some(completion));
        }
        let ahead = self.window.count_ahead(AHEAD);
        self.stacks.limit = self.stacks.steps + budget.grant_for_search(self.tables, ahead);
        let insertable = insertable(self.tables, self.purpose);
        let several = cheapest(&mut self.stacks, self.trail[error], &mut self.window, &insertable);
        let size =
            |it: &Winner| it.changes.iter().map(|it| it.removed + it.inserted.len()).sum::<usize>();
        // With brackets and names to insert at will, any nonsense would be "repaired" for a few tokens.
        let several = several.filter(|it| size(it) <= MAX_DOUBTFUL || self.lasts(it));
        match (slip, several) {
            (Some(slip), Some(several))
                if slip.standing == Standing::Likely
                    && (several.reach < slip.reach + CONVINCING || size(&several) > 2) =>
            {
                Some(slip)
            }
            (None, None) if end.is_none() => {
                self.completion(error, None, budget).or_else(|| self.last_resort())
            }
            (slip, several) => several.or(slip),
        }
    }

    /// A completion that drops a last comma, if that spares it the data which the `usual` one invents.
    fn without_last_comma(
        &mut self,
        usual: &Winner,
        end: Option<usize>,
        budget: &Budget,
    ) -> Option<Winner> {
        let at = self.window.error.checked_sub(1).filter(|_| !usual.is_clear)?;
        let comma =
            self.window.token(at).filter(|it| self.tables.literal(it.terminal) == Some(","))?;
        if comma.span.is_empty() || self.log.has_edited(comma.span) {
            return None;
        }
        self.completion(at, end, budget).filter(|it| it.is_clear)
    }

    /// As many of the tokens that would finish the input from the token `at` on as are needed for the rest of it
    /// to fit. If only layout tokens are left before the `end`, it may take their place.
    fn completion(&mut self, at: usize, end: Option<usize>, budget: &Budget) -> Option<Winner> {
        let (error, tables) = (self.window.error, self.tables);
        let means =
            if self.purpose == Purpose::Explain { Means::AnyTokens } else { Means::KnownTokens };
        // For each state, the pass up the stack looks at about an eighth of the rules.
        let steps = |states: usize| states * tables.rules.len() / 8;
        if end.is_none() && !budget.affords(steps(self.stacks.depth(self.trail[at]))) {
            return None;
        }
        let states = self.stacks.states(self.trail[at]).pop()?;
        self.stacks.steps += steps(states.len());
        let completion =
            complete(tables, &states, means).filter(|it| it.depth + 1 == states.len())?;
        let (mut stack, mut inserted) = (self.trail[at], Vec::new());
        self.stacks.limit = usize::MAX;
        let (mut next, mut reach) = (error, None);
        for step in completion.moves {
            if let (Move::Push(terminal), None) = (step, reach) {
                // Precedence may have taken a move out of the tables that the rules allow.
                stack = self.stacks.insert(stack, terminal)?;
                inserted.push(terminal);
                reach = convincing_reach(&mut self.stacks, stack, &mut self.window, error);
            }
        }
        if reach.is_none() {
            next = end?;
            reach = convincing_reach(&mut self.stacks, stack, &mut self.window, next);
        }
        let is_clear = are_punctuation(tables, &inserted);
        let changes = alloc::vec![Change { at, removed: next - at, inserted, ..Change::default() }];
        Some(Winner { changes, is_clear, standing: Standing::Possible, reach: reach? })
    }

    /// Drops tokens until one fits. `None` if none does before the horizon.
    fn last_resort(&mut self) -> Option<Winner> {
        let (at, mut removed) = (self.window.error, 1);
        self.stacks.limit = usize::MAX;
        let mut next = self.window.terminal(at + removed)?;
        while next != END && matches!(pass(&mut self.stacks, self.trail[at], next), Moved::Failed) {
            removed += 1;
            next = self.window.terminal(at + removed)?;
        }
        let changes = alloc::vec![Change { at, removed, ..Change::default() }];
        Some(Winner {
            changes,
            standing: Standing::LastResort,
            is_clear: false,
            reach: at + removed,
        })
    }

    fn conclude(&mut self, winner: Winner) -> Repair {
        let meaning = (self.purpose == Purpose::Explain)
            .then(|| meaning(&mut self.stacks, &mut self.window, &self.trail, self.log, &winner));
        Repair {
            changes: winner.changes,
            error: self.window.error,
            standing: winner.standing,
            is_at_invalid: self.window.terminal(self.window.error) == Some(UNDEFINED),
            meaning,
        }
    }
}
