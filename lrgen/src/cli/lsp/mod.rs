//! `lrgen lsp`: the language server.
//!
//! One loop owns the documents, and takes events from the client and from `workers`. It reads a changed
//! document again only when a request needs that or no event is waiting, so fast typing does not pile up.

mod client;
mod documents;
mod places;
mod requests;
mod transport;
mod uri;
mod workers;

use super::Verdict;
use super::cargo::Checked;
use crate::diagnostic::{Concern, Diagnostic, Severity};
use crate::source::Source;
use anyhow::Result;
use client::{Client, send, send_diagnostics};
use documents::{Document, Documents};
use lsp_server::{ErrorCode, Message, Request, Response, ResponseError};
use lsp_types::TextDocumentContentChangeEvent;
use requests::failure;
use serde_json::{Value, json};
use std::collections::HashSet;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use uri::Uri;

enum Event {
    Received(Result<Message, String>),
    Disconnected,
    Judged(workers::TableJob, Vec<Diagnostic>),
    Compiled(Result<Checked>),
}

struct Server {
    /// `None` until it has sent `initialize`.
    client: Option<Client>,
    documents: Documents,
    table_jobs: Sender<workers::TableJob>,
    cargo_jobs: Sender<workers::CargoJob>,
    /// The setting `checkOnSave`. It is off at first, as cargo runs the package's build script.
    checks_on_save: bool,
    is_shut_down: bool,
}

pub fn run(features: Vec<String>) -> Result<Verdict> {
    let (events, queue) = mpsc::channel();
    let mut server = Server {
        client: None,
        documents: Documents { all: Vec::new(), features },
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
            Event::Received(Ok(Message::Notification(it))) => {
                if self.client.is_some() && self.note(&it.method, &it.params).is_none() {
                    let reason = "it is malformed, or its document is not open";
                    client::warn(&format!("`{}` is ignored: {reason}", it.method));
                }
            }
            Event::Received(Err(message)) => {
                // The crate's responses cannot have a null for their number.
                let body = json!({ "jsonrpc": "2.0", "id": null, "error": failure(ErrorCode::ParseError, message) }).to_string();
                let mut output = std::io::stdout().lock();
                _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())
                    .and_then(|()| output.flush());
            }
            Event::Judged((uri, draft), diagnostics) => {
                let is_current = |it: &Document| {
                    it.uri == uri
                        && it.known().is_some_and(|it| Arc::as_ptr(&it.draft) == draft.as_ptr())
                };
                if let Some(index) = self.documents.all.iter().position(is_current) {
                    self.documents.all[index].about_table = diagnostics;
                    self.publish(index);
                }
            }
            Event::Compiled(Ok(checked)) => self.take_compiled(checked),
            Event::Compiled(Err(error)) => client::warn(&format!("{error:#}")),
            Event::Received(Ok(Message::Response(_))) | Event::Disconnected => {}
        }
    }

    fn answer(&mut self, Request { method, params, .. }: &Request) -> Result<Value, ResponseError> {
        if self.is_shut_down {
            return Err(failure(ErrorCode::InvalidRequest, "the server has been shut down"));
        } else if method == "initialize" {
            self.client = Some(Client::new(&params["capabilities"]));
            self.configure(&params["initializationOptions"]);
            let server = json!({ "name": "lrgen", "version": env!("CARGO_PKG_VERSION") });
            return Ok(json!({ "capabilities": requests::capabilities(), "serverInfo": server }));
        }
        let Some(client) = &self.client else {
            return Err(failure(ErrorCode::ServerNotInitialized, "`initialize` must come first"));
        };
        if method == "shutdown" {
            self.is_shut_down = true;
            return Ok(Value::Null);
        }
        let unknown = || failure(ErrorCode::MethodNotFound, "the server has no such method");
        let method = method.strip_prefix("textDocument/").ok_or_else(unknown)?;
        let closed = || failure(ErrorCode::InvalidParams, "that document is not open");
        let index = self.index(params).ok_or_else(closed)?;
        // Not every client watches files, and none does so everywhere.
        self.documents.forget_stale();
        let (document, reading) = (&self.documents.all[index], self.documents.read(index));
        requests::answer(document, reading, client.hover_markup, method, params)
    }

    fn index(&self, params: &Value) -> Option<usize> {
        self.documents.all.iter().position(|it| params["textDocument"]["uri"] == it.uri.0)
    }

    fn configure(&mut self, settings: &Value) {
        let setting = |name: &str| settings.get(name).unwrap_or(&settings["lrgen"][name]);
        self.checks_on_save = setting("checkOnSave").as_bool().unwrap_or(self.checks_on_save);
        if let Ok(features) = serde_json::from_value(setting("features").clone()) {
            self.documents.features = features;
            for document in &mut self.documents.all {
                document.forget();
            }
        }
    }

    /// `None` for a notification that makes no sense.
    fn note(&mut self, method: &str, params: &Value) -> Option<()> {
        let (index, document) = (self.index(params), &params["textDocument"]);
        let version = || i32::try_from(document["version"].as_i64()?).ok();
        match method {
            "workspace/didChangeConfiguration" => self.configure(&params["settings"]),
            "initialized" => self.client.as_mut()?.watch_grammars(),
            "workspace/didChangeWatchedFiles" => self.documents.look_at_disk(),
            "textDocument/didOpen" => {
                let uri = Uri(document["uri"].as_str()?.to_owned());
                let opened = Document::new(uri, version()?, document["text"].as_str()?.to_owned());
                self.documents.all.retain(|it| it.uri != opened.uri);
                self.documents.all.push(opened);
                self.documents.forget_stale();
                self.share_compiled(self.documents.all.len() - 1);
            }
            "textDocument/didChange" => {
                let changes: Vec<TextDocumentContentChangeEvent> =
                    serde_json::from_value(params["contentChanges"].clone()).ok()?;
                let version = version()?;
                let document = &mut self.documents.all[index?];
                let mut text = std::mem::take(&mut document.text);
                for change in changes {
                    let source = Source::new("", text.clone());
                    let range = change
                        .range
                        .map(|it| [it.start, it.end].map(|it| places::offset(&source, 0, it)));
                    text.replace_range(
                        range.map_or(0..text.len(), |[start, end]| start..end.max(start)),
                        &change.text,
                    );
                }
                (document.version, document.text) = (version, text);
                document.forget();
                self.documents.forget_stale();
            }
            "textDocument/didSave" => {
                self.documents.look_at_disk();
                let folder = self.documents.all[index?].path.as_deref().and_then(Path::parent);
                if let Some(folder) = folder.filter(|_| self.checks_on_save) {
                    _ = self.cargo_jobs.send((folder.to_owned(), self.documents.features.clone()));
                }
            }
            "textDocument/didClose" => {
                let Document { uri, published_for, .. } = self.documents.all.remove(index?);
                for uri in published_for.iter().chain([&uri]) {
                    send_diagnostics(uri, None, Vec::new());
                }
                self.documents.forget_stale();
                // The other files of its grammar now speak for it.
                for document in &mut self.documents.all {
                    document.is_published &=
                        document.known().is_none_or(|it| !it.uris.contains(&uri));
                }
            }
            _ => {}
        }
        Some(())
    }

    fn publish_changed(&mut self) {
        for index in 0..self.documents.all.len() {
            if std::mem::replace(&mut self.documents.all[index].is_published, true) {
                continue;
            }
            self.publish(index);
            let draft = &self.documents.read(index).draft;
            if let Some(client) = &mut self.client {
                client.watch_included(&draft.source);
            }
            // With a name undefined, the conflicts would be those of another grammar.
            let is_sound =
                |it: &Diagnostic| it.severity != Severity::Error || it.concern != Concern::Rules;
            if draft.is_whole && draft.diagnostics.iter().all(is_sound) {
                _ = self
                    .table_jobs
                    .send((self.documents.all[index].uri.clone(), Arc::downgrade(draft)));
            }
        }
    }

    fn take_compiled(&mut self, checked: Checked) {
        for index in 0..self.documents.all.len() {
            let source = &self.documents.read(index).draft.source;
            let found = checked.grammars.get(&crate::files::resolved(source.path().as_ref()));
            self.documents.all[index].from_rustc =
                found.map_or(Vec::new(), |(saved, all)| places::carried_over(all, saved, source));
            self.publish(index);
        }
    }

    /// Gives a document what rustc has said while another file of its grammar was open.
    fn share_compiled(&mut self, index: usize) {
        let source = &self.documents.read(index).draft.source;
        let carried = |other: &Document| {
            let found =
                places::carried_over(&other.from_rustc, &other.known()?.draft.source, source);
            (!found.is_empty()).then_some(found)
        };
        if let Some(found) = self.documents.all.iter().find_map(carried) {
            self.documents.all[index].from_rustc = found;
        }
    }

    /// Sends the diagnostics of a document, and those of the other files of its grammar that are not open.
    fn publish(&mut self, index: usize) {
        /// An editor shows no more, and slows down with each.
        const MAX_PUBLISHED: usize = 1000;
        let (document, reading) = (&self.documents.all[index], self.documents.read(index));
        let (mut by_file, mut seen) = (vec![Vec::new(); reading.uris.len()], HashSet::new());
        for diagnostic in requests::diagnostics(document, reading)
            .filter(|it| seen.insert(*it))
            .take(MAX_PUBLISHED)
        {
            let file = diagnostic
                .labels
                .first()
                .map_or(0, |it| reading.draft.source.file_at(it.span.start));
            by_file[file].push(places::diagnostic(reading.places(), diagnostic));
        }
        send_diagnostics(
            &document.uri,
            Some(document.version),
            std::mem::take(&mut by_file[reading.file]),
        );
        let is_closed = |uri: &Uri| self.documents.all.iter().all(|it| it.uri != *uri);
        let mut published_for = Vec::new();
        for (uri, diagnostics) in
            reading.uris.iter().zip(by_file).filter(|it| is_closed(it.0) && !it.1.is_empty())
        {
            send_diagnostics(uri, None, diagnostics);
            published_for.push(uri.clone());
        }
        for uri in
            document.published_for.iter().filter(|it| is_closed(it) && !published_for.contains(it))
        {
            send_diagnostics(uri, None, Vec::new());
        }
        self.documents.all[index].published_for = published_for;
    }
}
