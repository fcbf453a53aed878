//! Parses a text, taking whole subtrees from the tree that it had before an edit.
//!
//! An old subtree stands in for the moves that would build it again if:
//!
//! 1. The parser is in the state that it began in, at the end of the token before it. The moves
//!    depended on nothing lower on the stack, and the lexer has no state.
//! 2. The edit has touched neither its text nor what it read beyond that. This covers the token
//!    after it, on which its last reductions depended, and all that the lexer read ahead.
//! 3. That token still fits after it. Otherwise a fresh parse would not make those reductions.
//! 4. Recovery had no hand in it. Recovery depends on the whole stack and on input far ahead, so it
//!    is done anew at each edit, by the same code as for any other parser.

use super::builder::Builder;
use super::green::{Form, Green, NO_LOOKAHEAD};
use super::lexing::{Lexeme, Lexing};
use super::rope::Rope;
use super::syntax::Syntax;
use crate::driver::Halt;
use crate::error::SyntaxError;
use crate::recover::Recovering;
use crate::span::Span;
use crate::tables::{Action, StateId};
use alloc::vec::Vec;
use core::convert::Infallible;

#[derive(Clone, Copy)]
pub struct Edit {
    pub start: usize,
    pub old_end: usize,
    pub new_end: usize,
}

type Parser<'a> = Recovering<Builder, Lexing<'a>>;

pub fn parse(
    syntax: &'static Syntax,
    text: &Rope,
    old: Option<(&Green, Edit)>,
) -> (Green, Vec<SyntaxError>) {
    let mut parser: Parser = Recovering::new(Builder::new(syntax), 0, Lexing::new(syntax, text));
    let mut old: Option<OldTree> =
        old.map(|(root, edit)| OldTree { edit, open: alloc::vec![(root.children(), 0)] });
    let outcome = parser.run(|parser| {
        parser.engine.semantics.is_recovering = false;
        while take(parser, old.as_mut())? {}
        let builder: &mut Builder = &mut parser.engine.semantics;
        (builder.is_recovering, builder.lookahead) = (true, None);
        Ok(())
    });
    let (builder, errors, is_accepted) = parser.conclude(outcome);
    (builder.finish(text.len(), is_accepted), errors)
}

/// Takes the next token or subtree. Returns `false` if the next move is for the recovering loop.
fn take(parser: &mut Parser, mut old: Option<&mut OldTree>) -> Result<bool, Halt<Infallible>> {
    parser.engine.settle(&mut parser.cursor)?;
    let Some(start) = parser
        .idle_source()
        .map(|source| source.position)
        .filter(|&it| parser.engine.semantics.is_at(it))
    else {
        return Ok(false);
    };
    let mut lookahead: Option<Lexeme> = None;
    loop {
        // A subtree that begins in this state is known to fit, so its first token need not be lexed.
        if let Some(subtree) =
            old.as_mut().and_then(|old| old.candidates(start).find(|it| fits(parser, it)))
        {
            return adopt(parser, subtree, start).map(|()| true);
        }
        let Some(token) = lookahead.or_else(|| parser.next_fitting()) else { return Ok(false) };
        (lookahead, parser.engine.semantics.lookahead) = (Some(token), Some(token));
        match parser.engine.tables().action(parser.cursor.top, token.terminal) {
            Action::Reduce(rule) => parser.engine.reduce(&mut parser.cursor, rule)?,
            Action::Shift(target) => {
                return parser
                    .engine
                    .shift(&mut parser.cursor, target, token, token.span)
                    .map(|()| true);
            }
            _ => crate::semantics::out_of_step(),
        }
    }
}

/// The state that `subtree` would add to the stack. More items of a list add none.
fn target(parser: &Parser, subtree: &Green) -> Option<StateId> {
    (!matches!(subtree.form, Form::Tail(_)))
        .then(|| parser.engine.tables().goto(parser.cursor.top, subtree.symbol))
}

fn fits(parser: &mut Parser, subtree: &Green) -> bool {
    if subtree.state != parser.cursor.top || subtree.next == NO_LOOKAHEAD {
        return subtree.state == parser.cursor.top;
    }
    let target: Option<StateId> = target(parser, subtree);
    let mut probe = parser.engine.probe(parser.cursor);
    target.into_iter().for_each(|state| probe.push(state));
    probe.takes(subtree.next)
}

fn adopt(parser: &mut Parser, subtree: &Green, start: usize) -> Result<(), Halt<Infallible>> {
    let end: usize = start + subtree.length;
    if let Some(state) = target(parser, subtree) {
        parser.engine.push(&mut parser.cursor, state, Span::default())?;
    }
    parser.engine.last = Span::empty_at(end);
    parser.idle_source().into_iter().for_each(|source| source.position = end);
    let builder: &mut Builder = &mut parser.engine.semantics;
    builder.adopt(subtree.clone());
    // Reductions that follow at once rest on the subtree's, and so on the token after it.
    let reach: usize = end.saturating_add(if subtree.ahead == u32::MAX {
        usize::MAX
    } else {
        subtree.ahead as usize
    });
    builder.lookahead = (subtree.next != NO_LOOKAHEAD).then_some(Lexeme {
        terminal: subtree.next,
        span: Span::empty_at(end),
        reach,
    });
    Ok(())
}

/// A place in the old tree, which only moves forward.
struct OldTree<'a> {
    edit: Edit,
    /// For each level, the subtrees that are left, and where the first of them starts.
    open: Vec<(&'a [Green], usize)>,
}

impl<'a> OldTree<'a> {
    /// The subtrees that start at `offset` of the new text and meet conditions 2 and 4, largest first.
    fn candidates(&mut self, offset: usize) -> impl Iterator<Item = &'a Green> + use<'a> {
        let Edit { start, old_end, new_end } = self.edit;
        let (largest, room): (Option<&Green>, Option<usize>) = match offset.checked_sub(new_end) {
            Some(after) => (self.seek(old_end + after), None),
            None if offset < start => (self.seek(offset), Some(start - offset)),
            None => (None, None),
        };
        let is_untouched = move |it: &Green| {
            room.is_none_or(|room| it.ahead != u32::MAX && it.length + it.ahead as usize <= room)
        };
        let chain = core::iter::successors(largest, |green| {
            green.children().iter().find(|child| child.length > 0)
        });
        chain.filter(move |it| it.children.is_some() && !it.is_tainted && is_untouched(it))
    }

    /// The largest subtree that starts at `offset` of the old text, and is not empty.
    fn seek(&mut self, offset: usize) -> Option<&'a Green> {
        loop {
            let (siblings, start) = self.open.last_mut()?;
            let Some((first, rest)) = siblings.split_first() else {
                self.open.pop();
                continue;
            };
            let first_start: usize = *start;
            if first_start >= offset && first.length > 0 {
                return (first_start == offset).then_some(first);
            }
            (*siblings, *start) = (rest, first_start + first.length);
            if first_start + first.length > offset {
                self.open.push((first.children(), first_start));
            }
        }
    }
}
