//! The latest tokens that a parser has shifted, from which its earlier stacks can be had again.

use super::guess::FAR;
use super::tape::Tape;
use crate::driver::stack_tree::StackTree;
use crate::erased::{Past, Seen, Tokens};
use crate::tables::{StateId, Tables};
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

    /// Forgets all tokens. The parser stands at `offset`, with `stack`.
    pub fn restart(&mut self, offset: usize, stack: Vec<StateId>) {
        (self.before_newer, self.restarted_at) = (None, offset);
        self.checkpoint(Some(stack));
        self.due = FAR;
    }

    /// Gives no past until the next restart.
    pub fn abandon(&mut self) {
        self.restarted_at = usize::MAX;
    }

    pub fn is_abandoned(&self) -> bool {
        self.restarted_at == usize::MAX
    }

    #[inline(always)]
    pub fn record(&mut self, token: Seen) {
        self.newer.push(token);
    }

    /// Records the `count` tokens from `offset` on, by leaving it to the lexer to find them again.
    pub fn record_gap(&mut self, offset: usize, count: usize) {
        self.newer.push_gap(offset, count);
    }

    /// Forgets the last token. Returns the span of the one before it, if that is after the last checkpoint.
    pub fn take_back(&mut self, input: &mut dyn Tokens) -> Option<Span> {
        self.newer.fill_gaps(input);
        self.newer.pop();
        Some(self.newer.get(self.newer.len().checked_sub(1)?)?.span)
    }

    /// How many more tokens may be recorded before a checkpoint is due.
    pub fn room(&self) -> usize {
        self.due.saturating_sub(self.newer.len())
    }

    /// Whether it is time for a checkpoint.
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
    pub fn recall(
        &mut self,
        tables: &Tables,
        input: &mut dyn Tokens,
        count: usize,
    ) -> Option<Past> {
        self.older.fill_gaps(input);
        self.newer.fill_gaps(input);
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
        match index.checked_sub(self.older.len()) {
            Some(index) => self.newer.get(index),
            None => self.older.get(index),
        }
    }
}
