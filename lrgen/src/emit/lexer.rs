//! The logos lexer of a grammar with patterns.
//!
//! As a rule `Token` derives `Logos`. The derive knows no parameter but the input's lifetime, so for
//! a `Token` with others it goes on a private enum without values, and `Token` implements `Logos` by
//! calling that.

use super::{Emitter, Lines};
use crate::grammar::{Generics, Lexeme, Lexer, Maker, Matcher, SymbolId, Type};
use crate::rust_type::{INPUT, substitute};
use crate::text::{is_word_character, one_line};

pub(super) struct LogosLexer<'a> {
    emitter: &'a Emitter<'a>,
    lexemes: &'a [Lexeme],
    generics: Generics,
}

impl Emitter<'_> {
    pub(super) fn logos_lexer(&self) -> Option<LogosLexer<'_>> {
        let Lexer::Generated(lexicon) = &self.grammar.lexer else { return None };
        let (lexemes, generics) = (&lexicon.lexemes, self.grammar.lexer_generics());
        self.grammar.scanned_lexicon().is_none().then_some(LogosLexer {
            emitter: self,
            lexemes,
            generics,
        })
    }

    /// How the value of `symbol` is made from the expression `text`.
    pub(super) fn value(&self, symbol: SymbolId, ty: &Type, text: &str) -> Value {
        let (grammar, shown) = (self.grammar, self.grammar.shown(symbol));
        let certain = |code: String| Value { code, may_fail: false };
        let doubtful = |code: String| Value { code, may_fail: true };
        if let Some(block) = grammar.symbols[symbol].conversion {
            let action = &grammar.actions[block];
            let mut arguments = text.to_owned();
            for &index in &action.parameters {
                arguments += &format!(
                    ", {}",
                    self.lend_parameter(index, &format!("(*{})", self.parameter(index).field))
                );
            }
            let types = grammar.conversion_generics(action).types().turbofish();
            let call = format!("{}{types}({arguments})", self.function_name(block));
            if action.is_fallible() {
                return doubtful(format!(
                    "{call}.map_err(|cause| lr::failed_block({shown:?}, {text}, cause))"
                ));
            }
            return certain(call);
        }
        // The derive may call the input's lifetime something else.
        let parsed = substitute(&ty.code, |word| (word == INPUT).then_some("'_"));
        match grammar.settings.bytes {
            _ if ty.is_unit() => certain(format!("lr::let_go({text})")),
            None if ty.is_input_text() => certain(text.to_owned()),
            None => doubtful(format!("lr::parse_value::<{parsed}>({shown:?}, {text})")),
            Some(_) if ty.is_input_bytes() => certain(text.to_owned()),
            Some(_) if ty.is_input_text() => doubtful(format!("lr::utf8({shown:?}, {text})")),
            Some(_) => doubtful(format!(
                "lr::parse_value::<{parsed}>({shown:?}, lr::utf8({shown:?}, {text})?)"
            )),
        }
    }
}

impl LogosLexer<'_> {
    /// Whether the derive is on `Token` itself.
    pub fn is_derived(&self) -> bool {
        !self.generics.has_others()
    }

    pub fn enum_attributes(&self, lines: &mut Lines) {
        lines.line("#[derive(::lrgen_runtime::logos::Logos)]");
        lines.line("#[logos(crate = ::lrgen_runtime::logos)]");
        lines.line(
            "#[logos(error(::lrgen_runtime::LexError, |lexer| lr::unknown_text(lexer.slice())))]",
        );
        // Unless it is told which, logos takes every lifetime for the input's, `'static` included.
        let grammar = self.emitter.grammar;
        let has_lifetime = |ty: &Type| !ty.is_input_text() && ty.text.contains(['\'', '&']);
        if self.is_derived() && grammar.payload_types().any(has_lifetime) {
            let lifetime = if grammar.token_generics().list().is_empty() { "none" } else { INPUT };
            lines.line(format!("#[logos(lifetime = {lifetime})]"));
        }
        for (matcher, priority) in self.ranked(None) {
            lines.line(format!("#[logos(skip({}))]", arguments(matcher, priority, "")));
        }
    }

    pub fn variant_attributes(&self, lines: &mut Lines, token: SymbolId) {
        let Emitter { grammar, .. } = self.emitter;
        let callback = match grammar.payload(token).filter(|_| self.is_derived()) {
            Some((symbol, ty)) => {
                format!(
                    ", callback = |lexer| {{ {} }}",
                    self.emitter.value(symbol, ty, "lexer.slice()").code
                )
            }
            None => String::new(),
        };
        let location = self.emitter.location(grammar.symbols[token].span.start);
        for (matcher, priority) in self.ranked(Some(token)) {
            let name = if matches!(matcher, Matcher::Pattern(_)) { "regex" } else { "token" };
            lines.line(format!(
                "#[{name}({})] // {location}",
                arguments(matcher, priority, &callback)
            ));
        }
    }

    /// The private enum, and `Logos` for `Token`.
    pub fn implementation(&self, lines: &mut Lines) {
        let Emitter { grammar, names, .. } = self.emitter;
        lines.line("");
        lines.line(
            "/// The tokens without their values, as logos cannot lex an enum with parameters.",
        );
        lines.line(super::tokens::ALLOWED);
        self.enum_attributes(lines);
        lines.open("enum LrLexeme {");
        for token in self.matched_tokens() {
            self.variant_attributes(lines, token);
            lines.line(format!("{},", names.variants[token]));
        }
        lines.close("}");
        lines.line("");
        lines.line(super::ALLOWED);
        let (generics, token) = (self.generics.declaration(), self.emitter.token_type());
        lines.open(format!("impl{generics} ::lrgen_runtime::logos::Logos<{INPUT}> for {token} {{"));
        lines.line("type Extras = ();");
        lines.line("type Source = str;");
        lines.line("type Error = ::lrgen_runtime::LexError;");
        lines.line("");
        lines.open(format!(
            "fn lex(lexer: &mut ::lrgen_runtime::logos::Lexer<{INPUT}, Self>) -> lr::Option<lr::Result<Self, ::lrgen_runtime::LexError>> {{"
        ));
        lines.open(
            "lr::Some(lr::lex_as::<LrLexeme, Self>(lexer)?.and_then(|lexeme| lr::Ok(match lexeme {",
        );
        for token in self.matched_tokens() {
            let value = grammar.payload(token).map_or(String::new(), |(symbol, ty)| {
                let Value { code, may_fail } = self.emitter.value(symbol, ty, "lexer.slice()");
                format!("({code}{})", if may_fail { "?" } else { "" })
            });
            let (name, location) =
                (&names.variants[token], self.emitter.location(grammar.symbols[token].span.start));
            lines.line(format!("LrLexeme::{name} => Self::{name}{value}, // {location}"));
        }
        lines.close("})))");
        lines.close("}");
        lines.close("}");
    }

    fn matched_tokens(&self) -> impl Iterator<Item = SymbolId> {
        let grammar = self.emitter.grammar;
        grammar.lexed_tokens().filter(|&token| grammar.symbols[token].maker == Maker::Pattern)
    }

    /// What matches `token`, or for `None` what is skipped, each with logos's priority for it.
    fn ranked(&self, token: Option<SymbolId>) -> impl Iterator<Item = (&Matcher, usize)> {
        let all = self.lexemes.iter().zip((1..=self.lexemes.len()).rev());
        all.filter(move |it| it.0.token == token)
            .map(|(lexeme, priority)| (&lexeme.matcher, priority))
    }
}

/// An expression that gives a token's value, or a `Result` of it.
pub(super) struct Value {
    pub code: String,
    pub may_fail: bool,
}

/// The arguments of logos's attribute for `matcher`. logos needs `ignore` last.
pub(super) fn arguments(matcher: &Matcher, priority: usize, callback: &str) -> String {
    match matcher {
        Matcher::Literal(text) => format!("{text:?}, priority = {priority}{callback}"),
        Matcher::LiteralOfAnyCase(text) => {
            format!("{text:?}, priority = {priority}{callback}, ignore(case)")
        }
        Matcher::Pattern(pattern) => {
            let pattern = without_subpatterns(pattern);
            let is_plain = !pattern.contains('"') && one_line(&pattern) == pattern;
            let literal = if is_plain { format!("r\"{pattern}\"") } else { format!("{pattern:?}") };
            format!("{literal}, priority = {priority}, allow_greedy = true{callback}")
        }
    }
}

/// logos takes `(?&name)` for a subpattern wherever it stands, also after a backslash or in a class.
/// In a valid pattern that `&` is a plain character, and means the same when it is escaped.
fn without_subpatterns(pattern: &str) -> String {
    let mut pieces = pattern.split("(?&");
    let mut escaped = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        escaped += if piece.starts_with(is_word_character) { r"(?\&" } else { "(?&" };
        escaped += piece;
    }
    escaped
}
