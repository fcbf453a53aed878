//! Parses a text, taking whole subtrees from the tree that it had before an edit.
//!
//! An old subtree stands in for the moves that would build it again if:
//!
//! 1. The parser is in the state that it began in, at the end of the token before it. The moves
//!    depended on nothing lower on the stack. The lexer too is in the state that it was in there.
//! 2. The edit has touched neither its text nor what it read beyond that. This covers the token
//!    after it, on which its last reductions depended, and all that the lexer read ahead.
//! 3. That token still fits after it. Otherwise a fresh parse would not make those reductions.
//! 4. Recovery had no hand in it. Recovery depends on the whole stack and on input far ahead, so it
//!    is done anew at each edit, by the same code as for any other parser.
//! 5. The stack has room for it, so that a fresh parse would not pass `parse.max-depth` inside it.

use super::Numbers;
use super::builder::Builder;
use super::green::{Form, Green, NO_LOOKAHEAD};
use super::lexing::{Lexeme, Lexing, NumberedScanner, UNNUMBERED};
use super::old_tree::OldTree;
use super::reader::{Parser, Reader};
use super::rope::Rope;
use super::skipped::discard_run;
use super::syntax::Syntax;
use crate::driver::lagging::Lagging;
use crate::driver::moves::Halt;
use crate::erased::Item;
use crate::recover::parser::Recovering;
use crate::recover::run::run;
use crate::tables::{Action, StateId, UNDEFINED};
use crate::text::error::SyntaxError;
use crate::text::span::Span;
use alloc::vec::Vec;
use core::convert::Infallible;

pub fn parse(
    syntax: &'static Syntax,
    text: &Rope,
    old: Option<OldTree>,
    Numbers { stop_sets, scanner }: &mut Numbers,
) -> (Green, Vec<SyntaxError>) {
    let has_state = scanner.as_ref().is_some_and(NumberedScanner::has_state);
    let reader = Reader { lexing: Lexing::new(syntax, text, scanner.as_mut()), old, stop_sets };
    if !syntax.tables.covers.is_empty() {
        return parse_whole(syntax, text, reader);
    }
    let mut parser = Recovering::new(Builder::new(syntax), syntax.tables, 0, reader);
    parser.recall = Some(Builder::recall);
    // A run of dropped tokens keeps no record of the lexer's states.
    if !has_state {
        parser.discard_run = Some(discard_run);
    }
    let (builder, errors, is_accepted) = run(parser, |parser, record| {
        parser.engine.semantics.is_recovering = false;
        let is_calm = record.is_calm() && parser.engine.control.quiet == 0;
        while take(parser, is_calm)? {}
        let builder = &mut parser.engine.semantics;
        (builder.is_recovering, builder.lookahead) = (true, None);
        Ok(())
    });
    (builder.finish(text.len(), is_accepted), errors)
}

/// Under `lr.lookahead` the nodes are not the table's symbols, so none can be reused.
fn parse_whole(syntax: &'static Syntax, text: &Rope, reader: Reader) -> (Green, Vec<SyntaxError>) {
    let mut builder = Builder::new(syntax);
    builder.is_recovering = true;
    let parser = Recovering::new(Lagging::new(builder), syntax.tables, 0, reader);
    let (lagging, errors, is_accepted) = run(parser, |_, _| Ok(()));
    (lagging.finish().finish(text.len(), is_accepted), errors)
}

/// Takes the next token or subtree. Returns `false` if the next move is for the recovering loop.
fn take(parser: &mut Parser, is_calm: bool) -> Result<bool, Halt<Infallible>> {
    parser.engine.settle(&mut parser.head)?;
    let Some(reader) = parser.input.idle_source().filter(|_| is_calm) else { return Ok(false) };
    let (start, lexer_state) = (reader.lexing.position, reader.lexing.state);
    let candidates = reader.candidates().filter(|it| !matches!(it.form, Form::Skipped(_)));
    if !parser.engine.semantics.is_at(start, lexer_state) {
        return Ok(false);
    }
    let mut lookahead = None;
    loop {
        // A subtree that begins in this state is known to fit, so its first token need not be lexed.
        if let Some(subtree) = candidates.clone().find(|it| fits(parser, it)) {
            return adopt(parser, subtree, start).map(|()| true);
        }
        let Some(token) = lookahead.or_else(|| next_fitting(parser)) else { return Ok(false) };
        (lookahead, parser.engine.semantics.lookahead) = (Some(token), Some(token));
        match parser.engine.tables().action(parser.head.top, token.terminal) {
            Action::Reduce(rule) => parser.engine.reduce(&mut parser.head, rule, UNDEFINED)?,
            Action::Shift(target) => {
                parser.engine.shift(&mut parser.head, target, Some(token), token.span)?;
                // After a subtree only this much is known, and an error must not show the difference.
                parser.engine.last = Span::empty_at(token.span.end);
                return Ok(true);
            }
            _ => crate::values::out_of_step(),
        }
    }
}

/// Takes the next item from the input, if it is a token that fits.
fn next_fitting(parser: &mut Parser) -> Option<Lexeme> {
    let item = parser.input.next();
    if let Item::Token(token, _) = item {
        parser.engine.states.mark();
        if parser.engine.probe(parser.head).takes(token.terminal) {
            return Some(token);
        }
    }
    parser.input.insert(0, item);
    None
}

/// The state that `subtree` would add to the stack. More items of a list add none.
fn target(parser: &Parser, subtree: &Green) -> Option<StateId> {
    (!matches!(subtree.form, Form::Tail(_)))
        .then(|| parser.engine.tables().goto(parser.head.top, subtree.symbol))
}

/// Tests conditions 1, 3 and 5.
fn fits(parser: &mut Parser, subtree: &Green) -> bool {
    let has_room = parser.head.depth + subtree.weight as usize <= parser.engine.tables().max_depth;
    if subtree.state != parser.head.top || !has_room {
        return false;
    }
    let [before, after] = subtree.lexer_states;
    if before != parser.engine.semantics.lexer_state || [before, after].contains(&UNNUMBERED) {
        return false;
    }
    if subtree.lookahead() == NO_LOOKAHEAD {
        return true;
    }
    let target = target(parser, subtree);
    let mut probe = parser.engine.probe(parser.head);
    if let Some(state) = target {
        probe.push(state);
    }
    probe.takes(subtree.lookahead())
}

fn adopt(parser: &mut Parser, subtree: &Green, start: usize) -> Result<(), Halt<Infallible>> {
    let end = start + subtree.length;
    if let Some(state) = target(parser, subtree) {
        parser.engine.push(&mut parser.head, state, Span::default())?;
    }
    parser.engine.last = Span::empty_at(end);
    if let Some(reader) = parser.input.idle_source() {
        reader.lexing.resume(end, subtree.lexer_states[1]);
    }
    let builder = &mut parser.engine.semantics;
    builder.adopt(subtree.clone());
    // Reductions that follow at once rest on the subtree's, and so on the token after it.
    let reach = end.saturating_add(if subtree.ahead == u32::MAX {
        usize::MAX
    } else {
        subtree.ahead as usize
    });
    builder.lookahead = (subtree.lookahead() != NO_LOOKAHEAD).then_some(Lexeme {
        terminal: subtree.lookahead(),
        span: Span::empty_at(end),
        reach,
        state: UNNUMBERED,
    });
    Ok(())
}
