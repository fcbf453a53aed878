//! `lrgen lsp`: the language server.
//!
//! One loop owns the documents, and takes events from the client and from `workers`. It reads a changed
//! document again only when a request needs that or no event is waiting, so fast typing does not pile up.

mod places;
mod requests;
mod transport;
mod workers;

use super::Verdict;
use super::cargo::Checked;
use crate::diagnostic::Diagnostic;
use crate::source::{MAX_FILE_BYTES, Source};
use crate::workbench::editing::Draft;
use anyhow::Result;
use lsp_server::{ErrorCode, Message, Notification, Request, Response, ResponseError};
use lsp_types::{DidChangeTextDocumentParams, DidOpenTextDocumentParams, MessageType, Uri};
use requests::failure;
use serde_json::{Value, json};
use std::cell::OnceCell;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};

enum Event {
    Received(Result<Message, String>),
    Disconnected,
    Judged(workers::TableJob, Vec<Diagnostic>),
    Compiled(Result<Checked>),
}

struct Document {
    uri: Uri,
    version: i32,
    text: String,
    draft: OnceCell<Arc<Draft>>,
    is_published: bool,
    about_table: Vec<Diagnostic>,
    from_rustc: Vec<Diagnostic>,
}

struct Server {
    documents: Vec<Document>,
    table_jobs: Sender<workers::TableJob>,
    cargo_jobs: Sender<PathBuf>,
    /// The setting `checkOnSave`. It is off at first, as cargo runs the package's build script.
    checks_on_save: bool,
    is_shut_down: bool,
}

pub fn run() -> Result<Verdict> {
    let (events, queue) = mpsc::channel();
    let mut server = Server {
        documents: Vec::new(),
        table_jobs: workers::for_tables(events.clone()),
        cargo_jobs: workers::for_cargo(events.clone()),
        checks_on_save: false,
        is_shut_down: false,
    };
    std::thread::spawn(move || {
        let mut input = std::io::stdin().lock();
        while let Some(message) = transport::read(&mut input) {
            _ = events.send(Event::Received(message));
        }
        _ = events.send(Event::Disconnected);
    });
    loop {
        let event = queue.try_recv().or_else(|_| {
            _ = catch_unwind(AssertUnwindSafe(|| server.publish_changed()));
            queue.recv()
        });
        match event? {
            Event::Received(Ok(Message::Notification(it))) if it.method == "exit" => break,
            Event::Disconnected => break,
            event => _ = catch_unwind(AssertUnwindSafe(|| server.take(event))),
        }
    }
    Ok(if server.is_shut_down { Verdict::Success } else { Verdict::Rejected })
}

/// If the client has gone, the end of the input says so too.
fn send(message: impl Into<Message>) {
    _ = message.into().write(&mut std::io::stdout().lock());
}

impl Server {
    fn take(&mut self, event: Event) {
        match event {
            Event::Received(Ok(Message::Request(request))) => {
                let answer = catch_unwind(AssertUnwindSafe(|| self.answer(&request)));
                let response_result = answer.unwrap_or_else(|_| {
                    Err(failure(ErrorCode::InternalError, "the request has failed"))
                });
                send(Response { id: request.id, response_result });
            }
            Event::Received(Ok(Message::Notification(it))) => _ = self.note(&it.method, it.params),
            Event::Received(Err(message)) => {
                // The crate's responses cannot have a null for their number.
                let body = json!({ "jsonrpc": "2.0", "id": null, "error": failure(ErrorCode::ParseError, message) }).to_string();
                let mut output = std::io::stdout().lock();
                _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())
                    .and_then(|()| output.flush());
            }
            Event::Judged((uri, draft), diagnostics) => {
                let is_current = |it: &&mut Document| {
                    it.uri == uri
                        && it.draft.get().is_some_and(|it| Arc::as_ptr(it) == draft.as_ptr())
                };
                if let Some(document) = self.documents.iter_mut().find(is_current) {
                    document.about_table = diagnostics;
                    document.publish();
                }
            }
            Event::Compiled(Ok(checked)) => self.take_compiled(checked),
            Event::Compiled(Err(error)) => {
                send(Notification::new(
                    "window/logMessage".into(),
                    json!({ "type": MessageType::WARNING, "message": format!("{error:#}") }),
                ));
            }
            Event::Received(Ok(Message::Response(_))) | Event::Disconnected => {}
        }
    }

    fn answer(&mut self, Request { method, params, .. }: &Request) -> Result<Value, ResponseError> {
        match method.as_str() {
            _ if self.is_shut_down => {
                Err(failure(ErrorCode::InvalidRequest, "the server has been shut down"))
            }
            "initialize" => {
                self.configure(&params["initializationOptions"]);
                let server = json!({ "name": "lrgen", "version": env!("CARGO_PKG_VERSION") });
                Ok(json!({ "capabilities": requests::capabilities(), "serverInfo": server }))
            }
            "shutdown" => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            other => {
                let unknown =
                    || failure(ErrorCode::MethodNotFound, "the server has no such method");
                let method = other.strip_prefix("textDocument/").ok_or_else(unknown)?;
                let closed = || failure(ErrorCode::InvalidParams, "that document is not open");
                let document = &self.documents[self.index(params).ok_or_else(closed)?];
                requests::answer(&document.uri, document, method, params)
            }
        }
    }

    fn index(&self, params: &Value) -> Option<usize> {
        self.documents.iter().position(|it| params["textDocument"]["uri"] == it.uri.as_str())
    }

    fn configure(&mut self, settings: &Value) {
        let setting =
            settings["checkOnSave"].as_bool().or(settings["lrgen"]["checkOnSave"].as_bool());
        self.checks_on_save = setting.unwrap_or(self.checks_on_save);
    }

    /// `None` for a notification that makes no sense, which gets no answer.
    fn note(&mut self, method: &str, params: Value) -> Option<()> {
        let index = self.index(&params);
        match method {
            "workspace/didChangeConfiguration" => self.configure(&params["settings"]),
            "textDocument/didOpen" => {
                let opened =
                    serde_json::from_value::<DidOpenTextDocumentParams>(params).ok()?.text_document;
                self.documents.retain(|it| it.uri != opened.uri);
                self.documents.push(Document::new(opened.uri, opened.version, opened.text));
            }
            "textDocument/didChange" => {
                let changed: DidChangeTextDocumentParams = serde_json::from_value(params).ok()?;
                let document = &mut self.documents[index?];
                let mut text = std::mem::take(&mut document.text);
                for change in changed.content_changes {
                    let source = Source::new("", text.clone());
                    let range = change
                        .range
                        .map(|it| [it.start, it.end].map(|it| places::offset(&source, it)));
                    text.replace_range(
                        range.map_or(0..text.len(), |[start, end]| start..end.max(start)),
                        &change.text,
                    );
                }
                *document =
                    Document::new(changed.text_document.uri, changed.text_document.version, text);
            }
            "textDocument/didSave" if self.checks_on_save => {
                _ = self
                    .cargo_jobs
                    .send(places::path(&self.documents[index?].uri)?.parent()?.to_owned());
            }
            "textDocument/didClose" => {
                let uri = self.documents.remove(index?).uri;
                send(Notification::new(
                    "textDocument/publishDiagnostics".into(),
                    json!({ "uri": uri, "diagnostics": [] }),
                ));
            }
            _ => {}
        }
        Some(())
    }

    fn publish_changed(&mut self) {
        for document in self.documents.iter_mut().filter(|it| !it.is_published) {
            document.is_published = true;
            document.publish();
            let draft = document.draft();
            // With a name undefined, the conflicts would be those of another grammar.
            let is_sound = |it: &Diagnostic| {
                it.severity != crate::diagnostic::Severity::Error
                    || it.concern != crate::diagnostic::Concern::Rules
            };
            if draft.is_whole && draft.diagnostics.iter().all(is_sound) {
                _ = self.table_jobs.send((document.uri.clone(), Arc::downgrade(draft)));
            }
        }
    }

    fn take_compiled(&mut self, mut checked: Checked) {
        for document in &mut self.documents {
            let path = places::path(&document.uri).map(|it| crate::files::resolved(&it));
            let found = path.and_then(|it| checked.grammars.remove(&it));
            // The places are those of the file as it was saved.
            let found = found.filter(|it| it.0.text == document.draft().source.text);
            document.from_rustc = found.map_or(Vec::new(), |it| it.1);
            document.publish();
        }
    }
}

impl Document {
    fn new(uri: Uri, version: i32, text: String) -> Self {
        Self {
            uri,
            version,
            text,
            draft: OnceCell::new(),
            is_published: false,
            about_table: Vec::new(),
            from_rustc: Vec::new(),
        }
    }

    fn draft(&self) -> &Arc<Draft> {
        self.draft.get_or_init(|| {
            let text =
                if self.text.len() > MAX_FILE_BYTES { String::new() } else { self.text.clone() };
            let mut source = Source::new(self.uri.as_str(), text);
            source.size = self.text.len();
            Arc::new(Draft::new(source))
        })
    }

    fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.draft().diagnostics.iter().chain(&self.about_table).chain(&self.from_rustc)
    }

    fn publish(&self) {
        /// An editor shows no more, and slows down with each.
        const MAX_PUBLISHED: usize = 1000;
        let mut seen = std::collections::HashSet::new();
        let distinct = self.diagnostics().filter(|it| seen.insert(*it)).take(MAX_PUBLISHED);
        let diagnostics = Vec::from_iter(
            distinct.map(|it| places::diagnostic(&self.draft().source, &self.uri, it)),
        );
        let params =
            json!({ "uri": self.uri, "version": self.version, "diagnostics": diagnostics });
        send(Notification::new("textDocument/publishDiagnostics".into(), params));
    }
}
