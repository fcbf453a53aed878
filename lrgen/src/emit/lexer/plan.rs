//! Decides which part of a mode's automaton becomes code, and which is left to its table.
//!
//! Code is about twice as fast, but rustc has to compile it. So a large automaton is all table, and the
//! hundreds of states in the middle of the characters of a class such as `\w` are too.

use crate::lexer::keywords::{self, Split};
use crate::lexer::{Automaton, Lexicon, StateIndex};
use lrgen_runtime::__private::lex::LexemeId;

/// The most states that become code, and the most of those that only bytes beyond ASCII lead to.
const MAX_STATES: usize = 1000;
const MAX_WIDE_STATES: usize = 24;

/// The first and the last byte.
pub type ByteRange = (u8, u8);

const WIDE: ByteRange = (0x80, 0xFF);

/// The ranges of the bytes of each kind of character beyond ASCII, from table 3-7 of the Unicode Standard.
const ENCODINGS: [&[ByteRange]; 8] = {
    const ANY: ByteRange = (0x80, 0xBF);
    [
        &[(0xC2, 0xDF), ANY],
        &[(0xE0, 0xE0), (0xA0, 0xBF), ANY],
        &[(0xE1, 0xEC), ANY, ANY],
        &[(0xED, 0xED), (0x80, 0x9F), ANY],
        &[(0xEE, 0xEF), ANY, ANY],
        &[(0xF0, 0xF0), (0x90, 0xBF), ANY, ANY],
        &[(0xF1, 0xF3), ANY, ANY, ANY],
        &[(0xF4, 0xF4), (0x80, 0x8F), ANY, ANY],
    ]
};

pub struct Plan {
    /// For each state. One that the code does not reach has no arms. It is empty if the mode has no code.
    pub nodes: Vec<Node>,
    /// The indexes of the lexemes that are looked up after a match.
    pub keywords: Vec<usize>,
    pub needs_table: bool,
}

#[derive(Default)]
pub struct Node {
    pub winner: Option<LexemeId>,
    /// The index of a lexeme that it leads to, and a text that leads to it. They give it its name.
    pub purpose: Option<usize>,
    pub example: Vec<u8>,
    /// The bytes on which it stays, and what the others lead to. Ranges are in order.
    pub run: Vec<ByteRange>,
    pub arms: Vec<(Vec<ByteRange>, Step)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Step {
    To(StateIndex),
    /// The same after the whole of a character.
    OverCharacter(StateIndex),
    Table,
}

impl Step {
    pub fn target(self) -> Option<StateIndex> {
        match self {
            Self::To(target) | Self::OverCharacter(target) => Some(target),
            Self::Table => None,
        }
    }
}

pub fn plan(lexicon: &Lexicon, mode: usize) -> Plan {
    let split = keywords::split(lexicon, mode);
    let (automaton, keywords, unsure) = match &split {
        Some(Split { automaton, keywords, unsure }) => (automaton, keywords.clone(), &unsure[..]),
        None => (&lexicon.automata[mode], Vec::new(), &[][..]),
    };
    let is_text = !lexicon.description.is_bytes;
    let reach = |step: &dyn Fn(StateIndex) -> Vec<(ByteRange, Step)>| {
        let (mut states, mut done) = (vec![0], 0);
        let mut is_reached = vec![false; automaton.states.len()];
        while let Some(&state) = states.get(done).filter(|_| done <= MAX_STATES + MAX_WIDE_STATES) {
            done += 1;
            for target in step(state).iter().filter_map(|it| it.1.target()) {
                if !std::mem::replace(&mut is_reached[target], true) {
                    states.push(target);
                }
            }
        }
        states
    };
    let steps = |state: StateIndex, follows: &dyn Fn(StateIndex) -> bool| {
        let wide = if unsure.contains(&state) {
            Some(Step::Table)
        } else {
            is_text
                .then(|| after_any_character(automaton, state))
                .flatten()
                .map(Step::OverCharacter)
        };
        steps(automaton, state, wide, follows)
    };
    let narrow = reach(&|state| steps(state, &|_| false));
    let all = reach(&|state| steps(state, &|_| true));
    if narrow.len() > MAX_STATES || !lexicon.tables[mode].rivals.is_empty() {
        return Plan { nodes: Vec::new(), keywords: Vec::new(), needs_table: true };
    }
    let coded = if all.len() <= narrow.len() + MAX_WIDE_STATES { all } else { narrow };
    let mut plan = Plan { nodes: Vec::new(), keywords, needs_table: false };
    plan.nodes.resize_with(automaton.states.len(), Node::default);
    for &state in &coded {
        let node = &mut plan.nodes[state];
        node.winner = automaton.winner(state).map(|lexeme| lexicon.ids[lexeme]);
        (node.purpose, node.example) = (automaton.nearest_winner(state), automaton.bytes(state));
        for (range, step) in steps(state, &|target| coded.contains(&target)) {
            plan.needs_table |= step == Step::Table;
            match node.arms.iter_mut().find(|arm| arm.1 == step) {
                _ if step.target() == Some(state) => add_range(&mut node.run, range),
                Some((ranges, _)) => add_range(ranges, range),
                None => node.arms.push((vec![range], step)),
            }
        }
    }
    plan
}

/// The edges of `state`. `wide` takes the place of all those beyond ASCII. Without it, such an edge is
/// left to the table unless the code `follows` it to its target.
fn steps(
    automaton: &Automaton,
    state: StateIndex,
    wide: Option<Step>,
    follows: &dyn Fn(StateIndex) -> bool,
) -> Vec<(ByteRange, Step)> {
    let mut steps = Vec::new();
    for edge in &automaton.states[state].edges {
        if edge.first < WIDE.0 {
            steps.push(((edge.first, edge.last.min(WIDE.0 - 1)), Step::To(edge.target)));
        }
        if edge.last >= WIDE.0 && wide.is_none() {
            let step = if follows(edge.target) { Step::To(edge.target) } else { Step::Table };
            steps.push(((edge.first.max(WIDE.0), edge.last), step));
        }
    }
    steps.extend(wide.map(|step| (WIDE, step)));
    // Where the table is asked for some of these bytes, one short arm for all of them will do.
    if steps.iter().any(|it| it.1 == Step::Table) {
        steps.retain(|it| it.0.0 < WIDE.0);
        steps.push((WIDE, Step::Table));
    }
    steps
}

fn add_range(ranges: &mut Vec<ByteRange>, range: ByteRange) {
    match ranges.last_mut() {
        Some(last) if last.1 + 1 == range.0 => last.1 = range.1,
        _ => ranges.push(range),
    }
}

/// The state that every character beyond ASCII leads to from `state`, if there is one.
fn after_any_character(automaton: &Automaton, state: StateIndex) -> Option<StateIndex> {
    let mut ends = Vec::new();
    for encoding in ENCODINGS {
        let mut states = vec![state];
        for &(first, last) in encoding {
            let mut targets = Vec::new();
            for state in states {
                let mut byte = first;
                loop {
                    let edges = &automaton.states[state].edges;
                    let edge = edges.iter().find(|it| (it.first..=it.last).contains(&byte))?;
                    targets.push(edge.target);
                    if edge.last >= last {
                        break;
                    }
                    byte = edge.last + 1;
                }
            }
            states = crate::index::distinct(targets);
        }
        ends.extend(states);
    }
    ends.iter().all(|&end| end == ends[0]).then(|| ends[0])
}
