//! Byte ranges, and the stack of them that runs beside the stack of states.

use alloc::vec::Vec;
use core::ops::Range;

/// A byte range that is `Copy`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    #[inline]
    #[must_use]
    pub const fn empty_at(offset: usize) -> Self {
        Self { start: offset, end: offset }
    }

    #[inline]
    #[must_use]
    pub const fn range(self) -> Range<usize> {
        self.start..self.end
    }

    #[inline]
    pub(crate) const fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// From the start of `self` to the end of `later`. An empty span does not stretch the other.
    #[inline]
    #[must_use]
    pub const fn to(self, later: Self) -> Self {
        if later.is_empty() {
            self
        } else if self.is_empty() {
            later
        } else {
            Self { start: self.start, end: later.end }
        }
    }
}

impl From<Range<usize>> for Span {
    #[inline]
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start, end: range.end }
    }
}

/// The span of each symbol on the stack. It stays empty for a grammar that needs none.
#[derive(Debug, Default)]
pub struct Spans(Vec<Span>);

impl Spans {
    /// The span of `count` symbols, which have `above` more on top of them. The span of no symbols
    /// is empty, and lies at the end of the symbol before.
    #[inline]
    #[must_use]
    pub fn cover(&self, count: usize, above: usize) -> Span {
        let (before, symbols) =
            self.0[..self.0.len() - above].split_at(self.0.len() - above - count);
        match symbols {
            [] => Span::empty_at(before.last().map_or(0, |span| span.end)),
            [first, .., last] if !first.is_empty() && !last.is_empty() => first.to(*last),
            [first, rest @ ..] => rest.iter().fold(*first, |whole, next| whole.to(*next)),
        }
    }

    #[inline]
    pub fn push(&mut self, span: Span) {
        self.0.push(span);
    }

    /// [`Self::push`] for a path that is seldom taken.
    #[inline]
    pub fn put_away(&mut self, span: Span) {
        crate::values::put_away(&mut self.0, span);
    }

    #[inline]
    pub fn push_all<const N: usize>(&mut self, spans: [Span; N]) {
        self.0.extend_from_slice(&spans);
    }

    /// [`Self::push_all`] for a path that is seldom taken.
    #[cold]
    #[inline(never)]
    pub fn put_all_away(&mut self, spans: &[Span]) {
        self.0.extend_from_slice(spans);
    }

    #[inline]
    pub fn pop_one(&mut self) -> Span {
        crate::values::pop(&mut self.0)
    }

    /// Replaces the top `count` spans by the one that covers them.
    #[inline(always)]
    pub(crate) fn join(&mut self, count: usize) {
        let kept = self.0.len() - count;
        if let [first, .., last] = &mut self.0[kept..]
            && !first.is_empty()
            && !last.is_empty()
        {
            first.end = last.end;
            self.0.truncate(kept + 1);
        } else if count != 1 {
            self.join_slowly(count);
        }
    }

    #[inline(never)]
    fn join_slowly(&mut self, count: usize) {
        let whole = self.pop(count);
        self.push(whole);
    }

    /// Removes the top `count` spans, and returns what they covered.
    #[inline]
    pub(crate) fn pop(&mut self, count: usize) -> Span {
        let whole = self.cover(count, 0);
        self.0.truncate(self.0.len() - count);
        whole
    }
}
