//! Where the driver gets its tokens.

use super::render::quote;
use super::span::Span;
use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use core::fmt::{self, Display};
use core::marker::PhantomData;
use core::ops::Range;

/// Text that is no token: an unknown character, or a value that could not be converted.
///
/// ```
/// # #[macro_use] extern crate doc_parsers;
/// # lrgen_runtime::include_parser!(sum);
/// # fn main() {
/// let (token, span) = sum::tokenize("1 ? 2").nth(1).unwrap();
/// assert_eq!((token.unwrap_err().to_string().as_str(), span), ("unexpected character '?'", 2..3));
/// # }
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
// A thin pointer keeps the lexer's results small.
#[allow(clippy::box_collection)]
pub struct LexError(Option<Box<String>>);

#[must_use]
pub fn lex_error(message: String) -> LexError {
    LexError(Some(Box::new(message)))
}

/// The error for `text`, when the lexer gives no reason.
#[must_use]
pub fn unknown_text(text: &str) -> LexError {
    lex_error(match text.chars().nth(1) {
        None => format!("unexpected character {}", quote(text)),
        Some(_) => format!("invalid token {}", quote(text)),
    })
}

impl Display for LexError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.0.as_deref().map_or("invalid token", String::as_str))
    }
}

impl core::error::Error for LexError {}

/// One answer of a [`Source`].
// With the tag in a spare value of the token's, each `match` on a token would first decode it.
#[repr(u8)]
pub enum Lexed<T> {
    Token(T, Span),
    Invalid(LexError, Span),
    End,
}

pub trait Source {
    type Token;

    /// The driver does not call this again after [`Lexed::End`].
    fn next(&mut self) -> Lexed<Self::Token>;

    /// The text of `span`, if the source has it.
    fn text(&self, _span: Span) -> Option<&str> {
        None
    }
}

/// The tokens of a lexer that cannot fail.
pub struct Infallible<I>(pub I);

impl<T, I: Iterator<Item = (T, Range<usize>)>> Source for Infallible<I> {
    type Token = T;

    #[inline(always)]
    fn next(&mut self) -> Lexed<T> {
        match self.0.next() {
            Some((token, range)) => Lexed::Token(token, range.into()),
            None => Lexed::End,
        }
    }
}

/// The tokens of a lexer that can fail.
pub struct Fallible<I, M>(I, PhantomData<M>);

impl<I, M> Fallible<I, M> {
    pub fn new(tokens: I) -> Self {
        Self(tokens, PhantomData)
    }
}

impl<T, E, M, I> Source for Fallible<I, M>
where
    E: IntoLexError<M>,
    I: Iterator<Item = (Result<T, E>, Range<usize>)>,
{
    type Token = T;

    #[inline(always)]
    fn next(&mut self) -> Lexed<T> {
        match self.0.next() {
            Some((Ok(token), range)) => Lexed::Token(token, range.into()),
            Some((Err(error), range)) => Lexed::Invalid(error.into_lex_error(), range.into()),
            None => Lexed::End,
        }
    }
}

/// A lexer's error: anything that implements `Display`, or the `()` that logos uses by default.
/// `Marker` is inferred, and only keeps those two apart.
#[diagnostic::on_unimplemented(
    message = "the lexer's error type `{Self}` must implement `Display`"
)]
pub trait IntoLexError<Marker> {
    fn into_lex_error(self) -> LexError;
}

impl IntoLexError<()> for () {
    fn into_lex_error(self) -> LexError {
        LexError::default()
    }
}

impl<E: Display> IntoLexError<String> for E {
    fn into_lex_error(self) -> LexError {
        lex_error(self.to_string())
    }
}

/// A token type that can lex text.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot lex a `&str` by itself",
    note = "derive `lrgen_runtime::logos::Logos` for it, with extras that implement `Default`",
    note = "or run your lexer yourself, and call `parse_tokens` or `try_parse_tokens`"
)]
pub trait Lex<'input>: Sized {
    type Source: Source<Token = Self>;

    fn source(input: &'input str) -> Self::Source;
}

/// The receiver on which `tokens_of!` chooses how to show a lexer's errors.
pub struct LexerOf<T>(PhantomData<T>);

impl<T> LexerOf<T> {
    pub const NEW: Self = Self(PhantomData);
}

pub trait Undisplayed<'input, T: Lex<'input>> {
    fn lex_text(&self, input: &'input str) -> T::Source {
        T::source(input)
    }
}

impl<'input, T: Lex<'input>> Undisplayed<'input, T> for &LexerOf<T> {}

/// A source as an iterator of the items that `try_parse_tokens` takes.
pub fn tokenize<S: Source>(
    mut source: S,
) -> impl Iterator<Item = (Result<S::Token, LexError>, Range<usize>)> {
    let next = move || match source.next() {
        Lexed::Token(token, span) => Some((Ok(token), span.range())),
        Lexed::Invalid(error, span) => Some((Err(error), span.range())),
        Lexed::End => None,
    };
    core::iter::from_fn(next).fuse()
}
