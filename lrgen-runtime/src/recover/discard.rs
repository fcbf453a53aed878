//! Dropping input up to a token that fits: the last resort, and a part of the other mechanisms.

use super::record::Record;
use crate::driver::expected::StackView;
use crate::driver::semantics::Step;
use crate::erased::{AnyParser, Item, Seen, gap};
use crate::log::Log;
use crate::repair::edits::deletion;
use crate::repair::guess::QUIET_AFTER_DROPPING;
use crate::tables::{END, TerminalId};
use crate::text::span::Span;
use alloc::vec::Vec;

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

/// Returns `false` if there is nothing to drop.
pub(super) fn use_discard(parser: &mut dyn AnyParser, record: &mut Record) -> bool {
    let Item::Token(_, first) = parser.look(0) else { return false };
    let is_explained = record.repairer.has_shadow();
    let fits: Fits = &|view, terminal| view.shifter(terminal).is_some();
    let Discarded { count, .. } = discard_until(parser, record, fits);
    let dropped = Span { start: first.start, end: parser.last().end.max(first.start) };
    if !is_explained {
        record.log.note_skipped(count, deletion(dropped, parser, &record.log));
    }
    parser.control().quiet = QUIET_AFTER_DROPPING;
    count > 0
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
        let Item::Invalid(..) = parser.look(0) else { break };
        skip_invalid(parser, &mut record.log);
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
            Item::Invalid(..) => skip_invalid(parser, &mut record.log),
            Item::MadeUp(..) => parser.remove(0),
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

/// Reports and drops the next item, which is text that is no token.
#[cold]
fn skip_invalid(parser: &mut dyn AnyParser, log: &mut Log) {
    let is_new = report_invalid(parser, log);
    drop_invalid(parser, log, is_new);
}

/// Reports the next item, which is text that is no token. Returns whether an edit of that text is called for.
pub(super) fn report_invalid(parser: &mut dyn AnyParser, log: &mut Log) -> bool {
    let is_told = Some(parser.position()) < log.told_to;
    let Item::Invalid(error, span) = parser.look(0) else { return false };
    let error = error.clone();
    log.pass_over();
    if !is_told {
        log.report_invalid(parser.view(), &error, span);
    }
    !is_told && error.place().is_none()
}

/// Drops the next item, which cannot be a token of the grammar. The open error gets an edit if it `needs_edit`.
pub(super) fn drop_invalid(parser: &mut dyn AnyParser, log: &mut Log, needs_edit: bool) {
    let (Item::Invalid(_, span) | Item::Token(_, span)) = parser.look(0) else { return };
    if needs_edit && !span.is_empty() && log.open_fault().is_some_and(|it| it.edits.is_empty()) {
        log.add_edit(deletion(span, parser, log));
    }
    parser.remove(0);
    (*parser.last(), log.is_muted) = (span, true);
}
