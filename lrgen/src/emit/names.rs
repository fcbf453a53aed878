//! How the generated file spells the things of a grammar: its tokens, symbols, blocks and lines.

use super::identifiers::{Unique, escape, plain, snake_case, spell_out};
use super::users_names::UsersNames;
use crate::grammar::{ActionId, ActionKind, Grammar, Lexer, Origin, SymbolId};
use crate::lists::CollectVec;
use crate::source::Source;
use crate::text::one_line;

/// What the generated module may hold beside the modules of the start symbols.
const TYPE_NAMES: [&str; 10] = [
    "Document",
    "Error",
    "Kind",
    "LrValues",
    "Parsed",
    "Parser",
    "Token",
    "lr",
    "lr_lexer",
    "lr_tables",
];

pub struct Names<'a> {
    grammar: &'a Grammar,
    source: &'a Source,
    /// For each terminal, its variant of the token enum.
    pub variants: Vec<String>,
    /// For each symbol, its constant in the tables.
    pub constants: Vec<String>,
    /// For each symbol, the stem of the variables that hold it in direct code.
    pub locals: Vec<String>,
    /// For each error entry, its constant in the tables.
    pub entries: Vec<String>,
    /// For each start symbol.
    pub modules: Vec<String>,
    pub users: UsersNames<'a>,
}

impl<'a> Names<'a> {
    pub fn new(source: &'a Source, grammar: &'a Grammar) -> Self {
        let users = UsersNames::new(source, grammar);
        let word = |symbol: SymbolId| match &grammar.symbols[symbol].literal {
            Some(text) if grammar.symbols[symbol].origin == Origin::Quoted => spell_out(text),
            _ => plain(grammar.name(symbol)),
        };
        let words = grammar.terminals().chain(grammar.nonterminals()).map(word).collect_vec();

        let mut variants = vec![String::new(); grammar.terminal_count];
        let (mut taken, is_users) = (Unique::default(), matches!(grammar.lexer, Lexer::User(_)));
        // Names that are identifiers as they stand go first, and so keep their spelling.
        for keeps_spelling in [true, false] {
            for token in grammar.terminals() {
                let word = words[token].clone();
                if (word == grammar.name(token)) == keeps_spelling {
                    variants[token] = escape(if is_users { word } else { taken.claim(word) });
                }
            }
        }

        let (mut constants, mut taken_constants) = (Vec::new(), Unique::default());
        let (mut locals, mut taken_locals) = (Vec::new(), Unique::default());
        for (index, word) in words.iter().enumerate() {
            let prefix = if index < grammar.terminal_count { "T" } else { "N" };
            let constant = format!("{prefix}_{}", word.trim_matches('_').to_uppercase());
            constants.push(taken_constants.claim(constant));
            locals.push(taken_locals.claim(snake_case(word)));
        }

        let (mut entries, mut taken) = (Vec::new(), Unique::default());
        for entry in &grammar.entries {
            entries.push(escape(taken.claim(plain(&entry.name).to_uppercase())));
        }
        let modules = modules(grammar, &words, &users);
        Self { grammar, source, variants, constants, locals, entries, modules, users }
    }

    /// `calc.y:12`
    pub fn location(&self, offset: usize) -> String {
        let (file, line) = self.source.place(offset);
        format!("{}:{line}", one_line(&file.name))
    }

    /// What `?` fails with.
    pub fn error_type(&self) -> &'a str {
        let declared = self.grammar.settings.error_type.as_ref();
        declared.map_or("::lrgen_runtime::BoxedError", |ty| &ty.text)
    }

    /// `Token<'input>`
    pub fn token_type(&self) -> String {
        match &self.grammar.lexer {
            Lexer::User(ty) => ty.code.clone(),
            _ => format!("Token{}", self.grammar.token_generics().arguments()),
        }
    }

    /// `Token::Plus`
    pub fn variant(&self, token: SymbolId) -> String {
        let path = match &self.grammar.lexer {
            Lexer::User(ty) => {
                ty.code.split('<').next().unwrap_or_default().trim_end_matches("::").trim()
            }
            _ => "Token",
        };
        format!("{path}::{}", self.variants[token])
    }

    /// The pattern for `token` that ignores its value.
    pub fn any_value(&self, token: SymbolId) -> String {
        self.variant(token)
            + match (&self.grammar.lexer, self.grammar.payload(token)) {
                // The user's variant may have fields that the grammar knows nothing of.
                (Lexer::User(_), _) => " { .. }",
                (_, Some(_)) => "(_)",
                (_, None) => "",
            }
    }

    /// The pattern for `token` that binds its value, and the expression for that value. It is empty if the
    /// token has none.
    pub fn binding(&self, token: SymbolId) -> (String, String) {
        let (variant, fields) = (self.variant(token), &self.grammar.symbols[token].fields);
        let value = "value".to_owned();
        match (&self.grammar.lexer, &fields[..]) {
            _ if self.grammar.payload(token).is_none() => (self.any_value(token), String::new()),
            (Lexer::User(_), []) => {
                // rustc shows this if the variant has no such field.
                let hint = "/* for a named field, declare `field(NAME)` */";
                (format!("{variant} {{ 0: value, .. }} {hint}"), value)
            }
            (_, []) => (format!("{variant}(value)"), value),
            (_, [only]) => (format!("{variant} {{ {}: value, .. }}", escape(only.clone())), value),
            _ => {
                let (mut pairs, mut values) = (String::new(), Vec::new());
                for (field, number) in fields.iter().zip(1..) {
                    pairs += &format!("{}: value_{number}, ", escape(field.clone()));
                    values.push(format!("value_{number}"));
                }
                (format!("{variant} {{ {pairs}.. }}"), format!("({})", values.join(", ")))
            }
        }
    }

    /// An arm of a `match` on a token, with the line that declares the token for rustc to show.
    pub fn token_arm(&self, token: SymbolId, pattern: &str, body: &str) -> String {
        format!("{pattern} => {body}, // {}", self.location(self.grammar.symbols[token].span.start))
    }

    pub fn constant(&self, symbol: SymbolId) -> String {
        format!("lr_tables::{}", self.constants[symbol])
    }

    /// The pattern that matches the numbers of `symbols`, which are in order.
    pub fn pattern(&self, symbols: &[SymbolId]) -> String {
        let mut choices = Vec::new();
        for run in symbols.chunk_by(|one, next| one.0 + 1 == next.0) {
            match *run {
                [first, _, .., last] => {
                    choices.push(format!("{}..={}", self.constant(first), self.constant(last)));
                }
                _ => choices.extend(run.iter().map(|&symbol| self.constant(symbol))),
            }
        }
        choices.join(" | ")
    }

    /// The function that a block of the user's code becomes.
    pub fn function(&self, id: ActionId) -> String {
        let prefix = match self.grammar.actions[id].kind {
            ActionKind::Final | ActionKind::MidRule => "action",
            ActionKind::Placeholder => {
                let symbol = self.grammar.symbols.iter().position(|it| it.placeholder == Some(id));
                return format!("placeholder_{}", self.locals[symbol.unwrap_or(0)]);
            }
            ActionKind::Conversion => "lr_value",
            ActionKind::Condition => "condition",
        };
        format!("{prefix}_{}", id.0 + 1)
    }

    /// The attribute for the larger items that hold none of the user's code. In a crate that forbids a
    /// lint it is an error to allow it, so this names only those that have always been needed.
    pub fn allowance(&self) -> String {
        let unit = if self.users.has_unit_values() { " unit_bindings," } else { "" };
        format!(
            "#[allow(unused, unused_qualifications, irrefutable_let_patterns,{unit} clippy::all, clippy::pedantic)]"
        )
    }
}

/// The names of the modules of the start symbols. `words` has one for each symbol.
fn modules(grammar: &Grammar, words: &[String], users: &UsersNames) -> Vec<String> {
    let mut taken = Unique::default();
    for name in TYPE_NAMES.into_iter().chain(grammar.settings.typed_tree.map(|_| "typed")) {
        taken.reserve(name);
    }
    for start in grammar.starts().filter(|&start| users.would_be_hidden(&words[start])) {
        taken.reserve(&words[start]);
    }
    grammar.starts().map(|start| escape(taken.claim(words[start].clone()))).collect_vec()
}
