//! `Kind`, and what a `Document` needs to know of the grammar, for `%define api.tree`.

use super::identifiers::{Unique, escape, plain};
use super::items::{self, Target};
use super::lines::{Lines, code_span};
use super::names::Names;
use super::semantics::terminal_arms;
use super::typed;
use crate::grammar::{Form, Generics, Grammar, Operation, Origin, Rule, SymbolId};
use crate::rust_type::substitute;
use codegen::Enum;
use std::collections::HashMap;

pub fn tree(grammar: &Grammar, names: &Names) -> Lines {
    let (item, kinds) = kinds(grammar, names);
    let mut body = Lines::of("const TRIVIA: Self = Self::Trivia;");
    body.open("const KINDS: &'static [lr::Option<Self>] = &[");
    for kind in &kinds {
        body.line(
            kind.as_ref().map_or("lr::None,".to_owned(), |it| format!("lr::Some(Self::{it}),")),
        );
    }
    body.close("];");
    body.append(syntax(grammar, names));
    if grammar.lexicon().is_some() {
        // A `Document` has no `%parse-param`s and no types to put in, and then makes no values even to try them.
        let check =
            if grammar.lexer_parameters().is_empty() && !grammar.lexer_generics().has_types() {
                "|lr_terminal, lr_text| lr_token(lr_terminal, lr_text).map(lr::let_go)"
            } else {
                "|_, _| lr::Ok(())"
            };
        body.template(&format!(
            "const LEXER: lr::Option<&'static lr::Lexer> = lr::Some(&lr::Lexer {{
    lexicon: <lr_lexer::Lexer as lr::lex::Patterns>::LEXICON,
    longest: <lr_lexer::Lexer as lr::lex::Patterns>::longest,
    check: {check},
}});"
        ));
    }
    let none = &Generics::default();
    let target = Target { of_trait: "lr::Language", name: "Kind", arguments: none, generics: none };

    let mut lines = Lines::default();
    lines.heading(
        "Syntax tree",
        "A `Document` runs the same tables, and builds a tree in place of values.",
    );
    lines.append(items::public(items::enumeration(&item)));
    lines.paragraph(items::implementation(&names.allowance(), &target, body));
    if !grammar.views.is_empty() {
        lines.append(typed::views(grammar, &kinds));
    }
    lines
}

/// The constant `SYNTAX`.
fn syntax(grammar: &Grammar, names: &Names) -> Lines {
    let mut lines = Lines::default();
    lines.open("const SYNTAX: &'static lr::Syntax = &lr::Syntax {");
    lines.line("tables: &lr::Tables { has_no_values: true, ..*lr_tables::TABLES },");
    lines.line(format!("start: {},", names.constant(grammar.rules[0].rhs[0])));
    lines.open("roles: &[");
    for (number, rule) in grammar.rules.iter().enumerate() {
        lines.line(format!("lr::Role::{}, // {number}", role(grammar, rule)));
    }
    lines.close("],");
    lines.line(format!("has_callbacks: {},", grammar.lexicon().is_none()));
    if grammar.lexicon().is_some() {
        lines.line("lex: |_, _| lr::Lexed::End,");
    } else {
        let is_named_lifetime = |word: &str| word.starts_with('\'') && word != "'static";
        let token = substitute(&names.token_type(), |word| is_named_lifetime(word).then_some("'_"));
        lines.open(format!(
            "lex: |text, is_whole| lr::tokens_of!({token}, text).first(is_whole, |token| match token {{"
        ));
        lines.append(terminal_arms(grammar, names));
        lines.line("_ => lr::UNDEFINED,");
        lines.close("}),");
    }
    lines.close("};");
    lines
}

/// The enum, and the variant of each symbol that has nodes.
fn kinds(grammar: &Grammar, names: &Names) -> (Enum, Vec<Option<String>>) {
    let (mut item, mut taken) = (Enum::new("Kind"), Unique::default());
    item.vis("pub").doc("What a node of the tree is.");
    item.derive("Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash");
    let mut variant = |name: &str, doc: &str| {
        let name = escape(taken.claim(name.trim_start_matches("r#").to_owned()));
        item.new_variant(&name).doc(doc);
        name
    };
    let mut kinds = vec![None; grammar.symbols.len()];
    kinds[SymbolId::ERROR] = Some(variant("Error", "Input that recovery threw away."));
    variant("Trivia", "Text that the lexer skips.");
    for token in grammar.lexed_tokens() {
        kinds[token] = Some(variant(&names.variants[token], &code_span(grammar.name(token))));
    }
    // The instances of a rule with parameters share its name.
    let mut named = HashMap::new();
    for symbol in grammar.useful_nonterminals() {
        if let Some(name) = node_name(grammar, symbol) {
            let kind = named.entry(name).or_insert_with(|| variant(&plain(name), &code_span(name)));
            kinds[symbol] = Some(kind.clone());
        }
    }
    (item, kinds)
}

/// The name of the nodes of `nonterminal`, if it has any.
fn node_name(grammar: &Grammar, nonterminal: SymbolId) -> Option<&str> {
    match &grammar.symbols[nonterminal].origin {
        Origin::Named => Some(grammar.name(nonterminal)),
        Origin::Shorthand(Form::Call { name, .. }) => Some(name),
        _ => None,
    }
}

/// The name of the rule's variant of the runtime's `Role`.
pub fn role(grammar: &Grammar, rule: &Rule) -> &'static str {
    match rule.recipe.operation {
        Operation::Singleton(_) => "First",
        Operation::Append(_) => "Append",
        _ if node_name(grammar, rule.lhs).is_some() => "Node",
        _ => "Hidden",
    }
}
