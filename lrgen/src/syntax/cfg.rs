//! `#[cfg(…)]`, which turns a declaration, a rule or an alternative off.

use super::cursor::{Cursor, IN_RULES, Parsed};
use super::lexer::Kind;

use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::text::word_length;

/// The reader recurses on `not`, `any` and `all`.
const MAX_NESTING: usize = 64;

impl Cursor<'_> {
    /// Takes any attributes, and returns the first whose condition does not hold.
    pub fn unmet_condition(&mut self) -> Parsed<Option<Span>> {
        let mut unmet = None;
        while matches!(self.peek(), Kind::Attribute) {
            let span = self.advance();
            let rest = &self.source.text[span.start + "#[".len()..span.end];
            let mut condition = Condition { rest, end: span.end, features: &self.source.features };
            if !condition.attribute()? {
                unmet = unmet.or(Some(span));
            }
        }
        Ok(unmet)
    }

    /// Whether attributes come next that belong to a rule or a declaration.
    pub fn attributes_start_item(&mut self) -> bool {
        let count = self.attribute_count();
        self.position += count;
        let starts_item = match self.peek() {
            Kind::Directive(name) => !IN_RULES.contains(&name.as_str()),
            Kind::Prologue(_) => true,
            _ => self.starts_definition(),
        };
        self.position -= count;
        count > 0 && starts_item
    }

    pub fn attribute_count(&self) -> usize {
        (0..).take_while(|&it| matches!(self.ahead(it).kind, Kind::Attribute)).count()
    }
}

struct Condition<'a> {
    rest: &'a str,
    /// The offset at which `rest` ends.
    end: usize,
    features: &'a [String],
}

impl<'a> Condition<'a> {
    fn attribute(&mut self) -> Parsed<bool> {
        if self.word() != "cfg" {
            return Err(self.expected("`cfg`").note("a grammar has no other attribute"));
        }
        self.take("cfg");
        self.require("(")?;
        let holds = self.predicate(0)?;
        self.take(",");
        self.require(")")
            .map_err(|error| error.help("several conditions go in `all(…)` or `any(…)`"))?;
        self.require("]").map(|()| holds)
    }

    fn predicate(&mut self, depth: usize) -> Parsed<bool> {
        let word = self.word();
        if !["feature", "not", "any", "all"].contains(&word) {
            return Err(self.expected("`feature`, `not`, `any` or `all`"));
        } else if depth == MAX_NESTING {
            return Err(self.expected(&format!("at most {MAX_NESTING} levels")));
        }
        self.take(word);
        if word == "feature" {
            return self.feature();
        }
        self.require("(")?;
        let mut parts = Vec::new();
        while word == "not" || !self.rest.trim_start().starts_with(')') {
            parts.push(self.predicate(depth + 1)?);
            if !self.take(",") || word == "not" {
                break;
            }
        }
        self.require(")")?;
        Ok(match word {
            "any" => parts.contains(&true),
            "all" => !parts.contains(&false),
            _ => !parts[0],
        })
    }

    /// Cargo tells a build script its features in capitals, and with `_` for `-`.
    fn feature(&mut self) -> Parsed<bool> {
        self.require("=")?;
        self.require("\"")?;
        let (name, rest) = self.rest.split_once('"').unwrap_or((self.rest, ""));
        self.rest = rest;
        let key = |name: &str| name.to_uppercase().replace('-', "_");
        Ok(self.features.iter().any(|it| key(it) == key(name)))
    }

    fn word(&mut self) -> &'a str {
        self.rest = self.rest.trim_start();
        &self.rest[..word_length(self.rest)]
    }

    fn take(&mut self, text: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn require(&mut self, text: &str) -> Parsed<()> {
        if self.take(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let start = self.end - self.rest.len();
        let length = word_length(self.rest).max(self.rest.chars().next().map_or(0, char::len_utf8));
        let error = Diagnostic::error(Span::new(start, start + length), format!("expected {what}"));
        error.help("a condition is written `#[cfg(feature = \"name\")]`")
    }
}
