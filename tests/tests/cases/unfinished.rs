//! Recovery gives a value for any text, and its message, its edits and that value tell one story.

use super::messages;
use crate::parsers::unfinished::{anchored, program, quoted, ruled, words};
use crate::parsers::{json, lua, panic_mode};
use lrgen_tests::python;
use lrgen_tests::slips::{apply, apply_all};
use pretty_assertions::assert_eq;

#[test]
fn what_is_open_is_finished_or_dropped() {
    for (text, value) in [
        ("let a = b; { let c = d; { let e = [f, ([g", &["a=b", "{c=d {e=[f,([g])]}}"][..]),
        ("let a = b; { let c = (", &["a=b", "{c=(?22..22)}"]),
        // No name can be made up, so `let` and the dot go.
        ("let a = b; { let c = d; let", &["a=b", "{c=d}"]),
        ("{ let a = [b, c.", &["{a=[b,c]}"]),
    ] {
        let parsed = program::parse_recovering(text);
        assert_eq!(parsed.value.unwrap(), value, "{text}");
        let [error] = &parsed.errors[..] else { panic!("{text}: {:?}", parsed.errors) };
        assert!(program::parse(&apply(text, error.edits())).is_ok(), "{text}: {:?}", error.edits());
    }
    assert_eq!(words::parse_recovering("<a:b, c:d, e:").value.unwrap(), ["a:b", "c:d"]);
    assert_eq!(words::parse_recovering("").value.unwrap(), [""; 0]);
}

#[test]
fn every_prefix_has_a_value_and_edits_that_finish_it() {
    let text = "local t = { a = f(g(h[1], 'x'), function(p, ...) if p then return -p end end) }\n\
                for i, v in pairs(t) do while v do repeat t:m(i .. v) until i end end";
    for (_, span) in lua::tokenize(text) {
        let (prefix, arena) = (&text[..span.end], bumpalo::Bump::new());
        let parsed = lua::parse_recovering(prefix, &arena);
        assert!(parsed.value.is_some() && parsed.errors.len() <= 1, "{prefix}");
        let edits = parsed.errors.first().map_or(&[][..], |it| it.edits());
        assert!(lua::parse(&apply(prefix, edits), &arena).is_ok(), "{prefix}: {edits:?}");
    }
}

#[test]
fn a_mechanism_that_would_drop_the_rest_gives_way() {
    let parsed = ruled::parse_recovering("do !; do !");
    assert_eq!(parsed.value.unwrap(), ["do", "do"]);
    assert_eq!(messages(&parsed.errors), ["missing ';'"]);
    assert_eq!(ruled::parse_recovering("do if ! !; do !;").value.unwrap(), ["do", "do"]);
    assert_eq!(ruled::parse_recovering("! !; do !;").value.unwrap(), ["skipped", "do"]);

    let parsed = anchored::parse_recovering("put ( !; put !; put ! ! !; put !;");
    assert_eq!(parsed.value.unwrap(), ["(!)", "!", "?20..25", "!"]);
    assert_eq!(parsed.errors.len(), 2);
    let parsed = panic_mode::parse_recovering("print 1; { print 2; print (3");
    assert_eq!(parsed.value.unwrap(), ["print 1", "{print 2 print (3)}"]);
}

#[test]
fn a_stray_separator_goes_before_data_is_invented() {
    for (text, meant) in [
        ("[1,2,]", "[1,2]"),
        ("[{\"a\": 1,", "[{\"a\": 1}]"),
        ("{\"a\": 1,}", "{\"a\": 1}"),
        ("[[true,\n],\n2]", "[[true\n],\n2]"),
    ] {
        let parsed = json::parse_recovering(text);
        assert_eq!(apply(text, parsed.errors[0].edits()), meant);
        assert_eq!(parsed.value.unwrap(), json::parse(meant).unwrap());
    }
}

#[test]
fn a_closer_goes_to_the_last_of_equal_places() {
    for (text, meant) in [("x = (1 + 2", "x = (1 + 2)"), ("x = (a * b - c", "x = (a * b - c)")] {
        let arena = bumpalo::Bump::new();
        assert_eq!(apply(text, lua::parse_recovering(text, &arena).errors[0].edits()), meant);
    }
}

#[test]
fn a_placeholder_stands_in_for_a_token_that_has_none() {
    let text = "let a = ; let b = [c, , d];";
    let parsed = program::parse_recovering("let a = ; let b = ();");
    assert_eq!(parsed.value.unwrap(), ["a=?7..7", "b=(?19..19)"]);
    assert!(parsed.errors[0].to_string().contains("inserted the missing"), "{:?}", parsed.errors);
    assert!(program::parse(&apply_all(text, &program::parse_recovering(text).errors)).is_ok());
}

#[test]
fn an_unclosed_string_is_closed_where_the_rest_of_its_line_parses() {
    let text = "[\"b, c.d, (e),\n f]";
    let parsed = quoted::parse_recovering(text);
    let message = "unclosed string: this '\"' is never closed";
    assert_eq!(messages(&parsed.errors), [message]);
    assert_eq!(quoted::parse(text).unwrap_err().to_string(), message);
    assert_eq!(apply_all(text, &parsed.errors), "[\"b\", c.d, (e),\n f]");
    assert_eq!(parsed.value.unwrap(), ["\"?\"", "c.d", "(e)", "f"]);

    for (text, meant) in [
        (r#"{"a: 1}"#, r#"{"a": 1}"#),
        (r#"{"a": "b, "c": 1}"#, r#"{"a": "b", "c": 1}"#),
        (r#"["a']"#, r#"["a"]"#),
        (r#""é"#, r#""é""#),
        (r#"{"a": ["b"#, r#"{"a": ["b"]}"#),
        (r#"["a\qb", 1]"#, r#"["a\\qb", 1]"#),
    ] {
        assert_eq!(apply_all(text, &json::parse_recovering(text).errors), meant);
        let document = json::Document::new(text);
        assert_eq!(
            (apply_all(text, document.errors()), document.tree().to_string()),
            (meant.into(), text.into())
        );
    }
    for text in [r#"["a\qb"]"#, "[\"a\tb\"]", "['a]"] {
        assert!(json::parse(text).unwrap_err().to_string().starts_with("invalid token"), "{text}");
        assert!(!json::parse_recovering(text).errors[0].to_string().contains("unclosed"), "{text}");
    }
}

#[test]
fn invalid_text_is_told_whole_with_what_was_expected() {
    let message = "invalid token 'maybe'; expected a value or ']'";
    let error = json::parse("[maybe]").unwrap_err();
    assert_eq!((error.to_string().as_str(), error.span()), (message, 1..6));
    assert_eq!(messages(&json::parse_recovering("[maybe]").errors), [message]);
}

#[test]
fn slips_of_many_kinds_are_put_right() {
    for (text, meant) in [
        ("f[a, b)", "f(a, b)"),
        ("f(a a, b)", "f(a, b)"),
        ("f(a; b)", "f(a, b)"),
        ("x = a < = b", "x = a <= b"),
        ("if a && !b then end", "if a and not b then end"),
        ("if a != b then end", "if a ~= b then end"),
        ("if a then elif b then end", "if a then elseif b then end"),
        ("while a then f() end", "while a do f() end"),
        ("os.exit(1) os.exit(2) os,exit(3)", "os.exit(1) os.exit(2) os.exit(3)"),
    ] {
        let arena = bumpalo::Bump::new();
        assert_eq!(apply_all(text, &lua::parse_recovering(text, &arena).errors), meant);
    }
}

#[test]
fn the_edits_for_a_prefix_keep_its_layout() {
    let text = "class A:\n  def f(self):\n    try:\n      if x:\n        y = g(h([{a: (1),\n          b: 2}]))\n    finally:\n      z\n";
    for (_, span) in python::tokenize(text) {
        let prefix = &text[..span.end];
        let parsed = python::parse_recovering(prefix);
        let edited = apply_all(prefix, &parsed.errors);
        assert!(parsed.value.is_some() && python::parse(&edited).is_ok(), "{edited:?}");
    }
}

#[test]
fn all_the_edits_for_nonsense_give_a_text_that_parses() {
    const WORDS: &str = "a 1 ( ) { } [ ] , . = == - not if then end function return local $ ; 'x'";
    let (mut random, words) = (fastrand::Rng::with_seed(1), Vec::from_iter(WORDS.split(' ')));
    for _ in 0..200 {
        let text = Vec::from_iter((0..random.usize(..20)).map(|_| *random.choice(&words).unwrap()))
            .join(" ");
        let arena = bumpalo::Bump::new();
        let parsed = lua::parse_recovering(&text, &arena);
        let edited = apply_all(&text, &parsed.errors);
        assert!(parsed.value.is_some() && lua::parse(&edited, &arena).is_ok(), "{text}\n{edited}");
        assert_eq!(
            messages(lua::Document::new(&text).errors()),
            messages(&parsed.errors),
            "{text}"
        );
    }
}

#[test]
fn a_later_repair_stays_out_of_an_earlier_one() {
    let text = "{\nlt a = b;";
    assert_eq!(apply_all(text, &program::parse_recovering(text).errors), "{\nlet a = b;}");
}

#[test]
fn a_block_that_a_repair_opens_causes_no_later_error() {
    for text in ["if a:\n= 1\nx = 2\n", "if a:\n  if b:\nc = 1\n"] {
        let errors = python::parse_recovering(text).errors;
        assert_eq!(errors.len(), 1, "{errors:?}");
        assert!(python::parse(&apply_all(text, &errors)).is_ok(), "{:?}", errors[0].edits());
    }
}
