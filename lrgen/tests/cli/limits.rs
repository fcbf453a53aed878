use crate::piped;

fn refusal(grammar: String) -> String {
    let outcome = piped(&["table", "-"], grammar);
    assert_eq!(outcome.status, 1);
    outcome.stderr
}

#[test]
fn each_limit_is_named() {
    assert!(refusal(format!("%% s: ;{}", " ".repeat(16 << 20))).contains("limit of 16 MiB"));
    assert!(refusal(format!("%% s: {}'a';", "(".repeat(100_000))).contains("more than 64 levels"));
    assert!(refusal(format!("%% s: 'a'{};", "?".repeat(100_000))).contains("more than 64 levels"));
    assert!(refusal(format!("%% s: {};", "'a' ".repeat(2001))).contains("more than 2000 symbols"));
    assert!(
        refusal(format!("%% s: {}; %inline x: 'a' | 'b';", "x ".repeat(200)))
            .contains("limit of 100000 rules")
    );
    assert!(refusal("%% s: f('a'); f(X): X | f((X X));".into()).contains("would never end"));
}

#[test]
fn long_chains_and_deep_actions_need_no_call_stack() {
    let chain: String = (0..5000).map(|it| format!("n{it}: n{} ;\n", it + 1)).collect();
    let grammar = format!(
        "%% {chain} n5000: 'a' | 'a' {{ {} {} }};",
        "{".repeat(100_000),
        "}".repeat(100_000)
    );
    assert_eq!(piped(&["check", "-"], grammar).json()["reduce_reduce"], 1);
}

#[test]
#[cfg(target_os = "linux")]
fn parsing_takes_no_memory_for_each_token() {
    let input = crate::write(&crate::scratch("memory"), "input", "1+".repeat(400_000) + "1");
    // The program and the text fit in this, but not 100 bytes more for each token.
    let script = "ulimit -d 50000; exec \"$0\" parse example-calc/src/calc.y \"$1\"";
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_lrgen"), &input]).current_dir(crate::root());
    crate::run(&mut shell, "").succeeded();
}

#[test]
fn a_large_lexer_is_built_and_one_that_explodes_is_refused() {
    let lexer = |pattern: &str| format!("%token A r\"{pattern}\"\n%%\ns : A ;");
    for pattern in [r"\w{1,24}", "[ab]*a[ab]{13}"] {
        assert_eq!(piped(&["generate", "-"], lexer(pattern)).succeeded().stderr, "");
    }
    for pattern in ["[ab]*a[ab]{40}", r"\w{1,5000}"] {
        let outcome = piped(&["generate", "-"], lexer(pattern));
        assert_eq!(outcome.status, 1);
        assert!(outcome.stderr.contains("limit of 65000 states"));
    }
}
