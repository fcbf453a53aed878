//! Grammars whose meaning is easy to get wrong.

use crate::piped;
use pretty_assertions::assert_eq;

fn accepts(grammar: &str, tokens: &str) -> bool {
    piped(&["parse", "-", "-t", tokens], grammar).json()["accepted"] == true
}

#[test]
fn shorthand_is_shared_only_if_it_means_the_same() {
    let grammar = "%token N\n%left LO\n%left '+'\n%left HI\n%%\ns : 'a' op(LO) tail | 'b' op(HI) tail ;\n\
        op(P) : (N %prec P | N '+' N) ;\ntail : %empty | '+' N N ;";
    assert!(
        accepts(grammar, "b N + N N")
            && accepts(grammar, "a N + N")
            && !accepts(grammar, "b N + N")
    );

    let own =
        "%% s : separated1('a', 'b') '.' | '!' separated('a', 'b') ; separated1(X, Y) : Y X ;";
    assert!(accepts(own, "b a .") && accepts(own, "! a b a") && !accepts(own, "! b a"));

    let typed =
        "%token <u8> A\n%token <i8> B\n%% s : f(A) f(B) ; f(X) : X <Option<X>>('x' { None }) {} ;";
    let ranked = "%glr-parser %% s : ('a' %dprec 1 | 'b') '.' | ('a' %dprec 2 | 'b') '!' ;";
    for grammar in [typed, ranked] {
        let header = piped(&["table", "-"], grammar).stdout.lines().next().unwrap().to_owned();
        let groups: std::collections::HashSet<_> =
            header.split('\t').filter(|it| it.contains("('")).collect();
        assert_eq!(groups.len(), 2, "{header}");
    }
}

#[test]
fn an_expectation_in_a_rule_is_for_the_next_mid_rule_action() {
    for (rules, status) in [
        ("s : %expect-rr 1 {} 'x' 'y' | %expect-rr 1 {} 'x' 'z' ;", 0),
        ("s : {} %expect-rr 1 'x' 'y' | {} 'x' 'z' ;", 0),
        ("s : {} 'x' %expect-rr 1 'y' | {} 'x' 'z' ;", 1),
    ] {
        assert_eq!(
            piped(&["generate", "-"], format!("%glr-parser %expect-rr 1 %% {rules}")).status,
            status,
            "{rules}"
        );
    }
}

#[test]
fn comments_and_strings_do_not_tell_the_language() {
    for head in [
        "/* Grammar of a\n   package manifest\n*/",
        "/*\n%union {}\n#include <x.h>\n*/",
        "%{\n/*\npackage manifest\n*/\nconst C: &str = \"\n#define A 1\n\";\n%}",
        "%token\n  package manifest",
    ] {
        piped(&["generate", "-"], format!("{head}\n%type <u32> s\n%%\ns : 'a' {{ 1 }} ;"))
            .succeeded();
    }
    let c = "/*\n%skip this\nuse a::b\n*/\n%{\n#include <x.h>\n%}\n%%\ns : 'a' { $$ = 'ab'; } ;";
    assert!(piped(&["check", "-"], c).succeeded().stderr.contains("are not Rust"));
}

#[test]
fn a_type_may_hold_operators() {
    for ty in [
        "std::array<int, 5 % 3>",
        "std::array<int, N %M>",
        "[u8; 1 << 3]",
        "Wide<{ 8 >> 1 }>",
        "fn(u8) -> u8",
    ] {
        assert_eq!(
            piped(&["check", "-"], format!("%token <{ty}> A\n%%\ns : A ;")).succeeded().json()["rules"],
            1
        );
    }
    assert!(
        piped(&["check", "-"], "%token <u8 A\n%left '>'\n%%\ns : A ;")
            .stderr
            .contains("has no `>`")
    );
}

#[test]
fn bisons_names_for_its_own_tokens_can_name_rules() {
    for name in ["YYEOF", "YYerror", "YYUNDEF"] {
        assert!(accepts(&format!("%% s : 'a' {name} ; {name} : 'b' ;"), "a b"));
    }
    assert!(accepts("%% s : 'a' YYEOF ;", "a"));
}

#[test]
fn a_predictive_parser_does_not_match_the_end_forever() {
    let parse =
        |rules: &str, tokens: &str| piped(&["parse", "-", "-a", "ll1", "-t", tokens], rules);
    for rules in ["%% s : 'a' | $end s ;", "%% s : 'a' | t ; t : e $end s 'b' ; e : ;"] {
        assert!(parse(rules, "").stderr.contains("would match the end of the input forever"));
    }
    parse("%% s : 'a' e e ; e : $end ;", "a").succeeded();
}

#[test]
fn the_former_limit_on_a_lexer_may_still_be_raised() {
    let grammar = "%token NAME r\"\\w{1,32}\"\n%%\ns : NAME ;";
    assert_eq!(
        piped(&["generate", "-"], format!("%define lex.max-states 20000\n{grammar}"))
            .succeeded()
            .stderr,
        ""
    );
}

#[test]
fn usual_patterns_draw_no_warning() {
    let tokens = r##"%token DOC r"///[^\n]*" BANG r"#![^\n]*" NAME r"\w+" STRING r#""[^"]*""#
        %skip r"[ \t]+" r"//[^\n]*" r"#[^\n]*" r"/\*" until("*/") r"\\ *\n""##;
    let rules = "%% s : (DOC | BANG | NAME | STRING | '/' | '*' | '\\n' | \"if\")* ;";
    assert_eq!(piped(&["generate", "-"], format!("{tokens}\n{rules}")).succeeded().stderr, "");
}
