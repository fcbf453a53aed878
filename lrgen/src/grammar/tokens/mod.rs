//! Where tokens come from: patterns in the grammar, the user's enum or function, or none of these.

mod aliases;
pub mod conversions;
mod homes;
mod kind;
mod layout;
mod lexemes;
mod modes;

pub use kind::{Lexer, Maker};

use super::names::Names;
use super::{Grammar, Origin, Reference, Type};
use crate::diagnostic::{Concern, Diagnostic, Diagnostics};
use crate::lexer::{self, Description};
use crate::lists::List;
use crate::source::{Source, Span};
use crate::syntax::Language;
use crate::syntax::ast::{DeclarationKind, File, Text};
use std::sync::Arc;

/// Sets [`Grammar::lexer`], and what follows from patterns: the tokens' examples, and that the file is Rust.
pub fn resolve(
    file: &File,
    source: &Source,
    names: &Names,
    grammar: &mut Grammar,
    diagnostics: &mut Diagnostics,
) {
    if let Some(ty) = users_enum(file, diagnostics) {
        let message = "with `%lexer`, the enum says what the tokens match";
        refuse_patterns(file, message, ty.span, diagnostics);
        check_variants(grammar, diagnostics);
        grammar.lexer = Lexer::User(Type::written(ty));
    } else if let Some(function) = &grammar.settings.token_source {
        let message = "with `api.token.source`, the function makes the tokens";
        refuse_patterns(file, message, function.span, diagnostics);
    } else {
        if names.has_lexer {
            grammar.language = Language::Rust;
        }
        if let Some(description) = lexemes::describe(file, source, names, grammar, diagnostics) {
            generate(description, names, grammar, diagnostics);
        }
    }
}

fn generate(
    description: Description,
    names: &Names,
    grammar: &mut Grammar,
    diagnostics: &mut Diagnostics,
) {
    if let Some(layout) = &description.layout {
        // A type has been refused, and would only cause more errors.
        for token in [layout.newline, layout.indent, layout.dedent] {
            grammar.symbols[usize::from(token)].ty = None;
        }
    }
    let lexicon = lexer::build(description, diagnostics);
    if names.has_lexer {
        diagnostics.extend(lexicon.warnings());
        for (symbol, example) in grammar.symbols.iter_mut().zip(lexicon.examples()) {
            symbol.example = example;
        }
    }
    grammar.lexer = Lexer::Generated(Arc::new(lexicon));
}

fn users_enum<'a>(file: &'a File, diagnostics: &mut Diagnostics) -> Option<&'a Text> {
    let mut users_enum: Option<&Text> = None;
    for declaration in &file.declarations {
        if let DeclarationKind::Lexer(ty) = &declaration.kind
            && let Some(first) = users_enum.replace(ty)
        {
            let error = Diagnostic::error(ty.span, "a grammar has one `%lexer`");
            diagnostics.push(error.label(first.span, "first here"));
        }
    }
    users_enum
}

fn refuse_patterns(file: &File, message: &str, lexer: Span, diagnostics: &mut Diagnostics) {
    let mut spans = Vec::new();
    for declaration in &file.declarations {
        match &declaration.kind {
            DeclarationKind::Skip(patterns, _) => {
                spans.push_all(patterns.iter().map(|it| it.regex.span))
            }
            DeclarationKind::IgnoreCase(_)
            | DeclarationKind::Pattern { .. }
            | DeclarationKind::Mode(_)
            | DeclarationKind::Layout(_) => {
                spans.push(declaration.keyword);
            }
            DeclarationKind::Tokens(tokens) => {
                for token in tokens {
                    spans.push_all(token.patterns.iter().map(|it| it.regex.span));
                    if token.effect.is_some() && token.patterns.is_empty() {
                        spans.push(token.symbol.span);
                    }
                }
            }
            _ => {}
        }
    }
    for span in spans {
        diagnostics.push(Diagnostic::error(span, message).label(lexer, "the lexer"));
    }
}

/// Reports what needs another kind of lexer than the grammar has.
pub fn check_options(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    let settings = &grammar.settings;
    let is_generated = matches!(grammar.lexer, Lexer::Generated(_));
    let has_source = settings.token_source.is_some();
    let mut errors = Vec::new();
    if let Some(span) = settings.bytes.filter(|_| !is_generated && !has_source) {
        errors
            .push((span, "`api.input bytes` needs patterns in the grammar, or `api.token.source`"));
    }
    if let Some(filter) = &settings.token_filter
        && matches!(grammar.lexer, Lexer::None)
        && !has_source
    {
        errors.push((filter.span, "there are no tokens to filter, as the grammar has no lexer"));
    }
    if let Some(mode) = settings.start_mode.as_ref().filter(|_| !is_generated) {
        errors.push((mode.span, "there is no mode to start in, as the grammar has no patterns"));
    }
    for action in grammar.actions.iter().filter(|it| !is_generated && it.uses(Reference::Comments))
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
        diagnostics.push(Diagnostic::error(span, message).concerning(Concern::Actions));
    }
}

fn check_variants(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    for symbol in grammar.lexed_tokens().map(|token| &grammar.symbols[token]) {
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
                format!("`{}` cannot be the name of a variant of the lexer's enum", symbol.name),
            )
        } else {
            continue;
        };
        diagnostics.push(error.concerning(Concern::Actions));
    }
}
