use super::messages;
use crate::parsers::{cpp, merging, split};
use lrgen_runtime::ErrorKind;
use pretty_assertions::assert_eq;

#[test]
fn a_declaration_wins_where_both_readings_fit() {
    for (input, reading) in [
        ("T(x);", "(declare T x)"),
        ("T(*x) = y + 1;", "(declare T (pointer x) (+ y 1))"),
        ("T(((x))) + 1;", "(+ (convert T x) 1)"),
        ("T(x * y);", "(convert T (* x y))"),
        ("T x = U(y);", "(declare T x (convert U y))"),
    ] {
        assert_eq!(cpp::parse(&format!("{input} z; {input}")).unwrap(), [reading, "z", reading]);
    }
}

#[test]
fn only_the_surviving_readings_actions_run() {
    let mut log = Vec::new();
    assert_eq!(merging::late::parse("1, 2, 3, 4 >", &mut log), Ok(4));
    assert_eq!(merging::late::parse("1, 2 <", &mut log), Ok(2));
    assert_eq!(log, ["right", "left"]);
    let error = merging::late::parse(" 1, 2, 3 >", &mut log).unwrap_err();
    assert_eq!((error.to_string(), error.span()), ("three".into(), 1..10));
}

#[test]
fn a_large_forest_merges_to_the_catalan_number() {
    let catalan = (0..40).fold(1, |last: u128, n| last * (4 * n + 2) / (n + 2));
    assert_eq!(merging::count::parse(&["c"; 41].join("*"), &mut Vec::new()), Ok(catalan));
}

#[test]
fn merged_readings_share_their_parts() {
    let mut log = Vec::new();
    let mut trees = merging::sum::parse("1+2+3+4", &mut log).unwrap();
    trees.sort();
    assert_eq!(
        trees,
        ["(((1+2)+3)+4)", "((1+(2+3))+4)", "((1+2)+(3+4))", "(1+((2+3)+4))", "(1+(2+(3+4)))"]
    );
    assert_eq!(log.iter().filter(|it| *it == "2+3").count(), 1);
    assert_eq!(merging::sum::parse("1+2+3+4+5+6+7+8", &mut log).unwrap().len(), 429);
}

#[test]
fn a_mid_rule_action_sees_and_changes_its_own_reading() {
    let mut readings = merging::middle::parse("- - - !", &mut Vec::new()).unwrap();
    readings.sort();
    assert_eq!(readings, ["11 2 2", "12 1 1"]);
}

#[test]
fn a_keyword_keeps_its_value_beside_an_identifier_without_one() {
    assert_eq!(merging::keyword::parse(", KEY !", &mut Vec::new()), Ok("KEY"));
    assert_eq!(merging::keyword::parse(", KEY ?", &mut Vec::new()), Ok("name"));
}

#[test]
fn only_a_shared_value_needs_clone() {
    assert_eq!(merging::unique::parse("7 a b", &mut Vec::new()).unwrap().0, "7 ab or 7 a_b");
    let error = merging::shared::parse("7 a b", &mut Vec::new()).err().unwrap();
    assert_eq!(
        error.to_string(),
        "readings that `%merge` joins share this word, so its type must implement `Clone`"
    );
}

#[test]
fn an_open_ambiguity_shows_its_span_and_both_readings() {
    let error = merging::open::parse("  x - x - x", &mut Vec::new()).unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Ambiguous, 2..11));
    for reading in ["`open[open '-' open] '-' open", "`open '-' open[open '-' open"] {
        assert!(error.to_string().contains(reading), "{error}");
    }
}

#[test]
fn hidden_left_recursion() {
    assert_eq!(merging::hidden::parse(".!!!", &mut Vec::new()), Ok(3));
}

#[test]
fn expected_tokens_come_from_every_stack() {
    for (input, expected) in [
        ("T(x) y", &["'='", "'+'", "'*'", "';'"][..]),
        ("T(x;", &["'='", "'+'", "'*'", "')'"]),
        ("T x + 1;", &["'='", "';'"]),
    ] {
        assert_eq!(cpp::parse(input).unwrap_err().expected(), expected, "{input}");
        assert_eq!(cpp::parse_recovering(input).errors[0].expected(), expected, "{input}");
    }
}

#[test]
fn recovery_works_whether_or_not_the_stack_is_split() {
    let parsed = cpp::parse_recovering("T(x); a + 1 T(y) + 2; T(z;");
    assert_eq!(messages(&parsed.errors), ["missing ';'", "missing ')'"]);
    assert_eq!(
        parsed.value.unwrap(),
        ["(declare T x)", "(+ a 1)", "(+ (convert T y) 2)", "(declare T z)"]
    );
    let parsed = cpp::parse_recovering("T(x) y; z z;");
    assert_eq!(
        (parsed.value.unwrap()[0].as_str(), parsed.errors[0].span()),
        ("(declare T x)", 5..6)
    );
}

#[test]
fn the_push_parser_splits_too() {
    let mut parser = cpp::Parser::new();
    for (token, span) in cpp::tokenize("T(x)") {
        parser.feed(token.unwrap(), span).unwrap();
    }
    assert_eq!(parser.expected(), ["'='", "'+'", "'*'", "';'"]);
    assert!(parser.feed(cpp::Token::RParen, 4..5).is_err() && !parser.is_complete());
    parser.feed(cpp::Token::Semicolon, 4..5).unwrap();
    assert_eq!(parser.finish().unwrap(), ["(declare T x)"]);
}

#[test]
fn a_deep_forest_needs_no_call_stack_and_a_large_one_is_refused() {
    let test = || {
        let list = "1,".repeat(100_000);
        assert_eq!(merging::late::parse(&format!("{list}1>"), &mut Vec::new()), Ok(100_001));
        assert!(merging::late::parse(&list, &mut Vec::new()).unwrap_err().is_incomplete());
        let error = merging::open::parse(&"x-".repeat(1000), &mut Vec::new()).unwrap_err();
        assert_eq!(
            error.to_string(),
            "the input has too many readings: the limit of the parse forest is 3000000 parts"
        );
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn a_question_or_a_refused_token_adds_nothing_to_the_forest() {
    let mut parser = split::Parser::new();
    for (token, span) in split::tokenize(&format!("a{}", "r".repeat(400))) {
        parser.feed(token.unwrap(), span).unwrap();
        assert!(parser.expected().contains(&"'r'") && parser.feed(split::Token::A, 0..0).is_err());
    }
    parser.feed(split::Token::Q, 0..0).unwrap();
    assert_eq!(parser.finish(), Ok(()));
}
