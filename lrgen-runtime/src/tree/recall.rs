//! The latest tokens that the parser of a document has shifted, read back from its subtrees. It has no
//! list of them, as it takes most of the text without seeing any tokens.

use super::green::{Form, Green};
use crate::erased::{Past, Seen};
use crate::tables::{ERROR, StateId, Tables};
use crate::text::span::Span;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

/// Undoes the moves of the parser, until `count` tokens are off its stack and another is on top.
///
/// `subtrees` has the parts of the stack from the top down, each with its place there. They end at the
/// offset `end`. `gaps` moves made-up tokens past the text that they replace.
pub fn recall<'a>(
    tables: &Tables,
    below: &[StateId],
    mut subtrees: impl Iterator<Item = (usize, &'a Green)>,
    gaps: &BTreeMap<usize, usize>,
    mut end: usize,
    count: usize,
) -> Past {
    let is_terminal = |green: &Green| (green.symbol as usize) < tables.terminals.len();
    let is_thrown_away =
        |green: &Green| green.symbol == ERROR && matches!(green.form, Form::Node | Form::Token);
    // The subtree that is being taken apart, and what is left of it.
    let (mut whole, mut parts) = (None, Vec::new());
    let mut tokens = Vec::new();
    loop {
        if parts.is_empty() {
            whole = subtrees.next();
            parts.extend(whole.map(|it| it.1));
        }
        let Some(green) = parts.pop() else { break };
        if is_thrown_away(green) {
            end -= green.length;
        } else if !matches!(green.form, Form::Token | Form::MadeUp) {
            parts.extend(green.children());
        } else if tokens.len() < count && is_terminal(green) && green.symbol != ERROR {
            let start = end - green.length + green.lead as usize;
            tokens.push(if green.form == Form::MadeUp {
                Seen {
                    terminal: green.symbol,
                    span: Span::empty_at(*gaps.get(&end).unwrap_or(&end)),
                }
            } else {
                Seen { terminal: green.next, span: Span { start, end } }
            });
            end -= green.length;
        } else {
            parts.push(green);
            break;
        }
    }
    tokens.reverse();

    let Some((place, whole)) = whole else { return Past { stack: alloc::vec![0], tokens } };
    let mut stack = below[..=place].to_vec();
    if matches!(whole.form, Form::Tail(_)) {
        stack.push(tables.goto(below[place], whole.symbol));
    }
    for green in parts.into_iter().filter(|it| !is_thrown_away(it)) {
        let top = stack[stack.len() - 1];
        if is_terminal(green) {
            stack.extend(tables.shift_target(top, green.symbol));
        } else if !matches!(green.form, Form::Tail(_)) {
            stack.push(tables.goto(top, green.symbol));
        }
    }
    Past { stack, tokens }
}
