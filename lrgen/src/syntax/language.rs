//! Which language a grammar's actions are in. That decides how quotes and comments hide braces.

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
    /// Judges by the declarations: by directives that only lrgen or only Bison has, and by the
    /// lines that start a prologue.
    pub fn of(text: &str) -> Self {
        let declarations = text.lines().map(str::trim).take_while(|line| !line.starts_with("%%"));
        let mut found: Self = Self::Unknown;
        for line in declarations {
            let line: &str = line.strip_prefix("%{").map_or(line, str::trim_start);
            let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| line.starts_with(prefix));
            if starts(&[
                "%lexer ",
                "%skip ",
                "%placeholder ",
                "%generics",
                "%define api.error.type",
            ]) || (starts(&["%token"]) && (line.contains(" r\"") || line.contains(" r#")))
                || (starts(&["use "]) && line.contains("::"))
            {
                return Self::Rust;
            } else if starts(&["package "])
                && line.split_whitespace().count() == 2
                && !line.contains(';')
            {
                found = Self::Go;
            } else if found == Self::Unknown
                && starts(&["#include", "#define", "%union", "%language", "%define api.value.type"])
            {
                found = Self::C;
            }
        }
        found
    }

    pub fn may_be_rust(self) -> bool {
        matches!(self, Self::Rust | Self::Unknown)
    }
}
