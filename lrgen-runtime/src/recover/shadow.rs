//! A second parser without values, for a repair that the real one cannot follow.
//!
//! Actions cannot be undone, and a value cannot be made up without a placeholder. The real parser then
//! gets past the error by other changes, and may well stumble over their consequences. So the shadow
//! parses the input as its author meant it, and only what the shadow rejects is reported. It ends when
//! the two stacks are the same again.

use super::Recovering;
use super::input::Item;
use super::repair::{Memory, View};
use crate::driver::expected::StackView;
use crate::driver::semantics::Semantics;
use crate::driver::stack::StateStack;
use crate::driver::stack_tree::{Moved, StackId, StackTree};
use crate::repair::history::History;
use crate::repair::window::{Past, Seen};
use crate::repair::{self, Present, Purpose};
use crate::tables::{END, StateId, Tables};
use crate::text::error::Recovery;
use crate::text::source::Source;
use crate::text::span::Span;
use alloc::boxed::Box;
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
    /// Whether text that is no token has come since then.
    follows_invalid: bool,
}

impl<'t> Shadow<'t> {
    pub fn new(
        tables: &'t Tables<'t>,
        stacks: &[Vec<StateId>],
        past: Option<Past>,
        position: isize,
    ) -> Self {
        let (stacks, stack) = StackTree::of(tables, stacks);
        let history = History::new(past);
        Self {
            stacks,
            stack,
            history,
            position,
            next_comparison: isize::MIN,
            end: None,
            follows_invalid: false,
        }
    }

    /// Returns `false` if the token does not fit.
    fn take(&mut self, token: Seen) -> bool {
        match self.stacks.feed(self.stack, token.terminal) {
            Moved::Failed => return false,
            Moved::Accepted => self.position = isize::MAX,
            Moved::Shifted(stack) => {
                (self.stack, self.position) = (stack, self.position + 1);
                (self.end, self.follows_invalid) = (Some(token.span.end), false);
                self.history.record(token);
                if self.history.is_due() {
                    let mut all = self.stacks.states(stack);
                    // Starting afresh also frees the nodes of all earlier stacks.
                    let has_lost = self.stacks.has_lost;
                    (self.stacks, self.stack) = StackTree::of(self.stacks.tables, &all);
                    self.stacks.has_lost = has_lost;
                    self.history.checkpoint(all.pop().filter(|_| all.is_empty()));
                }
            }
        }
        true
    }
}

impl<'t, S: Semantics, I: Source<Token = S::Token>> Recovering<'t, S, I> {
    /// Lets the shadow see the next token before the real parser does.
    #[cold]
    pub(super) fn consult_shadow(&mut self) {
        let Some(shadow) = &mut self.shadow else { return };
        let position = self.input.position;
        if shadow.position == position
            && position >= shadow.next_comparison
            && !self.engine.is_split()
        {
            let (steps, below) = (shadow.stacks.steps, self.engine.states.below(self.head));
            if shadow.stacks.equals(shadow.stack, below, self.head.top) {
                self.shadow = None;
                return;
            }
            // A comparison may take a few steps for each token, on average.
            shadow.next_comparison = position + (shadow.stacks.steps - steps) as isize / 8;
        }
        self.advance_shadow(position + 1);
    }

    /// Has the shadow take the items before `position`, and report their errors.
    pub(super) fn advance_shadow(&mut self, position: isize) {
        while let Some(mut shadow) = self.shadow.take_if(|it| it.position < position) {
            // If the real parser has dropped what the shadow has not seen, the shadow is lost.
            let Ok(index) = usize::try_from(shadow.position - self.input.position) else { return };
            let gap = Span::empty_at(shadow.end.unwrap_or(self.engine.last.end));
            let token = match self.input.look(index) {
                Item::Token(token, span) => {
                    Some(Seen { terminal: self.engine.semantics.terminal(token), span: *span })
                }
                Item::End => Some(Seen { terminal: END, span: gap }),
                Item::Invalid(..) => {
                    shadow.follows_invalid = true;
                    None
                }
                Item::MadeUp(..) => None,
            };
            self.shadow = match token {
                Some(token) if shadow.take(token) => Some(shadow),
                Some(token) => self.repair_shadow(*shadow, token, index),
                None => {
                    shadow.position += 1;
                    Some(shadow)
                }
            };
        }
    }

    /// Reports the error at `token`, which is the item with that `index`. Returns the shadow after it.
    fn repair_shadow(
        &mut self,
        mut shadow: Shadow<'t>,
        token: Seen,
        index: usize,
    ) -> Option<Box<Shadow<'t>>> {
        let is_certain = !shadow.stacks.has_lost && !shadow.stacks.is_bundle(shadow.stack);
        if !is_certain || !self.budget.affords(shadow.stacks.depth(shadow.stack)) {
            return None;
        }
        let (tables, all) = (self.tables(), shadow.stacks.states(shadow.stack));
        let (stack, head) = StateStack::of(&all[0]);
        let context = StackView::of(tables, self.engine.semantics.tables().terminals, &stack, head);
        let has_entry = context.entry_message(token.terminal).is_some();
        let open = self.log.suspend();
        if !shadow.follows_invalid {
            let text = self.input.source.text(token.span);
            self.log.report(token.span, || {
                context.unexpected(token.terminal, token.span, text.as_deref())
            });
        }
        let mut view = View {
            tables,
            semantics: &mut self.engine.semantics,
            input: &mut self.input,
            memory: Memory::History(&mut shadow.history),
            next: index,
            seen: Vec::new(),
            end: token.span.start,
        };
        let repair = repair::find(
            tables,
            &Present::Several(all),
            &mut view,
            None,
            Purpose::Explain,
            &mut self.budget,
        );
        let next = repair.and_then(|repair| {
            let position = self.input.position_after(index, repair.length());
            let reading = repair.reading?;
            if let Some(fault) = self.log.conclude(Recovery::Repair) {
                reading.explanation.annotate(fault);
                if !has_entry {
                    reading.explanation.reword(fault);
                }
            }
            Some(Box::new(Shadow::new(tables, &reading.stacks, reading.past, position)))
        });
        // Without a shadow, the real parser would report the same token again.
        self.progress.follows_invalid |= next.is_none();
        self.log.resume(open);
        next
    }
}
