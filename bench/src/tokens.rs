//! The lexers, which all the parsers share.

use logos::Logos;

pub(crate) use crate::lua_tokens as lua;

#[derive(Clone, Copy, Debug, Logos, PartialEq)]
#[logos(skip " +")]
pub enum Arith {
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Num(i64),
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("^")]
    Caret,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
}

#[derive(Clone, Copy, Debug, Logos, PartialEq)]
#[logos(skip r"[ \t\n\r]+")]
pub enum Json<'input> {
    #[regex(r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#)]
    String(&'input str),
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number(&'input str),
    #[token("null")]
    Null,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("[")]
    OpenArray,
    #[token("]")]
    CloseArray,
    #[token("{")]
    OpenObject,
    #[token("}")]
    CloseObject,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
}

/// The tokens of text that has no errors.
pub fn lex<'input, T: Logos<'input, Source = str, Extras = ()>>(
    text: &'input str,
) -> impl Iterator<Item = T> {
    T::lexer(text).map_while(Result::ok)
}

/// Tokens as LALRPOP takes them if its errors are to have places, as lrgen's always do.
pub fn located<T>(tokens: impl Iterator<Item = T>) -> impl Iterator<Item = (usize, T, usize)> {
    spanned(tokens).map(|(token, span)| (span.start, token, span.end))
}

/// Tokens as lrgen takes them.
pub fn spanned<T>(
    tokens: impl Iterator<Item = T>,
) -> impl Iterator<Item = (T, std::ops::Range<usize>)> {
    tokens.enumerate().map(|(index, token)| (token, index..index + 1))
}
