use super::messages;
use crate::parsers::calc;
use lrgen_runtime::Recovery;
use pretty_assertions::assert_eq;

#[test]
fn each_entry_gives_its_message_and_its_repair() {
    for (input, message, span, value) in [
        ("1 +", "missing operand", 3..3, 1.0),
        ("1 )", "unbalanced right parenthesis", 2..3, 1.0),
        ("1 2", "missing operator", 2..3, 3.0),
        ("(1 + 2", "missing right parenthesis", 6..6, 3.0),
        ("", "missing operand", 0..0, 0.0),
    ] {
        let parsed = calc::parse_recovering(input);
        assert_eq!(
            (messages(&parsed.errors), parsed.value),
            (vec![message.to_owned()], Some(value)),
            "{input}"
        );
        assert_eq!(
            (parsed.errors[0].span(), parsed.errors[0].recovery()),
            (span, Some(Recovery::Entry))
        );
        assert_eq!(calc::parse(input).unwrap_err(), parsed.errors[0]);
    }
}

#[test]
fn several_entries_in_one_input() {
    let parsed = calc::parse_recovering("2 * (3 + ) 4");
    assert_eq!(
        messages(&parsed.errors),
        ["unbalanced right parenthesis", "missing right parenthesis"]
    );
    assert_eq!(parsed.value, Some(14.0));
}

#[test]
fn each_bad_character_is_one_error() {
    let parsed = calc::parse_recovering("2 @ 3 + 4 @ 5");
    assert_eq!(
        messages(&parsed.errors),
        ["unexpected character '@'; expected '+', '-', '*', '/' or end of input"; 2]
    );
    assert_eq!(parsed.errors.iter().map(|it| it.span()).collect::<Vec<_>>(), [2..3, 10..11]);
    assert_eq!(parsed.value, Some(14.0));
}
