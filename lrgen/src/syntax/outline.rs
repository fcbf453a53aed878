//! The outline of a file: declarations, `%%`, rules, `%%`, code.

use super::Language;
use super::ast::{Declaration, DeclarationKind, Definition, File, Inactive, TopLevel};
use super::cursor::{Cursor, Parsed};
use super::lexer::Kind;
use crate::diagnostic::Diagnostic;
use crate::source::Span;

impl Cursor<'_> {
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
                        let message = "this rule stands among the declarations";
                        let error = Diagnostic::error(self.span(), message);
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

    /// Reads a `%mode` block, and adds its head and its declarations to the list.
    fn mode(&mut self, declarations: &mut Vec<Declaration>) -> Parsed<()> {
        let keyword = self.advance();
        let name = self.require("the mode's name", Self::any_name)?;
        if !self.sign('{') {
            return Err(self.expected("`{`"));
        }
        let (kind, opener) = (DeclarationKind::Mode(name.clone()), self.previous());
        declarations.push(Declaration { kind, mode: None, keyword, span: keyword.to(opener) });
        while !self.sign('}') {
            let unmet = self.unmet_condition().inspect_err(|_| self.skip_mode())?;
            let declaration = match self.peek() {
                Kind::Sign(';') => {
                    self.advance();
                    continue;
                }
                Kind::Directive(name) if name == "token" || name == "skip" => self.declaration(),
                _ => Err(self.expected("`%token`, `%skip` or `}`").label(opener, "in this mode")),
            };
            match declaration {
                Ok(it) => self.declare(
                    Declaration { mode: Some(name.clone()), ..it },
                    unmet,
                    declarations,
                ),
                Err(error) => {
                    self.skip_mode();
                    return Err(error);
                }
            }
        }
        Ok(())
    }

    /// After an error, passes the rest of a block if it has an end.
    fn skip_mode(&mut self) {
        let ends = |kind: &Kind| matches!(kind, Kind::Sign('}') | Kind::Separator | Kind::End);
        let distance = (0..).find(|&it| ends(&self.ahead(it).kind)).unwrap_or(0);
        if matches!(self.ahead(distance).kind, Kind::Sign('}')) {
            self.position += distance + 1;
        }
    }

    fn declare(
        &mut self,
        declaration: Declaration,
        unmet: Option<Span>,
        active: &mut Vec<Declaration>,
    ) {
        match unmet {
            Some(condition) => {
                self.inactive.push(Inactive { condition, part: TopLevel::Declaration(declaration) })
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
                self.inactive.push(Inactive { condition, part: TopLevel::Definition(definition) })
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
}
