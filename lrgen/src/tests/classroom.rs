//! The classroom methods against LR, on random grammars of their classes.

use super::driver::goes_on;
use super::random::{all_inputs, analyse, bare_grammar, check};
use crate::cli::Method;
use crate::cli::classroom::{self, Recording, lrk};
use crate::cli::input::Input;
use crate::grammar::{Algorithm, SymbolId};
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
            let Some(driver) =
                classroom::of(Some(method), grammar).filter(|it| it.obstacle().is_none())
            else {
                return;
            };
            for tokens in all_inputs(grammar, 4) {
                let input = Input {
                    text: String::new(),
                    tokens: tokens.iter().map(|&it| (Ok(it), 0..0)).collect(),
                    is_words: true,
                };
                let accepts =
                    Recording::run(&*driver, grammar, &input, grammar.rules[0].rhs[0], false)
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
    check(300, bare_grammar(), |text| {
        let Some(analysis) = analyse(&text, Algorithm::Canonical) else { return };
        assert_eq!(
            lrk::conflict(&analysis.grammar, 1).ok().unwrap().is_none(),
            analysis.table.conflicts.is_empty()
        );
    });
}
