//! The loop of a recovering parser. It takes what fits, and hands all else to `decide`.

use super::decide::{recover, recover_from_invalid, report, resume};
use super::discard::drop_lookahead;
use super::parser::Recovering;
use super::record::Record;
use super::sprint::{sprint, sprint_directly};
use crate::driver::engine::Tie;
use crate::driver::moves::Halting;
use crate::driver::semantics::Semantics;
use crate::erased::{AnyParser, Item, MadeUp, Outcome, Seen, Stop};
use crate::log::Log;
use crate::tables::{Action, END, StateId, Tables};
use crate::text::error::{Error, Parsed, Recovery};
use crate::text::source::Source;
use crate::text::span::Span;
use alloc::vec::Vec;

/// Parses `source` from the state `start`. The value is `semantics`, holding the start symbol's.
pub fn parse_recovering<S, I>(semantics: S, start: StateId, source: I) -> Parsed<S, S::Error>
where
    S: Semantics,
    I: Source<Token = S::Token>,
{
    let tables = semantics.tables();
    let parser = Recovering::new(semantics, tables, start, source);
    let (semantics, errors, is_accepted) = run(parser, sprint_directly);
    Parsed { value: is_accepted.then_some(semantics), errors }
}

/// [`parse_recovering`] for `semantics` that say [`Semantics::INTERPRETS`].
pub fn interpret<S, I>(
    semantics: S,
    tables: &Tables,
    start: StateId,
    source: I,
) -> Parsed<S, S::Error>
where
    S: Semantics,
    I: Source<Token = S::Token>,
{
    let parser = Recovering::new(semantics, tables, start, source);
    let (semantics, errors, is_accepted) = run(parser, sprint);
    Parsed { value: is_accepted.then_some(semantics), errors }
}

/// Returns the semantics, the errors, and whether the parser has accepted. `shortcut` may make moves of
/// its own before each item.
pub(crate) fn run<'t, S: Semantics, I: Source<Token = S::Token>>(
    mut parser: Recovering<'t, S, I>,
    mut shortcut: impl FnMut(&mut Recovering<'t, S, I>, &mut Record) -> Halting<(), S>,
) -> (S, Vec<Error<S::Error>>, bool) {
    let mut record = Record::new(&parser);
    let is_accepted = loop {
        let outcome = match shortcut(&mut parser, &mut record) {
            Ok(()) => take_item(&mut parser, &mut record),
            Err(halt) => Err(parser.stop(halt)),
        };
        take_reports(&mut parser, &mut record.log);
        match outcome {
            Ok(false) => {}
            Ok(true) => break true,
            Err(stop) if resume(&mut parser, &mut record, stop) => {}
            Err(_) => break false,
        }
    };
    let mut errors = Vec::new();
    record.log.finish(&mut |fault| errors.push(fault.into()));
    errors.extend(parser.failure);
    (parser.engine.semantics, errors, is_accepted)
}

#[inline(always)]
fn take_reports<S: Semantics, I: Source>(parser: &mut Recovering<S, I>, log: &mut Log) {
    if S::REPORTS && !parser.engine.control.reports.is_empty() {
        log.take_reports(&mut parser.engine.control.reports);
    }
}

/// Deals with one item of the input, and returns whether the parser has accepted.
#[inline(always)]
fn take_item<S: Semantics, I: Source<Token = S::Token>>(
    parser: &mut Recovering<S, I>,
    record: &mut Record,
) -> Outcome<bool> {
    parser.engine.settle(&mut parser.head).map_err(|halt| parser.stop(halt))?;
    if S::CLEARS && record.progress.is_held && parser.engine.control.clear_lookahead {
        drop_lookahead(parser, record);
    }
    take_reports(parser, &mut record.log);
    if record.repairer.has_shadow() {
        record.repairer.consult_shadow(parser, &mut record.log);
    }
    match parser.input.next() {
        Item::Token(token, span) => take_token(parser, record, token, span)?,
        Item::MadeUp(made_up) => take_made_up(parser, record, made_up)?,
        invalid @ Item::Invalid(..) => {
            parser.input.insert(0, invalid);
            recover_from_invalid(parser, record);
        }
        Item::End if parser.view().shifter(END).is_some() => {
            parser.engine.accept(&mut parser.head).map_err(|halt| parser.stop(halt))?;
            return Ok(true);
        }
        Item::End => {
            parser.input.insert(0, Item::End);
            let span = Span::empty_at(parser.engine.last.end.max(record.log.repaired_to));
            recover(parser, record, Seen { terminal: END, span })?;
        }
    }
    Ok(false)
}

#[inline(always)]
fn take_token<S: Semantics, I: Source<Token = S::Token>>(
    parser: &mut Recovering<S, I>,
    record: &mut Record,
    token: S::Token,
    span: Span,
) -> Outcome {
    let Recovering { engine, head, input, .. } = parser;
    let mut lookahead = engine.look_at(*head, &token);
    let is_split = engine.is_split();
    let fits = if is_split {
        engine.view(*head).shifter(lookahead.terminal).is_some()
    } else {
        engine.probe(*head).takes(lookahead.terminal)
    };
    if !fits {
        input.insert(0, Item::Token(token, span));
        return recover(parser, record, Seen { terminal: lookahead.terminal, span });
    }
    let action = if is_split {
        Ok(Action::Split)
    } else {
        engine.advance(head, &mut lookahead, Some(&token))
    };
    let is_taken = match action {
        Ok(Action::Shift(target)) => engine.shift(head, target, Some(token), span).map(|()| true),
        Ok(Action::Split) if S::GLR => {
            engine.take_split(head, lookahead.terminal, Some(token), span)
        }
        // Binding powers tie, or an action has failed or has reclassified the token. It is read again.
        other => {
            input.insert(0, Item::Token(token, span));
            record.progress.is_held = true;
            if S::BINDS && engine.tie == Tie::Met {
                report(parser, record, lookahead, span);
                record.log.conclude(Recovery::Repair);
                parser.engine.tie = Tie::Reported;
            }
            return other.map(drop).map_err(|halt| parser.stop(halt));
        }
    };
    if !is_taken.map_err(|halt| parser.stop(halt))? {
        // Only an action that has changed what the token stands for gets here.
        let (view, text) = (parser.view(), parser.input.source.text(span));
        record.log.report(span, &mut || view.unexpected(lookahead.terminal, span, text.as_deref()));
        return Err(Stop::GaveUp);
    }
    parser.engine.control.quiet = parser.engine.control.quiet.saturating_sub(1);
    record.move_on();
    record.repairer.remember(parser, Seen { terminal: lookahead.terminal, span });
    Ok(())
}

#[cold]
fn take_made_up<S: Semantics, I: Source<Token = S::Token>>(
    parser: &mut Recovering<S, I>,
    record: &mut Record,
    MadeUp { terminal, stand_in, span }: MadeUp,
) -> Outcome {
    let (tables, span) = (parser.tables(), span.unwrap_or(parser.engine.gap()));
    loop {
        match tables.action(parser.head.top, terminal) {
            action if S::GLR && (action == Action::Split || parser.engine.is_split()) => {
                let moved = parser.engine.make_up_split(&mut parser.head, terminal, span);
                break moved.map(drop).map_err(|halt| parser.stop(halt))?;
            }
            Action::Reduce(rule) => parser.reduce(rule)?,
            Action::Shift(target) if tables.can_make_up(tables.symbol(target)) => {
                break parser.make_up(target, span, None)?;
            }
            Action::Shift(_) => {
                let Some(symbol) = stand_in else { return Ok(()) };
                break parser.make_up(tables.goto(parser.head.top, symbol), span, None)?;
            }
            _ => return Ok(()),
        }
    }
    record.repairer.remember(parser, Seen { terminal, span: parser.engine.gap() });
    Ok(())
}
