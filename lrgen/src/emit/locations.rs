//! Comments that lead from generated code back to the grammar.
//!
//! Rust has no `#line`, so each line of the user's code gets its place in the grammar as a comment,
//! which rustc shows along with the line.

use crate::source::Source;
use crate::text::one_line;

/// rustc shows only part of a longer line, so there the comment is repeated at intervals.
const LONG_LINE: usize = 110;
/// rustc shows at least this many columns around an error.
const INTERVAL: usize = 50;

/// `code` with the comments. It starts on the line of `offset`, and `masked` is parallel to it.
pub fn with_locations(source: &Source, code: &str, masked: &str, offset: usize) -> String {
    let (file, first) = source.place(offset);
    let file = one_line(&file.name);
    let mut lines = Vec::new();
    let mut start = 0;
    for (number, line) in (first..).zip(code.split('\n')) {
        let is_outside_string = |index: usize| masked.as_bytes().get(index) != Some(&b'"');
        let end = start + line.len();
        let has_code = masked.get(start..end).is_none_or(|it| !it.trim().is_empty());
        let (mut text, mut copied) = (String::new(), 0);
        for (at, _) in line.match_indices(' ').filter(|_| line.len() > LONG_LINE && has_code) {
            if at >= copied + INTERVAL && is_outside_string(start + at) {
                text += &format!("{} /* {file}:{number} */", &line[copied..at]);
                copied = at;
            }
        }
        // rustc reads CRLF as LF, in strings too.
        text += line[copied..].strip_suffix('\r').unwrap_or(&line[copied..]);
        if has_code && is_outside_string(end) {
            text = format!("{} // {file}:{number}", text.trim_end());
        }
        lines.push(text);
        start = end + 1;
    }
    lines.join("\n")
}
