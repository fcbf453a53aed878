use lrgen_runtime::{LineIndex, Position};
use lrgen_tests::direct::calc;
use pretty_assertions::assert_eq;

#[test]
fn positions_count_lines_and_characters_as_editors_do() {
    let mut random = fastrand::Rng::with_seed(1);
    for mark in ["", "\u{FEFF}"] {
        let (mut text, mut starts) = (mark.to_owned(), Vec::new());
        for line in 1..60 {
            let length = [1, 1, 5, 400][random.usize(..4)];
            for column in 1..=length {
                starts.push((text.len(), line, column));
                text.push(random.choice(['a', 'é', '😀', '\t']).unwrap());
            }
            starts.push((text.len(), line, length + 1));
            text += random.choice(["\n", "\r\n", "\r"]).unwrap();
        }
        let index = LineIndex::new(&text);
        for (offset, line, column) in starts {
            let position = Position::of(&text, offset);
            assert_eq!((position.line, position.column), (line, column));
        }
        for offset in 0..text.len() + 2 {
            assert_eq!(index.position(offset), Position::of(&text, offset));
        }
    }
}

#[test]
fn a_byte_order_mark_is_skipped_only_at_the_start() {
    assert_eq!(calc::parse("\u{FEFF}1 + 2"), Ok(3.0));
    assert_eq!(calc::tokenize("\u{FEFF}1").next().unwrap().1, 3..4);
    assert_eq!(calc::parse("\u{FEFF}\u{FEFF}1").unwrap_err().span(), 3..6);
    assert_eq!(calc::parse(" \u{FEFF}1").unwrap_err().span(), 1..4);
}

#[test]
fn an_error_is_shown_on_its_own_line() {
    for (text, shown) in [
        (
            "\u{FEFF}1 ?",
            "1 | 1 ?\n  |   ^\nerror at 1:3: unexpected character '?'; expected '+', '-', '*', '/' or end of input",
        ),
        (
            "1\r+ ?\r2",
            "2 | + ?\n  |   ^\nerror at 2:3: unexpected character '?'; expected number, '-' or '('",
        ),
    ] {
        let error = calc::parse(text).unwrap_err();
        assert_eq!(
            (error.render(text).as_str(), error.render_with(&LineIndex::new(text)).as_str()),
            (shown, shown)
        );
    }
}
