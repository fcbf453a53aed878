//! Parses a pattern of flex.

use super::class::{Class, cases, set_of, take_character};
use super::file::File;
use super::pieces::{Flags, MAX_DEPTH, MAX_SIZE, Piece, TOO_DEEP, pieces};
use super::regex::Regex;

/// The error says why a pattern has no equivalent.
type Parsed<T> = Result<T, String>;

pub fn parse(text: &str, file: &File) -> Parsed<Regex> {
    if text.eq_ignore_ascii_case("<<EOF>>") {
        return Err("lrgen has no rules for the end of the input; ending in a pushed mode is an error anyway".into());
    }
    let flags = Flags { ignores_case: file.ignores_case(), ..Flags::default() };
    let pieces = pieces(text, &file.definitions, flags)?;
    let mut parser = Parser { rest: &pieces };
    let regex = parser.choice(0)?;
    if parser.rest.is_empty() { Ok(regex) } else { Err("a `)` has no `(`".into()) }
}

struct Parser<'a> {
    rest: &'a [Piece<'a>],
}

impl<'a> Parser<'a> {
    fn choice(&mut self, depth: usize) -> Parsed<Regex> {
        if depth > MAX_DEPTH {
            return Err(TOO_DEEP.into());
        }
        let mut choices = vec![self.sequence(depth)?];
        while self.take("|") {
            choices.push(self.sequence(depth)?);
        }
        Ok(if choices.len() == 1 { choices.remove(0) } else { Regex::Choice(choices) })
    }

    fn sequence(&mut self, depth: usize) -> Parsed<Regex> {
        let mut parts = Vec::new();
        while let Some(piece) = self.next_if(|it| it != "|" && it != ")") {
            let mut part = self.atom(piece, depth)?;
            let mut nesting = depth;
            while let Some(sign) = self.next_if(is_repetition) {
                nesting += 1;
                if nesting > MAX_DEPTH {
                    return Err(TOO_DEEP.into());
                }
                // In `é+`, flex repeats only the last byte.
                if let Regex::Wide(character) = part
                    && !piece.text.starts_with(['"', '('])
                {
                    let mut bytes = character.to_string().into_bytes();
                    part = Regex::byte(bytes.pop().unwrap_or_default());
                    parts.extend(bytes.into_iter().map(Regex::byte));
                }
                let (least, most) = count(sign.text)?;
                part = Regex::Repeat(Box::new(part), least, most);
            }
            parts.push(part);
        }
        Ok(sequence_of(parts))
    }

    fn atom(&mut self, piece: Piece, depth: usize) -> Parsed<Regex> {
        let Piece { mut text, flags } = piece;
        if is_repetition(text) {
            Err("a repetition has nothing before it".into())
        } else if text.starts_with(['{', '}']) {
            Err(format!("a `{text}` here is neither a count nor the name of a definition"))
        } else if text.starts_with('(') {
            let group = self.choice(depth + 1)?;
            if self.take(")") { Ok(group) } else { Err("a `(` has no `)`".into()) }
        } else if let Some(mut rest) = text.strip_prefix('"') {
            let mut parts = Vec::new();
            while rest != "\"" {
                parts.push(character(&mut rest, flags)?);
            }
            Ok(sequence_of(parts))
        } else if text == "." {
            let bytes = (0..=u8::MAX).filter(|&it| flags.dot_takes_newline || it != b'\n');
            Ok(Regex::Set(set_of(bytes)))
        } else if text.starts_with('[') {
            self.classes(Class::read(piece)?)
        } else {
            character(&mut text, flags)
        }
    }

    /// `class`, with those that `{-}` takes from it and `{+}` adds.
    fn classes(&mut self, mut class: Class) -> Parsed<Regex> {
        while let Some(operator) = self.next_if(|it| it == "{+}" || it == "{-}") {
            let other = Class::read(self.next_if(|_| true).unwrap_or(operator))?;
            class =
                if operator.text == "{+}" { class.joined(&other) } else { class.without(&other) };
        }
        Ok(Regex::Set(class.bytes()))
    }

    fn next_if(&mut self, test: impl Fn(&str) -> bool) -> Option<Piece<'a>> {
        let (&first, rest) = self.rest.split_first().filter(|it| test(it.0.text))?;
        self.rest = rest;
        Some(first)
    }

    fn take(&mut self, text: &str) -> bool {
        self.next_if(|it| it == text).is_some()
    }
}

fn sequence_of(mut parts: Vec<Regex>) -> Regex {
    if parts.len() == 1 { parts.remove(0) } else { Regex::Sequence(parts) }
}

/// Takes a character or an escape off `rest`.
fn character(rest: &mut &str, flags: Flags) -> Parsed<Regex> {
    let bytes = take_character(rest)?;
    Ok(match String::from_utf8_lossy(&bytes).chars().next() {
        Some(wide) if bytes.len() > 1 => Regex::Wide(wide),
        _ => Regex::Set(set_of(cases(bytes[0], flags.ignores_case))),
    })
}

fn is_repetition(piece: &str) -> bool {
    matches!(piece.as_bytes(), [b'*' | b'+' | b'?'] | [b'{', b'0'..=b'9', ..])
}

/// The least and the most times that a repetition allows.
fn count(sign: &str) -> Parsed<(usize, Option<usize>)> {
    let inside = match sign {
        "*" => "0,",
        "+" => "1,",
        "?" => "0,1",
        _ => sign.trim_matches(['{', '}']),
    };
    let number = |text: &str| {
        text.parse().ok().filter(|&it| it <= MAX_SIZE).ok_or(format!("`{sign}` is no usable count"))
    };
    let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
    let (least, most) = (number(least)?, if most.is_empty() { None } else { Some(number(most)?) });
    if most.is_some_and(|most| most < least) {
        return Err(format!("`{sign}` counts backwards"));
    }
    Ok((least, most))
}
