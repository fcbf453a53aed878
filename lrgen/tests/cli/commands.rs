use crate::{command, lrgen, piped, read, run, scratch, write};
use pretty_assertions::assert_eq;
use serde_json::json;
use std::io::Read;
use std::process::Stdio;

const CALC: &str = "example-calc/src/calc.y";

#[test]
fn exit_codes() {
    assert_eq!(lrgen(&["check", CALC]).status, 0);
    assert_eq!(piped(&["check", "-"], "%% a: b;").status, 1);
    assert_eq!(lrgen(&["parse", CALC, "--tokens", "NUM +"]).status, 1);
    for usage in [
        &["check"][..],
        &["check", "none.y"],
        &["check", CALC, "-a", "lr9"],
        &["table", CALC, "-f", "dot"],
        &["parse", CALC],
        &["parse", "-", "-"],
    ] {
        let outcome = lrgen(usage);
        assert_eq!((outcome.status, outcome.stdout.as_str()), (2, ""), "{usage:?}");
    }
}

#[test]
fn a_word_is_a_name_an_alias_or_a_literal() {
    assert_eq!(
        lrgen(&["parse", CALC, "--tokens", "- NUM + number '*' ( \"number\" )"]).succeeded().json()
            ["accepted"],
        true
    );
    let error = &lrgen(&["parse", CALC, "--tokens", "NUM + nmber"]).json()["errors"][0];
    assert_eq!(error["message"], "`nmber` is not a token of this grammar");
    assert_eq!(error["expected"], json!(["NUM", "'-'", "'('"]));
}

#[test]
fn a_file_is_lexed_by_the_patterns() {
    let outcome = piped(&["parse", CALC, "-"], "(1.5 +\n 2 @ * 3");
    let messages: Vec<_> = outcome.json()["errors"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["message"].clone())
        .collect();
    assert_eq!(
        messages,
        [
            "unexpected character '@'; expected '+', '-', '*', '/' or ')'",
            "missing right parenthesis"
        ]
    );
    assert!(outcome.stderr.contains("2 |  2 @ * 3\n  |    ^\nerror at 2:4"));
}

#[test]
fn generate_is_deterministic_and_holds_no_path() {
    let folder = scratch("generate");
    let copy = write(&folder, "some where/calc.y", read(CALC));
    let target = folder.join("out/calc.rs");
    lrgen(&["generate", &copy, "-o", target.to_str().unwrap()]).succeeded();
    assert_eq!(read(&target), lrgen(&["generate", CALC]).stdout);
    assert!(read(&target).contains("//   10     e3   s5   s6   s7   s8   e3   s15  e4\n"));
}

#[test]
fn generate_loses_nothing() {
    let folder = scratch("keep");
    let (good, bad) = (write(&folder, "good.y", read(CALC)), write(&folder, "bad.y", "%% a: b;"));
    let target = write(&folder, "out.rs", "");
    lrgen(&["generate", &good, "-o", &target]).succeeded();
    let long_ago = std::time::SystemTime::UNIX_EPOCH;
    std::fs::File::options().write(true).open(&target).unwrap().set_modified(long_ago).unwrap();
    assert_eq!(lrgen(&["generate", &bad, "-o", &target]).status, 1);
    lrgen(&["generate", &good, "-o", &target]).succeeded();
    assert_eq!(std::fs::metadata(&target).unwrap().modified().unwrap(), long_ago);
    assert_eq!(lrgen(&["generate", &good, "-o", &good]).status, 2);
    assert_eq!((read(&good), std::fs::read_dir(folder).unwrap().count()), (read(CALC), 3));
}

#[test]
fn names_stay_text_in_every_format() {
    let grammar = r#"%% s: '\t' '|' "a\nb" "<b>";"#;
    assert_eq!(
        piped(&["table", "-"], grammar).stdout.lines().next(),
        Some("state\t'\\t'\t'|'\t\"a\\nb\"\t\"<b>\"\t$end\ts")
    );
    let header = r#"| state | '\\t' | '\|' | "a\\nb" | "\<b\>" | \$end | s |"#;
    assert_eq!(
        piped(&["table", "-", "-f", "markdown"], grammar).stdout.lines().next(),
        Some(header)
    );
}

#[test]
fn a_closed_pipe_ends_it_quietly_and_keeps_the_status() {
    let (valid, invalid) = ("NUM + ".repeat(2000) + "NUM", "NUM + ".repeat(2000));
    for (arguments, status) in [
        (&["table", "grammars/c11/c11.y"][..], 0),
        (&["parse", CALC, "--trace", "-t", &valid], 0),
        (&["parse", CALC, "--trace", "-t", &invalid], 1),
        (&["check", "grammars/textbook/ambiguous-sum.y"], 1),
    ] {
        let mut child = command()
            .args(arguments)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr.is_empty()), (Some(status), status == 0));
    }
}

#[test]
fn no_result_replaces_an_input() {
    let folder = scratch("inputs");
    let (grammar, input) =
        (write(&folder, "calc.y", read(CALC)), write(&folder, "in.txt", "1 + 2"));
    let roundabout = format!("{}/../inputs/./in.txt", folder.display());
    for target in [&input, &grammar, &roundabout] {
        assert_eq!(lrgen(&["report", &grammar, &input, "-o", target]).status, 2);
    }
    if cfg!(target_os = "linux") {
        let mut convert = command();
        convert
            .args(["convert", "-", "-o", &grammar])
            .stdin(std::fs::File::open(&grammar).unwrap());
        assert_eq!(convert.output().unwrap().status.code(), Some(2));
    }
    assert_eq!((read(&grammar), read(&input)), (read(CALC), "1 + 2".into()));
}

#[test]
fn csv_keeps_text_as_text() {
    let table = piped(&["table", "-", "-f", "csv"], r#"%% s : "=1+1" "a\"b" ',' ;"#).stdout;
    assert_eq!(table.split("\r\n").next().unwrap(), r#"state,"""=1+1""","""a\""b""","','",$end,s"#);
    let matrix =
        lrgen(&["table", "grammars/textbook/expr.y", "-a", "simple-precedence", "-f", "csv"])
            .stdout;
    assert!(matrix.split([',', '\r', '\n']).all(|cell| cell == "=" || !cell.starts_with('=')));
}

#[test]
fn check_shows_what_a_build_would_refuse() {
    let rules = "%type <i32> e\n%%\ne : 'a'";
    for (grammar, status) in [
        (format!("{rules} ;"), 0),
        (format!("{rules} 'b'? ;"), 1),
        (format!("%define api.tree\n{rules} ;"), 1),
        (format!("%parse-param {{n: u8}}\n{rules} ;"), 1),
        (format!("%parse-param {{std::string s}}\n{rules} ;"), 0),
    ] {
        let checked = piped(&["check", "-"], &grammar);
        let severity = if status == 0 { "warning" } else { "error" };
        assert_eq!(checked.status, status, "{grammar}");
        assert!(
            checked.stderr.contains(&format!("{severity}: this rule gives no value")),
            "{grammar}"
        );
    }
    let checked = piped(&["check", "-"], "%union { int n; }\n%%\ns : 'a' ;").succeeded();
    assert!(checked.stderr.contains("warning: the actions and types of this grammar are not Rust"));
}

#[test]
fn a_glr_parser_has_the_places_where_all_its_stacks_fail() {
    let places = |head: &str, tail: &str| {
        let grammar = format!("{head} %% s : a 'x' 'y' | b 'x' 'z' {tail} ; a : 'q' ; b : 'q' ;");
        let rows = piped(&["check", "-", "--errors", "-f", "tsv"], &grammar).succeeded().rows();
        for row in rows.iter().filter(|_| head == "%glr-parser") {
            let (prefix, _) = row["example"].rsplit_once(' ').unwrap_or_default();
            let expected = piped(&["parse", "-", "-t", &format!("{prefix} ?")], &grammar).json();
            assert!(
                row["on"]
                    .split(' ')
                    .all(|it| !expected["errors"][0]["expected"].to_string().contains(it))
            );
        }
        rows.len()
    };
    assert_eq!((places("%expect-rr 1", ""), places("%glr-parser", "")), (4, 4));
    // Only the second stack gets as far as waiting for 'w'.
    assert_eq!(places("%glr-parser", "'w'"), 5);
}

#[test]
fn expect_counts_a_core_once() {
    let grammar =
        |expect: &str| format!("%token i e a {expect} %% s: i s | i s e s | '(' s ')' | a;");
    for algorithm in ["lalr", "ielr", "canonical"] {
        piped(&["check", "-", "-a", algorithm], grammar("%expect 1")).succeeded();
        assert_eq!(piped(&["check", "-", "-a", algorithm], grammar("%expect 3")).status, 1);
    }
    assert_eq!(piped(&["check", "-", "-a", "canonical"], grammar("")).json()["shift_reduce"], 2);
    // Splitting removes these two, but the number was right for Bison.
    piped(&["check", "-"], format!("%expect-rr 2\n{}", read("grammars/textbook/merge-conflict.y")))
        .succeeded();
}

#[test]
fn the_suggested_declaration_settles_the_conflict() {
    for rules in [
        "e: e '+' e | 'n';",
        "e: e '+' e | e '*' e | '-' e | 'n';",
        "s: 'i' s | 'i' s 'e' s | 'a';",
    ] {
        let advice = piped(&["check", "-"], format!("%% {rules}")).stderr;
        let lines = advice.lines().map(str::trim).filter(|line| line.starts_with('%'));
        let declarations: String = lines.map(|line| format!("{line}\n")).collect();
        piped(&["check", "-"], format!("{declarations}%% {rules}")).succeeded();
    }
}

/// Each example is run: it must fail at its last token, in its state, and by its entry.
#[test]
fn the_places_of_errors() {
    let folder = scratch("places");
    let nonassoc = write(
        &folder,
        "n.y",
        "%nonassoc '<'\n%left '+'\n%error e \"\" at e: '(' e . ')'\n%% e: e '<' e | e '+' e | '(' e ')' | 'n';",
    );
    for (grammar, count) in [("grammars/textbook/error-entries.y", 12), (&nonassoc, 7)] {
        let places = lrgen(&["check", grammar, "--errors", "-f", "tsv"]).succeeded().rows();
        assert_eq!(places.len(), count);
        for place in places {
            let trace = lrgen(&["parse", grammar, "--tokens", &place["example"], "--trace"]).rows();
            let step = trace.iter().find(|step| step["action"].starts_with('e')).unwrap();
            assert_eq!(step["stack"].rsplit(' ').next().unwrap(), place["state"]);
            assert_eq!(step["input"].split(' ').next(), place["example"].rsplit(' ').next());
            assert!(
                step["input"].split(' ').count() <= 2 && place["example"].split(' ').count() <= 4
            );
            assert!(step["action"] == place["entry"] || step["action"] == "error");
        }
    }
}

#[test]
fn precedence_can_put_a_place_out_of_reach() {
    // The shift always wins, so `x` is never reduced and the parser never waits for `b`.
    let places =
        piped(&["check", "-", "--errors"], "%right 'a' %% s: x 'a' 'b' | 'a' 'a'; x: 'a';").json();
    assert!(!places["places"].to_string().contains("x 'a' . 'b'"));
    assert!(places["places"].to_string().contains("$accept: s ."));
}

#[test]
fn help_has_examples() {
    for name in [
        "check", "table", "parse", "generate", "convert", "inspect", "sets", "states", "classify",
        "report",
    ] {
        assert!(
            run(command().args([name, "--help"]), "")
                .succeeded()
                .stdout
                .contains(&format!("  lrgen {name} "))
        );
    }
}

#[test]
fn a_c_comment_that_rust_would_nest_hides_no_rule() {
    let grammar = "%token A B\n%%\ns: A { /* conf/*.d */ f(); }\n | B { g(); // was */\n };";
    assert_eq!(piped(&["check", "-"], grammar).succeeded().json()["rules"], 2);
}

#[test]
fn precedence_methods_refuse_a_rule_that_holds_the_end() {
    let classes = piped(&["classify", "-"], "%token END 0\n%%\nu: 'a' END;").succeeded().json();
    assert_eq!([&classes["simple-precedence"], &classes["operator-precedence"]], [false, false]);
}

#[test]
fn a_trace_says_that_it_is_not_glr() {
    let outcome =
        piped(&["parse", "-", "-t", "a", "--trace"], "%glr-parser\n%%\ns: x 'a'; x: 'a' | ;");
    assert!(outcome.stderr.contains("this run is not GLR"), "{outcome:?}");
}

#[test]
fn no_location_comment_lands_in_the_message_of_yyerror() {
    let alternatives: String = (0..60)
        .map(|width| {
            format!(
                "| '{}' {{ let _{} = 0; YYERROR; {} }}\n",
                char::from_u32(0x100 + width).unwrap(),
                "x".repeat(width as usize + 1),
                "f(); ".repeat(30)
            )
        })
        .collect();
    let folder = crate::scratch("long-yyerror");
    let grammar =
        crate::write(&folder, "g.y", format!("%%\ns: 'a'\n{}", alternatives.replace('\'', "\"")));
    let output = grammar.replace("g.y", "g.rs");
    lrgen(&["generate", &grammar, "-o", &output]).succeeded();
    assert_eq!(crate::read(output).matches("reject(\"syntax error\")").count(), 60);
}

#[test]
fn a_cast_is_read_like_any_other_type() {
    let grammar = "%%\ns: 'a' { $<Vec<\n u8 // item\n>>$ = vec![]; } 'b' { drop($2); };";
    let code = piped(&["generate", "-"], grammar).succeeded().stdout;
    assert!(code.contains("lr::Vec<Vec< u8 >>"), "{code}");
}

#[test]
fn check_says_whether_the_grammar_is_accepted() {
    for (grammar, accepted) in [("%% a: 'x';", true), ("%% a: b;", false), ("%% a: (", false)] {
        assert_eq!(piped(&["check", "-"], grammar).json()["accepted"], accepted, "{grammar}");
    }
}

#[test]
fn the_generated_calculator_can_be_read() {
    let code = lrgen(&["generate", "example-calc/src/calc.y"]).succeeded().stdout;
    let line = |text: &str| code.lines().position(|it| it.contains(text)).unwrap();
    let parts = [
        "rN   Reduce",
        "static STATES",
        "pub enum Token",
        "pub fn parse(",
        "fn action_1",
        "fn run<",
    ];
    assert!(parts.map(line).is_sorted());
    assert!(line("// == Runtime") <= 200, "the tables end on line {}", line("// == Runtime"));
    assert!(code.lines().count() <= 1500, "{} lines", code.lines().count());
    assert_eq!(code.lines().find(|line| line.chars().count() > 120), None);
    assert!(code.contains("cell(T_RPAREN, entry::E2)") && code.contains("a * b // calc.y:17"));
}

#[test]
fn a_stray_token_after_an_error_rule_costs_no_other_statement() {
    let folder = scratch("stray-after-error");
    for declarations in ["", "%panic e", "%glr-parser"] {
        let rules = "s : st* ;\nst : e ';' | '#' error ';' ;\ne : N ;";
        let grammar = write(
            &folder,
            "a.y",
            format!("%token N r\"[0-9]\"\n%skip r\" \"\n{declarations}\n%%\n{rules}"),
        );
        let errors = piped(&["parse", &grammar, "-"], "1; # 2; ; 3; 4; 5 5; 6; 7 7;").json();
        assert_eq!(errors["errors"].as_array().unwrap().len(), 3, "{declarations}");
        if declarations != "%glr-parser" {
            let tree =
                piped(&["parse", &grammar, "-", "--tree", "-f", "json"], "1; # 2; ; 3; 4;").json();
            let texts = Vec::from_iter(
                tree["tree"].as_array().unwrap().iter().filter_map(|it| it["text"].as_str()),
            );
            assert!(
                ["1", "3", "4"].iter().all(|it| texts.contains(it)),
                "{declarations} {texts:?}"
            );
        }
    }
}

#[test]
fn a_rule_may_be_named_like_a_word_of_the_declaration_before_it() {
    for name in ["field", "until", "nested"] {
        piped(&["check", "-"], format!("%%\ns : {name}(A) ;\n%token A\n{name}(X) : X ;"))
            .succeeded();
    }
}
