//! Finds what the C of a flex action does to the stream of tokens, as far as its text shows that.
//!
//! Each path through the action is followed, in each form that the preprocessor may give it. The
//! action can be carried over if all paths that do not refuse the match return the same token, or none,
//! and make the same change of the start condition. All else is taken to make a value or a position.

use super::c::{arguments, mask, operand, plain, words};
use super::context::{CONTROL, Context, LEAVING, STOPPING};
use super::preprocessor::{first_conditional, forms};
use super::statement::{self, Statement};
use crate::syntax::literal;
use crate::text::{is_word_character, word_length};

/// To return one of these ends the parse.
const NO_TOKENS: [&str; 7] = ["0", "-1", "EOF", "YY_NULL", "YYEOF", "YYerror", "YYUNDEF"];
/// The most paths that differ in what they do.
const MAX_PATHS: usize = 100;

pub struct Meaning {
    pub token: Option<Returned>,
    pub change: Option<Change>,
    /// Whether it has other statements too.
    pub does_more: bool,
    /// Whether it ends the scan or reports an error under some condition.
    pub may_refuse: bool,
}

#[derive(Clone, PartialEq)]
pub enum Returned {
    Name(String),
    Character(char),
    /// `yytext[0]`
    FirstByte,
}

#[derive(Clone, PartialEq)]
pub enum Change {
    Begin(String),
    Push(String),
    Pop,
}

/// The error says why `action` cannot be carried over.
pub fn meaning(action: &str, context: &Context) -> Result<Meaning, String> {
    let code = plain(action);
    let mut meanings = Vec::new();
    for form in forms(&code)? {
        meanings.push(meaning_of_form(form, context));
    }
    let mut first = meanings.remove(0);
    for other in meanings {
        match (&mut first, other) {
            (Ok(one), Ok(other)) if (&one.token, &one.change) == (&other.token, &other.change) => {
                one.does_more |= other.does_more;
                one.may_refuse |= other.may_refuse;
            }
            (Err(_), Err(_)) => {}
            _ => {
                let line = first_conditional(&code).unwrap_or("#if");
                return Err(format!(
                    "lrgen cannot tell what its action does, as that depends on `{line}`"
                ));
            }
        }
    }
    first
}

fn meaning_of_form(form: String, context: &Context) -> Result<Meaning, String> {
    let code = context.expanded(form)?;
    context.check_steering(&code)?;
    let mut walker = Walker { context, ended: Vec::new(), does_more: false };
    let flow = walker.walk(&statement::parse(&code)?, vec![Path::default()], &[])?;
    let mut paths = walker.ended;
    paths.extend([flow.running, flow.broken, flow.continued].concat());

    let goes_on = |path: &&Path| path.stop.is_none();
    let mut taken: Vec<&Path> =
        paths.iter().filter(goes_on).filter(|it| it.report.is_none()).collect();
    // An action that always complains, and returns a token all the same, only warns.
    if taken.is_empty() {
        taken = paths.iter().filter(goes_on).filter(|it| it.token.is_some()).collect();
    }
    let Some(&first) = taken.first() else {
        let report = paths.iter().find_map(|it| it.report.as_ref()).map(|word| {
            format!("its action reports an error with `{word}`; lrgen does so for text that no pattern matches")
        });
        return Err(report
            .or_else(|| paths.iter().find_map(|it| it.stop.clone()))
            .unwrap_or_default());
    };
    if taken.iter().any(|it| it.token != first.token) {
        return Err("which token its action returns depends on a condition".into());
    } else if taken.iter().any(|it| it.change != first.change) {
        return Err("whether its action changes the start condition depends on a condition".into());
    }
    Ok(Meaning {
        token: first.token.as_deref().map(|it| returned(it, context)).transpose()?,
        change: first.change.clone(),
        does_more: walker.does_more,
        may_refuse: taken.len() < paths.len(),
    })
}

/// What one way through an action has done.
#[derive(Clone, Default, PartialEq)]
struct Path {
    /// The expression that it has returned.
    token: Option<String>,
    change: Option<Change>,
    /// The first word by which it has reported an error.
    report: Option<String>,
    /// Why the scan does not go on after it, or may not.
    stop: Option<String>,
}

/// The paths that leave a statement, but not yet the action.
#[derive(Default)]
struct Flow {
    running: Vec<Path>,
    broken: Vec<Path>,
    continued: Vec<Path>,
}

impl Flow {
    fn of(running: Vec<Path>) -> Self {
        Self { running, ..Self::default() }
    }

    fn add(&mut self, other: Self) {
        add_paths(&mut self.running, other.running);
        add_paths(&mut self.broken, other.broken);
        add_paths(&mut self.continued, other.continued);
    }
}

fn add_paths(paths: &mut Vec<Path>, more: Vec<Path>) {
    for path in more {
        if !paths.contains(&path) {
            paths.push(path);
        }
    }
}

struct Walker<'a> {
    context: &'a Context,
    /// The paths that have returned or stopped.
    ended: Vec<Path>,
    does_more: bool,
}

impl Walker<'_> {
    /// Follows `paths` through `statement`. `switched` are those that enter at each `case`.
    fn walk(
        &mut self,
        statement: &Statement,
        paths: Vec<Path>,
        switched: &[Path],
    ) -> Result<Flow, String> {
        if paths.len().max(self.ended.len()) > MAX_PATHS {
            return Err("what its action does depends on too many conditions".into());
        }
        let mut flow = Flow::of(paths);
        match statement {
            Statement::Simple(code) => return self.simple(code, flow.running),
            Statement::Case => add_paths(&mut flow.running, switched.to_vec()),
            Statement::Block(all) => {
                for statement in all {
                    let paths = std::mem::take(&mut flow.running);
                    flow.add(self.walk(statement, paths, switched)?);
                }
            }
            Statement::Either(branches) => {
                let paths = std::mem::take(&mut flow.running);
                for branch in branches.iter() {
                    flow.add(self.walk(branch, paths.clone(), switched)?);
                }
            }
            Statement::Loop { body, may_be_skipped } => {
                let inside = self.walk(body, flow.running.clone(), switched)?;
                flow.running.retain(|_| *may_be_skipped);
                add_paths(
                    &mut flow.running,
                    [inside.running, inside.broken, inside.continued].concat(),
                );
            }
            Statement::Switch { body, has_default } => {
                let inside = self.walk(body, Vec::new(), &flow.running)?;
                flow.running.retain(|_| !has_default);
                add_paths(&mut flow.running, [inside.running, inside.broken].concat());
                flow.continued = inside.continued;
            }
        }
        Ok(flow)
    }

    fn simple(&mut self, code: &str, mut paths: Vec<Path>) -> Result<Flow, String> {
        let (word, rest) = code.split_at(word_length(code));
        let context = self.context;
        let condition = || {
            let written = operand(arguments(rest.trim_start()).map_or(rest, |it| it.0[0]));
            context.resolved(written).map(str::to_owned)
        };
        let change = match word {
            "continue" => return Ok(Flow { continued: paths, ..Flow::default() }),
            _ if LEAVING.contains(&word) => return Ok(Flow { broken: paths, ..Flow::default() }),
            "return" if NO_TOKENS.contains(&operand(rest)) => {
                return Ok(self.stop(paths, "its action ends the scan"));
            }
            "return" => {
                let token = Some(operand(rest).to_owned());
                let returning = paths.into_iter().map(|it| Path { token: token.clone(), ..it });
                add_paths(&mut self.ended, returning.collect());
                return Ok(Flow::default());
            }
            "BEGIN" => Change::Begin(condition()?),
            "yy_push_state" => Change::Push(condition()?),
            "yy_pop_state" => Change::Pop,
            _ => return self.side_effect(code, paths),
        };
        for path in &mut paths {
            if path.change.replace(change.clone()).is_some() {
                return Err("its action changes the start condition twice".into());
            }
        }
        Ok(Flow::of(paths))
    }

    fn side_effect(&mut self, code: &str, mut paths: Vec<Path>) -> Result<Flow, String> {
        let masked = mask(code);
        let find = |all: &[&str]| words(&masked).map(|it| it.1).find(|it| all.contains(it));
        if let Some(word) = find(&CONTROL).or_else(|| find(&LEAVING)) {
            return Err(format!("whether its action gets to `{word}` depends on a condition"));
        }
        let (word, rest) = code.split_at(word_length(code));
        let is_macro = word.contains(char::is_uppercase) && !word.contains(char::is_lowercase);
        let is_statement = rest.trim().is_empty() || rest.trim_start().starts_with('(');
        let is_condition = word.is_empty();
        self.does_more |= !code.is_empty() && operand(code) != "0";
        if STOPPING
            .contains(&code.trim_start_matches("std::").split(['(', ' ']).next().unwrap_or(word))
        {
            return Ok(self.stop(paths, "its action ends the scan"));
        } else if is_macro && is_statement && word != "ECHO" && !self.context.defines(word) {
            let reason =
                format!("its action uses the macro `{word}`, which this file does not define");
            return Ok(self.stop(paths, &reason));
        } else if find(&STOPPING).is_some() {
            self.stop(paths.clone(), "its action ends the scan");
        }
        let report = words(&masked).find(|it| it.1.to_lowercase().contains("error"));
        if let Some((_, word)) = report.filter(|_| !is_condition) {
            for path in &mut paths {
                path.report.get_or_insert_with(|| word.to_owned());
            }
        }
        Ok(Flow::of(paths))
    }

    fn stop(&mut self, paths: Vec<Path>, reason: &str) -> Flow {
        let stopped = paths.into_iter().map(|it| Path { stop: Some(reason.to_owned()), ..it });
        add_paths(&mut self.ended, stopped.collect());
        Flow::default()
    }
}

fn returned(expression: &str, context: &Context) -> Result<Returned, String> {
    let mut value = expression;
    for cast in ["(int)", "(unsigned char)", "(char)"] {
        value = operand(value.strip_prefix(cast).unwrap_or(value));
    }
    let value = context.resolved(value)?;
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
        Err(format!("its action computes the token, as `{expression}`"))
    }
}
