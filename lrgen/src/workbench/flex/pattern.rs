//! Parses a pattern of flex.

use super::file::File;
use super::regex::{BYTES, Regex};
use crate::bitset::BitSet;

/// How deeply groups and definitions may nest. A definition that uses itself passes this.
const MAX_DEPTH: usize = 50;
/// The most bytes and classes of a pattern with its definitions written out, as in lrgen's own.
const MAX_SIZE: usize = 10_000;

/// Why a pattern has no equivalent.
type Parsed<T> = Result<T, String>;

#[derive(Clone, Copy, Default)]
struct Flags {
    ignores_case: bool,
    dot_takes_newline: bool,
    ignores_space: bool,
}

pub fn parse(text: &str, file: &File) -> Parsed<Regex> {
    if text == "<<EOF>>" {
        return Err("lrgen has no rules for the end of the input; ending in a pushed mode is an error anyway".into());
    }
    let mut flags = Flags::default();
    for option in &file.options {
        match *option {
            "case-insensitive" | "caseless" | "nocase-sensitive" | "nocaseful" => {
                flags.ignores_case = true
            }
            "case-sensitive" | "caseful" | "nocase-insensitive" | "nocaseless" => {
                flags.ignores_case = false
            }
            _ => {}
        }
    }
    if text.starts_with('^') {
        return Err("lrgen has no `^` for the start of a line".into());
    }
    Parser { rest: text, file, depth: 0, size: 0 }.whole(flags)
}

struct Parser<'a> {
    rest: &'a str,
    file: &'a File<'a>,
    depth: usize,
    size: usize,
}

impl Parser<'_> {
    fn whole(&mut self, flags: Flags) -> Parsed<Regex> {
        let regex = self.choice(flags)?;
        if self.rest.is_empty() { Ok(regex) } else { Err("a `)` has no `(`".into()) }
    }

    fn choice(&mut self, flags: Flags) -> Parsed<Regex> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err("its groups or definitions nest too deeply".into());
        }
        let mut choices = vec![self.sequence(flags)?];
        while self.take("|") {
            choices.push(self.sequence(flags)?);
        }
        self.depth -= 1;
        Ok(if choices.len() == 1 { choices.remove(0) } else { Regex::Choice(choices) })
    }

    fn sequence(&mut self, flags: Flags) -> Parsed<Regex> {
        let mut parts = Vec::new();
        loop {
            self.pass_comments(flags);
            if self.rest.is_empty() || self.rest.starts_with(['|', ')']) {
                return Ok(if parts.len() == 1 { parts.remove(0) } else { Regex::Sequence(parts) });
            }
            let is_bare_character = !self.rest.starts_with(['"', '(', '{']);
            let mut part = self.atom(flags)?;
            for depth in self.depth.. {
                self.pass_comments(flags);
                let Some((least, most)) = self.count()? else { break };
                if depth > MAX_DEPTH || (is_bare_character && matches!(part, Regex::Wide(_))) {
                    return Err(
                        "a repetition here does not apply to a whole character or group".into()
                    );
                }
                part = Regex::Repeat(Box::new(part), least, most);
            }
            parts.push(part);
        }
    }

    fn pass_comments(&mut self, flags: Flags) {
        loop {
            if flags.ignores_space {
                self.rest = self.rest.trim_start();
            }
            let closer = if self.take("(?#") {
                ")"
            } else if flags.ignores_space && self.take("/*") {
                "*/"
            } else {
                return;
            };
            self.rest = self.rest.split_once(closer).map_or("", |it| it.1);
        }
    }

    fn count(&mut self) -> Parsed<Option<(usize, Option<usize>)>> {
        for (sign, count) in [("*", (0, None)), ("+", (1, None)), ("?", (0, Some(1)))] {
            if self.take(sign) {
                return Ok(Some(count));
            }
        }
        let braced =
            self.rest.strip_prefix('{').filter(|it| it.starts_with(|it: char| it.is_ascii_digit()));
        let Some((count, rest)) = braced.and_then(|it| it.split_once('}')) else { return Ok(None) };
        self.rest = rest;
        let number = |text: &str| {
            text.parse()
                .ok()
                .filter(|&it| it <= MAX_SIZE)
                .ok_or(format!("`{{{count}}}` is no usable count"))
        };
        let (least, most) = count.split_once(',').unwrap_or((count, count));
        let (least, most) =
            (number(least)?, if most.is_empty() { None } else { Some(number(most)?) });
        if most.is_some_and(|most| most < least) {
            return Err(format!("`{{{count}}}` counts backwards"));
        }
        Ok(Some((least, most)))
    }

    fn atom(&mut self, flags: Flags) -> Parsed<Regex> {
        self.size += 1;
        if self.size > MAX_SIZE {
            return Err("with its definitions written out, it is too large".into());
        }
        if self.rest.starts_with('/') || self.rest == "$" {
            Err("lrgen has no trailing context, which `/` and `$` are".into())
        } else if self.rest.starts_with(['*', '+', '?']) {
            Err("a repetition has nothing before it".into())
        } else if self.take("(") {
            let flags = self.flags(flags)?;
            let group = self.choice(flags)?;
            if self.take(")") { Ok(group) } else { Err("a `(` has no `)`".into()) }
        } else if self.take("{") {
            self.definition(flags)
        } else if self.take("\"") {
            let mut parts = Vec::new();
            while !self.take("\"") {
                parts.push(self.character(flags)?);
            }
            Ok(if parts.len() == 1 { parts.remove(0) } else { Regex::Sequence(parts) })
        } else if self.take(".") {
            let bytes =
                (0..BYTES).filter(|&it| flags.dot_takes_newline || it != usize::from(b'\n'));
            Ok(Regex::Set(BitSet::from_members(BYTES, bytes)))
        } else if self.rest.starts_with('[') {
            self.classes(flags).map(Regex::Set)
        } else {
            self.character(flags)
        }
    }

    /// What follows the `(` of `(?i-s:…)`.
    fn flags(&mut self, mut flags: Flags) -> Parsed<Flags> {
        if !self.take("?") {
            return Ok(flags);
        }
        let (letters, rest) = self.rest.split_once(':').ok_or("a `(?` has no `:`")?;
        let mut is_on = true;
        for letter in letters.chars() {
            match letter {
                '-' => is_on = false,
                'i' => flags.ignores_case = is_on,
                's' => flags.dot_takes_newline = is_on,
                'x' => flags.ignores_space = is_on,
                _ => return Err(format!("`{letter}` is no flag")),
            }
        }
        self.rest = rest;
        Ok(flags)
    }

    fn definition(&mut self, flags: Flags) -> Parsed<Regex> {
        let (name, after) = self.rest.split_once('}').ok_or("a `{` has no `}`")?;
        self.rest = self.file.definitions.get(name).ok_or(format!("`{name}` is not defined"))?;
        if self.rest.starts_with('^') {
            return Err("lrgen has no `^` for the start of a line".into());
        }
        let regex = self.whole(flags)?;
        self.rest = after;
        Ok(regex)
    }

    fn character(&mut self, flags: Flags) -> Parsed<Regex> {
        if let Some(wide) = self.rest.chars().next().filter(|it| !it.is_ascii()) {
            self.rest = &self.rest[wide.len_utf8()..];
            return Ok(Regex::Wide(wide));
        }
        Ok(Regex::Set(folded(BitSet::from_members(BYTES, [self.byte()?]), flags)))
    }

    /// A class, with those that `{-}` takes from it and `{+}` adds.
    fn classes(&mut self, flags: Flags) -> Parsed<BitSet> {
        let mut set = self.class(flags)?;
        loop {
            if self.take("{+}") {
                set.union_with(&self.class(flags)?);
            } else if self.take("{-}") {
                for byte in self.class(flags)?.members() {
                    set.remove(byte);
                }
            } else if set.is_empty() {
                return Err("a class is empty".into());
            } else {
                return Ok(set);
            }
        }
    }

    fn class(&mut self, flags: Flags) -> Parsed<BitSet> {
        if !self.take("[") {
            return Err("a class must follow `{-}` and `{+}`".into());
        }
        let (is_negated, mut members) = (self.take("^"), Vec::new());
        while members.is_empty() || !self.take("]") {
            if let Some(named) = self.named_class()? {
                members.extend(named);
                continue;
            }
            let first = self.byte()?;
            let last =
                if !self.rest.starts_with("-]") && self.take("-") { self.byte()? } else { first };
            if last < first {
                return Err("a range in a class goes backwards".into());
            }
            members.extend(first..=last);
        }
        let set = folded(BitSet::from_members(BYTES, members), flags);
        Ok(BitSet::from_members(BYTES, (0..BYTES).filter(|&byte| set.contains(byte) != is_negated)))
    }

    /// `[:alpha:]` or `[:^alpha:]`
    fn named_class(&mut self) -> Parsed<Option<Vec<usize>>> {
        let named = self.rest.strip_prefix("[:").and_then(|it| it.split_once(":]"));
        let is_name = |name: &str| name.chars().all(|it| it.is_ascii_alphabetic() || it == '^');
        let Some((name, rest)) = named.filter(|it| is_name(it.0)) else { return Ok(None) };
        let test: fn(&u8) -> bool = match name.trim_start_matches('^') {
            "alnum" => u8::is_ascii_alphanumeric,
            "alpha" => u8::is_ascii_alphabetic,
            "blank" => |byte| b" \t".contains(byte),
            "cntrl" => u8::is_ascii_control,
            "digit" => u8::is_ascii_digit,
            "graph" => u8::is_ascii_graphic,
            "lower" => u8::is_ascii_lowercase,
            "print" => |byte| (b' '..=b'~').contains(byte),
            "punct" => u8::is_ascii_punctuation,
            "space" => |byte| b" \t\n\x0B\x0C\r".contains(byte),
            "upper" => u8::is_ascii_uppercase,
            "xdigit" => u8::is_ascii_hexdigit,
            _ => return Err(format!("`[:{name}:]` is no class")),
        };
        self.rest = rest;
        Ok(Some(
            (0..=u8::MAX)
                .filter(|byte| test(byte) != name.starts_with('^'))
                .map(usize::from)
                .collect(),
        ))
    }

    /// An ASCII character or an escape.
    fn byte(&mut self) -> Parsed<usize> {
        let is_escape = self.take("\\");
        let first = self.rest.chars().next().ok_or("a string or a class is never closed")?;
        if !first.is_ascii() {
            return Err(format!("flex takes `{first}` here as separate bytes"));
        }
        let digits = |skip: usize, radix: u32, most: usize| {
            let count =
                self.rest[skip..].chars().take(most).take_while(|it| it.is_digit(radix)).count();
            Some((
                usize::from_str_radix(&self.rest[skip..skip + count], radix).ok()? % BYTES,
                skip + count,
            ))
        };
        let control = "abtnvfr".find(first).map(|index| (usize::from(b'\x07') + index, 1));
        let escape = match first {
            _ if !is_escape => None,
            'x' => digits(1, 16, 2),
            _ => digits(0, 8, 3).or(control),
        };
        let (byte, length) = escape.unwrap_or((first as usize, 1));
        self.rest = &self.rest[length..];
        Ok(byte)
    }

    fn take(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }
}

/// `set` with both cases of its letters, if the flags say so.
fn folded(mut set: BitSet, flags: Flags) -> BitSet {
    if flags.ignores_case {
        for byte in set.members().into_iter().map(|it| it as u8) {
            set.insert(byte.to_ascii_lowercase().into());
            set.insert(byte.to_ascii_uppercase().into());
        }
    }
    set
}
