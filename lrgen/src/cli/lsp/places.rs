//! Between lrgen's offsets and the protocol's positions, which count UTF-16 units.

use super::uri::Uri;
use crate::diagnostic::{Diagnostic, Label, Severity};
use crate::source::{Edit, FileId, MARK, Source, Span};
use lsp_types::{DiagnosticSeverity, Position, Range, TextEdit};
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// A grammar's text, with the URI of each of its files.
#[derive(Clone, Copy)]
pub struct Places<'a> {
    pub source: &'a Source,
    pub uris: &'a [Uri],
}

impl Places<'_> {
    pub fn uri(&self, span: Span) -> &Uri {
        &self.uris[self.source.file_at(span.start)]
    }

    pub fn location(&self, span: Span) -> Value {
        json!({ "uri": self.uri(span).0, "range": range(self.source, span) })
    }

    /// The protocol's `WorkspaceEdit`.
    pub fn changes(&self, edits: &[Edit]) -> Value {
        let mut changes = BTreeMap::<&str, Vec<TextEdit>>::new();
        for Edit { span, text } in edits {
            changes
                .entry(&self.uri(*span).0)
                .or_default()
                .push(TextEdit::new(range(self.source, *span), text.clone()));
        }
        json!({ "changes": changes })
    }
}

/// A byte-order mark is in `source` only if the client has sent it, and then it is a character like any other.
fn line_start(source: &Source, file: FileId, line: usize) -> usize {
    let span = source.files[file].span;
    if line == 1 {
        span.start
    } else {
        source.line_span(source.lines_before(file) + line).start.min(span.end)
    }
}

pub fn position(source: &Source, offset: usize) -> Position {
    let line = source.place(offset).1;
    let before = source
        .text
        .get(line_start(source, source.file_at(offset), line)..offset)
        .unwrap_or_default();
    Position::new(line as u32 - 1, before.encode_utf16().count() as u32)
}

pub fn range(source: &Source, span: Span) -> Range {
    Range::new(position(source, span.start), position(source, span.end))
}

/// A position past the end of its line is that end.
pub fn offset(source: &Source, file: FileId, position: Position) -> usize {
    let line = position.line as usize + 1;
    let start = line_start(source, file, line);
    let text =
        source.text[start..line_start(source, file, line + 1)].trim_end_matches(['\r', '\n']);
    let mut units = 0;
    for (index, character) in text.char_indices() {
        units += character.len_utf16();
        if units > position.character as usize {
            return start + index;
        }
    }
    start + text.len()
}

pub fn diagnostic(places: Places, diagnostic: &Diagnostic) -> Value {
    let Diagnostic { severity, message, labels, notes, helps, .. } = diagnostic;
    let mut lines = vec![message.clone()];
    lines.extend(labels.first().map(|it| it.text.clone()).filter(|it| !it.is_empty()));
    lines.extend(notes.iter().map(|it| format!("note: {it}")));
    for help in helps {
        let is_pointer = help.text == crate::explain::SEE_ADVICE;
        lines.push(format!(
            "help: {}",
            if is_pointer {
                "a quick fix adds the precedence lines that settle it"
            } else {
                &help.text
            }
        ));
    }
    let related = labels.iter().skip(1).map(|Label { span, text }| {
        let message = if text.is_empty() { "also here" } else { text };
        json!({ "location": places.location(*span), "message": message })
    });
    json!({
        "range": range(places.source, labels.first().map_or(Span::default(), |it| it.span)),
        "severity": match severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Note => DiagnosticSeverity::INFORMATION,
        },
        "source": "lrgen",
        "message": lines.join("\n"),
        "relatedInformation": related.collect::<Value>(),
    })
}

/// `diagnostics` about the files as they were `saved`, with their places in the editor's `source`. There are
/// none if the two differ by more than byte-order marks.
pub fn carried_over(
    diagnostics: &[Diagnostic],
    saved: &Source,
    source: &Source,
) -> Vec<Diagnostic> {
    fn texts(source: &Source) -> impl Iterator<Item = &str> {
        source.files.iter().map(|it| source.slice(it.span).trim_start_matches(MARK))
    }
    if !texts(saved).eq(texts(source)) {
        return Vec::new();
    }
    let mut diagnostics = diagnostics.to_vec();
    for Label { span, .. } in diagnostics.iter_mut().flat_map(|it| &mut it.labels) {
        let file = saved.file_at(span.start);
        let (old, new) = (saved.files[file].span, source.files[file].span);
        let moved = |offset: usize| (offset + new.end).saturating_sub(old.end).max(new.start);
        *span = Span::new(moved(span.start), moved(span.end));
    }
    diagnostics
}
