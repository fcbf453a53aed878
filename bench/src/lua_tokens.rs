//! Lua 5.4's tokens, from section 3.1 of its manual. This is a logos enum with callbacks, so that all
//! the parsers can share it.

use logos::{Lexer, Logos, Skip};
use std::fmt;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum LexError {
    #[default]
    UnexpectedSymbol,
    MalformedNumber,
    BadString,
    UnfinishedBracket,
}

impl fmt::Display for LexError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::UnexpectedSymbol => "unexpected symbol",
            Self::MalformedNumber => "malformed number",
            Self::BadString => "unfinished string, or invalid escape",
            Self::UnfinishedBracket => "unfinished long string or comment",
        })
    }
}

#[derive(Clone, Copy, Debug, Logos, PartialEq)]
#[logos(error = LexError)]
#[logos(skip r"[ \t\n\r\x0B\x0C]+")]
#[logos(skip("--", comment))]
#[logos(subpattern hex = "[0-9a-fA-F]")]
pub enum Token<'input> {
    #[regex("[a-zA-Z_][a-zA-Z0-9_]*")]
    Name(&'input str),
    #[regex(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?", priority = 4)]
    #[regex(r"0[xX]((?&hex)+\.?(?&hex)*|\.(?&hex)+)([pP][+-]?[0-9]+)?", priority = 4)]
    // As in Lua's own lexer, whatever touches a numeral spoils it.
    #[regex(r"\.?[0-9][0-9a-zA-Z_.]*", malformed, priority = 1)]
    #[regex(r"[0-9.]*[0-9]\.?[eE][+-][0-9]+[a-zA-Z_.]", malformed, priority = 1)]
    Number(&'input str),
    /// As written, with its quotes or brackets.
    #[regex("['\"]", short_string)]
    #[regex(r"\[=*\[", long_string)]
    String(&'input str),

    #[token("and")]
    And,
    #[token("break")]
    Break,
    #[token("do")]
    Do,
    #[token("else")]
    Else,
    #[token("elseif")]
    Elseif,
    #[token("end")]
    End,
    #[token("false")]
    False,
    #[token("for")]
    For,
    #[token("function")]
    Function,
    #[token("goto")]
    Goto,
    #[token("if")]
    If,
    #[token("in")]
    In,
    #[token("local")]
    Local,
    #[token("nil")]
    Nil,
    #[token("not")]
    Not,
    #[token("or")]
    Or,
    #[token("repeat")]
    Repeat,
    #[token("return")]
    Return,
    #[token("then")]
    Then,
    #[token("true")]
    True,
    #[token("until")]
    Until,
    #[token("while")]
    While,

    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("//")]
    SlashSlash,
    #[token("%")]
    Percent,
    #[token("^")]
    Caret,
    #[token("#")]
    Hash,
    #[token("&")]
    Amp,
    #[token("~")]
    Tilde,
    #[token("|")]
    Pipe,
    #[token("<<")]
    LtLt,
    #[token(">>")]
    GtGt,
    #[token("==")]
    EqEq,
    #[token("~=")]
    TildeEq,
    #[token("<=")]
    LtEq,
    #[token(">=")]
    GtEq,
    #[token("<")]
    Lt,
    #[token(">")]
    Gt,
    #[token("=")]
    Eq,
    #[token("(")]
    LParen,
    #[token(")")]
    RParen,
    #[token("{")]
    LBrace,
    #[token("}")]
    RBrace,
    #[token("[")]
    LBracket,
    #[token("]")]
    RBracket,
    #[token("::")]
    ColonColon,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    #[token("..")]
    DotDot,
    #[token("...")]
    Ellipsis,
}

fn malformed<'input>(_: &mut Lexer<'input, Token<'input>>) -> Result<&'input str, LexError> {
    Err(LexError::MalformedNumber)
}

fn comment<'input>(lexer: &mut Lexer<'input, Token<'input>>) -> Result<Skip, LexError> {
    let rest: &str = lexer.remainder();
    let level: Option<usize> =
        rest.strip_prefix('[').map(|it| it.bytes().take_while(|&byte| byte == b'=').count());
    if let Some(level) = level.filter(|level| rest[level + 1..].starts_with('[')) {
        lexer.bump(level + 2);
        close_bracket(lexer, level)?;
    } else {
        lexer.bump(rest.find(['\n', '\r']).unwrap_or(rest.len()));
    }
    Ok(Skip)
}

fn long_string<'input>(lexer: &mut Lexer<'input, Token<'input>>) -> Result<&'input str, LexError> {
    close_bracket(lexer, lexer.slice().len() - 2).map(|()| lexer.slice())
}

fn close_bracket<'input>(
    lexer: &mut Lexer<'input, Token<'input>>,
    level: usize,
) -> Result<(), LexError> {
    let closer: String = format!("]{}]", "=".repeat(level));
    let found: Option<usize> = lexer.remainder().find(&closer);
    lexer.bump(found.map_or(lexer.remainder().len(), |start| start + closer.len()));
    found.map(|_| ()).ok_or(LexError::UnfinishedBracket)
}

/// After a bad escape it reads on to the closing quote, so that the rest is not taken for code.
fn short_string<'input>(lexer: &mut Lexer<'input, Token<'input>>) -> Result<&'input str, LexError> {
    let (quote, rest): (u8, &[u8]) = (lexer.slice().as_bytes()[0], lexer.remainder().as_bytes());
    let (mut index, mut is_valid): (usize, bool) = (0, true);
    while let Some(&byte) = rest.get(index).filter(|byte| !matches!(byte, b'\n' | b'\r')) {
        index += 1;
        if byte == quote {
            lexer.bump(index);
            return if is_valid { Ok(lexer.slice()) } else { Err(LexError::BadString) };
        } else if byte == b'\\' {
            let length: Option<usize> = escape_length(&rest[index..]);
            is_valid &= length.is_some();
            index += length.unwrap_or(0);
        }
    }
    lexer.bump(index);
    Err(LexError::BadString)
}

/// The length of the escape that `text` starts with, after its backslash.
fn escape_length(text: &[u8]) -> Option<usize> {
    let number = |skip: usize, radix: u32, most: usize| -> Option<(u32, usize)> {
        let length: usize = text[skip..]
            .iter()
            .take(most)
            .take_while(|&&it| char::from(it).is_digit(radix))
            .count();
        Some((
            u32::from_str_radix(std::str::from_utf8(&text[skip..skip + length]).ok()?, radix)
                .ok()?,
            skip + length,
        ))
    };
    match text {
        [b'\n', b'\r', ..] | [b'\r', b'\n', ..] => Some(2),
        [
            b'a' | b'b' | b'f' | b'n' | b'r' | b't' | b'v' | b'\\' | b'"' | b'\'' | b'\n' | b'\r',
            ..,
        ] => Some(1),
        [b'z', rest @ ..] => {
            Some(1 + rest.iter().take_while(|it| it.is_ascii_whitespace() || **it == 0x0B).count())
        }
        [b'x', ..] => number(1, 16, 2).map(|(_, end)| end).filter(|&end| end == 3),
        [b'u', b'{', ..] => number(2, 16, usize::MAX)
            .filter(|&(code, end)| code < 1 << 31 && text.get(end) == Some(&b'}'))
            .map(|(_, end)| end + 1),
        _ => number(0, 10, 3).filter(|&(code, _)| code < 256).map(|(_, end)| end),
    }
}
