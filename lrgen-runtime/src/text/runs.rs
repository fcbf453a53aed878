//! Passes over runs of bytes, eight at a time.

const ONES: u64 = u64::from_le_bytes([1; 8]);
const HIGH_BITS: u64 = ONES * 0x80;

#[inline(always)]
fn word_at(text: &[u8], offset: usize) -> Option<u64> {
    text.get(offset..)?.first_chunk().map(|bytes| u64::from_le_bytes(*bytes))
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
pub fn after_blanks(text: &[u8], offset: usize, blanks: &[u8]) -> usize {
    // The optimiser makes a set of bits of this.
    let is_blank =
        |byte: u8| blanks.iter().fold(false, |is_found, &blank| is_found | (blank == byte));
    let has_blank = |offset: usize| text.get(offset).is_some_and(|&byte| is_blank(byte));
    if !has_blank(offset) {
        return offset;
    }
    let mut offset = offset + 1;
    // More than one blank is most likely indentation.
    while has_blank(offset) {
        offset += 1;
        if is_blank(b' ') {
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

/// The first offset from `offset` on whose byte is in none of `ranges`, or else the end of the text.
/// Each range is its first and its last byte, which are ASCII.
#[cfg_attr(not(debug_assertions), inline(always))]
#[must_use]
pub fn after_run<const N: usize>(text: &[u8], mut offset: usize, ranges: [(u8, u8); N]) -> usize {
    while let Some(word) = word_at(text, offset) {
        // With the high bits cleared, no sum carries into the next byte.
        let (low_bits, mut inside) = (word & !HIGH_BITS, 0);
        for (first, last) in ranges {
            let is_from_first = low_bits + ONES * u64::from(0x80 - first);
            let is_past_last = low_bits + ONES * u64::from(0x7F - last);
            inside |= is_from_first & !is_past_last;
        }
        let marks = (!inside | word) & HIGH_BITS;
        if marks != 0 {
            return offset + marks.trailing_zeros() as usize / 8;
        }
        offset += 8;
    }
    after_short_run(text, offset, &ranges)
}

#[cold]
fn after_short_run(text: &[u8], offset: usize, ranges: &[(u8, u8)]) -> usize {
    let is_inside = |byte: &&u8| ranges.iter().any(|&(first, last)| (first..=last).contains(byte));
    offset + text[offset..].iter().take_while(is_inside).count()
}
