//! Leaves one action in each cell, and drops the states that nothing leads to then.

use super::{Conflict, Resolution, Row, Table};
use crate::automaton::{Automaton, StateId, Transition, reachable};
use crate::grammar::{Grammar, Settled, SymbolId};
use crate::lists::{CollectVec, List};
use std::sync::Arc;

pub fn resolve(grammar: &Grammar, automaton: &Automaton) -> Table {
    let items = Arc::clone(&automaton.items);
    let mut table = Table {
        items,
        rows: Vec::new(),
        conflicts: Vec::new(),
        bindings: Vec::new(),
        resolutions: Vec::new(),
        faults: Vec::new(),
    };
    let mut has_lost_shifts = false;
    for (index, state) in automaton.states.iter().enumerate() {
        let origin = StateId::new(index);
        let mut row = Row {
            state: state.clone(),
            origin,
            forbidden: Vec::new(),
            fallen_back: Vec::new(),
            default_reduction: None,
            is_named: false,
            entries: Vec::new(),
        };
        for terminal in state.contested(grammar) {
            let settled = grammar.settle(terminal, state.takes(terminal), state.rules_on(terminal));
            has_lost_shifts |= state.takes(terminal) && !settled.shifts;
            keep_winner(&mut row, terminal, &settled);
            let Settled { shifts, rules, verdicts, .. } = settled;
            let resolution =
                |(rule, verdict)| Resolution { state: origin, terminal, rule, verdict };
            table.resolutions.push_all(verdicts.into_iter().map(resolution));
            if usize::from(shifts) + rules.len() > 1 {
                table.conflicts.push(Conflict { state: origin, terminal, shifts, rules });
            }
        }
        for &(keyword, identifier) in &grammar.fallbacks {
            fall_back(&mut row, keyword, identifier);
        }
        table.rows.push(row);
    }
    if has_lost_shifts && !grammar.settings.keeps_unreachable_states {
        drop_unreachable(grammar, &mut table);
    }
    let is_bound = |it: &mut Conflict| {
        it.shifts
            && it.rules.len() == 1
            && grammar.bound_operator(it.rules[0], it.terminal).is_some()
    };
    table.bindings = table.conflicts.extract_if(.., is_bound).collect_vec();
    table
}

fn keep_winner(row: &mut Row, terminal: SymbolId, settled: &Settled) {
    let state = &mut row.state;
    if !settled.shifts {
        if state.goto(terminal).is_some() {
            state.transitions.remove(state.position(terminal));
        }
        state.accepts &= terminal != SymbolId::END;
    }
    let winner =
        settled.rules.first().copied().filter(|_| !settled.shifts && !settled.is_forbidden);
    for reduction in state.reductions.iter_mut().filter(|reduction| Some(reduction.rule) != winner)
    {
        reduction.lookahead.remove(terminal.index());
    }
    if settled.is_forbidden {
        row.forbidden.push(terminal);
    }
}

/// A keyword without an action of its own gets the identifier's.
fn fall_back(row: &mut Row, keyword: SymbolId, identifier: SymbolId) {
    let state = &mut row.state;
    if state.takes(keyword)
        || state.rules_on(keyword).next().is_some()
        || row.forbidden.contains(&keyword)
    {
        return;
    }
    row.fallen_back.push(keyword);
    if let Some(target) = state.goto(identifier) {
        state.transitions.insert(state.position(keyword), Transition { symbol: keyword, target });
    }
    for reduction in
        state.reductions.iter_mut().filter(|it| it.lookahead.contains(identifier.index()))
    {
        reduction.lookahead.insert(keyword.index());
    }
    if row.forbidden.contains(&identifier) {
        row.forbidden.push(keyword);
    }
}

/// The states that stay keep their order.
fn drop_unreachable(grammar: &Grammar, table: &mut Table) {
    let is_reached = reachable(grammar, table.rows.len(), |state| &table.rows[state].state);
    if !is_reached.contains(&false) {
        return;
    }
    table.rows.retain(|row| is_reached[row.origin]);
    table.conflicts.retain(|conflict| is_reached[conflict.state]);
    table.resolutions.retain(|resolution| is_reached[resolution.state]);
    let mut numbers = vec![StateId(0); is_reached.len()];
    for (index, row) in table.rows.iter().enumerate() {
        numbers[row.origin] = StateId::new(index);
    }
    let targets =
        table.rows.iter_mut().flat_map(|row| &mut row.state.transitions).map(|it| &mut it.target);
    let conflicts = table.conflicts.iter_mut().map(|it| &mut it.state);
    for state in
        targets.chain(conflicts).chain(table.resolutions.iter_mut().map(|it| &mut it.state))
    {
        *state = numbers[*state];
    }
}
