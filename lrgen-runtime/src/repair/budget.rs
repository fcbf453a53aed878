//! The steps that the searches of one parse share, so that nonsense is given up on quickly. A step
//! is a lookup in the table, and allocates at most 64 bytes.

use super::guess::FAR;
use crate::tables::Tables;

/// The most steps for one search.
const MAX_STEPS: usize = 1_500_000;
/// How many searches are early, which is enough for as many errors as anyone reads.
const EARLY_SEARCHES: usize = 100;
/// What an early error gets for its single slips even when the pool is empty.
const EARLY_STEPS: usize = 100_000;
/// What its search gets then, for each token after it up to [`AHEAD`]. In all that is enough for two edits
/// in a language like Lua.
const STEPS_PER_TOKEN_AHEAD: usize = 100;
pub(super) const AHEAD: usize = 200;
/// The same for a later error, for each terminal. It is enough to try every single edit.
const LATE_STEPS_PER_TERMINAL: usize = 16;
/// The steps in the pool at first, and what each byte of input adds.
const POOL: usize = 40_000;
const STEPS_PER_BYTE: usize = 25;

pub(crate) struct Budget {
    pool: usize,
    /// The bytes that have added to it.
    bytes: usize,
    searches: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { pool: POOL, bytes: 0, searches: 0 }
    }
}

impl Budget {
    pub fn earn_up_to(&mut self, bytes: usize) {
        let steps = STEPS_PER_BYTE.saturating_mul(bytes.saturating_sub(self.bytes));
        (self.pool, self.bytes) = (self.pool.saturating_add(steps), bytes.max(self.bytes));
    }

    pub fn affords(&self, steps: usize) -> bool {
        steps <= self.pool || (self.is_early() && steps <= FAR)
    }

    pub fn spend(&mut self, steps: usize) {
        self.pool = self.pool.saturating_sub(steps);
    }

    fn is_early(&self) -> bool {
        self.searches <= EARLY_SEARCHES
    }

    /// The steps that the single slips at the next error may take.
    pub(super) fn grant_for_slips(&mut self, tables: &Tables) -> usize {
        self.searches += 1;
        self.grant(tables, EARLY_STEPS)
    }

    /// The steps that the search may take, if so many tokens are `ahead`.
    pub(super) fn grant_for_search(&self, tables: &Tables, ahead: usize) -> usize {
        self.grant(tables, STEPS_PER_TOKEN_AHEAD * ahead)
    }

    fn grant(&self, tables: &Tables, early: usize) -> usize {
        let late = LATE_STEPS_PER_TERMINAL * tables.terminals.len();
        self.pool.min(MAX_STEPS).max(late).max(if self.is_early() { early } else { 0 })
    }
}
