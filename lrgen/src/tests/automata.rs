use super::definition::{Cells, Definition};
use super::random::{analyse, bare_grammar, check_some, grammar_with_precedence};
use crate::grammar::{Algorithm, DefaultReductions, SymbolId};
use crate::table::Cell;
use crate::table::packed::Packed;
use lrgen_runtime::__private::Action;
use pretty_assertions::assert_eq;

#[test]
fn tables_equal_the_definitions_cell_for_cell() {
    check_some(250, 125, bare_grammar(), |text| {
        for algorithm in [Algorithm::Lr0, Algorithm::Slr, Algorithm::Lalr, Algorithm::Canonical] {
            let analysis = analyse(&text, algorithm)?;
            let grammar = &analysis.grammar;
            let columns: Vec<_> =
                grammar.columns().into_iter().chain(grammar.useful_nonterminals()).collect();
            let mut cells = Cells::new();
            for (state, row) in analysis.table.grid(grammar).skip(1).enumerate() {
                for (&symbol, text) in
                    columns.iter().zip(&row[1..]).filter(|(_, text)| !text.is_empty())
                {
                    let prefix = if grammar.is_terminal(symbol) { "" } else { "s" };
                    cells.insert(
                        (state, symbol),
                        text.split('/').map(|it| format!("{prefix}{it}")).collect(),
                    );
                }
            }
            assert_eq!(cells, Definition::new(grammar).cells(algorithm), "{algorithm:?}");
        }
        Some(())
    });
}

#[test]
fn first_and_follow_equal_the_definitions() {
    check_some(300, 150, bare_grammar(), |text| {
        let analysis = analyse(&text, Algorithm::Lr0)?;
        let (grammar, definition) = (&analysis.grammar, Definition::new(&analysis.grammar));
        for symbol in grammar.useful_nonterminals() {
            let first =
                grammar.sets.first[symbol].members().into_iter().map(|it| Some(SymbolId::new(it)));
            assert_eq!(
                definition.first[&symbol],
                first.chain(grammar.sets.nullable[symbol].then_some(None)).collect()
            );
            assert_eq!(
                definition.follow[&symbol],
                grammar.follow()[symbol].members().into_iter().map(SymbolId::new).collect()
            );
        }
        Some(())
    });
}

#[test]
fn packing_keeps_every_cell() {
    check_some(300, 150, grammar_with_precedence(), |text| {
        let analysis = analyse(&text, Algorithm::Ielr)?;
        let (grammar, table) = (&analysis.grammar, &analysis.table);
        for defaults in [DefaultReductions::Most, DefaultReductions::None] {
            Packed::new(grammar, table, Some(defaults)).unwrap().with_tables(|tables| {
                for (state, row) in (0..).zip(&table.rows) {
                    for (terminal, cell) in (0..).zip(row.cells(grammar)) {
                        match (cell, tables.action(state, terminal)) {
                            (Cell::Shift(target), Action::Shift(packed)) => {
                                assert_eq!(target.0, u32::from(packed))
                            }
                            (Cell::Reduce(rule), Action::Reduce(packed)) => {
                                assert_eq!(rule.0, u32::from(packed))
                            }
                            (Cell::Accept, Action::Accept)
                            | (Cell::Empty | Cell::Forbidden, Action::Reject) => {}
                            (Cell::Empty, Action::Reduce(_))
                                if defaults == DefaultReductions::Most => {}
                            other => panic!("{other:?}"),
                        }
                    }
                    for goto in row.state.gotos(grammar) {
                        assert_eq!(
                            goto.target.0,
                            u32::from(tables.goto(state, goto.symbol.0 as u16))
                        );
                    }
                }
            });
        }
        Some(())
    });
}
