//! Cuts a pattern of flex into pieces, and writes its definitions out.
//!
//! flex puts a definition in as text, so what its characters mean depends on where they end up. With
//! `E a$`, the `$` is an anchor in `b{E}` and a dollar sign in `{E}b`.

use std::collections::HashMap;

/// How deeply groups and definitions may nest. A definition that uses itself passes this.
pub const MAX_DEPTH: usize = 50;
pub const TOO_DEEP: &str = "its groups or definitions nest too deeply";
/// The most pieces of a pattern with its definitions written out, as in lrgen's own.
pub const MAX_SIZE: usize = 10_000;

#[derive(Clone, Copy, Default)]
pub struct Flags {
    pub ignores_case: bool,
    pub dot_takes_newline: bool,
    pub ignores_space: bool,
}

/// A character, an escape, a string, a class, an operator, a count or the opener of a group.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub text: &'a str,
    /// Those of the group that it stands in.
    pub flags: Flags,
}

/// The length of the pattern that `text` starts with. It ends at the first white space that is in no
/// piece and is not ignored.
pub fn pattern_length(text: &str) -> usize {
    let (mut groups, mut rest) = (Groups::new(Flags::default()), text);
    while !rest.is_empty() && (groups.flags.ignores_space || !rest.starts_with(is_space)) {
        rest = &rest[groups.next_piece(rest).text.len()..];
    }
    text.len() - rest.len()
}

/// The pieces of `pattern`, without comments and ignored space. The error says why it has no equivalent.
pub fn pieces<'a>(
    pattern: &'a str,
    definitions: &HashMap<&str, &'a str>,
    flags: Flags,
) -> Result<Vec<Piece<'a>>, String> {
    let mut pieces = Vec::new();
    write_out(pattern, definitions, 0, &mut Groups::new(flags), &mut pieces)?;
    if pieces.last().is_some_and(|it| it.text == "$") || pieces.iter().any(|it| it.text == "/") {
        return Err("lrgen has no trailing context, which `/` and `$` are".into());
    }
    pieces.retain(|it| !it.is_ignored());
    Ok(pieces)
}

/// The length of the name of a definition or start condition that `text` starts with.
pub fn name_length(text: &str) -> usize {
    if !text.starts_with(|it: char| it.is_ascii_alphabetic() || it == '_') {
        return 0;
    }
    text.bytes().take_while(|it| it.is_ascii_alphanumeric() || b"_-".contains(it)).count()
}

/// The name in the `{NAME}` that `text` starts with.
pub fn used_name(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('{')?;
    let (name, rest) = inside.split_at(name_length(inside));
    (!name.is_empty() && rest.starts_with('}')).then_some(name)
}

/// The `^alpha` in the `[:^alpha:]` that `text` starts with.
pub fn class_name(text: &str) -> Option<&str> {
    let inside = text.strip_prefix("[:")?;
    let sign = usize::from(inside.starts_with('^'));
    let letters = inside[sign..].bytes().take_while(u8::is_ascii_alphabetic).count();
    let (name, rest) = inside.split_at(sign + letters);
    (letters > 0 && rest.starts_with(":]")).then_some(name)
}

/// The length of the character or the escape that `text` starts with.
pub fn character_length(text: &str) -> usize {
    let first_length = |text: &str| text.chars().next().map_or(0, char::len_utf8);
    let digits = |text: &str, radix: u32, most: usize| {
        text.chars().take(most).take_while(|it| it.is_digit(radix)).count()
    };
    match text.strip_prefix('\\') {
        None => first_length(text),
        Some(rest) if rest.starts_with(['x', 'X']) => 2 + digits(&rest[1..], 16, 2),
        Some(rest) if rest.starts_with('\n') => 1,
        Some(rest) => 1 + digits(rest, 8, 3).max(first_length(rest)),
    }
}

fn write_out<'a>(
    text: &'a str,
    definitions: &HashMap<&str, &'a str>,
    depth: usize,
    groups: &mut Groups,
    pieces: &mut Vec<Piece<'a>>,
) -> Result<(), String> {
    if text.starts_with('^') {
        return Err("lrgen has no `^` for the start of a line".into());
    } else if depth > MAX_DEPTH {
        return Err(TOO_DEEP.into());
    }
    let mut rest = text;
    while !rest.is_empty() {
        if pieces.len() > MAX_SIZE {
            return Err("with its definitions written out, it is too large".into());
        }
        let piece = groups.next_piece(rest);
        rest = &rest[piece.text.len()..];
        let Some(name) = used_name(piece.text) else {
            pieces.push(piece);
            continue;
        };
        let definition = definitions.get(name).ok_or(format!("`{name}` is not defined"))?;
        // In case it is an anchor, flex puts no parentheses around one that ends in `$`, even in `\$`.
        let is_grouped = !definition.ends_with('$');
        pieces.extend(is_grouped.then(|| groups.next_piece("(")));
        write_out(definition, definitions, depth + 1, groups, pieces)?;
        pieces.extend(is_grouped.then(|| groups.next_piece(")")));
    }
    Ok(())
}

impl Piece<'_> {
    fn is_ignored(&self) -> bool {
        let is_blank = self.text.starts_with(is_space) || self.text.starts_with("/*");
        self.text.starts_with("(?#") || (self.flags.ignores_space && is_blank)
    }
}

/// The groups that are open.
struct Groups {
    flags: Flags,
    outer: Vec<Flags>,
}

impl Groups {
    fn new(flags: Flags) -> Self {
        Self { flags, outer: Vec::new() }
    }

    /// The piece that `text` starts with. If it opens or closes a group, the flags follow.
    fn next_piece<'a>(&mut self, text: &'a str) -> Piece<'a> {
        let piece = Piece { text: &text[..piece_length(text, self.flags)], flags: self.flags };
        if piece.text == ")" {
            self.flags = self.outer.pop().unwrap_or(self.flags);
        } else if piece.text.starts_with('(') && !piece.is_ignored() {
            self.outer.push(self.flags);
            let mut is_on = true;
            for letter in piece.text.chars() {
                match letter.to_ascii_lowercase() {
                    '-' => is_on = false,
                    'i' => self.flags.ignores_case = is_on,
                    's' => self.flags.dot_takes_newline = is_on,
                    'x' => self.flags.ignores_space = is_on,
                    _ => {}
                }
            }
        }
        piece
    }
}

fn piece_length(text: &str, flags: Flags) -> usize {
    let through = |start: usize, closer: &str| {
        text[start..].find(closer).map_or(text.len(), |at| start + at + closer.len())
    };
    // What is not closed as it should be is only its first character, which the parser refuses.
    let run = |start: usize, members: &[u8], closer: char| {
        let end = start + text[start..].bytes().take_while(|it| members.contains(it)).count();
        if text[end..].starts_with(closer) { end + 1 } else { 1 }
    };
    match text.as_bytes() {
        [b'(', b'?', b'#', ..] => through(3, ")"),
        [b'(', b'?', ..] => run(2, b"isxISX-", ':'),
        [b'/', b'*', ..] if flags.ignores_space => through(2, "*/"),
        [b'{', ..] => {
            used_name(text).map_or_else(|| run(1, b"0123456789,+-", '}'), |it| it.len() + 2)
        }
        [b'"', ..] => enclosed_length(text, 1, '"'),
        // At the start of a class, `]` stands for itself.
        [b'[', b'^', b']', ..] => enclosed_length(text, 3, ']'),
        [b'[', b']', ..] => enclosed_length(text, 2, ']'),
        [b'[', ..] => enclosed_length(text, 1, ']'),
        _ => character_length(text),
    }
}

/// The length of a string or a class. Without its closer, it ends with the line.
fn enclosed_length(text: &str, mut offset: usize, closer: char) -> usize {
    while offset < text.len() && !text[offset..].starts_with('\n') {
        let rest = &text[offset..];
        if rest.starts_with(closer) {
            return offset + 1;
        }
        offset += match class_name(rest) {
            Some(name) if closer == ']' => name.len() + "[::]".len(),
            _ => character_length(rest),
        };
    }
    offset
}

fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\r' | '\n')
}
