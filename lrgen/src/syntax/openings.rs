//! Finds where each token of a grammar file starts, and of what sort it is.
//!
//! This is written by hand so that a clean build can compile lrgen while it compiles logos's macro.

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Opening {
    Comment,
    /// A preprocessor's `#line` counts as one.
    LineComment,
    Name,
    Directive,
    Number,
    Quote,
    Pattern,
    Translatable,
    Attribute,
    Tag,
    Label,
    Code,
    Predicate,
    Prologue,
    Separator,
    Arrow,
    Sign,
    /// Any other character.
    Other,
}

/// Where one is a prefix of another, the longer comes first.
const SPELLINGS: [(&str, Opening); 17] = [
    ("/*", Opening::Comment),
    ("$end", Opening::Name),
    ("_(\"", Opening::Translatable),
    ("#[", Opening::Attribute),
    ("<", Opening::Tag),
    ("[", Opening::Label),
    ("{", Opening::Code),
    ("%{", Opening::Prologue),
    ("%%", Opening::Separator),
    ("->", Opening::Arrow),
    ("=>", Opening::Arrow),
    ("::=", Opening::Arrow),
    (":=", Opening::Arrow),
    ("→", Opening::Arrow),
    ("⟶", Opening::Arrow),
    ("⇒", Opening::Arrow),
    ("：", Opening::Arrow),
];

/// The text, and the piece of it that has been read last.
pub struct Openings<'a> {
    text: &'a str,
    span: Span,
}

impl<'a> Openings<'a> {
    pub fn new(text: &'a str, start: usize) -> Self {
        Self { text, span: Span::new(start, start) }
    }

    pub fn next(&mut self) -> Option<Opening> {
        let rest =
            self.remainder().trim_start_matches([' ', '\t', '\r', '\n', '\x0B', '\x0C', '\x1A']);
        let offset = self.text.len() - rest.len();
        let found = first(rest);
        self.span = Span::new(offset, offset + found.map_or(0, |it| it.1));
        found.map(|it| it.0)
    }

    /// Makes the piece `length` bytes longer.
    pub fn bump(&mut self, length: usize) {
        self.span.end += length;
    }

    pub fn span(&self) -> Span {
        self.span
    }

    pub fn source(&self) -> &'a str {
        self.text
    }

    pub fn slice(&self) -> &'a str {
        &self.text[self.span.range()]
    }

    pub fn remainder(&self) -> &'a str {
        &self.text[self.span.end..]
    }
}

/// What `text` starts with, and its length.
fn first(text: &str) -> Option<(Opening, usize)> {
    let character = text.chars().next()?;
    let end_of = |from: usize, holds: fn(&u8) -> bool| {
        from + text.as_bytes()[from..].iter().take_while(|it| holds(it)).count()
    };
    if !character.is_ascii_alphanumeric()
        && let Some((spelling, start)) = SPELLINGS.iter().find(|it| text.starts_with(it.0))
    {
        return Some((*start, spelling.len()));
    }
    let through = |offset: usize, byte: u8| {
        (text.as_bytes().get(offset) == Some(&byte)).then_some(offset + 1)
    };
    Some(match text.as_bytes() {
        [b'/' | b'#', ..] if text.starts_with("//") || text.starts_with("#line ") => {
            (Opening::LineComment, end_of(0, |it| !matches!(it, b'\r' | b'\n')))
        }
        [b'r', ..] => through(end_of(1, |&it| it == b'#'), b'"')
            .map_or((Opening::Name, 1), |end| (Opening::Pattern, end)),
        [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'.', ..] => (Opening::Name, 1),
        [b'%', b'a'..=b'z' | b'A'..=b'Z', ..] => (
            Opening::Directive,
            end_of(1, |it| it.is_ascii_alphabetic() || matches!(it, b'_' | b'-')),
        ),
        [b'%', b'?', ..] => through(end_of(2, u8::is_ascii_whitespace), b'{')
            .map_or((Opening::Other, 1), |end| (Opening::Predicate, end)),
        [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit() => {
            (Opening::Number, end_of(2, u8::is_ascii_hexdigit))
        }
        [b'0'..=b'9', ..] => (Opening::Number, end_of(0, u8::is_ascii_digit)),
        [b'\'' | b'"', ..] => (Opening::Quote, 1),
        _ if ":;|(),?*+=•".contains(character) => (Opening::Sign, character.len_utf8()),
        _ => (Opening::Other, character.len_utf8()),
    })
}
