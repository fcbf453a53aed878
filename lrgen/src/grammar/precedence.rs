//! How precedence settles the choice between a shift and reductions, exactly as in Bison.

use super::{Associativity, Grammar, RuleId, SymbolId};
use crate::lists::List;
use crate::source::Span;
use std::cmp::Ordering;

/// A `%left` line, or one of its kin.
#[derive(Clone)]
pub struct Level {
    pub keyword: Span,
    pub declaration: Span,
    pub members: Vec<SymbolId>,
}

/// What precedence says about shifting a terminal or reducing by a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Shift,
    Reduce,
    /// `%nonassoc`
    Neither,
}

/// What is left of a cell's actions.
#[derive(Clone, Default)]
pub struct Settled {
    pub shifts: bool,
    pub rules: Vec<RuleId>,
    /// Whether `%nonassoc` makes the cell an error, whatever rules are left.
    pub is_forbidden: bool,
    pub verdicts: Vec<(RuleId, Verdict)>,
}

impl Grammar {
    /// `rules` must be in order. Each meets the shift in turn, for as long as the shift stands.
    pub fn settle(
        &self,
        terminal: SymbolId,
        shifts: bool,
        rules: impl IntoIterator<Item = RuleId>,
    ) -> Settled {
        let mut settled = Settled { shifts, ..Settled::default() };
        for rule in rules {
            let verdict = self.verdict(rule, terminal).filter(|_| settled.shifts);
            settled.verdicts.push_all(verdict.map(|verdict| (rule, verdict)));
            settled.shifts &= matches!(verdict, None | Some(Verdict::Shift));
            settled.is_forbidden |= verdict == Some(Verdict::Neither);
            if matches!(verdict, None | Some(Verdict::Reduce)) {
                settled.rules.push(rule);
            }
        }
        settled
    }

    fn verdict(&self, rule: RuleId, terminal: SymbolId) -> Option<Verdict> {
        let lookahead = self.symbols[terminal]
            .precedence
            .filter(|_| self.bound_operator(rule, terminal).is_none())?;
        let order = self.rule_precedence(rule)?.level.cmp(&lookahead.level);
        Verdict::between(order, lookahead.associativity)
    }
}

impl Verdict {
    /// `order` compares the rule's level with the lookahead's.
    pub fn between(order: Ordering, associativity: Associativity) -> Option<Self> {
        match (order, associativity) {
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => Some(Self::Shift),
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => Some(Self::Reduce),
            (Ordering::Equal, Associativity::NonAssociative) => Some(Self::Neither),
            (Ordering::Equal, Associativity::Unstated) => None,
        }
    }
}
