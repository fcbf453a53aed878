//! Parses the longest start of the input that is a sentence.
//!
//! An action cannot be undone. So the tokens are first tried on states alone, to find where the
//! sentence ends, and are then parsed up to there.

use crate::driver::semantics::Semantics;
use crate::driver::stack_tree::{Moved, StackTree};
use crate::parse::parse;
use crate::tables::{END, StateId};
use crate::text::error::Error;
use crate::text::source::{Lexed, Source};
use crate::text::span::Span;
use alloc::borrow::Cow;
use alloc::vec::Vec;

/// Returns `semantics` with the start symbol's value, and the end of its last token.
///
/// # Errors
/// If no start of the input is a sentence, the error that `parse` would give. Or that of an action.
pub fn parse_prefix<S, I>(
    mut semantics: S,
    start: StateId,
    mut source: I,
) -> Result<(S, usize), Error<S::Error>>
where
    S: Semantics,
    I: Source<Token = S::Token>,
{
    let (mut stacks, mut stack) = StackTree::on(semantics.tables(), &[], start);
    let (mut items, mut trail) = (Vec::new(), alloc::vec![(stack, 0)]);
    loop {
        items.push(source.next());
        let Some(Lexed::Token(token, span)) = items.last() else { break };
        let Moved::Shifted(next) = stacks.feed(stack, semantics.terminal(token)) else { break };
        stack = next;
        trail.push((stack, span.end));
    }
    let length = trail.iter().rposition(|it| matches!(stacks.feed(it.0, END), Moved::Accepted));
    items.truncate(length.unwrap_or(items.len()));
    let end = length.map_or(0, |it| trail[it].1);
    parse(semantics, start, Replay { items: items.into_iter(), source }).map(|it| (it, end))
}

struct Replay<I: Source> {
    items: alloc::vec::IntoIter<Lexed<I::Token>>,
    source: I,
}

impl<I: Source> Source for Replay<I> {
    type Token = I::Token;

    fn next(&mut self) -> Lexed<I::Token> {
        self.items.next().unwrap_or(Lexed::End)
    }

    fn text(&self, span: Span) -> Option<Cow<'_, str>> {
        self.source.text(span)
    }
}
