//! The single slips that are tried at one place, and how readily people make each.
//!
//! The costs were tuned on Lua programs, with the benchmark `recovery`.

use super::guess::{BIT, Cost, NEAR, Purpose, Slip, ranking};
use super::habits::any_token;
use super::race::Race;
use super::spelling::{is_word, likeness};
use super::window::{Gap, Window};
use crate::driver::stack_tree::{StackId, StackTree};
use crate::tables::{END, Insertion, Part, Tables, TerminalId};
use crate::text::span::Span;
use alloc::vec::Vec;

/// The most tokens that a mistyped one can have fallen into, as `=>=` for `>=` has.
const MAX_PIECES: usize = 3;
/// A slip that costs this much by itself needs good evidence. As a replacement it is tried only at the error.
const UNLIKELY: Cost = 12 * BIT;
/// What a misspelling costs more if the text has that very word elsewhere.
const FAMILIAR_WORD: Cost = 12 * BIT;

/// Many languages allow a separator before a closer, so that is likelier than a lost item.
const TRAILING_SEPARATOR: Cost = 2 * BIT;

/// A terminal that a repair may insert.
pub(super) struct Candidate<'a> {
    pub terminal: TerminalId,
    part: Part,
    literal: Option<&'a str>,
    omission: Cost,
}

/// Those that are most often left out come first.
pub(super) fn insertable<'a>(tables: &'a Tables, purpose: Purpose) -> Vec<Candidate<'a>> {
    let candidate = |terminal: TerminalId| Candidate {
        terminal,
        part: tables.part(terminal),
        literal: tables.literal(terminal),
        omission: omission(tables, terminal),
    };
    let allowed = tables.tokens_where(&|it| purpose == Purpose::Explain || tables.can_make_up(it));
    let ranks = ranking(allowed.len(), &|it| (omission(tables, allowed[it]), 0));
    ranks.iter().map(|&it| candidate(allowed[it])).collect()
}

pub(super) fn omission(tables: &Tables, terminal: TerminalId) -> Cost {
    let is_literal = tables.terminals[terminal as usize].insertion == Insertion::Literal;
    BIT * match tables.part(terminal) {
        Part::Closer | Part::Separator => 2,
        Part::Layout => 24,
        _ if !is_literal => 8,
        Part::Other => 4,
        Part::Opener => 6,
        Part::Operator => 8,
        Part::Operand => 8,
    }
}

/// The cost of a token that has no business there. It could have been any token.
pub(super) fn excess(tables: &Tables, terminal: TerminalId) -> Cost {
    let is_literal = tables.literal(terminal).is_some();
    let bits = match tables.part(terminal) {
        Part::Closer | Part::Separator => 10,
        Part::Layout => 22,
        _ if is_literal => 14,
        _ => 22,
    };
    bits * BIT + any_token(tables)
}

/// Enters the slips at the token `at` into the race. `before` is the stack there. Before the error only
/// the likely ones are tried.
#[inline(never)]
pub(super) fn enter(
    race: &mut Race,
    stacks: &mut StackTree,
    window: &mut Window,
    insertable: &[Candidate],
    at: usize,
    before: StackId,
) {
    let (tables, is_at_error) = (stacks.tables, at == window.error);
    let Some(found) = window.token(at) else { return };
    // Far from the error, a slip has had more chances to be noticed.
    let distance = (window.error - at + 1).ilog2().min(4) as Cost * BIT / 2;
    let slip = |removed: usize, inserted: Option<TerminalId>, cost: Cost| Slip {
        at,
        removed,
        inserted,
        cost: cost + distance,
        is_likely: cost < UNLIKELY,
        leads: false,
        reach: 0,
    };
    let can_go = found.terminal != END && (is_at_error || found.span.start < found.span.end);
    let part = tables.part(found.terminal);
    if can_go {
        let is_twin = at > 0 && window.terminal(at - 1) == Some(found.terminal);
        let is_before_closer = at + 1 == window.error
            && window.terminal(at + 1).is_some_and(|it| tables.part(it) == Part::Closer);
        if is_twin && tables.literal(found.terminal).is_some() {
            let bits = if part == Part::Closer { 5 } else { 9 };
            race.enter(slip(1, None, bits * BIT), before);
        } else if part == Part::Separator && is_before_closer {
            race.enter(slip(1, None, TRAILING_SEPARATOR), before);
        } else if is_at_error || matches!(part, Part::Closer | Part::Opener) {
            race.enter(slip(1, None, excess(tables, found.terminal)), before);
        }
    }

    let (spans, follows_invalid) = (typed_spans(window, at), window.invalid_before(at).is_some());
    let literal = tables.literal(found.terminal);
    let mut typed = spans.map(|span| window.text(span?));
    // Only signs fall apart: `f(` is no misspelling of `if`. And before the error, a keyword that fits is
    // most likely meant.
    for (removed, text) in typed.iter_mut().enumerate().skip(1) {
        text.take_if(|it| {
            is_word(it)
                && (removed > 1
                    || (literal.is_some() && !is_at_error && spans[1] == Some(found.span)))
        });
    }
    let excess = excess(tables, found.terminal);
    for candidate in insertable {
        let Candidate { terminal, omission, .. } = *candidate;
        let alike = |removed: usize| likeness(typed[removed].as_deref()?, candidate.literal?);
        let mut costs = [None; MAX_PIECES + 1];
        for (removed, cost) in costs.iter_mut().enumerate() {
            *cost = alike(removed);
        }
        let is_likely = candidate.literal.is_some()
            && !matches!(candidate.part, Part::Operator | Part::Operand);
        if follows_invalid {
            // That text is an error in any case, so it costs nothing more to take it for a token.
            costs[0] = Some(costs[0].unwrap_or(Cost::MAX).min(omission) - 8 * BIT);
        } else if is_at_error || is_likely {
            costs[0] = Some(omission);
        }
        if matches!(candidate.part, Part::Opener | Part::Closer | Part::Separator) {
            // To take `))` for a mistyped `)` is to drop one of them, which has been tried.
            costs[2..].fill(None);
        }
        if !can_go || terminal == found.terminal {
            costs[1] = None;
        } else if part == Part::Closer && candidate.part == Part::Closer {
            let is_alike = candidate.literal.map(is_word) == literal.map(is_word);
            costs[1] = Some(if is_alike { 2 * BIT } else { 10 * BIT });
        } else if is_at_error && costs[1].is_none() {
            let bits = if candidate.part == part { 7 } else { 10 };
            costs[1] = Some((omission + excess) / 2 + bits * BIT);
        } else if !is_at_error {
            costs[1].take_if(|it| *it >= UNLIKELY);
        }
        if costs.iter().any(Option::is_some)
            && let Some(after) = stacks.insert(before, terminal)
        {
            for (removed, cost) in costs.into_iter().enumerate() {
                if let Some(cost) = cost {
                    race.enter(slip(removed, Some(terminal), cost), after);
                }
            }
        }
    }
}

/// For each number of tokens from `at` on, their text, if they touch one another and could be one
/// mistyped token. Text that is no token counts with what it touches.
fn typed_spans(window: &mut Window, at: usize) -> [Option<Span>; MAX_PIECES + 1] {
    let mut spans = [None; MAX_PIECES + 1];
    spans[0] = window.invalid_before(at);
    for (last, span) in (at..).zip(&mut spans[1..]) {
        if window.span(last).is_empty() || (last > at && window.gap(last) != Gap::Nothing) {
            break;
        }
        *span = Some(typed_span(window, at, last + 1 - at));
    }
    spans.map(|span| span.filter(|it| it.range().len() <= LONGEST_TYPED))
}

/// No keyword is longer.
pub(super) const LONGEST_TYPED: usize = 31;

/// The text of `removed` tokens, with any text that is no token and touches them.
pub(super) fn typed_span(window: &mut Window, at: usize, removed: usize) -> Span {
    let tokens = Span { start: window.span(at).start, end: window.span(at + removed - 1).end };
    match window.invalid_before(at).or(window.invalid_before(at + removed)) {
        Some(invalid) if invalid.end == tokens.start => invalid.to(tokens),
        Some(invalid) if invalid.start == tokens.end => tokens.to(invalid),
        _ => tokens,
    }
}

/// What `slip` costs more because it takes a word for a misspelling that the author uses elsewhere.
pub(super) fn familiarity(window: &mut Window, slip: &Slip) -> Cost {
    let Some(found) =
        window.token(slip.at).filter(|_| slip.removed == 1 && slip.inserted.is_some())
    else {
        return 0;
    };
    let Some(word) = window.text(found.span).filter(|it| is_word(it)) else { return 0 };
    let mut others = window.before(slip.at).iter().rev().take(NEAR);
    let is_familiar = others.any(|other| {
        other.terminal == found.terminal
            && other.span.range().len() == word.len()
            && window.text(other.span).is_some_and(|it| it == word)
    });
    if is_familiar { FAMILIAR_WORD } else { 0 }
}
