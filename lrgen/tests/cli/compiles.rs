//! What lrgen accepts, rustc accepts, without a warning from any lint that rustc has.

use crate::user_crate::Crate;
use crate::{effort, lrgen, run, seeded, write};
use fastrand::Rng;
use std::process::Command;

/// A token's type, its block, and the `%generics` that they need.
const VALUES: [(&str, &str, &str); 23] = [
    ("u32", "", ""),
    ("f64", "{ $text.parse::<f64>()? }", ""),
    ("bool", "{ $text.is_empty() }", ""),
    ("()", "", ""),
    ("&'input str", "", ""),
    ("&'input [u8]", "{ $text.as_bytes() }", ""),
    ("&'static str", "{ \"text\" }", ""),
    ("[u8; 1 << 2]", "{ [0; 4] }", ""),
    ("(u8, &'input str)", "{ (0, $text) }", ""),
    ("fn(&str) -> usize", "{ |it| it.len() }", ""),
    ("for<'a> fn(&'a str) -> &'a str", "{ |it| it }", ""),
    ("::core::option::Option<u8>", "{ $text.parse().ok() }", ""),
    (
        "::core::result::Result<u8, ()>",
        "{ $text.parse::<u8>().or(::core::result::Result::Err(())) }",
        "",
    ),
    ("::alloc::borrow::Cow<'static, str>", "{ \"text\".into() }", ""),
    ("::alloc::borrow::Cow<'input, str>", "{ $text.into() }", ""),
    ("::core::option::Option<&'arena str>", "{ ::core::option::Option::None }", "'arena"),
    ("&'short str", "{ $text }", "'short, 'input: 'short"),
    ("T", "", "T: ::core::str::FromStr<Err: ::core::fmt::Display>"),
    ("U", "{ U::default() }", "U: ::core::default::Default"),
    (
        "::core::option::Option<I::Item>",
        "{ ::core::option::Option::None }",
        "I: ::core::iter::Iterator",
    ),
    (
        "::core::option::Option<J::Item>",
        "{ ::core::option::Option::None }",
        "J where J: ::core::iter::Iterator, J::Item: ::core::marker::Copy",
    ),
    ("[u8; N]", "{ [0; N] }", "const N: usize"),
    ("String", "{ $text.into() }", ""),
];
const PATTERNS: [&str; 10] = [
    r#"r"[0-9]+""#,
    r#"r"(\(?&mut)""#,
    r#"r"x[(?&y)]""#,
    r###"r##"#"[^"]*"#"##"###,
    r#"r"(?i)é\p{Greek}?""#,
    r#"r"(?x) q \s z  # a comment""#,
    r#"r"--.*""#,
    r#"r"(?<name>w){2,3}""#,
    r#"r"(?-u:\d)~""#,
    r#"r"(?s)\\.""#,
];
const LITERALS: [&str; 7] =
    ["'+'", "\"(?&x)\"", "\"self\"", "\"None\"", "'\\\\'", "\"type\"", "\"{}\""];
const SHADOWS: [&str; 20] = [
    "struct Option;",
    "struct Vec;",
    "struct Box;",
    "type Result = u8;",
    "enum Own { Some, None, Ok, Err } use self::Own::*;",
    "trait Clone {}",
    "trait Copy {}",
    "trait Default {}",
    "trait Iterator {}",
    "trait IntoIterator {}",
    "trait Into {} trait From {}",
    "trait Sized {}",
    "fn drop() {} fn size_of() {}",
    "struct Range; struct Span;",
    "mod core {} mod std {} mod alloc {}",
    "macro_rules! matches { () => {} }",
    "struct Logos; struct Lexer;",
    "trait Debug {} trait PartialEq {}",
    "struct Error; struct Parsed;",
    "trait Fn {} trait ToString {}",
];
const OPTIONS: [&str; 13] = [
    "%skip r\"/\\*\" nested(\"*/\")",
    "%layout Line In Out inside '(' ')'",
    "%token '!' -> push(Option)\n%mode Option { %token '?' -> pop }",
    "%glr-parser",
    "%define api.tree",
    "%define parse.backend tables",
    "%start s u",
    "%start s Option",
    "%parse-param {count: &mut usize}",
    "%ignore-case",
    "%error e \"unexpected\" on ';' skip",
    "%panic u",
    "%skip r\"\\s+\"",
];

fn grammar(random: &mut Rng) -> String {
    let mut some = |all: &[&'static str], one_in: usize| -> Vec<&str> {
        all.iter().copied().filter(|_| random.usize(..one_in) == 0).collect()
    };
    let (shadows, options, literals) = (some(&SHADOWS, 4), some(&OPTIONS, 4), some(&LITERALS, 3));
    let string = match random.u8(..3) {
        0 => {
            "struct String; impl ::core::convert::From<&str> for String { fn from(_: &str) -> Self { Self } }"
        }
        _ => "use ::alloc::string::String;",
    };
    let (mut tokens, mut generics, mut last) = (String::new(), Vec::new(), "");
    let patterns = random.choose_multiple(PATTERNS, 2);
    for (name, pattern) in ["A", "B"].into_iter().zip(patterns) {
        // Tokens of plain types get derives.
        let (ty, block, needs) = VALUES
            [if random.u8(..5) == 0 { VALUES.len() - 1 } else { random.usize(..VALUES.len()) }];
        tokens += &format!("%token <{ty}> {name} {pattern} {block}\n");
        if !needs.is_empty() && !generics.contains(&needs) {
            generics.push(needs);
        }
        last = ty;
    }
    tokens.extend(generics.iter().map(|it| format!("%generics {{{it}}}\n")));
    let statement = [
        "",
        "yyerrok;",
        "yyclearin;",
        "let _comments = $comments(@1);",
        "let _at = (@1, @$, $source);",
        "if @$.end > 9 { YYERROR; }",
        "let _number: u8 = \"1\".parse()?;",
    ];
    let rules = [
        "A* ';'",
        "A? ';'",
        "separated(A, ',') ';'",
        "(A ',' A)+ ';'",
        "pair(A+) ';'",
        "maybe(A) ';'",
        "error ';'",
    ];
    format!(
        "%{{\n{}\n{string}\n%}}\n{tokens}%type <{last}> s\n%type <(X, X)> pair(X)\n{}\n%%\n\
         s : u B {{ $2 }} ;\nu : {} {{ {} let _part = ($1,); }} | '!' Option ;\nOption : '?' {} ;\n\
         pair(X) : '(' X ',' X ')' {{ ($2, $4) }} ;\n%inline maybe(X) : X ',' | X '.' ;\n",
        shadows.join("\n"),
        options.join("\n"),
        random.choice(rules).unwrap(),
        random.choice(statement).unwrap(),
        literals.join(" "),
    )
}

/// Lints that a crate could forbid with the first release, and that generated code must so never allow.
const FORBIDDEN: &str = "explicit_outlives_requirements, impl_trait_redundant_captures, \
    missing_copy_implementations, missing_debug_implementations, non_upper_case_globals, unnameable_types, \
    unreachable_pub, unused_lifetimes, variant_size_differences";

/// Those that are off by default. The ones left out are about the crate as a whole, or object to all
/// code of a kind.
fn opt_in_lints() -> Vec<String> {
    let listing = run(Command::new("rustc").args(["-W", "help"]), "").succeeded().stdout;
    let is_about_code = |name: &&str| {
        !["unused-crate-dependencies", "linker-messages", "unsafe-code"].contains(name)
    };
    let lints =
        listing.lines().filter_map(|line| match line.split_whitespace().collect::<Vec<_>>()[..] {
            [name, "allow", ..] => Some(name),
            _ => None,
        });
    lints.filter(is_about_code).map(|name| name.replace('-', "_")).collect()
}

#[test]
#[ignore = "runs cargo"]
fn random_types_patterns_and_names_compile_without_a_warning() {
    let (mut random, lints) = (seeded(), opt_in_lints());
    assert!(lints.iter().any(|it| it == "unused_qualifications"));
    for (edition, kind) in [("2021", ""), ("2024", "#![no_std]")] {
        let user =
            Crate::new(&format!("compiles{edition}"), edition).with_features(&["glr", "tree"]);
        let mut library = format!(
            "//! A library.\n{kind}\n#![forbid(unsafe_code)]\n#![allow(unknown_lints)]\n#![warn({})]\n#![forbid({FORBIDDEN})]\n\
             #[allow(unused_extern_crates)]\nextern crate alloc;\n",
            lints.join(", ")
        );
        for number in 0..40 * effort() {
            let path = write(&user.0, &format!("src/g{number}.y"), grammar(&mut random));
            let generated = lrgen(&["generate", &path, "-o", &path.replace(".y", ".rs")]);
            if generated.stderr.contains("`%define api.tree` does not work with") {
                continue;
            }
            generated.succeeded();
            library += &format!(
                "/// A parser.\n{} mod g{number};\n",
                if number % 2 == 0 { "pub" } else { "" }
            );
        }
        write(&user.0, "src/lib.rs", library);
        let said = user.cargo(&["check", "--message-format=json", "--quiet"]);
        let mut faults = Vec::new();
        for line in said.stdout.lines() {
            let message = &serde_json::from_str::<serde_json::Value>(line).unwrap()["message"];
            // A line of the prologue is the user's own.
            let mut spans = message["spans"].as_array().into_iter().flatten();
            let primary = spans.find(|it| it["is_primary"] == true);
            let code = primary.and_then(|it| it["text"][0]["text"].as_str()).unwrap_or_default();
            let is_users = SHADOWS
                .iter()
                .chain(&["struct String", "use ::alloc::string"])
                .any(|it| code.starts_with(it));
            if message["level"] == "error" || (message["level"] == "warning" && !is_users) {
                faults.push(message["rendered"].as_str().unwrap().to_owned());
            }
        }
        assert!(faults.is_empty() && said.status == 0, "{}{}", faults.concat(), said.stderr);
    }
}
