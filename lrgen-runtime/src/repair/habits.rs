//! How usual a sequence of tokens is in the text at hand.
//!
//! The model counts which terminal, after which kind of gap, follows which others. It so learns that
//! commas are commoner than `or`, that this author writes no spaces around `.`, and that a line often
//! ends after `)`. It also counts the terminals beside each name, and so learns that `print` is called and `os` has
//! members. Where the text is too short to tell, all tokens are equally likely.

use super::guess::{BIT, Change, Cost, MAX_RETYPED, NEAR, Retyping, Slip};
use super::spelling::LONGEST_TYPED;
use super::window::{Gap, Window};
use crate::tables::{END, Insertion, Part, Tables, TerminalId};
use alloc::vec::Vec;

/// How many terminals before a token are taken into account.
const CONTEXT: usize = 3;
/// How many tokens after the error are counted.
const AHEAD: usize = 400;
/// The counts are kept by hash, and a few collisions do no harm.
const SLOT_BITS: u32 = 16;
/// How many sightings what a shorter context says is worth, beside those in a longer one.
const TRUST_IN_SHORTER: f32 = 5.0;
/// How many sightings the neighbours of all names are worth, beside those of one name.
const TRUST_IN_KIND: f32 = 2.0;
/// About so many terminals can stand beside a name.
const NEIGHBOURS: f32 = 8.0;
/// What a text of this many tokens shows counts half.
const FEW_TOKENS: Cost = 40;
/// The cost of an insertion that would have had other spaces around it than the text has.
const OTHER_SPACING: Cost = 3 * BIT;

/// The kinds of [`Gap`], narrowest first.
type Spacing = u32;
const TOUCHING: Spacing = 0;
const NEW_LINE: Spacing = 2;

type Symbol = (TerminalId, Spacing);

pub(super) struct Habits<'a> {
    tables: &'a Tables<'a>,
    counts: Vec<u16>,
    /// How many symbols there are.
    variety: f32,
    /// The indexes of the tokens that have been counted.
    counted: core::ops::Range<usize>,
}

/// The cost of a token of which nothing is known.
pub(super) fn any_token(tables: &Tables) -> Cost {
    surprise(1.0 / variety(tables))
}

fn variety(tables: &Tables) -> f32 {
    (tables.terminals.len() as u32 * (NEW_LINE + 1)) as f32
}

/// The negative logarithm, read off the bits of the number. It is exact at powers of two.
fn surprise(probability: f32) -> Cost {
    let below_one = 1.0_f32.to_bits() as i32 - probability.to_bits() as i32;
    below_one / ((1 << (f32::MANTISSA_DIGITS - 1)) / BIT)
}

fn symbol(window: &mut Window, index: usize) -> Option<Symbol> {
    let spacing = match window.gap(index) {
        Gap::Nothing => TOUCHING,
        Gap::Space => 1,
        Gap::Line(_) => NEW_LINE,
    };
    Some((window.terminal(index)?, spacing))
}

/// Which neighbour of a name is meant.
#[derive(Clone, Copy)]
enum Side {
    Before,
    After,
    /// As the value is in `"required": true`.
    TwoAfter,
}

/// Fibonacci hashing: the multiplier is 2^32 over the golden ratio.
fn mix(hash: u32, value: u32) -> u32 {
    (hash.rotate_left(5) ^ value).wrapping_mul(0x9E37_79B9)
}

fn slot(hash: u32) -> usize {
    (hash >> (u32::BITS - SLOT_BITS)) as usize
}

/// The hashes of a token's text and of its terminal, if that has many spellings.
fn name(tables: &Tables, window: &mut Window, index: usize) -> Option<[u32; 2]> {
    let token = window.token(index)?;
    let is_name =
        tables.terminals.get(usize::from(token.terminal))?.insertion != Insertion::Literal;
    let text = window.text(token.span).filter(|it| is_name && !it.is_empty())?;
    Some([
        text.bytes().take(LONGEST_TYPED).fold(2, |hash, it| mix(hash, it.into())),
        mix(3, token.terminal.into()),
    ])
}

fn beside(name: u32, side: Side, terminal: TerminalId) -> usize {
    slot(mix(name, (side as u32 + 1) << 16 | u32::from(terminal)))
}

/// For each length of context, shortest first, the slots that count it alone and with `next`.
fn slots(context: &[TerminalId; CONTEXT], next: Symbol) -> [(usize, usize); CONTEXT + 1] {
    let mut hash = 1;
    core::array::from_fn(|length| {
        if length > 0 {
            hash = mix(hash, context[CONTEXT - length].into());
        }
        (slot(hash), slot(mix(hash, (next.1 + 1) << 16 | u32::from(next.0))))
    })
}

fn advance(context: &mut [TerminalId; CONTEXT], terminal: TerminalId) {
    context.copy_within(1.., 0);
    context[CONTEXT - 1] = terminal;
}

fn context_at(window: &Window, index: usize) -> [TerminalId; CONTEXT] {
    let mut context = [END; CONTEXT];
    for token in &window.before(index)[index.saturating_sub(CONTEXT)..] {
        advance(&mut context, token.terminal);
    }
    context
}

impl<'a> Habits<'a> {
    pub fn unknown(tables: &'a Tables<'a>) -> Self {
        Self { tables, counts: Vec::new(), variety: variety(tables), counted: 0..0 }
    }

    pub fn of(tables: &'a Tables<'a>, window: &mut Window) -> Self {
        let start = window.error.saturating_sub(NEAR);
        let counted = start..window.error + AHEAD;
        let mut habits =
            Self { counts: alloc::vec![0; 1 << SLOT_BITS], counted, ..Self::unknown(tables) };
        let mut context = context_at(window, start);
        for index in habits.counted.clone() {
            let Some(next) = symbol(window, index) else {
                habits.counted.end = index;
                break;
            };
            for (alone, with_next) in slots(&context, next) {
                habits.counts[alone] += 1;
                habits.counts[with_next] += 1;
            }
            if let Some(hashes) = name(tables, window, index) {
                let [after, two_after] =
                    [1, 2].map(|it| window.terminal(index + it).unwrap_or(END));
                for hash in hashes {
                    habits.counts[slot(hash)] += 1;
                    habits.counts[beside(hash, Side::Before, context[CONTEXT - 1])] += 1;
                    habits.counts[beside(hash, Side::After, after)] += 1;
                    habits.counts[beside(hash, Side::TwoAfter, two_after)] += 1;
                }
            }
            advance(&mut context, next.0);
        }
        habits
    }

    /// How much less usual the text is with `slip` mended. This also decides on which side of its gap
    /// an insertion stands.
    pub fn cost(&self, window: &mut Window, slip: &mut Slip) -> Cost {
        let context = context_at(window, slip.at);
        let mut typed = Vec::new();
        for index in slip.at..slip.at + slip.removed + CONTEXT {
            let Some(symbol) = symbol(window, index) else { break };
            typed.push(symbol);
        }
        // The text as typed is no evidence for itself.
        let as_typed = self.sequence(context, &typed, self.counted.contains(&slip.at).into());
        let (first, mut meant) = (typed[0].1, typed[slip.removed..].to_vec());
        let as_meant = match slip.inserted {
            None => {
                if let Some(next) = meant.first_mut() {
                    next.1 = next.1.max(first);
                }
                self.sequence(context, &meant, 0)
            }
            Some(terminal) if slip.removed > 0 => {
                meant.insert(0, (terminal, first));
                self.sequence(context, &meant, 0)
            }
            Some(terminal) => {
                meant.insert(0, (terminal, first));
                let (cost, leads) = self.best_spacing(context, &mut meant);
                slip.leads = leads;
                cost
            }
        };
        // The model takes tokens to be more independent than they are, and so is too sure of itself.
        let blind = surprise(1.0 / self.variety)
            * (Cost::from(slip.inserted.is_some()) - slip.removed as Cost);
        let count = self.counted.len() as Cost;
        let learnt = (as_meant - as_typed - blind) * count / (count + count * 5 / 8 + FEW_TOKENS);
        // A name fills a gap before a keyword does, unless the text is long enough to speak for the keyword.
        let is_keyword = |it: TerminalId| {
            self.tables.part(it) == Part::Operand && self.tables.literal(it).is_some()
        };
        let fills_gap = slip.removed == 0 && slip.inserted.is_some_and(is_keyword);
        let doubt = if fills_gap { (3 * BIT - count / 4).max(1) } else { 0 };
        blind + learnt + doubt + self.cost_to_names(window, slip)
    }

    /// How much less usual the neighbours of the names on both sides of `slip` are with it mended.
    fn cost_to_names(&self, window: &mut Window, slip: &Slip) -> Cost {
        let (Some(previous), next) = (slip.at.checked_sub(1), slip.at + slip.removed) else {
            return 0;
        };
        let mut cost = 0;
        for (index, side, typed, other) in [
            (previous, Side::After, slip.at, next),
            (previous.wrapping_sub(1), Side::TwoAfter, slip.at, next),
            (next, Side::Before, next - 1, previous),
        ] {
            let Some(hashes) =
                self.counted.contains(&index).then(|| name(self.tables, window, index)).flatten()
            else {
                continue;
            };
            let (Some(typed), Some(meant)) =
                (window.terminal(typed), slip.inserted.or(window.terminal(other)))
            else {
                continue;
            };
            // The text as typed is no evidence for itself.
            let surprise_at = |terminal: TerminalId| {
                let count = |slot: usize, own: bool| {
                    f32::from(self.counts[slot].saturating_sub(own.into()))
                };
                let [(hits, total), (all_hits, all)] = hashes.map(|it| {
                    (count(beside(it, side, terminal), terminal == typed), count(slot(it), true))
                });
                let usual = (all_hits + 1.0) / (all + NEIGHBOURS);
                surprise(
                    (hits.min(total) + TRUST_IN_KIND * usual) / (total + TRUST_IN_KIND) / usual,
                )
            };
            cost += surprise_at(meant) - surprise_at(typed);
        }
        cost
    }

    /// How unusual the tokens are that an edit of the text leads to.
    pub fn cost_of_retyping(&self, window: &mut Window, change: &Change) -> Cost {
        let Some(Retyping { spans, .. }) = &change.retyping else { return 0 };
        // Changes start at different tokens, so those before them count too.
        let start = self.counted.start.max(window.error.saturating_sub(MAX_RETYPED));
        let mut symbols = Vec::new();
        for index in start..change.at {
            symbols.extend(symbol(window, index));
        }
        for (index, &terminal) in change.inserted.iter().enumerate() {
            let spacing = match index.checked_sub(1) {
                Some(previous) => Spacing::from(spans[previous].end < spans[index].start),
                None => symbol(window, change.at).map_or(TOUCHING, |it| it.1),
            };
            symbols.push((terminal, spacing));
        }
        symbols.extend(symbol(window, change.at + change.removed));
        // In a short text every token looks unusual.
        let count = self.counted.len() as Cost;
        self.sequence(context_at(window, start), &symbols, 0) * (count + FEW_TOKENS / 2)
            / (count + FEW_TOKENS)
    }

    /// The least cost of `meant`, whose first token has been inserted into the gap before its second, and
    /// whether the wider part of the gap is then before it.
    fn best_spacing(&self, context: [TerminalId; CONTEXT], meant: &mut [Symbol]) -> (Cost, bool) {
        let (gap, mut best) = (meant[1].1, (Cost::MAX, false));
        for before in TOUCHING..=NEW_LINE {
            for after in TOUCHING..=NEW_LINE {
                let widest = before.max(after);
                if (widest == NEW_LINE) == (gap == NEW_LINE) {
                    (meant[0].1, meant[1].1) = (before, after);
                    let penalty = if widest == gap { 0 } else { OTHER_SPACING };
                    best = best.min((self.sequence(context, meant, 0) + penalty, before > after));
                }
            }
        }
        best
    }

    fn sequence(&self, mut context: [TerminalId; CONTEXT], symbols: &[Symbol], own: u16) -> Cost {
        let mut cost = 0;
        for &next in symbols {
            let (mut probability, mut hits) = (1.0 / self.variety, f32::MAX);
            let count = |slot: usize| {
                self.counts.get(slot).map_or(0.0, |it| f32::from(it.saturating_sub(own)))
            };
            for (length, (alone, with_next)) in slots(&context, next).into_iter().enumerate() {
                let trust = if length == 0 { self.variety } else { TRUST_IN_SHORTER };
                // A longer context has no more hits than a shorter one, unless counts have collided.
                let total = count(alone);
                hits = hits.min(total).min(count(with_next));
                probability = (hits + trust * probability) / (total + trust);
            }
            cost += surprise(probability);
            advance(&mut context, next.0);
        }
        cost
    }
}
