//! Input for a grammar that is not compiled: text for its patterns to lex, or terminals word by word.
//!
//! Tokens are made as they are asked for, so that a large input takes no memory beyond its text.

use crate::grammar::{Grammar, Lexer, SymbolId};
use crate::text::one_line;
use lrgen_runtime::__private::{lex_error, unknown_text};
use lrgen_runtime::LexError;
use regex_automata::hybrid::BuildError;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind, PatternID};
use std::collections::HashMap;
use std::ops::Range;

/// The memory for the states of the lexer, which are built as the text needs them. A lexer that
/// rustc can compile needs less.
const CACHE_BYTES: usize = 64 << 20;

pub struct Input {
    pub text: String,
    reading: Reading,
}

/// A terminal, or text that is none.
pub type Token = (Result<SymbolId, LexError>, Range<usize>);

enum Reading {
    Patterns {
        dfa: Box<DFA>,
        /// For each pattern. `None` is for `%skip`.
        tokens: Vec<Option<SymbolId>>,
    },
    Words {
        meanings: HashMap<String, SymbolId>,
        /// The words that hold a space, longest first.
        phrases: Vec<String>,
    },
}

impl Input {
    /// Without patterns in the grammar, `text` is read as words.
    pub fn lex(grammar: &Grammar, text: String) -> Result<Self, Box<BuildError>> {
        let Lexer::Generated(lexemes) = &grammar.lexer else {
            return Ok(Self::words(grammar, text));
        };
        let patterns: Vec<String> = lexemes.iter().map(|it| it.matcher.regex()).collect();
        let config = DFA::config().match_kind(MatchKind::All).cache_capacity(CACHE_BYTES);
        let dfa = Box::new(DFA::builder().configure(config).build_many(&patterns)?);
        let tokens = lexemes.iter().map(|it| it.token).collect();
        Ok(Self { text, reading: Reading::Patterns { dfa, tokens } })
    }

    /// A word is a token's name, or else its alias or literal, with or without quotes.
    pub fn words(grammar: &Grammar, text: String) -> Self {
        let all = || grammar.terminals().skip(1).filter(|&it| grammar.symbols[it].is_token);
        let mut meanings: HashMap<String, SymbolId> =
            all().map(|token| (grammar.name(token).to_owned(), token)).collect();
        for token in all() {
            for word in grammar.symbols[token].literal.iter().chain(&grammar.symbols[token].alias) {
                for spelling in [word.clone(), format!("\"{word}\""), format!("'{word}'")] {
                    meanings.entry(spelling).or_insert(token);
                }
            }
        }
        let mut phrases: Vec<String> =
            meanings.keys().filter(|it| it.contains(' ')).cloned().collect();
        phrases.sort_by_key(|word| std::cmp::Reverse(word.len()));
        Self { text, reading: Reading::Words { meanings, phrases } }
    }

    /// Whether the text is a list of terminals, and not source text.
    pub fn is_words(&self) -> bool {
        matches!(self.reading, Reading::Words { .. })
    }

    pub fn tokens(&self) -> Box<dyn Iterator<Item = Token> + '_> {
        let (text, mut offset) = (self.text.as_str(), 0);
        match &self.reading {
            Reading::Patterns { dfa, tokens } => {
                let mut cache = dfa.create_cache();
                Box::new(std::iter::from_fn(move || {
                    next_token(dfa, &mut cache, tokens, text, &mut offset)
                }))
            }
            Reading::Words { meanings, phrases } => Box::new(std::iter::from_fn(move || {
                next_word(meanings, phrases, text, &mut offset)
            })),
        }
    }

    /// The terminals and their spans, without what is no token.
    pub fn terminals(&self) -> impl Iterator<Item = (SymbolId, Range<usize>)> {
        self.tokens().filter_map(|(token, span)| Some((token.ok()?, span)))
    }
}

fn next_word(
    meanings: &HashMap<String, SymbolId>,
    phrases: &[String],
    text: &str,
    offset: &mut usize,
) -> Option<Token> {
    let rest = text[*offset..].trim_start();
    let mut word = rest.split_whitespace().next()?;
    if !meanings.contains_key(word) {
        let ends_word = |after: &str| after.is_empty() || after.starts_with(char::is_whitespace);
        let phrase =
            phrases.iter().find(|it| rest.strip_prefix(it.as_str()).is_some_and(ends_word));
        word = phrase.map_or(word, String::as_str);
    }
    let start = text.len() - rest.len();
    *offset = start + word.len();
    // Examples end in `$end`, and may be pasted as they are.
    if word == "$end" && text[*offset..].trim_start().is_empty() {
        return None;
    }
    let unknown = || lex_error(format!("`{}` is not a token of this grammar", one_line(word)));
    Some((meanings.get(word).copied().ok_or_else(unknown), start..*offset))
}

fn next_token(
    dfa: &DFA,
    cache: &mut Cache,
    tokens: &[Option<SymbolId>],
    text: &str,
    offset: &mut usize,
) -> Option<Token> {
    while *offset < text.len() {
        let start = *offset;
        // The automaton is set up never to give up, so it has no errors.
        let (pattern, length) =
            longest_match(dfa, cache, &text.as_bytes()[start..]).unwrap_or_default();
        *offset = (start + length.max(1)..).find(|&it| text.is_char_boundary(it))?;
        match pattern.map(|it| tokens[it.as_usize()]) {
            Some(Some(token)) => return Some((Ok(token), start..*offset)),
            Some(None) => {}
            None => return Some((Err(unknown_text(&text[start..*offset])), start..*offset)),
        }
    }
    None
}

/// As in logos, the longest match wins, and of those the first pattern. Without a match, the length
/// is that of the text that could still have become one.
fn longest_match(dfa: &DFA, cache: &mut Cache, text: &[u8]) -> Option<(Option<PatternID>, usize)> {
    let mut state = dfa.start_state(cache, &start::Config::new().anchored(Anchored::Yes)).ok()?;
    let mut best = None;
    let mut length = 0;
    loop {
        state = match text.get(length) {
            Some(&byte) => dfa.next_state(cache, state, byte).ok()?,
            None => dfa.next_eoi_state(cache, state).ok()?,
        };
        // The automaton reports a match one byte late.
        if state.is_match() {
            let patterns = (0..dfa.match_len(cache, state))
                .map(|index| dfa.match_pattern(cache, state, index));
            best = Some((patterns.min(), length));
        }
        if state.is_dead() || length == text.len() {
            return Some(best.unwrap_or((None, length)));
        }
        length += 1;
    }
}
