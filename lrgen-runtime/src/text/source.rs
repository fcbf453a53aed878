//! Where the driver gets its tokens.

use super::lex_error::{LexError, place_of};
use super::span::Span;
use crate::values::out_of_step;
use alloc::borrow::Cow;
use alloc::string::{String, ToString};
use core::fmt::Display;
use core::marker::PhantomData;
use core::ops::Range;

/// One answer of a [`Source`].
// With the tag in a spare value of the token's, each `match` on a token would first decode it.
#[repr(u8)]
pub enum Lexed<T> {
    Token(T, Span),
    Invalid(LexError, Span),
    End,
}

impl<T> Lexed<T> {
    /// What `make` gives for the token, if this is one.
    #[inline(always)]
    pub(crate) fn and_then<U>(self, make: impl FnOnce(T, Span) -> Lexed<U>) -> Lexed<U> {
        match self {
            Self::Token(token, span) => make(token, span),
            Self::Invalid(error, span) => Lexed::Invalid(error, span),
            Self::End => Lexed::End,
        }
    }

    /// The same for text that starts at `offset`.
    #[inline(always)]
    #[must_use]
    pub fn moved(self, offset: usize) -> Self {
        let moved = |span: Span| Span { start: span.start + offset, end: span.end + offset };
        match self {
            Self::Token(token, span) => Self::Token(token, moved(span)),
            Self::Invalid(error, span) => Self::Invalid(error, moved(span)),
            Self::End => Self::End,
        }
    }
}

/// Where a lexer that is not inlined puts its token. It returns the ends of the span, which then come back
/// in registers. A span in memory is written in halves and read whole, which stalls the processor.
// The tag stands apart for the same reason as that of `Lexed`.
#[repr(u8)]
pub(crate) enum Slot<T> {
    Token(T),
    Invalid(LexError),
    Empty,
}

impl<T> Slot<T> {
    /// The slot must be empty. An assignment would first look for something to drop.
    #[inline(always)]
    pub fn fill(&mut self, found: Result<T, LexError>) {
        core::mem::forget(core::mem::replace(self, found.map_or_else(Self::Invalid, Self::Token)));
    }

    #[inline(always)]
    pub fn at(self, span: Span) -> Lexed<T> {
        match self {
            Self::Token(token) => Lexed::Token(token, span),
            Self::Invalid(error) => Lexed::Invalid(error, span),
            Self::Empty => Lexed::End,
        }
    }
}

pub trait Source {
    type Token;

    /// The driver does not call this again after [`Lexed::End`].
    fn next(&mut self) -> Lexed<Self::Token>;

    /// Whether [`Self::next`] can be taken in two steps: [`Self::scan`], and [`Self::token`] if need be.
    const SCANS: bool = false;

    /// Passes over the next token, and gives its terminal. Only a loop that takes most tokens is worth
    /// the copy of the lexer that it gets if it `INLINES`.
    fn scan<const INLINES: bool>(&mut self) -> Lexed<u16> {
        out_of_step()
    }

    /// [`Self::scan`] for direct code, which can go on only with the tokens of the set with this number. It
    /// may try only those, and then passes over no token and gives `None` if another one comes.
    #[inline(always)]
    fn scan_among<const SET: usize>(&mut self) -> Option<(u16, Span)> {
        None
    }

    /// Whether [`Self::scan_among`] finds every token of its set.
    const SCANS_WHOLE_SETS: bool = false;

    /// Makes the token that [`Self::scan`] has found.
    fn token(&mut self, _terminal: u16, _span: Span) -> Lexed<Self::Token> {
        out_of_step()
    }

    /// Where [`Self::scan`] goes on, if nothing else decides what it finds. The source can then be wound back.
    #[inline(always)]
    fn position(&mut self) -> Option<&mut usize> {
        None
    }

    /// The text of `span`, if the source has it.
    fn text(&self, _span: Span) -> Option<Cow<'_, str>> {
        None
    }

    /// The first token of `text`, which need not be part of the input, or `$end` if it has none. [`Self::token`] must
    /// be able to make it. `None` if the source cannot tell, or the match is no token or does more than make one.
    fn first_token(&self, _text: &str) -> Option<(u16, Span)> {
        None
    }

    /// Whether the parser recovers from errors. Direct code then tests a token before it reduces on it,
    /// and calls the two methods below.
    const IS_WATCHED: bool = false;

    /// Sees the terminal of each token that has been read.
    fn note(&mut self, _terminal: u16, _span: Span) {}

    /// Whether direct code is to pause before it reads on.
    fn wants_pause(&self) -> bool {
        false
    }
}

/// Tokens that a function of the user's has made from this text.
pub struct WithText<'input, I, T: ?Sized>(pub I, pub &'input T);

impl<I: Source, T: AsRef<[u8]> + ?Sized> Source for WithText<'_, I, T> {
    type Token = I::Token;

    #[inline(always)]
    fn next(&mut self) -> Lexed<I::Token> {
        self.0.next()
    }

    fn text(&self, span: Span) -> Option<Cow<'_, str>> {
        core::str::from_utf8(self.1.as_ref().get(span.range())?).ok().map(Cow::Borrowed)
    }
}

/// The tokens of a lexer that cannot fail.
pub struct Infallible<I>(pub I);

impl<T, I: Iterator<Item = (T, Range<usize>)>> Source for Infallible<I> {
    type Token = T;

    #[inline(always)]
    fn next(&mut self) -> Lexed<T> {
        match self.0.next() {
            Some((token, range)) => Lexed::Token(token, range.into()),
            None => Lexed::End,
        }
    }
}

/// The tokens of a lexer that can fail.
pub struct Fallible<I, M>(I, PhantomData<M>);

impl<I, M> Fallible<I, M> {
    pub fn new(tokens: I) -> Self {
        Self(tokens, PhantomData)
    }
}

impl<T, E, M, I> Source for Fallible<I, M>
where
    E: IntoLexError<M>,
    I: Iterator<Item = (Result<T, E>, Range<usize>)>,
{
    type Token = T;

    #[inline(always)]
    fn next(&mut self) -> Lexed<T> {
        match self.0.next() {
            Some((Ok(token), range)) => Lexed::Token(token, range.into()),
            Some((Err(error), range)) => Lexed::Invalid(error.into_lex_error(), range.into()),
            None => Lexed::End,
        }
    }
}

/// The tokens of a lexer whose errors are lrgen's own, and so are passed on whole.
pub struct Items<I>(pub I);

impl<T, I: Iterator<Item = (Result<T, LexError>, Range<usize>)>> Source for Items<I> {
    type Token = T;

    #[inline(always)]
    fn next(&mut self) -> Lexed<T> {
        match self.0.next() {
            Some((Ok(token), range)) => Lexed::Token(token, range.into()),
            Some((Err(error), range)) => Lexed::Invalid(error, range.into()),
            None => Lexed::End,
        }
    }
}

/// A lexer's error: anything that implements `Display`, or the `()` that logos uses by default.
/// `Marker` is inferred, and only keeps those two apart.
#[diagnostic::on_unimplemented(
    message = "the lexer's error type `{Self}` must implement `Display`"
)]
pub trait IntoLexError<Marker> {
    fn into_lex_error(self) -> LexError;
}

impl IntoLexError<()> for () {
    fn into_lex_error(self) -> LexError {
        LexError::default()
    }
}

impl<E: Display> IntoLexError<String> for E {
    fn into_lex_error(self) -> LexError {
        LexError::new(self.to_string())
    }
}

/// A token type that can lex text.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot lex a `&str` by itself",
    note = "derive `lrgen_runtime::logos::Logos` for it, with extras that implement `Default`",
    note = "or run your lexer yourself, and call `parse_tokens` or `try_parse_tokens`"
)]
pub trait Lex<'input>: Sized {
    type Source: Source<Token = Self>;

    fn source(input: &'input str) -> Self::Source;
}

/// The receiver on which `tokens_of!` chooses how to show a lexer's errors.
pub struct LexerOf<T>(PhantomData<T>);

impl<T> LexerOf<T> {
    pub const NEW: Self = Self(PhantomData);
}

pub trait Undisplayed<'input, T: Lex<'input>> {
    fn lex_text(&self, input: &'input str) -> T::Source {
        T::source(input)
    }
}

impl<'input, T: Lex<'input>> Undisplayed<'input, T> for &LexerOf<T> {}

/// A source as an iterator of the items that `try_parse_tokens` takes.
pub fn tokenize<S: Source>(
    mut source: S,
) -> impl Iterator<Item = (Result<S::Token, LexError>, Range<usize>)> {
    let next = move || match source.next() {
        Lexed::Token(token, span) => Some((Ok(token), span.range())),
        Lexed::Invalid(error, span) => {
            let place = place_of(&error, span);
            Some((Err(error), place.range()))
        }
        Lexed::End => None,
    };
    core::iter::from_fn(next).fuse()
}

/// As a bound on a returned `impl Trait`, it lets that hold the lifetimes in `T`. `use<…>` would too, but
/// it is needless in one edition and needed in another, and rustc has a lint for each.
pub trait Captures<T: ?Sized> {}

impl<T: ?Sized, U: ?Sized> Captures<T> for U {}
