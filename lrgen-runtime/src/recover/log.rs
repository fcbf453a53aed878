//! The errors of one parse, up to the cap.

use crate::error::{Error, ErrorKind, Fault, Recovery};
use crate::span::Span;
use alloc::format;
use alloc::vec::Vec;

pub(super) struct Log {
    faults: Vec<Fault>,
    cap: usize,
    /// The index of the error being recovered from, if it was reported.
    open: Option<usize>,
    is_full: bool,
}

impl Log {
    pub fn new(cap: usize) -> Self {
        Self { faults: Vec::new(), cap, open: None, is_full: false }
    }

    /// Starts on an error, which is reported if `news` gives its span and there is room. The first
    /// for which there is none is replaced by one that says so.
    pub fn begin(&mut self, news: Option<Span>, fault: impl FnOnce() -> Fault) {
        self.open = None;
        match news {
            Some(_) if self.faults.len() < self.cap => {
                self.open = Some(self.faults.len());
                self.faults.push(fault());
            }
            Some(span) => self.overflow(span),
            None => {}
        }
    }

    /// Takes the error being recovered from, so that errors found meanwhile do not pass for it.
    pub fn suspend(&mut self) -> Option<usize> {
        self.open.take()
    }

    pub fn resume(&mut self, open: Option<usize>) {
        self.open = open;
    }

    /// Notes how the parser goes on, and returns the error if it was reported.
    pub fn conclude(&mut self, recovery: Recovery) -> Option<&mut Fault> {
        let fault: &mut Fault = &mut self.faults[self.open?];
        fault.recovery = Some(recovery);
        Some(fault)
    }

    /// Notes that the parse ends at `span`.
    pub fn give_up(&mut self, span: Span) {
        if self.faults.len() >= self.cap && self.open.is_none() {
            self.overflow(span);
        }
    }

    /// Adds `span` to the last error, if that is lexical and ends where `span` starts.
    pub fn extend_lexical(&mut self, span: Span) -> bool {
        match self.faults.last_mut() {
            Some(last) if last.kind == ErrorKind::Lexical && last.span.end == span.start => {
                last.span.end = span.end;
                true
            }
            _ => false,
        }
    }

    pub fn latest(&self) -> Option<&Fault> {
        self.faults.last().filter(|_| !self.is_full)
    }

    pub fn into_errors<E>(self) -> Vec<Error<E>> {
        self.faults.into_iter().map(Error::from).collect()
    }

    fn overflow(&mut self, span: Span) {
        if !self.is_full {
            self.is_full = true;
            let message = format!("too many errors: only the first {} are reported", self.cap);
            self.faults.push(Fault::new(ErrorKind::TooManyErrors, message, span));
        }
    }
}
