//! Whose grammar a file is, and which language its actions are in. The latter decides how quotes and
//! comments hide braces.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Language {
    Rust,
    /// C, C++, Java or D.
    C,
    Go,
    /// Nothing tells. The actions are read as Rust.
    #[default]
    Unknown,
}

impl Language {
    pub fn may_be_rust(self) -> bool {
        matches!(self, Self::Rust | Self::Unknown)
    }
}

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
