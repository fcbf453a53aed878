//! `error` rules against the parser that Bison makes from the same rules, on seeded faulty input.

use lrgen_tests::mutate::babble;
use lrgen_tests::tables::error_rules;
use pretty_assertions::assert_eq;
use std::process::Command;

/// `tests/grammars/error_rules.y`, less the rule on which Bison's parser never ends. It parses each
/// line of its input, and prints the actions, the columns of the errors, and whether it gave up.
const GRAMMAR: &str = r#"
%{
#include <stdio.h>
#include <string.h>
static char line[999];
static int next, column;
static int yylex(void);
static void yyerror(const char *message) { printf("%d ", column); }
%}
%token N
%%
lines : %empty | lines line ;
line : sum ';' { printf("sum "); } | '{' lines '}' { printf("block "); } | error ';' { printf("skipped "); }
     | '!' error ';' { yyerrok; printf("errok "); } | '?' error { yyclearin; printf("clearin "); }
     | '#' N ';' { if ($2 == 0) { YYERROR; } printf("checked "); } ;
sum : N | sum '+' N | '(' sum ')' | '(' error ')' { printf("parens "); } ;
%%
static int yylex(void) {
    while (line[next] == ' ') next++;
    column = next;
    if (line[next] == '\n') return 0;
    yylval = line[next] - '0';
    return line[next++] - '0' < 2u ? N : line[column];
}
int main(void) {
    while (fgets(line, sizeof line, stdin)) { next = 0; puts(yyparse() ? "gave-up" : "ended"); }
}
"#;

#[test]
#[ignore = "needs Bison and gcc"]
fn error_rules_act_as_bisons() {
    let folder = tempfile::tempdir().unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    let words = ["1", "1", "0", "+", ";", ";", "1 ;", "(", ")", "{", "}", "!", "?", "#", "# 0 ;"];
    let inputs: Vec<_> = (0..20_000).map(|_| babble(&mut random, &words, 14)).collect();
    std::fs::write(folder.path().join("g.y"), GRAMMAR).unwrap();
    std::fs::write(folder.path().join("inputs"), inputs.join("\n") + "\n").unwrap();
    let output = Command::new("sh")
        .args(["-c", "bison g.y && gcc g.tab.c && ./a.out < inputs"])
        .current_dir(&folder)
        .output()
        .unwrap();
    let said = String::from_utf8(output.stdout).unwrap();
    assert_eq!(said.lines().count(), inputs.len());

    for (input, line) in inputs.iter().zip(said.lines()) {
        let theirs: (Vec<_>, Vec<_>) =
            line.split(' ').map(String::from).partition(|word| word.parse::<usize>().is_ok());
        let mut log = Vec::new();
        let parsed = error_rules::parse_recovering(input, &mut log);
        log.push(if parsed.value.is_some() { "ended" } else { "gave-up" }.into());
        // Bison does not call `yyerror` for `YYERROR`.
        let errors =
            parsed.errors.iter().filter(|it| it.kind() == lrgen_runtime::ErrorKind::Syntax);
        let columns = errors.map(|it| it.span().start.to_string()).collect();
        assert_eq!(
            (columns, log.iter().map(|it| it.split(' ').next().unwrap().to_owned()).collect()),
            theirs,
            "{input}"
        );
    }
}
