//! The half of a parser that is generated: the values and the actions.

use super::control::{Abort, Control};
use super::engine::{Direct, Implied, NONE, Pause, pause_on};
use super::skips::Skips;
use crate::tables::{Action, Rule, RuleId, StateId, SymbolId, Tables, TerminalId};
use crate::text::error::{Error, SyntaxError};
use crate::text::source::Source;
use crate::text::span::{Span, Spans};

/// Keeps the values of the symbols on the stack. The driver reports every change to the stack, so
/// each call finds the values that it needs on top.
pub trait Semantics: Sized {
    type Token;
    /// What `?` in an action fails with.
    type Error;
    /// Whether anything needs the spans of symbols.
    const SPANS: bool;
    /// Whether an action uses `yyclearin`.
    const CLEARS: bool = false;
    /// Whether an action may use `YYERROR`. Only a parser with `error` rules has to say, and those of
    /// formats 1 and 2 do not.
    const MAY_REJECT: bool = true;
    /// Whether an action reads the value of the `error` token.
    const READS_ERROR: bool = false;
    /// Whether an action uses `$report`.
    const REPORTS: bool = false;
    /// Whether to call [`Self::bind`].
    const BINDS: bool = false;
    /// Whether to call [`Self::locate`] and [`Self::failed_span`].
    const LAGS: bool = false;
    /// Whether the tables have cells with several actions.
    const GLR: bool = false;
    /// Whether to call [`Self::run`].
    const DIRECT: bool = false;
    /// Whether recovery may call it too. It must not if an action has `YYERROR`.
    const RECOVERS_DIRECTLY: bool = false;
    /// Whether to call [`Self::observe`].
    const OBSERVES: bool = false;

    /// The unit rules that [`Self::reduce`] need not see.
    const SKIPS: Skips<'static> = Skips::NONE;

    /// Whether the tables are made at run time, and so are given to the driver and not by
    /// [`Self::tables`].
    const INTERPRETS: bool = false;

    fn tables(&self) -> &'static Tables<'static> {
        &Tables::EMPTY
    }

    /// The terminal that `token` stands for at this point of the parse.
    fn terminal(&mut self, token: &Self::Token) -> TerminalId;

    /// Whether the driver can do without the token of a generated lexer's `terminal`: it has no value, and
    /// never stands for another terminal.
    #[inline(always)]
    fn is_bare(_terminal: TerminalId) -> bool {
        false
    }

    /// Whether a token that stands for `terminal` now may stand for another after an action.
    #[inline(always)]
    fn may_reclassify(_terminal: TerminalId) -> bool {
        false
    }

    /// Whether the action of `rule` uses `yyclearin`. Parsers of format 1 do not say which do.
    fn may_clear(_rule: RuleId) -> bool {
        Self::CLEARS
    }

    /// If `%binding` chooses between shifting `token` in `state` and a reduction: the rule, the right
    /// power of its operator, and the left power of the token.
    fn bind(&mut self, _state: StateId, _token: &Self::Token) -> Option<(RuleId, u16, u16)> {
        None
    }

    /// Sees the span of each symbol that is about to be pushed.
    fn locate(&mut self, _span: Span) {}

    /// Sees where the text has got to, before each call of [`Self::make_up`].
    fn note_gap(&mut self, _offset: usize) {}

    /// The span of the rule whose action has just failed, if the driver cannot know it.
    fn failed_span(&self) -> Option<Span> {
        None
    }

    /// The direct code, if [`Self::DIRECT`] says that there is any.
    ///
    /// # Errors
    /// If an action fails.
    fn run<I: Source<Token = Self::Token>>(
        _parser: &mut Direct<'_, Self, I>,
    ) -> Result<Pause<Self::Token>, Error<Self::Error>> {
        pause_on(NONE, &Implied(&[]))
    }

    /// Whether `terminal` is shifted in the end if it is read in `state`, whatever lies under that.
    #[inline(always)]
    fn surely_fits(_state: StateId, _terminal: TerminalId) -> bool {
        false
    }

    /// Pushes the value of `token`, which takes the parser to the state `target`.
    fn shift(&mut self, token: Self::Token, target: StateId);

    /// Replaces the values of a rule's right side by that of its left side. It may return the rule's
    /// entry in the tables as a constant, which saves the driver a load that all else waits for.
    ///
    /// # Errors
    /// If the action fails. The right side's values are gone then too.
    fn reduce(
        &mut self,
        rule: RuleId,
        spans: &Spans,
        control: &mut Control,
    ) -> Result<Option<Rule>, Abort<Self::Error>>;

    /// Pushes the placeholder of `symbol`, if it has a value.
    fn make_up(&mut self, _symbol: SymbolId) {}

    /// [`Self::make_up`] for placeholders that read the `span` which they stand for.
    fn make_up_at(&mut self, symbol: SymbolId, _span: Span) {
        self.make_up(symbol);
    }

    /// Pushes the value of the `error` token.
    fn shift_error(&mut self, _error: SyntaxError) {}

    /// Drops the value of `symbol`, if it has one.
    fn discard(&mut self, _symbol: SymbolId) {}

    /// For a GLR parser: moves the value of `symbol`, if it has one, to a shelf, and returns its slot.
    fn shelve(&mut self, _symbol: SymbolId) -> usize {
        0
    }

    /// Pushes a shelved value again, or a clone if it `is_shared`. Returns `false` if it has no clone.
    fn fetch(&mut self, _symbol: SymbolId, _slot: usize, _is_shared: bool) -> bool {
        true
    }

    fn clear_shelves(&mut self) {}

    fn has_value(_terminal: SymbolId) -> bool {
        false
    }

    /// Whether `nonterminal` is a mid-rule action that uses the symbols before it.
    fn borrows(_nonterminal: SymbolId) -> bool {
        false
    }

    /// Replaces two values of the left side of `rule` by what its `%merge` function makes of them.
    /// The top one is its first argument.
    fn merge(&mut self, _rule: RuleId) {}

    /// Sees each piece of the input that recovery leaves out, though not always in order.
    fn skip(&mut self, _span: Span) {}

    /// Sees each step before it is taken, for traces.
    fn observe(&mut self, _below: &[StateId], _top: StateId, _step: Step) {}
}

/// A move of the parser.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// What the table says for the lookahead.
    Table(Action),
    /// Recovery pops a symbol.
    Pop,
    /// Recovery drops the lookahead.
    Discard,
    /// Recovery pushes a symbol that is not in the input, and with it this state.
    MakeUp(StateId),
}
