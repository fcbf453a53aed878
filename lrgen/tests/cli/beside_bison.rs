//! Generated parsers beside Bison's, on random grammars. Both get the same rules, and print the same
//! line for each input.

use crate::user_crate::Crate;
use crate::{effort, run, seeded, write};
use fastrand::Rng;
use pretty_assertions::assert_eq;
use std::process::Command;

/// A value grows with those of the parts, and a merge takes the larger, so that the order of
/// merges makes no difference.
/// A parser that makes more than 300 moves is taken never to end.
const C_HEAD: &str = r#"%{
#include <setjmp.h>
#include <stdio.h>
#include <string.h>
#define YYSTYPE unsigned
static char line[99];
static int next, column, moves;
static jmp_buf endless;
static void count(void) { if (++moves > 300) longjmp(endless, 1); }
static int yylex(void);
static void yyerror(const char *message) {
    count();
    if (strstr(message, "ambiguous")) printf("ambiguous ");
    else if (strstr(message, "exhausted")) printf("exhausted ");
    else printf("error@%d ", column);
}
static void note(int rule) { count(); printf("r%d ", rule); }
static unsigned mix(unsigned a, unsigned b) { return 3 * a + 2 * b; }
static unsigned join(unsigned a, unsigned b) { return a > b ? a : b; }
%}
"#;
const C_TAIL: &str = r#"
%%
static int yylex(void) { column = next; return line[next] == '\n' ? 0 : line[next++]; }
int main(void) {
    while (fgets(line, sizeof line, stdin)) {
        next = moves = 0;
        puts(setjmp(endless) ? "endless" : yyparse() ? "gave-up" : "ended");
    }
}
"#;
const RUST: &str = r#"#![allow(warnings)]
use lrgen_runtime::{ErrorKind, Parsed};
pub fn note(rule: u32) { print!("r{rule} "); }
pub fn mix(a: u32, b: u32) -> u32 { 3 * a + 2 * b }
pub fn join(a: u32, b: u32) -> u32 { a.max(b) }
fn run(parse: fn(&str) -> Parsed<()>) {
    for input in include_str!("../inputs").lines() {
        let parsed = parse(input);
        for error in &parsed.errors {
            match error.kind() {
                ErrorKind::Syntax => print!("error@{} ", error.span().start),
                ErrorKind::Ambiguous => print!("ambiguous "),
                // Bison does not call `yyerror` for `YYERROR`.
                _ => {}
            }
        }
        println!("{}", if parsed.value.is_some() { "ended" } else { "gave-up" });
    }
}
"#;

#[derive(Clone, Copy, PartialEq)]
enum Language {
    C,
    Rust,
}

/// For each grammar and each input, what lrgen's parser and Bison's print, as words in a fixed order.
fn compare(
    name: &str,
    grammar: fn(&mut Rng, Language) -> String,
    length: usize,
    mut judge: impl FnMut(&str, &str, Vec<&str>, Vec<&str>),
) {
    let (user, mut random) = (Crate::new(name, "2024").with_features(&["glr"]), seeded());
    let mut inputs = vec![String::new()];
    for index in 0.. {
        let Some(text) = inputs.get(index).filter(|it| it.len() < length).cloned() else { break };
        inputs.extend("abc".chars().map(|it| format!("{text}{it}")));
    }
    write(&user.0, "inputs", inputs.join("\n") + "\n");
    let (mut program, mut calls, mut theirs) = (RUST.to_owned(), String::new(), Vec::new());
    while theirs.len() < 60 * effort() {
        let (number, seed) = (theirs.len(), random.u64(..));
        let [c, rust] =
            [Language::C, Language::Rust].map(|it| grammar(&mut Rng::with_seed(seed), it));
        let head = "%{ use crate::{join, mix, note}; %}\n%define lr.type lalr\n%define parse.repair false\n\
                    %define parse.backend tables\n%define parse.max-depth 999\n%define parse.max-errors 999\n";
        let is_large = |counts: &serde_json::Value| counts["states"].as_u64() > Some(8);
        // Bison 3.8 writes broken C for a `%merge` in a useless rule.
        if rust.contains("%merge") && crate::piped(&["sets", "-"], &rust).stderr.contains("dropped")
        {
            continue;
        }
        if !user.generate_expecting(&format!("g{number}"), &format!("{head}{rust}"), is_large) {
            continue;
        }
        write(&user.0, "g.y", format!("{C_HEAD}{c}{C_TAIL}"));
        let script = "bison -Wnone g.y && gcc g.tab.c && timeout 60 ./a.out < inputs";
        theirs.push((
            rust,
            run(Command::new("sh").args(["-c", script]).current_dir(&user.0), "")
                .succeeded()
                .stdout,
        ));
        program += &format!("mod g{number};\n");
        calls += &format!("run(|it| g{number}::parse_recovering(it));\n");
    }
    write(&user.0, "src/main.rs", format!("{program}fn main() {{\n{calls}}}"));
    let ours = user.cargo(&["run", "--quiet"]).succeeded().stdout;
    let mut ours = ours.lines();
    for (grammar, said) in &theirs {
        assert_eq!(said.lines().count(), inputs.len());
        for (input, line) in inputs.iter().zip(said.lines()) {
            let [ours, theirs] = [ours.next().unwrap(), line].map(|line| {
                let mut words: Vec<&str> = line.split(' ').collect();
                words.sort_by_key(|word| !word.starts_with('r'));
                words
            });
            judge(grammar, input, ours, theirs);
        }
    }
}

fn with_error_rules(random: &mut Rng, _: Language) -> String {
    let symbols = ["'a'", "'a'", "'b'", "'b'", "'c'", "error", "error", "s", "t", "t", "u"];
    let steering = [
        "",
        "",
        "",
        "",
        "",
        "yyerrok;",
        "yyerrok;",
        "yyclearin;",
        "yyerrok; yyclearin;",
        "YYERROR;",
    ];
    let defaults = ["most", "most", "most", "consistent", "accepting"][random.usize(..5)];
    let kind = ["%left", "%right", "%nonassoc"][random.usize(..3)];
    let mut text =
        format!("%define lr.default-reduction {defaults}\n%token 'a' 'b' 'c'\n{kind} 'a'\n%%\n");
    if random.bool() {
        text += "top : %empty | top s ;\n";
    }
    for (number, lhs) in ["s", "s", "s", "t", "t", "u", "u"].into_iter().enumerate() {
        let rhs: Vec<_> = (0..random.usize(..4)).map(|_| random.choice(symbols).unwrap()).collect();
        text += &format!(
            "{lhs} : {} {{ note({number}); {} }} ;\n",
            rhs.join(" "),
            random.choice(steering).unwrap()
        );
    }
    text
}

#[test]
#[ignore = "needs Bison, gcc and cargo"]
fn error_rules_act_and_report_as_bisons() {
    let (mut recovered, mut repeated) = (0, 0);
    compare("beside-bison-errors", with_error_rules, 5, |grammar, input, ours, theirs| {
        if theirs.last() != Some(&"endless") {
            assert_eq!(ours, theirs, "{grammar}\non {input:?}");
            let errors = theirs.iter().filter(|it| it.starts_with("error@")).count();
            recovered += usize::from(errors > 0 && theirs.last() == Some(&"ended"));
            repeated += usize::from(errors > 1);
        }
    });
    assert!(recovered > 1000 && repeated > 1000, "{recovered} {repeated}");
}

/// Each rule starts with a token or is the only one that could be empty, as Bison's GLR parser does
/// not end on hidden left recursion.
fn with_choices(random: &mut Rng, language: Language) -> String {
    let types = if language == Language::Rust { "%type <u32> s t\n" } else { "" };
    let mut text = format!(
        "%glr-parser\n%token 'a' 'b' 'c'\n{types}%%\ntop : s {{ note($1 % 1000000); }} ;\n"
    );
    let policies = [random.u8(..4), random.u8(..4)];
    for (number, lhs) in ["s", "s", "s", "s", "t", "t", "t"].into_iter().enumerate() {
        let symbols = ["'a'", "'a'", "'b'", "s", "s", "t", "t"];
        let rhs: Vec<_> =
            (0..random.usize(1..4)).map(|_| random.choice(symbols).unwrap()).collect();
        let choice = match policies[number / 4] {
            0 => format!("%dprec {}", random.usize(1..40) * 7 + number),
            1 => "%merge <join>".to_owned(),
            2 => format!("%dprec {} %merge <join>", random.usize(1..3)),
            _ => ["", "%dprec 1", "%dprec 2", "%merge <join>"][random.usize(..4)].to_owned(),
        };
        let values = (1..).zip(&rhs).filter(|it| !it.1.starts_with('\''));
        let value = values
            .fold([3, 5, 7, 11, 13, 17, 19][number].to_string(), |value, (position, _)| {
                format!("mix({value}, ${position})")
            });
        text += &format!("{lhs} : {} {choice} {{ $$ = {value}; }} ;\n", rhs.join(" "));
    }
    text
}

/// One way to derive a text by a rule of `with_choices`.
struct Reading {
    dprec: u32,
    merges: bool,
    /// `None` if a part is ambiguous.
    value: Option<u32>,
}

/// `above` are the symbols that are being tried on the same text, which keeps this from going round.
fn readings(grammar: &str, symbol: &str, text: &str, above: &[&str]) -> Vec<Reading> {
    let number = |text: &str| text.split([' ', ',', ';']).next().unwrap().parse::<u32>().unwrap();
    let mut readings = Vec::new();
    for rule in grammar.lines().filter_map(|it| it.strip_prefix(&format!("{symbol} : "))) {
        let (head, action) = rule.split_once("{ $$ = ").unwrap();
        let rhs: Vec<_> = head.split('%').next().unwrap().split_whitespace().collect();
        let above = if rhs.len() == 1 { [above, &[symbol]].concat() } else { Vec::new() };
        let longest = text.len().saturating_sub(rhs.len() - 1);
        let mut splits = vec![(0, Some(number(action.trim_start_matches("mix("))))];
        for part in rhs {
            for (start, value) in std::mem::take(&mut splits) {
                for end in start + 1..=text.len().min(start + longest) {
                    if part == format!("'{}'", &text[start..end]) {
                        splits.push((end, value));
                    } else if !above.contains(&part) {
                        let found =
                            choose(self::readings(grammar, part, &text[start..end], &above));
                        splits.extend(
                            found.map(|it| (end, value.zip(it).map(|(a, b)| 3 * a + 2 * b))),
                        );
                    }
                }
            }
        }
        let (dprec, merges) =
            (head.split("%dprec ").nth(1).map_or(0, number), head.contains("%merge"));
        let whole = splits.into_iter().filter(|it| it.0 == text.len());
        readings.extend(whole.map(|(_, value)| Reading { dprec, merges, value }));
    }
    readings
}

/// The table in docs/glr.md: `None` without a reading, and `Some(None)` for an ambiguity.
fn choose(readings: Vec<Reading>) -> Option<Option<u32>> {
    let highest = readings.iter().map(|it| it.dprec).max()?;
    let (best, beaten): (Vec<_>, Vec<_>) = readings.iter().partition(|it| it.dprec == highest);
    let is_settled = beaten.iter().all(|it| it.dprec > 0)
        && (best.len() == 1 || best.iter().all(|it| it.merges));
    Some(best.iter().try_fold(0, |most, it| Some(it.value?.max(most))).filter(|_| is_settled))
}

#[test]
#[ignore = "needs Bison, gcc and cargo"]
fn dprec_and_merge_choose_as_bisons() {
    let (mut chosen, mut open, mut order_matters, mut exhausted) = (0, 0, 0, 0);
    compare("beside-bison-glr", with_choices, 6, |grammar, input, ours, theirs| {
        let case = format!("{grammar}\non {input:?}");
        // Bison's stacks share less, and it has a limit on them.
        if theirs.contains(&"exhausted") {
            exhausted += 1;
            return;
        }
        // The two may stop at different points of input that is wrong anyway.
        let is_wrong = |words: &[&str]| words.iter().any(|it| it.starts_with("error@"));
        if is_wrong(&ours) || is_wrong(&theirs) {
            return assert_eq!(ours.last(), theirs.last(), "{case}");
        }
        // Bison compares readings as it meets them. It may give up on two that a later one beats, or
        // meet two only further up, where other rules decide. Then the definition is the judge.
        if ours != theirs {
            order_matters += 1;
            let expected = match choose(readings(grammar, "s", input, &[])).flatten() {
                Some(value) => format!("r{} ended", value % 1_000_000),
                None => "ambiguous gave-up".to_owned(),
            };
            return assert_eq!(ours.join(" "), expected, "{case}");
        }
        open += usize::from(theirs.contains(&"ambiguous"));
        chosen += usize::from(theirs.last() == Some(&"ended"));
    });

    assert!(
        chosen > 1000 && open > 50 && order_matters < open / 4 && exhausted < 20,
        "{chosen} {open} {order_matters} {exhausted}"
    );
}
