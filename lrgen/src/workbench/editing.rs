//! What an editor asks about a grammar file that may be half written. Places are offsets and spans.

use super::check;
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::grammar::{self, Grammar, Occurrence, Origin, Referent, Role};
use crate::source::{FileId, Source, Span};
use crate::syntax::ast::{Alternative, Definition, Element, ElementKind, File};
use crate::syntax::code::{MarkerKind, Target};
use crate::syntax::{self, Dialect, Kind};
use crate::text::is_word_character;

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

    /// The `$3` or `@3` at `offset`, and the element that it refers to.
    pub fn numbered_at(&self, offset: usize) -> Option<(Span, &Element)> {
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
