use crate::{files, lrgen, read, rows};
use pretty_assertions::assert_eq;

#[test]
fn every_table_cell_for_cell() {
    let mut compared = 0;
    for path in files("grammars/textbook", ".tsv") {
        let [name, algorithm, _] = path.split('.').collect::<Vec<_>>()[..] else { continue };
        if algorithm != "traces" {
            let table = lrgen(&[
                "table",
                &format!("{name}.y"),
                "--algorithm",
                algorithm,
                "--format",
                "tsv",
            ])
            .succeeded();
            assert_eq!(table.rows(), rows(&read(&path)), "{path}");
            compared += 1;
        }
    }
    assert_eq!(compared, 11);
}

#[test]
fn every_trace_under_the_entries() {
    for row in rows(&read("grammars/textbook/error-entries.traces.tsv")) {
        let trace = lrgen(&[
            "parse",
            "grammars/textbook/error-entries.y",
            "--tokens",
            &row["input"],
            "--trace",
        ]);
        let actions: Vec<_> = trace.rows().iter().map(|step| step["action"].clone()).collect();
        assert_eq!(actions.join(" "), row["actions"]);
        assert_eq!(trace.status, i32::from(row["actions"].contains('e')));
    }
}

#[test]
fn a_trace_shows_the_stack_and_the_input() {
    let trace = lrgen(&["parse", "grammars/textbook/expr.y", "--tokens", "id * id id", "--trace"]);
    let expected = "step\tstack\tsymbols\tinput\taction\n\
        1\t0\t\tid '*' id id $end\ts5\n\
        2\t0 5\tid\t'*' id id $end\tr6\n\
        3\t0 3\tF\t'*' id id $end\tr4\n\
        4\t0 2\tT\t'*' id id $end\ts7\n\
        5\t0 2 7\tT '*'\tid id $end\ts5\n\
        6\t0 2 7 5\tT '*' id\tid $end\terror\n";
    assert_eq!((trace.stdout.as_str(), trace.status), (expected, 1));
}

#[test]
fn a_conflict_from_merging_is_called_that() {
    let path = "grammars/textbook/merge-conflict.y";
    assert_eq!(lrgen(&["check", path]).succeeded().json()["states"], 14);
    let merged = lrgen(&["check", path, "--algorithm", "lalr"]);
    assert_eq!((merged.status, &merged.json()["reduce_reduce"]), (1, &2.into()));
    assert!(
        merged.stderr.contains("merging states caused this conflict")
            && !merged.stderr.contains("ambiguous")
    );
}

#[test]
fn only_a_grammar_with_two_derivations_is_called_ambiguous() {
    for (name, is_ambiguous) in
        [("ambiguous-sum", true), ("needs-two", false), ("needs-two-reduce", false)]
    {
        let checked = lrgen(&["check", &format!("grammars/textbook/{name}.y")]);
        assert_eq!(
            (checked.status, &checked.json()["conflicts"][0]["ambiguous"]),
            (1, &is_ambiguous.into())
        );
        assert_eq!(checked.stderr.contains("ambiguous;"), is_ambiguous);
        assert_eq!(checked.stderr.contains("more lookahead"), !is_ambiguous);
    }
}
