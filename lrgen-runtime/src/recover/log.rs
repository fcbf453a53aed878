//! The errors of one parse, up to the cap.

use crate::text::error::{Error, ErrorKind, Fault, Recovery};
use crate::text::span::Span;
use alloc::format;
use alloc::vec::Vec;

pub(super) struct Log {
    /// The errors up to the cap, and after them the latest one if it is kept.
    faults: Vec<Fault>,
    cap: usize,
    /// Whether actions read the latest error, and so need it past the cap too.
    pub keeps_latest: bool,
    /// The index of the error being recovered from, if it is kept.
    open: Option<usize>,
    /// Where the first error past the cap was found.
    overflow: Option<Span>,
    /// Whether the last error is for text that is no token, to which more such text can be added.
    pub ends_in_invalid: bool,
}

impl Log {
    pub fn new(cap: usize) -> Self {
        Self {
            faults: Vec::new(),
            cap,
            keeps_latest: false,
            open: None,
            overflow: None,
            ends_in_invalid: false,
        }
    }

    /// Starts on an error at `span`. `fault` is called only if the error is kept.
    pub fn report(&mut self, span: Span, fault: impl FnOnce() -> Fault) {
        (self.open, self.ends_in_invalid) = (None, false);
        if self.faults.len() >= self.cap {
            self.overflow.get_or_insert(span);
            self.faults.truncate(self.cap);
        }
        if self.overflow.is_none() || self.keeps_latest {
            self.open = Some(self.faults.len());
            self.faults.push(fault());
        }
    }

    /// Starts on an error that is not reported, as it is most likely an effect of the last.
    pub fn pass_over(&mut self) {
        self.open = None;
    }

    /// Takes the error being recovered from, so that errors found meanwhile do not pass for it.
    pub fn suspend(&mut self) -> Option<usize> {
        self.open.take()
    }

    pub fn resume(&mut self, open: Option<usize>) {
        self.open = open;
    }

    /// Notes how the parser goes on, and returns the error if it is kept.
    pub fn conclude(&mut self, recovery: Recovery) -> Option<&mut Fault> {
        let fault = &mut self.faults[self.open?];
        fault.recovery = Some(recovery);
        Some(fault)
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn open_fault(&mut self) -> Option<&mut Fault> {
        Some(&mut self.faults[self.open?])
    }

    /// The index of the error being recovered from, if it proposes to drop some text.
    pub fn open_deletion(&self) -> Option<usize> {
        self.open.filter(|&index| !self.faults[index].edits.is_empty())
    }

    /// The index of the error before the one being recovered from, if that was for text that is no token.
    pub fn previous_deletion(&self) -> Option<usize> {
        let index = self.open?.checked_sub(1)?;
        let Fault { recovery, edits, span, .. } = &self.faults[index];
        let is_deletion = matches!(&edits[..], [edit] if edit.span == span.range() && edit.text.trim().is_empty());
        (is_deletion && *recovery == Some(Recovery::Discard)).then_some(index)
    }

    /// Takes back the error being recovered from.
    pub fn retract(&mut self) {
        if let Some(index) = self.open.take() {
            self.faults.remove(index);
        }
    }

    pub fn get(&mut self, index: usize) -> &mut Fault {
        &mut self.faults[index]
    }

    /// Adds `span` to the last error, if that is for text that is no token and ends where `span` starts.
    pub fn extend_lexical(&mut self, span: Span) -> bool {
        match self.faults.last_mut() {
            Some(last) if self.ends_in_invalid && last.span.end == span.start => {
                last.span.end = span.end;
                true
            }
            _ => false,
        }
    }

    /// For a mode that is never closed. If an error already points to its `opener`, this drops the later
    /// ones, which come from lexing in the wrong mode, and returns `true`.
    pub fn ends_with_blame_on(&mut self, opener: Span) -> bool {
        let blames = |fault: &Fault| fault.related.iter().any(|it| it.span == opener.range());
        let Some(index) = self.faults.iter().take(self.cap).position(blames) else { return false };
        self.faults.truncate(index + 1);
        (self.open, self.overflow, self.ends_in_invalid) = (None, None, false);
        true
    }

    pub fn latest(&self) -> Option<&Fault> {
        self.faults.last()
    }

    pub fn into_errors<E>(mut self) -> Vec<Error<E>> {
        self.faults.truncate(self.cap);
        if let Some(span) = self.overflow {
            let message = format!("too many errors: only the first {} are reported", self.cap);
            self.faults.push(Fault::new(ErrorKind::TooManyErrors, message, span));
        }
        self.faults.into_iter().map(Error::from).collect()
    }
}
