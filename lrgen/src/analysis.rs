//! The stages in order, from a grammar's text to its table and the verdict on it.

use crate::automaton::{self, Automaton, MAX_STATES, TooLarge};
use crate::diagnostic::{Concern, Diagnostic, Diagnostics, Severity};
use crate::explain::{self, Explainer, Explanation};
use crate::grammar::{self, Algorithm, Backend, Grammar};
use crate::source::{MAX_FILE_BYTES, Source};
use crate::syntax::{self, Dialect};
use crate::table::{Conflict, Table};

/// The most groups of conflicts that are searched for examples when they are reported.
const MAX_EXPLAINED_GROUPS: usize = 50;

pub struct Analysis {
    pub grammar: Grammar,
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub automaton: Automaton,
    pub table: Table,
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
    if source.size > MAX_FILE_BYTES {
        let message = format!("the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20);
        diagnostics.push(Diagnostic::new(Severity::Error, message));
        return None;
    }
    let file = syntax::parse(source, dialect, diagnostics)?;
    let mut grammar: Grammar = grammar::build(&file, source, diagnostics)?;
    grammar.settings.algorithm = overrides.algorithm.unwrap_or(grammar.settings.algorithm);
    grammar.settings.backend = overrides.backend.unwrap_or(grammar.settings.backend);
    Some(grammar)
}

impl Analysis {
    pub fn new(grammar: Grammar, diagnostics: &mut Diagnostics) -> Option<Self> {
        let algorithm: Algorithm = grammar.settings.algorithm;
        match automaton::build(&grammar, algorithm) {
            Ok(automaton) => {
                Some(Self { table: Table::new(&grammar, &automaton), grammar, automaton })
            }
            Err(TooLarge) => {
                let message =
                    format!("the {} automaton of this grammar is too large", algorithm.title());
                let error = Diagnostic::new(Severity::Error, message)
                    .note(format!("the limit is {MAX_STATES} states, or fewer if they are large"));
                let is_canonical: bool = algorithm == Algorithm::Canonical;
                diagnostics.push(if is_canonical {
                    error.help("`ielr` takes the same actions with far fewer states")
                } else {
                    error
                });
                None
            }
        }
    }

    /// Reports what is wrong with the table. `explain` gives a conflict's explanation, if one is wanted.
    pub fn judge(
        &self,
        diagnostics: &mut Diagnostics,
        explain: &mut dyn FnMut(&mut Explainer, &Conflict) -> Option<Explanation>,
    ) {
        self.table.lint(&self.grammar, diagnostics);
        let unexpected: Vec<&Conflict> =
            self.table.unexpected_conflicts(&self.grammar, diagnostics);
        if unexpected.is_empty() {
            return;
        }
        let mut explainer = Explainer::new(&self.grammar, &self.table);
        for (index, group) in explain::groups(unexpected).iter().enumerate() {
            let explanation =
                (index < MAX_EXPLAINED_GROUPS).then(|| explain(&mut explainer, group[0])).flatten();
            diagnostics.push(explain::report(&explainer, group, explanation.as_ref()));
        }
        let message =
            format!("to accept the conflicts as they are, declare {}", self.expectations());
        let summary = Diagnostic::new(
            Severity::Error,
            "the grammar has conflicts that precedence leaves open",
        );
        diagnostics.push(
            summary
                .help(message + "; a shift then wins, or else the earlier rule")
                .concerning(Concern::Parser),
        );
    }

    /// The lines that account for the conflicts.
    fn expectations(&self) -> String {
        let counts = self.table.counts_by_core();
        let lines = [("%expect", counts.shift_reduce), ("%expect-rr", counts.reduce_reduce)];
        lines
            .iter()
            .filter(|line| line.1 > 0)
            .map(|(name, count)| format!("`{name} {count}`"))
            .collect::<Vec<String>>()
            .join(" and ")
    }
}

/// All the stages: the Rust source of the parser, unless there are errors.
pub fn generate(
    source: &Source,
    overrides: Overrides,
    diagnostics: &mut Diagnostics,
) -> Option<String> {
    let grammar: Grammar = read(source, Dialect::Lrgen, overrides, diagnostics)?;
    if !grammar.language.may_be_rust() {
        diagnostics.limit_to(Concern::Parser);
        let error =
            Diagnostic::new(Severity::Error, "the actions and types of this grammar are not Rust");
        let note = "it has a `%union`, a `%language`, or a prologue of C or Go";
        diagnostics
            .push(error.note(note).help("`lrgen convert` turns it into a grammar that builds"));
        return None;
    }
    let analysis = Analysis::new(grammar, diagnostics)?;
    analysis.judge(diagnostics, &mut |explainer, conflict| Some(explainer.explain(conflict)));
    if diagnostics.has_errors() {
        return None;
    }
    crate::emit::emit(source, &analysis.grammar, &analysis.table)
        .map_err(|error| diagnostics.push(error))
        .ok()
}
