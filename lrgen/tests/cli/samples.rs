//! `lrgen sample`

use crate::{lrgen, piped, run, scratch, write};
use std::collections::BTreeSet;

fn samples(arguments: &[&str]) -> Vec<String> {
    let result = lrgen(&[&["sample"], arguments].concat()).succeeded().json();
    assert_eq!(result["unused_rules"], serde_json::json!([]), "{arguments:?}");
    result["samples"].as_array().unwrap().iter().map(|it| it.as_str().unwrap().to_owned()).collect()
}

#[test]
fn samples_parse_and_their_traces_hold_every_reduction_of_the_table() {
    let folder = scratch("samples");
    let nonassoc = write(
        &folder,
        "a.y",
        "%token N r\"[a-z]+\"\n%skip r\" \"\n%nonassoc '<'\n%%\ne : e '<' e | '(' e ')' | \"a\" | N ;",
    );
    for grammar in [
        &nonassoc,
        "grammars/json/json.y",
        "grammars/template/template.y",
        "tests/grammars/blocks.y",
        "grammars/textbook/assign.y",
    ] {
        let is_reduction =
            |it: &&String| it.strip_prefix('r').is_some_and(|it| it.parse::<u32>().is_ok());
        let table = lrgen(&["table", grammar]).rows();
        let mut left: BTreeSet<&String> =
            table.iter().flat_map(|row| row.values()).filter(is_reduction).collect();
        assert!(left.len() > 3);
        for text in samples(&[grammar, "--max-tokens", "60"]) {
            let trace =
                piped(&["parse", grammar, "-", "--trace", "-f", "tsv"], &text).succeeded().rows();
            left.retain(|&action| trace.iter().all(|step| step["action"] != *action));
        }
        assert!(left.is_empty(), "{grammar} {left:?}");
    }
}

#[test]
fn the_seed_the_count_and_the_size_hold() {
    let with = |seed: &str| {
        samples(&[
            "grammars/textbook/assign.y",
            "--count",
            "30",
            "--seed",
            seed,
            "--max-tokens",
            "9",
        ])
    };
    assert!(with("1") == with("1") && with("1") != with("2") && with("1").len() == 30);
    assert!(with("3").iter().all(|it| it.split(' ').count() <= 9));
}

#[test]
fn what_no_text_can_use_is_named() {
    let result = piped(&["sample", "-"], "%token A r\"a+\"\n%%\ns : A | A A ;").succeeded();
    assert_eq!(result.json()["unused_rules"], serde_json::json!(["s: A A"]));
    let result =
        piped(&["sample", "-"], "%token A r\"a+\"\n%skip r\"<\" until(\">\")\n%%\ns : A A ;")
            .succeeded();
    assert!(result.json()["samples"][0].as_str().unwrap().contains("a<x>a"));
    let doubling: String = (0..40).map(|it| format!("s{it} : s{0} s{0} ;", it + 1)).collect();
    let result = piped(&["sample", "-"], format!("%% {doubling} s40 : 'a' ;"));
    assert!(result.status == 1 && result.stderr.contains("no text was found"));
}

#[test]
#[ignore = "needs Python"]
fn python_reads_the_samples_of_json() {
    for text in samples(&["grammars/json/json.y", "--count", "40"]) {
        run(std::process::Command::new("python3.11").args(["-m", "json.tool"]), text).succeeded();
    }
}
