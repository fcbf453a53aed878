//! The macros and functions of a flex file, as far as they bear on what its actions do.

use super::c::{arguments, mask, operand, plain, words};
use super::preprocessor::{directive, opened_by};
use crate::source::Source;
use crate::syntax::Language;
use crate::syntax::code::{self, Closer, Code};
use crate::text::word_length;
use std::collections::{HashMap, HashSet};

/// These change what the scanner reads or where it goes on.
const STEERING: [&str; 13] = [
    "REJECT",
    "goto",
    "input",
    "unput",
    "yy_scan_buffer",
    "yy_scan_string",
    "yy_switch_to_buffer",
    "yyinput",
    "yyless",
    "yymore",
    "yypop_buffer_state",
    "yypush_buffer_state",
    "yyunput",
];
pub const CONTROL: [&str; 4] = ["return", "BEGIN", "yy_push_state", "yy_pop_state"];
/// These end the scan.
pub const STOPPING: [&str; 5] = ["yyterminate", "YY_FATAL_ERROR", "exit", "abort", "throw"];
/// Outside a loop of the action's own, these end it without a token.
pub const LEAVING: [&str; 3] = ["break", "continue", "YY_BREAK"];
/// flex runs or calls these macros by itself.
const HOOKS: [&str; 3] = ["YY_USER_INIT", "YY_USER_ACTION", "YY_BREAK"];
/// Macros that use one another more often than this use themselves.
const MAX_EXPANSIONS: usize = 20;

struct Macro {
    parameters: Option<Vec<String>>,
    /// Of each definition, if there are several.
    body: String,
    /// Why an action may see another definition than this.
    doubt: Option<&'static str>,
}

pub struct Context {
    /// The functions and macros that act on the scanner, themselves or through others.
    steering: HashSet<String>,
    macros: HashMap<String, Macro>,
}

impl Context {
    /// `code` is the C outside the rules. A macro may also be defined in one of the `actions`.
    pub fn new(source: &Source, code: &[Code], actions: &[&Code]) -> Self {
        let mut blocks: Vec<&Code> = code.iter().chain(actions.iter().copied()).collect();
        blocks.sort_by_key(|it| it.span.start);
        let texts: Vec<String> = blocks.iter().map(|it| plain(source.slice(it.span))).collect();
        let macros = macros(texts.iter().flat_map(|it| it.lines()));
        let mut bodies: Vec<(&str, String)> =
            macros.iter().map(|(name, it)| (name.as_str(), mask(&it.body))).collect();
        bodies.extend(code.iter().flat_map(|block| functions(&block.masked)));
        Self { steering: steering(&bodies), macros }
    }

    /// The macros of flex's own with which the file acts on the scanner.
    pub fn steering_hooks(&self) -> impl Iterator<Item = &str> {
        HOOKS.into_iter().filter(|&name| self.steering.contains(name))
    }

    /// Whether `code` returns a token or acts on the scanner.
    pub fn controls(&self, code: &str) -> bool {
        words(&mask(code)).any(|(_, word)| self.is_control(word))
    }

    pub fn defines(&self, name: &str) -> bool {
        self.macros.contains_key(name)
    }

    /// Refuses an action that reads input, or has a function change the start condition.
    pub fn check_steering(&self, action: &str) -> Result<(), String> {
        for (_, word) in words(&mask(action)) {
            if STEERING.contains(&word) {
                return Err(format!("its action uses `{word}`"));
            } else if self.steering.contains(word) {
                return Err(format!(
                    "its action calls `{word}`, which reads input or changes the start condition"
                ));
            }
        }
        Ok(())
    }

    /// What the token or start condition `name` stands for, if a macro makes it another name or a character.
    pub fn resolved<'a>(&'a self, mut name: &'a str) -> Result<&'a str, String> {
        let is_alias = |it: &&Macro| {
            let starts_name = |it: char| it.is_alphabetic() || "_'".contains(it);
            it.parameters.is_none()
                && it.body.split(';').any(|it| operand(it).starts_with(starts_name))
        };
        for _ in 0..MAX_EXPANSIONS {
            let Some(alias) = self.macros.get(name).filter(is_alias) else { break };
            name = operand(alias.sure_body(name)?);
        }
        Ok(name)
    }

    /// `text` with the macros written out that hide a `return` or the like.
    pub fn expanded(&self, mut text: String) -> Result<String, String> {
        for _ in 0..MAX_EXPANSIONS {
            let masked = mask(&text);
            let Some((at, name)) =
                words(&masked).find(|it| self.hides_control(it.1, MAX_EXPANSIONS / 4))
            else {
                return Ok(text);
            };
            let (found, after) = (&self.macros[name], &text[at + name.len()..]);
            let (parameters, mut body) = (&found.parameters, found.sure_body(name)?.to_owned());
            let (given, rest) = match parameters {
                Some(_) => arguments(after.trim_start())
                    .ok_or(format!("its action uses `{name}` without arguments"))?,
                None => (Vec::new(), after),
            };
            let argument = |word: &str| {
                given.get(parameters.as_ref()?.iter().position(|it| it == word)?).copied()
            };
            for (start, word) in Vec::from_iter(words(&mask(&body))).into_iter().rev() {
                body.replace_range(start..start + word.len(), argument(word).unwrap_or(word));
            }
            text = format!("{}{body}{rest}", &text[..at]);
        }
        Err("its action uses a macro that never ends".into())
    }

    fn is_control(&self, word: &str) -> bool {
        CONTROL.contains(&word)
            || STEERING.contains(&word)
            || word == "yyterminate"
            || self.steering.contains(word)
    }

    fn hides_control(&self, name: &str, depth: usize) -> bool {
        self.macros.get(name).is_some_and(|Macro { body, .. }| {
            words(&mask(body)).any(|(_, it)| {
                self.is_control(it)
                    || LEAVING.contains(&it)
                    || STOPPING.contains(&it)
                    || it == "yyerror"
                    || (depth > 0 && self.hides_control(it, depth - 1))
            })
        })
    }
}

impl Macro {
    fn sure_body(&self, name: &str) -> Result<&str, String> {
        match self.doubt {
            Some(doubt) => Err(format!("its action uses the macro `{name}`, which {doubt}")),
            None => Ok(&self.body),
        }
    }
}

fn macros<'a>(lines: impl Iterator<Item = &'a str>) -> HashMap<String, Macro> {
    let (mut macros, mut conditionals) = (HashMap::<String, Macro>::new(), 0);
    for line in lines {
        conditionals += opened_by(line);
        let Some(("define", definition)) = directive(line) else { continue };
        let definition = definition.trim_start();
        let (name, rest) = definition.split_at(word_length(definition));
        let (parameters, body) = match arguments(rest) {
            Some((names, body)) => (Some(names.into_iter().map(str::to_owned).collect()), body),
            None => (None, rest),
        };
        let (body, doubt) = match macros.get(name) {
            Some(old) if old.body.trim() != body.trim() => {
                (format!("{};{body}", old.body), Some("has several definitions"))
            }
            None if conditionals > 0 => (
                body.to_owned(),
                Some("is defined inside an `#if` that lrgen cannot tell the outcome of"),
            ),
            _ => (body.to_owned(), None),
        };
        macros.insert(name.to_owned(), Macro { parameters, body, doubt });
    }
    macros
}

/// The name and the body of each function that masked code defines.
fn functions(masked: &str) -> impl Iterator<Item = (&str, String)> {
    words(masked).filter(|it| !["if", "for", "while", "switch"].contains(&it.1)).filter_map(
        |(at, name)| {
            let (_, after) = arguments(masked[at + name.len()..].trim_start())?;
            let body = after.trim_start().strip_prefix('{')?;
            Some((name, code::scan(body, 0, Closer::Brace, Language::C).ok()?.masked))
        },
    )
}

/// The names whose bodies read input or change the start condition, or use a name that does.
fn steering(bodies: &[(&str, String)]) -> HashSet<String> {
    let mut users: HashMap<&str, Vec<&str>> = HashMap::new();
    for (name, body) in bodies {
        for (_, word) in words(body) {
            users.entry(word).or_default().push(name);
        }
    }
    // A `goto` or a `return` in a function stays within it.
    let mut pending: Vec<&str> =
        STEERING.iter().chain(&CONTROL[1..]).copied().filter(|&it| it != "goto").collect();
    let mut found = HashSet::new();
    while let Some(word) = pending.pop() {
        let names = users.remove(word).unwrap_or_default();
        pending.extend(names.into_iter().filter(|&name| found.insert(name.to_owned())));
    }
    found
}
