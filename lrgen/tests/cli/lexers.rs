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

/// Patterns with runs, and others that start alike.
const PATTERNS: [&str; 16] = [
    r#""[^"]*""#,
    r#""([^"\\\n]|\\.)*""#,
    r#""[^"é]*""#,
    r#""""([^"]|"[^"])*""""#,
    r#""[^"\n]*"?!"#,
    r#"""#,
    r"/[^\n]*",
    r"/\*([^*]|\*+[^*/])*\*+/",
    r"/",
    r"//[^\n]*\n",
    r"[ \n]+",
    r" ",
    r"\s+",
    r"\n *a",
    r"\*",
    r"(?i)[aké]+",
];

#[test]
#[ignore = "runs cargo"]
fn shortcuts_find_what_logos_does_in_random_lexers() {
    let (user, mut random) = (crate::user_crate::Crate::new("shortcuts", "2024"), crate::seeded());
    let pieces = [
        "\"",
        "\"",
        "\\",
        "/",
        "*",
        "!",
        " ",
        "          ",
        "\n",
        "a",
        "abcdefghij",
        "é",
        "\u{A0}",
        "\u{212A}",
        "\t",
    ];
    let mut text =
        || String::from_iter((0..random.usize(..12)).map(|_| pieces[random.usize(..pieces.len())]));
    crate::write(&user.0, "inputs", Vec::from_iter((0..3000).map(|_| text())).join("\0"));
    let (mut program, mut calls, mut scans) =
        (String::from("#![allow(warnings)]\nuse logos::Logos;\n"), String::new(), 0);
    for number in 0..40 * crate::effort() {
        let mut grammar = String::from("%define parse.backend tables\n%token T r\"!\"\n");
        for index in 0..random.usize(2..6) {
            let head =
                if random.u8(..3) == 0 { "%skip".to_owned() } else { format!("%token T{index}") };
            grammar += &format!("{head} r#\"{}\"#\n", random.choice(PATTERNS).unwrap());
        }
        let code = piped(&["generate", "-"], grammar + "%%\ns : T ;").succeeded().stdout;
        scans += code.matches("fn lr_scan_").count();
        crate::write(&user.0, &format!("src/g{number}.rs"), code);
        program += &format!("mod g{number};\n");
        calls += &format!(
            "assert!(g{number}::tokenize(text).eq(g{number}::Token::lexer(text).spanned()), \"{number} {{text:?}}\");\n"
        );
    }
    crate::write(
        &user.0,
        "src/main.rs",
        format!(
            "{program}fn main() {{ for text in include_str!(\"../inputs\").split('\\0') {{\n{calls}}} }}"
        ),
    );
    user.cargo(&["run", "--quiet"]).succeeded();
    assert!(scans > 20, "{scans}");
}
