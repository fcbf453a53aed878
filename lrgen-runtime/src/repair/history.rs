//! The latest tokens that a parser has shifted, from which its earlier stacks can be had again.

use super::guess::FAR;
use crate::driver::stack_tree::StackTree;
use crate::erased::{Past, Seen};
use crate::tables::{StateId, Tables, TerminalId};
use crate::text::span::Span;
use alloc::vec::Vec;

pub(crate) struct History {
    /// The tokens between the last two checkpoints, and those after the last.
    older: Tape,
    newer: Tape,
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
        let mut newer = Tape::default();
        for &token in &tokens {
            newer.push(token);
        }
        Self { due: tokens.len() + FAR, older: Tape::default(), newer, checkpoints, latest: None }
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
        let wanted = (self.older.len() + self.newer.len())
            .saturating_sub(count)
            .max(self.checkpoints.first()?.0);
        let known = self.checkpoints.iter().chain(&self.latest).filter(|it| it.0 <= wanted);
        let (mut start, states) = known.max_by_key(|it| it.0)?.clone();
        let mut tokens = self
            .older
            .iter_from(start)
            .chain(self.newer.iter_from(start.saturating_sub(self.older.len())));
        let (mut stacks, mut stack) = StackTree::of(tables, &[states]);
        while start < wanted || stacks.is_bundle(stack) {
            let next = stacks.feed(stack, tokens.next()?.terminal).shifted()?;
            (start, stack) = (start + 1, next);
        }
        let stack = stacks.states(stack).pop()?;
        if self.latest.as_ref().is_none_or(|it| it.0 < start) {
            self.latest = Some((start, stack.clone()));
        }
        Some(Past { stack, tokens: tokens.collect() })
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

    fn iter_from(&self, index: usize) -> impl Iterator<Item = Seen> {
        self.compact[index.min(self.len())..].iter().map(|&token| self.unpack(token))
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
