//! The bytes that a lexer may pass over before it runs its automaton.

use super::Lexicon;
use super::automaton::{Automaton, StateIndex};
use crate::lists::CollectVec;
use lrgen_runtime::__private::lex::SKIPPED;

/// A search gives up after this many pairs of states. White space needs a handful.
const MAX_PAIRS: usize = 100;

/// The ASCII bytes that are skipped whatever stands around them: a match that starts with one is skipped
/// text, and it goes on only as a new match after that byte would.
pub fn of(lexicon: &Lexicon, mode: usize) -> Vec<u8> {
    let automaton = &lexicon.automata[mode];
    let is_skipped = |lexeme: usize| lexicon.ids[lexeme] == SKIPPED;
    let is_blank = |&byte: &u8| {
        automaton.next(0, byte).is_some_and(|state| {
            let only_skips = |it: StateIndex| automaton.winner(it).is_none_or(is_skipped);
            automaton.winner(state).is_some_and(is_skipped)
                && automaton.reached(&[state], &|_| true).into_iter().all(only_skips)
                && goes_on_as_a_new_match(automaton, state)
        })
    };
    (0..0x80).filter(is_blank).collect_vec()
}

/// Whether each text that leads from `state` to a match leads from the start to the same state.
fn goes_on_as_a_new_match(automaton: &Automaton, state: StateIndex) -> bool {
    let (mut pairs, mut done) = (vec![(state, Some(0))], 0);
    while let Some(&(going_on, anew)) = pairs.get(done) {
        done += 1;
        for edge in &automaton.states[going_on].edges {
            for byte in edge.first..=edge.last {
                let pair = (edge.target, anew.and_then(|it| automaton.next(it, byte)));
                if pair.1 == Some(edge.target) {
                    continue;
                } else if automaton.winner(edge.target).is_some() || pairs.len() > MAX_PAIRS {
                    return false;
                } else if !pairs.contains(&pair) {
                    pairs.push(pair);
                }
            }
        }
    }
    true
}
