//! Documents of random grammars follow edits as a fresh parse would.

use super::random::{self, analyse, check};
use crate::grammar::Algorithm;
use crate::table::packed::Packed;
use lrgen_runtime::__private::{Language, Lexed, Role, Span, Syntax, Tables};
use lrgen_runtime::LexError;
use lrgen_runtime::tree::Document;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

#[path = "../../../tests/src/trees.rs"]
mod checks;

/// A symbol's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Kind(usize);

impl Language for Kind {
    const SYNTAX: &'static Syntax =
        &Syntax { tables: &Tables::EMPTY, start: 0, roles: &[], lex, has_callbacks: false };
    const TRIVIA: Self = Self(usize::MAX);
    const KINDS: &'static [Option<Self>] = &{
        let (mut kinds, mut index) = ([None; 64], 0);
        while index < kinds.len() {
            kinds[index] = Some(Self(index));
            index += 1;
        }
        kinds
    };
}

/// The tokens `a` to `d`, between spaces.
fn lex(text: &str, _: bool) -> Lexed<u16> {
    let Some(start) = text.find(|it| it != ' ') else { return Lexed::End };
    let span = Span { start, end: start + 1 };
    "abcd"
        .find(&text[span.range()])
        .map_or(Lexed::Invalid(LexError::default(), span), |it| Lexed::Token(it as u16 + 2, span))
}

#[test]
fn edits_give_the_tree_of_a_fresh_parse() {
    let symbols = [
        random::symbols(),
        random::symbols(),
        vec!["error", "A*", "B+", "c?", "separated(C, d)", "(a b)*"],
    ]
    .concat();
    let recovery =
        select(vec!["", "", "%panic A", "%error e \"\" on a skip\n%error f \"\" insert b"]);
    let sentences = vec(vec(0..6usize, 40), 30);
    check(
        200,
        (random::precedences(), recovery, random::rules(symbols, true), sentences, any::<u64>()),
        |(precedences, recovery, rules, choices, seed)| {
            let text = format!("{precedences}{recovery}\n%%\ntop: (S d)*;\n{rules}");
            let Some(analysis) = analyse(&text, Algorithm::Lalr).filter(|it| !it.grammar.is_cyclic)
            else {
                return;
            };
            let grammar = &analysis.grammar;
            let roles = grammar.rules.iter().map(|rule| {
                [Role::Node, Role::Hidden, Role::First, Role::Append]
                    .into_iter()
                    .find(|it| format!("{it:?}") == crate::emit::tree::role(grammar, rule))
                    .unwrap()
            });
            let mut packed = Packed::new(grammar, &analysis.table, None).unwrap();
            (packed.options.max_depth, packed.options.max_errors) =
                (if seed % 2 == 0 { 5000 } else { 7 }, 4);
            let start = grammar.rules[0].rhs[0].0 as u16;
            let syntax = Box::leak(Box::new(Syntax {
                tables: random::leak(packed),
                start,
                roles: Vec::from_iter(roles).leak(),
                ..*Kind::SYNTAX
            }));
            let fresh = |text: &str| Document::<Kind>::with_syntax(syntax, text);

            // Wide gaps keep tokens out of each other's lookahead, so that small subtrees are reused too.
            let mut random = fastrand::Rng::with_seed(seed);
            let words = |choices: &Vec<usize>| {
                random::sentence(grammar, choices)
                    .map(|it| grammar.names(&it).join(&" ".repeat(1 + choices[0] * 8)) + " ")
            };
            let start: String = choices
                .iter()
                .filter_map(words)
                .filter(|it| fresh(it).errors().is_empty())
                .take(12)
                .collect();
            checks::edit_at_random(&mut random, &start, &["a", "b", "c", "d", " ", "?"], 12, fresh);
        },
    );
}
