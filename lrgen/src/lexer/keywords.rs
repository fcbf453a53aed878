//! Takes the keywords out of an automaton, where another pattern matches them too.
//!
//! That changes neither where a match ends nor how far the lexer reads. It only changes which lexeme the
//! match is, and the runtime's `Keywords` puts that right.

use super::Lexicon;
use super::automaton::{Automaton, Budget, StateIndex};
use super::description::{Lexeme, Matcher};
use crate::index::distinct;
use crate::lists::CollectVec;

pub struct Split {
    /// The indexes of the lexemes that have been taken out, in order.
    pub keywords: Vec<usize>,
    pub automaton: Automaton,
    /// Its states in which a keyword could go on beyond ASCII: in any case, `k` is also the Kelvin sign,
    /// and `s` the long s.
    pub unsure: Vec<StateIndex>,
}

/// `None` if the mode has no such keywords.
pub fn split(lexicon: &Lexicon, mode: usize) -> Option<Split> {
    let lexemes = &lexicon.description.lexemes;
    let members = lexicon.description.in_mode(mode).map(|it| it.0).collect_vec();
    let mut keywords = members.iter().copied().filter(|&it| is_word(&lexemes[it])).collect_vec();
    // A word that stays in can only add matches, so the second round finds no further one.
    while !keywords.is_empty() {
        let others =
            members.iter().copied().filter(|it| keywords.binary_search(it).is_err()).collect_vec();
        let automaton = Automaton::new(lexemes, &others, &mut Budget::full())?;
        let (count, mut unsure) = (keywords.len(), Vec::new());
        keywords.retain(|&it| is_matched(lexemes, &lexemes[it].matcher, &automaton, &mut unsure));
        if keywords.len() == count {
            return Some(Split { keywords, automaton, unsure });
        }
    }
    None
}

fn is_word(lexeme: &Lexeme) -> bool {
    let starts_word =
        |text: &str| text.starts_with(|it: char| it.is_ascii_alphabetic() || it == '_');
    !lexeme.is_weak && lexeme.matcher.literal().is_some_and(|it| it.is_ascii() && starts_word(it))
}

/// Whether `automaton` matches each spelling of `keyword` in ASCII.
fn is_matched(
    lexemes: &[Lexeme],
    keyword: &Matcher,
    automaton: &Automaton,
    unsure: &mut Vec<StateIndex>,
) -> bool {
    let has_any_case = matches!(keyword, Matcher::LiteralOfAnyCase(_));
    let mut states = vec![0];
    for byte in keyword.literal().unwrap_or_default().bytes() {
        let mut spellings = [byte, byte];
        if has_any_case {
            spellings = [byte.to_ascii_lowercase(), byte.to_ascii_uppercase()];
            if b"ks".contains(&spellings[0]) {
                unsure.extend_from_slice(&states);
            }
        }
        let mut targets = Vec::new();
        for state in states {
            for spelling in spellings {
                let Some(target) = automaton.next(state, spelling) else { return false };
                targets.push(target);
            }
        }
        states = distinct(targets);
    }
    // An opener would have cut the `%skip`s short, which a keyword in its place does not.
    let is_plain = |lexeme: &usize| lexemes[*lexeme].tail.is_none();
    states.iter().all(|&state| automaton.winner(state).as_ref().is_some_and(is_plain))
}
