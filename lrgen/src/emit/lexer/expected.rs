//! The lexer's code for direct code, in which a state tests only the bytes that can start its tokens.
//!
//! It is the `match` on the first byte once more, with a guard on each arm for the sets of tokens that need
//! it. A set is a constant where the function is inlined, so only its own arms are left there.

use super::INLINED_IF_OPTIMISED;
use super::code::{self, Vocabulary, Wrapping};
use super::plan::{ByteRange, Plan};
use crate::emit::items;
use crate::emit::lines::{Lines, comment};
use crate::grammar::{Grammar, SymbolId};
use crate::index::distinct;
use crate::lexer::{Automaton, Lexicon, blanks};
use crate::lists::CollectVec;
use codegen::Function;

/// The most lexemes of an arm that are named to the optimiser, so that it drops the code for all others.
const MAX_NAMED: usize = 4;

/// The method `expected` of `impl Patterns`, for a lexer with one mode. `or_ask` follows an arm that may
/// leave its match to the table.
pub fn method(
    (grammar, lexicon): (&Grammar, &Lexicon),
    (plan, vocabulary): (&Plan, &Vocabulary),
    token_sets: &[Vec<SymbolId>],
    or_ask: &str,
) -> Lines {
    let (lexemes, blanks) = (&lexicon.description.lexemes, blanks::of(lexicon, 0));
    let wrapping = |ranges: &[ByteRange]| {
        let mut bytes = ranges.iter().flat_map(|range| range.0..=range.1).collect_vec();
        bytes.retain(|byte| !blanks.contains(byte));
        let (mut winners, is_settled) = winners_after(&lexicon.automata[0], &bytes);
        winners.retain(|&it| lexemes[it].is_plain());
        let is_needed = |&set: &usize| {
            winners
                .iter()
                .any(|&it| lexemes[it].token.is_none_or(|it| token_sets[set].contains(&it)))
        };
        let sets = (0..token_sets.len()).filter(is_needed).map(|it| it.to_string()).collect_vec();
        let mut wrapping = Wrapping::default();
        if sets.len() < token_sets.len() {
            wrapping.guard = format!(" if ::core::matches!(SET, {})", sets.join(" | "));
        }
        if !is_settled {
            wrapping.suffix += or_ask;
            let ids = distinct(winners.iter().map(|&it| lexicon.ids[it]));
            if ids.len() <= MAX_NAMED {
                let names = ids.into_iter().map(vocabulary.lexeme).collect_vec();
                wrapping.suffix += &format!(".among([{}])", names.join(", "));
            }
        }
        (!sets.is_empty()).then_some(wrapping)
    };
    let mut arms = Lines::default();
    // One space is the commonest gap, and takes no call.
    if blanks.contains(&b' ') {
        arms.line("Some(b' ') => complete(SKIPPED, at + 1),");
    }
    arms.append(code::first_arms(plan, vocabulary, &wrapping));
    arms.line(if blanks.iter().all(|&it| it == b' ') {
        "_ => stuck(at),"
    } else {
        "_ => blanks::<Self>(text, at),"
    });
    let mut body = Lines::default();
    body.block("match text.get(at) {", arms);

    let mut lines = Lines::of(
        "// `mode_0` for direct code, which tries only what can start a token of one of these sets:",
    );
    for (number, tokens) in token_sets.iter().enumerate() {
        lines.line(comment(format!("{number}: {}", grammar.names(tokens).join(" ")).trim_end()));
    }
    let mut signature = Function::new("expected");
    signature.attr(INLINED_IF_OPTIMISED).generic("const SET: usize");
    signature.arg("text", "&[u8]").arg("at", "usize").ret("Match");
    lines.append(items::function(&signature, body));
    lines
}

/// The lexemes that a match may be which starts with one of `bytes`, and whether it surely ends there.
fn winners_after(automaton: &Automaton, bytes: &[u8]) -> (Vec<usize>, bool) {
    let firsts = distinct(bytes.iter().filter_map(|&byte| automaton.next(0, byte)));
    let is_settled = firsts.iter().all(|&state| automaton.states[state].edges.is_empty());
    let reached = automaton.reached(&firsts, &|_| true);
    (distinct(reached.into_iter().filter_map(|state| automaton.winner(state))), is_settled)
}
