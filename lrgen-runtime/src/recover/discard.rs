//! Dropping input up to a token that fits: the last resort, and a part of the other mechanisms.

use super::Recovering;
use crate::driver::semantics::Semantics;
use crate::tables::{END, TerminalId};
use crate::text::error::Recovery;
use crate::text::source::Source;
use crate::text::span::Span;
use alloc::format;
use alloc::vec::Vec;

/// How many tokens must be shifted afterwards before the next error is reported. It is one less
/// than after `error`, because the first of them is known to fit.
const QUIET_TOKENS: u8 = 2;
/// After this many tokens in a row, a [`BulkDiscard`] takes over. It has to try every terminal
/// first, which costs about as much as dropping these did.
pub(super) const LONG_RUN: usize = 64;

/// A quicker way to drop tokens up to the end of the input or one of the given terminals, which are
/// in order. It returns how many it dropped.
pub(crate) type BulkDiscard<'t, S, I> = fn(&mut Recovering<'t, S, I>, Vec<TerminalId>) -> usize;

/// What [`Recovering::discard_until`] has done.
pub(super) struct Discarded {
    pub count: usize,
    pub span: Span,
    /// The terminal of the token that it stopped at.
    pub next: TerminalId,
}

impl<S: Semantics, I: Source<Token = S::Token>> Recovering<'_, S, I> {
    /// Returns `false` if the input ends first.
    pub(super) fn use_discard(&mut self) -> bool {
        let fits =
            |this: &mut Self, terminal| this.engine.view(this.head).shifter(terminal).is_some();
        let Discarded { count, next, .. } = self.discard_until(&fits);
        if !fits(self, next) {
            return false;
        }
        self.engine.control.quiet = QUIET_TOKENS;
        if let Some(fault) = self.log.conclude(Recovery::Discard) {
            let tokens = if count == 1 { "token" } else { "tokens" };
            fault.message += &format!("; skipped {count} {tokens}");
        }
        true
    }

    /// Drops tokens up to the end of the input, or the first for which `fits` holds.
    pub(super) fn discard_until(
        &mut self,
        fits: &dyn Fn(&mut Self, TerminalId) -> bool,
    ) -> Discarded {
        let open = self.log.suspend();
        let (mut count, mut dropped) = (0, self.engine.gap());
        let mut refused = Vec::new();
        let next = loop {
            let (terminal, span) = self.peek();
            if terminal == END {
                break END;
            }
            if !refused.contains(&terminal) {
                if fits(self, terminal) {
                    break terminal;
                }
                refused.push(terminal);
            }
            self.discard_lookahead();
            dropped = dropped.to(span);
            count += 1;
            if count == LONG_RUN {
                count += self.discard_in_bulk(fits);
            }
        };
        self.log.resume(open);
        Discarded { count, span: dropped, next }
    }

    /// Does nothing unless there is a [`BulkDiscard`]. Those who give one need no spans.
    pub(super) fn discard_in_bulk(
        &mut self,
        fits: &dyn Fn(&mut Self, TerminalId) -> bool,
    ) -> usize {
        let Some(discard) = self.bulk_discard.filter(|_| self.shadow.is_none()) else { return 0 };
        let terminals = self.tables().input_terminals();
        let stops = terminals.filter(|&it| it != END && fits(self, it)).collect();
        discard(self, stops)
    }
}
