//! The steps that the searches of one parse share, so that nonsense is given up on quickly. A step
//! is a lookup in the table, and allocates at most 64 bytes.

use crate::tables::Tables;

/// The most steps for one error.
const MAX_STEPS: usize = 1_500_000;
/// The steps that each of the first errors gets even when the pool is empty, and how many do. That
/// is enough for two edits in a language like Lua, for as many errors as anyone reads.
const EARLY_STEPS: usize = 20_000;
const EARLY_ERRORS: usize = 100;
/// The same for each later error, for each terminal. It is enough to try every single edit.
const LATE_STEPS_PER_TERMINAL: usize = 16;
/// The steps in the pool at first, and what each token shifted adds.
const POOL: usize = 3 * MAX_STEPS;
const STEPS_PER_TOKEN: usize = 100;

pub(crate) struct Budget {
    pool: usize,
    searches: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { pool: POOL, searches: 0 }
    }
}

impl Budget {
    #[inline(always)]
    pub fn earn(&mut self, tokens: usize) {
        self.pool = self.pool.saturating_add(STEPS_PER_TOKEN.saturating_mul(tokens));
    }

    pub fn affords(&self, steps: usize) -> bool {
        steps <= self.pool || (self.searches < EARLY_ERRORS && steps < EARLY_STEPS)
    }

    pub fn spend(&mut self, steps: usize) {
        self.pool = self.pool.saturating_sub(steps);
    }

    /// The steps that the next search may take.
    pub(super) fn grant(&mut self, tables: &Tables) -> usize {
        self.searches += 1;
        let least = if self.searches <= EARLY_ERRORS {
            EARLY_STEPS
        } else {
            LATE_STEPS_PER_TERMINAL * tables.terminals.len()
        };
        self.pool.min(MAX_STEPS).max(least)
    }
}
