//! Automatic repair: run the search, edit the input as it says, and say what was done.

use super::Recovering;
use super::input::Item;
use super::search::{self, Edit};
use crate::driver::semantics::Semantics;
use crate::tables::{END, Insertion, Tables, TerminalId};
use crate::text::error::{Fault, Recovery};
use crate::text::source::Source;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

/// How far the search may look into the input, counting text that is no token.
const MAX_ITEMS: usize = 4 * search::HORIZON;

impl<S: Semantics, I: Source<Token = S::Token>> Recovering<'_, S, I> {
    /// Returns `false` if the search finds no repair within its budget.
    pub(super) fn use_repair(&mut self, found: TerminalId) -> bool {
        let context = self.engine.context(self.cursor);
        let has_entry = context.entry_message(found).is_some();
        let (tables, below) = (self.tables(), self.engine.states.below(self.cursor));

        let mut index = 0;
        let mut next_terminal = || -> Option<TerminalId> {
            while index < MAX_ITEMS {
                index += 1;
                match self.input.look(index - 1) {
                    Item::Token(token, _) => return Some(self.engine.semantics.terminal(token)),
                    Item::End => return Some(END),
                    Item::MadeUp(terminal) => return Some(*terminal),
                    Item::Invalid(..) => {}
                }
            }
            None
        };
        let top = self.cursor.top;
        let Some(edits) =
            search::cheapest(tables, below, top, &mut next_terminal, &mut self.budget)
        else {
            return false;
        };

        let gap = self.engine.last.end;
        if let Some(fault) = self.log.conclude(Recovery::Repair).filter(|_| !has_entry) {
            describe(tables, &edits, gap, fault);
        }
        self.apply(&edits);
        true
    }

    fn apply(&mut self, edits: &[Edit]) {
        let mut edited = Vec::new();
        for edit in edits {
            if let Edit::Insert(terminal) = *edit {
                edited.push(Item::MadeUp(terminal));
                continue;
            }
            loop {
                match self.input.next() {
                    invalid @ Item::Invalid(..) => edited.push(invalid),
                    Item::Token(_, span) if matches!(edit, Edit::Delete(_)) => {
                        break self.engine.semantics.skip(span);
                    }
                    item => break edited.push(item),
                }
            }
        }
        for item in edited.into_iter().rev() {
            self.input.put_back(item);
        }
        self.progress.is_held = false;
    }
}

/// Words the repair. "missing ';'" says all, and so stands alone; other repairs are guesses that
/// need the expected tokens beside them.
pub(crate) fn describe(tables: &Tables, edits: &[Edit], gap: usize, fault: &mut Fault) {
    let is_literal = |edit: &Edit| match *edit {
        Edit::Insert(terminal) => {
            tables.terminals[terminal as usize].insertion == Insertion::Literal
        }
        Edit::Delete(_) | Edit::Keep(_) => false,
    };
    if edits.iter().all(is_literal) {
        fault.message = format!("missing {}", list(tables, edits.iter()));
        fault.gap = Some(gap);
        return;
    }
    let is_keep = |edit: &Edit| matches!(edit, Edit::Keep(_));
    let runs = edits.split(is_keep).filter(|run| !run.is_empty());
    for (index, run) in runs.enumerate() {
        let inserted = list(tables, run.iter().filter(|it| matches!(it, Edit::Insert(_))));
        let deleted = list(tables, run.iter().filter(|it| matches!(it, Edit::Delete(_))));
        fault.message += if index == 0 { "; " } else { ", then " };
        fault.message += &match (inserted.is_empty(), deleted.is_empty()) {
            (true, _) => format!("skipped {deleted}"),
            (_, true) => format!("inserted the missing {inserted}"),
            _ => format!("replaced {deleted} with {inserted}"),
        };
    }
}

fn list<'a>(tables: &Tables, edits: impl Iterator<Item = &'a Edit>) -> String {
    let shown = |edit: &Edit| {
        let (Edit::Insert(terminal) | Edit::Delete(terminal) | Edit::Keep(terminal)) = *edit;
        tables.terminals.get(terminal as usize).map_or("a token", |it| it.shown)
    };
    edits.map(shown).collect::<Vec<&str>>().join(" ")
}
