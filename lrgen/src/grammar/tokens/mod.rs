//! Where tokens come from: patterns in the grammar, the user's enum or function, or none of these.

mod aliases;
mod homes;
mod kind;
mod layout;
mod lexemes;

pub use kind::{Lexer, Maker};

use super::actions::Context;
use super::{ActionKind, Builder, Origin, Reference, SymbolId, Type};
use crate::diagnostic::{Concern, Diagnostic};
use crate::source::Span;
use crate::syntax::ast::{Declaration, DeclarationKind, Text, TokenDeclaration};
use crate::text::has_word;

impl Builder<'_> {
    pub(super) fn resolve_lexer(&mut self) {
        let mut users_enum: Option<&Text> = None;
        for declaration in &self.file.declarations {
            match &declaration.kind {
                DeclarationKind::Lexer(ty) => {
                    if let Some(first) = users_enum.replace(ty) {
                        let error = Diagnostic::error(ty.span, "a grammar has one `%lexer`");
                        self.diagnostics.push(error.label(first.span, "first here"));
                    }
                }
                DeclarationKind::Tokens(tokens) => {
                    for token in tokens {
                        let Some(terminal) = self.names.get(&token.symbol.spelling) else {
                            continue;
                        };
                        self.conversion(terminal, token, declaration);
                        self.grammar.symbols[terminal]
                            .fields
                            .extend(token.fields.iter().map(|it| it.text.clone()));
                    }
                }
                _ => {}
            }
        }
        let source = self.grammar.settings.token_source.clone();
        self.grammar.lexer = match (users_enum, &source) {
            (Some(ty), _) => {
                self.refuse_patterns("with `%lexer`, the enum says what the tokens match", ty.span);
                self.check_variants();
                Lexer::User(Type::written(ty))
            }
            (None, Some(function)) => {
                self.refuse_patterns(
                    "with `api.token.source`, the function makes the tokens",
                    function.span,
                );
                Lexer::None
            }
            (None, None) => self.generated(),
        };
        self.check_options();
    }

    fn refuse_patterns(&mut self, message: &str, lexer: Span) {
        let mut spans = Vec::new();
        for declaration in &self.file.declarations {
            match &declaration.kind {
                DeclarationKind::Skip(patterns, _) => {
                    spans.extend(patterns.iter().map(|it| it.regex.span))
                }
                DeclarationKind::IgnoreCase(_)
                | DeclarationKind::Mode(_)
                | DeclarationKind::Layout(_) => {
                    spans.push(declaration.keyword);
                }
                DeclarationKind::Tokens(tokens) => {
                    for token in tokens {
                        spans.extend(token.patterns.iter().map(|it| it.regex.span));
                        if token.effect.is_some() && token.patterns.is_empty() {
                            spans.push(token.symbol.span);
                        }
                    }
                }
                _ => {}
            }
        }
        for span in spans {
            self.diagnostics.push(Diagnostic::error(span, message).label(lexer, "the lexer"));
        }
    }

    fn actions_may_steer_tokens(&self) -> bool {
        let grammar = &self.grammar;
        let of_rules = grammar.actions.iter().filter(|it| it.kind != ActionKind::Conversion);
        let of_tokens = grammar.lexer_parameters();
        of_rules.flat_map(|action| &action.parameters).any(|&index| {
            of_tokens.contains(&index)
                && has_word(&grammar.settings.parameters[index].ty.code, "mut")
        })
    }

    /// Reports what needs another kind of lexer than the grammar has.
    fn check_options(&mut self) {
        let (grammar, settings) = (&self.grammar, &self.grammar.settings);
        let is_generated = matches!(grammar.lexer, Lexer::Generated(_));
        let has_source = settings.token_source.is_some();
        let mut errors = Vec::new();
        if let Some(span) = settings.prefix_parser {
            if matches!(grammar.lexer, Lexer::None) && !has_source {
                errors.push((
                    span,
                    "`api.prefix-parser` needs a lexer, as it returns the rest of the text",
                ));
            } else if !grammar.reclassifications.is_empty() {
                errors.push((span, "`api.prefix-parser` does not work with `%reclassify`, as it reads ahead of the actions"));
            } else if self.actions_may_steer_tokens() {
                errors.push((span, "`api.prefix-parser` reads ahead of the actions, so they cannot share a `&mut` parameter with the blocks of tokens"));
            } else if self
                .file
                .declarations
                .iter()
                .any(|it| matches!(it.kind, DeclarationKind::Layout(_)))
            {
                errors.push((span, "`api.prefix-parser` does not work with `%layout`, whose last tokens depend on where the text ends"));
            }
        }
        if let Some(span) = settings.bytes.filter(|_| !is_generated && !has_source) {
            errors.push((
                span,
                "`api.input bytes` needs patterns in the grammar, or `api.token.source`",
            ));
        }
        if let Some(filter) = &settings.token_filter
            && matches!(grammar.lexer, Lexer::None)
            && !has_source
        {
            errors
                .push((filter.span, "there are no tokens to filter, as the grammar has no lexer"));
        }
        if let Some(mode) = settings.start_mode.as_ref().filter(|_| !is_generated) {
            errors
                .push((mode.span, "there is no mode to start in, as the grammar has no patterns"));
        }
        for action in
            grammar.actions.iter().filter(|it| !is_generated && it.uses(Reference::Comments))
        {
            errors.push((
                action.code.span,
                "`$comments` needs `%skip` patterns, to know what a comment is",
            ));
        }
        for symbol in grammar.symbols.iter().filter(|it| !it.fields.is_empty()) {
            if !matches!(grammar.lexer, Lexer::User(_)) || symbol.ty.is_none() {
                errors.push((
                    symbol.span,
                    "`field` is for a token with a type, in an enum that `%lexer` names",
                ));
            }
        }
        for (span, message) in errors {
            self.diagnostics.push(Diagnostic::error(span, message).concerning(Concern::Actions));
        }
    }

    fn conversion(
        &mut self,
        terminal: SymbolId,
        token: &TokenDeclaration,
        declaration: &Declaration,
    ) {
        let Some(code) = &token.conversion else { return };
        if let Some(first) =
            self.grammar.symbols[terminal].conversion.filter(|_| declaration.mode.is_some())
        {
            let first = self.grammar.actions[first].code.span;
            if self.source.slice(first).trim() != self.source.slice(code.span).trim() {
                let error = Diagnostic::error(
                    code.span,
                    "a token has one block, which serves in all modes",
                );
                let help = "tell the cases apart by `$text`, or declare another token";
                self.diagnostics.push(error.label(first, "first here").help(help));
            }
            return;
        }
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

    /// Without a block, a value comes from `str::parse`. Only the standard library could implement
    /// that for these types, and it does not.
    fn check_default_conversions(&mut self) {
        for symbol in self.grammar.lexed_tokens().map(|token| &self.grammar.symbols[token]) {
            let is_converted = symbol.conversion.is_none() && symbol.maker == Maker::Pattern;
            let Some(ty) = symbol.ty.as_ref().filter(|_| is_converted) else {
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
