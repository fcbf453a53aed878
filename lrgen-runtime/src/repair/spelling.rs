//! How alike a typed text and the spelling of a token are.

use super::guess::{BIT, Cost};

/// Longer words are not compared, so that the rows of the comparison fit on the call stack.
const MAX_LENGTH: usize = 31;
/// From this length on, a name that is one letter off a keyword is hardly ever meant so.
const MAX_TELLING: usize = 6;

#[inline(never)]
pub(super) fn is_word(text: &str) -> bool {
    text.chars().any(is_word_character)
}

#[inline(never)]
pub(super) fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The cost of typing `typed` for `meant`, if the two are alike.
pub(super) fn likeness(typed: &str, meant: &str) -> Option<Cost> {
    let (length, wanted) = (typed.len(), meant.len());
    if length.abs_diff(wanted) > 2 || length.max(wanted) > MAX_LENGTH || length.min(wanted) == 0 {
        return None;
    }
    // Most pairs are told apart by their first letters.
    let is_in_meant = |byte: u8| meant.bytes().take(3).any(|it| it.eq_ignore_ascii_case(&byte));
    if length + wanted > 2 && !typed.bytes().take(2).any(is_in_meant) {
        return None;
    }
    let is_word = Some(is_word(meant)).filter(|&it| it == is_word(typed))?;
    let bits = match distance(typed.as_bytes(), meant.as_bytes()) {
        // The longer a keyword is, the fewer names are near it by chance.
        0 | 1 if is_word => 8 - 3 * wanted.min(MAX_TELLING) as Cost,
        2 if is_word && wanted >= 5 => 16 - 2 * wanted.min(MAX_TELLING) as Cost,
        _ if is_word => return None,
        1 if length == 1 && wanted == 1 => 15,
        // A sign is doubled or undoubled, or two are swapped, more often than another is hit.
        1 if has_signs_of(typed, meant) && has_signs_of(meant, typed) => 2,
        1 if length < wanted => 5,
        1 => 9,
        _ => return None,
    };
    Some(bits * BIT)
}

fn has_signs_of(text: &str, other: &str) -> bool {
    other.chars().all(|sign| is_among(text, sign))
}

/// `str::contains` for a short text, in a fraction of its code.
#[inline(never)]
pub(super) fn is_among(characters: &str, wanted: char) -> bool {
    characters.chars().any(|it| it == wanted)
}

/// The fewest insertions, deletions, replacements and swaps of neighbours, whatever the case.
fn distance(typed: &[u8], meant: &[u8]) -> u8 {
    let same = |one: usize, other: usize| typed[one].eq_ignore_ascii_case(&meant[other]);
    let mut previous: [u8; MAX_LENGTH + 1] = core::array::from_fn(|index| index as u8);
    let mut older = previous;
    for row in 0..typed.len() {
        let mut current = [row as u8 + 1; MAX_LENGTH + 1];
        for column in 0..meant.len() {
            let replaced = previous[column] + u8::from(!same(row, column));
            let mut least = replaced.min(previous[column + 1] + 1).min(current[column] + 1);
            if row > 0 && column > 0 && same(row, column - 1) && same(row - 1, column) {
                least = least.min(older[column - 1] + 1);
            }
            current[column + 1] = least;
        }
        (older, previous) = (previous, current);
    }
    previous[meant.len()]
}
