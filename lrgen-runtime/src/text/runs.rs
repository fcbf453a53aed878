//! Passes over runs of bytes, eight at a time.

const ONES: u64 = u64::from_le_bytes([1; 8]);
const HIGH_BITS: u64 = ONES * 0x80;
/// The bit in which an ASCII letter differs from its capital, in each byte of a word.
pub const CASE_BITS: u64 = ONES * 0x20;

#[inline(always)]
pub fn word_at(text: &[u8], offset: usize) -> Option<u64> {
    text.get(offset..offset.wrapping_add(8))?.first_chunk().map(|bytes| u64::from_le_bytes(*bytes))
}

/// Sets the high bit of the first byte of `word` that is under `limit`, and of none before it. `limit` is
/// at most 128.
#[inline(always)]
fn mark_under(word: u64, limit: u8) -> u64 {
    word.wrapping_sub(ONES * u64::from(limit)) & !word & HIGH_BITS
}

/// The first offset from `offset` on whose byte is none of `blanks`, which should be a constant.
#[inline(always)]
#[must_use]
pub fn after_blanks(text: &[u8], mut offset: usize, blanks: &[u8]) -> usize {
    // The optimiser makes a set of bits of this.
    let is_blank =
        |byte: u8| blanks.iter().fold(false, |is_found, &blank| is_found | (blank == byte));
    while let Some(&byte) = text.get(offset)
        && is_blank(byte)
    {
        offset += 1;
        // One space is the commonest gap. Any other is most likely indentation.
        if is_blank(b' ') && (byte != b' ' || text.get(offset) == Some(&b' ')) {
            offset = after_spaces(text, offset);
        }
    }
    offset
}

#[inline(always)]
pub fn after_spaces(text: &[u8], mut offset: usize) -> usize {
    while let Some(word) = word_at(text, offset) {
        let others = word ^ (ONES * u64::from(b' '));
        if others != 0 {
            return offset + others.trailing_zeros() as usize / 8;
        }
        offset += 8;
    }
    while text.get(offset) == Some(&b' ') {
        offset += 1;
    }
    offset
}

/// The first offset from `offset` on whose byte is under `limit` or one of `stops`, or else the end of
/// the text. `limit` is at most 128.
#[inline(always)]
#[must_use]
pub fn find_stop<const N: usize>(
    text: &[u8],
    mut offset: usize,
    limit: u8,
    stops: [u8; N],
) -> usize {
    while let Some(word) = word_at(text, offset) {
        let mut marks = mark_under(word, limit);
        for stop in stops {
            marks |= mark_under(word ^ (ONES * u64::from(stop)), 1);
        }
        if marks != 0 {
            return offset + marks.trailing_zeros() as usize / 8;
        }
        offset += 8;
    }
    while text.get(offset).is_some_and(|byte| *byte >= limit && !stops.contains(byte)) {
        offset += 1;
    }
    offset
}

/// The first offset from `offset` on whose byte is in none of the ranges, or else the end of the text.
/// Each range is its first and its last byte, which are ASCII. `letters` are small, and count in either case.
#[cfg_attr(not(debug_assertions), inline(always))]
#[must_use]
pub fn after_run<const M: usize, const N: usize>(
    text: &[u8],
    mut offset: usize,
    letters: [(u8, u8); M],
    others: [(u8, u8); N],
) -> usize {
    while let Some(word) = word_at(text, offset) {
        let (low_bits, mut outside) = (word & !HIGH_BITS, HIGH_BITS);
        for range in letters {
            outside &= mark_outside(low_bits | CASE_BITS, range);
        }
        for range in others {
            outside &= mark_outside(low_bits, range);
        }
        let marks = (outside | word) & HIGH_BITS;
        if marks != 0 {
            return offset + marks.trailing_zeros() as usize / 8;
        }
        offset += 8;
    }
    after_short_run(text, offset, &letters, &others)
}

/// Sets the high bit of each byte that is not from `first` to `last`. `word` must have no high bits, so
/// that no sum carries into the next byte.
#[inline(always)]
fn mark_outside(word: u64, (first, last): (u8, u8)) -> u64 {
    let is_above = |word: u64, limit: u8| word + ONES * u64::from(0x7F - limit);
    // Such a range, as one byte or the digits, is the values of a few low bits.
    if first.trailing_zeros() >= u8::BITS - (last - first).leading_zeros() {
        is_above(word ^ (ONES * u64::from(first)), last - first)
    } else {
        is_above(word, last) | !is_above(word, first - 1)
    }
}

#[cold]
fn after_short_run(text: &[u8], offset: usize, letters: &[(u8, u8)], others: &[(u8, u8)]) -> usize {
    let holds =
        |ranges: &[(u8, u8)], byte: u8| ranges.iter().any(|it| (it.0..=it.1).contains(&byte));
    let is_inside = |byte: &&u8| holds(letters, byte.to_ascii_lowercase()) || holds(others, **byte);
    offset + text[offset..].iter().take_while(is_inside).count()
}
