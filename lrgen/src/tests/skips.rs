//! Passing over unit rules leads where reducing by them does.

use super::random::{analyse, check_some, precedences, rules};
use crate::grammar::Algorithm;
use crate::table::packed::Packed;
use crate::table::skips::skips;
use lrgen_runtime::__private::{Action, Skips, Tables, UNREAD};
use proptest::prelude::*;
use std::cell::Cell;

/// The state after the GOTO from `under` on `left` and the idle unit rules that follow, and their number.
fn by_definition(
    tables: &Tables,
    is_idle: &[bool],
    (under, mut left): (u16, u16),
    lookahead: u16,
) -> (u16, usize) {
    for count in 0.. {
        let state = tables.goto(under, left);
        let rule = match tables.action(state, lookahead) {
            _ if lookahead == UNREAD => tables.defaulted_rule(state),
            Action::Reduce(rule) => Some(rule),
            _ => None,
        };
        match rule.map(usize::from).filter(|&it| is_idle[it] && tables.rules[it].length == 1) {
            Some(rule) => left = tables.rules[rule].lhs,
            None => return (state, count),
        }
    }
    unreachable!()
}

#[test]
fn a_skip_ends_where_the_reductions_do() {
    let long_chains = Cell::new(0);
    let grammar = (precedences(), rules(super::random::symbols(), true), any::<u32>());
    check_some(300, 60, grammar, |(precedences, rules, actions)| {
        let ladder = "S: A | S a A ;\nA: B | A b B ;\nB: C ;\nC: d ;";
        let text = format!("%token a b c d\n{precedences}\n%%\n{rules}{ladder}");
        let analysis = analyse(&text, Algorithm::Ielr).filter(|it| !it.grammar.is_cyclic)?;
        let (grammar, table) = (&analysis.grammar, &analysis.table);
        let is_idle =
            Vec::from_iter((0..grammar.rules.len()).map(|it| actions >> (it % 30) & 7 != 0));
        let packed = Packed::new(grammar, table, None).unwrap();
        let found = skips(grammar, table, &packed, &is_idle)?;
        let skips = Skips {
            rows: &found.rows,
            columns: &found.columns,
            width: found.width,
            lefts: &found.lefts,
        };
        packed.with_tables(|tables| {
            for (under, row) in (0..).zip(&table.rows) {
                for left in row.state.gotos(grammar).iter().map(|it| it.symbol.0 as u16) {
                    for lookahead in 0..grammar.terminal_count as u16 {
                        let (state, count) =
                            by_definition(tables, &is_idle, (under, left), lookahead);
                        assert_eq!(skips.goto(tables, under, left, lookahead), state, "{text}");
                        long_chains.set(long_chains.get() + usize::from(count > 1));
                    }
                }
            }
        });
        Some(())
    });
    assert!(long_chains.get() > 500, "{long_chains:?}");
}
