//! Random lexers beside the derive of logos: the same tokens, and the same spans of errors.

use crate::user_crate::Crate;
use crate::{effort, piped, seeded, write};
use fastrand::Rng;

/// Patterns as people write them: with runs, with circles of states, and starting alike.
const USUAL: [&str; 22] = [
    r#""[^"]*""#,
    r#""([^"\\\n]|\\.)*""#,
    r#""[^"é]*""#,
    r#""""([^"]|"[^"])*""""#,
    r#""[^"\n]*"?!"#,
    r"/[^\n]*",
    r"/\*([^*]|\*+[^*/])*\*+/",
    r"//[^\n]*\n",
    r"[ \n]+",
    r"\s+",
    r"\n *a",
    r"([ \t]|/[^\n]*\n)+",
    r"(?i)[aké]+",
    r"[a-z]+",
    r"[a-zA-Z_][a-zA-Z0-9_]*",
    r"[a-c0-1k_!*/\\]+",
    r"\w+",
    r"\p{Greek}+",
    r"[0-9]+(_[0-9]+)*",
    r"[0-9]+(\.[0-9]+)?(e[0-9]+)?",
    r"(ab|ba)+c?",
    // Too large for code.
    r"[ab]*a[ab]{10}",
];
const ATOMS: [&str; 12] =
    ["a", "b", "k", "1", "é", r"\.", "[ab]", "[^a]", ".", "[a-zé]", "(?i:k)", "(a|bé|1)"];
const BYTE_ATOMS: [&str; 4] = [r"(?-u:\xFF)", r"(?-u:[\x80-\xFF])", r"(?-u:[^a])", r"(?-u:\xC3)"];
const LITERALS: [&str; 12] =
    ["a", "ab", "ask", "abcdefghij", "k", "/", "*", "**/", "!", "1.", "é", "a b"];
const PIECES: [&[u8]; 27] = [
    b"\"",
    b"\"",
    b"\\",
    b"/",
    b"*",
    b"!",
    b" ",
    b"          ",
    b"\n",
    b"\t",
    b"a",
    b"a",
    b"b",
    b"ask",
    b"AS",
    b"K",
    b"abcdefghij",
    b"abbabababbab",
    b"1",
    b"1234567890",
    b".",
    b"_",
    b"e",
    "é".as_bytes(),
    "\u{A0}λ".as_bytes(),
    "\u{212A}".as_bytes(),
    "a\u{17F}k😀".as_bytes(),
];

fn pattern(random: &mut Rng, is_bytes: bool) -> String {
    if random.bool() {
        return random.choice(USUAL).unwrap().to_owned();
    }
    let mut pattern = String::new();
    for index in 0..random.usize(1..4) {
        let atoms = if is_bytes && random.u8(..3) == 0 { &BYTE_ATOMS[..] } else { &ATOMS };
        pattern += atoms[random.usize(..atoms.len())];
        pattern += ["", "", "+", "{1,3}", "*", "?"][random.usize(..if index == 0 { 4 } else { 6 })];
    }
    pattern
}

/// A grammar, and the enum that says the same to logos.
fn lexer(random: &mut Rng, is_bytes: bool) -> (String, String) {
    let (mut grammar, mut attributes, mut variants) = (String::new(), String::new(), String::new());
    if is_bytes {
        grammar += "%define api.input bytes\n";
        attributes += "#[logos(utf8 = false)]\n";
    }
    let count = random.usize(..5);
    for (index, text) in random.choose_multiple(LITERALS, count).into_iter().enumerate() {
        grammar += &format!("%token L{index} {text:?}\n");
        if text.contains(char::is_alphabetic) && random.u8(..3) == 0 {
            grammar += &format!("%ignore-case L{index}\n");
            variants += &format!(
                "#[token({text:?}, priority = {}, ignore(case))] L{index},\n",
                200 - index
            );
        } else {
            variants += &format!("#[token({text:?}, priority = {})] L{index},\n", 300 - index);
        }
    }
    for index in 0..random.usize(1..6) {
        let pattern = format!("r#\"{}\"#", pattern(random, is_bytes));
        let arguments = format!("{pattern}, priority = {}, allow_greedy = true", 100 - index);
        if index > 0 && random.u8(..3) == 0 {
            grammar += &format!("%skip {pattern}\n");
            attributes += &format!("#[logos(skip({arguments}))]\n");
        } else {
            grammar += &format!("%token P{index} {pattern}\n");
            variants += &format!("#[regex({arguments})] P{index},\n");
        }
    }
    let derived =
        format!("#[derive(logos::Logos, Debug)]\n{attributes}pub enum Judge {{\n{variants}}}");
    (grammar + "%define parse.backend tables\n%%\ns : P0 ;", derived)
}

const PROGRAM: &str = r#"
fn shown<T: std::fmt::Debug, E>(
    tokens: impl Iterator<Item = (Result<T, E>, std::ops::Range<usize>)>,
) -> Vec<String> {
    tokens.map(|(token, span)| format!("{:?} {span:?}", token.ok())).collect()
}

/// A partial lexer gives a start of the tokens of the whole text.
macro_rules! compare {
    ($parser:ident, $judge:ident, $text:expr, $start:expr) => {
        let expected = shown($judge::Judge::lexer($text).spanned());
        let context = (stringify!($parser), $text);
        assert_eq!(shown($parser::tokenize($text)), expected, "{context:?}");
        assert_eq!(shown($parser::Token::lexer($text).spanned()), expected, "{context:?}");
        let early = shown(logos::Lexer::<$parser::Token>::new_partial($start).spanned());
        assert!(expected.starts_with(&early), "{context:?} {early:?}");
    };
}
"#;

#[test]
#[ignore = "runs cargo"]
fn tokens_and_errors_are_those_of_the_derive() {
    let (user, mut random) = (Crate::new("beside-logos", "2024"), seeded());
    let mut inputs = Vec::new();
    for number in 0..1500 {
        for _ in 0..random.usize(..10) {
            let is_invalid = number % 3 == 0 && random.u8(..4) == 0;
            let invalid: [&[u8]; 3] = [b"\xFF", b"\xC3", b"\xE2\x84"];
            inputs.extend(
                if is_invalid { random.choice(invalid) } else { random.choice(PIECES) }.unwrap(),
            );
        }
        inputs.push(0);
    }
    write(&user.0, "inputs", inputs);

    let (mut modules, mut of_bytes, mut of_text) = (String::new(), String::new(), String::new());
    let mut code = String::new();
    for number in 0..60 * effort() {
        let is_bytes = number % 3 == 0;
        let (grammar, derived) = lexer(&mut random, is_bytes);
        let generated = piped(&["generate", "-"], &grammar).succeeded().stdout;
        write(&user.0, &format!("src/g{number}.y"), grammar);
        write(&user.0, &format!("src/g{number}.rs"), &generated);
        code += &generated;
        modules += &format!("mod g{number};\nmod j{number} {{\n{derived}\n}}\n");
        if is_bytes {
            of_bytes +=
                &format!("compare!(g{number}, j{number}, bytes, &bytes[..bytes.len() / 2]);\n");
        } else {
            of_text += &format!("compare!(g{number}, j{number}, text, &text[..half]);\n");
        }
    }
    let main = format!(
        "#![allow(warnings)]\nuse logos::Logos;\n{PROGRAM}{modules}fn main() {{
            for bytes in include_bytes!(\"../inputs\").split(|&byte| byte == 0) {{
                {of_bytes}
                let Ok(text) = std::str::from_utf8(bytes) else {{ continue }};
                let half = (text.len() / 2..).find(|&it| text.is_char_boundary(it)).unwrap();
                {of_text}
            }}
        }}"
    );
    write(&user.0, "src/main.rs", main);
    user.cargo(&["run", "--quiet"]).succeeded();
    let forms = [
        ".look_up(",
        "in_any_case(",
        ".or_ask(",
        "_0.longest(",
        "find_stop(",
        "after_run(",
        "while let",
        "best.0",
        "spelt(",
        "after_character(",
    ];
    for form in forms {
        assert!(code.contains(form), "no lexer has {form}");
    }
}
