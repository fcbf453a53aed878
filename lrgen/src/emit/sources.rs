//! The expressions that give the entry points for text their tokens.

use super::Emitter;
use crate::grammar::Lexer;
use crate::rust_type::INPUT;

/// Who gets the tokens of a scanner.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Taker {
    Parser,
    User,
}

impl Emitter<'_> {
    pub(super) fn reads_text(&self) -> bool {
        !matches!(self.grammar.lexer, Lexer::None) || self.grammar.settings.token_source.is_some()
    }

    /// If `%lexer` names an enum that logos does not lex, this clause keeps a function from being
    /// called, but not from compiling.
    pub(super) fn lexer_bound(&self, token: &str) -> String {
        match (&self.grammar.lexer, &self.grammar.settings.token_source) {
            (Lexer::User(_), None) => format!(" where {token}: lr::Lex<{INPUT}>"),
            _ => String::new(),
        }
    }

    /// The `Source` of the tokens of `input`. The `%parse-param`s that the lexer uses must be in
    /// variables that are named like their fields.
    pub(super) fn text_source(&self, input: &str, taker: Taker) -> String {
        let Some(filter) = &self.grammar.settings.token_filter else {
            return self.unfiltered_source(input, taker);
        };
        let (tokens, location) =
            (self.unfiltered_source(input, Taker::User), self.location(filter.span.start));
        format!(
            "lr::WithText(lr::Items({}({input}, lr::tokenize({tokens})).into_iter() /* {location} */), {input})",
            filter.text
        )
    }

    /// The `Source` for an iterator of the results of the user's lexer.
    pub(super) fn fallible_source(&self, tokens: &str) -> String {
        match self.grammar.settings.token_error {
            Some(_) => format!(
                "lr::Items({tokens}.into_iter().map(|(token, span)| (token.map_err(lr::kept), span)))"
            ),
            None => format!("lr::Fallible::new({tokens}.into_iter())"),
        }
    }

    fn unfiltered_source(&self, input: &str, taker: Taker) -> String {
        let (grammar, token) = (self.grammar, self.token_type());
        if let Some(function) = &grammar.settings.token_source {
            let location = self.location(function.span.start);
            let tokens =
                self.fallible_source(&format!("{}({input}) /* {location} */", function.text));
            return format!("lr::WithText({tokens}, {input})");
        }
        if grammar.scanned_lexicon().is_some() {
            return self.scanned_source(input, taker);
        }
        match (&grammar.lexer, &grammar.settings.token_error) {
            (Lexer::User(_), None) => format!("lr::tokens_of!({token}, {input})"),
            (Lexer::User(_), Some(error)) => {
                format!("lr::keeping_errors::<{token}, {}>({input})", error.code)
            }
            _ if self.lexicon_with_shortcut().is_some() => {
                format!("lr::with_shortcut::<{token}>({input})")
            }
            _ => format!("lr::generated::<{token}>({input})"),
        }
    }

    fn scanned_source(&self, input: &str, taker: Taker) -> String {
        let parameters = self.grammar.lexer_parameters().into_iter();
        let parameters: String =
            parameters.map(|it| format!(", &{}", self.parameter(it).field)).collect();
        let function = format!("lr_token{}", self.grammar.lexer_generics().types().turbofish());
        let make = if parameters.is_empty() {
            function
        } else {
            format!("move |terminal, text| {function}(terminal, text{parameters})")
        };
        let unchecked = if taker == Taker::User { ".unchecked()" } else { "" };
        format!("lr::scan(lr_lexer::LEXICON, lr_lexer::longest, {input}, {make}){unchecked}")
    }
}
