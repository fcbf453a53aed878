//! The display names of nonterminals, as the runtime needs them for "expected an expression".

use super::Table;
use crate::automaton::StateId;
use crate::grammar::{Grammar, Operand, Recipe, RuleId, SymbolId};
use crate::index::distinct;
use crate::lists::{CollectVec, List};
use lrgen_runtime::__private as runtime;
use std::ops::Range;

/// As the runtime's `Phrase`.
pub struct Phrase {
    pub shown: String,
    pub first: Vec<runtime::TerminalId>,
    pub states: Vec<runtime::StateId>,
}

/// One place at which something with a display name stands.
struct Use<'a> {
    symbols: &'a [SymbolId],
    /// The states in which the parser is just before it.
    states: Vec<StateId>,
}

/// Those with the most first tokens come first.
pub fn phrases(grammar: &Grammar, table: &Table) -> Vec<Phrase> {
    let mut phrases = Vec::new();
    for symbol in grammar.useful_nonterminals() {
        let Some(shown) = &grammar.symbols[symbol].alias else { continue };
        let only = Use { symbols: &[symbol], states: table.states_with_goto(symbol) };
        phrases.push(phrase(grammar, table, shown, &[only]));
    }
    // An `%inline` rule is no symbol, and is known only by the parts that it has put into other rules.
    let mut inlined: Vec<(&str, Vec<Use>)> = Vec::new();
    for (id, rule) in grammar.useful_rules().filter(|it| it.1.cover.is_none()) {
        let mut parts = Vec::new();
        shown_parts(&rule.recipe, &mut 0, &mut parts);
        for (name, part) in parts {
            let states = states_with_item(grammar, table, id, part.start);
            let found = Use { symbols: &rule.rhs[part], states };
            match inlined.iter_mut().find(|it| it.0 == name) {
                Some((_, uses)) => uses.push(found),
                None => inlined.push((name, vec![found])),
            }
        }
    }
    phrases.push_all(inlined.iter().map(|(shown, uses)| phrase(grammar, table, shown, uses)));
    phrases.order_by(|phrase| std::cmp::Reverse(phrase.first.len()));
    phrases
}

fn phrase(grammar: &Grammar, table: &Table, shown: &str, uses: &[Use]) -> Phrase {
    let (mut first, mut states) = (grammar.terminal_set(), Vec::new());
    for Use { symbols, states: before } in uses {
        grammar.sets.add_first(symbols, &mut first);
        states.push_all(states_at_start(grammar, table, symbols, before));
    }
    let first = first.members().into_iter().map(|it| it as runtime::TerminalId);
    Phrase {
        shown: crate::text::one_line(shown),
        first: first.filter(|&it| it != runtime::ERROR).collect_vec(),
        states: distinct(states),
    }
}

/// Adds the inlined parts of `recipe` that have a display name, each with its symbols of the right side.
/// `position` counts the symbols that have been passed.
fn shown_parts<'a>(
    recipe: &'a Recipe,
    position: &mut usize,
    parts: &mut Vec<(&'a str, Range<usize>)>,
) {
    let start = *position;
    for operand in &recipe.operands {
        match operand {
            Operand::Symbol(_) => *position += 1,
            Operand::Inlined(inner) => shown_parts(inner, position, parts),
        }
    }
    parts.push_all(recipe.shown.as_deref().map(|shown| (shown, start..*position)));
}

fn states_with_item(grammar: &Grammar, table: &Table, rule: RuleId, dot: usize) -> Vec<StateId> {
    if dot == 0 {
        return table.states_with_goto(grammar.rules[rule].lhs);
    }
    let item = table.items.at(rule, dot);
    table.state_ids().filter(|&state| table.rows[state].state.kernel.contains(&item)).collect_vec()
}

/// The states in which the first token of `symbols` may be shifted: those `before` them, and those that
/// the empty phrases at their start lead to from there.
fn states_at_start(
    grammar: &Grammar,
    table: &Table,
    symbols: &[SymbolId],
    before: &[StateId],
) -> Vec<runtime::StateId> {
    let (mut leading, mut pending) = (Vec::new(), vec![symbols]);
    while let Some(sequence) = pending.pop() {
        let empty = sequence.iter().take_while(|&&it| grammar.sets.nullable[it]).count();
        for &first in sequence.iter().take(empty + 1) {
            if !leading.contains(&first) {
                leading.push(first);
                let rules = &grammar.symbols[first].rules;
                pending.push_all(rules.iter().map(|&it| &grammar.rules[it].rhs[..]));
            }
        }
    }
    leading.retain(|it| Some(it) != symbols.last() && grammar.sets.nullable[*it]);
    let (mut is_seen, mut pending) = (vec![false; table.rows.len()], before.to_vec());
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut is_seen[state], true) {
            pending.push_all(leading.iter().filter_map(|&it| table.rows[state].state.goto(it)));
        }
    }
    (0..).zip(is_seen).filter_map(|(state, is_seen)| is_seen.then_some(state)).collect_vec()
}
