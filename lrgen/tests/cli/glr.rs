use crate::{lrgen, piped};
use pretty_assertions::assert_eq;
use serde_json::json;

fn parse(grammar: &str, tokens: &str, more: &[&str]) -> crate::Outcome {
    lrgen(
        &[&["parse", &format!("grammars/textbook/{grammar}.y"), "--glr", "--tokens", tokens], more]
            .concat(),
    )
}

#[test]
fn the_sums_count_is_catalans() {
    let mut catalan = 1u128;
    for signs in 0..=50u128 {
        if [0, 1, 2, 3, 10, 25, 50].contains(&signs) {
            let parses = parse("ambiguous-sum", &("a + ".repeat(signs as usize) + "a"), &[])
                .succeeded()
                .json()["parses"]
                .to_string();
            assert_eq!(parses.trim_matches('"'), catalan.to_string());
        }
        catalan = catalan * (4 * signs + 2) / (signs + 2);
    }
}

#[test]
fn grammars_that_need_more_lookahead() {
    for (grammar, tokens) in [
        ("needs-two", "a"),
        ("needs-two", "a a"),
        ("needs-two-reduce", "a b b"),
        ("needs-two-reduce", "a b c"),
    ] {
        assert_eq!(parse(grammar, tokens, &[]).succeeded().json()["parses"], 1);
    }
    let rejected = parse("needs-two-reduce", "a b a", &[]);
    assert_eq!(
        (rejected.status, &rejected.json()["parses"], &rejected.json()["errors"][0]["expected"]),
        (1, &json!(0), &json!(["b", "c"]))
    );
}

#[test]
fn the_forest_and_the_stacks_are_drawn() {
    let forest = parse("ambiguous-sum", "a + a + a", &["--format", "dot"]).stdout;
    assert!(forest.contains("\"E 0..5\\l\"") && forest.matches("[label=\"or\"]").count() == 2);
    assert!(
        parse("ambiguous-sum", "a + a", &["--stacks", "-f", "mermaid"])
            .stdout
            .contains("state 4 after 3 tokens")
    );
}

#[test]
fn a_glr_grammar_is_parsed_that_way_unasked() {
    assert_eq!(
        piped(&["parse", "grammars/cpp/cpp.y", "-"], "T(x); U(y);").succeeded().json()["parses"],
        4
    );
}
