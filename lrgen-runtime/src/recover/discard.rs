//! Dropping input up to a token that fits: the last resort, and a part of the other mechanisms.

use super::record::Record;
use crate::driver::expected::StackView;
use crate::driver::semantics::Step;
use crate::erased::{AnyParser, Item, Seen, gap};
use crate::log::Log;
use crate::repair::wording;
use crate::tables::{END, TerminalId};
use crate::text::error::Recovery;
use crate::text::lex_error::LexError;
use crate::text::span::Span;
use alloc::format;
use alloc::vec::Vec;

/// How many tokens must be shifted afterwards before the next error is reported. It is one less
/// than after `error`, because the first of them is known to fit.
const QUIET_TOKENS: u8 = 2;
/// After this many tokens in a row, [`discard_run`] takes over. It has to try every terminal
/// first, which costs about as much as dropping these did.
pub(super) const LONG_RUN: usize = 64;

/// Whether to stop dropping tokens at this terminal.
type Fits<'a> = &'a dyn Fn(StackView, TerminalId) -> bool;

/// What [`discard_until`] has done.
pub(super) struct Discarded {
    pub count: usize,
    pub span: Span,
    /// The terminal of the token that it stopped at.
    pub next: TerminalId,
}

/// Returns `false` if the input ends first.
pub(super) fn use_discard(parser: &mut dyn AnyParser, record: &mut Record) -> bool {
    let fits: Fits = &|view, terminal| view.shifter(terminal).is_some();
    let Discarded { count, next, .. } = discard_until(parser, record, fits);
    if !fits(parser.view(), next) {
        return false;
    }
    parser.control().quiet = QUIET_TOKENS;
    if let Some(fault) = record.log.conclude(Recovery::Discard) {
        let tokens = if count == 1 { "token" } else { "tokens" };
        fault.message += &format!("; skipped {count} {tokens}");
    }
    true
}

/// Drops tokens up to the end of the input, or the first that `fits`.
pub(super) fn discard_until(
    parser: &mut dyn AnyParser,
    record: &mut Record,
    fits: Fits,
) -> Discarded {
    let open = record.log.suspend();
    let (mut count, mut dropped) = (0, gap(parser));
    let mut refused = Vec::new();
    let next = loop {
        let Seen { terminal, span } = peek(parser, record);
        if terminal == END {
            break END;
        }
        if refused.iter().all(|&it| it != terminal) {
            if fits(parser.view(), terminal) {
                break terminal;
            }
            refused.push(terminal);
        }
        discard(parser, record, span);
        dropped = dropped.to(span);
        count += 1;
        if count == LONG_RUN {
            count += discard_run(parser, record, fits);
        }
    };
    record.log.resume(open);
    Discarded { count, span: dropped, next }
}

/// A quicker [`discard_until`], which does nothing unless the parser has the means. It gives only the count.
pub(super) fn discard_run(parser: &mut dyn AnyParser, record: &mut Record, fits: Fits) -> usize {
    if !parser.traits().discards_runs || record.repairer.has_shadow() {
        return 0;
    }
    let stops = parser.tables().tokens_where(&|it| fits(parser.view(), it));
    let (open, mut count) = (record.log.suspend(), 0);
    loop {
        let dropped = parser.discard_run(&stops);
        if dropped > 0 {
            record.move_on();
        }
        count += dropped;
        let Item::Invalid(_, span) = parser.look(0) else { break };
        take_invalid(parser, &mut record.log, span);
    }
    record.log.resume(open);
    count
}

/// The next token. Text before it that is no token is reported.
#[inline(always)]
pub(super) fn peek(parser: &mut dyn AnyParser, record: &mut Record) -> Seen {
    loop {
        if record.repairer.has_shadow() {
            record.repairer.advance_shadow(parser, &mut record.log, 1);
        }
        match parser.look(0) {
            Item::Token(terminal, span) => return Seen { terminal, span },
            Item::End => return Seen { terminal: END, span: gap(parser) },
            Item::Invalid(_, span) => take_invalid(parser, &mut record.log, span),
            Item::MadeUp(..) => _ = parser.remove(0),
        }
    }
}

/// Drops the next item, if it is a token.
pub(super) fn drop_lookahead(parser: &mut dyn AnyParser, record: &mut Record) {
    if let Item::Token(_, span) = parser.look(0) {
        drop_token(parser, record, span);
    }
}

/// Drops the next item, which is the token at `span`, as a step of its own in a trace.
pub(super) fn discard(parser: &mut dyn AnyParser, record: &mut Record, span: Span) {
    parser.observe(Step::Discard);
    drop_token(parser, record, span);
}

#[inline(always)]
fn drop_token(parser: &mut dyn AnyParser, record: &mut Record, span: Span) {
    parser.remove(0);
    *parser.last() = span;
    record.move_on();
}

fn take_invalid(parser: &mut dyn AnyParser, log: &mut Log, span: Span) {
    if let Some(error) = parser.remove(0) {
        skip_invalid(parser, log, &error, span);
    }
}

/// Reports text that is no token. A run of it is one error.
#[cold]
pub(super) fn skip_invalid(
    parser: &mut dyn AnyParser,
    log: &mut Log,
    error: &LexError,
    span: Span,
) {
    let is_told = match error.place() {
        Some(place) => place.start < span.start && log.ends_with_blame_on(place),
        None => log.extend_lexical(span),
    };
    if !is_told {
        log.report(span, &mut || parser.view().lexical(error, span));
        log.conclude(Recovery::Discard);
        log.ends_in_invalid = error.place().is_none() && log.is_open();
    }
    if error.place().is_none() {
        wording::propose_for_invalid(parser.tables(), parser, log);
    }
    *parser.last() = span;
    parser.skip(span);
    log.is_muted = true;
}
