//! The command lexes as the generated parsers of the same grammars do.

use crate::{lrgen, piped};
use pretty_assertions::assert_eq;

fn errors(grammar: &str, input: impl AsRef<[u8]>) -> Vec<String> {
    let parsed = piped(&["parse", grammar, "-", "-f", "json"], input).json();
    let errors = parsed["errors"].as_array().unwrap().iter();
    errors
        .map(|it| format!("{}:{} {}", it["line"], it["column"], it["message"].as_str().unwrap()))
        .collect()
}

#[test]
fn modes_and_tails() {
    let errors = |input: &str| errors("tests/grammars/modes.y", input);
    assert_eq!(errors("\"b \\(c \"e\\(f)\")\" /* /* */ */ ! HEY . [=[ ]] ]=] <<E\nx\nE"), [""; 0]);
    assert_eq!(errors("a\n /* b /* c */"), ["2:2 unclosed comment: this '/*' is never closed"]);
    assert_eq!(errors("a \"b\\(c) d"), ["1:3 unclosed string: this opening quote is never closed"]);
    assert_eq!(errors(&"[=[ ".repeat(200_000)).len(), 1);
}

#[test]
fn bytes() {
    assert_eq!(errors("tests/grammars/binary.y", b"\xff\x80, <\xfe\0>, 12"), [""; 0]);
    assert_eq!(errors("tests/grammars/binary.y", b"\xff \xff").len(), 1);
}

#[test]
fn python() {
    lrgen(&["parse", "grammars/python/python.y", "tests/inputs/sample.py"]).succeeded();
    let text = format!("x = f(1\n{}", "if x:\n    g(x)\n".repeat(10));
    assert_eq!(errors("grammars/python/python.y", text), ["1:8 missing ')'"]);
}
