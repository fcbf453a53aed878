//! Looks at the text of C, without parsing it.

use crate::syntax::Language;
use crate::syntax::code::{self, Closer};
use crate::text::{is_word_character, word_length};

/// `text` without white space and parentheses around it.
pub fn operand(text: &str) -> &str {
    match arguments(text.trim()) {
        Some((inside, "")) if inside.len() == 1 => operand(inside[0]),
        _ => text.trim(),
    }
}

/// The arguments in the parentheses that `text` starts with, and what follows those.
pub fn arguments(text: &str) -> Option<(Vec<&str>, &str)> {
    /// No call is as long as this, and a search through a whole file for each name would be slow.
    const MAX_LENGTH: usize = 2000;
    if !text.starts_with('(') {
        return None;
    }
    let end = text.char_indices().nth(MAX_LENGTH).map_or(text.len(), |it| it.0);
    let (mut all, mut start, mut depth) = (Vec::new(), 1, 0_usize);
    for (at, character) in mask(&text[..end]).char_indices() {
        depth += usize::from(character == '(');
        if depth == 1 && matches!(character, ',' | ')') {
            all.push(text[start..at].trim());
            start = at + 1;
            if character == ')' {
                return Some((all, &text[start..]));
            }
        }
        depth -= usize::from(character == ')');
    }
    None
}

/// The identifiers of masked code with their offsets, but for the names of fields.
pub fn words(masked: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_start = |&(at, first): &(usize, char)| {
        is_word_character(first)
            && !masked[..at].ends_with(|it| is_word_character(it) || it == '.')
            && !masked[..at].ends_with("->")
    };
    masked
        .char_indices()
        .filter(is_start)
        .map(|(at, _)| (at, &masked[at..at + word_length(&masked[at..])]))
}

/// `text` with the same offsets, and with its strings and comments masked.
pub fn mask(text: &str) -> String {
    let code = code::scan(text, 0, Closer::EndOfFile, Language::C);
    code.map_or_else(|_| text.to_owned(), |code| code.masked)
}

/// `text` with continued lines joined, and with blanks for its comments.
pub fn plain(text: &str) -> String {
    let text = text.replace("\\\r\n", " ").replace("\\\n", " ");
    let masked = mask(&text);
    text.char_indices()
        .map(|(at, it)| if masked.as_bytes()[at] == b' ' { ' ' } else { it })
        .collect()
}
