//! Automatic repair: find one, say what it means, and edit the input as far as the parser can follow.

use super::input::{Input, Item};
use super::log::ErrorId;
use super::shadow::Shadow;
use super::{Outcome, Recall, Recovering};
use crate::driver::semantics::Semantics;
use crate::driver::stack_tree::StackTree;
use crate::repair::history::History;
use crate::repair::window::{HORIZON, Past, Seen, Surroundings};
use crate::repair::wording::Explanation;
use crate::repair::{self, Change, Present, Purpose, Reading, Repair};
use crate::tables::{END, StateId, Tables, TerminalId};
use crate::text::error::Recovery;
use crate::text::source::Source;
use crate::text::span::Span;
use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::vec::Vec;

/// How far the search may look into the input, counting text that is no token.
const MAX_ITEMS: usize = 4 * HORIZON;
/// The most symbols that are popped to take back a token, as a misspelt keyword was taken for a name.
const MAX_POPPED: usize = 3;

/// A parser as the search for a repair sees it.
pub(super) struct View<'a, S, I: Source> {
    pub tables: &'a Tables<'a>,
    pub semantics: &'a mut S,
    pub input: &'a mut Input<I>,
    pub memory: Memory<'a, S>,
    /// The index of the next item to look at, and the tokens that have been found so far.
    pub next: usize,
    pub seen: Vec<Seen>,
    /// Where the end of the input is, if it comes first.
    pub end: usize,
}

pub(super) enum Memory<'a, S> {
    History(&'a mut History),
    Tree { recall: Recall<S>, below: &'a [StateId] },
}

impl<S: Semantics, I: Source<Token = S::Token>> Surroundings for View<'_, S, I> {
    fn ahead(&mut self, index: usize) -> Option<Seen> {
        while self.seen.len() <= index && self.next < MAX_ITEMS {
            let gap = Span::empty_at(self.seen.last().map_or(self.end, |it| it.span.end));
            let (terminal, span) = match self.input.look(self.next) {
                Item::Token(token, span) => (Some(self.semantics.terminal(token)), *span),
                Item::End => (Some(END), gap),
                Item::MadeUp(terminal, _) => (Some(*terminal), gap),
                Item::Invalid(_, span) => (None, *span),
            };
            self.seen.extend(terminal.map(|terminal| Seen { terminal, span }));
            self.next += 1;
        }
        self.seen.get(index).copied()
    }

    fn recall(&mut self, count: usize) -> Option<Past> {
        match &mut self.memory {
            Memory::History(history) => history.recall(self.tables, count),
            Memory::Tree { recall, below } => recall(self.semantics, below, count),
        }
    }

    fn text(&self, span: Span) -> Option<Cow<'_, str>> {
        self.input.source.text(span)
    }
}

impl<S: Semantics, I: Source<Token = S::Token>> Recovering<'_, S, I> {
    /// Returns `false` if the parser has found no way on within its budget. `spoiled` is the error for
    /// text directly before the lookahead that is no token, which the repair may explain.
    pub(super) fn use_repair(
        &mut self,
        found: TerminalId,
        spoiled: Option<ErrorId>,
    ) -> Outcome<bool, S> {
        let spoiled = spoiled.filter(|&id| self.log.get(id).is_some());
        let is_explained =
            (self.log.is_open() || spoiled.is_some()) && self.budget.affords(self.head.depth);
        let earlier = spoiled.or(self.log.previous_deletion());
        let later =
            if is_explained && spoiled.is_none() { self.invalid_after_lookahead() } else { None };
        let invalid = later.or(earlier.and_then(|id| Some(self.log.get(id)?.span)));
        let purpose =
            if is_explained && self.shadow.is_none() { Purpose::Explain } else { Purpose::GoOn };
        let Some(mut repair) = self.find(purpose, invalid) else {
            return Ok(false);
        };
        let Some(reading) = repair.reading.take() else {
            self.log.conclude(Recovery::Repair);
            self.apply(&repair);
            return Ok(true);
        };
        let spoiled = if repair.explains_invalid && later.is_none() { earlier } else { spoiled };
        if let Some(span) = later.filter(|_| repair.explains_invalid) {
            let (lookahead, _) = (self.input.next(), self.input.next());
            self.input.put_back(lookahead);
            self.engine.semantics.skip(span);
        }
        if spoiled.is_some() {
            self.log.retract();
        }
        let has_entry = self.engine.view(self.head).entry_message(found).is_some();
        let Reading { explanation, stacks, past } = reading;
        let is_followed = self.follow(&repair, &stacks)?;
        let mut goes_on = is_followed;
        if !is_followed {
            let position = self.input.position_after(0, repair.length());
            self.shadow = Some(Box::new(Shadow::new(self.tables(), &stacks, past, position)));
            if let Some(own) = self.find(Purpose::GoOn, None) {
                let open = self.log.suspend();
                self.apply(&own);
                self.log.resume(open);
                goes_on = true;
            }
        }
        let rewords = !has_entry && (goes_on || found != END);
        self.explain(&explanation, spoiled, rewords, goes_on);
        Ok(goes_on)
    }

    /// Text that is no token and touches the lookahead, as in `=!` for `!=`.
    fn invalid_after_lookahead(&mut self) -> Option<Span> {
        let &Item::Token(_, token) = self.input.look(0) else { return None };
        match self.input.look(1) {
            Item::Invalid(error, span) if error.place().is_none() && span.start == token.end => {
                Some(*span)
            }
            _ => None,
        }
    }

    fn explain(
        &mut self,
        explanation: &Explanation,
        spoiled: Option<ErrorId>,
        rewords: bool,
        goes_on: bool,
    ) {
        if let Some(id) = spoiled {
            if let Some(fault) = self.log.get(id) {
                explanation.annotate(fault);
            }
            return;
        }
        if goes_on {
            self.log.conclude(Recovery::Repair);
        }
        let Some(fault) = self.log.open_fault() else { return };
        explanation.annotate(fault);
        if rewords {
            explanation.reword(fault);
        }
        // Whatever the parser still has to do is no part of the explanation.
        self.log.pass_over();
    }

    fn find(&mut self, purpose: Purpose, invalid: Option<Span>) -> Option<Repair> {
        self.inquire(|tables, present, view, budget| {
            repair::find(tables, present, view, invalid, purpose, budget)
        })
    }

    /// Gives the error the edits for what its entry does.
    pub(super) fn explain_entry(&mut self, change: Change) {
        if self.log.is_open() && self.budget.affords(self.head.depth) {
            let explanation = self.inquire(|tables, present, view, budget| {
                repair::explain(tables, present, view, change, budget)
            });
            if let Some(fault) = self.log.open_fault() {
                explanation.annotate(fault);
            }
        }
    }

    fn inquire<T>(
        &mut self,
        ask: impl FnOnce(&Tables, &Present, &mut dyn Surroundings, &mut repair::budget::Budget) -> T,
    ) -> T {
        let (tables, below) = (self.tables(), self.engine.states.below(self.head));
        let present = match self.engine.view(self.head).split_stacks() {
            Some(all) => Present::Several(all),
            None => Present::One { below, top: self.head.top },
        };
        let mut view = View {
            tables,
            semantics: &mut self.engine.semantics,
            input: &mut self.input,
            memory: match self.recall {
                Some(recall) => Memory::Tree { recall, below },
                None => Memory::History(&mut self.history),
            },
            next: 0,
            seen: Vec::new(),
            end: self.engine.last.end,
        };
        ask(tables, &present, &mut view, &mut self.budget)
    }

    /// Makes the repair, unless it needs a value that is not known or lies too far back. `wanted` has
    /// the stack after it.
    fn follow(&mut self, repair: &Repair, wanted: &[Vec<StateId>]) -> Outcome<bool, S> {
        let mut inserted = repair.changes.iter().flat_map(|it| &it.inserted);
        if !inserted.all(|&it| self.tables().can_make_up(it)) {
            return Ok(false);
        }
        let change = &repair.changes[0];
        if change.at < repair.error {
            let is_last =
                change.at + change.removed >= repair.error && !self.engine.is_split() && !S::LAGS;
            let Some(depth) = self.depth_before(change, wanted).filter(|_| is_last) else {
                return Ok(false);
            };
            self.pop_to(depth);
            self.restart_history();
        }
        self.apply(repair);
        Ok(true)
    }

    /// How deep the stack must be for the tokens that `change` inserts to lead to the `wanted` one.
    fn depth_before(&self, change: &Change, wanted: &[Vec<StateId>]) -> Option<usize> {
        let lowest = self.head.depth.saturating_sub(MAX_POPPED);
        (lowest..=self.head.depth).rev().find(|&depth| {
            let below = &self.engine.states.below(self.head)[..depth];
            let (mut stacks, start) = StackTree::on(self.tables(), below, self.state_at(depth));
            let feed = |stack, &terminal| stacks.feed(stack, terminal).shifted();
            change
                .inserted
                .iter()
                .try_fold(start, feed)
                .is_some_and(|it| stacks.states(it) == wanted)
        })
    }

    /// Edits the input from the lookahead on.
    fn apply(&mut self, repair: &Repair) {
        let position = self.input.position_after(0, repair.length());
        self.advance_shadow(position);
        let (mut edited, mut next) = (Vec::new(), repair.error);
        for change in &repair.changes {
            for index in next..change.at + change.removed {
                if index == change.at {
                    edited.extend(change.inserted.iter().map(|&it| Item::MadeUp(it, None)));
                }
                self.take_next(&mut edited, index >= change.at);
            }
            if change.at < next || change.removed == 0 {
                edited.extend(change.inserted.iter().map(|&it| Item::MadeUp(it, None)));
            }
            next = change.at + change.removed;
        }
        for item in edited.into_iter().rev() {
            self.input.put_back(item);
        }
        self.progress.is_held = false;
    }

    /// Moves the next token to `edited`, unless it `is_dropped`. Text before it that is no token stays.
    fn take_next(&mut self, edited: &mut Vec<Item<S::Token>>, is_dropped: bool) {
        loop {
            match self.input.next() {
                invalid @ Item::Invalid(..) => edited.push(invalid),
                Item::Token(_, span) if is_dropped => return self.engine.semantics.skip(span),
                Item::MadeUp(..) if is_dropped => return,
                item => return edited.push(item),
            }
        }
    }

    /// Notes a token that has been shifted.
    #[inline(always)]
    pub(super) fn remember(&mut self, terminal: TerminalId, span: Span) {
        if self.recall.is_none() {
            self.history.record(Seen { terminal, span });
            if self.history.is_due() {
                self.checkpoint();
            }
        }
    }

    #[cold]
    pub(super) fn checkpoint(&mut self) {
        let stack = (self.tables().repair && !self.engine.is_split()).then(|| self.whole_stack());
        self.history.checkpoint(stack);
    }

    /// After a move that the tokens do not account for, such as popping.
    pub(super) fn restart_history(&mut self) {
        /// A deeper stack is not copied, as that could happen at every token.
        const MAX_COPIED: usize = 1000;
        let is_kept = self.head.depth <= MAX_COPIED && self.tables().repair;
        self.history =
            History::new(is_kept.then(|| Past { stack: self.whole_stack(), tokens: Vec::new() }));
    }

    #[cold]
    fn whole_stack(&self) -> Vec<StateId> {
        [self.engine.states.below(self.head), &[self.head.top]].concat()
    }
}
