//! Reads one file, in the language that its code seems to be in.

use super::ast::File;
use super::cursor::Cursor;
use super::lexer::{self, Kind, Token};
use super::{Dialect, Language};
use crate::diagnostic::Diagnostics;
use crate::lists::{CollectVec, List};
use crate::source::{FileId, Source, Span};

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
        let file = Cursor::new(source, tokens, dialect, &mut found).file(language, comments);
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

/// The language that the declarations show. They are read as Rust, and as others if that fails.
fn declared_language(source: &Source, span: Span, dialect: Dialect) -> Language {
    for reading in [Language::Rust, Language::C, Language::Go] {
        let mut problems = Diagnostics::default();
        let tokens = lexer::declarations(source, span, reading, dialect, &mut problems);
        let language = language_of(source, &tokens);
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

/// Judges by the tokens of the declarations: by directives that only lrgen or only Bison has,
/// and by the lines of the code. Comments and strings do not count.
fn language_of(source: &Source, tokens: &[Token]) -> Language {
    let mut signs = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match &token.kind {
            Kind::Pattern(_) | Kind::Attribute => signs.push(Language::Rust),
            Kind::Directive(name) => {
                let next = tokens.get(index + 1).map_or("", |it| source.slice(it.span));
                signs.push(language_of_directive(name, next));
            }
            Kind::Prologue(code) | Kind::Code(code) => {
                signs.push_all(code.masked.split(['\n', '\r']).map(language_of_line));
            }
            _ => {}
        }
    }
    // goyacc has `%union` too, and a grammar that is being ported may still have it.
    let by_weight = [Language::Rust, Language::Go, Language::C];
    by_weight.into_iter().find(|it| signs.contains(it)).unwrap_or(Language::Unknown)
}

fn language_of_directive(name: &str, next: &str) -> Language {
    match (name, next) {
        ("lexer" | "skip" | "mode" | "layout" | "placeholder" | "generics" | "include", _)
        | ("define", "api.error.type") => Language::Rust,
        ("union" | "language", _) | ("define", "api.value.type") => Language::C,
        _ => Language::Unknown,
    }
}

fn language_of_line(line: &str) -> Language {
    let words = line.split_whitespace().collect_vec();
    match words[..] {
        ["use", ..] if line.contains("::") => Language::Rust,
        // Java's package ends in a semicolon.
        ["package", name] if !name.contains(';') => Language::Go,
        [first, ..] if first.starts_with("#include") || first == "#define" => Language::C,
        _ => Language::Unknown,
    }
}
