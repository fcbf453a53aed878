//! Finds the single slips after which the input parses on, and weighs them by all the evidence.

use super::guess::{BIT, Change, Cost, Purpose, Slip, Standing, Winner, ranking};
use super::habits::Habits;
use super::outline::{Outline, suspects};
use super::race::{Race, furthest_reach};
use super::slips::{enter, familiarity, insertable};
use super::window::Window;
use crate::driver::stack_tree::{StackId, StackTree};
use crate::log::Log;
use crate::tables::{END, Part, Tables, TerminalId, UNDEFINED};
use crate::text::span::Span;
use alloc::vec::Vec;

/// How many tokens before the error every slip is tried at. Further back, only the outline's are.
const BACK_UP: usize = 30;
/// How much cheaper than all its rivals a slip must be to be stated as a fact.
const CLEAR_MARGIN: Cost = 3 * BIT;
/// What a slip costs more if the input has a later error after it, and not after one of its rivals.
const LATER_ERROR: Cost = 20 * BIT;
/// What a closer costs more before the error, so that it goes there only on good evidence.
const EARLY_CLOSER: Cost = 2 * BIT;
/// How many of the cheapest slips have their outlines compared, which takes a pass over the tokens.
const OUTLINED: usize = 16;

/// `trail` has the stack before each token up to the error.
pub(super) fn likeliest_slip(
    stacks: &mut StackTree,
    window: &mut Window,
    trail: &[StackId],
    log: &Log,
    purpose: Purpose,
) -> Option<Winner> {
    let (tables, error) = (stacks.tables, window.error);
    let mut is_suspect = alloc::vec![false; error + 1];
    for site in suspects(tables, window) {
        is_suspect[site] = true;
    }
    let insertable = insertable(tables, purpose);
    let mut race = Race::default();
    for (site, &before) in trail.iter().enumerate() {
        if is_suspect[site] || site + BACK_UP >= error {
            enter(&mut race, stacks, window, &insertable, site, before);
        }
    }
    let mut finalists = race.run(stacks, window, trail);
    finalists.retain(|it| it.at == error || !is_edited(window, log, it));
    if purpose == Purpose::Explain && tables.has_layout() {
        finalists.retain(|it| !unjoins_lines(tables, window, it));
    }
    if finalists.len() > 1 {
        weigh(tables, window, purpose, &mut finalists);
    }
    let best = finalists.first()?;
    let is_rival = |other: &&Slip| (other.inserted, other.removed) != (best.inserted, best.removed);
    let is_clear =
        finalists.iter().find(is_rival).is_none_or(|it| it.cost >= best.cost + CLEAR_MARGIN);
    let Slip { at, removed, inserted, leads, is_likely, reach, .. } = *best;
    let change =
        Change { at, removed, inserted: inserted.as_slice().to_vec(), leads, retyping: None };
    let standing = if is_likely { Standing::Likely } else { Standing::Possible };
    Some(Winner { changes: alloc::vec![change], is_clear, standing, reach })
}

/// Adds the other parts to the costs of the slips, and sorts them.
fn weigh(tables: &Tables, window: &mut Window, purpose: Purpose, slips: &mut Vec<Slip>) {
    let furthest = furthest_reach(slips);
    let habits = match purpose {
        Purpose::Explain => Habits::of(tables, window),
        Purpose::GoOn => Habits::unknown(tables),
    };
    for slip in slips.iter_mut() {
        slip.cost += habits.cost(window, slip);
        slip.cost += familiarity(window, slip);
        let next = window.error + 1;
        let leaves_invalid =
            slip.at + slip.removed <= next && window.terminal(next) == Some(UNDEFINED);
        if slip.reach < furthest || leaves_invalid {
            slip.cost += LATER_ERROR;
        }
        let closes = slip.inserted.is_some_and(|it| tables.part(it) == Part::Closer);
        if closes && slip.removed == 0 && slip.at < window.error {
            slip.cost += EARLY_CLOSER;
        }
    }
    *slips = cheapest_first(slips);
    let best = slips[0].cost;
    let (mut count, mut first, mut last) = (0, usize::MAX, 0);
    for slip in slips.iter().take(OUTLINED).take_while(|it| it.cost < best + 2 * LATER_ERROR) {
        (count, first, last) = (count + 1, first.min(slip.at), last.max(slip.at));
    }
    let has_lines = !window.is_one_line(first.saturating_sub(1), last + 1);
    if count > 1 && has_lines && purpose == Purpose::Explain {
        let mut shared = Outline::new(tables, window);
        shared.read(window, 0..first);
        let mut worst = 0;
        for (index, slip) in slips.iter_mut().enumerate() {
            // The others have not been looked at, and must not gain by that.
            let cost = if index < count { shared.clone().cost(window, first, slip) } else { worst };
            (slip.cost, worst) = (slip.cost + cost, worst.max(cost));
        }
        *slips = cheapest_first(slips);
    }
}

/// Whether an earlier error has an edit at `slip`, or in the gaps beside it.
fn is_edited(window: &mut Window, log: &Log, slip: &Slip) -> bool {
    let start = slip.at.checked_sub(1).map_or(0, |it| window.span(it).end);
    // A token that has been made up has no place of its own.
    let written = (slip.at + slip.removed..window.error).find(|&it| !window.span(it).is_empty());
    let end = window.span(written.unwrap_or(window.error.max(slip.at + slip.removed))).start;
    log.has_edited(Span { start, end })
}

/// Whether `slip` takes away the brackets around a line end. `%layout` would then make other tokens of the text.
fn unjoins_lines(tables: &Tables, window: &mut Window, slip: &Slip) -> bool {
    let nesting = |terminal: TerminalId| match tables.part(terminal) {
        Part::Opener => 1,
        Part::Closer => -1,
        _ => 0,
    };
    let removed = window.terminal(slip.at).filter(|_| slip.removed > 0);
    let change = slip.inserted.map_or(0, nesting) - removed.map_or(0, nesting);
    if change >= 0 {
        return false;
    }
    let is_layout = |terminal: TerminalId| tables.part(terminal) == Part::Layout;
    let start =
        window.before(slip.at).iter().rposition(|it| is_layout(it.terminal)).map_or(0, |it| it + 1);
    let (mut index, mut depth) = (start, 0);
    while let Some(terminal) = window.terminal(index).filter(|&it| it != END && !is_layout(it)) {
        let is_joined = index > start && depth > 0 && window.indentation(index).is_some();
        if is_joined && index >= slip.at + slip.removed && depth + change <= 0 {
            return true;
        }
        (index, depth) = (index + 1, depth + nesting(terminal));
    }
    false
}

/// Of equally cheap slips, the latest comes first.
#[inline(never)]
fn cheapest_first(slips: &[Slip]) -> Vec<Slip> {
    let ranks = ranking(slips.len(), &|it| (slips[it].cost, usize::MAX - slips[it].at));
    let mut sorted = slips.to_vec();
    for (place, &rank) in sorted.iter_mut().zip(&ranks) {
        *place = slips[rank];
    }
    sorted
}
