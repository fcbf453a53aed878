//! The direct-coded back end: the automaton as control flow, in place of table lookups.
//!
//! The code is a loop around a `match` on the top state. Each arm is a *region*: it runs the parser
//! at generation time, a few symbols deep, and writes down the moves. Within a region the states are
//! implied by the place in the code, values are in locals, a GOTO is a jump, and left recursion is a
//! loop. Only leaving a region touches the stacks, and nothing recurses.
//!
//! The deeper the regions go, the more code they repeat, so they go as deep as a budget allows.
//! If it does not allow a depth of two, the tables are the better choice.

mod frames;
mod region;
mod survey;

use super::{Emitter, Lines};
use crate::automaton::StateId;
use crate::grammar::{Backend, Grammar};
use crate::table::packed::Packed;
use lrgen_runtime::__private::PackedAction;
use region::Region;
use std::collections::BTreeMap;
use survey::Survey;

/// The most shifts and reductions that direct code spells out, unless the user asks for it. The time
/// that rustc takes to optimise it grows faster than this number.
const MAX_MOVES: usize = 300;
/// The most states that need a lookahead on one path through a region.
const MAX_DEPTH: usize = 8;

/// Whether a token has been read and not yet shifted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Lookahead {
    Unread,
    Held,
}

/// Where a region starts.
type Root = (StateId, Lookahead);

/// What the regions of one parser share while they are written.
struct Work {
    /// See [`MAX_DEPTH`].
    depth: usize,
    /// The moves that may still be written.
    budget: usize,
    /// The regions that are jumped to.
    wanted: Vec<Root>,
}

/// The code for some states on top of the stack.
struct Arm {
    states: Vec<StateId>,
    code: Lines,
}

impl Emitter<'_> {
    pub(super) fn direct_code(&self, lines: &mut Lines, packed: &Packed) {
        let backend: Backend = self.grammar.settings.backend;
        if backend == Backend::Tables
            || (backend != Backend::Direct && self.table.rows.len() > MAX_MOVES)
        {
            return;
        }
        let arms: Option<Vec<Arm>> = packed.with_tables(|tables| {
            let survey = Survey::new(self, tables);
            let deepest = (2..=MAX_DEPTH).map_while(|depth| survey.arms(depth, MAX_MOVES)).last();
            deepest.or_else(|| (backend == Backend::Direct).then(|| survey.arms(1, usize::MAX))?)
        });
        arms.into_iter().for_each(|arms| method(lines, arms));
    }
}

fn method(lines: &mut Lines, arms: Vec<Arm>) {
    const PAUSE: &str = "return lr::Ok(lr::pause(token, &lr::Implied(&[])))";
    lines.line("");
    lines.line("const DIRECT: bool = true;");
    lines.line("");
    lines.line("#[inline(always)]");
    lines.line("fn run<LrSource: lr::Source<Token = Self::Token>>(");
    lines.line("    parser: &mut lr::Direct<'_, Self, LrSource>,");
    lines.open(") -> lr::Result<lr::Pause<Self::Token>, ::lrgen_runtime::Error<Self::Error>> {");
    lines.line("let mut token: lr::Option<Self::Token> = lr::None;");
    lines.open("'dispatch: loop {");
    lines.line(format!("if parser.is_near_limit() {{ {PAUSE}; }}"));
    lines.open("match parser.top() {");
    for Arm { states, code } in arms {
        let numbers: Vec<String> = states.iter().map(StateId::to_string).collect();
        lines.block(format!("{} => {{", numbers.join(" | ")), code);
    }
    lines.line(format!("_ => {PAUSE},"));
    (0..3).for_each(|_| lines.close("}"));
}

impl Survey<'_> {
    /// The arms with regions of `depth` symbols, unless those make more than `budget` moves.
    fn arms(&self, depth: usize, budget: usize) -> Option<Vec<Arm>> {
        let groups: Vec<Vec<StateId>> = self.groups(depth);
        let mut group_of: Vec<usize> = vec![0; self.tables.states.len()];
        for (index, group) in groups.iter().enumerate() {
            group.iter().for_each(|&state| group_of[state] = index);
        }
        let entrances: Vec<Root> = self.entrances().map(|it| (it, Lookahead::Unread)).collect();
        let mut work = Work { depth, budget, wanted: entrances };
        // For each group, whether a token is held on the ways into it, with the region for that.
        let mut regions: BTreeMap<usize, BTreeMap<Lookahead, Lines>> = BTreeMap::new();
        while let Some((state, lookahead)) = work.wanted.pop() {
            let versions = regions.entry(group_of[state]).or_default();
            let states: &[StateId] = &groups[group_of[state]];
            if versions.contains_key(&lookahead) {
                continue;
            }
            // A state that needs the lookahead has one region, which starts after the read.
            let code: Lines = match (self.is_eager(state), versions.is_empty()) {
                (true, _) => Region::write(self, &mut work, states, lookahead)?,
                (false, true) => Region::write(self, &mut work, states, Lookahead::Held)?,
                (false, false) => Lines::default(),
            };
            versions.insert(lookahead, code);
        }
        let arm = |(group, versions): (usize, _)| {
            let states: Vec<StateId> = groups[group].clone();
            Arm { code: self.arm(states[0], versions), states }
        };
        Some(regions.into_iter().map(arm).collect())
    }

    fn arm(&self, state: StateId, mut versions: BTreeMap<Lookahead, Lines>) -> Lines {
        let unread: Option<Lines> = versions.remove(&Lookahead::Unread);
        let held: Option<Lines> = versions.remove(&Lookahead::Held);
        let mut lines = Lines::default();
        if unread.is_some() && !self.is_eager(state) {
            let read: String = self.read(state, []);
            lines.line(if held.is_some() {
                format!("if token.is_none() {{ {read} }}")
            } else {
                read
            });
        }
        match unread {
            Some(code) if held.is_some() && self.is_eager(state) => {
                lines.block("if token.is_none() {", code)
            }
            code => lines.append(code.unwrap_or_default()),
        }
        lines.append(held.unwrap_or_default());
        lines
    }

    /// The states that share a region. At the least depth, those with the same actions do.
    fn groups(&self, depth: usize) -> Vec<Vec<StateId>> {
        type Actions = (u32, PackedAction);
        let mut groups: BTreeMap<(Option<StateId>, Actions), Vec<StateId>> = BTreeMap::new();
        for (state, packed) in self.emitter.table.state_ids().zip(self.tables.states) {
            let key = ((depth > 1).then_some(state), (packed.row, packed.default));
            groups.entry(key).or_default().push(state);
        }
        let mut groups: Vec<Vec<StateId>> = groups.into_values().collect();
        groups.sort_unstable();
        groups
    }

    /// The states in which the table driver hands over. That is only at the start, unless it has
    /// tokens of correct input to take.
    fn entrances(&self) -> impl Iterator<Item = StateId> {
        let grammar: &Grammar = self.emitter.grammar;
        let pauses: bool = grammar.settings.is_glr
            || !grammar.reclassifications.is_empty()
            || self.emitter.clears_lookahead();
        self.emitter.table.state_ids().filter(move |&state| {
            state.index() < grammar.start_rules.len() || (pauses && !self.is_eager(state))
        })
    }
}
