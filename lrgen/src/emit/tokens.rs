//! The `Token` enum.

use super::names::escape;
use super::{Emitter, Lines, code_span};
use crate::grammar::{Generics, Lexer, SymbolId, Type};
use crate::text::one_line;

/// The user chooses the tokens' names and types, and a program may make only some of the tokens.
pub const ALLOWED: &str = "#[allow(dead_code, non_camel_case_types, private_interfaces, unreachable_pub, unnameable_types, clippy::all, clippy::pedantic)]";

impl Emitter<'_> {
    /// `Token<'input>`
    pub(super) fn token_type(&self) -> String {
        match &self.grammar.lexer {
            Lexer::User(ty) => ty.code.clone(),
            _ => format!("Token{}", self.grammar.token_generics().arguments()),
        }
    }

    /// `Token::Plus`
    pub(super) fn variant(&self, token: SymbolId) -> String {
        let path = match &self.grammar.lexer {
            Lexer::User(ty) => {
                ty.code.split('<').next().unwrap_or_default().trim_end_matches("::").trim()
            }
            _ => "Token",
        };
        format!("{path}::{}", self.names.variants[token])
    }

    /// The pattern for `token` that binds its value, and the expression for that value.
    pub(super) fn binding(&self, token: SymbolId) -> (String, String) {
        let (variant, fields) = (self.variant(token), &self.grammar.symbols[token].fields);
        match (&self.grammar.lexer, &fields[..]) {
            // rustc shows the comment if the variant has no such field.
            (Lexer::User(_), []) => (
                format!(
                    "{variant} {{ 0: value, .. }} /* for a named field, declare `field(NAME)` */"
                ),
                "value".to_owned(),
            ),
            (_, []) => (format!("{variant}(value)"), "value".to_owned()),
            (_, [only]) => {
                (format!("{variant} {{ {}: value, .. }}", escape(only.clone())), "value".to_owned())
            }
            _ => {
                let values: Vec<String> =
                    (1..=fields.len()).map(|it| format!("value_{it}")).collect();
                let pairs = fields
                    .iter()
                    .zip(&values)
                    .map(|(field, value)| format!("{}: {value}, ", escape(field.clone())));
                (
                    format!("{variant} {{ {}.. }}", pairs.collect::<String>()),
                    format!("({})", values.join(", ")),
                )
            }
        }
    }

    pub(super) fn tokens(&self, lines: &mut Lines) {
        match self.grammar.lexer {
            Lexer::User(_) => return,
            Lexer::None => lines.heading("Tokens", "The grammar has no patterns, so the program makes the tokens."),
            Lexer::Generated(_) => lines.heading(
                "Tokens",
                "The crate logos derives the lexer. The longest match wins, and of equally long ones that with the\n\
                 higher `priority`. That number has nothing to do with the precedence of operators.",
            ),
        }
        let is_plain = |ty: &Type| {
            ty.is_number()
                || (ty.is_input_bytes() && self.grammar.settings.bytes.is_some())
                || ["bool", "char", "String", "&'inputstr", "&'staticstr"]
                    .contains(&ty.key().as_str())
        };
        let has_traits = self.grammar.payload_types().all(is_plain);
        let has_string = self.grammar.payload_types().any(|ty| ty.text == "String");
        let has_doubtful_string = has_string && self.users_names.may_shadow("String");

        lines.line("");
        lines.line("/// The grammar's tokens.");
        lines.line(ALLOWED);
        // Each `allow` is an error in a crate that forbids that lint, so none stands where it is not needed.
        if !has_traits {
            lines.line("#[allow(variant_size_differences, missing_copy_implementations, missing_debug_implementations)]");
        } else if !self.grammar.payload_types().all(Type::is_number) {
            lines.line("#[allow(variant_size_differences)]");
        }
        if has_traits && !has_doubtful_string {
            let copy = if has_string { "" } else { ", Copy" };
            lines.line(format!("#[derive(Clone{copy}, Debug, PartialEq)]"));
        }
        self.token_enum(lines);
        if has_traits && has_doubtful_string {
            self.conditional_traits(lines);
        }
    }

    fn token_enum(&self, lines: &mut Lines) {
        let lexer = self.logos_lexer();
        let derived = lexer.as_ref().filter(|lexer| lexer.is_derived());
        if let Some(lexer) = derived {
            lexer.enum_attributes(lines);
        }
        lines.open(format!("pub enum Token{} {{", self.token_parameters().declaration()));
        for token in self.grammar.lexed_tokens() {
            for line in &self.grammar.symbols[token].doc {
                lines.line(format!("///{}", one_line(&line.replace('\t', "    "))));
            }
            if self.grammar.symbols[token].doc.is_empty() {
                lines.line(format!("/// {}", code_span(self.grammar.name(token))));
            }
            if let Some(lexer) = derived {
                lexer.variant_attributes(lines, token);
            }
            let name = &self.names.variants[token];
            lines.line(match self.grammar.payload(token) {
                Some((_, ty)) => {
                    format!("{name}({}), // {}", ty.code, self.location(ty.span.start))
                }
                None => format!("{name},"),
            });
        }
        lines.close("}");
        if let Some(lexer) = lexer.filter(|lexer| !lexer.is_derived()) {
            lexer.implementation(lines);
        }
        self.token_shortcut(lines);
        if let Some(lexicon) = self.grammar.scanned_lexicon() {
            self.scanner(lines, lexicon);
        }
    }

    /// The enum's parameters. Every user of the enum would have to repeat their bounds, so those are
    /// left out unless a type may need them, as `T::Item` and `Name<T>` do.
    fn token_parameters(&self) -> Generics {
        let generics = self.grammar.token_generics();
        let is_projected = |name: &str| {
            let needs_bound = |ty: &Type| {
                ty.key().contains(&format!("{name}::")) || ty.text.contains(&format!("{name} as "))
            };
            self.grammar.payload_types().any(needs_bound)
        };
        let has_generic_lexer =
            matches!(self.grammar.lexer, Lexer::Generated(_)) && generics.has_types();
        let is_closed =
            self.generics.needed_by(&generics.arguments()).arguments() == generics.arguments();
        if is_closed && (has_generic_lexer || generics.names().any(is_projected)) {
            generics
        } else {
            generics.without_bounds()
        }
    }

    /// What the derives would give, but only if `String` has those traits: the user's module may
    /// have a `String` of its own. With `for<'lr>`, a bound that fails is no error.
    fn conditional_traits(&self, lines: &mut Lines) {
        let (mut clones, mut shown, mut equal) =
            (Lines::default(), Lines::default(), Lines::default());
        for token in self.grammar.lexed_tokens() {
            let name = &self.names.variants[token];
            let text = name.trim_start_matches("r#");
            if self.grammar.payload(token).is_some() {
                clones.line(format!(
                    "Self::{name}(value) => Self::{name}(::core::clone::Clone::clone(value)),"
                ));
                shown.line(format!(
                    "Self::{name}(value) => formatter.debug_tuple({text:?}).field(value).finish(),"
                ));
                equal.line(format!("(Self::{name}(one), Self::{name}(other)) => one == other,"));
            } else {
                clones.line(format!("Self::{name} => Self::{name},"));
                shown.line(format!("Self::{name} => formatter.write_str({text:?}),"));
                equal.line(format!("(Self::{name}, Self::{name}) => true,"));
            }
        }
        equal.line("_ => false,");
        let traits = [
            ("clone::Clone", "fn clone(&self) -> Self", "self", clones),
            (
                "fmt::Debug",
                "fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result",
                "self",
                shown,
            ),
            ("cmp::PartialEq", "fn eq(&self, other: &Self) -> bool", "(self, other)", equal),
        ];
        let (generics, token) = (self.grammar.token_generics().arguments(), self.token_type());
        for (name, signature, subject, arms) in traits {
            lines.line("");
            lines.line(super::ALLOWED);
            lines.line("#[allow(unused_lifetimes)]");
            lines.open(format!(
                "impl{generics} ::core::{name} for {token} where for<'lr> String: ::core::{name} {{"
            ));
            lines.open(format!("{signature} {{"));
            lines.block(format!("match {subject} {{"), arms);
            lines.close("}");
            lines.close("}");
        }
    }
}
