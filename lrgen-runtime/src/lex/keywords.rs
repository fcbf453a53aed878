//! Keywords that another pattern matches too, as that for names does.
//!
//! In an automaton each of their letters is a state and a branch. So generated code leaves them out,
//! matches the name, and looks that up in a hash table.

use super::automaton::Match;
use super::lexicon::LexemeId;

/// The bit in which an ASCII letter differs from its capital, in each byte of a word.
const CASE_BITS: u64 = u64::from_le_bytes([0x20; 8]);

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

    #[inline(always)]
    fn is_spelt(&self, word: &[u8], head: u64) -> bool {
        head | self.free_bits == self.head
            && word.len() == self.text.len()
            && (word.len() <= 8 || self.is_spelt_whole(word))
    }

    fn is_spelt_whole(&self, word: &[u8]) -> bool {
        if self.has_any_case { word.eq_ignore_ascii_case(self.text) } else { word == self.text }
    }
}

/// A table with linear probing. `SLOTS` is a power of two, and larger than the number of keywords.
#[derive(Debug)]
pub struct Keywords<const SLOTS: usize> {
    list: &'static [Keyword],
    /// Indexes into `list`, or past it for an empty slot.
    slots: [u16; SLOTS],
}

impl<const SLOTS: usize> Keywords<SLOTS> {
    /// Of two keywords that match one word, the earlier wins.
    #[must_use]
    pub const fn new(list: &'static [Keyword]) -> Self {
        let (mut slots, mut index) = ([u16::MAX; SLOTS], 0);
        while index < list.len() {
            let mut slot = Self::hash(list[index].head, list[index].text.len());
            while slots[slot] != u16::MAX {
                slot = (slot + 1) % SLOTS;
            }
            slots[slot] = index as u16;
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
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn look_up(&self, text: &[u8], start: usize, found: Match) -> Match {
        let Some(word @ [_, ..]) = text.get(start..found.end) else { return found };
        let head = match text[start..].first_chunk() {
            Some(&bytes) => u64::from_le_bytes(bytes) & u64::MAX >> (64 - 8 * word.len().min(8)),
            None => head_of(word),
        };
        let mut slot = Self::hash(head, word.len());
        while let Some(keyword) = self.list.get(usize::from(self.slots[slot])) {
            if keyword.is_spelt(word, head) {
                return found.renamed(keyword.lexeme);
            }
            slot = (slot + 1) % SLOTS;
        }
        found
    }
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
