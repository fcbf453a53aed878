//! The scanner for code in a grammar. It finds where the code ends, and `$1`, `@1` and the like
//! inside it, and so must know the strings, characters and comments of the code's language.

use super::Language;
use crate::lists::{CollectVec, List};
use crate::rust_type::Brackets;
use crate::source::{Source, Span};
use crate::text::{is_word_character, word_length};

/// Code between braces.
#[derive(Clone, Default)]
pub struct Code {
    /// Without the braces.
    pub span: Span,
    /// The code with the same length and no surprises: each byte of a string or character literal
    /// is `"`, and each byte of a comment but a line end is a space.
    pub masked: String,
    pub markers: Vec<Marker>,
}

impl Code {
    /// The code without its markers, to look for the user's own names in.
    pub fn own_text(&self, source: &Source) -> String {
        let mut text = source.slice(self.span).to_owned();
        for marker in self.markers.iter().rev() {
            text.replace_range(
                marker.span.start - self.span.start..marker.span.end - self.span.start,
                " ",
            );
        }
        text
    }
}

/// A piece of code that means something to lrgen.
#[derive(Clone)]
pub struct Marker {
    pub kind: MarkerKind,
    pub span: Span,
}

#[derive(Clone)]
pub enum MarkerKind {
    /// `$1`, or with a type `$<T>1`.
    Value(Target, Option<String>),
    /// `@1`
    Location(Target),
    Errok,
    Clearin,
    /// `YYERROR`
    Reject,
}

#[derive(Clone)]
pub enum Target {
    /// `$$` or `@$`
    Result,
    Position(i64),
    Name(String),
}

/// What closes the code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Closer {
    Brace,
    /// `%}`
    Prologue,
    EndOfFile,
    /// The first line end outside braces, as after an action of flex.
    #[cfg(feature = "cli")]
    LineEnd,
}

/// Something that was opened and never closed.
pub struct Unclosed {
    pub what: &'static str,
    pub start: usize,
}

/// Scans the code that starts at `start`, up to its closer.
pub fn scan(
    text: &str,
    start: usize,
    closer: Closer,
    language: Language,
) -> Result<Code, Unclosed> {
    let mut code = Code::default();
    let mut depth: usize = 0;
    let mut offset = start;
    loop {
        let rest = &text[offset..];
        let is_closed = match closer {
            Closer::Brace => depth == 0 && rest.starts_with('}'),
            Closer::Prologue => rest.starts_with("%}"),
            Closer::EndOfFile => rest.is_empty(),
            #[cfg(feature = "cli")]
            Closer::LineEnd => depth == 0 && (rest.is_empty() || rest.starts_with('\n')),
        };
        if is_closed {
            code.span = Span::new(start, offset);
            return Ok(code);
        }
        let Some(first) = rest.chars().next() else {
            let (what, width) = if closer == Closer::Prologue { ("`%{`", 2) } else { ("`{`", 1) };
            return Err(Unclosed { what, start: start - width });
        };
        let unclosed = |what: &'static str| Unclosed { what, start: offset };
        let length: usize;
        if let Some(comment) = comment_length(rest, language) {
            length = comment.ok_or(unclosed("comment"))?;
            code.masked
                .extend(rest[..length].bytes().map(|it| if it == b'\n' { '\n' } else { ' ' }));
        } else if let Some(literal) = literal_length(rest, language) {
            length = literal.ok_or(unclosed("string"))?;
            code.masked.extend(std::iter::repeat_n('"', length));
        } else {
            let marker: Option<(MarkerKind, usize)> = marker(rest, &code.masked);
            length = marker.as_ref().map_or(word_length(rest).max(first.len_utf8()), |it| it.1);
            let span = Span::new(offset, offset + length);
            code.markers.push_all(marker.map(|(kind, _)| Marker { kind, span }));
            code.masked += &rest[..length];
            match first {
                '{' => depth += 1,
                '}' => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        offset += length;
    }
}

/// `None` if no comment starts here, and `Some(None)` if it never ends.
fn comment_length(text: &str, language: Language) -> Option<Option<usize>> {
    // In C, a backslash at the end of a line joins it to the next, even within `//` or `*/`.
    let joined = |at: usize| if language == Language::C { after_splices(text, at) } else { at };
    let pair_end = |at: usize, [first, second]: [u8; 2]| {
        let next = (text.as_bytes().get(at) == Some(&first)).then(|| joined(at + 1))?;
        (text.as_bytes().get(next) == Some(&second)).then_some(next + 1)
    };
    if let Some(mut end) = pair_end(0, *b"//") {
        end = joined(end);
        while text.as_bytes().get(end).is_some_and(|&byte| byte != b'\n') {
            end = joined(end + 1);
        }
        return Some(Some(end));
    }
    let (mut index, mut depth) = (pair_end(0, *b"/*")?, 1_usize);
    while depth > 0 {
        if index == text.len() {
            return Some(None);
        } else if let Some(end) = pair_end(index, *b"*/") {
            (index, depth) = (end, depth - 1);
        } else if let Some(end) = pair_end(index, *b"/*").filter(|_| language.may_be_rust()) {
            (index, depth) = (end, depth + 1);
        } else {
            index += 1;
        }
    }
    Some(Some(index))
}

/// Passes over each backslash at `offset` that ends its line. As in Bison, blanks may follow it.
fn after_splices(text: &str, mut offset: usize) -> usize {
    while let Some(rest) = text.as_bytes()[offset..].strip_prefix(b"\\") {
        let blanks = rest.iter().take_while(|byte| b" \t\x0B\x0C\r".contains(byte)).count();
        if rest.get(blanks) != Some(&b'\n') {
            break;
        }
        offset += blanks + 2;
    }
    offset
}

/// `None` if no string or character starts here, and `Some(None)` if it never ends.
fn literal_length(text: &str, language: Language) -> Option<Option<usize>> {
    let is_rust = language.may_be_rust();
    match text.as_bytes()[0] {
        b'"' if is_rust => Some(quoted_length(text)),
        b'\'' if is_rust => {
            let mut characters = text[1..].chars();
            // Otherwise it is a lifetime or a label.
            let is_character = characters.next() == Some('\\') || characters.next() == Some('\'');
            is_character.then(|| quoted_length_on_line(text))
        }
        // A lone quote is a digit separator, or stands in text that the preprocessor drops.
        b'"' | b'\'' => quoted_length_on_line(text).map(Some),
        b'`' if language == Language::Go => Some(text[1..].find('`').map(|end| end + 2)),
        b'r' | b'b' | b'c' if is_rust => {
            let hashed = ["r", "br", "cr"].iter().find_map(|prefix| text.strip_prefix(prefix))?;
            raw_string(hashed)
                .map(|found| found.map(|(_, length)| text.len() - hashed.len() + length))
        }
        b'R' | b'L' | b'u' | b'U' if language == Language::C => {
            let prefixes = ["R\"", "LR\"", "uR\"", "UR\"", "u8R\""];
            let body = prefixes.iter().find_map(|prefix| text.strip_prefix(prefix))?;
            let delimiter = &body[..body.bytes().take(17).position(|it| it == b'(')?];
            let closer = format!("){delimiter}\"");
            Some(body.find(&closer).map(|end| text.len() - body.len() + end + closer.len()))
        }
        b'0'..=b'9' if language == Language::C => {
            // C++ numbers such as 1'000 hide their quotes as a literal does.
            let is_part = |it: char| it.is_ascii_alphanumeric() || it == '\'';
            Some(Some(text.find(|it| !is_part(it)).unwrap_or(text.len())))
        }
        _ => None,
    }
}

/// The content and the length of the `#"…"#` that follows the `r` of a raw string.
pub fn raw_string(text: &str) -> Option<Option<(&str, usize)>> {
    let hashes = text.bytes().take_while(|&it| it == b'#').count();
    let body = text[hashes..].strip_prefix('"')?;
    let end = body.find(&format!("\"{}", &text[..hashes]));
    Some(end.map(|end| (&body[..end], end + 2 * hashes + 2)))
}

/// The length of the literal that `text` starts with, in whichever quote that is.
fn quoted_length(text: &str) -> Option<usize> {
    quoted_length_within(text, b"")
}

/// The same for a literal that must end on its line, unless a backslash continues that.
pub fn quoted_length_on_line(text: &str) -> Option<usize> {
    quoted_length_within(text, b"\n")
}

fn quoted_length_within(text: &str, barriers: &[u8]) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut index = 1;
    loop {
        match *bytes.get(index)? {
            b'\\' if bytes[index + 1..].starts_with(b"\r\n") => index += 3,
            b'\\' => index += 2,
            byte if barriers.contains(&byte) => return None,
            byte if byte == bytes[0] => return Some(index + 1),
            _ => index += 1,
        }
    }
}

/// The length of the `<…>` that `text` starts with, and its content on one line and without comments.
pub fn tag(text: &str) -> Option<(usize, String)> {
    /// Without a limit, a file full of `<` would take quadratic time.
    const MAX_LENGTH: usize = 2000;
    let (mut rest, mut content) = (&text[1..], String::new());
    let mut brackets = Brackets::default();
    while text.len() - rest.len() < MAX_LENGTH {
        if let Some(length) = comment_length(rest, Language::C) {
            rest = &rest[length?..];
            content.push(' ');
            continue;
        }
        let character = rest.chars().next()?;
        rest = &rest[character.len_utf8()..];
        if !brackets.take(character) && character == '>' {
            let words = content.split_whitespace().collect_vec();
            return Some((text.len() - rest.len(), words.join(" ")));
        }
        // The next directive shows that the `>` was forgotten. Elsewhere `%` is an operator.
        if rest.starts_with("%%") || (matches!(character, '\n' | '\r') && starts_directive(rest)) {
            break;
        }
        content.push(character);
    }
    None
}

fn starts_directive(line: &str) -> bool {
    let after_sign = line.trim_start_matches([' ', '\t']).strip_prefix('%');
    after_sign.is_some_and(|it| it.starts_with(|it: char| it == '{' || it.is_ascii_lowercase()))
}

/// The marker that `text` starts with, and its length. `before` is the masked code so far.
fn marker(text: &str, before: &str) -> Option<(MarkerKind, usize)> {
    match text.as_bytes()[0] {
        b'$' => {
            let cast = if text[1..].starts_with('<') { Some(tag(&text[1..])?) } else { None };
            let start = 1 + cast.as_ref().map_or(0, |(length, _)| *length);
            let (target, length) = target(&text[start..])?;
            Some((MarkerKind::Value(target, cast.map(|(_, ty)| ty)), start + length))
        }
        b'@' if !ends_in_binding(before) => {
            target(&text[1..]).map(|(target, length)| (MarkerKind::Location(target), 1 + length))
        }
        b'y' | b'Y' => match &text[..word_length(text)] {
            word @ "yyerrok" => Some((MarkerKind::Errok, word.len())),
            word @ "yyclearin" => Some((MarkerKind::Clearin, word.len())),
            word @ "YYERROR" => Some((MarkerKind::Reject, word.len())),
            _ => None,
        },
        _ => None,
    }
}

/// Whether an `@` after `before` is Rust's own, as in the pattern `digit@1..=9`.
fn ends_in_binding(before: &str) -> bool {
    const BEFORE_EXPRESSIONS: [&str; 8] =
        ["break", "else", "if", "in", "match", "mut", "return", "while"];
    let before = before.trim_end();
    let word = &before[before.trim_end_matches(is_word_character).len()..];
    !word.is_empty() && !BEFORE_EXPRESSIONS.contains(&word)
}

fn target(text: &str) -> Option<(Target, usize)> {
    let sign = usize::from(text.starts_with('-'));
    let digits = text[sign..].bytes().take_while(u8::is_ascii_digit).count();
    if text.starts_with('$') {
        Some((Target::Result, 1))
    } else if digits > 0 {
        Some((Target::Position(text[..sign + digits].parse().unwrap_or(i64::MAX)), sign + digits))
    } else if let Some(rest) = text.strip_prefix('[') {
        let length = name_length(rest);
        rest[length..]
            .starts_with(']')
            .then(|| (Target::Name(rest[..length].to_owned()), length + 2))
    } else {
        let length = word_length(text);
        (length > 0).then(|| (Target::Name(text[..length].to_owned()), length))
    }
}

/// The length of the rest of a name. As in Bison, it may hold dots and dashes.
pub fn name_length(text: &str) -> usize {
    let ends = |&(index, character): &(usize, char)| {
        !(is_word_character(character) || character == '.' || character == '-')
            || text[index..].starts_with("->")
    };
    text.char_indices().find(ends).map_or(text.len(), |(index, _)| index)
}
