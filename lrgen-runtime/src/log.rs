//! The errors of one parse, up to the cap.

use crate::text::error::{ErrorKind, Fault, Recovery};
use crate::text::span::Span;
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
    /// Whether the last error is for text that is no token, to which more such text can be added.
    pub ends_in_invalid: bool,
    /// Whether an error at the lookahead would be no news, as text that is no token has come just before.
    pub is_muted: bool,
}

impl Log {
    pub fn new(cap: usize, keeps_latest: bool) -> Self {
        Self { cap, keeps_latest, ..Self::default() }
    }

    /// Starts on an error at `span`. `fault` is called only if the error is kept.
    pub fn report(&mut self, span: Span, fault: &mut dyn FnMut() -> Fault) {
        (self.open, self.ends_in_invalid) = (None, false);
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

    /// Notes how the parser goes on, and returns the error if it is kept.
    pub fn conclude(&mut self, recovery: Recovery) -> Option<&mut Fault> {
        let fault = self.open_fault()?;
        fault.recovery = Some(recovery);
        Some(fault)
    }

    pub fn is_open(&self) -> bool {
        self.open_index().is_some()
    }

    pub fn open_fault(&mut self) -> Option<&mut Fault> {
        self.get(self.open?)
    }

    /// The error being recovered from, if it proposes to drop some text.
    pub fn open_deletion(&self) -> Option<ErrorId> {
        let (id, fault) = &self.faults[self.open_index()?];
        (!fault.edits.is_empty()).then_some(*id)
    }

    /// The error before the one being recovered from, if that was for text that is no token.
    pub fn previous_deletion(&self) -> Option<ErrorId> {
        let (id, Fault { recovery, edits, span, .. }) = self.faults[..self.open_index()?].last()?;
        let is_deletion = matches!(&edits[..], [edit] if edit.span == span.range() && edit.text.chars().all(char::is_whitespace));
        (is_deletion && *recovery == Some(Recovery::Discard)).then_some(*id)
    }

    /// Takes back the error being recovered from.
    pub fn retract(&mut self) {
        if let Some(index) = self.open_index() {
            self.faults.remove(index);
        }
    }

    #[inline(never)]
    pub fn get(&mut self, id: ErrorId) -> Option<&mut Fault> {
        self.index(id).map(|index| &mut self.faults[index].1)
    }

    #[inline(never)]
    fn index(&self, id: ErrorId) -> Option<usize> {
        self.faults.binary_search_by_key(&id, |it| it.0).ok()
    }

    fn open_index(&self) -> Option<usize> {
        self.index(self.open?)
    }

    /// Adds `span` to the last error, if that is for text that is no token and ends where `span` starts.
    pub fn extend_lexical(&mut self, span: Span) -> bool {
        match self.faults.last_mut() {
            Some((_, last)) if self.ends_in_invalid && last.span.end == span.start => {
                last.span.end = span.end;
                true
            }
            _ => false,
        }
    }

    /// For a mode that is never closed. If an error already points to its `opener`, this drops the later
    /// ones, which come from lexing in the wrong mode, and returns `true`.
    pub fn ends_with_blame_on(&mut self, opener: Span) -> bool {
        let blames = |(_, fault): &(ErrorId, Fault)| {
            fault.related.iter().any(|it| it.span == opener.range())
        };
        let Some(index) = self.faults.iter().take(self.cap).position(blames) else { return false };
        self.faults.truncate(index + 1);
        (self.open, self.overflow, self.ends_in_invalid) = (None, None, false);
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
