//! Finds what the C of a flex action does to the stream of tokens, as far as its text shows that.
//!
//! An action can be carried over if it returns at most one token and changes the start condition at
//! most once, both unconditionally. All else that it does is taken to make a value or a position.

use crate::source::Source;
use crate::syntax::code::{self, Closer, Code};
use crate::syntax::{Language, literal};
use crate::text::{has_word, is_word_character, word_length};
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
const CONTROL: [&str; 4] = ["return", "BEGIN", "yy_push_state", "yy_pop_state"];
/// Outside a loop of the action's own, these end it without a token.
const LEAVING: [&str; 3] = ["break", "continue", "YY_BREAK"];
/// flex runs or calls these macros by itself.
const HOOKS: [&str; 3] = ["YY_USER_INIT", "YY_USER_ACTION", "YY_BREAK"];
/// Macros that use one another more often than this use themselves.
const MAX_EXPANSIONS: usize = 20;

#[derive(Default)]
pub struct Meaning {
    pub token: Option<Returned>,
    pub change: Option<Change>,
    /// Whether it has other statements too.
    pub does_more: bool,
    /// Whether it ends the scan or reports an error under some condition.
    pub may_refuse: bool,
}

#[derive(PartialEq)]
pub enum Returned {
    Name(String),
    Character(char),
    /// `yytext[0]`
    FirstByte,
}

pub enum Change {
    Begin(String),
    Push(String),
    Pop,
}

struct Macro {
    parameters: Option<Vec<String>>,
    /// Of each definition, if there are several.
    body: String,
    is_redefined: bool,
}

/// The C outside the rules.
pub struct Context {
    /// The functions and macros that act on the scanner, themselves or through others.
    steering: HashSet<String>,
    macros: HashMap<String, Macro>,
}

impl Context {
    pub fn new(source: &Source, code: &[Code]) -> Self {
        let mut macros: HashMap<String, Macro> = HashMap::new();
        for block in code {
            let text = source.slice(block.span).replace("\\\r\n", " ").replace("\\\n", " ");
            let lines = text.lines().filter_map(|it| {
                it.trim_start().strip_prefix('#')?.trim_start().strip_prefix("define")
            });
            for definition in lines.map(str::trim_start) {
                let (name, rest) = definition.split_at(word_length(definition));
                let (parameters, body) = match arguments(rest) {
                    Some((parameters, body)) => {
                        (Some(parameters.into_iter().map(str::to_owned).collect()), body)
                    }
                    None => (None, rest),
                };
                let mut new =
                    Macro { parameters, body: without_comments(body), is_redefined: false };
                if let Some(old) = macros.get(name).filter(|old| old.body.trim() != new.body.trim())
                {
                    (new.body, new.is_redefined) = (format!("{};{}", old.body, new.body), true);
                }
                macros.insert(name.to_owned(), new);
            }
        }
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

    /// The error says why the action cannot be carried over.
    pub fn meaning(&self, action: &str) -> Result<Meaning, String> {
        let text = self.expanded(without_comments(action))?;
        let masked = mask(&text);
        for word in words(&masked).map(|it| it.1) {
            if STEERING.contains(&word) {
                return Err(format!("its action uses `{word}`"));
            } else if self.steering.contains(word) {
                return Err(format!(
                    "its action calls `{word}`, which reads input or changes the start condition"
                ));
            }
        }
        let (mut meaning, mut refusal) = (Meaning::default(), None);
        for statement in statements(&masked) {
            let (code, masked) = (text[statement.clone()].trim(), masked[statement].trim());
            let (word, rest) = code.split_at(word_length(code));
            let condition =
                || operand(arguments(rest.trim_start()).map_or(rest, |it| it.0[0])).to_owned();
            let change = match word {
                "yyterminate" => return Err("its action ends the scan".into()),
                "return" => {
                    return returned(rest).map(|token| Meaning { token: Some(token), ..meaning });
                }
                _ if LEAVING.contains(&word) => break,
                "BEGIN" => Change::Begin(condition()),
                "yy_push_state" => Change::Push(condition()),
                "yy_pop_state" => Change::Pop,
                _ => {
                    self.check_side_effect(masked)?;
                    meaning.does_more |= !code.is_empty();
                    if let Some((_, found)) = words(masked).find(|it| refuses(it.1)) {
                        if ["if", "for", "while", "switch", "else"].contains(&word) {
                            meaning.may_refuse = true;
                        } else {
                            refusal.get_or_insert(found);
                        }
                    }
                    continue;
                }
            };
            if meaning.change.replace(change).is_some() {
                return Err("its action changes the start condition twice".into());
            }
        }
        match refusal {
            Some(word) => Err(format!(
                "its action reports an error with `{word}`; lrgen does so for text that no pattern matches"
            )),
            None => Ok(meaning),
        }
    }

    fn check_side_effect(&self, statement: &str) -> Result<(), String> {
        if let Some(word) = CONTROL.iter().find(|word| has_word(statement, word)) {
            return Err(format!("whether its action gets to `{word}` depends on a condition"));
        }
        let holds = |words: &[&str]| words.iter().any(|word| has_word(statement, word));
        let is_caught = holds(&["for", "while"]) || (holds(&["switch"]) && !holds(&["continue"]));
        if holds(&LEAVING) && !is_caught {
            return Err("whether its action runs to the end depends on a condition".into());
        }
        let (word, rest) = statement.split_at(word_length(statement));
        let is_macro = word.contains(char::is_uppercase) && !word.contains(char::is_lowercase);
        let is_statement = rest.trim().is_empty() || rest.trim_start().starts_with('(');
        if is_macro && is_statement && word != "ECHO" && !self.macros.contains_key(word) {
            return Err(format!(
                "its action uses the macro `{word}`, which this file does not define"
            ));
        }
        Ok(())
    }

    /// `text` with the macros written out that hide a `return` or the like.
    fn expanded(&self, mut text: String) -> Result<String, String> {
        for _ in 0..MAX_EXPANSIONS {
            let masked = mask(&text);
            let Some((at, name)) =
                words(&masked).find(|it| self.hides_control(it.1, MAX_EXPANSIONS / 4))
            else {
                return Ok(text);
            };
            let (Macro { parameters, body, is_redefined }, after) =
                (&self.macros[name], &text[at + name.len()..]);
            if *is_redefined {
                return Err(format!(
                    "its action uses the macro `{name}`, which has several definitions"
                ));
            }
            let (given, rest) = match parameters {
                Some(_) => arguments(after.trim_start())
                    .ok_or(format!("its action uses `{name}` without arguments"))?,
                None => (Vec::new(), after),
            };
            let argument = |word: &str| {
                given.get(parameters.as_ref()?.iter().position(|it| it == word)?).copied()
            };
            let mut body = body.clone();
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
                    || (depth > 0 && self.hides_control(it, depth - 1))
            })
        })
    }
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

fn refuses(word: &str) -> bool {
    ["exit", "abort", "throw", "yyterminate"].contains(&word)
        || word.to_lowercase().contains("error")
}

fn returned(expression: &str) -> Result<Returned, String> {
    let mut value = operand(expression);
    for cast in ["(int)", "(unsigned char)", "(char)"] {
        value = operand(value.strip_prefix(cast).unwrap_or(value));
    }
    let quoted = value.strip_prefix('\'').and_then(|it| it.strip_suffix('\''));
    let character = quoted.and_then(|it| literal::unescape(it).ok()?.parse().ok());
    // In C++ a token's name has a path.
    let name = value.rsplit("::").next().unwrap_or(value);
    if let Some(character) = character {
        Ok(Returned::Character(character))
    } else if ["yytext[0]", "*yytext"].contains(&value.replace(' ', "").as_str()) {
        Ok(Returned::FirstByte)
    } else if !name.is_empty() && value.chars().all(|it| is_word_character(it) || it == ':') {
        Ok(Returned::Name(name.to_owned()))
    } else {
        Err(format!("its action computes the token, as `{}`", expression.trim()))
    }
}

/// `text` without white space and parentheses around it.
fn operand(text: &str) -> &str {
    match arguments(text.trim()) {
        Some((inside, "")) if inside.len() == 1 => operand(inside[0]),
        _ => text.trim(),
    }
}

/// The arguments in the parentheses that `text` starts with, and what follows those.
fn arguments(text: &str) -> Option<(Vec<&str>, &str)> {
    /// No call is as long as this, and a search through a whole file for each name would be slow.
    const MAX_LENGTH: usize = 2000;
    if !text.starts_with('(') {
        return None;
    }
    let end = text.char_indices().nth(MAX_LENGTH).map_or(text.len(), |it| it.0);
    let (mut all, mut start, mut depth) = (Vec::new(), 1, 0_usize);
    for (at, character) in mask(&text[..end]).char_indices() {
        depth += usize::from(character == '(');
        if depth == 1 && matches!(character, ',' | ')') {
            all.push(text[start..at].trim());
            start = at + 1;
            if character == ')' {
                return Some((all, &text[start..]));
            }
        }
        depth -= usize::from(character == ')');
    }
    None
}

/// The statements that always run, in order. A bare block is looked into, and so is `do { … } while (0)`.
/// Any other statement is one piece, with all that it governs.
fn statements(masked: &str) -> Vec<std::ops::Range<usize>> {
    let (mut all, mut start, mut depth) = (Vec::new(), 0, 0_usize);
    // A number is masked as a string is.
    let is_once = masked.replace([' ', '\t'], "").contains("}while(\")");
    for (at, character) in masked.char_indices() {
        let is_bare = |head: &str| head.is_empty() || (head == "do" && is_once);
        match character {
            '{' if depth == 0 && is_bare(masked[start..at].trim()) => start = at + 1,
            '{' | '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            '}' if depth > 1 => depth -= 1,
            '}' | ';' if character == '}' || depth == 0 => {
                all.push(start..at);
                (start, depth) = (at + 1, 0);
            }
            _ => {}
        }
    }
    all.push(start..masked.len());
    all
}

/// The identifiers of masked code with their offsets, but for the names of fields.
fn words(masked: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_start = |&(at, first): &(usize, char)| {
        is_word_character(first)
            && !masked[..at].ends_with(|it| is_word_character(it) || it == '.')
            && !masked[..at].ends_with("->")
    };
    masked
        .char_indices()
        .filter(is_start)
        .map(|(at, _)| (at, &masked[at..at + word_length(&masked[at..])]))
}

/// `text` with the same offsets, and with its strings and comments masked.
fn mask(text: &str) -> String {
    let code = code::scan(text, 0, Closer::EndOfFile, Language::C);
    code.map_or_else(|_| text.to_owned(), |code| code.masked)
}

fn without_comments(text: &str) -> String {
    let masked = mask(text);
    text.char_indices()
        .map(|(at, it)| if masked.as_bytes()[at] == b' ' { ' ' } else { it })
        .collect()
}
