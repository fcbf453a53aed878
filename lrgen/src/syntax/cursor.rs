//! The parser's place in the tokens, and the file's outline: declarations, `%%`, rules, `%%`, code.

use super::ast::{
    Alternative, Declaration, Definition, File, Inactive, Part, Spelling, Symbol, Text,
};
use super::code::Code;
use super::lexer::{Kind, Token};
use super::{Dialect, Language};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::{Source, Span};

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

    pub fn file(mut self, language: Language, comments: Vec<Span>) -> File {
        let mut declarations = Vec::new();
        let mut definitions = Vec::new();
        let separator = self
            .tokens
            .iter()
            .find(|it| matches!(it.kind, Kind::Separator))
            .map(|it| it.span.start);
        let mut in_rules = false;
        loop {
            let start = self.position;
            let parsed = match self.peek() {
                Kind::End => break,
                Kind::Separator if in_rules => break,
                Kind::Separator | Kind::Sign(';') => {
                    in_rules |= matches!(self.peek(), Kind::Separator);
                    self.advance();
                    Ok(())
                }
                _ => self.unmet_condition().and_then(|unmet| {
                    if !self.starts_definition() {
                        return self.declarations(unmet, in_rules, &mut declarations);
                    }
                    if !in_rules {
                        let error = Diagnostic::error(
                            self.span(),
                            "this rule stands among the declarations",
                        );
                        self.diagnostics
                            .push(error.help("a line with `%%` goes before the first rule"));
                        in_rules = separator.is_none();
                    }
                    self.definition().map(|it| self.define_rule(it, unmet, &mut definitions))
                }),
            };
            if let Err(diagnostic) = parsed {
                self.recover(diagnostic, start, in_rules);
            }
        }
        let end = self.advance();
        let epilogues = Vec::from_iter(matches!(self.peek(), Kind::Epilogue).then(|| self.span()));
        let (separator, has_errors) = (separator.unwrap_or(0), self.diagnostics.has_errors());
        File {
            language,
            declarations,
            definitions,
            separator,
            end,
            inactive: self.inactive,
            epilogues,
            comments,
            has_errors,
        }
    }

    /// Reads one declaration, or those of a `%mode`.
    fn declarations(
        &mut self,
        unmet: Option<Span>,
        in_rules: bool,
        declarations: &mut Vec<Declaration>,
    ) -> Parsed<()> {
        let mut read = Vec::new();
        let outcome = match self.peek() {
            Kind::Directive(name) if name == "mode" => self.mode(&mut read),
            Kind::Directive(_) | Kind::Prologue(_) => self.declaration().map(|it| read.push(it)),
            Kind::Name if in_rules => {
                self.advance();
                Err(self.expected("`:` after the rule's name"))
            }
            _ if in_rules => Err(self.expected("a rule")),
            Kind::Separator => Err(self.expected("a declaration")),
            _ => Err(self.expected("a declaration or `%%`")),
        };
        for declaration in read {
            self.declare(declaration, unmet, declarations);
        }
        outcome
    }

    pub fn declare(
        &mut self,
        declaration: Declaration,
        unmet: Option<Span>,
        active: &mut Vec<Declaration>,
    ) {
        match unmet {
            Some(condition) => {
                self.inactive.push(Inactive { condition, part: Part::Declaration(declaration) })
            }
            None => active.push(declaration),
        }
    }

    /// A rule is turned off if all its alternatives are.
    fn define_rule(
        &mut self,
        definition: Definition,
        unmet: Option<Span>,
        active: &mut Vec<Definition>,
    ) {
        let last = definition.inactive.last().filter(|_| definition.alternatives.is_empty());
        match unmet.or(last.map(|it| it.0)) {
            Some(condition) => {
                self.inactive.push(Inactive { condition, part: Part::Definition(definition) })
            }
            None => active.push(definition),
        }
    }

    /// Reports `diagnostic`, and skips to the next declaration or rule after the token `start`.
    fn recover(&mut self, diagnostic: Diagnostic, start: usize, in_rules: bool) {
        self.report(diagnostic);
        self.position = self.position.max(start + 1);
        while !self.starts_definition() {
            match self.peek() {
                Kind::End | Kind::Separator => break,
                Kind::Directive(_) | Kind::Prologue(_) | Kind::Attribute if !in_rules => break,
                _ => self.advance(),
            };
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
        Some(Text {
            text: text.split_whitespace().collect::<Vec<&str>>().join(" "),
            span: self.previous(),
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
