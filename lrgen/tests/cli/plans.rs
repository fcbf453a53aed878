//! Precedence plans, followed as a user would: the edits of `lrgen check` are applied, and the trees compared.

use crate::{lrgen, scratch, seeded, write};
use pretty_assertions::assert_eq;
use serde_json::Value;

const TOKENS: &str = "%token N r\"[0-9]+\"\n%skip r\" +\"\n";

/// Applies the plan for the grammar at `path` to the files, and returns the report.
fn follow(path: &str) -> String {
    follow_encoded(path, |text| text.as_bytes().to_vec())
}

fn follow_encoded(path: &str, encode: impl Fn(&str) -> Vec<u8>) -> String {
    let outcome = lrgen(&["check", path, "--no-explain"]);
    let edits = outcome.json()["edits"].as_array().unwrap().clone();
    assert!(!edits.is_empty(), "{}", outcome.stderr);
    let number = |value: &Value| value.as_u64().unwrap() as usize;
    for pair in edits.windows(2).filter(|it| it[0]["file"] == it[1]["file"]) {
        assert!(number(&pair[0]["end"]) < number(&pair[1]["start"]), "{edits:?}");
    }
    for edit in edits.iter().rev() {
        let file = edit["file"].as_str().unwrap();
        let mut bytes = std::fs::read(file).unwrap();
        let text = encode(edit["text"].as_str().unwrap());
        bytes.splice(number(&edit["start"])..number(&edit["end"]), text);
        std::fs::write(file, bytes).unwrap();
    }
    let after = lrgen(&["check", path]);
    let mended = String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned();
    assert_eq!((after.status, after.stderr.as_str()), (0, ""), "{mended}");
    assert_eq!(after.json()["edits"], serde_json::json!([]));
    outcome.stderr
}

/// The node at `index` of a tree in JSON, with `⟨ ⟩` around each phrase of several parts.
fn bracketed(nodes: &[Value], index: usize) -> String {
    let children = (index..nodes.len()).filter(|&it| nodes[it]["parent"] == index);
    let parts = Vec::from_iter(children.map(|it| bracketed(nodes, it)));
    match (nodes[index]["text"].as_str(), parts.len()) {
        (Some(text), _) => text.to_owned(),
        (None, 1) => parts.concat(),
        (None, _) => format!("⟨{}⟩", parts.join(" ")),
    }
}

/// Each of `groupings` is the tree of its own text.
fn assert_groups(path: &str, groupings: &str) {
    let grammar = String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned();
    for expected in groupings.split(" ¦ ").flat_map(str::lines).map(str::trim) {
        let input = expected.replace(['⟨', '⟩'], "");
        let result = crate::piped(&["parse", path, "-", "--tree", "-f", "json"], input);
        let tree = bracketed(result.succeeded().json()["tree"].as_array().unwrap(), 0);
        assert_eq!(tree, format!("⟨{expected}⟩"), "{grammar}");
    }
}

/// Follows the plan for one file, and returns the report and the file.
fn planned(name: &str, lines: &str, rules: &str, groupings: &str) -> (String, String) {
    let text = format!("{TOKENS}{lines}\n%%\ne : N | {rules} ;\n");
    let path = write(&scratch(&format!("plan-{name}")), "a.y", text);
    let report = follow(&path);
    assert_groups(&path, groupings);
    (report, crate::read(path))
}

/// A language's operators as its definition lists them, loosest first. Each row has `left`, `right` or
/// `prefix`, and the signs.
struct Language(&'static str, &'static [&'static str]);

const LANGUAGES: [Language; 7] = [
    Language("arithmetic", &["left + -", "left * /", "prefix - +", "right ^"]),
    Language(
        "c",
        &[
            "left ,",
            "right = += <<=",
            "left ||",
            "left &&",
            "left |",
            "left ^",
            "left &",
            "left == !=",
            "left < > <= >=",
            "left << >>",
            "left + -",
            "left * / %",
            "prefix - ! ~ * & sizeof",
        ],
    ),
    Language(
        "javascript",
        &[
            "right = **=",
            "left ||",
            "left &&",
            "left |",
            "left ^",
            "left &",
            "left == === !==",
            "left < >= in instanceof",
            "left << >>>",
            "left + -",
            "left * / %",
            "prefix - ! typeof",
            "right **",
        ],
    ),
    Language(
        "python",
        &[
            "left or",
            "left and",
            "prefix not",
            "left == != < >= in is",
            "left |",
            "left ^",
            "left &",
            "left << >>",
            "left + -",
            "left * @ / // %",
            "prefix - + ~",
            "right **",
            "prefix await",
        ],
    ),
    Language(
        "lua",
        &[
            "left or",
            "left and",
            "left < > <= ~= ==",
            "left |",
            "left ~",
            "left &",
            "left << >>",
            "right ..",
            "left + -",
            "left * / // %",
            "prefix not # - ~",
            "right ^",
        ],
    ),
    Language(
        "sql",
        &[
            "left OR",
            "left AND",
            "prefix NOT",
            "left = <> < >=",
            "left + -",
            "left * /",
            "prefix -",
        ],
    ),
    Language("logic", &["left <->", "right ->", "left |", "left &", "prefix !"]),
];

impl Language {
    /// Each operator with its row and its kind.
    fn operators(&self) -> Vec<(usize, &'static str, &'static str)> {
        let rows = self.1.iter().map(|it| it.split_once(' ').unwrap()).enumerate();
        rows.flat_map(|(row, (kind, signs))| signs.split(' ').map(move |it| (row, kind, it)))
            .collect()
    }

    /// Every operator before every binary one, as the table groups them.
    fn pairs(&self) -> Vec<String> {
        let (all, mut pairs) = (self.operators(), Vec::new());
        for &(row, kind, first) in &all {
            let left = if kind == "prefix" { first.to_owned() } else { format!("1 {first}") };
            for &(next_row, _, second) in all.iter().filter(|it| it.1 != "prefix") {
                pairs.push(if row > next_row || (row == next_row && kind == "left") {
                    format!("⟨⟨{left} 2⟩ {second} 3⟩")
                } else {
                    format!("⟨{left} ⟨2 {second} 3⟩⟩")
                });
            }
        }
        pairs
    }

    /// With the lines for those binary operators that `is_declared` picks.
    fn grammar(&self, mut is_declared: impl FnMut(&str) -> bool) -> String {
        let (all, mut text) = (self.operators(), TOKENS.to_owned());
        for row in all.chunk_by(|one, next| one.0 == next.0).filter(|it| it[0].1 != "prefix") {
            let signs = row.iter().filter(|it| is_declared(it.2));
            let signs = Vec::from_iter(signs.map(|it| format!("{:?}", it.2)));
            if !signs.is_empty() {
                text += &format!("%{} {}\n", row[0].1, signs.join(" "));
            }
        }
        text += "%%\nall : e | all ';' e ;\ne : N";
        for (_, kind, sign) in all {
            text += &format!(" | {}{sign:?} e", if kind == "prefix" { "" } else { "e " });
        }
        text + " ;\n"
    }

    fn assert_is_planned(&self, grammar: &str) {
        let path = write(&scratch(&format!("plan-{}", self.0)), "a.y", grammar);
        follow(&path);
        let (pairs, mended) = (self.pairs(), crate::read(&path));
        let input = pairs.join(" ; ").replace(['⟨', '⟩'], "");
        let result =
            crate::piped(&["parse", &path, "-", "--tree", "-f", "json"], input).succeeded().json();
        let nodes = result["tree"].as_array().unwrap();
        let is_whole = |&index: &usize| {
            let parent = nodes[index]["parent"].as_u64().map(|it| &nodes[it as usize]);
            nodes[index]["symbol"] == "e" && parent.is_some_and(|it| it["symbol"] == "all")
        };
        // A pair has fewer than 16 nodes, and the rest need not be searched for its children.
        let tree = |index: usize| bracketed(&nodes[..nodes.len().min(index + 16)], index);
        let trees = Vec::from_iter((0..nodes.len()).filter(is_whole).map(tree));
        assert_eq!(trees, pairs, "{mended}");
    }
}

#[test]
fn the_operators_of_known_languages_group_as_there() {
    let mut random = seeded();
    for language in &LANGUAGES {
        language.assert_is_planned(&language.grammar(|_| false));
        for _ in 0..2 * crate::effort() {
            // With one operator left out, every prefix operator has a conflict.
            let left_out = language.operators()[0].2;
            let is_declared = |sign: &str| sign != left_out && random.bool();
            language.assert_is_planned(&language.grammar(is_declared));
        }
    }
}

#[test]
fn operators_of_other_forms_group_as_in_their_languages() {
    planned(
        "c-forms",
        "",
        r#"e '=' e | e '?' e ':' e | e "||" e | e '+' e | e '*' e | '*' e | "++" e | e "++" | '(' "int" ')' e
           | e '[' e ']' | e '(' ')' | e '.' N | e "->" N | '(' e ')'"#,
        "1 = ⟨2 ? 3 : ⟨4 || 5⟩⟩ ¦ 1 ? 2 : ⟨3 ? 4 : 5⟩ ¦ ⟨1 || 2⟩ ? 3 : 4 ¦ ⟨( int ) 1⟩ * 2 ¦ * ⟨1 ++⟩
         ( int ) ⟨1 [ 2 ]⟩ ¦ ⟨++ 1⟩ * 2 ¦ ++ ⟨1 -> 2⟩ ¦ 1 * ⟨2 . 3⟩ ¦ 1 + ⟨2 ( )⟩",
    );
    planned(
        "python-forms",
        "",
        r#""lambda" ':' e | e "if" e "else" e | e "or" e | "not" e | e "not" "in" e | e '+' e"#,
        "not ⟨1 not in 2⟩ ¦ ⟨not 1⟩ or 2 ¦ 1 not in ⟨2 + 3⟩ ¦ ⟨1 not in 2⟩ or 3
         1 if 2 else ⟨3 if 4 else 5⟩ ¦ lambda : ⟨1 if 2 else 3⟩ ¦ ⟨1 or 2⟩ if 3 else ⟨4 or 5⟩",
    );
    planned(
        "rust-forms",
        "",
        r#"e '*' e | e "as" "u8" | '-' e | '&' "mut" e | e '?' | "return" e"#,
        "1 * ⟨2 as u8⟩ ¦ ⟨- 1⟩ as u8 ¦ ⟨& mut 1⟩ * 2 ¦ - ⟨1 ?⟩ ¦ return ⟨1 * 2⟩",
    );
    planned(
        "ml-forms",
        "",
        r#""let" N '=' e "in" e | "if" e "then" e "else" e | e ';' e | e '+' e | e "::" e | e e"#,
        "⟨1 2⟩ 3 ¦ ⟨1 2⟩ + ⟨3 4⟩ ¦ 1 :: ⟨⟨2 + 3⟩ :: 4⟩ ¦ let 1 = 2 in ⟨3 ; 4⟩
         ⟨if 1 then 2 else ⟨3 + 4⟩⟩ ; 5",
    );
    planned(
        "calculator",
        "",
        r#"N '=' e | e '-' e | e '^' e | '-' e | e '!' | "sqrt" e"#,
        "- ⟨1 ^ 2⟩ ¦ 1 ^ ⟨2 !⟩ ¦ ⟨sqrt 1⟩ - 2 ¦ 1 = ⟨2 - 3⟩ ¦ ⟨1 ^ ⟨- 2⟩⟩ - 3",
    );
    planned(
        "names",
        r#"%token TIMES r"x" T_PLUS r"p" OP r"[<>]""#,
        "e TIMES e | e T_PLUS e | e OP e",
        "⟨1 p ⟨2 x 3⟩⟩ < 4",
    );
}

#[test]
fn the_levels_that_the_author_has_declared_are_used() {
    for (lines, rules, groupings, part) in [
        ("%left '+'", "e '+' e | e '<' e", "⟨1 + 2⟩ < 4", "`a < (b + c)`\n%left '+'\n"),
        ("%left APP", "e e %prec APP", "⟨1 2⟩ 3", "%left APP N "),
        ("%right APP", "e e %prec APP | e '+' e", "⟨1 ⟨2 3⟩⟩ + 4", "%right APP N "),
        ("%precedence APP", "e e %prec APP", "⟨1 2⟩ 3", "%left APP N "),
        ("", "e e %prec '*' | e '*' e | e '^' e", "⟨1 * 2⟩ ⟨3 ^ 4⟩", "%left N '*' "),
        ("%right ADD", "e '+' e %prec ADD", "1 + ⟨2 + 3⟩", "%right ADD '+' "),
        ("%left ':'", "e '?' e ':' e", "⟨1 ? 2 : 3⟩ ? 4 : 5", "%left ':' '?' "),
        ("%left '+' // sums", "e '+' e | e '-' e", "⟨1 - 2⟩ + 3", "%left '+' '-' // sums  //"),
        ("%left '-'\n%right NEG", "e '-' e | e '*' e | '-' e", "⟨- 1⟩ * 2", "'-' e %prec NEG ;"),
        ("%left '-'\n%right HIGH", "e '-' e | e '*' e | '-' e", "⟨- 1⟩ * 2", "'-' e %prec HIGH ;"),
        ("%right '!'\n%left '*'", "'!' e | e '*' e | e '/' e", "! ⟨1 / 2⟩", "%left '*' '/' "),
        ("%left '<'\n%left '&'", "e '<' e | e '&' e | e '|' e", "1 < ⟨2 | ⟨3 & 4⟩⟩", "%left '|' "),
        ("%no-default-prec\n%left '+'", "e '+' e | e '*' e", "1 + ⟨2 * 3⟩", "e '+' e %prec '+' "),
    ] {
        let (report, mended) = planned("declared", lines, rules, groupings);
        assert!(mended.contains(part) && report.contains("a guess: `"), "{mended}\n{report}");
    }
}

#[test]
fn a_sign_leaves_the_level_of_subtraction() {
    let rules = "e '-' e | e '%' e | '-' e[x]";
    let (report, mended) = planned("sign", "", rules, "⟨- 7⟩ % 2");
    assert!(report.contains("%precedence UNARY  // a guess: `(- a) % b`"), "{report}");
    assert!(mended.contains("'-' e[x] %prec UNARY ;"), "{mended}");

    let (lines, rules) = ("%left '-'\n%left '*'", "e '-' e | e '*' e | '-' e");
    let (report, _) =
        planned("sign", lines, &format!("{rules} | e '%' e"), "⟨- 7⟩ % 2 ¦ ⟨- 7⟩ * 2");
    assert!(report.contains("changes what the present lines give, to `(- a) * b`"), "{report}");
    planned("sign", lines, &format!("{rules} | e '^' e"), "⟨2 ^ ⟨- 1⟩⟩ * 3 ¦ - ⟨7 ^ 2⟩");
}

#[test]
fn operators_may_come_from_shorthand_and_inline_rules() {
    let binary = r#"e '-' e | e '*' e | e "and" e | e '<' e"#;
    let groupings = "⟨⟨- 1⟩ * 2⟩ - 3 ¦ ⟨not ⟨1 < 2⟩⟩ and 3";
    for rules in [
        format!(r#"{binary} | un e ; %inline un : '-' | "not""#),
        format!(r#"{binary} | un('-') | un("not") ; %inline un(op) : op e"#),
        format!(r#"{binary} | un ; un : '-' e | "not" e"#),
        format!(r#"{binary} | ('-' e | "not" e)"#),
        format!(r#"{binary} | ('-' | '+') e | "not" e"#),
        r#"e op e | sign e | "not" e ; %inline op : sign | '*' | '<' | "and" ; %inline sign : '-' | '+'"#.into(),
        r#"e ('-' | '+') e | e ('*' | '/') e | e '<' e | e "and" e | '-' e | "not" e"#.into(),
    ] {
        planned("shorthand", "", &rules, groupings);
    }
}

#[test]
fn edits_fit_the_files_as_they_are_saved() {
    let folder = scratch("plan-files");
    let rules = "%%\ne : N | e '<' e | e '+' e | e '-' e | e '*' e | '-' e ;\n";
    let groupings = "⟨⟨1 - ⟨⟨- 2⟩ * 3⟩⟩ + 4⟩ < 5";
    for lines in [
        "",
        "%left '+'\n",
        "  %left '+'; /* sums */\n",
        "%left '+' %start e ",
        "%left '+' /* long\n comment */\n",
        "#[cfg(all())] // always\n%left '+'\n",
        "// #[cfg(any())]\n%left '+'\n",
    ] {
        let text = format!("\u{FEFF}{lines}/* é */ {TOKENS}{rules}").replace('\n', "\r\n");
        let path = write(&folder, "a.y", text);
        follow(&path);
        assert_groups(&path, groupings);
        let mended = crate::read(&path);
        assert!(mended.starts_with('\u{FEFF}') && !mended.replace("\r\n", "").contains('\n'));
        assert!(mended.contains(lines.split("'+'").next().unwrap().replace('\n', "\r\n").trim()));
    }

    let path =
        write(&folder, "a.y", [b"/* \xE9\xE9 */", TOKENS.as_bytes(), rules.as_bytes()].concat());
    follow(&path);
    assert_groups(&path, groupings);
    let wide = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    write(&folder, "a.y", wide(&format!("\u{FEFF}/* 😀 */{TOKENS}{rules}")));
    follow_encoded(&path, wide);
    assert_groups(&path, groupings);

    write(&folder, "a.y", format!("{TOKENS}%include \"sub/levels.y\"\n%include \"rules.y\"\n%%\n"));
    write(&folder, "rules.y", format!("\u{FEFF}{rules}"));
    let levels = write(&folder, "sub/levels.y", "\u{FEFF}// Levels\r\n%left '+'");
    assert!(follow(&path).contains("on line 2 of sub/levels.y, add `'-'`"));
    assert_groups(&path, groupings);
    assert!(!crate::read(levels).replace("\r\n", "").contains('\n'));
}

#[test]
fn a_new_token_does_not_get_the_type_of_its_line() {
    let text = "%left <char> PLUS\n%token MINUS N\n%%\ne : N | e PLUS e | e MINUS e ;\n";
    let path = write(&scratch("plan-typed"), "a.y", text);
    follow(&path);
    assert!(crate::read(path).starts_with("%left MINUS <char> PLUS "));
}

#[test]
fn the_plan_is_shown_however_many_conflicts_there_are() {
    let rules: String = (0..60).map(|it| format!(" | e \"op{it}\" e")).collect();
    let path = write(&scratch("plan-long"), "a.y", format!("%token N\n%%\ne : N{rules} ;"));
    let report = follow(&path);
    assert!(report.contains("10 more are not shown") && report.contains("%left \"op59\""));
}
