//! A logos enum of the user's as a source of tokens.

use super::lex_error::{LexError, kept, unknown_text};
use super::lines::mark_at;
use super::source::{Lex, Lexed, LexerOf, Source};
use super::span::Span;
use alloc::borrow::Cow;
use alloc::format;
use alloc::string::ToString;
use core::fmt::Display;
use logos::{Lexer, Logos};

pub struct LogosSource<'input, T: Logos<'input>> {
    pub(crate) lexer: Lexer<'input, T>,
    /// `None` if the lexer's error says no more than that no pattern matches.
    pub(crate) describe: fn(&T::Error) -> Option<LexError>,
}

impl<'input, T: Logos<'input, Source = str, Extras: Default>> Source for LogosSource<'input, T> {
    type Token = T;

    #[inline(always)]
    fn next(&mut self) -> Lexed<T> {
        loop {
            return match self.lexer.next() {
                Some(Ok(token)) => Lexed::Token(token, self.lexer.span().into()),
                Some(Err(_)) if self.skip_byte_order_mark() => continue,
                Some(Err(error)) => Lexed::Invalid(self.explain(&error), self.lexer.span().into()),
                None => Lexed::End,
            };
        }
    }

    fn text(&self, span: Span) -> Option<Cow<'_, str>> {
        self.lexer.source().get(span.range()).map(Cow::Borrowed)
    }
}

impl<'input, T: Logos<'input, Source = str, Extras: Default>> LogosSource<'input, T> {
    /// The first token, for a `Document`. Unless the text `is_whole`, more may follow it. The text
    /// may come from the middle of the document, so a byte-order mark is not skipped here.
    #[cfg(feature = "tree")]
    #[inline]
    pub fn first<Terminal>(
        mut self,
        is_whole: bool,
        terminal: impl FnOnce(T) -> Terminal,
    ) -> Lexed<Terminal>
    where
        T::Extras: Stateless,
    {
        if !is_whole {
            self.lexer = Lexer::new_partial(self.lexer.source());
        }
        match self.lexer.next() {
            Some(Ok(token)) => Lexed::Token(terminal(token), self.lexer.span().into()),
            Some(Err(error)) => Lexed::Invalid(self.explain(&error), self.lexer.span().into()),
            None => Lexed::End,
        }
    }

    /// Starts again after a byte-order mark, if that is what the lexer has just failed on.
    #[cold]
    fn skip_byte_order_mark(&mut self) -> bool {
        let input = self.lexer.source();
        let Some(mark) = mark_at(self.lexer.span().start, input.as_bytes()) else { return false };
        self.lexer = Lexer::new(input);
        self.lexer.bump(mark.end);
        true
    }

    #[cold]
    fn explain(&self, error: &T::Error) -> LexError {
        (self.describe)(error).unwrap_or_else(|| unknown_text(self.lexer.slice()))
    }
}

impl<'input, T: Logos<'input, Source = str, Extras: Default>> Lex<'input> for T {
    type Source = LogosSource<'input, T>;

    fn source(input: &'input str) -> Self::Source {
        // The default error is what logos gives for text that no pattern matches.
        let describe = |error: &T::Error| {
            (*error != T::Error::default()).then(|| LexError::new(format!("{error:?}")))
        };
        LogosSource { lexer: Lexer::new(input), describe }
    }
}

#[cfg(feature = "tree")]
#[diagnostic::on_unimplemented(
    message = "`%define api.tree` needs a lexer without state, but this one has the extras `{Self}`",
    note = "after an edit the text is lexed again from the middle, where the extras are not known"
)]
pub trait Stateless: Default {}

#[cfg(feature = "tree")]
impl Stateless for () {}

pub trait Displayed<'input, T: Logos<'input>> {
    fn lex_text(&self, input: &'input str) -> LogosSource<'input, T>;
}

impl<'input, T> Displayed<'input, T> for LexerOf<T>
where
    T: Logos<'input, Source = str, Extras: Default, Error: Display>,
{
    fn lex_text(&self, input: &'input str) -> LogosSource<'input, T> {
        LogosSource {
            lexer: Lexer::new(input),
            describe: |error| Some(LexError::new(error.to_string())),
        }
    }
}

/// A logos lexer whose error values are kept, for `%define api.token.error`.
pub fn keeping_errors<'input, T, E>(input: &'input str) -> LogosSource<'input, T>
where
    T: Logos<'input, Source = str, Extras: Default, Error = E>,
    E: core::error::Error + Clone + Send + Sync + 'static,
{
    LogosSource { lexer: Lexer::new(input), describe: |error| Some(kept(error.clone())) }
}
