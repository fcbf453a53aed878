use crate::{piped, read};
use pretty_assertions::assert_eq;

/// The result generates, and has the tables of `equivalent`.
fn converts(original: &str, equivalent: &str) -> String {
    let converted = piped(&["convert", "-"], original).succeeded().stdout;
    piped(&["generate", "-"], &converted).succeeded();
    assert_eq!(
        piped(&["table", "-"], &converted).rows(),
        piped(&["table", "-"], equivalent).rows()
    );
    converted
}

#[test]
fn bison_and_goyacc() {
    for (name, action) in [
        ("c-actions", "*count = $[else.part];"),
        ("cpp-glr", "$$ = $1;"),
        ("go-actions", "`{\"key\": \"value\"}`"),
    ] {
        let original = read(format!("grammars/dialect/{name}.y"));
        assert!(converts(&original, &original).contains(action));
    }
}

#[test]
fn grmtools() {
    let original = "%grmtools{yacckind: Grmtools}\n%start Expr\n%avoid_insert \"INT\"\n%epp INT \"a number\"\n%parse-param p: &std::fmt::Error\n%%\n\
        Expr -> Result<u64, Box<dyn std::error::Error>>:\n  Expr '+' Term { Ok($1? + $3?) } | Term { $1 } ;\n\
        Term -> Result<u64, ()>: 'INT' { $lexer.span_str($span).parse() } | \"(\" Expr ')' \"==\" { $2 } ;\n%%\nfn f<'a>() {}\n";
    let converted = converts(
        original,
        "%token INT %% Expr: Expr '+' Term | Term; Term: INT | '(' Expr ')' \"==\";",
    );
    assert!(
        converted.contains("Ok($1? + $3?)")
            && converted.contains("Result<u64, ()>")
            && converted.contains("fn f<'a>() {}")
    );
}

#[test]
fn conflicts_that_bison_let_pass_are_expected() {
    let original = "%{\n#include <stdio.h>\n%}\n%%\ne: e '+' e { puts(\"/*\"); } | 'n' ;";
    assert!(converts(original, original).contains("%expect 1\n"));
}

#[test]
fn merges_stay_and_a_lost_predicate_is_named() {
    let original =
        "%glr-parser\n%%\ne : e '+' e %merge <mg> | e '*' e %merge <ns::type> | %?{ ok } 'n' ;";
    let converted = converts(original, original);
    for line in ["%merge <mg>", "fn mg(", "%merge <lr_merge_2>", "fn lr_merge_2("] {
        assert!(converted.contains(line), "{converted}");
    }
    assert!(
        piped(&["convert", "-"], original)
            .stderr
            .contains("this semantic predicate is a comment now")
    );
}

#[test]
#[ignore = "runs cargo"]
fn a_converted_grammar_accepts_what_its_merges_are_for() {
    let converted =
        converts("%glr-parser\n%%\ne : e '+' e %merge <Join> | 'n' ;", "%% e : e '+' e | 'n' ;");
    let user = crate::user_crate::Crate::new("merging", "2024")
        .with_features(&["glr"])
        .with_grammars(&[("g", &converted)]);
    crate::write(
        &user.0,
        "src/main.rs",
        "lrgen_runtime::include_parser!(g);\nfn main() { g::parse(\"n+n+n\").unwrap() }",
    );
    assert_eq!(user.cargo(&["run", "-q"]).succeeded().stderr, "");
}
