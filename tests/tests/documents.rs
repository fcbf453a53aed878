use lrgen_runtime::ErrorKind;
use lrgen_runtime::tree::{Document, EditError, Language};
use lrgen_tests::tables::{deep, json, lua, numbers};
use lrgen_tests::trees::{edit_and_check, edit_at_random};
use pretty_assertions::assert_eq;
use std::collections::HashSet;

#[test]
fn the_tree_keeps_everything_and_marks_what_was_made_up() {
    let document = json::Document::new(" [1 @, {\"a\" true}] ");
    let outline = r#"value 0..19
  Trivia 0..1 " "
  LBracket 1..2 "["
  value 2..3
    NUMBER 2..3 "1"
  Trivia 3..4 " "
  Error 4..5 "@"
  Comma 5..6 ","
  Trivia 6..7 " "
  value 7..17
    LBrace 7..8 "{"
    member 8..16
      STRING 8..11 "\"a\""
      Colon 11..11 (made up)
      Trivia 11..12 " "
      value 12..16
        True 12..16 "true"
    RBrace 16..17 "}"
  RBracket 17..18 "]"
  Trivia 18..19 " "
"#;
    assert_eq!(format!("{:?}", document.tree()), outline);
    assert_eq!(
        document.errors().iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["unexpected character '@'; expected ',' or ']'", "missing ':'"]
    );
    let root = document.tree().root();
    assert_eq!(
        root.child_at(9).map(|it| (it.kind(), it.to_string())),
        Some((json::Kind::value, "{\"a\" true}".into()))
    );
    assert!(root.leaf_at(4).unwrap().is_error() && root.leaf_at(19).is_none());
}

#[test]
fn trees_compare_by_structure_and_text() {
    let tree = |text| json::Document::new(text).tree().clone();
    assert_eq!(tree("[1, 2]"), tree("[1, 2]"));
    assert!(
        tree("[1, 2]") != tree("[1, 3]")
            && tree("[1, 2]") != tree("[1 ,2]")
            && tree("") != tree(" ")
    );
}

#[test]
fn a_bad_range_changes_nothing() {
    let mut document = json::Document::new("\"é\"");
    assert!(matches!(document.edit(2..3, "x"), Err(EditError::InsideCharacter { offset: 2, .. })));
    assert!(matches!(document.edit(3..5, "x"), Err(EditError::OutsideText { .. })));
    assert!(
        document.edit(std::ops::Range { start: 3, end: 1 }, "x").is_err()
            && document.edit(usize::MAX..usize::MAX, "").is_err()
    );
    assert_eq!(document.tree(), json::Document::new("\"é\"").tree());
}

#[test]
fn what_a_subtree_read_beyond_its_end_counts() {
    let far = "x; ".repeat(100);
    for (mut text, offset, new) in [
        (format!("1 + 2{};", " ".repeat(300)), 305, "* 3"),
        ("1. x;".to_owned(), 2, "5"),
        (format!("a; \" {far}"), 305, "\";"),
        (format!("a /* b; {far}"), 308, "*/;"),
    ] {
        edit_and_check(
            &mut numbers::Document::new(&text),
            &mut text,
            offset..offset,
            new,
            numbers::Document::new,
        );
    }
    let mut text = format!("a = [[ {}", "b = 1 ".repeat(50));
    edit_and_check(&mut lua::Document::new(&text), &mut text, 307..307, "]]", lua::Document::new);
}

#[test]
fn random_edits_of_json() {
    let text = format!("[{}0]", r#"{"é": [1.5, true], "b": {}}, 2, "#.repeat(40));
    let pieces = [
        "1",
        ".",
        "e",
        ",",
        "\"",
        "[",
        "]",
        "{",
        "}",
        ":",
        " ",
        "é",
        "null",
        "\u{FEFF}",
        "3, 4, 5, 6, 7, 8, 9, 1, 2, 3, 4, 5, 6,",
    ];
    edit_at_random(&mut fastrand::Rng::with_seed(1), &text, &pieces, 400, json::Document::new);
}

#[test]
fn random_edits_of_lua() {
    let pieces = [
        " x ", "=", "(", ")", " end ", " do ", "--", "[[", "]]", "'", "\n", ".", "1", ",", "+",
        "{", "}", "$",
    ];
    edit_at_random(
        &mut fastrand::Rng::with_seed(2),
        include_str!("../inputs/sample.lua"),
        &pieces,
        250,
        lua::Document::new,
    );
}

#[test]
fn random_edits_with_every_kind_of_recovery() {
    let text = "1.5 + a.b * 2; { <x: 1, y: \"s\"> é / 3; } /* c */ ! 1 2; ".repeat(6);
    let pieces = [
        "1", ".", "a", "\"", "/*", "*/", "*", "+", ";", "{", "}", "<", ">", ",", ":", "!", " ",
        "(", ")", "#",
    ];
    edit_at_random(&mut fastrand::Rng::with_seed(3), &text, &pieces, 1000, numbers::Document::new);
}

#[test]
fn an_edit_reuses_all_but_its_neighbourhood() {
    let text = format!("[{}0]", r#"{"a": [1, 2]}, "#.repeat(5000));
    let mut document = json::Document::new(&text);
    // Typing at one place must not make the list lopsided.
    for _ in 0..300 {
        document.edit(30_001..30_001, "7,").unwrap();
    }
    let old = document.tree().clone();
    assert_eq!(document.edit(30_001..30_002, "8").unwrap(), vec![30_000..30_002; 1]);
    let ids: HashSet<_> = old.root().descendants().map(|it| it.id()).collect();
    assert!(document.tree().root().descendants().filter(|it| !ids.contains(&it.id())).count() < 60);
    assert_eq!(old.root().leaf_at(30_001).unwrap().to_string(), "7");
}

#[test]
fn a_deep_tree_needs_no_call_stack() {
    let test = || {
        let text = format!("{}a{}", "(".repeat(100_000), ")".repeat(100_000));
        let mut document = deep::Document::new(&text);
        document.edit(100_000..100_001, "aa").unwrap();
        assert!(
            document.errors().is_empty()
                && *document.tree() == *deep::Document::new(&text.replace('a', "aa")).tree()
        );
        assert_eq!(document.tree().root().descendants().count(), 300_005);
        assert_eq!(document.tree().root().leaf_at(100_001).unwrap().to_string(), "a");
        assert_eq!(deep::Document::new(&text[..100_000]).tree().to_string(), text[..100_000]);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn the_depth_limit_holds_inside_what_could_be_reused() {
    let mut text = format!("{}{}", "[".repeat(1998), "]".repeat(1998));
    let mut document = json::Document::new(&text);
    assert!(document.errors().is_empty());
    text.insert(0, '[');
    document.edit(0..0, "[").unwrap();
    assert_eq!(document.errors()[0].kind(), ErrorKind::TooDeep);
    assert_eq!(document.errors(), json::Document::new(&text).errors());
    assert_eq!(document.tree().to_string(), text);
}

#[test]
fn a_byte_order_mark_is_trivia_only_at_the_start() {
    let mut text = format!("\u{FEFF}[[1], {}2]", "3, ".repeat(50));
    let mut document = json::Document::new(&text);
    assert!(document.errors().is_empty());
    edit_and_check(&mut document, &mut text, 0..0, " ", json::Document::new);
    assert_eq!(document.errors().len(), 1);
    edit_and_check(&mut document, &mut text, 0..1, "", json::Document::new);
}

#[test]
fn errors_past_the_cap_cost_the_tree_nothing() {
    let document = json::Document::new(&format!("[{}0]", "[1] ".repeat(500)));
    let nodes = || document.tree().root().descendants();
    assert_eq!(document.errors().len(), 101);
    assert_eq!(
        (nodes().filter(|it| it.is_made_up()).count(), nodes().any(|it| it.is_error())),
        (500, false)
    );
}

/// The last resort, panic mode and an `error` rule, each with a long run of tokens to drop.
#[test]
fn random_edits_of_what_recovery_has_dropped() {
    fn try_edits<K: Language>(text: &str, pieces: &[&str], fresh: fn(&str) -> Document<K>) {
        let document = fresh(text);
        assert!(
            document.tree().root().descendants().any(|it| it.is_error() && it.span().len() > 2000)
        );
        edit_at_random(&mut fastrand::Rng::with_seed(4), text, pieces, 40, fresh);
    }
    try_edits(
        &format!("[1],{}", "[1, 2],\n".repeat(400)),
        &["1", " ", "\"", "@", "["],
        json::Document::new,
    );
    for start in ["a; 1 ", "a; ! "] {
        try_edits(
            &format!("{start}{}; b;", "1 ) ".repeat(600)),
            &["1", " ", ";", "#", "/*"],
            numbers::Document::new,
        );
    }
}
