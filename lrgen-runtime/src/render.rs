//! Lines, columns and carets.

use crate::span::Span;
use alloc::format;
use alloc::string::{String, ToString};
use core::fmt;
use unicode_width::UnicodeWidthStr;

/// The most characters shown of each of: the line before a span, the span, and the line after it.
const MAX_SHOWN: usize = 80;

/// A place in a text, as editors count it. It displays as `line:column`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Position {
    /// The line, from 1. A line ends at `\n`.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
}

impl Position {
    /// The position of the byte `offset` in `source`. An offset inside a character counts as that
    /// character's, and one past the end as the end.
    ///
    /// ```
    /// let position = lrgen_runtime::Position::of("one\nzwölf", 8);
    /// assert_eq!((position.line, position.column), (2, 4));
    /// ```
    #[must_use]
    pub fn of(source: &str, offset: usize) -> Self {
        let before: &str = &source[..boundary(source, offset)];
        Self {
            line: before.matches('\n').count() + 1,
            column: last_line(before).chars().count() + 1,
        }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}", self.line, self.column)
    }
}

/// `gap` is where something is missing before `span`. If a line ends between the two, the gap is
/// the better place for the caret.
#[doc(hidden)]
#[must_use]
pub fn render(message: &str, source: &str, span: Span, gap: Option<usize>) -> String {
    let ends_line = |&gap: &usize| source.get(gap..span.start).is_some_and(|it| it.contains('\n'));
    let span: Span = gap.filter(ends_line).map_or(span, Span::empty_at);
    let start: usize = boundary(source, span.start);
    let rest: &str = source[start..].lines().next().unwrap_or("");
    let (marked, after) = rest.split_at(boundary(rest, span.end.saturating_sub(start)));

    let before: String = printable(&tail(last_line(&source[..start])));
    let is_cut: bool = marked.chars().nth(MAX_SHOWN).is_some();
    let after: String = if is_cut { String::new() } else { printable(&head(after)) };
    let marked: String = printable(&head(marked));

    let position = Position::of(source, start);
    let number: String = position.line.to_string();
    let gutter: String = " ".repeat(number.len());
    let indent: String = " ".repeat(before.width());
    let carets: String = "^".repeat(marked.width().max(1));
    format!(
        "{number} | {before}{marked}{after}\n{gutter} | {indent}{carets}\nerror at {position}: {message}"
    )
}

fn boundary(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rfind(|&index| text.is_char_boundary(index)).unwrap_or(0)
}

fn last_line(text: &str) -> &str {
    text.rsplit('\n').next().unwrap_or(text)
}

fn head(text: &str) -> String {
    match text.char_indices().nth(MAX_SHOWN) {
        Some((index, _)) => format!("{}…", &text[..index]),
        None => text.into(),
    }
}

fn tail(text: &str) -> String {
    match text.char_indices().nth_back(MAX_SHOWN) {
        Some((index, cut)) => format!("…{}", &text[index + cut.len_utf8()..]),
        None => text.into(),
    }
}

/// Input must not move a terminal's cursor, nor turn the line's direction round.
fn printable(text: &str) -> String {
    let is_unsafe = |character: char| {
        character.is_control()
            || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    text.replace('\t', "    ").replace(is_unsafe, "\u{FFFD}")
}
