//! What only stored parsers of earlier formats call. It is frozen: it keeps its behaviour, gains nothing,
//! and no new code may use it.

#[cfg(feature = "logos")]
pub mod derived;
pub mod direct;
mod macros;
pub mod modes;
