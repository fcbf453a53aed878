//! The runtime's driver on random grammars.

use super::random::{self, ALGORITHMS, all_inputs, analyse, check_some};
use crate::analysis::Analysis;
use crate::automaton::StateId;
use crate::grammar::{Algorithm, SymbolId};
use crate::table::Cell;
use crate::table::packed::Packed;
use lrgen_runtime::__private::{
    self as runtime, Abort, Control, Lagging, Semantics, Spans, Step, Tables,
};
use lrgen_runtime::ErrorKind;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

/// Keeps the symbols that would have values, to check that the driver keeps them in step.
struct Checker {
    tables: &'static Tables<'static>,
    symbols: Vec<u16>,
    steps_left: usize,
}

impl Semantics for Checker {
    type Token = SymbolId;
    type Error = String;
    const SPANS: bool = true;
    const MAY_REJECT: bool = false;
    const OBSERVES: bool = true;

    fn tables(&self) -> &'static Tables<'static> {
        self.tables
    }

    fn terminal(&mut self, token: &SymbolId) -> u16 {
        token.0 as u16
    }

    fn shift(&mut self, token: SymbolId, _: u16) {
        self.symbols.push(token.0 as u16);
    }

    fn reduce(
        &mut self,
        rule: u16,
        _: &Spans,
        _: &mut Control,
    ) -> Result<Option<runtime::Rule>, Abort<String>> {
        let rule = self.tables.rules[usize::from(rule)];
        self.symbols.truncate(self.symbols.len() - usize::from(rule.length));
        self.symbols.push(rule.lhs);
        Ok(None)
    }

    fn make_up(&mut self, symbol: u16) {
        self.symbols.push(symbol);
    }

    fn discard(&mut self, symbol: u16) {
        assert_eq!(self.symbols.pop(), Some(symbol));
    }

    fn observe(&mut self, below: &[u16], top: u16, _: Step) {
        self.steps_left = self.steps_left.checked_sub(1).expect("the parser makes no progress");
        // Under more lookahead the actions are some tokens behind the states.
        if !self.tables.covers.is_empty() {
            return;
        }
        assert_eq!(below.len(), self.symbols.len());
        assert!(
            self.symbols.last().is_none_or(|&it| it == self.tables.states[usize::from(top)].symbol)
        );
    }
}

fn tables(analysis: &Analysis) -> &'static Tables<'static> {
    let mut packed = Packed::new(&analysis.grammar, &analysis.table, None).unwrap();
    packed.options.max_depth = 500;
    random::leak(packed)
}

fn checker(tables: &'static Tables<'static>) -> Checker {
    Checker { tables, symbols: Vec::new(), steps_left: 20_000 }
}

fn source(input: &[SymbolId]) -> impl runtime::Source<Token = SymbolId> {
    runtime::Infallible(input.iter().zip(0..).map(|(&token, index)| (token, index..index + 1)))
}

/// The textbook's driver on the unpacked table: whether it gets past all of `input`.
pub fn goes_on(analysis: &Analysis, input: &[SymbolId]) -> bool {
    let Analysis { grammar, table, .. } = analysis;
    let (mut stack, mut position) = (vec![StateId(0)], 0);
    // A cyclic grammar can reduce forever.
    for _ in 0..10_000 {
        if position == input.len() || stack.len() >= 500 {
            break;
        }
        match table.rows[stack[stack.len() - 1]].cells(grammar)[input[position]] {
            Cell::Shift(target) => {
                stack.push(target);
                position += 1;
            }
            Cell::Reduce(rule) => {
                stack.truncate(stack.len() - grammar.rules[rule].rhs.len());
                stack.push(
                    table.rows[stack[stack.len() - 1]].state.goto(grammar.rules[rule].lhs).unwrap(),
                );
            }
            other => return other == Cell::Accept,
        }
    }
    position == input.len()
}

#[test]
fn expected_tokens_are_exact_under_every_algorithm() {
    check_some(120, 50, random::grammar_with_precedence(), |text| {
        let canonical = analyse(&text, Algorithm::Canonical).filter(|it| !it.grammar.is_cyclic)?;
        let grammar = &canonical.grammar;
        let inputs = all_inputs(grammar, 4)
            .into_iter()
            .filter(|it| goes_on(&canonical, &it[..it.len().saturating_sub(1)]));
        let inputs: Vec<_> = inputs.collect();
        for algorithm in ALGORITHMS {
            let analysis = analyse(&text, algorithm).unwrap();
            // A weaker table with choices in it may be that of another language, and is its own judge.
            let has_choices =
                !analysis.table.conflicts.is_empty() || !analysis.table.resolutions.is_empty();
            let judge =
                if has_choices && algorithm != Algorithm::Ielr { &analysis } else { &canonical };
            let tables = tables(&analysis);
            for input in &inputs {
                let whole = [&input[..], &[SymbolId::END]].concat();
                let fault = (0..whole.len()).find(|&position| !goes_on(judge, &whole[..=position]));
                let expected = fault.map(|position| {
                    let fits = |&token: &SymbolId| {
                        goes_on(judge, &[&whole[..position], &[token]].concat())
                    };
                    (
                        position,
                        grammar
                            .names(&grammar.columns().into_iter().filter(fits).collect::<Vec<_>>()),
                    )
                });
                let stopping = runtime::parse(checker(tables), 0, source(input)).err();
                let recovering = runtime::parse_recovering(checker(tables), 0, source(input))
                    .errors
                    .into_iter()
                    .next();
                // A conflict settled for an empty rule can make the parser push it forever.
                for error in [stopping, recovering]
                    .iter()
                    .filter(|it| it.as_ref().is_none_or(|it| it.kind() != ErrorKind::TooDeep))
                {
                    assert_eq!(
                        error.as_ref().map(|it| (it.span().start, it.expected().to_vec())),
                        expected,
                        "{algorithm:?} {input:?}"
                    );
                }
            }
        }
        Some(())
    });
}

#[test]
fn recovery_ends_and_keeps_the_stacks_in_step() {
    let entry = (
        select(vec!["", "", "on a", "on $end", "on b c"]),
        select(vec!["", "skip", "insert a", "insert b", "insert c", "insert d"]),
    );
    let declarations =
        (random::precedences(), vec(entry, 0..5), select(vec!["", "", "%panic A", "%panic B S"]));
    let symbols = [random::symbols(), random::symbols(), vec!["error"]].concat();
    let inputs = vec(vec(2..6usize, 0..12), 10);
    check_some(
        400,
        150,
        (declarations, random::rules(symbols, true), inputs),
        |((precedences, entries, panic), rules, inputs)| {
            let entries: String = entries
                .iter()
                .zip(1..)
                .map(|((on, remedy), number)| format!("%error e{number} \"\" {on} {remedy}\n"))
                .collect();
            let text = format!("{precedences}{entries}{panic}\n%%\n{rules}");
            let analysis = analyse(&text, Algorithm::Ielr).filter(|it| !it.grammar.is_cyclic)?;
            let tables = tables(&analysis);
            for input in inputs {
                let input: Vec<_> = input.into_iter().map(SymbolId::new).collect();
                let parsed = runtime::parse_recovering(checker(tables), 0, source(&input));
                assert_eq!(
                    parsed.errors.is_empty(),
                    goes_on(&analysis, &[&input[..], &[SymbolId::END]].concat())
                );
                assert!(
                    parsed
                        .value
                        .is_none_or(|it| it.symbols == [analysis.grammar.rules[0].rhs[0].0 as u16])
                );
            }
            Some(())
        },
    );
}

/// Trying every one-token edit is the definition of there being a repair of cost 1.
#[test]
fn a_repair_is_found_whenever_one_edit_will_do() {
    check_some(
        1200,
        100,
        (random::bare_grammar(), vec(0..6usize, 30), any::<prop::sample::Index>()),
        |(text, choices, place)| {
            let analysis =
                analyse(&text, Algorithm::Ielr).filter(|it| it.table.conflicts.is_empty())?;
            let mut input =
                random::sentence(&analysis.grammar, &choices).filter(|it| !it.is_empty())?;
            let place = place.index(input.len());
            input.remove(place);
            let whole = [&input[..], &[SymbolId::END]].concat();
            if goes_on(&analysis, &whole[..=place]) {
                return None;
            }
            let parsed = runtime::parse_recovering(checker(tables(&analysis)), 0, source(&input));
            assert!(parsed.value.is_some());
            assert_eq!(
                parsed.errors.iter().map(|it| it.recovery()).collect::<Vec<_>>(),
                [Some(lrgen_runtime::Recovery::Repair)]
            );
            Some(())
        },
    );
}

/// Long runs of one token make deep stacks, on which walks take the shortcuts of earlier ones.
#[test]
fn questions_on_a_deep_stack_get_the_answers_of_a_fresh_parser() {
    let runs = vec((2..6usize, select(vec![1, 1, 2, 40, 70])), 1..8);
    check_some(400, 15, (random::bare_grammar(), runs), |(rules, runs)| {
        let text = rules.replace("%%", "%%\nT : a T | b T c | b T | d T d | S ;");
        let analysis = analyse(&text, Algorithm::Lalr).filter(|it| !it.grammar.is_cyclic)?;
        let (grammar, tables) = (&analysis.grammar, tables(&analysis));
        let mut parser =
            runtime::Push::new(Checker { steps_left: usize::MAX, ..checker(tables) }, 0);
        let mut input = Vec::new();
        for token in runs.into_iter().flat_map(|(token, count)| vec![SymbolId::new(token); count]) {
            match parser.feed(token, 0..0) {
                Ok(()) => input.push(token),
                Err(error) if error.kind() == ErrorKind::TooDeep => return None,
                Err(_) => {}
            }
            let expected = parser.expected();
            if input.len() % 16 == 0 {
                let fits = |&it: &SymbolId| goes_on(&analysis, &[&input[..], &[it]].concat());
                assert_eq!(
                    expected,
                    grammar.names(&Vec::from_iter(grammar.columns().into_iter().filter(fits)))
                );
            }
        }
        (input.len() > 100).then_some(())
    });
}

/// Some of the tokens have values, and some symbols have placeholders.
fn grammar_with_values() -> impl Strategy<Value = String> {
    let declarations = prop_oneof![Just("%token a b c d\n".to_owned()), random::precedences()];
    let symbols = [random::symbols(), vec!["error"]].concat();
    let option = select(vec!["", "", "%define lr.lookahead 2", "%panic B %placeholder B { 0 }"]);
    (declarations, random::rules(symbols, false), vec(0..6_u8, 8), option).prop_map(
        |(mut text, rules, kinds, option)| {
            for (name, kind) in random::TOKENS.iter().chain(&random::NONTERMINALS).zip(kinds) {
                let is_token = random::TOKENS.contains(name);
                if kind < 3 || !is_token {
                    text += &format!("%type <u8> {name}\n");
                }
                if kind == 0 && !option.contains(&format!("%placeholder {name}")) {
                    text += &format!("%placeholder {name} {{ 0 }}\n");
                }
            }
            format!(
                "{text}{option}\n%%\n{}",
                rules.replace(" |", " { 0 } |").replace(" ;", " { 0 } ;")
            )
        },
    )
}

#[test]
fn recovery_gives_a_value_whenever_the_grammar_has_the_means() {
    check_some(400, 100, grammar_with_values(), |text| {
        let analysis = analyse(&text, Algorithm::Ielr).filter(|it| !it.grammar.is_cyclic)?;
        let (grammar, tables) = (&analysis.grammar, tables(&analysis));
        if !analysis.table.conflicts.is_empty() {
            return None;
        }
        let inputs = all_inputs(grammar, 4);
        let parse = |input: &[SymbolId]| match tables.covers {
            [] => runtime::parse_recovering(checker(tables), 0, source(input)),
            _ => runtime::parse_recovering(Lagging::new(checker(tables)), 0, source(input))
                .map(Lagging::finish),
        };
        let is_sentence =
            |input: &[SymbolId]| goes_on(&analysis, &[input, &[SymbolId::END]].concat());
        let is_free = |input: &[SymbolId]| input.iter().all(|&it| grammar.can_make_up(it));
        let lacks = !crate::workbench::means::lacks(analysis.users_grammar()).is_empty();
        let has_free_sentence = inputs.iter().any(|it| is_free(it) && is_sentence(it));
        assert!(!(lacks && has_free_sentence));
        assert!(
            !(lacks && parse(&[]).value.is_some())
                || grammar.has_error_rules()
                || !grammar.panic.is_empty()
        );
        if has_free_sentence || (!lacks && analysis.table.resolutions.is_empty()) {
            for input in inputs.iter().step_by(3) {
                let (parsed, names) = (parse(input), grammar.names(input));
                assert_eq!(parsed.errors.is_empty(), is_sentence(input), "{names:?}");
                assert_eq!(parsed.value.map(|it| it.symbols.len()), Some(1), "{names:?}");
            }
        }
        Some(())
    });
}
