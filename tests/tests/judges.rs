//! JSON, Lua and C against independent judges, on valid input and on seeded mutations of it. A
//! disagreement must be of a kind that is explained here.

use lrgen_tests::c11::scopes::Scopes;
use lrgen_tests::direct::{c11, json, lua};
use lrgen_tests::mutate::{mistype, mutate};
use lrgen_tests::outside::{judge, lua_files};
use std::collections::BTreeMap;
use std::process::Command;

/// How often each outcome came up.
#[derive(Debug, Default)]
struct Tally(BTreeMap<&'static str, usize>);

impl Tally {
    fn add(&mut self, outcome: &'static str) {
        *self.0.entry(outcome).or_default() += 1;
    }

    fn require(&self, least: usize) {
        println!("{self:#?}");
        assert!(self.0["both accept"] >= least && self.0["both reject"] >= least);
    }
}

fn random_json(random: &mut fastrand::Rng, depth: usize) -> serde_json::Value {
    let text = |random: &mut fastrand::Rng| -> String {
        (0..random.usize(..5))
            .map(|_| random.choice(['a', '"', '\\', '/', '\n', '\u{1}', 'é', '😀']).unwrap())
            .collect()
    };
    match random.u8(..if depth == 0 { 5 } else { 8 }) {
        0 => ().into(),
        1 => random.bool().into(),
        2 => random.i32(..).into(),
        3 => f64::from_bits(random.u64(..)).into(),
        4 => text(random).into(),
        5 => (0..random.usize(..4)).map(|_| random_json(random, depth - 1)).collect(),
        _ => {
            (0..random.usize(..4)).map(|_| (text(random), random_json(random, depth - 1))).collect()
        }
    }
}

fn is_same(ours: &json::Value, theirs: &serde_json::Value) -> bool {
    match ours {
        json::Value::Null => theirs.is_null(),
        json::Value::Bool(value) => theirs == value,
        json::Value::Number(value) => theirs.as_f64() == Some(*value),
        json::Value::String(text) => theirs == text.as_ref(),
        json::Value::Array(items) => theirs.as_array().is_some_and(|it| {
            it.len() == items.len() && items.iter().zip(it).all(|(a, b)| is_same(a, b))
        }),
        json::Value::Object(members) => {
            let last: BTreeMap<_, _> =
                members.iter().map(|(name, value)| (name.as_ref(), value)).collect();
            theirs.as_object().is_some_and(|it| it.len() == last.len())
                && last.iter().all(|(name, value)| is_same(value, &theirs[name]))
        }
    }
}

#[test]
fn json_against_serde_json() {
    let (mut random, mut tally) = (fastrand::Rng::with_seed(1), Tally::default());
    for _ in 0..3000 {
        let value = random_json(&mut random, 3);
        let valid = if random.bool() {
            format!("{value:#}")
        } else {
            value.to_string().replace('😀', r"\ud83d\uDE00")
        };
        let tokens: Vec<_> = json::tokenize(&valid).map(|it| it.1).collect();
        for text in [
            mutate(&mut random, &valid, &tokens, 3),
            mistype(&mut random, &valid, "0-+.eE\"\\u,:[]{} \t\x0C"),
            valid,
        ] {
            tally.add(match (json::parse(&text), serde_json::from_str(&text)) {
                (Ok(ours), Ok(theirs)) if is_same(&ours, &theirs) => "both accept",
                (Err(_), Err(_)) => "both reject",
                // RFC 8259, section 6, lets a parser limit the range of numbers. Ours gives infinity.
                (Ok(_), Err(error)) if error.to_string().starts_with("number out of range") => {
                    "out of range"
                }
                other => panic!("{text}\n{other:?}"),
            });
        }
    }
    tally.require(3000);
}

/// What `luac` checks beyond the grammar.
const LUA_SEMANTICS: [&str; 8] = [
    "break outside a loop",
    "no visible label",
    "already defined",
    "jumps into the scope of local",
    "outside a vararg function",
    "attempt to assign to const variable",
    "unknown attribute",
    "multiple to-be-closed",
];

#[test]
#[ignore = "needs luac5.4 and Debian's Lua packages"]
fn lua_against_luac() {
    let (mut random, mut tally) = (fastrand::Rng::with_seed(2), Tally::default());
    let sample = include_str!("../inputs/sample.lua");
    let files = lua_files();
    for source in files.iter().map(String::as_str).chain([sample; 100]) {
        let tokens: Vec<_> = lua::tokenize(source).map(|it| it.1).collect();
        let mut texts = vec![source.to_owned()];
        for _ in 0..5 {
            texts.extend([
                mutate(&mut random, source, &tokens, 3),
                mistype(&mut random, source, "\"'[]=-\\.e0x \n"),
            ]);
        }
        for text in texts {
            let theirs = judge(Command::new("luac5.4").args(["-p", "-"]), &format!(" {text}"));
            tally.add(match (lua::parse(&text, &bumpalo::Bump::new()).map(|_| ()), theirs) {
                (Ok(()), Ok(())) => "both accept",
                (Err(_), Err(_)) => "both reject",
                (Ok(()), Err(said)) => LUA_SEMANTICS
                    .into_iter()
                    .find(|it| said.contains(it))
                    .unwrap_or_else(|| panic!("{text}\n{said}")),
                (Err(error), Ok(())) => panic!("{}", error.render(&text)),
            });
        }
    }
    tally.require(400);
}

const HEADERS: &str = "assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign \
    stdarg stdatomic stdbool stddef stdint stdio stdlib stdnoreturn string tgmath threads time uchar wchar wctype \
    dirent dlfcn fcntl glob netdb poll pthread pwd regex sched termios unistd sys/mman sys/socket sys/stat sys/wait";

/// What gcc checks beyond the grammar: names, types, and which specifiers go together.
const C_CONSTRAINTS: [&str; 32] = [
    "undeclared",
    "redeclared as different kind of symbol",
    "has no member named",
    "duplicate member",
    "incompatible types",
    "invalid type argument of unary",
    "wrong type argument to unary",
    "invalid operands to binary",
    "too few arguments to function",
    "in something not a structure or union",
    "makes pointer from integer",
    "is not a function or function pointer",
    "where scalar is required",
    "subscripted value is neither",
    "lvalue required",
    "in read-only object",
    "comparison between pointer and integer",
    "has incomplete element type",
    "not of integer type",
    // Sections 6.7 to 6.7.2 of C11.
    "in declaration specifiers",
    "error: duplicate '",
    "storage class specified for parameter",
    "ISO C does not support plain 'complex'",
    "ISO C does not support the '_Float128' type",
    "useless type name in empty declaration",
    "error: empty declaration",
    "declaration does not declare anything",
    "unnamed struct/union that defines no instances",
    // Sections 6.7.6.3 and 6.9.1.
    "must be the only parameter",
    "parameter names (without types) in function declaration",
    "omitting parameter names in function definitions",
    "conflicting types",
];

fn gcc() -> Command {
    let mut gcc = Command::new("gcc");
    gcc.env("LC_ALL", "C").args(["-std=c11", "-pedantic-errors", "-fsyntax-only"]);
    gcc.args(["-fno-diagnostics-show-caret", "-xc", "-"]);
    gcc
}

fn preprocess(source: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.c"), source).unwrap();
    lrgen_tests::outside::preprocess(&folder.path().join("in.c")).unwrap() + "int not_empty;"
}

#[test]
#[ignore = "needs gcc"]
fn c_against_gcc() {
    let (mut random, mut tally) = (fastrand::Rng::with_seed(3), Tally::default());
    let headers = HEADERS.split(' ').map(|name| (preprocess(&format!("#include <{name}.h>")), 10));
    for (source, mutations) in
        headers.chain([(preprocess(include_str!("../inputs/sample.c")), 1200)])
    {
        let tokens: Vec<_> = c11::tokenize(&source).map(|it| it.1).collect();
        for round in 0..=mutations {
            let text = if round == 0 {
                source.clone()
            } else {
                mutate(&mut random, &source, &tokens, 1 + round % 2)
            };
            let ours = c11::parse(&text, &mut Scopes::new(&["__builtin_va_list", "_Float128"]));
            assert!(round > 0 || ours.is_ok(), "{}", ours.unwrap_err().render(&text));
            tally.add(match (ours, judge(&mut gcc(), &text)) {
                (Ok(()), Ok(())) => "both accept",
                (Err(_), Err(_)) => "both reject",
                (Ok(()), Err(said)) => {
                    let first = said.lines().find(|it| it.contains("error: ")).unwrap();
                    let constraint = C_CONSTRAINTS.into_iter().find(|it| first.contains(it));
                    constraint.unwrap_or_else(|| panic!("{text}\n{said}"))
                }
                (Err(error), Ok(())) => panic!("{}", error.render(&text)),
            });
        }
    }
    tally.require(100);
}

#[test]
#[ignore = "needs gcc"]
fn no_syntax_error_passes_for_a_constraint() {
    for text in
        ["int a;;", "void f(void) { else; }", "int a = 08;", "struct s { int a };", "int a[] = {};"]
    {
        let said = judge(&mut gcc(), text).unwrap_err();
        let first = said.lines().find(|it| it.contains("error: ")).unwrap();
        assert!(!C_CONSTRAINTS.iter().any(|it| first.contains(it)), "{first}");
    }
}
