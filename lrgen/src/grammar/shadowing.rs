//! Warns of tokens that the generated lexer would never give as their author meant.

use super::lexicon::{Lexeme, Matcher};
use super::{Builder, Symbol};
use crate::diagnostic::{Concern, Diagnostic};
use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_syntax::hir::literal::{Extractor, Seq};
use std::cell::LazyCell;

/// The most patterns that are compared with each other.
const MAX_PATTERNS: usize = 300;
const PATTERN_HELP: &str = "a pattern is written r\"…\"";

impl Builder<'_> {
    pub(super) fn check_reach(&mut self, lexemes: &[Lexeme]) {
        let patterns: Vec<(&Lexeme, &str)> = lexemes
            .iter()
            .filter_map(|lexeme| match &lexeme.matcher {
                Matcher::Pattern(pattern) => Some((lexeme, pattern.as_str())),
                _ => None,
            })
            .collect();
        self.warn_of_missing_patterns(&patterns);
        self.warn_of_shadowed_patterns(&patterns[..patterns.len().min(MAX_PATTERNS)]);
    }

    /// For a grammar that has no pattern at all, and so may get no lexer.
    pub(super) fn warn_of_patterns_as_aliases(&mut self) {
        for symbol in self.grammar.lexed_tokens().map(|token| &self.grammar.symbols[token]) {
            if let Some(text) = symbol.alias.as_ref().filter(|text| has_class(text)) {
                let message = format!("{text:?} is an alias of `{}`, not its pattern", symbol.name);
                let warning = Diagnostic::warning(symbol.span, message).help(PATTERN_HELP);
                self.diagnostics.push(warning.concerning(Concern::Actions));
            }
        }
    }

    fn warn_of_missing_patterns(&mut self, patterns: &[(&Lexeme, &str)]) {
        for token in self.grammar.lexed_tokens() {
            let symbol: &Symbol = &self.grammar.symbols[token];
            let is_literal_only = || patterns.iter().all(|it| it.0.token != Some(token));
            if let Some(text) =
                symbol.literal.as_ref().filter(|it| lacks_pattern(symbol, it) && is_literal_only())
            {
                let message = format!("`{}` matches only the very text {text:?}", symbol.name);
                self.diagnostics.push(Diagnostic::warning(symbol.span, message).help(PATTERN_HELP));
            }
        }
    }

    fn warn_of_shadowed_patterns(&mut self, patterns: &[(&Lexeme, &str)]) {
        let matcher: LazyCell<Option<PikeVM>, _> = LazyCell::new(|| whole_matcher(patterns));
        for (index, &(lexeme, pattern)) in patterns.iter().enumerate().skip(1) {
            let (Some(token), Some(words)) = (lexeme.token, words_of(pattern)) else { continue };
            let Some(matcher) = &*matcher else {
                return;
            };
            let mut cache = matcher.create_cache();
            let mut winner =
                |word: &Vec<u8>| matcher.find(&mut cache, word).map(|it| it.pattern().as_usize());
            let Some(last) = words
                .iter()
                .map(|word| winner(word).unwrap_or(index))
                .max()
                .filter(|&it| it < index)
            else {
                continue;
            };
            let rival: &str = patterns[last].0.token.map_or("%skip", |it| self.grammar.name(it));
            let message = format!(
                "a pattern of `{}` never wins: `{rival}` is earlier, and matches the same text",
                self.grammar.name(token)
            );
            let warning = Diagnostic::warning(self.grammar.symbols[token].span, message);
            self.diagnostics.push(warning.help("declare it first"));
        }
    }
}

/// Whether the alias `text` was meant as a pattern, or as a name for messages beside one.
fn lacks_pattern(symbol: &Symbol, text: &str) -> bool {
    let is_number: bool = symbol.ty.as_ref().is_some_and(super::Type::is_number);
    has_class(text) || (is_number && symbol.conversion.is_none() && text.parse::<f64>().is_err())
}

/// Whether `text` holds something like `[0-9]`.
fn has_class(text: &str) -> bool {
    let class: Option<&str> = text.split_once('[').and_then(|it| Some(it.1.split_once(']')?.0));
    class.is_some_and(|it| it.contains('-') && it.contains(char::is_alphanumeric))
}

/// All that `pattern` matches, if that is a few words.
fn words_of(pattern: &str) -> Option<Vec<Vec<u8>>> {
    let words: Seq = Extractor::new().extract(&regex_syntax::parse(pattern).ok()?);
    Some(
        words
            .literals()
            .filter(|_| words.is_exact())?
            .iter()
            .map(|it| it.as_bytes().to_vec())
            .collect(),
    )
}

/// Finds the first pattern that matches a whole text.
fn whole_matcher(patterns: &[(&Lexeme, &str)]) -> Option<PikeVM> {
    let anchored: Vec<String> = patterns.iter().map(|it| format!("^(?:{})$", it.1)).collect();
    let limit = regex_automata::nfa::thompson::Config::new().nfa_size_limit(Some(4 << 20));
    PikeVM::builder().thompson(limit).build_many(&anchored).ok()
}
