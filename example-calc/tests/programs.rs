use pretty_assertions::assert_eq;
use std::io::Write;
use std::process::{Command, Stdio};

const CALC: &str = env!("CARGO_BIN_EXE_example-calc");
const IF_ELSE: &str = env!("CARGO_BIN_EXE_if-else");

/// Standard output, standard error, and whether it succeeded.
fn run(program: &str, arguments: &[&str], input: &str) -> (String, String, bool) {
    let mut command = Command::new(program);
    let mut child = command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    (
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
        output.status.success(),
    )
}

#[test]
fn the_calculator() {
    assert_eq!(run(CALC, &["2 * (3 + 4)"], ""), ("14\n".into(), String::new(), true));
    let caret = "1 | (1 + 2\n  |       ^\nerror at 1:7: missing right parenthesis\n\
1 | (1 + 2\n  | ^\nnote at 1:1: this '(' is never closed\n";
    assert_eq!(run(CALC, &["(1 + 2"], ""), ("3\n".into(), caret.into(), false));
    assert_eq!(run(CALC, &[], "\u{FEFF}1 +\r\n\n1 2\n1 / 0\n6 / 4").0, "1\n3\n1.5\n");
}

#[test]
fn the_language() {
    assert_eq!(run(IF_ELSE, &["programs/collatz.txt"], "").0, "111\n");
    assert_eq!(
        run(
            IF_ELSE,
            &["if (1) if (0) print 1; else print 2; if (0) if (1) print 3; else print 4;"],
            ""
        )
        .0,
        "2\n"
    );
    assert_eq!(
        run(IF_ELSE, &[], "x = 7;\nprint -x + 2 * 3 < 0; print x / (x - 7);"),
        ("1\n".into(), "error at 2:31: division by zero\n".into(), false)
    );
    let (printed, said, _) = run(IF_ELSE, &[], "print 1;\nx = 1\nprint x;");
    assert_eq!(
        (printed.as_str(), said.as_str()),
        ("", "2 | x = 1\n  |      ^\nerror at 2:6: missing ';'\n")
    );
}

#[test]
fn the_language_nests_without_the_call_stack() {
    let program =
        format!("{}print {}1;{}", "{".repeat(200_000), "-".repeat(200_000), "}".repeat(200_000));
    assert_eq!(run(IF_ELSE, &[], &program).0, "1\n");
}
