//! Runs `cargo check`, and moves what rustc says of generated code to the grammar that the code comes from.

use super::package;
use crate::diagnostic::{Diagnostic, Severity};
use crate::source::{Source, Span};
use crate::workbench::origins::{grammar_name, origin};
use crate::{files, includes};
use anyhow::{Context, Result};
use cargo_metadata::diagnostic::{DiagnosticLevel, DiagnosticSpan};
use cargo_metadata::{Artifact, Message};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

#[derive(Default)]
pub struct Checked {
    pub has_succeeded: bool,
    /// By the grammar's path.
    pub grammars: BTreeMap<PathBuf, (Source, Vec<Diagnostic>)>,
    /// What rustc has said of other code, and what cargo has said if it has failed without that.
    pub others: Vec<String>,
    /// The names of the grammar files whose parsers are part of what has compiled.
    pub compiled: BTreeSet<String>,
}

/// Checks the package that holds `folder`, with its examples, tests and benchmarks.
pub fn check(folder: &Path, features: &[String]) -> Result<Checked> {
    let metadata = package::workspace(folder)?;
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo
        .args(["check", "--all-targets", "--keep-going", "--quiet", "--message-format=json"])
        .args(["--features", &features.join(",")])
        .current_dir(folder)
        .stdin(Stdio::null());
    let output = cargo.output().context("cannot run cargo")?;
    let mut checked = Checked { has_succeeded: output.status.success(), ..Checked::default() };
    let mut has_error = false;
    for message in Message::parse_stream(output.stdout.as_slice()) {
        let message = match message? {
            Message::CompilerMessage(message) => message,
            Message::CompilerArtifact(it)
                if metadata.workspace_members.contains(&it.package_id) =>
            {
                checked.compiled.extend(grammars_of(&it, metadata.workspace_root.as_std_path()));
                continue;
            }
            _ => continue,
        };
        let package = metadata.packages.iter().find(|it| it.id == message.package_id);
        let package = package.and_then(|it| it.manifest_path.parent()).map(|it| it.as_std_path());
        let said = message.message;
        has_error |= said.level == DiagnosticLevel::Error;
        if package
            .and_then(|it| checked.relocate(&said, metadata.workspace_root.as_std_path(), it))
            .is_none()
        {
            // A library is compiled twice, once for its tests.
            let is_new = |it: &String| !said.spans.is_empty() && !checked.others.contains(it);
            let text = said.rendered.filter(is_new);
            checked.others.extend(text);
        }
    }
    if !checked.has_succeeded && !has_error {
        checked.others.push(String::from_utf8_lossy(&output.stderr).into_owned());
    }
    Ok(checked)
}

impl Checked {
    /// `None` if `said` is not about the user's code in a grammar of `package`.
    fn relocate(
        &mut self,
        said: &cargo_metadata::diagnostic::Diagnostic,
        workspace: &Path,
        package: &Path,
    ) -> Option<()> {
        let mut spans = Vec::from_iter(&said.spans);
        spans.sort_by_key(|it| !it.is_primary);
        let (generated, file) = spans.iter().flat_map(|it| call_sites(it)).find_map(|span| {
            let code = std::fs::read_to_string(workspace.join(&span.file_name)).ok();
            Some((code.filter(|it| grammar_name(it).is_some())?, &span.file_name))
        })?;
        let place = |span: &DiagnosticSpan, source: &Source| {
            let mut sites = call_sites(span).filter(|it| it.file_name == *file);
            sites.find_map(|it| {
                origin(&generated, it.byte_start as usize..it.byte_end as usize, source)
            })
        };
        // Of several files with that name, the one counts whose line fits best.
        let candidates =
            files_named(package, grammar_name(&generated)?).into_iter().filter_map(|path| {
                let here = std::env::current_dir().unwrap_or_default();
                let mut source =
                    files::read_grammar(path.strip_prefix(here).unwrap_or(&path)).ok()?;
                includes::load(&mut source, &includes::from_disk);
                Some((spans.iter().find_map(|it| place(it, &source))?.1, path, source))
            });
        let (_, path, source) = candidates.max_by_key(|it| it.0)?;

        let severity =
            if said.level == DiagnosticLevel::Error { Severity::Error } else { Severity::Warning };
        let mut diagnostic = Diagnostic::new(severity, &said.message);
        let mut marked: Vec<Span> = Vec::new();
        for span in spans {
            let label = span.label.clone().unwrap_or_default();
            match place(span, &source).filter(|it| !marked.contains(&it.0)) {
                Some((found, _)) => {
                    marked.push(found);
                    diagnostic = diagnostic.label(found, label);
                }
                None if label.is_empty() => {}
                None => diagnostic = diagnostic.note(label),
            }
        }
        for child in &said.children {
            diagnostic = if child.level == DiagnosticLevel::Help {
                diagnostic.help(&child.message)
            } else {
                diagnostic.note(&child.message)
            };
        }
        let known =
            &mut self.grammars.entry(files::resolved(&path)).or_insert((source, Vec::new())).1;
        if !known.contains(&diagnostic) {
            known.push(diagnostic);
        }
        Some(())
    }
}

/// The names of the grammars whose parsers rustc has read for `artifact`. It lists all that it reads in a
/// file for `make`, beside its result.
fn grammars_of(artifact: &Artifact, workspace: &Path) -> Vec<String> {
    let list = artifact.filenames.iter().find_map(|result| {
        let name = result.file_stem()?.strip_prefix("lib")?;
        std::fs::read_to_string(result.with_file_name(format!("{name}.d"))).ok()
    });
    let grammar = |line: &str| {
        let path = workspace.join(line.strip_suffix(':')?.replace("\\ ", " "));
        grammar_name(&std::fs::read_to_string(path).ok()?).map(str::to_owned)
    };
    list.unwrap_or_default().lines().filter_map(grammar).collect()
}

/// `span`, and the calls of the macros that it comes from.
fn call_sites(span: &DiagnosticSpan) -> impl Iterator<Item = &DiagnosticSpan> {
    std::iter::successors(Some(span), |it| Some(&it.expansion.as_ref()?.span))
}

/// Hidden folders and cargo's own are left out.
fn files_named(folder: &Path, name: &str) -> Vec<PathBuf> {
    let (mut found, mut folders) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = folders.pop() {
        for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
            let is_hidden = entry.file_name().to_string_lossy().starts_with('.');
            if entry.file_name() == name {
                found.push(entry.path());
            } else if entry.file_type().is_ok_and(|it| it.is_dir())
                && !is_hidden
                && !entry.path().join("CACHEDIR.TAG").exists()
            {
                folders.push(entry.path());
            }
        }
    }
    found.sort();
    found
}
