//! What the editor can do, and the messages that the server sends it unasked.

use super::uri::Uri;
use crate::source::Source;
use crate::workbench::hover::Markup;
use lsp_server::{Message, Notification, Request};
use lsp_types::MessageType;
use serde_json::{Value, json};

pub struct Client {
    pub hover_markup: Markup,
    /// The patterns of the files that it watches for the server. `None` if it cannot be asked to.
    watched: Option<Vec<String>>,
}

impl Client {
    pub fn new(capabilities: &Value) -> Self {
        let formats = capabilities["textDocument"]["hover"]["contentFormat"].as_array();
        let preferred = formats.into_iter().flatten().find_map(|format| match format.as_str()? {
            "markdown" => Some(Markup::Markdown),
            "plaintext" => Some(Markup::Plain),
            _ => None,
        });
        let can_watch =
            capabilities["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true;
        Self {
            hover_markup: preferred.unwrap_or(Markup::Markdown),
            watched: can_watch.then(Vec::new),
        }
    }

    /// Asks to be told when a grammar changes on disk.
    pub fn watch_grammars(&mut self) {
        self.register("**/*.y".to_owned());
    }

    /// The same for the files that `source` includes, which may end otherwise.
    pub fn watch_included(&mut self, source: &Source) {
        for file in &source.files[1..] {
            let path = std::path::Path::new(&file.path);
            match (path.extension(), path.file_name()) {
                (Some(extension), _) => self.register(format!("**/*.{}", extension.display())),
                (None, Some(name)) => self.register(format!("**/{}", name.display())),
                (None, None) => {}
            }
        }
    }

    fn register(&mut self, pattern: String) {
        let Some(watched) = self.watched.as_mut().filter(|it| !it.contains(&pattern)) else {
            return;
        };
        let id = format!("watch-{}", watched.len());
        let registration = json!({
            "id": id,
            "method": "workspace/didChangeWatchedFiles",
            "registerOptions": { "watchers": [{ "globPattern": pattern }] },
        });
        let params = json!({ "registrations": [registration] });
        send(Request::new(id.into(), "client/registerCapability".into(), params));
        watched.push(pattern);
    }
}

/// If the client has gone, the end of the input says so too.
pub fn send(message: impl Into<Message>) {
    _ = message.into().write(&mut std::io::stdout().lock());
}

pub fn send_diagnostics(uri: &Uri, version: Option<i32>, diagnostics: Vec<Value>) {
    let mut params = json!({ "uri": uri.0, "diagnostics": diagnostics });
    if let Some(version) = version {
        params["version"] = version.into();
    }
    send(Notification::new("textDocument/publishDiagnostics".into(), params));
}

/// Writes to the editor's log.
pub fn warn(message: &str) {
    let params = json!({ "type": MessageType::WARNING, "message": message });
    send(Notification::new("window/logMessage".into(), params));
}
