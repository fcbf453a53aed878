//! The two back ends on the same seeded input: same values, same order of actions, same errors.

use lrgen_tests::mutate::{babble, mutate};
use lrgen_tests::{c11::scopes::Scopes, direct, tables};
use pretty_assertions::assert_eq;

/// Runs `$body` with `$parser` as each back end's, and compares what `Debug` shows of the results.
macro_rules! agree {
    ($parser:ident, $input:expr, $body:expr) => {
        let by_tables = {
            use tables::$parser;
            format!("{:?}", $body)
        };
        let directly = {
            use direct::$parser;
            format!("{:?}", $body)
        };
        assert_eq!(by_tables, directly, "{}", $input);
    };
}

fn whole<T, E: std::fmt::Display>(result: Result<T, lrgen_runtime::Error<E>>) -> Result<T, String> {
    result.map_err(|error| {
        format!("{error} {:?} {:?} {:?}", error.kind(), error.span(), error.expected())
    })
}

fn inputs(seed: u64, valid: &str, count: usize) -> Vec<String> {
    let (mut random, words) =
        (fastrand::Rng::with_seed(seed), valid.split_whitespace().collect::<Vec<_>>());
    let offset = |word: &str| word.as_ptr() as usize - valid.as_ptr() as usize;
    let spans: Vec<_> = words.iter().map(|word| offset(word)..offset(word) + word.len()).collect();
    (0..count)
        .flat_map(|_| [mutate(&mut random, valid, &spans, 2), babble(&mut random, &words, 5)])
        .chain([valid.into()])
        .collect()
}

#[test]
fn small_grammars() {
    for input in inputs(1, "- 1 * ( 2 + 3 / - 4 - 0 ) / 5 - 6", 1500) {
        agree!(calc, input, whole(calc::parse(&input)));
    }
    for input in inputs(2, "f 1 ( g 0x10 ( nat 5 ) ) , + 2 -3 , 4", 1500) {
        let mut log = Vec::new();
        agree!(
            actions,
            input,
            (whole(actions::parse(&input, &mut log, 3)), std::mem::take(&mut log))
        );
    }
    for input in inputs(3, "a = 1 + ( b < 2 ) ; { c [ : # ] d [ ] } e = 3 < 4 + 5 ;", 1500) {
        let mut count = 0;
        agree!(
            statements,
            input,
            (whole(statements::parse(&input, &mut count)), std::mem::take(&mut count))
        );
    }
    for input in inputs(4, "1 + 2 ; { # 1 ; ( 3 ) ; } # 0 ;", 1500) {
        let mut log = Vec::new();
        agree!(
            error_rules,
            input,
            (whole(error_rules::parse(&input, &mut log)), std::mem::take(&mut log))
        );
    }
    for input in inputs(5, "[ # # ! a ? . ]", 500).into_iter().chain(inputs(5, "< ! ! a ! !", 500))
    {
        agree!(spans, input, whole(spans::parse(&input)));
    }
    for input in inputs(6, "select order , by from by order by a", 500) {
        agree!(keywords, input, whole(keywords::parse(&input)));
    }
}

#[test]
fn real_languages() {
    for input in inputs(7, r#"{ "a" : [ 1 , true , { } , [ ] ] , "b" : null }"#, 1000) {
        agree!(json, input, whole(json::parse(&input)));
    }
    for input in inputs(8, include_str!("../inputs/sample.lua"), 400) {
        agree!(lua, input, whole(lua::parse(&input, &bumpalo::Bump::new())));
    }
    for input in inputs(9, include_str!("../inputs/sample.c").split_once("*/").unwrap().1, 400) {
        agree!(c11, input, whole(c11::parse(&input, &mut Scopes::new(&[]))));
    }
}
