use crate::{lrgen, piped, read, rows, run};
use pretty_assertions::assert_eq;
use serde_json::json;

fn on(command: &str, grammar: &str, more: &[&str]) -> crate::Outcome {
    lrgen(&[&[command, &format!("grammars/textbook/{grammar}.y")], more].concat())
}

#[test]
fn classes_and_state_counts() {
    for row in rows(&read("grammars/textbook/classes.tsv")) {
        let name = row["grammar"].trim_end_matches(".y");
        let classes = on("classify", name, &[]).succeeded().json();
        for class in ["ll1", "simple-precedence", "lr0", "slr", "lalr", "lr1", "lr2"] {
            assert_eq!(classes[class], row[class] == "yes", "{name} {class}");
            assert_eq!(
                classes["reasons"][class].as_str().is_some_and(|it| it.contains('`')),
                row[class] == "no",
                "{name} {class}"
            );
        }
        for (algorithm, column) in [("lr0", "lr0_states"), ("canonical", "canonical_states")] {
            assert_eq!(
                on("table", name, &["-a", algorithm]).rows().len().to_string(),
                row[column],
                "{name}"
            );
        }
    }
}

#[test]
fn lr_k_goes_as_far_as_asked_or_says_unknown() {
    let classes = piped(
        &["classify", "-", "--max-k", "4"],
        "%% s: x 'b' 'b' 'c' | y 'b' 'b' 'd'; x: 'a'; y: 'a';",
    )
    .json();
    assert_eq!([&classes["lr2"], &classes["lr3"], &classes["lr4"]], [false, true, true]);
    assert_eq!(
        classes["reasons"]["lr2"],
        "after 'a', on 'b' 'b': reduce by `x: 'a'`, or reduce by `y: 'a'`"
    );
    let tokens: Vec<_> = (0..300).map(|it| format!("\"{it}\"")).collect();
    let wide = format!("%% s: x t* 'c' | y t* 'd'; x: 'a'; y: 'a'; t: {};", tokens.join(" | "));
    assert_eq!(piped(&["classify", "-", "--max-k", "3"], wide).json()["lr3"], json!(null));
}

/// The Dragon Book's grammar 4.28, with its example 4.30 and its figure 4.17.
const PREDICTIVE: &str =
    "%token id %% E: T E2; E2: '+' T E2 | ; T: F T2; T2: '*' F T2 | ; F: '(' E ')' | id;";

#[test]
fn first_and_follow() {
    let sets = &piped(&["sets", "-", "-f", "json"], PREDICTIVE).json()["nonterminals"];
    assert_eq!(
        sets["T2"],
        json!({ "nullable": true, "first": ["'*'"], "follow": ["'+'", "')'", "$end"] })
    );
    assert_eq!(
        sets["F"],
        json!({ "nullable": false, "first": ["id", "'('"], "follow": ["'+'", "'*'", "')'", "$end"] })
    );
    let lead = on("sets", "lead-last", &["-a", "simple-precedence", "-f", "tsv"]).stdout;
    assert_eq!(lead, "symbol\tnullable\tlead\tlast\nS\tno\tb A\tc\nA\tno\tb A\ta b c S\n");
}

#[test]
fn the_predictive_table_and_its_driver() {
    let table = "symbol\tid\t'+'\t'*'\t'('\t')'\t$end\nE\tr1\t\t\tr1\t\t\nE2\t\tr2\t\t\tr3\tr3\nT\tr4\t\t\tr4\t\t\n\
        T2\t\tr6\tr5\t\tr6\tr6\nF\tr8\t\t\tr7\t\t\n";
    assert_eq!(piped(&["table", "-", "-a", "ll1"], PREDICTIVE).stdout, table);
    let trace = piped(&["parse", "-", "-a", "ll1", "--trace", "-t", "id + id"], PREDICTIVE)
        .succeeded()
        .rows();
    assert_eq!(
        trace.iter().map(|it| it["action"].as_str()).collect::<Vec<_>>().join(" "),
        "r1 r4 r8 match r6 r2 match r4 r8 match r6 r3 acc"
    );
    assert_eq!(trace[3]["stack"], "$end E2 T2 id");
    assert!(
        on("parse", "expr", &["-a", "ll1", "-t", "id"])
            .stderr
            .contains("the cell for E on id predicts `E: E '+' T` and `E: T`")
    );
}

#[test]
fn the_precedence_methods() {
    let table = "symbol\tid\t'+'\t'*'\t'('\t')'\t$end\nid\t\t>\t>\t\t>\t>\n'+'\t<\t>\t<\t<\t>\t>\n'*'\t<\t>\t>\t<\t>\t>\n\
        '('\t<\t<\t<\t<\t=\t\n')'\t\t>\t>\t\t>\t>\n$end\t<\t<\t<\t<\t\t\n";
    for grammar in ["expr", "ambiguous-expr"] {
        assert_eq!(on("table", grammar, &["-a", "operator-precedence"]).stdout, table);
        assert_eq!(on("classify", grammar, &[]).json()["operator-precedence"], grammar == "expr");
    }
    let trace = on("parse", "lead-last", &["-a", "simple-precedence", "--trace", "-t", "b a c"])
        .succeeded()
        .rows();
    let steps: Vec<_> =
        trace.iter().map(|it| format!("{} | {}", it["stack"], it["action"])).collect();
    assert_eq!(
        steps,
        [
            " | shift",
            "< b | r4",
            "< A | shift",
            "< A = a | r3",
            "< A | shift",
            "< A = c | r1",
            "< S | acc"
        ]
    );
}

#[test]
fn item_sets_and_merges() {
    let states = on("states", "two-b", &["-a", "canonical", "-f", "json"]).json();
    assert_eq!(
        states["states"][0]["items"][2],
        json!({ "item": "B: . a B", "kernel": false, "lookaheads": ["a", "b"] })
    );
    // The Dragon Book's I36, I47 and I89.
    let merged: Vec<_> = on("states", "two-b", &["--merges", "-f", "json"]).json()["merges"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["canonical"].clone())
        .collect();
    assert_eq!(json!(merged), json!([[0], [1], [2], [3, 6], [4, 7], [5], [8, 9]]));
    let nfa = on("states", "two-b", &["--nfa", "-f", "json"]).json();
    assert_eq!(
        (nfa["nodes"].as_array().unwrap().len(), nfa["edges"].to_string().matches('ε').count()),
        (10, 7)
    );
}

#[test]
fn the_tree_and_the_derivation() {
    assert_eq!(
        on("parse", "two-b", &["-t", "b a b", "--tree"]).stdout,
        "S\n  B\n    b\n  B\n    a\n    B\n      b\n"
    );
    let forms: Vec<_> = on("parse", "two-b", &["-t", "b a b", "--derivation", "-f", "tsv"])
        .rows()
        .iter()
        .map(|it| it["form"].clone())
        .collect();
    assert_eq!(forms, ["S", "⟨B B⟩", "B ⟨a B⟩", "B a ⟨b⟩", "⟨b⟩ a b"]);
}

const AWKWARD: &str = r#"%% s: "</script>" '"' '\\' "&lt;" "]\n" "<!--" "`";"#;

#[test]
fn tokens_stay_text_in_mermaid() {
    let text = piped(&["states", "-", "-f", "mermaid"], AWKWARD)
        .stdout
        .replace("<br/>", "")
        .replace("-->", "");
    assert!(
        !text.contains(['<', '>', '`', '&'])
            && text.lines().skip(1).all(|line| line.matches('"').count() == 2)
    );
}

#[test]
fn mermaid_sees_none_of_its_keywords_in_a_label() {
    let grammar = "%token TB %% s : style \"::\" classDef direction TB ; style : 'x' ; classDef : ; direction : ;";
    let text = piped(&["states", "-", "-f", "mermaid"], grammar).stdout;
    assert!(
        text.contains("#115;tyle")
            && ["style", "classDef", "direction"].iter().all(|it| !text.contains(it))
    );
}

#[test]
#[ignore = "needs Graphviz"]
fn tokens_stay_text_in_dot() {
    let svg = run(
        std::process::Command::new("dot").arg("-Tsvg"),
        piped(&["states", "-", "-f", "dot"], AWKWARD).stdout,
    )
    .succeeded()
    .stdout;
    let document = roxmltree::Document::parse_with_options(
        &svg,
        roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() },
    )
    .unwrap();
    for name in [r#""</script>""#, r#"'"'"#, r"'\\'", r#""&lt;""#, r#""]\n""#] {
        assert!(document.descendants().any(|it| it.text() == Some(name)), "{name}");
    }
}
