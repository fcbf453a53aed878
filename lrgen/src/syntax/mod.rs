//! From text to a syntax tree with spans. Nothing here knows what a name means.
//!
//! The tree keeps the comments, its spans are offsets in the file as it was saved, and a syntax error
//! costs only the declaration or the alternative that it is in.

pub mod ast;
mod cfg;
pub mod code;
mod cursor;
mod declarations;
mod flex;
mod language;
mod lexer;
pub mod literal;
mod rules;
mod splice;
mod starts;
mod tokens;

#[cfg(feature = "cli")]
pub use declarations::DIRECTIVES;
pub use language::Language;
#[cfg(feature = "cli")]
pub use lexer::Kind;
#[cfg(feature = "cli")]
pub use rules::IN_RULES;

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::{FileId, Source, Span};
use ast::{DeclarationKind, File, Part};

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
    let mut found = Diagnostics::default();
    let mut file = splice::whole(source, dialect, &mut found);
    if file.definitions.is_empty() && !file.has_errors {
        let error = Diagnostic::error(file.end, "the grammar has no rules");
        found.push(match file.inactive.iter().find(|it| matches!(it.part, Part::Definition(_))) {
            Some(inactive) => error.label(inactive.condition, "this does not hold"),
            None => error.help("rules follow a line with `%%`, as in `list: item | list item ;`"),
        });
        file.has_errors = true;
    }
    match file.has_errors.then(|| flex::refusal(source)).flatten() {
        Some(refusal) => diagnostics.push(refusal),
        None => diagnostics.extend(found),
    }
    file
}

/// The start and the path of each `%include` in one file, whether it is turned off or not.
pub fn includes(source: &Source, id: FileId) -> Vec<(usize, String)> {
    let file = parse_file(source, id, Dialect::Lrgen, &mut Diagnostics::default());
    let inactive = file.inactive.into_iter().filter_map(|it| match it.part {
        Part::Declaration(declaration) => Some(declaration),
        Part::Definition(_) => None,
    });
    let include = |declaration: ast::Declaration| match declaration.kind {
        DeclarationKind::Include(path) => Some((declaration.span.start, path.text)),
        _ => None,
    };
    file.declarations.into_iter().chain(inactive).filter_map(include).collect()
}

/// One file by itself. It need not have rules.
pub fn parse_file(
    source: &Source,
    id: FileId,
    dialect: Dialect,
    diagnostics: &mut Diagnostics,
) -> File {
    let span = source.files[id].span;
    let attempt = |language: Language| -> (File, Diagnostics) {
        let mut found = Diagnostics::default();
        let (tokens, comments) = lexer::tokenize(source, span, language, dialect, &mut found);
        let file =
            cursor::Cursor::new(source, tokens, dialect, &mut found).file(language, comments);
        (file, found)
    };
    let language = if id == 0 { declared_language(source, span, dialect) } else { Language::Rust };
    let (mut file, mut found) = attempt(language);
    let is_guess = language == Language::Unknown && dialect == Dialect::Yacc;
    // Where Rust's quotes and comments do not fit, another language's may. They may also seem to:
    // to Rust, C's `/* a/*.b */` is still open, and swallows the rules up to another `*/`.
    if is_guess && (found.has_errors() || has_doubtful_comment(source.slice(span))) {
        let is_better = |(other, problems): &(File, Diagnostics)| {
            !problems.has_errors() && (found.has_errors() || rule_count(other) > rule_count(&file))
        };
        if let Some(better) = [Language::C, Language::Go].into_iter().map(attempt).find(is_better) {
            (file, found) = better;
        }
    }
    diagnostics.extend(found);
    file
}

/// A token or a comment.
#[cfg(feature = "cli")]
pub struct Piece {
    /// `None` for a comment.
    pub kind: Option<Kind>,
    pub span: Span,
    /// Whether it would start a rule, if it stood among the rules.
    pub starts_rule: bool,
    /// Whether it is an attribute of a rule or a declaration.
    pub stands_alone: bool,
}

/// All of one file but its white space, in order.
#[cfg(feature = "cli")]
pub fn pieces(source: &Source, id: FileId, language: Language) -> Vec<Piece> {
    let mut ignored = Diagnostics::default();
    let (tokens, comments) =
        lexer::tokenize(source, source.files[id].span, language, Dialect::Yacc, &mut ignored);
    let mut cursor = cursor::Cursor::new(source, tokens, Dialect::Yacc, &mut ignored);
    let mut pieces = Vec::from_iter(comments.into_iter().map(|span| Piece {
        kind: None,
        span,
        starts_rule: false,
        stands_alone: false,
    }));
    let mut follows_inline = false;
    while !matches!(cursor.peek(), Kind::End) {
        let (kind, starts_rule) =
            (cursor.peek().clone(), cursor.starts_definition() && !follows_inline);
        follows_inline = starts_rule && matches!(kind, Kind::Directive(_));
        let stands_alone = cursor.attributes_start_item();
        pieces.push(Piece { kind: Some(kind), span: cursor.advance(), starts_rule, stands_alone });
    }
    pieces.sort_by_key(|it| it.span);
    pieces
}

/// The language that the declarations show. They are read as Rust, and as others if that fails.
fn declared_language(source: &Source, span: Span, dialect: Dialect) -> Language {
    for reading in [Language::Rust, Language::C, Language::Go] {
        let mut problems = Diagnostics::default();
        let tokens = lexer::declarations(source, span, reading, dialect, &mut problems);
        let language = Language::of(source, &tokens);
        let is_sure = !problems.has_errors() && !has_doubtful_comment(source.slice(span));
        if language != Language::Unknown || is_sure {
            return language;
        }
    }
    Language::Unknown
}

fn rule_count(file: &File) -> usize {
    file.definitions.iter().map(|definition| definition.alternatives.len()).sum()
}

/// Whether a comment may end elsewhere in C than in Rust: it nests, or a backslash continues it.
fn has_doubtful_comment(text: &str) -> bool {
    let is_continued = |line: &str| line.contains("//") && line.trim_end().ends_with('\\');
    text.split("*/").any(|part| part.matches("/*").count() > 1) || text.lines().any(is_continued)
}
