//! A second parser without values, for a repair that the real one cannot follow.
//!
//! Actions cannot be undone, and a value cannot be made up without a placeholder. The real parser then
//! gets past the error by other changes, and may well stumble over their consequences. So the shadow
//! parses the input as its author meant it, and only what the shadow rejects is reported. It ends when
//! the two stacks are the same again.

use super::budget::Budget;
use super::edits::deletion;
use super::guess::Purpose;
use super::history::History;
use super::inquiry::find;
use super::scene::{Present, Scene};
use crate::driver::expected::StackView;
use crate::driver::stack::StateStack;
use crate::driver::stack_tree::{Moved, StackId, StackTree};
use crate::erased::{AnyParser, Item, Past, Seen};
use crate::log::Log;
use crate::tables::{END, StateId, Tables, UNDEFINED};
use crate::text::error::Recovery;
use crate::text::span::Span;
use alloc::vec::Vec;

pub(super) struct Shadow<'t> {
    stacks: StackTree<'t>,
    stack: StackId,
    history: History,
    /// That of its next item in the input. It is never behind the real parser.
    position: isize,
    /// Its stack is compared with the real one only from this position on, as that takes time.
    next_comparison: isize,
    /// The end of the last token that it has taken, if it has taken any.
    end: Option<usize>,
    /// How many tokens it must take before its next error is reported.
    quiet: u8,
}

impl<'t> Shadow<'t> {
    #[inline(never)]
    pub fn new(
        tables: &'t Tables<'t>,
        stacks: &[Vec<StateId>],
        past: Option<Past>,
        position: isize,
    ) -> Self {
        let (stacks, stack) = StackTree::of(tables, stacks);
        let history = History::new(past);
        Self { stacks, stack, history, position, next_comparison: isize::MIN, end: None, quiet: 0 }
    }

    pub fn quiet_for(self, quiet: u8) -> Self {
        Self { quiet, ..self }
    }

    /// Whether it has come to the same stack as the real parser, whose next item is at `position`.
    pub fn has_met(&mut self, real: StackView, position: isize) -> bool {
        if self.position != position
            || self.quiet > 0
            || position < self.next_comparison
            || real.is_split()
        {
            return false;
        }
        let steps = self.stacks.steps;
        let is_equal = self.stacks.equals(self.stack, real.below(), real.head.top);
        // A comparison may take a few steps for each token, on average.
        self.next_comparison = position + (self.stacks.steps - steps) as isize / 8;
        is_equal
    }

    /// Takes what it has not seen of the parser's next `count` items, and reports their errors. `None` if it
    /// cannot go on.
    pub fn advance(
        &mut self,
        parser: &mut dyn AnyParser,
        log: &mut Log,
        budget: &mut Budget,
        count: usize,
    ) -> Option<()> {
        let first = parser.position();
        while self.position < first.wrapping_add(count as isize) {
            // If the real parser has dropped what the shadow has not seen, the shadow is lost.
            let index = usize::try_from(self.position - first).ok()?;
            let token = match parser.look(index) {
                Item::Token(terminal, span) => Seen { terminal, span },
                Item::End => Seen {
                    terminal: END,
                    span: Span::empty_at(
                        self.end.unwrap_or(parser.last().end).max(log.repaired_to),
                    ),
                },
                Item::Invalid(_, span) => Seen { terminal: UNDEFINED, span },
                Item::MadeUp(_) => {
                    self.position += 1;
                    continue;
                }
            };
            if !self.take(token) {
                self.recover(parser, log, budget, token, index)?;
            }
        }
        Some(())
    }

    /// Returns `false` if the token does not fit.
    fn take(&mut self, token: Seen) -> bool {
        match self.stacks.feed(self.stack, token.terminal) {
            Moved::Failed => return false,
            Moved::Accepted => self.position = isize::MAX,
            Moved::Shifted(stack) => {
                (self.stack, self.position) = (stack, self.position + 1);
                (self.end, self.quiet) = (Some(token.span.end), self.quiet.saturating_sub(1));
                self.history.record(token);
                if self.history.is_due() {
                    let mut all = self.stacks.states(stack);
                    // Starting afresh also frees the nodes of all earlier stacks.
                    let has_lost = self.stacks.has_lost;
                    (self.stacks, self.stack) = StackTree::of(self.stacks.tables, &all);
                    self.stacks.has_lost = has_lost;
                    self.history.checkpoint(if all.len() == 1 { all.pop() } else { None });
                }
            }
        }
        true
    }

    /// Reports the error at `token`, which is the item with that `index`, and gets past it.
    fn recover(
        &mut self,
        parser: &mut dyn AnyParser,
        log: &mut Log,
        budget: &mut Budget,
        token: Seen,
        index: usize,
    ) -> Option<()> {
        if parser.text(Span::default()).is_some() {
            budget.earn_up_to(self.end.unwrap_or(0));
        }
        let is_certain = !self.stacks.has_lost && !self.stacks.is_bundle(self.stack);
        if !is_certain || !budget.affords(self.stacks.depth(self.stack)) {
            return None;
        }
        let (tables, all) = (self.stacks.tables, self.stacks.states(self.stack));
        let (stack, head) = StateStack::of(&all[0]);
        let view = StackView::of(tables, parser.view().names, &stack, head);
        let open = log.suspend();
        // An error such as wrong indentation has no repair.
        let mut is_from_scanner = false;
        if let Item::Invalid(error, span) = parser.look(index) {
            log.report_invalid(view, error, span);
            is_from_scanner = error.place().is_some();
        } else if self.quiet == 0 {
            let text = parser.text(token.span);
            log.report(token.span, &mut || {
                view.unexpected(token.terminal, token.span, text.as_deref())
            });
        }
        let (present, history) = (Present::Several(&all), &mut self.history);
        let end = self.end.unwrap_or(token.span.start);
        let mut scene = Scene { tables, present, history, input: parser, log, first: index, end };
        let mut repair =
            (!is_from_scanner).then(|| find(&mut scene, Purpose::Explain, budget)).flatten();
        let meaning = repair.as_mut().and_then(|it| it.meaning.take());
        let goes_on = if let Some((repair, meaning)) = repair.zip(meaning) {
            meaning.explanation.annotate(log);
            if let Some(fault) =
                log.conclude(repair.recovery()).filter(|_| !view.says_all(token.terminal))
            {
                meaning.explanation.reword(fault);
            }
            let position = self.position + repair.length() as isize;
            let quiet = self.quiet.max(repair.quiet());
            *self = Self::new(tables, &meaning.stacks, meaning.past, position).quiet_for(quiet);
            true
        } else if token.terminal == UNDEFINED {
            if !is_from_scanner && log.conclude(Recovery::Discard).is_some() {
                log.add_edit(deletion(token.span, parser, log));
            }
            (self.position, self.end, self.quiet) =
                (self.position + 1, Some(token.span.end), self.quiet.max(1));
            true
        } else {
            // Without a shadow, the real parser would report the same token again.
            log.is_muted = true;
            false
        };
        log.told_to = Some(self.position);
        log.resume(open);
        goes_on.then_some(())
    }
}
