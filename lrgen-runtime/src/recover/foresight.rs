//! Looks ahead to see whether an `error` rule or panic mode would drop all the rest of the input. A
//! repair is then the better choice.

use super::record::Record;
use crate::driver::expected::StackView;
use crate::driver::probe::Probe;
use crate::erased::{AnyParser, Item, Tokens, with_states};
use crate::tables::{Action, END, ERROR, Tables, TerminalId};
use alloc::vec::Vec;

/// The most items that are read ahead, and so held in memory.
const MAX_AHEAD: usize = 200_000;

/// What dropping tokens comes to at one of them.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    GoesOn,
    Drops,
    GivesUp,
}

/// Whether yacc's way with `error` would end without a result, from the lookahead `found` on.
pub(super) fn error_rule_fails(
    parser: &mut dyn AnyParser,
    record: &mut Record,
    found: TerminalId,
) -> bool {
    let traits = parser.traits();
    // Such actions can steer the parser to another `error` rule.
    if !parser.tables().repair || traits.may_clear.is_some() || traits.may_reject {
        return false;
    }
    with_states(parser, |view, input| {
        let mut scratch = Vec::new();
        let mut probe = view.probe(&mut scratch);
        probe.advance_slowly(found);
        drops_all(input, record, &mut |terminal| {
            if shift_error(view.tables, &mut probe).is_none() {
                return Verdict::GivesUp;
            }
            match probe.advance_slowly(terminal) {
                Action::Reject | Action::Entry(_) => Verdict::Drops,
                _ => Verdict::GoesOn,
            }
        })
    })
}

/// Whether no token that is left `fits`.
pub(super) fn nothing_fits(
    parser: &mut dyn AnyParser,
    record: &mut Record,
    fits: &dyn Fn(StackView, TerminalId) -> bool,
) -> bool {
    with_states(parser, |view, input| {
        let mut is_refused = alloc::vec![false; view.tables.terminals.len()];
        drops_all(input, record, &mut |terminal| {
            let is_new = is_refused
                .get_mut(usize::from(terminal))
                .is_some_and(|it| !core::mem::replace(it, true));
            if is_new && terminal != END && fits(view, terminal) {
                Verdict::GoesOn
            } else {
                Verdict::Drops
            }
        })
    })
}

fn drops_all(
    input: &mut dyn Tokens,
    record: &mut Record,
    judge: &mut dyn FnMut(TerminalId) -> Verdict,
) -> bool {
    let budget = &mut record.repairer.budget;
    for index in 0..MAX_AHEAD {
        let terminal = match input.look(index) {
            Item::Token(terminal, _) => terminal,
            Item::End => END,
            Item::Invalid(..) | Item::MadeUp(..) => continue,
        };
        match judge(terminal) {
            Verdict::GoesOn => return false,
            Verdict::Drops if terminal != END && budget.affords(index) => {}
            // The tokens stay in the input, so the next error may look at them again.
            verdict => {
                budget.spend(index);
                return terminal == END || verdict == Verdict::GivesUp;
            }
        }
    }
    false
}

/// Pops to a state that shifts `error`, and shifts it.
fn shift_error(tables: &Tables, probe: &mut Probe) -> Option<()> {
    loop {
        if let Some(target) = tables.shift_target(probe.top, ERROR) {
            probe.push(target);
            return Some(());
        }
        probe.pop()?;
    }
}
