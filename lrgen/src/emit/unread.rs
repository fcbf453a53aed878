//! Finds the shorthand whose value need not be made.
//!
//! `x*` is a `Vec<()>` if `x` has no value, and a grammar without actions is full of such lists. They hold
//! nothing of the user's, so if no action reads one, nobody can tell that it is left out.

use super::calls::{Input, inputs};
use crate::grammar::{
    Action, ActionKind, Grammar, Operand, Operation, Origin, Recipe, Rule, SymbolId,
};
use crate::lists::CollectVec;

/// For each symbol, whether it is such shorthand.
pub fn unread_shorthand(grammar: &Grammar) -> Vec<bool> {
    let mut is_unread = hollow_shorthand(grammar);
    let mut pending = grammar.useful_rules().map(|it| it.1).collect_vec();
    while let Some(rule) = pending.pop() {
        let mut read = Vec::new();
        add_read(grammar, &rule.recipe, !is_unread[rule.lhs], &mut read);
        for symbol in read {
            if std::mem::take(&mut is_unread[symbol]) {
                pending.extend(grammar.symbols[symbol].rules.iter().map(|&it| &grammar.rules[it]));
            }
        }
    }
    is_unread
}

/// For each symbol, whether it is shorthand whose value holds none of the user's.
fn hollow_shorthand(grammar: &Grammar) -> Vec<bool> {
    let symbols = grammar.symbols.iter();
    let mut is_hollow = symbols
        .map(|it| matches!(it.origin, Origin::Shorthand(_)) && it.placeholder.is_none())
        .collect_vec();
    loop {
        let holds_value =
            |&symbol: &SymbolId| grammar.symbols[symbol].ty.is_some() && !is_hollow[symbol];
        let fills = |rule: &&Rule| {
            is_hollow[rule.lhs]
                && (rule.rhs.iter().any(holds_value)
                    || rule.annotations.merge.is_some()
                    || runs_action(&rule.recipe))
        };
        let filling = grammar.useful_rules().map(|it| it.1).filter(fills).collect_vec();
        if filling.is_empty() {
            return is_hollow;
        }
        for rule in filling {
            is_hollow[rule.lhs] = false;
        }
    }
}

pub fn runs_action(recipe: &Recipe) -> bool {
    let is_inlined = |it: &Operand| matches!(it, Operand::Inlined(inner) if runs_action(inner));
    matches!(recipe.operation, Operation::Action(_)) || recipe.operands.iter().any(is_inlined)
}

/// The positions of the operands whose values `recipe` takes.
fn taken_operands(grammar: &Grammar, recipe: &Recipe) -> Vec<usize> {
    match &recipe.operation {
        Operation::Action(id) if grammar.actions[*id].kind == ActionKind::MidRule => Vec::new(),
        Operation::Action(id) => value_inputs(&grammar.actions[*id]),
        Operation::Nothing | Operation::Absent | Operation::EmptyList => Vec::new(),
        Operation::Pass(at) | Operation::Present(at) | Operation::Singleton(at) => vec![*at],
        Operation::Append(at) => vec![0, *at],
        Operation::Tuple(all) => all.clone(),
    }
}

/// The symbols whose values `action` borrows, if it is a mid-rule action.
pub fn lent_symbols(action: &Action) -> Vec<SymbolId> {
    if action.kind != ActionKind::MidRule {
        return Vec::new();
    }
    value_inputs(action).iter().filter_map(|&at| action.arguments[at].symbol).collect_vec()
}

fn value_inputs(action: &Action) -> Vec<usize> {
    let position = |input: Input| if let Input::Value(at) = input { Some(at) } else { None };
    inputs(action).into_iter().filter_map(position).collect_vec()
}

/// Adds the symbols whose values `recipe` reads. Only an action reads any unless its result `is_needed`.
fn add_read(grammar: &Grammar, recipe: &Recipe, is_needed: bool, read: &mut Vec<SymbolId>) {
    let mut positions = taken_operands(grammar, recipe);
    match recipe.operation {
        Operation::Action(id) => read.extend(lent_symbols(&grammar.actions[id])),
        _ if is_needed => {}
        _ => positions.clear(),
    }
    for (position, operand) in recipe.operands.iter().enumerate() {
        match operand {
            Operand::Inlined(inner) => {
                add_read(grammar, inner, positions.contains(&position), read)
            }
            Operand::Symbol(symbol) if positions.contains(&position) => read.push(*symbol),
            Operand::Symbol(_) => {}
        }
    }
}
