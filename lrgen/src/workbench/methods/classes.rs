//! Which classes the bare grammar is in.

use super::{Method, lrk, quoted};
use crate::automaton;
use crate::explain::{Cause, Choice, Explainer, Graph};
use crate::grammar::{Algorithm, Grammar};
use crate::table::{Conflict, Table};

/// How many groups of conflicts are searched for a proof that no k will do. One proof is enough,
/// and each search may use its whole budget.
const MAX_SEARCHES: usize = 20;

pub struct Class {
    pub key: String,
    pub title: String,
    pub membership: Membership,
}

#[derive(Clone)]
pub enum Membership {
    Yes,
    /// With the reason.
    No(String),
    Unknown,
}

impl Membership {
    pub fn answer(&self) -> (&str, &str) {
        match self {
            Self::Yes => ("yes", ""),
            Self::No(reason) => ("no", reason),
            Self::Unknown => ("unknown", "the construction passed its budget of work"),
        }
    }
}

/// Precedence and `%fallback` do not count.
pub fn classify(mut grammar: Grammar, max_k: usize) -> Vec<Class> {
    for symbol in grammar.symbols.iter_mut() {
        (symbol.precedence, symbol.fallback) = (None, None);
    }
    grammar.fallbacks.clear();
    grammar.entries.clear();
    grammar.bindings.clear();
    let grammar = &grammar;
    let class = |key: &str, title: &str, membership: Membership| Class {
        key: key.to_owned(),
        title: title.to_owned(),
        membership,
    };
    let mut classes = Vec::new();
    let methods = [
        ("ll1", "LL(1)", Method::Ll1),
        ("ll-star", "LL(*)", Method::LlStar),
        ("simple-precedence", "simple precedence", Method::SimplePrecedence),
        ("operator-precedence", "operator precedence", Method::OperatorPrecedence),
    ];
    for (key, title, method) in methods {
        let obstacle = method.table(&method.prepare(grammar.clone())).obstacle();
        classes.push(class(key, title, obstacle.map_or(Membership::Yes, Membership::No)));
    }
    // IELR(1) has a conflict exactly if canonical LR(1) has.
    let mut last = None;
    let lr = [
        ("lr0", "LR(0)", Algorithm::Lr0),
        ("slr", "SLR(1)", Algorithm::Slr),
        ("lalr", "LALR(1)", Algorithm::Lalr),
        ("lr1", "LR(1)", Algorithm::Ielr),
    ];
    for (key, title, algorithm) in lr {
        last = automaton::build(grammar, algorithm)
            .ok()
            .map(|automaton| Table::new(grammar, &automaton));
        let judge = |table: &Table| {
            table
                .conflicts
                .first()
                .map_or(Membership::Yes, |it| Membership::No(clash(grammar, table, it)))
        };
        classes.push(class(key, title, last.as_ref().map_or(Membership::Unknown, judge)));
    }
    let ambiguity = last.filter(|_| max_k > 1).and_then(|table| ambiguity(grammar, &table));
    for k in 2..=max_k {
        let membership = match (&classes[classes.len() - 1].membership, &ambiguity) {
            (_, Some(reason)) => Membership::No(reason.clone()),
            (Membership::No(_), None) => lrk::conflict(grammar, k)
                .map_or(Membership::Unknown, |it| it.map_or(Membership::Yes, Membership::No)),
            (weaker, None) => weaker.clone(),
        };
        classes.push(class(&format!("lr{k}"), &format!("LR({k})"), membership));
    }
    classes
}

fn clash(grammar: &Grammar, table: &Table, conflict: &Conflict) -> String {
    let shifted =
        conflict.shifts.then(|| Graph::new(grammar, table).items_of(conflict, Choice::Shift)[0]);
    let shift = shifted.map(|item| format!("shift in {}", quoted(grammar, table.items.rule[item])));
    let actions: Vec<String> = shift
        .into_iter()
        .chain(
            conflict.rules.iter().take(3).map(|&it| format!("reduce by {}", quoted(grammar, it))),
        )
        .collect();
    format!(
        "in state {} on {}: {}",
        conflict.state,
        grammar.name(conflict.terminal),
        actions.join(", or ")
    )
}

fn ambiguity(grammar: &Grammar, table: &Table) -> Option<String> {
    let mut explainer = Explainer::new(grammar, table);
    crate::explain::groups(&table.conflicts).into_iter().take(MAX_SEARCHES).find_map(|group| {
        let explanation = Some(explainer.explain(group.conflicts[0]))
            .filter(|it| it.cause == Cause::Ambiguity)?;
        let sentence = explanation.readings[0].1.as_ref()?.sentence(grammar);
        Some(format!(
            "{}; no lookahead tells, as {sentence} has two derivations",
            clash(grammar, table, group.conflicts[0])
        ))
    })
}
