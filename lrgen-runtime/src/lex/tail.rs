//! Finds where a match with `until` or `nested` ends, in time linear in the text that it covers.

use super::lexicon::Tail;
use super::opener::Matcher;
use super::reader::Reader;
use crate::text::runs::find_stop;
use crate::text::span::Span;
use alloc::vec::Vec;

/// How much text is asked for at a time. A `Document` parses a token again after an edit within this
/// distance of its end.
const CHUNK: usize = 256;

/// The end of the closer that belongs to `opener`. The error is the end of the text.
pub fn end(tail: &Tail, opener: Span, reader: &mut impl Reader) -> Result<usize, usize> {
    let mut closer = Closer::new(tail, reader.exactly(opener));
    if closer.bytes.is_empty() {
        return Ok(opener.end);
    }
    let mut openers = tail.nests.then(|| Matcher::new(tail.opener));
    let (mut position, mut depth) = (opener.end, 1_usize);
    loop {
        let chunk = reader.bytes(position, CHUNK);
        if chunk.is_empty() {
            return Err(position);
        }
        let (start, mut offset) = (position, 0);
        loop {
            if closer.matched == 0 && openers.is_none() {
                offset = find_stop(chunk, offset, 0, [closer.bytes[0]]);
            }
            position = start + offset;
            let Some(&byte) = chunk.get(offset) else { break };
            (position, offset) = (position + 1, offset + 1);
            if closer.finds(byte) {
                depth -= 1;
            } else if openers.as_mut().is_some_and(|openers| openers.finds(byte)) {
                depth += 1;
            } else {
                continue;
            }
            // No byte is part of two brackets, so `/*/` neither opens and closes nor closes and opens.
            closer.matched = 0;
            match &mut openers {
                Some(openers) if depth > 0 => openers.clear(),
                _ => return Ok(position),
            }
        }
    }
}

/// The search of Knuth, Morris and Pratt. A closer with `$1` in it can be as long as the input, and a
/// plain search would then be quadratic.
struct Closer {
    bytes: Vec<u8>,
    /// For each prefix of `bytes`, the length of its longest proper suffix that is a prefix too.
    borders: Vec<usize>,
    /// How many bytes of the closer the text read so far ends with.
    matched: usize,
}

impl Closer {
    fn new(tail: &Tail, opener: &[u8]) -> Self {
        let mut bytes = Vec::from(tail.closer);
        if !tail.group_offsets.is_empty() {
            let group = Matcher::new(tail.opener).group(opener);
            for &offset in tail.group_offsets.iter().rev() {
                bytes.splice(offset..offset, group.iter().copied());
            }
        }
        let mut closer = Self { borders: alloc::vec![0], bytes, matched: 0 };
        for index in 1..closer.bytes.len() {
            closer.finds(closer.bytes[index]);
            closer.borders.push(closer.matched);
        }
        closer.matched = 0;
        closer
    }

    /// Reads a byte, and returns whether the closer ends with it.
    #[inline]
    fn finds(&mut self, byte: u8) -> bool {
        while self.matched > 0 && self.bytes[self.matched] != byte {
            self.matched = self.borders[self.matched - 1];
        }
        self.matched += usize::from(self.bytes[self.matched] == byte);
        self.matched == self.bytes.len()
    }
}
