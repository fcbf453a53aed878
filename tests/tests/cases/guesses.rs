//! What the author meant: edits, related places, and what a grammar can add to them.

use super::messages;
use crate::parsers::{cpp, hinted, json, lua, statements};
use lrgen_runtime::{Error, ErrorKind, LineIndex, Recovery};
use lrgen_tests::python;
use lrgen_tests::slips::apply;
use pretty_assertions::assert_eq;

fn lua_errors(text: &str) -> Vec<Error> {
    lua::parse_recovering(text, &bumpalo::Bump::new()).errors
}

/// The text after the edits of its only error.
fn mended(text: &str, errors: &[Error]) -> String {
    assert_eq!(errors.len(), 1, "{text}: {:?}", messages(errors));
    apply(text, errors[0].edits())
}

fn labels<'a>(text: &'a str, error: &'a Error) -> Vec<(&'a str, &'a str)> {
    error.related().iter().map(|it| (&text[it.span.clone()], it.message.as_str())).collect()
}

#[test]
fn edits_give_back_what_was_meant() {
    for (typed, meant) in [
        ("f(a, b c)", "f(a, b, c)"),
        ("f(a))", "f(a)"),
        ("f(a]", "f(a)"),
        ("if a = b then end", "if a == b then end"),
        ("if a =< b then end", "if a <= b then end"),
        ("if a return end", "if a then return end"),
        ("retrun a", "return a"),
        ("whlie a < b do f() end", "while a < b do f() end"),
        ("f = fucntion(a)\n  g()\n  h()\nend\n", "f = function(a)\n  g()\n  h()\nend\n"),
        ("if a then\n  f()\ng()\nh()\n", "if a then\n  f()\nend\ng()\nh()\n"),
        (
            "do\r\n\tif a then\r\n\t\tf()\r\n\tg()\r\nend",
            "do\r\n\tif a then\r\n\t\tf()\r\n\tend\r\n\tg()\r\nend",
        ),
        ("if a then f() else\n  g()\nedn\nx = 'é'", "if a then f() else\n  g()\nend\nx = 'é'"),
    ] {
        assert_eq!(mended(typed, &lua_errors(typed)), meant);
        let document = lua::Document::new(typed);
        assert_eq!(apply(typed, document.errors()[0].edits()), meant);
    }
    for (typed, meant) in
        [("[ture]", "[true]"), ("[[1), 2]", "[[1], 2]"), ("{\"a\" = 1}", "{\"a\" : 1}")]
    {
        assert_eq!(mended(typed, &json::parse_recovering(typed).errors), meant);
    }
    for (typed, meant) in [
        ("if a\n    b\nelse:\n    c\n", "if a:\n    b\nelse:\n    c\n"),
        ("x = [f(a)),\n     b]\ny\n", "x = [f(a),\n     b]\ny\n"),
        ("if a =! b: c\n", "if a != b: c\n"),
    ] {
        assert_eq!(mended(typed, &python::parse_recovering(typed).errors), meant);
    }
}

#[test]
fn a_lost_end_is_found_thousands_of_tokens_back() {
    let function = "function f(a)\n  if a then\n    g(a)\n  end\n  return a\nend\n";
    let meant = function.repeat(4000);
    let cut = function.len() * 3500 + function.find("  end\n").unwrap();
    let typed = [&meant[..cut], &meant[cut + "  end\n".len()..]].concat();
    let errors = lua_errors(&typed);
    assert!(mended(&typed, &errors) == meant);
    assert_eq!(labels(&typed, &errors[0]), [("if", "this 'if' is never closed")]);
    assert_eq!(lua::Document::new(&typed).errors()[0].edits(), errors[0].edits());
}

#[test]
fn a_misspelt_keyword_gives_the_value_that_was_meant() {
    let arena = bumpalo::Bump::new();
    let parsed = lua::parse_recovering("f() whlie a do g() end", &arena);
    let meant = lua::parse("f() while a do g() end", &arena).ok();
    assert_eq!(format!("{:?}", parsed.value), format!("{meant:?}"));
}

#[test]
fn errors_after_a_repair_that_the_parser_cannot_follow_are_reported_once() {
    let text = "f = fucntion(a) return a end\ng(a b)\nif a = 1 then end\n";
    let errors = lua_errors(text);
    let edits = Vec::from_iter(errors.iter().flat_map(|it| it.edits()).cloned());
    assert_eq!(apply(text, &edits), "f = function(a) return a end\ng(a, b)\nif a == 1 then end\n");
    assert_eq!(errors.iter().map(|it| it.position(text).line).collect::<Vec<_>>(), [1, 2, 3]);
}

#[test]
fn a_token_with_a_value_is_suggested_without_a_placeholder() {
    let text = "def ; x = (1;";
    let parsed = hinted::parse_recovering(text);
    assert_eq!(
        messages(&parsed.errors),
        ["expected name, found ';'; perhaps name is missing", "a parenthesis is still open"]
    );
    assert_eq!(apply(text, parsed.errors[0].edits()), "def a ; x = (1;");
}

#[test]
fn a_guess_is_not_stated_as_a_fact() {
    let errors = statements::parse_recovering("a = 1 2;", &mut 0).errors;
    assert_eq!(
        messages(&errors),
        ["expected '<', '+' or ';', found number; perhaps '<' is missing"]
    );
    let errors = statements::parse_recovering("{{{{{ a = 1", &mut 0).errors;
    assert_eq!(messages(&errors), ["missing ';' and 5 more tokens"]);
}

#[test]
fn a_long_list_names_the_closer_first() {
    let error = lua::parse("f((1 + 2", &bumpalo::Bump::new()).unwrap_err();
    assert_eq!(error.to_string(), "expected ')' or an operator, found end of input");
    assert_eq!(error.found(), Some("$end"));
}

#[test]
fn render_shows_the_text_the_opener_and_the_file() {
    let text = "x = (1 +\n  2\ny = 3";
    assert_eq!(
        lua_errors(text)[0].render_named("a.lua", &LineIndex::new(text)),
        "2 |   2\n  |    ^\nerror at a.lua:2:4: missing ')'\n\
         1 | x = (1 +\n  |     ^\nnote at a.lua:1:5: this '(' is never closed"
    );
    let rendered = lua_errors("retrun abc")[0].render("retrun abc");
    assert!(
        rendered.contains("found name 'abc';") && rendered.ends_with("did you mean `return`?"),
        "{rendered}"
    );
    assert_eq!(labels("f(a))", &lua_errors("f(a))")[0]), [(")", "unmatched ')'")]);
}

#[test]
fn classes_and_display_names() {
    let message = |text| hinted::parse(text).unwrap_err().to_string();
    assert_eq!(message("if 1 2"), "expected ';' or an operator, found number");
    assert_eq!(message(";"), "expected a statement or end of input, found ';'");
}

#[test]
fn entries_by_example_and_by_part_of_a_rule() {
    for (text, message, meant) in [
        ("if x + 1 = y;", "`=` assigns, and `==` compares", "if x + 1 == y;"),
        ("if [a b];", "perhaps you forgot a comma", "if [a, b];"),
        ("if (1 + 2;", "a parenthesis is still open", "if (1 + 2);"),
    ] {
        let parsed = hinted::parse_recovering(text);
        assert_eq!(messages(&parsed.errors), [message]);
        assert_eq!(parsed.errors[0].recovery(), Some(Recovery::Entry));
        assert_eq!(mended(text, &parsed.errors), meant);
        assert_eq!(parsed.value, hinted::parse(meant).ok());
        assert_eq!(hinted::parse(text).unwrap_err().to_string(), message);
    }
    assert!(hinted::parse("x = a = b;").unwrap_err().to_string().starts_with("expected"));
}

#[test]
fn reports_do_not_end_the_parse() {
    let text = "if 0; if (1; if 1 + 0;";
    let parsed = hinted::parse_recovering(text);
    let found = Vec::from_iter(parsed.errors.iter().map(|it| (it.kind(), it.span().start)));
    assert_eq!(found, [(ErrorKind::Action, 3), (ErrorKind::Syntax, 11), (ErrorKind::Action, 20)]);
    assert_eq!(parsed.value.unwrap(), ["0", "1", "(1+0)"]);
    let first = hinted::parse(text).unwrap_err();
    assert_eq!((first.to_string(), first.span()), ("zero".into(), 3..4));
    assert_eq!(hinted::parse_recovering(&"if 0;".repeat(500)).errors.len(), 101);
}

#[test]
fn a_glr_parser_recovers_while_it_is_split() {
    for (typed, meant) in [("T(x; T(y) + z;", "T(x); T(y) + z;"), ("T(x)); T(y);", "T(x); T(y);")] {
        let parsed = cpp::parse_recovering(typed);
        assert_eq!(mended(typed, &parsed.errors), meant);
        assert_eq!(parsed.value, cpp::parse(meant).ok());
    }
}
