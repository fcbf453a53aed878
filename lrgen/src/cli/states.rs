//! `lrgen states`

use super::diagram::Diagram;
use super::output::{Format, Output};
use super::{Session, Verdict, sets};
use crate::analysis::Analysis;
use crate::automaton::{Closure, ItemId, ItemLookaheads, Items, StateId};
use crate::diagnostic::Concern;
use crate::grammar::{Algorithm, Grammar};
use crate::text::aligned;
use anyhow::Result;
use serde_json::{Value, json};
use std::collections::HashMap;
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
    let format: Format =
        output.format(&[Format::Text, Format::Dot, Format::Mermaid, Format::Json])?;
    let Some(mut grammar) = session.grammar(Concern::Rules) else { return Ok(session.report()) };
    if options.nfa {
        session.report();
        return nfa(&grammar).write(format, output).map(|()| Verdict::Success);
    }
    if options.merges {
        grammar.settings.algorithm = Algorithm::Canonical;
    }
    let analysis: Option<Analysis> = session.analyse(grammar);
    let verdict: Verdict = session.report();
    match analysis {
        Some(analysis) if options.merges => merges(session, analysis, format, output),
        Some(analysis) if format == Format::Json => {
            output.json(&states_json(&analysis, options.kernels)).map(|()| verdict)
        }
        Some(analysis) => {
            automaton(&analysis, options.kernels).write(format, output).map(|()| verdict)
        }
        None => Ok(verdict),
    }
}

/// The items of each state, each with its lookaheads if the method gives it any.
fn item_sets(
    analysis: &Analysis,
    kernels_only: bool,
) -> impl Iterator<Item = Vec<(String, Vec<&str>)>> {
    let Analysis { grammar, automaton, table } = analysis;
    let lookaheads = ItemLookaheads::new(grammar, automaton);
    let mut closure = Closure::new(&table.items);
    table.rows.iter().map(move |row| {
        let items: &[ItemId] =
            if kernels_only { &row.state.kernel } else { closure.closure(&row.state.kernel) };
        let describe = |&item: &ItemId| {
            (
                table.items.text(grammar, item),
                lookaheads
                    .of(row.origin, item)
                    .map_or(Vec::new(), |set| sets::names(grammar, &set)),
            )
        };
        items.iter().map(describe).collect()
    })
}

fn item_lines(items: &[(String, Vec<&str>)]) -> Vec<String> {
    let row = |(item, lookaheads): &(String, Vec<&str>)| {
        [item.clone()]
            .into_iter()
            .chain((!lookaheads.is_empty()).then(|| format!("[{}]", lookaheads.join(" "))))
            .collect()
    };
    aligned(&items.iter().map(row).collect::<Vec<Vec<String>>>())
}

fn automaton(analysis: &Analysis, kernels_only: bool) -> Diagram {
    let mut diagram = Diagram { is_numbered: true, ..Diagram::default() };
    for (row, items) in analysis.table.rows.iter().zip(item_sets(analysis, kernels_only)) {
        let state: usize = diagram
            .node([format!("state {}", diagram.nodes.len())].into_iter().chain(item_lines(&items)));
        row.state.transitions.iter().for_each(|it| {
            diagram.edge(state, analysis.grammar.name(it.symbol), it.target.index())
        });
    }
    diagram
}

fn states_json(analysis: &Analysis, kernels_only: bool) -> Value {
    let mut states: Vec<Value> = Vec::new();
    for (row, items) in analysis.table.rows.iter().zip(item_sets(analysis, kernels_only)) {
        let items = items.into_iter().enumerate().map(|(index, (item, lookaheads))| {
            let is_kernel: bool = index < row.state.kernel.len();
            json!({ "item": item, "kernel": is_kernel, "lookaheads": lookaheads })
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

fn nfa(grammar: &Grammar) -> Diagram {
    let (items, mut diagram) = (Items::new(grammar), Diagram::default());
    let all: Vec<ItemId> = (0..items.next.len())
        .map(ItemId::new)
        .filter(|&it| grammar.rules[items.rule[it]].is_useful)
        .collect();
    let nodes: HashMap<ItemId, usize> = all.iter().copied().zip(0..).collect();
    for (node, &item) in all.iter().enumerate() {
        diagram.node([items.text(grammar, item)]);
        let Some(symbol) = items.next[item] else { continue };
        diagram.edge(node, grammar.name(symbol), nodes[&item.advanced()]);
        grammar.symbols[symbol]
            .rules
            .iter()
            .for_each(|&rule| diagram.edge(node, "ε", nodes[&items.at(rule, 0)]));
    }
    diagram
}

fn merges(
    mut session: Session,
    canonical: Analysis,
    format: Format,
    output: &mut Output,
) -> Result<Verdict> {
    let kernels: Vec<Vec<String>> =
        item_sets(&canonical, true).map(|items| item_lines(&items)).collect();
    let mut by_core: HashMap<StateId, Vec<usize>> = HashMap::new();
    canonical
        .table
        .rows
        .iter()
        .enumerate()
        .for_each(|(number, row)| by_core.entry(row.state.core).or_default().push(number));
    let mut grammar: Grammar = canonical.grammar;
    grammar.settings.algorithm = Algorithm::Lalr;
    let Some(lalr) = session.analyse(grammar) else { return Ok(session.report()) };
    let groups = lalr
        .table
        .rows
        .iter()
        .map(|row| by_core.remove(&row.state.core).unwrap_or_default())
        .enumerate();

    let mut diagram = Diagram { is_numbered: true, ..Diagram::default() };
    let mut all: Vec<Value> = Vec::new();
    for (state, merged) in groups {
        all.push(json!({ "lalr": state, "canonical": merged }));
        let numbers: Vec<String> = merged.iter().map(usize::to_string).collect();
        let title: String = format!(
            "LALR(1) state {state} is LR(1) state{} {}",
            if merged.len() == 1 { "" } else { "s" },
            numbers.join(", ")
        );
        let items = merged.iter().flat_map(|&number| {
            kernels[number].iter().map(move |line| format!("{number}: {line}"))
        });
        diagram.node([title].into_iter().chain(items));
        if format != Format::Text {
            lalr.table.rows[state].state.transitions.iter().for_each(|it| {
                diagram.edge(state, lalr.grammar.name(it.symbol), it.target.index())
            });
        }
    }
    if format == Format::Json {
        output.json(&json!({ "merges": all }))
    } else {
        diagram.write(format, output)
    }
    .map(|()| Verdict::Success)
}
