//! The matches that are found faster without asking logos: blanks, tokens of one byte, and strings and
//! comments, whose long runs can be read a word at a time.
//!
//! They are read off the automaton of all the patterns of a mode, so they give what logos would. Wherever
//! more than the next byte decides, they give up, and logos starts on the same match.

use super::Lexeme;
use super::automaton::{Automaton, PatternIndex};
use crate::index::distinct;
use crate::interner::Interner;

/// The most states that are followed from an opener. That covers the escapes of most strings.
const MAX_STEPS: usize = 12;
/// Each stop of a run costs four instructions for each word.
const MAX_STOPS: usize = 4;
/// A state is a run if it stays on all but this many ASCII bytes, of which 32 are control characters.
const MAX_OUTSIDE_RUN: usize = 32 + MAX_STOPS;
const ASCII: std::ops::Range<u8> = 0..0x80;

#[derive(Clone, Debug, Default)]
pub struct Shortcuts {
    /// The bytes that are skipped, whatever stands around them.
    pub blanks: Vec<u8>,
    /// The bytes that are a whole match, whatever follows, each with its lexeme.
    pub singles: Vec<(u8, usize)>,
    pub scans: Vec<Scan>,
}

/// The part of the automaton after the opener of a string or a comment.
#[derive(Clone, Debug)]
pub struct Scan {
    pub opener: u8,
    /// The first comes after the opener.
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub run: Option<Run>,
    /// What some ASCII bytes lead to. All others are left to logos.
    pub moves: Vec<(Vec<u8>, Move)>,
}

/// Bytes that are passed over: all but those under `limit`, and the `stops`.
#[derive(Clone, Debug)]
pub struct Run {
    pub limit: u8,
    pub stops: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Step(usize),
    /// The byte is the last of a match of this lexeme.
    EndsWith(usize),
    /// A match of this lexeme has ended before the byte.
    EndsBefore(usize),
}

/// One mode of a lexer.
pub struct Finder<'a> {
    pub automaton: &'a Automaton,
    /// The number of each pattern's lexeme.
    pub numbers: &'a [usize],
    pub lexemes: &'a [Lexeme],
    /// Whether the input is known to be UTF-8, so that a run may pass over any byte beyond ASCII.
    pub is_text: bool,
}

impl Finder<'_> {
    pub fn shortcuts(&self) -> Shortcuts {
        let mut shortcuts = Shortcuts::default();
        for byte in ASCII {
            let Some(state) = self.next(0, byte) else { continue };
            if self.is_blank(state) {
                shortcuts.blanks.push(byte);
            } else if let Some(lexeme) = self.final_lexeme(state) {
                shortcuts.singles.push((byte, lexeme));
            } else if self.is_text && !byte.is_ascii_alphanumeric() {
                shortcuts
                    .scans
                    .extend(self.steps_from(state).map(|steps| Scan { opener: byte, steps }));
            }
        }
        shortcuts
    }

    fn next(&self, state: usize, byte: u8) -> Option<usize> {
        self.automaton.next(state, byte.into())
    }

    fn lexeme(&self, state: usize) -> Option<usize> {
        self.automaton.states[state]
            .matches
            .first()
            .map(|&pattern: &PatternIndex| self.numbers[pattern])
    }

    /// What `state` matches, if no longer match can follow.
    fn final_lexeme(&self, state: usize) -> Option<usize> {
        self.lexeme(state).filter(|_| self.automaton.targets(state).all(|it| it.is_none()))
    }

    /// Whether `state` is skipped, and goes on only as a new match would that is skipped too.
    fn is_blank(&self, state: usize) -> bool {
        let mut reached = Interner::default();
        reached.intern(&state);
        let mut index = 0;
        while let Some(&state) = reached.get(index) {
            let lexeme = self.lexeme(state).map(|it| &self.lexemes[it]);
            if !lexeme.is_some_and(|it| it.token.is_none() && it.is_plain()) {
                return false;
            }
            for (target, anew) in self.automaton.targets(state).zip(self.automaton.targets(0)) {
                match target {
                    Some(target) if Some(target) == anew => _ = reached.intern(&target),
                    Some(_) => return false,
                    None => {}
                }
            }
            index += 1;
        }
        true
    }

    /// The nearest states from `first` on, if one of them is a run.
    fn steps_from(&self, first: usize) -> Option<Vec<Step>> {
        let (mut states, mut steps) = (vec![first], Vec::new());
        while let Some(&state) = states.get(steps.len()) {
            let mut step = Step { run: self.run(state), moves: Vec::new() };
            for byte in ASCII.filter(|&it| step.run.as_ref().is_none_or(|run| run.stops_at(it))) {
                let Some(found) = self.move_on(state, byte, &mut states) else { continue };
                match step.moves.iter_mut().find(|it| it.1 == found) {
                    Some((bytes, _)) => bytes.push(byte),
                    None => step.moves.push((vec![byte], found)),
                }
            }
            steps.push(step);
        }
        steps.iter().any(|step| step.run.is_some()).then_some(steps)
    }

    fn move_on(&self, state: usize, byte: u8, states: &mut Vec<usize>) -> Option<Move> {
        let Some(target) = self.next(state, byte) else {
            return self.lexeme(state).map(Move::EndsBefore);
        };
        if let Some(lexeme) = self.final_lexeme(target) {
            return Some(Move::EndsWith(lexeme));
        }
        if !states.contains(&target) && states.len() < MAX_STEPS {
            states.push(target);
        }
        states.iter().position(|&it| it == target).map(Move::Step)
    }

    fn run(&self, state: usize) -> Option<Run> {
        let outside = distinct(ASCII.filter(|&byte| self.next(state, byte) != Some(state)));
        if outside.len() > MAX_OUTSIDE_RUN || !self.automaton.stays_beyond_ascii(state) {
            return None;
        }
        // Control characters are rare, so it does no harm to stop at more of them than is needed.
        let (controls, others) = outside.split_at(outside.partition_point(|&byte| byte < b' '));
        let limit = controls.last().map_or(0, |last| last + 1);
        (others.len() <= MAX_STOPS).then(|| Run { limit, stops: others.to_vec() })
    }
}

impl Run {
    fn stops_at(&self, byte: u8) -> bool {
        byte < self.limit || self.stops.contains(&byte)
    }
}
