//! A lexer gives up on text piece by piece. This makes one error of the pieces.

use super::lex_error::{LexError, Reason, unknown_text};
use super::source::{Lexed, Source};
use super::span::Span;
use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;

pub(crate) const QUOTES: [u8; 3] = *b"\"'`";

/// Joins to the invalid text at `span` all that touches it. Also returns what it has read after that.
#[cold]
#[inline(never)]
pub(crate) fn whole_run<I: Source>(
    source: &mut I,
    error: LexError,
    first: Span,
) -> (LexError, Span, Lexed<I::Token>) {
    let mut span = first;
    loop {
        match source.next() {
            Lexed::Invalid(next, at) if at.start == span.end && next.place().is_none() => {
                span.end = at.end;
            }
            next => return (reworded(error, first, span, &|it| source.text(it)), span, next),
        }
    }
}

fn reworded<'a>(
    error: LexError,
    first: Span,
    whole: Span,
    text: &dyn Fn(Span) -> Option<Cow<'a, str>>,
) -> LexError {
    let Some(typed) = text(whole).filter(|_| error.reason() == Reason::Unknown) else {
        return error;
    };
    let after = |length| text(Span { start: whole.end, end: whole.end + length });
    let ends_line = match after(1) {
        Some(next) => matches!(next.as_bytes(), b"\n" | b"\r"),
        None => (2..=size_of::<char>()).all(|length| after(length).is_none()),
    };
    // If the lexer has read on after the quote, some pattern starts with it.
    match opening_quote(&typed) {
        Some(quote) if ends_line && first == whole && quote + 1 < typed.len() => {
            LexError::because(Reason::OpenString, unclosed_string(typed.as_bytes()[quote]))
        }
        _ => unknown_text(&typed),
    }
}

/// Where the quote is, if `text` starts like a string. Letters may come before it, as in `r"`.
pub(crate) fn opening_quote(text: &str) -> Option<usize> {
    let start = text.bytes().position(|it| !it.is_ascii_alphanumeric())?;
    QUOTES.contains(&text.as_bytes()[start]).then_some(start)
}

pub(crate) fn unclosed_string(quote: u8) -> String {
    format!("unclosed string: this '{}' is never closed", char::from(quote))
}
