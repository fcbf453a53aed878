//! Runs the user's actions under a table that has been rewritten for more lookahead.
//!
//! Such a table reduces some rules a few tokens late. This holds those tokens back, so that the inner
//! semantics sees the shifts and reductions of a parser for the user's own rules, in their order.

use super::control::{Abort, Control};
use super::semantics::{Semantics, Step};
use crate::tables::{Rule, RuleId, StateId, SymbolId, Tables, TerminalId};
use crate::text::error::SyntaxError;
use crate::text::span::{Span, Spans};
use alloc::collections::VecDeque;
use alloc::vec::Vec;

pub struct Lagging<'t, S: Semantics> {
    pub inner: S,
    tables: &'t Tables<'t>,
    /// What the table has shifted and the inner semantics has not seen.
    held: VecDeque<(Held<S::Token>, Span)>,
    /// The inner stack.
    symbols: Vec<SymbolId>,
    spans: Spans,
    /// For each symbol on the table's stack, how high the inner stack is with it and all that is held.
    heights: Vec<usize>,
    /// That of the symbol which is being pushed, or of the rule whose action has failed.
    span: Span,
}

enum Held<T> {
    Token(T, StateId),
    MadeUp(SymbolId),
    Error(SyntaxError),
}

impl<S: Semantics> Lagging<'static, S> {
    pub fn new(inner: S) -> Self {
        let tables = inner.tables();
        Self::with_tables(inner, tables)
    }
}

impl<'t, S: Semantics> Lagging<'t, S> {
    pub fn with_tables(inner: S, tables: &'t Tables<'t>) -> Self {
        let (held, symbols, heights) = (VecDeque::new(), Vec::new(), Vec::new());
        Self {
            inner,
            tables,
            held,
            symbols,
            spans: Spans::default(),
            heights,
            span: Span::default(),
        }
    }

    /// The inner semantics, once it has seen everything.
    pub fn finish(mut self) -> S {
        self.release(0);
        self.inner
    }

    fn hold(&mut self, held: Held<S::Token>) {
        self.held.push_back((held, self.span));
        self.heights.push(self.symbols.len() + self.held.len());
    }

    /// Passes on all that is held but the last `lag`.
    fn release(&mut self, lag: usize) {
        while self.held.len() > lag
            && let Some((held, span)) = self.held.pop_front()
        {
            self.spans.push(span);
            self.symbols.push(match held {
                Held::Token(token, target) => {
                    self.inner.shift(token, target);
                    self.tables.states[target as usize].symbol
                }
                Held::MadeUp(symbol) => {
                    self.inner.make_up_at(symbol, span);
                    symbol
                }
                Held::Error(error) => {
                    self.inner.shift_error(error);
                    crate::tables::ERROR
                }
            });
        }
    }
}

impl<S: Semantics> Semantics for Lagging<'_, S> {
    type Token = S::Token;
    type Error = S::Error;
    const SPANS: bool = S::SPANS;
    const MAY_REJECT: bool = S::MAY_REJECT;
    const READS_ERROR: bool = S::READS_ERROR;
    const REPORTS: bool = S::REPORTS;
    const OBSERVES: bool = S::OBSERVES;
    const INTERPRETS: bool = S::INTERPRETS;
    const LAGS: bool = true;

    fn tables(&self) -> &'static Tables<'static> {
        self.inner.tables()
    }

    fn terminal(&mut self, token: &S::Token) -> TerminalId {
        self.inner.terminal(token)
    }

    fn may_reclassify(terminal: TerminalId) -> bool {
        S::may_reclassify(terminal)
    }

    fn locate(&mut self, span: Span) {
        self.span = span;
    }

    fn failed_span(&self) -> Option<Span> {
        Some(self.span)
    }

    fn shift(&mut self, token: S::Token, target: StateId) {
        self.hold(Held::Token(token, target));
    }

    fn reduce(
        &mut self,
        rule: RuleId,
        _: &Spans,
        control: &mut Control,
    ) -> Result<Option<Rule>, Abort<S::Error>> {
        let (covered, lag) = self.tables.cover(rule);
        self.release(lag.into());
        let Rule { lhs, length } = self.tables.rules[covered as usize];
        if let Err(abort) = self.inner.reduce(covered, &self.spans, control) {
            self.span = self.spans.cover(length.into(), 0);
            return Err(abort);
        }
        self.spans.join(length.into());
        self.symbols.truncate(self.symbols.len() - length as usize);
        self.symbols.push(lhs);
        self.heights
            .truncate(self.heights.len() - self.tables.rules[rule as usize].length as usize);
        self.heights.push(self.symbols.len() + self.held.len());
        Ok(None)
    }

    fn make_up(&mut self, symbol: SymbolId) {
        self.hold(Held::MadeUp(symbol));
    }

    fn shift_error(&mut self, error: SyntaxError) {
        self.hold(Held::Error(error));
    }

    fn discard(&mut self, _: SymbolId) {
        self.release(0);
        self.heights.pop();
        let height = self.heights.last().copied().unwrap_or(0).min(self.symbols.len());
        for symbol in self.symbols.drain(height..).rev() {
            self.spans.pop(1);
            self.inner.discard(symbol);
        }
    }

    fn skip(&mut self, span: Span) {
        self.inner.skip(span);
    }

    fn observe(&mut self, below: &[StateId], top: StateId, step: Step) {
        self.inner.observe(below, top, step);
    }
}
