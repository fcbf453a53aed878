//! The lexer of a grammar with patterns.
//!
//! An `automaton` finds the longest match of one mode's patterns. A [`Scanner`](scanner::Scanner) adds what
//! is not regular, as a [`Lexicon`](lexicon::Lexicon) describes it: the stack of modes, `until`, `nested`
//! and layout. Generated parsers, the command and `Document` differ only in the
//! [`Reader`](reader::Reader) that stands between the two. A grammar that needs no scanner gets none.

pub mod lexicon;

pub mod automaton;

pub mod keywords;

pub mod reader;

mod stacks;

mod opener;

mod tail;

mod modes;

mod gap;

mod brackets;

mod layout;

pub mod scanner;

pub mod source;

pub mod comments;

#[cfg(feature = "logos")]
pub mod logos;
