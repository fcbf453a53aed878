//! A small client for the language server.

use crate::command;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

pub struct Client {
    pub server: Child,
    answers: BufReader<ChildStdout>,
    pub uri: String,
    version: u64,
    /// What has come while an answer was awaited. Diagnostics may come before or after one.
    overtaken: Vec<Value>,
}

impl Client {
    pub fn open(path: &str, text: &str) -> Self {
        Self::start(&mut command(), path, text)
    }

    pub fn start(command: &mut Command, path: &str, text: &str) -> Self {
        let mut client = Self::spawn(command, path);
        client.initialize(json!({}), text);
        client
    }

    /// A server that has been told nothing yet.
    pub fn spawn(command: &mut Command, path: &str) -> Self {
        let mut server =
            command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let answers = BufReader::new(server.stdout.take().unwrap());
        Self { server, answers, uri: format!("file://{path}"), version: 0, overtaken: Vec::new() }
    }

    /// Opens the document too.
    pub fn initialize(&mut self, capabilities: Value, text: &str) {
        let options = json!({ "checkOnSave": true });
        self.ask(
            "initialize",
            json!({ "capabilities": capabilities, "initializationOptions": options }),
        );
        self.tell("initialized", json!({}));
        let document = json!({ "uri": self.uri, "languageId": "yacc", "version": 0, "text": text });
        self.tell("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn tell(&mut self, method: &str, params: Value) {
        self.send(&json!({ "method": method, "params": params }).to_string());
    }

    pub fn send(&mut self, body: &str) {
        write!(self.server.stdin.as_ref().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len())
            .unwrap();
    }

    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let mut head = String::new();
            while !head.ends_with("\r\n\r\n") {
                assert!(self.answers.read_line(&mut head).unwrap() > 0, "the server has ended");
            }
            let mut body = vec![0; head["Content-Length:".len()..].trim().parse().unwrap()];
            self.answers.read_exact(&mut body).unwrap();
            let message = serde_json::from_slice(&body).unwrap();
            if is_wanted(&message) {
                return message;
            }
        }
    }

    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        self.send(&json!({ "id": 1, "method": method, "params": params }).to_string());
        loop {
            match self.wait_for(|_| true) {
                answer if answer["id"] == 1 => return answer,
                other => self.overtaken.push(other),
            }
        }
    }

    pub fn at(&mut self, method: &str, line: u32, character: u32) -> Value {
        let position = json!({ "line": line, "character": character });
        let range = json!({ "start": position, "end": position });
        let params = json!({ "textDocument": { "uri": self.uri }, "position": position, "range": range, "newName": "total" });
        self.ask(&format!("textDocument/{method}"), params)["result"].clone()
    }

    pub fn change(&mut self, changes: Vec<Value>) {
        self.version += 1;
        let params = json!({ "textDocument": { "uri": self.uri, "version": self.version }, "contentChanges": changes });
        self.send(&json!({ "method": "textDocument/didChange", "params": params }).to_string());
    }

    pub fn apply(&mut self, edit: &Value) {
        let edits = edit["changes"][&self.uri].as_array().unwrap().iter().rev();
        self.change(
            edits.map(|it| json!({ "range": it["range"], "text": it["newText"] })).collect(),
        );
    }

    /// The first diagnostic of the present version that holds `word`.
    pub fn diagnostic(&mut self, word: &str) -> Value {
        let version = self.version;
        let find = |it: &Value| {
            let all = it["params"]["diagnostics"]
                .as_array()
                .filter(|_| it["params"]["version"] == version)?;
            all.iter().find(|it| it["message"].as_str().unwrap().contains(word)).cloned()
        };
        let early = std::mem::take(&mut self.overtaken).iter().find_map(find);
        early.or_else(|| find(&self.wait_for(|it| find(it).is_some()))).unwrap()
    }

    pub fn text(&mut self) -> String {
        let end = json!({ "line": 1000, "character": 0 });
        self.change(vec![json!({ "range": { "start": end, "end": end }, "text": "\n\n" })]);
        self.at("formatting", 0, 0)[0]["newText"].as_str().unwrap().to_owned()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.wait();
    }
}
