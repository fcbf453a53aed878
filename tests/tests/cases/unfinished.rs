//! Recovery gives a value for a text that ends early, and for one that `error` rules or panic mode would drop.

use super::messages;
use crate::parsers::unfinished::{anchored, program, ruled, words};
use crate::parsers::{json, lua};
use lrgen_tests::slips::apply;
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
}

#[test]
fn a_stray_separator_goes_before_data_is_invented() {
    for (text, meant) in
        [("[1,2,]", "[1,2]"), ("{\"a\": 1,}", "{\"a\": 1}"), ("[[true,\n],\n2]", "[[true\n],\n2]")]
    {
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
