//! `lrgen convert --lexer`, and what it makes beside what flex makes.

use crate::{Outcome, effort, lrgen, piped, run, scratch, seeded, write};
use fastrand::Rng;
use pretty_assertions::assert_eq;
use std::path::Path;
use std::process::Command;

/// Accepts any sequence of its tokens.
const GRAMMAR: &str = "%token A B C D\n%%\nall : %empty | all A { old(); } | all B | all C | all D | all '+' | all ';' ;\n";

/// Prints each token and its text. It ends with status 1 at text that no rule matches.
const MAIN: &str = r#"%%
int yywrap(void) { return 1; }
int main(void) {
    for (int token; (token = yylex());)
        printf(token < 256 ? "'%c' %s|" : "%c %s|", token < 256 ? token : 'A' + token - A, yytext);
}"#;
const HEAD: &str = "%option stack\n%{\nenum { A = 258, B, C, D };\n#define ECHO exit(1)\n%}\n";

const WRITTEN: &str = r#"%option case-insensitive
DIGIT   [0-9]
NUMBER  {DIGIT}+("."{DIGIT}*)?
%x COMMENT QUOTED
%{
#define KEYWORD(token) do { count++; return token; } while (0)
int count;
%}
%%
"begin"|end   KEYWORD(A);
(?-i:Exact)   |
{NUMBER}      { return B; }
[[:alpha:]_]+ return(C);
[+;]          return *yytext;
"/*"          BEGIN COMMENT;
<COMMENT>{
    "*"+"/"   BEGIN(INITIAL);
    .|\n      /* nothing */
}
\"            BEGIN(QUOTED);
<QUOTED>[^"\\]+|\\.  return D;
<QUOTED>\"    BEGIN 0;
<*>[ \t\n]+   ;
"#;

fn convert(folder: &Path, scanner: &str, options: &[&str]) -> Outcome {
    let (grammar, scanner) = (write(folder, "old.y", GRAMMAR), write(folder, "old.l", scanner));
    lrgen(&[&["convert", &grammar, "--lexer", &scanner], options].concat())
}

/// The tokens as [`MAIN`] prints them, or else the first error.
fn tokens(grammar: &str, input: &str) -> Result<String, String> {
    let parsed = piped(&["parse", grammar, "-", "--tree", "-f", "json"], input).json();
    if let Some(message) = parsed["errors"][0]["message"].as_str() {
        return Err(message.to_owned());
    }
    let nodes = parsed["tree"].as_array().unwrap().iter();
    Ok(nodes
        .filter_map(|it| Some(format!("{} {}|", it["symbol"].as_str()?, it["text"].as_str()?)))
        .collect())
}

/// Returns how many of the inputs both lex to their end.
fn beside_flex(folder: &Path, scanner: &str, inputs: &[String]) -> usize {
    let converted = convert(folder, &format!("{HEAD}{scanner}{MAIN}"), &[]).succeeded();
    assert!(
        !converted.stderr.contains("old.l") || !converted.stderr.contains("left out"),
        "{}",
        converted.stderr
    );
    let grammar = write(folder, "new.y", &converted.stdout);
    run(Command::new("sh").current_dir(folder).args(["-c", "flex old.l && gcc -w lex.yy.c"]), "")
        .succeeded();
    let mut lexed = 0;
    for input in inputs {
        let theirs = run(&mut Command::new(folder.join("a.out")), input);
        match tokens(&grammar, input) {
            // `convert` warns of this difference.
            Err(message) if message.contains("is never closed") => {}
            // Popping the last start condition is fatal in flex.
            _ if theirs.stderr.contains("underflow") => {}
            ours => {
                lexed += usize::from(ours.is_ok());
                assert_eq!(
                    ours.ok(),
                    (theirs.status == 0).then_some(theirs.stdout),
                    "{input:?}\n{scanner}\n{}",
                    converted.stdout
                );
            }
        }
    }
    lexed
}

fn texts(random: &mut Rng, pieces: &[&str], count: usize) -> Vec<String> {
    (0..count)
        .map(|_| (0..random.usize(1..9)).map(|_| pieces[random.usize(..pieces.len())]).collect())
        .collect()
}

fn pattern(random: &mut Rng, depth: usize) -> String {
    const ATOMS: [&str; 18] = [
        "a",
        "b",
        "B",
        "\"a+\"",
        "\"b a\"",
        "[ab]",
        "[^a\\n]",
        "[]a-]",
        "[[:upper:]+]",
        "[[:^alpha:]]",
        ".",
        "\\n",
        "\\x61",
        "\\053",
        "{NAME}",
        "[a-c]{-}[b]",
        "(?i:b)",
        "(?s:.)",
    ];
    match random.u8(..if depth == 0 { 1 } else { 7 }) {
        0 | 1 => ATOMS[random.usize(..ATOMS.len())].to_owned(),
        2 | 3 => pattern(random, depth - 1) + &pattern(random, depth - 1),
        4 => format!("({}|{})", pattern(random, depth - 1), pattern(random, depth - 1)),
        5 => pattern(random, 0) + ["+", "{2}", "{1,3}", "{2,}"][random.usize(..4)],
        _ => format!(
            "{}({}){}",
            pattern(random, 0),
            pattern(random, depth - 1),
            ["*", "?"][random.usize(..2)]
        ),
    }
}

fn scanner(random: &mut Rng) -> String {
    let option = if random.u8(..4) == 0 { "%option caseless\n" } else { "" };
    let mut text = format!("{option}NAME a|bb\n%s SOME\n%x ONLY\n%%\n");
    for _ in 0..random.usize(2..9) {
        let pattern = pattern(random, 3);
        let mut pick = |all: &[&'static str]| all[random.usize(..all.len())];
        let conditions = pick(&["", "", "", "<SOME>", "<ONLY>", "<INITIAL,ONLY>", "<*>"]);
        let change = pick(&[
            "",
            "",
            "",
            "",
            "BEGIN SOME;",
            "BEGIN(ONLY);",
            "BEGIN(INITIAL);",
            "yy_push_state(ONLY);",
            "yy_pop_state();",
        ]);
        text += &format!(
            "{conditions}{pattern} {{ {change} {} }}\n",
            pick(&["", "return A;", "return B;", "return C;", "return ';';"])
        );
    }
    text + if random.bool() { "<*>.|\\n return D;\n" } else { "<*>[ab] return D;\n" }
}

#[test]
#[ignore = "needs flex and gcc"]
fn scanners_lex_as_in_flex() {
    let (folder, mut random) = (scratch("beside-flex"), seeded());
    let pieces = [
        "BeGiN", "end", "Exact", "exact", "1", ".", "x", " ", "\n", "/*", "*/", "*", "\"", "\\",
        "+", ";",
    ];
    assert!(beside_flex(&folder, WRITTEN, &texts(&mut random, &pieces, 200)) > 50);
    let mut lexed = 0;
    for _ in 0..40 * effort() {
        let inputs =
            texts(&mut random, &["a", "a", "b", "b", "A", "B", "+", " ", "\n", "]", "c"], 25);
        lexed += beside_flex(&folder, &scanner(&mut random), &inputs);
    }
    assert!(lexed > 300 * effort(), "{lexed}");
}

#[test]
fn a_converted_scanner_builds_and_lexes() {
    let folder = scratch("flex-written");
    let converted = convert(&folder, WRITTEN, &[]).succeeded().stdout;
    assert!(converted.contains("old();") && converted.contains("KEYWORD(A)"));
    let converted = convert(&folder, WRITTEN, &["--drop-actions"]).succeeded().stdout;
    assert!(!converted.contains("old()") && !converted.contains("KEYWORD"));
    let grammar = write(&folder, "new.y", converted);
    lrgen(&["generate", &grammar]).succeeded();
    let lexed = tokens(&grammar, "BEGIN Exact exact /* ; **/ 1.5+\"a\\\"\"");
    assert_eq!(lexed.unwrap(), "A BEGIN|B Exact|C exact|B 1.5|'+' +|D a|D \\\"|");
}

#[test]
fn what_is_not_carried_over_is_listed_by_line() {
    let rules = [
        ("a/b return A;", "left out"),
        ("^a return A;", "left out"),
        ("a$ return A;", "left out"),
        ("<<EOF>> return A;", "left out"),
        ("b { yyless(0); return A; }", "`yyless`"),
        ("c return lookup(yytext);", "computes the token"),
        ("d if (x) return A; else return B;", "depends on a condition"),
        ("e return UNKNOWN;", "not a token of the grammar"),
        ("f TOKEN(A);", "the macro `TOKEN`"),
        ("g yyerror(\"bad\");", "reports an error"),
        ("h { if (full) yyterminate(); return A; }", "without the check"),
        ("i { if (depth > 0) break; return A; }", "depends on a condition"),
        ("j { if (depth > 0) YY_BREAK; return A; }", "depends on a condition"),
        ("k comment();", "calls `comment`"),
        ("l EITHER;", "several definitions"),
        ("m.n return A;", "a whole character"),
        (" BEGIN(INITIAL);", "acts on the scanner"),
    ];
    let code = "#ifdef OLD\n#define EITHER return A\n#else\n#define EITHER return B\n#endif\n\
                #define YY_USER_INIT BEGIN(INITIAL)\n\
                int next(void) { return input(); }\nvoid comment(void) { while (next() > 10); }\n";
    let scanner: String = rules.iter().map(|it| format!("{}\n", it.0)).collect();
    let said = convert(&scratch("flex-listed"), &format!("%%\n{scanner}%%\n{code}"), &[])
        .succeeded()
        .stderr;
    assert!(said.contains("`YY_USER_INIT` is left out"), "{said}");
    for (index, (_, reason)) in rules.iter().enumerate() {
        let place = format!("old.l:{}:1\n", index + 2);
        assert!(
            said.split("\n\n").any(|it| it.contains(&place) && it.contains(reason)),
            "{reason}\n{said}"
        );
    }
}

#[test]
fn a_returned_character_that_the_grammar_lacks_is_not_left_to_a_later_rule() {
    let folder = scratch("flex-characters");
    let converted = convert(&folder, "%%\na return A;\n[@] return yytext[0];\n.|\\n ;\n", &[]);
    let grammar = write(&folder, "new.y", converted.succeeded().stdout);
    assert!(tokens(&grammar, "a$a").is_ok() && tokens(&grammar, "a@a").is_err());
}

#[test]
fn a_flex_file_is_no_grammar() {
    let said = piped(&["check", "-", "-f", "text"], format!("{HEAD}{WRITTEN}{MAIN}"));
    assert_eq!((said.status, said.stderr.matches("error").count()), (1, 1), "{}", said.stderr);
    assert!(said.stderr.contains("flex") && said.stderr.contains("--lexer"));
}
