//! A logos lexer as a source of tokens.

use super::error::BoxedError;
use super::lex_error::{LexError, kept, unknown_text};
use super::lines::BYTE_ORDER_MARK;
use super::render::{quote, quote_bytes};
use super::runs::after_blanks;
use super::source::{Lex, Lexed, LexerOf, Slot, Source};
use super::span::Span;
use alloc::borrow::Cow;
use alloc::format;
use alloc::string::ToString;
use core::fmt::Display;
use core::marker::PhantomData;
use core::str::FromStr;
use logos::{Lexer, Logos};

pub struct LogosSource<'input, T: Logos<'input>> {
    lexer: Lexer<'input, T>,
    /// `None` if the lexer's error says no more than that no pattern matches.
    describe: fn(&T::Error) -> Option<LexError>,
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

    /// Starts again after a byte-order mark, if that is what the lexer has just failed on. A mark
    /// that one of its patterns matches is the grammar's business.
    #[cold]
    fn skip_byte_order_mark(&mut self) -> bool {
        let input = self.lexer.source();
        let is_at_mark = self.lexer.span().start == 0 && input.starts_with(BYTE_ORDER_MARK);
        if is_at_mark {
            self.lexer = Lexer::new(input);
            self.lexer.bump(BYTE_ORDER_MARK.len());
        }
        is_at_mark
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

/// The derived lexer of a generated `Token`, whose errors are passed on whole.
pub fn generated<'input, T>(input: &'input str) -> LogosSource<'input, T>
where
    T: Logos<'input, Source = str, Extras = (), Error = LexError>,
{
    LogosSource { lexer: Lexer::new(input), describe: |error| Some(error.clone()) }
}

/// What finds some tokens of a generated lexer faster than logos does.
pub trait Shortcut<'input>: Logos<'input, Source = str, Extras = (), Error = LexError> {
    /// The bytes that are skipped, whatever stands around them.
    const BLANKS: &'static [u8];

    /// The token that `byte` is by itself, whatever follows.
    fn single(byte: u8) -> Option<Self>;

    /// The string or comment at `start` and its end, if it is found. Skipped text gives no token.
    #[inline(always)]
    fn scan(_input: &'input str, _start: usize) -> Option<(Option<Result<Self, LexError>>, usize)> {
        None
    }
}

/// [`generated`] for a lexer with a shortcut.
#[inline]
#[must_use]
pub fn with_shortcut<T>(input: &str) -> ShortcutSource<'_, T> {
    ShortcutSource { input, position: 0, token: PhantomData }
}

pub struct ShortcutSource<'input, T> {
    input: &'input str,
    position: usize,
    token: PhantomData<T>,
}

impl<'input, T: Shortcut<'input>> Source for ShortcutSource<'input, T> {
    type Token = T;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Lexed<T> {
        let start = self.position;
        if let Some(token) = self.input.as_bytes().get(start).and_then(|&byte| T::single(byte)) {
            self.position += 1;
            return Lexed::Token(token, Span { start, end: start + 1 });
        }
        let mut token = Slot::Empty;
        let (start, end) = find(self.input, start, &mut token);
        self.position = end;
        token.at(Span { start, end })
    }

    fn text(&self, span: Span) -> Option<Cow<'_, str>> {
        self.input.get(span.range()).map(Cow::Borrowed)
    }
}

/// The first token from `offset` on. See [`Slot`].
#[inline(never)]
fn find<'input, T: Shortcut<'input>>(
    input: &'input str,
    mut offset: usize,
    token: &mut Slot<T>,
) -> (usize, usize) {
    let text = input.as_bytes();
    loop {
        offset = after_blanks(text, offset, T::BLANKS);
        if let Some(found) = text.get(offset).and_then(|&byte| T::single(byte)) {
            token.fill(Ok(found));
            return (offset, offset + 1);
        }
        match T::scan(input, offset) {
            Some((Some(found), end)) => {
                token.fill(found);
                return (offset, end);
            }
            Some((None, end)) => offset = end,
            None => break,
        }
    }
    let mut lexer = Lexer::<T>::new(&input[offset..]);
    let Some(found) = lexer.next() else { return (offset, offset) };
    token.fill(found);
    let (start, end) = (offset + lexer.span().start, offset + lexer.span().end);
    if start == 0 && matches!(token, Slot::Invalid(_)) && input.starts_with(BYTE_ORDER_MARK) {
        *token = Slot::Empty;
        return find(input, BYTE_ORDER_MARK.len(), token);
    }
    (start, end)
}

/// Lets the derived lexer of `Lexeme` find the next token for `lexer`.
#[inline]
pub fn lex_as<'input, Lexeme, Token>(
    lexer: &mut Lexer<'input, Token>,
) -> Option<Result<Lexeme, LexError>>
where
    Lexeme: Logos<'input, Source = str, Extras = (), Error = LexError>,
    Token: Logos<'input, Source = str, Extras = ()>,
{
    let mut derived = core::mem::replace(lexer, Lexer::new("")).morph::<Lexeme>();
    let lexeme = derived.next();
    *lexer = derived.morph();
    lexeme
}

/// The error for `text`, which matched the pattern of the token `shown` but has no value.
#[cold]
pub fn invalid_value(shown: &str, text: &str, cause: &dyn Display) -> LexError {
    LexError::new(format!("invalid {shown} {}: {cause}", quote(text)))
}

/// [`invalid_value`] for a token whose block has failed with `cause`.
#[cold]
pub fn failed_block(
    shown: &str,
    text: &(impl AsRef<[u8]> + ?Sized),
    cause: BoxedError,
) -> LexError {
    LexError::with_cause(format!("invalid {shown} {}: {cause}", quote_bytes(text.as_ref())), cause)
}

/// The bytes of a token as text.
///
/// # Errors
/// If they are not UTF-8.
#[inline]
pub fn utf8<'input>(shown: &str, bytes: &'input [u8]) -> Result<&'input str, LexError> {
    core::str::from_utf8(bytes).map_err(|cause| failed_block(shown, bytes, cause.into()))
}

/// The value of a token that has no block.
///
/// # Errors
/// If `str::parse` fails.
#[inline]
pub fn parse_value<T: FromStr<Err: Display>>(shown: &str, text: &str) -> Result<T, LexError> {
    text.parse().map_err(|cause: T::Err| invalid_value(shown, text, &cause))
}
