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
mod openings;
mod outline;
mod reading;
mod rules;
mod splice;
mod tokens;

#[cfg(feature = "cli")]
pub use cursor::IN_RULES;
#[cfg(feature = "cli")]
pub use declarations::DIRECTIVES;
pub use language::{Dialect, Language};
#[cfg(feature = "cli")]
pub use lexer::Kind;
pub use reading::parse_file;

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::lists::CollectVec;
use crate::source::{FileId, Source};
use ast::{DeclarationKind, File, TopLevel};

/// There is a tree even after syntax errors, which are then in `diagnostics`.
pub fn parse(source: &Source, dialect: Dialect, diagnostics: &mut Diagnostics) -> File {
    let mut found = Diagnostics::default();
    let mut file = splice::whole(source, dialect, &mut found);
    if file.definitions.is_empty() && !file.has_errors {
        let error = Diagnostic::error(file.end, "the grammar has no rules");
        found.push(
            match file.inactive.iter().find(|it| matches!(it.part, TopLevel::Definition(_))) {
                Some(inactive) => error.label(inactive.condition, "this does not hold"),
                None => {
                    error.help("rules follow a line with `%%`, as in `list: item | list item ;`")
                }
            },
        );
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
        TopLevel::Declaration(declaration) => Some(declaration),
        TopLevel::Definition(_) => None,
    });
    let include = |declaration: ast::Declaration| match declaration.kind {
        DeclarationKind::Include(path) => Some((declaration.span.start, path.text)),
        _ => None,
    };
    file.declarations.into_iter().chain(inactive).filter_map(include).collect_vec()
}

/// A token or a comment.
#[cfg(feature = "cli")]
pub struct Piece {
    /// `None` for a comment.
    pub kind: Option<Kind>,
    pub span: crate::source::Span,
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
    let mut pieces = comments
        .into_iter()
        .map(|span| Piece { kind: None, span, starts_rule: false, stands_alone: false })
        .collect_vec();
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
