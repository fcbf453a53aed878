//! The tokens of a grammar file. Each is read on from its start, as many nest or hold code.

use super::code::{self, Closer, Code, Unclosed, name_length};
use super::openings::{Opening, Openings};
use super::{Dialect, Language, literal};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::{Source, Span};
use crate::text::one_line;

/// After this many errors the file is unlikely to be a grammar.
const MAX_ERRORS: usize = 100;

#[derive(Clone)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone)]
pub enum Kind {
    Name,
    /// `%token`, with `_` turned into `-`.
    Directive(String),
    Character(String),
    String(String),
    /// `r"…"`
    Pattern(String),
    Number(u64),
    /// `<…>`, or the type that is the rest of a directive's line.
    Tag(String),
    /// `[name]`
    Label(String),
    /// `#[…]`
    Attribute,
    Code(Code),
    Predicate,
    Prologue(Code),
    /// `%%`
    Separator,
    Epilogue,
    /// `->` or another sign that textbooks write for `:`.
    Arrow,
    /// grmtools' `-> Type`.
    ArrowType,
    Sign(char),
    End,
}

/// The tokens before the first `%%`.
pub fn declarations(
    source: &Source,
    file: Span,
    language: Language,
    dialect: Dialect,
    diagnostics: &mut Diagnostics,
) -> Vec<Token> {
    let mut tokenizer = Tokenizer::new(source, file, language, dialect);
    tokenizer.section(diagnostics);
    tokenizer.tokens
}

/// The tokens, of which the last is [`Kind::End`], and the comments between them.
pub fn tokenize(
    source: &Source,
    file: Span,
    language: Language,
    dialect: Dialect,
    diagnostics: &mut Diagnostics,
) -> (Vec<Token>, Vec<Span>) {
    let mut tokenizer = Tokenizer::new(source, file, language, dialect);
    let has_epilogue = tokenizer.section(diagnostics) && tokenizer.section(diagnostics);
    let mut tokens = tokenizer.tokens;
    if has_epilogue {
        let span = Span::new(tokenizer.lexer.span().end, file.end);
        tokens.push(Token { kind: Kind::Epilogue, span });
    }
    if let Some(offset) = first_guess(source, file, &tokens, language) {
        let message = "this byte is not UTF-8, and its encoding cannot be told";
        let help = "save the file as UTF-8; other encodings are allowed only in comments";
        diagnostics.push(Diagnostic::error(Span::new(offset, offset + 2), message).help(help));
    }
    let end = tokens.last().map_or(file.start, |token| token.span.end);
    tokens.push(Token { kind: Kind::End, span: Span::new(end, end) });
    (tokens, tokenizer.comments)
}

/// The first byte read as Latin-1 that would end up in the parser.
fn first_guess(source: &Source, file: Span, tokens: &[Token], language: Language) -> Option<usize> {
    let first_in = |code: &Code| -> Option<usize> {
        let is_significant = |&&offset: &&usize| {
            code.span.contains(offset) && code.masked.as_bytes()[offset - code.span.start] != b' '
        };
        let from = source.guessed.partition_point(|&offset| offset < code.span.start);
        source.guessed[from..]
            .iter()
            .take_while(|&&it| it < code.span.end)
            .find(is_significant)
            .copied()
    };
    tokens.iter().find_map(|token| {
        let from = source.guessed.partition_point(|&offset| offset < token.span.start);
        let offset = *source.guessed.get(from).filter(|&&it| token.span.contains(it))?;
        let rescan = |start: usize, closer: Closer| {
            code::scan(&source.text[..file.end], start, closer, language).ok()
        };
        match &token.kind {
            Kind::Code(_) | Kind::Prologue(_) | Kind::Epilogue if !language.may_be_rust() => None,
            Kind::Code(code) | Kind::Prologue(code) => first_in(code),
            Kind::Epilogue => first_in(&rescan(token.span.start, Closer::EndOfFile)?),
            _ => Some(offset),
        }
    })
}

struct Tokenizer<'a> {
    lexer: Openings<'a>,
    language: Language,
    dialect: Dialect,
    tokens: Vec<Token>,
    comments: Vec<Span>,
    /// Whether the braces of a `%mode` are open. They hold declarations, and not code.
    is_in_mode: bool,
}

impl<'a> Tokenizer<'a> {
    fn new(source: &'a Source, file: Span, language: Language, dialect: Dialect) -> Self {
        let lexer = Openings::new(&source.text[..file.end], file.start);
        Self {
            lexer,
            language,
            dialect,
            tokens: Vec::new(),
            comments: Vec::new(),
            is_in_mode: false,
        }
    }

    /// Reads up to the next `%%`, and returns whether there is one.
    fn section(&mut self, diagnostics: &mut Diagnostics) -> bool {
        while diagnostics.len() < MAX_ERRORS {
            let Some(start) = self.lexer.next() else { break };
            if let Err(diagnostic) = self.token(start) {
                diagnostics.push(diagnostic);
            }
            if start == Opening::Separator {
                return true;
            }
        }
        false
    }

    fn token(&mut self, start: Opening) -> Result<(), Diagnostic> {
        let (slice, rest) = (self.lexer.slice(), self.lexer.remainder());
        let kind = match start {
            Opening::Comment => {
                let length =
                    rest.find("*/").ok_or_else(|| self.unclosed("comment", self.span().start))?;
                self.lexer.bump(length + 2);
                self.comments.push(self.span());
                return Ok(());
            }
            Opening::LineComment => {
                self.comments.push(self.span());
                return Ok(());
            }
            Opening::Name => {
                self.lexer.bump(name_length(rest));
                Kind::Name
            }
            Opening::Directive => {
                self.directive();
                return Ok(());
            }
            Opening::Number => {
                let hexadecimal = slice.get(2..).filter(|_| slice.contains(['x', 'X']));
                let number =
                    hexadecimal.map_or_else(|| slice.parse(), |it| u64::from_str_radix(it, 16));
                Kind::Number(number.map_err(|_| self.error("this number is too large"))?)
            }
            Opening::Quote => self.quoted()?,
            Opening::Translatable => {
                let string = self.quoted()?;
                self.lexer.bump(usize::from(self.lexer.remainder().starts_with(')')));
                string
            }
            Opening::Pattern => {
                let start = self.span().start;
                let found = code::raw_string(&self.lexer.source()[start + 1..]).flatten();
                let (pattern, length) = found.ok_or_else(|| self.unclosed("pattern", start))?;
                self.lexer.bump(length + 1 - slice.len());
                if (pattern.len() - pattern.trim_end_matches('\\').len()) % 2 == 1 {
                    return Err(self.escaped_quote());
                }
                Kind::Pattern(pattern.replace("\r\n", "\n"))
            }
            Opening::Attribute => {
                let length =
                    attribute_length(rest).ok_or_else(|| self.error("this `#[` has no `]`"))?;
                self.lexer.bump(length);
                Kind::Attribute
            }
            Opening::Tag => {
                let tag = code::tag(&self.lexer.source()[self.span().start..]);
                let (length, content) =
                    tag.ok_or_else(|| self.stray_sign("this `<` has no `>`"))?;
                self.lexer.bump(length - 1);
                Kind::Tag(content)
            }
            Opening::Label => {
                let name = rest.trim_start();
                let (name, after) = name.split_at(name_length(name));
                let after = after.trim_start().strip_prefix(']').filter(|_| !name.is_empty());
                let after =
                    after.ok_or_else(|| self.stray_sign("expected a name and `]` after `[`"))?;
                self.lexer.bump(rest.len() - after.len());
                Kind::Label(name.to_owned())
            }
            Opening::Code if self.follows_mode_name() => {
                self.is_in_mode = true;
                Kind::Sign('{')
            }
            Opening::Code => Kind::Code(self.code(Closer::Brace)?),
            Opening::Predicate => self.code(Closer::Brace).map(|_| Kind::Predicate)?,
            Opening::Prologue => Kind::Prologue(self.code(Closer::Prologue)?),
            Opening::Other => return self.other(),
            Opening::Separator => Kind::Separator,
            Opening::Arrow if self.dialect == Dialect::Grmtools => {
                self.lexer.bump(lone_colon(rest).unwrap_or(0));
                Kind::ArrowType
            }
            Opening::Arrow => Kind::Arrow,
            Opening::Sign => Kind::Sign(slice.chars().next().unwrap_or_default()),
        };
        self.push(kind);
        Ok(())
    }

    fn follows_mode_name(&self) -> bool {
        let kinds = self.tokens.last_chunk().map(|[one, two]| (&one.kind, &two.kind));
        matches!(kinds, Some((Kind::Directive(name), Kind::Name)) if name == "mode")
    }

    /// Deals with a character that starts no token of ASCII.
    fn other(&mut self) -> Result<(), Diagnostic> {
        let character = self.lexer.slice().chars().next().unwrap_or_default();
        let rest = self.lexer.remainder();
        if character.is_whitespace() || matches!(character, '\u{200B}' | '\u{FEFF}') {
            return Ok(());
        }
        if character == '}' && std::mem::take(&mut self.is_in_mode) {
            self.push(Kind::Sign('}'));
            return Ok(());
        }
        if unicode_ident::is_xid_start(character) {
            self.lexer.bump(name_length(rest));
            self.push(Kind::Name);
            return Ok(());
        }
        const QUOTES: [char; 11] = ['‘', '’', '‚', '“', '”', '„', '«', '»', '´', '`', '′'];
        if !QUOTES.contains(&character) {
            let message = format!("unexpected character `{}`", one_line(&character.to_string()));
            return Err(self.stray_sign(&message));
        }
        let on_line = rest.char_indices().take(200).take_while(|&(_, it)| it != '\n');
        if let Some((index, quote)) = on_line.into_iter().find(|(_, it)| QUOTES.contains(it)) {
            self.lexer.bump(index + quote.len_utf8());
        }
        self.push(Kind::String(self.lexer.slice().to_owned()));
        Err(self
            .error(&format!("typographic quotes such as {character} do not quote a literal"))
            .help("write the straight quotes ' or \"; word processors and PDF files replace them"))
    }

    /// Some directives take the rest of their line, which is a Rust type.
    fn directive(&mut self) {
        let name = self.lexer.slice()[1..].replace('_', "-");
        let rest = self.lexer.remainder();
        let takes_line = match name.as_str() {
            "lexer" | "actiontype" | "parse-generics" => true,
            "parse-param" => self.dialect == Dialect::Grmtools,
            _ => false,
        };
        self.push(Kind::Directive(name));
        if takes_line && !rest.trim_start().starts_with('{') {
            let line = rest.split(['\n', '/', '%', ';']).next().unwrap_or("").trim_end();
            let start = self.span().end + line.len() - line.trim_start().len();
            self.lexer.bump(line.len());
            if !line.is_empty() {
                let span = Span::new(start, self.span().end);
                self.tokens.push(Token { kind: Kind::Tag(line.trim_start().to_owned()), span });
            }
        }
    }

    /// The literal whose opening quote was the last character read.
    fn quoted(&mut self) -> Result<Kind, Diagnostic> {
        let text = &self.lexer.source()[self.span().end - 1..];
        let Some(length) = code::quoted_length_on_line(text) else {
            let error = self.error("this literal has no closing quote on its line");
            self.lexer.bump(text.find('\n').unwrap_or(text.len()) - 1);
            return Err(error);
        };
        self.lexer.bump(length - 1);
        let literal = match literal::unescape(&text[1..length - 1]) {
            Err(escape) => Err(self
                .error(&format!("invalid escape `\\{}`", one_line(&escape)))
                .help("a pattern is written r\"…\"")),
            Ok(value) if text.starts_with('"') => Ok(Kind::String(value)),
            Ok(value) if value.chars().count() == 1 => Ok(Kind::Character(value)),
            Ok(value) if self.dialect == Dialect::Grmtools => Ok(Kind::String(value)),
            Ok(_) => Err(self
                .error("single quotes hold exactly one character")
                .help("write longer literals in double quotes")),
        };
        // The parser gets a token all the same, so that this is the only error.
        literal.inspect_err(|_| self.push(Kind::String(String::new())))
    }

    fn code(&mut self, closer: Closer) -> Result<Code, Diagnostic> {
        let start = self.span().end;
        match code::scan(self.lexer.source(), start, closer, self.language) {
            Ok(code) => {
                self.lexer
                    .bump(code.span.end - start + if closer == Closer::Brace { 1 } else { 2 });
                Ok(code)
            }
            Err(Unclosed { what, start }) => Err(self.unclosed(what, start)),
        }
    }

    /// Where the pattern was meant to end cannot be told, so it takes the rest of its line.
    fn escaped_quote(&mut self) -> Diagnostic {
        let error = self.error("this pattern ends at `\\\"`, as any raw string would");
        let rest = self.lexer.remainder();
        self.lexer.bump(rest.find('\n').unwrap_or(rest.len()));
        self.push(Kind::Pattern("x".to_owned()));
        error.help("a pattern with quotes in it is written r#\"…\"#")
    }

    /// What is unclosed takes the rest of the file.
    fn unclosed(&mut self, what: &str, start: usize) -> Diagnostic {
        self.lexer.bump(self.lexer.remainder().len());
        self.push(Kind::End);
        Diagnostic::error(Span::new(start, start + 1), format!("this {what} is never closed"))
    }

    fn stray_sign(&self, message: &str) -> Diagnostic {
        let error = self.error(message);
        match *self.lexer.slice().as_bytes() {
            [b'#'] if self.lexer.remainder().starts_with("include") => error.help(
                "another grammar is included by `%include`, and code goes between `%{` and `%}`",
            ),
            [b'/'] => error.help("a pattern is written r\"…\", and this sign as a token '/'"),
            [sign] if sign.is_ascii_punctuation() && sign != b'}' => {
                error.help(format!("as a token, it is written in quotes: '{}'", char::from(sign)))
            }
            _ => error,
        }
    }

    fn error(&self, message: &str) -> Diagnostic {
        Diagnostic::error(self.span(), message)
    }

    fn push(&mut self, kind: Kind) {
        self.tokens.push(Token { kind, span: self.span() });
    }

    fn span(&self) -> Span {
        self.lexer.span()
    }
}

/// Where the first `:` that is not part of a `::` stands.
pub fn lone_colon(text: &str) -> Option<usize> {
    let is_lone =
        |&index: &usize| !text[..index].ends_with(':') && !text[index + 1..].starts_with(':');
    text.match_indices(':').map(|(index, _)| index).find(is_lone)
}

/// The length of the rest of an attribute after its `#[`, if it ends before the next one or an action starts.
fn attribute_length(rest: &str) -> Option<usize> {
    let mut is_quoted = false;
    for (index, byte) in rest.bytes().enumerate() {
        match byte {
            b'"' => is_quoted = !is_quoted,
            b']' if !is_quoted => return Some(index + 1),
            b'#' | b'%' | b'{' | b';' | b'|' | b':' if !is_quoted => break,
            b'\n' if is_quoted => break,
            _ => {}
        }
    }
    None
}
