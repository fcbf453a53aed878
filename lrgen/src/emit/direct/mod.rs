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
mod spans;
mod sure;
mod survey;

use super::items;
use super::lines::Lines;
use super::names::Names;
use super::stacks::{Stack, Stacks};
use crate::automaton::StateId;
use crate::grammar::{Backend, Grammar, Reference, SymbolId};
use crate::lexer::Lexicon;
use crate::lists::CollectVec;
use crate::table::Table;
use crate::table::packed::Packed;
use codegen::Function;
use region::{Lookahead, Region, Work};
use std::collections::HashMap;
use survey::Survey;

/// The most shifts and reductions that direct code spells out, unless the user asks for it. The time
/// that rustc takes to optimise it grows faster than this number.
const MAX_MOVES: usize = 300;
/// The most states that need a lookahead on one path through a region. Each takes about two of the
/// runtime's `MAX_IMPLIED` places.
const MAX_DEPTH: usize = 8;

/// The code for some states on top of the stack.
#[derive(Default)]
struct Arm {
    states: Vec<StateId>,
    /// The region for each [`Lookahead`] that it is jumped to with. States that need the lookahead
    /// have one region for both, which starts after the read, and the other is empty.
    unread: Option<Lines>,
    held: Option<Lines>,
}

pub struct DirectCode {
    /// Those of `impl Semantics`.
    pub items: Lines,
    /// The sets of tokens that it lexes in place, by their numbers.
    pub token_sets: Vec<Vec<SymbolId>>,
}

/// `None` if the parser gets no direct code.
pub fn write(
    grammar: &Grammar,
    table: &Table,
    packed: &Packed,
    names: &Names,
    stacks: &Stacks,
) -> Option<DirectCode> {
    let backend = grammar.settings.backend;
    let is_forced = backend == Backend::Direct;
    if backend == Backend::Tables || (!is_forced && table.rows.len() > MAX_MOVES) {
        return None;
    }
    packed.with_tables(|tables| {
        let mut survey = Survey::new(grammar, table, tables, names, stacks);
        if can_lex_in_place(grammar) {
            survey.lex_in_place();
        }
        let mut deepest = (2..=MAX_DEPTH).map_while(|depth| arms(&survey, depth, MAX_MOVES)).last();
        if deepest.is_none() && is_forced {
            // A piece of the lexer in each of so many states would take rustc too long.
            survey = Survey::new(grammar, table, tables, names, stacks);
            deepest = arms(&survey, 1, usize::MAX);
        }
        Some(DirectCode { items: method(&survey, deepest?), token_sets: survey.token_sets })
    })
}

/// Whether the parser gets its tokens straight from a generated lexer whose only state is its position.
fn can_lex_in_place(grammar: &Grammar) -> bool {
    let has_no_state = |lexicon: &Lexicon| {
        lexicon.description.modes.len() == 1 && lexicon.description.layout.is_none()
    };
    grammar.lexicon().is_some_and(has_no_state) && grammar.settings.token_filter.is_none()
}

const EXPLANATION: &str = "\
The rest is an optimisation, and says nothing that the tables do not. It is the same automaton written out
as control flow, which runs faster than looking each move up. `%define parse.backend tables` leaves it out.

Each arm of the outer `match` starts in the state on top of the stack, and follows the parser for a few
symbols. A state that is only passed through needs no arm. Meanwhile the values stay in variables, and the
states are implied by the place in the code: `implied![5, 11]` lists those that are not yet pushed.
  `x_2`, `x_0`, `x_at2`  An `x` two places above the arm's start; the one at its start; the second of a rule.
  `break 'x_2`           The GOTO after a reduction to that `x`. With `_unread`, no token has been read.
  `continue 'again`      A left-recursive rule has led back to the state in which the arm started.
  `continue 'dispatch`   Goes to the arm of the top state, once the variables are on the stacks.
  `return lr::pause_on`  Leaves the next token to the tables. They deal with errors, with a nearly full stack,
                         and with the end of the input, where they make the last reductions.
  `token`                The lookahead's terminal, or `NONE` if there is none or the tables must read it.
  `next`, `lex::<2>`     Read a token; the latter by `lr_lexer`'s code for the set of tokens with that number.
  `_at`, `put_away`      The same, but noting the state for a message; `push` on a path that is seldom taken.
  `under(n)`, `replace`  The state with n others on top of it; replaces the top n states by one.";

fn method(survey: &Survey, arms: Vec<Arm>) -> Lines {
    const PAUSE: &str = "return lr::pause_on(token, lr::implied![])";
    let types = survey
        .stacks
        .list
        .iter()
        .filter(|it| it.items.is_none())
        .map(Stack::element)
        .chain(["Self::Token"]);
    let tests = types.map(|ty| format!("lr::is_small::<{ty}>()")).collect_vec();

    let mut cases = Lines::default();
    for arm in arms {
        arm.write(&mut cases, survey);
    }
    cases.line(format!("_ => {PAUSE},"));
    let mut turn = Lines::default();
    turn.line(format!("if parser.is_near_limit() {{ {PAUSE}; }}"));
    turn.block("match parser.top() {", cases);
    let mut body = Lines::default();
    body.line("use self::lr_tables::*;");
    body.line("let mut token = lr::NONE;");
    body.block("'dispatch: loop {", turn);

    let mut lines = Lines::default();
    lines.heading("Direct code", EXPLANATION);
    lines.line("");
    lines.comment("With very large values the variables would fill the call stack, so then the tables are used.");
    lines.line(format!("const DIRECT: bool = {};", tests.join(" && ")));
    lines.append(sure::items(survey));
    let mut signature = Function::new("run");
    signature.attr("inline(always)").generic("LrSource: lr::Source<Token = Self::Token>");
    signature.arg("parser", "&mut lr::Direct<'_, Self, LrSource>");
    signature.ret("lr::Result<lr::Pause<Self::Token>, ::lrgen_runtime::Error<Self::Error>>");
    lines.paragraph(items::function(&signature, body));
    lines
}

impl Arm {
    fn write(self, lines: &mut Lines, survey: &Survey) {
        let Self { states, unread, held } = self;
        let numbers = states.iter().map(StateId::to_string).collect_vec();
        lines.open(format!("{} => {{", numbers.join(" | ")));
        let is_defaulted = survey.is_defaulted(states[0]);
        if unread.is_some() && !is_defaulted {
            let read = survey.read(states[0], []);
            lines.line(if held.is_some() {
                format!("if token == lr::NONE {{ {read} }}")
            } else {
                read
            });
        }
        match unread {
            Some(code) if is_defaulted && held.is_some() => {
                lines.block("if token == lr::NONE {", code)
            }
            code => lines.append(code.unwrap_or_default()),
        }
        lines.append(held.unwrap_or_default());
        lines.close("}");
    }
}

/// The arms with regions of this `depth`, unless those make more than `budget` moves.
fn arms(survey: &Survey, depth: usize, budget: usize) -> Option<Vec<Arm>> {
    // A state's arm is at the place of the first state that shares it.
    let firsts = first_alike(survey, depth);
    let mut arms = firsts.iter().map(|_| Arm::default()).collect_vec();
    for state in survey.table.state_ids() {
        arms[firsts[state]].states.push(state);
    }
    let wanted = entrances(survey).map(|it| (it, Lookahead::Unread)).collect_vec();
    let mut work = Work { depth, budget, wanted };
    while let Some((state, lookahead)) = work.wanted.pop() {
        let Arm { states, unread, held } = &mut arms[firsts[state]];
        let (region, other) =
            if lookahead == Lookahead::Held { (held, unread) } else { (unread, held) };
        if region.is_none() {
            *region = Some(match (survey.is_defaulted(state), other) {
                (true, _) => Region::write(survey, &mut work, states, lookahead)?,
                (false, None) => Region::write(survey, &mut work, states, Lookahead::Held)?,
                (false, Some(_)) => Lines::default(),
            });
        }
    }
    arms.retain(|arm| arm.unread.is_some() || arm.held.is_some());
    Some(arms)
}

/// For each state, the first that shares its region. At a depth of one, those with the same
/// actions do.
fn first_alike(survey: &Survey, depth: usize) -> Vec<StateId> {
    let mut firsts = HashMap::new();
    let first = |state: StateId| {
        let packed = &survey.tables.states[state];
        if depth > 1 { state } else { *firsts.entry((packed.row, packed.default)).or_insert(state) }
    };
    survey.table.state_ids().map(first).collect_vec()
}

/// The states in which the table driver hands over. That is only at the start, unless it has
/// tokens of correct input to take.
fn entrances(survey: &Survey) -> impl Iterator<Item = StateId> {
    let grammar = survey.grammar;
    let pauses = grammar.settings.is_glr
        || !grammar.bindings.is_empty()
        || !grammar.reclassifications.is_empty()
        || grammar.has_action_with(Reference::Clearin);
    survey.table.state_ids().filter(move |&state| {
        state.index() < grammar.start_rules.len() || (pauses && !survey.is_defaulted(state))
    })
}
