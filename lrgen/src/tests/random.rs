//! Small random grammars, and a seeded runner.

use crate::analysis::{self, Analysis, Overrides};
use crate::diagnostic::Diagnostics;
use crate::grammar::{Algorithm, Grammar, SymbolId};
use crate::source::Source;
use crate::table::packed::Packed;
use lrgen_runtime::__private::Tables;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

pub const ALGORITHMS: [Algorithm; 5] =
    [Algorithm::Lr0, Algorithm::Slr, Algorithm::Lalr, Algorithm::Ielr, Algorithm::Canonical];
pub const TOKENS: [&str; 4] = ["a", "b", "c", "d"];
pub const NONTERMINALS: [&str; 4] = ["S", "A", "B", "C"];

/// `LRGEN_SEED` picks other cases, and `LRGEN_EFFORT` multiplies their number.
pub fn check<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value)) {
    let setting = |name| std::env::var(name).map_or(1, |it| it.parse().unwrap());
    let config = Config {
        cases: cases * setting("LRGEN_EFFORT"),
        rng_seed: RngSeed::Fixed(setting("LRGEN_SEED").into()),
        failure_persistence: None,
        max_shrink_iters: 500,
        ..Config::default()
    };
    let test = |value| {
        test(value);
        Ok(())
    };
    TestRunner::new(config).run(&strategy, test).unwrap_or_else(|error| panic!("{error}"));
}

/// [`check`] for a test that passes over some cases with `None`. At least `least` must be left.
pub fn check_some<S: Strategy>(
    cases: u32,
    least: usize,
    strategy: S,
    test: impl Fn(S::Value) -> Option<()>,
) {
    let tried = std::cell::Cell::new(0);
    check(cases, strategy, |value| tried.set(tried.get() + usize::from(test(value).is_some())));
    assert!(tried.get() >= least, "only {} of {cases} cases were tried", tried.get());
}

/// Tables for the rest of the process, as a generated parser has them.
pub fn leak(packed: Packed) -> &'static Tables<'static> {
    Box::leak(Box::new(Box::leak(Box::new(Box::leak(Box::new(packed)).views())).tables()))
}

/// Rules over `symbols`, which may name one several times to make it commoner.
pub fn rules(symbols: Vec<&'static str>, has_prec: bool) -> impl Strategy<Value = String> {
    let prec = proptest::option::weighted(0.1, proptest::sample::select(&TOKENS[..]));
    let alternative =
        (vec(proptest::sample::select(symbols), 0..5), prec).prop_map(move |(symbols, prec)| {
            symbols.join(" ")
                + &prec.filter(|_| has_prec).map_or(String::new(), |it| format!(" %prec {it}"))
        });
    vec(vec(alternative, 1..4), 4).prop_map(|all| {
        NONTERMINALS
            .iter()
            .zip(all)
            .map(|(name, it)| format!("{name}: {} ;\n", it.join(" | ")))
            .collect()
    })
}

pub fn symbols() -> Vec<&'static str> {
    [&TOKENS[..], &TOKENS[..2], &NONTERMINALS[..]].concat()
}

pub fn bare_grammar() -> impl Strategy<Value = String> {
    rules(symbols(), false).prop_map(|rules| format!("%token a b c d\n%%\n{rules}"))
}

pub fn precedences() -> impl Strategy<Value = String> {
    let kinds = proptest::sample::select(vec![
        "\n%left",
        "\n%right",
        "\n%nonassoc",
        "\n%precedence",
        "",
        "",
    ]);
    (Just(TOKENS.to_vec()).prop_shuffle(), vec(kinds, 4))
        .prop_map(|(tokens, kinds)| {
            kinds
                .iter()
                .zip(tokens)
                .map(|(kind, token)| format!("{kind} {token}"))
                .collect::<String>()
        })
        .prop_map(|lines| format!("%token a b c d{lines}\n"))
}

pub fn grammar_with_precedence() -> impl Strategy<Value = String> {
    (precedences(), rules(symbols(), true))
        .prop_map(|(declarations, rules)| format!("{declarations}%%\n{rules}"))
}

/// `None` if the start symbol derives nothing.
pub fn analyse(text: &str, algorithm: Algorithm) -> Option<Analysis> {
    let mut diagnostics = Diagnostics::default();
    let overrides = Overrides { algorithm: Some(algorithm), backend: None };
    let grammar = analysis::read(
        &Source::decode("random.y", text.as_bytes()),
        crate::syntax::Dialect::Lrgen,
        overrides,
        &mut diagnostics,
    )?;
    Analysis::new(grammar, &mut diagnostics)
}

/// The strings of at most `length` of the grammar's tokens.
pub fn all_inputs(grammar: &Grammar, length: usize) -> Vec<Vec<SymbolId>> {
    let tokens: Vec<_> = grammar.columns().into_iter().filter(|&it| it > SymbolId::ERROR).collect();
    let mut inputs = vec![vec![]];
    for index in 0.. {
        let Some(input) = inputs.get(index).filter(|it| it.len() < length).cloned() else { break };
        inputs.extend(tokens.iter().map(|&token| [&input[..], &[token]].concat()));
    }
    inputs
}

/// A sentence of the grammar, steered by `choices`, unless they run out first.
pub fn sentence(grammar: &Grammar, choices: &[usize]) -> Option<Vec<SymbolId>> {
    let (mut pending, mut tokens, mut choices) =
        (vec![grammar.starts().next()?], Vec::new(), choices.iter());
    while let Some(symbol) = pending.pop() {
        match grammar.symbols[symbol].rules.as_slice() {
            [] => tokens.push(symbol),
            rules => {
                pending.extend(grammar.rules[rules[choices.next()? % rules.len()]].rhs.iter().rev())
            }
        }
    }
    Some(tokens)
}
