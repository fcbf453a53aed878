//! The user's code: each block becomes a function of the values that it uses.

use super::function::Block;
use super::lines::Lines;
use super::names::Names;
use super::stacks::Stacks;
use super::values;
use crate::grammar::{ActionId, Grammar, Operand, Operation};
use crate::index::distinct;
use crate::lists::CollectVec;
use crate::source::Source;
use crate::table::Table;

/// The tokens' blocks as free functions, and an `impl` with the other blocks.
pub fn actions(
    source: &Source,
    grammar: &Grammar,
    table: &Table,
    names: &Names,
    stacks: &Stacks,
) -> Lines {
    let block = |id: ActionId| Block::new(source, grammar, names, id);
    let mut functions = Lines::default();
    for block in grammar.lexed_tokens().filter_map(|it| grammar.symbols[it].conversion).map(block) {
        let mut function = Lines::default();
        function.template(&allowance(block.unmendable_lints()));
        function.line("#[inline]");
        function.append(block.function());
        functions.paragraph(function);
    }
    let (mut methods, mut lints) = (Lines::default(), Vec::new());
    for block in reachable(grammar, table, stacks).into_iter().map(block) {
        lints.extend(block.unmendable_lints());
        methods.paragraph(block.function());
    }
    if !methods.is_empty() {
        if grammar.generics.names().any(|name| name.starts_with('\'')) {
            lints.push("clippy::elidable_lifetime_names");
        }
        functions.paragraph(values::implementation(grammar, &allowance(lints), "", methods));
    }
    let mut lines = Lines::default();
    if !functions.is_empty() {
        lines.heading(
            "Actions",
            "Each block of code in the grammar is a function of the values that it uses. `lr::may_change!` only keeps\n\
             rustc from warning of a needless `mut`, and `lr::succeed!` returns the value of a block as `Ok`.",
        );
        lines.paragraph(functions);
    }
    lines
}

/// The blocks that the parser can run, in order. A function for any other would be dead code.
fn reachable(grammar: &Grammar, table: &Table, stacks: &Stacks) -> Vec<ActionId> {
    let mut reachable = grammar.reclassifications.iter().map(|it| it.condition).collect_vec();
    reachable
        .extend(grammar.bindings.iter().filter(|it| table.binds(grammar, it.0)).map(|it| it.1));
    for (_, symbols) in stacks.fields() {
        reachable.extend(symbols.iter().filter_map(|&it| grammar.symbols[it].placeholder));
    }
    let mut recipes = grammar.useful_rules().map(|(_, rule)| &*rule.recipe).collect_vec();
    while let Some(recipe) = recipes.pop() {
        if let Operation::Action(action) = recipe.operation {
            reachable.push(action);
        }
        for operand in &recipe.operands {
            if let Operand::Inlined(inner) = operand {
                recipes.push(inner);
            }
        }
    }
    distinct(reachable)
}

/// The attribute, or nothing.
fn allowance(lints: Vec<&str>) -> String {
    if lints.is_empty() {
        String::new()
    } else {
        format!("#[allow({})]", distinct(lints).join(", "))
    }
}
