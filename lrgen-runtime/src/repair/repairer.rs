//! Automatic repair: find one, say what it means, and edit the input as far as the parser can follow.

use super::budget::Budget;
use super::guess::{Change, Purpose, Standing};
use super::history::History;
use super::inquiry::{explain_change, find};
use super::meaning::{Meaning, Repair};
use super::scene::{Present, Scene};
use super::shadow::Shadow;
use crate::driver::expected::StackView;
use crate::driver::stack_tree::StackTree;
use crate::erased::{AnyParser, Item, MadeUp, Past, Seen, with_states};
use crate::log::{Log, skipped};
use crate::tables::{END, NonterminalId, StateId, Tables, TerminalId, UNDEFINED};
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
    /// That of the repairs which explain nothing. Parsers that differ in those still give the same errors.
    own_budget: Budget,
    pub history: History,
    /// Not if the parser can recall tokens from its values.
    keeps_history: bool,
    shadow: Option<Box<Shadow<'t>>>,
}

/// The repairs that the parser may make. Any other is only told of, and only if it is a likely slip.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    Nothing,
    /// Those of a lost quote, which hides tokens from the grammar's own mechanisms.
    Quotes,
    All,
}

impl<'t> Repairer<'t> {
    pub fn new(parser: &dyn AnyParser<'t>) -> Self {
        let (tables, keeps_history) = (parser.tables(), !parser.traits().recalls);
        let history =
            History::new(Some(Past { stack: parser.view().states(), tokens: Vec::new() }));
        Self {
            tables,
            budget: Budget::default(),
            own_budget: Budget::default(),
            history,
            keeps_history,
            shadow: None,
        }
    }

    pub fn earn_up_to(&mut self, bytes: usize) {
        self.budget.earn_up_to(bytes);
        self.own_budget.earn_up_to(bytes);
    }

    /// Returns `false` if the parser has found no way on within its budget. `found` is [`UNDEFINED`] for text
    /// that is no token.
    pub fn repair(
        &mut self,
        parser: &mut dyn AnyParser,
        log: &mut Log,
        found: TerminalId,
        scope: Scope,
    ) -> bool {
        let explains = self.shadow.is_none()
            && log.edited_fault().is_some()
            && self.budget.affords(parser.view().head.depth);
        if !explains {
            return found != UNDEFINED && self.go_on(parser, log);
        }
        let Some(mut repair) = self.find(parser, log, Purpose::Explain) else { return false };
        let Some(Meaning { explanation, stacks, past, stand_ins }) = repair.meaning.take() else {
            return false;
        };
        let says_all = parser.view().says_all(found);
        let is_allowed =
            scope == Scope::All || (scope == Scope::Quotes && repair.changes[0].retyping.is_some());
        if !is_allowed && repair.standing != Standing::Likely {
            return false;
        }
        explanation.annotate(log);
        if let Some(fault) = log.open_fault().filter(|_| !says_all) {
            explanation.reword(fault);
        }
        if !is_allowed {
            return false;
        }
        let position = parser.position().wrapping_add(repair.length() as isize);
        let stand_ins = stand_ins.filter(|_| self.back_up(parser, &repair, found, &stacks));
        // At the end of the input it is not known yet whether the parser will get a result.
        if stand_ins.is_some() || found != END {
            log.conclude(repair.recovery());
            // Whatever the parser still has to do is no part of the explanation.
            log.pass_over();
        }
        if let Some(stand_ins) = stand_ins {
            self.apply(parser, log, &repair, &stand_ins);
            return true;
        }
        log.told_to = Some(position);
        self.shadow = Some(Box::new(
            Shadow::new(self.tables, &stacks, past, position)
                .quiet_for(parser.control().quiet.max(repair.quiet())),
        ));
        // What is open at the end is finished with placeholders, before other data is invented.
        found != UNDEFINED
            && (found != END || self.tables.placeholders.is_empty())
            && self.go_on(parser, log)
    }

    /// Makes some repair that starts at the error.
    fn go_on(&mut self, parser: &mut dyn AnyParser, log: &mut Log) -> bool {
        let Some(repair) = self.find(parser, log, Purpose::GoOn) else { return false };
        if let Some(fault) =
            log.conclude(repair.recovery()).filter(|_| repair.standing == Standing::LastResort)
        {
            fault.message += &skipped(repair.length());
        }
        self.apply(parser, log, &repair, &[]);
        true
    }

    /// Gives the open error the edits for what its entry does at the lookahead.
    pub fn explain_entry(
        &mut self,
        parser: &mut dyn AnyParser,
        log: &mut Log,
        removed: usize,
        inserted: Option<TerminalId>,
    ) {
        if log.open_fault().is_some() && self.budget.affords(parser.view().head.depth) {
            let change =
                Change { removed, inserted: inserted.as_slice().to_vec(), ..Change::default() };
            with_scene(parser, log, &mut self.history, |scene| {
                explain_change(scene, change, &mut self.budget)
            })
            .annotate(log);
        }
    }

    fn find(&mut self, parser: &mut dyn AnyParser, log: &Log, purpose: Purpose) -> Option<Repair> {
        let budget =
            if purpose == Purpose::Explain { &mut self.budget } else { &mut self.own_budget };
        with_scene(parser, log, &mut self.history, |scene| find(scene, purpose, budget))
    }

    /// Takes back the tokens before the error that the repair changes. Returns `false` if they lie too far back.
    /// `wanted` has the stack after the repair.
    fn back_up(
        &mut self,
        parser: &mut dyn AnyParser,
        repair: &Repair,
        found: TerminalId,
        wanted: &[Vec<StateId>],
    ) -> bool {
        let (change, view) = (&repair.changes[0], parser.view());
        if change.at >= repair.error {
            return true;
        }
        if change.at + change.removed < repair.error || view.is_split() || parser.traits().lags {
            return false;
        }
        let Some(depth) = depth_before(view, &change.inserted, wanted)
            .or_else(|| depth_after_reductions(view, repair, found, wanted))
        else {
            return false;
        };
        parser.pop_to(depth);
        self.restart_history(parser);
        true
    }

    /// Edits the input from the lookahead on. `stand_ins` has those of the inserted tokens, if any need one.
    fn apply(
        &mut self,
        parser: &mut dyn AnyParser,
        log: &mut Log,
        repair: &Repair,
        stand_ins: &[Option<NonterminalId>],
    ) {
        self.advance_shadow(parser, log, repair.length());
        if repair.quiet() > 0 {
            parser.control().quiet = repair.quiet();
        }
        let mut stand_ins = stand_ins.iter().rev();
        // From the last change to the first, so that the indexes stay right.
        for Change { at, removed, inserted, retyping, .. } in repair.changes.iter().rev() {
            let (start, end) =
                (at.saturating_sub(repair.error), (at + removed).saturating_sub(repair.error));
            let unread = match parser.look(start) {
                Item::Token(_, span) | Item::Invalid(_, span) => span.start,
                _ => usize::MAX,
            };
            let place = |index: usize| {
                retyping.as_ref().map(|it| it.spans[index]).filter(|it| it.start >= unread)
            };
            let is_written = |index: usize| place(index).filter(|_| index > 0);
            let skipped_to =
                (0..inserted.len()).find_map(is_written).map_or(usize::MAX, |it| it.start);
            for index in (start..end).rev() {
                parser.look(index);
                parser.remove_up_to(index, skipped_to);
            }
            for (index, &terminal) in inserted.iter().enumerate().rev() {
                let stand_in = stand_ins.next().copied().flatten();
                match is_written(index) {
                    Some(span) => parser.insert_written(start, Seen { terminal, span }),
                    None => parser.insert(start, MadeUp { terminal, stand_in, span: place(index) }),
                }
            }
        }
    }

    #[inline]
    pub fn has_shadow(&self) -> bool {
        self.shadow.is_some()
    }

    /// Lets the shadow see the next token before the real parser does, unless the two have met.
    #[cold]
    pub fn consult_shadow(&mut self, parser: &mut dyn AnyParser, log: &mut Log) {
        if self.shadow.take_if(|it| it.has_met(parser.view(), parser.position())).is_some() {
            // The next error is real, whatever the parser has had to drop meanwhile.
            (parser.control().quiet, log.is_muted) = (0, false);
        }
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
    log: &Log,
    history: &mut History,
    ask: impl FnOnce(&mut Scene) -> T,
) -> T {
    let several = parser.view().split_stacks();
    with_states(parser, |view, input| {
        let present = match &several {
            Some(all) => Present::Several(all),
            None => Present::One { below: view.below(), top: view.head.top },
        };
        let end = input.last().end;
        ask(&mut Scene { tables: view.tables, present, history, input, log, first: 0, end })
    })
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
