//! Rewrites an LR(k) grammar to LR(1), after Mickunas, Lancaster and Schneider, "Transforming LR(k)
//! Grammars to LR(1), SLR(1), and (1,1) Bounded Right-Context Grammars" (1976).
//!
//! Where the parser cannot tell on the token `a` whether to reduce to `A`, it need not tell yet if `a`
//! becomes part of the phrase. That is *premature scanning*, and `scan` does it for one token at a time:
//!
//! ```text
//! S: X a          S: [X a]
//! X: a            [X a]: a a
//! X: %empty       [X a]: a
//! ```
//!
//! Each new rule *covers* one of the user's: it is reduced in its place, only some tokens later. The
//! runtime's `Lagging` holds those tokens back, so the actions see what a parser of the user's rules
//! would show them.

mod scan;

use crate::automaton;
use crate::diagnostic::{Concern, Diagnostic, Diagnostics, Severity};
use crate::explain::{self, Cause, Explainer};
use crate::grammar::{Feature, Grammar, Origin, RuleId, SymbolId, combinations};
use crate::lists::{CollectVec, List, SortedSet};
use crate::source::Span;
use crate::table::{Conflict, Table};

/// How many rules the rewriting may add: this many, and some for each of the grammar's own.
const SPARE_RULES: usize = 2000;
const SPARE_PER_RULE: usize = 4;
/// The most states of all the automata that are built on the way, which bounds the time.
const MAX_STATES: usize = 200_000;
/// The same for a mere hint, and the most lookahead that it tries.
const MAX_STATES_FOR_HINT: usize = 5000;
const MAX_HINTED: usize = 3;

pub struct Rewriting {
    /// The user's symbols and rules keep their numbers. A rule that has been replaced is not useful.
    pub grammar: Grammar,
    pub steps: Vec<Step>,
    /// The conflicts of the user's grammar that are ambiguities, and so have been left alone.
    pub ambiguities: Ambiguities,
}

/// By the user's rule and the lookahead.
pub type Ambiguities = SortedSet<(RuleId, SymbolId)>;

/// One premature scanning.
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command shows the steps"))]
pub struct Step {
    pub token: SymbolId,
    /// The nonterminals that now take the token in.
    pub scanners: Vec<SymbolId>,
    pub removed: Vec<String>,
    pub added: Vec<String>,
}

/// Why there is no rewriting.
pub enum Refusal {
    /// This rule of the user's cannot be told from another action with that much lookahead.
    NeedsMore(RuleId),
    /// Putting off this rule would undo what precedence has settled on that token.
    Precedence(RuleId, SymbolId),
    TooLarge,
}

/// The least lookahead that removes all the conflicts which are no ambiguities, if it is small.
pub fn hint(grammar: &Grammar, table: &Table) -> Option<usize> {
    let mut obstacles = Diagnostics::default();
    combinations::check_one(
        &Feature::MoreLookahead.at(Span::default()),
        &grammar.features,
        &mut obstacles,
    );
    if obstacles.has_errors() {
        return None;
    }
    let rewrite = |k: usize| within(grammar, table, k, MAX_STATES_FOR_HINT);
    (2..=MAX_HINTED).find(|&k| rewrite(k).is_ok_and(|it| !it.steps.is_empty()))
}

/// `table` is that of `grammar`.
pub fn rewrite(grammar: &Grammar, table: &Table, k: usize) -> Result<Rewriting, Refusal> {
    within(grammar, table, k, MAX_STATES)
}

fn within(
    user: &Grammar,
    table: &Table,
    k: usize,
    mut budget: usize,
) -> Result<Rewriting, Refusal> {
    budget = budget.checked_sub(table.rows.len()).ok_or(Refusal::TooLarge)?;
    let (ambiguities, steps) = (ambiguities(user, table), Vec::new());
    let mut rewriting = Rewriting { grammar: user.clone(), steps, ambiguities };
    let mut latest = None;
    while let Some((token, rules)) = rewriting.next_conflict(latest.as_ref().unwrap_or(table), k)? {
        let grammar = &mut rewriting.grammar;
        let scanners =
            scan::scanners(grammar, rules.iter().map(|&it| grammar.rules[it].lhs), token);
        let mut settled = latest.as_ref().unwrap_or(table).resolutions.iter();
        if let Some(it) =
            settled.find(|it| it.terminal == token && scanners[grammar.rules[it.rule].lhs])
        {
            return Err(Refusal::Precedence(grammar.covered(it.rule), token));
        }
        let most = SPARE_RULES + (1 + SPARE_PER_RULE) * user.rules.len();
        rewriting.steps.push(
            scan::scan(grammar, user.rules.len(), scanners, token, most)
                .ok_or(Refusal::TooLarge)?,
        );
        let automaton =
            automaton::build(grammar, grammar.settings.algorithm).map_err(|_| Refusal::TooLarge)?;
        budget = budget.checked_sub(automaton.states.len()).ok_or(Refusal::TooLarge)?;
        latest = Some(Table::new(grammar, &automaton));
    }
    Ok(rewriting)
}

/// No lookahead removes these, and `%expect` may well account for them.
fn ambiguities(grammar: &Grammar, table: &Table) -> Ambiguities {
    let (mut explainer, mut found) = (Explainer::new(grammar, table), Vec::new());
    for group in explain::groups(&table.conflicts) {
        if explainer.explain(group.conflicts[0]).cause == Cause::Ambiguity {
            for conflict in group.conflicts {
                found.push_all(conflict.rules.iter().map(|&rule| (rule, conflict.terminal)));
            }
        }
    }
    SortedSet::new(found)
}

impl Rewriting {
    /// Whether `conflict` of `grammar` is one that the rewriting leaves alone.
    pub fn leaves(ambiguities: &Ambiguities, grammar: &Grammar, conflict: &Conflict) -> bool {
        let is_ambiguous = |&rule: &RuleId| {
            grammar.lag(rule) == 0
                && ambiguities.contains(&(grammar.covered(rule), conflict.terminal))
        };
        conflict.rules.iter().all(is_ambiguous)
    }

    /// A token, and all the rules that have conflicts on it. Those that lag least come first.
    fn next_conflict(
        &self,
        table: &Table,
        k: usize,
    ) -> Result<Option<(SymbolId, Vec<RuleId>)>, Refusal> {
        let grammar = &self.grammar;
        let open =
            table.conflicts.iter().filter(|it| !Self::leaves(&self.ambiguities, grammar, it));
        let latest =
            |conflict: &Conflict| conflict.rules.iter().copied().max_by_key(|&it| grammar.lag(it));
        for conflict in open.clone() {
            let is_hopeless =
                |&rule: &RuleId| grammar.lag(rule) + 1 >= k || conflict.terminal <= SymbolId::ERROR;
            if let Some(rule) = latest(conflict).filter(is_hopeless) {
                return Err(Refusal::NeedsMore(grammar.covered(rule)));
            }
        }
        let Some(first) = open.clone().min_by_key(|it| latest(it).map(|rule| grammar.lag(rule)))
        else {
            return Ok(None);
        };
        let rules = open.filter(|it| it.terminal == first.terminal).flat_map(|it| &it.rules);
        Ok(Some((first.terminal, rules.copied().collect_vec())))
    }
}

impl Refusal {
    pub fn diagnostic(&self, grammar: &Grammar, k: usize) -> Diagnostic {
        let about =
            |rule: RuleId, message: String| Diagnostic::error(grammar.rules[rule].span, message);
        let error = match *self {
            Self::NeedsMore(rule) => about(
                rule,
                format!("{k} tokens of lookahead do not tell whether to reduce by `{}`", grammar.rule_text(rule)),
            ),
            Self::Precedence(rule, token) => about(
                rule,
                format!("`{}` needs both more lookahead and precedence on {}", grammar.rule_text(rule), grammar.name(token)),
            ),
            Self::TooLarge => Diagnostic::new(Severity::Error, "rewritten for more lookahead, this grammar would be too large")
                .note(format!("the limit is {SPARE_RULES} new rules, plus {SPARE_PER_RULE} for each rule of the grammar")),
        };
        error
            .help("`%glr-parser` looks as far ahead as each input needs")
            .concerning(Concern::Parser)
    }
}

/// Reports what the user's grammar asks for that does not go with holding tokens back. `table` is that of
/// the rewritten `grammar`, and `setting` is where the lookahead is defined.
pub fn check_features(
    grammar: &Grammar,
    table: &Table,
    setting: Span,
    diagnostics: &mut Diagnostics,
) {
    let resumes_within = table.state_ids().any(|state| {
        let is_scanner =
            |it: SymbolId| matches!(grammar.symbols[it].origin, Origin::Rewritten(it) if it.scans);
        let mut anchors = grammar.panic.iter().chain([&SymbolId::ERROR]);
        table.accessing_symbol(state).is_some_and(is_scanner)
            && anchors.any(|&it| table.rows[state].state.goto(it).is_some())
    });
    let mut uses = grammar.features.clone();
    if resumes_within {
        uses.push(Feature::ResumesAfterEarlyToken.at(setting));
    }
    combinations::check_one(&Feature::MoreLookahead.at(setting), &uses, diagnostics);
}
