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
