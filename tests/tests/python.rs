//! The Python grammar against CPython 3.11, on its standard library and on damaged copies of it.

use lrgen_tests::cpython::Python;
use lrgen_tests::mutate::{mistype, mutate};
use lrgen_tests::python::{self, Token};
use std::collections::BTreeMap;

#[test]
fn the_sample_is_accepted() {
    python::parse(include_str!("../inputs/sample.py")).unwrap();
}

#[test]
#[ignore = "needs Python 3.11"]
fn the_standard_library_and_its_layout() {
    let mut judge = Python::start();
    let files = judge.library();
    println!("{} files", files.len());
    for (path, text) in files {
        let (ours, theirs) = (python::parse(&text), judge.parse(&text));
        assert_eq!(ours.is_ok(), theirs.is_ok(), "{path}: {ours:?} {theirs:?}");
        if ours.is_ok() {
            let shape = python::tokenize(&text).filter_map(|(token, _)| match token.unwrap() {
                Token::NEWLINE => Some(';'),
                Token::INDENT => Some('{'),
                Token::DEDENT => Some('}'),
                _ => None,
            });
            assert_eq!(shape.collect::<String>(), judge.shape(&text), "{path}");
        }
    }
}

/// What CPython checks and the grammar does not, by a part of its message.
const BEYOND_THE_GRAMMAR: [(&str, &str); 5] = [
    ("f-string", "the inside of an f-string"),
    ("(unicode error)", "an escape in a string"),
    ("(value error)", "an escape in a string"),
    ("unexpected EOF while parsing", "a backslash that continues the last line"),
    ("cannot delete starred", "a starred target of `del`"),
];

/// The grammar takes any expression before a block of cases; see its rule `match`.
fn has_cases_without_match(text: &str) -> bool {
    let tokens: Vec<_> = python::tokenize(text).map(|it| it.0.unwrap()).collect();
    let is_layout = |token: &Token| matches!(token, Token::INDENT | Token::DEDENT);
    let lines: Vec<Vec<Token>> = tokens
        .split(|it| *it == Token::NEWLINE)
        .map(|line| line.iter().copied().filter(|it| !is_layout(it)).collect())
        .collect();
    lines.windows(2).any(|pair| match (&pair[0][..], &pair[1][..]) {
        ([Token::Match, _, .., Token::Colon], _) => false,
        ([.., Token::Colon], [Token::Case, _, ..]) => true,
        _ => false,
    })
}

/// A run of whole statements, so that many small texts can be judged in the time of a few files.
fn excerpt<'a>(random: &mut fastrand::Rng, text: &'a str) -> &'a str {
    let mut cuts = vec![0];
    cuts.extend(
        text.match_indices("\ndef ").chain(text.match_indices("\nclass ")).map(|it| it.0 + 1),
    );
    cuts.push(text.len());
    cuts.sort_unstable();
    let first = random.usize(..cuts.len() - 1);
    &text[cuts[first]..cuts[first + 1]]
}

#[test]
#[ignore = "needs Python 3.11"]
fn damaged_copies() {
    const COPIES: usize = 10_000;
    let seed = std::env::var("LRGEN_SEED").map_or(1, |it| it.parse().unwrap());
    let (mut random, mut judge) = (fastrand::Rng::with_seed(seed), Python::start());
    let (files, mut tally) = (judge.library(), BTreeMap::<&str, usize>::new());
    while tally.values().sum::<usize>() < COPIES {
        let file = &files[random.usize(..files.len())].1;
        let source = if random.u8(..10) == 0 {
            include_str!("../inputs/sample.py")
        } else {
            excerpt(&mut random, file)
        };
        let tokens: Vec<_> = python::tokenize(source)
            .filter(|it| it.0.is_ok() && !it.1.is_empty())
            .map(|it| it.1)
            .collect();
        if tokens.is_empty() || source.len() > 10_000 {
            continue;
        }
        let text = if random.u8(..3) == 0 {
            mistype(&mut random, source, "\"'()[]{}:,.=*\\#0_ \t\n\x0C")
        } else {
            mutate(&mut random, source, &tokens, 2)
        };
        let outcome = match (python::parse(&text), judge.parse(&text)) {
            (Ok(()), Ok(())) => "both accept",
            (Err(_), Err(_)) => "both reject",
            (Ok(()), Err(_)) if has_cases_without_match(&text) => "cases after no `match`",
            (Ok(()), Err(said)) => {
                let known = BEYOND_THE_GRAMMAR.iter().find(|it| said.contains(it.0));
                known.unwrap_or_else(|| panic!("{text}\n{said}")).1
            }
            (Err(error), Ok(())) => panic!("{}", error.render(&text)),
        };
        *tally.entry(outcome).or_default() += 1;
    }
    println!("{tally:#?}");
    assert!(tally["both accept"] > COPIES / 10 && tally["both reject"] > COPIES / 10);
    assert!(tally["both accept"] + tally["both reject"] >= COPIES * 99 / 100);
}
