//! Canonical LR(1), by Knuth: a state is an LR(0) core with a set of lookaheads for each kernel item.

use super::flow::{Flow, Origin};
use super::lr0::Isocore;
use super::{Automaton, ItemId, Size, StateId, TooLarge};
use crate::grammar::Grammar;
use crate::interner::Interner;
use crate::lists::List;

/// The number of a set of lookaheads. There are far fewer distinct sets than items.
type SetId = u32;

pub fn split(grammar: &Grammar, lr0: &Automaton) -> Result<Vec<Isocore>, TooLarge> {
    let flow = Flow::new(grammar, lr0);
    let mut sets = Interner::default();
    let mut states = Interner::default();
    // `$end` follows the start symbol by way of `always_follows`.
    let nothing = sets.intern(&grammar.terminal_set()) as SetId;
    for start in 0..grammar.start_rules.len() {
        states.intern(&(StateId::new(start), vec![nothing]));
    }
    let mut isocores = Vec::new();
    let mut size = Size::default();
    // For each goto, the state for which its lookaheads were last computed, and those.
    let mut cache = vec![None; flow.gotos.list.len()];
    let mut key = (StateId(0), Vec::new());
    while let Some((core, kernel)) = states.get(isocores.len()).cloned() {
        size.add(grammar, states.len(), &lr0.states[core])?;
        let mut targets = Vec::with_capacity(lr0.states[core].transitions.len());
        for transition in &lr0.states[core].transitions {
            let lookaheads = |item: &ItemId| match flow.origin(core, item.retreated()) {
                Origin::Kernel(position) => kernel[position],
                Origin::Goto(goto) => match cache[goto] {
                    Some((state, set)) if state == isocores.len() => set,
                    _ => {
                        let set =
                            flow.lookaheads(Origin::Goto(goto), |it| &sets[kernel[it] as usize]);
                        cache[goto].insert((isocores.len(), sets.intern(&set) as SetId)).1
                    }
                },
            };
            key.0 = transition.target;
            key.1.clear();
            key.1.push_all(lr0.states[transition.target].kernel.iter().map(lookaheads));
            targets.push(StateId::new(states.intern(&key)));
        }
        isocores.push(Isocore { core, targets, lost_shifts: Vec::new() });
    }
    Ok(isocores)
}
