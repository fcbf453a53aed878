//! What an editor asks about a grammar file that may be half written. Places are offsets and spans.

use super::check;
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::grammar::{self, Grammar, Occurrence, Origin, Referent, Role, SymbolId};
use crate::source::{FileId, Source, Span};
use crate::syntax::ast::{Alternative, Definition, Element, ElementKind, File};
use crate::syntax::code::{MarkerKind, Target};
use crate::syntax::{self, Dialect, Kind};
use crate::text::is_word_character;

/// The most tokens that a hover shows of a FIRST set, and of an example.
const MAX_SHOWN: usize = 40;

/// A grammar file, read as far as it can be without building tables.
pub struct Draft {
    pub source: Source,
    pub file: File,
    /// Unless the draft `is_whole`, it has only symbols and occurrences.
    pub grammar: Grammar,
    pub is_whole: bool,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Directive,
    Token,
    Nonterminal,
    Parameter,
    Value,
    Type,
    Literal,
    Pattern,
    Number,
    Comment,
}

impl Draft {
    pub fn new(source: Source) -> Self {
        let mut diagnostics = Diagnostics::default();
        crate::analysis::check_size(&source, &mut diagnostics);
        let file = syntax::parse(&source, Dialect::Yacc, &mut diagnostics);
        let whole = (!file.has_errors)
            .then(|| check::resolve(&file, &source, Default::default(), &mut diagnostics))
            .flatten();
        let is_whole = whole.is_some();
        let grammar = whole.unwrap_or_else(|| {
            let (grammar, undefined) = grammar::names_only(&file, &source);
            // A broken declaration may have been meant to define any name.
            let is_in_rules = |it: &Diagnostic| {
                it.labels.first().is_some_and(|label| {
                    (file.separator + 1..=source.files[0].span.end).contains(&label.span.start)
                })
            };
            if file.has_errors && file.separator > 0 && diagnostics.iter().all(is_in_rules) {
                diagnostics
                    .extend(undefined.into_iter().filter(|it| it.severity == Severity::Error));
            }
            grammar
        });
        Self { source, file, grammar, is_whole, diagnostics: diagnostics.into_iter().collect() }
    }

    /// All the places of the name at `offset`.
    pub fn occurrences(&self, offset: usize) -> Vec<&Occurrence> {
        let found = self.grammar.occurrences.at(offset);
        found.into_iter().flat_map(|it| self.grammar.occurrences.of(it.referent.clone())).collect()
    }

    pub fn definitions(&self, offset: usize) -> Vec<Span> {
        if let Some((_, element)) = self.numbered_at(offset) {
            return vec![element.span];
        }
        let line = self.source.line(offset);
        if let Some((_, Ok(file))) = self
            .source
            .inclusions
            .iter()
            .rfind(|it| it.0 <= offset && self.source.line(it.0) == line)
        {
            let start = self.source.files[*file].span.start;
            return vec![Span::new(start, start)];
        }
        let all = self.occurrences(offset);
        let definitions: Vec<Span> =
            all.iter().filter(|it| it.role == Role::Definition).map(|it| it.span).collect();
        // A token that only `%left` declares, or only a rule quotes, is defined by its first use.
        if definitions.is_empty() {
            all.iter().map(|it| it.span).take(1).collect()
        } else {
            definitions
        }
    }

    /// Markdown, with the place that it is about.
    pub fn hover(&self, offset: usize) -> Option<(Span, String)> {
        if let Some((marker, element)) = self.numbered_at(offset) {
            let named = self
                .grammar
                .occurrences
                .at(element.span.start)
                .filter(|it| it.span == element.span);
            let about = named.map_or(String::new(), |it| self.describe(it));
            let (marker_text, element_text) =
                (self.source.slice(marker), self.source.slice(element.span));
            return Some((marker, code(&format!("{marker_text} is {element_text}")) + &about));
        }
        let occurrence = self.grammar.occurrences.at(offset)?;
        Some((occurrence.span, self.describe(occurrence)))
    }

    fn describe(&self, occurrence: &Occurrence) -> String {
        let (grammar, name) = (&self.grammar, self.source.slice(occurrence.span));
        let definition = self.file.definitions.iter().find(|it| it.name.text == name);
        let doc = definition.map_or(Vec::new(), |it| {
            self.file.doc_before(&self.source, self.source.lines_around(it.name.span).start)
        });
        let symbol = match &occurrence.referent {
            Referent::Symbol(symbol) => *symbol,
            Referent::Template(_) | Referent::Unknown(_) => return code(name) + &doc.join("\n"),
            Referent::Local(span) => {
                return code(self.source.slice(self.source.lines_around(*span)).trim());
            }
        };
        let known = &grammar.symbols[symbol];
        let directive = if grammar.is_terminal(symbol) { "%token" } else { "%type" };
        let ty = known
            .ty
            .as_ref()
            .filter(|_| known.origin != Origin::Undefined)
            .map_or(String::new(), |it| format!("<{}> ", it.text));
        let alias = known.alias.as_ref().map_or(String::new(), |it| format!(" {it:?}"));
        let mut text = code(&format!("{directive} {ty}{}{alias}", known.name))
            + &[&known.doc[..], &doc].concat().join("\n");
        if self.is_whole && !known.rules.is_empty() {
            let first =
                Vec::from_iter(grammar.sets.first[symbol].members().into_iter().map(SymbolId::new));
            let empty = if grammar.sets.nullable[symbol] { " %empty" } else { "" };
            text += &format!("\n\nFIRST:\n{}", code(&(self.list(&first) + empty)));
            let example = self.list(&shortest(grammar, symbol));
            text += &format!(
                "A shortest example:\n{}",
                code(if example.is_empty() { "%empty" } else { &example })
            );
        }
        text
    }

    fn list(&self, symbols: &[SymbolId]) -> String {
        let more = if symbols.len() > MAX_SHOWN { " …" } else { "" };
        self.grammar.names(&symbols[..symbols.len().min(MAX_SHOWN)]).join(" ") + more
    }

    /// The `$3` or `@3` at `offset`, and the element that it refers to.
    fn numbered_at(&self, offset: usize) -> Option<(Span, &Element)> {
        let (alternative, code) = self.action_at(offset)?;
        let marker =
            code.markers.iter().find(|it| it.span.start <= offset && offset <= it.span.end)?;
        let (MarkerKind::Value(Target::Position(number), _)
        | MarkerKind::Location(Target::Position(number))) = marker.kind
        else {
            return None;
        };
        Some((
            marker.span,
            alternative.elements.get(usize::try_from(number).ok()?.checked_sub(1)?)?,
        ))
    }

    pub fn definition_before(&self, offset: usize) -> Option<&Definition> {
        let before = self.file.definitions.iter().filter(|it| it.name.span.start <= offset);
        before.max_by_key(|it| it.name.span.start)
    }

    fn action_at(&self, offset: usize) -> Option<(&Alternative, &syntax::code::Code)> {
        let definition = self.definition_before(offset)?;
        let mut alternatives = Vec::from_iter(definition.all_alternatives());
        for alternative in definition.all_alternatives() {
            alternative.walk(&mut |element| {
                if let ElementKind::Group(inner) = &element.kind {
                    alternatives.extend(inner);
                }
            });
        }
        alternatives.into_iter().find_map(|alternative| {
            alternative.elements.iter().find_map(|element| match &element.kind {
                ElementKind::Action(code)
                    if code.span.start <= offset && offset <= code.span.end =>
                {
                    Some((alternative, code))
                }
                _ => None,
            })
        })
    }

    /// The word that is being typed before `offset`, and what it could become.
    pub fn completions(&self, offset: usize) -> (Span, Vec<(String, Class)>) {
        let before = &self.source.text[..offset];
        let stem = before.trim_end_matches(|it| is_word_character(it) || it == '-' || it == '.');
        let all =
            |words: &[&str], class: Class| words.iter().map(|&it| (it.to_owned(), class)).collect();
        if stem.ends_with('%') {
            return (
                Span::new(stem.len() - 1, offset),
                all(
                    &[&syntax::DIRECTIVES[..], &["%prec", "%empty", "%inline", "%variant"]]
                        .concat(),
                    Class::Directive,
                ),
            );
        } else if stem.trim_end().ends_with("%define") {
            return (Span::new(stem.len(), offset), all(&grammar::VARIABLES, Class::Parameter));
        }
        let stem = before.trim_end_matches(is_word_character);
        let word = Span::new(stem.len(), offset);
        if let Some((alternative, _)) = self.action_at(offset) {
            let name = |element: &Element| {
                element
                    .label
                    .as_ref()
                    .map(|it| it.text.as_str())
                    .or(implicit_name(element))
                    .map(str::to_owned)
            };
            let names =
                alternative.elements.iter().filter_map(name).filter(|_| stem.ends_with(['$', '@']));
            return (word, names.map(|it| (it, Class::Value)).collect());
        }
        let parameters = self.definition_before(offset).map_or(&[][..], |it| &it.parameters);
        let is_offered = |it: &&Occurrence| match it.referent {
            Referent::Local(span) => parameters.iter().any(|parameter| parameter.span == span),
            // A token may be declared by a precedence line alone.
            Referent::Symbol(symbol) if self.grammar.symbols[symbol].precedence.is_some() => {
                self.grammar.symbols[symbol].origin == Origin::Named
            }
            _ => it.role == Role::Definition,
        };
        let definitions = self.grammar.occurrences.iter().filter(is_offered);
        let mut names = Vec::from_iter(
            definitions.map(|it| (self.source.slice(it.span).to_owned(), self.class(it))),
        );
        names.sort_by(|one, other| one.0.cmp(&other.0));
        names.dedup();
        (word, names)
    }

    pub fn class(&self, occurrence: &Occurrence) -> Class {
        match occurrence.referent {
            Referent::Symbol(symbol) if self.grammar.is_terminal(symbol) => Class::Token,
            Referent::Symbol(_) | Referent::Template(_) | Referent::Unknown(_) => {
                Class::Nonterminal
            }
            Referent::Local(_) => Class::Parameter,
        }
    }

    /// In order. Code is left to the editor, but for `$1` and the like.
    pub fn highlights(&self, file: FileId) -> Vec<(Span, Class)> {
        let mut all = Vec::new();
        for piece in syntax::pieces(&self.source, file, self.file.language) {
            let class = match &piece.kind {
                None => Some(Class::Comment),
                Some(Kind::Directive(_) | Kind::Separator | Kind::Attribute) => {
                    Some(Class::Directive)
                }
                Some(Kind::Character(_) | Kind::String(_)) => Some(Class::Literal),
                Some(Kind::Pattern(_)) => Some(Class::Pattern),
                Some(Kind::Number(_)) => Some(Class::Number),
                Some(Kind::Tag(_)) => Some(Class::Type),
                Some(Kind::Label(_)) => Some(Class::Parameter),
                Some(Kind::Name) => {
                    self.grammar.occurrences.at(piece.span.start).map(|it| self.class(it))
                }
                Some(Kind::Code(code)) => {
                    all.extend(code.markers.iter().map(|it| (it.span, Class::Value)));
                    None
                }
                _ => None,
            };
            all.extend(class.map(|it| (piece.span, it)));
        }
        all
    }
}

/// The name that an action knows `element` by if it has no label.
fn implicit_name(element: &Element) -> Option<&str> {
    match &element.kind {
        ElementKind::Symbol(symbol) => symbol.name(),
        ElementKind::Call(name, _) => Some(&name.text),
        ElementKind::Repeat(repeated, _) => implicit_name(repeated),
        _ => None,
    }
}

/// A Markdown block that no text can break out of.
fn code(text: &str) -> String {
    let fence = "`".repeat(text.matches('`').count() + 3);
    format!("{fence}yacc\n{text}\n{fence}\n")
}

/// The start of a shortest sentence of `symbol`.
fn shortest(grammar: &Grammar, symbol: SymbolId) -> Vec<SymbolId> {
    let mut best: Vec<Option<(usize, &[SymbolId])>> = vec![None; grammar.symbols.len()];
    for terminal in grammar.terminals() {
        best[terminal] = Some((if terminal == SymbolId::ERROR { MAX_SHOWN } else { 1 }, &[]));
    }
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for rule in grammar.rules.iter().rev().filter(|it| it.is_useful) {
            let length =
                rule.rhs.iter().try_fold(0_usize, |sum, &it| Some(sum.saturating_add(best[it]?.0)));
            if let Some(length) =
                length.filter(|&it| best[rule.lhs].is_none_or(|known| it < known.0))
            {
                (best[rule.lhs], has_changed) = (Some((length, &rule.rhs[..])), true);
            }
        }
    }
    let (mut pending, mut tokens) = (vec![symbol], Vec::new());
    while let Some(next) = pending.pop().filter(|_| tokens.len() <= MAX_SHOWN) {
        match best[next] {
            _ if grammar.is_terminal(next) => tokens.push(next),
            Some((1.., rhs)) => pending.extend(rhs.iter().rev()),
            _ => {}
        }
    }
    tokens
}
