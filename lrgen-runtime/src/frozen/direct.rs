//! For formats 1 and 2, whose direct code holds the lookahead as a token and not as a terminal.

use crate::direct::ALL;
use crate::driver::engine::{Direct, Implied, NONE, Pause};
use crate::driver::semantics::Semantics;
use crate::tables::{StateId, TerminalId};
use crate::text::source::Source;

/// `token` is the one that has been read and not shifted, if there is one.
#[inline]
pub fn pause<T>(token: Option<T>, implied: &'static Implied) -> Pause<T> {
    Pause { terminal: NONE, token, implied }
}

/// [`pause`] as the result of `Semantics::run`.
#[inline]
pub fn pause_at<T, E>(token: Option<T>, implied: &'static Implied) -> Result<Pause<T>, E> {
    Ok(pause(token, implied))
}

impl<S: Semantics, I: Source<Token = S::Token>> Direct<'_, S, I> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read(&mut self) -> Option<S::Token> {
        let terminal = self.lex::<ALL>();
        self.token_if_read(terminal)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read_at(&mut self, implied: &'static Implied) -> Option<S::Token> {
        let terminal = self.lex_at::<ALL>(implied);
        self.token_if_read(terminal)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn shift<const N: usize>(&mut self, states: &[StateId; N]) -> Option<S::Token> {
        self.enter(states);
        None
    }

    #[inline(always)]
    fn token_if_read(&mut self, terminal: TerminalId) -> Option<S::Token> {
        if terminal == NONE { None } else { self.held.take() }
    }
}
