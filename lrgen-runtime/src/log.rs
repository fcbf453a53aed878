//! The errors of one parse, up to the cap.

use crate::driver::expected::StackView;
use crate::text::error::{ErrorKind, Fault, Recovery};
use crate::text::lex_error::LexError;
use crate::text::span::Span;
use crate::text::suggestion::Edit;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

/// Names an error for good. Errors can be taken back, and the name of one that has been then finds nothing.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ErrorId(usize);

#[derive(Default)]
pub(crate) struct Log {
    /// The errors up to the cap, and after them the latest one if it is kept.
    faults: Vec<(ErrorId, Fault)>,
    next_id: ErrorId,
    cap: usize,
    /// Whether actions read the latest error, and so need it past the cap too.
    pub keeps_latest: bool,
    /// The error being recovered from, if it is kept.
    open: Option<ErrorId>,
    /// Where the first error past the cap was found.
    overflow: Option<Span>,
    /// The invalid items before this position in the input have been told of.
    pub told_to: Option<isize>,
    /// The end of the last text that a repair has replaced. The input does not end before it.
    pub repaired_to: usize,
    /// The text that a repair has last had lexed again.
    pub retyped: Option<Span>,
    /// Whether an error at the lookahead would be no news, as text that is no token has come just before.
    pub is_muted: bool,
}

impl Log {
    pub fn new(cap: usize, keeps_latest: bool) -> Self {
        Self { cap, keeps_latest, ..Self::default() }
    }

    /// Starts on an error at `span`. `fault` is called only if the error is kept.
    pub fn report(&mut self, span: Span, fault: &mut dyn FnMut() -> Fault) {
        self.open = None;
        if self.faults.len() >= self.cap {
            self.overflow.get_or_insert(span);
            self.faults.truncate(self.cap);
        }
        if self.overflow.is_none() || self.keeps_latest {
            self.open = Some(self.next_id);
            self.faults.push((self.next_id, fault()));
            self.next_id.0 += 1;
        }
    }

    /// Reports an invalid item at `span`, unless it is the effect of an earlier error.
    #[inline(never)]
    pub fn report_invalid(&mut self, view: StackView, error: &LexError, span: Span) {
        self.pass_over();
        if !error
            .place()
            .is_some_and(|place| place.start < span.start && self.ends_with_blame_on(place))
        {
            self.report(span, &mut || view.lexical(error, span));
            self.conclude(Recovery::Discard);
        }
    }

    /// Takes over what actions have reported with `$report`.
    pub fn take_reports(&mut self, reports: &mut Vec<(Span, String)>) {
        let open = self.suspend();
        for (span, message) in reports.iter_mut() {
            self.report(*span, &mut || {
                Fault::new(ErrorKind::Action, core::mem::take(message), *span)
            });
        }
        reports.clear();
        self.resume(open);
    }

    /// Starts on an error that is not reported, as it is most likely an effect of the last.
    pub fn pass_over(&mut self) {
        self.open = None;
    }

    /// Takes the error being recovered from, so that errors found meanwhile do not pass for it.
    pub fn suspend(&mut self) -> Option<ErrorId> {
        self.open.take()
    }

    pub fn resume(&mut self, open: Option<ErrorId>) {
        self.open = open;
    }

    /// Takes back the error being recovered from, as the effect of an earlier one.
    pub fn retract(&mut self) {
        if let Some(index) = self.open_index().filter(|&it| it > 0) {
            self.faults.remove(index);
        }
    }

    /// Notes how the parser goes on, and returns the error if it is kept.
    pub fn conclude(&mut self, recovery: Recovery) -> Option<&mut Fault> {
        let fault = self.open_fault()?;
        fault.recovery = Some(recovery);
        Some(fault)
    }

    pub fn open_fault(&mut self) -> Option<&mut Fault> {
        let index = self.open_index()?;
        Some(&mut self.faults[index].1)
    }

    #[inline(never)]
    fn open_index(&self) -> Option<usize> {
        self.faults.binary_search_by_key(&self.open?, |it| it.0).ok()
    }

    /// The error that gets the edits: the open one, or else the last. So the edits of all errors together
    /// also mend those that have been passed over.
    #[inline(never)]
    pub fn edited_fault(&mut self) -> Option<&mut Fault> {
        // The edit for dropped tokens also covers the invalid text among them.
        let is_covered = |it: &Fault| it.kind == ErrorKind::Lexical && it.edits.is_empty();
        let last = || {
            self.faults
                .iter()
                .rposition(|it| !is_covered(&it.1))
                .filter(|&it| self.overflow.is_none() && !self.faults[it].1.edits.is_empty())
        };
        let index = self.open_index().or_else(last)?;
        Some(&mut self.faults[index].1)
    }

    #[inline(never)]
    pub fn add_edit(&mut self, edit: Edit) {
        // Only after an edit that the parser has not followed can another one cross it.
        let crosses = |it: &Edit| it.span.start < edit.span.end && edit.span.start < it.span.end;
        if !self.recent_edits().any(crosses)
            && let Some(Fault { edits, .. }) = self.edited_fault()
        {
            let place = edits.partition_point(|it| {
                (it.span.start, it.span.end) <= (edit.span.start, edit.span.end)
            });
            edits.insert(place, edit);
        }
    }

    /// Notes that `count` tokens are dropped by `edit`, which takes the place of the edits for invalid text among them.
    pub fn note_skipped(&mut self, count: usize, edit: Edit) {
        for (_, fault) in
            self.faults.iter_mut().rev().take_while(|it| it.1.span.start > edit.span.start)
        {
            fault.edits.clear();
        }
        if let Some(fault) = self.conclude(Recovery::Discard) {
            fault.message += &skipped(count);
        }
        if !edit.span.is_empty() {
            self.add_edit(edit);
        }
    }

    /// Whether a recent error has an edit in `span`, or at one of its ends.
    #[inline(never)]
    pub fn has_edited(&self, span: Span) -> bool {
        let touches = |it: Span| it.start <= span.end && span.start <= it.end;
        self.retyped.is_some_and(touches)
            || self.recent_edits().any(|it| touches(it.span.clone().into()))
    }

    /// The latest come first.
    pub fn recent_edits(&self) -> impl Iterator<Item = &Edit> {
        /// A repair seldom reaches back over more errors than this.
        const RECENT: usize = 64;
        self.faults.iter().rev().take(RECENT).flat_map(|it| it.1.edits.iter().rev().take(RECENT))
    }

    /// For a mode that is never closed. If an error already points to its `opener`, this drops the later
    /// ones, which come from lexing in the wrong mode, and returns `true`.
    fn ends_with_blame_on(&mut self, opener: Span) -> bool {
        let blames = |(_, fault): &(ErrorId, Fault)| {
            fault.related.iter().any(|it| it.span == opener.range())
        };
        let Some(index) = self.faults.iter().take(self.cap).position(blames) else { return false };
        self.faults.truncate(index + 1);
        (self.open, self.overflow) = (None, None);
        true
    }

    pub fn latest(&self) -> Option<&Fault> {
        self.faults.last().map(|it| &it.1)
    }

    /// Hands each error to `take`.
    pub fn finish(mut self, take: &mut dyn FnMut(Fault)) {
        self.faults.drain(..).take(self.cap).for_each(|it| take(it.1));
        if let Some(span) = self.overflow {
            let message = format!("too many errors: only the first {} are reported", self.cap);
            take(Fault::new(ErrorKind::TooManyErrors, message, span));
        }
    }
}

/// What a message says of tokens that are dropped for want of a repair.
pub(crate) fn skipped(count: usize) -> String {
    format!("; skipped {count} {}", if count == 1 { "token" } else { "tokens" })
}
