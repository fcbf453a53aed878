//! Pairs each closer with its opener, and checks the pair against the indentation, as rustc does.
//!
//! The lines between the two should be indented further than the opener's line, and a closer that
//! starts a line should be aligned with it. Authors break these rules too, but such a fault is there
//! whichever repair is chosen, and so sways nothing.

use super::guess::{BIT, Change, Cost, Slip};
use super::spelling::is_word;
use super::window::Window;
use crate::driver::step::{States, reduce};
use crate::tables::{Action, END, Part, StateId, Tables, TerminalId, UNDEFINED};
use alloc::vec::Vec;
use core::ops::Range;

const FAULT: Cost = 10 * BIT;
/// The most lines that count against one pair, and the most places that are suspected for it.
const MAX_FAULTS: usize = 3;
/// The most tokens that are suspected in all, and on one line.
const MAX_SUSPECTS: usize = 200;
const MAX_PER_LINE: usize = 24;
const MAX_PARTS: usize = 6;
/// How far down the stack an opener is looked for. It is at most a rule or two away.
const MAX_DISTANCE: usize = 32;
/// How many tokens after the error are taken into account.
const AHEAD: usize = 60;

/// A symbol on the stack.
#[derive(Clone, Copy)]
struct Slot {
    state: StateId,
    /// The index of its first token, and the indentation of that token's line, if they are in the window.
    start: Option<usize>,
    indentation: Option<u32>,
    /// For an opener that is not closed yet, the indentation of the line where its phrase has begun.
    /// That may be an earlier line, as in a condition of two lines.
    opens: Option<u32>,
}

/// The stack of an outline, and what an empty symbol on it looks like.
struct Slots<'a> {
    slots: &'a mut Vec<Slot>,
    new: Slot,
}

impl States for Slots<'_> {
    fn top(&self) -> StateId {
        self.slots[self.slots.len() - 1].state
    }

    /// The first of the popped slots is kept, as the new symbol starts where that has.
    fn uncover(&mut self, count: usize) -> Option<StateId> {
        let base = self.slots.len() - count;
        if count == 0 {
            self.slots.push(self.new);
        }
        self.slots.truncate(base + 1);
        Some(self.slots[base - 1].state)
    }

    fn cover(&mut self, state: StateId) {
        if let Some(slot) = self.slots.last_mut() {
            (slot.state, slot.opens) = (state, None);
        }
    }
}

impl Slots<'_> {
    /// Returns the state that shifting `terminal` leads to.
    fn reduce_before(mut self, tables: &Tables, terminal: TerminalId) -> Option<StateId> {
        let highest = self.slots.len() + tables.states.len();
        while (1..highest).contains(&self.slots.len()) {
            match tables.first_action(self.top(), terminal) {
                Action::Reduce(rule) => reduce(tables, &mut self, tables.rules[rule as usize])?,
                Action::Shift(target) => return Some(target),
                _ => break,
            }
        }
        None
    }
}

#[derive(Clone, Copy)]
struct Line {
    start: usize,
    indentation: u32,
    terminal: TerminalId,
}

#[derive(Clone)]
pub(super) struct Outline<'a> {
    tables: &'a Tables<'a>,
    /// Empty if the past is not known, or if a token has not fitted.
    slots: Vec<Slot>,
    line: Option<Line>,
    /// The lines that no closed pair holds.
    lines: Vec<Line>,
    /// For each terminal, whether it has been seen to start an item of a block. One that has not, such as
    /// `else`, may be aligned with the opener.
    starts_items: Vec<bool>,
    faults: usize,
    /// The tokens before which a closer may be missing.
    early_ends: Vec<usize>,
    /// The closers that are indented too far for their openers.
    deep_closers: Vec<usize>,
    /// The closers of several lines that directly follow one of their kind.
    twins: Vec<usize>,
    /// The opener of the closer that has been inserted first.
    reopened: Option<usize>,
}

/// The tokens before the error at which the indentation suggests a slip.
pub(super) fn suspects(tables: &Tables, window: &mut Window) -> Vec<usize> {
    if !window.has_text() || window.error == 0 {
        return Vec::new();
    }
    let mut outline = Outline::new(tables, window);
    outline.read(window, 0..window.error);
    // Where an unfinished phrase has its parts, one may not have been meant to follow another.
    let mut suspects = last(&outline.twins, MAX_PER_LINE).to_vec();
    for slot in last(&outline.slots, MAX_PARTS) {
        if let Some(start) = slot.start {
            suspects.push(start);
        }
    }
    outline.close_all();
    let is_closer = |terminal| tables.part(terminal) == Part::Closer;
    if window.terminal(window.error).is_some_and(is_closer) {
        outline.deep_closers.push(window.error);
    }
    for &closer in outline.deep_closers.iter().rev() {
        suspects.push(closer);
        // The line that it is aligned with may have lost its opener, or may be inside the real pair.
        let Some(indentation) = window.indentation(closer) else { continue };
        let is_head = |window: &mut Window, index: usize| {
            window.indentation(index).is_some_and(|it| it <= indentation)
        };
        let mut before = closer;
        for _ in 0..MAX_FAULTS {
            let Some(head) = (0..before).rfind(|&it| is_head(window, it)) else { break };
            let end =
                (head + 1..closer).find(|&it| window.indentation(it).is_some()).unwrap_or(closer);
            for site in head..(end + 1).min(head + MAX_PER_LINE) {
                suspects.push(site);
            }
            before = head;
            if !window.terminal(head).is_some_and(|it| {
                is_closer(it) || outline.starts_items.get(it as usize) == Some(&false)
            }) {
                break;
            }
        }
        if suspects.len() > MAX_SUSPECTS {
            break;
        }
    }
    suspects.extend_from_slice(last(&outline.early_ends, MAX_SUSPECTS));
    suspects
}

/// The last `count` items, or all if there are fewer.
fn last<T>(items: &[T], count: usize) -> &[T] {
    &items[items.len().saturating_sub(count)..]
}

/// The opener of the first closer that `changes` insert.
pub(super) fn opener_for(
    tables: &Tables,
    window: &mut Window,
    changes: &[Change],
) -> Option<usize> {
    let mut inserted = changes.iter().flat_map(|it| &it.inserted);
    inserted.find(|&&it| tables.part(it) == Part::Closer)?;
    let mut outline = Outline::new(tables, window);
    for (index, token) in window.repaired(0, changes) {
        outline.take(window, token.terminal, index);
    }
    outline.reopened
}

/// Where an opener ends its line, its closer mostly starts one.
fn ends_line(window: &mut Window, opener: Option<usize>) -> bool {
    opener.is_some_and(|it| window.indentation(it + 1).is_some())
}

impl<'a> Outline<'a> {
    pub fn new(tables: &'a Tables<'a>, window: &Window) -> Self {
        let slot = |&state: &StateId| Slot { state, start: None, indentation: None, opens: None };
        let starts_items =
            |it: TerminalId| tables.literal(it).is_none() || tables.part(it) == Part::Separator;
        Self {
            tables,
            slots: window.stack().unwrap_or_default().iter().map(slot).collect(),
            line: None,
            lines: Vec::new(),
            starts_items: (0..tables.terminals.len() as TerminalId).map(starts_items).collect(),
            faults: 0,
            early_ends: Vec::new(),
            deep_closers: Vec::new(),
            twins: Vec::new(),
            reopened: None,
        }
    }

    pub fn read(&mut self, window: &mut Window, indexes: Range<usize>) {
        for index in indexes {
            match window.terminal(index) {
                None | Some(END) => break,
                Some(UNDEFINED) => {}
                Some(terminal) => self.take(window, terminal, Some(index)),
            }
        }
    }

    /// The cost of the faults with `slip` mended. The tokens before `start` have been read.
    pub fn cost(mut self, window: &mut Window, start: usize, slip: &Slip) -> Cost {
        self.read(window, start..slip.at);
        let next = slip.at + slip.removed;
        if let Some(terminal) = slip.inserted {
            let takes_place = slip.removed > 0 || slip.leads;
            let is_closer = self.tables.part(terminal) == Part::Closer;
            if is_closer && slip.removed == 0 {
                self.faults += usize::from(self.would_end_early(window, terminal, next));
                self.take(window, terminal, None);
            } else {
                self.take(
                    window,
                    terminal,
                    Some(if takes_place { slip.at } else { slip.at.saturating_sub(1) }),
                );
            }
        }
        self.read(window, next..window.error + AHEAD);
        self.close_all();
        self.faults as Cost * FAULT
    }

    /// Whether the token `next` stands as if it were still inside the pair that `closer` would end.
    fn would_end_early(&self, window: &mut Window, closer: TerminalId, next: usize) -> bool {
        let Some(opener) = self.opener(closer).map(|it| self.slots[it]) else { return false };
        // After `f(a)`, a line may be indented for a block that follows.
        let holds_lines = self.lines.last().is_some_and(|line| Some(line.start) > opener.start)
            || ends_line(window, opener.start)
            || self.tables.literal(closer).is_some_and(is_word);
        match window.indentation(next) {
            Some(indentation) => holds_lines && Some(indentation) > opener.indentation,
            None => ends_line(window, opener.start) && !window.span(next).is_empty(),
        }
    }

    /// Parses one token. It has no `index` if it is inserted.
    fn take(&mut self, window: &mut Window, terminal: TerminalId, index: Option<usize>) {
        let indentation = index.and_then(|it| window.indentation(it));
        let new_line = index.zip(indentation).map(|(start, indentation)| Line {
            start,
            indentation,
            terminal,
        });
        let new_line = new_line.filter(|new| self.line.is_none_or(|old| old.start < new.start));
        self.line = new_line.or(self.line);
        let indentation = self.line.map(|it| it.indentation);
        let new = Slot { state: 0, start: index, indentation, opens: None };
        let Some(state) =
            (Slots { slots: &mut self.slots, new }).reduce_before(self.tables, terminal)
        else {
            return self.slots.clear();
        };
        if self.tables.part(terminal) == Part::Closer
            && let Some(opener) = self.opener(terminal)
        {
            if index.is_none() {
                self.reopened = self.reopened.or(self.slots[opener].start);
            }
            self.close(window, opener, index);
        }
        self.lines.extend(new_line);
        let is_opener = self.tables.brackets.iter().any(|pair| pair.0 == terminal);
        let opens = match (is_opener, new_line) {
            (false, _) => None,
            (true, Some(line)) => Some(line.indentation),
            (true, None) => self.outer_indentation(),
        };
        self.slots.push(Slot { state, opens, ..new });
    }

    /// The indentation of the line on which the symbol begins that holds this line's first token.
    fn outer_indentation(&self) -> Option<u32> {
        let line = self.line?;
        let holder =
            last(&self.slots, MAX_DISTANCE).iter().rfind(|it| it.start <= Some(line.start));
        let outer = holder.and_then(|it| it.indentation);
        Some(outer.map_or(line.indentation, |it| it.min(line.indentation)))
    }

    #[inline(never)]
    fn opener(&self, closer: TerminalId) -> Option<usize> {
        let symbol = |slot: usize| self.tables.symbol(self.slots[slot].state);
        let mut slots = (1..self.slots.len()).rev().take(MAX_DISTANCE);
        slots.find(|&it| self.tables.brackets.contains(&(symbol(it), closer)))
    }

    /// Judges the pair whose opener is in that slot. Its closer has no `index` if it is not in the text.
    fn close(&mut self, window: &mut Window, opener: usize, index: Option<usize>) {
        let Slot { start, indentation: own, .. } = self.slots[opener];
        let Some(outer) = self.slots[opener].opens.take() else {
            return self.lines.clear();
        };
        let inside = self.lines.partition_point(|line| Some(line.start) <= start);
        let closer = index.and_then(|it| Some((it, window.indentation(it)?)));
        self.judge_lines(inside, outer);
        match closer {
            Some((_, it)) if it == outer || Some(it) == own => {}
            Some((closer, it)) => {
                self.faults += 1;
                if it < outer { &mut self.early_ends } else { &mut self.deep_closers }.push(closer);
            }
            None => {
                let is_twin =
                    |&it: &usize| it > 0 && window.terminal(it - 1) == window.terminal(it);
                let spans_lines = self.line.is_some_and(|line| Some(line.start) > start);
                self.twins.extend(index.filter(|_| spans_lines).filter(is_twin));
                self.faults += usize::from(index.is_some() && ends_line(window, start));
            }
        }
    }

    /// Takes the lines from the one at `inside` on as those of a pair with that indentation.
    fn judge_lines(&mut self, inside: usize, outer: u32) {
        if inside == self.lines.len() {
            return;
        }
        let head = inside.checked_sub(1).map(|it| &self.lines[it]);
        for line in self.lines[inside..].iter().filter(|it| it.indentation > outer).chain(head) {
            self.starts_items[line.terminal as usize] = true;
        }
        let is_outside = |line: &Line| {
            line.indentation < outer
                || (line.indentation == outer && self.starts_items[line.terminal as usize])
        };
        for line in self.lines.drain(inside..).filter(is_outside).take(MAX_FAULTS) {
            self.faults += 1;
            self.early_ends.push(line.start);
        }
    }

    fn close_all(&mut self) {
        while let Some(slot) = self.slots.pop() {
            if let Some(outer) = slot.opens {
                self.judge_lines(
                    self.lines.partition_point(|line| Some(line.start) <= slot.start),
                    outer,
                );
            }
        }
    }
}
