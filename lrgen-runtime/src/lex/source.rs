//! A generated lexer as the source of a parser's tokens.

use super::automaton::Patterns;
use super::lexicon::{Effect, Lexeme, Lexicon, MAIN};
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

/// The tokens of a lexer that is only its automaton: one mode, no closers and no layout.
pub struct Plain<'input, P, T: ?Sized, G> {
    reader: PatternReader<'input, P, T>,
    position: usize,
    make_token: G,
}

/// `make_token` gives the token for a terminal and its text.
#[inline]
pub fn plain_tokens<'input, P, T: ?Sized, G, Token>(
    _: P,
    text: &'input T,
    make_token: G,
) -> Plain<'input, P, T, G>
where
    G: Fn(TerminalId, &'input T) -> Result<Token, LexError>,
{
    Plain { reader: PatternReader::new(text), position: 0, make_token }
}

impl<'input, P, T, G, Token> Source for Plain<'input, P, T, G>
where
    P: Patterns,
    T: Text + ?Sized,
    G: Fn(TerminalId, &'input T) -> Result<Token, LexError>,
{
    type Token = Token;
    const SCANS: bool = true;
    const SCANS_WHOLE_SETS: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Lexed<Token> {
        scan_and_make(self)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scan_among<const SET: usize>(&mut self) -> Option<(TerminalId, Span)> {
        self.reader.expected::<SET>(&mut self.position)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scan<const INLINES: bool>(&mut self) -> Lexed<TerminalId> {
        loop {
            match self.reader.scan::<INLINES>(MAIN, self.position) {
                Found::Lexeme(terminal, span) => {
                    self.position = span.end;
                    return Lexed::Token(terminal, span);
                }
                Found::Unknown(span) => match mark_at(span.start, self.reader.0.as_ref()) {
                    Some(mark) => self.position = mark.end,
                    None => {
                        self.position = span.end;
                        return Lexed::Invalid(unknown_bytes(self.reader.exactly(span)), span);
                    }
                },
                Found::End => return Lexed::End,
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn token(&mut self, terminal: TerminalId, span: Span) -> Lexed<Token> {
        made((self.make_token)(terminal, self.reader.0.part(span)), span)
    }

    #[inline(always)]
    fn position(&mut self) -> Option<&mut usize> {
        Some(&mut self.position)
    }

    fn text(&self, span: Span) -> Option<Cow<'_, str>> {
        self.reader.0.text(span).map(Cow::Borrowed)
    }

    fn first_token(&self, text: &str) -> Option<(TerminalId, Span)> {
        self.reader.first_token(text)
    }
}

#[inline(always)]
fn made<Token>(token: Result<Token, LexError>, span: Span) -> Lexed<Token> {
    match token {
        Ok(token) => Lexed::Token(token, span),
        Err(error) => Lexed::Invalid(error, span),
    }
}

/// [`Source::next`] by a call, as direct code reads tokens in many places.
#[inline(always)]
fn scan_and_make<I: Source>(source: &mut I) -> Lexed<I::Token> {
    #[inline(never)]
    fn into_slot<I: Source>(source: &mut I, slot: &mut Slot<I::Token>) -> (usize, usize) {
        let (found, span) =
            match source.scan::<false>().and_then(|terminal, span| source.token(terminal, span)) {
                Lexed::Token(token, span) => (Ok(token), span),
                Lexed::Invalid(error, span) => (Err(error), span),
                Lexed::End => return (0, 0),
            };
        slot.fill(found);
        (span.start, span.end)
    }
    let mut slot = Slot::Empty;
    let (start, end) = into_slot(source, &mut slot);
    slot.at(Span { start, end })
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
    const SCANS: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Lexed<Token> {
        scan_and_make(self)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scan_among<const SET: usize>(&mut self) -> Option<(TerminalId, Span)> {
        self.reader.expected::<SET>(&mut self.scanner.position)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scan<const INLINES: bool>(&mut self) -> Lexed<TerminalId> {
        self.scanner.scan::<INLINES>(R::LEXICON.unwrap_or(self.lexicon), &mut self.reader)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn token(&mut self, terminal: TerminalId, span: Span) -> Lexed<Token> {
        made((self.make_token)(terminal, self.text.part(span)), span)
    }

    #[inline(always)]
    fn position(&mut self) -> Option<&mut usize> {
        const { has_no_state(R::LEXICON) }.then_some(&mut self.scanner.position)
    }

    fn text(&self, span: Span) -> Option<Cow<'_, str>> {
        self.text.text(span).map(Cow::Borrowed)
    }

    fn first_token(&self, text: &str) -> Option<(TerminalId, Span)> {
        self.reader.first_token(text)
    }
}

/// Whether a lexer is known to have neither layout nor anything that changes its mode.
const fn has_no_state(lexicon: Option<&Lexicon>) -> bool {
    let Some(Lexicon { layout: None, mut lexemes, .. }) = lexicon.copied() else { return false };
    while let [Lexeme { effect: Effect::Stay, .. }, rest @ ..] = lexemes {
        lexemes = rest;
    }
    lexemes.is_empty()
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
