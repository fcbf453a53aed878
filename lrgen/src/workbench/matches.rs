//! Finds the longest match of a grammar's patterns without compiling it, as its logos code would.

use crate::grammar::Lexicon;
use lrgen_runtime::__private::lex::{LexemeId, ModeId, Reader};
use lrgen_runtime::__private::{Lexed, Span};
use lrgen_runtime::LexError;
use regex_automata::hybrid::BuildError;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson;
use regex_automata::util::{start, syntax};
use regex_automata::{Anchored, MatchKind, PatternID};

/// The memory for the states of the lexer, which are built as the text needs them. A lexer that
/// rustc can compile needs less.
const CACHE_BYTES: usize = 64 << 20;

/// For each mode, the automaton of its patterns and their numbers in the lexicon.
pub struct Automata(Vec<(DFA, Vec<LexemeId>)>);

impl Automata {
    pub fn new(lexicon: &Lexicon) -> Result<Self, Box<BuildError>> {
        let mut builder = DFA::builder();
        builder.configure(DFA::config().match_kind(MatchKind::All).cache_capacity(CACHE_BYTES));
        builder
            .syntax(syntax::Config::new().utf8(false))
            .thompson(thompson::Config::new().utf8(false));
        let mut automata = Vec::new();
        for mode in 0..lexicon.modes.len() {
            let (numbers, patterns): (Vec<LexemeId>, Vec<String>) = lexicon
                .in_mode(mode)
                .map(|(number, it)| (number as LexemeId, it.matcher.regex()))
                .unzip();
            automata.push((builder.build_many(&patterns)?, numbers));
        }
        Ok(Self(automata))
    }

    /// `text` is `bytes` if those are read as UTF-8, and then an error covers whole characters.
    pub fn reader<'a>(&'a self, bytes: &'a [u8], text: Option<&'a str>) -> impl Reader + 'a {
        let caches = self.0.iter().map(|(dfa, _)| dfa.create_cache()).collect();
        AutomatonReader { automata: self, caches, bytes, text }
    }
}

struct AutomatonReader<'a> {
    automata: &'a Automata,
    caches: Vec<Cache>,
    bytes: &'a [u8],
    text: Option<&'a str>,
}

impl Reader for AutomatonReader<'_> {
    fn longest(&mut self, mode: ModeId, start: usize) -> Lexed<LexemeId> {
        if start == self.bytes.len() {
            return Lexed::End;
        }
        let ((dfa, numbers), cache) =
            (&self.automata.0[usize::from(mode)], &mut self.caches[usize::from(mode)]);
        // The automaton is set up never to give up, so it has no errors.
        let (pattern, length) = longest_match(dfa, cache, &self.bytes[start..]).unwrap_or_default();
        let mut span = Span { start, end: start + length.max(1) };
        while self.text.is_some_and(|text| !text.is_char_boundary(span.end)) {
            span.end += 1;
        }
        match pattern {
            Some(pattern) => Lexed::Token(numbers[pattern.as_usize()], span),
            None => Lexed::Invalid(LexError::default(), span),
        }
    }

    fn bytes(&mut self, start: usize, _: usize) -> &[u8] {
        &self.bytes[start..]
    }
}

/// As in logos, the longest match wins, and of those the first pattern. Without a match, the length
/// is that of the text that could still have become one.
fn longest_match(dfa: &DFA, cache: &mut Cache, text: &[u8]) -> Option<(Option<PatternID>, usize)> {
    let mut state = dfa.start_state(cache, &start::Config::new().anchored(Anchored::Yes)).ok()?;
    let mut best = None;
    let mut length = 0;
    loop {
        state = match text.get(length) {
            Some(&byte) => dfa.next_state(cache, state, byte).ok()?,
            None => dfa.next_eoi_state(cache, state).ok()?,
        };
        // The automaton reports a match one byte late.
        if state.is_match() {
            let patterns = (0..dfa.match_len(cache, state))
                .map(|index| dfa.match_pattern(cache, state, index));
            best = Some((patterns.min(), length));
        }
        if state.is_dead() || length == text.len() {
            return Some(best.unwrap_or((None, length)));
        }
        length += 1;
    }
}
