//! Phrase-level recovery: what the `%error` entry in the cell says.

use super::error_rules::QUIET_TOKENS;
use super::input::Item;
use super::{Outcome, Recovering};
use crate::driver::semantics::{Semantics, Step};
use crate::repair::Change;
use crate::tables::{Action, Remedy, TerminalId, UNDEFINED};
use crate::text::error::Recovery;
use crate::text::source::Source;

impl<S: Semantics, I: Source<Token = S::Token>> Recovering<'_, S, I> {
    /// Returns `false`, having changed nothing, if the cell has no remedy that leads anywhere.
    pub(super) fn use_entry(&mut self, found: TerminalId) -> Outcome<bool, S> {
        // An `error` rule that is dropping input is left to finish.
        if found == UNDEFINED || self.engine.control.quiet == QUIET_TOKENS {
            return Ok(false);
        }
        let tables = self.tables();
        let mut probe = self.engine.probe(self.head);
        let action @ Action::Entry(entry) = probe.advance(found) else { return Ok(false) };
        let inserted = match tables.entries[entry as usize].remedy {
            Remedy::MessageOnly => return Ok(false),
            Remedy::Skip => None,
            Remedy::Replace(terminal) => return self.replace_lookahead(found, terminal, action),
            Remedy::Insert(terminal) => tables.shift_target(probe.top, terminal),
        };
        if inserted.is_some() && !self.progress.insertions_end {
            if self.engine.probe(self.head).never_ends(found) {
                return Ok(false);
            }
            self.progress.insertions_end = true;
        }
        self.log.conclude(Recovery::Entry);
        let terminal = inserted.map(|target| self.engine.symbol(target));
        let removed = usize::from(terminal.is_none());
        self.explain_entry(Change {
            removed,
            inserted: terminal.into_iter().collect(),
            ..Change::default()
        });
        self.engine.advance_slowly(&mut self.head, found)?;
        self.engine.observe(self.head, Step::Table(action));
        match inserted {
            Some(target) => {
                self.make_up(target, self.engine.gap())?;
                self.remember(self.engine.symbol(target), self.engine.gap());
            }
            None => self.drop_lookahead(),
        }
        Ok(true)
    }

    /// `entry` is the cell's action.
    fn replace_lookahead(
        &mut self,
        found: TerminalId,
        terminal: TerminalId,
        entry: Action,
    ) -> Outcome<bool, S> {
        self.log.conclude(Recovery::Entry);
        self.explain_entry(Change {
            removed: 1,
            inserted: alloc::vec![terminal],
            ..Change::default()
        });
        // Reducing on the wrong token first would ignore the precedence of the right one.
        if !self.engine.probe(self.head).takes(terminal) {
            self.engine.advance_slowly(&mut self.head, found)?;
        }
        self.engine.observe(self.head, Step::Table(entry));
        self.drop_lookahead();
        self.input.put_back(Item::MadeUp(terminal, Some(self.engine.last)));
        Ok(true)
    }
}
