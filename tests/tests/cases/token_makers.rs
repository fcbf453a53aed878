//! What stands between the text and the parser: blocks with parameters, filters and sources.

use super::messages;
use crate::parsers::{documented, fields, filtered};
use pretty_assertions::assert_eq;

#[test]
fn a_block_interns_names_and_an_action_gets_comments() {
    let mut names = Vec::new();
    let text = "// one\n/* two /* 2 */ */ let a; let /* no */ b;\n\n// three\nlet a; // last";
    let items = documented::parse(text, &mut names).unwrap();
    assert_eq!(
        items,
        [(0, vec!["// one", "/* two /* 2 */ */"], 1), (1, vec![], 2), (0, vec!["// three"], 2)]
    );
    assert_eq!(names, ["a", "b"]);
}

#[test]
fn every_entry_point_for_text_goes_through_the_filter() {
    let (text, statements) = ("a +\nb\nc", vec![vec!["a", "b"], vec!["c"]]);
    assert_eq!(filtered::parse(text).unwrap(), statements);
    assert_eq!(filtered::parse_recovering(text).value.unwrap(), statements);
    assert_eq!(filtered::try_parse_tokens(filtered::tokenize(text)).unwrap(), statements);
    assert_eq!(
        messages(&filtered::parse_recovering("a ? + b").errors),
        ["unexpected character '?'; expected end of statement or '+'"]
    );
}

#[test]
fn a_function_makes_tokens_with_several_fields() {
    assert_eq!(fields::parse("a:!").unwrap(), [r#"("a", 1)"#, "(1, 2)", "true"]);
}

#[test]
fn the_lexers_own_error_can_be_had_back() {
    let from_tokens = fields::try_parse_tokens([(Err(fields::Problem(2)), 2..3)]);
    for error in [fields::parse("ab?").unwrap_err(), from_tokens.unwrap_err()] {
        assert_eq!(error.to_string(), "problem at 2");
        assert_eq!(error.lexer_error().unwrap().downcast_ref(), Some(&fields::Problem(2)));
    }
}
