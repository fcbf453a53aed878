//! Lexes the short texts that a grammar itself holds, such as the example of an entry.

use super::Lexicon;
use super::automaton::Automaton;
use lrgen_runtime::__private::lex::{LexemeId, ModeId, Reader};
use lrgen_runtime::__private::{Lexed, Span};
use lrgen_runtime::LexError;

/// For each mode, the automaton of its patterns and their numbers in the lexicon.
pub struct Matchers(Vec<(Automaton, Vec<LexemeId>)>);

impl Matchers {
    /// `None` if the patterns have errors, or need more than `limit` states.
    pub fn new(lexicon: &Lexicon, limit: usize) -> Option<Self> {
        let mut all = Vec::new();
        for mode in 0..lexicon.modes.len() {
            let patterns = lexicon.in_mode(mode).map(|it| it.1.matcher.parse());
            let patterns: Vec<_> = patterns.collect::<Option<_>>()?;
            let numbers = lexicon.in_mode(mode).map(|it| it.0 as LexemeId).collect();
            all.push((Automaton::new(&Vec::from_iter(&patterns), limit)?, numbers));
        }
        Some(Self(all))
    }

    pub fn reader<'a>(&'a self, text: &'a str) -> impl Reader + 'a {
        TextReader { matchers: self, text }
    }
}

struct TextReader<'a> {
    matchers: &'a Matchers,
    text: &'a str,
}

impl Reader for TextReader<'_> {
    fn longest(&mut self, mode: ModeId, start: usize) -> Lexed<LexemeId> {
        let (automaton, numbers) = &self.matchers.0[usize::from(mode)];
        let (mut state, mut longest) = (0, Lexed::End);
        for (offset, character) in self.text[start..].char_indices() {
            let span = Span { start, end: start + offset + character.len_utf8() };
            if offset == 0 {
                longest = Lexed::Invalid(LexError::default(), span);
            }
            let Some(next) = automaton.next(state, character) else { break };
            state = next;
            if let Some(&pattern) = automaton.states[state].matches.first() {
                longest = Lexed::Token(numbers[pattern], span);
            }
        }
        longest
    }

    fn bytes(&mut self, start: usize, _: usize) -> &[u8] {
        &self.text.as_bytes()[start..]
    }
}
