//! From text to a syntax tree with spans. Nothing here knows what a name means.

pub mod ast;
pub mod code;
mod cursor;
mod declarations;
mod language;
mod lexer;
mod literal;
mod rules;

pub use language::Language;

use crate::diagnostic::Diagnostics;
use crate::source::Source;
use ast::File;

/// Whose grammar files to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Those that are to become Rust.
    Lrgen,
    /// Bison's and goyacc's too, whose actions may be in another language without saying so.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    Yacc,
    /// grmtools', with `Rule -> Type:` headers and token names in quotes.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    Grmtools,
}

/// Returns `None` if there are syntax errors, all of which are then in `diagnostics`.
pub fn parse(source: &Source, dialect: Dialect, diagnostics: &mut Diagnostics) -> Option<File> {
    let attempt = |language: Language| -> (File, Diagnostics) {
        let mut found = Diagnostics::default();
        let tokens = lexer::tokenize(source, language, dialect, &mut found);
        let file: File = cursor::Cursor::new(source, tokens, dialect, &mut found).file(language);
        (file, found)
    };
    let language: Language = Language::of(&source.text);
    let (mut file, mut found) = attempt(language);
    if found.has_errors() && language == Language::Unknown && dialect == Dialect::Yacc {
        // Rust's quotes and comments did not fit, so perhaps another language's do.
        let others = [Language::C, Language::Go].into_iter().map(attempt);
        if let Some(fitting) = others.into_iter().find(|(_, found)| !found.has_errors()) {
            (file, found) = fitting;
        }
    }
    if !found.has_errors()
        && language == Language::Unknown
        && dialect == Dialect::Yacc
        && has_nested_comment(&source.text)
    {
        // To Rust, C's `/* a/*.b */` is still open, and may swallow the rules up to another `*/`.
        let rules =
            |file: &File| file.definitions.iter().map(|it| it.alternatives.len()).sum::<usize>();
        let (in_c, found_in_c) = attempt(Language::C);
        if !found_in_c.has_errors() && rules(&in_c) > rules(&file) {
            (file, found) = (in_c, found_in_c);
        }
    }
    let is_valid: bool = !found.has_errors();
    diagnostics.append(found);
    is_valid.then_some(file)
}

fn has_nested_comment(text: &str) -> bool {
    text.split("*/").any(|part| part.matches("/*").count() > 1)
}
