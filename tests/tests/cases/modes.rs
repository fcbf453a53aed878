//! Modes, `until`, `nested`, layout and byte input.

use super::messages;
use crate::parsers::{binary, blocks, lua, modes, template};
use lrgen_runtime::ErrorKind;
use pretty_assertions::assert_eq;

fn all_errors<T>(parsed: lrgen_runtime::Parsed<T>) -> Vec<(String, std::ops::Range<usize>)> {
    parsed.errors.iter().map(|it| (it.to_string(), it.span())).collect()
}

#[test]
fn strings_nest_through_their_holes() {
    let items = modes::parse(r#"a "b \(c (d) "e\(f)") g" /* x /* y */ z */ / ! HEY . h"#).unwrap();
    assert_eq!(items, ["a", "<b {c (d) <e{f}>} g>", "slash", "HEY!", "h"]);
    let variables = [("a", "x"), ("b", "y")].into();
    let text = r#"{ {{ upper("$ ${ "<${a}>" + b }") }}{# a {# b #} #} }}"#;
    assert_eq!(template::parse(text, &variables).unwrap(), "{ $ <X>Y }}");
}

#[test]
fn a_closer_repeats_part_of_its_opener() {
    let items = modes::parse("[==[ ]] ]=] ]==] [[]] <<END\nEN\n END\nEND a").unwrap();
    assert_eq!(items, ["[==[ ]] ]=] ]==]", "[[]]", "<<END\nEN\n END\nEND", "a"]);
    let arena = bumpalo::Bump::new();
    assert_eq!(lua::parse("--[[ a ]] x = 1 --[=[\n]] ]=] y = 2 --[ z", &arena).unwrap().len(), 2);
}

#[test]
fn what_is_never_closed_is_one_error_at_its_opener() {
    for (text, message, span) in [
        ("a /* b /* c */ d", "unclosed comment: this '/*' is never closed", 2..4),
        ("a [=[ ]]", "unclosed long string: this '[=[' is never closed", 2..5),
        ("(a \"b", "unclosed string: this opening quote is never closed", 3..4),
        ("\"a\\(\"b\" c", "unclosed interpolation: this '\\(' is never closed", 2..4),
        ("a \"b\nc \"d\" e", "unclosed string: this opening quote is never closed", 2..3),
    ] {
        assert_eq!(
            all_errors(modes::parse_recovering(text)),
            [(message.into(), span.clone())],
            "{text}"
        );
        let error = modes::parse(text).unwrap_err();
        assert_eq!(
            (error.kind(), error.to_string(), error.span()),
            (ErrorKind::Lexical, message.into(), span)
        );
    }
}

#[test]
fn brackets_of_the_main_mode_are_left_to_the_parser() {
    assert_eq!(modes::parse("a ) b").unwrap_err().kind(), ErrorKind::Syntax);
    assert_eq!(messages(&modes::parse_recovering("(a").errors), ["missing ')'"]);
}

/// With a quadratic search, these would take minutes.
#[test]
fn many_openers_are_one_error() {
    for opener in ["/* c ", "[=[ "] {
        assert_eq!(modes::parse_recovering(&opener.repeat(200_000)).errors.len(), 1);
    }
    assert_eq!(
        blocks::parse_recovering(&format!("f(\n{}", "g(a)\n".repeat(50_000))).errors.len(),
        1
    );
}

#[test]
fn modes_have_a_limit() {
    let nested = |depth: usize| format!("{}{}", "(".repeat(depth), ")".repeat(depth));
    assert!(modes::parse(&nested(50)).is_ok());
    let message = "the input is nested too deeply: the lexer's depth limit is 50 modes";
    assert_eq!(all_errors(modes::parse_recovering(&nested(51))), [(message.into(), 50..51)]);
}

#[test]
fn layout_follows_python() {
    for text in [
        "a:\n  b:\n    c\n  d\ne\n",
        "a:\n\tb:\n\t\tc\n\td\ne",
        "\u{FEFF}a:\r\n  b:\r\n\r\n    c\r\n  d\r\ne\r\n",
        "a:\r  b:\r    c\r  d\re\r",
        "\n  # x\na: # y\n  b:\n# z\n    c\n     \n   \x0C  d\n\x0Ce\n   ",
        "a\\\n:\n  b \\\n:\n    c\n  d /* x\ny */\ne",
    ] {
        assert_eq!(blocks::parse(text).unwrap(), "a { b { c; } d; } e;", "{text:?}");
    }
    assert_eq!(
        blocks::parse("a:\n  f(b,\nc, [\n      d]\n)\n  \"x\n{ y\n}\"").unwrap(),
        "a { f(b,c,[d]); string; }"
    );
    assert_eq!(blocks::parse("").unwrap(), "");
}

#[test]
fn bad_indentation_is_one_error_that_says_so() {
    for (text, word, span) in [
        ("a\n  b\n  c\nd\n", "unexpected indent", 4..5),
        ("a:\n    b\n  c\n  d\ne\n", "matches no", 11..12),
        ("a:\n\tb\n        c\nd\n", "tabs", 14..15),
    ] {
        let errors = all_errors(blocks::parse_recovering(text));
        assert!(
            matches!(&errors[..], [(said, at)] if said.contains(word) && *at == span),
            "{errors:?}"
        );
    }
}

#[test]
fn one_missing_bracket_is_one_error() {
    let text = format!("f(a\n{}", "g:\n  h(b)\n".repeat(10));
    let parsed = blocks::parse_recovering(&text);
    assert_eq!(messages(&parsed.errors), ["missing ')'"]);
    assert_eq!(parsed.value.unwrap(), format!("f(a);{}", " g { h(b); }".repeat(10)));
}

#[test]
fn input_need_not_be_text() {
    assert_eq!(binary::parse(b"\xff\x80, <\xfe\0>, 12, !").unwrap(), [2, 4, 12, 15]);
    let input = b"\xff, \x01";
    let error = binary::parse(input).unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Lexical, 3..4));
    assert!(error.render_bytes(input).to_string().contains("1:4"), "{}", error.render_bytes(input));
}
