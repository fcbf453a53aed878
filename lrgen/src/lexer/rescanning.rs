//! Warns of each pattern on which the lexer may take quadratic time.
//!
//! On `/* /* /* …` the usual pattern for a C comment reads to the end of the input and fails. If `/` is a
//! token too, the lexer takes that and starts again, so it reads the rest once for each opener.
//!
//! Text is read again only after a match, and to fail without end the automaton has to go round in states
//! that match nothing. There are only so many states, so of many such scans a later one must catch up with
//! an earlier one. That is what the search here looks for, and without it lexing is linear.

use super::automaton::{Automaton, StateIndex, quoted, readability};
use super::description::Lexeme;
use crate::diagnostic::Diagnostic;
use crate::graph::components;
use crate::lists::CollectVec;
use std::collections::HashSet;

/// The most pairs of states that are tried in one mode. Past that, a pattern is warned of unseen.
const MAX_PAIRS: usize = 200_000;
/// Text that may keep two openers apart.
const FILLERS: [&[u8]; 3] = [b"", b" ", b"a"];

/// Two scans of the same text.
#[derive(Clone, Copy)]
struct Pair {
    /// It has started long before, and stays in one circle.
    earlier: StateIndex,
    later: StateIndex,
    has_matched: bool,
    /// The index of the pair before, and the byte between the two.
    source: Option<(usize, u8)>,
}

pub fn warnings(lexemes: &[Lexeme], automaton: &Automaton) -> Vec<Diagnostic> {
    let (mut warnings, mut warned, mut budget) = (Vec::new(), Vec::new(), MAX_PAIRS);
    for circle in circles_after_a_match(automaton) {
        let Some(opener) = catching_up(automaton, &circle, &mut budget) else { continue };
        let pattern = automaton.nearest_winner(circle[0]).filter(|it| !warned.contains(it));
        let Some(pattern) = pattern else { continue };
        warned.push(pattern);
        let mut texts = FILLERS.iter().map(|filler| [&opener[..], filler].concat());
        let message = match texts.find(|text| is_rescanned(automaton, text)) {
            Some(text) => {
                format!(
                    "on input that repeats {}, this pattern takes quadratic time",
                    quoted(&text)
                )
            }
            None => {
                format!(
                    "on input full of {}, this pattern may take quadratic time",
                    quoted(&opener)
                )
            }
        };
        let help = if opener[0].is_ascii_alphanumeric() {
            "add a token that takes all of such text, even if no rule uses it"
        } else {
            r#"write the opener alone, with its closer after it: `r"/\*" until("*/")`"#
        };
        let note = "at each opener it reads to the end of the input, and then a shorter token wins";
        warnings.push(Diagnostic::warning(lexemes[pattern].span, message).note(note).help(help));
    }
    warnings
}

/// The sets of states that match nothing, lead to one another, and can be reached from a match. Each is
/// in order.
fn circles_after_a_match(automaton: &Automaton) -> Vec<Vec<StateIndex>> {
    let is_failing = |state: StateIndex| automaton.winner(state).is_none();
    let accepting = (0..automaton.states.len()).filter(|&state| !is_failing(state)).collect_vec();
    let mut successors = vec![Vec::new(); automaton.states.len()];
    for &state in &automaton.reached(&accepting, &|_| true)[accepting.len()..] {
        let targets = automaton.states[state].edges.iter().map(|edge| edge.target);
        successors[state].extend(targets.filter(|&target| is_failing(target)));
    }
    let numbers = components(&successors);
    let mut circles = vec![Vec::new(); numbers.len()];
    for (state, targets) in successors.iter().enumerate() {
        if targets.iter().any(|&target| numbers[target] == numbers[state]) {
            circles[numbers[state]].push(state);
        }
    }
    circles.retain(|circle| !circle.is_empty());
    circles
}

/// A shortest text on which a new scan matches something and then joins one that stays in `circle`.
fn catching_up(
    automaton: &Automaton,
    circle: &[StateIndex],
    budget: &mut usize,
) -> Option<Vec<u8>> {
    let start =
        |&earlier: &StateIndex| Pair { earlier, later: 0, has_matched: false, source: None };
    let mut pairs = circle.iter().map(start).collect_vec();
    let (mut seen, mut done) = (HashSet::new(), 0);
    while let Some(&pair) = pairs.get(done) {
        if pair.has_matched && pair.earlier == pair.later {
            return Some(text_of(&pairs, done));
        } else if *budget == 0 {
            return Some(automaton.bytes(circle[0]));
        }
        *budget -= 1;
        let edges = &automaton.states[pair.earlier].edges;
        for edge in edges.iter().filter(|edge| circle.binary_search(&edge.target).is_ok()) {
            for other in &automaton.states[pair.later].edges {
                let both = (edge.first.max(other.first), edge.last.min(other.last));
                let (earlier, later) = (edge.target, other.target);
                let has_matched = pair.has_matched || automaton.winner(later).is_some();
                if both.0 <= both.1 && seen.insert((earlier, later, has_matched)) {
                    let source = Some((done, readability(both) as u8));
                    pairs.push(Pair { earlier, later, has_matched, source });
                }
            }
        }
        done += 1;
    }
    None
}

fn text_of(pairs: &[Pair], mut index: usize) -> Vec<u8> {
    let mut text = Vec::new();
    while let Some((previous, byte)) = pairs[index].source {
        text.push(byte);
        index = previous;
    }
    text.reverse();
    text
}

/// Whether, on `text` over and over, something matches within the first copy and nothing later, though
/// the automaton never fails.
fn is_rescanned(automaton: &Automaton, text: &[u8]) -> bool {
    let (mut state, mut has_match) = (0, false);
    // The state after each copy.
    let mut seen = Vec::new();
    loop {
        for &byte in text {
            let Some(next) = automaton.next(state, byte) else { return false };
            state = next;
            if automaton.winner(state).is_some() {
                if !seen.is_empty() {
                    return false;
                }
                has_match = true;
            }
        }
        if !has_match || seen.contains(&state) {
            return has_match;
        }
        seen.push(state);
    }
}
