//! The lexer's modes, and the arrows that change them.

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::lexer::{Lexeme, Mode};
use crate::source::Span;
use crate::syntax::ast::{self, DeclarationKind, File, Text};
use lrgen_runtime::__private::lex::{Effect, MAIN, ModeId};

/// Blocks of one name are one mode.
pub fn declared(file: &File, diagnostics: &mut Diagnostics) -> Vec<Mode> {
    /// Each mode has an automaton of its own. Ruby's lexer, which is among the largest, has 13.
    const MAX_MODES: usize = 1000;
    let mode = |name: &str, span: Span| Mode { name: name.to_owned(), span };
    let mut modes = vec![mode("main", Span::default())];
    for declaration in &file.declarations {
        let DeclarationKind::Mode(name) = &declaration.kind else { continue };
        if modes.len() == MAX_MODES {
            let message = format!("the lexer passes the limit of {MAX_MODES} modes here");
            diagnostics.push(Diagnostic::error(name.span, message));
            break;
        }
        if modes.iter().all(|it| it.name != name.text) {
            modes.push(mode(&name.text, name.span));
        }
    }
    modes
}

pub fn named(name: &Text, modes: &[Mode], diagnostics: &mut Diagnostics) -> ModeId {
    let names = || modes.iter().map(|mode| mode.name.as_str());
    let Some(number) = names().position(|it| it == name.text) else {
        let error = Diagnostic::error(name.span, format!("there is no mode `{}`", name.text));
        diagnostics.push(match crate::text::closest(&name.text, names()) {
            Some(meant) => error.did_you_mean(meant),
            None => error.help(format!("declare its tokens in `%mode {} {{ … }}`", name.text)),
        });
        return MAIN;
    };
    number as ModeId
}

pub fn effect(
    effect: Option<&ast::Effect>,
    modes: &[Mode],
    diagnostics: &mut Diagnostics,
) -> Effect {
    match effect {
        None => Effect::Stay,
        Some(ast::Effect::Pop) => Effect::Pop,
        Some(ast::Effect::Push(name)) => Effect::Push(named(name, modes, diagnostics)),
        Some(ast::Effect::Switch(name)) => Effect::Switch(named(name, modes, diagnostics)),
    }
}

pub fn check(modes: &[Mode], start: ModeId, lexemes: &[Lexeme], diagnostics: &mut Diagnostics) {
    let mut reached = vec![start];
    for index in 0.. {
        let Some(&mode) = reached.get(index) else { break };
        for lexeme in lexemes.iter().filter(|it| it.mode == mode) {
            if let Effect::Push(next) | Effect::Switch(next) = lexeme.effect
                && !reached.contains(&next)
            {
                reached.push(next);
            }
        }
    }
    for (number, Mode { name, span, .. }) in (0..).zip(modes).skip(1) {
        if !reached.contains(&number) {
            let warning = Diagnostic::warning(*span, format!("the mode `{name}` is never entered"));
            diagnostics.push(warning.help(format!("write `-> push({name})` after its opener")));
        } else if lexemes.iter().all(|it| it.mode != number) {
            let message = format!("the mode `{name}` has no tokens, so any text in it is an error");
            diagnostics.push(Diagnostic::warning(*span, message));
        }
    }
}
