//! What recovery remembers during a parse, beside the parser's own stacks.

use crate::driver::stack::Head;
use crate::erased::AnyParser;
use crate::log::Log;
use crate::repair::repairer::Repairer;
use alloc::vec::Vec;

pub(crate) struct Record<'t> {
    pub log: Log,
    pub repairer: Repairer<'t>,
    pub progress: Progress,
    /// How many tokens the present `error` rule has dropped.
    pub discarded_after_error: usize,
    /// Whether the last resort has been used.
    pub has_finished: bool,
}

/// What has happened at the lookahead since the parser last shifted or dropped a token.
#[derive(Default)]
pub(crate) struct Progress {
    /// It has been read and put back, so `yyclearin` would drop it.
    pub is_held: bool,
    /// The entries' insertions before it are known to come to an end.
    pub insertions_end: bool,
    /// Where `error` has been shifted before it, lowest first, and whether it was held then.
    pub error_shifts: Vec<(Head, bool)>,
    /// How often shifting `error` has led round in a circle.
    pub stalls: u8,
}

impl<'t> Record<'t> {
    pub fn new(parser: &dyn AnyParser<'t>) -> Self {
        let log = Log::new(parser.tables().max_errors, parser.traits().reads_error);
        let (repairer, progress) = (Repairer::new(parser), Progress::default());
        Self { log, repairer, progress, discarded_after_error: 0, has_finished: false }
    }

    /// Notes that a token has been shifted or dropped.
    #[inline]
    pub fn move_on(&mut self) {
        let progress = &mut self.progress;
        (progress.is_held, progress.insertions_end, progress.stalls) = (false, false, 0);
        progress.error_shifts.clear();
        self.log.is_muted = false;
    }

    /// Whether nothing is left over from an error.
    #[inline]
    pub fn is_calm(&self) -> bool {
        let Progress { is_held, insertions_end, error_shifts, .. } = &self.progress;
        !(*is_held || *insertions_end || self.log.is_muted || self.repairer.has_shadow())
            && error_shifts.is_empty()
    }
}
