//! From a grammar and its table to Rust source.
//!
//! [`emit`] lists the parts of the file in their order, which is meant for a reader: what the grammar
//! says comes first, and what only makes it fast comes last. Each part is a function that returns its
//! [`Lines`]. The file's private names start with `lr` or `Lr`, to keep clear of the prologue's.
//!
//! Items that hold the user's code keep their lints, but for those that the user could not mend.

mod actions;
mod calls;
mod direct;
mod entry_points;
mod function;
mod glr;
mod header;
pub mod identifiers;
mod items;
mod layout;
mod lexer;
mod lines;
mod locations;
mod names;
mod parameters;
mod reductions;
mod semantics;
mod skips;
mod sources;
mod stacks;
mod tables;
mod tokens;
pub mod tree;
mod typed;
mod unread;
mod users_names;
mod values;

use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::source::{Source, Span};
use crate::table::Table;
use crate::table::packed::Packed;
use lines::Lines;
use names::Names;
use stacks::Stacks;

/// The version of the runtime's hidden module that the code is written for. It goes up with each
/// release whose code an earlier runtime cannot run.
const FORMAT_VERSION: u32 = 3;

/// `table` is that of `parsed`, which is `grammar` unless that has been rewritten for more lookahead.
pub fn emit(
    source: &Source,
    grammar: &Grammar,
    parsed: &Grammar,
    table: &Table,
) -> Result<String, Diagnostic> {
    let packed = Packed::new(parsed, table, None)?;
    let (names, stacks) = (Names::new(source, grammar), Stacks::new(grammar));
    let lags = !packed.covers.is_empty();
    let rewritten_names = lags.then(|| Names::new(source, parsed));
    let direct_code = match (lags, table.bindings.is_empty()) {
        (true, _) => None,
        (false, true) => direct::write(grammar, table, &packed, &names, &stacks),
        (false, false) => {
            direct::write(grammar, table, &Packed::for_direct_code(parsed, table)?, &names, &stacks)
        }
    };

    let mut lines = header::header(source, parsed, table, direct_code.is_some());
    lines.append(tables::module(
        parsed,
        table,
        &packed,
        rewritten_names.as_ref().unwrap_or(&names),
    ));
    lines.append(runtime_checks(grammar));
    lines.append(users_items(source, "Prologue", &grammar.settings.prologues));
    lines.append(tokens::tokens(grammar, &names));
    lines.append(entry_points::entry_points(grammar, &names, &stacks, lags));
    if grammar.settings.tree.is_some() {
        lines.append(tree::tree(grammar, &names));
    }
    lines.append(actions::actions(source, grammar, table, &names, &stacks));
    if let Some(lexicon) = grammar.lexicon() {
        let token_sets = direct_code.as_ref().map_or(&[][..], |it| &it.token_sets);
        lines.append(lexer::module(grammar, lexicon, &names, token_sets));
    }
    lines.append(values::value_stacks(grammar, &names, &stacks));

    let mut methods = semantics::items(grammar, table, &names, &stacks);
    if grammar.settings.is_glr {
        methods.paragraph(glr::items(grammar, &names, &stacks));
    }
    match direct_code {
        Some(code) => methods.append(code.items),
        None if lags => {}
        None => methods.append(skips::item(grammar, table, &packed, &stacks)),
    }
    lines.paragraph(Lines::of("// The runtime calls these methods as it runs the tables."));
    lines.append(values::implementation(grammar, &names.allowance(), "lr::Semantics", methods));

    lines.append(users_items(source, "Epilogue", &grammar.settings.epilogues));
    Ok(lines.finish())
}

fn runtime_checks(grammar: &Grammar) -> Lines {
    let mut lines = Lines::default();
    lines.heading(
        "Runtime",
        "`lr` is the part of lrgen-runtime that serves generated code. It has the loop that runs the tables.\n\
         `lr::Vec`, `lr::Option` and the like are the usual ones, under names that a prologue cannot hide.",
    );
    lines.line("use ::lrgen_runtime::__private as lr;");
    lines.line(format!(
        "const _: () = lr::check_format({FORMAT_VERSION}); // Fails if the runtime is too old."
    ));
    let features = [("glr", grammar.settings.is_glr), ("tree", grammar.settings.tree.is_some())];
    for (feature, _) in features.into_iter().filter(|it| it.1) {
        lines.line(format!(
            "lr::require_{feature}!(); // Fails if the runtime lacks the feature `{feature}`."
        ));
    }
    lines
}

fn users_items(source: &Source, title: &str, spans: &[Span]) -> Lines {
    let mut lines = Lines::default();
    if spans.iter().all(|&span| source.slice(span).trim().is_empty()) {
        return lines;
    }
    lines.heading(title, "This code is copied from the grammar.");
    for &span in spans {
        let (code, masked) = (source.slice(span), users_names::masked(source, span));
        lines.line("");
        lines.verbatim(
            locations::with_locations(source, code, &masked, span.start).trim_matches('\n'),
        );
    }
    lines
}
