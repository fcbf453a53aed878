//! The names that the user's code brings into the generated module, where they may meet lrgen's.

use crate::grammar::Grammar;
use crate::lists::CollectVec;
use crate::source::{Source, Span};
use crate::syntax::Language;
use crate::syntax::code::{self, Closer};
use crate::text::{has_word, is_word_character, word_offsets};

pub struct UsersNames<'a> {
    grammar: &'a Grammar,
    /// The prologues and the epilogue, with strings and comments masked.
    items: String,
}

impl<'a> UsersNames<'a> {
    pub fn new(source: &Source, grammar: &'a Grammar) -> Self {
        let spans = grammar.settings.prologues.iter().chain(&grammar.settings.epilogues);
        Self { grammar, items: spans.map(|&span| masked(source, span)).collect_vec().join("\n") }
    }

    /// Whether a module `name` would hide something of the user's. It does not hide a primitive type, a
    /// function or a constant.
    pub fn would_be_hidden(&self, name: &str) -> bool {
        let is_type = name.starts_with(char::is_uppercase);
        let in_actions =
            || self.grammar.actions.iter().any(|it| is_type_in(&it.code.masked, name, true));
        let may_come_by_glob =
            self.has_glob() && (is_type_in(&self.items, name, false) || in_actions());
        self.declares(name) || (is_type && self.is_in_types(name)) || may_come_by_glob
    }

    /// Whether a value has the type `()`, by that name or by an alias in the prologue.
    pub fn has_unit_values(&self) -> bool {
        let is_alias = |name: &str| {
            let is_unit =
                |at: usize| self.items[at + name.len()..].trim_start().starts_with("= ();");
            word_offsets(&self.items, name).any(is_unit)
        };
        self.grammar.types().any(|ty| ty.is_unit() || is_alias(&ty.text))
    }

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
    pub fn may_be_constant(&self, name: &str) -> bool {
        let is_defined = word_offsets(&self.items, name).any(|at| {
            let before = self.items[..at].trim_end();
            let before = before.strip_suffix("mut").map_or(before, str::trim_end);
            before.ends_with("const") || before.ends_with("static")
        });
        is_defined || self.declares(name)
    }

    fn is_in_types(&self, name: &str) -> bool {
        self.grammar.types().any(|ty| is_bare_in(&ty.code, name))
    }

    /// Whether the prologue or the epilogue imports or defines a type of this name.
    fn declares(&self, name: &str) -> bool {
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

    pub fn has_glob(&self) -> bool {
        ["::*", "*}", "* }"].iter().any(|glob| self.items.contains(glob))
    }
}

/// Whether `name` stands in `code` other than at the end of a path.
fn is_bare_in(code: &str, name: &str) -> bool {
    word_offsets(code, name).any(|at| !code[..at].ends_with("::"))
}

/// Whether `code` has `name` where only a type or a module can stand, and does not mean the module of a
/// start symbol by it. Among items, `name {` could also declare a variant.
fn is_type_in(code: &str, name: &str, is_action: bool) -> bool {
    const BEFORE_TYPES: [&str; 7] = ["<", "->", ":", " as", "impl", "for", "dyn"];
    word_offsets(code, name).any(|at| {
        let (before, after) = (code[..at].trim_end(), code[at + name.len()..].trim_start());
        if before.ends_with("::") || before.ends_with(['.', '$', '@']) {
            return false;
        } else if let Some(item) = after.strip_prefix("::") {
            return !["parse", "try_parse", "Parser", "<", "{", "*"]
                .iter()
                .any(|it| item.starts_with(it))
                || item.starts_with('<') && name.starts_with(char::is_uppercase);
        }
        let before = before.trim_end_matches("mut").trim_end().trim_end_matches('&').trim_end();
        name.starts_with(char::is_uppercase)
            && !after.starts_with('(')
            && ((is_action && after.starts_with('{'))
                || BEFORE_TYPES.iter().any(|it| before.ends_with(it)))
    })
}

/// The Rust code in `span`, with its strings and comments masked.
pub fn masked(source: &Source, span: Span) -> String {
    let code = code::scan(&source.text[..span.end], span.start, Closer::EndOfFile, Language::Rust);
    code.map_or(String::new(), |code| code.masked)
}
