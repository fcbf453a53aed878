//! Random flex files, in all the ways that flex lets one write a pattern, a scope or an action.

use fastrand::Rng;

/// What [`scanner`] tells apart.
pub const PIECES: [&str; 19] = [
    "a", "a", "a", "b", "b", "b", "A", "B", "+", " ", "\n", "]", "c", "$", "@", "Z", "_", "1", "^",
];

const DEFINITIONS: &str = "NAME a|bb\nTIGHT[ab]\nDOLLAR a$\nEITHER b|a\\$\nNESTED-1 {DOLLAR}\n";

fn pick<'a>(random: &mut Rng, all: &[&'a str]) -> &'a str {
    all[random.usize(..all.len())]
}

fn class(random: &mut Rng) -> String {
    const ENDS: [&str; 10] = ["+", "1", "@", "A", "C", "Z", "_", "a", "c", "~"];
    const NAMES: [&str; 8] =
        ["lower", "upper", "alpha", "digit", "punct", "Upper", "DIGIT", "XDigit"];
    let mut text = pick(random, &["[", "[", "[", "[^", "[]", "[^]"]).to_owned();
    for _ in 0..random.usize(1..4) {
        let first = random.usize(..ENDS.len());
        text += &match random.u8(..3) {
            0 => format!("{}-{}", ENDS[first], ENDS[random.usize(first..ENDS.len())]),
            1 => format!("[:{}{}:]", pick(random, &["", "", "^"]), pick(random, &NAMES)),
            _ => {
                pick(random, &["a", "b", "B", "$", " ", "\"", "\\n", "\\x41", "{NAME}"]).to_owned()
            }
        };
    }
    text + pick(random, &["]", "]", "-]"])
}

fn atom(random: &mut Rng) -> String {
    #[rustfmt::skip]
    const ATOMS: [&str; 27] = [
        "a", "a", "b", "b", "B", "\"a+\"", "\"b a\"", "\"{NAME}\"", "[ab]", "[^a\\n]", ".", "\\n", "\\x61",
        "\\053", "{NAME}", "{TIGHT}", "{DOLLAR}b", "{EITHER}a", "{NESTED-1}", "(a$)", "(a^)", "(?I:b)", "(?s:.)",
        "a(?# \"[ ( )", "(?x: a /* \" ) */ + | \" \" )", "(?x:a\n  b)", "(?x:[a-c] {-} [b])",
    ];
    match random.u8(..8) {
        0 | 1 => class(random),
        2 => class(random) + pick(random, &["{-}", "{+}"]) + &class(random),
        _ => pick(random, &ATOMS).to_owned(),
    }
}

fn pattern(random: &mut Rng, depth: usize) -> String {
    match random.u8(..if depth == 0 { 1 } else { 8 }) {
        0 | 1 => atom(random),
        2 | 3 => pattern(random, depth - 1) + &pattern(random, depth - 1),
        4 => format!("({}|{})", pattern(random, depth - 1), pattern(random, depth - 1)),
        5 => atom(random) + pick(random, &["+", "{2}", "{1,3}", "{2,}"]),
        6 => format!("(?{}:{})", pick(random, &["i", "-i", "s-i", ""]), pattern(random, depth - 1)),
        _ => {
            format!("{}({}){}", atom(random), pattern(random, depth - 1), pick(random, &["*", "?"]))
        }
    }
}

/// An action that always does the same on short texts.
fn sure_action(random: &mut Rng) -> String {
    let changes = [
        "BEGIN SOME;",
        "BEGIN(ONLY);",
        "BEGIN(INITIAL);",
        "yy_push_state(ONLY);",
        "yy_pop_state();",
    ];
    let change = if random.bool() { pick(random, &changes) } else { "" };
    let token = pick(random, &["", "return A;", "return B;", "return C;", "return ';';"]);
    let forms = [
        "{ @ }",
        "{ @ }",
        "; @",
        "%{ @ %}",
        "{ if (yyleng < 99) { @ } else yyterminate(); }",
        "{ if (yyleng > 99) return 0; @ }",
        "{\n#ifdef NOPE\n  puts(\"x\");\n#endif\n  @\n}",
        "{\n#if 0\n  return D;\n#else\n  @\n#endif\n}",
    ];
    pick(random, &forms).replace('@', &format!("{change} {token}"))
}

/// A file of which each rule can be carried over.
pub fn scanner(random: &mut Rng) -> String {
    let options =
        ["", "", "", "%option caseless\n", "%OPTION NoCaseful\n", "%option caseless nocaseless\n"];
    let (option, inclusive) = (pick(random, &options), pick(random, &["%s", "%S", "%state"]));
    let mut text = format!("{option}{DEFINITIONS}{inclusive} SOME\n%x ONLY\n%%\n");
    for index in 0..random.usize(2..9) {
        let rule = format!("{} {}\n", pattern(random, 3), sure_action(random));
        let list = pick(random, &["<SOME>", "<ONLY>", "<INITIAL,ONLY>", "<SOME,\n  ONLY>", "<*>"]);
        text += &match random.u8(..12) {
            0 | 1 => format!("{list}{rule}"),
            2 => format!("{list}\n  {rule}"),
            3 => format!("{list}{{\n  {rule}}}\n"),
            4 => format!("{list}\n{{\n  {rule}  }}\n"),
            5 => format!("{list}{{ /* one */\n  /* two\n */\n<ONLY>{{{rule}}}}} /* three */\n"),
            6 | 7 if index > 0 => format!("\t{rule}"),
            _ => rule,
        };
    }
    text + if random.bool() { "<*>.|\\n return D;\n" } else { "<*>[ab] return D;\n" }
}

/// Statements whose way depends on the length of the match, and on whether `FLAG` is defined.
pub fn statements(random: &mut Rng, depth: usize) -> String {
    #[rustfmt::skip]
    const SIMPLE: [&str; 12] = [
        "return A;", "return A;", "return A;", "return B;", "count++;", "count++;", "break;", "exit(1);",
        "FAIL;", "GIVE(A);", "return ALIAS;", "FLAGGED;",
    ];
    if depth == 0 || random.u8(..4) == 0 {
        return pick(random, &SIMPLE).to_owned();
    }
    let forms = [
        "@ ~",
        "@ ~",
        "if (yyleng > 1) { @ }",
        "if (yyleng > 1) { @ } else { ~ }",
        "if (yyleng == 1) count++; else if (yyleng == 2) { @ } else { ~ }",
        "do { @ } while (0);",
        "for (int i = 1; i < yyleng; i++) { @ }",
        "switch (yyleng) { case 1: @ case 2: ~ }",
        "switch (yyleng) { case 1: @ default: ~ }",
        "\n#ifdef FLAG\n@\n#endif\n",
        "\n#ifndef FLAG\n@\n#else\n~\n#endif\n",
        "\n#if 0\n@\n#elif defined FLAG\n~\n#endif\n",
        "\n#ifdef FLAG\nif (yyleng > 1)\n#endif\n{ @ }",
    ];
    let form = pick(random, &forms);
    form.replace('@', &statements(random, depth - 1)).replace('~', &statements(random, depth - 1))
}

/// What [`statements`] use.
pub const MACROS: &str = "%{\nint count;\n#define FAIL exit(1)\n#define ALIAS B\n#ifndef FLAG\nint FLAGGED;\n#else\n\
                          #define FLAGGED return B\n#endif\n%}\n #define GIVE(token) return token\n";
