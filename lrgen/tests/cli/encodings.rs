use crate::{piped, read};
use pretty_assertions::assert_eq;

#[test]
fn however_a_grammar_is_saved_the_parser_is_the_same() {
    let text = format!("/* Müller */\n{}", read("tests/grammars/scanner.y"));
    let expected = piped(&["generate", "-"], &text).succeeded().stdout;
    let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let variants = [
        format!("\u{FEFF}{text}").into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        text.replace("%type <", "\x0C%type\t\u{A0}<").into(),
        wide(&format!("\u{FEFF}{}", text.replace('\n', "\r\n")), u16::to_le_bytes),
        wide(&format!("\u{FEFF}{text}"), u16::to_be_bytes),
        wide(&text, u16::to_le_bytes),
        text.chars().map(|it| it as u8).collect(),
    ];
    for (index, variant) in variants.iter().enumerate() {
        assert_eq!(
            piped(&["generate", "-"], variant).succeeded().stdout,
            expected,
            "variant {index}"
        );
    }
}

#[test]
fn a_code_page_is_not_guessed_where_it_matters() {
    for grammar in [&b"%%\ns: '\xE4';"[..], b"%%\ns: { \"\xE4\"; };", b"%%\nk\xE4se: ;"] {
        let outcome = piped(&["generate", "-"], grammar);
        assert!(
            outcome.status == 1
                && outcome.stderr.contains("not UTF-8")
                && outcome.stderr.contains("<stdin>:2:"),
            "{outcome:?}"
        );
    }
    piped(&["check", "-"], b"%%\ns: { /* \xE4 */ };").succeeded();
    assert!(
        piped(&["parse", "example-calc/src/calc.y", "-"], b"1 +\n\xE4")
            .stderr
            .contains("line 2 is not UTF-8")
    );
}

#[test]
fn c_is_recognised_by_its_quotes_alone() {
    piped(&["check", "-"], "%%\ns: 'a' { /* /* */ x = 'ab' + '}}'; };").succeeded();
}

#[test]
fn a_tree_of_bytes_shows_their_text() {
    let grammar = "%define api.input bytes\n%token W r\"(?-u)[^ ]+\"\n%skip r\" \"\n%%\ns : W W ;";
    let path = crate::write(&crate::scratch("tree-of-bytes"), "a.y", grammar);
    let tree =
        |format| crate::piped(&["parse", &path, "-", "--tree", "-f", format], b"\xC3\xA9 \xE9\"");
    assert_eq!(tree("text").stdout, "s\n  W \"é\"\n  W \"\\xE9\\\"\"\n");
    assert_eq!(tree("json").json()["tree"][1]["text"], "é");
}
