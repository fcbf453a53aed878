//! Parses and checks one pattern.

use super::subpatterns::{Expansion, Subpattern, expand, group};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::Text;
use crate::text::is_word_character;
use regex_syntax::hir::{Class, Hir, HirKind};

/// The most character positions of a pattern, with counted repetitions written out. It keeps
/// `(a{999}){999}` from filling memory before the states are counted.
const MAX_SIZE: usize = 10_000;

/// `None` if it uses an invalid part, which has been reported.
pub fn check(
    pattern: &Text,
    parts: &[Subpattern],
    is_bytes: bool,
) -> Result<Option<Hir>, Diagnostic> {
    let Some((_, hir)) = parse(pattern, parts)? else { return Ok(None) };
    let refuse = |cause: &str| Diagnostic::error(pattern.span, format!("invalid pattern: {cause}"));
    let properties = hir.properties();
    if properties.minimum_len() == Some(0) {
        Err(refuse("it matches the empty string")
            .help("a token has at least one character: write `+` for `*`"))
    } else if properties.minimum_len().is_none() {
        Err(refuse("it matches nothing"))
    } else if !properties.look_set().is_empty() {
        Err(refuse("`^`, `$` and `\\b` are not supported")
            .help("the longest match wins, so keywords need no `\\b`"))
    } else if !properties.is_utf8() && !is_bytes {
        Err(refuse("it can match bytes that are not UTF-8")
            .help("for such input, declare `%define api.input bytes`"))
    } else if is_lazy(&hir) {
        let help = r#"the longest match always wins; to stop at the first closer, write `r"/\*" until("*/")`"#;
        Err(refuse("`*?`, `+?` and `??` are not supported").help(help))
    } else if size(&hir) > MAX_SIZE {
        Err(refuse(&format!("written out, it is longer than {MAX_SIZE} characters")))
    } else {
        Ok(Some(hir))
    }
}

/// The group for the pattern of a `%pattern`. Unlike that of a token, it may match the empty string.
pub fn check_part(pattern: &Text, parts: &[Subpattern]) -> Result<Option<String>, Diagnostic> {
    Ok(parse(pattern, parts)?.map(|(whole, _)| group(&whole)))
}

/// The pattern with its parts written out, and its tree.
fn parse(pattern: &Text, parts: &[Subpattern]) -> Result<Option<(String, Hir)>, Diagnostic> {
    let parse = |text: &str| {
        regex_syntax::ParserBuilder::new().utf8(false).build().parse(text).map_err(Box::new)
    };
    let Expansion { outline, whole } = expand(&pattern.text, start_of(pattern), parts)?;
    let mut hir = parse(&outline).map_err(|error| invalid(pattern, &error, true))?;
    let Some(whole) = whole else { return Ok(None) };
    if whole != outline {
        hir = parse(&whole).map_err(|error| invalid(pattern, &error, false))?;
    }
    Ok(Some((whole, hir)))
}

/// The `error` `is_in_place` if its offsets are those of the pattern as it is written.
fn invalid(pattern: &Text, error: &regex_syntax::Error, is_in_place: bool) -> Diagnostic {
    let (cause, place) = match error {
        regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
        regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(error.span())),
        other => (other.to_string(), None),
    };
    let message = format!("invalid pattern: {cause}");
    let Some(place) = place.filter(|_| is_in_place) else {
        return Diagnostic::error(pattern.span, message);
    };
    let start = start_of(pattern);
    let error =
        Diagnostic::error(Span::new(start + place.start.offset, start + place.end.offset), message);
    match name_in_braces(&pattern.text, place.start.offset) {
        Some(name) => error.help(format!(
            "to name a part of a pattern, declare `%pattern {name} r\"…\"` and write `(?&{name})`"
        )),
        None => error,
    }
}

/// The name of what flex writes as `{NAME}`, if `offset` is at that brace or after it.
fn name_in_braces(pattern: &str, offset: usize) -> Option<&str> {
    let rest = &pattern[offset..];
    let rest = rest.strip_prefix('{').or(pattern[..offset].ends_with('{').then_some(rest))?;
    let name = rest.split_once('}')?.0;
    (name.starts_with(|it: char| !it.is_ascii_digit()) && name.chars().all(is_word_character))
        .then_some(name)
}

/// For input that need not be UTF-8: the warning for a `.` or a `[^…]` that matches only whole characters.
/// A pattern that says `(?u` has been written with that in mind.
pub fn doubt_about_bytes(pattern: &Text, hir: &Hir) -> Option<Diagnostic> {
    if !has_any_character(hir) || pattern.text.contains("(?u") {
        return None;
    }
    let message =
        "here `.` and `[^…]` match characters, so the match stops at a byte that is not UTF-8";
    let start = start_of(pattern);
    let help =
        "to match any byte, start the pattern with `(?-u)`; to keep it as it is, with `(?u)`";
    Some(Diagnostic::warning(pattern.span, message).fix(help, Span::new(start, start), "(?-u)"))
}

/// The offset of the pattern within its literal, which has an `r` and as many `#` before it as after it.
fn start_of(pattern: &Text) -> usize {
    pattern.span.start + (pattern.span.range().len() - pattern.text.len()).div_ceil(2)
}

/// Whether it has a class that goes on to the last character, as only a negated one does in practice.
fn has_any_character(hir: &Hir) -> bool {
    let is_open = |class: &regex_syntax::hir::ClassUnicode| {
        class.ranges().last().is_some_and(|range| range.end() == char::MAX)
    };
    matches!(hir.kind(), HirKind::Class(Class::Unicode(class)) if is_open(class))
        || hir.kind().subs().iter().any(has_any_character)
}

fn is_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || hir.kind().subs().iter().any(is_lazy)
}

fn size(hir: &Hir) -> usize {
    let inner = hir.kind().subs().iter().map(size).fold(0, usize::saturating_add);
    match hir.kind() {
        HirKind::Literal(literal) => literal.0.len(),
        HirKind::Repetition(it) => inner.saturating_mul(it.max.unwrap_or(it.min).max(1) as usize),
        _ => inner.max(1),
    }
}
