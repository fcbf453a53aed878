//! Prints the places of errors, for `lrgen check --errors`.

use super::output::{Format, Output};
use crate::analysis::Analysis;
use crate::grammar::Grammar;
use crate::workbench::coverage::Place;
use serde_json::{Value, json};

fn items(place: &Place, analysis: &Analysis) -> Vec<String> {
    let kernel = &analysis.table.rows[place.state].state.kernel;
    kernel.iter().map(|&item| analysis.table.items.text(&analysis.grammar, item)).collect()
}

fn entry_name<'a>(place: &Place, grammar: &'a Grammar) -> Option<&'a str> {
    place.entry.map(|entry| grammar.entries[entry].name.as_str())
}

pub fn json(place: &Place, analysis: &Analysis) -> Value {
    let grammar = &analysis.grammar;
    json!({
        "state": place.state.0,
        "tokens": grammar.names(&place.tokens),
        "example": grammar.names(&place.example),
        "entry": entry_name(place, grammar),
        "items": items(place, analysis),
    })
}

pub fn print(
    analysis: &Analysis,
    places: &[Place],
    format: Format,
    output: &mut Output,
) -> anyhow::Result<()> {
    let grammar = &analysis.grammar;
    let row = |place: &Place| -> Vec<String> {
        let tokens = grammar.names(&place.tokens);
        vec![
            place.state.to_string(),
            entry_name(place, grammar).unwrap_or("none").to_owned(),
            grammar.names(&place.example).join(" "),
            items(place, analysis).swap_remove(0),
            if format == Format::Text {
                crate::text::enumeration(&tokens)
            } else {
                tokens.join(" ")
            },
        ]
    };
    let header: Vec<String> = ["state", "entry", "example", "at", "on"].map(str::to_owned).into();
    output.table(format, [header].into_iter().chain(places.iter().map(row)))?;
    if format == Format::Text {
        let covered = places.iter().filter(|place| place.entry.is_some()).count();
        output.line(format!(
            "\nentries cover {covered} of {}",
            crate::text::count(places.len(), "place")
        ))?;
    }
    Ok(())
}
