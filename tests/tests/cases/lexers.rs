use super::messages;
use crate::parsers::{actions, handwritten, keywords, own_enum, recogniser};
use logos::Logos;
use lrgen_runtime::ErrorKind;
use lrgen_tests::support::{Piece, Word};
use pretty_assertions::assert_eq;
use std::cell::Cell;

#[test]
fn a_failed_conversion_is_an_error_with_a_span() {
    for (input, message) in [
        (
            "1, 99999999999999999999",
            "invalid number '99999999999999999999': number too large to fit in target type",
        ),
        (
            "1, 0xffffffffffffffffff",
            "invalid HEX '0xffffffffffffffffff': number too large to fit in target type",
        ),
    ] {
        let error = actions::parse(input, &mut Vec::new(), 1).unwrap_err();
        assert_eq!(
            (error.kind(), error.span(), error.to_string()),
            (ErrorKind::Lexical, 3..23, message.into())
        );
    }
}

#[test]
fn the_users_enum_with_borrowed_payloads_and_extras() {
    assert_eq!(own_enum::parse("let a = 1\n\nlet = b 2"), Ok(vec![(("a", 0), 1), (("b", 2), 2)]));
    for (input, message, span) in [
        ("let a = é", "unexpected character 'é'; expected byte", 8..10),
        ("let a = 256", "TooLarge", 8..11),
        ("let a ~ 1", "expected '=', found '~'", 6..7),
    ] {
        let error = own_enum::parse(input).unwrap_err();
        assert_eq!((error.to_string(), error.span()), (message.into(), span));
    }
    let parsed = own_enum::parse_recovering("let a ~ = 256 let b = 2");
    assert_eq!(messages(&parsed.errors), ["expected '=', found '~'", "TooLarge"]);
    assert_eq!(parsed.value, Some(vec![(("a", 0), 0), (("b", 0), 2)]));
}

#[test]
fn a_lexer_that_the_caller_sets_up() {
    let lexer = |text| Word::lexer_with_extras(text, 7).spanned();
    let described =
        |text| lexer(text).map(|(token, span)| (token.map_err(|it| format!("{it:?}!")), span));
    assert_eq!(own_enum::try_parse_tokens(described("let a = 1")), Ok(vec![(("a", 7), 1)]));
    assert_eq!(
        own_enum::try_parse_tokens(described("let a = 999")).unwrap_err().to_string(),
        "TooLarge!"
    );
    let silent = lexer("let ?").map(|(token, span)| (token.map_err(|_| ()), span));
    let parsed = own_enum::try_parse_tokens_recovering(silent);
    assert_eq!(
        (messages(&parsed.errors), parsed.errors[0].span()),
        (vec!["invalid token; expected name or '='".to_owned()], 4..5)
    );
}

/// The mid-rule action after `(` and the action after `)` both run before the next token is read.
#[test]
fn actions_steer_a_handwritten_lexer() {
    let depth = Cell::new(0);
    let tokens = "1(2(3)4)5".char_indices().map(|(index, character)| {
        let token = match (character, character.to_digit(10)) {
            ('(', _) => Piece::Open,
            (_, None) => Piece::Close,
            (_, Some(digit)) if depth.get() == 1 => Piece::Item(digit),
            _ => Piece::Text(character.to_string()),
        };
        (token, index..index + 1)
    });
    let mut out = String::new();
    assert_eq!(handwritten::parse_tokens(tokens, &depth, &mut out), Ok(vec![2, 4]));
    assert_eq!(out, "1[2]3[4]5");
}

#[test]
fn keywords_ignore_case_and_fall_back() {
    let parsed = keywords::parse("SeLeCt Order, by FROM order ORDER By BY").unwrap();
    assert_eq!(parsed, (vec!["Order".into(), "by".into()], "order".into(), Some("BY".into())));
    let error = keywords::parse("select from from t").unwrap_err();
    assert_eq!(error.to_string(), "expected name, found 'from'");
    assert_eq!(error.expected(), ["NAME", "\"order\"", "\"by\""]);
}

#[test]
fn a_repair_inserts_a_fallback_keyword_only_as_a_keyword() {
    for text in ["select", "select from t", "select a, from t", "select a from"] {
        let parsed = keywords::parse_recovering(text);
        let inserted = Vec::from_iter(parsed.errors[0].edits().iter().map(|it| it.text.as_str()));
        assert!(
            !inserted.concat().contains("by") && !inserted.concat().contains("order"),
            "{text}"
        );
    }
    let parsed = keywords::parse_recovering("select a from t order x");
    assert_eq!(parsed.value, Some((vec!["a".into()], "t".into(), Some("x".into()))));
}

#[test]
fn a_literal_beats_a_pattern_and_an_earlier_pattern_a_later() {
    assert_eq!(keywords::parse("AB! Exact").unwrap().1, "upper");
    assert_eq!(keywords::parse("Ab! Exact").unwrap().1, "any");
    assert_eq!(
        keywords::parse("Ab! exact").unwrap_err().to_string(),
        "expected 'Exact', found name"
    );
    assert_eq!(keywords::parse("select selects from t").unwrap().0, ["selects"]);
}

#[test]
fn rules_may_shift_the_end_of_the_input() {
    use recogniser::Token::{DEDENT, INDENT, WORD};
    let parse = |tokens: &[recogniser::Token]| {
        recogniser::parse_tokens(tokens.iter().map(|&it| (it, 0..1)))
    };
    assert_eq!(parse(&[INDENT, WORD, INDENT, INDENT, DEDENT]), Ok(()));
    assert_eq!(
        parse(&[INDENT, DEDENT, WORD]).unwrap_err().to_string(),
        "expected end of file, found WORD"
    );
}
