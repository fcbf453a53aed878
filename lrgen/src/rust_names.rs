//! Guesses from the text of Rust code what a name in it is. lrgen does not parse Rust.

use crate::text::{has_word, word_offsets};

/// Whether `name` stands in `code` other than as a field, a method or the end of a path.
pub fn may_be_variable(code: &str, name: &str) -> bool {
    variable_offsets(code, name).next().is_some()
}

/// Whether `code`, with its strings masked, uses a variable `name` that it has not bound itself.
pub fn is_free_variable(code: &str, name: &str) -> bool {
    let is_field = |at: usize| {
        let after = code[at + name.len()..].trim_start();
        after.starts_with(':') && !after.starts_with("::") && !is_bound(code, at)
    };
    let mut offsets =
        variable_offsets(code, name).filter(|&at| !code[..at].ends_with('$') && !is_field(at));
    let Some(at) = offsets.next() else { return false };
    let after = code[at + name.len()..].trim_start();
    let is_item =
        after.starts_with(['(', '!']) && !after.starts_with("!=") || after.starts_with("::");
    !is_item && !is_bound(code, at)
}

/// Whether the name at `at` stands in a pattern.
fn is_bound(code: &str, at: usize) -> bool {
    let since = |word: &str| word_offsets(&code[..at], word).last().map(|start| &code[start..at]);
    let statement = code[..at].rsplit([';', '{', '}']).next().unwrap_or_default();
    since("let").is_some_and(|it| !it.contains(['=', ';']))
        || since("for").is_some_and(|it| !has_word(it, "in"))
        || statement.replace("||", "").matches('|').count() % 2 == 1
        || is_in_pattern_of_arm(code, at)
}

fn is_in_pattern_of_arm(code: &str, at: usize) -> bool {
    let Some(arrow) = code[at..].find("=>").map(|it| at + it) else { return false };
    let head = &code[..arrow];
    let mut depth = 0_usize;
    for (offset, character) in head.char_indices().rev() {
        let ends_body = character == '}' && {
            let rest = head[offset + 1..].trim_start();
            !(rest.is_empty() || rest.starts_with('|') || rest.starts_with("if "))
        };
        match character {
            _ if depth == 0 && (ends_body || ",{".contains(character)) => {
                return offset < at && !has_word(&code[offset..at], "if");
            }
            ')' | ']' | '}' => depth += 1,
            '(' | '[' | '{' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    false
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
