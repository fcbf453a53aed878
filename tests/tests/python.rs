//! The Python grammar against CPython 3.11, on its standard library and on damaged copies of it.

use lrgen_tests::cpython::Python;
use lrgen_tests::mutate::{mistype, mutate};
use lrgen_tests::python::{self, Token};
use std::collections::BTreeMap;
use std::ops::Range;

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

/// Whether CPython accepts `text` once each `_` is another name. It refuses some patterns for their `_`.
fn misplaces_wildcard(judge: &mut Python, text: &str) -> bool {
    let mut renamed = text.to_owned();
    for span in names(text).into_iter().rev().filter(|it| &text[it.clone()] == "_") {
        renamed.replace_range(span, "other");
    }
    renamed != text && judge.parse(&renamed).is_ok()
}

fn names(text: &str) -> Vec<Range<usize>> {
    let is_name = |token: &Token| matches!(token, Token::NAME | Token::Match | Token::Case);
    python::tokenize(text).filter(|it| it.0.as_ref().is_ok_and(is_name)).map(|it| it.1).collect()
}

/// How the two answer. It panics if they differ in a way that is not known.
fn compare(judge: &mut Python, text: &str) -> &'static str {
    match (python::parse(text), judge.parse(text)) {
        (Ok(()), Ok(())) => "both accept",
        (Err(_), Err(_)) => "both reject",
        (Ok(()), Err(_)) if misplaces_wildcard(judge, text) => "`_` as a name in a pattern",
        (Ok(()), Err(said)) => {
            let known = BEYOND_THE_GRAMMAR.iter().find(|it| said.contains(it.0));
            known.unwrap_or_else(|| panic!("{text}\n{said}")).1
        }
        (Err(error), Ok(())) => panic!("{text}\n{}", error.render(text)),
    }
}

fn seeded() -> fastrand::Rng {
    fastrand::Rng::with_seed(std::env::var("LRGEN_SEED").map_or(1, |it| it.parse().unwrap()))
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
    let (mut random, mut judge) = (seeded(), Python::start());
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
        *tally.entry(compare(&mut judge, &text)).or_default() += 1;
    }
    println!("{tally:#?}");
    assert!(tally["both accept"] > COPIES / 10 && tally["both reject"] > COPIES / 10);
    assert!(tally["both accept"] + tally["both reject"] >= COPIES * 99 / 100);
}

/// What may follow `match` at the start of a line, with whether that is a statement, and a `match` with its cases.
const AFTER_MATCH: [(&str, bool, bool); 24] = [
    ("(a)", true, true),
    ("(a, *b).c[0] + 1 if d else e, f", true, true),
    ("[0]", true, true),
    ("- 1", true, true),
    ("*a, b", true, true),
    ("[0] = 1", true, false),
    ("[0]: int = 1", true, false),
    ("(a).b, *c = d = 1; e", true, false),
    ("[1:2] += a", true, false),
    ("(a, b=1, **c)", true, false),
    ("(*a)", true, false),
    ("(*a or b, c)", true, false),
    ("* a", true, false),
    ("not in a", true, false),
    (".a", true, false),
    ("not a", false, true),
    ("not a and b, c", false, true),
    ("[]", false, true),
    ("[a for a in b][0]", false, true),
    ("(yield)", false, true),
    ("-a, b := 1", false, true),
    ("match", false, true),
    ("(a) = 1", false, false),
    ("*a, b = c", false, false),
];

fn as_statement_and_subject(rest: &str) -> [String; 2] {
    [format!("match {rest}\n"), format!("match {rest}:\n    case _: pass\n")]
}

#[test]
fn match_is_a_keyword_only_before_cases() {
    for (rest, is_statement, is_subject) in AFTER_MATCH {
        let accepted = as_statement_and_subject(rest).map(|text| python::parse(&text).is_ok());
        assert_eq!(accepted, [is_statement, is_subject], "{rest}");
    }
    assert!(python::parse("other(a):\n    case _: pass\n").is_err());
}

/// Something like an expression, in which each part may be one that only some places allow.
fn phrase(random: &mut fastrand::Rng, depth: usize) -> String {
    const ATOMS: [&str; 10] = ["a", "a", "match", "case", "_", "1", "()", "[]", "(yield)", "{}"];
    #[rustfmt::skip]
    const FORMS: [&str; 36] = [
        "(@)", "(@)", "(@)", "[@]", "[@]", "[@]", "@, @", "@, @", "@, @", "@,", "-@", "+@", "~@", "*@", "*@", "**@",
        "not @", "@(@)", "@[@]", "@.case", "@ + @", "@ ** @", "@ < @", "@ not in @", "not in @", "@ and @", "@ or @",
        "@ if @ else @", "lambda: @", "await @", "match := @", "@ = @", "@ += @", "@: @", "@ for case in @", "@; @",
    ];
    if depth == 0 || random.u8(..5) == 0 {
        return ATOMS[random.usize(..ATOMS.len())].to_owned();
    }
    let mut parts = FORMS[random.usize(..FORMS.len())].split('@');
    let mut text = parts.next().unwrap().to_owned();
    for part in parts {
        let depth = random.usize(depth / 2..depth);
        text += &(phrase(random, depth) + part);
    }
    text
}

#[test]
#[ignore = "needs Python 3.11"]
fn what_follows_match() {
    let (mut random, mut judge) = (seeded(), Python::start());
    let mut accepted = [0, 0];
    let random_lines = (0..30_000).map(|_| phrase(&mut random, 4));
    for rest in AFTER_MATCH.map(|it| it.0.to_owned()).into_iter().chain(random_lines) {
        for (text, count) in as_statement_and_subject(&rest).iter().zip(&mut accepted) {
            *count += usize::from(compare(&mut judge, text) == "both accept");
        }
    }
    assert!(accepted.iter().all(|&count| count > 2000), "{accepted:?}");
}

#[test]
#[ignore = "needs Python 3.11"]
fn soft_keywords_where_names_stood() {
    const COPIES: usize = 3000;
    let (mut random, mut judge) = (seeded(), Python::start());
    let (files, mut tally) = (judge.library(), BTreeMap::<&str, usize>::new());
    // Few files have a `match` statement, and in those `case` and `_` matter most.
    let with_cases = Vec::from_iter(files.iter().filter(|it| it.1.contains("    case ")));
    while tally.values().sum::<usize>() < COPIES {
        let file =
            if random.bool() { random.choice(&files) } else { random.choice(&with_cases).copied() };
        let file = &file.unwrap().1;
        // A method is indented, and so needs a head.
        let methods = Vec::from_iter(file.split("\n    def ").skip(1));
        let source = match random.choice(methods).filter(|_| random.bool()) {
            Some(method) => format!("class A:\n    def {method}\n"),
            None => excerpt(&mut random, file).to_owned(),
        };
        if source.len() > 5000 {
            continue;
        }
        let (mut text, odds) = (source.clone(), random.u8(1..5));
        for span in names(&source).into_iter().rev() {
            if !["match", "case"].contains(&&source[span.clone()]) && random.u8(..odds) == 0 {
                text.replace_range(span, ["match", "match", "case", "_"][random.usize(..4)]);
            }
        }
        *tally.entry(compare(&mut judge, &text)).or_default() += 1;
    }
    println!("{tally:#?}");
    assert!(tally["both accept"] > COPIES * 3 / 4);
}
