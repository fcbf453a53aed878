//! Small things done to text in several stages.

use crate::lists::CollectVec;
use unicode_width::UnicodeWidthStr;

/// `text` with escapes for what could end a line, move a cursor or turn the writing direction.
pub fn one_line(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        let is_layout = matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || is_layout {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// Like [`one_line`], but line ends stay.
pub fn printable(text: &str) -> String {
    text.split('\n').map(one_line).collect_vec().join("\n")
}

/// `1 rule`, `2 rules`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `a, b and c`, cut short if there are many.
pub fn enumeration<S: AsRef<str>>(items: &[S]) -> String {
    /// More names than this would not fit the line of a message.
    const MAX_ITEMS: usize = 8;
    let items = items.iter().map(AsRef::as_ref).collect_vec();
    match items.as_slice() {
        [] => String::new(),
        [only] => (*only).to_owned(),
        all if all.len() > MAX_ITEMS => {
            format!("{} and {} more", all[..MAX_ITEMS - 1].join(", "), all.len() - MAX_ITEMS + 1)
        }
        [most @ .., last] => format!("{} and {last}", most.join(", ")),
    }
}

/// `text` with spaces after it, up to `width` columns of a terminal.
pub fn pad(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

/// Rows of cells as lines with aligned columns.
pub fn aligned(rows: &[Vec<String>]) -> Vec<String> {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.width().max(*width);
        }
    }
    let line = |row: &Vec<String>| -> String {
        let cells = row.iter().zip(&widths).map(|(cell, &width)| pad(cell, width + 2));
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect_vec()
}

/// The candidate nearest to `name` in spelling, if one is near.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    closest_of(name, &candidates.into_iter().collect_vec())
}

/// The part that is compiled once, and not for each kind of iterator.
fn closest_of<'a>(name: &str, candidates: &[&'a str]) -> Option<&'a str> {
    /// The distance takes quadratic time, and nobody misspells a name as long as this by hand.
    const MAX_LENGTH: usize = 64;
    let fold = |text: &str| -> Vec<char> { text.to_lowercase().chars().collect_vec() };
    let wanted = fold(name);
    let limit: usize = (wanted.len() + 1) / 3;
    let mut best = None;
    for &candidate in candidates {
        if name.len() <= MAX_LENGTH && candidate.len().abs_diff(name.len()) <= 2 * limit + 1 {
            let distance = edit_distance(&wanted, &fold(candidate));
            if distance <= limit && best.is_none_or(|best| (distance, candidate) < best) {
                best = Some((distance, candidate));
            }
        }
    }
    Some(best?.1)
}

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn one into the other.
fn edit_distance(left: &[char], right: &[char]) -> usize {
    let mut rows: Vec<Vec<usize>> = vec![(0..=right.len()).collect_vec()];
    for i in 1..=left.len() {
        let mut row = vec![i];
        for j in 1..=right.len() {
            let replaced = rows[i - 1][j - 1] + usize::from(left[i - 1] != right[j - 1]);
            let mut best = replaced.min(rows[i - 1][j] + 1).min(row[j - 1] + 1);
            if i > 1 && j > 1 && left[i - 1] == right[j - 2] && left[i - 2] == right[j - 1] {
                best = best.min(rows[i - 2][j - 2] + 1);
            }
            row.push(best);
        }
        rows.push(row);
    }
    rows[left.len()][right.len()]
}

pub fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric()
        || character == '_'
        || (!character.is_ascii() && unicode_ident::is_xid_continue(character))
}

/// The length of the word that `text` starts with.
pub fn word_length(text: &str) -> usize {
    text.find(|it: char| !is_word_character(it)).unwrap_or(text.len())
}

/// Where `word` stands in `text` as a whole word.
pub fn word_offsets<'a>(text: &'a str, word: &'a str) -> impl Iterator<Item = usize> + 'a {
    text.match_indices(word).map(|(offset, _)| offset).filter(move |&offset| {
        !text[..offset].ends_with(is_word_character)
            && !text[offset + word.len()..].starts_with(is_word_character)
    })
}

pub fn has_word(text: &str, word: &str) -> bool {
    word_offsets(text, word).next().is_some()
}
