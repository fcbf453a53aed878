//! Automatic repair: find one, say what it means, and edit the input as far as the parser can follow.

use super::budget::Budget;
use super::guess::{Change, Purpose};
use super::history::History;
use super::inquiry::{Meaning, Present, Repair, Scene, explain_change, find};
use super::shadow::Shadow;
use crate::driver::expected::StackView;
use crate::driver::stack_tree::StackTree;
use crate::erased::{AnyParser, Item, Past, Seen, Tokens, after_tokens};
use crate::log::{ErrorId, Log};
use crate::tables::{END, StateId, Tables, TerminalId};
use crate::text::error::Recovery;
use crate::text::span::Span;
use alloc::boxed::Box;
use alloc::vec::Vec;

/// The most symbols that are popped to take back a token, as a misspelt keyword was taken for a name.
const MAX_POPPED: usize = 3;
/// Copying a deeper stack for a new history is paid from the budget, as it could happen at every token.
const FREELY_COPIED: usize = 1000;

/// What the repairs of one parse share.
pub(crate) struct Repairer<'t> {
    tables: &'t Tables<'t>,
    pub budget: Budget,
    pub history: History,
    /// Not if the parser can recall tokens from its values.
    keeps_history: bool,
    shadow: Option<Box<Shadow<'t>>>,
}

/// Text that is no token and lies next to a syntax error. A repair may find that the two are one slip.
#[derive(Clone, Copy)]
enum Invalid {
    None,
    /// It comes directly before the lookahead, so its error is the only one that has been reported.
    Adjacent(ErrorId),
    /// It is further back, and has the error before the open one.
    Earlier(ErrorId),
    /// It touches the end of the lookahead, as in `=!` for `!=`, and has not been reported yet.
    Next(Span),
}

impl<'t> Repairer<'t> {
    pub fn new(parser: &dyn AnyParser<'t>) -> Self {
        let (tables, keeps_history) = (parser.tables(), !parser.traits().recalls);
        let history =
            History::new(Some(Past { stack: parser.view().states(), tokens: Vec::new() }));
        Self { tables, budget: Budget::default(), history, keeps_history, shadow: None }
    }

    /// Returns `false` if the parser has found no way on within its budget. `spoiled` is the error for
    /// text directly before the lookahead that is no token.
    pub fn repair(
        &mut self,
        parser: &mut dyn AnyParser,
        log: &mut Log,
        found: TerminalId,
        spoiled: Option<ErrorId>,
    ) -> bool {
        let spoiled = spoiled.filter(|&id| log.get(id).is_some());
        let explains =
            (log.is_open() || spoiled.is_some()) && self.budget.affords(parser.view().head.depth);
        let invalid = if let Some(id) = spoiled {
            Invalid::Adjacent(id)
        } else if explains && let Some(span) = invalid_after_lookahead(parser) {
            Invalid::Next(span)
        } else {
            log.previous_deletion().map_or(Invalid::None, Invalid::Earlier)
        };
        let span = match invalid {
            Invalid::None => None,
            Invalid::Adjacent(id) | Invalid::Earlier(id) => log.get(id).map(|it| it.span),
            Invalid::Next(span) => Some(span),
        };
        let purpose =
            if explains && self.shadow.is_none() { Purpose::Explain } else { Purpose::GoOn };
        let Some(mut repair) = self.find(parser, span, purpose) else { return false };
        let Some(Meaning { explanation, stacks, past }) = repair.meaning.take() else {
            log.conclude(Recovery::Repair);
            self.apply(parser, log, &repair);
            return true;
        };
        // The error for the invalid text, if that is to tell of the repair in place of the syntax error.
        let teller = match invalid {
            Invalid::Adjacent(id) => Some(id),
            Invalid::Earlier(id) if repair.explains_invalid => {
                log.retract();
                Some(id)
            }
            Invalid::Next(span) if repair.explains_invalid => {
                parser.remove(1);
                parser.skip(span);
                None
            }
            _ => None,
        };
        let says_all =
            parser.view().entry_message(found).is_some() || parser.view().is_chained(found);
        let goes_on = self.follow(parser, log, &repair, found, &stacks) || {
            let position =
                parser.position().wrapping_add(after_tokens(parser, 0, repair.length()) as isize);
            self.shadow = Some(Box::new(Shadow::new(self.tables, &stacks, past, position)));
            // What is open at the end is finished with placeholders, before other data is invented.
            (found != END || self.tables.placeholders.is_empty())
                && self
                    .find(parser, None, Purpose::GoOn)
                    .map(|own| self.apply(parser, log, &own))
                    .is_some()
        };
        if let Some(fault) = teller.and_then(|id| log.get(id)) {
            explanation.annotate(fault);
        } else if let Some(fault) = log.open_fault() {
            explanation.annotate(fault);
            if goes_on {
                fault.recovery = Some(Recovery::Repair);
            }
            if !says_all && (goes_on || found != END) {
                explanation.reword(fault);
            }
            // Whatever the parser still has to do is no part of the explanation.
            if goes_on || found != END {
                log.pass_over();
            }
        }
        goes_on
    }

    /// Gives the open error the edits for what its entry does at the lookahead.
    pub fn explain_entry(
        &mut self,
        parser: &mut dyn AnyParser,
        log: &mut Log,
        removed: usize,
        inserted: Option<TerminalId>,
    ) {
        if let Some(fault) = log.open_fault()
            && self.budget.affords(parser.view().head.depth)
        {
            let change =
                Change { removed, inserted: inserted.as_slice().to_vec(), ..Change::default() };
            with_scene(parser, &mut self.history, |scene| {
                explain_change(scene, change, &mut self.budget)
            })
            .annotate(fault);
        }
    }

    fn find(
        &mut self,
        parser: &mut dyn AnyParser,
        invalid: Option<Span>,
        purpose: Purpose,
    ) -> Option<Repair> {
        with_scene(parser, &mut self.history, |scene| {
            find(scene, invalid, purpose, &mut self.budget)
        })
    }

    /// Makes the repair, unless it needs a value that is not known or lies too far back. `wanted` has
    /// the stack after it.
    fn follow(
        &mut self,
        parser: &mut dyn AnyParser,
        log: &mut Log,
        repair: &Repair,
        found: TerminalId,
        wanted: &[Vec<StateId>],
    ) -> bool {
        let mut inserted = repair.changes.iter().flat_map(|it| &it.inserted);
        if !inserted.all(|&it| self.tables.can_make_up(it)) {
            return false;
        }
        let change = &repair.changes[0];
        if change.at < repair.error {
            let view = parser.view();
            if change.at + change.removed < repair.error || view.is_split() || parser.traits().lags
            {
                return false;
            }
            let Some(depth) = depth_before(view, &change.inserted, wanted)
                .or_else(|| depth_after_reductions(view, repair, found, wanted))
            else {
                return false;
            };
            parser.pop_to(depth);
            self.restart_history(parser);
        }
        self.apply(parser, log, repair);
        true
    }

    /// Edits the input from the lookahead on. Text that is no token stays.
    fn apply(&mut self, parser: &mut dyn AnyParser, log: &mut Log, repair: &Repair) {
        let count = after_tokens(parser, 0, repair.length());
        self.advance_shadow(parser, log, count);
        // Where the editing has got to, among the items of the input and among the tokens of the repair.
        let (mut item, mut token) = (0, repair.error);
        for change in &repair.changes {
            item = after_tokens(parser, item, change.at.saturating_sub(token));
            let start = item;
            for _ in token.max(change.at)..change.at + change.removed {
                item = after_tokens(parser, item, 1) - 1;
                parser.remove(item);
            }
            // A change that starts before the lookahead has no place among the items but its end.
            let place = if change.at < token { item } else { start };
            for &terminal in change.inserted.iter().rev() {
                parser.insert(place, terminal, None);
            }
            (item, token) = (item + change.inserted.len(), change.at + change.removed);
        }
    }

    #[inline]
    pub fn has_shadow(&self) -> bool {
        self.shadow.is_some()
    }

    /// Lets the shadow see the next token before the real parser does, unless the two have met.
    #[cold]
    pub fn consult_shadow(&mut self, parser: &mut dyn AnyParser, log: &mut Log) {
        self.shadow.take_if(|it| it.has_met(parser.view(), parser.position()));
        self.advance_shadow(parser, log, 1);
    }

    /// Has the shadow take the parser's next `count` items, and report their errors.
    #[inline(never)]
    pub fn advance_shadow(&mut self, parser: &mut dyn AnyParser, log: &mut Log, count: usize) {
        self.shadow.take_if(|it| it.advance(parser, log, &mut self.budget, count).is_none());
    }

    /// Notes a token that has been shifted.
    #[inline(never)]
    pub fn remember(&mut self, parser: &dyn AnyParser, token: Seen) {
        if self.keeps_history {
            self.history.record(token);
            if self.history.is_due() {
                self.checkpoint(parser.view());
            }
        }
    }

    #[cold]
    pub fn checkpoint(&mut self, view: StackView) {
        self.history
            .checkpoint((reads_history(view.tables) && !view.is_split()).then(|| view.states()));
    }

    /// After a move that the tokens do not account for, such as popping.
    #[inline(never)]
    pub fn restart_history(&mut self, parser: &mut dyn AnyParser) {
        let (offset, view) = (parser.last().end, parser.view());
        let cost = view.head.depth.saturating_sub(FREELY_COPIED);
        if reads_history(view.tables) && self.budget.affords(cost) {
            self.budget.spend(cost);
            self.history.restart(offset, view.states());
        } else {
            self.history.abandon();
        }
    }
}

/// An entry needs the past to find the bracket that is never closed.
fn reads_history(tables: &Tables) -> bool {
    tables.repair || !tables.entries.is_empty()
}

fn with_scene<T>(
    parser: &mut dyn AnyParser,
    history: &mut History,
    ask: impl FnOnce(&mut Scene) -> T,
) -> T {
    let (tables, head, several) =
        (parser.tables(), parser.view().head, parser.view().split_stacks());
    // The states are on loan, as the search reads them while it has the parser look ahead.
    let states = core::mem::take(parser.states());
    let present = match &several {
        Some(all) => Present::Several(all),
        None => Present::One { below: states.below(head), top: head.top },
    };
    let end = parser.last().end;
    let answer = ask(&mut Scene { tables, present, history, input: parser, first: 0, end });
    *parser.states() = states;
    answer
}

fn invalid_after_lookahead(input: &mut dyn Tokens) -> Option<Span> {
    let Item::Token(_, token) = input.look(0) else { return None };
    let Item::Invalid(error, span) = input.look(1) else { return None };
    (error.place().is_none() && span.start == token.end).then_some(span)
}

/// How deep the stack must be for the `inserted` tokens to lead to the `wanted` one.
fn depth_before(
    view: StackView,
    inserted: &[TerminalId],
    wanted: &[Vec<StateId>],
) -> Option<usize> {
    (view.head.depth.saturating_sub(MAX_POPPED)..view.head.depth + 1).rev().find(|&depth| {
        let (mut stacks, start) =
            StackTree::on(view.tables, &view.below()[..depth], view.head_at(depth).top);
        let feed = |stack, &terminal| stacks.feed(stack, terminal).shifted();
        inserted.iter().try_fold(start, feed).is_some_and(|it| stacks.states(it) == wanted)
    })
}

/// [`depth_before`] where a removed token has caused reductions, as the comma in `[1, 2,]` has. They do no
/// harm if the lookahead `found` would have caused them too.
fn depth_after_reductions(
    view: StackView,
    repair: &Repair,
    found: TerminalId,
    wanted: &[Vec<StateId>],
) -> Option<usize> {
    let ([change], [stack]) = (&repair.changes[..], wanted) else { return None };
    let (&top, below) = stack.split_last()?;
    if change.at + change.removed != repair.error || !change.inserted.is_empty() {
        return None;
    }
    let (mut stacks, start) = StackTree::on(view.tables, below, top);
    let shifted = stacks.feed(start, found).shifted()?;
    depth_before(view, &[found], &stacks.states(shifted))
}
