//! The part of a lexer that patterns cannot express: modes, `until`, `nested` and layout.
//!
//! A [`Reader`](reader::Reader) finds the longest match of one mode's patterns, and a
//! [`Scanner`](scanner::Scanner) does the rest, as a [`Lexicon`](lexicon::Lexicon) describes it. Generated
//! parsers, the command and `Document` differ only in their readers. A grammar that needs none of
//! this uses its logos lexer directly.

pub mod lexicon;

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
