//! `lrgen check`

use super::output::{self, Format, Output, tabular};
use super::{Session, Verdict, cargo, package, places, progress, session};
use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::explain::{Cause, Explanation, plan_in};
use crate::grammar::Grammar;
use crate::source::{Edit, Source};
use crate::table::Conflict;
use crate::table::packed::Packed;
use crate::text::count;
use crate::workbench::check::{Explanations, explain_all};
use crate::workbench::coverage;
use crate::workbench::means::{self, Lack};
use anyhow::Result;
use lrgen_runtime::Position;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Options {
    #[arg(required_unless_present = "cargo")]
    pub grammar: Option<PathBuf>,
    /// Run `cargo check` too, and show rustc's errors at their places in the grammars
    #[arg(long)]
    cargo: bool,
    /// Do not search for examples of the conflicts
    #[arg(long)]
    no_explain: bool,
    /// List each place where a syntax error can be detected, and the entry that covers it; and say where
    /// recovery lacks a placeholder
    #[arg(long)]
    errors: bool,
}

pub fn run(mut session: Session, options: &Options, output: &mut Output) -> Result<Verdict> {
    let (explains, lists_errors) = (!options.no_explain, options.errors);
    let formats: &[Format] =
        if lists_errors { &tabular(Format::Json) } else { &[Format::Json, Format::Text] };
    let format = output.format(formats)?;
    let chosen = session.source.features.clone();
    let path = options.grammar.as_deref().filter(|_| options.cargo).map(crate::files::resolved);
    let folder = path.and_then(|it| it.parent().map(Path::to_owned));
    if let Some(folder) = &folder {
        session.use_features_of_package(features_in_build(folder, &chosen)?);
    }
    let grammar = session.read_to_check();
    let Some(analysis) = grammar.and_then(|grammar| session.analyse(grammar)) else {
        if format == Format::Json {
            output.json(&json!({
                "accepted": false,
                "rules": null,
                "states": null,
                "shift_reduce": null,
                "reduce_reduce": null,
                "conflicts": [],
                "edits": [],
            }))?;
        }
        return Ok(session.report());
    };
    let Analysis { grammar, table, .. } = &analysis;

    let mut explanations = Explanations::new();
    progress::showing("explaining conflicts", || {
        if explains && format == Format::Json {
            explanations = explain_all(&analysis, usize::MAX);
        }
        analysis.judge(&session.source, &mut session.diagnostics, &mut |explainer, conflict| {
            let known = explanations.get(&(conflict.state, conflict.terminal)).cloned();
            known.or_else(|| explains.then(|| explainer.explain(conflict)))
        });
    });
    let places = lists_errors.then(|| {
        let places = Packed::new(grammar, table, None).and_then(|packed| {
            progress::showing("searching", || coverage::places(grammar, &packed))
        });
        places.map_err(|error| session.diagnostics.push(error)).unwrap_or_default()
    });
    let lacks = if lists_errors { means::lacks(analysis.users_grammar()) } else { Vec::new() };
    session.diagnostics.extend(lacks.iter().map(|it| it.diagnostic(analysis.users_grammar())));
    let edits: Value =
        plan_in(&session.diagnostics).map(|it| edit_json(it, &session.source)).collect();
    let (mut verdict, mut from_rustc) = (session.report(), None);
    if let Some(folder) = folder.filter(|_| verdict == Verdict::Success) {
        let checked = progress::showing("running cargo", || cargo::check(&folder, &chosen))?;
        if checked.has_succeeded && !checked.compiled.contains(session.source.file_name()) {
            let message =
                "cargo has compiled no parser of this grammar, so its actions are not checked";
            let help =
                "if the target that includes it needs a feature, give that with `--features`";
            session.diagnostics.push(Diagnostic::new(Severity::Warning, message).help(help));
            session.report();
        }
        let (compiled, found) = show_compiled(checked);
        (verdict, from_rustc) = (compiled, Some(found));
    }

    let rules = grammar.useful_rules().count() - grammar.start_rules.len();
    let counts = table.counts();
    if format == Format::Json {
        let conflict = |conflict: &Conflict| {
            conflict_json(grammar, conflict, explanations.get(&(conflict.state, conflict.terminal)))
        };
        let mut result = json!({
            "accepted": matches!(verdict, Verdict::Success),
            "rules": rules,
            "states": table.rows.len(),
            "shift_reduce": counts.shift_reduce,
            "reduce_reduce": counts.reduce_reduce,
            "conflicts": table.conflicts.iter().map(conflict).collect::<Vec<Value>>(),
            "edits": edits,
        });
        if let Some(places) = &places {
            result["places"] = places.iter().map(|place| places::json(place, &analysis)).collect();
            let lack = |it: &Lack| json!({ "start": grammar.name(it.start), "placeholders": grammar.names(&it.remedies) });
            result["without_value"] = lacks.iter().map(lack).collect();
        }
        if let Some(found) = from_rustc {
            result["rustc"] = found;
        }
        output.json(&result)?;
    } else if let Some(places) = &places {
        places::print(&analysis, places, format, output)?;
    } else {
        output.line(format!(
            "{}: {}, {}, {} shift/reduce and {}",
            grammar.settings.algorithm.title(),
            count(rules, "rule"),
            count(table.rows.len(), "state"),
            counts.shift_reduce,
            count(counts.reduce_reduce, "reduce/reduce conflict"),
        ))?;
    }
    Ok(verdict)
}

/// `--cargo` without a grammar.
pub fn run_cargo_alone(features: &[String], output: &mut Output) -> Result<Verdict> {
    let format = output.format(&[Format::Json, Format::Text])?;
    let folder = std::env::current_dir()?;
    let checked = progress::showing("running cargo", || cargo::check(&folder, features))?;
    let (verdict, found) = show_compiled(checked);
    if format == Format::Json {
        output.json(&json!({ "accepted": verdict == Verdict::Success, "rustc": found }))?;
    }
    Ok(verdict)
}

/// What the build script of the package at `folder` sees, if `chosen` are given to cargo.
fn features_in_build(folder: &Path, chosen: &[String]) -> Result<Vec<String>> {
    // That there is no package is said later, as the grammar's own errors are of more use.
    let Ok(workspace) = package::workspace(folder) else { return Ok(chosen.to_vec()) };
    let Some(package) = package::around(&workspace, folder) else { return Ok(chosen.to_vec()) };
    package::check_features(&[package], chosen)?;
    Ok(package::enabled_features(package, chosen))
}

/// Prints what rustc has said, and returns as JSON what of that is about grammars.
fn show_compiled(checked: cargo::Checked) -> (Verdict, Value) {
    let mut found = Vec::new();
    for text in &checked.others {
        output::complain(text);
    }
    for (source, all) in checked.grammars.into_values() {
        for Diagnostic { severity, message, labels, .. } in &all {
            let (offset, (file, _)) = (labels[0].span.start, source.place(labels[0].span.start));
            let Position { line, column, .. } =
                Position::of(source.slice(file.span), offset - file.span.start);
            let is_error = *severity == Severity::Error;
            found.push(json!({ "file": file.path, "line": line, "column": column, "message": message, "error": is_error }));
        }
        let mut diagnostics = Diagnostics::default();
        diagnostics.extend(all);
        session::report(&diagnostics, &source);
    }
    (if checked.has_succeeded { Verdict::Success } else { Verdict::Rejected }, found.into())
}

fn edit_json(Edit { span, text }: &Edit, source: &Source) -> Value {
    let [start, end] = [span.start, span.end].map(|it| source.byte_in_file(it));
    json!({ "file": source.place(span.start).0.path, "start": start, "end": end, "text": text })
}

fn conflict_json(
    grammar: &Grammar,
    conflict: &Conflict,
    explanation: Option<&Explanation>,
) -> Value {
    let token = grammar.name(conflict.terminal);
    let example =
        explanation.into_iter().flat_map(|it| grammar.names(&it.prefix).into_iter().chain([token]));
    let is_ambiguous = explanation.is_some_and(|it| it.cause == Cause::Ambiguity);
    let tree = explanation.filter(|_| is_ambiguous).and_then(|it| it.readings[0].1.as_ref());
    let sentence: Option<Vec<&str>> = tree.map(|tree| {
        tree.frontier().into_iter().flatten().map(|symbol| grammar.name(symbol)).collect()
    });
    json!({
        "state": conflict.state.0,
        "token": token,
        "shift": conflict.shifts,
        "reduce": conflict.rules.iter().map(|rule| rule.0).collect::<Vec<u32>>(),
        "example": example.collect::<Vec<&str>>(),
        "ambiguous": is_ambiguous,
        "sentence": sentence,
    })
}
