//! `Kind` and `Document`, for `%define api.tree`.

use super::names::{Unique, escape, plain};
use super::reductions::ALLOWED;
use super::tokens::code_span;
use super::{Emitter, Lines};
use crate::grammar::{Form, Grammar, Lexer, Operation, Origin, Rule, SymbolId};
use crate::rust_type::substitute;
use codegen::{Enum, Scope};
use std::collections::HashMap;

impl Emitter<'_> {
    pub(super) fn tree(&self, scope: &mut Scope) {
        if self.grammar.settings.tree.is_none() {
            return;
        }
        let kinds: Vec<Option<String>> = self.kinds(scope.new_enum("Kind"));
        self.alias(
            scope,
            "Document",
            "A text with a lossless syntax tree that follows edits.",
            &[],
            "::lrgen_runtime::tree::Document<Kind>",
        );

        let mut lines = Lines::default();
        lines.line(ALLOWED);
        lines.open("impl lr::Language for Kind {");
        lines.line("const TRIVIA: Self = Self::Trivia;");
        lines.open("const KINDS: &'static [lr::Option<Self>] = &[");
        kinds.iter().for_each(|kind| {
            lines.line(
                kind.as_ref().map_or("lr::None,".to_owned(), |it| format!("lr::Some(Self::{it}),")),
            )
        });
        lines.close("];");
        lines.open("const SYNTAX: &'static lr::Syntax = &lr::Syntax {");
        lines.line("tables: &lr::Tables { has_no_values: true, ..*lr_tables::TABLES },");
        lines.line(format!("start: {},", self.constant(self.grammar.rules[0].rhs[0])));
        lines.open("roles: &[");
        (0..).zip(&self.grammar.rules).for_each(|(number, rule)| {
            lines.line(format!("lr::Role::{}, // {number}", role(self.grammar, rule)))
        });
        lines.close("],");
        lines.open(format!(
            "lex: |text, is_whole| lr::tokens_of!({}, text).first(is_whole, |token| match token {{",
            substitute(&self.token_type(), |word| (word.starts_with('\'') && word != "'static")
                .then_some("'_"))
        ));
        self.grammar
            .lexed_tokens()
            .for_each(|token| lines.line(self.token_arm(token, " { .. }", &self.constant(token))));
        lines.line("_ => lr::UNDEFINED,");
        lines.close("}),");
        lines.line(format!("has_callbacks: {},", matches!(self.grammar.lexer, Lexer::User(_))));
        lines.close("};");
        lines.close("}");
        scope.raw(lines.finish());
    }

    /// Fills in the enum, and returns the variant of each symbol that has nodes.
    fn kinds(&self, kind: &mut Enum) -> Vec<Option<String>> {
        let grammar = self.grammar;
        kind.vis("pub")
            .doc("What a node of the tree is.")
            .allow("dead_code, non_camel_case_types, clippy::all, clippy::pedantic");
        ["Clone", "Copy", "Debug", "PartialEq", "Eq", "PartialOrd", "Ord", "Hash"]
            .into_iter()
            .for_each(|name| _ = kind.derive(name));
        let mut taken = Unique::default();
        let mut variant = |name: &str, doc: String| -> String {
            let name: String = escape(taken.claim(name.trim_start_matches("r#").to_owned()));
            kind.new_variant(&name).doc(doc);
            name
        };
        let mut kinds: Vec<Option<String>> = vec![None; grammar.symbols.len()];
        kinds[SymbolId::ERROR] =
            Some(variant("Error", "Input that recovery threw away.".to_owned()));
        variant("Trivia", "Text that the lexer skips.".to_owned());
        for token in grammar.lexed_tokens() {
            kinds[token] =
                Some(variant(&self.names.variants[token], code_span(grammar.name(token))));
        }
        // The instances of a rule with parameters share its name.
        let mut named: HashMap<&str, String> = HashMap::new();
        for symbol in grammar.useful_nonterminals() {
            if let Some(name) = node_name(grammar, symbol) {
                kinds[symbol] = Some(
                    named
                        .entry(name)
                        .or_insert_with(|| variant(&plain(name), code_span(name)))
                        .clone(),
                );
            }
        }
        kinds
    }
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
