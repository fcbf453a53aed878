//! Gives a level to both sides of each goal.
//!
//! A lookahead has no means but its token, so the operators are placed first. A rule then has the level
//! of its last token if that suits it, and else gets a `%prec`.

use super::convention::Rank;
use super::goals::{Goal, has_prec, takes_prec};
use super::ladder::{Ladder, Level};
use super::operators::{Operators, Shape, leaders, shape};
use crate::grammar::{Associativity, Grammar, RuleId, SymbolId, Verdict};
use crate::lists::{SortedMap, SortedSet};
use crate::source::Span;
use crate::table::Table;

pub struct Plan<'a> {
    pub grammar: &'a Grammar,
    /// The tokens that get a precedence.
    pub levels: SortedMap<SymbolId, Level>,
    /// The existing `%precedence` lines that get an associativity.
    pub changed: SortedMap<usize, Associativity>,
    /// The alternatives that get a `%prec`, each with one of the rules that it stands for.
    pub precs: SortedMap<Span, (RuleId, Level)>,
}

/// What every attempt at a plan reads.
pub struct Planner<'a> {
    pub operators: Operators<'a>,
    table: &'a Table,
    ladder: Ladder,
}

impl<'a> Planner<'a> {
    pub fn new(grammar: &'a Grammar, table: &'a Table) -> Self {
        let operators = Operators::new(grammar, table);
        Self { ladder: Ladder::new(&operators, table), operators, table }
    }

    /// The `lowered` rules get the lowest level of all, so that every shift wins against them.
    pub fn plan(&self, goals: &[Goal], lowered: &SortedSet<RuleId>) -> Plan<'a> {
        let grammar = self.operators.grammar;
        let mut plan = Plan {
            grammar,
            levels: SortedMap::default(),
            changed: SortedMap::default(),
            precs: SortedMap::default(),
        };
        let mut lookaheads: SortedMap<RuleId, SortedSet<SymbolId>> = SortedMap::default();
        for goal in goals {
            lookaheads.or_default(goal.rule).insert(goal.conflict.terminal);
        }
        let mut tokens = Vec::new();
        for (_, own) in lookaheads.iter() {
            tokens.extend_from_slice(own);
        }
        for &token in &tokens {
            if let (None, Some(level)) = (plan.level(token), self.operator_level(token)) {
                plan.levels.insert(token, level);
            }
        }
        for (rule, own) in lookaheads.into_entries() {
            if lowered.contains(&rule) {
                plan.precs.insert(grammar.rules[rule].span, (rule, Level::LOWEST));
            } else {
                self.place_rule(&mut plan, rule, &own);
            }
        }
        for &token in &tokens {
            if plan.level(token).is_none() {
                plan.levels.insert(token, self.ladder.usual(Rank::Statement));
            }
        }
        self.raise_for_shifts(&mut plan, goals);
        for goal in goals {
            self.break_tie(&mut plan, goal);
        }
        plan
    }

    /// Where `token` belongs if it follows an operand. What the author has declared for its rule counts.
    fn operator_level(&self, token: SymbolId) -> Option<Level> {
        let (operators, grammar) = (&self.operators, self.operators.grammar);
        let rule = operators.continuation(token)?;
        let named = grammar.rules[rule].precedence.filter(|&it| {
            let is_second_half =
                shape(grammar, rule) == Shape::Infix && operators.continuation(it).is_none();
            has_prec(grammar, rule) || is_second_half
        });
        let declared = declared(grammar, token).or_else(|| declared(grammar, named?));
        let rank = named.and_then(|it| operators.rank_of_token(it));
        declared.or_else(|| Some(self.ladder.usual(rank.or(operators.rank_of_token(token))?)))
    }

    /// Where `rule` belongs, whatever its last token is.
    fn natural_level(&self, rule: RuleId) -> Option<Level> {
        let grammar = self.operators.grammar;
        let rank = self.operators.rank_of_rule(rule)?;
        let of_operator = match shape(grammar, rule) {
            Shape::Infix => leaders(grammar, rule).first().and_then(|&it| self.operator_level(it)),
            // In `e: e atom` and `e: e '+' term` the last phrase takes what it can.
            Shape::Postfix | Shape::Other => Some(self.ladder.usual(Rank::Statement)),
            Shape::Juxtaposition | Shape::Prefix => None,
        };
        Some(of_operator.unwrap_or_else(|| self.ladder.usual(rank)))
    }

    fn place_rule(&self, plan: &mut Plan, rule: RuleId, lookaheads: &[SymbolId]) {
        let (grammar, token) = (plan.grammar, plan.grammar.rules[rule].precedence);
        let natural = self.natural_level(rule);
        let wanted = natural.unwrap_or_else(|| self.ladder.usual(Rank::Statement));
        let present = token.and_then(|it| plan.level(it).or_else(|| self.operator_level(it)));
        // The `)` of a cast ends other rules too, and says nothing on a precedence line.
        let is_cast = grammar.rules[rule].rhs.len() > 2
            && self.operators.rank_of_rule(rule) == Some(Rank::Prefix);
        let needs_prec = match (token, present) {
            (None, _) => true,
            (_, None) => is_cast,
            (_, Some(level)) if level == wanted => false,
            (Some(token), Some(_)) if declared(grammar, token).is_none() => true,
            // A line is the author's word on this rule, unless the token is there for another use.
            (Some(token), Some(level)) => {
                (is_cast || self.operators.continuation(token).is_some())
                    && self.is_misplaced(plan, rule, [level, wanted], lookaheads)
            }
        };
        if needs_prec && let Some(site) = natural.and_then(|it| self.site(rule, it)) {
            plan.precs.insert(site, (rule, wanted));
        } else if let Some(token) = token.filter(|&it| plan.level(it).is_none()) {
            plan.levels.insert(token, present.unwrap_or(wanted));
        }
    }

    /// Whether a rule that has a level through an existing line should leave it for the `wanted` one. That
    /// takes a reason: a line waits for the rule, or a new operator would group wrongly. A sign always
    /// leaves, and it alone may change cells that are settled, if lrgen knows the operators in them.
    fn is_misplaced(
        &self,
        plan: &Plan,
        rule: RuleId,
        [present, wanted]: [Level; 2],
        lookaheads: &[SymbolId],
    ) -> bool {
        let (operators, grammar) = (&self.operators, plan.grammar);
        let is_known = |token| operators.rank_of_token(token).is_some_and(Rank::is_known);
        let is_binary = |token: SymbolId| {
            let shape = operators.continuation(token).map(|it| shape(grammar, it));
            shape == Some(Shape::Infix) && is_known(token)
        };
        let mut settled = self.table.resolutions.iter().filter(|it| it.rule == rule);
        if operators.rank_of_rule(rule) == Some(Rank::Prefix)
            && grammar.rules[rule].precedence.is_some_and(is_binary)
        {
            return settled.all(|it| is_known(it.terminal));
        }
        let differs =
            |&token: &SymbolId| plan.verdict_at(present, token) != plan.verdict_at(wanted, token);
        (wanted.is_existing || lookaheads.iter().any(differs))
            && settled.all(|it| !differs(&it.terminal))
    }

    /// An alternative whose `%prec` would reach `rule`, and only rules that belong on `level` too: the one
    /// that makes the rule, or else that of the `%inline` rule with its operator.
    fn site(&self, rule: RuleId, level: Level) -> Option<Span> {
        let grammar = self.operators.grammar;
        let sites = [Some(grammar.rules[rule].span), grammar.rules[rule].operator_span];
        sites.into_iter().flatten().find(|&site| {
            let mut reached = grammar
                .useful_rules()
                .filter(|it| it.1.span == site || it.1.operator_span == Some(site));
            reached.all(|(id, _)| takes_prec(grammar, id) && self.natural_level(id) == Some(level))
        })
    }

    /// Raises the lookaheads that are no operators, until each is above the rules that it must win against.
    fn raise_for_shifts(&self, plan: &mut Plan, goals: &[Goal]) {
        // A chain is no longer than the new tokens are many. A circle is left for the trial to find.
        for _ in 0..plan.levels.len() {
            let mut has_raised = false;
            for &Goal { conflict, rule, .. } in goals.iter().filter(|it| !it.is_guess) {
                let terminal = conflict.terminal;
                let is_own = plan.prec(rule).is_none()
                    && plan.grammar.rules[rule].precedence == Some(terminal);
                if let Some(level) = plan.rule_level(rule)
                    && plan.levels.contains_key(&terminal)
                    && self.operators.continuation(terminal).is_none()
                    && plan.verdict(rule, terminal) != Some(Verdict::Shift)
                    && !is_own
                {
                    plan.levels.insert(terminal, level.next());
                    has_raised = true;
                }
            }
            if !has_raised {
                break;
            }
        }
    }

    /// If both sides of `goal` stand on one `%precedence` line, that line needs an associativity.
    fn break_tie(&self, plan: &mut Plan, goal: &Goal) {
        let terminal = goal.conflict.terminal;
        if let Some(level) = plan.level(terminal).filter(|it| it.is_existing)
            && plan.verdict(goal.rule, terminal).is_none()
            && plan.rule_level(goal.rule) == Some(level)
        {
            let rank = self.operators.rank_of_token(terminal).filter(|_| goal.is_guess);
            plan.changed.insert(level.line, rank.map_or(Associativity::Right, Rank::associativity));
        }
    }
}

impl Plan<'_> {
    /// What precedence will say once the plan is followed.
    pub fn verdict(&self, rule: RuleId, terminal: SymbolId) -> Option<Verdict> {
        self.verdict_at(self.rule_level(rule)?, terminal)
    }

    /// The same for any rule on the level `own`.
    fn verdict_at(&self, own: Level, terminal: SymbolId) -> Option<Verdict> {
        let lookahead = self.level(terminal)?;
        Verdict::between(own.cmp(&lookahead), self.associativity(lookahead))
    }

    pub fn rule_level(&self, rule: RuleId) -> Option<Level> {
        self.prec(rule).or_else(|| self.level(self.grammar.rules[rule].precedence?))
    }

    /// The level of the `%prec` that `rule` gets.
    pub fn prec(&self, rule: RuleId) -> Option<Level> {
        let rule = &self.grammar.rules[rule];
        let found = self.precs.get(&rule.span).or_else(|| self.precs.get(&rule.operator_span?));
        found.map(|it| it.1)
    }

    pub fn level(&self, token: SymbolId) -> Option<Level> {
        declared(self.grammar, token).or(self.levels.get(&token).copied())
    }

    pub fn associativity(&self, level: Level) -> Associativity {
        if !level.is_existing {
            return if level.step == 0 {
                level.rank.associativity()
            } else {
                Associativity::Unstated
            };
        }
        let members = &self.grammar.levels[level.line].members;
        let written = members.iter().find_map(|&it| self.grammar.symbols[it].precedence);
        let changed = self.changed.get(&level.line).copied();
        changed.or(written.map(|it| it.associativity)).unwrap_or(Associativity::Unstated)
    }
}

fn declared(grammar: &Grammar, token: SymbolId) -> Option<Level> {
    grammar.symbols[token].precedence.map(|it| Level::existing(it.level))
}
