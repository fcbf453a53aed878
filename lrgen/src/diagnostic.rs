//! Errors and warnings about a grammar, as values, and their rendering in rustc's style.

use crate::lists::{CollectVec, List};
use crate::source::{Edit, FileId, MARK, Source, Span};
use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use std::collections::HashSet;

/// The most diagnostics of one severity that are shown. Nobody reads more before fixing some.
pub const MAX_SHOWN: usize = 50;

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
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
    pub helps: Vec<Help>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

/// Advice, with the edits that follow it if lrgen can make them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Help {
    pub text: String,
    pub edits: Vec<Edit>,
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
        self.labels.push(Label { span, text: text.into() });
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.helps.push(Help { text: text.into(), edits: Vec::new() });
        self
    }

    /// Advice to replace `span` by `replacement`.
    pub fn fix(mut self, text: impl Into<String>, span: Span, replacement: &str) -> Self {
        let edits = vec![Edit { span, text: replacement.to_owned() }];
        self.helps.push(Help { text: text.into(), edits });
        self
    }

    /// Suggests the candidate that `name`, which the primary label points at, is most likely a
    /// misspelling of.
    pub fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match crate::text::closest(name, candidates) {
            Some(candidate) => self.did_you_mean(candidate),
            None => self,
        }
    }

    /// Suggests `candidate` for what the primary label points at.
    pub fn did_you_mean(self, candidate: &str) -> Self {
        let span = self.labels[0].span;
        self.fix(format!("did you mean `{candidate}`?"), span, candidate)
    }

    pub fn concerning(mut self, concern: Concern) -> Self {
        self.concern = concern;
        self
    }

    fn render(&self, source: &Source, renderer: &Renderer) -> String {
        let level = match self.severity {
            Severity::Note => Level::NOTE,
            Severity::Warning => Level::WARNING,
            Severity::Error => Level::ERROR,
        };
        let mut group = Group::with_title(level.primary_title(self.message.as_str()));
        let files = crate::index::distinct(
            self.labels.iter().map(|label| source.file_at(label.span.start)),
        );
        let own = self.labels.first().map_or(0, |label| source.file_at(label.span.start));
        group = match self.snippet(source, own) {
            Some(snippet) => group.element(snippet),
            None => group.element(Origin::path(crate::text::one_line(&source.files[own].path))),
        };
        group = group.elements(
            files.into_iter().filter(|&it| it != own).filter_map(|it| self.snippet(source, it)),
        );
        let printable = crate::text::printable;
        group = group.elements(self.notes.iter().map(|note| Level::NOTE.message(printable(note))));
        group = group
            .elements(self.helps.iter().map(|help| Level::HELP.message(printable(&help.text))));
        renderer.render(&[group])
    }

    /// The labels in one file, if that has any and is not blank.
    fn snippet<'a>(
        &'a self,
        source: &'a Source,
        id: FileId,
    ) -> Option<Snippet<'a, Annotation<'a>>> {
        let file = &source.files[id];
        let labels = || {
            self.labels.iter().enumerate().filter(move |it| source.file_at(it.1.span.start) == id)
        };
        let start = labels().map(|it| it.1.span.start).min()?;
        let end = labels().map(|it| it.1.span.end).max()?.min(file.span.end);
        if source.slice(file.span).trim_start_matches(MARK).is_empty() {
            return None;
        }
        let mut lines = source.lines_around(Span::new(start.min(file.span.end - 1), end));
        lines.end = lines.end.min(file.span.end);
        let annotations = labels().map(|(index, Label { span, text })| {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            // A symbol that the file does not declare has its span before the byte-order mark.
            let range = span.start.saturating_sub(lines.start)
                ..span.end.min(end).saturating_sub(lines.start);
            kind.span(range).label((!text.is_empty()).then_some(text.as_str()))
        });
        let snippet = Snippet::source(source.slice(lines)).line_start(source.place(lines.start).1);
        Some(snippet.path(crate::text::one_line(&file.path)).annotations(annotations))
    }
}

/// What the stages have found so far.
#[derive(Debug, Default)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.0.push(diagnostic);
    }

    pub fn extend(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        self.0.push_all(diagnostics);
    }

    /// Adds a label to each error after the first `count` diagnostics, and drops those that only repeat
    /// an earlier error. Of uses within uses, the innermost few are enough to find the fault by.
    pub fn label_errors_since(&mut self, count: usize, span: Span, text: &str) {
        const MAX_LABELS: usize = 3;
        for mut later in self.0.split_off(count) {
            let is_same = |it: &Diagnostic| {
                it.message == later.message && it.labels.first() == later.labels.first()
            };
            if later.severity == Severity::Error && self.0.iter().any(is_same) {
                continue;
            } else if later.severity == Severity::Error
                && (1..MAX_LABELS).contains(&later.labels.len())
                && later.labels.iter().all(|it| it.span != span)
            {
                later = later.label(span, text);
            }
            self.0.push(later);
        }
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

    /// As plain text, without repeats: errors last, and otherwise in the file's order.
    pub fn render(&self, source: &Source) -> String {
        self.render_by(source, &Renderer::plain())
    }

    pub fn render_by(&self, source: &Source, renderer: &Renderer) -> String {
        let mut seen: HashSet<&Diagnostic> = HashSet::new();
        let mut all = self.0.iter().filter(|it| seen.insert(it)).collect_vec();
        all.order_by(|it| {
            (it.severity, it.labels.first().map_or(usize::MAX, |label| label.span.start))
        });
        let mut texts = Vec::new();
        for run in all.chunk_by(|one, next| one.severity == next.severity) {
            // What is about the whole file, such as the precedence plan, sums up the rest and is never cut.
            let (placed, general) = run.split_at(run.partition_point(|it| !it.labels.is_empty()));
            texts.push_all(placed.iter().take(MAX_SHOWN).map(|it| it.render(source, renderer)));
            if placed.len() > MAX_SHOWN {
                let message = format!("{} more are not shown", placed.len() - MAX_SHOWN);
                texts.push(Diagnostic::new(run[0].severity, message).render(source, renderer));
            }
            texts.push_all(general.iter().map(|it| it.render(source, renderer)));
        }
        texts.join("\n\n")
    }
}

impl IntoIterator for Diagnostics {
    type Item = Diagnostic;
    type IntoIter = std::vec::IntoIter<Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl std::ops::Deref for Diagnostics {
    type Target = [Diagnostic];

    fn deref(&self) -> &[Diagnostic] {
        &self.0
    }
}
