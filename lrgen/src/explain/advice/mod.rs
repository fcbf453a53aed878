//! One plan of precedence lines for all the conflicts that precedence can settle.
//!
//! Advice for each conflict alone would clash: a line that ends a dangling `else` could also decide
//! how `'-'` associates. So one plan is made, and tried on every contested cell of the table. It must
//! settle the conflicts that it is for, and leave each other cell as it was. The one exception is an
//! operator that has only borrowed its level, as a sign does from subtraction, and now gets its own.
//!
//! Between two operators only the author knows what is meant. The plan follows `convention` there, and
//! says that it guesses. Elsewhere it keeps the shift that the parser takes anyway.

mod convention;
mod examples;
mod goals;
mod ladder;
mod operators;
mod plan;
mod writing;

use super::{Graph, Group};
use crate::diagnostic::Help;
use crate::grammar::{RuleId, SymbolId, Verdict};
use crate::lists::{CollectVec, SortedSet};
use crate::source::Source;
use crate::table::Table;
use goals::{Goal, goals_of, takes_prec};
use ladder::Level;
use plan::{Plan, Planner};
use std::collections::HashMap;

/// A rule and a terminal on which a plan does not do what it should.
type Fault = (RuleId, SymbolId);

pub struct Advice<'a> {
    planner: Planner<'a>,
    goals: Vec<Goal<'a>>,
    plan: Plan<'a>,
}

impl<'a> Advice<'a> {
    pub fn new(graph: &Graph<'a>, table: &'a Table, groups: &[&Group<'a>]) -> Self {
        let (grammar, planner) = (graph.grammar, Planner::new(graph.grammar, table));
        let mut goals = groups
            .iter()
            .flat_map(|it| goals_of(graph, table, &planner.operators, it))
            .collect_vec();
        let mut lowered = SortedSet::default();
        // Each round lowers more rules or gives up goals, and a plan for no goals changes nothing.
        loop {
            let plan = planner.plan(&goals, &lowered);
            let faults = faults(&plan, &goals, table);
            if faults.is_empty() {
                return Self { planner, goals, plan };
            }
            let before = lowered.len();
            for rule in crate::index::distinct(faults.iter().map(|it| it.0)) {
                let span = grammar.rules[rule].span;
                let is_operator = |it: &Goal| it.is_guess && grammar.rules[it.rule].span == span;
                if grammar.rule_precedence(rule).is_none()
                    && goals.iter().any(|it| it.rule == rule)
                    && !goals.iter().any(is_operator)
                    && takes_prec(grammar, rule)
                {
                    lowered.insert(rule);
                }
            }
            if lowered.len() == before {
                give_up(&mut goals, &plan, &faults);
            }
        }
    }

    /// Whether the plan settles all of `group`.
    pub fn settles(&self, group: &Group) -> bool {
        let own = self.goals.iter().filter(|goal| goal.conflict.rules == group.conflicts[0].rules);
        group.conflicts[0].shifts && own.count() == group.conflicts.len()
    }

    /// The plan in words and as edits, unless it settles nothing.
    pub fn help(&self, table: &Table, source: &Source) -> Option<Help> {
        writing::help(&self.plan, &self.planner.operators, &self.goals, table, source)
    }
}

/// Tries `plan` on every contested cell.
fn faults(plan: &Plan, goals: &[Goal], table: &Table) -> SortedSet<Fault> {
    let (mut by_cell, mut faults) = (HashMap::new(), Vec::new());
    for goal in goals {
        by_cell.insert((goal.conflict.state, goal.conflict.terminal), goal);
    }
    for conflict in table.conflicts.iter().filter(|it| it.shifts) {
        for &rule in &conflict.rules {
            let verdict = plan.verdict(rule, conflict.terminal);
            let is_right = match by_cell.get(&(conflict.state, conflict.terminal)) {
                Some(goal) if goal.is_guess => verdict.is_some(),
                Some(_) => verdict == Some(Verdict::Shift),
                None => verdict.is_none(),
            };
            if !is_right {
                faults.push((rule, conflict.terminal));
            }
        }
    }
    for resolution in &table.resolutions {
        // A reduction that has won may have had rivals before it, which the shift now could beat.
        let open = table.conflict(resolution.state, resolution.terminal);
        let rivals = open.iter().flat_map(|it| &it.rules).filter(|&&it| it < resolution.rule);
        for &rule in rivals.filter(|_| resolution.verdict != Verdict::Shift) {
            if plan.verdict(rule, resolution.terminal).is_some() {
                faults.push((rule, resolution.terminal));
            }
        }
        let verdict = plan.verdict(resolution.rule, resolution.terminal);
        let is_moved = plan.prec(resolution.rule).is_some_and(|it| it != Level::LOWEST);
        let may_change = is_moved && open.is_none() && verdict.is_some();
        if verdict != Some(resolution.verdict) && !may_change {
            faults.push((resolution.rule, resolution.terminal));
        }
    }
    SortedSet::new(faults)
}

/// Drops the goals that bring `faults` about: their own if there are any, and else those that
/// give a precedence to one of their two sides.
fn give_up(goals: &mut Vec<Goal>, plan: &Plan, faults: &SortedSet<Fault>) {
    let (grammar, before) = (plan.grammar, goals.len());
    goals.retain(|goal| !faults.contains(&(goal.rule, goal.conflict.terminal)));
    if goals.len() < before {
        return;
    }
    let sides = faults
        .iter()
        .flat_map(|&(rule, terminal)| [grammar.rules[rule].precedence, Some(terminal)]);
    let tokens =
        SortedSet::new(sides.flatten().filter(|it| plan.levels.contains_key(it)).collect_vec());
    let spans = SortedSet::new(faults.iter().map(|it| grammar.rules[it.0].span).collect_vec());
    goals.retain(|goal| {
        let rule = &grammar.rules[goal.rule];
        !spans.contains(&rule.span)
            && !tokens.contains(&goal.conflict.terminal)
            && rule.precedence.is_none_or(|it| !tokens.contains(&it))
    });
    if goals.len() == before {
        goals.clear();
    }
}
