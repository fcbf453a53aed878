//! Warns of an alias that was meant as a pattern, which is an easy slip for a user of flex or pest.

use super::{Lexeme, Matcher};
use crate::diagnostic::{Concern, Diagnostic};
use crate::grammar::{Builder, Symbol, Type};

const HELP: &str = "a pattern is written r\"…\"";

impl Builder<'_> {
    /// For a grammar that has no pattern at all, and so may get no lexer.
    pub(super) fn warn_of_patterns_as_aliases(&mut self) {
        for symbol in self.grammar.lexed_tokens().map(|token| &self.grammar.symbols[token]) {
            if let Some(text) = symbol.alias.as_ref().filter(|text| has_class(text)) {
                let message = format!("{text:?} is an alias of `{}`, not its pattern", symbol.name);
                let warning = Diagnostic::warning(symbol.span, message).help(HELP);
                self.diagnostics.push(warning.concerning(Concern::Actions));
            }
        }
    }

    pub(super) fn warn_of_missing_patterns(&mut self, lexemes: &[Lexeme]) {
        for token in self.grammar.lexed_tokens() {
            let symbol = &self.grammar.symbols[token];
            let is_pattern =
                |it: &Lexeme| it.token == Some(token) && matches!(it.matcher, Matcher::Pattern(_));
            if let Some(text) = &symbol.literal
                && needs_pattern(symbol, text)
                && !lexemes.iter().any(is_pattern)
            {
                let message = format!("`{}` matches only the very text {text:?}", symbol.name);
                self.diagnostics.push(Diagnostic::warning(symbol.span, message).help(HELP));
            }
        }
    }
}

/// Whether the alias `text` was meant as a pattern, or as a name for messages beside one.
fn needs_pattern(symbol: &Symbol, text: &str) -> bool {
    let is_number = symbol.ty.as_ref().is_some_and(Type::is_number);
    has_class(text) || (is_number && symbol.conversion.is_none() && text.parse::<f64>().is_err())
}

/// Whether `text` holds something like `[0-9]`.
fn has_class(text: &str) -> bool {
    let class = text.split_once('[').and_then(|it| Some(it.1.split_once(']')?.0));
    class.is_some_and(|it| it.contains('-') && it.contains(char::is_alphanumeric))
}
