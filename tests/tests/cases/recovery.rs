use super::messages;
use crate::parsers::{error_rules, lookahead, panic_mode, statements};
use lrgen_runtime::Recovery;
use pretty_assertions::assert_eq;

#[test]
fn expected_tokens_are_those_before_any_reduction() {
    for (input, expected, message) in [
        // The parser has reduced the sum by the time that it sees the error.
        ("a = 1 + 2 }", &["'<'", "'+'", "';'"][..], "expected '<', '+' or ';', found '}'"),
        (
            "a = 1 < 2 < 3;",
            &["'+'", "';'"],
            "'<' cannot be chained, so it or the operator before it needs parentheses",
        ),
        ("a = (1 < 2 ;", &["'+'", "')'"], "expected '+' or ')', found ';'"),
        // And here two empty rules.
        ("a [ ;", &["']'", "':'", "'#'"], "expected ']', ':' or '#', found ';'"),
        ("a = );", &["NAME", "NUM", "'('"], "expected an expression, found ')'"),
        ("a = 1; )", &["NAME", "'{'", "$end"], "expected a statement or end of input, found ')'"),
    ] {
        let error = statements::parse(input, &mut 0).unwrap_err();
        assert_eq!((error.expected(), error.to_string().as_str()), (expected, message));
        assert_eq!(statements::parse_recovering(input, &mut 0).errors[0].expected(), expected);
    }
}

#[test]
fn repairs_say_what_they_did() {
    for (input, message, value) in [
        ("a = 1 b = 2;", "missing ';'", "a=1; b=2;"),
        ("{ a = (1 + 2", "missing ')' ';' '}'", "{a=(1+2);}"),
        ("a 1;", "missing '='", "a=1;"),
        ("a = 1 + + 2;", "expected an expression, found '+'; skipped '+'", "a=(1+2);"),
        ("a = (1 ] ;", "expected '<', '+' or ')', found ']'; replaced ']' with ')'", "a=1;"),
    ] {
        let parsed = statements::parse_recovering(input, &mut 0);
        assert_eq!(
            (messages(&parsed.errors), parsed.value),
            (vec![message.to_owned()], Some(value.to_owned()))
        );
        assert_eq!(parsed.errors[0].recovery(), Some(Recovery::Repair));
    }
}

#[test]
fn the_repair_that_gets_furthest_wins() {
    // Deleting `{` would do for three tokens, but leaves the last `}` over.
    let parsed = statements::parse_recovering("a = 1 { b = 2; c = 3; }", &mut 0);
    assert_eq!(
        (messages(&parsed.errors), parsed.value),
        (vec!["missing ';'".into()], Some("a=1; {b=2; c=3;}".into()))
    );
}

#[test]
fn no_action_runs_during_the_search() {
    let (mut broken, mut whole) = (0, 0);
    let parsed = statements::parse_recovering("{ a = (1 + 2 b = 3 + 4;", &mut broken);
    assert_eq!(parsed.value, statements::parse("{ a = (1 + 2); b = 3 + 4; }", &mut whole).ok());
    assert_eq!(broken, whole);
}

#[test]
fn a_value_without_a_placeholder_is_not_made_up() {
    let parsed = statements::parse_recovering("x = 1; a = ", &mut 0);
    assert_eq!(
        (messages(&parsed.errors), parsed.value),
        (
            vec![
                "expected an expression, found end of input; perhaps number ';' is missing".into()
            ],
            Some("x=1;".into())
        )
    );
}

#[test]
fn without_a_repair_input_is_discarded() {
    let input = format!("a = {} 1; b = 2;", ") ".repeat(2000));
    let parsed = statements::parse_recovering(&input, &mut 0);
    assert_eq!(
        messages(&parsed.errors),
        ["expected an expression, found ')'; skipped 2000 tokens"]
    );
    assert_eq!(
        (parsed.value, parsed.errors[0].recovery()),
        (Some("a=1; b=2;".into()), Some(Recovery::Discard))
    );
}

#[test]
fn what_is_missing_at_the_end_of_a_line_is_shown_there() {
    let source = "a = 1\n\nb = 2;";
    let error = statements::parse_recovering(source, &mut 0).errors.remove(0);
    assert_eq!(
        (error.span(), error.render(source).as_str()),
        (7..8, "1 | a = 1\n  |      ^\nerror at 1:6: missing ';'")
    );
}

#[test]
fn panic_mode_gives_up_on_the_nearest_phrase() {
    for (input, value) in [
        ("print + + 1; print 2;", &["print <expr>+1", "print 2"][..]),
        ("print (1 2 3) + 4;", &["print (<expr>)+4"]),
        ("{ ; ) print 1; } print 2;", &["{<stmt> print 1}", "print 2"]),
        ("print 1; { print (2", &["print 1", "<stmt>"]),
    ] {
        let parsed = panic_mode::parse_recovering(input);
        assert_eq!(parsed.value.unwrap(), value, "{input}");
        assert!(parsed.errors.iter().all(|error| error.recovery() == Some(Recovery::Panic)));
    }
}

fn run_error_rules(input: &str) -> (Vec<String>, Vec<usize>, bool) {
    let mut log = Vec::new();
    let parsed = error_rules::parse_recovering(input, &mut log);
    (log, parsed.errors.iter().map(|error| error.span().start).collect(), parsed.value.is_some())
}

#[test]
fn an_action_sees_the_error_and_what_was_skipped() {
    let skipped = "skipped 3..12: expected N, found '+'".to_owned();
    assert_eq!(
        run_error_rules("1; 2 + + 3 ) ; 4;"),
        (vec!["sum".into(), skipped, "sum".into()], vec![7], true)
    );
}

#[test]
fn three_tokens_are_quiet_unless_yyerrok() {
    assert_eq!(run_error_rules("+ ; + ; 1 ; + ;").1, [0, 12]);
    assert_eq!(run_error_rules("! + ; + ;").1, [2, 6]);
}

#[test]
fn yyclearin_and_yyerror() {
    assert_eq!(run_error_rules("? 1 2;"), (vec!["clearin".into(), "sum".into()], vec![2], true));
    assert_eq!(
        run_error_rules("# 0; 5; # 1;"),
        (vec!["skipped 0..6: zero".into(), "checked".into()], vec![0], true)
    );
    assert_eq!(error_rules::parse("1; # 0;", &mut Vec::new()).unwrap_err().span(), 3..7);
}

#[test]
fn the_end_of_the_input_ends_the_discarding() {
    assert_eq!(run_error_rules("1 1 1"), (vec![], vec![2], false));
}

#[test]
fn default_reductions_decide_whether_the_lookahead_is_an_error() {
    let parsed = lookahead::cleared::parse_recovering("x+");
    assert!(
        lookahead::cleared::parse("x+").is_ok()
            && parsed.value.is_some()
            && parsed.errors.is_empty()
    );
    let errors = lookahead::resumed::parse_recovering("+;+;+;").errors;
    assert_eq!(errors.iter().map(|it| it.span().start).collect::<Vec<_>>(), [0, 2, 4]);
}
