//! One block of precedence lines for all the conflicts that precedence can settle.
//!
//! Advice for each conflict alone would clash: a line that ends a dangling `else` could also decide
//! how `'-'` associates. So one plan is made, and tried on every contested cell of the table. It must
//! settle the conflicts that it is for, and leave each other cell as it was.
//!
//! Between two operators only the author knows what is meant. The plan follows arithmetic and C
//! there, and says that it guesses. Elsewhere it keeps the shift that the parser takes anyway.

use super::{Cause, Choice, Graph, Group};
use crate::diagnostic::Help;
use crate::grammar::{Associativity, Form, Grammar, Origin, Precedence, RuleId, SymbolId, Verdict};
use crate::source::{Edit, Source, Span};
use crate::table::{Conflict, Table};
use std::collections::{BTreeMap, BTreeSet};

/// The usual operators, loosest first.
const CONVENTION: [(&str, Associativity); 12] = [
    (",", Associativity::Left),
    ("= := += -= *= /= -> =>", Associativity::Right),
    ("? :", Associativity::Right),
    ("|| or", Associativity::Left),
    ("&& and", Associativity::Left),
    ("|", Associativity::Left),
    ("&", Associativity::Left),
    ("== != < <= > >=", Associativity::Left),
    ("<< >>", Associativity::Left),
    ("+ -", Associativity::Left),
    ("* / %", Associativity::Left),
    ("^ **", Associativity::Right),
];

/// A conflict that the plan is to settle.
#[derive(Clone, Copy)]
struct Goal<'a> {
    conflict: &'a Conflict,
    rule: RuleId,
    /// Whether it is between two operators. Otherwise the shift must win.
    is_guess: bool,
}

/// Where a token stands among the precedence lines, lowest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    /// The name that `%prec` gives to rules that have no token of their own to use.
    Lowest,
    Before(usize),
    Existing(usize),
    /// After the existing lines: the rank of an operator, and a number of steps above that.
    After(usize, usize),
}

pub struct Advice<'a> {
    grammar: &'a Grammar,
    goals: Vec<Goal<'a>>,
    /// The tokens that get a precedence.
    levels: BTreeMap<SymbolId, Level>,
    operators: BTreeSet<SymbolId>,
    /// The existing `%precedence` lines that get an associativity.
    changed: BTreeMap<usize, Associativity>,
    /// The alternatives that get a `%prec`. One may stand for several rules.
    lowered: BTreeSet<Span>,
}

impl<'a> Advice<'a> {
    pub fn new(graph: &Graph<'a>, table: &'a Table, groups: &[&Group<'a>]) -> Self {
        let grammar = graph.grammar;
        let mut goals: Vec<Goal> = groups.iter().flat_map(|group| goals_of(graph, group)).collect();
        let mut lowered = BTreeSet::new();
        // Each round lowers more rules or gives up goals, and a plan for no goals changes nothing.
        loop {
            let mut advice = Self::plan(grammar, goals, lowered);
            let faults = advice.faults(table);
            if faults.is_empty() {
                return advice;
            }
            let before = advice.lowered.len();
            for &(rule, _) in &faults {
                let wants_shift = |goal: &Goal| goal.rule == rule && !goal.is_guess;
                if may_be_lowered(grammar, rule)
                    && advice.goals.iter().any(wants_shift)
                    && !advice.is_operator(rule)
                {
                    advice.lowered.insert(grammar.rules[rule].span);
                }
            }
            if advice.lowered.len() == before {
                advice.give_up(&faults);
            }
            (goals, lowered) = (advice.goals, advice.lowered);
        }
    }

    /// Whether the plan settles all of `group`.
    pub fn settles(&self, group: &Group) -> bool {
        let own = self.goals.iter().filter(|goal| goal.conflict.rules == group.conflicts[0].rules);
        group.conflicts[0].shifts && own.count() == group.conflicts.len()
    }

    fn plan(grammar: &'a Grammar, goals: Vec<Goal<'a>>, mut lowered: BTreeSet<Span>) -> Self {
        lowered.retain(|&span| goals.iter().any(|goal| grammar.rules[goal.rule].span == span));
        let mut advice = Self {
            grammar,
            goals,
            levels: BTreeMap::new(),
            operators: BTreeSet::new(),
            changed: BTreeMap::new(),
            lowered,
        };
        advice.place_operators();
        advice.place_for_shifts();
        advice
    }

    fn place_operators(&mut self) {
        for goal in self.goals.clone().into_iter().filter(|goal| goal.is_guess) {
            for token in self.token_of(goal.rule).into_iter().chain([goal.conflict.terminal]) {
                if self.level(token).is_none() {
                    self.levels.insert(token, Level::After(rank(self.grammar, token), 0));
                    self.operators.insert(token);
                }
            }
            self.break_tie(goal, Associativity::Left);
        }
    }

    /// Raises lookaheads until each is above the rules that it must win against.
    fn place_for_shifts(&mut self) {
        let goals: Vec<Goal> = self.goals.iter().copied().filter(|goal| !goal.is_guess).collect();
        for &goal in &goals {
            for token in self.token_of(goal.rule).into_iter().chain([goal.conflict.terminal]) {
                if self.level(token).is_none() {
                    self.levels.insert(token, Level::Before(0));
                }
            }
            self.break_tie(goal, Associativity::Right);
        }
        // A chain is no longer than the new tokens are many. A circle is left for `faults` to find.
        for _ in 0..self.levels.len() {
            let mut has_raised = false;
            for goal in &goals {
                let (terminal, own) = (goal.conflict.terminal, self.rule_level(goal.rule));
                let is_free =
                    self.levels.contains_key(&terminal) && !self.operators.contains(&terminal);
                if is_free
                    && self.level(terminal) <= own
                    && self.token_of(goal.rule) != Some(terminal)
                {
                    self.levels.insert(terminal, own.map_or(Level::Before(0), Level::next));
                    has_raised = true;
                }
            }
            if !has_raised {
                break;
            }
        }
    }

    /// If both sides of `goal` stand on one `%precedence` line, that line needs an associativity.
    fn break_tie(&mut self, goal: Goal, associativity: Associativity) {
        if let Some(Level::Existing(line)) = self.rule_level(goal.rule)
            && self.level(goal.conflict.terminal) == Some(Level::Existing(line))
        {
            self.changed.entry(line).or_insert(associativity);
        }
    }

    /// The rules and terminals on which the plan does not do what it should.
    fn faults(&self, table: &Table) -> Vec<(RuleId, SymbolId)> {
        let goals: BTreeMap<_, _> = self
            .goals
            .iter()
            .map(|goal| ((goal.conflict.state, goal.conflict.terminal), goal))
            .collect();
        let mut faults = BTreeSet::new();
        for conflict in table.conflicts.iter().filter(|it| it.shifts) {
            for &rule in &conflict.rules {
                let verdict = self.verdict(rule, conflict.terminal);
                let is_right = match goals.get(&(conflict.state, conflict.terminal)) {
                    Some(goal) if goal.is_guess => verdict.is_some(),
                    Some(_) => verdict == Some(Verdict::Shift),
                    None => verdict.is_none(),
                };
                if !is_right {
                    faults.insert((rule, conflict.terminal));
                }
            }
        }
        for resolution in &table.resolutions {
            // A reduction that has won may have had rivals before it, which the shift now could beat.
            let open = table.conflict(resolution.state, resolution.terminal);
            let rivals = open.iter().flat_map(|it| &it.rules).filter(|&&it| it < resolution.rule);
            for &rule in rivals.filter(|_| resolution.verdict != Verdict::Shift) {
                if self.verdict(rule, resolution.terminal).is_some() {
                    faults.insert((rule, resolution.terminal));
                }
            }
            if self.verdict(resolution.rule, resolution.terminal) != Some(resolution.verdict) {
                faults.insert((resolution.rule, resolution.terminal));
            }
        }
        Vec::from_iter(faults)
    }

    /// Drops the goals that bring `faults` about: their own if there are any, and else those that
    /// give a precedence to one of their two sides.
    fn give_up(&mut self, faults: &[(RuleId, SymbolId)]) {
        let before = self.goals.len();
        self.goals.retain(|goal| !faults.contains(&(goal.rule, goal.conflict.terminal)));
        if self.goals.len() < before {
            return;
        }
        let grammar = self.grammar;
        let sides = faults
            .iter()
            .flat_map(|&(rule, terminal)| [grammar.rules[rule].precedence, Some(terminal)]);
        let tokens: Vec<SymbolId> =
            sides.flatten().filter(|it| self.levels.contains_key(it)).collect();
        self.goals.retain(|goal| {
            let rule = &grammar.rules[goal.rule];
            let is_lowered = faults.iter().any(|it| grammar.rules[it.0].span == rule.span);
            !is_lowered
                && !tokens
                    .iter()
                    .any(|&it| it == goal.conflict.terminal || Some(it) == rule.precedence)
        });
        if self.goals.len() == before {
            self.goals.clear();
        }
    }

    /// Whether a `%prec` on `rule` would decide between two operators.
    fn is_operator(&self, rule: RuleId) -> bool {
        let span = self.grammar.rules[rule].span;
        self.goals.iter().any(|goal| goal.is_guess && self.grammar.rules[goal.rule].span == span)
    }

    fn verdict(&self, rule: RuleId, terminal: SymbolId) -> Option<Verdict> {
        let (own, lookahead) = (self.rule_level(rule)?, self.level(terminal)?);
        Verdict::between(own.cmp(&lookahead), self.associativity(terminal))
    }

    fn token_of(&self, rule: RuleId) -> Option<SymbolId> {
        let rule = &self.grammar.rules[rule];
        rule.precedence.filter(|_| !self.lowered.contains(&rule.span))
    }

    fn rule_level(&self, rule: RuleId) -> Option<Level> {
        let is_lowered = self.lowered.contains(&self.grammar.rules[rule].span);
        if is_lowered { Some(Level::Lowest) } else { self.level(self.token_of(rule)?) }
    }

    fn level(&self, token: SymbolId) -> Option<Level> {
        let existing = self.grammar.symbols[token].precedence.map(|it| Level::Existing(it.level));
        existing.or(self.levels.get(&token).copied())
    }

    fn associativity(&self, token: SymbolId) -> Associativity {
        match (self.grammar.symbols[token].precedence, self.levels.get(&token)) {
            (Some(Precedence { level, associativity, .. }), _) => {
                self.changed.get(&level).copied().unwrap_or(associativity)
            }
            (None, Some(&Level::After(rank, _))) if self.operators.contains(&token) => {
                CONVENTION.get(rank).map_or(Associativity::Left, |it| it.1)
            }
            _ => Associativity::Unstated,
        }
    }

    /// The plan in words and as edits, unless it settles nothing.
    pub fn help(&self, source: &Source) -> Option<Help> {
        let grammar = self.grammar;
        let mut help = Help { text: String::new(), edits: Vec::new() };
        let lowest = unused_name(grammar);
        let (before, after) = self.lines(&lowest);
        let blocks = match (grammar.levels.first(), grammar.levels.last()) {
            (Some(first), Some(last)) => vec![
                (" before the first precedence line", first.declaration.start, before),
                (" after the last precedence line", last.declaration.end, after),
            ],
            _ => vec![("", grammar.rules_start, [before, after].concat())],
        };
        let mut steps = Vec::new();
        for (place, offset, lines) in blocks.into_iter().filter(|block| !block.2.is_empty()) {
            steps.push(format!("add{place}:\n{}", lines.join("\n")));
            help.edits.push(source.insertion_of_lines(offset, &lines));
        }
        for (&line, associativity) in &self.changed {
            let (span, directive) = (grammar.levels[line].keyword, associativity.directive());
            let doubt = if *associativity == Associativity::Left {
                ", which is a guess at how those operators associate"
            } else {
                ""
            };
            let (file, number) = source.place(span.start);
            let of_file =
                if source.files.len() > 1 { format!(" of {}", file.name) } else { String::new() };
            steps.push(format!(
                "on line {number}{of_file}, replace `%precedence` by `{directive}`{doubt}"
            ));
            help.edits.push(Edit { span, text: directive.to_owned() });
        }
        if !self.lowered.is_empty() {
            let mut rules = Vec::new();
            for &span in &self.lowered {
                let rule =
                    self.goals.iter().find(|goal| grammar.rules[goal.rule].span == span)?.rule;
                rules.push(format!("`{}`", grammar.rule_text(rule)));
                help.edits.push(Edit {
                    span: Span::new(span.end, span.end),
                    text: format!(" %prec {lowest} "),
                });
            }
            steps.push(format!("add `%prec {lowest}` to {}", rules.join(", ")));
        }
        help.text = format!("to settle by precedence, {}", steps.join("\nand "));
        (!steps.is_empty()).then_some(help)
    }

    /// The new lines that go before the existing ones, and those that go after them.
    fn lines(&self, lowest: &str) -> (Vec<String>, Vec<String>) {
        let mut tokens: BTreeMap<Level, Vec<SymbolId>> = BTreeMap::new();
        for (&token, &level) in &self.levels {
            tokens.entry(level).or_default().push(token);
        }
        let (mut before, mut after) = (Vec::new(), Vec::new());
        if !self.lowered.is_empty() {
            before.push(format!("%precedence {lowest}"));
        }
        for (level, tokens) in tokens {
            let directive = self.associativity(tokens[0]).directive();
            let mut line = format!("{directive} {}", self.grammar.names(&tokens).join(" "));
            if self.operators.contains(&tokens[0]) {
                line += "  // a guess: check the associativity, and that later lines should bind tighter";
            }
            if matches!(level, Level::Before(_)) { before.push(line) } else { after.push(line) }
        }
        (before, after)
    }
}

impl Level {
    /// The lowest level above `self` that holds no operator.
    fn next(self) -> Self {
        match self {
            Self::Lowest => Self::Before(0),
            Self::Before(step) => Self::Before(step + 1),
            Self::Existing(_) => Self::After(0, 1),
            Self::After(rank, step) => Self::After(rank, step + 1),
        }
    }
}

/// The conflicts of `group` that precedence should settle. Where more lookahead could tell the
/// actions apart, settling would lose sentences of the language.
fn goals_of<'a>(graph: &Graph, group: &Group<'a>) -> Vec<Goal<'a>> {
    let grammar = graph.grammar;
    let is_ambiguous = group.explanation.as_ref().is_some_and(|it| it.cause == Cause::Ambiguity);
    let goal = |&conflict: &&'a Conflict| {
        let (&[id], true) = (&conflict.rules[..], conflict.shifts) else { return None };
        let rule = &grammar.rules[id];
        let is_phrase =
            |symbol: Option<&SymbolId>| symbol.is_some_and(|&it| !grammar.is_terminal(it));
        // A rule such as `sum: sum '+' term` already says how its operator binds.
        let is_layered = rule.rhs.first() == Some(&rule.lhs) && rule.rhs.last() != Some(&rule.lhs);
        let is_infix = rule.rhs.len() > 1
            && is_phrase(rule.rhs.first())
            && is_phrase(rule.rhs.last())
            && !is_layered;
        let shifted = graph.items_of(conflict, Choice::Shift);
        // As with the dangling `else`, where the shift makes the same rule longer.
        let is_extended = shifted
            .iter()
            .all(|&item| graph.items.dot(item) == rule.rhs.len() && graph.lhs(item) == rule.lhs);
        let follows_operand = shifted.iter().any(|&item| graph.items.dot(item) == 1);
        // `e: … e` before `e: e op …` is ambiguous, whether or not there were steps left to show it.
        let is_between_operators = rule.rhs.last() == Some(&rule.lhs)
            && shifted
                .iter()
                .any(|&item| graph.items.dot(item) == 1 && graph.lhs(item) == rule.lhs);
        let is_sign = |token: SymbolId| {
            grammar.symbols[token]
                .literal
                .as_ref()
                .is_some_and(|it| !it.contains(char::is_alphabetic))
        };
        let is_prefix_sign = matches!(rule.rhs[..], [sign, _] if is_sign(sign)) && follows_operand;
        let is_guess = !is_extended && (is_infix || is_prefix_sign);
        let has_say = rule.precedence.is_some() || (!is_guess && may_be_lowered(grammar, id));
        let is_goal = has_say && is_written(grammar, id) && conflict.terminal != SymbolId::END;
        (is_goal && (is_ambiguous || is_between_operators)).then_some(Goal {
            conflict,
            rule: id,
            is_guess,
        })
    };
    group.conflicts.iter().filter_map(goal).collect()
}

/// Whether the file has an alternative for `rule`.
fn is_written(grammar: &Grammar, rule: RuleId) -> bool {
    let origin = &grammar.symbols[grammar.rules[rule].lhs].origin;
    matches!(origin, Origin::Named | Origin::Shorthand(Form::Call { .. } | Form::Group(_)))
}

/// A `%prec` on a group would set it apart from the groups that it shares a nonterminal with.
fn may_be_lowered(grammar: &Grammar, rule: RuleId) -> bool {
    let origin = &grammar.symbols[grammar.rules[rule].lhs].origin;
    !grammar.rules[rule].has_own_precedence
        && grammar.rule_precedence(rule).is_none()
        && matches!(origin, Origin::Named | Origin::Shorthand(Form::Call { .. }))
}

/// An operator that is not in [`CONVENTION`] gets a line of its own after those that are.
fn rank(grammar: &Grammar, token: SymbolId) -> usize {
    let spelling = grammar.symbols[token].literal.as_deref();
    let known =
        CONVENTION.iter().position(|(signs, _)| signs.split(' ').any(|it| Some(it) == spelling));
    known.unwrap_or(CONVENTION.len() + token.index())
}

fn unused_name(grammar: &Grammar) -> String {
    let mut name = "LOWEST".to_owned();
    while grammar.symbols.iter().any(|symbol| symbol.name == name) {
        name.push('_');
    }
    name
}
