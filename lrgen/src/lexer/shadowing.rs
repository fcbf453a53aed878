//! Warns of text that one pattern takes from another: patterns that never win, skipped text that swallows
//! tokens, and openers that a longer token hides.

use super::automaton::{Automaton, StateIndex, quoted};
use super::description::{Lexeme, Matcher};
use crate::diagnostic::Diagnostic;
use crate::index::distinct;
use crate::lists::CollectVec;
use crate::text::enumeration;

/// The texts of this many states are tried as tokens. Those that are nearest to the start come first.
const MAX_STATES_TRIED: usize = 3000;

pub fn warnings(lexemes: &[Lexeme], automaton: &Automaton) -> Vec<Diagnostic> {
    let mut warnings = losers(lexemes, automaton);
    warnings.extend(swallowed_tokens(lexemes, automaton));
    warnings.extend(hidden_openers(lexemes, automaton));
    warnings
}

fn losers(lexemes: &[Lexeme], automaton: &Automaton) -> Vec<Diagnostic> {
    // For each lexeme, the states in which it matches or is cut short.
    let mut states = vec![Vec::new(); lexemes.len()];
    for (number, state) in automaton.states.iter().enumerate() {
        for &lexeme in &state.matches {
            states[lexeme].push(number);
        }
    }
    for &(skip, state) in &automaton.overruled {
        states[skip].push(state);
    }
    let mut warnings = Vec::new();
    for (index, (lexeme, states)) in lexemes.iter().zip(&states).enumerate() {
        let rivals = distinct(states.iter().filter_map(|&state| automaton.winner(state)));
        if rivals.is_empty() || rivals.contains(&index) || lexeme.is_weak {
            continue;
        }
        let names = rivals.iter().map(|&it| format!("`{}`", lexemes[it].name)).collect_vec();
        let message = format!(
            "this pattern of `{}` never wins: all that it matches goes to {}",
            lexeme.name,
            enumeration(&names)
        );
        let rival = &lexemes[automaton.states[states[0]].matches[0]];
        let help = match rival.matcher {
            _ if rival.tail.is_some() && lexeme.gives_way_to_openers() => {
                "an opener wins over any plain `%skip`, so make this a longer opener with a closer of its own, or keep the other from matching here"
            }
            Matcher::Pattern(_) => {
                "of two patterns that match the same text the earlier wins, so declare this one first"
            }
            _ => "a literal wins over a pattern that matches the same text",
        };
        let taken = format!("this takes {}", quoted(&automaton.bytes(states[0])));
        warnings
            .push(Diagnostic::warning(lexeme.span, message).label(rival.span, taken).help(help));
    }
    warnings
}

fn swallowed_tokens(lexemes: &[Lexeme], automaton: &Automaton) -> Vec<Diagnostic> {
    let is_skip = |lexeme: &usize| lexemes[*lexeme].token.is_none();
    let (mut warnings, mut warned) = (Vec::new(), Vec::new());
    for (number, state) in automaton.states.iter().enumerate().take(MAX_STATES_TRIED) {
        let Some(winner) = automaton.winner(number) else { continue };
        let Lexeme { name, tail, is_weak, span, .. } = &lexemes[winner];
        if is_skip(&winner) || *is_weak || tail.is_some() || warned.contains(&winner) {
            continue;
        }
        let is_skipped_alone = state.matches.iter().any(is_skip);
        let found = swallowing(automaton, &automaton.bytes(number), is_skipped_alone, &is_skip);
        let Some((text, skip)) = found else { continue };
        warned.push(winner);
        let text = quoted(&text);
        let message =
            format!("`%skip` takes the text {text} whole, so the token `{name}` in it is lost");
        let warning = Diagnostic::warning(lexemes[skip].span, message)
            .label(*span, "the token")
            .help("the longest match wins, so leave the token's characters out of the skipped pattern, as `[ \\t]+` does with line ends");
        warnings.push(warning);
    }
    warnings
}

/// A text with `token` in it that a `%skip` pattern takes whole, and that pattern.
///
/// A comment swallows any token inside it, as it is meant to. So only the places are tried where an
/// author expects the token to be kept: beside white space, beside itself, and for a line end also at
/// the end of a comment.
fn swallowing(
    automaton: &Automaton,
    token: &[u8],
    is_skipped_alone: bool,
    is_skip: &dyn Fn(&usize) -> bool,
) -> Option<(Vec<u8>, usize)> {
    const BLANKS: [&[u8]; 4] = [b" ", b"\t", b"\n", b"\r"];
    let mut texts = BLANKS.iter().map(|blank| [blank, token].concat()).collect_vec();
    if is_skipped_alone {
        texts.extend(BLANKS.iter().map(|blank| [token, blank].concat()));
        texts.push(token.repeat(2));
    }
    for text in texts {
        if let Some(skip) = automaton.winner_after(0, &text).filter(is_skip) {
            return Some((text, skip));
        }
    }
    if token.iter().all(|byte| b"\n\r".contains(byte)) {
        // The letter tells a comment from a backslash that continues a line.
        let ending = [b"a", token].concat();
        for state in 0..automaton.states.len() {
            if let Some(skip) = automaton.winner_after(state, &ending).filter(is_skip) {
                return Some(([automaton.bytes(state), ending].concat(), skip));
            }
        }
    }
    None
}

/// A pattern for operators that goes on after `/*` makes `/**` an operator, and the comment code. A token
/// that always starts with the opener, as a doc comment may, is meant to win.
fn hidden_openers(lexemes: &[Lexeme], automaton: &Automaton) -> Vec<Diagnostic> {
    let winner = |state: StateIndex| automaton.winner(state).map(|it| &lexemes[it]);
    let opens = |state: StateIndex| winner(state).is_some_and(|lexeme| lexeme.tail.is_some());
    let unopened = automaton.reached(&[0], &|state| !opens(state));
    let wins_elsewhere = distinct(unopened.into_iter().filter_map(|it| automaton.winner(it)));
    let hides = |&state: &StateIndex| {
        winner(state).is_some_and(|lexeme| lexeme.token.is_some() && lexeme.tail.is_none())
            && automaton.winner(state).is_some_and(|it| wins_elsewhere.contains(&it))
    };
    let (mut warnings, mut warned) = (Vec::new(), Vec::new());
    for state in (0..automaton.states.len()).filter(|&state| opens(state)) {
        let Some(opener) = automaton.winner(state).filter(|it| !warned.contains(it)) else {
            continue;
        };
        warned.push(opener);
        let Some(text) = shortest_from(automaton, state, &hides) else { continue };
        let Some(rival) = automaton.winner_after(0, &text).map(|it| &lexemes[it]) else { continue };
        let message =
            format!("{} starts with this opener, but is lexed as `{}`", quoted(&text), rival.name);
        let warning = Diagnostic::warning(lexemes[opener].span, message)
            .label(rival.span, "this match is longer")
            .help("the longest match wins, so keep that pattern from going on after the opener");
        warnings.push(warning);
    }
    warnings
}

/// A shortest text that leads through `state` to one that `is_wanted`.
fn shortest_from(
    automaton: &Automaton,
    state: StateIndex,
    is_wanted: &dyn Fn(&StateIndex) -> bool,
) -> Option<Vec<u8>> {
    let reached = automaton.reached(&[state], &|_| true);
    let (mut target, mut rest) = (reached.iter().copied().find(is_wanted)?, Vec::new());
    // The first state in the order of the search that leads to another is the one that has found it.
    while target != state {
        let leads_there = |&from: &StateIndex| {
            let edge = automaton.states[from].edges.iter().find(|edge| edge.target == target)?;
            Some((from, edge.first))
        };
        let (from, byte) = reached.iter().find_map(leads_there)?;
        rest.insert(0, byte);
        target = from;
    }
    Some([automaton.bytes(state), rest].concat())
}
