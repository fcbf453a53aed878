//! The input of `lrgen parse` as terminals: lexed by the grammar's patterns, or given word by word.

use super::interpret::Problem;
use crate::grammar::{Grammar, Lexeme, Lexer, Matcher, SymbolId};
use crate::text::one_line;
use anyhow::{Context, Result};
use lrgen_runtime::__private::{lex_error, unknown_text};
use lrgen_runtime::LexError;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind, PatternID};
use std::collections::HashMap;
use std::ops::Range;

pub struct Input {
    pub text: String,
    pub tokens: Vec<(Result<SymbolId, LexError>, Range<usize>)>,
    /// Whether `text` is a list of terminals, and not source text.
    pub is_words: bool,
}

impl Input {
    /// Without patterns in the grammar, `text` is read as words.
    pub fn lex(grammar: &Grammar, text: String) -> Result<Self> {
        let Lexer::Generated(lexemes) = &grammar.lexer else {
            return Ok(Self::words(grammar, text));
        };
        let pattern = |lexeme: &Lexeme| match &lexeme.matcher {
            Matcher::Literal(text) => regex_syntax::escape(text),
            Matcher::LiteralOfAnyCase(text) => format!("(?i){}", regex_syntax::escape(text)),
            Matcher::Pattern(pattern) => pattern.clone(),
        };
        let config = DFA::config().match_kind(MatchKind::All).cache_capacity(64 << 20);
        let patterns: Vec<String> = lexemes.iter().map(pattern).collect();
        let dfa: DFA = DFA::builder()
            .configure(config)
            .build_many(&patterns)
            .context("cannot compile the grammar's patterns")?;
        let mut cache: Cache = dfa.create_cache();
        let mut tokens = Vec::new();
        let mut start: usize = 0;
        while start < text.len() {
            let (lexeme, length) = longest_match(&dfa, &mut cache, &text.as_bytes()[start..])?;
            let end: usize = (start + length.max(1)..)
                .find(|&it| text.is_char_boundary(it))
                .unwrap_or(text.len());
            match lexeme {
                Some(lexeme) => tokens
                    .extend(lexemes[lexeme.as_usize()].token.map(|token| (Ok(token), start..end))),
                None => tokens.push((Err(unknown_text(&text[start..end])), start..end)),
            }
            start = end;
        }
        Ok(Self { text, tokens, is_words: false })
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
        let mut spaced: Vec<&str> =
            meanings.keys().map(String::as_str).filter(|it| it.contains(' ')).collect();
        spaced.sort_by_key(|word| std::cmp::Reverse(word.len()));
        let mut tokens = Vec::new();
        let mut rest: &str = text.trim_start();
        while let Some(word) = rest.split_whitespace().next() {
            let fits = |it: &&str| {
                rest.strip_prefix(it)
                    .is_some_and(|after| after.is_empty() || after.starts_with(char::is_whitespace))
            };
            let word: &str = if meanings.contains_key(word) {
                word
            } else {
                spaced.iter().copied().find(fits).unwrap_or(word)
            };
            let start: usize = text.len() - rest.len();
            rest = rest[word.len()..].trim_start();
            // Examples end in `$end`, and may be pasted as they are.
            if word != "$end" || !rest.is_empty() {
                let unknown =
                    || lex_error(format!("`{}` is not a token of this grammar", one_line(word)));
                tokens.push((
                    meanings.get(word).copied().ok_or_else(unknown),
                    start..start + word.len(),
                ));
            }
        }
        Self { text, tokens, is_words: true }
    }

    /// The first piece of text that is no token.
    pub fn first_problem(&self) -> Option<Problem> {
        self.tokens.iter().find_map(|(token, span)| {
            Some(Problem::new(token.as_ref().err()?.to_string(), &[], span.clone(), &self.text))
        })
    }

    /// The terminals and their spans, without what is no token.
    pub fn terminals(&self) -> impl Iterator<Item = (SymbolId, Range<usize>)> {
        self.tokens.iter().filter_map(|(token, span)| Some((*token.as_ref().ok()?, span.clone())))
    }
}

/// As in logos, the longest match wins, and of those the first pattern. Without a match, the length
/// is that of the text that could still have become one.
fn longest_match(dfa: &DFA, cache: &mut Cache, text: &[u8]) -> Result<(Option<PatternID>, usize)> {
    let mut state = dfa.start_state(cache, &start::Config::new().anchored(Anchored::Yes))?;
    let mut best: Option<(PatternID, usize)> = None;
    let mut length: usize = 0;
    loop {
        state = match text.get(length) {
            Some(&byte) => dfa.next_state(cache, state, byte)?,
            None => dfa.next_eoi_state(cache, state)?,
        };
        // The automaton reports a match one byte late.
        if state.is_match() {
            let patterns = (0..dfa.match_len(cache, state))
                .map(|index| dfa.match_pattern(cache, state, index));
            best = patterns.min().map(|pattern| (pattern, length));
        }
        if state.is_dead() || length == text.len() {
            return Ok(best.map_or((None, length), |(pattern, length)| (Some(pattern), length)));
        }
        length += 1;
    }
}
