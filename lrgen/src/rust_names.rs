//! Guesses from the text of Rust code what a name in it is. lrgen does not parse Rust.

use crate::text::{has_word, word_offsets};

/// Whether `name` stands in `code` other than as a field, a method or the end of a path.
pub fn may_be_variable(code: &str, name: &str) -> bool {
    variable_offsets(code, name).next().is_some()
}

/// Whether `code`, with its strings masked, uses a variable `name` that it has not bound itself.
pub fn is_free_variable(code: &str, name: &str) -> bool {
    let mut offsets = variable_offsets(code, name).filter(|&at| !code[..at].ends_with('$'));
    let Some(at) = offsets.next() else { return false };
    let statement = code[..at].rsplit([';', '{', '}']).next().unwrap_or_default();
    let after = code[at + name.len()..].trim_start();
    let is_item =
        after.starts_with(['(', '!']) && !after.starts_with("!=") || after.starts_with("::");
    let is_in_let = has_word(statement, "let") && !statement.contains('=');
    let is_in_for = has_word(statement, "for") && !has_word(statement, "in");
    let is_in_closure = statement.replace("||", "").matches('|').count() % 2 == 1;
    let rest_of_pattern = after.trim_start_matches([')', ']', ' ']);
    let is_in_arm = ["=>", "if ", "@"].iter().any(|it| rest_of_pattern.starts_with(it));
    !(is_item || is_in_let || is_in_for || is_in_closure || is_in_arm)
}

fn variable_offsets<'a>(code: &'a str, name: &'a str) -> impl Iterator<Item = usize> + 'a {
    word_offsets(code, name).filter(move |&at| {
        let (before, after) = (code[..at].trim_end(), &code[at + name.len()..]);
        let is_member =
            before.ends_with("::") || (before.ends_with('.') && !before.ends_with(".."));
        // After a `|`, `name:` could be a closure's parameter. In a string, `{name:?}` is a variable.
        let is_field =
            before.ends_with(['{', ',']) && after.starts_with(": ") && !before.contains(['|', '"']);
        !is_member && !is_field
    })
}
