//! Conflicts as diagnostics: grouped by cause, each group with an example and the likely fix.

use super::{Cause, Choice, Explainer, Explanation, Graph};
use crate::automaton::ItemId;
use crate::diagnostic::{Concern, Diagnostic, Severity};
use crate::grammar::{Algorithm, Grammar, Origin, RuleId, SymbolId};
use crate::index::distinct;
use crate::table::Conflict;
use crate::text::{count, enumeration};
use std::collections::BTreeMap;

/// The most items that one diagnostic points at for a shift, and the most rules for reductions.
const MAX_LABELS: usize = 4;

/// Conflicts share a cause if they are about the same reductions. Groups are in their rules' order.
pub fn groups<'a>(conflicts: impl IntoIterator<Item = &'a Conflict>) -> Vec<Vec<&'a Conflict>> {
    let mut groups: BTreeMap<(&[RuleId], bool), Vec<&Conflict>> = BTreeMap::new();
    conflicts.into_iter().for_each(|it| groups.entry((&it.rules, it.shifts)).or_default().push(it));
    groups.into_values().collect()
}

/// `explanation` is that of the group's first conflict.
pub fn report(
    explainer: &Explainer,
    group: &[&Conflict],
    explanation: Option<&Explanation>,
) -> Diagnostic {
    let (graph, grammar, conflict) = (&explainer.graph, explainer.graph.grammar, group[0]);
    let terminals: Vec<SymbolId> = distinct(group.iter().map(|it| it.terminal));
    let states: Vec<String> =
        distinct(group.iter().map(|it| it.state)).iter().map(ToString::to_string).collect();
    let kind: &str =
        if conflict.shifts { "shift/reduce conflict" } else { "reduce/reduce conflict" };
    let title: String = format!(
        "{} on {}, in state{} {}",
        if group.len() == 1 { kind.to_owned() } else { count(group.len(), kind) },
        enumeration(&grammar.names(&terminals)),
        if states.len() == 1 { "" } else { "s" },
        enumeration(&states),
    );
    let mut diagnostic = Diagnostic::new(Severity::Error, title).concerning(Concern::Parser);
    let reductions = conflict
        .rules
        .iter()
        .take(MAX_LABELS)
        .map(|&rule| ("reduce", graph.items.completed(grammar, rule)));
    let shifted: Vec<ItemId> =
        if conflict.shifts { graph.items_of(conflict, Choice::Shift) } else { Vec::new() };
    for (action, item) in
        reductions.chain(shifted.iter().take(MAX_LABELS).map(|&item| ("shift", item)))
    {
        let span = grammar.rules[graph.items.rule[item]].span;
        diagnostic =
            diagnostic.label(span, format!("{action}: {}", graph.items.text(grammar, item)));
    }
    let Some(explanation) = explanation else { return diagnostic };
    diagnostic =
        explanation.notes(grammar, conflict).into_iter().fold(diagnostic, Diagnostic::note);
    fixes(graph, conflict, &terminals, &shifted, explanation.cause)
        .into_iter()
        .fold(diagnostic, Diagnostic::help)
}

impl Explanation {
    /// The example, the cause, and the derivations drawn.
    pub fn notes(&self, grammar: &Grammar, conflict: &Conflict) -> Vec<String> {
        let (token, algorithm) =
            (grammar.name(conflict.terminal), grammar.settings.algorithm.title());
        let example: Vec<&str> =
            grammar.names(&self.prefix).into_iter().chain(["•", token]).collect();
        let mut notes: Vec<String> =
            vec![format!("a shortest input that gets there: {}", example.join(" "))];
        notes.extend(match (self.cause, &self.readings[0].1) {
            (Cause::Ambiguity, Some(tree)) => Some(format!(
                "the grammar is ambiguous; this has two derivations: {}",
                tree.sentence(grammar)
            )),
            (Cause::Undecided, _) => Some(format!(
                "either action can be right there, and {token} alone does not tell which"
            )),
            (Cause::Merging, _) => Some(format!(
                "merging states caused this conflict: no one input needs both actions, \
                 but {algorithm} merges the states after the two below"
            )),
            (Cause::CoarseLookahead, _) => Some(format!(
                "{token} cannot follow the reduction there, but {algorithm} does not see that"
            )),
            _ => None,
        });
        for (choice, derivation) in &self.readings {
            let action: String = match *choice {
                Choice::Shift => format!("shifting {token}"),
                Choice::Reduce(rule) => format!("reducing by `{}`", grammar.rule_text(rule)),
            };
            notes.extend(
                derivation.iter().map(|tree| format!("{action} reads:\n{}", tree.draw(grammar))),
            );
        }
        notes
    }
}

fn fixes(
    graph: &Graph,
    conflict: &Conflict,
    terminals: &[SymbolId],
    shifted: &[ItemId],
    cause: Cause,
) -> Vec<String> {
    let grammar: &Grammar = graph.grammar;
    let is_split: bool =
        matches!(grammar.settings.algorithm, Algorithm::Ielr | Algorithm::Canonical);
    let is_mid_rule =
        |&rule: &RuleId| grammar.symbols[grammar.rules[rule].lhs].origin == Origin::MidRuleAction;
    let is_optional = |&rule: &RuleId| {
        let name: &str = grammar.name(grammar.rules[rule].lhs);
        name.ends_with(['?', '*']) || name.starts_with("separated(")
    };
    let is_list = |&rule: &RuleId| {
        is_optional(&rule) && !grammar.name(grammar.rules[rule].lhs).ends_with('?')
    };
    let by_precedence: Option<String> =
        conflict.shifts.then(|| precedence_fix(graph, conflict.rules[0], terminals, shifted));
    let fix: &str = match cause {
        Cause::Merging | Cause::CoarseLookahead if !is_split => {
            "the default algorithm does not have this conflict: `%define lr.type ielr`"
        }
        Cause::Ambiguity if conflict.rules.iter().any(is_optional) => {
            "the optional or repeated part and what follows it can match the same input: \
             put a token between them, or join them"
        }
        Cause::Ambiguity => by_precedence.as_deref().unwrap_or(
            "precedence cannot choose between reductions: \
             change one rule so that they no longer match the same input",
        ),
        _ if conflict.rules.iter().any(is_list) => {
            "the parser must decide here whether the list is over, and needs more lookahead \
             for that; it need not decide if you write one rule with `x+` or `separated1`, \
             and one without the list"
        }
        _ if conflict.rules.iter().any(is_optional) => {
            "the parser must decide here whether the optional part is over, and needs more \
             lookahead for that; it need not decide if you write one rule with the part and \
             one without, or let `%inline maybe(X): %empty | X;` do so"
        }
        _ if conflict.rules.iter().any(is_mid_rule) => {
            "the mid-rule action would have to run before the parser knows its rule: \
             move it further right"
        }
        _ => {
            let more = "more lookahead is likely needed: put the decision off with `%inline` \
                        or by writing the rules out, or use `%glr-parser`";
            let always = |fix: String| format!("if one action is always the one you want, {fix}");
            return [more.to_owned()].into_iter().chain(by_precedence.map(always)).collect();
        }
    };
    vec![fix.to_owned()]
}

/// The declarations that would settle `rule` against `terminals`.
fn precedence_fix(
    graph: &Graph,
    rule: RuleId,
    terminals: &[SymbolId],
    shifted: &[ItemId],
) -> String {
    let grammar: &Grammar = graph.grammar;
    let (rhs, own) = (&grammar.rules[rule].rhs, grammar.rules[rule].precedence);
    let has_none = |it: &SymbolId| grammar.symbols[*it].precedence.is_none();
    let lacking: Vec<SymbolId> = distinct(terminals.iter().copied().chain(own).filter(has_none));
    let names: String = grammar.names(&lacking).join(" ");
    // A line for each, so that the fixes of several conflicts agree where they overlap.
    let lines: Vec<String> =
        lacking.iter().map(|&it| format!("`%left {}`", grammar.name(it))).collect();
    let lines: String = enumeration(&lines);
    // As with the dangling else, where the shift makes the same rule longer.
    let is_extended: bool = shifted.iter().all(|&item| {
        graph.items.dot(item) == rhs.len() && graph.lhs(item) == grammar.rules[rule].lhs
    });
    match own {
        None => {
            let tokens: String =
                if lacking.is_empty() { String::new() } else { format!(", then {lines}") };
            let others: &str =
                if lacking.len() < terminals.len() { " before the other precedences" } else { "" };
            format!(
                "to shift, add `%prec LOWEST` to `{}`, and declare `%precedence LOWEST`{others}{tokens}",
                grammar.rule_text(rule)
            )
        }
        Some(own) if lacking.is_empty() => {
            format!(
                "`%precedence` gives {} no associativity: declare it with `%left`, `%right` or `%nonassoc`",
                grammar.name(own)
            )
        }
        Some(_) if is_extended => {
            format!("to shift, and so take the longer rule, add the line `%right {names}`")
        }
        Some(_) if lacking.len() == 1 && grammar.levels.is_empty() => {
            format!("add the line `%left {names}` to reduce, or `%right {names}` to shift")
        }
        Some(_) => format!(
            "declare {lines}; operators on later lines bind tighter, and those on one line alike"
        ),
    }
}
