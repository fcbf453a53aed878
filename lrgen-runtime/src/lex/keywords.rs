//! Keywords that another pattern matches too, as that for names does.
//!
//! In an automaton each of their letters is a state and a branch. So generated code leaves them out,
//! matches the name, and looks that up in a hash table.

use super::automaton::Match;
use super::lexicon::LexemeId;
use crate::text::runs::{CASE_BITS, word_at};

/// For each number of bytes, the mask that keeps so many of a word.
const FIRST_BYTES: [u64; 9] = {
    let (mut masks, mut count) = ([0; 9], 1);
    while count < 9 {
        masks[count] = masks[count - 1] << 8 | 0xFF;
        count += 1;
    }
    masks
};

#[derive(Clone, Copy, Debug)]
pub struct Keyword {
    lexeme: LexemeId,
    text: &'static [u8],
    /// Its first eight bytes, with `free_bits` set.
    head: u64,
    /// The bits in which the input's first eight bytes may differ from those.
    free_bits: u64,
    has_any_case: bool,
}

impl Keyword {
    #[must_use]
    pub const fn exact(lexeme: LexemeId, text: &'static [u8]) -> Self {
        Self { lexeme, text, head: head_of(text), free_bits: 0, has_any_case: false }
    }

    /// `text` must be ASCII.
    #[must_use]
    pub const fn in_any_case(lexeme: LexemeId, text: &'static [u8]) -> Self {
        let (mut free_bits, mut index) = (0, 0);
        while index < text.len() && index < 8 {
            if text[index].is_ascii_alphabetic() {
                free_bits |= 0x20 << (8 * index);
            }
            index += 1;
        }
        Self { lexeme, text, head: head_of(text) | free_bits, free_bits, has_any_case: true }
    }

    /// Whether `word` is this keyword, given that its length and its first eight bytes fit.
    fn is_spelt(&self, word: &[u8]) -> bool {
        if self.has_any_case { word.eq_ignore_ascii_case(self.text) } else { word == self.text }
    }
}

/// What tells most words from a keyword at a glance.
#[derive(Clone, Copy, Debug)]
struct Slot {
    /// As in [`Keyword`].
    head: u64,
    free_bits: u64,
    /// It is 0 in an empty slot.
    length: usize,
    lexeme: LexemeId,
    /// Into the list of keywords.
    index: u16,
    /// Whether a keyword has found this slot taken, and has gone on to the next.
    has_overflowed: bool,
}

/// A table with linear probing. `SLOTS` is a power of two, and larger than the number of keywords.
#[derive(Debug)]
pub struct Keywords<const SLOTS: usize> {
    list: &'static [Keyword],
    slots: [Slot; SLOTS],
}

impl<const SLOTS: usize> Keywords<SLOTS> {
    /// Of two keywords that match one word, the earlier wins.
    #[must_use]
    pub const fn new(list: &'static [Keyword]) -> Self {
        let empty =
            Slot { head: 0, free_bits: 0, length: 0, lexeme: 0, index: 0, has_overflowed: false };
        let (mut slots, mut index) = ([empty; SLOTS], 0);
        while index < list.len() {
            let Keyword { lexeme, text, head, free_bits, .. } = list[index];
            let mut at = Self::hash(head, text.len());
            while slots[at].length != 0 {
                slots[at].has_overflowed = true;
                at = (at + 1) % SLOTS;
            }
            slots[at] =
                Slot { head, free_bits, length: text.len(), lexeme, index: index as u16, ..empty };
            index += 1;
        }
        Self { list, slots }
    }

    /// Fibonacci hashing, of what is the same in any case.
    #[inline(always)]
    const fn hash(head: u64, length: usize) -> usize {
        const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
        let key = (head | CASE_BITS).wrapping_add(length as u64);
        (key.wrapping_mul(GOLDEN_RATIO) >> (64 - SLOTS.trailing_zeros())) as usize
    }

    /// `found`, which starts at `start`, as the keyword that it spells if there is one.
    #[inline]
    #[must_use]
    pub fn look_up(&self, text: &[u8], start: usize, found: Match) -> Match {
        let length = found.end.wrapping_sub(start);
        let head = match word_at(text, start) {
            Some(word) => word & FIRST_BYTES[length.min(8)],
            None => head_near_end(text, start, found.end),
        };
        let slot = &self.slots[Self::hash(head, length)];
        if head | slot.free_bits == slot.head && length == slot.length && (1..=8).contains(&length)
        {
            found.renamed(slot.lexeme)
        } else if slot.has_overflowed || slot.length > 8 {
            self.search(text, start, found, head)
        } else {
            found
        }
    }

    /// [`Self::look_up`] past the first slot, and for long keywords.
    #[inline(never)]
    fn search(&self, text: &[u8], start: usize, found: Match, head: u64) -> Match {
        let Some(word @ [_, ..]) = text.get(start..found.end) else { return found };
        let mut at = Self::hash(head, word.len());
        loop {
            let slot = &self.slots[at];
            if head | slot.free_bits == slot.head
                && word.len() == slot.length
                && (word.len() <= 8 || self.list[usize::from(slot.index)].is_spelt(word))
            {
                return found.renamed(slot.lexeme);
            }
            if !slot.has_overflowed {
                return found;
            }
            at = (at + 1) % SLOTS;
        }
    }
}

#[cold]
fn head_near_end(text: &[u8], start: usize, end: usize) -> u64 {
    head_of(text.get(start..end).unwrap_or_default())
}

/// The first eight bytes of `word`, with zeros for those that it lacks.
const fn head_of(word: &[u8]) -> u64 {
    let (mut head, mut index) = (0, 0);
    while index < word.len() && index < 8 {
        head |= (word[index] as u64) << (8 * index);
        index += 1;
    }
    head
}
