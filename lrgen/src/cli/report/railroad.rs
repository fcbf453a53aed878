//! The rules as the page draws them in railroad diagrams, with shorthand in place.
//!
//! A track is a symbol's number, or a list that starts with `sequence`, `choice` or `loop`. A loop has the
//! track forward and the track back.

use crate::grammar::{Form, Grammar, Origin, SymbolId};
use serde_json::{Value, json};

/// For each nonterminal with a name, its number and its track.
pub fn diagrams(grammar: &Grammar) -> Value {
    let named = grammar.useful_nonterminals().filter(|&it| has_diagram(grammar, it));
    named.map(|symbol| json!([symbol.0, rules(grammar, symbol)])).collect()
}

fn has_diagram(grammar: &Grammar, symbol: SymbolId) -> bool {
    matches!(grammar.symbols[symbol].origin, Origin::Named | Origin::Shorthand(Form::Call { .. }))
}

fn node(kind: &str, parts: impl IntoIterator<Item = Value>) -> Value {
    [Value::from(kind)].into_iter().chain(parts).collect()
}

fn sequence(grammar: &Grammar, symbols: &[SymbolId]) -> Value {
    node("sequence", symbols.iter().map(|&it| track(grammar, it)))
}

/// Shorthand nests only as deep as the reader allows, which bounds this recursion.
fn track(grammar: &Grammar, symbol: SymbolId) -> Value {
    if grammar.is_terminal(symbol) || has_diagram(grammar, symbol) {
        symbol.0.into()
    } else {
        rules(grammar, symbol)
    }
}

fn rules(grammar: &Grammar, symbol: SymbolId) -> Value {
    let sides = grammar.symbols[symbol].rules.iter().map(|&it| &grammar.rules[it].rhs[..]);
    let (again, first): (Vec<&[SymbolId]>, Vec<_>) =
        sides.clone().partition(|it| it.first() == Some(&symbol));
    let choice =
        |sides: Vec<&[SymbolId]>| node("choice", sides.into_iter().map(|it| sequence(grammar, it)));
    match (&first[..], &again[..]) {
        ([item], [longer]) if !item.is_empty() && longer[1..].ends_with(item) => node(
            "loop",
            [sequence(grammar, item), sequence(grammar, &longer[1..longer.len() - item.len()])],
        ),
        (_, [_, ..]) if !has_diagram(grammar, symbol) || first == [&[]] => {
            let more = node(
                "loop",
                [choice(again.iter().map(|it| &it[1..]).collect()), node("sequence", [])],
            );
            node("sequence", [choice(first), node("choice", [node("sequence", []), more])])
        }
        _ => choice(sides.collect()),
    }
}
