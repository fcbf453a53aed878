//! A Python 3.11 process that judges source text, for the tests that are opt-in.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

pub struct Python {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Python {
    #[must_use]
    pub fn start() -> Self {
        let mut command = Command::new("python3.11");
        command.args(["-c", include_str!("judge.py")]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = command.spawn().expect("install python3.11");
        let answers = BufReader::new(process.stdout.take().unwrap());
        Self { process, answers }
    }

    /// The path and text of each UTF-8 file of the standard library.
    pub fn library(&mut self) -> Vec<(String, String)> {
        let mut files = Vec::new();
        for path in self.ask("library", "").lines() {
            if let Ok(text) = std::fs::read_to_string(path) {
                files.push((path.to_owned(), text));
            }
        }
        assert!(files.len() > 500);
        files
    }

    /// Calls `ast.parse`.
    ///
    /// # Errors
    /// What it raised.
    pub fn parse(&mut self, text: &str) -> Result<(), String> {
        let error = self.ask("parse", text);
        if error.is_empty() { Ok(()) } else { Err(error) }
    }

    /// The layout tokens from Python's `tokenize`, as `;`, `{` and `}`.
    pub fn shape(&mut self, text: &str) -> String {
        self.ask("shape", text)
    }

    fn ask(&mut self, question: &str, text: &str) -> String {
        write!(self.process.stdin.as_ref().unwrap(), "{question} {}\n{text}", text.len()).unwrap();
        let mut length = String::new();
        self.answers.read_line(&mut length).unwrap();
        let mut answer = vec![0; length.trim().parse().unwrap()];
        self.answers.read_exact(&mut answer).unwrap();
        String::from_utf8(answer).unwrap()
    }
}

impl Drop for Python {
    fn drop(&mut self) {
        // This closes its input first, which ends it.
        _ = self.process.wait();
    }
}
