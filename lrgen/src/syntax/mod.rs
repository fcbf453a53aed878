//! From text to a syntax tree with spans. Nothing here knows what a name means.
//!
//! The tree keeps the comments, its spans are offsets in the file as it was saved, and a syntax error
//! costs only the declaration or the alternative that it is in.

pub mod ast;
pub mod code;
mod cursor;
mod declarations;
mod flex;
mod language;
mod lexer;
pub mod literal;
mod rules;
mod starts;
mod tokens;

#[cfg(feature = "cli")]
pub use declarations::DIRECTIVES;
pub use language::Language;
#[cfg(feature = "cli")]
pub use lexer::Kind;

use crate::diagnostic::Diagnostics;
use crate::source::Source;
use ast::File;

/// Whose grammar files to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Those that are to become Rust.
    Lrgen,
    /// Bison's and goyacc's too, whose actions may be in another language without saying so.
    Yacc,
    /// grmtools', with `Rule -> Type:` headers and token names in quotes.
    Grmtools,
}

/// There is a tree even after syntax errors, which are then in `diagnostics`.
pub fn parse(source: &Source, dialect: Dialect, diagnostics: &mut Diagnostics) -> File {
    let attempt = |language: Language| -> (File, Diagnostics) {
        let mut found = Diagnostics::default();
        let (tokens, comments) = lexer::tokenize(source, language, dialect, &mut found);
        let file =
            cursor::Cursor::new(source, tokens, dialect, &mut found).file(language, comments);
        (file, found)
    };
    let language = declared_language(source, dialect);
    let (mut file, mut found) = attempt(language);
    let is_guess = language == Language::Unknown && dialect == Dialect::Yacc;
    // Where Rust's quotes and comments do not fit, another language's may. They may also seem to:
    // to Rust, C's `/* a/*.b */` is still open, and swallows the rules up to another `*/`.
    if is_guess && (found.has_errors() || has_nested_comment(&source.text)) {
        let is_better = |(other, problems): &(File, Diagnostics)| {
            !problems.has_errors() && (found.has_errors() || rule_count(other) > rule_count(&file))
        };
        if let Some(better) = [Language::C, Language::Go].into_iter().map(attempt).find(is_better) {
            (file, found) = better;
        }
    }
    match file.has_errors.then(|| flex::refusal(source)).flatten() {
        Some(refusal) => diagnostics.push(refusal),
        None => diagnostics.extend(found),
    }
    file
}

/// A token or a comment.
#[cfg(feature = "cli")]
pub struct Piece {
    /// `None` for a comment.
    pub kind: Option<Kind>,
    pub span: crate::source::Span,
    /// Whether it would start a rule, if it stood among the rules.
    pub starts_rule: bool,
}

/// All of `file` but its white space, in order.
#[cfg(feature = "cli")]
pub fn pieces(source: &Source, file: &File) -> Vec<Piece> {
    let mut ignored = Diagnostics::default();
    let (tokens, comments) = lexer::tokenize(source, file.language, Dialect::Yacc, &mut ignored);
    let mut cursor = cursor::Cursor::new(source, tokens, Dialect::Yacc, &mut ignored);
    let mut pieces = Vec::from_iter(comments.into_iter().map(|span| Piece {
        kind: None,
        span,
        starts_rule: false,
    }));
    let mut follows_inline = false;
    while !matches!(cursor.peek(), Kind::End) {
        let (kind, starts_rule) =
            (cursor.peek().clone(), cursor.starts_definition() && !follows_inline);
        follows_inline = starts_rule && matches!(kind, Kind::Directive(_));
        pieces.push(Piece { kind: Some(kind), span: cursor.advance(), starts_rule });
    }
    pieces.sort_by_key(|it| it.span);
    pieces
}

/// The language that the declarations show. They are read as Rust, and as others if that fails.
fn declared_language(source: &Source, dialect: Dialect) -> Language {
    for reading in [Language::Rust, Language::C, Language::Go] {
        let mut problems = Diagnostics::default();
        let tokens = lexer::declarations(source, reading, dialect, &mut problems);
        let language = Language::of(source, &tokens);
        let is_sure = !problems.has_errors() && !has_nested_comment(&source.text);
        if language != Language::Unknown || is_sure {
            return language;
        }
    }
    Language::Unknown
}

fn rule_count(file: &File) -> usize {
    file.definitions.iter().map(|definition| definition.alternatives.len()).sum()
}

fn has_nested_comment(text: &str) -> bool {
    text.split("*/").any(|part| part.matches("/*").count() > 1)
}
