//! The latest tokens that a parser has shifted, from which its earlier stacks can be had again.

use super::stacks::{Moved, Stack, Stacks};
use super::window::{Past, Seen};
use super::{FAR, Present};
use crate::tables::{StateId, Tables};
use crate::text::span::Span;
use alloc::vec::Vec;

pub(crate) struct History {
    /// The tokens between the last two checkpoints, and those after the last.
    older: Vec<Seen>,
    newer: Vec<Seen>,
    /// Whole stacks, each with the number of the tokens before it, in order.
    checkpoints: Vec<(usize, Vec<StateId>)>,
    /// The stack that the last call of `recall` has found, to spare the next one that work.
    latest: Option<(usize, Vec<StateId>)>,
    /// At this many newer tokens, a checkpoint is due.
    due: usize,
}

impl History {
    /// Without a past, nothing can be recalled from before the next checkpoint.
    pub fn new(past: Option<Past>) -> Self {
        let Past { stack, tokens } = past.unwrap_or_default();
        let checkpoints = if stack.is_empty() { Vec::new() } else { alloc::vec![(0, stack)] };
        Self { due: tokens.len() + FAR, older: Vec::new(), newer: tokens, checkpoints, latest: None }
    }

    #[inline(always)]
    pub fn record(&mut self, token: Seen) {
        self.newer.push(token);
    }

    pub fn take_back(&mut self) {
        self.newer.pop();
    }

    /// How many tokens have been recorded since the last checkpoint.
    pub fn recorded(&self) -> usize {
        self.newer.len()
    }

    /// The span of the last token, if more than `count` have been recorded.
    pub fn span_after(&self, count: usize) -> Option<Span> {
        self.newer[count..].last().map(|token| token.span)
    }

    /// Whether it is time for a checkpoint.
    #[inline(always)]
    pub fn is_due(&self) -> bool {
        self.newer.len() >= self.due
    }

    /// Notes the stack after the last token, unless it is split, and forgets what is too far back.
    #[cold]
    pub fn checkpoint(&mut self, stack: Option<Vec<StateId>>) {
        let depth = stack.as_ref().map_or(0, Vec::len);
        let kept = self.checkpoints.pop().filter(|_| stack.is_some());
        core::mem::swap(&mut self.older, &mut self.newer);
        self.newer.clear();
        if kept.is_none() {
            self.older.clear();
        }
        self.checkpoints = kept.into_iter().map(|it| (0, it.1)).collect();
        self.checkpoints.extend(stack.map(|stack| (self.older.len(), stack)));
        // Copying a deep stack must not cost more than the tokens in between.
        (self.due, self.latest) = (depth.max(FAR), None);
    }

    /// The last `count` tokens. There may be fewer, or under GLR a few less, as a past starts from one stack.
    pub fn recall(&mut self, tables: &Tables, count: usize) -> Option<Past> {
        let wanted = (self.older.len() + self.newer.len()).saturating_sub(count).max(self.checkpoints.first()?.0);
        let known = self.checkpoints.iter().chain(&self.latest).filter(|it| it.0 <= wanted);
        let (mut start, states) = known.max_by_key(|it| it.0)?.clone();
        let mut tokens = self.older.iter().chain(&self.newer).skip(start);
let (mut stacks, mut stack) = Stacks::of(tables, &[states]);
        while start < wanted || stacks.is_bundle(stack) {
            let Moved::Shifted(next) = stacks.feed(stack, tokens.next()?.terminal) else {
                return None;
            };
            (start, stack) = (start + 1, next);
        }
        let stack = stacks.states(stack).pop()?;
        if self.latest.as_ref().is_none_or(|it| it.0 < start) {
            self.latest = Some((start, stack.clone()));
        }
        Some(Past { stack, tokens: tokens.copied().collect() })
    }
}

/// The stack before each token of `past`, and after the last. `None` if that is not the present one, as
/// actions and entries can steer a parser away from what the table says.
pub(super) fn replay<'a>(
    tables: &'a Tables<'a>,
    past: &Past,
    present: &Present,
) -> Option<(Stacks<'a>, Vec<Stack>)> {
    let (mut stacks, mut stack) = Stacks::of(tables, core::slice::from_ref(&past.stack));
    let mut trail = Vec::with_capacity(past.tokens.len() + 1);
    trail.push(stack);
    for token in &past.tokens {
        let Moved::Shifted(next) = stacks.feed(stack, token.terminal) else { return None };
        stack = next;
        trail.push(stack);
    }
    match *present {
        Present::One { below, top } if !stacks.equals(stack, below, top) => None,
        _ => Some((stacks, trail)),
    }
}
