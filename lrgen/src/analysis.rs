//! The stages in order, from a grammar's text to its table and the verdict on it.

use crate::automaton::{self, MAX_STATES, TooLarge};
use crate::diagnostic::{Concern, Diagnostic, Diagnostics, Severity};
use crate::explain::{self, Explain};
use crate::grammar::{self, Algorithm, Backend, Grammar};
use crate::source::{MAX_FILE_BYTES, Source};
use crate::syntax::ast::File;
use crate::syntax::{self, Dialect};
use crate::table::Table;

pub struct Analysis {
    pub grammar: Grammar,
    pub table: Table,
    /// As it was before precedence had a say. Only the tools show it.
    #[cfg(feature = "cli")]
    pub automaton: automaton::Automaton,
}

/// What takes the place of a grammar's own `%define`s.
#[derive(Clone, Copy, Debug, Default)]
pub struct Overrides {
    pub algorithm: Option<Algorithm>,
    pub backend: Option<Backend>,
}

/// There may be a grammar even after errors.
pub fn read(
    source: &Source,
    dialect: Dialect,
    overrides: Overrides,
    diagnostics: &mut Diagnostics,
) -> Option<Grammar> {
    if !check_size(source, diagnostics) {
        return None;
    }
    let file = syntax::parse(source, dialect, diagnostics);
    // Names that a broken declaration would have given would all be reported as undefined.
    if file.has_errors {
        return None;
    }
    resolve(&file, source, overrides, diagnostics)
}

/// The second half of [`read`].
pub fn resolve(
    file: &File,
    source: &Source,
    overrides: Overrides,
    diagnostics: &mut Diagnostics,
) -> Option<Grammar> {
    let mut grammar = grammar::build(file, source, diagnostics)?;
    grammar.settings.algorithm = overrides.algorithm.unwrap_or(grammar.settings.algorithm);
    grammar.settings.backend = overrides.backend.unwrap_or(grammar.settings.backend);
    Some(grammar)
}

/// Returns whether the file is within the limit.
pub fn check_size(source: &Source, diagnostics: &mut Diagnostics) -> bool {
    if source.size > MAX_FILE_BYTES {
        let message = format!("the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20);
        diagnostics.push(Diagnostic::new(Severity::Error, message));
    }
    source.size <= MAX_FILE_BYTES
}

impl Analysis {
    pub fn new(grammar: Grammar, diagnostics: &mut Diagnostics) -> Option<Self> {
        let algorithm = grammar.settings.algorithm;
        match automaton::build(&grammar, algorithm) {
            Ok(automaton) => Some(Self {
                table: Table::new(&grammar, &automaton),
                grammar,
                #[cfg(feature = "cli")]
                automaton,
            }),
            Err(TooLarge) => {
                let message =
                    format!("the {} automaton of this grammar is too large", algorithm.title());
                let error = Diagnostic::new(Severity::Error, message)
                    .note(format!("the limit is {MAX_STATES} states, or fewer if they are large"));
                let is_canonical = algorithm == Algorithm::Canonical;
                diagnostics.push(if is_canonical {
                    error.help("`ielr` takes the same actions with far fewer states")
                } else {
                    error
                });
                None
            }
        }
    }

    /// Reports what is wrong with the table.
    pub fn judge(&self, source: &Source, diagnostics: &mut Diagnostics, explain: &mut Explain) {
        self.table.lint(&self.grammar, diagnostics);
        let unexpected = self.table.unexpected_conflicts(&self.grammar, diagnostics);
        if !unexpected.is_empty() {
            diagnostics.extend(explain::report(
                source,
                &self.grammar,
                &self.table,
                unexpected,
                explain,
            ));
        }
        diagnostics.extend(crate::table::packed::check_limits(&self.grammar, &self.table).err());
    }
}

/// All the stages: the Rust source of the parser, unless there are errors.
pub fn generate(
    source: &Source,
    overrides: Overrides,
    diagnostics: &mut Diagnostics,
) -> Option<String> {
    let grammar = read(source, Dialect::Lrgen, overrides, diagnostics)?;
    if !grammar.language.may_be_rust() {
        diagnostics.limit_to(Concern::Parser);
        diagnostics.push(not_rust());
        return None;
    }
    let analysis = Analysis::new(grammar, diagnostics)?;
    analysis
        .judge(source, diagnostics, &mut |explainer, conflict| Some(explainer.explain(conflict)));
    if diagnostics.has_errors() {
        return None;
    }
    crate::emit::emit(source, &analysis.grammar, &analysis.table)
        .map_err(|error| diagnostics.push(error))
        .ok()
}

/// Why no parser is generated for a grammar whose language is C or Go.
pub fn not_rust() -> Diagnostic {
    Diagnostic::new(Severity::Error, "the actions and types of this grammar are not Rust")
        .note("it has a `%union`, a `%language`, or code of C or Go")
        .help("`lrgen convert` turns it into a grammar that builds")
        .concerning(Concern::Rust)
}
