//! Breaks a line of generated code that is too long, at the places where rustfmt would.

use crate::lists::CollectVec;
use crate::text::is_word_character;

const MAX_WIDTH: usize = 120;
const INDENTATION: &str = "    ";
/// Deeper lines have too little room left for breaking them to help.
const MAX_BROKEN_DEPTH: usize = 22;
/// A list whose items are all this short fills its lines, as do such arms of a `match`. Other items get a line each.
const SHORT_ITEM: usize = 32;

pub fn write_as_it_is(text: &mut String, depth: usize, line: &str) {
    if !line.is_empty() {
        for _ in 0..depth {
            *text += INDENTATION;
        }
    }
    *text += line;
    text.push('\n');
}

pub fn write(text: &mut String, depth: usize, line: &str) {
    let is_doc = line.starts_with("///");
    if fits(depth, line) || is_doc || depth > MAX_BROKEN_DEPTH || line.contains('\n') {
        return write_as_it_is(text, depth, line);
    }
    let end = marks(line).1;
    let (code, remark) = (line[..end].trim_end(), &line[end..]);
    // rustc quotes only the line of an error, so each piece keeps its place in the grammar.
    let is_location = remark.rsplit_once(':').is_some_and(|it| it.1.parse::<usize>().is_ok());
    if !remark.is_empty() && (code.is_empty() || !is_location) {
        for piece in fill(depth + 1, remark["//".len()..].trim_start().split(' ')) {
            write_as_it_is(text, depth, &format!("// {piece}"));
        }
        if !code.is_empty() {
            write(text, depth, code);
        }
        return;
    }
    let room = depth + remark.len().div_ceil(INDENTATION.len());
    let Some(pieces) = pieces(code, &marks(code).0, room) else {
        return write_as_it_is(text, depth, line);
    };
    for (deeper, piece) in pieces {
        write(text, depth + deeper, format!("{piece} {remark}").trim_end());
    }
}

fn fits(depth: usize, line: &str) -> bool {
    let room = MAX_WIDTH.saturating_sub(depth * INDENTATION.len());
    line.len() <= room || line.chars().count() <= room
}

/// `words` in as few lines as fit at `depth`.
pub fn fill<'a>(depth: usize, words: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if fits(depth, &format!("{line} {word}")) => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// A sign at which a line may be broken.
#[derive(Clone, Copy)]
struct Mark {
    offset: usize,
    sign: u8,
    /// How many brackets are open around it. A bracket is not inside itself.
    level: usize,
}

/// The marks of `line` outside its strings and comments, and where its line comment starts.
fn marks(line: &str) -> (Vec<Mark>, usize) {
    let (bytes, mut marks, mut open) = (line.as_bytes(), Vec::new(), Vec::new());
    let mut offset = 0;
    while let Some(&sign) = bytes.get(offset) {
        let (before, rest) = (&bytes[..offset], &bytes[offset..]);
        let length_to = |end: &[u8], from: usize| {
            let found =
                rest.get(from..).and_then(|it| it.windows(end.len()).position(|it| it == end));
            found.map_or(rest.len(), |at| from + at + end.len())
        };
        let mut length = 1;
        match rest {
            [b'/', b'/', ..] => return (marks, offset),
            [b'/', b'*', ..] => length = length_to(b"*/", 2),
            [b'"', ..] => length = string_length(rest),
            [b'\'', b'\\', ..] => length = length_to(b"'", 3),
            [b'\'', _, b'\'', ..] => length = 3,
            // The parameters of a closure.
            [b'|', next, ..] if !b" |".contains(next) => length = length_to(b"|", 1),
            [b'<', next, ..] if !b" <=".contains(next) && !before.ends_with(b"<") => {
                open.push(sign)
            }
            [b'>', ..] if open.last() == Some(&b'<') && !before.ends_with(b"-") => _ = open.pop(),
            [b'(' | b'[' | b'{', ..] => {
                marks.push(Mark { offset, sign, level: open.len() });
                open.push(sign);
            }
            [b')' | b']' | b'}', ..] => {
                while open.pop() == Some(b'<') {}
                marks.push(Mark { offset, sign, level: open.len() });
            }
            [b',' | b';' | b'|', b' ', ..]
            | [b'&', b'&', b' ', ..]
            | [b'=', b' ', ..]
            | [b'.', ..] => {
                marks.push(Mark { offset, sign, level: open.len() });
            }
            _ => {}
        }
        offset += length;
    }
    (marks, line.len())
}

fn string_length(text: &[u8]) -> usize {
    let mut index = 1;
    while text.get(index).is_some_and(|&byte| byte != b'"') {
        index += if text[index] == b'\\' { 2 } else { 1 };
    }
    (index + 1).min(text.len())
}

/// Two or more shorter lines for `code`, each with how much deeper it stands.
fn pieces(code: &str, marks: &[Mark], depth: usize) -> Option<Vec<(usize, String)>> {
    let outermost = |sign: u8| {
        let found = marks.iter().filter(move |mark| mark.level == 0 && mark.sign == sign);
        found.map(|mark| mark.offset)
    };
    if let Some(end) = outermost(b';').next() {
        return Some(vec![(0, code[..=end].to_owned()), (0, code[end + 2..].to_owned())]);
    }
    let last_call = outermost(b'.').rfind(|&at| code[..at].ends_with(')') && at > 1);
    let is_statement = !code.ends_with(['{', ',']);
    if let Some(at) = last_call.filter(|_| is_statement && !code.contains("=>")) {
        return Some(vec![(0, code[..at].to_owned()), (1, code[at..].to_owned())]);
    }
    let operators = outermost(b'|').chain(outermost(b'&')).filter(|&at| code[..at].ends_with(' '));
    let operators: Vec<usize> = crate::index::distinct(operators);
    let group = longest_group(code, marks, 0, 0..code.len());
    let is_list_longer = |group: &(Mark, Mark)| group.1.offset - group.0.offset > code.len() / 2;
    if !operators.is_empty() && !group.as_ref().is_some_and(is_list_longer) {
        let lines = fill(depth + 1, split_at(code, 0..code.len(), &operators).into_iter());
        let deeper = |(index, line): (usize, String)| (usize::from(index > 0), line);
        return (lines.len() > 1).then(|| lines.into_iter().enumerate().map(deeper).collect());
    }
    let assignment = outermost(b'=').find(|&at| code[..at].ends_with(' '));
    if let Some(at) = assignment.filter(|&at| is_statement && fits(depth + 1, &code[at + 2..])) {
        return Some(vec![(0, code[..=at].to_owned()), (1, code[at + 2..].to_owned())]);
    }
    Some(unfolded(code, marks, group?, depth))
}

/// The brackets at `level` within `range` that hold the most, or for a function those of its arguments.
fn longest_group(
    code: &str,
    marks: &[Mark],
    level: usize,
    range: std::ops::Range<usize>,
) -> Option<(Mark, Mark)> {
    let is_signature = level == 0 && code.split(' ').take(3).any(|word| word == "fn");
    let (mut longest, mut opener): (Option<(Mark, Mark)>, _) = (None, None);
    for &mark in marks.iter().filter(|it| it.level == level && range.contains(&it.offset)) {
        if b"([{".contains(&mark.sign) {
            opener = Some(mark);
        } else if let Some(first) = opener.take_if(|_| b")]}".contains(&mark.sign)) {
            let length = mark.offset - first.offset;
            if is_signature && length > "(super)".len() {
                return Some((first, mark));
            } else if length > longest.map_or(1, |it| it.1.offset - it.0.offset) {
                longest = Some((first, mark));
            }
        }
    }
    longest
}

/// `code` with the items between two brackets on lines of their own.
fn unfolded(code: &str, marks: &[Mark], group: (Mark, Mark), depth: usize) -> Vec<(usize, String)> {
    let (opener, closer) = group;
    let inside = opener.offset + 1..closer.offset;
    let is_separator = |mark: &&Mark| {
        mark.level == opener.level + 1
            && inside.contains(&mark.offset)
            && b",;".contains(&mark.sign)
    };
    let ends = marks.iter().filter(is_separator).map(|mark| mark.offset + 1).collect_vec();
    // In `#[allow(a, b)]` and `Some(f(a, b))`, the outer brackets hug the inner ones.
    let inner = longest_group(code, marks, opener.level + 1, inside.clone());
    if let Some(inner) = inner.filter(|it| ends.is_empty() && it.1.offset + 1 == closer.offset) {
        return unfolded(code, marks, inner, depth);
    }
    let items = split_at(code, inside, &ends);
    let is_list = match ends.first() {
        Some(&end) => code[..end].ends_with(','),
        None => {
            opener.sign == b'('
                && code[..opener.offset].ends_with(|it| it == '>' || is_word_character(it))
        }
    };
    let mut items = items.into_iter().map(str::to_owned).collect_vec();
    if let Some(last) = items.last_mut().filter(|last| is_list && !last.ends_with([',', '.'])) {
        last.push(',');
    }
    let is_short = |item: &String| item.len() <= SHORT_ITEM;
    let is_match = opener.sign == b'{' && code.contains("match ");
    let may_share = is_list
        && !code.contains("fn ")
        && (is_match || (opener.sign != b'{' && items.iter().all(is_short)));
    let runs = items.chunk_by(|first, second| may_share && is_short(first) && is_short(second));
    let lines = runs.flat_map(|run| fill(depth + 1, run.iter().map(String::as_str)));
    let mut pieces = vec![(0, code[..=opener.offset].to_owned())];
    pieces.extend(lines.map(|line| (1, line)));
    pieces.push((0, code[closer.offset..].to_owned()));
    pieces
}

/// The parts of `range` between the `offsets`, without blanks around them and without empty ones.
fn split_at<'a>(code: &'a str, range: std::ops::Range<usize>, offsets: &[usize]) -> Vec<&'a str> {
    let (mut parts, mut start) = (Vec::new(), range.start);
    for &end in offsets.iter().chain(&[range.end]) {
        parts.push(code[start..end].trim());
        start = end;
    }
    parts.retain(|part| !part.is_empty());
    parts
}
