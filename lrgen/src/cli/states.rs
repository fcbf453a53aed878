//! `lrgen states`

use super::output::{Format, Output};
use super::{Session, Verdict, diagram};
use crate::analysis::Analysis;
use crate::diagnostic::Concern;
use crate::grammar::{Algorithm, Grammar};
use crate::workbench::automata::{self, Item, Shown};
use crate::workbench::methods::MethodTable;
use crate::workbench::methods::llstar::Decisions;
use anyhow::Result;
use serde_json::{Value, json};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    pub grammar: PathBuf,
    /// Show the NFA of items, from which the subset construction makes the states
    #[arg(long, conflicts_with = "merges")]
    nfa: bool,
    /// Show which canonical LR(1) states each LALR(1) state merges
    #[arg(long)]
    merges: bool,
    /// Leave out the items that the closure adds
    #[arg(long)]
    kernels: bool,
}

pub fn run(mut session: Session, options: &Options, output: &mut Output) -> Result<Verdict> {
    let format = output.format(&[Format::Text, Format::Dot, Format::Mermaid, Format::Json])?;
    let Some(grammar) = session.grammar(Concern::Rules) else { return Ok(session.report()) };
    if options.merges {
        return merges(session, &grammar, format, output);
    }
    if options.nfa {
        let verdict = session.report();
        diagram::write(&automata::nfa(&grammar), format, output)?;
        return Ok(verdict);
    }
    let Some(analysis) = session.analyse(grammar) else { return Ok(session.report()) };
    let verdict = session.report();
    let shown = if options.kernels { Shown::Kernel } else { Shown::Closure };
    if format == Format::Json {
        output.json(&states_json(&analysis, shown))?;
    } else {
        diagram::write(&automata::automaton(&analysis, shown), format, output)?;
    }
    Ok(verdict)
}

/// The lookahead DFAs of LL(*).
pub fn decisions(mut session: Session, output: &mut Output) -> Result<Verdict> {
    let format = output.format(&[Format::Text, Format::Dot, Format::Mermaid, Format::Json])?;
    let Some(grammar) = session.grammar(Concern::Rules) else { return Ok(session.report()) };
    let decisions = Decisions::new(&grammar);
    session.diagnostics.extend(decisions.obstacle().map(super::table::not_in_class));
    let verdict = session.report();
    diagram::write(&decisions.diagram(), format, output).map(|()| verdict)
}

fn states_json(analysis: &Analysis, shown: Shown) -> Value {
    let mut states = Vec::new();
    for (row, items) in analysis.table.rows.iter().zip(automata::item_sets(analysis, shown)) {
        let items = items.into_iter().enumerate().map(|(index, Item { text, lookaheads })| {
            json!({ "item": text, "kernel": index < row.state.kernel.len(), "lookaheads": lookaheads })
        });
        let transitions =
            row.state.transitions.iter().map(|it| (analysis.grammar.name(it.symbol), it.target.0));
        states.push(json!({
            "state": states.len(),
            "items": items.collect::<Value>(),
            "transitions": transitions.collect::<Value>(),
        }));
    }
    json!({ "states": states })
}

fn merges(
    mut session: Session,
    grammar: &Grammar,
    format: Format,
    output: &mut Output,
) -> Result<Verdict> {
    let [canonical, lalr] = [Algorithm::Canonical, Algorithm::Lalr].map(|algorithm| {
        let mut grammar = grammar.clone();
        grammar.settings.algorithm = algorithm;
        session.analyse(grammar)
    });
    let verdict = session.report();
    let (Some(canonical), Some(lalr)) = (canonical, lalr) else { return Ok(verdict) };
    let merges = automata::merges(&lalr, &canonical);
    if format == Format::Json {
        let all = merges
            .iter()
            .enumerate()
            .map(|(state, merged)| json!({ "lalr": state, "canonical": merged }));
        output.json(&json!({ "merges": all.collect::<Value>() }))?;
    } else {
        let mut merged = automata::merged_states(&merges, &canonical);
        if format != Format::Text {
            automata::add_transitions(&mut merged, &lalr);
        }
        diagram::write(&merged, format, output)?;
    }
    Ok(verdict)
}
