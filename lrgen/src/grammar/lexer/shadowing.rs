//! Finds what the generated lexer would not do as its author meant: patterns that never win, skipped
//! text that swallows tokens, and patterns too large to compile.

use super::automaton::{Automaton, PatternIndex};
use super::{Lexeme, Matcher};
use crate::diagnostic::{Concern, Diagnostic, Severity};
use crate::grammar::Builder;
use crate::text::enumeration;
use regex_syntax::hir::Hir;
use std::collections::BTreeSet;

/// The most states that the patterns may add to a lexer, unless `%define lex.max-states` allows more.
/// rustc's time and memory grow faster than this number; docs/limits.md has measurements.
const MAX_STATES: usize = 6000;
/// Beyond this many, a debug build takes long enough to warn of it.
const SLOW_STATES: usize = 3000;

impl Builder<'_> {
    /// Checks the lexemes of one mode, and returns their automaton unless it is too large.
    pub(super) fn check_patterns(&mut self, lexemes: &[Lexeme]) -> Option<Automaton> {
        let patterns: Vec<Hir> =
            lexemes.iter().map(|it| it.matcher.parse()).collect::<Option<_>>()?;
        // A literal takes a state for each byte, and nothing can be done about that.
        let literal_states: usize =
            lexemes.iter().filter_map(|it| it.matcher.literal()).map(str::len).sum();
        let allowed = self.grammar.settings.max_lexer_states;
        let limit = allowed.unwrap_or(MAX_STATES);
        let all: Vec<&Hir> = patterns.iter().collect();
        let Some(automaton) = Automaton::new(&all, limit + 2 * literal_states) else {
            let message = format!(
                "the lexer would have more than {limit} states, which takes rustc gigabytes and half a minute or more"
            );
            self.too_large(Diagnostic::new(Severity::Error, message), lexemes, &patterns, limit);
            return None;
        };
        if allowed.is_none() && automaton.size > SLOW_STATES + 2 * literal_states {
            let message = format!(
                "the lexer has about {} states, which rustc is slow to compile",
                automaton.size
            );
            self.too_large(Diagnostic::new(Severity::Warning, message), lexemes, &patterns, limit);
        }
        // The automaton reads characters, and would take a byte above 0x7F for one.
        if patterns.iter().all(|pattern| pattern.properties().is_utf8()) {
            self.warn_of_losers(lexemes, &automaton);
            self.warn_of_swallowed_tokens(lexemes, &automaton);
            self.warn_of_rescanning(lexemes, &automaton);
        }
        Some(automaton)
    }

    /// Points at the pattern that is largest by itself.
    fn too_large(
        &mut self,
        mut diagnostic: Diagnostic,
        lexemes: &[Lexeme],
        patterns: &[Hir],
        limit: usize,
    ) {
        let mut largest = (0, 0);
        for (index, pattern) in patterns.iter().enumerate() {
            let size = Automaton::new(&[pattern], limit).map_or(usize::MAX, |it| it.size);
            largest = largest.max((size, index));
            if size == usize::MAX {
                break;
            }
        }
        let (size, index) = largest;
        let label = if size > limit {
            "this pattern is too large".to_owned()
        } else {
            format!("this pattern alone has about {size}")
        };
        diagnostic = diagnostic
            .label(lexemes[index].span, label)
            .note("each count of a repetition takes states of its own: some hundreds for a Unicode class such as `\\w`, and twice as many as the last if a `*` before it matches the same characters")
            .help("write `+` or `*` for `{m,n}` and test the length in the token's block, or use an ASCII class such as `[a-zA-Z0-9_]`")
            .help("to keep it as it is, allow more with `%define lex.max-states N`");
        self.diagnostics.push(diagnostic.concerning(Concern::Actions));
    }

    fn warn_of_losers(&mut self, lexemes: &[Lexeme], automaton: &Automaton) {
        let mut winners = vec![BTreeSet::new(); lexemes.len()];
        let mut first_states = vec![None; lexemes.len()];
        for (number, state) in automaton.states.iter().enumerate() {
            for &pattern in &state.matches {
                winners[pattern].insert(state.matches[0]);
                first_states[pattern].get_or_insert(number);
            }
        }
        for (index, lexeme) in lexemes.iter().enumerate() {
            let (rivals, Some(state)) = (&winners[index], first_states[index]) else { continue };
            let opens = lexeme.tail.is_some()
                && rivals.iter().any(|&it| lexemes[it].gives_way_to_openers());
            if rivals.contains(&index) || lexeme.is_weak || opens {
                continue;
            }
            let names: Vec<String> =
                rivals.iter().map(|&it| self.lexeme_name(&lexemes[it])).collect();
            let message = format!(
                "this pattern of {} never wins: all that it matches goes to {}",
                self.lexeme_name(lexeme),
                enumeration(&names)
            );
            let rival = &lexemes[automaton.states[state].matches[0]];
            let help = match rival.matcher {
                Matcher::Pattern(_) => {
                    "of two patterns that match the same text the earlier wins, so declare this one first"
                }
                _ => "a literal wins over a pattern that matches the same text",
            };
            let warning = Diagnostic::warning(lexeme.span, message)
                .label(rival.span, format!("this takes {:?}", automaton.text(state)));
            self.diagnostics.push(warning.help(help));
        }
    }

    fn warn_of_swallowed_tokens(&mut self, lexemes: &[Lexeme], automaton: &Automaton) {
        let is_skip = |pattern: &PatternIndex| lexemes[*pattern].token.is_none();
        let mut warned = BTreeSet::new();
        for (number, state) in automaton.states.iter().enumerate() {
            let Some(&winner) = state
                .matches
                .first()
                .filter(|&it| !is_skip(it) && !lexemes[*it].is_weak && !warned.contains(it))
            else {
                continue;
            };
            // An opener wins against a longer `%skip`.
            if lexemes[winner].tail.is_some() {
                continue;
            }
            let is_skipped_alone = state.matches.iter().any(is_skip);
            let Some((text, skip)) =
                swallowing(automaton, &automaton.text(number), is_skipped_alone, &is_skip)
            else {
                continue;
            };
            warned.insert(winner);
            let name = self.lexeme_name(&lexemes[winner]);
            let message =
                format!("`%skip` takes the text {text:?} whole, so the token {name} in it is lost");
            let warning = Diagnostic::warning(lexemes[skip].span, message)
                .label(lexemes[winner].span, "the token")
                .help("the longest match wins, so leave the token's characters out of the skipped pattern, as `[ \\t]+` does with line ends");
            self.diagnostics.push(warning);
        }
    }

    fn lexeme_name(&self, lexeme: &Lexeme) -> String {
        format!("`{}`", lexeme.token.map_or("%skip", |it| self.grammar.name(it)))
    }
}

/// A text with `token` in it that a `%skip` pattern takes whole, and that pattern.
///
/// A comment swallows any token inside it, as it is meant to. So only the places are tried where an
/// author expects the token to be kept: beside white space, beside itself, and for a line end also at
/// the end of a comment.
fn swallowing(
    automaton: &Automaton,
    token: &str,
    is_skipped_alone: bool,
    is_skip: &dyn Fn(&PatternIndex) -> bool,
) -> Option<(String, PatternIndex)> {
    const BLANKS: [char; 4] = [' ', '\t', '\n', '\r'];
    let mut texts: Vec<String> = BLANKS.iter().map(|blank| format!("{blank}{token}")).collect();
    if is_skipped_alone {
        texts.extend(BLANKS.iter().map(|blank| format!("{token}{blank}")));
        texts.push(token.repeat(2));
    }
    for text in texts {
        if let Some(skip) = automaton.winner(0, &text).filter(is_skip) {
            return Some((text, skip));
        }
    }
    if token.trim_matches(['\n', '\r']).is_empty() {
        // The letter tells a comment from a backslash that continues a line.
        let ending = format!("a{token}");
        for state in 0..automaton.states.len() {
            if let Some(skip) = automaton.winner(state, &ending).filter(is_skip) {
                return Some((automaton.text(state) + &ending, skip));
            }
        }
    }
    None
}
