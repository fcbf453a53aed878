//! What a repair is told of a parser, and the parser's past as stacks that can be tried on.

use super::history::History;
use crate::driver::stack_tree::{StackId, StackTree};
use crate::erased::{Past, Seen, Tokens};
use crate::log::Log;
use crate::tables::{StateId, Tables};
use alloc::vec::Vec;

/// A parser that has met an error.
pub(super) struct Scene<'a> {
    pub tables: &'a Tables<'a>,
    pub present: Present<'a>,
    pub history: &'a mut History,
    pub input: &'a mut dyn Tokens,
    pub log: &'a Log,
    /// The index of the item at the error, and the end of the token before it.
    pub first: usize,
    pub end: usize,
}

/// Its stack.
#[derive(Clone, Copy)]
pub(super) enum Present<'a> {
    One {
        below: &'a [StateId],
        top: StateId,
    },
    /// Each is whole, with its start state first.
    Several(&'a [Vec<StateId>]),
}

/// The last `count` tokens, or none if they are not known, and the stack before each and after the last.
pub(super) fn look_back<'a>(
    scene: &mut Scene<'a>,
    count: usize,
) -> (Past, StackTree<'a>, Vec<StackId>) {
    let replayed =
        if count == 0 || scene.history.is_abandoned() { None } else { replay(scene, count) };
    replayed.unwrap_or_else(|| {
        let (stacks, stack) = match scene.present {
            Present::One { below, top } => StackTree::on(scene.tables, below, top),
            Present::Several(all) => StackTree::of(scene.tables, all),
        };
        (Past::default(), stacks, alloc::vec![stack])
    })
}

/// `None` if the last stack is not the present one, as actions and entries can steer a parser
/// away from what the table says.
fn replay<'a>(scene: &mut Scene<'a>, count: usize) -> Option<(Past, StackTree<'a>, Vec<StackId>)> {
    let in_values = match scene.present {
        Present::One { below, .. } => scene.input.recall(below, count).and_then(|past| {
            let is_known = |token: &&Seen| token.span.start >= scene.history.restarted_at;
            match past.tokens.iter().rev().take_while(is_known).count() {
                known if known < past.tokens.len() => scene.input.recall(below, known),
                _ => Some(past),
            }
        }),
        Present::Several(_) => None,
    };
    let past = in_values.or_else(|| scene.history.recall(scene.tables, scene.input, count))?;
    let (mut stacks, mut stack) = StackTree::of(scene.tables, core::slice::from_ref(&past.stack));
    let mut trail = alloc::vec![stack; past.tokens.len() + 1];
    for (token, after) in past.tokens.iter().zip(&mut trail[1..]) {
        stack = stacks.feed(stack, token.terminal).shifted()?;
        *after = stack;
    }
    match scene.present {
        Present::One { below, top } if !stacks.equals(stack, below, top) => None,
        _ => Some((past, stacks, trail)),
    }
}
