//! The rules and their shorthand.

use super::ast::*;
use super::cursor::{Cursor, IN_RULES, Parsed};
use super::lexer::{Kind, lone_colon};
use crate::diagnostic::Diagnostic;
use crate::lists::List;
use crate::source::Span;

/// How deeply groups, calls and repetitions may nest. The reader and later passes recurse on them.
const MAX_NESTING: usize = 64;

impl Cursor<'_> {
    /// [`Self::starts_definition`] must hold.
    pub fn definition(&mut self) -> Parsed<Definition> {
        let is_inline = matches!(self.peek(), Kind::Directive(_));
        self.position += usize::from(is_inline);
        let name = self.require("a rule's name", Self::any_name)?;
        let mut parameters = Vec::new();
        if self.sign('(') {
            parameters = self.several("a parameter", Self::any_name)?;
            self.advance();
        }
        let label = self.label();
        let mut definition = Definition {
            name,
            label,
            parameters,
            is_inline,
            #[cfg(feature = "cli")]
            arrow: matches!(self.peek(), Kind::ArrowType).then(|| self.advance()),
            alternatives: Vec::new(),
            inactive: Vec::new(),
        };
        if matches!(self.peek(), Kind::Arrow) {
            return Err(self.misplaced_arrow());
        }
        if !self.sign(':') {
            return Err(self.expected("`:`"));
        }
        self.alternatives(&mut definition.alternatives);
        definition.inactive = std::mem::take(&mut self.inactive_alternatives);
        Ok(definition)
    }

    /// Reads up to the next rule. Only a rule's first error is reported, as others may follow from it.
    fn alternatives(&mut self, alternatives: &mut Vec<Alternative>) {
        let mut has_failed = false;
        loop {
            let error = match self.conditional_alternative() {
                Ok(alternative) => {
                    alternatives.push_all(alternative);
                    let mut is_closed = false;
                    while self.sign(';') {
                        is_closed = true;
                    }
                    if self.bar() {
                        continue;
                    }
                    let is_declaration =
                        matches!(self.peek(), Kind::Directive(_)) || self.attributes_start_item();
                    if is_closed || is_declaration || self.ends_definition() {
                        return;
                    }
                    self.stray_token()
                }
                Err(error) => error,
            };
            if !std::mem::replace(&mut has_failed, true) {
                self.report(error);
            }
            self.nesting = 0;
            while !self.sign('|') {
                if self.ends_definition() {
                    return;
                }
                self.advance();
            }
        }
    }

    /// Takes a `|`. Attributes before it belong to the alternative after it, and so are moved there.
    fn bar(&mut self) -> bool {
        let count = self.attribute_count();
        if count > 0 && matches!(self.ahead(count).kind, Kind::Sign('|')) {
            self.tokens[self.position..=self.position + count].rotate_right(1);
        }
        self.sign('|')
    }

    /// `None` if it is turned off.
    fn conditional_alternative(&mut self) -> Parsed<Option<Alternative>> {
        // After an empty alternative, attributes on a new line are for what follows.
        let is_before_bar = matches!(self.ahead(self.attribute_count()).kind, Kind::Sign('|'))
            && self.starts_line();
        let is_own = !is_before_bar && !self.attributes_start_item();
        let unmet = if is_own { self.unmet_condition()? } else { None };
        let alternative = self.alternative()?;
        let Some(condition) = unmet else { return Ok(Some(alternative)) };
        self.inactive_alternatives.push((condition, alternative));
        Ok(None)
    }

    /// Whether the next token is the first of its line.
    fn starts_line(&self) -> bool {
        self.source.line(self.previous().end) < self.source.line(self.span().start)
    }

    /// The alternatives of a group, or of an argument.
    fn choices(&mut self) -> Parsed<Vec<Alternative>> {
        let start = self.span();
        let mut alternatives = Vec::from_iter(self.conditional_alternative()?);
        while self.bar() {
            alternatives.push_all(self.conditional_alternative()?);
        }
        if alternatives.is_empty() {
            let message = "all these alternatives are turned off";
            let error = Diagnostic::error(start.to(self.previous()), message);
            return Err(error.help("put the `#[cfg]` before the alternative that holds them"));
        }
        Ok(alternatives)
    }

    fn ends_definition(&self) -> bool {
        self.starts_definition() || matches!(self.peek(), Kind::End | Kind::Separator)
    }

    fn misplaced_arrow(&mut self) -> Diagnostic {
        let arrow = self.advance();
        let sign = self.source.slice(arrow);
        if sign == "=>" && matches!(self.peek(), Kind::Code(_)) {
            return Diagnostic::error(arrow, "an action follows its symbols directly")
                .help("remove `=>`");
        }
        let error =
            Diagnostic::error(arrow, format!("a rule's name is followed by `:`, not `{sign}`"));
        let line = self.source.text[arrow.end..].lines().next().unwrap_or("");
        if lone_colon(line).is_none_or(|colon| line[..colon].contains(['\'', '"', '{'])) {
            return error.help(format!("replace `{sign}` with `:`"));
        }
        // The type's last word and the colon are not another rule.
        while !matches!(self.peek(), Kind::Sign(':') | Kind::End) {
            self.advance();
        }
        error.help("`Rule -> Type:` is the form of grmtools, which `lrgen convert` translates")
    }

    fn stray_token(&self) -> Diagnostic {
        let error = self.expected("a symbol, an action, `|` or `;`");
        match self.peek() {
            Kind::Pattern(_) => {
                error.help("name the pattern in a declaration: `%token NAME r\"…\"`")
            }
            Kind::Attribute => error.help("an attribute goes before its alternative"),
            Kind::Sign(sign) => {
                error.help(format!("as a token, it is written in quotes: '{sign}'"))
            }
            _ => error,
        }
    }

    fn alternative(&mut self) -> Parsed<Alternative> {
        let mut alternative = Alternative::default();
        let opener = self.previous();
        let mut empty = None;
        loop {
            if let Some(element) = self.element()? {
                alternative.elements.push(element);
                continue;
            }
            let Kind::Directive(name) = self.peek().clone() else { break };
            if !IN_RULES.contains(&name.as_str()) {
                break;
            }
            let keyword = self.advance();
            let is_repeated = match name.as_str() {
                "prec" => {
                    alternative.precedence.replace(self.require("a token", Self::symbol)?).is_some()
                }
                "variant" => {
                    alternative.variant.replace(self.require("a name", Self::name)?).is_some()
                }
                "empty" => empty.replace(keyword).is_some(),
                "dprec" => {
                    alternative.dprec.replace(self.require("a number", Self::number)?).is_some()
                }
                "merge" => {
                    let function = self.require("`<function>`", Self::tag)?;
                    alternative
                        .merge
                        .replace(Text { span: keyword.to(function.span), ..function })
                        .is_some()
                }
                _ => {
                    alternative.expectations.push(self.expectation(&name, keyword)?);
                    false
                }
            };
            if is_repeated {
                return Err(Diagnostic::error(keyword, format!("a rule has only one `%{name}`")));
            }
        }
        alternative.span = match (alternative.split().0, empty) {
            ([], _) => empty.unwrap_or(opener),
            (_, Some(empty)) => {
                let message = "`%empty` stands in a rule that is not empty";
                return Err(Diagnostic::error(empty, message));
            }
            ([first, .., last], None) => first.span.to(last.span),
            ([only], None) => only.span,
        };
        Ok(alternative)
    }

    /// Returns `None`, having taken nothing, if no element starts here.
    pub fn element(&mut self) -> Parsed<Option<Element>> {
        let start = self.span();
        // Old yacc wrote `= { … }`.
        if matches!((self.peek(), &self.ahead(1).kind), (Kind::Sign('='), Kind::Code(_))) {
            self.advance();
        }
        let tag = self.tag();
        let bare = |kind: ElementKind, end: Span| Element {
            kind,
            label: None,
            tag: tag.clone(),
            span: start.to(end),
        };
        let mut element = if let Some(code) = self.code() {
            let element = bare(ElementKind::Action(code), self.previous());
            return Ok(Some(Element { label: self.label(), ..element }));
        } else if matches!(self.peek(), Kind::Predicate) {
            if let Some(tag) = &tag {
                let message = "a semantic predicate has no value, and so no type";
                return Err(Diagnostic::error(tag.span, message));
            }
            return Ok(Some(bare(ElementKind::Predicate, self.advance())));
        } else if self.sign('(') {
            let group = self.enclosed(Self::choices)?;
            bare(ElementKind::Group(group), self.previous())
        } else if tag.is_some() {
            return Err(self
                .expected("an action or a group after the type")
                .help("write a nonterminal without `<…>`"));
        } else if let Some(symbol) = self.symbol() {
            self.symbol_or_call(symbol)?
        } else {
            return Ok(None);
        };
        for depth in self.nesting.. {
            let repetitions = [Repetition::Optional, Repetition::ZeroOrMore, Repetition::OneOrMore];
            let Some(repetition) = repetitions.into_iter().find(|it| self.sign(it.sign())) else {
                break;
            };
            self.check_nesting(depth)?;
            self.warn_if_infix(element.span, repetition.sign());
            let kind = ElementKind::Repeat(Box::new(element), repetition);
            element = Element { kind, label: None, tag: None, span: start.to(self.previous()) };
        }
        Ok(Some(Element { label: self.label(), ..element }))
    }

    /// `e + t` is a list of `e` and then a `t`, which is seldom what was meant.
    fn warn_if_infix(&mut self, repeated: Span, sign: char) {
        let gap =
            &self.source.text[self.previous().end..self.span().start.max(self.previous().end)];
        let is_spaced = repeated.end < self.previous().start && gap == " ";
        if is_spaced && matches!(self.peek(), Kind::Name) {
            let message = format!("this `{sign}` applies to the symbol before it, and is no token");
            let help = format!("write '{sign}' for the token, or remove the space before it");
            self.diagnostics.push(Diagnostic::warning(self.previous(), message).help(help));
        }
    }

    pub fn symbol_or_call(&mut self, symbol: Symbol) -> Parsed<Element> {
        let start = symbol.span;
        let mut kind = None;
        if let Spelling::Name(name) = &symbol.spelling {
            kind = self
                .arguments()?
                .map(|it| ElementKind::Call(Text { text: name.clone(), span: start }, it));
        }
        let kind = kind.unwrap_or(ElementKind::Symbol(symbol));
        Ok(Element { kind, label: None, tag: None, span: start.to(self.previous()) })
    }

    /// `(a, b)` directly after a name. With a space before it, it is a group.
    pub fn arguments(&mut self) -> Parsed<Option<Vec<Element>>> {
        if self.previous().end != self.span().start || !self.sign('(') {
            return Ok(None);
        }
        let list = |cursor: &mut Self| {
            let mut arguments = vec![cursor.argument()?];
            while cursor.sign(',') {
                arguments.push(cursor.argument()?);
            }
            Ok(Some(arguments))
        };
        self.enclosed(list)
    }

    /// An argument of several symbols or alternatives is a group.
    fn argument(&mut self) -> Parsed<Element> {
        let start = self.span();
        let mut alternatives = self.choices()?;
        if let [only] = alternatives.as_mut_slice() {
            match only.split() {
                ([], _) => return Err(self.expected("an argument")),
                ([_], None) if only.precedence.is_none() => return Ok(only.elements.remove(0)),
                _ => {}
            }
        }
        Ok(Element {
            kind: ElementKind::Group(alternatives),
            label: None,
            tag: None,
            span: start.to(self.previous()),
        })
    }

    /// What follows a `(`: its `content`, and the `)`.
    fn enclosed<T>(&mut self, content: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let opener = self.previous();
        self.check_nesting(self.nesting)?;
        self.nesting += 1;
        let items = content(self)?;
        self.nesting -= 1;
        if self.sign(')') {
            Ok(items)
        } else {
            Err(self.expected("`)`").label(opener, "to close this"))
        }
    }

    fn check_nesting(&self, depth: usize) -> Parsed<()> {
        if depth < MAX_NESTING {
            return Ok(());
        }
        Err(Diagnostic::error(
            self.previous(),
            format!("shorthand nests more than {MAX_NESTING} levels deep here"),
        ))
    }
}
