//! How alike a typed text and the spelling of a token are.

use super::guess::{BIT, Cost};
use alloc::borrow::Cow;

/// Longer words are not compared, so that the rows of the comparison fit on the call stack.
pub(super) const LONGEST_TYPED: usize = 31;
/// From this length on, a name that is one letter off a keyword is hardly ever meant so.
const MAX_TELLING: usize = 6;
/// The bits for a space that has slipped into a token.
const SPLIT: Cost = 2;

#[inline(never)]
pub(super) fn is_word(text: &str) -> bool {
    text.chars().any(is_word_character)
}

#[inline(never)]
pub(super) fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Each line has what languages write for one thing, so that the habit of one slips into another.
const SYNONYMS: &str = "and &&\nor ||\nnot !\n!= ~= <> /= !== ne\n== === eq\n-> =>\n** ^\n% mod\n\
    elif elsif elseif\nthen do\nend fi done endif }\nbegin {\nfunction def fn func fun sub proc\nlocal let var val my\n\
    null nil none undefined nullptr\ncatch except rescue\nthrow raise\nswitch match\ncase when\n\
    import use require include\nfor foreach\ncontinue next\nfinally ensure\nin of";
/// Pairs of signs that share a key, have keys side by side, or look alike.
const CONFUSED: &[u8] = b",.;:,;.:=:<>/\\-_";

/// Text that may be a mistyped token.
pub(super) struct Typed<'a> {
    text: Cow<'a, str>,
    is_word: bool,
    /// Its line of [`SYNONYMS`], or nothing.
    synonyms: &'static [u8],
}

impl<'a> Typed<'a> {
    #[inline(never)]
    pub fn new(text: Cow<'a, str>) -> Self {
        let mut lines = SYNONYMS.as_bytes().split(|&it| it == b'\n');
        let synonyms = lines.find(|line| has_word(line, &text)).unwrap_or_default();
        Self { is_word: is_word(&text), synonyms, text }
    }

    /// The cost of typing it for `meant`, if the two are alike.
    pub fn likeness(&self, meant: &str) -> Option<Cost> {
        let synonym = (has_word(self.synonyms, meant) && self.text != meant)
            .then_some(if self.is_word { -6 } else { -13 });
        let bits = match (synonym, self.misspelling(meant)) {
            (Some(one), Some(other)) => one.min(other),
            (one, other) => one.or(other)?,
        };
        Some(bits * BIT)
    }

    /// In bits.
    fn misspelling(&self, meant: &str) -> Option<Cost> {
        let (typed, length, wanted) = (&*self.text, self.text.len(), meant.len());
        if length.abs_diff(wanted) > 2
            || length.max(wanted) > LONGEST_TYPED
            || length.min(wanted) == 0
        {
            return None;
        }
        // Most pairs are told apart by their first letters.
        let is_in_meant = |byte: u8| meant.bytes().take(3).any(|it| it.eq_ignore_ascii_case(&byte));
        if (length + wanted > 2 && !typed.bytes().take(2).any(is_in_meant))
            || self.is_word != is_word(meant)
        {
            return None;
        }
        if typed.bytes().any(|it| it == b' ') {
            return typed.bytes().filter(|&it| it != b' ').eq(meant.bytes()).then_some(SPLIT);
        }
        let is_confused = || {
            let pair = [typed.as_bytes()[0], meant.as_bytes()[0]];
            CONFUSED.chunks(2).any(|it| it == pair || it == [pair[1], pair[0]])
        };
        Some(match distance(typed.as_bytes(), meant.as_bytes()) {
            // The longer a keyword is, the fewer names are near it by chance.
            0 | 1 if self.is_word => 8 - 3 * wanted.min(MAX_TELLING) as Cost,
            2 if self.is_word && wanted >= 5 => 16 - 2 * wanted.min(MAX_TELLING) as Cost,
            _ if self.is_word => return None,
            1 if length == 1 && wanted == 1 => {
                if is_confused() {
                    5
                } else {
                    15
                }
            }
            // A sign is doubled or undoubled, or two are swapped, more often than another is hit.
            1 if has_signs_of(typed, meant) && has_signs_of(meant, typed) => -2,
            1 if length < wanted => 5,
            1 => 9,
            _ => return None,
        })
    }
}

fn has_word(line: &[u8], word: &str) -> bool {
    line.split(|&it| it == b' ')
        .any(|it| !it.is_empty() && it.eq_ignore_ascii_case(word.as_bytes()))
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
    let mut previous: [u8; LONGEST_TYPED + 1] = core::array::from_fn(|index| index as u8);
    let mut older = previous;
    for row in 0..typed.len() {
        let mut current = [row as u8 + 1; LONGEST_TYPED + 1];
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
