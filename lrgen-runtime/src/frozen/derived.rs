//! For formats 1 and 2, whose `Token` derives its lexer from logos.

use crate::text::lex_error::LexError;
use crate::text::lines::mark_at;
use crate::text::logos::LogosSource;
use crate::text::runs::after_blanks;
use crate::text::source::{Lexed, Slot, Source};
use crate::text::span::Span;
use alloc::borrow::Cow;
use core::marker::PhantomData;
use logos::{Lexer, Logos};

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
    if let Some(mark) = mark_at(start, text).filter(|_| matches!(token, Slot::Invalid(_))) {
        *token = Slot::Empty;
        return find(input, mark.end, token);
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
