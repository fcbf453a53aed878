//! The shortest sentence of each symbol.

use crate::grammar::{Grammar, RuleId, SymbolId};

/// Both are indexed by symbol.
pub struct Shortest {
    /// `None` if there is no sentence.
    pub lengths: Vec<Option<usize>>,
    /// The rule by which a nonterminal's begins.
    pub rules: Vec<Option<RuleId>>,
}

impl Shortest {
    /// The order of `rules` decides ties. `of_terminal` gives a terminal's length, and `of_rule` a
    /// rule's from the sum of its right side. Either gives `None` for what may not be used.
    pub fn new(
        grammar: &Grammar,
        rules: &[RuleId],
        of_terminal: &dyn Fn(SymbolId) -> Option<usize>,
        of_rule: fn(usize) -> Option<usize>,
    ) -> Self {
        let count = grammar.symbols.len();
        let mut shortest = Self { lengths: vec![None; count], rules: vec![None; count] };
        for terminal in grammar.terminals() {
            shortest.lengths[terminal] = of_terminal(terminal);
        }
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &id in rules {
                let rule = &grammar.rules[id];
                if let Some(length) = shortest.sum(&rule.rhs).and_then(of_rule)
                    && shortest.lengths[rule.lhs].is_none_or(|known| length < known)
                {
                    (shortest.lengths[rule.lhs], shortest.rules[rule.lhs]) =
                        (Some(length), Some(id));
                    has_changed = true;
                }
            }
        }
        shortest
    }

    pub fn sum(&self, symbols: &[SymbolId]) -> Option<usize> {
        symbols.iter().try_fold(0_usize, |sum, &it| Some(sum.saturating_add(self.lengths[it]?)))
    }
}
