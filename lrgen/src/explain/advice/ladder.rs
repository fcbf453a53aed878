//! The place of each rank among the precedence lines that the author has written.

use super::convention::{Rank, rank_of_name};
use super::operators::Operators;
use crate::grammar::SymbolId;
use crate::lists::CollectVec;
use crate::table::Table;

/// A precedence line, in the order in which they will stand.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level {
    /// The index of an existing line: this one, or the first one after it.
    pub line: usize,
    pub is_existing: bool,
    pub rank: Rank,
    /// How many lines it stands above the usual one of `rank`.
    pub step: usize,
}

impl Level {
    pub const LOWEST: Self = Self { line: 0, is_existing: false, rank: Rank::Lowest, step: 0 };

    pub fn existing(line: usize) -> Self {
        Self { line, is_existing: true, ..Self::LOWEST }
    }

    /// The lowest level above `self`, which holds no operator.
    pub fn next(self) -> Self {
        if self.is_existing {
            Self { line: self.line + 1, ..Self::LOWEST }
        } else {
            Self { step: self.step + 1, ..self }
        }
    }
}

/// For each existing line, the usual ranks of what stands on it.
pub struct Ladder(Vec<Vec<Rank>>);

impl Ladder {
    pub fn new(operators: &Operators, table: &Table) -> Self {
        let grammar = operators.grammar;
        let mut users = vec![None; grammar.terminal_count];
        let open = table.conflicts.iter().filter(|it| it.shifts).map(|it| it.rules[0]);
        for rule in open.chain(table.resolutions.iter().map(|it| it.rule)) {
            if let Some(token) = grammar.rules[rule].precedence {
                users[token] = Some(rule);
            }
        }
        let is_idle = |member: SymbolId| {
            !grammar.symbols[member].is_token
                && grammar.rules.iter().all(|it| it.precedence != Some(member))
        };
        let rank = |&member: &SymbolId| match (operators.rank_of_token(member), users[member]) {
            (Some(rank), _) => Some(rank),
            (None, Some(rule)) => operators.rank_of_rule(rule),
            (None, None) if is_idle(member) => rank_of_name(grammar.name(member)),
            (None, None) => operators.rank_of_spelling(member),
        };
        let mut lines = grammar
            .levels
            .iter()
            .map(|it| it.members.iter().filter_map(rank).collect_vec())
            .collect_vec();
        // A name that no rule uses yet, and that stands above the arithmetic, is there for a sign.
        if !lines.iter().flatten().any(|&it| it == Rank::Prefix)
            && let Some(top) = lines
                .iter()
                .rposition(|ranks| ranks.iter().any(|it| (Rank::Sum..Rank::Prefix).contains(it)))
            && let Some(line) = (top + 1..lines.len()).find(|&line| {
                lines[line].is_empty() && grammar.levels[line].members.iter().any(|&it| is_idle(it))
            })
        {
            lines[line].push(Rank::Prefix);
        }
        Self(lines)
    }

    /// The line that has an operator of `rank` already. Else a new one, where the fewest of the existing
    /// lines are on the wrong side of it: the author's order need not be the usual one.
    pub fn usual(&self, rank: Rank) -> Level {
        if let Some(line) = self.0.iter().position(|it| rank.is_known() && it.contains(&rank)) {
            return Level::existing(line);
        }
        let wrong_side = |gap: usize| {
            let (mut known, mut all) = (0, 0);
            for (line, ranks) in self.0.iter().enumerate() {
                for &other in ranks {
                    if (line < gap && other > rank) || (line >= gap && other < rank) {
                        known += usize::from(other.is_known());
                        all += 1;
                    }
                }
            }
            (known, all)
        };
        let line = (0..=self.0.len()).min_by_key(|&gap| wrong_side(gap)).unwrap_or(0);
        Level { line, is_existing: false, rank, step: 0 }
    }
}
