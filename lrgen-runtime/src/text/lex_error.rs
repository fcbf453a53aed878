//! What a lexer gives for text that is no token.

use super::render::{quote, quote_bytes};
use super::span::Span;
use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use core::error::Error;
use core::fmt::{self, Debug, Display};
use core::panic::AssertUnwindSafe;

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
#[derive(Clone, Default)]
// A thin pointer keeps the lexer's results small.
pub struct LexError(Option<Box<Detail>>);

#[derive(Clone)]
struct Detail {
    message: String,
    /// Where to report it, if that is not the text that the lexer has passed over.
    place: Option<Span>,
    cause: Cause,
    reason: Reason,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reason {
    /// It says no more than that no pattern matches.
    Unknown,
    OpenString,
    Other,
}

impl Detail {
    fn new(message: String) -> Self {
        Self { message, place: None, cause: Cause::default(), reason: Reason::Other }
    }
}

/// The error value of the user's lexer, or of a token's block. It is shared, as errors can be cloned.
#[derive(Default)]
pub struct Cause(Option<AssertUnwindSafe<Kept>>);

#[cfg(target_has_atomic = "ptr")]
type Kept = alloc::sync::Arc<dyn Error + Send + Sync>;
/// Without atomics there is no `Arc`, and no value is kept.
#[cfg(not(target_has_atomic = "ptr"))]
type Kept = &'static (dyn Error + Send + Sync);

impl Cause {
    pub fn new(error: Box<dyn Error + Send + Sync>) -> Self {
        #[cfg(target_has_atomic = "ptr")]
        return Self(Some(AssertUnwindSafe(error.into())));
        #[cfg(not(target_has_atomic = "ptr"))]
        Self((error, None).1)
    }

    pub fn get(&self) -> Option<&(dyn Error + Send + Sync + 'static)> {
        self.0.as_ref().map(|kept| &*kept.0)
    }
}

impl Clone for Cause {
    fn clone(&self) -> Self {
        Self(self.0.as_ref().map(|kept| AssertUnwindSafe(Kept::clone(&kept.0))))
    }
}

impl Debug for Cause {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Debug::fmt(&self.get(), formatter)
    }
}

impl LexError {
    /// An error with this message, for a function that filters tokens to give.
    #[must_use]
    pub fn new(message: impl Into<String>) -> Self {
        Self::of(Detail::new(message.into()))
    }

    #[inline(never)]
    fn of(detail: Detail) -> Self {
        Self(Some(Box::new(detail)))
    }

    pub(crate) fn because(reason: Reason, message: String) -> Self {
        Self::of(Detail { reason, ..Detail::new(message) })
    }

    pub(crate) fn with_cause(message: String, cause: Box<dyn Error + Send + Sync>) -> Self {
        Self::of(Detail { cause: Cause::new(cause), ..Detail::new(message) })
    }

    pub(crate) fn reason(&self) -> Reason {
        self.0.as_ref().map_or(Reason::Unknown, |detail| detail.reason)
    }

    pub(crate) fn cause(&self) -> Cause {
        self.0.as_ref().map(|detail| detail.cause.clone()).unwrap_or_default()
    }

    pub(crate) fn place(&self) -> Option<Span> {
        self.0.as_ref()?.place
    }

    fn message(&self) -> Option<&str> {
        self.0.as_ref().map(|detail| detail.message.as_str())
    }
}

/// Where to report `error`, for which the lexer has passed over `span`.
#[must_use]
pub fn place_of(error: &LexError, span: Span) -> Span {
    error.place().unwrap_or(span)
}

pub fn placed_error(message: String, place: Span) -> LexError {
    LexError::of(Detail { place: Some(place), ..Detail::new(message) })
}

/// The error for a value of the type that `%define api.token.error` names.
pub fn kept<E: Error + Send + Sync + 'static>(error: E) -> LexError {
    LexError::with_cause(error.to_string(), Box::new(error))
}

/// The error for `text`, when the lexer gives no reason.
#[must_use]
pub fn unknown_text(text: &str) -> LexError {
    let what =
        if text.chars().nth(1).is_none() { "unexpected character " } else { "invalid token " };
    LexError::because(Reason::Unknown, String::from(what) + &quote(text))
}

#[cold]
pub fn unknown_bytes(bytes: &[u8]) -> LexError {
    let message = match (core::str::from_utf8(bytes), bytes) {
        (Ok(text), _) => return unknown_text(text),
        (_, [byte]) => format!("unexpected byte 0x{byte:02X}"),
        _ => format!("invalid token {}", quote_bytes(bytes)),
    };
    LexError::because(Reason::Unknown, message)
}

impl Display for LexError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.message().unwrap_or("invalid token"))
    }
}

impl Debug for LexError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("LexError").field(&self.message()).finish()
    }
}

impl PartialEq for LexError {
    fn eq(&self, other: &Self) -> bool {
        self.message() == other.message()
    }
}

impl Eq for LexError {}

impl Error for LexError {}
