//! Warns of declarations of tokens that do not mean what they seem to, such as an alias that was meant as
//! a pattern, which is an easy slip for a user of flex or pest.

use crate::diagnostic::{Concern, Diagnostic, Diagnostics};
use crate::grammar::{Grammar, Symbol, Type};
use crate::lexer::{Lexeme, Matcher};
use crate::source::Source;
use crate::syntax::ast::{DeclarationKind, File, Spelling, TokenDeclaration};

const HELP: &str = "a pattern is written r\"…\"";

/// For a grammar that has no pattern at all, and so may get no lexer.
pub fn warn_of_patterns_as_aliases(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    for symbol in grammar.lexed_tokens().map(|token| &grammar.symbols[token]) {
        if let Some(text) = symbol.alias.as_ref().filter(|text| has_class(text)) {
            let message = format!("{text:?} is an alias of `{}`, not its pattern", symbol.name);
            let warning = Diagnostic::warning(symbol.span, message).help(HELP);
            diagnostics.push(warning.concerning(Concern::Actions));
        }
    }
}

/// Warns of a list of tokens that reads as if it said more than it does.
pub fn warn_of_misread_lists(file: &File, source: &Source, diagnostics: &mut Diagnostics) {
    for declaration in &file.declarations {
        let DeclarationKind::Tokens(tokens) = &declaration.kind else { continue };
        // In a grammar for C, such an alias is for messages, as its tokens come from flex.
        let concern = if file.language.may_be_rust() { Concern::Parser } else { Concern::Actions };
        let warnings = tokens.iter().filter_map(alias_of_literal);
        diagnostics.extend(warnings.map(|warning| warning.concerning(concern)));
        for pair in tokens.windows(2) {
            let [earlier, token] = [&pair[0], &pair[1]].map(|it| &it.symbol);
            let is_beside = source.line(earlier.span.end) == source.line(token.span.start);
            if is_beside && pair[0].effect.is_none() && pair[1].effect.is_some() {
                let message = format!("this arrow counts only for `{}`", token.spelling);
                let warning = Diagnostic::warning(token.span, message)
                    .label(earlier.span, "this token does not change the mode")
                    .help("give each token its own arrow, or else its own line");
                diagnostics.push(warning);
            }
        }
    }
}

pub fn warn_of_missing_patterns(
    lexemes: &[Lexeme],
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) {
    for token in grammar.lexed_tokens() {
        let symbol = &grammar.symbols[token];
        let is_pattern =
            |it: &Lexeme| it.token == Some(token) && matches!(it.matcher, Matcher::Pattern(_));
        if let Some(text) = &symbol.literal
            && needs_pattern(symbol, text)
            && !lexemes.iter().any(is_pattern)
        {
            let message = format!("`{}` matches only the very text {text:?}", symbol.name);
            diagnostics.push(Diagnostic::warning(symbol.span, message).help(HELP));
        }
    }
}

/// In `%token '<' "<="`, the string is not a second token.
fn alias_of_literal(token: &TokenDeclaration) -> Option<Diagnostic> {
    let (Spelling::Character(text), Some(alias)) = (&token.symbol.spelling, &token.alias) else {
        return None;
    };
    let name = &token.symbol.spelling;
    let message =
        format!("{:?} is only an alias of `{name}` here, so that text is no token", alias.text);
    let warning = Diagnostic::warning(alias.span, message).help(
        "declare each on a line of its own; a literal that a rule quotes needs no declaration",
    );
    (alias.text != *text && token.patterns.is_empty()).then_some(warning)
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
