//! The classroom methods against LR, on random grammars of their classes.

use super::driver::goes_on;
use super::random::{all_inputs, analyse, bare_grammar, check, check_some};
use crate::grammar::{Algorithm, SymbolId};
use crate::workbench::input::Input;
use crate::workbench::methods::{Method, Recording, lrk};
use crate::workbench::run::Keep;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use std::cell::Cell;

#[test]
fn each_method_accepts_what_lr_accepts() {
    for method in [Method::Ll1, Method::SimplePrecedence, Method::OperatorPrecedence] {
        let sentences = Cell::new(0);
        check(600, bare_grammar(), |text| {
            let Some(analysis) =
                analyse(&text, Algorithm::Ielr).filter(|it| it.table.conflicts.is_empty())
            else {
                return;
            };
            let grammar = &analysis.grammar;
            let driver = method.table(grammar);
            if driver.obstacle().is_some() {
                return;
            }
            for tokens in all_inputs(grammar, 4) {
                let input = Input::words(grammar, grammar.names(&tokens).join(" "));
                let accepts = Recording::run(
                    &*driver,
                    grammar,
                    &input,
                    grammar.rules[0].rhs[0],
                    Keep::Nothing,
                )
                .errors
                .is_empty();
                let is_sentence = goes_on(&analysis, &[&tokens[..], &[SymbolId::END]].concat());
                assert!(
                    accepts == is_sentence || (accepts && method == Method::OperatorPrecedence),
                    "{tokens:?}"
                );
                sentences.set(sentences.get() + usize::from(is_sentence));
            }
        });
        assert!(sentences.get() > 100, "{sentences:?}");
    }
}

#[test]
fn lr_k_for_one_is_lr_1() {
    check_some(300, 150, bare_grammar(), |text| {
        let analysis = analyse(&text, Algorithm::Canonical)?;
        let has_conflict = lrk::conflict(&analysis.grammar, 1).ok().unwrap().is_some();
        assert_eq!(has_conflict, !analysis.table.conflicts.is_empty());
        Some(())
    });
}

/// A handle, as the symbols up to its end and its rule, and the tokens after it.
type Form = (Vec<SymbolId>, usize, Vec<SymbolId>);

/// Knuth's definition, on every rightmost derivation of a grammar without recursion. It is not LR(k)
/// if two forms agree up to k tokens past the handle of one, and the other has another handle.
fn is_lr_k(grammar: &crate::grammar::Grammar, k: usize) -> bool {
    let mut forms: Vec<Form> = Vec::new();
    let mut pending = vec![vec![grammar.accept_symbol(), SymbolId::END]];
    while let Some(form) = pending.pop() {
        let Some(last) = form.iter().rposition(|&it| !grammar.is_terminal(it)) else { continue };
        for &rule in &grammar.symbols[form[last]].rules {
            let stack = [&form[..last], &grammar.rules[rule].rhs].concat();
            pending.push([&stack[..], &form[last + 1..]].concat());
            forms.push((stack, rule.index(), form[last + 1..].to_vec()));
        }
    }
    forms.iter().all(|(stack, rule, rest)| {
        let seen = [&stack[..], &rest[..k.min(rest.len())]].concat();
        forms.iter().all(|(other_stack, other_rule, other_rest)| {
            let whole = [&other_stack[..], other_rest].concat();
            let is_alike = whole.starts_with(&seen)
                && whole[stack.len()..].iter().all(|&it| grammar.is_terminal(it));
            !is_alike || (stack, rule) == (other_stack, other_rule)
        })
    })
}

#[test]
fn lr_k_is_as_knuth_defines_it() {
    let alternatives = |symbols: Vec<&'static str>, most| {
        vec(vec(select(symbols), 0..most).prop_map(|it| it.join(" ")), 1..3)
            .prop_map(|it| it.join(" | "))
    };
    let tails =
        vec(vec(select(vec!["a", "a", "a", "b", "C"]), 1..5).prop_map(|it| it.join(" ")), 2);
    let rules = (
        tails,
        alternatives(vec!["a", "c"], 2),
        alternatives(vec!["a", "c", "C"], 2),
        alternatives(vec!["a", "b"], 3),
    );
    // How many grammars need exactly k tokens.
    let needs = [const { Cell::new(0) }; 4];
    check(500, rules, |(tails, a, b, c)| {
        let text = format!(
            "%token a b c %% S : A {} | B {} ; A : {a} ; B : {b} ; C : {c} ;",
            tails[0], tails[1]
        );
        let grammar = analyse(&text, Algorithm::Lr0).unwrap().grammar;
        for k in 1..=3 {
            assert_eq!(
                lrk::conflict(&grammar, k).ok().unwrap().is_none(),
                is_lr_k(&grammar, k),
                "k = {k}"
            );
        }
        if let Some(k) = (1..=3).find(|&k| is_lr_k(&grammar, k)) {
            needs[k].set(needs[k].get() + 1);
        }
    });
    assert!(needs[1..].iter().all(|count| count.get() >= 5), "{needs:?}");
}
