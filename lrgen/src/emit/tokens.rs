//! The `Token` enum, and with patterns in the grammar its logos lexer.

use super::Emitter;
use super::generics::{Generics, INPUT};
use crate::grammar::{Lexeme, Lexer, Matcher, SymbolId, Type};
use crate::text::{is_word_character, one_line};
use codegen::{Scope, Variant};

/// The types that are known to be `Clone`, `Debug` and `PartialEq`.
const PLAIN_TYPES: [&str; 19] = [
    "bool",
    "char",
    "f32",
    "f64",
    "i8",
    "i16",
    "i32",
    "i64",
    "i128",
    "isize",
    "u8",
    "u16",
    "u32",
    "u64",
    "u128",
    "usize",
    "String",
    "&'inputstr",
    "&'staticstr",
];

impl Emitter<'_> {
    /// `Token<'input>`
    pub(super) fn token_type(&self) -> String {
        match &self.grammar.lexer {
            Lexer::User(ty) => ty.text.clone(),
            _ => format!("Token{}", self.token_generics().arguments()),
        }
    }

    /// `Token::Plus`
    pub(super) fn variant(&self, token: SymbolId) -> String {
        let path: &str = match &self.grammar.lexer {
            Lexer::User(ty) => {
                ty.text.split('<').next().unwrap_or_default().trim_end_matches("::").trim()
            }
            _ => "Token",
        };
        format!("{path}::{}", self.names.variants[token])
    }

    /// The symbol whose value the variant of `token` holds. In a generated lexer, a keyword that may
    /// be taken as an identifier holds what the identifier would.
    pub(super) fn payload(&self, token: SymbolId) -> Option<(SymbolId, &Type)> {
        let typed =
            |symbol: SymbolId| self.grammar.symbols[symbol].ty.as_ref().map(|ty| (symbol, ty));
        let identifier = self.grammar.symbols[token]
            .fallback
            .filter(|_| matches!(self.grammar.lexer, Lexer::Generated(_)));
        typed(token).or_else(|| typed(identifier?))
    }

    fn payload_types(&self) -> impl Iterator<Item = &Type> {
        self.grammar.lexed_tokens().filter_map(|token| self.payload(token)).map(|(_, ty)| ty)
    }

    fn token_generics(&self) -> Generics {
        self.generics.used_in(
            &self.payload_types().map(|ty| ty.text.as_str()).collect::<Vec<&str>>().join(", "),
        )
    }

    pub(super) fn tokens(&self, scope: &mut Scope) {
        let lexemes: &[Lexeme] = match &self.grammar.lexer {
            Lexer::User(ty) => {
                return self.alias(scope, "Token", "The lexer's tokens.", &[], &ty.text);
            }
            Lexer::Generated(lexemes) => lexemes,
            Lexer::None => &[],
        };
        let ranked = |token: Option<SymbolId>| {
            let priorities = (1..=lexemes.len()).rev();
            lexemes.iter().zip(priorities).filter(move |(lexeme, _)| lexeme.token == token)
        };
        let tokens = scope.new_enum("Token").vis("pub").doc("The grammar's tokens.");
        tokens.allow(
            "dead_code, non_camel_case_types, private_interfaces, clippy::all, clippy::pedantic",
        );
        self.token_generics().names().for_each(|generic| _ = tokens.generic(generic));
        if self.payload_types().all(|ty| PLAIN_TYPES.contains(&ty.key().as_str())) {
            tokens.derive("Clone").derive("Debug").derive("PartialEq");
            if self.payload_types().all(|ty| ty.text != "String") {
                tokens.derive("Copy");
            }
        }
        if !lexemes.is_empty() {
            tokens.derive("::lrgen_runtime::logos::Logos");
            tokens.r#macro("#[logos(crate = ::lrgen_runtime::logos)]");
            tokens.r#macro("#[logos(error(::lrgen_runtime::LexError, |lexer| lr::unknown_text(lexer.slice())))]");
        }
        for (lexeme, priority) in ranked(None) {
            tokens
                .r#macro(format!("#[logos(skip({}))]", attribute(&lexeme.matcher, priority, "").1));
        }
        for token in self.grammar.lexed_tokens() {
            let mut variant = Variant::new(&self.names.variants[token]);
            variant.doc(code_span(self.grammar.name(token)));
            let mut callback = String::new();
            if let Some((symbol, ty)) = self.payload(token) {
                variant.tuple(format!("{} /* {} */", ty.text, self.location(ty.span.start)));
                callback = format!(", callback = |lexer| {{ {} }}", self.conversion(symbol, ty));
            }
            for (lexeme, priority) in ranked(Some(token)) {
                let (name, arguments) = attribute(&lexeme.matcher, priority, &callback);
                let location: String = self.location(self.grammar.symbols[token].span.start);
                variant.annotation(format!("#[{name}({arguments})] // {location}"));
            }
            tokens.push_variant(variant);
        }
    }

    /// The expression that makes the value of `symbol` from `lexer.slice()`.
    fn conversion(&self, symbol: SymbolId, ty: &Type) -> String {
        let shown: String = self.grammar.shown(symbol);
        match self.grammar.symbols[symbol].conversion {
            Some(action) if self.grammar.actions[action].is_fallible() => format!(
                "{}(lexer.slice()).map_err(|cause| lr::invalid_value({shown:?}, lexer.slice(), &cause))",
                self.function_name(action)
            ),
            Some(action) => format!("{}(lexer.slice())", self.function_name(action)),
            None if ty.key() == format!("&{INPUT}str") => "lexer.slice()".to_owned(),
            None => format!(
                "lr::parse_value::<{}>({shown:?}, lexer.slice())",
                ty.text.replace(INPUT, "'_")
            ),
        }
    }

    /// A public type alias, unless the user's code has a use for the name.
    pub(super) fn alias(&self, scope: &mut Scope, name: &str, doc: &str, extra: &[&str], ty: &str) {
        if self.is_users_name(name) {
            return;
        }
        let generics: Generics = self.generics.used_in(ty);
        let list: Vec<&str> = generics.names().chain(extra.iter().copied()).collect();
        let list: String =
            if list.is_empty() { String::new() } else { format!("<{}>", list.join(", ")) };
        scope.raw(format!(
            "/// {doc}\n#[allow(dead_code, private_interfaces)]\npub type {name}{list} = {ty};"
        ));
    }

    /// Whether the prologue or the epilogue imports or defines `name`, or a type or an action of
    /// the grammar's has it from a glob import.
    fn is_users_name(&self, name: &str) -> bool {
        let items: &str = &self.masked_items;
        let is_declared = |at: usize| {
            let statement: &str = items[..at].rsplit(';').next().unwrap_or_default();
            let previous: &str =
                statement.trim_end().rsplit(|it| !is_word_character(it)).next().unwrap_or_default();
            let after: &str = items[at + name.len()..].trim_start();
            let is_imported: bool =
                crate::text::has_word(statement, "use") && after.starts_with([',', ';', '}']);
            is_imported
                || (["enum", "struct", "trait"].contains(&previous))
                || (previous == "type"
                    && statement.matches('{').count() <= statement.matches('}').count())
        };
        let grammar = self.grammar;
        let lexer = if let Lexer::User(ty) = &grammar.lexer { Some(ty) } else { None };
        let parameters = grammar.settings.parameters.iter().map(|it| &it.ty);
        let mut types = grammar
            .symbols
            .iter()
            .filter_map(|it| it.ty.as_ref())
            .chain(lexer)
            .chain(&grammar.settings.error_type)
            .chain(parameters);
        let is_bare_in = |text: &str| {
            crate::text::word_offsets(text, name).any(|at| !text[..at].ends_with("::"))
        };
        let has_glob: bool = items.contains("::*") || items.contains("*}") || items.contains("* }");
        // In an action, the other names may well mean the generated items.
        let gives_way: bool = has_glob && ["Error", "Parsed"].contains(&name);
        crate::text::word_offsets(items, name).any(is_declared)
            || types.any(|ty| is_bare_in(&ty.text))
            || (gives_way && grammar.actions.iter().any(|action| is_bare_in(&action.code.masked)))
    }
}

/// The name of logos' attribute for `matcher`, and its arguments. logos needs `ignore` last.
fn attribute(matcher: &Matcher, priority: usize, callback: &str) -> (&'static str, String) {
    match matcher {
        Matcher::Literal(text) => ("token", format!("{text:?}, priority = {priority}{callback}")),
        Matcher::LiteralOfAnyCase(text) => {
            ("token", format!("{text:?}, priority = {priority}{callback}, ignore(case)"))
        }
        Matcher::Pattern(pattern) => {
            let is_plain: bool = !pattern.contains('"') && one_line(pattern) == *pattern;
            let literal: String =
                if is_plain { format!("r\"{pattern}\"") } else { format!("{pattern:?}") };
            ("regex", format!("{literal}, priority = {priority}, allow_greedy = true{callback}"))
        }
    }
}

/// `text` as code in a doc comment.
pub fn code_span(text: &str) -> String {
    format!("`{}`", one_line(text).replace('`', "\\x60"))
}
