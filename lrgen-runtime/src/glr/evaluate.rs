//! The end of a split: runs the actions of the readings that survive, each once.
//!
//! The value stacks are worked as by the ordinary parser. A value that must wait, or that `%merge`
//! needs more than once, is put on a shelf meanwhile.

use super::choice::{Reading, ambiguity, choose};
use crate::driver::control::Abort;
use crate::driver::engine::{Engine, Shelved, Split};
use crate::driver::forest::{Forest, Index, Node, Shape};
use crate::driver::moves::{Halt, Halting};
use crate::driver::semantics::Semantics;
use crate::driver::stack::Head;
use crate::tables::{RuleId, SymbolId};
use crate::text::error::{ErrorKind, Fault};
use crate::text::span::Span;
use alloc::boxed::Box;
use alloc::vec::Vec;
use alloc::{format, vec};

/// The values that the surviving readings need.
struct Needs<'a> {
    forest: &'a Forest,
    tokens: &'a [Shelved],
    /// How many symbols from before the split stay on the stack.
    kept: usize,
    /// For the forest's nodes, then the tokens, then the symbols from before the split. A token has
    /// a node for each stack that shifted it, but one value.
    list: Vec<Need>,
}

#[derive(Clone, Copy, Default)]
struct Need {
    uses_left: u32,
    is_shelved: bool,
    shelved: Shelved,
}

#[derive(Clone, Copy)]
enum Task {
    /// Put the node's value on the stack.
    Push(Index),
    Reduce(RuleId),
    /// Shelve the value on top, which is one of this node's readings.
    SetAside(Index),
    /// Merge the node's value on the shelf with that on top.
    Merge(Index, RuleId),
}

impl Needs<'_> {
    #[inline]
    fn of(&mut self, node: Index) -> (SymbolId, &mut Need) {
        let Node { symbol, shape } = self.forest.nodes[node as usize];
        let need = match shape {
            Shape::Derived { .. } => &mut self.list[node as usize],
            Shape::Token(position) => &mut self.list[self.forest.nodes.len() + position],
            Shape::Base(depth) => self.of_base(depth),
        };
        (symbol, need)
    }

    #[inline]
    fn of_base(&mut self, depth: usize) -> &mut Need {
        &mut self.list[self.forest.nodes.len() + self.tokens.len() + depth - self.kept]
    }
}

impl Need {
    fn shelve(&mut self, shelved: Shelved) {
        (self.is_shelved, self.shelved) = (true, shelved);
    }
}

impl<S: Semantics> Engine<'_, S> {
    /// Replaces the stack as it was at the split by the one that leads down from `top`.
    pub(super) fn join(&mut self, head: &mut Head, split: Split, top: Index) -> Halting<(), S> {
        let graph = split.graph.into_inner();
        let (mut states, mut roots) = (Vec::new(), Vec::new());
        let mut node = top;
        for (above, (below, symbol)) in graph.path(top) {
            states.push(graph.nodes[above as usize].state);
            roots.push(symbol);
            node = below;
        }
        let kept = graph.nodes[node as usize].base_depth.unwrap_or(0);
        let mut list = vec![Need::default(); graph.forest.nodes.len()];
        list.extend(split.tokens.iter().map(|&shelved| Need {
            uses_left: 0,
            is_shelved: true,
            shelved,
        }));
        list.resize(list.len() + head.depth - kept, Need::default());
        let mut needs = Needs { forest: &graph.forest, tokens: &split.tokens, kept, list };

        self.count_uses(&mut needs, &roots, head.depth)?;
        while head.depth > kept {
            let slot = self.semantics.shelve(self.tables().symbol(head.top));
            let span = self.pop(head);
            needs.of_base(head.depth).shelve(Shelved { slot, span });
        }
        self.evaluate(&mut needs, &roots)?;
        self.semantics.clear_shelves();
        for state in states.into_iter().rev() {
            self.states.push(head, state)?;
        }
        Ok(())
    }

    /// Finds every ambiguity before any action runs. `depth` is that of the stack as it was at the
    /// split, which must be there still.
    fn count_uses(&self, needs: &mut Needs, roots: &[Index], depth: usize) -> Halting<(), S> {
        let (tables, forest, tokens) = (self.tables(), needs.forest, needs.tokens);
        let leaf_span = |leaf: Shape| match leaf {
            Shape::Base(under) => self.spans.cover(1, depth - under - 1),
            Shape::Token(position) => tokens[position].span,
            Shape::Derived { .. } => Span::default(),
        };
        let (mut pending, mut readings) = (roots.to_vec(), Vec::new());
        while let Some(node) = pending.pop() {
            let uses = &mut needs.of(node).1.uses_left;
            *uses += 1;
            if *uses == 1 {
                choose(tables, forest, node, &mut readings).map_err(|rivals| {
                    Halt::Fault(Box::new(ambiguity(tables, forest, node, rivals, &leaf_span)))
                })?;
                for (_, children) in readings.iter() {
                    pending.extend_from_slice(children);
                }
            }
        }
        Ok(())
    }

    /// Puts the values of `roots` on the stacks, the last one first.
    fn evaluate(&mut self, needs: &mut Needs, roots: &[Index]) -> Halting<(), S> {
        let mut tasks: Vec<Task> = roots.iter().map(|&root| Task::Push(root)).collect();
        let (forest, mut readings) = (needs.forest, Vec::new());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Push(node) => match needs.of(node) {
                    (symbol, need) if need.is_shelved => {
                        need.uses_left -= 1;
                        self.spans.push(need.shelved.span);
                        if !self.semantics.fetch(symbol, need.shelved.slot, need.uses_left > 0) {
                            return Err(self.lacks_clone(symbol, need.shelved.span));
                        }
                    }
                    (symbol, need) => {
                        // What comes before a mid-rule action may differ from reading to reading.
                        if need.uses_left > 1 && !S::borrows(symbol) {
                            tasks.extend([Task::Push(node), Task::SetAside(node)]);
                        }
                        // It has been seen to succeed.
                        _ = choose(self.tables(), forest, node, &mut readings);
                        plan(node, &readings, &mut tasks);
                    }
                },
                Task::Reduce(rule) => self.reduce_late(rule)?,
                Task::SetAside(node) => {
                    let (symbol, need) = needs.of(node);
                    need.shelve(Shelved {
                        slot: self.semantics.shelve(symbol),
                        span: self.spans.pop_one(),
                    });
                }
                Task::Merge(node, rule) => {
                    let (symbol, need) = needs.of(node);
                    need.is_shelved = false;
                    self.semantics.fetch(symbol, need.shelved.slot, false);
                    self.semantics.merge(rule);
                }
            }
        }
        Ok(())
    }

    #[cold]
    fn lacks_clone(&self, symbol: SymbolId, span: Span) -> Halt<S::Error> {
        let name = self.tables().symbol_name(symbol);
        let message = format!(
            "readings that `%merge` joins share this {name}, so its type must implement `Clone`"
        );
        Halt::Fault(Box::new(Fault::new(ErrorKind::Ambiguous, message, span)))
    }

    /// There is no stack of states to recover on, so `YYERROR` ends the parse here.
    fn reduce_late(&mut self, rule: RuleId) -> Halting<(), S> {
        match self.semantics.reduce(rule, &self.spans, &mut self.control) {
            Ok(_) => self.spans.join(self.tables().rules[rule as usize].length as usize),
            Err(Abort::Rejected) => return Err(Halt::Fault(Box::new(self.rejected(rule)))),
            Err(abort) => return Err(Halt::Aborted(abort, rule)),
        }
        Ok(())
    }
}

/// Adds the tasks that make the value of `node` from its readings. The last task is done first.
fn plan(node: Index, readings: &[Reading], tasks: &mut Vec<Task>) {
    for (index, &(rule, children)) in readings.iter().enumerate().rev() {
        if index > 0 {
            tasks.push(Task::Merge(node, rule));
        }
        tasks.push(Task::Reduce(rule));
        tasks.extend(children.iter().rev().map(|&child| Task::Push(child)));
        if index > 0 {
            tasks.push(Task::SetAside(node));
        }
    }
}
