//! The item of `Semantics` by which the table driver passes over unit rules.

use super::lines::Lines;
use super::stacks::Stacks;
use super::tables::numbers;
use crate::grammar::{Grammar, Reference};
use crate::lists::CollectVec;
use crate::table::packed::Packed;
use crate::table::{Table, skips};

pub fn item(grammar: &Grammar, table: &Table, packed: &Packed, stacks: &Stacks) -> Lines {
    // Which rules follow depends on the lookahead, so an action must not drop that.
    if grammar.is_cyclic || grammar.has_action_with(Reference::Clearin) {
        return Lines::default();
    }
    let is_idle = grammar.rules.iter().map(|rule| stacks.is_free(rule)).collect_vec();
    let mut lines = Lines::default();
    let Some(skips) = skips::skips(grammar, table, packed, &is_idle) else { return lines };
    lines.heading(
        "Unit rules",
        "The rest is an optimisation, and says nothing that the tables do not. It passes over rules of one symbol\n\
         that have no action. If `rows` has a number other than 0 at the index of an entry of GOTOS, the parser takes\n\
         the GOTO on another nonterminal: that in this row of `lefts`, counted from 1, and in the lookahead's column.",
    );
    // The optimiser could copy the array of a constant to each place that uses it, but not a static.
    lines.open("const SKIPS: lr::Skips<'static> = {");
    let arrays = [("ROWS", &skips.rows), ("COLUMNS", &skips.columns), ("LEFTS", &skips.lefts)];
    for (name, values) in arrays {
        lines.line(format!("static LR_{name}: [lr::SymbolId; {}] = [", values.len()));
        lines.indented(numbers(values.len(), &|at| format!("{:5}", values[at])));
        lines.line("];");
    }
    let width = skips.width;
    lines.line(format!(
        "lr::Skips {{ rows: &LR_ROWS, columns: &LR_COLUMNS, width: {width}, lefts: &LR_LEFTS }}"
    ));
    lines.close("};");
    lines
}
