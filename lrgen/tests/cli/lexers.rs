//! The command lexes as the generated parsers of the same grammars do.

use crate::{lrgen, piped, scratch, write};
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

const HOLES: &str = r##"%layout NL IN DE
%token NAME r"[a-z]+"
%token QUOTE r#"""# -> push(string)
%token '}' -> pop
%skip r"\s+"
%mode string {
    %token TEXT r#"[^"{\n]+"#
    %token '{' -> push(main)
    %token END_QUOTE r#"""# -> pop
}
%%
file : (NAME '=' value NL)* ;
value : NAME | QUOTE (TEXT | '{' value '}')* END_QUOTE ;
"##;

#[test]
fn a_hole_that_is_never_closed_is_one_error() {
    let grammar = write(&scratch("lexers-holes"), "holes.y", HOLES);
    for line in ["x = \"a {b\"", "x = \"a {b", "x = \"a {b c\""] {
        for later in [0, 20, 200] {
            let text = format!("{line}\n{}", "y = z\n".repeat(later));
            assert_eq!(errors(&grammar, &text).len(), 1, "{line} {later}");
        }
    }
    // The lines after it are lexed as they were meant.
    assert_eq!(errors(&grammar, "x = \"a {b\"\ny = z\ny z\n")[1], "3:3 missing '='");
    assert_eq!(errors(&grammar, "x = \"a {\nb\n} c\"\n"), [""; 0]);
}

/// The lexer's error for the open hole takes back later errors, while the parser still recovers from one.
#[test]
fn an_error_can_be_taken_back_during_its_recovery() {
    let grammar = r##"%layout NL IN DE inside '(' ')'
%token NAME r"[a-z]+"
%skip r"[ \n]+"
%token Q r#"""# -> push(str)
%token '}' -> pop
%mode str {
    %token TXT r#"[^"$\n]+"#
    %token "${" -> push(main)
    %token EQ r#"""# -> pop
}
%%
file : stmt* ;
stmt : "print" expr NL | "if" expr ':' NL IN stmt+ DE ;
expr : NAME | '(' expr ')' | Q (TXT | "${" expr '}')* EQ ;
"##;
    let folder = scratch("lexers-taken-back");
    for declaration in ["", "%panic expr", "%define parse.max-errors 2"] {
        let grammar = write(&folder, "holes.y", format!("{declaration}\n{grammar}"));
        let found = errors(&grammar, "print\"${:a):a\" \n(if if:(if(");
        assert!(found[0].starts_with("1:9 expected NAME"), "{declaration}: {found:?}");
    }
}

#[test]
fn bad_indentation_is_an_error_of_its_own() {
    let errors = |input: &str| errors("grammars/python/python.y", input);
    assert_eq!(errors("x = 1\n  y$ = 2\n")[1], "2:4 unexpected character '$'");
    for block in ["b = 1\n", "b = 1\nelse:\n  pass\n", "if b:\n  c\n  d\n"] {
        let found = errors(&format!("if a:\n{block}{}", "e = 2\n".repeat(10)));
        assert!(
            matches!(&found[..], [only] if only.starts_with("2:1 expected an indented block") && !only.contains(';')),
            "{found:?}"
        );
    }
}

#[test]
fn bytes() {
    assert_eq!(errors("tests/grammars/binary.y", b"\xff\x80, <\xfe\0>, 12"), [""; 0]);
    assert_eq!(errors("tests/grammars/binary.y", b"\xff \xff").len(), 1);
    let text = "%define api.input bytes\n%token KEY r\"(?-u)[a-z\\x80-\\xff]+\"\n%skip r\" \"\n%%\ns : \"section\" KEY ;";
    let grammar = write(&scratch("lexers-bytes"), "keys.y", text);
    assert!(errors(&grammar, "sectioné a")[0].contains("sectioné"));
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
