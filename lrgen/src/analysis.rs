//! The stages in order, from a grammar's text to its table and the verdict on it.

use crate::automaton::{self, MAX_STATES, TooLarge};
use crate::diagnostic::{Concern, Diagnostic, Diagnostics, Severity};
use crate::explain::{self, Explain};
use crate::grammar::{self, Algorithm, Backend, Grammar};
use crate::rewrite::{self, Rewriting};
use crate::source::{MAX_FILE_BYTES, Source};
use crate::syntax::ast::File;
use crate::syntax::{self, Dialect};
use crate::table::Table;
use std::cell::LazyCell;

pub struct Analysis {
    pub grammar: Grammar,
    pub table: Table,
    /// If `grammar` has been rewritten for more lookahead, the user's own, with only the conflicts that are left.
    pub original: Option<Box<Self>>,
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
    resolve(&parse(source, dialect, diagnostics)?, source, overrides, diagnostics)
}

/// The first half of [`read`].
pub fn parse(source: &Source, dialect: Dialect, diagnostics: &mut Diagnostics) -> Option<File> {
    // After a syntax error, the names that a broken declaration would have given would all be reported
    // as undefined.
    check_size(source, diagnostics)
        .then(|| syntax::parse(source, dialect, diagnostics))
        .filter(|file| !file.has_errors)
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
        let mut original = Self::as_written(grammar, diagnostics)?;
        let Self { grammar, table, .. } = &mut original;
        let is_wanted =
            |_: &_| !table.conflicts.is_empty() && !grammar.settings.is_glr && !grammar.is_cyclic;
        let Some((k, setting)) = grammar.settings.lookahead.filter(is_wanted) else {
            return Some(original);
        };
        let rewriting = match rewrite::rewrite(grammar, table, k) {
            Ok(rewriting) if rewriting.steps.is_empty() => return Some(original),
            Ok(rewriting) => rewriting,
            // With one token, the conflicts say it better.
            Err(_) if k == 1 => return Some(original),
            Err(refusal) => {
                diagnostics.push(refusal.diagnostic(grammar, k));
                return Some(original);
            }
        };
        table.conflicts.retain(|it| Rewriting::leaves(&rewriting.ambiguities, grammar, it));
        let rewritten = Self::as_written(rewriting.grammar, diagnostics)?;
        rewrite::check_features(&rewritten.grammar, &rewritten.table, setting, diagnostics);
        Some(Self { original: Some(Box::new(original)), ..rewritten })
    }

    /// The grammar whose actions the parser runs.
    pub fn users_grammar(&self) -> &Grammar {
        self.original.as_ref().map_or(&self.grammar, |it| &it.grammar)
    }

    fn as_written(grammar: Grammar, diagnostics: &mut Diagnostics) -> Option<Self> {
        let algorithm = grammar.settings.algorithm;
        match automaton::build(&grammar, algorithm) {
            Ok(automaton) => Some(Self {
                table: Table::new(&grammar, &automaton),
                grammar,
                original: None,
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
        self.original.as_deref().unwrap_or(self).report_conflicts(source, diagnostics, explain);
        diagnostics.extend(crate::table::packed::check_limits(&self.grammar, &self.table).err());
    }

    pub fn report_conflicts(
        &self,
        source: &Source,
        diagnostics: &mut Diagnostics,
        explain: &mut Explain,
    ) {
        let Self { grammar, table, .. } = self;
        let unexpected = table.unexpected_conflicts(grammar, diagnostics);
        if !unexpected.is_empty() {
            let lookahead = LazyCell::new(|| {
                let may_help = !grammar.is_cyclic && !grammar.settings.is_glr;
                may_help.then(|| rewrite::hint(grammar, table)).flatten()
            });
            diagnostics.extend(explain::report(
                source,
                grammar,
                table,
                unexpected,
                explain,
                &|| *lookahead,
            ));
        }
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
    crate::emit::emit(source, analysis.users_grammar(), &analysis.grammar, &analysis.table)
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
