//! `Kind`, and what a `Document` needs to know of the grammar, for `%define api.tree`.

use super::names::{Unique, escape, plain};
use super::{ALLOWED, Emitter, Lines, code_span, tokens};
use crate::grammar::{Form, Grammar, Lexer, Operation, Origin, Rule, SymbolId};
use crate::rust_type::substitute;
use std::collections::HashMap;

impl Emitter<'_> {
    pub(super) fn tree(&self, lines: &mut Lines) {
        if self.grammar.settings.tree.is_none() {
            return;
        }
        lines.heading(
            "Syntax tree",
            "A `Document` runs the same tables, and builds a tree in place of values.",
        );
        let kinds = self.kinds(lines);
        lines.line("");
        lines.line(ALLOWED);
        lines.open("impl lr::Language for Kind {");
        lines.line("const TRIVIA: Self = Self::Trivia;");
        lines.open("const KINDS: &'static [lr::Option<Self>] = &[");
        for kind in &kinds {
            lines.line(
                kind.as_ref().map_or("lr::None,".to_owned(), |it| format!("lr::Some(Self::{it}),")),
            );
        }
        lines.close("];");
        lines.open("const SYNTAX: &'static lr::Syntax = &lr::Syntax {");
        self.syntax_fields(lines);
        lines.close("};");
        if self.grammar.scanned_lexicon().is_some() {
            // A `Document` has no `%parse-param`s, and then makes no values even to try them.
            let check = if self.grammar.lexer_parameters().is_empty() {
                "|terminal, text| lr_token(terminal, text).map(lr::let_go)"
            } else {
                "|_, _| lr::Ok(())"
            };
            lines.template(format!(
                "const SCANNING: lr::Option<&'static lr::Scanning> = lr::Some(&lr::Scanning {{
    lexicon: lr_lexer::LEXICON,
    longest: lr_lexer::longest,
    check: {check},
}});"
            ));
        }
        lines.close("}");
        self.typed_views(lines, &kinds);
    }

    fn syntax_fields(&self, lines: &mut Lines) {
        lines.line("tables: &lr::Tables { has_no_values: true, ..*lr_tables::TABLES },");
        lines.line(format!("start: {},", self.constant(self.grammar.rules[0].rhs[0])));
        lines.open("roles: &[");
        for (number, rule) in self.grammar.rules.iter().enumerate() {
            lines.line(format!("lr::Role::{}, // {number}", role(self.grammar, rule)));
        }
        lines.close("],");
        lines.line(format!("has_callbacks: {},", matches!(self.grammar.lexer, Lexer::User(_))));
        if self.grammar.scanned_lexicon().is_some() {
            return lines.line("lex: |_, _| lr::Lexed::End,");
        }
        let is_named_lifetime = |word: &str| word.starts_with('\'') && word != "'static";
        let token = substitute(&self.token_type(), |word| is_named_lifetime(word).then_some("'_"));
        lines.open(format!(
            "lex: |text, is_whole| lr::tokens_of!({token}, text).first(is_whole, |token| match token {{"
        ));
        self.terminal_arms(lines);
        lines.close("}),");
    }

    /// Writes the enum, and returns the variant of each symbol that has nodes.
    fn kinds(&self, lines: &mut Lines) -> Vec<Option<String>> {
        let grammar = self.grammar;
        lines.line("");
        lines.line("/// What a node of the tree is.");
        lines.line(tokens::ALLOWED);
        lines.line("#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]");
        lines.open("pub enum Kind {");
        let mut taken = Unique::default();
        let mut variant = |name: &str, doc: String| {
            let name = escape(taken.claim(name.trim_start_matches("r#").to_owned()));
            lines.line(format!("/// {doc}"));
            lines.line(format!("{name},"));
            name
        };
        let mut kinds = vec![None; grammar.symbols.len()];
        kinds[SymbolId::ERROR] =
            Some(variant("Error", "Input that recovery threw away.".to_owned()));
        variant("Trivia", "Text that the lexer skips.".to_owned());
        for token in grammar.lexed_tokens() {
            kinds[token] =
                Some(variant(&self.names.variants[token], code_span(grammar.name(token))));
        }
        // The instances of a rule with parameters share its name.
        let mut named = HashMap::new();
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
        lines.close("}");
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
