//! How tokens get their values: by a block after the pattern, from `str::parse`, or from fields.

use super::Maker;
use crate::diagnostic::{Concern, Diagnostic, Diagnostics};
use crate::grammar::actions::{Actions, Context};
use crate::grammar::names::Names;
use crate::grammar::slot::Slot;
use crate::grammar::{ActionId, ActionKind, Grammar, Symbol, SymbolId};
use crate::source::{Source, Span};
use crate::syntax::ast::{DeclarationKind, File, TokenDeclaration};
use crate::syntax::code::Code;

/// Sets each [`Symbol::conversion`] and [`Symbol::fields`].
pub fn resolve(
    file: &File,
    source: &Source,
    names: &Names,
    symbols: &mut [Symbol],
    actions: &mut Actions,
    diagnostics: &mut Diagnostics,
) {
    for declaration in &file.declarations {
        let DeclarationKind::Tokens(tokens) = &declaration.kind else { continue };
        for token in tokens {
            let Some(terminal) = names.get(&token.symbol.spelling) else { continue };
            for field in &token.fields {
                symbols[terminal].fields.push(field.text.clone());
            }
            let Some(code) = &token.conversion else { continue };
            match symbols[terminal].conversion {
                Some(first) if declaration.mode.is_some() => {
                    check_repeat(actions.span(first), code.span, source, diagnostics)
                }
                _ => {
                    let block = block(code, terminal, token, symbols, actions, diagnostics);
                    symbols[terminal].conversion = Some(block);
                }
            }
        }
    }
}

fn check_repeat(first: Span, again: Span, source: &Source, diagnostics: &mut Diagnostics) {
    if source.slice(first).trim() != source.slice(again).trim() {
        let error = Diagnostic::error(again, "a token has one block, which serves in all modes");
        let help = "tell the cases apart by `$text`, or declare another token";
        diagnostics.push(error.label(first, "first here").help(help));
    }
}

fn block(
    code: &Code,
    terminal: SymbolId,
    token: &TokenDeclaration,
    symbols: &[Symbol],
    actions: &mut Actions,
    diagnostics: &mut Diagnostics,
) -> ActionId {
    let result = Slot::of(terminal, symbols);
    let lacks = |what: &str| {
        let message = format!("this block makes a value, but `{}` has no {what}", result.name);
        Diagnostic::error(code.span, message)
    };
    if result.ty.is_none() {
        let error = lacks("type").help(actions.missing_types.how_to_type(&result, "…", symbols));
        actions.missing_types.add(error, &result, symbols, diagnostics);
    } else if token.patterns.is_empty() && symbols[terminal].literal.is_none() {
        diagnostics.push(lacks("pattern"));
    }
    let title = format!("The value of {}", result.name);
    let context = Context { kind: ActionKind::Conversion, title, slots: Vec::new(), result };
    actions.add(code, context, symbols, diagnostics)
}

/// Without a block, a value comes from `str::parse`. Only the standard library could implement
/// that for these types, and it does not.
pub fn check_defaults(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    for symbol in grammar.lexed_tokens().map(|token| &grammar.symbols[token]) {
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
            diagnostics.push(error.concerning(Concern::Rust));
        }
    }
}
