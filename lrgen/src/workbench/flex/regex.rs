//! A pattern of flex as a tree, and its spelling in lrgen's syntax. flex reads bytes.

use crate::bitset::BitSet;

pub const BYTES: usize = 256;
const ASCII: usize = 128;

#[derive(Clone, Debug, PartialEq)]
pub enum Regex {
    /// One of these bytes.
    Set(BitSet),
    /// The bytes of a character beyond ASCII.
    Wide(char),
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    /// At least so many, and at most so many.
    Repeat(Box<Regex>, usize, Option<usize>),
}

/// What the patterns of a converted lexer read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Alphabet {
    /// A set that has all bytes beyond ASCII matches any such character.
    Characters,
    Bytes,
}

impl Regex {
    pub fn byte(byte: u8) -> Self {
        Self::Set(BitSet::from_members(BYTES, [byte.into()]))
    }

    /// Whether it tells bytes beyond ASCII apart.
    pub fn needs_bytes(&self) -> bool {
        match self {
            Self::Set(set) => {
                ![0, BYTES - ASCII].contains(&(ASCII..BYTES).filter(|&it| set.contains(it)).count())
            }
            Self::Wide(_) => false,
            Self::Sequence(parts) | Self::Choice(parts) => parts.iter().any(Self::needs_bytes),
            Self::Repeat(inner, ..) => inner.needs_bytes(),
        }
    }

    /// The bytes that it matches, if it matches only single ones.
    pub fn single_bytes(&self) -> Option<BitSet> {
        match self {
            Self::Set(set) => Some(set.clone()),
            Self::Choice(choices) => {
                let mut all = BitSet::new(BYTES);
                for choice in choices {
                    all.union_with(&choice.single_bytes()?);
                }
                Some(all)
            }
            _ => None,
        }
    }

    /// Whether it matches the text that is only `byte`.
    pub fn matches_byte(&self, byte: usize) -> bool {
        match self {
            Self::Set(set) => set.contains(byte),
            Self::Wide(_) | Self::Repeat(_, _, Some(0)) => false,
            Self::Choice(choices) => choices.iter().any(|it| it.matches_byte(byte)),
            Self::Sequence(parts) => {
                match Vec::from_iter(parts.iter().filter(|it| !it.is_nullable()))[..] {
                    [] => parts.iter().any(|it| it.matches_byte(byte)),
                    [only] => only.matches_byte(byte),
                    _ => false,
                }
            }
            Self::Repeat(inner, least, _) => {
                (*least <= 1 || inner.is_nullable()) && inner.matches_byte(byte)
            }
        }
    }

    /// Whether it makes a difference that a set takes a character beyond ASCII whole, and not one byte of it.
    pub fn counts_bytes(&self) -> bool {
        match self {
            Self::Set(set) => set.contains(BYTES - 1),
            Self::Wide(_) | Self::Repeat(_, 0 | 1, None) => false,
            Self::Sequence(parts) | Self::Choice(parts) => parts.iter().any(Self::counts_bytes),
            Self::Repeat(inner, ..) => inner.counts_bytes(),
        }
    }

    fn is_nullable(&self) -> bool {
        match self {
            Self::Set(_) | Self::Wide(_) => false,
            Self::Sequence(parts) => parts.iter().all(Self::is_nullable),
            Self::Choice(choices) => choices.iter().any(Self::is_nullable),
            Self::Repeat(inner, least, _) => *least == 0 || inner.is_nullable(),
        }
    }

    /// The same without classes that have no members, which lrgen refuses. `None` if it then matches nothing.
    pub fn without_empty_classes(&self) -> Option<Self> {
        match self {
            Self::Set(set) if set.is_empty() => None,
            Self::Set(_) | Self::Wide(_) => Some(self.clone()),
            Self::Sequence(parts) => parts
                .iter()
                .map(Self::without_empty_classes)
                .collect::<Option<_>>()
                .map(Self::Sequence),
            Self::Choice(all) => {
                let mut choices =
                    Vec::from_iter(all.iter().filter_map(Self::without_empty_classes));
                if choices.len() > 1 { Some(Self::Choice(choices)) } else { choices.pop() }
            }
            Self::Repeat(inner, least, most) => match inner.without_empty_classes() {
                Some(inner) => Some(Self::Repeat(Box::new(inner), *least, *most)),
                None => (*least == 0).then(|| Self::Sequence(Vec::new())),
            },
        }
    }

    /// The same without the empty string, which lrgen refuses and flex could only loop on. `None` if
    /// nothing else is left.
    pub fn without_empty(&self) -> Option<Self> {
        if !self.is_nullable() {
            return Some(self.clone());
        }
        let mut choices = Vec::new();
        match self {
            Self::Set(_) | Self::Wide(_) | Self::Repeat(_, _, Some(0)) => {}
            Self::Choice(all) => choices.extend(all.iter().filter_map(Self::without_empty)),
            Self::Sequence(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    let sequence =
                        |first: Self| Self::Sequence([&[first], &parts[index + 1..]].concat());
                    choices.extend(part.without_empty().map(sequence));
                }
            }
            Self::Repeat(inner, _, most) => {
                choices
                    .extend(inner.without_empty().map(|it| Self::Repeat(Box::new(it), 1, *most)));
            }
        }
        if choices.len() > 1 { Some(Self::Choice(choices)) } else { choices.pop() }
    }

    /// As a raw string.
    pub fn literal(&self, alphabet: Alphabet) -> String {
        let flags = if alphabet == Alphabet::Bytes { "(?-u)" } else { "" };
        let text = format!("{flags}{}", self.spelling(alphabet));
        // A `#` is always escaped, so none can follow a quote.
        if text.contains('"') { format!("r#\"{text}\"#") } else { format!("r\"{text}\"") }
    }

    fn spelling(&self, alphabet: Alphabet) -> String {
        match self {
            Self::Set(set) => class(set, alphabet),
            Self::Wide(character) if alphabet == Alphabet::Characters => {
                format!("\\u{{{:X}}}", u32::from(*character))
            }
            Self::Wide(character) => {
                character.to_string().bytes().map(|it| escaped(it.into())).collect()
            }
            Self::Choice(choices) => {
                choices.iter().map(|it| it.spelling(alphabet)).collect::<Vec<_>>().join("|")
            }
            Self::Sequence(parts) => {
                let part = |it: &Self| match it {
                    Self::Choice(_) => format!("({})", it.spelling(alphabet)),
                    _ => it.spelling(alphabet),
                };
                parts.iter().map(part).collect()
            }
            Self::Repeat(inner, least, most) => {
                let count = match (least, most) {
                    (0, None) => "*".to_owned(),
                    (1, None) => "+".to_owned(),
                    (0, Some(1)) => "?".to_owned(),
                    (_, None) => format!("{{{least},}}"),
                    (_, Some(most)) if most == least => format!("{{{least}}}"),
                    (_, Some(most)) => format!("{{{least},{most}}}"),
                };
                match **inner {
                    Self::Set(_) => format!("{}{count}", inner.spelling(alphabet)),
                    _ => format!("({}){count}", inner.spelling(alphabet)),
                }
            }
        }
    }
}

fn class(set: &BitSet, alphabet: Alphabet) -> String {
    let end = if alphabet == Alphabet::Bytes { BYTES } else { ASCII };
    let is_negated =
        set.contains(BYTES - 1) && (alphabet == Alphabet::Characters || set.len() > ASCII);
    let members: Vec<usize> = (0..end).filter(|&byte| set.contains(byte) != is_negated).collect();
    let mut ranges = String::new();
    for run in members.chunk_by(|one, next| one + 1 == *next) {
        match *run {
            [first, _, .., last] if run.len() > 2 => {
                ranges += &format!("{}-{}", escaped(first), escaped(last))
            }
            _ => ranges.extend(run.iter().map(|&byte| escaped(byte))),
        }
    }
    match (is_negated, members.len()) {
        (true, 0) => "(?s:.)".to_owned(),
        (true, _) => format!("[^{ranges}]"),
        (false, 1) => ranges,
        (false, _) => format!("[{ranges}]"),
    }
}

fn escaped(byte: usize) -> String {
    match char::from(byte as u8) {
        '\n' => "\\n".to_owned(),
        '\r' => "\\r".to_owned(),
        '\t' => "\\t".to_owned(),
        plain @ ' '..='~' => regex_syntax::escape(&plain.to_string()),
        _ => format!("\\x{byte:02X}"),
    }
}
