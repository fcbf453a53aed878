//! Rust identifiers from any text.

use crate::lists::CollectVec;
use crate::text::is_word_character;
use std::collections::HashSet;

const KEYWORDS: [&str; 48] = [
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn",
    "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let",
    "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return",
    "static", "struct", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use",
    "virtual", "where", "while", "yield",
];
/// These cannot be raw identifiers.
const PATH_KEYWORDS: [&str; 5] = ["_", "crate", "self", "Self", "super"];

const SIGNS: [(char, &str); 35] = [
    ('!', "Bang"),
    ('"', "Quote"),
    ('#', "Hash"),
    ('$', "Dollar"),
    ('%', "Percent"),
    ('&', "Amp"),
    ('\'', "Apostrophe"),
    ('(', "LParen"),
    (')', "RParen"),
    ('*', "Star"),
    ('+', "Plus"),
    (',', "Comma"),
    ('-', "Minus"),
    ('.', "Dot"),
    ('/', "Slash"),
    (':', "Colon"),
    (';', "Semicolon"),
    ('<', "Lt"),
    ('=', "Eq"),
    ('>', "Gt"),
    ('?', "Question"),
    ('@', "At"),
    ('[', "LBracket"),
    ('\\', "Backslash"),
    (']', "RBracket"),
    ('^', "Caret"),
    ('_', "Underscore"),
    ('`', "Backtick"),
    ('{', "LBrace"),
    ('|', "Pipe"),
    ('}', "RBrace"),
    ('~', "Tilde"),
    ('\n', "Newline"),
    ('\t', "Tab"),
    (' ', "Space"),
];

/// The names given out so far.
#[derive(Default)]
pub struct Unique(HashSet<String>);

impl Unique {
    pub fn reserve(&mut self, name: &str) {
        self.0.insert(name.to_owned());
    }

    /// `name`, with a number after it if it is taken.
    pub fn claim(&mut self, name: String) -> String {
        let mut candidate = name.clone();
        for number in 2.. {
            if self.0.insert(candidate.clone()) {
                break;
            }
            candidate = format!("{name}_{number}");
        }
        candidate
    }
}

/// `name`, with one `_` for each run of characters that an identifier cannot hold.
pub fn plain(name: &str) -> String {
    // The name of a deeply nested instance can be kilobytes long.
    const MAX_LENGTH: usize = 200;
    let words =
        name.split(|it: char| !is_word_character(it)).filter(|it| !it.is_empty()).collect_vec();
    if words.is_empty() {
        "_".to_owned()
    } else {
        with_valid_start(words.join("_").chars().take(MAX_LENGTH).collect())
    }
}

/// `key_value` for `keyValue`, `KEY_VALUE` and `key-value`.
pub fn snake_case(word: &str) -> String {
    let mut spaced = String::new();
    let mut follows_lower_case = false;
    for character in word.chars() {
        if follows_lower_case && character.is_uppercase() {
            spaced.push('_');
        }
        spaced.push(if is_word_character(character) { character } else { '_' });
        follows_lower_case = character.is_lowercase();
    }
    let lower = spaced.to_lowercase();
    let mut parts = lower.split('_').filter(|part| !part.is_empty()).collect_vec();
    if !parts.first().is_some_and(|it| it.starts_with(unicode_ident::is_xid_start)) {
        parts.insert(0, "part");
    }
    parts.join("_")
}

/// `KeyValue` for `key_value`, `KEY_VALUE` and `key-value`.
pub fn camel_case(word: &str) -> String {
    let capitalised = |part: &str| {
        let mut characters = part.chars();
        characters
            .next()
            .into_iter()
            .flat_map(char::to_uppercase)
            .chain(characters)
            .collect::<String>()
    };
    snake_case(word).split('_').map(capitalised).collect()
}

pub fn is_keyword(word: &str) -> bool {
    KEYWORDS.contains(&word) || PATH_KEYWORDS.contains(&word)
}

/// `"else"` is `Else`, and `"<="` is `LtEq`.
pub fn spell_out(literal: &str) -> String {
    let mut name = String::new();
    let mut starts_word = true;
    for character in literal.chars() {
        let is_letter = character != '_' && is_word_character(character);
        match SIGNS.iter().find(|sign| sign.0 == character) {
            Some((_, word)) => name += word,
            // rustc warns of a lone `Λ`, which looks like a Latin letter.
            None if !is_letter
                || (!character.is_ascii() && literal.len() == character.len_utf8()) =>
            {
                name += &format!("U{:04X}", u32::from(character))
            }
            None if starts_word => name.extend(character.to_uppercase()),
            None => name.push(character),
        }
        starts_word = !is_letter;
    }
    with_valid_start(name)
}

fn with_valid_start(name: String) -> String {
    if name.starts_with(|it: char| it == '_' || unicode_ident::is_xid_start(it)) {
        name
    } else {
        format!("Token{name}")
    }
}

pub fn escape(name: String) -> String {
    match name.as_str() {
        word if KEYWORDS.contains(&word) => format!("r#{name}"),
        word if PATH_KEYWORDS.contains(&word) => format!("{name}_token"),
        _ => name,
    }
}

/// Whether the user's code may define a function of this name in the generated module.
#[cfg(feature = "cli")]
pub fn is_free_function_name(name: &str) -> bool {
    let is_generated =
        ["parse", "try_parse", "tokenize", "lr_", "Parser"].iter().any(|it| name.starts_with(it));
    escape(plain(name)) == name && !is_generated
}
