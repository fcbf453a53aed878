//! Seeded slips such as people make, each in one token of a correct program.

use lrgen_runtime::Edit;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slip {
    CloserLeftOut,
    CloserDoubled,
    WrongCloser,
    SeparatorLeftOut,
    KeywordLeftOut,
    KeywordMisspelt,
    OperatorMistyped,
    /// An `end` or a `}` that has a line of its own.
    BlockEndLost,
}

pub const SLIPS: [Slip; 8] = [
    Slip::CloserLeftOut,
    Slip::CloserDoubled,
    Slip::WrongCloser,
    Slip::SeparatorLeftOut,
    Slip::KeywordLeftOut,
    Slip::KeywordMisspelt,
    Slip::OperatorMistyped,
    Slip::BlockEndLost,
];

const CLOSERS: [&str; 3] = [")", "]", "}"];

/// A token's bytes, and whether it is a keyword.
pub type Token = (Range<usize>, bool);

impl Slip {
    /// `source` with this slip in one of its tokens. `None` if it has no token of the kind.
    pub fn make(
        self,
        random: &mut fastrand::Rng,
        source: &str,
        tokens: &[Token],
    ) -> Option<String> {
        let suits = |(span, is_keyword): &&Token| {
            let text = &source[span.clone()];
            let starts_line = || source[..span.start].trim_end_matches([' ', '\t']).ends_with('\n');
            let is_sign = |it: char| "=<>!~+-*/&|.:%^".contains(it);
            match self {
                Self::CloserLeftOut | Self::CloserDoubled | Self::WrongCloser => {
                    CLOSERS.contains(&text)
                }
                Self::SeparatorLeftOut => [",", ";", ":"].contains(&text),
                Self::KeywordLeftOut => *is_keyword && text != "end",
                Self::KeywordMisspelt => *is_keyword,
                Self::OperatorMistyped => text.len() == 2 && text.chars().all(is_sign),
                Self::BlockEndLost => {
                    (text == "}" || (*is_keyword && text == "end")) && starts_line()
                }
            }
        };
        let (span, _) = random.choice(tokens.iter().filter(suits).collect::<Vec<_>>())?;
        let (before, text, after) =
            (&source[..span.start], &source[span.clone()], &source[span.end..]);
        let typed = match self {
            Self::CloserDoubled => text.repeat(2),
            Self::WrongCloser => random
                .choice(CLOSERS.iter().filter(|&&it| it != text).collect::<Vec<_>>())?
                .to_string(),
            Self::KeywordMisspelt | Self::OperatorMistyped => mistype(random, text),
            _ => return Some(without(before, after)),
        };
        Some([before, &typed, after].concat())
    }
}

/// Joins the text around a token that has been left out, with no more and no less space than before.
fn without(before: &str, after: &str) -> String {
    let is_word = |it: char| it.is_alphanumeric() || it == '_';
    if before.ends_with([' ', '\t', '\n']) {
        [before, after.trim_start_matches(' ')].concat()
    } else if before.ends_with(is_word) && after.starts_with(is_word) {
        [before, " ", after].concat()
    } else {
        [before, after].concat()
    }
}

/// A character dropped, doubled, swapped with the next or, in a word, replaced.
fn mistype(random: &mut fastrand::Rng, text: &str) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    let place = random.usize(..characters.len());
    match random.u8(..if characters[0].is_alphabetic() { 4 } else { 3 }) {
        0 => _ = characters.remove(place),
        1 => characters.insert(place, characters[place]),
        2 => characters.swap(place, if place == 0 { 1 } else { place - 1 }),
        _ => characters[place] = random.lowercase(),
    }
    characters.into_iter().collect()
}

#[must_use]
pub fn apply(text: &str, edits: &[Edit]) -> String {
    let mut edited = text.to_owned();
    for edit in edits.iter().rev() {
        edited.replace_range(edit.span.clone(), &edit.text);
    }
    edited
}
