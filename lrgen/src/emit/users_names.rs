//! The names that the user's code brings into the generated module, where they may meet lrgen's.

use crate::grammar::Grammar;
use crate::text::{has_word, is_word_character, word_offsets};

pub struct UsersNames<'a> {
    pub grammar: &'a Grammar,
    /// The prologues and the epilogue, with strings and comments masked.
    pub items: String,
}

impl UsersNames<'_> {
    /// Whether the user's code needs `name` for something of its own, so that a generated alias of
    /// that name must be left out.
    pub fn needs(&self, name: &str) -> bool {
        // In an action, `Token` and the like may well mean the generated items.
        let may_come_by_glob = self.has_glob() && ["Error", "Parsed"].contains(&name);
        let in_actions = || self.grammar.actions.iter().any(|it| is_bare_in(&it.code.masked, name));
        self.declares(name) || self.is_in_types(name) || (may_come_by_glob && in_actions())
    }

    /// Whether `name` may not be the one from the prelude.
    pub fn may_shadow(&self, name: &str) -> bool {
        self.has_glob() || self.declares(name)
    }

    /// Whether a pattern `name` might match something of the user's, where it is meant to bind.
    pub fn may_be_constant(&self, name: &str, token_variants: &[String]) -> bool {
        let is_defined = word_offsets(&self.items, name).any(|at| {
            let before = self.items[..at].trim_end();
            let before = before.strip_suffix("mut").map_or(before, str::trim_end);
            before.ends_with("const") || before.ends_with("static")
        });
        let is_variant = self.has_glob() && token_variants.iter().any(|variant| variant == name);
        is_defined || is_variant || self.declares(name)
    }

    pub fn is_in_types(&self, name: &str) -> bool {
        self.grammar.types().any(|ty| is_bare_in(&ty.code, name))
    }

    /// Whether the prologue or the epilogue imports or defines a type of this name.
    pub fn declares(&self, name: &str) -> bool {
        word_offsets(&self.items, name).any(|at| {
            let statement = self.items[..at].rsplit(';').next().unwrap_or_default();
            let after = self.items[at + name.len()..].trim_start();
            match statement.trim_end().rsplit(|it| !is_word_character(it)).next() {
                Some("enum" | "struct" | "trait") => true,
                // Inside an `impl`, it is an associated type.
                Some("type") => statement.matches('{').count() <= statement.matches('}').count(),
                _ => has_word(statement, "use") && after.starts_with([',', ';', '}']),
            }
        })
    }

    fn has_glob(&self) -> bool {
        ["::*", "*}", "* }"].iter().any(|glob| self.items.contains(glob))
    }
}

/// Whether `name` stands in `code` other than at the end of a path.
fn is_bare_in(code: &str, name: &str) -> bool {
    word_offsets(code, name).any(|at| !code[..at].ends_with("::"))
}
