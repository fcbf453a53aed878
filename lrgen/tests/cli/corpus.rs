//! Real grammars, against what Bison builds for them.

use crate::{lrgen, piped, read, rows};
use pretty_assertions::assert_eq;

fn counts_equal_bisons(folder: &str) {
    for expected in rows(&read(format!("{folder}/expected.tsv"))) {
        let path = format!("{folder}/{}", expected["grammar"]);
        let checked = lrgen(&["check", &path, "--algorithm", "lalr", "--no-explain"]).json();
        for key in ["rules", "states", "shift_reduce", "reduce_reduce"] {
            assert_eq!(checked[key].to_string(), expected[key], "{path}: {key}");
        }
        let table = lrgen(&["table", &path, "--algorithm", "lalr"]).succeeded().stdout;
        let firsts: Vec<u8> = table
            .lines()
            .skip(1)
            .flat_map(|line| line.split('\t').skip(1))
            .filter_map(|it| it.bytes().next())
            .collect();
        for (key, first) in [
            ("shift_cells", b's'..=b's'),
            ("reduce_cells", b'r'..=b'r'),
            ("goto_cells", b'0'..=b'9'),
        ] {
            assert_eq!(
                firsts.iter().filter(|it| first.contains(it)).count().to_string(),
                expected[key],
                "{path}: {key}"
            );
        }
        if let Some(bisons) = expected.get("ielr_states") {
            let states =
                lrgen(&["check", &path, "--no-explain"]).json()["states"].as_f64().unwrap();
            assert!(states <= bisons.parse::<f64>().unwrap() * 1.02, "{path}: {states}");
        }
    }
}

#[test]
fn the_dialects() {
    counts_equal_bisons("grammars/dialect");
    let said = lrgen(&["check", "grammars/dialect/c-actions.y"]).succeeded().stderr;
    assert_eq!(said.matches("only shape Bison's output").count(), 1);
}

#[test]
#[ignore = "needs ../shared"]
fn the_corpus() {
    counts_equal_bisons("../shared/corpus");
}

#[test]
#[ignore = "needs ../shared"]
fn the_corpus_converts_and_generates() {
    for path in crate::files("../shared/corpus", ".y") {
        piped(&["generate", "-"], lrgen(&["convert", &path]).succeeded().stdout).succeeded();
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_conflict_of_awk_has_an_example_that_leads_to_it() {
    let path = "../shared/corpus/awk.y";
    let (checked, table) = (lrgen(&["check", path]).json(), lrgen(&["table", path]).rows());
    assert!(checked["conflicts"].as_array().unwrap().len() > 100);
    for conflict in checked["conflicts"].as_array().unwrap() {
        let (token, prefix) = conflict["example"].as_array().unwrap().split_last().unwrap();
        let step = |state: usize, symbol: &serde_json::Value| {
            table[state][symbol.as_str().unwrap()]
                .split('/')
                .next()
                .unwrap()
                .trim_start_matches('s')
                .parse()
                .unwrap()
        };
        assert_eq!(
            (token, &prefix.iter().fold(0, step).into()),
            (&conflict["token"], &conflict["state"])
        );
    }
}

#[test]
#[ignore = "needs ../shared"]
fn canonical_postgres_is_refused() {
    let outcome = lrgen(&["check", "../shared/corpus/postgres.y", "--algorithm", "canonical"]);
    assert!(
        outcome.status == 1 && outcome.stderr.contains("automaton of this grammar is too large")
    );
}
