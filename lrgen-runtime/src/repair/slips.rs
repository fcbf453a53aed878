//! The single slips that are tried at one place, and how readily people make each.
//!
//! The costs were tuned on real programs, with the benchmark `recovery`.

use super::guess::{BIT, Cost, NEAR, Purpose, Slip, ranking};
use super::habits::any_token;
use super::race::Race;
use super::spelling::{LONGEST_TYPED, Typed, is_word};
use super::window::{Gap, Window};
use crate::driver::stack_tree::{StackId, StackTree};
use crate::erased::Seen;
use crate::tables::{END, Insertion, Part, Tables, TerminalId, UNDEFINED};
use crate::text::span::Span;
use alloc::vec::Vec;

/// The most tokens that a mistyped one can have fallen into, as `=>=` for `>=` has.
const MAX_PIECES: usize = 3;
/// A slip that costs this much by itself needs good evidence. As a replacement it is tried only at the error.
const UNLIKELY: Cost = 12 * BIT;
/// What a misspelling costs more if the text has that very word elsewhere.
const FAMILIAR_WORD: Cost = 12 * BIT;

/// A little more than a lost name, so that a name fills a gap before `return` does.
const KEYWORD_AS_OPERAND: Cost = 9 * BIT;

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
    let ranks = ranking(allowed.len(), &|it| (filling(tables, allowed[it]), 0));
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
        Part::Operator | Part::Operand => 8,
    }
}

/// [`omission`] where several tokens are missing. Less is known then, and a name says less than a keyword would.
pub(super) fn filling(tables: &Tables, terminal: TerminalId) -> Cost {
    let is_name = tables.literal(terminal).is_none()
        && matches!(tables.part(terminal), Part::Operand | Part::Other);
    match is_name {
        true if tables.has_known_value(terminal) => 2 * BIT + BIT / 2,
        true => 3 * BIT + BIT / 2,
        false => omission(tables, terminal),
    }
}

/// The cost of a token that has no business there. It could have been any token.
pub(super) fn excess(tables: &Tables, terminal: TerminalId) -> Cost {
    let is_literal = tables.literal(terminal).is_some();
    let bits = match tables.part(terminal) {
        Part::Closer | Part::Separator => 10,
        Part::Layout => 22,
        _ if terminal == UNDEFINED => 0,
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
    // Text that is no token is an error in any case, so a slip must account for it.
    let least_removed =
        if window.terminal(window.error) == Some(UNDEFINED) { window.error + 1 - at } else { 0 };
    if least_removed > MAX_PIECES {
        return;
    }
    let slip = |removed: usize, inserted: Option<TerminalId>, cost: Cost| Slip {
        at,
        removed,
        inserted,
        cost: cost + distance,
        is_likely: cost < UNLIKELY,
        ..Slip::default()
    };
    let can_go = found.terminal != END && (is_at_error || !found.span.is_empty());
    if can_go
        && least_removed <= 1
        && let Some(cost) = deletion(tables, window, at, found)
    {
        race.enter(slip(1, None, cost), before);
    }

    let (part, literal) = (tables.part(found.terminal), tables.literal(found.terminal));
    // Layout tokens have no text, so the gap before them is the one at the error.
    let is_in_last_gap = (at..window.error).all(|it| window.span(it).is_empty());
    let spans = pieces(tables, window, at);
    let typed = spans.map(|span| Some(Typed::new(window.text(span?)?)));
    let excess = excess(tables, found.terminal);
    // The value of a token such as a long number may be all that is wrong with it.
    let text = window.text(found.span).filter(|_| found.terminal == UNDEFINED);
    let lexed_as =
        text.and_then(|it| window.input.first_token(&it).filter(|token| token.1.end == it.len()));
    let ends_phrase =
        found.terminal == END || matches!(part, Part::Closer | Part::Separator | Part::Layout);
    for candidate in insertable {
        let Candidate { terminal, omission, .. } = *candidate;
        let mut costs = [None; MAX_PIECES + 1];
        if let Some(meant) = candidate.literal {
            for (typed, cost) in typed.iter().zip(&mut costs[1..]) {
                *cost = typed.as_ref().and_then(|it| it.likeness(meant));
            }
        }
        if is_in_last_gap
            || (candidate.literal.is_some()
                && !matches!(candidate.part, Part::Operator | Part::Operand))
        {
            // A keyword such as `return` is an operand where nothing follows it.
            let is_filler = ends_phrase
                && candidate.part == Part::Other
                && candidate.literal.is_some_and(is_word);
            costs[0] = Some(if is_filler { KEYWORD_AS_OPERAND } else { omission });
        }
        if candidate.part == Part::Separator && least_removed == 0 {
            // To take `,,` for a mistyped `,` is to drop one of them, which has been tried.
            costs[2..].fill(None);
        }
        if !can_go || terminal == found.terminal {
            costs[1] = None;
        } else if lexed_as.is_some_and(|it| it.0 == terminal) {
            costs[1] = Some(-8 * BIT);
        } else if part == candidate.part && matches!(part, Part::Opener | Part::Closer) {
            let is_alike = candidate.literal.map(is_word) == literal.map(is_word);
            let bits = if part == Part::Closer { 2 } else { 5 };
            costs[1] = Some(if is_alike { bits * BIT } else { 10 * BIT });
        } else if is_at_error && costs[1].is_none() {
            let bits = if candidate.part == part { 7 } else { 10 };
            costs[1] = Some((omission + excess) / 2 + bits * BIT);
        } else if !is_at_error {
            costs[1].take_if(|it| *it >= UNLIKELY);
        }
        costs[..least_removed].fill(None);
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

/// The cost of the token `found` being one too many, if that is to be tried.
fn deletion(tables: &Tables, window: &mut Window, at: usize, found: Seen) -> Option<Cost> {
    let part = tables.part(found.terminal);
    let previous = at.checked_sub(1).and_then(|it| window.token(it));
    let is_literal = tables.literal(found.terminal).is_some();
    let is_twin = previous.is_some_and(|it| {
        let is_same_text = || {
            window
                .text(it.span)
                .is_some_and(|text| !text.is_empty() && Some(text) == window.text(found.span))
        };
        it.terminal == found.terminal && (is_literal || is_same_text())
    });
    let is_before_closer = at + 1 == window.error
        && window.terminal(at + 1).is_some_and(|it| tables.part(it) == Part::Closer);
    match part {
        _ if found.terminal == UNDEFINED => Some(8 * BIT),
        Part::Closer if is_twin => Some(5 * BIT),
        Part::Opener if is_twin => Some(7 * BIT),
        _ if is_twin && is_literal => Some(9 * BIT),
        // Two names in a row are seldom the same by chance.
        _ if is_twin => Some(-8 * BIT),
        Part::Separator if is_before_closer => Some(TRAILING_SEPARATOR),
        Part::Closer | Part::Opener => Some(excess(tables, found.terminal)),
        _ => (at == window.error).then(|| excess(tables, found.terminal)),
    }
}

/// The spans of one, two and more tokens from `at` on, if they could be one mistyped token.
fn pieces(tables: &Tables, window: &mut Window, at: usize) -> [Option<Span>; MAX_PIECES] {
    let mut spans = [None; MAX_PIECES];
    let (mut has_invalid, mut has_bracket) = (false, false);
    for (count, slot) in (1..).zip(&mut spans) {
        let last = at + count - 1;
        let Some(token) = window.token(last).filter(|it| !it.span.is_empty()) else { break };
        let gap = if count == 1 { Gap::Nothing } else { window.gap(last) };
        let span = window.spans(at, count);
        if span.range().len() > LONGEST_TYPED
            || !(gap == Gap::Nothing || (gap == Gap::Space && count == 2))
        {
            break;
        }
        // A bracket is never part of a mistyped operator: `(*` is no misspelling of `*`.
        has_bracket |= matches!(tables.part(token.terminal), Part::Opener | Part::Closer);
        if has_bracket && count > 1 {
            break;
        }
        has_invalid |= token.terminal == UNDEFINED;
        let has_word = window.text(span).is_some_and(|it| is_word(&it));
        // Only signs fall apart: `f(` is no misspelling of `if`. And before the error, a keyword that fits is
        // most likely meant.
        let is_meant = match count {
            1 => at < window.error && tables.literal(token.terminal).is_some(),
            _ => gap == Gap::Nothing && !has_invalid,
        };
        *slot = Some(span).filter(|_| !(has_word && is_meant));
    }
    spans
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
