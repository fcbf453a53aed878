//! The latest tokens that a parser has shifted, from which its earlier stacks can be had again.

use super::guess::FAR;
use crate::driver::stack_tree::StackTree;
use crate::erased::{Past, Seen};
use crate::tables::{StateId, Tables, TerminalId};
use crate::text::span::Span;
use alloc::vec::Vec;

/// A number of tokens, and the whole stack after them.
type StackAt = (usize, Vec<StateId>);

#[derive(Default)]
pub(crate) struct History {
    /// The tokens between the last two checkpoints, and those after the last.
    older: Tape,
    newer: Tape,
    /// The stacks at those checkpoints.
    before_older: Option<StackAt>,
    before_newer: Option<StackAt>,
    /// The one that the last call of `recall` has found, to spare the next one that work.
    recalled: Option<StackAt>,
    /// At this many newer tokens, a checkpoint is due.
    due: usize,
    /// The offset of the last restart. A parser that recalls tokens from its values has those before it too.
    pub restarted_at: usize,
}

impl History {
    /// Without a past, nothing can be recalled from before the next checkpoint.
    #[inline(never)]
    pub fn new(past: Option<Past>) -> Self {
        let Past { stack, tokens } = past.unwrap_or_default();
        let before_newer = (!stack.is_empty()).then_some((0, stack));
        let mut newer = Tape::default();
        for &token in &tokens {
            newer.push(token);
        }
        Self { due: tokens.len() + FAR, newer, before_newer, ..Self::default() }
    }

    /// Forgets all tokens. `stack` is the present one, if it is known.
    pub fn restart(&mut self, stack: Option<Vec<StateId>>) {
        self.before_newer = None;
        self.checkpoint(stack);
        self.due = FAR;
    }

    #[inline(always)]
    pub fn record(&mut self, token: Seen) {
        self.newer.push(token);
    }

    pub fn take_back(&mut self) {
        self.newer.compact.pop();
    }

    /// How many tokens have been recorded since the last checkpoint.
    pub fn recorded(&self) -> usize {
        self.newer.len()
    }

    /// The span of the last token, if more than `count` have been recorded.
    pub fn span_after(&self, count: usize) -> Option<Span> {
        self.newer.compact[count..].last().map(|&token| self.newer.unpack(token).span)
    }

    /// Whether it is time for a checkpoint.
    #[inline(always)]
    pub fn is_due(&self) -> bool {
        self.newer.len() >= self.due
    }

    /// Notes the stack after the last token, unless it is split, and forgets what is too far back.
    pub fn checkpoint(&mut self, stack: Option<Vec<StateId>>) {
        let depth = stack.as_ref().map_or(0, Vec::len);
        self.before_older =
            self.before_newer.take().filter(|_| stack.is_some()).map(|it| (0, it.1));
        core::mem::swap(&mut self.older, &mut self.newer);
        self.newer.clear();
        if self.before_older.is_none() {
            self.older.clear();
        }
        (self.before_newer, self.recalled) = (stack.map(|it| (self.older.len(), it)), None);
        // Copying a deep stack must not cost more than the tokens in between.
        self.due = depth.max(FAR);
    }

    /// The last `count` tokens. There may be fewer, or under GLR a few less, as a past starts from one stack.
    pub fn recall(&mut self, tables: &Tables, count: usize) -> Option<Past> {
        let length = self.older.len() + self.newer.len();
        let earliest = self.before_older.as_ref().or(self.before_newer.as_ref())?;
        let wanted = length.saturating_sub(count).max(earliest.0);
        let mut nearest = earliest;
        for known in [&self.before_newer, &self.recalled].into_iter().flatten() {
            if (nearest.0..=wanted).contains(&known.0) {
                nearest = known;
            }
        }
        let mut start = nearest.0;
        let (mut stacks, mut stack) = StackTree::of(tables, core::slice::from_ref(&nearest.1));
        while start < wanted || stacks.is_bundle(stack) {
            let next = stacks.feed(stack, self.token(start)?.terminal).shifted()?;
            (start, stack) = (start + 1, next);
        }
        let stack = stacks.states(stack).pop()?;
        if self.recalled.as_ref().is_none_or(|it| it.0 < start) {
            self.recalled = Some((start, stack.clone()));
        }
        let mut tokens = Vec::with_capacity(length - start);
        while let Some(token) = self.token(start + tokens.len()) {
            tokens.push(token);
        }
        Some(Past { stack, tokens })
    }

    fn token(&self, index: usize) -> Option<Seen> {
        let (tape, index) = match index.checked_sub(self.older.len()) {
            Some(index) => (&self.newer, index),
            None => (&self.older, index),
        };
        tape.compact.get(index).map(|&token| tape.unpack(token))
    }
}

/// Tokens in a third of the memory, as touching fresh memory is most of what recording them costs.
#[derive(Default)]
struct Tape {
    compact: Vec<Compact>,
    /// The spans that do not fit a `Compact`.
    wide: Vec<Span>,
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
    fn push(&mut self, Seen { terminal, span }: Seen) {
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

    fn unpack(&self, Compact { start, length, terminal }: Compact) -> Seen {
        let start = start as usize;
        let span = if length == WIDE {
            self.wide[start]
        } else {
            Span { start, end: start.wrapping_add(length.into()) }
        };
        Seen { terminal, span }
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.compact.len()
    }

    fn clear(&mut self) {
        self.compact.clear();
        self.wide.clear();
    }
}
