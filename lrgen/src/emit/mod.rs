//! From a grammar and its table to Rust source.
//!
//! [`emit`] lists the parts of the file in their order, which is meant for a reader: what the grammar
//! says comes first, and what only makes it fast comes last. The file's private names start with
//! `lr` or `Lr`, to keep clear of the prologue's.
//!
//! Items that hold the user's code keep their lints, but for those that the user could not mend.

mod actions;
mod binding;
mod direct;
mod entry_points;
mod function;
mod glr;
mod header;
mod lexer;
mod lines;
mod locations;
pub mod names;
mod reductions;
mod scanner;
mod semantics;
mod shortcuts;
mod sources;
mod stacks;
mod tables;
mod tokens;
pub mod tree;
mod typed;
mod users_names;

use crate::diagnostic::Diagnostic;
use crate::grammar::{Generics, Grammar, Lexer};
use crate::source::{Source, Span};
use crate::syntax::Language;
use crate::syntax::code::{self, Closer};
use crate::table::Table;
use crate::table::packed::Packed;
use lines::{Lines, code_span, comment};
use names::Names;
use stacks::Stacks;
use users_names::UsersNames;

/// The version of the runtime's hidden module that the code is written for. It goes up with each
/// release whose code an earlier runtime cannot run.
const FORMAT_VERSION: u32 = 2;

/// For the larger items that hold none of the user's code. Small ones go in `lr::without_lints!`.
const ALLOWED: &str = "#[allow(unused, unused_qualifications, single_use_lifetimes, irrefutable_let_patterns, unit_bindings, clippy::all, clippy::pedantic)]";

/// For functions that are too large to copy in a build that does not optimise.
const INLINED_IF_OPTIMISED: &str = "#[cfg_attr(not(debug_assertions), inline(always))]";

/// What the parts of the file share.
struct Emitter<'a> {
    source: &'a Source,
    grammar: &'a Grammar,
    table: &'a Table,
    names: Names,
    generics: &'a Generics,
    stacks: Stacks,
    /// Whether the parser keeps the spans of symbols.
    has_spans: bool,
    /// Whether the table reduces some rules late, as it does under `lr.lookahead`.
    lags: bool,
    users_names: UsersNames<'a>,
}

/// `table` is that of `parsed`, which is `grammar` unless that has been rewritten for more lookahead.
pub fn emit(
    source: &Source,
    grammar: &Grammar,
    parsed: &Grammar,
    table: &Table,
) -> Result<String, Diagnostic> {
    let packed = Packed::new(parsed, table, None)?;
    let emitter =
        Emitter { lags: !packed.covers.is_empty(), ..Emitter::new(source, grammar, table) };
    let direct_code = if table.bindings.is_empty() {
        emitter.direct_code(&packed)
    } else {
        emitter.direct_code(&Packed::for_direct_code(parsed, table)?)
    };

    let mut lines = Lines::default();
    let rewritten = emitter.lags.then(|| Emitter::new(source, parsed, table));
    rewritten.as_ref().unwrap_or(&emitter).header(&mut lines, direct_code.is_some());
    rewritten.as_ref().unwrap_or(&emitter).tables(&mut lines, &packed);
    emitter.runtime_checks(&mut lines);
    emitter.users_items(&mut lines, "Prologue", &grammar.settings.prologues);
    emitter.tokens(&mut lines);
    emitter.entry_points(&mut lines);
    emitter.tree(&mut lines);
    emitter.actions(&mut lines);
    emitter.value_stacks(&mut lines);
    emitter.semantics(&mut lines, direct_code);
    emitter.users_items(&mut lines, "Epilogue", &grammar.settings.epilogues);
    Ok(lines.finish())
}

impl<'a> Emitter<'a> {
    fn new(source: &'a Source, grammar: &'a Grammar, table: &'a Table) -> Self {
        let settings = &grammar.settings;
        let spans = settings.prologues.iter().chain(&settings.epilogues);
        let items: Vec<String> = spans.map(|&span| masked(source, span)).collect();
        let users_names = UsersNames { grammar, items: items.join("\n") };
        Self {
            source,
            grammar,
            table,
            names: Names::new(grammar, &users_names),
            generics: &grammar.generics,
            stacks: Stacks::new(grammar),
            has_spans: settings.is_glr || grammar.actions.iter().any(|it| it.needs_spans()),
            lags: false,
            users_names,
        }
    }

    fn runtime_checks(&self, lines: &mut Lines) {
        lines.heading(
            "Runtime",
            "`lr` is the part of lrgen-runtime that serves generated code. It has the loop that runs the tables.\n\
             `lr::Vec`, `lr::Option` and the like are the usual ones, under names that a prologue cannot hide.",
        );
        lines.line("use ::lrgen_runtime::__private as lr;");
        lines.line(format!(
            "const _: () = lr::check_format({FORMAT_VERSION}); // Fails if the runtime is too old."
        ));
        let features = [
            ("logos", matches!(self.grammar.lexer, Lexer::Generated(_))),
            ("glr", self.is_glr()),
            ("tree", self.grammar.settings.tree.is_some()),
        ];
        for (feature, is_needed) in features {
            if is_needed {
                lines.line(format!(
                    "lr::require_{feature}!(); // Fails if the runtime lacks the feature `{feature}`."
                ));
            }
        }
    }

    fn users_items(&self, lines: &mut Lines, title: &str, spans: &[Span]) {
        if spans.iter().all(|&span| self.source.slice(span).trim().is_empty()) {
            return;
        }
        lines.heading(title, "This code is copied from the grammar.");
        for &span in spans {
            let (code, masked) = (self.source.slice(span), masked(self.source, span));
            lines.line("");
            lines.line(self.with_locations(code, &masked, span.start).trim_matches('\n'));
        }
    }

    /// What `?` fails with.
    fn error_type(&self) -> &str {
        self.grammar
            .settings
            .error_type
            .as_ref()
            .map_or("::lrgen_runtime::BoxedError", |ty| &ty.text)
    }

    /// `LrValues<'input>`
    fn values_type(&self) -> String {
        format!("LrValues{}", self.generics.arguments())
    }

    /// `impl<'input> Trait for LrValues<'input>`, where `prefix` is `Trait for `.
    fn values_impl(&self, prefix: &str) -> String {
        format!("impl{} {prefix}{}", self.generics.declaration(), self.values_type())
    }
}

/// The Rust code in `span`, with its strings and comments masked.
fn masked(source: &Source, span: Span) -> String {
    let code = code::scan(&source.text[..span.end], span.start, Closer::EndOfFile, Language::Rust);
    code.map_or(String::new(), |code| code.masked)
}
