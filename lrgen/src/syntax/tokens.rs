//! The declarations of tokens, and of how they are lexed.

use super::ast::*;
use super::cursor::{Cursor, Parsed};
use super::lexer::Kind;
use crate::diagnostic::Diagnostic;
use crate::lists::List;

impl Cursor<'_> {
    /// The tokens of `%token`. A string after a name is its alias.
    pub fn tokens(&mut self) -> Parsed<Vec<TokenDeclaration>> {
        self.tagged("a token", |cursor, symbol, tag| {
            let mut token = cursor.numbered(symbol, tag);
            if !matches!(token.symbol.spelling, Spelling::String(_)) {
                token.alias = cursor.string();
                token.patterns = cursor.patterns()?;
                token.alias = token.alias.or_else(|| cursor.string());
            }
            if cursor.is_call("until") || cursor.is_call("nested") {
                let error = Diagnostic::error(cursor.span(), "only a pattern can have a closer");
                return Err(error.help(r#"write the opener as a pattern: `r"/\*" until("*/")`"#));
            }
            if cursor.is_call("field") {
                token.fields = cursor.arguments_of(|it| it.several("a field", Self::field))?;
            }
            token.effect = cursor.effect()?;
            token.conversion = cursor.code();
            if token.effect.is_none() {
                token.effect = cursor.effect()?;
            }
            Ok(token)
        })
    }

    /// The tokens of a precedence declaration. Here a string is a token of its own.
    pub fn operators(&mut self) -> Parsed<Vec<TokenDeclaration>> {
        self.tagged("a token", |cursor, symbol, tag| Ok(cursor.numbered(symbol, tag)))
    }

    pub fn external(&mut self) -> Parsed<Vec<TokenDeclaration>> {
        self.tagged("a token", |cursor, symbol, tag| {
            let mut token = cursor.numbered(symbol, tag);
            if token.symbol.name().is_some() {
                token.alias = cursor.string();
            }
            Ok(token)
        })
    }

    pub fn skip(&mut self) -> Parsed<DeclarationKind> {
        let mut patterns = self.patterns()?;
        if patterns.is_empty() {
            return Err(self.expected(r#"a pattern such as r"[ \t]+""#));
        }
        while self.sign(',') {
            patterns.push_all(self.patterns()?);
        }
        Ok(DeclarationKind::Skip(patterns, self.effect()?))
    }

    pub fn layout(&mut self) -> Parsed<Layout> {
        const WHAT: &str = "three names, as in `%layout NEWLINE INDENT DEDENT`";
        let mut name = || {
            let is_name = matches!(self.peek(), Kind::Name) && !self.is_word("inside");
            if is_name { self.require(WHAT, Self::symbol) } else { Err(self.expected(WHAT)) }
        };
        let mut layout = Layout { tokens: [name()?, name()?, name()?], brackets: Vec::new() };
        if self.is_word("inside") {
            self.advance();
            let mut opener = Some(self.require("an opening bracket", Self::symbol)?);
            while let Some(open) = opener {
                layout.brackets.push([open, self.require("the closing bracket", Self::symbol)?]);
                opener = self.symbol();
            }
        }
        Ok(layout)
    }

    fn effect(&mut self) -> Parsed<Option<Effect>> {
        if !matches!(self.peek(), Kind::Arrow) {
            return Ok(None);
        }
        if !self.is_effect(0) {
            self.advance();
            return Err(self.expected("`push(MODE)`, `pop` or `mode(MODE)`"));
        }
        self.advance();
        if self.is_word("pop") {
            self.advance();
            return Ok(Some(Effect::Pop));
        }
        let effect = if self.is_word("push") { Effect::Push } else { Effect::Switch };
        self.arguments_of(|it| it.require("a mode's name", Self::any_name)).map(effect).map(Some)
    }

    fn patterns(&mut self) -> Parsed<Vec<Pattern>> {
        let mut patterns = Vec::new();
        while let Some(regex) = self.pattern() {
            let (nests, mut tail) = (self.is_call("nested"), None);
            if nests || self.is_call("until") {
                let closer = |it: &mut Self| it.string().or_else(|| it.pattern());
                let closer = self.arguments_of(|it| it.require("the closer in quotes", closer))?;
                tail = Some(Tail { closer, nests });
            }
            patterns.push(Pattern { regex, tail });
        }
        Ok(patterns)
    }

    fn field(&mut self) -> Option<Text> {
        let number = self.number().map(|it| Text { text: it.to_string(), span: self.previous() });
        number.or_else(|| self.any_name())
    }

    /// Whether `word(` comes next. A token's name is never followed by a parenthesis.
    fn is_call(&self, word: &str) -> bool {
        // Among the rules, a declaration may be followed by a rule of that name with parameters.
        self.is_word(word)
            && matches!(self.ahead(1).kind, Kind::Sign('('))
            && !self.starts_definition()
    }

    /// Reads a word and `(`, then what `inside` takes, and `)`.
    fn arguments_of<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.position += 2;
        let arguments = inside(self)?;
        if self.sign(')') { Ok(arguments) } else { Err(self.expected("`)`")) }
    }

    fn numbered(&mut self, symbol: Symbol, tag: Option<Text>) -> TokenDeclaration {
        TokenDeclaration {
            symbol,
            tag,
            number: self.number(),
            alias: None,
            patterns: Vec::new(),
            effect: None,
            fields: Vec::new(),
            conversion: None,
        }
    }
}
