//! Lines and columns.

use super::span::Span;
use alloc::vec::Vec;
use core::fmt;

/// The byte-order mark, which some editors put at the start of a file.
pub(crate) const BYTE_ORDER_MARK: &str = "\u{FEFF}";

/// How many bytes apart a [`LineIndex`] keeps positions. A query reads at most this many, and the
/// index takes a sixteenth of the text's size.
const STRIDE: usize = 256;

/// A place in a text, as editors count it. It displays as `line:column`.
///
/// ```
/// let position = lrgen_runtime::Position::of("one\nzwölf", 8);
/// assert_eq!((position.line, position.column), (2, 4));
/// assert_eq!(position.to_string(), "2:4");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Position {
    /// The line, from 1. A line ends at `\n`, `\r\n` or `\r`.
    pub line: usize,
    /// The column in characters, from 1. A byte-order mark at the start of the text takes none.
    pub column: usize,
}

impl Position {
    const START: Self = Self { line: 1, column: 1 };

    /// The position of the byte `offset` in `source`. An offset inside a character counts as that
    /// character's, and one past the end as the end.
    ///
    /// This reads all the text before `offset`. For many positions, use a [`LineIndex`].
    #[must_use]
    pub fn of(source: &str, offset: usize) -> Self {
        Self::START.advanced(source, 0, floor_boundary(source, offset))
    }

    /// The position of the byte `to`, given that `self` is that of the byte `from`.
    fn advanced(self, source: &str, from: usize, to: usize) -> Self {
        let from = from.max(first_column(source)).min(to);
        let bytes = source.as_bytes();
        let is_lone_return =
            |index: &usize| bytes[*index] == b'\r' && bytes.get(index + 1) != Some(&b'\n');
        // Plain counts are vectorised, so the rare line ends get a pass of their own.
        let count = |wanted: u8| bytes[from..to].iter().filter(|&&byte| byte == wanted).count();
        let returns = if bytes[from..to].contains(&b'\r') {
            (from..to).filter(is_lone_return).count()
        } else {
            0
        };
        let last_end = (from..to).rfind(|index| bytes[*index] == b'\n' || is_lone_return(index));
        let (start, column) = last_end.map_or((from, self.column), |end| (end + 1, 1));
        let characters = (start..to).filter(|&index| source.is_char_boundary(index)).count();
        Self { line: self.line + count(b'\n') + returns, column: column + characters }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}", self.line, self.column)
    }
}

/// Turns the byte offsets of one text into lines and columns, each in constant time.
///
/// Make one for a text and keep it, for instance as a `%parse-param`.
/// [`Error::render_with`](crate::Error::render_with) takes one too.
///
/// ```
/// let lines = lrgen_runtime::LineIndex::new("a = 1;\nb = 2;");
/// assert_eq!(lines.position(11).to_string(), "2:5");
/// ```
#[derive(Clone, Debug)]
pub struct LineIndex<'a> {
    source: &'a str,
    /// The position of every [`STRIDE`]th byte. Line starts would not do for a text of one long line.
    checkpoints: Vec<Position>,
}

impl<'a> LineIndex<'a> {
    /// Reads `source` once.
    #[must_use]
    pub fn new(source: &'a str) -> Self {
        let mut position = Position::START;
        let mut checkpoints = alloc::vec![position];
        for offset in (STRIDE..=source.len()).step_by(STRIDE) {
            position = position.advanced(source, offset - STRIDE, offset);
            checkpoints.push(position);
        }
        Self { source, checkpoints }
    }

    /// What [`Position::of`] gives for the byte `offset`.
    #[must_use]
    pub fn position(&self, offset: usize) -> Position {
        let offset = floor_boundary(self.source, offset);
        let index = offset / STRIDE;
        self.checkpoints[index].advanced(self.source, index * STRIDE, offset)
    }

    pub(crate) fn source(&self) -> &'a str {
        self.source
    }
}

/// The byte-order mark to skip, if a lexer has found no match at `offset`. `head` is the start of its
/// text. A mark that a pattern matches is the grammar's business.
#[cold]
pub(crate) fn mark_at(offset: usize, head: &[u8]) -> Option<Span> {
    let is_mark = offset == 0 && head.starts_with(BYTE_ORDER_MARK.as_bytes());
    is_mark.then_some(Span { start: 0, end: BYTE_ORDER_MARK.len() })
}

/// The offset of the first column of the first line.
pub(crate) fn first_column(source: &str) -> usize {
    if source.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 }
}

/// The last character boundary of `text` that is not after `offset`.
pub(crate) fn floor_boundary(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rfind(|&index| text.is_char_boundary(index)).unwrap_or(0)
}
