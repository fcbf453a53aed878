//! Recovery from text, on random languages with brackets, keywords, lists and layout.

use super::random::check_some;
use crate::analysis::{self, Analysis};
use crate::diagnostic::Diagnostics;
use crate::source::Source;
use crate::syntax::Dialect;
use crate::workbench::input::Input;
use crate::workbench::run::Keep;
use crate::workbench::{interpret, sample};
use fastrand::Rng;

const ALTERNATIVES: [&str; 16] = [
    "\"if\" N '{' s* '}'",
    "\"if\" e \"then\" s* \"end\"",
    "'{' s '}'",
    "N '=' e ';'",
    "e ';'",
    "\"do\" s \"until\" e '!'",
    "'[' separated(e, ',') ']' '!'",
    "\"let\" N (':' N)? '=' e",
    "'(' error ')'",
    "'<' s+ '>'",
    "\"é\" '(' ')'",
    "\"def\" N ':' NL IN s+ OUT",
    "N NL",
    "'{' '}'",
    "\"end\" \"if\"",
    "Q Q",
];
const PIECES: [&str; 26] = [
    "if", "i", "iff", "then", "end", "do", "{", "}", "(", ")", "[", "]", ",", ";", "=", "==", "!",
    ":", "é", "@", "'", " ", "\n", "\n  ", "\r\n", "x",
];

fn language(random: &mut Rng) -> Option<Analysis> {
    let rules = Vec::from_iter(
        (0..random.usize(1..5)).map(|_| ALTERNATIVES[random.usize(..ALTERNATIVES.len())]),
    )
    .join(" | ");
    let layout = if rules.contains("NL") { "%layout NL IN OUT inside '(' ')'" } else { "" };
    let (top, option) = (
        ["s", "s*"][random.usize(..2)],
        ["", "", "", "%panic s", "%glr-parser"][random.usize(..5)],
    );
    let text = format!(
        "%token N r\"[a-z]+\" Q r\"'\" until(\"'\")\n%skip r\"\\s+\"\n{layout}\n{option}\n%left \"==\"\n%%\n\
         top : {top} ; s : {rules} ; e : N | '(' e ')' | e \"==\" e ;"
    );
    let mut diagnostics = Diagnostics::default();
    let grammar = analysis::read(
        &Source::new("a.y", text),
        Dialect::Lrgen,
        Default::default(),
        &mut diagnostics,
    )?;
    Analysis::new(grammar, &mut diagnostics).filter(|_| !diagnostics.has_errors())
}

#[test]
fn edits_lie_in_the_text_in_order_and_mend_it() {
    check_some(30, 20, proptest::num::u64::ANY, |seed| {
        let mut random = Rng::with_seed(seed);
        let analysis = language(&mut random)?;
        let samples =
            sample::samples(&analysis, &sample::Options { count: Some(4), seed, max_tokens: 20 })
                .ok()?;
        let (mut input, mut edits) = (Input::lex(&analysis.grammar, String::new()), 0);
        for sample in samples.texts.iter().map(String::as_str).chain([""]).cycle().take(40) {
            let mut pieces: Vec<String> = sample.chars().map(String::from).collect();
            for _ in 0..random.usize(1..4) {
                let start = random.usize(..=pieces.len());
                let end = pieces.len().min(start + random.usize(..4));
                pieces.splice(
                    start..end,
                    random.bool().then(|| PIECES[random.usize(..PIECES.len())].to_owned()),
                );
            }
            input.text = pieces.concat();
            let errors = interpret::run(&analysis, &input, 0, Keep::Nothing).unwrap().errors;
            for error in &errors {
                let spans = error
                    .edits
                    .iter()
                    .map(|it| &it.span)
                    .chain(error.related.iter().map(|it| &it.span));
                assert!(
                    spans.chain([&error.span]).all(|it| input.text.get(it.clone()).is_some()),
                    "{:?}",
                    input.text
                );
                assert!(
                    error.edits.is_sorted_by(|one, next| one.span.end <= next.span.start),
                    "{:?}",
                    input.text
                );
                edits += error.edits.len();
            }
            // The scanner's own errors, `error` rules and panic mode have no edits.
            let grammar = &analysis.grammar;
            let is_repaired = !grammar.has_error_rules()
                && grammar.panic.is_empty()
                && !errors.iter().any(|it| it.message.starts_with("unclosed Q"));
            // With a conflict, or with lines that no rule ends, the tables may accept no such text.
            let is_sound = analysis.table.conflicts.is_empty()
                && !grammar.symbols.iter().any(|it| it.name == "NL");
            if is_repaired && is_sound {
                let mut all = Vec::from_iter(errors.iter().flat_map(|it| &it.edits));
                all.sort_by_key(|it| (it.span.start, it.span.end));
                let typed = input.text.clone();
                all.iter().rev().for_each(|it| input.text.replace_range(it.span.clone(), &it.text));
                let left = interpret::run(&analysis, &input, 0, Keep::Nothing).unwrap().errors;
                assert!(left.is_empty(), "{typed:?} becomes {:?}", input.text);
            }
        }
        (edits > 0).then_some(())
    });
}

#[test]
fn a_repair_may_start_before_the_opener_that_it_closes() {
    let source =
        Source::new("a.y", "%token N r\"[a-z]+\" %skip r\" \" %% s : \"if\" N '{' s* '}' ;".into());
    let mut diagnostics = Diagnostics::default();
    let grammar =
        analysis::read(&source, Dialect::Lrgen, Default::default(), &mut diagnostics).unwrap();
    let (input, analysis) =
        (Input::lex(&grammar, "i{".into()), Analysis::new(grammar, &mut diagnostics).unwrap());
    let errors = interpret::run(&analysis, &input, 0, Keep::Nothing).unwrap().errors;
    assert_eq!(
        Vec::from_iter(errors[0].edits.iter().map(|it| (it.span.start, it.text.as_str()))),
        [(0, "if "), (2, "}")]
    );
}
