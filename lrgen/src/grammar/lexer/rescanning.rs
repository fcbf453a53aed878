//! Warns of a pattern on which the lexer takes quadratic time.
//!
//! On `/* /* /* …` the usual pattern for a C comment reads to the end of the input and fails. If `/` is a
//! token too, the lexer takes that and starts again, so it reads the rest once for each opener.

use super::Lexeme;
use super::automaton::Automaton;
use crate::diagnostic::Diagnostic;
use crate::grammar::Builder;

/// Openers are short, and the states that are nearest to the start come first.
const MAX_STATES_TRIED: usize = 500;
/// Text that may stand between two openers.
const FILLERS: [&str; 3] = ["", " ", "a"];

impl Builder<'_> {
    pub(super) fn warn_of_rescanning(&mut self, lexemes: &[Lexeme], automaton: &Automaton) {
        let mut warned = Vec::new();
        let states = automaton.states.iter().enumerate().take(MAX_STATES_TRIED).skip(1);
        for (number, _) in states.filter(|(_, state)| state.matches.is_empty()) {
            let opener = automaton.text(number);
            let mut texts = FILLERS.iter().map(|filler| format!("{opener}{filler}"));
            let Some(text) = texts.find(|text| is_rescanned(automaton, text)) else { continue };
            let Some(pattern) =
                automaton.winners_from([number]).next().filter(|it| !warned.contains(it))
            else {
                continue;
            };
            warned.push(pattern);
            let message =
                format!("on input that repeats {text:?}, this pattern takes quadratic time");
            let warning = Diagnostic::warning(lexemes[pattern].span, message).note(
                "at each opener it reads to the end of the input, and then a shorter token wins",
            );
            self.diagnostics.push(warning.help(if opener.starts_with(char::is_alphanumeric) {
                "add a token that takes all of such text, even if no rule uses it"
            } else {
                r#"write the opener alone, with its closer after it: `r"/\*" until("*/")`"#
            }));
        }
    }
}

/// Whether, on `text` over and over, something matches within the first copy and nothing later, though
/// the automaton never fails.
fn is_rescanned(automaton: &Automaton, text: &str) -> bool {
    let (mut state, mut has_match) = (0, false);
    // The state after each copy.
    let mut seen = Vec::new();
    loop {
        for character in text.chars() {
            let Some(next) = automaton.next(state, character) else { return false };
            state = next;
            if !automaton.states[state].matches.is_empty() {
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
