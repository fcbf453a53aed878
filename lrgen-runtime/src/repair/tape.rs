//! A list of tokens that costs correct input as little as possible.

use crate::erased::{Seen, Tokens};
use crate::tables::TerminalId;
use crate::text::span::Span;
use alloc::vec::Vec;

/// Tokens are kept in a third of the memory, as touching fresh memory is most of what recording them costs.
#[derive(Default)]
pub(super) struct Tape {
    compact: Vec<Compact>,
    /// The spans that do not fit a `Compact`.
    wide: Vec<Span>,
    /// In order.
    gaps: Vec<Gap>,
    /// The number of their tokens.
    in_gaps: usize,
}

/// Tokens that have only been counted, as the lexer can find them again.
struct Gap {
    /// How many recorded tokens come before them.
    index: usize,
    offset: usize,
    count: usize,
}

#[derive(Clone, Copy)]
struct Compact {
    /// If `length` is `WIDE`, an index into the wide spans.
    start: u32,
    length: u16,
    terminal: TerminalId,
}

const WIDE: u16 = u16::MAX;

impl Tape {
    #[inline(always)]
    pub fn push(&mut self, Seen { terminal, span }: Seen) {
        let (start, length) = match (u32::try_from(span.start), span.end.wrapping_sub(span.start)) {
            (Ok(start), length) if length < usize::from(WIDE) => (start, length as u16),
            _ => (self.add_wide(span), WIDE),
        };
        self.compact.push(Compact { start, length, terminal });
    }

    #[cold]
    fn add_wide(&mut self, span: Span) -> u32 {
        self.wide.push(span);
        (self.wide.len() - 1) as u32
    }

    /// Adds the `count` tokens from `offset` on.
    pub fn push_gap(&mut self, offset: usize, count: usize) {
        if count > 0 {
            self.gaps.push(Gap { index: self.compact.len(), offset, count });
            self.in_gaps += count;
        }
    }

    pub fn fill_gaps(&mut self, input: &mut dyn Tokens) {
        let Some(&Gap { index: mut done, .. }) = self.gaps.first() else { return };
        let (first, later) = (done, self.compact.split_off(done));
        for Gap { index, offset, count } in core::mem::take(&mut self.gaps) {
            self.compact.extend_from_slice(&later[done - first..index - first]);
            input.rescan(offset, count, &mut |token| self.push(token));
            done = index;
        }
        self.compact.extend_from_slice(&later[done - first..]);
        self.in_gaps = 0;
    }

    /// There must be no gaps.
    pub fn get(&self, index: usize) -> Option<Seen> {
        let Compact { start, length, terminal } = *self.compact.get(index)?;
        let start = start as usize;
        let span = if length == WIDE {
            self.wide[start]
        } else {
            Span { start, end: start.wrapping_add(length.into()) }
        };
        Some(Seen { terminal, span })
    }

    /// There must be no gaps.
    pub fn pop(&mut self) {
        self.compact.pop();
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.compact.len() + self.in_gaps
    }

    pub fn clear(&mut self) {
        self.compact.clear();
        self.wide.clear();
        self.gaps.clear();
        self.in_gaps = 0;
    }
}
