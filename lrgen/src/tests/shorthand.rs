//! Shorthand against its expansion by hand. `tests/cli/shorthand.rs` compiles some, for the values.

use super::driver::goes_on;
use super::random::{all_inputs, analyse, check_some};
use crate::grammar::{Algorithm, SymbolId};
use proptest::prelude::any;

#[path = "../../tests/cli/random_shorthand.rs"]
mod random_shorthand;

#[test]
fn shorthand_has_the_table_of_its_expansion_by_hand() {
    check_some(500, 100, any::<u64>(), |seed| {
        let texts = random_shorthand::pair(&mut fastrand::Rng::with_seed(seed));
        let [short, by_hand] = texts.each_ref().map(|text| analyse(text, Algorithm::Lalr));
        assert_eq!(short.is_some(), by_hand.is_some(), "{texts:#?}");
        let (short, by_hand) = (short?, by_hand?);
        let rule_counts = [&short, &by_hand].map(|it| it.grammar.useful_rules().count());
        assert_eq!(rule_counts[0], rule_counts[1], "{}\n{}", texts[0], texts[1]);
        // Between two reductions the earlier rule wins, and the two grammars order theirs differently.
        let has_rivals = |row: &crate::automaton::State| {
            by_hand.grammar.terminals().any(|terminal| row.rules_on(terminal).count() > 1)
        };
        let automaton = crate::automaton::build(&by_hand.grammar, Algorithm::Lalr).unwrap();
        if by_hand.grammar.is_cyclic || automaton.states.iter().any(has_rivals) {
            return None;
        }
        assert_eq!(short.table.counts(), by_hand.table.counts(), "{}\n{}", texts[0], texts[1]);
        assert_eq!(short.table.rows.len(), by_hand.table.rows.len(), "{}\n{}", texts[0], texts[1]);
        for mut input in all_inputs(&short.grammar, 5) {
            input.push(SymbolId::END);
            assert_eq!(
                goes_on(&short, &input),
                goes_on(&by_hand, &input),
                "{}\n{input:?}",
                texts[0]
            );
        }
        Some(())
    });
}
