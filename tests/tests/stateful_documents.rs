//! Documents whose lexers have modes or layout.

use lrgen_runtime::tree::{Document, Language};
use lrgen_tests::python;
use lrgen_tests::tables::{blocks, modes, template};
use lrgen_tests::trees::edit_at_random;
use std::collections::HashSet;

fn edit<K: Language>(text: &str, pieces: &str, count: usize, fresh: fn(&str) -> Document<K>) {
    assert!(fresh(text).errors().is_empty(), "{:?}", fresh(text).errors());
    let seed = std::env::var("LRGEN_SEED").map_or(1, |it| it.parse().unwrap());
    let pieces: Vec<_> = pieces.split('|').collect();
    edit_at_random(&mut fastrand::Rng::with_seed(seed), text, &pieces, count, fresh);
}

#[test]
fn random_edits_with_modes() {
    let text =
        "a \"b \\(c (d) \"é\") g\" /* x /* y */ */ ! HEY . [=[ ]] ]=] <<E\nx\nE # z\n".repeat(5);
    edit(
        &text,
        "\"|\\(|(|)|/*|*/|[=[|]=]|=|!|.|\n|E|a| |#|((((((((((((((((((((",
        1000,
        modes::Document::new,
    );
    let text = "a {{ b + \"c ${ upper(d) }\" }} {# e {# f #} #}\n".repeat(8);
    edit(&text, "{|}|{{|}}|${|\"|{#|#}|a| |+|\n", 600, template::Document::new);
}

#[test]
fn random_edits_with_layout() {
    let text =
        "a:\n  f(b,\nc)\n  g: # x\n\n    \"y\n{ z }\" /* p\nq */\n    [d]\ne \\\n (e)\n".repeat(5);
    edit(
        &text,
        " |  |\t|\n|\r|\n  |:|:\n      a|(|)|]|\"|{|}|#|/*|*/|\\|a|\x0C|\u{FEFF}|?",
        1200,
        blocks::Document::new,
    );
    let pieces = " |    |\n|:|(|)|]|'|\"\"\"|#|\\|x|if x:\n|\t";
    edit(include_str!("../inputs/sample.py"), pieces, 200, python::Document::new);
}

/// How many nodes an edit in the middle makes anew.
fn new_nodes<K: Language>(
    unit: &str,
    offset: usize,
    new: &str,
    fresh: fn(&str) -> Document<K>,
) -> usize {
    let mut document = fresh(&unit.repeat(1000));
    let old = document.tree().clone();
    let at = 500 * unit.len() + offset;
    document.edit(at..at, new).unwrap();
    assert!(document.errors().is_empty());
    let ids: HashSet<_> = old.root().descendants().map(|it| it.id()).collect();
    document.tree().root().descendants().filter(|it| !ids.contains(&it.id())).count()
}

#[test]
fn an_edit_that_keeps_the_lexers_state_reuses_the_rest() {
    assert!(new_nodes("(a \"b \\(c) d\") ", 9, " \"e\"", modes::Document::new) < 200);
    assert!(
        new_nodes(
            "def f(a):\n    return (a,\n b)\n",
            10,
            "    if a:\n        pass\n",
            python::Document::new
        ) < 400
    );
}
