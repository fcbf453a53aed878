//! Which language a grammar's actions are in. That decides how quotes and comments hide braces.

use super::lexer::{Kind, Token};
use crate::source::Source;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Rust,
    /// C, C++, Java or D.
    C,
    Go,
    /// Nothing tells. The actions are read as Rust.
    Unknown,
}

impl Language {
    /// Judges by the tokens of the declarations: by directives that only lrgen or only Bison has,
    /// and by the lines of the code. Comments and strings do not count.
    pub(super) fn of(source: &Source, tokens: &[Token]) -> Self {
        let mut signs = Vec::new();
        for (index, token) in tokens.iter().enumerate() {
            match &token.kind {
                Kind::Pattern(_) | Kind::Attribute => signs.push(Self::Rust),
                Kind::Directive(name) => {
                    let next = tokens.get(index + 1).map_or("", |it| source.slice(it.span));
                    signs.push(Self::of_directive(name, next));
                }
                Kind::Prologue(code) | Kind::Code(code) => {
                    signs.extend(code.masked.split(['\n', '\r']).map(Self::of_line));
                }
                _ => {}
            }
        }
        // goyacc has `%union` too, and a grammar that is being ported may still have it.
        let by_weight = [Self::Rust, Self::Go, Self::C];
        by_weight.into_iter().find(|it| signs.contains(it)).unwrap_or(Self::Unknown)
    }

    fn of_directive(name: &str, next: &str) -> Self {
        match (name, next) {
            ("lexer" | "skip" | "mode" | "layout" | "placeholder" | "generics" | "include", _)
            | ("define", "api.error.type") => Self::Rust,
            ("union" | "language", _) | ("define", "api.value.type") => Self::C,
            _ => Self::Unknown,
        }
    }

    fn of_line(line: &str) -> Self {
        let words: Vec<&str> = line.split_whitespace().collect();
        match words[..] {
            ["use", ..] if line.contains("::") => Self::Rust,
            // Java's package ends in a semicolon.
            ["package", name] if !name.contains(';') => Self::Go,
            [first, ..] if first.starts_with("#include") || first == "#define" => Self::C,
            _ => Self::Unknown,
        }
    }

    pub fn may_be_rust(self) -> bool {
        matches!(self, Self::Rust | Self::Unknown)
    }
}
