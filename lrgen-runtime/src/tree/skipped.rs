//! Long runs of tokens that recovery drops, such as all that follows a bracket that closes too early.
//!
//! They are stored balanced, and each part notes which terminals would have ended the run. Where
//! recovery drops tokens up to the same terminals again, an untouched part is taken whole.

use super::green::{Form, Green, TAINTED, clamp};
use super::list::List;
use super::reader::Parser;
use crate::recover::hooks::Taken;
use crate::tables::{ERROR, TerminalId};
use crate::text::span::Span;
use alloc::vec::Vec;

/// Drops tokens up to one of `stops`, and returns how many. It follows on a dropped token.
pub fn discard_run(parser: &mut Parser, stops: Vec<TerminalId>) -> usize {
    let stop_set = parser.source().stop_sets.number(&stops);
    let mut run = List::default();
    let mut count = 0;
    loop {
        if let Some(part) = take_old_part(parser, stop_set) {
            count += part.weight as usize;
            run.append(part);
            continue;
        }
        let start = parser.engine.last.end;
        match parser.take_if(|token| stops.binary_search(&token.terminal).is_err()) {
            Taken::Token(token) => {
                let Span { start: first, end } = token.span;
                let mut leaf = Green::leaf(Form::Token, ERROR, first - start, end - start);
                (leaf.state, leaf.ahead) = (stop_set, clamp(token.reach - end));
                count += 1;
                run.append(leaf);
            }
            // Text that is no token is an error of its own, and so is never inside a run.
            taken => {
                if let Some(whole) = run.finish() {
                    parser.engine.semantics.skip_run(whole, start);
                }
                if matches!(taken, Taken::Nothing) {
                    return count;
                }
            }
        }
    }
}

fn take_old_part(parser: &mut Parser, stop_set: u16) -> Option<Green> {
    let reader = parser.caught_up_source().filter(|_| stop_set != TAINTED)?;
    let part = reader
        .candidates()
        .find(|it| matches!(it.form, Form::Skipped(_)) && it.state == stop_set)?;
    reader.lexing.position += part.length;
    let end = reader.lexing.position;
    parser.note_dropped(Span::empty_at(end));
    Some(part.clone())
}
