//! Where tokens come from: patterns in the grammar, the user's enum, or neither. And what may happen
//! to a token on its way to the parser: `%fallback` and `%reclassify`.

use super::actions::{Context, Slot};
use super::{ActionId, ActionKind, Builder, Origin, Symbol, SymbolId, Type};
use crate::diagnostic::{Concern, Diagnostic};
use crate::source::Span;
use crate::syntax::Language;
use crate::syntax::ast::{self, DeclarationKind, Text, TokenDeclaration};
use crate::syntax::code::Code;
use std::collections::HashSet;

#[derive(Debug)]
pub enum Lexer {
    /// lrgen writes the logos enum. Of two matches of one length, the earlier in this list wins.
    Generated(Vec<Lexeme>),
    /// `%lexer`
    User(Type),
    /// lrgen writes an enum of tokens, and the user makes them.
    None,
}

#[derive(Debug)]
pub struct Lexeme {
    /// `None` for `%skip`.
    pub token: Option<SymbolId>,
    pub matcher: Matcher,
}

#[derive(Debug)]
pub enum Matcher {
    Literal(String),
    LiteralOfAnyCase(String),
    Pattern(String),
}

/// `%reclassify`
#[derive(Debug)]
pub struct Reclassification {
    pub from: SymbolId,
    pub to: SymbolId,
    pub condition: ActionId,
}

impl Builder<'_> {
    pub(super) fn resolve_lexer(&mut self) {
        let mut patterns: Vec<(Option<SymbolId>, &Text)> = Vec::new();
        let mut users_enum: Option<&Text> = None;
        let mut any_case: Vec<(Span, &[ast::Symbol])> = Vec::new();
        for declaration in &self.file.declarations {
            match &declaration.kind {
                DeclarationKind::Lexer(ty) => {
                    if let Some(first) = users_enum.replace(ty) {
                        self.diagnostics.push(
                            Diagnostic::error(ty.span, "a grammar has one `%lexer`")
                                .label(first.span, "first here"),
                        );
                    }
                }
                DeclarationKind::Skip(skipped) => {
                    patterns.extend(skipped.iter().map(|it| (None, it)))
                }
                DeclarationKind::IgnoreCase(keywords) => {
                    any_case.push((declaration.keyword, keywords))
                }
                DeclarationKind::Tokens(tokens) => {
                    for token in tokens {
                        let Some(terminal) = self.names.get(&token.symbol.spelling) else {
                            continue;
                        };
                        patterns.extend(token.patterns.iter().map(|it| (Some(terminal), it)));
                        self.conversion(terminal, token);
                    }
                }
                DeclarationKind::Fallback { identifier, keywords } => {
                    self.fallback(identifier, keywords)
                }
                DeclarationKind::Reclassify { from, to, condition } => {
                    self.reclassification(from, to, condition)
                }
                _ => {}
            }
        }
        self.grammar.lexer = match users_enum {
            Some(ty) => {
                for span in
                    patterns.iter().map(|it| it.1.span).chain(any_case.iter().map(|it| it.0))
                {
                    let error = Diagnostic::error(
                        span,
                        "with `%lexer`, the enum says what the tokens match",
                    );
                    self.diagnostics.push(error.label(ty.span, "the lexer"));
                }
                self.check_variants();
                Lexer::User(Type { text: ty.text.clone(), span: ty.span, is_inferred: false })
            }
            None => self.generated(&patterns, &any_case),
        };
        self.check_fallback_values();
        self.check_tree();
    }

    /// The token that `written` names, or `None` after an error.
    pub(super) fn token(&mut self, written: &ast::Symbol) -> Option<SymbolId> {
        let error: Diagnostic = match self.names.get(&written.spelling) {
            Some(symbol) if self.grammar.symbols[symbol].is_token => return Some(symbol),
            Some(_) => Diagnostic::error(
                written.span,
                format!("`{}` is not a token that input can hold", written.spelling),
            ),
            None => self.names.undefined(written, self.diagnostics),
        };
        self.diagnostics.push(error);
        None
    }

    /// Like [`Self::token`], but not `$end`.
    pub(super) fn real_token(&mut self, written: &ast::Symbol) -> Option<SymbolId> {
        let token: SymbolId = self.token(written)?;
        if token == SymbolId::END {
            self.diagnostics
                .push(Diagnostic::error(written.span, "the end of the input is not allowed here"));
        }
        (token != SymbolId::END).then_some(token)
    }

    pub(super) fn slot(&self, symbol: SymbolId) -> Slot {
        let Symbol { name, ty, .. } = &self.grammar.symbols[symbol];
        Slot { name: name.clone(), label: None, ty: ty.clone(), symbol: Some(symbol) }
    }

    fn conversion(&mut self, terminal: SymbolId, token: &TokenDeclaration) {
        let Some(code) = &token.conversion else { return };
        let result: Slot = self.slot(terminal);
        if result.ty.is_none() {
            let error = Diagnostic::error(
                code.span,
                format!("this block makes a value, but `{}` has no type", result.name),
            );
            self.diagnostics.push(error.help(self.how_to_type(&result, "…")));
        } else if token.patterns.is_empty() && self.grammar.symbols[terminal].literal.is_none() {
            self.diagnostics.push(Diagnostic::error(
                code.span,
                format!("this block makes a value, but `{}` has no pattern", result.name),
            ));
        }
        let context = Context {
            kind: ActionKind::Conversion,
            title: format!("The value of {}", result.name),
            slots: Vec::new(),
            result,
        };
        self.grammar.symbols[terminal].conversion = Some(self.action(code, context));
    }

    fn fallback(&mut self, identifier: &ast::Symbol, keywords: &[ast::Symbol]) {
        let Some(identifier) = self.real_token(identifier) else { return };
        for written in keywords {
            let Some(keyword) = self.real_token(written) else { continue };
            let symbols: &mut Vec<Symbol> = &mut self.grammar.symbols;
            let is_chain: bool = keyword == identifier
                || symbols[identifier].fallback.is_some()
                || symbols.iter().any(|it| it.fallback == Some(keyword));
            if is_chain || symbols[keyword].fallback.is_some_and(|it| it != identifier) {
                self.diagnostics.push(Diagnostic::error(
                    written.span,
                    "a token falls back at most once, to one that does not itself",
                ));
            } else if symbols[keyword].fallback.replace(identifier).is_none() {
                self.grammar.fallbacks.push((keyword, identifier));
            }
        }
    }

    /// A keyword taken as an identifier needs an identifier's value.
    fn check_fallback_values(&mut self) {
        let is_generated: bool = matches!(self.grammar.lexer, Lexer::Generated(_));
        for &(id, identifier) in &self.grammar.fallbacks {
            let (keyword, identifier) =
                (&self.grammar.symbols[id], &self.grammar.symbols[identifier]);
            if self.grammar.reclassifications.iter().any(|it| it.from == id || it.to == id) {
                self.diagnostics.push(Diagnostic::error(
                    keyword.span,
                    format!("`{}` cannot both fall back and be reclassified", keyword.name),
                ));
            }
            let fits: bool = match (&identifier.ty, &keyword.ty) {
                (None, _) => true,
                (Some(wanted), Some(own)) => wanted.key() == own.key(),
                (Some(_), None) => is_generated || keyword.literal.is_some(),
            };
            if !fits {
                let message = format!(
                    "`{}` falls back to `{}`, but cannot give its value",
                    keyword.name, identifier.name
                );
                let help =
                    "give the keyword the same type, or no type and its spelling as an alias";
                self.diagnostics.push(
                    Diagnostic::error(keyword.span, message).help(help).concerning(Concern::Types),
                );
            }
        }
    }

    fn reclassification(&mut self, from: &ast::Symbol, to: &ast::Symbol, condition: &Code) {
        let span: Span = from.span.to(to.span);
        let (Some(from), Some(to)) = (self.real_token(from), self.real_token(to)) else { return };
        let (given, taken): (Slot, Slot) = (self.slot(from), self.slot(to));
        if given.ty.as_ref().map(Type::key) != taken.ty.as_ref().map(Type::key) {
            self.diagnostics.push(Diagnostic::error(
                span,
                format!("`{}` and `{}` must have the same type", given.name, taken.name),
            ));
        }
        let title = format!("Whether {} is {} here", given.name, taken.name);
        let result = Slot {
            ty: Some(Type { text: "bool".to_owned(), span, is_inferred: false }),
            ..Slot::default()
        };
        let condition: ActionId = self.infallible(
            condition,
            Context { kind: ActionKind::Condition, title, slots: vec![given], result },
        );
        self.grammar.reclassifications.push(Reclassification { from, to, condition });
    }

    pub(super) fn infallible(&mut self, code: &Code, context: Context) -> ActionId {
        let action: ActionId = self.action(code, context);
        if self.grammar.actions[action].is_fallible() {
            self.diagnostics.push(Diagnostic::error(
                code.span,
                "this block cannot fail, so `?` has no meaning in it",
            ));
        }
        action
    }

    /// A `Document` lexes by itself, runs no actions, and keeps one stack.
    fn check_tree(&mut self) {
        let grammar = &self.grammar;
        let Some(span) = grammar.settings.tree else { return };
        let obstacles = [
            (
                grammar.settings.is_glr,
                "`%glr-parser`: a subtree can be reused only if one stack built it",
            ),
            (
                !grammar.reclassifications.is_empty(),
                "`%reclassify`: it depends on what actions have done, and a `Document` runs none",
            ),
            (
                matches!(grammar.lexer, Lexer::None),
                "a grammar that has no lexer: give its tokens patterns, or name an enum with `%lexer`",
            ),
        ];
        for (_, obstacle) in obstacles.into_iter().filter(|it| it.0) {
            let error = Diagnostic::error(
                span,
                format!("`%define api.tree` does not work with {obstacle}"),
            );
            self.diagnostics.push(error.concerning(Concern::Actions));
        }
    }

    fn check_variants(&mut self) {
        for symbol in self.grammar.lexed_tokens().map(|token| &self.grammar.symbols[token]) {
            let error: Diagnostic = if symbol.name.starts_with(['\'', '"']) {
                let literal: String = format!("{:?}", symbol.literal.as_deref().unwrap_or(""));
                Diagnostic::error(
                    symbol.span,
                    format!("no variant of the lexer's enum is declared for {}", symbol.name),
                )
                .help(format!("name the variant: `%token Variant {literal}`"))
            } else if symbol.name.contains(['.', '-']) {
                Diagnostic::error(
                    symbol.span,
                    format!(
                        "`{}` cannot be the name of a variant of the lexer's enum",
                        symbol.name
                    ),
                )
            } else {
                continue;
            };
            self.diagnostics.push(error.concerning(Concern::Actions));
        }
    }

    fn generated(
        &mut self,
        patterns: &[(Option<SymbolId>, &Text)],
        any_case: &[(Span, &[ast::Symbol])],
    ) -> Lexer {
        let folds_all: bool = any_case.iter().any(|(_, keywords)| keywords.is_empty());
        let folded: HashSet<SymbolId> =
            any_case.iter().flat_map(|it| it.1).filter_map(|it| self.real_token(it)).collect();
        let mut lexemes: Vec<Lexeme> = Vec::new();
        let mut spellings: HashSet<&str> = HashSet::new();
        let mut is_complete: bool = self.grammar.language.may_be_rust();
        for token in self.grammar.lexed_tokens() {
            let symbol: &Symbol = &self.grammar.symbols[token];
            match &symbol.literal {
                Some(text) if !text.is_empty() && spellings.insert(text) => {
                    let ignores_case: bool = (folds_all || folded.contains(&token))
                        && text.contains(char::is_alphabetic);
                    let matcher =
                        if ignores_case { Matcher::LiteralOfAnyCase } else { Matcher::Literal };
                    lexemes.push(Lexeme { token: Some(token), matcher: matcher(text.clone()) });
                }
                _ if !self.names.has_lexer => is_complete = false,
                None if patterns.iter().any(|it| it.0 == Some(token)) => {}
                _ => self.diagnostics.push(
                    Diagnostic::error(
                        symbol.span,
                        format!("the token `{}` has no pattern and no spelling", symbol.name),
                    )
                    .help("give it one, as in `%token NUM r\"[0-9]+\"` or `%token IF \"if\"`")
                    .concerning(Concern::Actions),
                ),
            }
        }
        lexemes.sort_by_key(|lexeme| matches!(lexeme.matcher, Matcher::LiteralOfAnyCase(_)));
        for &(token, pattern) in patterns {
            match super::pattern::check(pattern) {
                Ok(()) if token.is_some_and(|it| it <= SymbolId::ERROR) => {
                    self.diagnostics.push(Diagnostic::error(
                        pattern.span,
                        "`error` and the end of the input have no pattern",
                    ));
                }
                Ok(())
                    if token.is_some_and(|it| {
                        !self.grammar.lexed_tokens().any(|lexed| lexed == it)
                    }) =>
                {
                    self.diagnostics.push(Diagnostic::error(
                        pattern.span,
                        "a token that `%reclassify` makes has no pattern",
                    ));
                }
                Ok(()) => {
                    lexemes.push(Lexeme { token, matcher: Matcher::Pattern(pattern.text.clone()) })
                }
                Err(diagnostic) => self.diagnostics.push(diagnostic),
            }
        }
        let is_lexer: bool = (is_complete || self.names.has_lexer) && !lexemes.is_empty();
        if self.names.has_lexer {
            self.grammar.language = Language::Rust;
            self.check_reach(&lexemes);
        } else {
            self.warn_of_patterns_as_aliases();
        }
        if is_lexer { Lexer::Generated(lexemes) } else { Lexer::None }
    }
}

impl super::Grammar {
    /// The tokens that a lexer gives. One that only `%reclassify` makes is not among them.
    pub fn lexed_tokens(&self) -> impl Iterator<Item = SymbolId> {
        self.terminals().skip(1).filter(|&token| {
            let symbol: &Symbol = &self.symbols[token];
            let is_made: bool =
                symbol.literal.is_none() && self.reclassifications.iter().any(|it| it.to == token);
            symbol.is_token && symbol.origin != Origin::Undefined && !is_made
        })
    }
}
