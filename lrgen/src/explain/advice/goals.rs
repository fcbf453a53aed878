//! The conflicts that precedence should settle, and how.

use super::operators::{Operators, Shape, continuation, shape};
use crate::explain::{Cause, Choice, Graph, Group};
use crate::grammar::{Form, Grammar, Origin, RuleId, SymbolId};
use crate::lists::CollectVec;
use crate::table::{Conflict, Table};

/// A conflict that the plan is to settle.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub conflict: &'a Conflict,
    pub rule: RuleId,
    /// Whether it is between two operators, so that their ranks decide. Otherwise the shift must win.
    pub is_guess: bool,
}

/// The goals among the conflicts of `group`. Where more lookahead could tell the actions apart, settling
/// would lose sentences of the language.
pub fn goals_of<'a>(
    graph: &Graph,
    table: &Table,
    operators: &Operators,
    group: &Group<'a>,
) -> Vec<Goal<'a>> {
    let grammar = graph.grammar;
    let (&[id], true) = (&group.conflicts[0].rules[..], group.conflicts[0].shifts) else {
        return Vec::new();
    };
    let rule = &grammar.rules[id];
    let has_say = rule.precedence.is_some()
        || (takes_prec(grammar, id) && operators.rank_of_rule(id).is_some());
    if !has_say || !is_written(grammar, id) {
        return Vec::new();
    }
    let is_ambiguous = group.explanation.as_ref().is_some_and(|it| it.cause == Cause::Ambiguity);
    let is_operator = match shape(grammar, id) {
        Shape::Infix | Shape::Prefix => true,
        Shape::Juxtaposition => rule.rhs[0] == rule.rhs[1],
        Shape::Postfix | Shape::Other => false,
    };
    let goal = |&conflict: &&'a Conflict| {
        // As with the dangling `else`, where the shift makes the same rule longer.
        let is_extended = graph
            .items_of(conflict, Choice::Shift)
            .iter()
            .all(|&item| graph.items.dot(item) == rule.rhs.len() && graph.lhs(item) == rule.lhs);
        // `e: … e` before `e: e op …` is ambiguous, whether or not there were steps left to show it.
        let is_between_operators = is_operator
            && continuation(grammar, table, conflict.state, conflict.terminal).is_some();
        let is_goal = conflict.terminal != SymbolId::END && (is_ambiguous || is_between_operators);
        is_goal.then_some(Goal {
            conflict,
            rule: id,
            is_guess: is_between_operators && !is_extended,
        })
    };
    group.conflicts.iter().filter_map(goal).collect_vec()
}

/// Whether the file has an alternative for `rule`.
fn is_written(grammar: &Grammar, rule: RuleId) -> bool {
    let origin = &grammar.symbols[grammar.rules[rule].lhs].origin;
    matches!(origin, Origin::Named | Origin::Shorthand(Form::Call { .. } | Form::Group(_)))
}

/// Whether a `%prec` names the precedence of `rule`, in its alternative or in an `%inline` part.
pub fn has_prec(grammar: &Grammar, rule: RuleId) -> bool {
    grammar.rules[rule].precedence.is_some() && grammar.rules[rule].operator_span.is_none()
}

/// Whether the plan may give `rule` a `%prec`. On a group that is written twice, that would set it
/// apart from the other, with which it shares a nonterminal.
pub fn takes_prec(grammar: &Grammar, rule: RuleId) -> bool {
    let lhs = grammar.rules[rule].lhs;
    let uses = || grammar.rules.iter().flat_map(|it| &it.rhs).filter(|&&it| it == lhs).count();
    !has_prec(grammar, rule)
        && match grammar.symbols[lhs].origin {
            Origin::Named | Origin::Shorthand(Form::Call { .. }) => true,
            Origin::Shorthand(Form::Group(_)) => grammar.rules[rule].rhs.len() > 1 && uses() == 1,
            _ => false,
        }
}
