//! The state of a parser, as data. `moves` works it by the tables; direct code and GLR, which are
//! later layers, keep their own parts of it here too.

use super::control::Control;
use super::stack::{Head, StateStack};
use crate::tables::{END, StateId, Tables, TerminalId};
use crate::text::source::{Lexed, Source};
use crate::text::span::{Span, Spans};
use alloc::vec::Vec;

/// The stacks of a parser. The [`Head`] is kept apart, so that a loop can hold it in registers.
pub struct Engine<'t, S> {
    pub semantics: S,
    /// Read only for an interpreter. A generated parser's are a constant, which makes faster code.
    pub(super) tables: &'t Tables<'t>,
    pub(crate) states: StateStack,
    pub spans: Spans,
    pub control: Control,
    /// The span of the last token read.
    pub(crate) last: Span,
    pub(crate) notes: Notes,
    pub(crate) tie: Tie,
    /// Memory that each probe borrows.
    pub(super) scratch: Vec<StateId>,
    #[cfg(feature = "glr")]
    pub(crate) split: Option<alloc::boxed::Box<Split>>,
}

/// Whether the lookahead has met an operator of equal binding power.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tie {
    None,
    Met,
    /// The earlier operator now takes the operand.
    Reported,
}

/// A parser while direct code runs.
pub struct Direct<'a, S, I: Source> {
    pub engine: &'a mut Engine<'static, S>,
    pub(crate) source: I,
    pub(crate) head: Head,
    /// The last token read, until it is shifted, if it has been made. The code itself holds only the
    /// terminal, as the optimiser would carry the parts of a token all through its loops.
    pub(crate) held: &'a mut Option<I::Token>,
    /// A terminal that has been kept from the code, as that would reduce on it though it does not fit.
    pub(crate) refused: TerminalId,
}

/// The states on top of the head's that a place in direct code stands for. A reference to this is
/// one word, where a slice is two.
pub struct Implied(pub &'static [StateId]);

/// Where direct code has stopped, for the table driver to go on.
pub struct Pause<T> {
    /// That of the token which has been read and not shifted, or [`NONE`].
    pub(crate) terminal: TerminalId,
    /// Parsers of formats 1 and 2 give that token itself.
    pub(crate) token: Option<T>,
    pub(crate) implied: &'static Implied,
}

/// In place of a terminal: direct code holds no token.
pub const NONE: TerminalId = END;

/// The result of `Semantics::run`.
#[inline]
pub fn pause_on<T, E>(terminal: TerminalId, implied: &'static Implied) -> Result<Pause<T>, E> {
    Ok(Pause { terminal, token: None, implied })
}

/// What direct code writes down for a pause. It is kept in the engine, where it takes up no registers.
#[derive(Default)]
pub(crate) struct Notes {
    /// The stack when the last token was read, if reductions may have changed it since.
    pub mark: Option<(&'static Implied, Head)>,
    /// What the source gave in place of a token.
    pub other: Option<Lexed<core::convert::Infallible>>,
}

/// The state of a GLR parser while it follows several stacks.
#[cfg(feature = "glr")]
pub(crate) struct Split {
    /// A question about the next token changes the graph while it is being answered.
    pub graph: core::cell::RefCell<super::graph::Graph>,
    /// For each token since the split, its value and span.
    pub tokens: Vec<Shelved>,
}

/// A value that waits for a split to end: its slot on the shelf of its type, and its span.
#[cfg(feature = "glr")]
#[derive(Clone, Copy, Default)]
pub(crate) struct Shelved {
    pub slot: usize,
    pub span: Span,
}
