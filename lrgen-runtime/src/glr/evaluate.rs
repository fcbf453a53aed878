//! The end of a split: runs the actions of the readings that survive, each once.
//!
//! The value stacks are worked as by the ordinary parser. A value that must wait, or that `%merge`
//! needs more than once, is put on a shelf meanwhile.

use super::choice::{Reading, ambiguity, choose};
use super::forest::{Forest, Index, Shape};
use super::{Graph, Split};
use crate::driver::{Engine, Halt};
use crate::error::{ErrorKind, Fault};
use crate::semantics::{Abort, Semantics};
use crate::span::Span;
use crate::stack::Cursor;
use crate::tables::{RuleId, StateId, SymbolId};
use alloc::boxed::Box;
use alloc::vec::Vec;
use alloc::{format, vec};

/// A value that is needed somewhere in the surviving readings.
#[derive(Clone, Copy, Default)]
struct Need {
    uses_left: u32,
    /// Its slot on the shelf and its span, once it is there.
    shelved: Option<(usize, Span)>,
}

enum Task {
    /// Put the node's value on the stack.
    Push(Index),
    Reduce(RuleId),
    /// Shelve the value on top, which is one of this node's readings.
    SetAside(Index),
    /// Merge the node's value on the shelf with that on top.
    Merge(Index, RuleId),
}

impl<S: Semantics> Engine<S> {
    /// Replaces the stack as it was at the split by the one that leads down from `top`.
    pub(super) fn join(
        &mut self,
        cursor: &mut Cursor,
        split: Split,
        top: Index,
    ) -> Result<(), Halt<S::Error>> {
        let mut graph: Graph = split.graph.into_inner();
        graph.forest.gather_readings();
        let mut path: Vec<(StateId, Index)> = Vec::new();
        let mut node: Index = top;
        while let (None, Some((below, symbol))) =
            (graph.nodes[node as usize].base_depth, graph.edges(node).next())
        {
            path.push((graph.nodes[node as usize].state, symbol));
            node = below;
        }
        let kept: usize = graph.nodes[node as usize].base_depth.unwrap_or(0);
        let forest: &Forest = &graph.forest;
        // The forest's nodes, then the tokens, then the symbols from before the split. A token has a
        // node for each stack that shifted it.
        let (first_token, first_base) =
            (forest.nodes.len(), forest.nodes.len() + split.tokens.len());
        let key = |node: Index| match forest.nodes[node as usize].shape {
            Shape::Derived(_) => node as usize,
            Shape::Token(position, _) => first_token + position,
            Shape::Base(depth) => first_base + depth - kept,
        };
        let mut needs: Vec<Need> = vec![Need::default(); first_base + cursor.depth - kept];

        let mut pending: Vec<Index> = path.iter().map(|&(_, symbol)| symbol).collect();
        while let Some(node) = pending.pop() {
            if let Shape::Token(position, span) = forest.nodes[node as usize].shape {
                needs[key(node)].shelved = Some((split.tokens[position], span));
            }
            needs[key(node)].uses_left += 1;
            if needs[key(node)].uses_left == 1 {
                pending.extend(
                    self.choose(forest, node, cursor.depth)?
                        .iter()
                        .flat_map(|(_, children)| *children),
                );
            }
        }
        while cursor.depth > kept {
            let slot: usize = self.semantics.shelve(self.symbol(cursor.top));
            let span: Span = self.pop(cursor);
            needs[first_base + cursor.depth - kept].shelved = Some((slot, span));
        }

        let mut tasks: Vec<Task> = path.iter().map(|&(_, symbol)| Task::Push(symbol)).collect();
        while let Some(task) = tasks.pop() {
            let symbol = |node: Index| forest.nodes[node as usize].symbol;
            match task {
                Task::Push(node) => match needs[key(node)] {
                    Need { uses_left, shelved: Some((slot, span)) } => {
                        needs[key(node)].uses_left -= 1;
                        self.fetch(symbol(node), slot, span, uses_left > 1)?;
                    }
                    Need { uses_left, shelved: None } => {
                        tasks.extend(
                            [Task::Push(node), Task::SetAside(node)]
                                .into_iter()
                                .filter(|_| uses_left > 1),
                        );
                        plan(node, &self.choose(forest, node, 0)?, &mut tasks);
                    }
                },
                Task::Reduce(rule) => self.reduce_late(rule)?,
                Task::SetAside(node) => {
                    needs[key(node)].shelved =
                        Some((self.semantics.shelve(symbol(node)), self.spans.pop(1)))
                }
                Task::Merge(node, rule) => {
                    let (second, span) = (self.semantics.shelve(symbol(node)), self.spans.pop(1));
                    let first: usize =
                        needs[key(node)].shelved.take().map_or(second, |(slot, _)| slot);
                    self.semantics.fetch(symbol(node), first, false);
                    self.fetch(symbol(node), second, span, false)?;
                    self.semantics.merge(rule);
                }
            }
        }
        self.semantics.clear_shelves();
        path.into_iter().rev().try_for_each(|(state, _)| Ok(self.states.push(cursor, state)?))
    }

    /// `depth` is that of the stack as it was at the split, which must be there still.
    fn choose<'a>(
        &self,
        forest: &'a Forest,
        node: Index,
        depth: usize,
    ) -> Result<Vec<Reading<'a>>, Halt<S::Error>> {
        let tables = self.semantics.tables();
        let base_span = |under: usize| self.spans.cover(1, depth - under - 1);
        choose(tables, forest, node).map_err(|readings| {
            Halt::Fault(Box::new(ambiguity(tables, forest, node, readings, &base_span)))
        })
    }

    fn fetch(
        &mut self,
        symbol: SymbolId,
        slot: usize,
        span: Span,
        is_shared: bool,
    ) -> Result<(), Halt<S::Error>> {
        self.spans.push(span);
        if self.semantics.fetch(symbol, slot, is_shared) {
            return Ok(());
        }
        let name: &str = self.semantics.tables().symbol_name(symbol);
        let message = format!(
            "readings that `%merge` joins share this {name}, so its type must implement `Clone`"
        );
        Err(Halt::Fault(Box::new(Fault::new(ErrorKind::Ambiguous, message, span))))
    }

    /// There is no stack of states to recover on, so `YYERROR` ends the parse here.
    fn reduce_late(&mut self, rule: RuleId) -> Result<(), Halt<S::Error>> {
        match self.semantics.reduce(rule, &self.spans, &mut self.control) {
            Ok(_) => self.spans.join(self.semantics.tables().rules[rule as usize].length as usize),
            Err(Abort::Rejected) => return Err(Halt::Fault(Box::new(self.rejected(rule)))),
            Err(abort) => return Err(Halt::Aborted(abort, rule)),
        }
        Ok(())
    }
}

/// Adds the tasks that make the value of `node` from its readings. The last task is done first.
fn plan(node: Index, readings: &[Reading], tasks: &mut Vec<Task>) {
    for (index, &(rule, children)) in readings.iter().enumerate().rev() {
        tasks.extend((index > 0).then_some(Task::Merge(node, rule)));
        tasks.push(Task::Reduce(rule));
        tasks.extend(children.iter().rev().map(|&child| Task::Push(child)));
        tasks.extend((index > 0).then_some(Task::SetAside(node)));
    }
}
