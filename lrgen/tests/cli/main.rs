//! The `lrgen` command, run as a user would.
//!
//! Tests marked `#[ignore]` need more than Rust: Bison, gcc, Chromium, `../shared`, or minutes of
//! cargo. `.ci/run` installs those and runs them.

mod backends;
mod beside_bison;
mod beside_logos;
mod bison;
mod client;
mod combined;
mod commands;
mod compiles;
mod convert;
mod corpus;
mod diagnostics;
mod docs;
mod editors;
mod encodings;
mod every_command;
mod flex;
mod formatting;
mod glr;
mod includes;
mod lexers;
mod limits;
mod lookahead;
mod packages;
mod plans;
mod programs;
mod random_shorthand;
mod reading;
mod repairs;
mod report;
mod samples;
mod serve;
mod server;
mod shorthand;
mod soup;
mod textbook;
mod top_down;
mod user_crate;
mod workbench;

use serde_json::Value;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("{self:?}"))
    }

    pub fn rows(&self) -> Vec<Row> {
        rows(&self.stdout)
    }

    #[track_caller]
    pub fn succeeded(self) -> Self {
        assert_eq!(self.status, 0, "{}\n{}", self.stdout, self.stderr);
        self
    }
}

pub type Row = std::collections::BTreeMap<String, String>;

pub fn rows(tsv: &str) -> Vec<Row> {
    let mut lines = tsv.lines().map(|line| line.split('\t').map(String::from).collect::<Vec<_>>());
    let header = lines.next().unwrap();
    lines
        .inspect(|row| assert_eq!(row.len(), header.len()))
        .map(|row| header.iter().cloned().zip(row).collect())
        .collect()
}

pub fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Outcome {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
    let is_text = std::str::from_utf8(&input).is_ok();
    std::thread::spawn(move || stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    // `fmt` keeps the bytes of a comment, whatever their encoding.
    let text = |bytes: Vec<u8>| {
        assert!(!is_text || std::str::from_utf8(&bytes).is_ok());
        String::from_utf8_lossy(&bytes).into_owned()
    };
    Outcome {
        status: output.status.code().unwrap_or(-1),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lrgen"));
    command.current_dir(root());
    command
}

/// Paths are relative to the repository.
pub fn lrgen(arguments: &[&str]) -> Outcome {
    piped(arguments, "")
}

pub fn piped(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    run(command().args(arguments), input)
}

/// `LRGEN_SEED` picks other cases.
pub fn seeded() -> fastrand::Rng {
    fastrand::Rng::with_seed(std::env::var("LRGEN_SEED").map_or(1, |it| it.parse().unwrap()))
}

/// `LRGEN_EFFORT` multiplies the number of cases.
pub fn effort() -> usize {
    std::env::var("LRGEN_EFFORT").map_or(1, |it| it.parse().unwrap())
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(root().join(&path)).unwrap_or_else(|_| panic!("{:?}", path.as_ref()))
}

/// The files of a folder that end in `suffix`, in order.
pub fn files(folder: &str, suffix: &str) -> Vec<String> {
    let names = std::fs::read_dir(root().join(folder))
        .unwrap()
        .map(|it| it.unwrap().file_name().into_string().unwrap());
    let mut paths: Vec<_> = names
        .filter(|name| name.ends_with(suffix))
        .map(|name| format!("{folder}/{name}"))
        .collect();
    paths.sort();
    assert!(!paths.is_empty());
    paths
}

/// An empty folder of this name under cargo's own.
pub fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

pub fn write(folder: &Path, name: &str, content: impl AsRef<[u8]>) -> String {
    let path = folder.join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(&path, content).unwrap();
    path.into_os_string().into_string().unwrap()
}
