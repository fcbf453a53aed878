//! The LR(0) automaton, and the textbook's numbering of states: breadth first, taking a state's
//! symbols in the order in which they follow the dot in its items.

use super::{
    Automaton, Closure, ItemId, Items, Reduction, Size, State, StateId, TooLarge, Transition,
};
use crate::bitset::BitSet;
use crate::grammar::{Grammar, SymbolId};
use crate::interner::Interner;
use crate::lists::{CollectVec, List};
use std::sync::Arc;

/// The reductions have no lookaheads yet.
pub fn build(grammar: &Grammar) -> Result<Automaton, TooLarge> {
    let items = Items::new(grammar);
    let mut kernels = Kernels {
        list: Vec::new(),
        single: vec![None; items.next.len()],
        sorted: Interner::default(),
    };
    for &rule in &grammar.start_rules {
        kernels.intern(&[items.at(rule, 0)]);
    }
    let mut successors = Successors::new(grammar, &items);
    let mut targets = vec![StateId(0); grammar.symbols.len()];
    let mut states = Vec::new();
    let mut size = Size::default();
    while let Some(kernel) = kernels.list.get_mut(states.len()).map(std::mem::take) {
        size.spend(successors.compute(&kernel))?;
        let mut symbols = BitSet::new(grammar.symbols.len());
        for &symbol in &successors.symbols {
            symbols.insert(symbol.index());
            targets[symbol] = kernels.intern(&successors.goto[symbol]);
        }
        let transition = |index: usize| Transition {
            symbol: SymbolId::new(index),
            target: targets.as_slice()[index],
        };
        let transitions: Vec<Transition> = symbols.members().into_iter().map(transition).collect();
        let (reductions, accepts) =
            (std::mem::take(&mut successors.reductions), successors.accepts);
        let state = State {
            core: StateId::new(states.len()),
            kernel,
            transitions,
            reductions,
            accepts,
            lost_shifts: Vec::new(),
        };
        size.add(grammar, states.len(), &state)?;
        states.push(state);
    }
    Ok(Automaton { items: Arc::new(items), states })
}

/// A copy of an LR(0) state, with transitions to other copies.
#[derive(Clone)]
pub struct Isocore {
    pub core: StateId,
    /// Parallel to the core's transitions.
    pub targets: Vec<StateId>,
    pub lost_shifts: Vec<SymbolId>,
}

/// The automaton of those `isocores` that the start states reach, numbered as the textbook does.
pub fn renumber(grammar: &Grammar, lr0: &Automaton, mut isocores: Vec<Isocore>) -> Automaton {
    let mut numbers = vec![None; isocores.len()];
    let mut queue = Vec::new();
    for start in (0..grammar.start_rules.len()).map(StateId::new) {
        numbers[start] = Some(start);
        queue.push((start, lr0.states[start].kernel.clone()));
    }
    let mut successors = Successors::new(grammar, &lr0.items);
    let mut states = Vec::new();
    while let Some((old, kernel)) =
        queue.get_mut(states.len()).map(|it| (it.0, std::mem::take(&mut it.1)))
    {
        let targets = std::mem::take(&mut isocores[old].targets);
        let mut state = State {
            kernel,
            lost_shifts: std::mem::take(&mut isocores[old].lost_shifts),
            ..lr0.states[isocores[old].core].clone()
        };
        successors.compute(&state.kernel);
        for &symbol in &successors.symbols {
            let position = state.position(symbol);
            state.transitions[position].target =
                *numbers[targets[position]].get_or_insert_with(|| {
                    queue.push((targets[position], successors.goto[symbol].clone()));
                    StateId::new(queue.len() - 1)
                });
        }
        states.push(state);
    }
    Automaton { items: Arc::clone(&lr0.items), states }
}

/// What follows from one kernel.
struct Successors<'a> {
    grammar: &'a Grammar,
    items: &'a Items,
    closure: Closure<'a>,
    /// The symbols after a dot, in the order of their first items.
    symbols: Vec<SymbolId>,
    /// For each of those symbols, the kernel of `goto`.
    goto: Vec<Vec<ItemId>>,
    reductions: Vec<Reduction>,
    accepts: bool,
}

impl<'a> Successors<'a> {
    fn new(grammar: &'a Grammar, items: &'a Items) -> Self {
        let goto = vec![Vec::new(); grammar.symbols.len()];
        Self {
            grammar,
            items,
            closure: Closure::new(items),
            symbols: Vec::new(),
            goto,
            reductions: Vec::new(),
            accepts: false,
        }
    }

    /// Returns the size of the closure.
    fn compute(&mut self, kernel: &[ItemId]) -> usize {
        let goto: &mut [Vec<ItemId>] = &mut self.goto;
        while let Some(symbol) = self.symbols.pop() {
            goto[symbol.index()].clear();
        }
        self.reductions.clear();
        self.accepts = false;
        let (closure, next) = (self.closure.closure(kernel), &self.items.next);
        for &item in closure {
            match next[item.index()] {
                Some(symbol) => {
                    if goto[symbol.index()].is_empty() {
                        self.symbols.push(symbol);
                    }
                    goto[symbol.index()].push(item.advanced());
                }
                None if self.items.lhs(self.grammar, item) == self.grammar.accept_symbol() => {
                    self.accepts = true
                }
                None => self
                    .reductions
                    .push(Reduction { rule: self.items.rule[item], lookahead: BitSet::default() }),
            }
        }
        self.reductions.order_by(|reduction| reduction.rule);
        if self.accepts {
            goto[SymbolId::END.index()].clear();
            self.symbols.retain(|&symbol| symbol != SymbolId::END);
        }
        closure.len()
    }
}

/// Numbers kernels in the order in which they are met.
struct Kernels {
    /// With their items in the order in which they were first met.
    list: Vec<Vec<ItemId>>,
    /// Nearly all transitions of a large grammar lead to a kernel of one item, which needs no hashing.
    single: Vec<Option<StateId>>,
    /// With their items sorted. A slice of plain numbers is hashed in one go.
    sorted: Interner<Vec<u32>>,
}

impl Kernels {
    fn intern(&mut self, kernel: &[ItemId]) -> StateId {
        if let [only] = *kernel
            && let Some(state) = self.single[only]
        {
            return state;
        }
        let mut key = kernel.iter().map(|item| item.0).collect_vec();
        key.sort_unstable();
        let state = StateId::new(self.sorted.intern(&key));
        if state.index() == self.list.len() {
            self.list.push(kernel.to_vec());
        }
        if let [only] = *kernel {
            self.single[only] = Some(state);
        }
        state
    }
}
