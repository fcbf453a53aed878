//! The characters and classes of a pattern, as the bytes that flex 2.6.4 takes them for.

use super::pieces::{Piece, character_length, class_name};
use super::regex::BYTES;
use crate::bitset::BitSet;

pub struct Class {
    /// What stands between the brackets.
    listed: BitSet,
    is_negated: bool,
}

impl Class {
    /// The error says why `piece` is no class.
    pub fn read(piece: Piece) -> Result<Self, String> {
        let inside = piece.text.strip_prefix('[').ok_or("a class must follow `{-}` and `{+}`")?;
        let is_negated = inside.starts_with('^');
        let (mut rest, mut listed) = (&inside[usize::from(is_negated)..], Vec::new());
        let ignores_case = piece.flags.ignores_case;
        loop {
            if let Some(name) = class_name(rest) {
                listed.extend(named(name, ignores_case)?);
                rest = &rest[name.len() + "[::]".len()..];
            } else {
                // Of a character beyond ASCII, only the byte beside the `-` belongs to a range.
                let mut bytes = take_character(&mut rest)?;
                if let Some(after) = rest.strip_prefix('-').filter(|it| !it.starts_with(']')) {
                    rest = after;
                    let at = bytes.len() - 1;
                    bytes.extend(take_character(&mut rest)?);
                    listed.extend(range(bytes[at], bytes[at + 1], ignores_case)?);
                    bytes.drain(at..at + 2);
                }
                listed.extend(bytes.into_iter().flat_map(|byte| cases(byte, ignores_case)));
            }
            if rest == "]" {
                return Ok(Self { listed: set_of(listed), is_negated });
            }
        }
    }

    pub fn bytes(&self) -> BitSet {
        BitSet::from_members(BYTES, (0..BYTES).filter(|&it| self.contains(it)))
    }

    /// `{-}`
    pub fn without(&self, other: &Self) -> Self {
        let left = (0..BYTES).filter(|&it| self.contains(it) && !other.contains(it));
        Self { listed: BitSet::from_members(BYTES, left), is_negated: false }
    }

    /// `{+}`, for which flex forgets that a class is negated: `[^a]{+}[b]` is `[ab]`.
    pub fn joined(mut self, other: &Self) -> Self {
        self.listed.union_with(&other.listed);
        Self { listed: self.listed, is_negated: false }
    }

    fn contains(&self, byte: usize) -> bool {
        self.listed.contains(byte) != self.is_negated
    }
}

/// Takes a character or an escape off `rest`, and returns its bytes.
pub fn take_character(rest: &mut &str) -> Result<Vec<u8>, String> {
    let (text, after) = rest.split_at(character_length(rest));
    *rest = after;
    // An octal number above 255 wraps, and `\x` without digits is 0.
    let number = |digits: &str, radix: u32| u16::from_str_radix(digits, radix).unwrap_or(0) as u8;
    let byte = match *text.as_bytes() {
        [] => return Err("a string or a class is never closed".into()),
        [b'\\'] => return Err("a `\\` has nothing after it".into()),
        [b'\\', b'x', ..] => number(&text[2..], 16),
        // flex drops the digits after this one.
        [b'\\', b'X', ..] => b'X',
        [b'\\', b'0'..=b'7', ..] => number(&text[1..], 8),
        [b'\\', letter] => {
            (b'\x07'..).zip(*b"abtnvfr").find(|it| it.1 == letter).map_or(letter, |it| it.0)
        }
        [b'\\', ..] => return Ok(text[1..].into()),
        _ => return Ok(text.into()),
    };
    Ok(vec![byte])
}

/// `byte`, and its other case if that is ignored.
pub fn cases(byte: u8, ignores_case: bool) -> [u8; 2] {
    [byte, if ignores_case { other_case(byte) } else { byte }]
}

pub fn set_of(bytes: impl IntoIterator<Item = u8>) -> BitSet {
    BitSet::from_members(BYTES, bytes.into_iter().map(usize::from))
}

fn other_case(byte: u8) -> u8 {
    if byte.is_ascii_lowercase() { byte.to_ascii_uppercase() } else { byte.to_ascii_lowercase() }
}

/// flex changes the case of a range's ends, and only if both are letters. So `[@-C]` never has `a`.
fn range(first: u8, last: u8, ignores_case: bool) -> Result<Vec<u8>, String> {
    if last < first {
        return Err("a range in a class goes backwards".into());
    }
    let mut bytes = Vec::from_iter(first..=last);
    if ignores_case && first.is_ascii_alphabetic() && last.is_ascii_alphabetic() {
        bytes.extend(other_case(first)..=other_case(last));
    }
    Ok(bytes)
}

/// The bytes of `[:alpha:]` or `[:^alpha:]`, whose name may have any case.
fn named(name: &str, ignores_case: bool) -> Result<Vec<u8>, String> {
    let is_negated = name.starts_with('^');
    let test: fn(&u8) -> bool = match name.trim_start_matches('^').to_lowercase().as_str() {
        // flex calls these ambiguous, and gives them no members.
        "lower" | "upper" if ignores_case && is_negated => return Ok(Vec::new()),
        "lower" | "upper" if ignores_case => u8::is_ascii_alphabetic,
        "alnum" => u8::is_ascii_alphanumeric,
        "alpha" => u8::is_ascii_alphabetic,
        "blank" => |byte| b" \t".contains(byte),
        "cntrl" => u8::is_ascii_control,
        "digit" => u8::is_ascii_digit,
        "graph" => u8::is_ascii_graphic,
        "lower" => u8::is_ascii_lowercase,
        "print" => |byte| (b' '..=b'~').contains(byte),
        "punct" => u8::is_ascii_punctuation,
        "space" => |byte| b" \t\n\x0B\x0C\r".contains(byte),
        "upper" => u8::is_ascii_uppercase,
        "xdigit" => u8::is_ascii_hexdigit,
        _ => return Err(format!("`[:{name}:]` is no class")),
    };
    Ok((0..=u8::MAX).filter(|byte| test(byte) != is_negated).collect())
}
