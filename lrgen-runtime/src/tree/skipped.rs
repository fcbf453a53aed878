//! Long runs of tokens that recovery drops, such as all that follows a bracket that closes too early.
//!
//! They are stored balanced, and each part notes which terminals would have ended the run. Where
//! recovery drops tokens up to the same terminals again, an untouched part is taken whole.

use super::green::{Form, Green, TAINTED, clamp};
use super::list::List;
use super::reader::Parser;
use crate::erased::Item;
use crate::tables::{ERROR, TerminalId};
use crate::text::span::Span;

/// Drops tokens up to one of `stops`, and returns how many. It follows on dropped text.
pub fn discard_run(parser: &mut Parser, stops: &[TerminalId]) -> usize {
    let stop_set = parser.input.source.stop_sets.number(stops);
    let mut run = List::default();
    let mut count = 0;
    loop {
        if let Some(part) = take_old_part(parser, stop_set) {
            count += part.weight as usize;
            run.append(part);
            continue;
        }
        let start = parser.engine.last.end;
        match parser.input.next() {
            Item::Token(token, span) if stops.binary_search(&token.terminal).is_err() => {
                parser.engine.last = span;
                let Span { start: first, end } = token.span;
                let mut leaf = Green::leaf(Form::Token, ERROR, first - start, end - start);
                (leaf.state, leaf.ahead) = (stop_set, clamp(token.reach - end));
                count += 1;
                run.append(leaf);
            }
            // Text that is no token is an error of its own, and so is never inside a run.
            other => {
                parser.input.insert(0, other);
                if let Some(whole) = run.finish() {
                    parser.engine.semantics.skip_run(whole, start);
                }
                return count;
            }
        }
    }
}

fn take_old_part(parser: &mut Parser, stop_set: u16) -> Option<Green> {
    let reader = parser.input.idle_source().filter(|_| stop_set != TAINTED)?;
    let part = reader
        .candidates()
        .find(|it| matches!(it.form, Form::Skipped(_)) && it.state == stop_set)?;
    let end = reader.lexing.position + part.length;
    reader.lexing.resume(end, reader.lexing.state);
    parser.engine.last = Span::empty_at(end);
    Some(part.clone())
}
