//! Panic mode: give up on one `%panic` nonterminal, and go on after it.

use super::{Outcome, Recovering};
use crate::driver::semantics::{Semantics, Step};
use crate::driver::stack::Head;
use crate::tables::{Action, END, StateId, Tables, TerminalId};
use crate::text::error::Recovery;
use crate::text::source::Source;

impl<S: Semantics, I: Source<Token = S::Token>> Recovering<'_, S, I> {
    /// Returns `false` if no state on the stack has a GOTO on a `%panic` nonterminal, or if the
    /// input ends where none of them can. The input may be used up then.
    pub(super) fn use_panic(&mut self) -> Outcome<bool, S> {
        let Some(nearest) = self.nearest_panic_state() else { return Ok(false) };
        let discarded =
            self.discard_until(&|this, terminal| this.target_before(nearest, terminal).is_some());
        // At the end of the input, all the constructs that are still open have to be given up.
        let lowest = if discarded.next == END { 0 } else { nearest };
        let landing = (lowest..=nearest)
            .rev()
            .find_map(|depth| Some((depth, self.target_before(depth, discarded.next)?)));
        let Some((depth, target)) = landing else { return Ok(false) };

        self.log.conclude(Recovery::Panic);
        self.engine.observe(self.head, Step::Table(Action::Reject));
        let span = self.pop_to(depth).to(discarded.span);
        self.engine.observe(self.head, Step::MakeUp(target));
        self.make_up(target, span)?;
        self.restart_history();
        Ok(true)
    }

    /// The depth of the highest state that has a GOTO on a `%panic` nonterminal.
    fn nearest_panic_state(&self) -> Option<usize> {
        let (tables, stack) = (self.tables(), &self.engine.states);
        let has_goto = |state| targets(tables, state).next().is_some();
        if tables.anchors.is_empty() {
            None
        } else if has_goto(self.head.top) {
            Some(self.head.depth)
        } else {
            stack.memo().panic_states.highest(stack.below(self.head), has_goto)
        }
    }

    /// The first of the targets of the state at `depth` in which the parser takes `terminal`.
    fn target_before(&mut self, depth: usize, terminal: TerminalId) -> Option<StateId> {
        let head = Head { top: self.state_at(depth), depth };
        targets(self.tables(), head.top).find(|&target| {
            let mut probe = self.engine.probe(head);
            probe.push(target);
            probe.takes(terminal)
        })
    }
}

/// Where `state` goes on each `%panic` nonterminal that it has a GOTO on.
fn targets<'a>(tables: &'a Tables, state: StateId) -> impl Iterator<Item = StateId> + 'a {
    let anchors = tables.anchors.iter().filter(move |it| it.states.binary_search(&state).is_ok());
    anchors.map(move |anchor| tables.goto(state, anchor.nonterminal))
}
