//! The input and its errors. Nothing here knows of a grammar.

pub mod span;

pub mod runs;

pub mod lines;

pub mod render;

pub mod lex_error;

pub mod suggestion;

pub mod error;

#[cfg(any(feature = "miette", feature = "annotate-snippets"))]
mod reports;

pub mod source;

pub mod invalid;

pub mod token_values;

#[cfg(feature = "logos")]
pub mod logos;
