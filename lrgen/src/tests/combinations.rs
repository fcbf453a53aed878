//! The table of features that do not combine, beside the manual and beside grammars that have them.

use crate::analysis::{self, Overrides};
use crate::diagnostic::{Diagnostics, Severity};
use crate::grammar::Feature;
use crate::grammar::combinations::COMBINATIONS;
use crate::source::Source;

/// The declarations and the rules that give a grammar `feature`.
fn example(feature: Feature) -> (&'static str, &'static str) {
    match feature {
        Feature::Binding | Feature::BoundToken => {
            ("%binding K { (1, 2) }", "s : K e ;\ne : B | e K e ;")
        }
        Feature::Bytes => ("%define api.input bytes", ""),
        Feature::GenericUserTokens => ("%generics {T}\n%lexer Token<T>", ""),
        Feature::Glr => ("%glr-parser", ""),
        Feature::Layout => ("%layout NEWLINE INDENT DEDENT", "s : NEWLINE INDENT DEDENT ;"),
        Feature::NoLexer => ("", ""),
        Feature::PrefixParser => ("%define api.prefix-parser", ""),
        Feature::Reclassify | Feature::ReclassifiedToken => {
            ("%token R\n%reclassify K R { true }", "s : R ;")
        }
        Feature::SharedParameter => (
            "%parse-param {radix: &mut u32}\n%token <u32> D r\"[0-9]\" { *radix }",
            "s : D { *radix = 2; } ;",
        ),
        Feature::Steering => ("", "s : K K { yyclearin; } ;"),
        Feature::TokenFunction => ("%define api.token.filter {filter}", ""),
        Feature::Tree => ("%define api.tree", ""),
        Feature::ContextualToken | Feature::Keyword => ("%fallback A K", ""),
        Feature::MoreLookahead => {
            ("%define lr.lookahead 2", "s : x B A | y B B ;\nx : A ;\ny : A ;")
        }
        Feature::ResumesAfterEarlyToken => ("", "s : x B error ;"),
    }
}

/// What a build says of a grammar with `features`, and whether it gives a parser.
fn build(features: &[Feature]) -> (Diagnostics, bool) {
    let has_patterns =
        !features.iter().any(|it| matches!(it, Feature::NoLexer | Feature::GenericUserTokens));
    let tokens =
        if has_patterns { "%token A \"a\" B \"b\" K \"k\"\n%skip r\" \"" } else { "%token A B K" };
    let (declarations, rules): (Vec<_>, Vec<_>) = features.iter().map(|&it| example(it)).unzip();
    let text = format!("{tokens}\n{}\n%%\ns : K ;\n{}", declarations.join("\n"), rules.join("\n"));
    let (source, mut diagnostics) =
        (Source::decode("in.y", text.as_bytes()), Diagnostics::default());
    let is_built = analysis::generate(&source, Overrides::default(), &mut diagnostics).is_some();
    (diagnostics, is_built)
}

#[test]
fn each_pair_is_refused_or_warned_of_and_neither_feature_alone_is() {
    for combination in COMBINATIONS {
        let (diagnostics, is_built) = build(&[combination.first, combination.second]);
        let (message, severity) = (combination.message(), combination.severity);
        let is_said = diagnostics.iter().any(|it| it.message == message && it.severity == severity);
        assert!(is_said, "{message}: {diagnostics:?}");
        assert_eq!(is_built, severity == Severity::Warning, "{message}: {diagnostics:?}");
        for alone in [combination.first, combination.second] {
            // Its rule uses a nonterminal of the other feature.
            if alone != Feature::ResumesAfterEarlyToken {
                let (diagnostics, is_built) = build(&[alone]);
                assert!(is_built && diagnostics.is_empty(), "{alone:?}: {diagnostics:?}");
            }
        }
    }
}

#[test]
fn the_manual_lists_the_same_pairs() {
    let page = include_str!("../../../docs/limits.md");
    let section = page.split("\n## ").find(|it| it.starts_with("Features that do not combine"));
    let tables: Vec<&str> = section.unwrap().split("|---|---|---|\n").skip(1).collect();
    assert_eq!(tables.len(), 2);
    for (table, severity) in tables.into_iter().zip([Severity::Error, Severity::Warning]) {
        let listed: Vec<&str> = table.lines().take_while(|it| it.starts_with('|')).collect();
        let rows: Vec<String> = COMBINATIONS
            .iter()
            .filter(|it| it.severity == severity)
            .map(|it| format!("| {} | {} | {} |", it.first.title(), it.second.title(), it.reason))
            .collect();
        assert_eq!(listed, rows);
    }
}

#[test]
fn a_document_can_have_tokens_of_a_generic_type_if_lrgen_makes_the_lexer() {
    let text =
        "%define api.tree\n%generics {T: std::str::FromStr}\n%token <T> N r\"[0-9]+\"\n%%\ns : N ;";
    let (source, mut diagnostics) =
        (Source::decode("in.y", text.as_bytes()), Diagnostics::default());
    let code = analysis::generate(&source, Overrides::default(), &mut diagnostics);
    assert!(code.is_some_and(|it| it.contains("pub enum Kind")), "{diagnostics:?}");
}
