//! A parser without the types of its tokens, values and errors. Recovery and repair see no more than this,
//! and so are compiled once, here, and not for each grammar and each source of tokens.

use crate::driver::control::Control;
use crate::driver::expected::StackView;
use crate::driver::moves::Lookahead;
use crate::driver::semantics::Step;
use crate::driver::stack::StateStack;
use crate::tables::{NonterminalId, RuleId, StateId, Tables, TerminalId};
use crate::text::error::{Fault, SyntaxError};
use crate::text::lex_error::LexError;
use crate::text::span::Span;
use alloc::borrow::Cow;
use alloc::vec::Vec;

/// The input around the parser. An `index` counts the items before one, from the next on.
pub(crate) trait Tokens {
    fn look(&mut self, index: usize) -> Item<TerminalId, &LexError>;

    /// Leaves out an item that has been looked at, and tells the values of its text.
    fn remove(&mut self, index: usize) {
        self.remove_up_to(index, usize::MAX);
    }

    /// The same, where the text from the offset `end` on will come again as other tokens.
    fn remove_up_to(&mut self, index: usize, end: usize);

    fn insert(&mut self, index: usize, made_up: MadeUp);

    /// Puts in a token that [`Self::first_token`] has found in the text at `span`.
    fn insert_written(&mut self, index: usize, token: Seen);

    /// That of the next item. Editing the input does not change the positions of the items after the edit.
    fn position(&self) -> isize;

    /// The span of the last token that the parser has passed.
    fn last(&mut self) -> &mut Span;

    fn text(&self, span: Span) -> Option<Cow<'_, str>>;

    /// As [`Source::first_token`](crate::text::source::Source::first_token).
    fn first_token(&self, text: &str) -> Option<(TerminalId, Span)>;

    /// The last `count` tokens, if the values hold them. `below` has the states under the top one.
    fn recall(&self, below: &[StateId], count: usize) -> Option<Past>;

    /// Lexes once more the `count` tokens from `offset` on, which the parser has taken without a record.
    fn rescan(&mut self, offset: usize, count: usize, record: &mut dyn FnMut(Seen));

    /// Drops tokens up to one of `stops`, which are in order, or up to anything that is no token. Returns
    /// how many. Only for a parser that [`Traits::discards_runs`].
    fn discard_run(&mut self, stops: &[TerminalId]) -> usize;
}

/// The stacks of a parser, and the moves on them.
pub(crate) trait AnyParser<'t>: Tokens {
    fn tables(&self) -> &'t Tables<'t>;
    fn traits(&self) -> Traits;
    fn view(&self) -> StackView<'_>;
    fn states(&mut self) -> &mut StateStack;
    fn control(&mut self) -> &mut Control;

    /// The error for a lookahead that does not fit, as the stack was when it was read.
    fn unexpected(&mut self, lookahead: Lookahead, span: Span) -> Fault;

    fn reduce(&mut self, rule: RuleId) -> Outcome;

    /// Makes the reductions that `terminal` calls for.
    fn advance(&mut self, terminal: TerminalId) -> Outcome;

    /// Pushes `target`. Its value is `error`, or else the placeholder of its symbol.
    fn make_up(&mut self, target: StateId, span: Span, error: Option<SyntaxError>) -> Outcome;

    /// Pops symbols until `depth` are left, and returns their span.
    fn pop_to(&mut self, depth: usize) -> Span;

    /// Pops the states of `rule`, whose action has used `YYERROR`, and returns the error for that with the
    /// span of the rule. The error's own span is narrower if the action is that of an `%inline` rule.
    fn pop_rejected(&mut self, rule: RuleId) -> (Fault, Span);

    /// Gives up all stacks of a GLR parser but one, which if possible has a state that `is_wanted`.
    fn end_split(&mut self, is_wanted: &dyn Fn(StateId) -> bool) -> Outcome;

    fn observe(&mut self, step: Step);
}

/// What recovery must know of the actions.
pub(crate) struct Traits {
    /// Tells the rules that use `yyclearin`, if any do.
    pub may_clear: Option<fn(RuleId) -> bool>,
    /// Whether they may use `YYERROR`.
    pub may_reject: bool,
    /// Whether they read the value of the `error` token.
    pub reads_error: bool,
    /// Whether they run some tokens late, under `lr.lookahead`.
    pub lags: bool,
    /// Whether [`Tokens::recall`] works, so that no history is needed.
    pub recalls: bool,
    pub discards_runs: bool,
}

pub(crate) enum Item<T, E = LexError> {
    Token(T, Span),
    MadeUp(MadeUp),
    /// A run of text that is no token, or an error of the scanner.
    Invalid(E, Span),
    End,
}

/// A terminal that recovery has inserted.
#[derive(Clone, Copy)]
pub(crate) struct MadeUp {
    pub terminal: TerminalId,
    /// A nonterminal whose placeholder stands in for it, as it has none.
    pub stand_in: Option<NonterminalId>,
    /// The text that it takes the place of.
    pub span: Option<Span>,
}

/// A token without its value. One that recovery has made up has an empty span.
#[derive(Clone, Copy)]
pub(crate) struct Seen {
    pub terminal: TerminalId,
    pub span: Span,
}

/// Tokens that a parser has shifted, and its whole stack before them.
#[derive(Default)]
pub(crate) struct Past {
    pub stack: Vec<StateId>,
    pub tokens: Vec<Seen>,
}

/// Why the parser has left off.
#[derive(Clone, Copy)]
pub(crate) enum Stop {
    /// An action has used `yyclearin`.
    Cleared,
    /// The action of this rule has used `YYERROR`.
    Rejected(RuleId),
    /// An action has failed, or a limit is passed. The parser keeps the error.
    Failed,
    GaveUp,
}

pub(crate) type Outcome<T = ()> = Result<T, Stop>;

/// The empty span after the last token that the parser has passed.
pub(crate) fn gap(tokens: &mut dyn Tokens) -> Span {
    Span::empty_at(tokens.last().end)
}

/// How much input the parser has passed, in bytes. A `Document` does not know it in tokens.
pub(crate) fn progress(tokens: &mut dyn Tokens) -> usize {
    /// Tokens without a text may have any spans.
    const BYTES_PER_TOKEN: usize = 4;
    match tokens.text(Span::default()) {
        Some(_) => tokens.last().end,
        None => usize::try_from(tokens.position()).unwrap_or(0).saturating_mul(BYTES_PER_TOKEN),
    }
}

/// Lends out the parser's states, so that `ask` can read them while it has the parser look ahead.
pub(crate) fn with_states<T>(
    parser: &mut dyn AnyParser,
    ask: impl FnOnce(StackView, &mut dyn Tokens) -> T,
) -> T {
    let (tables, head) = (parser.tables(), parser.view().head);
    let states = core::mem::take(parser.states());
    let answer = ask(StackView::of(tables, &[], &states, head), parser);
    *parser.states() = states;
    answer
}
