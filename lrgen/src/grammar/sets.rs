//! Nullable, FIRST and FOLLOW.

use super::{Grammar, SymbolId};
use crate::bitset::{BitSet, digraph};

/// Both are indexed by symbol, and count only useful rules.
#[derive(Clone, Default)]
pub struct Sets {
    pub nullable: Vec<bool>,
    /// The terminals that a symbol's sentences start with. The empty string is left to `nullable`.
    pub first: Vec<BitSet>,
}

impl Sets {
    pub(super) fn of(grammar: &Grammar) -> Self {
        let nullable = super::useless::deriving(grammar, &|_| false, &|rule| rule.is_useful);
        let mut first = vec![grammar.terminal_set(); grammar.symbols.len()];
        for terminal in grammar.terminals() {
            first[terminal].insert(terminal.index());
        }
        let mut starts_with = vec![Vec::new(); grammar.symbols.len()];
        for (_, rule) in grammar.useful_rules() {
            for &symbol in &rule.rhs {
                starts_with[rule.lhs].push(symbol.index());
                if !nullable[symbol] {
                    break;
                }
            }
        }
        digraph(&starts_with, &mut first);
        Self { nullable, first }
    }

    /// Adds FIRST of `symbols` to `set`, and returns whether they are nullable.
    pub fn add_first(&self, symbols: &[SymbolId], set: &mut BitSet) -> bool {
        symbols.iter().all(|&symbol| {
            set.union_with(&self.first[symbol]);
            self.nullable[symbol]
        })
    }

    pub fn is_nullable(&self, symbols: &[SymbolId]) -> bool {
        symbols.iter().all(|&symbol| self.nullable[symbol])
    }

    /// Whether `terminal` is in FIRST of `symbols`.
    pub fn may_start(&self, symbols: &[SymbolId], terminal: SymbolId) -> bool {
        let solid =
            symbols.iter().position(|&it| !self.nullable[it]).map_or(symbols.len(), |it| it + 1);
        symbols[..solid].iter().any(|&symbol| self.first[symbol].contains(terminal.index()))
    }
}

impl Grammar {
    /// FOLLOW of each symbol.
    pub fn follow(&self) -> Vec<BitSet> {
        let mut follow = vec![self.terminal_set(); self.symbols.len()];
        follow[self.accept_symbol()].insert(SymbolId::END.index());
        let mut ends = vec![Vec::new(); self.symbols.len()];
        for (_, rule) in self.useful_rules() {
            for (position, &symbol) in rule.rhs.iter().enumerate() {
                if self.sets.add_first(&rule.rhs[position + 1..], &mut follow[symbol]) {
                    ends[symbol].push(rule.lhs.index());
                }
            }
        }
        digraph(&ends, &mut follow);
        follow
    }
}
