//! The values of a generated lexer's tokens, and the errors for text that has none.

use super::error::BoxedError;
use super::lex_error::LexError;
use super::render::{quote, quote_bytes};
use alloc::format;
use core::fmt::Display;
use core::str::FromStr;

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
