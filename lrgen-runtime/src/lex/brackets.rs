//! Looks ahead to see whether the open brackets are ever closed.
//!
//! Lines are joined inside brackets, so one missing `)` would join all later lines, and each of them
//! would be an error. Where a line in brackets looks like a new statement, the scanner asks here. All
//! its questions together read the text once.

use super::lexicon::{Layout, Lexicon};
use super::modes::{Event, Modes, Place};
use super::reader::Reader;
use super::stacks::StackId;
use crate::tables::TerminalId;
use alloc::vec::Vec;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    Opener,
    Closer,
}

impl Bracket {
    /// What `event` is, given the modes before and after it. Brackets in strings do not count.
    #[inline]
    pub fn of(layout: &Layout, modes: &Modes, event: Event, around: [StackId; 2]) -> Option<Self> {
        let Event::Token(terminal) = event else { return None };
        Self::of_terminal(layout, terminal)
            .filter(|_| !around.iter().any(|&it| modes.is_embedded(it)))
    }

    #[inline]
    fn of_terminal(layout: &Layout, terminal: TerminalId) -> Option<Self> {
        if holds(layout.openers, terminal) {
            Some(Self::Opener)
        } else if holds(layout.closers, terminal) {
            Some(Self::Closer)
        } else {
            None
        }
    }
}

#[inline]
#[allow(
    clippy::manual_contains,
    reason = "`contains` is made for long slices, and is slower on these"
)]
fn holds(terminals: &[TerminalId], terminal: TerminalId) -> bool {
    terminals.iter().any(|&it| it == terminal)
}

/// What earlier questions have found.
#[derive(Clone, Debug, Default)]
pub struct Lookahead {
    /// The brackets that are open anywhere before this offset are closed.
    closed_until: usize,
    /// Once a search has got to the end of the text: the start of each bracket on its way, with how
    /// many closers from there on have no opener from there on.
    spare_closers: Option<Vec<(usize, usize)>>,
}

impl Lookahead {
    /// Whether the text after `place` closes `open` brackets.
    pub fn closes(
        &mut self,
        lexicon: &Lexicon,
        modes: &mut Modes,
        reader: &mut impl Reader,
        mut place: Place,
        mut open: usize,
    ) -> bool {
        let Some(layout) = &lexicon.layout else { return true };
        if place.position < self.closed_until {
            return true;
        }
        if let Some(spare) = &self.spare_closers {
            let next = spare.partition_point(|&(start, _)| start < place.position);
            return spare.get(next).is_some_and(|&(_, closers)| closers >= open);
        }
        let mut passed = Vec::new();
        loop {
            let before = place.modes;
            let (event, span) = modes.step(lexicon, reader, &mut place);
            if event == Event::End {
                self.spare_closers = Some(count_spare_closers(&passed));
                return false;
            }
            let Some(bracket) = Bracket::of(layout, modes, event, [before, place.modes]) else {
                continue;
            };
            passed.push((span.start, bracket));
            open = if bracket == Bracket::Opener { open + 1 } else { open - 1 };
            if open == 0 {
                self.closed_until = span.end;
                return true;
            }
        }
    }
}

fn count_spare_closers(brackets: &[(usize, Bracket)]) -> Vec<(usize, usize)> {
    let (mut counts, mut spare) = (Vec::new(), 0_usize);
    for &(start, bracket) in brackets.iter().rev() {
        spare = if bracket == Bracket::Closer { spare + 1 } else { spare.saturating_sub(1) };
        counts.push((start, spare));
    }
    counts.reverse();
    counts
}
