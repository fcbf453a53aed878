//! Phrase-level recovery: what the `%error` entry in the cell says.

use super::error_rules::QUIET_TOKENS;
use super::{Outcome, Recovering};
use crate::driver::probe::never_ends;
use crate::driver::semantics::{Semantics, Step};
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
        let mut probe = self.engine.probe(self.cursor);
        let action @ Action::Entry(entry) = probe.advance(found) else { return Ok(false) };
        let inserted = match tables.entries[entry as usize].remedy {
            Remedy::MessageOnly => return Ok(false),
            Remedy::Skip => None,
            Remedy::Insert(terminal) => tables.shift_target(probe.top, terminal),
        };
        if inserted.is_some() && !self.progress.insertions_end {
            if never_ends(tables, self.engine.states.below(self.cursor), self.cursor.top, found) {
                return Ok(false);
            }
            self.progress.insertions_end = true;
        }
        self.log.conclude(Recovery::Entry);
        self.engine.advance_slowly(&mut self.cursor, found)?;
        self.engine.observe(self.cursor, Step::Table(action));
        match inserted {
            Some(target) => self.make_up(target, self.engine.gap())?,
            None => self.drop_lookahead(),
        }
        Ok(true)
    }
}
