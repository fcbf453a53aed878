//! Finds the symbols whose spans an action can see. Direct code works out no others.

use crate::emit::reductions::has_action;
use crate::grammar::{
    Action, ActionKind, Grammar, Operand, Operation, Recipe, Reference, Rule, SymbolId,
};

/// What stands for any other.
pub(super) const NO_SPAN: &str = "lr::Span::empty_at(0)";

/// For each symbol, whether its span is read, or goes into one that is.
pub(super) fn read_spans(grammar: &Grammar) -> Vec<bool> {
    // Recovery gives `error` and placeholders the span of whatever it has popped.
    let reads_popped = |it: &Action| it.kind == ActionKind::Placeholder && it.needs_spans();
    let is_traceable = !grammar.settings.is_glr
        && !grammar.has_error_rules()
        && grammar.panic.is_empty()
        && !grammar.actions.iter().any(reads_popped);
    let traced = is_traceable.then(|| trace(grammar)).flatten();
    traced.unwrap_or_else(|| vec![true; grammar.symbols.len()])
}

/// `None` if the span of an empty rule is read, as that lies after whichever symbol comes before.
fn trace(grammar: &Grammar) -> Option<Vec<bool>> {
    let mut pending = Vec::new();
    for (_, rule) in grammar.useful_rules() {
        if has_action(grammar, &rule.recipe, &|action| action.needs_spans()) {
            pending.extend(read_by(grammar, rule)?);
        }
    }
    let mut is_read = vec![false; grammar.symbols.len()];
    while let Some(symbol) = pending.pop() {
        if !std::mem::replace(&mut is_read[symbol], true) {
            for &rule in &grammar.symbols[symbol].rules {
                pending.extend(whole(&grammar.rules[rule])?);
            }
        }
    }
    Some(is_read)
}

/// The symbols whose spans the actions of `rule` need. `None` if that is not easy to tell.
fn read_by(grammar: &Grammar, rule: &Rule) -> Option<Vec<SymbolId>> {
    let Recipe { operation: Operation::Action(id), operands, .. } = &*rule.recipe else {
        return None;
    };
    let (action, mut read) = (&grammar.actions[*id], Vec::new());
    if action.kind == ActionKind::MidRule
        || operands.iter().any(|it| matches!(it, Operand::Inlined(_)))
    {
        return None;
    } else if action.is_fallible() {
        return whole(rule);
    }
    for reference in &action.references {
        match *reference {
            Reference::Span(position) => read.push(rule.rhs[position]),
            Reference::WholeSpan | Reference::Reject | Reference::Report => return whole(rule),
            _ => {}
        }
    }
    Some(read)
}

fn whole(rule: &Rule) -> Option<Vec<SymbolId>> {
    (!rule.rhs.is_empty()).then(|| rule.rhs.clone())
}
