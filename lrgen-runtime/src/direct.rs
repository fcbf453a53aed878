//! What direct-coded parsers need: tokens, the stack of states, and the way back to the tables.
//!
//! Direct code keeps the top few symbols off the stacks. Their states are *implied* by the place in
//! the code, and their values and spans are in locals. It makes only plain shifts and reductions.
//! For all else, errors and the end of the input included, it *pauses*: it puts everything on the
//! stacks, and the table driver takes that one token.

use crate::driver::control::Abort;
use crate::driver::engine::{Direct, Engine, Implied, NONE, Notes, Pause};
use crate::driver::semantics::Semantics;
use crate::driver::stack::Head;
use crate::tables::{Action, StateId, TerminalId};
use crate::text::error::Error;
use crate::text::lex_error::LexError;
use crate::text::source::{Lexed, Source};
use crate::text::span::Span;

/// The most symbols that direct code keeps off the stacks. It hands over to the tables this far
/// before the limit on depth, so generated code depends on the number.
pub const MAX_IMPLIED: usize = 16;

/// Whether direct code may hold values of this type. In a debug build its frame on the call stack
/// has room for some hundreds of them.
#[must_use]
pub const fn is_small<T>() -> bool {
    size_of::<T>() <= 512
}

/// In place of the number of a set of tokens: the whole lexer is asked.
pub(crate) const ALL: usize = usize::MAX;

type Paused<I> = (Pause<<I as Source>::Token>, Head, I);

/// An item of the input, if one has been read, and the source that it has come from.
type Read<I> = (Option<Lexed<<I as Source>::Token>>, I);

/// The next item of the input, as the table driver takes it over.
pub(crate) struct Handover<I: Source> {
    pub lexed: Lexed<I::Token>,
    /// The head from which an error at it is reported.
    pub mark: Head,
    pub source: I,
}

impl<S: Semantics> Engine<'static, S> {
    /// [`Self::run_to_pause`] for a parser that stops at the first error. It always gives an item.
    #[inline]
    pub(crate) fn run_directly<I: Source<Token = S::Token>>(
        &mut self,
        head: &mut Head,
        source: I,
    ) -> Result<Handover<I>, Error<S::Error>> {
        let (read, mut source) = self.run_to_pause(head, source)?;
        self.states.forget_memo();
        let mut mark = self.notes.mark.take();
        let lexed = match read {
            Some(lexed) => lexed,
            None => {
                self.settle_slowly(head).map_err(|halt| self.halted(halt))?;
                mark = None;
                source.next()
            }
        };
        let mark = match mark {
            Some((implied, marked)) => self.states.extend_mark(marked, implied.0),
            None => {
                self.states.mark();
                *head
            }
        };
        Ok(Handover { lexed, mark, source })
    }

    /// Runs direct code until it pauses. Returns what it has read and not taken, and the source.
    #[inline]
    pub(crate) fn run_to_pause<I: Source<Token = S::Token>>(
        &mut self,
        head: &mut Head,
        source: I,
    ) -> Result<Read<I>, Error<S::Error>> {
        let mut held = None;
        let (pause, paused, mut source) = self.run_alone(*head, source, &mut held)?;
        *head = self.states.push_all_undoably(paused, pause.implied.0);
        // A bare token that has been shifted may still lie there.
        let is_held = |token: &S::Token| {
            pause.terminal != NONE
                && (!S::is_bare(pause.terminal) || self.semantics.terminal(token) == pause.terminal)
        };
        let token = pause.token.or(held.filter(is_held));
        let read = match (token, self.notes.other.take()) {
            (Some(token), _) => Some(Lexed::Token(token, self.last)),
            (None, None) if pause.terminal != NONE => Some(source.token(pause.terminal, self.last)),
            (None, Some(Lexed::Invalid(error, span))) => Some(Lexed::Invalid(error, span)),
            (None, Some(_)) => Some(Lexed::End),
            (None, None) => None,
        };
        Ok((read, source))
    }

    /// Whether the parser takes `terminal` after the `implied` states.
    #[inline(never)]
    fn takes(&mut self, head: Head, implied: &[StateId], terminal: TerminalId) -> bool {
        let mut probe = self.probe(head);
        for &state in implied {
            probe.push(state);
        }
        matches!(probe.advance(terminal), Action::Shift(_))
    }

    /// A function of its own that owns the source, so that the source can live in registers.
    #[inline(never)]
    fn run_alone<I: Source<Token = S::Token>>(
        &mut self,
        head: Head,
        source: I,
        held: &mut Option<S::Token>,
    ) -> Result<Paused<I>, Error<S::Error>> {
        let mut direct = Direct { engine: self, source, head, held, refused: NONE };
        let mut pause = S::run(&mut direct)?;
        if I::IS_WATCHED && direct.refused != NONE {
            pause.terminal = direct.refused;
        }
        Ok((pause, direct.head, direct.source))
    }
}

// These are called in many places, so a debug build does not inline them.
impl<S: Semantics, I: Source<Token = S::Token>> Direct<'_, S, I> {
    #[inline(always)]
    pub fn top(&self) -> StateId {
        self.head.top
    }

    /// Whether to pause, so that the table driver finds the exact token at which the stack is full.
    #[inline(always)]
    pub fn is_near_limit(&self) -> bool {
        self.head.depth >= self.engine.tables().max_depth.saturating_sub(MAX_IMPLIED)
    }

    /// The span of the last token read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn span(&self) -> Span {
        self.engine.last
    }

    /// Reads a token in a state that reduces on none, and returns its terminal. [`NONE`] calls for a pause.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[expect(clippy::should_implement_trait, reason = "the end of the input is a terminal too")]
    pub fn next(&mut self) -> TerminalId {
        self.lex::<ALL>()
    }

    /// [`Self::next`] in a state that may reduce on a token which then turns out not to fit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next_at(&mut self, implied: &'static Implied) -> TerminalId {
        self.lex_at::<ALL>(implied)
    }

    /// [`Self::next`] by the part of the lexer that finds the tokens of the set with this number.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn lex<const SET: usize>(&mut self) -> TerminalId {
        if !I::IS_WATCHED {
            self.engine.notes.mark = None;
        }
        self.look::<SET>()
    }

    /// [`Self::next_at`] in the same way.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn lex_at<const SET: usize>(&mut self, implied: &'static Implied) -> TerminalId {
        self.engine.states.mark();
        if !I::IS_WATCHED {
            self.engine.notes.mark = Some((implied, self.head));
        }
        let state = implied.0.last().copied().unwrap_or(self.head.top);
        let terminal = self.look::<SET>();
        if I::IS_WATCHED
            && terminal != NONE
            && !S::surely_fits(state, terminal)
            && !self.engine.takes(self.head, implied.0, terminal)
        {
            self.refused = terminal;
            return NONE;
        }
        terminal
    }

    /// Reads a token, and makes it unless its terminal says all.
    #[inline(always)]
    fn look<const SET: usize>(&mut self) -> TerminalId {
        if self.source.wants_pause() {
            return NONE;
        }
        if SET != ALL {
            match self.source.scan_among::<SET>() {
                Some((terminal, span)) if S::is_bare(terminal) => return self.seen(terminal, span),
                Some((terminal, span)) => {
                    let lexed = self.source.token(terminal, span);
                    let Some(span) = self.hold(lexed) else { return NONE };
                    return self.seen(terminal, span);
                }
                None if I::SCANS_WHOLE_SETS => return NONE,
                None => {}
            }
        }
        let lexed = self.source.next();
        let terminal = match &lexed {
            Lexed::Token(token, _) => self.engine.semantics.terminal(token),
            _ => NONE,
        };
        let Some(span) = self.hold(lexed) else { return NONE };
        self.seen(terminal, span)
    }

    /// Keeps what has been read, and returns its span if it is a token.
    #[inline(always)]
    fn hold(&mut self, lexed: Lexed<S::Token>) -> Option<Span> {
        match lexed {
            Lexed::Token(token, span) => {
                // What was there has been taken, or has nothing to drop.
                core::mem::forget(self.held.replace(token));
                return Some(span);
            }
            Lexed::Invalid(error, span) => self.engine.notes.note_invalid(error, span),
            Lexed::End => self.engine.notes.note_end(),
        }
        None
    }

    #[inline(always)]
    fn seen(&mut self, terminal: TerminalId, span: Span) -> TerminalId {
        self.engine.last = span;
        self.source.note(terminal, span);
        terminal
    }

    /// The token that is being shifted, which must not be [bare](Semantics::is_bare).
    #[inline(always)]
    pub fn take(&mut self) -> Option<S::Token> {
        self.held.take()
    }

    /// Puts states on the stack while no token is held.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push<const N: usize>(&mut self, states: &[StateId; N]) {
        if I::IS_WATCHED {
            self.engine.states.note_write(self.head.depth);
        }
        self.engine.states.push_all(&mut self.head, states);
    }

    /// Shifts the last token read, which has no value, after the symbols of the other `states`.
    /// Returns the lookahead that is then held, which is none.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enter<const N: usize>(&mut self, states: &[StateId; N]) -> TerminalId {
        if S::SPANS {
            self.engine.spans.push(self.engine.last);
        }
        self.push(states);
        NONE
    }

    /// Puts states on the stack while a token is held, which may yet turn out not to fit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push_undoably(&mut self, states: &[StateId]) {
        self.head = self.engine.states.push_all_undoably(self.head, states);
    }

    /// Replaces the top `count` states of the stack by `target`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn replace(&mut self, count: usize, target: StateId) {
        self.head = Head { top: target, depth: self.head.depth + 1 - count };
    }

    /// The state that has `count` others on top of it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn under(&self, count: usize) -> StateId {
        if count == 0 { self.head.top } else { self.engine.states.get(self.head.depth - count) }
    }

    #[inline(always)]
    pub fn values(&mut self) -> &mut S {
        &mut self.engine.semantics
    }

    #[inline(always)]
    pub fn push_span(&mut self, span: Span) {
        self.engine.spans.push(span);
    }

    #[inline(always)]
    pub fn push_spans<const N: usize>(&mut self, spans: [Span; N]) {
        self.engine.spans.push_all(spans);
    }

    #[inline(always)]
    pub fn put_spans_away(&mut self, spans: &[Span]) {
        self.engine.spans.put_all_away(spans);
    }

    #[inline(always)]
    pub fn pop_span(&mut self) -> Span {
        self.engine.spans.pop_one()
    }

    /// The error for an action that gave no value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn abort(&mut self, abort: Abort<S::Error>, span: Span) -> Error<S::Error> {
        self.engine.aborted(abort, span)
    }
}

impl Notes {
    #[cold]
    #[inline(never)]
    fn note_invalid(&mut self, error: LexError, span: Span) {
        self.other = Some(Lexed::Invalid(error, span));
    }

    #[cold]
    #[inline(never)]
    fn note_end(&mut self) {
        self.other = Some(Lexed::End);
    }
}
