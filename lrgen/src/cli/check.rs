//! `lrgen check`

use super::output::{Format, Output, tabular};
use super::{Session, Verdict, places, progress};
use crate::analysis::Analysis;
use crate::explain::{Cause, Explanation};
use crate::grammar::Grammar;
use crate::table::Conflict;
use crate::table::packed::Packed;
use crate::text::count;
use crate::workbench::check::{Explanations, explain_all};
use crate::workbench::coverage;
use anyhow::Result;
use serde_json::{Value, json};

#[derive(clap::Args)]
pub struct Options {
    pub grammar: std::path::PathBuf,
    /// Do not search for examples of the conflicts
    #[arg(long)]
    no_explain: bool,
    /// List each place where a syntax error can be detected, and the entry that covers it
    #[arg(long)]
    errors: bool,
}

pub fn run(mut session: Session, options: &Options, output: &mut Output) -> Result<Verdict> {
    let (explains, lists_errors) = (!options.no_explain, options.errors);
    let formats: &[Format] =
        if lists_errors { &tabular(Format::Json) } else { &[Format::Json, Format::Text] };
    let format = output.format(formats)?;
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
    let verdict = session.report();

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
        });
        if let Some(places) = &places {
            result["places"] = places.iter().map(|place| places::json(place, &analysis)).collect();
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
