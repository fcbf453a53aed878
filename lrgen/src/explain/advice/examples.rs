//! Shows what a guess means, by the grouping that it gives: `a + (b * c)`.

use super::goals::Goal;
use super::ladder::Level;
use super::operators::{Operators, Shape, leaders, shape};
use super::plan::Plan;
use crate::grammar::{RuleId, SymbolId, Verdict};
use crate::lists::{CollectVec, List};
use crate::text::one_line;
use std::cmp::Reverse;

/// Examples of how what the plan puts on `level` groups: with that level itself, with the nearest below,
/// and with the nearest above unless that is new and has examples of its own.
pub fn of_level(plan: &Plan, operators: &Operators, goals: &[Goal], level: Level) -> Vec<String> {
    let is_changed = level.is_existing && plan.changed.contains_key(&level.line);
    let mut pairs = Vec::new();
    for &Goal { conflict, rule, is_guess } in goals {
        let terminal = conflict.terminal;
        let (Some(own), Some(lookahead)) = (plan.rule_level(rule), plan.level(terminal)) else {
            continue;
        };
        let is_new_rule = plan.prec(rule).is_some() || plan.grammar.rule_precedence(rule).is_none();
        let is_new_token = plan.levels.contains_key(&terminal);
        if is_guess && own == level && (is_new_rule || is_changed) {
            pairs.push((lookahead, rule, terminal));
        }
        if is_guess && lookahead == level && is_new_token {
            pairs.push((own, rule, terminal));
        }
    }
    // An example shows more if the tighter operator stands second, against the order of reading.
    let is_reduced = |rule, terminal| plan.verdict(rule, terminal) == Some(Verdict::Reduce);
    pairs.order_by(|&(_, rule, terminal)| is_reduced(rule, terminal));
    let tie = pairs.iter().find(|it| it.0 == level);
    let below = pairs.iter().filter(|it| it.0 < level).min_by_key(|it| Reverse(it.0));
    let above = pairs.iter().filter(|it| it.0 > level).min_by_key(|it| it.0);
    let above = above.filter(|it| it.0.is_existing || (tie.is_none() && below.is_none()));
    let chosen = [tie, below, above].into_iter().flatten();
    chosen
        .filter_map(|&(_, rule, terminal)| grouping(plan, operators, rule, terminal))
        .collect_vec()
}

/// How the phrase of `rule` groups with the operator `terminal` after it.
pub fn grouping(
    plan: &Plan,
    operators: &Operators,
    rule: RuleId,
    terminal: SymbolId,
) -> Option<String> {
    let (grammar, next) = (plan.grammar, operators.continuation(terminal)?);
    let (&operand, before) = grammar.rules[rule].rhs.split_last()?;
    let mut letters = ('a'..='z').cycle();
    let mut words = |symbols: &[SymbolId], leader: Option<SymbolId>| {
        let mut words = Vec::new();
        let mut leader = leader;
        for &symbol in symbols {
            if symbol == operand {
                words.push_all(letters.next().map(String::from));
                continue;
            }
            // A nonterminal that stands for the operator is shown by one of its tokens.
            let shown = &grammar.symbols[leader.take().unwrap_or(symbol)];
            words.push(one_line(shown.literal.as_ref().unwrap_or(&shown.name)));
        }
        words.join(" ")
    };
    let left = words(before, leaders(grammar, rule).first().copied());
    let middle = words(&[operand], None);
    let right = match shape(grammar, next) {
        Shape::Juxtaposition => words(&[operand], None),
        _ => words(&grammar.rules[next].rhs[1..], Some(terminal)),
    };
    Some(match plan.verdict(rule, terminal)? {
        Verdict::Reduce => format!("`({left} {middle}) {right}`"),
        Verdict::Shift => format!("`{left} ({middle} {right})`"),
        Verdict::Neither => format!("`{left} {middle} {right}` is an error"),
    })
}
