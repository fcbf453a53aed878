//! What recovery can make out of nothing, when the input ends early.

use super::useless::deriving;
use super::{Grammar, Origin, SymbolId};
use crate::lists::CollectVec;

impl Grammar {
    /// The nonterminals that recovery pushes whole: those with a placeholder, and those that need none and that it
    /// has no other means to make.
    pub fn made_up_nonterminals(&self) -> Vec<SymbolId> {
        let has_placeholder = |it: SymbolId| self.symbols[it].placeholder.is_some();
        let can_be_made = self.makeable(&has_placeholder);
        let needs_none =
            |it: SymbolId| self.symbols[it].origin == Origin::Named && self.can_make_up(it);
        let is_whole = |&it: &SymbolId| {
            has_placeholder(it)
                || (!can_be_made[it] && needs_none(it) && it != self.accept_symbol())
        };
        self.useful_nonterminals().filter(is_whole).collect_vec()
    }

    /// For each symbol, whether it can be made of tokens whose values are known and of the symbols that are `given`.
    pub fn makeable(&self, given: &dyn Fn(SymbolId) -> bool) -> Vec<bool> {
        let is_known_token =
            |it: SymbolId| self.is_terminal(it) && it != SymbolId::ERROR && self.can_make_up(it);
        deriving(self, &|it| is_known_token(it) || given(it), &|rule| rule.is_useful)
    }
}
