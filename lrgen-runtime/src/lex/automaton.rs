//! The automaton of a mode's patterns: what it answers, and its form as a table.
//!
//! Lexing a token is a pure function from the bytes and an offset to a [`Match`]. A generated parser has
//! that function as code, made of the helpers here, or as a [`Table`]. The command runs the table.

use super::lexicon::{LexemeId, Lexicon, MAIN, ModeId, NO_MATCH, SKIPPED};

/// Code has met a character that only the table knows.
const UNDECIDED: LexemeId = LexemeId::MAX;

/// The longest match at some offset.
// It is two words, so that a function returns it in registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Match {
    /// Without a match, the end of the text that could still have become one.
    pub end: usize,
    /// The lexeme in the low 16 bits, and above them how many bytes have been read beyond `end`.
    packed: u64,
}

impl Match {
    #[inline(always)]
    pub(crate) const fn new(lexeme: LexemeId, end: usize, beyond: usize) -> Self {
        Self { end, packed: (beyond as u64) << 16 | lexeme as u64 }
    }

    #[inline(always)]
    #[must_use]
    pub const fn lexeme(self) -> LexemeId {
        self.packed as LexemeId
    }

    /// The end of the bytes that the answer depends on. The end of the text counts as a byte.
    #[inline(always)]
    #[must_use]
    pub const fn reach(self) -> usize {
        self.end + (self.packed >> 16) as usize
    }

    /// This match, or if there is none the shorter one of `lexeme` up to `end`.
    #[inline(always)]
    #[must_use]
    pub const fn or(self, lexeme: LexemeId, end: usize) -> Self {
        if self.lexeme() == NO_MATCH && lexeme != NO_MATCH {
            Self::new(lexeme, end, self.reach() - end)
        } else {
            self
        }
    }

    /// This match if it is one of `lexemes`, and else none. That tells the optimiser what it can be.
    #[inline(always)]
    #[must_use]
    pub fn among<const N: usize>(self, lexemes: [LexemeId; N]) -> Self {
        for lexeme in lexemes {
            if self.lexeme() == lexeme {
                return complete(lexeme, self.end);
            }
        }
        stuck(self.end)
    }

    /// The same text as another lexeme.
    #[inline(always)]
    pub(super) const fn renamed(self, lexeme: LexemeId) -> Self {
        Self { packed: self.packed >> 16 << 16 | lexeme as u64, ..self }
    }

    /// This match, or what `table` finds at `start` if the code has left it [`undecided`].
    #[inline(always)]
    #[must_use]
    pub fn or_ask(self, table: &Table, text: &[u8], start: usize) -> Self {
        if self.lexeme() == UNDECIDED { table.longest(text, start) } else { self }
    }
}

/// A match up to `end` that no byte could make longer.
#[inline(always)]
#[must_use]
pub const fn complete(lexeme: LexemeId, end: usize) -> Match {
    Match::new(lexeme, end, 0)
}

/// A match that the byte at `end` does not go on with.
#[inline(always)]
#[must_use]
pub const fn ended(lexeme: LexemeId, end: usize) -> Match {
    Match::new(lexeme, end, 1)
}

/// No match, as no pattern goes on with the byte at `at`.
#[inline(always)]
#[must_use]
pub const fn stuck(at: usize) -> Match {
    ended(NO_MATCH, at)
}

/// See [`Match::or_ask`].
#[inline(always)]
#[must_use]
pub const fn undecided() -> Match {
    Match::new(UNDECIDED, 0, 0)
}

/// The match of `lexeme` if exactly `rest` comes at `at`.
#[cfg_attr(not(debug_assertions), inline(always))]
#[must_use]
pub fn spelt(lexeme: LexemeId, text: &[u8], at: usize, rest: &[u8]) -> Match {
    #[cold]
    fn common_length(text: &[u8], rest: &[u8]) -> usize {
        text.iter().zip(rest).take_while(|(one, other)| one == other).count()
    }
    if text[at..].starts_with(rest) {
        complete(lexeme, at + rest.len())
    } else {
        stuck(at + common_length(&text[at..], rest))
    }
}

/// The end of the character at `at`, which is beyond ASCII, in a text that is UTF-8.
#[inline(always)]
#[must_use]
pub fn after_character(text: &[u8], at: usize) -> usize {
    at + text[at].leading_ones() as usize
}

/// The lexer that lrgen has written for a grammar's patterns.
pub trait Patterns {
    const LEXICON: &'static Lexicon<'static>;

    /// The longest match of the patterns of `mode` at `start`, and of those the first.
    fn longest(mode: ModeId, text: &[u8], start: usize) -> Match;

    /// [`Self::longest`] in a lexer with one mode, for direct code that expects the tokens of the set with
    /// this number. It may find no match of any other token, and does not tell how far it has read.
    #[inline(always)]
    fn expected<const SET: usize>(text: &[u8], start: usize) -> Match {
        Self::longest(MAIN, text, start)
    }

    /// Passes over bytes that are skipped whatever stands around them. It only saves time.
    #[inline(always)]
    fn after_blanks(_mode: ModeId, _text: &[u8], offset: usize) -> usize {
        offset
    }
}

/// The blanks at `at` as a match. Direct code meets them in many places, which share one loop.
#[inline(always)]
#[must_use]
pub fn blanks<P: Patterns>(text: &[u8], at: usize) -> Match {
    #[inline(never)]
    fn end_of_blanks<P: Patterns>(text: &[u8], at: usize) -> usize {
        P::after_blanks(MAIN, text, at)
    }
    let end = end_of_blanks::<P>(text, at);
    if end > at { complete(SKIPPED, end) } else { stuck(at) }
}

/// From the high byte down: the first and the last byte of a range, and in 16 bits the state that it
/// leads to.
pub type Edge = u32;

#[must_use]
pub const fn edge(first: u8, last: u8, target: u16) -> Edge {
    (first as Edge) << 24 | (last as Edge) << 16 | target as Edge
}

/// The automaton of one mode. It starts in state 0.
#[derive(Clone, Copy, Debug)]
pub struct Table<'a> {
    /// For each state, the lexeme that wins there or [`NO_MATCH`].
    pub winners: &'a [LexemeId],
    /// For each state, where its edges start, and after those where the last ones end.
    pub offsets: &'a [u32],
    /// Those of a state are in order.
    pub edges: &'a [Edge],
    /// Nearly always empty. Else for each state: an opener that matches there, or [`SKIPPED`] if the
    /// winner there gives way to the last such opener, or [`NO_MATCH`].
    pub rivals: &'a [LexemeId],
}

impl Table<'_> {
    #[inline(never)]
    #[must_use]
    pub fn longest(&self, text: &[u8], start: usize) -> Match {
        let (mut state, mut at) = (0, start);
        let (mut best, mut opener) = ((NO_MATCH, start), None);
        loop {
            if self.winners[state] != NO_MATCH {
                best = (self.winners[state], at);
            }
            match self.rivals.get(state) {
                None | Some(&NO_MATCH) => {}
                Some(&SKIPPED) => best = opener.unwrap_or(best),
                Some(&lexeme) => opener = Some((lexeme, at)),
            }
            let edges = &self.edges[self.offsets[state] as usize..self.offsets[state + 1] as usize];
            if edges.is_empty() && self.winners[state] != NO_MATCH {
                return Match::new(best.0, best.1, at - best.1);
            }
            let Some(target) = text.get(at).and_then(|&byte| follow(edges, byte)) else {
                return stuck(at).or(best.0, best.1);
            };
            (state, at) = (target, at + 1);
        }
    }
}

#[inline]
fn follow(edges: &[Edge], byte: u8) -> Option<usize> {
    let edge = *edges.get(edges.partition_point(|&edge| ((edge >> 16) as u8) < byte))?;
    ((edge >> 24) as u8 <= byte).then_some(usize::from(edge as u16))
}
