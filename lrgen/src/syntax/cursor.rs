//! The parser's place in the tokens, and the pieces that declarations and rules are both made of.

use super::Dialect;
use super::ast::{Alternative, ConflictKind, Expectation, Inactive, Spelling, Symbol, Text};
use super::code::Code;
use super::lexer::{Kind, Token};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::lists::CollectVec;
use crate::source::{Source, Span};

/// The most parameters of one rule. It bounds how far ahead the reader looks for a rule's colon.
const MAX_PARAMETERS: usize = 32;

/// The directives that are part of an alternative.
pub const IN_RULES: [&str; 7] =
    ["prec", "empty", "dprec", "merge", "expect", "expect-rr", "variant"];

pub type Parsed<T> = Result<T, Diagnostic>;

pub struct Cursor<'a> {
    pub source: &'a Source,
    pub dialect: Dialect,
    pub diagnostics: &'a mut Diagnostics,
    pub tokens: Vec<Token>,
    pub position: usize,
    /// How many groups and calls are open.
    pub nesting: usize,
    /// What `#[cfg]` has turned off so far, and of the rule that is being read its alternatives.
    pub inactive: Vec<Inactive>,
    pub inactive_alternatives: Vec<(Span, Alternative)>,
}

impl<'a> Cursor<'a> {
    pub fn new(
        source: &'a Source,
        tokens: Vec<Token>,
        dialect: Dialect,
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        Self {
            source,
            dialect,
            diagnostics,
            tokens,
            position: 0,
            nesting: 0,
            inactive: Vec::new(),
            inactive_alternatives: Vec::new(),
        }
    }

    /// Reports an error, after which no group or call is open any more.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        // The lexer ends the tokens early after something unclosed, which it has reported.
        if !(matches!(self.peek(), Kind::End) && self.position + 1 < self.tokens.len()) {
            self.diagnostics.push(diagnostic);
        }
        self.nesting = 0;
    }

    pub fn peek(&self) -> &Kind {
        &self.ahead(0).kind
    }

    pub fn ahead(&self, distance: usize) -> &Token {
        &self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    pub fn span(&self) -> Span {
        self.ahead(0).span
    }

    /// The span of the last token taken.
    pub fn previous(&self) -> Span {
        self.tokens[self.position.saturating_sub(1).min(self.tokens.len() - 1)].span
    }

    pub fn advance(&mut self) -> Span {
        self.position += 1;
        self.previous()
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.peek() {
            Kind::End => "the end of the file".to_owned(),
            Kind::Code(_) | Kind::Prologue(_) | Kind::Predicate => "code".to_owned(),
            _ => format!("`{}`", self.source.slice(self.span()).lines().next().unwrap_or("")),
        };
        Diagnostic::error(self.span(), format!("expected {what}, found {found}"))
    }

    /// What `take` takes, or an error that says that `what` was expected.
    pub fn require<T>(&mut self, what: &str, take: fn(&mut Self) -> Option<T>) -> Parsed<T> {
        take(self).ok_or_else(|| self.expected(what))
    }

    /// One or more of what `take` takes.
    pub fn several<T>(&mut self, what: &str, take: fn(&mut Self) -> Option<T>) -> Parsed<Vec<T>> {
        let mut items = vec![self.require(what, take)?];
        loop {
            self.sign(',');
            match take(self) {
                Some(item) => items.push(item),
                None => return Ok(items),
            }
        }
    }

    pub fn sign(&mut self, sign: char) -> bool {
        let is_next = matches!(self.peek(), Kind::Sign(it) if *it == sign);
        if is_next {
            self.advance();
        }
        is_next
    }

    /// Whether the next token is the name `word`.
    pub fn is_word(&self, word: &str) -> bool {
        matches!(self.peek(), Kind::Name) && self.source.slice(self.span()) == word
    }

    /// Whether `name:` comes next. The `;` before it is optional, so this is what ends a rule.
    pub fn starts_definition(&self) -> bool {
        let kind = |distance: usize| &self.ahead(distance).kind;
        let mut distance =
            usize::from(matches!(kind(0), Kind::Directive(name) if name == "inline"));
        if !matches!(kind(distance), Kind::Name) {
            return false;
        }
        distance += 1;
        if matches!(kind(distance), Kind::Sign('(')) {
            let is_parameter = |&it: &usize| matches!(kind(it), Kind::Name | Kind::Sign(','));
            distance +=
                1 + (distance + 1..).take(2 * MAX_PARAMETERS).take_while(is_parameter).count();
            if !matches!(kind(distance), Kind::Sign(')')) {
                return false;
            }
            distance += 1;
        }
        distance += usize::from(matches!(kind(distance), Kind::Label(_)));
        matches!(kind(distance), Kind::Sign(':') | Kind::Arrow | Kind::ArrowType)
            && !self.is_effect(distance)
    }

    /// Whether `-> pop` or the like starts so far ahead. An arrow after a name is otherwise taken for
    /// the textbook's way of writing a rule.
    pub fn is_effect(&self, distance: usize) -> bool {
        let text = |further: usize| self.source.slice(self.ahead(distance + further).span);
        text(0) == "->"
            && (text(1) == "pop" || (["push", "mode"].contains(&text(1)) && text(2) == "("))
    }

    /// A name that does not start the next rule.
    pub fn name(&mut self) -> Option<Text> {
        if self.starts_definition() { None } else { self.any_name() }
    }

    pub fn any_name(&mut self) -> Option<Text> {
        let name = self.source.slice(self.span());
        self.text(|kind| matches!(kind, Kind::Name).then(|| name.to_owned()))
    }

    pub fn symbol(&mut self) -> Option<Symbol> {
        let spelling = match self.peek() {
            Kind::Character(text) => Spelling::Character(text.clone()),
            Kind::String(text) => Spelling::String(text.clone()),
            _ => {
                return self
                    .name()
                    .map(|name| Symbol { spelling: Spelling::Name(name.text), span: name.span });
            }
        };
        Some(Symbol { spelling, span: self.advance() })
    }

    pub fn string(&mut self) -> Option<Text> {
        self.text(|kind| if let Kind::String(text) = kind { Some(text.clone()) } else { None })
    }

    pub fn pattern(&mut self) -> Option<Text> {
        self.text(|kind| if let Kind::Pattern(text) = kind { Some(text.clone()) } else { None })
    }

    pub fn tag(&mut self) -> Option<Text> {
        self.text(|kind| if let Kind::Tag(text) = kind { Some(text.clone()) } else { None })
    }

    pub fn label(&mut self) -> Option<Text> {
        self.text(|kind| if let Kind::Label(text) = kind { Some(text.clone()) } else { None })
    }

    pub fn number(&mut self) -> Option<u64> {
        self.take(|kind| if let Kind::Number(number) = kind { Some(*number) } else { None })
    }

    pub fn code(&mut self) -> Option<Code> {
        self.take(|kind| if let Kind::Code(code) = kind { Some(code.clone()) } else { None })
    }

    /// What stands in braces, on one line and without comments: a type, or a list of parameters.
    pub fn braced(&mut self) -> Option<Text> {
        let code = self.code()?;
        let text =
            if code.masked.contains('"') { self.source.slice(code.span) } else { &code.masked };
        Some(Text { text: text.split_whitespace().collect_vec().join(" "), span: self.previous() })
    }

    /// Symbols, each under the last `<tag>` before it. goyacc allows a tag with no symbols.
    pub fn tagged<T>(
        &mut self,
        what: &str,
        rest: impl Fn(&mut Self, Symbol, Option<Text>) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        let mut tag = None;
        loop {
            tag = self.tag().or(tag);
            match self.symbol() {
                Some(symbol) => items.push(rest(self, symbol, tag.clone())?),
                None if self.sign(',') => {}
                None if items.is_empty() && tag.is_none() => return Err(self.expected(what)),
                None => return Ok(items),
            }
        }
    }

    pub fn expectation(&mut self, name: &str, keyword: Span) -> Parsed<Expectation> {
        let count = self.require("a number", Self::number)? as usize;
        Ok(Expectation {
            kind: if name == "expect-rr" {
                ConflictKind::ReduceReduce
            } else {
                ConflictKind::ShiftReduce
            },
            count,
            span: keyword.to(self.previous()),
        })
    }

    fn text(&mut self, pick: impl FnOnce(&Kind) -> Option<String>) -> Option<Text> {
        self.take(pick).map(|text| Text { text, span: self.previous() })
    }

    fn take<T>(&mut self, pick: impl FnOnce(&Kind) -> Option<T>) -> Option<T> {
        let picked = pick(self.peek())?;
        self.advance();
        Some(picked)
    }
}
