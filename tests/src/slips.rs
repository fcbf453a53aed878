//! Seeded slips such as people make, each in one token of a correct program.

use lrgen_runtime::{Edit, Error};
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
    OpenerLeftOut,
    OpenerDoubled,
    WrongOpener,
    OperatorLeftOut,
    KeywordDoubled,
    NameDoubled,
    CommaForDot,
    ClosingQuoteLost,
    ForeignOperator,
    ForeignKeyword,
}

/// The commonest come first. [`COMMON`] says how many those are.
pub const SLIPS: [Slip; 18] = [
    Slip::CloserLeftOut,
    Slip::CloserDoubled,
    Slip::WrongCloser,
    Slip::SeparatorLeftOut,
    Slip::KeywordLeftOut,
    Slip::KeywordMisspelt,
    Slip::OperatorMistyped,
    Slip::BlockEndLost,
    Slip::OpenerLeftOut,
    Slip::OpenerDoubled,
    Slip::WrongOpener,
    Slip::OperatorLeftOut,
    Slip::KeywordDoubled,
    Slip::NameDoubled,
    Slip::CommaForDot,
    Slip::ClosingQuoteLost,
    Slip::ForeignOperator,
    Slip::ForeignKeyword,
];
pub const COMMON: usize = 8;

const CLOSERS: [&str; 3] = [")", "]", "}"];

const OPENERS: [&str; 3] = ["(", "[", "{"];
const OPERATORS: &str = "+ - * / % .. == ~= != < > <= >= = && || and or";

/// What the four languages write, and what someone who knows another may write for it.
const FOREIGN_OPERATORS: [(&str, &[&str]); 9] = [
    ("and", &["&&"]),
    ("or", &["||"]),
    ("not", &["!"]),
    ("&&", &["and"]),
    ("||", &["or"]),
    ("!", &["not"]),
    ("~=", &["!=", "<>"]),
    ("!=", &["~=", "<>", "!=="]),
    ("==", &["==="]),
];
const FOREIGN_KEYWORDS: [(&str, &[&str]); 11] = [
    ("elseif", &["elif", "elsif"]),
    ("elif", &["elseif", "elsif"]),
    ("function", &["def", "fn", "func"]),
    ("def", &["function", "fn", "func"]),
    ("local", &["let", "var"]),
    ("except", &["catch"]),
    ("raise", &["throw"]),
    ("switch", &["match"]),
    ("null", &["nil", "None"]),
    ("true", &["True"]),
    ("false", &["False"]),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Keyword,
    Name,
    Other,
}

/// A token's bytes, and its class.
pub type Token = (Range<usize>, Class);

impl Slip {
    /// `source` with this slip in one of its tokens. `None` if it has no token of the kind.
    pub fn make(
        self,
        random: &mut fastrand::Rng,
        source: &str,
        tokens: &[Token],
    ) -> Option<String> {
        let suits = |(span, class): &&Token| {
            let (text, is_keyword) = (&source[span.clone()], *class == Class::Keyword);
            let starts_line = || source[..span.start].trim_end_matches([' ', '\t']).ends_with('\n');
            let is_sign = |it: char| "=<>!~+-*/&|.:%^".contains(it);
            match self {
                Self::CloserLeftOut | Self::CloserDoubled | Self::WrongCloser => {
                    CLOSERS.contains(&text)
                }
                Self::SeparatorLeftOut => [",", ";", ":"].contains(&text),
                Self::KeywordLeftOut => is_keyword && text != "end",
                Self::KeywordMisspelt | Self::KeywordDoubled => is_keyword,
                Self::OperatorMistyped => text.len() == 2 && text.chars().all(is_sign),
                Self::BlockEndLost => {
                    (text == "}" || (is_keyword && text == "end")) && starts_line()
                }
                Self::OpenerLeftOut | Self::OpenerDoubled | Self::WrongOpener => {
                    OPENERS.contains(&text)
                }
                Self::OperatorLeftOut => OPERATORS.split(' ').any(|it| it == text),
                Self::NameDoubled => *class == Class::Name,
                Self::CommaForDot => text == ".",
                Self::ClosingQuoteLost => text.ends_with(['"', '\'']) && !text.contains('\n'),
                Self::ForeignOperator | Self::ForeignKeyword => !self.spellings(text).is_empty(),
            }
        };
        let (span, _) = random.choice(tokens.iter().filter(suits).collect::<Vec<_>>())?;
        let (before, text, after) =
            (&source[..span.start], &source[span.clone()], &source[span.end..]);
        let typed = match self {
            Self::CloserDoubled | Self::OpenerDoubled => text.repeat(2),
            Self::KeywordDoubled | Self::NameDoubled => format!("{text} {text}"),
            Self::WrongCloser => another(random, CLOSERS, text)?,
            Self::WrongOpener => another(random, OPENERS, text)?,
            Self::CommaForDot => ",".to_owned(),
            Self::ClosingQuoteLost => text[..text.len() - 1].to_owned(),
            Self::ForeignOperator | Self::ForeignKeyword => {
                let spelling = *random.choice(self.spellings(text))?;
                let space = if spelling == "not" { " " } else { "" };
                format!("{spelling}{space}")
            }
            Self::KeywordMisspelt | Self::OperatorMistyped => mistype(random, text),
            _ => return Some(without(before, after)),
        };
        Some([before, &typed, after].concat())
    }

    /// What other languages write for `text`.
    fn spellings(self, text: &str) -> &'static [&'static str] {
        let all: &[_] =
            if self == Self::ForeignOperator { &FOREIGN_OPERATORS } else { &FOREIGN_KEYWORDS };
        all.iter().find(|it| it.0 == text).map_or(&[], |it| it.1)
    }
}

fn another(random: &mut fastrand::Rng, brackets: [&str; 3], text: &str) -> Option<String> {
    let others: Vec<&str> = brackets.into_iter().filter(|&it| it != text).collect();
    random.choice(others).map(str::to_owned)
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

/// `text` with the edits of all its errors.
#[must_use]
pub fn apply_all<E>(text: &str, errors: &[Error<E>]) -> String {
    let mut edits: Vec<Edit> = errors.iter().flat_map(Error::edits).cloned().collect();
    edits.sort_by_key(|it| (it.span.start, it.span.end));
    apply(text, &edits)
}
