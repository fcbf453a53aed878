//! `lr.lookahead`, `lrgen rewrite` and LL(*), through the command.

use crate::{lrgen, read, scratch, write};
use pretty_assertions::assert_eq;

const YACC_RULES: &str = "%token NAME\n%%\nrules : rule+ ;\nrule : NAME ':' NAME* ;\n";

#[test]
fn the_rewritten_grammar_has_no_conflicts_and_the_same_sentences() {
    let folder = scratch("rewrite");
    let textbook = |name: &str| read(format!("grammars/textbook/{name}.y"));
    for (text, sentence, other) in [
        (textbook("needs-two"), "a a", "a a a"),
        (textbook("needs-two-reduce"), "a a b b", "a a b c"),
        ("%token a b c\n%%\nS : b S S | a | a a c ;".into(), "b a a a c", "b a a c c"),
        (YACC_RULES.into(), "NAME : NAME NAME : NAME", "NAME : NAME : :"),
    ] {
        let grammar = write(&folder, "in.y", &text);
        assert!(lrgen(&["check", &grammar]).stderr.contains("`%define lr.lookahead "), "{text}");
        let rewritten = write(&folder, "out.y", lrgen(&["rewrite", &grammar]).succeeded().stdout);
        let defined = write(&folder, "defined.y", format!("%define lr.lookahead 3\n{text}"));
        for grammar in [&rewritten, &defined] {
            assert_eq!(lrgen(&["check", grammar]).succeeded().stderr, "");
            lrgen(&["parse", grammar, "--tokens", sentence]).succeeded();
            assert_eq!(lrgen(&["parse", grammar, "--tokens", other]).status, 1);
        }
        let tree = lrgen(&["parse", &defined, "--tokens", sentence, "--tree"]).succeeded().stdout;
        assert!(!tree.contains('['), "{tree}");
    }
}

#[test]
fn only_what_the_conflict_touches_is_rewritten() {
    let folder = scratch("rewrite-lua");
    let lua = read("grammars/lua/lua.y");
    let rules = "stat : \"grammar\" rule* \"end\" { Stat::Empty } ;\nrule : Name ':' Name* {} ;\n";
    let grammar = write(&folder, "in.y", format!("%define lr.lookahead 2\n{lua}{rules}"));
    let count = |path: &str| lrgen(&["check", path]).succeeded().json()["rules"].as_u64().unwrap();
    assert!(count(&grammar) < count("grammars/lua/lua.y") + 25);
    let program = write(&folder, "in.lua", "x = 1 + 2 * 3 grammar a: b c d: e end f(x)");
    lrgen(&["parse", &grammar, &program]).succeeded();
    let rewritten = write(&folder, "out.y", lrgen(&["rewrite", &grammar]).succeeded().stdout);
    lrgen(&["parse", &rewritten, &program]).succeeded();
}

#[test]
fn no_lookahead_helps_some_grammars() {
    for (name, reason) in [("late-choice", None), ("ambiguous-sum", Some("ambiguous"))] {
        let result = lrgen(&["rewrite", &format!("grammars/textbook/{name}.y")]);
        assert_eq!(result.status, i32::from(reason.is_some()));
        assert!(result.stderr.contains(reason.unwrap_or("")));
    }
    let text = "%token a b c\n%%\nS : A L a | B L b ;\nA : c ;\nB : c ;\nL : c | L c ;";
    let result = lrgen(&["rewrite", &write(&scratch("rewrite-far"), "far.y", text)]);
    assert!(
        result.status == 1 && result.stderr.contains("3 tokens of lookahead do not tell"),
        "{}",
        result.stderr
    );
}

#[test]
fn ll_star_loops_on_c_and_decides_on_a_or_b() {
    let grammar = "grammars/textbook/late-choice.y";
    let table = lrgen(&["table", grammar, "-a", "ll-star"]).succeeded().stdout;
    assert!(table.contains("S\td0\t\t\td1\t\nS\td1\tr1\tr2\td1\t\n"), "{table}");
    let trace =
        lrgen(&["parse", grammar, "-a", "ll-star", "--trace", "-t", "c c b b"]).succeeded().stdout;
    assert!(trace.contains("r2 on c c b"), "{trace}");
    let refused = lrgen(&["parse", "grammars/textbook/expr.y", "-a", "ll-star", "-t", "id"]);
    assert!(refused.stderr.contains("E is left recursive by `E: E '+' T`"));
}

#[test]
fn ll_star_reads_past_a_list_that_two_rules_share() {
    let text = "%%\ndecl : mods 'c' | mods 'f' ;\nmods : %empty | 'p' mods ;";
    let grammar = write(&scratch("ll-star-list"), "list.y", text);
    let parsed = lrgen(&["parse", &grammar, "-a", "ll-star", "--trace", "-t", "p p p p p f"]);
    assert!(parsed.succeeded().stdout.contains("r2 on 'p' 'p' 'p' 'p' 'p' 'f'"));
}

#[test]
fn what_needs_timely_actions_is_refused_where_the_parser_reads_ahead() {
    let folder = scratch("reading-ahead");
    let said = |declarations: &str, rules: &str| {
        let text = format!(
            "%token <u32> N r\"[0-9]+\" {{ *radix }}\n%parse-param {{radix: &mut u32}}\n{declarations}\n%%\n{rules}"
        );
        lrgen(&["check", &write(&folder, "in.y", text), "-f", "text"]).stderr
    };
    let prefix = "%define api.prefix-parser";
    assert_eq!(said(prefix, "s : 'x' N {} ;"), "");
    assert!(said(prefix, "s : 'x' { *radix = 16; } N {} ;").contains("share a `&mut` parameter"));
    assert!(
        said(&format!("{prefix}\n%layout A B C"), "s : N A B C {} ;")
            .contains("does not work with `%layout`")
    );

    let (rules, reclassify) =
        ("s : r* {} ;\nr : T {} | N ':' N* {} ;", "%token <u32> T\n%reclassify N T { true }");
    assert!(said("%token T", rules).contains("lr.lookahead 2"));
    assert!(!said(reclassify, rules).contains("lr.lookahead"));
    assert!(
        said(&format!("%define lr.lookahead 2\n{reclassify}"), rules)
            .contains("more lookahead does not work with `%reclassify`")
    );
}

#[test]
fn binding_powers_count_as_the_precedence_of_a_rule() {
    let text = "%binding '?' { (2, 1) }\n%%\ne : 'n' | e '?' e ':' e %prec '?' ;";
    let grammar = write(&scratch("binding-prec"), "in.y", text);
    assert_eq!(lrgen(&["check", &grammar, "-f", "text"]).succeeded().stderr, "");
}
