//! Between lrgen's offsets and the protocol's positions, which count UTF-16 units.

use crate::diagnostic::{Diagnostic, Severity};
use crate::source::{Edit, FileId, Source, Span};
use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, Location, Position, Range, TextEdit, Uri,
};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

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

    pub fn location(&self, span: Span) -> Location {
        Location::new(self.uri(span).clone(), range(self.source, span))
    }

    /// The protocol's `WorkspaceEdit`.
    pub fn changes(&self, edits: &[Edit]) -> Value {
        let mut changes = BTreeMap::<&str, Vec<TextEdit>>::new();
        for Edit { span, text } in edits {
            changes
                .entry(self.uri(*span).as_str())
                .or_default()
                .push(TextEdit::new(range(self.source, *span), text.clone()));
        }
        json!({ "changes": changes })
    }
}

/// To the client a byte-order mark is a character like any other.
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

pub fn diagnostic(places: Places, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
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
    let related = labels.iter().skip(1).map(|label| DiagnosticRelatedInformation {
        location: places.location(label.span),
        message: if label.text.is_empty() { "also here".to_owned() } else { label.text.clone() },
    });
    lsp_types::Diagnostic {
        range: range(places.source, labels.first().map_or(Span::default(), |it| it.span)),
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

/// The `file:` URI of an absolute path.
pub fn uri(path: &Path) -> Option<Uri> {
    let mut text = String::from(if cfg!(windows) { "file:///" } else { "file://" });
    for byte in path.to_str()?.trim_start_matches(r"\\?\").bytes() {
        match byte {
            b'\\' if cfg!(windows) => text.push('/'),
            _ if byte.is_ascii_alphanumeric() || b"/-._~:".contains(&byte) => {
                text.push(byte.into())
            }
            _ => text += &format!("%{byte:02X}"),
        }
    }
    text.parse().ok()
}
