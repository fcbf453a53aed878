//! A generated lexer as the source of a parser's tokens.

use super::automaton::Patterns;
use super::lexicon::{Lexicon, MAIN};
use super::reader::{Found, PatternReader, Reader, Text};
use super::scanner::Scanner;
use crate::tables::TerminalId;
use crate::text::lex_error::{LexError, unknown_bytes};
use crate::text::lines::mark_at;
use crate::text::source::{Lexed, Slot, Source};
use crate::text::span::Span;
use alloc::borrow::Cow;
use alloc::rc::Rc;
use core::cell::{RefCell, RefMut};
use core::marker::PhantomData;

/// The tokens of a lexer that is only its automaton: one mode, no closers and no layout.
pub struct Plain<'input, P, T: ?Sized, F, G> {
    text: &'input T,
    position: usize,
    single: F,
    make_token: G,
    patterns: PhantomData<fn(P)>,
}

/// `single` gives the token that a byte is by itself, whatever follows. `make_token` gives the token for
/// a terminal and its text.
#[inline]
pub fn plain_tokens<'input, P, T: ?Sized, F, G, Token>(
    _: P,
    text: &'input T,
    single: F,
    make_token: G,
) -> Plain<'input, P, T, F, G>
where
    F: Fn(u8) -> Option<Token>,
    G: Fn(TerminalId, &'input T) -> Result<Token, LexError>,
{
    Plain { text, position: 0, single, make_token, patterns: PhantomData }
}

impl<'input, P, T, F, G, Token> Source for Plain<'input, P, T, F, G>
where
    P: Patterns,
    T: Text + ?Sized,
    F: Fn(u8) -> Option<Token>,
    G: Fn(TerminalId, &'input T) -> Result<Token, LexError> + Copy,
{
    type Token = Token;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Lexed<Token> {
        let start = self.position;
        if let Some(token) = self.text.as_ref().get(start).and_then(|&byte| (self.single)(byte)) {
            self.position += 1;
            return Lexed::Token(token, Span { start, end: start + 1 });
        }
        let mut token = Slot::Empty;
        let (start, end) = find::<P, T, Token>(self.text, start, self.make_token, &mut token);
        self.position = end;
        token.at(Span { start, end })
    }

    fn text(&self, span: Span) -> Option<Cow<'_, str>> {
        self.text.text(span).map(Cow::Borrowed)
    }
}

/// The first token from `offset` on. See [`Slot`]. Direct code reads tokens in many places, and each
/// would get its own copy of this.
#[inline(never)]
fn find<'input, P: Patterns, T: Text + ?Sized, Token>(
    text: &'input T,
    offset: usize,
    make_token: impl Fn(TerminalId, &'input T) -> Result<Token, LexError>,
    token: &mut Slot<Token>,
) -> (usize, usize) {
    let span = match PatternReader::<P, T>::new(text).longest(MAIN, offset) {
        Found::Lexeme(terminal, span) => {
            token.fill(make_token(terminal, text.part(span)));
            span
        }
        Found::Unknown(span) => {
            if let Some(mark) = mark_at(span.start, text.as_ref()) {
                return find::<P, T, Token>(text, mark.end, make_token, token);
            }
            token.fill(Err(unknown_bytes(text.part(span).as_ref())));
            span
        }
        Found::End => Span::empty_at(offset),
    };
    (span.start, span.end)
}

/// The tokens of a lexer that needs a [`Scanner`].
pub struct Scanned<'input, T: ?Sized, R, G> {
    lexicon: &'static Lexicon<'static>,
    scanner: Scanner,
    text: &'input T,
    reader: R,
    make_token: G,
}

/// `make_token` gives the token for a terminal and its text.
#[inline]
pub fn scanned_tokens<'input, P: Patterns, T: ?Sized, G, Token>(
    _: P,
    text: &'input T,
    make_token: G,
) -> Scanned<'input, T, PatternReader<'input, P, T>, G>
where
    G: FnMut(TerminalId, &'input T) -> Result<Token, LexError>,
{
    Scanned::new(P::LEXICON, text, PatternReader::new(text), make_token)
}

impl<'input, T: ?Sized, R, G> Scanned<'input, T, R, G> {
    #[inline]
    pub(crate) fn new(
        lexicon: &'static Lexicon<'static>,
        text: &'input T,
        reader: R,
        make_token: G,
    ) -> Self {
        Self { lexicon, scanner: Scanner::new(lexicon), text, reader, make_token }
    }

    /// For tokens that someone else gets before the parser does. See [`Scanner::checks_indents`].
    #[must_use]
    pub fn unchecked(mut self) -> Self {
        self.scanner.checks_indents = false;
        self
    }
}

impl<'input, T, R, G, Token> Source for Scanned<'input, T, R, G>
where
    T: Text + ?Sized,
    R: Reader,
    G: FnMut(TerminalId, &'input T) -> Result<Token, LexError>,
{
    type Token = Token;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Lexed<Token> {
        let mut token = Slot::Empty;
        let (start, end) = self.find(&mut token);
        token.at(Span { start, end })
    }

    fn text(&self, span: Span) -> Option<Cow<'_, str>> {
        self.text.text(span).map(Cow::Borrowed)
    }
}

impl<'input, T, R, G, Token> Scanned<'input, T, R, G>
where
    T: Text + ?Sized,
    R: Reader,
    G: FnMut(TerminalId, &'input T) -> Result<Token, LexError>,
{
    /// As [`find`].
    #[inline(never)]
    fn find(&mut self, token: &mut Slot<Token>) -> (usize, usize) {
        let (found, span) = match self.scanner.next(self.lexicon, &mut self.reader) {
            Lexed::Token(terminal, span) => {
                ((self.make_token)(terminal, self.text.part(span)), span)
            }
            Lexed::Invalid(error, span) => (Err(error), span),
            Lexed::End => return (0, 0),
        };
        token.fill(found);
        (span.start, span.end)
    }
}

/// A `%parse-param` of the form `&mut T` that both the actions and the tokens' blocks use. They never
/// run at the same time, so lending it cannot fail.
pub struct Shared<'a, T: ?Sized>(Rc<RefCell<&'a mut T>>);

impl<'a, T: ?Sized> Shared<'a, T> {
    pub fn new(parameter: &'a mut T) -> Self {
        Self(Rc::new(RefCell::new(parameter)))
    }

    #[inline]
    #[must_use]
    pub fn lend(&self) -> RefMut<'_, T> {
        RefMut::map(self.0.borrow_mut(), |parameter| &mut **parameter)
    }
}

impl<T: ?Sized> Clone for Shared<'_, T> {
    fn clone(&self) -> Self {
        Self(Rc::clone(&self.0))
    }
}
