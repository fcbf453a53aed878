//! Errors and warnings about a grammar, as values, and their rendering in rustc's style.

use crate::source::{Source, Span};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use std::collections::HashSet;

/// The most diagnostics of one severity that are shown.
const MAX_SHOWN: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Note,
    Warning,
    Error,
}

/// What must be true of a file for a diagnostic to matter, from least to most. A Bison file with C
/// actions is fine for `table`, and the same fault in Rust actions stops the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Concern {
    /// It always matters.
    Rules,
    /// A parser is to be made from the tables.
    Parser,
    /// The actions may be Rust.
    Actions,
    /// The grammar gives types to its symbols.
    Types,
    /// The actions are Rust.
    Rust,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub severity: Severity,
    pub concern: Concern,
    pub message: String,
    /// The first is the primary one. There is none if the whole file is meant.
    labels: Vec<(Span, String)>,
    notes: Vec<String>,
    helps: Vec<String>,
}

impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self {
            severity,
            concern: Concern::Rules,
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            helps: Vec::new(),
        }
    }

    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message).label(span, "")
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message).label(span, "")
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.helps.push(text.into());
        self
    }

    /// Suggests the candidate that `name` is most likely a misspelling of.
    pub fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match crate::text::closest(name, candidates) {
            Some(candidate) => self.help(format!("did you mean `{candidate}`?")),
            None => self,
        }
    }

    pub fn concerning(mut self, concern: Concern) -> Self {
        self.concern = concern;
        self
    }

    fn render(&self, source: &Source, renderer: &Renderer) -> String {
        let level: Level = match self.severity {
            Severity::Note => Level::NOTE,
            Severity::Warning => Level::WARNING,
            Severity::Error => Level::ERROR,
        };
        let mut group = Group::with_title(level.primary_title(self.message.as_str()));
        let path: String = crate::text::one_line(&source.path);
        let spans = || self.labels.iter().map(|(span, _)| *span);
        group = match (spans().map(|it| it.start).min(), spans().map(|it| it.end).max()) {
            (Some(start), Some(end)) if !source.text.is_empty() => {
                let lines: Span =
                    source.lines_around(Span::new(start.min(source.text.len() - 1), end));
                let annotations = self.labels.iter().enumerate().map(|(index, (span, text))| {
                    let kind =
                        if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                    let range = span.start - lines.start..span.end - lines.start;
                    kind.span(range).label((!text.is_empty()).then_some(text.as_str()))
                });
                let snippet =
                    Snippet::source(source.slice(lines)).line_start(source.line(lines.start));
                group.element(snippet.path(path).annotations(annotations))
            }
            _ => group.element(Origin::path(path)),
        };
        let printable = crate::text::printable;
        group = group.elements(self.notes.iter().map(|note| Level::NOTE.message(printable(note))));
        group = group.elements(self.helps.iter().map(|help| Level::HELP.message(printable(help))));
        renderer.render(&[group])
    }
}

/// What the stages have found so far.
#[derive(Debug, Default)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.0.push(diagnostic);
    }

    pub fn append(&mut self, mut other: Self) {
        self.0.append(&mut other.0);
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn has_errors(&self) -> bool {
        self.0.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// Without repeats, which come from a rule with parameters that is expanded several times.
    pub fn error_count(&self) -> usize {
        self.0.iter().filter(|it| it.severity == Severity::Error).collect::<HashSet<_>>().len()
    }

    /// Drops those that need more than `concern`.
    pub fn limit_to(&mut self, concern: Concern) {
        self.0.retain(|diagnostic| diagnostic.concern <= concern);
    }

    /// Those that `wanted` picks, without repeats: errors last, and otherwise in the file's order.
    pub fn render(&self, source: &Source, colour: bool, wanted: fn(Severity) -> bool) -> String {
        let renderer: Renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        let mut seen: HashSet<&Diagnostic> = HashSet::new();
        let mut all: Vec<&Diagnostic> =
            self.0.iter().filter(|it| wanted(it.severity) && seen.insert(it)).collect();
        all.sort_by_key(|it| {
            (it.severity, it.labels.first().map_or(usize::MAX, |label| label.0.start))
        });
        let mut texts: Vec<String> = Vec::new();
        for run in all.chunk_by(|one, next| one.severity == next.severity) {
            texts.extend(run.iter().take(MAX_SHOWN).map(|it| it.render(source, &renderer)));
            if run.len() > MAX_SHOWN {
                let message = format!("{} more are not shown", run.len() - MAX_SHOWN);
                texts.push(Diagnostic::new(run[0].severity, message).render(source, &renderer));
            }
        }
        texts.join("\n\n")
    }
}
