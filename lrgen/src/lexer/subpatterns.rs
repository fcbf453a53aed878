//! The parts that `%pattern` names, and their uses as `(?&NAME)`.

use crate::diagnostic::Diagnostic;
use crate::source::Span;
use regex_syntax::ast::parse::Parser;

/// The text is parsed once more for each use.
const MAX_USES: usize = 1000;
/// The most bytes of a pattern with its parts written out. Each part can double the one before.
const MAX_BYTES: usize = 1 << 20;

pub struct Subpattern {
    pub name: String,
    pub span: Span,
    /// A group, with the parts that it uses written out. `None` if it is invalid, which has been reported.
    pub group: Option<String>,
}

/// A pattern whose uses of parts have been looked up.
pub struct Expansion {
    /// With a plain group of the same length in the place of each use, so that a syntax error keeps its place.
    pub outline: String,
    /// `None` if it uses an invalid part.
    pub whole: Option<String>,
}

/// `start` is the offset of `pattern` in the grammar.
pub fn expand(pattern: &str, start: usize, parts: &[Subpattern]) -> Result<Expansion, Diagnostic> {
    let (mut outline, mut whole) = (pattern.to_owned(), String::new());
    let (mut done, mut uses, mut is_valid) = (0, 0, true);
    while let Some(sign) = next_use(&outline) {
        let name = pattern[sign + 1..].split(')').next().unwrap_or_default();
        let (first, end) = (sign - "(?".len(), sign + 1 + name.len());
        let span = Span::new(start + sign + 1, start + end);
        if end == pattern.len() {
            return Err(Diagnostic::error(span, "invalid pattern: `(?&` needs a name and `)`"));
        }
        let part =
            parts.iter().find(|it| it.name == name).ok_or_else(|| unknown(name, span, parts))?;
        outline.replace_range(sign..=sign, ":");
        whole += &pattern[done..first];
        whole += part.group.as_deref().unwrap_or_default();
        (done, uses, is_valid) = (end + 1, uses + 1, is_valid && part.group.is_some());
        if uses > MAX_USES || whole.len() > MAX_BYTES {
            let message = format!(
                "this pattern passes the limit of {MAX_USES} parts, or of {} MiB with them written out",
                MAX_BYTES >> 20
            );
            return Err(Diagnostic::error(span, message));
        }
    }
    Ok(Expansion { outline, whole: is_valid.then(|| whole + &pattern[done..]) })
}

/// The offset of the `&` of the first use. Only the parser of patterns knows whether a `(` is escaped, or stands in a
/// class or a comment. It stops at that `&`, which is no flag.
fn next_use(pattern: &str) -> Option<usize> {
    if !pattern.contains("(?&") {
        return None;
    }
    let offset = Parser::new().parse(pattern).err()?.span().start.offset;
    let is_use = pattern[..offset].ends_with("(?") && pattern[offset..].starts_with('&');
    is_use.then_some(offset)
}

/// `pattern` as a group that means the same in any other. The line end closes a comment that it may end in.
pub fn group(pattern: &str) -> String {
    format!("(?-x:{pattern}(?x)\n)")
}

fn unknown(name: &str, span: Span, parts: &[Subpattern]) -> Diagnostic {
    let shown = crate::text::one_line(name);
    let error = Diagnostic::error(span, format!("there is no pattern `{shown}`"));
    match crate::text::closest(name, parts.iter().map(|it| it.name.as_str())) {
        Some(meant) => error.did_you_mean(meant),
        None => error.help(format!(
            "declare it as `%pattern {shown} r\"…\"`, before any other `%pattern` that uses it"
        )),
    }
}
