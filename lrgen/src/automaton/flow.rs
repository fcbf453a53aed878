//! How lookaheads flow through an LR(0) state: from its kernel items to its other items, and so on
//! to the next states' kernels. The names are Denny and Malloy's.

use super::lalr::{self, GotoIndex, Gotos};
use super::{Automaton, ItemId, StateId};
use crate::bitset::{BitSet, digraph};
use crate::grammar::Grammar;

pub struct Flow<'a> {
    grammar: &'a Grammar,
    lr0: &'a Automaton,
    pub gotos: Gotos,
    /// For each goto, what may follow its nonterminal whatever the kernel's lookaheads are.
    pub always_follows: Vec<BitSet>,
    /// For each goto, the positions of the kernel items whose lookaheads may follow it too.
    pub follow_kernel_items: Vec<BitSet>,
}

/// Where an item of a state gets its lookaheads.
#[derive(Clone, Copy)]
pub enum Origin {
    /// It is the kernel item at this position.
    Kernel(usize),
    /// It is in the closure, for the sake of this goto's nonterminal.
    Goto(GotoIndex),
}

impl<'a> Flow<'a> {
    pub fn new(grammar: &'a Grammar, lr0: &'a Automaton) -> Self {
        let gotos = Gotos::new(grammar, lr0);
        // For each nonterminal B, each A with a rule `B: A γ` where γ is nullable.
        let mut heirs = vec![Vec::new(); grammar.symbols.len()];
        for (_, rule) in grammar.useful_rules() {
            if let Some((&first, rest)) = rule.rhs.split_first()
                && !grammar.is_terminal(first)
                && grammar.sets.is_nullable(rest)
            {
                heirs[rule.lhs].push(first);
            }
        }
        let mut internal = vec![Vec::new(); gotos.list.len()];
        let mut follow_kernel_items = Vec::with_capacity(gotos.list.len());
        for (index, &(state, goto)) in gotos.list.iter().enumerate() {
            for &heir in &heirs[goto.symbol] {
                internal[gotos.index(lr0, state, heir)].push(index);
            }
            let kernel: &[ItemId] = &lr0.states[state].kernel;
            let passes_on = |&position: &usize| {
                let item = kernel[position];
                lr0.items.next[item] == Some(goto.symbol)
                    && grammar.sets.is_nullable(lr0.items.rest(grammar, item.advanced()))
            };
            follow_kernel_items
                .push(BitSet::from_members(kernel.len(), (0..kernel.len()).filter(passes_on)));
        }
        let mut always_follows = lalr::read(grammar, lr0, &gotos);
        digraph(&internal, &mut always_follows);
        digraph(&internal, &mut follow_kernel_items);
        Self { grammar, lr0, gotos, always_follows, follow_kernel_items }
    }

    /// `item` must be in the closure of `state`.
    pub fn origin(&self, state: StateId, item: ItemId) -> Origin {
        match self.lr0.states[state].kernel.iter().position(|&it| it == item) {
            Some(position) => Origin::Kernel(position),
            None => Origin::Goto(self.gotos.index(
                self.lr0,
                state,
                self.lr0.items.lhs(self.grammar, item),
            )),
        }
    }

    /// The lookaheads from `origin`, where `kernel` gives those of each kernel item.
    pub fn lookaheads<'k>(&self, origin: Origin, kernel: impl Fn(usize) -> &'k BitSet) -> BitSet {
        match origin {
            Origin::Kernel(position) => kernel(position).clone(),
            Origin::Goto(goto) => {
                let mut set = self.always_follows[goto].clone();
                for position in self.follow_kernel_items[goto].members() {
                    set.union_with(kernel(position));
                }
                set
            }
        }
    }
}
