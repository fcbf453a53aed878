//! Where tokens come from: patterns in the grammar, the user's enum, or neither.

mod aliases;
mod automaton;
mod pattern;
mod shadowing;

use super::actions::Context;
use super::{ActionKind, Builder, Grammar, Origin, SymbolId, Type};
use crate::diagnostic::{Concern, Diagnostic};
use crate::source::Span;
use crate::syntax::Language;
use crate::syntax::ast::{self, DeclarationKind, Text, TokenDeclaration};
use regex_syntax::hir::Hir;
use std::collections::HashSet;

#[derive(Clone, Debug)]
pub enum Lexer {
    /// lrgen writes the logos enum. Of two matches of one length, the earlier in this list wins.
    Generated(Vec<Lexeme>),
    /// `%lexer`
    User(Type),
    /// lrgen writes an enum of tokens, and the user makes them.
    None,
}

#[derive(Clone, Debug)]
pub struct Lexeme {
    /// `None` for `%skip`.
    pub token: Option<SymbolId>,
    pub matcher: Matcher,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Matcher {
    Literal(String),
    LiteralOfAnyCase(String),
    Pattern(String),
}

impl Matcher {
    /// A regular expression that matches the same.
    pub fn regex(&self) -> String {
        match self {
            Self::Literal(text) => regex_syntax::escape(text),
            Self::LiteralOfAnyCase(text) => format!("(?i){}", regex_syntax::escape(text)),
            Self::Pattern(pattern) => pattern.clone(),
        }
    }

    fn literal(&self) -> Option<&str> {
        match self {
            Self::Literal(text) | Self::LiteralOfAnyCase(text) => Some(text),
            Self::Pattern(_) => None,
        }
    }

    fn parse(&self) -> Option<Hir> {
        match self {
            Self::Literal(text) => Some(Hir::literal(text.as_bytes())),
            _ => regex_syntax::parse(&self.regex()).ok(),
        }
    }
}

impl Builder<'_> {
    pub(super) fn resolve_lexer(&mut self) {
        let mut patterns: Vec<(Option<SymbolId>, &Text)> = Vec::new();
        let mut users_enum = None;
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
                Lexer::User(Type::written(ty))
            }
            None => self.generated(&patterns, &any_case),
        };
    }

    fn conversion(&mut self, terminal: SymbolId, token: &TokenDeclaration) {
        let Some(code) = &token.conversion else { return };
        let result = self.slot(terminal);
        if result.ty.is_none() {
            let error = Diagnostic::error(
                code.span,
                format!("this block makes a value, but `{}` has no type", result.name),
            );
            self.lacks_type(&result, error.help(self.how_to_type(&result, "…")));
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

    fn check_variants(&mut self) {
        for symbol in self.grammar.lexed_tokens().map(|token| &self.grammar.symbols[token]) {
            let error = if symbol.origin == Origin::Quoted {
                let literal = format!("{:?}", symbol.literal.as_deref().unwrap_or(""));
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
        let mut lexemes = self.literals(any_case);
        let spelt: HashSet<SymbolId> = lexemes.iter().filter_map(|it| it.token).collect();
        if !self.names.has_lexer {
            // Without a pattern or a `%skip`, only a grammar whose tokens are all literals gets a lexer.
            self.warn_of_patterns_as_aliases();
            let is_complete = self.grammar.lexed_tokens().all(|it| spelt.contains(&it));
            if !is_complete || lexemes.is_empty() || !self.grammar.language.may_be_rust() {
                return Lexer::None;
            }
        } else {
            self.grammar.language = Language::Rust;
            self.require_patterns(&spelt, patterns);
            for &(token, pattern) in patterns {
                match self.pattern(token, pattern) {
                    Ok(lexeme) => lexemes.push(lexeme),
                    Err(error) => self.diagnostics.push(error),
                }
            }
            self.warn_of_missing_patterns(&lexemes);
            self.check_patterns(&lexemes);
        }
        self.check_default_conversions();
        if lexemes.is_empty() { Lexer::None } else { Lexer::Generated(lexemes) }
    }

    /// The tokens that have a spelling. Those in any case come last, so that an exact one wins.
    fn literals(&mut self, any_case: &[(Span, &[ast::Symbol])]) -> Vec<Lexeme> {
        let folds_all = any_case.iter().any(|(_, keywords)| keywords.is_empty());
        let folded: HashSet<SymbolId> =
            any_case.iter().flat_map(|it| it.1).filter_map(|it| self.real_token(it)).collect();
        let mut lexemes = Vec::new();
        let mut spellings = HashSet::new();
        for token in self.grammar.lexed_tokens() {
            let symbol = &self.grammar.symbols[token];
            let Some(text) =
                symbol.literal.as_ref().filter(|it| !it.is_empty() && spellings.insert(*it))
            else {
                continue;
            };
            let ignores_case =
                (folds_all || folded.contains(&token)) && text.contains(char::is_alphabetic);
            let matcher = if ignores_case { Matcher::LiteralOfAnyCase } else { Matcher::Literal };
            lexemes.push(Lexeme {
                token: Some(token),
                matcher: matcher(text.clone()),
                span: symbol.span,
            });
        }
        lexemes.sort_by_key(|lexeme| matches!(lexeme.matcher, Matcher::LiteralOfAnyCase(_)));
        lexemes
    }

    fn require_patterns(
        &mut self,
        spelt: &HashSet<SymbolId>,
        patterns: &[(Option<SymbolId>, &Text)],
    ) {
        for token in self.grammar.lexed_tokens().filter(|it| !spelt.contains(it)) {
            let symbol = &self.grammar.symbols[token];
            if symbol.literal.is_some() || !patterns.iter().any(|it| it.0 == Some(token)) {
                let message = format!("the token `{}` has no pattern and no spelling", symbol.name);
                let help = "give it one, as in `%token NUM r\"[0-9]+\"` or `%token IF \"if\"`";
                let error = Diagnostic::error(symbol.span, message).help(help);
                self.diagnostics.push(error.concerning(Concern::Actions));
            }
        }
    }

    fn pattern(&self, token: Option<SymbolId>, pattern: &Text) -> Result<Lexeme, Diagnostic> {
        pattern::check(pattern)?;
        let refusal = match token {
            Some(SymbolId::END | SymbolId::ERROR) => {
                "`error` and the end of the input have no pattern"
            }
            Some(token) if !self.grammar.is_lexed(token) => {
                "a token that `%reclassify` makes has no pattern"
            }
            _ => {
                return Ok(Lexeme {
                    token,
                    matcher: Matcher::Pattern(pattern.text.clone()),
                    span: pattern.span,
                });
            }
        };
        Err(Diagnostic::error(pattern.span, refusal))
    }

    /// Without a block, a value comes from `str::parse`. Only the standard library could implement
    /// that for these types, and it does not.
    fn check_default_conversions(&mut self) {
        for symbol in self.grammar.lexed_tokens().map(|token| &self.grammar.symbols[token]) {
            let Some(ty) = symbol.ty.as_ref().filter(|_| symbol.conversion.is_none()) else {
                continue;
            };
            let is_text = ty.text.starts_with("&'") && ty.text.ends_with(" str");
            let is_tuple = ty.text.starts_with('(') && ty.text.contains(',');
            if (is_text && !ty.is_input_text()) || is_tuple || ty.text.starts_with('[') {
                let message = format!(
                    "`{}` needs a block that makes its value, as `str::parse` cannot",
                    symbol.name
                );
                let help = "write the block after the pattern, where `$text` is the token; only `&'input str` is the text itself";
                let error = Diagnostic::error(ty.span, message).help(help);
                self.diagnostics.push(error.concerning(Concern::Rust));
            }
        }
    }
}

impl Grammar {
    /// The tokens that a lexer gives.
    pub fn lexed_tokens(&self) -> impl Iterator<Item = SymbolId> {
        self.terminals().skip(1).filter(|&token| self.is_lexed(token))
    }

    /// A token that only `%reclassify` makes is not lexed.
    fn is_lexed(&self, terminal: SymbolId) -> bool {
        let symbol = &self.symbols[terminal];
        let is_made =
            symbol.literal.is_none() && self.reclassifications.iter().any(|it| it.to == terminal);
        symbol.is_token && symbol.origin != Origin::Undefined && !is_made
    }

    /// The symbol whose value the variant of `token` holds, with its type. In a generated lexer, a
    /// keyword that may be taken as an identifier holds what the identifier would.
    pub fn payload(&self, token: SymbolId) -> Option<(SymbolId, &Type)> {
        let typed = |symbol: SymbolId| self.symbols[symbol].ty.as_ref().map(|ty| (symbol, ty));
        let identifier =
            self.symbols[token].fallback.filter(|_| matches!(self.lexer, Lexer::Generated(_)));
        typed(token).or_else(|| typed(identifier?))
    }

    pub fn payload_types(&self) -> impl Iterator<Item = &Type> {
        self.lexed_tokens().filter_map(|token| self.payload(token)).map(|(_, ty)| ty)
    }
}
