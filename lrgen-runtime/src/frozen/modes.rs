//! For format 2, in which each mode of a scanner is a logos enum.

use crate::lex::comments::Comments;
use crate::lex::lexicon::{LexemeId, Lexicon, ModeId};
use crate::lex::reader::{Found, FunctionReader, Reader, Text};
use crate::lex::source::Scanned;
use crate::tables::TerminalId;
use crate::text::lex_error::LexError;
use crate::text::source::Lexed;
use alloc::boxed::Box;

/// Whether more text may follow what a lexer is given. If so, it answers `End` where that matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Whole,
    Prefix,
}

/// What a `Document` lexes with.
#[derive(Clone, Copy, Debug)]
pub struct Scanning {
    pub lexicon: &'static Lexicon<'static>,
    /// The first match from an offset on of the patterns of one mode.
    pub longest: fn(ModeId, &str, usize, Extent) -> Lexed<LexemeId>,
    /// Whether the value of a token with this text can be made.
    pub check: fn(TerminalId, &str) -> Result<(), LexError>,
}

/// The match that `longest` finds from `start` on, or the opener that wins against it.
#[inline(always)]
pub(crate) fn longest_or_rival(
    lexicon: &Lexicon,
    mode: ModeId,
    start: usize,
    mut longest: impl FnMut(ModeId, usize) -> Lexed<LexemeId>,
) -> Found {
    match longest(mode, start) {
        Lexed::Token(id, span) => {
            let rivals = lexicon.lexemes[usize::from(id)].rivals;
            match rivals.map(|rivals| longest(rivals, span.start)) {
                Some(Lexed::Token(rival, span)) => Found::Lexeme(rival, span),
                _ => Found::Lexeme(id, span),
            }
        }
        Lexed::Invalid(_, span) => Found::Unknown(span),
        Lexed::End => Found::End,
    }
}

/// `make_token` gives the token for a terminal and its text.
#[inline]
pub fn scan<'input, T, F, G, Token>(
    lexicon: &'static Lexicon<'static>,
    mut longest: F,
    text: &'input T,
    make_token: G,
) -> Scanned<'input, T, impl Reader + use<'input, T, F, G, Token>, G>
where
    T: Text + ?Sized,
    F: FnMut(ModeId, &T, usize, Extent) -> Lexed<LexemeId>,
    G: FnMut(TerminalId, &'input T) -> Result<Token, LexError>,
{
    let longest = move |mode: ModeId, text: &T, start: usize| {
        longest_or_rival(lexicon, mode, start, |mode, at| longest(mode, text, at, Extent::Whole))
    };
    Scanned::new(lexicon, text, FunctionReader { text, longest }, make_token)
}

impl<'input, T: Text + ?Sized + 'static> Comments<'input, T> {
    pub fn new(
        lexicon: &'static Lexicon<'static>,
        longest: fn(ModeId, &T, usize, Extent) -> Lexed<LexemeId>,
        text: &'input T,
    ) -> Self {
        let longest = move |mode: ModeId, text: &T, start: usize| {
            longest_or_rival(lexicon, mode, start, |mode, at| {
                longest(mode, text, at, Extent::Whole)
            })
        };
        Self::found_by(lexicon, Box::new(longest), text)
    }
}

/// The first match from `offset` on of the logos enum for one mode.
#[cfg(feature = "logos")]
#[inline(always)]
pub fn first_match<'input, M>(
    text: &'input M::Source,
    offset: usize,
    extent: Extent,
    lexeme: impl FnOnce(M) -> LexemeId,
) -> Lexed<LexemeId>
where
    M: logos::Logos<'input, Source: Text, Extras = ()>,
{
    let text = text.part((offset..text.as_ref().len()).into());
    let mut lexer = match extent {
        Extent::Whole => logos::Lexer::<M>::new(text),
        Extent::Prefix => logos::Lexer::<M>::new_partial(text),
    };
    let lexed = match lexer.next() {
        Some(Ok(found)) => Lexed::Token(lexeme(found), lexer.span().into()),
        Some(Err(_)) => Lexed::Invalid(LexError::default(), lexer.span().into()),
        None => Lexed::End,
    };
    lexed.moved(offset)
}
