//! How a grammar that is rewritten for more lookahead refers to the user's.

use super::{Grammar, RuleId, Sets, SymbolId};

/// What a new rule stands for.
#[derive(Clone, Copy, Debug)]
pub struct Cover {
    pub rule: RuleId,
    /// How many tokens after the end of that rule it is reduced.
    pub lag: usize,
}

/// Some of what `base` derives, changed at either end by `token`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variation {
    pub base: SymbolId,
    pub start: Start,
    /// Whether it goes on through the token.
    pub scans: bool,
    pub token: SymbolId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Start {
    Any,
    /// With the token, which has been read before it and is left out.
    After,
    /// With anything but the token.
    Not,
}

impl Grammar {
    /// The user's rule that `rule` is, or stands for.
    pub fn covered(&self, rule: RuleId) -> RuleId {
        self.rules[rule].cover.map_or(rule, |it| it.rule)
    }

    pub fn lag(&self, rule: RuleId) -> usize {
        self.rules[rule].cover.map_or(0, |it| it.lag)
    }

    /// Brings what follows from the useful rules up to date.
    pub fn index_rules(&mut self) {
        for symbol in &mut self.symbols {
            symbol.rules.clear();
        }
        for (index, rule) in self.rules.iter().enumerate().filter(|it| it.1.is_useful) {
            self.symbols[rule.lhs].rules.push(RuleId::new(index));
        }
        self.sets = Sets::of(self);
    }
}
