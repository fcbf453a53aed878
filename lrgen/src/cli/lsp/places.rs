//! Between lrgen's offsets and the protocol's positions, which count UTF-16 units.

use crate::diagnostic::{Diagnostic, Severity};
use crate::source::{Source, Span};
use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, Location, Position, Range, Uri};
use std::path::PathBuf;

/// To the client a byte-order mark is a character like any other.
fn line_start(source: &Source, line: usize) -> usize {
    if line == 1 { 0 } else { source.line_span(line).start }
}

pub fn position(source: &Source, offset: usize) -> Position {
    let line = source.line(offset);
    let before = source.text.get(line_start(source, line)..offset).unwrap_or_default();
    Position::new(line as u32 - 1, before.encode_utf16().count() as u32)
}

pub fn range(source: &Source, span: Span) -> Range {
    Range::new(position(source, span.start), position(source, span.end))
}

/// A position past the end of its line is that end.
pub fn offset(source: &Source, position: Position) -> usize {
    let line = position.line as usize + 1;
    let start = line_start(source, line);
    let text = source.text[start..source.line_span(line).end].trim_end_matches(['\r', '\n']);
    let mut units = 0;
    for (index, character) in text.char_indices() {
        units += character.len_utf16();
        if units > position.character as usize {
            return start + index;
        }
    }
    start + text.len()
}

pub fn diagnostic(source: &Source, uri: &Uri, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let Diagnostic { severity, message, labels, notes, helps, .. } = diagnostic;
    let mut lines = vec![message.clone()];
    lines.extend(labels.first().map(|it| it.text.clone()).filter(|it| !it.is_empty()));
    lines.extend(notes.iter().map(|it| format!("note: {it}")));
    lines.extend(helps.iter().map(|it| format!("help: {}", it.text)));
    let related = labels.iter().skip(1).map(|label| DiagnosticRelatedInformation {
        location: Location::new(uri.clone(), range(source, label.span)),
        message: if label.text.is_empty() { "also here".to_owned() } else { label.text.clone() },
    });
    lsp_types::Diagnostic {
        range: range(source, labels.first().map_or(Span::default(), |it| it.span)),
        severity: Some(match severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Note => DiagnosticSeverity::INFORMATION,
        }),
        source: Some("lrgen".to_owned()),
        message: lines.join("\n"),
        related_information: Some(related.collect()),
        ..lsp_types::Diagnostic::default()
    }
}

/// The path of a `file:` URI.
pub fn path(uri: &Uri) -> Option<PathBuf> {
    uri.as_str().strip_prefix("file:")?;
    let path = uri.path().as_estr().decode().into_string_lossy();
    Some(PathBuf::from(if cfg!(windows) { path.trim_start_matches('/') } else { &path }))
}
