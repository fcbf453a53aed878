//! The answers to an editor's questions about one document.

use super::documents::{self, Document, Reading};
use super::places;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::grammar::Role;
use crate::source::{Edit, FileId, Span};
use crate::syntax::ast::Definition;
use crate::workbench::editing::{Class, Draft};
use crate::workbench::hover::Markup;
use crate::workbench::{format, renaming};
use lsp_server::{ErrorCode, ResponseError};
use lsp_types::{CompletionItemKind, Position, Range, SymbolKind, TextEdit};
use serde_json::{Value, json};
use std::collections::HashMap;

/// The protocol's name for each [`Class`], in the order of its variants.
const TOKEN_TYPES: [&str; 10] = [
    "keyword",
    "enumMember",
    "function",
    "parameter",
    "variable",
    "type",
    "string",
    "regexp",
    "number",
    "comment",
];

pub fn capabilities() -> Value {
    json!({
        "textDocumentSync": { "openClose": true, "change": lsp_types::TextDocumentSyncKind::INCREMENTAL, "save": true },
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
        "documentSymbolProvider": true,
        "completionProvider": { "triggerCharacters": ["%", "$", "@"] },
        "codeActionProvider": true,
        "documentFormattingProvider": true,
        "semanticTokensProvider": { "legend": { "tokenTypes": TOKEN_TYPES, "tokenModifiers": [] }, "full": true },
    })
}

pub fn failure(code: ErrorCode, message: impl ToString) -> ResponseError {
    ResponseError { code: code as i32, message: message.to_string(), data: None }
}

pub fn diagnostics<'a>(
    document: &'a Document,
    reading: &'a Reading,
) -> impl Iterator<Item = &'a Diagnostic> {
    reading.draft.diagnostics.iter().chain(&document.about_table).chain(&document.from_rustc)
}

pub fn answer(
    document: &Document,
    reading: &Reading,
    markup: Markup,
    method: &str,
    params: &Value,
) -> Result<Value, ResponseError> {
    let (draft, file) = (&reading.draft, reading.file);
    let source = &draft.source;
    let invalid = |error: serde_json::Error| failure(ErrorCode::InvalidParams, error);
    let offset = || {
        serde_json::from_value::<Position>(params["position"].clone())
            .map(|it| places::offset(source, file, it))
            .map_err(invalid)
    };
    let location = |span: Span| reading.places().location(span);
    let edit = |span: Span, text: &str| TextEdit::new(places::range(source, span), text.to_owned());
    let refuse = |reason: String| failure(ErrorCode::RequestFailed, reason);
    Ok(match method {
        "hover" => json!(draft.hover(offset()?, markup).map(|(span, text)| {
            let kind = if markup == Markup::Plain { "plaintext" } else { "markdown" };
            json!({ "contents": { "kind": kind, "value": text }, "range": places::range(source, span) })
        })),
        "definition" => json!(Vec::from_iter(draft.definitions(offset()?).into_iter().map(location))),
        "references" => {
            let has_definitions = params["context"]["includeDeclaration"] != false;
            let wanted = draft.occurrences(offset()?).into_iter().filter(|it| has_definitions || it.role == Role::Use);
            json!(Vec::from_iter(wanted.map(|it| location(it.span))))
        }
        "prepareRename" => {
            let offset = offset()?;
            let spans = renaming::places(draft, offset, None).map_err(refuse)?;
            json!(spans.into_iter().find(|it| it.end >= offset).map(|it| places::range(source, it)))
        }
        "rename" => {
            let name = params["newName"].as_str().unwrap_or_default();
            let spans = renaming::places(draft, offset()?, Some(name)).map_err(refuse)?;
            if let Some(other) = documents::other_user(source, &spans) {
                return Err(refuse(format!("{} uses the name too, from a file that both grammars include", other.display())));
            }
            reading.places().changes(&Vec::from_iter(spans.into_iter().map(|span| Edit { span, text: name.to_owned() })))
        }
        "completion" => {
            let (word, names) = draft.completions(offset()?);
            let item = |(name, class): (String, Class)| json!({ "label": name, "kind": completion_kind(class), "textEdit": edit(word, &name) });
            names.into_iter().map(item).collect()
        }
        "codeAction" if !wants_quick_fixes(&params["context"]["only"]) => json!([]),
        "codeAction" => quick_fixes(document, reading, serde_json::from_value(params["range"].clone()).map_err(invalid)?),
        "formatting" => formatting(document),
        "documentSymbol" => outline(draft, file),
        "semanticTokens/full" => json!({ "data": semantic_tokens(draft, file) }),
        _ => return Err(failure(ErrorCode::MethodNotFound, "the server has no such method")),
    })
}

fn completion_kind(class: Class) -> CompletionItemKind {
    match class {
        Class::Directive => CompletionItemKind::KEYWORD,
        Class::Token => CompletionItemKind::ENUM_MEMBER,
        Class::Nonterminal => CompletionItemKind::FUNCTION,
        _ => CompletionItemKind::VARIABLE,
    }
}

fn formatting(document: &Document) -> Value {
    let source = document.source("");
    let Some(parts) = format::format(&source, &mut Diagnostics::default()) else {
        return Value::Null;
    };
    let text = Some(format::text(&source, &parts))
        .filter(|it| *it != source.text && source.size == source.text.len());
    json!(Vec::from_iter(
        text.map(|it| TextEdit::new(places::range(&source, source.files[0].span), it))
    ))
}

/// `only` may list the kinds of action that the client wants. The empty kind covers all others.
fn wants_quick_fixes(only: &Value) -> bool {
    only.as_array().is_none_or(|kinds| kinds.iter().any(|it| it == "quickfix" || it == ""))
}

fn quick_fixes(document: &Document, reading: &Reading, range: Range) -> Value {
    let [start, end] =
        [range.start, range.end].map(|it| places::offset(&reading.draft.source, reading.file, it));
    let is_here = |it: &Diagnostic| {
        it.labels.iter().any(|label| label.span.start <= end && start <= label.span.end)
    };
    // The precedence lines are one fix for all the conflicts. They have no place of their own, and so
    // their diagnostic is shown on the grammar's first line.
    let is_at_top = reading.file == 0 && range.start.line == 0;
    let has_conflict = document.about_table.iter().any(is_here);
    let mut actions = Vec::new();
    for diagnostic in diagnostics(document, reading)
        .filter(|it| is_here(it) || (it.labels.is_empty() && (has_conflict || is_at_top)))
    {
        for help in diagnostic.helps.iter().filter(|it| !it.edits.is_empty()) {
            actions.push(json!({
                "title": Vec::from_iter(help.text.split_whitespace()).join(" "),
                "kind": "quickfix",
                "diagnostics": [places::diagnostic(reading.places(), diagnostic)],
                "edit": reading.places().changes(&help.edits),
            }));
        }
    }
    actions.into()
}

fn outline(draft: &Draft, file: FileId) -> Value {
    let rules: HashMap<Span, &Definition> =
        draft.file.definitions.iter().map(|it| (it.name.span, it)).collect();
    let mut symbols = Vec::new();
    for occurrence in draft
        .grammar
        .occurrences
        .iter()
        .filter(|it| it.role == Role::Definition && draft.source.file_at(it.span.start) == file)
    {
        let name = occurrence.span;
        let (kind, end) = match (draft.class(occurrence), rules.get(&name)) {
            (_, Some(rule)) => {
                let elements = rule.alternatives.iter().flat_map(|it| &it.elements);
                (SymbolKind::FUNCTION, elements.last().map_or(name, |it| it.span))
            }
            (Class::Token, _) => (SymbolKind::ENUM_MEMBER, name),
            _ => continue,
        };
        let [whole, own] = [name.to(end), name].map(|it| places::range(&draft.source, it));
        symbols.push(json!({ "name": draft.source.slice(name), "kind": kind, "range": whole, "selectionRange": own }));
    }
    symbols.into()
}

/// Five numbers for each token, which are relative to the one before. No token spans lines.
fn semantic_tokens(draft: &Draft, file: FileId) -> Vec<u32> {
    let (mut data, mut last) = (Vec::new(), Position::default());
    for (span, class) in draft.highlights(file) {
        let mut start = places::position(&draft.source, span.start);
        for line in draft.source.slice(span).trim_end_matches('\r').lines() {
            if !line.is_empty() {
                let column =
                    start.character - if start.line == last.line { last.character } else { 0 };
                data.extend([
                    start.line - last.line,
                    column,
                    line.encode_utf16().count() as u32,
                    class as u32,
                    0,
                ]);
                last = start;
            }
            start = Position::new(start.line + 1, 0);
        }
    }
    data
}
