//! GLR: where the table has a choice, the parser follows every action.
//!
//! Until then it is the ordinary parser, and runs actions at once. At a cell with several actions it
//! *splits*: the stack becomes the base of a graph, and reductions only build a forest. As soon as
//! one stack is left, the actions of the surviving readings run, and the ordinary parser goes on.

mod choice;
mod evaluate;
mod shelf;

pub use shelf::{ByClone, Copier, Shelf, WithoutClone};

use crate::driver::engine::{Engine, Shelved, Split};
use crate::driver::expected::StackView;
use crate::driver::graph::{Advanced, Graph};
use crate::driver::moves::{Halt, Halting};
use crate::driver::semantics::Semantics;
use crate::driver::stack::{Head, StateStack};
use crate::tables::{END, StateId, SymbolId, Tables, TerminalId};
use crate::text::error::{ErrorKind, Fault, SyntaxError};
use crate::text::span::Span;
use alloc::boxed::Box;
use alloc::format;
use alloc::vec::Vec;
use core::cell::RefCell;

impl<S: Semantics> Engine<'_, S> {
    /// Takes a token at a cell with several actions, or while the stack is split. If it does not
    /// fit, nothing has changed.
    #[inline(always)]
    pub(crate) fn take_split(
        &mut self,
        head: &mut Head,
        terminal: TerminalId,
        token: Option<S::Token>,
        span: Span,
    ) -> Halting<bool, S> {
        // No token of a GLR parser is bare.
        let Some(token) = token else { crate::values::out_of_step() };
        // In the closure, the token is copied to memory here, and not before every shift.
        let push = move |semantics: &mut S, target, _| semantics.shift(token, target);
        let Some(moved) = self.fork(*head, terminal, span, push)? else { return Ok(false) };
        self.last = span;
        *head = moved;
        Ok(true)
    }

    /// [`Self::take_split`] for a token that recovery has inserted.
    pub(crate) fn make_up_split(
        &mut self,
        head: &mut Head,
        terminal: TerminalId,
        span: Span,
    ) -> Halting<bool, S> {
        let push = |semantics: &mut S, _, symbol| semantics.make_up_at(symbol, span);
        let moved = self.fork(*head, terminal, span, push)?;
        *head = moved.unwrap_or(*head);
        Ok(moved.is_some())
    }

    /// `push` puts the token's value on its stack, given the state and the symbol that it is shifted as.
    #[cold]
    #[inline(never)]
    fn fork(
        &mut self,
        mut head: Head,
        terminal: TerminalId,
        span: Span,
        push: impl FnOnce(&mut S, StateId, SymbolId),
    ) -> Halting<Option<Head>, S> {
        let was_split = self.split.is_some();
        let mut split = self.split.take().unwrap_or_else(|| self.new_split(head));
        if self.advance_graph(&mut split, head, terminal, span)? != Advanced::Shifted {
            self.split = was_split.then_some(split);
            return Ok(None);
        }
        // A keyword that is also taken as an identifier gives the identifier's value, if that has one.
        let targets = split.graph.get_mut().top_states();
        let fitness = |symbol: SymbolId| (S::has_value(symbol), symbol != terminal);
        let target =
            targets.max_by_key(|&it| fitness(self.tables().symbol(it))).unwrap_or_default();
        let symbol = self.tables().symbol(target);
        push(&mut self.semantics, target, symbol);
        split.tokens.push(Shelved { slot: self.semantics.shelve(symbol), span });
        match split.graph.get_mut().only_stack() {
            Some(top) => {
                self.join(&mut head, *split, top)?;
                self.settle_slowly(&mut head)?;
            }
            None => self.split = Some(split),
        }
        Ok(Some(head))
    }

    /// Gives up all stacks but one, which if possible has gained a state that `is_wanted`.
    pub(crate) fn end_split(
        &mut self,
        head: &mut Head,
        is_wanted: &dyn Fn(StateId) -> bool,
    ) -> Halting<(), S> {
        let Some(mut split) = self.split.take() else { return Ok(()) };
        let top = split.graph.get_mut().top_with(is_wanted);
        self.join(head, *split, top)?;
        self.settle_slowly(head)
    }

    /// Takes `$end`, which must fit, from a cell with several actions or while the stack is split.
    pub(crate) fn accept_split(&mut self, head: &mut Head) -> Halting<(), S> {
        let mut split = self.split.take().unwrap_or_else(|| self.new_split(*head));
        loop {
            match self.advance_graph(&mut split, *head, END, self.gap())? {
                Advanced::Accepted(top) => return self.join(head, *split, top),
                Advanced::Shifted => split.tokens.push(Shelved { slot: 0, span: self.gap() }),
                Advanced::Failed | Advanced::TooLarge => crate::values::out_of_step(),
            }
        }
    }

    fn new_split(&self, head: Head) -> Box<Split> {
        Box::new(Split {
            graph: RefCell::new(Graph::new(head.top, head.depth)),
            tokens: Vec::new(),
        })
    }

    fn advance_graph(
        &self,
        split: &mut Split,
        head: Head,
        terminal: TerminalId,
        span: Span,
    ) -> Halting<Advanced, S> {
        let (tables, below) = (self.tables(), self.states.below(head));
        match split.graph.get_mut().advance(tables, &|depth| below[depth], terminal) {
            Advanced::TooLarge => Err(Halt::Fault(Box::new(forest_limit(tables, span)))),
            advanced => Ok(advanced),
        }
    }
}

fn forest_limit(tables: &Tables, span: Span) -> Fault {
    let message = format!(
        "the input has too many readings: the limit of the parse forest is {} parts",
        tables.max_forest
    );
    Fault::new(ErrorKind::TooManyReadings, message, span)
}

/// The error for [`Advanced::TooLarge`], for a caller that works a [`Graph`] itself.
#[must_use]
pub fn too_many_readings(tables: &Tables, span: Span) -> SyntaxError {
    forest_limit(tables, span).into()
}

/// The error for [`Advanced::Failed`], for such a caller. The graph must stand on a start state.
pub fn unexpected_in(
    tables: &Tables,
    graph: &mut Graph,
    start: StateId,
    found: TerminalId,
) -> SyntaxError {
    let lent = RefCell::new(core::mem::replace(graph, Graph::new(start, 0)));
    let (stack, head) = (&StateStack::new(0), Head { top: start, depth: 0 });
    let context = StackView { tables, names: &[], stack, head, graph: Some(&lent) };
    let fault = context.unexpected(found, Span::default(), None);
    *graph = lent.into_inner();
    fault.into()
}
