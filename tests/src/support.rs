//! Types that the test grammars use.

use logos::Logos;
use std::cell::Cell;

/// Counts the values that are alive.
#[derive(Default)]
pub struct Ledger {
    pub made: Cell<usize>,
    pub dropped: Cell<usize>,
}

/// A value that is neither `Clone`, `Default` nor `Debug`.
pub struct Counted<'a>(&'a Ledger);

impl Ledger {
    #[must_use]
    pub fn value(&self) -> Counted<'_> {
        self.made.set(self.made.get() + 1);
        Counted(self)
    }
}

impl Drop for Counted<'_> {
    fn drop(&mut self) {
        self.0.dropped.set(self.0.dropped.get() + 1);
    }
}

/// An error type without `Display`.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Fault {
    #[default]
    Unknown,
    TooLarge,
}

/// The extras count lines.
#[derive(Debug, Logos, PartialEq)]
#[logos(extras = u32, error = Fault)]
#[logos(skip " +")]
#[logos(skip("\n", |lexer| { lexer.extras += 1; logos::Skip }))]
pub enum Word<'input> {
    #[regex("[a-z]+", |lexer| { (lexer.slice(), lexer.extras) })]
    Name((&'input str, u32)),
    #[regex("[0-9]+", |lexer| lexer.slice().parse().map_err(|_| Fault::TooLarge))]
    Byte(u8),
    #[token("=")]
    Equals,
    #[token("let")]
    Let,
    /// The grammar does not mention it.
    #[token("~")]
    Tilde,
}

/// Tokens that logos has nothing to do with.
pub enum Piece<T> {
    Item(T),
    Text(String),
    Open,
    Close,
}

/// Names that the runtime or a generated module has too.
pub mod awkward {
    use std::cell::Cell;

    thread_local!(pub static IS_DROPPED: Cell<bool> = const { Cell::new(false) });

    pub enum Terminal {
        Boxed(Box<u8>),
        Noted(Note),
    }

    pub struct Note;

    impl Drop for Note {
        fn drop(&mut self) {
            IS_DROPPED.set(true);
        }
    }

    #[derive(Debug)]
    pub enum Error {
        Locked,
    }

    impl From<Error> for lrgen_runtime::BoxedError {
        fn from(error: Error) -> Self {
            format!("{error:?}").into()
        }
    }
}
