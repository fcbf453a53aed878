//! The rewriting for more lookahead, and LL(*), against GLR on the grammar as written.

use super::random::{all_inputs, analyse, check_some, leak, rules, sentence};
use crate::analysis::Analysis;
use crate::grammar::{Algorithm, SymbolId};
use crate::table::packed::Packed;
use crate::workbench::input::Input;
use crate::workbench::methods::{Method, Recording, lrk};
use crate::workbench::run::{Keep, NodeKind};
use lrgen_runtime::__private::{
    self as runtime, Abort, Control, Lagging, Semantics, Spans, Tables,
};
use proptest::collection::vec;
use proptest::prelude::*;

/// A phrase's value is its tree with all the spans, and the log has the order of the actions.
#[derive(Default)]
struct Trees<const GLR: bool> {
    tables: Option<&'static Tables<'static>>,
    values: Vec<String>,
    shelf: Vec<String>,
    log: Vec<u16>,
}

impl<const GLR: bool> Semantics for Trees<GLR> {
    type Token = SymbolId;
    type Error = String;
    const SPANS: bool = true;
    const GLR: bool = GLR;

    fn tables(&self) -> &'static Tables<'static> {
        self.tables.unwrap()
    }

    fn terminal(&mut self, token: &SymbolId) -> u16 {
        token.0 as u16
    }

    fn shift(&mut self, token: SymbolId, _: u16) {
        self.values.push(token.to_string());
    }

    fn reduce(
        &mut self,
        rule: u16,
        spans: &Spans,
        _: &mut Control,
    ) -> Result<Option<runtime::Rule>, Abort<String>> {
        let length = usize::from(self.tables().rules[usize::from(rule)].length);
        let parts = self.values.split_off(self.values.len() - length).join(" ");
        self.values.push(format!("(r{rule} {:?} {parts})", spans.cover(length, 0).range()));
        self.log.push(rule);
        Ok(None)
    }

    fn make_up(&mut self, symbol: u16) {
        self.values.push(format!("?{symbol}"));
    }

    fn shelve(&mut self, _: u16) -> usize {
        self.shelf.extend(self.values.pop());
        self.shelf.len() - 1
    }

    fn fetch(&mut self, _: u16, slot: usize, _: bool) -> bool {
        self.values.push(self.shelf[slot].clone());
        true
    }
}

fn trees<const GLR: bool>(tables: &'static Tables<'static>) -> Trees<GLR> {
    Trees { tables: Some(tables), ..Trees::default() }
}

fn source(input: &[SymbolId]) -> impl runtime::Source<Token = SymbolId> {
    runtime::Infallible(input.iter().zip(0..).map(|(&token, index)| (token, index..index + 1)))
}

fn tables(analysis: &Analysis) -> &'static Tables<'static> {
    leak(Packed::new(&analysis.grammar, &analysis.table, None).unwrap())
}

/// With few tokens, phrases often start alike.
fn grammars() -> impl Strategy<Value = (String, Vec<Vec<usize>>)> {
    let rules = rules(vec!["a", "a", "b", "b", "c", "S", "A", "A", "B", "C"], false);
    (rules.prop_map(|it| format!("%token a b c\n%%\n{it}")), vec(vec(0..6usize, 25), 30))
}

fn inputs(analysis: &Analysis, choices: &[Vec<usize>]) -> Vec<Vec<SymbolId>> {
    let sentences = choices.iter().filter_map(|it| sentence(&analysis.grammar, it));
    sentences.chain(all_inputs(&analysis.grammar, 4)).collect()
}

#[test]
fn a_rewritten_grammar_is_lr_1_and_gives_what_glr_gives() {
    let needed = std::cell::RefCell::new([0; 4]);
    check_some(2500, 50, grammars(), |(text, choices)| {
        let glr = analyse(&format!("%glr-parser {text}"), Algorithm::Ielr)?;
        if glr.grammar.is_cyclic || glr.table.conflicts.is_empty() {
            return None;
        }
        let k = (2..=3).find(|&k| matches!(lrk::conflict(&glr.grammar, k), Ok(None)))?;
        needed.borrow_mut()[k] += 1;
        let rewritten =
            analyse(&format!("%define lr.lookahead {k} {text}"), Algorithm::Ielr).unwrap();
        assert!(rewritten.table.conflicts.is_empty());
        let with_less =
            analyse(&format!("%define lr.lookahead {} {text}", k - 1), Algorithm::Ielr).unwrap();
        assert!(with_less.original.is_none());
        let (ours, theirs) = (tables(&rewritten), tables(&glr));
        for input in inputs(&glr, &choices) {
            let fault =
                |error: lrgen_runtime::Error<String>| (error.span(), error.expected().to_vec());
            let found = runtime::parse(Lagging::new(trees::<false>(ours)), 0, source(&input))
                .map(Lagging::finish);
            let wanted = runtime::parse(trees::<true>(theirs), 0, source(&input));
            assert_eq!(
                found.map(|it| (it.values, it.log)).map_err(fault),
                wanted.map(|it| (it.values, it.log)).map_err(fault),
                "{input:?}"
            );
            let recovered =
                runtime::parse_recovering(Lagging::new(trees::<false>(ours)), 0, source(&input));
            assert!(recovered.value.is_none_or(|it| it.finish().values.len() == 1));
        }
        Some(())
    });
    assert!(needed.borrow()[3] >= 5, "{needed:?}");
}

#[test]
fn ll_star_gives_what_glr_gives() {
    check_some(900, 40, grammars(), |(text, choices)| {
        let glr = analyse(&format!("%glr-parser {text}"), Algorithm::Ielr)
            .filter(|it| !it.grammar.is_cyclic)?;
        let grammar = &glr.grammar;
        let (decisions, is_ll_1) =
            (Method::LlStar.table(grammar), Method::Ll1.table(grammar).obstacle().is_none());
        assert!(!is_ll_1 || decisions.obstacle().is_none());
        if is_ll_1 || decisions.obstacle().is_some() {
            return None;
        }
        let tables = tables(&glr);
        for input in inputs(&glr, &choices) {
            let words = Input::words(grammar, grammar.names(&input).join(" "));
            let run =
                Recording::run(&*decisions, grammar, &words, grammar.starts().next()?, Keep::Tree);
            let rules = run.tree.iter().filter_map(|it| {
                if let NodeKind::Rule(rule, _) = it.kind { Some(rule.0 as u16) } else { None }
            });
            let wanted = runtime::parse(trees::<true>(tables), 0, source(&input));
            assert!(
                wanted
                    .as_ref()
                    .err()
                    .is_none_or(|it| it.kind() == lrgen_runtime::ErrorKind::Syntax)
            );
            assert_eq!(
                run.errors.is_empty().then(|| Vec::from_iter(rules)),
                wanted.ok().map(|it| it.log),
                "{input:?}"
            );
        }
        Some(())
    });
}
