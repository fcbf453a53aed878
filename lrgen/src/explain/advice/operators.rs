//! Which tokens and rules of a grammar are operators, and the usual rank of each.

use super::convention::{Convention, Rank, is_among, spelling};
use crate::automaton::StateId;
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::lists::{CollectVec, SortedMap};
use crate::table::Table;

/// Where a rule has its operands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    /// `e '+' e` and `e '?' e ':' e`
    Infix,
    /// `e '!'` and `e '[' e ']'`
    Postfix,
    /// `e e`
    Juxtaposition,
    /// `'-' e`, `'(' type ')' e` and `"if" e "then" e`
    Prefix,
    Other,
}

pub struct Operators<'a> {
    pub grammar: &'a Grammar,
    convention: Convention,
    /// Each token that is contested after an operand, with the rule that it goes on with.
    continuations: SortedMap<SymbolId, RuleId>,
}

impl<'a> Operators<'a> {
    pub fn new(grammar: &'a Grammar, table: &Table) -> Self {
        let open = table.conflicts.iter().filter(|it| it.shifts);
        let open = open.map(|it| (it.state, it.terminal, it.rules[0]));
        let settled = table.resolutions.iter().map(|it| (it.state, it.terminal, it.rule));
        let mut continuations = SortedMap::default();
        for (state, terminal, _) in open.chain(settled).filter(|it| ends_in_phrase(grammar, it.2)) {
            if !continuations.contains_key(&terminal)
                && let Some(rule) = continuation(grammar, table, state, terminal)
            {
                continuations.insert(terminal, rule);
            }
        }
        let tokens = continuations.iter().map(|it| it.0).collect_vec();
        Self { grammar, convention: Convention::new(grammar, &tokens), continuations }
    }

    /// The rule that `token` goes on with after an operand.
    pub fn continuation(&self, token: SymbolId) -> Option<RuleId> {
        self.continuations.get(&token).copied()
    }

    /// The rank of `token` after an operand.
    pub fn rank_of_token(&self, token: SymbolId) -> Option<Rank> {
        Some(self.rank_after_operand(self.continuation(token)?, token))
    }

    /// The rank that the spelling of `token` suggests, whatever rules it is in.
    pub fn rank_of_spelling(&self, token: SymbolId) -> Option<Rank> {
        self.convention.infix(&self.spelling(token))
    }

    /// `None` if the rule's operator is a nonterminal for tokens of several ranks.
    pub fn rank_of_rule(&self, rule: RuleId) -> Option<Rank> {
        let rank = |token: SymbolId| match shape(self.grammar, rule) {
            Shape::Infix | Shape::Postfix => self.rank_after_operand(rule, token),
            Shape::Juxtaposition => Rank::Application,
            Shape::Prefix => self.rank_before_operand(rule, token),
            Shape::Other => Rank::Statement,
        };
        let ranks = crate::index::distinct(leaders(self.grammar, rule).into_iter().map(rank));
        if ranks.len() > 1 { None } else { Some(ranks.first().copied().unwrap_or(Rank::Statement)) }
    }

    fn rank_after_operand(&self, rule: RuleId, token: SymbolId) -> Rank {
        let (grammar, sign) = (self.grammar, self.spelling(token));
        let known = self.convention.infix(&sign);
        let is_alone =
            matches!(grammar.rules[rule].rhs[..], [_, last] if is_one_token(grammar, last));
        match shape(grammar, rule) {
            Shape::Juxtaposition => Rank::Application,
            Shape::Infix => known.unwrap_or(Rank::Unknown(token)),
            // `a ++` and `a -> name` are not the operators that those signs are between two operands.
            _ if is_alone && !sign.contains(char::is_alphabetic) => Rank::Postfix,
            _ if is_among(&sign, "-> ::") => Rank::Postfix,
            _ => known.unwrap_or(Rank::Postfix),
        }
    }

    fn rank_before_operand(&self, rule: RuleId, first: SymbolId) -> Rank {
        let (rhs, word) = (&self.grammar.rules[rule].rhs, self.spelling(first));
        if let Some(rank) = self.convention.opener(&word) {
            return rank;
        }
        let before_operand = rhs[rhs.len() - 2];
        let sign = self.spelling(before_operand);
        let is_bracketed = is_among(&word, "( [ <") && is_among(&sign, ") ] >");
        let is_sign = is_among(&word, "& * - + ! ~");
        if (rhs.len() == 2 && is_one_token(self.grammar, rhs[0])) || is_bracketed || is_sign {
            Rank::Prefix
        } else if !self.grammar.is_terminal(before_operand) {
            Rank::Statement
        } else if is_among(&sign, "= =>") {
            Rank::Assignment
        } else {
            // In `NAME "+=" e` and `NAME '<' e` the operator comes second. In `"fun" NAME '.' e` it is none.
            let is_operator = rhs.len() == 3 && sign != "->";
            self.convention.infix(&sign).filter(|_| is_operator).unwrap_or(Rank::Statement)
        }
    }

    fn spelling(&self, token: SymbolId) -> String {
        spelling(&self.grammar.symbols[token])
    }
}

pub fn shape(grammar: &Grammar, id: RuleId) -> Shape {
    let rule = &grammar.rules[id];
    let [first, .., last] = rule.rhs[..] else { return Shape::Other };
    let [starts_open, ends_open] = [first, last].map(|it| passes_on(grammar, it, rule.lhs));
    match (starts_open, ends_open) {
        (true, _) if rule.rhs.len() == 2 && starts_operand(grammar, first, last) => {
            Shape::Juxtaposition
        }
        (true, true) => Shape::Infix,
        (true, false) => Shape::Postfix,
        (false, true) => Shape::Prefix,
        (false, false) => Shape::Other,
    }
}

/// The tokens that the operator of `rule` can start with.
pub fn leaders(grammar: &Grammar, rule: RuleId) -> Vec<SymbolId> {
    let position = match shape(grammar, rule) {
        Shape::Infix | Shape::Postfix | Shape::Juxtaposition => 1,
        Shape::Prefix => 0,
        Shape::Other => return Vec::new(),
    };
    let first = &grammar.sets.first[grammar.rules[rule].rhs[position]];
    first.members().into_iter().map(SymbolId::new).collect_vec()
}

/// The rule by which `terminal` goes on after the operand that has led to `state`. An operator is
/// preferred to the start of another operand.
pub fn continuation(
    grammar: &Grammar,
    table: &Table,
    state: StateId,
    terminal: SymbolId,
) -> Option<RuleId> {
    let items = &table.items;
    let goes_on = table.rows[state].state.kernel.iter().filter(|&&item| {
        let starts = |next: SymbolId| grammar.sets.first[next].contains(terminal.index());
        items.dot(item) == 1 && items.next[item].is_some_and(starts)
    });
    let rules = goes_on.map(|&item| (shape(grammar, items.rule[item]), items.rule[item]));
    rules.filter(|it| it.0 <= Shape::Juxtaposition).min().map(|it| it.1)
}

/// Whether `symbol` is a token, or a choice among tokens such as `('+' | '-')`.
fn is_one_token(grammar: &Grammar, symbol: SymbolId) -> bool {
    grammar.symbols[symbol].rules.iter().all(|&it| grammar.rules[it].rhs.len() == 1)
}

fn ends_in_phrase(grammar: &Grammar, rule: RuleId) -> bool {
    matches!(grammar.rules[rule].rhs[..], [_, .., last] if !grammar.is_terminal(last))
}

/// Whether `second` is an operand like `first`, as `atom` is in `e: e atom | atom`.
fn starts_operand(grammar: &Grammar, first: SymbolId, second: SymbolId) -> bool {
    passes_on(grammar, first, second) || passes_on(grammar, second, first)
}

/// Whether `outer` is `inner`, or derives it by rules of one symbol.
fn passes_on(grammar: &Grammar, outer: SymbolId, inner: SymbolId) -> bool {
    let (mut reached, mut next) = (vec![outer], 0);
    while let Some(&symbol) = reached.get(next) {
        if symbol == inner {
            return true;
        }
        for &rule in &grammar.symbols[symbol].rules {
            if let [only] = grammar.rules[rule].rhs[..]
                && !reached.contains(&only)
            {
                reached.push(only);
            }
        }
        next += 1;
    }
    false
}
