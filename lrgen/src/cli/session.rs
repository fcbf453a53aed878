//! One grammar file on its way through the stages, with what they have to say about it.

use super::output::{self, Output};
use super::{Choices, Method, Verdict, is_dash, progress};
use crate::analysis::{self, Analysis, Overrides};
use crate::diagnostic::{Concern, Diagnostics};
use crate::grammar::Grammar;
use crate::source::Source;
use crate::syntax::Dialect;
use crate::workbench::{check, features, methods};
use crate::{files, includes};
use annotate_snippets::Renderer;
use anyhow::{Context, Result, bail, ensure};
use std::path::{Path, PathBuf};

pub struct Session {
    pub source: Source,
    pub method: Option<Method>,
    pub diagnostics: Diagnostics,
    /// The files that have been read, which no result may replace.
    inputs: Vec<PathBuf>,
}

impl Session {
    pub fn open(path: &Path, choices: &Choices) -> Result<Self> {
        let mut session = Self::open_alone(path, choices)?;
        includes::load(&mut session.source, &includes::from_disk);
        session
            .inputs
            .extend(session.source.files[1..].iter().map(|file| PathBuf::from(&file.path)));
        session.diagnostics.extend(features::unnamed(&session.source));
        Ok(session)
    }

    /// Replaces the features of a session that has just been opened. A package's need not concern the
    /// grammar, so the warnings about that go.
    pub fn use_features_of_package(&mut self, features: Vec<String>) {
        (self.source.features, self.diagnostics) = (features, Diagnostics::default());
    }

    /// Without the files that it includes.
    pub fn open_alone(path: &Path, choices: &Choices) -> Result<Self> {
        let mut source = read(path)?;
        source.features.clone_from(&choices.features);
        let mut session = Self {
            source,
            method: choices.method,
            diagnostics: Diagnostics::default(),
            inputs: Vec::new(),
        };
        session.note_input(path);
        Ok(session)
    }

    pub fn note_input(&mut self, path: &Path) {
        // Standard input may come from a file too.
        self.inputs.push(if is_dash(path) { "/dev/stdin".into() } else { path.to_owned() });
    }

    /// The method asked for, if it is not LR.
    pub fn other_method(&self) -> Option<methods::Method> {
        match self.method? {
            Method::Ll1 => Some(methods::Method::Ll1),
            Method::LlStar => Some(methods::Method::LlStar),
            Method::SimplePrecedence => Some(methods::Method::SimplePrecedence),
            Method::OperatorPrecedence => Some(methods::Method::OperatorPrecedence),
            _ => None,
        }
    }

    fn overrides(&self) -> Overrides {
        Overrides { algorithm: self.method.and_then(Method::algorithm), backend: None }
    }

    pub fn require_lr(&self) -> Result<()> {
        ensure!(
            self.method.is_none_or(|it| it.algorithm().is_some()),
            "this needs an LR algorithm; the other methods are for `table`, `parse` and `sets`, and ll-star for `states` too"
        );
        Ok(())
    }

    /// The grammar even if it has errors, with all that a build would say of it.
    pub fn read_to_check(&mut self) -> Option<Grammar> {
        check::read(&self.source, self.overrides(), &mut self.diagnostics)
    }

    /// The grammar, if nothing of `concern` is wrong with it. Other faults are passed over.
    pub fn grammar(&mut self, concern: Concern) -> Option<Grammar> {
        let grammar =
            analysis::read(&self.source, Dialect::Yacc, self.overrides(), &mut self.diagnostics);
        self.diagnostics.limit_to(concern);
        let grammar = grammar.filter(|_| !self.diagnostics.has_errors())?;
        Some(match self.other_method() {
            Some(method) => method.prepare(grammar),
            None => grammar,
        })
    }

    pub fn analyse(&mut self, grammar: Grammar) -> Option<Analysis> {
        let task = format!("building the {} automaton", grammar.settings.algorithm.title());
        progress::showing(&task, || Analysis::new(grammar, &mut self.diagnostics))
    }

    pub fn generate(&mut self) -> Option<String> {
        let overrides = self.overrides();
        progress::showing("generating", || {
            analysis::generate(&self.source, overrides, &mut self.diagnostics)
        })
    }

    /// Prints the diagnostics so far, and says whether one was an error.
    pub fn report(&mut self) -> Verdict {
        report(&std::mem::take(&mut self.diagnostics), &self.source)
    }

    /// Reports, and writes `content`, if there is any, to `file` or else to standard output.
    pub fn deliver(
        &mut self,
        content: Option<String>,
        file: Option<&Path>,
        output: &mut Output,
    ) -> Result<Verdict> {
        self.report();
        let Some(content) = content else { return Ok(Verdict::Rejected) };
        match file.filter(|it| !is_dash(it)) {
            Some(file) if self.inputs.iter().any(|input| files::would_replace(file, input)) => {
                bail!("`{}` is an input of this command, and is not overwritten", file.display())
            }
            Some(file) => {
                files::write_if_changed(file, &content)
                    .with_context(|| format!("cannot write `{}`", file.display()))?;
            }
            None => output.line(content.strip_suffix('\n').unwrap_or(&content))?,
        }
        Ok(Verdict::Success)
    }
}

pub fn read(path: &Path) -> Result<Source> {
    let source = if is_dash(path) {
        files::read_source("<stdin>", std::io::stdin())
    } else {
        files::read_grammar(path)
    };
    source.with_context(|| format!("cannot read `{}`", path.display()))
}

/// Prints `diagnostics`, which are about `source`, and says whether one was an error.
pub fn report(diagnostics: &Diagnostics, source: &Source) -> Verdict {
    if !diagnostics.is_empty() {
        let renderer = if output::has_colour() { Renderer::styled() } else { Renderer::plain() };
        output::complain(&(diagnostics.render_by(source, &renderer) + "\n"));
    }
    if diagnostics.has_errors() { Verdict::Rejected } else { Verdict::Success }
}
