//! Random grammars, compiled with both back ends and run side by side. `LRGEN_SEED` picks others.

use crate::user_crate::Crate;
use crate::{read, seeded, write};
use fastrand::Rng;

const GRAMMARS: usize = 40;
const TOKENS: [&str; 5] = ["A", "B", "'c'", "'d'", "'e'"];
const NONTERMINALS: [&str; 5] = ["s", "t", "u", "v", "plain"];
const LISTS: [&str; 5] = ["A*", "A+", "'d'+", "separated(t, 'c')", "separated1(B+, 'e')"];

const OWN_LEXER: &str = "%lexer crate::Token\n%token <Value> A B\n%token C \"c\" D \"d\" E \"e\"";
/// The tokens are spelt as `text` in the program has them. A closer makes the lexer need a scanner.
const PATTERNS: &str = r##"%token <Value> A r"a[0-9]+" { Value::new($text.into()) }
%token <Value> B r"b[0-9!]+" { if $text == "b!" { Err("no value")? } Value::new($text.into()) }
%token C "c" D "d" E "e" Unknown "cd"
%placeholder A { Value::new("made up".into()) }
%skip r"[ \n]+" r"#[a-z]*""##;
const CLOSER: &str = "%skip r\"<\" until(\">\")";

/// `plain` has no value, and `u` has a type of its own, and so a stack of its own. `spans` is the share
/// of the alternatives that may read spans.
fn alternative(random: &mut Rng, lhs: &str, name: &str, spans: f64) -> String {
    let has_spans = random.f64() < spans;
    let mut symbols: Vec<String> = Vec::new();
    let mut reads = String::new();
    for position in 1..=[0, 1, 1, 2, 2, 3, 3, 4, 5][random.usize(..9)] {
        let symbol = match random.u8(..12) {
            0..=1 if position == 1 => lhs.to_owned(),
            2 if position > 1 => format!("{{ note(format!(\"mid {name}\"){reads}); }}"),
            3 => format!("{}?", TOKENS[random.usize(..5)]),
            11 => LISTS[random.usize(..LISTS.len())].to_owned(),
            4..=7 => NONTERMINALS[random.usize(..5)].to_owned(),
            _ => TOKENS[random.usize(..5)].to_owned(),
        };
        let has_value = ["A", "B", "s", "t", "u", "v"].iter().chain(&LISTS).any(|it| *it == symbol);
        if has_value && random.bool() {
            reads += &format!(" + &format!(\"{{:?}}\", ${position})");
        }
        if has_spans && random.bool() {
            reads += &format!(" + &format!(\"{{:?}}\", @{position})");
        }
        symbols.push(symbol);
    }
    let passes = symbols.first().is_some_and(|it| ["A", "s", "t"].contains(&it.as_str()));
    let ends_in_action = symbols.last().is_some_and(|it| it.starts_with('{'));
    if random.u8(..4) == 0 && !ends_in_action && (lhs == "plain" || (passes && lhs != "u")) {
        return symbols.join(" ");
    }
    let before = match random.u8(..30) {
        0 => "yyclearin;",
        1 if has_spans => "if @$.end > 4 { Err(\"failed\")? }",
        2 if has_spans => "if @$.start > 2 { YYERROR; }",
        3..=15 if has_spans => "note(format!(\"{:?}\", @$));",
        _ => "",
    };
    let value = format!("Value::new(format!(\"{name}\"){reads})");
    let value = match lhs {
        "u" => format!("Box::new({value})"),
        "plain" => format!("{value};"),
        _ => value,
    };
    format!("{} {{ {before} {value} }}", symbols.join(" "))
}

fn grammar(random: &mut Rng, lexer: &str) -> String {
    let (spans, mut rules) = ([0.0, 0.15, 1.0][random.usize(..3)], String::new());
    for lhs in NONTERMINALS {
        let alternatives: Vec<_> = (0..random.usize(1..4))
            .map(|index| alternative(random, lhs, &format!("{lhs}{index}"), spans))
            .collect();
        let inline = if lhs == "v" && random.u8(..3) == 0 { "%inline " } else { "" };
        rules += &format!("{inline}{lhs} : {} ;\n", alternatives.join("\n  | "));
    }
    let mut pick = |choices: &[&'static str]| choices[random.usize(..choices.len())];
    format!(
        "%{{ use crate::{{Value, note}}; %}}\n{lexer}\n%type <Value> s t v\n%type <Box<Value>> u\n\
         %define lr.type {}\n%define lr.default-reduction {}\n%define parse.max-depth {}\n\
         {} 'c' A\n{} 'd'\n{}\n%%\n{rules}",
        pick(&["slr", "lalr", "ielr", "canonical"]),
        pick(&["most", "most", "consistent", "accepting"]),
        pick(&["20", "24", "300"]),
        pick(&["%left", "%right", "%nonassoc"]),
        pick(&["%left", "%right", "%nonassoc"]),
        pick(&["", "", "", "", "%glr-parser", "%fallback A B"]),
    )
}

#[test]
#[ignore = "runs cargo"]
fn direct_code_does_what_the_tables_do() {
    let user = Crate::new("backends", "2024").with_features(&["glr"]);
    let (mut random, mut modules, mut calls) = (seeded(), String::new(), Vec::new());
    for _ in 0..50 * GRAMMARS {
        let number = calls.len();
        let (lexer, agree) = match number % 4 {
            0 | 1 => (OWN_LEXER.to_owned(), "agree"),
            2 => (PATTERNS.to_owned(), "agree_on_text"),
            _ => (format!("{PATTERNS}\n{CLOSER}"), "agree_on_text"),
        };
        let text = grammar(&mut random, &lexer);
        let generate = |backend: &str| {
            let text = format!("%define parse.backend {backend}\n{text}");
            let is_wanted = |counts: &serde_json::Value| {
                (Some(12)..Some(80)).contains(&counts["states"].as_u64())
            };
            user.generate_expecting(&format!("{backend}{number}"), &text, is_wanted)
        };
        if generate("direct") && generate("tables") {
            modules += &format!("mod direct{number};\nmod tables{number};\n");
            calls.push(format!("{agree}!({number}, tables{number}, direct{number});"));
        }
        if calls.len() == GRAMMARS {
            break;
        }
    }
    assert_eq!(calls.len(), GRAMMARS);
    let program = read("lrgen/tests/cli/backends/program.rs");
    write(&user.0, "src/main.rs", format!("{program}{modules}fn run() {{ {} }}", calls.join("\n")));
    println!("{}", user.cargo(&["run", "--quiet"]).succeeded().stdout);
}
