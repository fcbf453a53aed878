//! What is said of random patterns, against `regex-automata` on every short text.

use super::random::check;
use crate::analysis::{self, Overrides};
use crate::diagnostic::Diagnostics;
use crate::source::Source;
use crate::syntax::Dialect;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use regex_automata::nfa::thompson::pikevm::PikeVM;
use std::cell::Cell;

#[test]
fn a_pattern_is_said_never_to_win_exactly_if_it_wins_on_no_text() {
    let piece = (
        select(vec!["a", "b", "é", "[ab]", "[^a]", "(a|bé)", "."]),
        select(vec!["", "", "", "+", "{1,2}"]),
    );
    let pattern = vec(piece, 1..3)
        .prop_map(|pieces| pieces.iter().map(|it| [it.0, it.1].concat()).collect::<String>());
    // One character of each kind that the pieces tell apart. No pattern needs a longer text to differ.
    let mut texts = vec![String::new()];
    for index in 0.. {
        let Some(text) = texts.get(index).filter(|it| it.chars().count() < 5).cloned() else {
            break;
        };
        texts.extend("abéz\n".chars().map(|it| format!("{text}{it}")));
    }
    let losers = Cell::new(0);
    check(60, vec(pattern, 3), |patterns| {
        let anchored: Vec<_> = patterns.iter().map(|it| format!("^(?:{it})$")).collect();
        let matcher = PikeVM::new_many(&anchored).unwrap();
        let mut cache = matcher.create_cache();
        let winners: Vec<_> = texts
            .iter()
            .filter_map(|it| matcher.find(&mut cache, it))
            .map(|it| it.pattern().as_usize())
            .collect();
        let tokens: String = patterns
            .iter()
            .enumerate()
            .map(|(index, it)| format!("%token T{index} r\"{it}\"\n"))
            .collect();
        let source = Source::decode("random.y", format!("{tokens}%%\ns : T0 T1 T2 ;").as_bytes());
        let mut diagnostics = Diagnostics::default();
        analysis::read(&source, Dialect::Lrgen, Overrides::default(), &mut diagnostics).unwrap();
        for index in 0..patterns.len() {
            let is_said = diagnostics
                .iter()
                .any(|it| it.message.contains(&format!("of `T{index}` never wins")));
            assert_eq!(is_said, !winners.contains(&index));
            losers.set(losers.get() + usize::from(is_said));
        }
    });
    assert!(losers.get() > 5, "{losers:?}");
}
