//! Features in combination: random grammars with random sets of them, on random and damaged texts.
//!
//! Nothing may panic or hang, and `parse`, `parse_recovering`, `Document` and the command must agree.

use crate::user_crate::Crate;
use crate::{effort, lrgen, piped, scratch, seeded, write};
use fastrand::Rng;
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// A feature's name, its declarations, and what it adds to the rules.
const FEATURES: [(&str, &str, &str); 23] = [
    ("closers", r#"%skip r"/\*" nested("*/")"#, ""),
    ("closers", "%skip r\"#[^\\n]*\"\n%skip r\"#\\[(=*)\" until(\"$1]\")", ""),
    ("closers", r#"%token RAW "raw text" r"<<([A-Z]+)" until("$1")"#, "expr : RAW ;"),
    (
        "modes",
        "%token QUOTE r\"'\" -> push(string)\n%token '}' -> pop\n%token '{' -> push(main)\n\
         %mode string {\n%token TEXT r\"[^'$\\n]+\"\n%token \"${\" -> push(main)\n%token END_QUOTE r\"'\" -> pop\n}",
        "expr : QUOTE (TEXT | \"${\" expr '}')* END_QUOTE | '{' expr '}' ;",
    ),
    (
        "modes",
        "%skip r\"\\(:\" -> push(note)\n%mode note {\n%skip r\"[^:]+\" r\":\"\n%skip r\":\\)\" -> pop\n}",
        "",
    ),
    (
        "modes",
        "%token '!' -> mode(loud)\n%mode loud {\n%token SHOUT r\"[A-Z]+\"\n%skip r\" \"\n%token '?' -> mode(main)\n}",
        "expr : '!' SHOUT* '?' ;",
    ),
    ("entries", "%error e1 \"missing operand\" at expr: expr '+' . expr insert NAME", ""),
    ("entries", "%error e2 \"unbalanced\" on ')' skip", ""),
    ("entries", "%error e3 \"a plus is meant\" on '=' replace '+'", ""),
    ("entries", "%error e4 \"unclosed\" on $end insert ')'", ""),
    ("entries", "%error e5 \"not here\" on \"if\"", ""),
    ("error rules", "", "stmt : error END ;"),
    ("error rules", "", "expr : '(' error ')' ;"),
    ("panic", "%panic stmt", ""),
    ("panic", "%panic expr", ""),
    ("fallback", "%fallback NAME \"with\"", "expr : '[' expr \"with\" expr ']' ;"),
    ("lookahead", "%define lr.lookahead 2", "stmt : \"rules\" '(' (NAME ':' NAME*)* ')' END ;"),
    (
        "glr",
        "%glr-parser",
        "stmt : \"let\" one NAME* '=' END | \"let\" other NAME* ':' END ; one : NAME ; other : NAME ;",
    ),
    ("other", "%token STRING r#\"\"[^\"\\n]*\"\"#", "expr : STRING ;"),
    ("other", "%type <&'input str> NAME", ""),
    ("other", "%define parse.repair false", ""),
    ("other", "%define parse.backend tables", "expr : expr '(' separated(expr, ',') ')' ;"),
    ("other", "%define lr.type lalr", "stmt : NAME '=' expr END ;"),
];
const PIECES: [&str; 31] = [
    "print", "if", "with", "let", "rules", "a", "A", "(", ")", "[", "]", "{", "}", "${", "'", ":",
    ";", "=", "+", ",", "!", "?", "/*", "*/", "#[", "<<A", "\"", "(:", " ", "\n", "\n  ",
];

struct Case {
    path: String,
    features: Vec<&'static str>,
    texts: Vec<String>,
}

fn grammar(random: &mut Rng) -> (String, Vec<&'static str>) {
    let mut chosen = Vec::from_iter(FEATURES.into_iter().filter(|_| random.u8(..4) == 0));
    // Repair gets few turns beside the grammar's own mechanisms.
    if random.u8(..4) == 0 {
        chosen.retain(|it| {
            !["entries", "error rules", "panic"].contains(&it.0) && !it.1.contains("'input")
        });
        chosen.extend(FEATURES.into_iter().filter(|it| it.1.contains("'input")));
    }
    if chosen.iter().any(|it| it.0 == "glr") {
        chosen.retain(|it| it.0 != "lookahead");
    }
    let mut features = Vec::from_iter(chosen.iter().map(|it| it.0));
    let mut text =
        "%token NAME r\"[a-z]+\"\n%skip r\"[ \\n]+\"\n%left '+'\n%precedence '('\n".to_owned();
    if !features.contains(&"glr") {
        features.push("document");
        text += "%define api.tree\n";
    }
    let (mut end, mut block) = ("';'", "\"do\" stmt* \"end\"");
    if random.bool() {
        features.push("layout");
        text += "%layout NEWLINE INDENT DEDENT inside '(' ')'\n";
        (end, block) = ("NEWLINE", "':' NEWLINE INDENT stmt+ DEDENT");
    }
    text.extend(chosen.iter().map(|it| format!("{}\n", it.1)));
    text += &format!(
        "%%\nfile : stmt* ;\nstmt : \"print\" expr END | \"if\" expr {block} ;\n\
         expr : NAME | '(' expr ')' | expr '+' expr ;\n"
    );
    text.extend(chosen.iter().map(|it| format!("{}\n", it.2)));
    (text.replace(" END ", &format!(" {end} ")), features)
}

fn damaged(random: &mut Rng, text: &str) -> String {
    let mut text = text.to_owned();
    for _ in 0..random.usize(1..4) {
        let boundaries = Vec::from_iter((0..=text.len()).filter(|&it| text.is_char_boundary(it)));
        let first = random.usize(..boundaries.len());
        let last = (first + [0, 0, 1, 1, 3, 1000][random.usize(..6)]).min(boundaries.len() - 1);
        let piece = if random.bool() { random.choice(PIECES).unwrap() } else { "" };
        text.replace_range(boundaries[first]..boundaries[last], piece);
    }
    text
}

/// The grammars that lrgen accepts, each with `count` texts.
fn cases(folder: &std::path::Path, grammars: usize, count: usize) -> Vec<Case> {
    let (mut random, mut cases) = (seeded(), Vec::new());
    for number in 0..grammars {
        let (text, features) = grammar(&mut random);
        let counts = piped(&["check", "-", "--no-explain"], &text).json();
        let head = if features.contains(&"glr") {
            format!("%expect-rr {}\n", counts["reduce_reduce"])
        } else {
            String::new()
        };
        let path = write(folder, &format!("src/g{number}.y"), head + &text);
        if lrgen(&["generate", &path, "-o", &path.replace(".y", ".rs")]).status != 0 {
            continue;
        }
        let seed = random.u32(..).to_string();
        let samples = lrgen(&["sample", &path, "-n", "12", "--seed", &seed, "-f", "json"]).json();
        let samples = Vec::from_iter(
            samples["samples"].as_array().unwrap().iter().map(|it| it.as_str().unwrap()),
        );
        let text = |index: usize| match (index % 8, random.choice(&samples).unwrap()) {
            (0, sample) => (*sample).to_owned(),
            (1, _) => (0..random.usize(..30)).map(|_| random.choice(PIECES).unwrap()).collect(),
            (_, sample) => damaged(&mut random, sample),
        };
        cases.push(Case { path, features, texts: (0..count).map(text).collect() });
    }
    cases
}

/// Each feature and nearly each pair of them must have run.
fn count(cases: &[Case]) {
    let mut pairs = BTreeMap::new();
    for case in cases {
        for pair in
            case.features.iter().flat_map(|one| case.features.iter().map(move |other| (one, other)))
        {
            *pairs.entry(pair).or_insert(0) += usize::from(pair.0 <= pair.1) * case.texts.len();
        }
    }
    pairs.retain(|_, texts| *texts > 0);
    println!("{} grammars, {} pairs of features: {pairs:?}", cases.len(), pairs.len());
    assert_eq!(pairs.keys().filter(|pair| pair.0 == pair.1).count(), 11, "{pairs:?}");
    assert!(pairs.len() >= 58, "{pairs:?}");
}

/// The start and the message of each error that the command finds.
fn errors_of_command(case: &Case, text: &str) -> Value {
    let outcome = piped(&["parse", &case.path, "-", "-f", "json"], text);
    assert!(outcome.status <= 1, "{} {text:?}: {}", case.path, outcome.stderr);
    let errors = outcome.json()["errors"].as_array().unwrap().clone();
    assert_eq!(errors.is_empty(), outcome.status == 0);
    errors.iter().map(|it| json!([it["start"], it["message"]])).collect()
}

#[test]
fn the_command_gets_through_any_text() {
    let cases = cases(&scratch("combined-command"), 30 * effort(), 8);
    count(&cases);
    for case in &cases {
        assert_eq!(errors_of_command(case, &case.texts[0]), json!([]), "{}", case.path);
        for text in &case.texts[1..] {
            errors_of_command(case, text);
        }
    }
}

const PROGRAM: &str = r#"
use lrgen_runtime::Error;

fn shown<E: std::fmt::Display>(errors: &[Error<E>]) -> Vec<String> {
    let shown = |it: &Error<E>| format!("{:?} {it} {:?} {:?} {:?}", it.span(), it.recovery(), it.edits(), it.related());
    errors.iter().map(shown).collect()
}

macro_rules! documents {
    ($parser:ident, $texts:expr) => {
        let (mut edited, mut old) = ($parser::Document::new(""), "");
        for text in $texts {
            let (fresh, context) = ($parser::Document::new(text), (stringify!($parser), text));
            assert_eq!(fresh.tree().root().span(), 0..text.len(), "{context:?}");
            if shown(fresh.errors()) != shown(&$parser::parse_recovering(text).errors) {
                eprintln!("{context:?}\n{:?}\n{:?}", shown(fresh.errors()), shown(&$parser::parse_recovering(text).errors));
            }
            let same = old.char_indices().zip(text.chars()).find(|it| it.0.1 != it.1);
            let start = same.map_or(old.len().min(text.len()), |it| it.0.0);
            let pairs = old[start..].chars().rev().zip(text[start..].chars().rev());
            let kept: usize = pairs.take_while(|it| it.0 == it.1).map(|it| it.0.len_utf8()).sum();
            edited.edit(start..old.len() - kept, &text[start..text.len() - kept]);
            assert_eq!(shown(edited.errors()), shown(fresh.errors()), "{context:?} after {old:?}");
            assert!(edited.tree() == fresh.tree(), "{context:?} after {old:?}");
            old = text;
        }
    };
}

macro_rules! parsers {
    ($parser:ident, $texts:expr) => {
        for text in $texts {
            let (parsed, context) = ($parser::parse_recovering(text), (stringify!($parser), text));
            let first = |it: &$parser::Error| (it.kind(), it.span().start, it.expected().to_vec());
            assert_eq!($parser::parse(text).as_ref().err().map(first), parsed.errors.first().map(first), "{context:?}");
            assert!(parsed.value.is_some() || !parsed.errors.is_empty(), "{context:?}");
            for error in &parsed.errors {
                error.render(text);
                assert!(error.edits().iter().all(|it| text.get(it.span.clone()).is_some()), "{context:?}");
                print!("{} {error}\u{1}", error.span().start);
            }
            print!("\u{2}");
        }
    };
}
"#;

#[test]
#[ignore = "runs cargo"]
fn the_parsers_the_document_and_the_command_agree() {
    const TEXTS: usize = 200;
    const FOR_COMMAND: usize = 16;
    let user = Crate::new("combined", "2024").with_features(&["glr", "tree"]);
    let cases = cases(&user.0, 30 * effort(), TEXTS);
    count(&cases);
    let (mut modules, mut calls) = (String::new(), String::new());
    for case in &cases {
        let name = case.path.rsplit('/').next().unwrap().trim_end_matches(".y");
        write(&user.0, &format!("src/{name}.txt"), case.texts.join("\0"));
        let texts = format!("include_str!(\"{name}.txt\").split('\\0')");
        modules += &format!("mod {name};\nfn run_{name}() {{\nparsers!({name}, {texts});\n");
        if case.features.contains(&"document") {
            modules += &format!("documents!({name}, {texts});\n");
        }
        modules += "}\n";
        calls += &format!("run_{name}();\n");
    }
    write(
        &user.0,
        "src/main.rs",
        format!("#![allow(warnings)]\n{PROGRAM}{modules}fn main() {{\n{calls}}}"),
    );
    user.cargo(&["build", "--quiet"]).succeeded();
    let seconds = (200 * effort()).to_string();
    let outcome = user.run("timeout", &[&seconds, env!("CARGO"), "run", "--quiet"]).succeeded();
    assert_eq!(outcome.stderr, "");
    let lines = Vec::from_iter(outcome.stdout.split_terminator('\u{2}'));
    assert_eq!(lines.len(), cases.len() * TEXTS);
    for (case, lines) in cases.iter().zip(lines.chunks(TEXTS)) {
        for (text, line) in case.texts.iter().zip(lines).take(FOR_COMMAND) {
            let errors = line.split_terminator('\u{1}').map(|it| it.split_once(' ').unwrap());
            let errors: Value =
                errors.map(|it| json!([it.0.parse::<usize>().unwrap(), it.1])).collect();
            assert_eq!(errors_of_command(case, text), errors, "{} {text:?}", case.path);
        }
    }
}
