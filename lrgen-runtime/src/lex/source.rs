//! A scanner as the source of a generated parser's tokens.

use super::lexicon::{LexemeId, Lexicon, ModeId};
use super::reader::{Extent, SliceReader, Text};
use super::scanner::Scanner;
use crate::tables::TerminalId;
use crate::text::lex_error::LexError;
use crate::text::source::{Lexed, Slot, Source};
use crate::text::span::Span;
use alloc::borrow::Cow;
use alloc::rc::Rc;
use core::cell::{RefCell, RefMut};

pub struct Scanned<'input, T: ?Sized, F, G> {
    lexicon: &'static Lexicon<'static>,
    scanner: Scanner,
    reader: SliceReader<'input, T, F>,
    make_token: G,
}

/// `make_token` gives the token for a terminal and its text.
#[inline]
pub fn scan<'input, T, F, G, Token>(
    lexicon: &'static Lexicon<'static>,
    longest: F,
    text: &'input T,
    make_token: G,
) -> Scanned<'input, T, F, G>
where
    T: ?Sized,
    G: FnMut(TerminalId, &'input T) -> Result<Token, LexError>,
{
    Scanned {
        lexicon,
        scanner: Scanner::new(lexicon),
        reader: SliceReader { text, longest },
        make_token,
    }
}

impl<T: ?Sized, F, G> Scanned<'_, T, F, G> {
    /// For tokens that someone else gets before the parser does. See [`Scanner::checks_indents`].
    #[must_use]
    pub fn unchecked(mut self) -> Self {
        self.scanner.checks_indents = false;
        self
    }
}

impl<'input, T, F, G, Token> Source for Scanned<'input, T, F, G>
where
    T: Text + ?Sized,
    F: FnMut(ModeId, &T, usize, Extent) -> Lexed<LexemeId>,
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
        self.reader.text.text(span).map(Cow::Borrowed)
    }
}

impl<'input, T, F, G, Token> Scanned<'input, T, F, G>
where
    T: Text + ?Sized,
    F: FnMut(ModeId, &T, usize, Extent) -> Lexed<LexemeId>,
    G: FnMut(TerminalId, &'input T) -> Result<Token, LexError>,
{
    /// See [`Slot`]. Direct code reads tokens in many places, and each would get its own copy of this.
    #[inline(never)]
    fn find(&mut self, token: &mut Slot<Token>) -> (usize, usize) {
        let (found, span) = match self.scanner.next(self.lexicon, &mut self.reader) {
            Lexed::Token(terminal, span) => {
                ((self.make_token)(terminal, self.reader.text.part(span)), span)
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
