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
use lrgen_runtime::__private::{PackedAction, State};
use region::Region;
use std::collections::HashMap;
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
#[derive(Default)]
struct Arm {
    states: Vec<StateId>,
    /// The region for each [`Lookahead`] that it is jumped to with. States that need the lookahead
    /// have one region for both, which starts after the read, and the other is empty.
    unread: Option<Lines>,
    held: Option<Lines>,
}

impl Emitter<'_> {
    pub(super) fn direct_code(&self, lines: &mut Lines, packed: &Packed) {
        let backend: Backend = self.grammar.settings.backend;
        if backend == Backend::Tables
            || (backend != Backend::Direct && self.table.rows.len() > MAX_MOVES)
        {
            return;
        }
        packed.with_tables(|tables| {
            let survey = Survey::new(self, tables);
            let deepest = (2..=MAX_DEPTH).map_while(|depth| survey.arms(depth, MAX_MOVES)).last();
            let forced = || (backend == Backend::Direct).then(|| survey.arms(1, usize::MAX))?;
            if let Some(arms) = deepest.or_else(forced) {
                method(lines, &survey, arms);
            }
        });
    }
}

fn method(lines: &mut Lines, survey: &Survey, arms: Vec<Arm>) {
    const PAUSE: &str = "return lr::Ok(lr::pause(token, &lr::Implied(&[])))";
    lines.line("");
    let types = survey.emitter.stacks.types().map(|ty| ty.code.as_str()).chain(["Self::Token"]);
    let tests: Vec<String> = types.map(|ty| format!("lr::is_small::<{ty}>()")).collect();
    lines.line(format!("const DIRECT: bool = {};", tests.join(" && ")));
    lines.line("");
    lines.line("#[inline(always)]");
    lines.line("fn run<LrSource: lr::Source<Token = Self::Token>>(");
    lines.line("    parser: &mut lr::Direct<'_, Self, LrSource>,");
    lines.open(") -> lr::Result<lr::Pause<Self::Token>, ::lrgen_runtime::Error<Self::Error>> {");
    lines.line("let mut token: lr::Option<Self::Token> = lr::None;");
    lines.open("'dispatch: loop {");
    lines.line(format!("if parser.is_near_limit() {{ {PAUSE}; }}"));
    lines.open("match parser.top() {");
    arms.into_iter().for_each(|arm| arm.write(lines, survey));
    lines.line(format!("_ => {PAUSE},"));
    (0..3).for_each(|_| lines.close("}"));
}

impl Arm {
    fn write(self, lines: &mut Lines, survey: &Survey) {
        let Self { states, unread, held } = self;
        let numbers: Vec<String> = states.iter().map(StateId::to_string).collect();
        lines.open(format!("{} => {{", numbers.join(" | ")));
        let is_eager: bool = survey.is_eager(states[0]);
        if unread.is_some() && !is_eager {
            let read: String = survey.read(states[0], []);
            lines.line(if held.is_some() {
                format!("if token.is_none() {{ {read} }}")
            } else {
                read
            });
        }
        match unread {
            Some(code) if is_eager && held.is_some() => lines.block("if token.is_none() {", code),
            code => lines.append(code.unwrap_or_default()),
        }
        lines.append(held.unwrap_or_default());
        lines.close("}");
    }
}

impl Survey<'_> {
    /// The arms with regions of this `depth`, unless those make more than `budget` moves.
    fn arms(&self, depth: usize, budget: usize) -> Option<Vec<Arm>> {
        // A state's arm is at the place of the first state that shares it.
        let firsts: Vec<StateId> = self.first_alike(depth);
        let mut arms: Vec<Arm> = firsts.iter().map(|_| Arm::default()).collect();
        self.emitter.table.state_ids().for_each(|state| arms[firsts[state]].states.push(state));
        let wanted: Vec<Root> = self.entrances().map(|it| (it, Lookahead::Unread)).collect();
        let mut work = Work { depth, budget, wanted };
        while let Some((state, lookahead)) = work.wanted.pop() {
            let Arm { states, unread, held } = &mut arms[firsts[state]];
            let (region, other) =
                if lookahead == Lookahead::Held { (held, unread) } else { (unread, held) };
            if region.is_none() {
                *region = Some(match (self.is_eager(state), other) {
                    (true, _) => Region::write(self, &mut work, states, lookahead)?,
                    (false, None) => Region::write(self, &mut work, states, Lookahead::Held)?,
                    (false, Some(_)) => Lines::default(),
                });
            }
        }
        arms.retain(|arm| arm.unread.is_some() || arm.held.is_some());
        Some(arms)
    }

    /// For each state, the first that shares its region. At a depth of one, those with the same
    /// actions do.
    fn first_alike(&self, depth: usize) -> Vec<StateId> {
        let mut firsts: HashMap<(u32, PackedAction), StateId> = HashMap::new();
        let first = |state: StateId| {
            let packed: &State = &self.tables.states[state];
            if depth > 1 {
                state
            } else {
                *firsts.entry((packed.row, packed.default)).or_insert(state)
            }
        };
        self.emitter.table.state_ids().map(first).collect()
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
