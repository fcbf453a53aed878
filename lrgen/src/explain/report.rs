//! Conflicts as diagnostics: grouped by cause, each group with an example and the likely fix.

use super::advice::Advice;
use super::culprit::{self, Culprit};
use super::{Cause, Choice, Explainer, Explanation, Graph, Group, groups};
use crate::diagnostic::{Concern, Diagnostic, Help, Severity};
use crate::grammar::{Algorithm, ConflictKind, Form, Grammar, Origin, RuleId};
use crate::index::distinct;
use crate::lists::{CollectVec, List};
use crate::source::Source;
use crate::table::{Conflict, Table};
use crate::text::{count, enumeration};

/// The most groups that are searched for examples, which is as many as are shown.
const MAX_EXPLAINED_GROUPS: usize = crate::diagnostic::MAX_SHOWN;
/// The most items that one diagnostic points at for a shift, and the most rules for reductions.
/// More labels would push the example off the screen.
const MAX_LABELS: usize = 4;

/// Gives a conflict's explanation, if one is wanted.
pub type Explain<'a> = dyn FnMut(&mut Explainer, &Conflict) -> Option<Explanation> + 'a;

/// An error for each cause of `conflicts`, and a last one with the advice for all of them.
/// `lookahead` gives the number of tokens that would remove all but the ambiguities, if it is small.
pub fn report<'a>(
    source: &Source,
    grammar: &'a Grammar,
    table: &'a Table,
    conflicts: Vec<&'a Conflict>,
    explain: &mut Explain,
    lookahead: &dyn Fn() -> Option<usize>,
) -> Vec<Diagnostic> {
    let mut explainer = Explainer::new(grammar, table);
    let mut groups = groups(conflicts);
    for group in groups.iter_mut().take(MAX_EXPLAINED_GROUPS) {
        group.explanation = explain(&mut explainer, group.conflicts[0]);
    }
    let graph = &explainer.graph;
    let culprits = culprit::find(grammar, &groups);
    let advice = Advice::new(graph, table, &for_precedence(grammar, &groups, &culprits));
    let with_lookahead = |diagnostic: Diagnostic, groups: &mut dyn Iterator<Item = &Group>| {
        let is_undecided = groups
            .map(|it| it.explanation.as_ref())
            .all(|it| it.is_some_and(|it| it.cause == Cause::Undecided));
        match is_undecided.then(lookahead).flatten() {
            Some(k) => diagnostic.help(format!(
                "{k} tokens of lookahead tell, so `%define lr.lookahead {k}` removes this"
            )),
            None => diagnostic,
        }
    };
    let mut diagnostics = Vec::new();
    let mut is_reported = vec![false; groups.len()];
    for culprit in culprits {
        for &index in &culprit.groups {
            is_reported[index] = true;
        }
        let mut caused = culprit.groups.iter().map(|&it| &groups[it]);
        diagnostics.push(with_lookahead(blame(graph, &groups, &culprit, &advice), &mut caused));
    }
    for (group, _) in groups.iter().zip(is_reported).filter(|it| !it.1) {
        let diagnostic = describe(graph, title(grammar, &group.conflicts), group);
        let diagnostic = with_lookahead(diagnostic, &mut [group].into_iter());
        diagnostics.push(match (advice.settles(group), &group.explanation) {
            (true, _) => diagnostic.help(SEE_ADVICE),
            (false, Some(explanation)) => {
                diagnostic.help(fix(graph, group.conflicts[0], explanation.cause))
            }
            (false, None) => diagnostic,
        });
    }
    diagnostics.push(summary(table, advice.help(table, source)));
    diagnostics
}

/// The groups that precedence lines may settle. Where one rule upsets a grammar that has a
/// nonterminal for each level of operators, that rule should change, and not every level.
fn for_precedence<'a, 'g>(
    grammar: &Grammar,
    groups: &'a [Group<'g>],
    culprits: &[Culprit],
) -> Vec<&'a Group<'g>> {
    let passes_on = |&rule: &RuleId| matches!(grammar.rules[rule].rhs[..], [only] if !grammar.is_terminal(only));
    let is_between_levels = |&index: &usize| groups[index].conflicts[0].rules.iter().any(passes_on);
    let layered = culprits.iter().filter(|it| it.groups.iter().any(is_between_levels));
    let left_out = layered.flat_map(|it| it.groups.clone()).collect_vec();
    (0..groups.len())
        .filter(|index| !left_out.contains(index))
        .map(|index| &groups[index])
        .collect_vec()
}

pub const SEE_ADVICE: &str = "the precedence lines at the end of this report settle it";

const SUMMARY: &str = "the grammar has conflicts that precedence leaves open";

/// The edits of the precedence plan among `diagnostics`.
#[cfg(feature = "cli")]
pub fn plan_in(diagnostics: &[Diagnostic]) -> impl Iterator<Item = &crate::source::Edit> {
    let summaries = diagnostics.iter().filter(|it| it.message == SUMMARY);
    summaries.flat_map(|it| &it.helps).flat_map(|it| &it.edits)
}

fn summary(table: &Table, advice: Option<Help>) -> Diagnostic {
    let counts = table.counts_by_core();
    let mut lines = Vec::new();
    for kind in [ConflictKind::ShiftReduce, ConflictKind::ReduceReduce] {
        if counts.get(kind) > 0 {
            lines.push(format!("`{} {}`", kind.directive(), counts.get(kind)));
        }
    }
    let mut summary = Diagnostic::new(Severity::Error, SUMMARY);
    summary.helps.push_all(advice);
    let help = format!(
        "to accept the conflicts as they are, declare {}; a shift then wins, or else the earlier rule",
        lines.join(" and ")
    );
    summary.help(help).concerning(Concern::Parser)
}

/// One error for all that `culprit` causes, with the shortest of their examples.
fn blame(graph: &Graph, groups: &[Group], culprit: &Culprit, advice: &Advice) -> Diagnostic {
    let grammar = graph.grammar;
    let caused = culprit.groups.iter().map(|&index| &groups[index]).collect_vec();
    let size = |group: &Group| match &group.explanation {
        Some(explanation) => {
            explanation.readings.iter().flat_map(|it| &it.1).map(|it| it.rules.len()).sum()
        }
        None => usize::MAX,
    };
    let example = caused.iter().copied().min_by_key(|it| size(it)).unwrap_or(caused[0]);
    let total: usize = caused.iter().map(|group| group.conflicts.len()).sum();
    let message = format!(
        "the rule `{}` causes {}, such as the {}",
        grammar.rule_text(culprit.rule),
        count(total, "conflict"),
        title(grammar, &example.conflicts[..1])
    );
    let mut diagnostic = describe(graph, message, example)
        .label(grammar.rules[culprit.rule].span, "without this rule, they all go away");
    diagnostic.labels.rotate_right(1);
    if caused.iter().all(|group| advice.settles(group)) {
        return diagnostic.help(SEE_ADVICE);
    }
    diagnostic.help(
        "this rule and others match the same input; if it starts or ends with a phrase of a looser \
         level, move it to that level, or enclose the phrase in tokens",
    )
}

fn title(grammar: &Grammar, conflicts: &[&Conflict]) -> String {
    let terminals = distinct(conflicts.iter().map(|it| it.terminal));
    let states =
        distinct(conflicts.iter().map(|it| it.state)).iter().map(ToString::to_string).collect_vec();
    let kind =
        if conflicts[0].shifts { ConflictKind::ShiftReduce } else { ConflictKind::ReduceReduce };
    format!(
        "{} on {}, in state{} {}",
        if conflicts.len() == 1 {
            kind.noun().to_owned()
        } else {
            count(conflicts.len(), kind.noun())
        },
        enumeration(&grammar.names(&terminals)),
        if states.len() == 1 { "" } else { "s" },
        enumeration(&states),
    )
}

/// Points at the rules of the group's first conflict, and gives its example.
fn describe(graph: &Graph, message: String, group: &Group) -> Diagnostic {
    let (grammar, conflict) = (graph.grammar, group.conflicts[0]);
    let mut diagnostic = Diagnostic::new(Severity::Error, message).concerning(Concern::Parser);
    let reduced =
        conflict.rules.iter().map(|&rule| graph.items.completed(grammar, rule)).collect_vec();
    let shifted =
        if conflict.shifts { graph.items_of(conflict, Choice::Shift) } else { Vec::new() };
    for (action, items) in [("reduce", reduced), ("shift", shifted)] {
        for item in items.into_iter().take(MAX_LABELS) {
            let span = grammar.rules[graph.items.rule[item]].span;
            diagnostic =
                diagnostic.label(span, format!("{action}: {}", graph.items.text(grammar, item)));
        }
    }
    if let Some(explanation) = &group.explanation {
        diagnostic.notes = explanation.notes(grammar, conflict);
    }
    diagnostic
}

impl Explanation {
    /// The example, the cause, and the derivations drawn.
    pub fn notes(&self, grammar: &Grammar, conflict: &Conflict) -> Vec<String> {
        let (token, algorithm) =
            (grammar.name(conflict.terminal), grammar.settings.algorithm.title());
        let example = grammar.names(&self.prefix).into_iter().chain(["•", token]).collect_vec();
        let mut notes = vec![format!("a shortest input that gets there: {}", example.join(" "))];
        match (self.cause, &self.readings[0].1) {
            (Cause::Ambiguity, Some(tree)) => notes.push(format!(
                "the grammar is ambiguous; this has two derivations: {}",
                tree.sentence(grammar)
            )),
            (Cause::Undecided, _) => notes.push(format!(
                "either action can be right there, and {token} alone does not tell which"
            )),
            (Cause::Merging, _) => notes.push(format!(
                "merging states caused this conflict: no one input needs both actions, \
                 but {algorithm} merges the states after the two below"
            )),
            (Cause::CoarseLookahead, _) => notes.push(format!(
                "{token} cannot follow the reduction there, but {algorithm} does not see that"
            )),
            _ => {}
        }
        for (choice, derivation) in &self.readings {
            let Some(tree) = derivation else { continue };
            let action = match *choice {
                Choice::Shift => format!("shifting {token}"),
                Choice::Reduce(rule) => format!("reducing by `{}`", grammar.rule_text(rule)),
            };
            notes.push(format!("{action} reads:\n{}", tree.draw(grammar)));
        }
        notes
    }
}

/// What to do about a conflict that the advice on precedence does not cover.
fn fix(graph: &Graph, conflict: &Conflict, cause: Cause) -> &'static str {
    let grammar = graph.grammar;
    let is_split = matches!(grammar.settings.algorithm, Algorithm::Ielr | Algorithm::Canonical);
    let origins =
        || conflict.rules.iter().map(|&rule| &grammar.symbols[grammar.rules[rule].lhs].origin);
    let ends_list =
        origins().any(|it| matches!(it, Origin::Shorthand(Form::List { may_be_empty: true, .. })));
    let ends_option = origins().any(|it| matches!(it, Origin::Shorthand(Form::Optional(_))));
    match cause {
        Cause::Merging | Cause::CoarseLookahead if !is_split => {
            "the default algorithm does not have this conflict: `%define lr.type ielr`"
        }
        Cause::Ambiguity if ends_list || ends_option => {
            "the optional or repeated part and what follows it can match the same input: \
             put a token between them, or join them"
        }
        Cause::Ambiguity if !conflict.shifts || conflict.rules.len() > 1 => {
            "precedence cannot choose between reductions: \
             change one rule so that they no longer match the same input"
        }
        Cause::Ambiguity if lacks_operator(grammar, conflict.rules[0]) => {
            "the rule has no token to take a precedence from: if its operator is a nonterminal, make \
             that `%inline`; if it has none, let only one of its sides be recursive"
        }
        Cause::Ambiguity => {
            "precedence lines cannot settle this without changing other decisions: \
             change one rule so that the two no longer match the same input"
        }
        _ if ends_list => {
            "the parser must decide here whether the list is over, and needs more lookahead \
             for that; it need not decide if you write one rule with `x+` or `separated1`, \
             and one without the list"
        }
        _ if ends_option => {
            "the parser must decide here whether the optional part is over, and needs more \
             lookahead for that; it need not decide if you write one rule with the part and \
             one without, or let `%inline maybe(X): %empty | X;` do so"
        }
        _ if origins().any(|it| *it == Origin::MidRuleAction) => {
            "the mid-rule action would have to run before the parser knows its rule: \
             move it further right"
        }
        _ => {
            "more lookahead is likely needed: put the decision off with `%inline` \
             or by writing the rules out, or use `%glr-parser`"
        }
    }
}

/// As `e: e op e` and `e: e e` do.
fn lacks_operator(grammar: &Grammar, rule: RuleId) -> bool {
    grammar.rules[rule].precedence.is_none() && grammar.rules[rule].rhs.len() > 1
}
