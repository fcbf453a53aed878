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
    assert!(errors("x = 1\n  y$ = 2\n")[1].starts_with("2:4 unexpected character '$'; expected "));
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

#[test]
fn a_literal_of_another_mode_wins_in_main_only_where_the_rules_have_it_there() {
    let folder = scratch("lexers-homes");
    let head = "%token '[' -> push(inner)\n%mode inner {\n%token \"if\"\n%token ']' -> pop\n}\n";
    let code = format!("{head}%token NAME r\"[a-z]+\"\n%skip r\" \"\n%%\n");
    for rules in
        ["s : \"if\" NAME | '[' \"if\" ']' ;", "s : ('[' \"if\" ']')? t NAME ; t : \"if\" ;"]
    {
        assert_eq!(errors(&write(&folder, "code.y", format!("{code}{rules}")), "if x"), [""; 0]);
    }
    let text = format!("{head}%token TEXT r\"[^\\[]+\"\n%%\n");
    for rules in ["s : (TEXT | '[' \"if\" ']')* ;", "s : (TEXT | open \"if\" ']')* ; open : '[' ;"]
    {
        assert_eq!(
            errors(&write(&folder, "text.y", format!("{text}{rules}")), "if[if]if"),
            [""; 0]
        );
    }
}

#[test]
fn a_byte_order_mark_is_skipped_unless_a_pattern_matches_it() {
    let folder = scratch("lexers-mark");
    let token = "%token MARK r\"\\x{FEFF}\" NAME r\"[a-z]+\"\n%%\ns : MARK NAME ;";
    assert_eq!(errors(&write(&folder, "token.y", token), "\u{FEFF}k"), [""; 0]);
    let none = write(&folder, "none.y", "%token NAME r\"[a-z]+\"\n%%\ns : NAME ;");
    assert_eq!(errors(&none, "\u{FEFF}k"), [""; 0]);
    assert_eq!(errors(&none, "k\u{FEFF}").len(), 1);
}

#[test]
fn a_rule_that_is_no_symbol_has_its_display_name_too() {
    let folder = scratch("lexers-shown");
    let head = "%token NAME r\"[a-z]+\"\n%skip r\" \"\n%type <()> word \"a word\"\n%define parse.repair false\n%%\n";
    for rules in [
        "s : '.' word ';' ; %inline word : NAME | \"if\" | \"in\" ;",
        "s : '.' t ; t : word ';' ; %inline word : '!'? NAME | \"if\" ;",
        "s : '.' word(\"if\") ';' ; word(X) : NAME | X ;",
    ] {
        let grammar = write(&folder, "shown.y", format!("{head}{rules}"));
        assert_eq!(errors(&grammar, ". ;"), ["1:3 expected a word, found ';'"], "{rules}");
    }
}

/// Each of many block comments on one line must not have the line comment's pattern read to its end.
#[test]
fn an_opener_stops_a_longer_skip_at_once() {
    let rules = "%skip r\"--[^\\n]*\"\n%skip r\"--\\[\" until(\"]\")\n%%\ns : 'a' ;";
    let grammar = write(&scratch("lexers-openers"), "openers.y", rules);
    assert_eq!(errors(&grammar, "--[]".repeat(300_000) + "a--b"), [""; 0]);
}

/// The longest match is found first. Only if that is a plain `%skip` does an opener take its place.
#[test]
fn an_opener_wins_over_a_skip_that_is_longer_than_a_token() {
    let rules = r#"%token DASHES r"-+\[a" NAME r"[a-z]"
        %skip r"--[^\n]*" r"\s" r"--\[" until("]")
        %%
        s : NAME DASHES ;"#;
    let grammar = write(&scratch("lexers-rivalry"), "rivalry.y", rules);
    assert_eq!(errors(&grammar, "--[a b] c --[a"), [""; 0]);
    assert_eq!(errors(&grammar, "--b [a\nc --[] -[a"), [""; 0]);
}

#[test]
fn a_part_means_the_same_wherever_it_is_used() {
    let text = r#"%pattern either r"a|b c"
        %pattern noted r"(?x) d # a comment"
        %token USED r"(?x) < (?&either) (?&noted)+ > # (?&none)"
        %token ESCAPED r"!\(?&either" CLASS r"=[(?&either)]"
        %% s : USED | ESCAPED | CLASS ;"#;
    let grammar = write(&scratch("lexers-parts"), "g.y", text);
    for input in ["<ad>", "<b cdd>", "!&either", "!(&either", "=&", "=?"] {
        assert_eq!(errors(&grammar, input), [""; 0], "{input}");
    }
    for input in ["<a>", "<bcd>", "<a d>", "!a", "=a"] {
        assert!(!errors(&grammar, input).is_empty(), "{input}");
    }
}

#[test]
fn parts_that_double_are_refused_quickly() {
    let parts: String =
        (1..60).map(|it| format!("%pattern p{it} r\"(?&p{0})(?&p{0})\"\n", it - 1)).collect();
    let outcome = piped(
        &["check", "-"],
        format!("%pattern p0 r\"a\"\n{parts}%token A r\"(?&p59)\"\n%%\ns : A ;"),
    );
    assert!(
        outcome.status == 1 && outcome.stderr.contains("passes the limit"),
        "{}",
        outcome.stderr
    );
}
