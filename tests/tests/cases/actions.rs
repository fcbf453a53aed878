use crate::parsers::actions::Problem;
use crate::parsers::{actions, calc, names, scanner, spans};
use lrgen_runtime::ErrorKind;
use pretty_assertions::assert_eq;

#[test]
fn precedence_and_associativity() {
    for (input, value) in [
        ("2 * (3 + 4)", 14.0),
        ("1 - 2 - 3", -4.0),
        ("2 + 3 * 4", 14.0),
        ("-2 - -3", 1.0),
        ("8 / 4 / 2", 1.0),
    ] {
        assert_eq!(calc::parse(input), Ok(value), "{input}");
    }
}

#[test]
fn the_scanner_knows_rust() {
    for (input, value) in [
        ("char 7", "}{'7"),
        ("lifetime 1", "{"),
        ("lifetime 0", "\""),
        ("raw 7", "}\" $1 \\17"),
        ("lines", "one {\n    $1 two three"),
        ("comment 7", "7"),
        ("binding 7", "digit 7"),
        ("binding 77", "pair 77"),
        ("binding 7777", "4"),
        ("shadow 2 3", "33"),
        ("prologue", "%}%%\n}"),
    ] {
        assert_eq!(scanner::parse(input).unwrap(), value, "{input}");
    }
}

#[test]
fn mid_rule_actions_borrow_and_run_in_order() {
    let mut log = Vec::new();
    assert_eq!(actions::parse("f 1 (g 0x10 (5)), 2", &mut log, 100), Ok(vec![2 + 17 + 500, 200]));
    assert_eq!(log, ["enter f 1", "enter g 16", "leave g 2", "leave f 1"]);
}

#[test]
fn the_result_starts_as_the_first_value() {
    let parse = |input| actions::parse(input, &mut Vec::new(), 1);
    assert_eq!(parse("4!, 3^, 9^, 7~"), Ok(vec![8, 3, 5, 7]));
    assert_eq!(parse("#2; 1"), Ok(vec![2, 2, 2]));
    assert_eq!(parse("#2; 4"), Ok(vec![4, 4]));
    assert_eq!(parse("0~").unwrap_err().into_action_error(), Some(Problem::Overflow));
}

#[test]
fn a_failed_action_gives_its_error_and_its_rules_span() {
    let error = actions::parse("1, nat  -4 , 2", &mut Vec::new(), 1).unwrap_err();
    assert_eq!(
        (error.kind(), error.span(), error.to_string()),
        (ErrorKind::Action, 3..10, "Negative(-4)".into())
    );
    assert_eq!(error.into_action_error(), Some(Problem::Negative(-4)));

    let parsed = calc::parse_recovering("(1 +) / (2 - 2) + 3");
    assert_eq!(parsed.value, None);
    let last = parsed.errors.last().unwrap();
    assert_eq!(last.to_string(), "division by zero");
}

#[test]
fn spans_are_tight() {
    assert_eq!(spans::parse(" [  nä  ] ").unwrap(), ["nä", "[  nä  ]", "  ]"]);
    assert_eq!(spans::parse("[ # ! a ? ]").unwrap(), ["# ! a ?", "[ # ! a ? ]", " ]"]);
    assert_eq!(spans::parse("[ ! a . . ]").unwrap()[0], "! a . .");
    assert_eq!(spans::parse("< ! ! a  ").unwrap(), ["! !", "", "< ! ! a"]);
    let source = "<  a ! !";
    let tokens = spans::tokenize(source).map(|(token, span)| (token.unwrap(), span));
    assert_eq!(spans::parse_tokens(tokens, source).unwrap(), ["", "! !", source]);
}

#[test]
fn errors_have_lines_and_columns_and_outlive_the_input() {
    fn is_portable<E: std::error::Error + Send + Sync + 'static>(error: E) -> E {
        error
    }
    let source = String::from("[\n\tää  ää ]");
    let error = is_portable(spans::parse(&source).unwrap_err());
    assert_eq!(error.position(&source).to_string(), "2:6");
    assert_eq!(
        error.render(&source),
        "2 |     ää  ää ]\n  |         ^^\nerror at 2:6: expected ']', '?' or '.', found NAME 'ää'"
    );
    // Another text than the one parsed gives nonsense, but no panic.
    assert!(error.render("é").contains("error at 1:2"));
}

#[test]
fn carets_line_up_under_wide_characters_and_long_lines_are_cut() {
    let source = "一 二 ?";
    assert!(
        names::stmt_list::parse(source)
            .unwrap_err()
            .render(source)
            .starts_with("1 | 一 二 ?\n  |       ^\n")
    );
    let source = format!("{}\x1B{}", "1+".repeat(500), "+1".repeat(500));
    let lines: Vec<Vec<char>> = calc::parse(&source)
        .unwrap_err()
        .render(&source)
        .lines()
        .map(|it| it.chars().collect())
        .collect();
    assert!(lines[0].len() < 200);
    assert_eq!(lines[0][lines[1].len() - 1], '\u{FFFD}');
}

#[test]
fn any_name_and_any_literal_will_do() {
    assert_eq!(names::parse("fn Self a.b a-b plus + _ 7"), Ok(7));
    assert_eq!(names::stmt_list::parse("一 三 */ \" \\ \n \u{202E} ` →"), Ok(12));
    assert_eq!(names::parse("`").unwrap_err().to_string(), "\"quoted\" {braces} */ \\ \n");
}

#[test]
fn awkward_types_and_names() {
    use crate::parsers::awkward;
    use lrgen_tests::support::awkward::{IS_DROPPED, Note, Terminal};
    let mutex = std::sync::Mutex::new(0);
    let tokens = [(Terminal::Boxed(Box::new(7)), 0..1), (Terminal::Noted(Note), 1..2)];
    assert_eq!(awkward::parse_tokens(tokens, &mutex).unwrap(), Ok("7".to_owned()));
    IS_DROPPED.set(false);
    assert!(awkward::lr_2::parse_tokens([(Terminal::Noted(Note), 0..1)], &mutex).unwrap());
}

#[test]
fn large_values_fit_a_small_thread() {
    let parse = || crate::parsers::large::parse("1+(2+3)").unwrap()[0];
    let thread = std::thread::Builder::new().stack_size(512 << 10).spawn(parse).unwrap();
    assert_eq!(thread.join().unwrap(), 6);
}
