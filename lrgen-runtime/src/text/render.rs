//! An error's line, with carets under it.

use super::lines::{Position, first_column, floor_boundary};
use super::span::Span;
use alloc::format;
use alloc::string::{String, ToString};
use core::fmt::Write;
use unicode_width::UnicodeWidthStr;

/// The most characters shown of each of: the line before a span, the span, and the line after it.
/// It is the width of a classic terminal.
const MAX_SHOWN: usize = 80;
/// The most characters of input that a message quotes, which is half a line.
const MAX_QUOTED: usize = MAX_SHOWN / 2;
const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// `message` under the line of `span`. `locate` gives the position of an offset.
#[must_use]
pub fn render(
    message: &str,
    source: &str,
    span: Span,
    locate: &dyn Fn(usize) -> Position,
) -> String {
    let snippets = Snippets { source, file: None, locate };
    snippets.lines(span) + &snippets.caption("error", span, message)
}

/// Shows places in one text.
pub(crate) struct Snippets<'a> {
    pub source: &'a str,
    pub file: Option<&'a str>,
    pub locate: &'a dyn Fn(usize) -> Position,
}

impl Snippets<'_> {
    fn start(&self, span: Span) -> usize {
        floor_boundary(self.source, span.start).max(first_column(self.source))
    }

    /// The line of `span`, and a line of carets under it.
    pub fn lines(&self, span: Span) -> String {
        let (source, start) = (self.source, self.start(span));
        let end = floor_boundary(source, span.end).max(start);
        let before = printable(&line_tail(&source[first_column(source)..start]));
        let marked = line_head(&source[start..end]);
        let is_marked_whole = marked == source[start..end];
        let after =
            if is_marked_whole { printable(&line_head(&source[end..])) } else { String::new() };
        let marked = printable(&marked);

        let number = (self.locate)(start).line.to_string();
        let (gutter, indent, carets) = (number.len(), before.width(), marked.width().max(1));
        format!(
            "{number} | {before}{marked}{after}\n{:gutter$} | {:indent$}{:^<carets$}\n",
            "", "", ""
        )
    }

    pub fn caption(&self, level: &str, span: Span, message: &str) -> String {
        let file = self.file.map_or(String::new(), |name| printable(name) + ":");
        format!("{level} at {file}{}: {message}", (self.locate)(self.start(span)))
    }
}

/// Where to show an error at `span` that a repair mended by inserting tokens at `gap`. If a line end or
/// other text lies between the two, the gap is where the author has to type.
pub(crate) fn place_of_insertion(source: &str, span: Span, gap: usize) -> Span {
    match source.get(gap..span.start) {
        Some(between) if between.contains(|it| it != ' ' && it != '\t') => Span::empty_at(gap),
        _ => span,
    }
}

/// The start of the first line of `text`. It reads no more than it shows.
fn line_head(text: &str) -> String {
    for (count, (index, character)) in text.char_indices().enumerate() {
        if LINE_ENDS.contains(&character) {
            return text[..index].into();
        } else if count == MAX_SHOWN {
            return format!("{}…", &text[..index]);
        }
    }
    text.into()
}

/// The end of the last line of `text`. It reads no more than it shows.
fn line_tail(text: &str) -> String {
    for (count, (index, character)) in text.char_indices().rev().enumerate() {
        let after = &text[index + character.len_utf8()..];
        if LINE_ENDS.contains(&character) {
            return after.into();
        } else if count == MAX_SHOWN {
            return format!("…{after}");
        }
    }
    text.into()
}

/// Input must not move a terminal's cursor, nor turn the line's direction round.
fn printable(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        match character {
            '\t' => shown += "    ",
            '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => shown += "\u{FFFD}",
            _ => shown.push(if character.is_control() { '\u{FFFD}' } else { character }),
        }
    }
    shown
}

/// Input in quotes, on one line, and cut short if it is long.
pub(crate) fn quote(text: &str) -> String {
    let mut quoted = String::from("'");
    for (index, character) in text.chars().enumerate() {
        match character {
            _ if index == MAX_QUOTED => {
                quoted.push('…');
                break;
            }
            '"' | '\'' | '\\' => quoted.push(character),
            _ => _ = write!(quoted, "{}", character.escape_debug()),
        }
    }
    quoted.push('\'');
    quoted
}

#[inline(never)]
pub(crate) fn joined(items: &mut dyn Iterator<Item = &str>, separator: &str) -> String {
    let first = String::from(items.next().unwrap_or_default());
    items.fold(first, |text, item| text + separator + item)
}

pub(crate) fn quote_bytes(bytes: &[u8]) -> String {
    match core::str::from_utf8(bytes) {
        Ok(text) => quote(text),
        Err(_) => quote(&bytes[..bytes.len().min(MAX_QUOTED + 1)].escape_ascii().to_string()),
    }
}

/// `bytes` as text with the same offsets: each byte that is not part of a character is a `?`.
#[must_use]
pub fn printable_bytes(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().map(|_| '?'));
    }
    text
}
