//! The last resort: drop input up to a token that the parser takes.

use super::Recovering;
use crate::error::Recovery;
use crate::semantics::Semantics;
use crate::source::Source;
use crate::tables::{END, TerminalId};
use alloc::format;
use alloc::vec::Vec;

/// How many tokens must be shifted afterwards before the next error is reported.
const QUIET_TOKENS: u8 = 2;

impl<S: Semantics, I: Source<Token = S::Token>> Recovering<S, I> {
    /// Returns `false` if the input ends first.
    pub(super) fn use_discard(&mut self) -> bool {
        let open = self.log.suspend();
        let mut refused: Vec<TerminalId> = Vec::new();
        let mut count: usize = 0;
        let goes_on: bool = loop {
            let (terminal, _) = self.peek();
            if !refused.contains(&terminal) {
                if self.engine.probe(self.cursor).takes(terminal) {
                    break true;
                }
                refused.push(terminal);
            }
            if terminal == END {
                break false;
            }
            self.discard_lookahead();
            count += 1;
        };
        self.log.resume(open);
        if goes_on {
            self.engine.control.quiet = QUIET_TOKENS;
            if let Some(fault) = self.log.conclude(Recovery::Discard) {
                let tokens: &str = if count == 1 { "token" } else { "tokens" };
                fault.message += &format!("; skipped {count} {tokens}");
            }
        }
        goes_on
    }
}
