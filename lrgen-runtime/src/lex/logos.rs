//! What a generated `Token` implements `Logos` with.

use super::automaton::Patterns;
use super::lexicon::{MAIN, ModeId, SKIPPED};
use super::reader::{Found, FunctionReader, Text};
use super::scanner::Scanner;
use crate::tables::TerminalId;
use crate::text::lex_error::{LexError, unknown_bytes};
use crate::text::source::Lexed;
use crate::text::span::Span;
use alloc::boxed::Box;
use logos::internal::LexerInternal;
use logos::{Lexer, Logos};

/// `Logos::lex` for a lexer that is only its automaton.
#[inline]
pub fn lex_plain<'input, P: Patterns, Token: Logos<'input, Source: Text>>(
    _: P,
    lexer: &mut Lexer<'input, Token>,
    make_token: impl FnOnce(TerminalId, &'input Token::Source) -> Result<Token, LexError>,
) -> Option<Result<Token, LexError>> {
    let text = lexer.source();
    loop {
        let start = lexer.span().end;
        lexer.trivia();
        let found = P::longest(MAIN, text.as_ref(), start);
        if lexer.is_prefix() && found.reach() > text.as_ref().len() {
            return None;
        }
        match Found::of(found, text, start) {
            Found::Lexeme(SKIPPED, span) => lexer.end(span.end),
            Found::Lexeme(terminal, span) => {
                lexer.end(span.end);
                return Some(make_token(terminal, text.part(span)));
            }
            Found::Unknown(span) => {
                lexer.end(span.end);
                return Some(Err(unknown_bytes(text.part(span).as_ref())));
            }
            Found::End => return None,
        }
    }
}

/// The extras of a `Token` whose lexer has modes, closers or layout.
#[derive(Clone, Debug, Default)]
pub struct Extras(Option<Box<Scanner>>);

/// `Logos::lex` for a lexer that needs a scanner. It gives what `tokenize` does.
pub fn lex_scanned<'input, P: Patterns, Token: Logos<'input, Source: Text, Extras = Extras>>(
    _: P,
    lexer: &mut Lexer<'input, Token>,
    make_token: impl FnOnce(TerminalId, &'input Token::Source) -> Result<Token, LexError>,
) -> Option<Result<Token, LexError>> {
    let (text, position) = (lexer.source(), lexer.span().end);
    let mut scanner = lexer.extras.0.take().unwrap_or_else(|| Box::new(Scanner::new(P::LEXICON)));
    scanner.checks_indents = false;
    if scanner.position != position {
        // The user has called `bump`.
        scanner.resume(position, scanner.state);
    }
    let (before, mut reach) = (scanner.state, 0);
    let longest = |mode: ModeId, text: &Token::Source, start: usize| {
        let found = P::longest(mode, text.as_ref(), start);
        reach = found.reach().max(reach);
        Found::of(found, text, start)
    };
    let mut lexed = scanner.next(P::LEXICON, &mut FunctionReader { text, longest });
    let length = text.as_ref().len();
    let is_open = matches!(lexed, Lexed::Invalid(_, span) if span.end == length);
    if lexer.is_prefix() && (reach > length || is_open) {
        scanner.resume(position, before);
        lexed = Lexed::End;
    }
    let (found, span) = match lexed {
        Lexed::Token(terminal, span) => (Some(make_token(terminal, text.part(span))), span),
        Lexed::Invalid(error, span) => (Some(Err(error)), span),
        Lexed::End => (None, Span::empty_at(scanner.position)),
    };
    lexer.extras.0 = Some(scanner);
    lexer.end(span.start);
    lexer.trivia();
    lexer.end(span.end);
    found
}
