//! Three patterns that beat one another in a circle: a token is longer than an opener, a plain `%skip` is
//! longer than that token, and the opener wins over the `%skip`.
//!
//! The longest match is found first, so the opener wins. The usual automaton cannot tell, as it drops the
//! `%skip`s after an opener. Such a mode keeps them, and its table remembers the last opener.

use super::automaton::{Automaton, Budget, StateIndex};
use super::description::Lexeme;
use crate::diagnostic::Diagnostic;
use crate::lists::CollectVec;
use lrgen_runtime::__private::lex::{LexemeId, NO_MATCH, SKIPPED};

#[derive(Debug)]
pub struct Rivalry {
    /// The `%skip`s that openers win over.
    skips: Vec<usize>,
    /// One of those that can outrun a token which has outrun an opener.
    longest: usize,
}

/// If the `members` of `lexemes` have such a circle, the automaton that takes the place of `usual`.
pub fn find(
    lexemes: &[Lexeme],
    members: &[usize],
    usual: &Automaton,
) -> Option<(Automaton, Rivalry)> {
    if usual.overruled.is_empty() || tokens_after_openers(lexemes, usual).is_empty() {
        return None;
    }
    let mut whole = Automaton::with_all_skips(lexemes, members, &mut Budget::full())?;
    let is_opened = |&state: &StateIndex| {
        holding_out(lexemes, &whole, state).is_some_and(|it| lexemes[it].tail.is_some())
    };
    let opened = (0..whole.states.len()).filter(is_opened).collect_vec();
    let winners = whole.reached(&opened, &|_| true).into_iter().filter_map(|it| whole.winner(it));
    let skips = winners.filter(|&it| lexemes[it].gives_way_to_openers()).collect_vec();
    let after_tokens = whole.reached(&tokens_after_openers(lexemes, &whole), &|_| true);
    let mut later_winners = after_tokens.into_iter().filter_map(|state| whole.winner(state));
    let longest = later_winners.find(|it| skips.contains(it))?;
    for state in &mut whole.states {
        let opener = state.matches.iter().position(|&it| lexemes[it].tail.is_some());
        if let Some(opener) = opener.filter(|_| skips.contains(&state.matches[0])) {
            state.matches[..=opener].rotate_right(1);
        }
    }
    Some((whole, Rivalry { skips, longest }))
}

/// The first match in `state` that is no plain `%skip`.
fn holding_out(lexemes: &[Lexeme], automaton: &Automaton, state: StateIndex) -> Option<usize> {
    automaton.states[state].matches.iter().copied().find(|&it| !lexemes[it].gives_way_to_openers())
}

fn opener(lexemes: &[Lexeme], automaton: &Automaton, state: StateIndex) -> Option<usize> {
    automaton.states[state].matches.iter().copied().find(|&it| lexemes[it].tail.is_some())
}

/// The states in which a token without a closer beats an opener that has matched there or before.
fn tokens_after_openers(lexemes: &[Lexeme], automaton: &Automaton) -> Vec<StateIndex> {
    let states = 0..automaton.states.len();
    let opened = states.filter(|&it| opener(lexemes, automaton, it).is_some()).collect_vec();
    let mut reached = automaton.reached(&opened, &|_| true);
    reached.retain(|&state| {
        holding_out(lexemes, automaton, state).is_some_and(|it| lexemes[it].tail.is_none())
    });
    reached
}

impl Rivalry {
    /// The runtime's `Table::rivals`.
    pub fn column(
        &self,
        lexemes: &[Lexeme],
        automaton: &Automaton,
        ids: &[LexemeId],
    ) -> Vec<LexemeId> {
        let rival = |state: StateIndex| match opener(lexemes, automaton, state) {
            Some(opener) => ids[opener],
            None if automaton.winner(state).is_some_and(|it| self.skips.contains(&it)) => SKIPPED,
            None => NO_MATCH,
        };
        (0..automaton.states.len()).map(rival).collect_vec()
    }

    pub fn warning(&self, lexemes: &[Lexeme]) -> Diagnostic {
        let message =
            "where this is longer than a token that is longer than an opener, the opener wins";
        Diagnostic::warning(lexemes[self.longest].span, message)
            .note("the lexer must read the whole match to know that, so it is slower, and may take quadratic time")
            .help("keep the token's pattern from going on after the opener")
    }
}
