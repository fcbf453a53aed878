//! The shipped grammars with real programs to break, for measuring how often a repair is right.

use super::outside::{c_files, json_files, lua_files, python_files};
use super::slips::{Class, SLIPS, Slip, Token, apply};
use crate::c11::scopes::Scopes;
use crate::shipped::{c11, json, lua, python};
use lrgen_runtime::{Error, Parsed};

/// A token's variant as `Debug` shows it, with its bytes. Text that is no token has no variant.
pub type Lexeme = (String, std::ops::Range<usize>);

pub struct Language {
    pub name: &'static str,
    pub files: fn() -> Vec<String>,
    pub tokenize: fn(&str) -> Vec<Lexeme>,
    pub parse: fn(&str) -> Parsed<()>,
}

/// The names that gcc builds in.
pub const C_TYPES: [&str; 2] = ["__builtin_va_list", "_Float128"];

macro_rules! tokens_of {
    ($parser:ident, $variant:expr) => {
        |text| {
            let tokens = $parser::tokenize(text);
            tokens
                .map(|(token, span)| (token.as_ref().map($variant).unwrap_or_default(), span))
                .collect()
        }
    };
}

fn variant(token: &impl std::fmt::Debug) -> String {
    format!("{token:?}").chars().take_while(|&it| it != '(').collect()
}

/// These tokens have no `Debug`.
fn json_variant(token: &json::Token) -> String {
    match token {
        json::Token::NUMBER(_) => "NUMBER",
        json::Token::STRING(_) => "STRING",
        _ => "Literal",
    }
    .to_owned()
}

pub const LANGUAGES: [Language; 4] = [
    Language {
        name: "Lua",
        files: lua_files,
        tokenize: tokens_of!(lua, variant),
        parse: |text| lua::parse_recovering(text, &bumpalo::Bump::new()).map(drop),
    },
    Language {
        name: "Python",
        files: python_files,
        tokenize: tokens_of!(python, variant),
        parse: python::parse_recovering,
    },
    Language {
        name: "C",
        files: c_files,
        tokenize: tokens_of!(c11, variant),
        parse: |text| c11::parse_recovering(text, &mut Scopes::new(&C_TYPES)),
    },
    Language {
        name: "JSON",
        files: json_files,
        tokenize: tokens_of!(json, json_variant),
        parse: |text| json::parse_recovering(text).map(drop),
    },
];

/// A program with one slip that makes it wrong.
pub struct Case {
    pub slip: Slip,
    pub source: String,
    pub text: String,
}

impl Language {
    /// `count` cases of each slip that the language's programs allow.
    #[must_use]
    pub fn cases(&self, seed: u64, count: usize) -> Vec<Case> {
        let mut random = fastrand::Rng::with_seed(seed);
        let files = (self.files)().into_iter().filter(|it| (self.parse)(it).errors.is_empty());
        let files: Vec<(Vec<Token>, String)> = files.map(|it| (self.tokens(&it), it)).collect();
        let mut cases = Vec::new();
        for slip in SLIPS {
            let attempts = (0..20 * count).filter_map(|_| {
                let (tokens, source) = &files[random.usize(..files.len())];
                let text = slip.make(&mut random, source, tokens)?;
                let is_wrong = !(self.parse)(&text).errors.is_empty();
                is_wrong.then(|| Case { slip, source: source.clone(), text })
            });
            cases.extend(attempts.take(count));
        }
        cases
    }

    fn tokens(&self, source: &str) -> Vec<Token> {
        let class = |variant: &str, text: &str| {
            if ["Name", "NAME", "IDENTIFIER"].contains(&variant) {
                Class::Name
            } else if text.len() > 1 && text.chars().all(|it| it.is_ascii_alphabetic()) {
                Class::Keyword
            } else {
                Class::Other
            }
        };
        let token = |(variant, span): Lexeme| (span.clone(), class(&variant, &source[span]));
        (self.tokenize)(source).into_iter().map(token).collect()
    }

    /// Whether there is one error, whose edits give back the author's tokens.
    #[must_use]
    pub fn is_restored(&self, case: &Case, errors: &[Error]) -> bool {
        let [error] = errors else { return false };
        self.words(&apply(&case.text, error.edits())) == self.words(&case.source)
    }

    /// Each token's variant and text.
    #[must_use]
    pub fn words(&self, text: &str) -> Vec<(String, String)> {
        let word =
            |(variant, span): (String, std::ops::Range<usize>)| (variant, text[span].to_owned());
        (self.tokenize)(text).into_iter().map(word).collect()
    }
}
