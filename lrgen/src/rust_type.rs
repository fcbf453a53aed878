//! Rust types as text. lrgen does not parse them, but it has to find their ends and their lifetimes.

use crate::lists::CollectVec;
use crate::text::{is_word_character, word_length, word_offsets};

/// The lifetime of the text that is parsed.
pub const INPUT: &str = "'input";
/// The words that start a function's signature, whose left-out lifetimes are its own.
pub const SIGNATURES: [&str; 4] = ["fn", "Fn", "FnMut", "FnOnce"];

/// Follows the brackets of a type, one character at a time.
#[derive(Default)]
pub struct Brackets {
    /// The openers so far. `;` stands for the length of an array, which is open until its `]`.
    open: Vec<char>,
    previous: char,
}

impl Brackets {
    /// Returns `false` if `character` closes something that was opened before the text began.
    pub fn take(&mut self, character: char) -> bool {
        let previous = std::mem::replace(&mut self.previous, character);
        // In a constant, as in `[u8; 1 << 4]`, `<` and `>` are operators.
        let is_in_constant = self.open.iter().any(|it| matches!(it, '{' | ';'));
        match character {
            '<' | '>' if is_in_constant => {}
            '>' if previous == '-' => {}
            '<' | '(' | '[' | '{' => self.open.push(character),
            ';' if self.open.last() == Some(&'[') => self.open.push(character),
            '>' => return self.close('<'),
            ')' => return self.close('('),
            ']' => return self.close('['),
            '}' => return self.close('{'),
            _ => {}
        }
        true
    }

    pub fn is_balanced(&self) -> bool {
        self.open.is_empty()
    }

    fn close(&mut self, opener: char) -> bool {
        let position = self.open.iter().rposition(|&it| it == opener);
        self.open.truncate(position.unwrap_or(self.open.len()));
        position.is_some()
    }
}

/// The length of `text` up to a comma or a closing bracket that belongs to what encloses it.
pub fn item_length(text: &str) -> usize {
    let mut brackets = Brackets::default();
    for (index, character) in text.char_indices() {
        if !brackets.take(character) || (character == ',' && brackets.is_balanced()) {
            return index;
        }
    }
    text.len()
}

/// The parts of `text` between the commas that no bracket encloses.
pub fn split_commas(text: &str) -> Vec<&str> {
    split_at_each(text, ',')
}

/// The same for any `separator`.
pub fn split_at_each(text: &str, separator: char) -> Vec<&str> {
    let mut brackets = Brackets::default();
    let parts = text.split(|it| brackets.take(it) && it == separator && brackets.is_balanced());
    parts.map(str::trim).filter(|part| !part.is_empty()).collect_vec()
}

/// `T::Item` and `Clone + 'a` for `T::Item: Clone + 'a`.
pub fn split_bounds(predicate: &str) -> Option<(&str, &str)> {
    let mut brackets = Brackets::default();
    let (colon, _) = predicate.char_indices().find(|&(at, character)| {
        let is_path = predicate[..at].ends_with(':') || predicate[at..].starts_with("::");
        brackets.take(character) && character == ':' && brackets.is_balanced() && !is_path
    })?;
    Some((predicate[..colon].trim(), predicate[colon + 1..].trim()))
}

/// The named lifetimes in `ty` that no `for<…>` in it declares.
pub fn free_lifetimes(ty: &str) -> Vec<&str> {
    let binder =
        |at: usize| ty[at + "for".len()..].trim_start().strip_prefix('<')?.split('>').next();
    let bound = word_offsets(ty, "for").filter_map(binder).flat_map(split_commas).collect_vec();
    let mut free = Vec::new();
    for (at, _) in ty.match_indices('\'') {
        let (lifetime, after) = ty[at..].split_at(1 + word_length(&ty[at + 1..]));
        let is_character = after.starts_with('\'');
        if !is_character
            && !["'", "'_", "'static"].contains(&lifetime)
            && !bound.contains(&lifetime)
        {
            free.push(lifetime);
        }
    }
    free
}

/// Whether `ty` has a `&` or a `'_` that needs a name wherever a value of it is stored.
pub fn lacks_lifetime(ty: &str) -> bool {
    // A macro or a constant may use `&` in any way.
    let is_exempt = SIGNATURES.iter().any(|it| word_offsets(ty, it).next().is_some())
        || ty.contains(['!', '{', ';']);
    let is_elided = |after: &str| !after.trim_start().starts_with('\'');
    let is_anonymous = |after: &str| !after.starts_with(is_word_character);
    !is_exempt && (ty.split('&').skip(1).any(is_elided) || ty.split("'_").skip(1).any(is_anonymous))
}

/// `ty` with each name or lifetime that `replacement` knows replaced. The later parts of a path stay.
pub fn substitute<'a>(ty: &'a str, replacement: impl Fn(&str) -> Option<&'a str>) -> String {
    let mut text = String::new();
    let mut rest = ty;
    while let Some(start) = rest.find(|it| it == '\'' || is_word_character(it)) {
        let quote = usize::from(rest[start..].starts_with('\''));
        let (word, after) = rest[start..].split_at(quote + word_length(&rest[start + quote..]));
        text += &rest[..start];
        text += replacement(word).filter(|_| !text.ends_with("::")).unwrap_or(word);
        rest = after;
    }
    text + rest
}

/// The `'a` and the `T` of `&'a mut T`.
pub fn mutable_referent(ty: &str) -> Option<(&str, &str)> {
    let (lifetime, rest) = ty.strip_prefix('&')?.split_once(' ')?;
    Some((lifetime, rest.trim_start().strip_prefix("mut ")?))
}
