//! `lrgen convert --lexer`, and what it makes beside what flex makes.

mod random;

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

/// Makes `a.out` from `old.l`.
fn compile(folder: &Path, flags: &str) {
    let script =
        format!("flex -w old.l && gcc -w {flags} lex.yy.c || {{ cat old.l >&2; exit 1; }}");
    run(Command::new("sh").current_dir(folder).args(["-c", &script]), "").succeeded();
}

/// Returns how many of the inputs both lex to their end.
fn beside_flex(folder: &Path, scanner: &str, inputs: &[String]) -> usize {
    let converted = convert(folder, &format!("{HEAD}{scanner}{MAIN}"), &[]).succeeded();
    let mut left_out = converted.stderr.lines().filter(|it| it.contains("rule is left out"));
    assert!(left_out.all(|it| it.contains("it matches")), "{}", converted.stderr);
    let grammar = write(folder, "new.y", &converted.stdout);
    compile(folder, "");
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

/// Scanners that flex reads in a way of its own, each with an input and the tokens that flex finds.
const PECULIAR: [(&str, &str, &str); 20] = [
    ("%option caseless\n%%\n[@-C]+ return A;\n. return B;\n", "@Ca", "A @C|B a|"),
    ("%option caseless\n%%\n[[:^lower:]x]+ return A;\n. return B;\n", "xX1a", "A xX|B 1|B a|"),
    ("%%\n[^a]{+}[b] return A;\n. return B;\n", "ac", "A a|B c|"),
    ("%%\na|[b]{-}[b] return A;\n", "a", "A a|"),
    ("%%\n[[:DIGIT:]]+ return A;\n", "12", "A 12|"),
    ("%%\ng(?# c )h return A;\n", "gh", "A gh|"),
    ("%%\n\\X41 return A;\n", "X", "A X|"),
    ("%%\n[äö]+ ;\na return A;\n", "äöa", "A a|"),
    ("%%\né+a ;\né ;\na return A;\n", "éaééaa", "A a|"),
    ("E a$\n%%\n{E}b return A;\n", "a$b", "A a$b|"),
    ("E a|b\\$\n%%\nx{E}+ return A;\n", "xab$$", "A xa|A b$$|"),
    ("D[0-9]\n%%\n{D} return A;\n", "1", "A 1|"),
    ("%x X\n%%\nx BEGIN(X);\n<X>\n{\n  a return A;\n}\n", "xa", "A a|"),
    ("%xstate X\n%%\nx BEGIN(X);\n<X>\na return A;\n", "xa", "A a|"),
    ("%%\na return A;\n  b return B;\n{\nc return C;\n}\n", "abc", "A a|B b|C c|"),
    (
        "%%\n1 return A;\n. { if (*yytext > 32) return yytext[0]; else { puts(\"?\"); yyterminate(); } }\n",
        "1+1",
        "A 1|'+' +|A 1|",
    ),
    ("%%\na { if (yyleng > 9) return 0; return A; }\n", "a", "A a|"),
    ("%%\na {\n#ifdef TRACE\n  puts(\"a\");\n#endif\n  return A;\n}\n", "a", "A a|"),
    ("%%\na {\n#if 0\n  return A;\n#else\n  return B;\n#endif\n}\n", "a", "B a|"),
    ("%{\n#define C B\n/*\n#define A D\n*/\n%}\n%%\nc return C;\n", "c", "B c|"),
];

#[test]
fn what_flex_reads_in_a_way_of_its_own() {
    let folder = scratch("flex-peculiar");
    for (scanner, input, expected) in PECULIAR {
        let converted = convert(&folder, scanner, &[]).succeeded();
        assert!(!converted.stderr.contains("rule is left out"), "{}", converted.stderr);
        let grammar = write(&folder, "new.y", converted.stdout);
        assert_eq!(tokens(&grammar, input).as_deref(), Ok(expected), "{scanner}");
    }
}

#[test]
#[ignore = "needs flex and gcc"]
fn flex_reads_them_so() {
    let folder = scratch("flex-peculiar-judged");
    for (scanner, input, _) in PECULIAR {
        assert_eq!(beside_flex(&folder, scanner, &[input.to_owned()]), 1, "{scanner}");
    }
}

#[test]
#[ignore = "needs flex and gcc"]
fn an_action_is_carried_over_rightly_or_left_out() {
    let (folder, mut random) = (scratch("flex-actions"), seeded());
    let mut carried = 0;
    for _ in 0..4 * effort() {
        let actions =
            Vec::from_iter(('a'..='z').map(|it| (it, random::statements(&mut random, 3))));
        let rules: String =
            actions.iter().map(|(it, code)| format!("{it}+ {{ {code} }}\n")).collect();
        let scanner = format!("{HEAD}{}%%\n{rules}{MAIN}", random::MACROS);
        let converted = convert(&folder, &scanner, &[]).succeeded();
        let grammar = write(&folder, "new.y", &converted.stdout);
        for flag in ["-DFLAG", "-UFLAG"] {
            compile(&folder, flag);
            for (letter, code) in &actions {
                let mark = format!("| {letter}+ {{");
                let warning = converted.stderr.split("\n\n").find(|it| it.contains(&mark));
                if warning.is_some_and(|it| it.contains("left out")) {
                    continue;
                }
                carried += 1;
                for input in (1..=3).map(|length| letter.to_string().repeat(length)) {
                    let theirs = run(&mut Command::new(folder.join("a.out")), &input);
                    if theirs.status == 0 {
                        assert_eq!(
                            tokens(&grammar, &input),
                            Ok(theirs.stdout),
                            "{input} {flag}\n{code}"
                        );
                    } else {
                        assert!(warning.is_some(), "{input} {flag}\n{code}");
                    }
                }
            }
        }
    }
    assert!(carried > 50 * effort(), "{carried}");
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
        let inputs = texts(&mut random, &random::PIECES, 25);
        lexed += beside_flex(&folder, &random::scanner(&mut random), &inputs);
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
        (" BEGIN(INITIAL);", "acts on the scanner"),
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
        ("o MAYBE;", "inside an `#if`"),
        ("p {\n#ifdef NOPE\nreturn A;\n#else\nreturn B;\n#endif\n}", "cannot tell"),
        ("q { if (bad) return 0; return A; }", "without the check"),
        ("r { if (bad) REFUSE(1); return A; }", "without the check"),
        ("s {\n#include \"s.h\"\n}", "includes another file"),
        ("%{\n#ifdef NOPE\n%}", "cannot tell"),
    ];
    let code = "#ifdef OLD\n#define EITHER return A\n#else\n#define EITHER return B\n#endif\n\
                #ifdef NEW\n#define MAYBE return A\n#endif\n\
                #define YY_USER_INIT BEGIN(INITIAL)\n\
                int next(void) { return input(); }\nvoid comment(void) { while (next() > 10); }\n";
    let scanner: String = rules.iter().map(|it| format!("{}\n", it.0)).collect();
    let said = convert(&scratch("flex-listed"), &format!("%%\n{scanner}%%\n{code}"), &[])
        .succeeded()
        .stderr;
    assert!(said.contains("`YY_USER_INIT` is left out"), "{said}");
    let mut line = 2;
    for (rule, reason) in rules {
        let place = format!("old.l:{line}:1\n");
        line += rule.lines().count();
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
fn a_blank_before_the_brace_of_a_scope_is_an_error() {
    let said = convert(&scratch("flex-scope"), "%x X\n%%\n<X> {\n  a return A;\n}\n", &[]);
    assert_eq!(said.status, 1);
    assert!(
        said.stderr.contains("old.l:3:4") && said.stderr.contains("for code"),
        "{}",
        said.stderr
    );
}

#[test]
fn a_flex_file_is_no_grammar() {
    let said = piped(&["check", "-", "-f", "text"], format!("{HEAD}{WRITTEN}{MAIN}"));
    assert_eq!((said.status, said.stderr.matches("error").count()), (1, 1), "{}", said.stderr);
    assert!(said.stderr.contains("flex") && said.stderr.contains("--lexer"));
}
