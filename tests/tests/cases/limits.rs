use crate::parsers::{calc, deep, drops, error_rules, json, panic_mode, statements};
use lrgen_runtime::ErrorKind;
use lrgen_tests::support::Ledger;
use std::collections::HashSet;

fn on_a_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn a_million_parentheses() {
    on_a_small_stack(|| {
        let input = format!("{}7{}", "(".repeat(1_000_000), ")".repeat(1_000_000));
        assert_eq!(calc::parse(&input), Ok(7.0));
    });
}

#[test]
fn a_token_of_a_megabyte() {
    on_a_small_stack(|| {
        let input = format!("\"{}\"", "é\\n".repeat(250_000));
        assert!(json::parse(&input) == Ok(json::Value::String("é\n".repeat(250_000).into())));
    });
}

#[test]
fn past_the_depth_limit_comes_an_error() {
    let nested = |depth| format!("{}{}", "[".repeat(depth), "]".repeat(depth));
    // The innermost array also stacks its empty list and its `]`.
    assert!(json::parse(&nested(1998)).is_ok());
    let error = json::parse(&nested(1999)).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the input is nested too deeply: the parser's depth limit is 2000 symbols"
    );
    assert_eq!((error.kind(), error.span()), (ErrorKind::TooDeep, 1999..2000));
    assert_eq!(json::parse_recovering(&nested(1999)).errors, [error]);
}

#[test]
fn a_list_does_not_grow_the_stack() {
    let input = format!("[{}0]", "0,".repeat(10_000));
    assert!(matches!(json::parse(&input), Ok(json::Value::Array(items)) if items.len() == 10_001));
}

#[test]
fn the_cap_limits_the_reports_and_not_the_parse() {
    let parsed = calc::parse_recovering(&("(".repeat(100_000) + "7"));
    assert_eq!((parsed.value, parsed.errors.len()), (Some(7.0), 101));
    assert_eq!(parsed.errors[100].to_string(), "too many errors: only the first 100 are reported");

    let input = "a = 1 + 1 ".repeat(1000);
    let parsed = statements::parse_recovering(&input, &mut 0);
    let mended = statements::parse(&"a = 1 + 1; ".repeat(1000), &mut 0).ok();
    assert_eq!((parsed.value, parsed.errors.len()), (mended, 101));
    assert_eq!(parsed.errors[100].kind(), ErrorKind::TooManyErrors);

    let parsed = panic_mode::parse_recovering(&"print + + 1; ".repeat(1000));
    assert_eq!(parsed.value.unwrap(), ["print <expr>+1"; 1000]);

    let mut log = Vec::new();
    assert_eq!(
        error_rules::parse_recovering(&"1 + + ; 1; 1; ".repeat(200), &mut log).errors.len(),
        101
    );
    assert_eq!(log.iter().filter(|it| it.ends_with("expected N, found '+'")).count(), 200);
}

/// Each of these takes minutes if every question walks down the whole stack.
#[test]
fn errors_and_questions_on_a_deep_stack() {
    let parsed = deep::parse_recovering(&("a".repeat(200_000) + &"?aaa)aaa".repeat(5000)));
    assert_eq!((parsed.value, parsed.errors.len()), (Some(230_000), 4));

    let mut parser = deep::Parser::new();
    for _ in 0..200_000 {
        parser.feed(deep::Token::A, 0..1).unwrap();
        assert!(parser.expected() == ["'a'", "'('", "$end"] && parser.is_complete());
    }
    assert_eq!(parser.finish(), Ok(200_000));
}

#[test]
fn a_hundred_thousand_brackets_are_closed() {
    let input = format!("a = {}1", "(".repeat(100_000));
    let parsed = statements::parse_recovering(&input, &mut 0);
    assert_eq!((parsed.value.as_deref(), parsed.errors.len()), (Some("a=1;"), 1));
    assert!(parsed.errors[0].is_incomplete());
}

#[test]
fn values_are_dropped_once_on_every_path() {
    use drops::Token::*;
    let mut random = fastrand::Rng::with_seed(1);
    let mut paths = HashSet::new();
    for round in 0..6000 {
        let ledger = Ledger::default();
        let nesting = if round % 50 == 0 { 14 } else { 0 };
        let kinds = (0..random.usize(..12)).map(|_| random.u8(..14)).collect::<Vec<_>>();
        let token = |kind| match kind {
            0 => Minus,
            1 => LBracket,
            2 => RBracket,
            3 | 4 => LParen,
            5 => RParen,
            6 => Bang,
            7 => Question,
            8 => Eq,
            9 => Caret,
            _ => VALUE(ledger.value()),
        };
        let first = if round % 5 == 0 { 10 } else { 9 };
        let first = if nesting > 0 { 9 } else { first };
        let all = [first].into_iter().chain(vec![1; nesting]).chain(kinds);
        let tokens: Vec<_> =
            all.enumerate().map(|(index, kind)| (token(kind), index..index + 1)).collect();
        let errors = match round % 3 {
            0 => drops::parse_tokens(tokens, &ledger).err().into_iter().collect(),
            1 => drops::parse_tokens_recovering(tokens, &ledger).errors,
            _ => {
                let mut parser = drops::Parser::new(&ledger);
                tokens
                    .into_iter()
                    .filter_map(|(token, span)| parser.feed(token, span).err())
                    .collect()
            }
        };
        paths.extend(
            errors
                .iter()
                .flat_map(|it| [format!("{:?}", it.kind()), format!("{:?}", it.recovery())]),
        );
        assert_eq!(ledger.dropped.get(), ledger.made.get());
    }
    for path in [
        "Syntax",
        "Action",
        "TooDeep",
        "Some(Entry)",
        "Some(ErrorRule)",
        "Some(Panic)",
        "Some(Repair)",
        "None",
    ] {
        assert!(paths.contains(path), "no input took the path {path}");
    }
}
