//! What only saves time gives what the plain way gives.

use lrgen_runtime::logos::Logos;
use lrgen_tests::{direct, tables};

#[test]
fn tokenize_gives_what_the_logos_interface_does() {
    use tables::json::{Token, tokenize};
    let shown = |token: Result<Token, lrgen_runtime::LexError>| match token {
        Ok(Token::STRING(text)) => text.into_owned(),
        Ok(other) => format!("{:?}", std::mem::discriminant(&other)),
        Err(error) => error.to_string(),
    };
    let pieces = [
        "\"",
        "\"",
        "\"",
        "\\",
        "\\n",
        "\\u00e9",
        "\\ud800",
        "u",
        "é😀",
        "abcdefg",
        " ",
        "         ",
        "\n",
        "\t",
        "\0",
        ",",
        "[",
        "1",
        "null",
        "!",
    ];
    let (mut random, mut long_strings) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..20_000 {
        let text = String::from_iter(
            (0..random.usize(..14)).map(|_| pieces[random.usize(..pieces.len())]),
        );
        let plain: Vec<_> =
            Token::lexer(&text).spanned().map(|(token, span)| (shown(token), span)).collect();
        assert_eq!(
            Vec::from_iter(tokenize(&text).map(|(token, span)| (shown(token), span))),
            plain,
            "{text:?}"
        );
        long_strings += tokenize(&text)
            .filter(|it| matches!(it.0, Ok(Token::STRING(_))) && it.1.len() > 16)
            .count();
    }
    assert!(long_strings > 200, "{long_strings}");
}

/// A `Document` tests each token before it reduces, and finds earlier tokens in its tree.
#[test]
fn errors_far_into_a_text_are_those_of_a_document() {
    let long = format!("\"{}\"", "x".repeat(70_000));
    for count in [3331, 3333, 3334, 6667, 9000] {
        for end in ["[1, 2 3]]", "{\"a\" 1}]", "[1, {\"a\": 2]]", "[1,\n 2,\n3]", "1,]"] {
            let text = format!("[{}{long},\n{end}", "[1, 2],\n".repeat(count));
            let expected = Vec::from_iter(
                tables::json::Document::new(&text)
                    .errors()
                    .iter()
                    .map(|it| (it.to_string(), it.edits().to_vec())),
            );
            assert_eq!(expected.len(), 1);
            let [one, other] = [
                tables::json::parse_recovering(&text).errors,
                direct::json::parse_recovering(&text).errors,
            ];
            for errors in [one, other] {
                assert_eq!(
                    Vec::from_iter(errors.iter().map(|it| (it.to_string(), it.edits().to_vec()))),
                    expected,
                    "{count} {end}"
                );
            }
        }
    }
}

#[test]
fn a_run_ends_at_the_first_byte_outside_its_ranges() {
    use lrgen_runtime::__private::lex::after_run;
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..400 {
        let mut range = |limits: std::ops::RangeInclusive<u8>| {
            let first = random.u8(limits.clone());
            (first, random.u8(first..=*limits.end()).min(first + random.u8(..40)))
        };
        let (letters, other) = (range(b'a'..=b'z'), range(0..=0x7F));
        let holds = |(first, last): (u8, u8), byte: u8| (first..=last).contains(&byte);
        let is_inside = |byte: u8| holds(letters, byte.to_ascii_lowercase()) || holds(other, byte);
        let (length, rest) = (random.usize(..20), random.usize(..10));
        for byte in 0..=u8::MAX {
            let text = [vec![other.1; length], vec![byte], vec![0xFF; rest]].concat();
            let end = length + usize::from(is_inside(byte));
            assert_eq!(
                after_run(&text, 0, [letters], [other]),
                end,
                "{letters:?} {other:?} {byte}"
            );
        }
    }
}
