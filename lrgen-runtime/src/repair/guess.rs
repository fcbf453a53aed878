//! The forms that a guess takes, and how guesses are ranked.

use crate::tables::TerminalId;
use crate::text::span::Span;
use crate::text::suggestion::Edit;
use alloc::collections::BinaryHeap;
use alloc::vec::Vec;

/// In eighths of a bit.
pub(super) type Cost = i32;
pub(super) const BIT: Cost = 8;

/// How many tokens before the error are looked at, at first and if a bracket may be to blame.
pub(super) const NEAR: usize = 600;
pub(super) const FAR: usize = 20_000;
/// The most tokens on either side of the error that are lexed again.
pub(super) const MAX_RETYPED: usize = 60;

/// How many tokens must be shifted after some have been dropped, before the next error is reported. It is one less
/// than after `error`, because the first of them is known to fit.
pub(crate) const QUIET_AFTER_DROPPING: u8 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// To find what the author meant, whether or not the parser can follow.
    Explain,
    /// To let the parser go on: nothing before the error changes, and no unknown value is made up.
    GoOn,
}

/// Replaces `removed` tokens, from the one with the index `at` in a window on.
#[derive(Default)]
pub(super) struct Change {
    pub at: usize,
    pub removed: usize,
    pub inserted: Vec<TerminalId>,
    /// Whether an insertion belongs directly before the next token, and not after the previous one.
    pub leads: bool,
    pub retyping: Option<Retyping>,
}

/// An edit of the text, after which it is lexed as the tokens that a [`Change`] inserts.
pub(super) struct Retyping {
    pub edit: Edit,
    /// Where each of those tokens is in the text as it stands. The edit is in the first.
    pub spans: Vec<Span>,
}

/// A [`Change`] that inserts at most one token, while it competes with others.
#[derive(Clone, Copy, Default)]
pub(super) struct Slip {
    pub at: usize,
    pub removed: usize,
    pub inserted: Option<TerminalId>,
    pub leads: bool,
    pub cost: Cost,
    pub is_likely: bool,
    /// As in [`Winner`].
    pub reach: usize,
}

/// How good a guess is, from best to worst.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    /// One slip, of a kind that people readily make.
    Likely,
    Possible,
    /// It only drops tokens until one fits.
    LastResort,
}

pub(super) struct Winner {
    pub changes: Vec<Change>,
    pub standing: Standing,
    /// Whether no other guess comes close.
    pub is_clear: bool,
    /// The index of the token at which the next error is, or of one that the parser gets to.
    pub reach: usize,
}

/// The indexes below `count`, in the order of their keys. Those with equal keys keep theirs.
///
/// Each use of the library's sort would add some kilobytes to every program that recovers.
pub(super) fn ranking(count: usize, key: &dyn Fn(usize) -> (Cost, usize)) -> Vec<usize> {
    let keyed: Vec<_> = (0..count).map(|index| (key(index), index)).collect();
    BinaryHeap::from(keyed).into_sorted_vec().iter().map(|it| it.1).collect()
}
