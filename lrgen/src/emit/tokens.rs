//! The `Token` enum.

use super::items::{self, Target};
use super::lines::{Lines, code_span};
use super::names::Names;
use super::sources;
use crate::grammar::{Generics, Grammar, Lexer, Type};
use crate::text::one_line;
use codegen::Enum;

pub fn tokens(grammar: &Grammar, names: &Names) -> Lines {
    let mut lines = Lines::default();
    let origin = match grammar.lexer {
        Lexer::User(_) => return lines,
        Lexer::None => "The grammar has no patterns, so the program makes the tokens.",
        Lexer::Generated(_) => {
            "The longest match wins, and of equally long ones a literal or else the earlier pattern."
        }
    };
    lines.heading(
        "Tokens",
        &format!("{origin} `lr::public!` only keeps rustc from warning of an item."),
    );

    let is_plain = |ty: &Type| {
        ty.is_number()
            || (ty.is_input_bytes() && grammar.settings.bytes.is_some())
            || ["bool", "char", "String", "&'inputstr", "&'staticstr"].contains(&ty.key().as_str())
    };
    let has_traits = grammar.payload_types().all(is_plain);
    let has_string = grammar.payload_types().any(|ty| ty.text == "String");
    let has_doubtful_string = has_string && names.users.may_shadow("String");
    let generics = parameters(grammar);
    let mut item = enumeration(grammar, names, &generics.without_outlives());
    if has_traits && !has_doubtful_string {
        item.derive(if has_string {
            "Clone, Debug, PartialEq"
        } else {
            "Clone, Copy, Debug, PartialEq"
        });
    }
    lines.append(items::public(items::enumeration(&item)));
    if has_traits && has_doubtful_string {
        lines.paragraph(conditional_traits(grammar, names));
    }
    if let Some(lexicon) = grammar.lexicon() {
        lines.paragraph(sources::functions(grammar, lexicon, names));
    }
    lines
}

fn enumeration(grammar: &Grammar, names: &Names, generics: &Generics) -> Enum {
    let mut item = Enum::new("Token");
    item.vis("pub").doc("The grammar's tokens.");
    for parameter in generics.list() {
        item.generic(parameter);
    }
    for (subject, bounds) in items::predicates(generics) {
        item.bound(subject, bounds);
    }
    for token in grammar.lexed_tokens() {
        let variant = item.new_variant(&names.variants[token]);
        for line in &grammar.symbols[token].doc {
            variant.annotation(format!("///{}", one_line(&line.replace('\t', "    "))));
        }
        if grammar.symbols[token].doc.is_empty() {
            variant.doc(code_span(grammar.name(token)));
        }
        if let Some((_, ty)) = grammar.payload(token) {
            variant.annotation(items::remark(&names.location(ty.span.start))).tuple(&ty.code);
        }
    }
    item
}

/// The enum's parameters. Every user of the enum would have to repeat their bounds, so those are
/// left out unless a type may need them, as `T::Item` and `Name<T>` do.
fn parameters(grammar: &Grammar) -> Generics {
    let generics = grammar.token_generics();
    let is_projected = |name: &str| {
        let needs_bound = |ty: &Type| {
            ty.key().contains(&format!("{name}::")) || ty.text.contains(&format!("{name} as "))
        };
        grammar.payload_types().any(needs_bound)
    };
    let has_generic_lexer = grammar.lexicon().is_some() && generics.has_types();
    let is_closed =
        grammar.generics.needed_by(&generics.arguments()).arguments() == generics.arguments();
    if is_closed && (has_generic_lexer || generics.names().any(is_projected)) {
        generics
    } else {
        generics.without_bounds()
    }
}

/// What the derives would give, but only if `String` has those traits: the user's module may
/// have a `String` of its own. With `for<'lr>`, a bound that fails is no error.
fn conditional_traits(grammar: &Grammar, names: &Names) -> Lines {
    let (mut clones, mut shown, mut equal) = (Lines::default(), Lines::default(), Lines::default());
    for token in grammar.lexed_tokens() {
        let name = &names.variants[token];
        let text = name.trim_start_matches("r#");
        if grammar.payload(token).is_some() {
            clones.line(format!(
                "Self::{name}(value) => Self::{name}(::core::clone::Clone::clone(value)),"
            ));
            shown.line(format!(
                "Self::{name}(value) => formatter.debug_tuple({text:?}).field(value).finish(),"
            ));
            equal.line(format!("(Self::{name}(lr_one), Self::{name}(other)) => lr_one == other,"));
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
    let mut lines = Lines::default();
    for (name, signature, subject, arms) in traits {
        let (mut choice, mut method) = (Lines::default(), Lines::default());
        choice.block(format!("match {subject} {{"), arms);
        method.block(format!("{signature} {{"), choice);
        let (of_trait, arguments) = (format!("::core::{name}"), grammar.token_generics());
        let generics = arguments
            .without_bounds()
            .with_predicate(format!("for<'lr> lr::Same<'lr, String>: {of_trait}"));
        let target = Target {
            of_trait: &of_trait,
            name: "Token",
            arguments: &arguments,
            generics: &generics,
        };
        lines.paragraph(items::implementation(&names.allowance(), &target, method));
    }
    lines
}
