use crate::parsers::shorthand::{self, groups, lists, optional, separators, templates};
use pretty_assertions::assert_eq;

#[test]
fn options_and_lists() {
    assert_eq!(optional::parse("4"), Ok((Some(4), None)));
    assert_eq!(optional::parse("!"), Ok((None, Some(()))));
    assert_eq!(lists::parse("1 2 3 : a b"), Ok((vec![1, 2, 3], vec!["a", "b"])));
    assert_eq!(lists::parse(";"), Ok((vec![], vec![])));
    assert_eq!(lists::parse("1 !"), Ok((vec![1], vec!["!"])));
    assert!(lists::parse("!").is_err() && lists::parse("1 :").is_err());
    assert_eq!(
        separators::parse(": 1 2 ; 3 , 4"),
        Ok((vec![], vec![vec![1, 2], vec![3], vec![4]]))
    );
    assert_eq!(separators::parse("1, 2 : 3"), Ok((vec![1, 2], vec![vec![3]])));
    assert!(separators::parse("1, : 3").is_err());
}

#[test]
fn groups_and_parameters() {
    assert_eq!(groups::parse("a = 1 b = 2 (3) ?"), Ok((vec![("a", 1), ("b", 2)], 3, true)));
    assert_eq!(groups::parse("+ 3"), Ok((vec![], 3, false)));
    assert_eq!(templates::parse("1 2 (a b) 3 : c"), Ok((vec![2, 1], vec!["b", "a"], (3, "c"))));
}

#[test]
fn an_inlined_operator_brings_its_precedence() {
    assert_eq!(shorthand::r#type::parse("2 * 3 + 4 * 5"), Ok(26));
}

#[test]
fn the_first_start_symbol_is_the_modules_own() {
    assert_eq!(shorthand::parse("4 !"), Ok((Some(4), Some(()))));
    assert_eq!(lists::Parser::new().expected(), ["N", "':'", "';'"]);
}

#[test]
fn lists_that_are_open_together_keep_their_own_items() {
    use crate::parsers::gathered::{borrowed, counted, mended, nested, pair, wide};
    assert_eq!(pair::parse("1 2 : 3"), Ok((vec![1, 2], vec![3])));
    assert_eq!(pair::parse(": 3 4"), Ok((vec![], vec![3, 4])));
    // 23 leaves 2, and the list that no action reads leaves nothing.
    assert_eq!(nested::parse("1 (2 3) 4 [5 (6) : 7 8] 9"), Ok(12479));
    assert_eq!(borrowed::parse("1, 2, 3 ! 4, 5"), Ok(vec![3, 2, 1, 4, 5]));
    assert_eq!(counted::parse("!!! ()) () :"), Ok(3));
    assert_eq!(wide::parse("1 : : 2 3 : 4 5"), Ok(vec![1, 2, 3, 5, 4]));

    let parsed = mended::parse_recovering("1; 2 3 { 4; 5 6 : ; 7; } 8 : ; 9;");
    assert_eq!(parsed.value.unwrap(), [vec![1], vec![2, 3, 4, 7], vec![], vec![9]]);

    let long = Vec::from_iter(0..50_000);
    let text = String::from_iter(long.iter().map(|it| format!("{it} ")));
    assert_eq!(pair::parse(&format!("{text}:")), Ok((long.clone(), vec![])));
    assert_eq!(pair::parse(&format!("{text}: {text}")), Ok((long.clone(), long)));
}
