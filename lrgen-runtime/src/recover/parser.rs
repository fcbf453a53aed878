//! The half of a recovering parser that knows the user's types. It decides nothing.

use super::input::Input;
use crate::driver::control::{Abort, Control};
use crate::driver::engine::Engine;
use crate::driver::expected::StackView;
use crate::driver::moves::{Halt, Lookahead};
use crate::driver::semantics::{Semantics, Step};
use crate::driver::stack::{Head, StateStack};
use crate::erased::{AnyParser, Item, MadeUp, Outcome, Past, Seen, Stop, Tokens, Traits};
use crate::tables::{RuleId, StateId, Tables, TerminalId};
use crate::text::error::{Error, Fault, SyntaxError};
use crate::text::lex_error::LexError;
use crate::text::source::{Lexed, Source};
use crate::text::span::Span;
use alloc::borrow::Cow;

type Recall<S> = fn(&S, &[StateId], usize) -> Option<Past>;

pub(crate) struct Recovering<'t, S: Semantics, I: Source> {
    pub engine: Engine<'t, S>,
    pub head: Head,
    pub input: Input<I>,
    /// [`Tokens::recall`], for a parser that does not see every token.
    pub recall: Option<Recall<S>>,
    /// [`Tokens::discard_run`]. Those who give one need no spans.
    pub discard_run: Option<fn(&mut Self, &[TerminalId]) -> usize>,
    /// The error behind [`Stop::Failed`].
    pub(super) failure: Option<Error<S::Error>>,
}

impl<'t, S: Semantics, I: Source<Token = S::Token>> Recovering<'t, S, I> {
    pub fn new(semantics: S, tables: &'t Tables<'t>, start: StateId, source: I) -> Self {
        let mut engine = Engine::new(semantics, tables);
        engine.control.goes_on_after_reports = true;
        let (head, input) = (Head { top: start, depth: 0 }, Input::new(source));
        Self { engine, head, input, recall: None, discard_run: None, failure: None }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn stop(&mut self, halt: Halt<S::Error>) -> Stop {
        match halt {
            Halt::Cleared => Stop::Cleared,
            Halt::Aborted(Abort::Rejected, rule) => Stop::Rejected(rule),
            _ => {
                self.failure = Some(self.engine.halted(halt));
                Stop::Failed
            }
        }
    }
}

impl<S: Semantics, I: Source<Token = S::Token>> Tokens for Recovering<'_, S, I> {
    fn look(&mut self, index: usize) -> Item<TerminalId, &LexError> {
        match self.input.look(index) {
            Item::Token(token, span) => Item::Token(self.engine.semantics.terminal(token), *span),
            Item::MadeUp(made_up) => Item::MadeUp(*made_up),
            Item::Invalid(error, span) => Item::Invalid(error, *span),
            Item::End => Item::End,
        }
    }

    fn remove_up_to(&mut self, index: usize, end: usize) {
        if let Some(Item::Token(_, span) | Item::Invalid(_, span)) = self.input.remove(index) {
            self.engine.semantics.skip(Span { start: span.start.min(end), end: span.end.min(end) });
        }
    }

    fn insert(&mut self, index: usize, made_up: MadeUp) {
        self.input.insert(index, Item::MadeUp(made_up));
    }

    fn insert_written(&mut self, index: usize, Seen { terminal, span }: Seen) {
        let item = match self.input.source.token(terminal, span) {
            Lexed::Token(token, span) => Item::Token(token, span),
            _ => Item::MadeUp(MadeUp { terminal, stand_in: None, span: Some(span) }),
        };
        self.input.insert(index, item);
    }

    fn first_token(&self, text: &str) -> Option<(TerminalId, Span)> {
        self.input.source.first_token(text)
    }

    fn position(&self) -> isize {
        self.input.position
    }

    fn last(&mut self) -> &mut Span {
        &mut self.engine.last
    }

    fn text(&self, span: Span) -> Option<Cow<'_, str>> {
        self.input.source.text(span)
    }

    fn recall(&self, below: &[StateId], count: usize) -> Option<Past> {
        self.recall?(&self.engine.semantics, below, count)
    }

    fn rescan(&mut self, offset: usize, count: usize, record: &mut dyn FnMut(Seen)) {
        let source = &mut self.input.source;
        let Some(resumed) = source.position().map(|it| core::mem::replace(it, offset)) else {
            return;
        };
        for _ in 0..count {
            if let Lexed::Token(terminal, span) = source.scan::<false>() {
                record(Seen { terminal, span });
            }
        }
        if let Some(position) = source.position() {
            *position = resumed;
        }
    }

    fn discard_run(&mut self, stops: &[TerminalId]) -> usize {
        self.discard_run.map_or(0, |discard| discard(self, stops))
    }
}

impl<'t, S: Semantics, I: Source<Token = S::Token>> AnyParser<'t> for Recovering<'t, S, I> {
    fn tables(&self) -> &'t Tables<'t> {
        self.engine.tables()
    }

    #[inline(always)]
    fn traits(&self) -> Traits {
        Traits {
            may_clear: S::CLEARS.then_some(S::may_clear),
            may_reject: S::MAY_REJECT,
            reads_error: S::READS_ERROR,
            lags: S::LAGS,
            recalls: self.recall.is_some(),
            discards_runs: self.discard_run.is_some(),
        }
    }

    fn view(&self) -> StackView<'_> {
        self.engine.view(self.head)
    }

    fn states(&mut self) -> &mut StateStack {
        &mut self.engine.states
    }

    fn control(&mut self) -> &mut Control {
        &mut self.engine.control
    }

    fn unexpected(&mut self, lookahead: Lookahead, span: Span) -> Fault {
        self.engine.unexpected(lookahead, span, self.input.source.text(span).as_deref())
    }

    fn reduce(&mut self, rule: RuleId) -> Outcome {
        self.head = self.engine.reduced(self.head, rule).map_err(|halt| self.stop(halt))?;
        Ok(())
    }

    fn advance(&mut self, terminal: TerminalId) -> Outcome {
        self.engine
            .advance_slowly(&mut self.head, terminal)
            .map(drop)
            .map_err(|halt| self.stop(halt))
    }

    fn make_up(&mut self, target: StateId, span: Span, error: Option<SyntaxError>) -> Outcome {
        self.engine.push(&mut self.head, target, span).map_err(|halt| self.stop(halt))?;
        self.engine.semantics.note_gap(self.engine.last.end);
        match error {
            Some(error) => self.engine.semantics.shift_error(error),
            None => self.engine.semantics.make_up_at(self.tables().symbol(target), span),
        }
        Ok(())
    }

    fn pop_to(&mut self, depth: usize) -> Span {
        let mut popped = self.engine.gap();
        while self.head.depth > depth {
            self.observe(Step::Pop);
            self.engine.semantics.discard(self.tables().symbol(self.head.top));
            popped = self.engine.pop(&mut self.head).to(popped);
        }
        popped
    }

    fn pop_rejected(&mut self, rule: RuleId) -> (Fault, Span) {
        // Otherwise the rest is left out of the program.
        assert!(S::MAY_REJECT);
        let (fault, span) = (self.engine.rejected(rule), self.engine.span_of(rule));
        for _ in 0..self.tables().rules[rule as usize].length {
            self.engine.pop(&mut self.head);
        }
        (fault, span)
    }

    fn end_split(&mut self, is_wanted: &dyn Fn(StateId) -> bool) -> Outcome {
        if !self.engine.is_split() {
            return Ok(());
        }
        self.engine.end_split(&mut self.head, is_wanted).map_err(|halt| self.stop(halt))
    }

    fn observe(&mut self, step: Step) {
        self.engine.observe(self.head, step);
    }
}
