//! `lrgen sets`

use super::output::{Format, Output, tabular};
use super::{Method, Session, Verdict};
use crate::diagnostic::Concern;
use crate::grammar::SymbolId;
use crate::workbench::automata::names;
use crate::workbench::methods::{operator, simple};
use anyhow::Result;
use serde_json::{Map, Value, json};

pub fn run(mut session: Session, output: &mut Output) -> Result<Verdict> {
    let format = output.format(&tabular(Format::Text))?;
    let grammar = session.grammar(Concern::Rules);
    let verdict = session.report();
    let Some(grammar) = &grammar else { return Ok(verdict) };
    let columns = match session.method {
        Some(Method::SimplePrecedence) => {
            [("lead", simple::lead(grammar)), ("last", simple::last(grammar))]
        }
        Some(Method::OperatorPrecedence) => {
            [("leading", operator::leading(grammar)), ("trailing", operator::trailing(grammar))]
        }
        _ => [("first", grammar.sets.first.clone()), ("follow", grammar.follow())],
    };
    if format == Format::Json {
        let entry = |symbol: SymbolId| {
            let sets = columns
                .iter()
                .map(|(name, sets)| ((*name).to_owned(), names(grammar, &sets[symbol]).into()));
            let fields: Map<String, Value> =
                [("nullable".to_owned(), json!(grammar.sets.nullable[symbol]))]
                    .into_iter()
                    .chain(sets)
                    .collect();
            (grammar.name(symbol), fields)
        };
        let all: Value = grammar.useful_nonterminals().map(entry).collect();
        output.json(&json!({ "nonterminals": all }))?;
    } else {
        let row = |symbol: SymbolId| -> Vec<String> {
            let sets = columns.iter().map(|(_, sets)| names(grammar, &sets[symbol]).join(" "));
            [grammar.name(symbol), if grammar.sets.nullable[symbol] { "yes" } else { "no" }]
                .map(str::to_owned)
                .into_iter()
                .chain(sets)
                .collect()
        };
        let header: Vec<String> =
            ["symbol", "nullable", columns[0].0, columns[1].0].map(str::to_owned).into();
        output.table(format, [header].into_iter().chain(grammar.useful_nonterminals().map(row)))?;
    }
    Ok(verdict)
}
