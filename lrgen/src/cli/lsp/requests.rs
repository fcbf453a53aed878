//! The answers to an editor's questions about one document.

use super::{Document, places};
use crate::diagnostic::Diagnostics;
use crate::grammar::Role;
use crate::source::Span;
use crate::workbench::editing::{Class, Draft};
use crate::workbench::format;
use lsp_server::{ErrorCode, ResponseError};
use lsp_types::{CompletionItemKind, Location, Position, Range, SymbolKind, TextEdit, Uri};
use serde_json::{Value, json};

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

pub fn answer(
    uri: &Uri,
    document: &Document,
    method: &str,
    params: &Value,
) -> Result<Value, ResponseError> {
    let draft = document.draft();
    let source = &draft.source;
    let invalid = |error: serde_json::Error| failure(ErrorCode::InvalidParams, error);
    let offset = || {
        serde_json::from_value::<Position>(params["position"].clone())
            .map(|it| places::offset(source, it))
            .map_err(invalid)
    };
    let location = |span: Span| Location::new(uri.clone(), places::range(source, span));
    let edit = |span: Span, text: &str| TextEdit::new(places::range(source, span), text.to_owned());
    let refuse = |reason: String| failure(ErrorCode::RequestFailed, reason);
    Ok(match method {
        "hover" => json!(draft.hover(offset()?).map(|(span, text)| {
            json!({ "contents": { "kind": "markdown", "value": text }, "range": places::range(source, span) })
        })),
        "definition" => json!(Vec::from_iter(draft.definitions(offset()?).into_iter().map(location))),
        "references" => {
            let has_definitions = params["context"]["includeDeclaration"] != false;
            let wanted = draft.occurrences(offset()?).into_iter().filter(|it| has_definitions || it.role == Role::Use);
            json!(Vec::from_iter(wanted.map(|it| location(it.span))))
        }
        "prepareRename" => {
            let offset = offset()?;
            let spans = draft.renaming(offset, None).map_err(refuse)?;
            json!(spans.into_iter().find(|it| it.end >= offset).map(|it| places::range(source, it)))
        }
        "rename" => {
            let name = params["newName"].as_str().unwrap_or_default();
            let spans = draft.renaming(offset()?, Some(name)).map_err(refuse)?;
            json!({ "changes": { uri.as_str(): Vec::from_iter(spans.into_iter().map(|it| edit(it, name))) } })
        }
        "completion" => {
            let (word, names) = draft.completions(offset()?);
            let item = |(name, class): (String, Class)| json!({ "label": name, "kind": completion_kind(class), "textEdit": edit(word, &name) });
            names.into_iter().map(item).collect()
        }
        "codeAction" => quick_fixes(uri, document, serde_json::from_value(params["range"].clone()).map_err(invalid)?),
        "formatting" => json!(format::format(source, &mut Diagnostics::default()).map(|parts| {
            let text = Some(format::text(source, &parts)).filter(|it| *it != source.text);
            Vec::from_iter(text.map(|it| edit(Span::new(0, source.text.len()), &it)))
        })),
        "documentSymbol" => outline(draft),
        "semanticTokens/full" => json!({ "data": semantic_tokens(draft) }),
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

fn quick_fixes(uri: &Uri, document: &Document, range: Range) -> Value {
    let source = &document.draft().source;
    let (start, end) = (places::offset(source, range.start), places::offset(source, range.end));
    let is_here = |it: &crate::diagnostic::Diagnostic| {
        it.labels.iter().any(|label| label.span.start <= end && start <= label.span.end)
    };
    // The precedence lines are one fix for all the conflicts, and have no place of their own.
    let has_conflict = document.about_table.iter().any(is_here);
    let mut actions = Vec::new();
    for diagnostic in
        document.diagnostics().filter(|it| is_here(it) || (it.labels.is_empty() && has_conflict))
    {
        for help in diagnostic.helps.iter().filter(|it| !it.edits.is_empty()) {
            let edits = help
                .edits
                .iter()
                .map(|it| TextEdit::new(places::range(source, it.span), it.text.clone()));
            actions.push(json!({
                "title": Vec::from_iter(help.text.split_whitespace()).join(" "),
                "kind": "quickfix",
                "diagnostics": [places::diagnostic(source, uri, diagnostic)],
                "edit": { "changes": { uri.as_str(): Vec::from_iter(edits) } },
            }));
        }
    }
    actions.into()
}

fn outline(draft: &Draft) -> Value {
    let mut symbols = Vec::new();
    for occurrence in draft.grammar.occurrences.iter().filter(|it| it.role == Role::Definition) {
        let (name, definitions) = (occurrence.span, &draft.file.definitions);
        let (kind, end) = match (
            draft.class(occurrence),
            definitions.binary_search_by_key(&name, |it| it.name.span),
        ) {
            (_, Ok(index)) => {
                let elements = definitions[index].alternatives.iter().flat_map(|it| &it.elements);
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
fn semantic_tokens(draft: &Draft) -> Vec<u32> {
    let (mut data, mut last) = (Vec::new(), Position::default());
    for (span, class) in draft.highlights() {
        let mut start = places::position(&draft.source, span.start);
        for line in draft.source.slice(span).lines() {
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
