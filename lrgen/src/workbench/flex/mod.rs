//! Turns the rules of a flex file into patterns and modes.
//!
//! Every rule becomes a pattern inside a `%mode` block, keywords too. Of two matches of one length the
//! earlier then wins, as in flex. What has no exact equivalent is left out, with a warning at its line.

mod action;
mod c;
mod class;
mod context;
mod file;
mod pattern;
mod pieces;
mod preprocessor;
mod regex;
mod statement;

use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::grammar::{Grammar, Origin, SymbolId};
use crate::source::{Source, Span};
use crate::syntax::ast::Spelling;
use crate::text::one_line;
use action::{Change, Meaning, Returned};
use context::Context;
use file::{File, Rule};
use regex::{Alphabet, BYTES, Regex};
use std::collections::HashSet;

/// What becomes of the code of another language.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum OldCode {
    #[default]
    Comment,
    Drop,
}

/// A rule that can be carried over.
struct Carried {
    /// Each token that it gives, as the grammar spells it, with the pattern for it. `None` is skipped.
    patterns: Vec<(Option<String>, Regex)>,
    /// ` -> pop` or the like.
    effect: String,
    does_more: bool,
    may_refuse: bool,
}

/// The declarations that give `grammar` the lexer in `source`. `None` after an error.
pub fn declarations(
    source: &Source,
    grammar: &Grammar,
    token_prefix: &str,
    old_code: OldCode,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<String>> {
    let file = file::read(source).map_err(|error| diagnostics.push(error)).ok()?;
    let actions = Vec::from_iter(file.rules.iter().filter_map(|rule| rule.action.as_ref()));
    let converter = Converter {
        source,
        grammar,
        context: Context::new(source, &file.code, &actions),
        file: &file,
        token_prefix,
        old_code,
    };
    let outcomes: Vec<Result<Carried, String>> =
        (0..file.rules.len()).map(|it| converter.carry(it)).collect();
    for (rule, outcome) in file.rules.iter().zip(&outcomes) {
        let message = match outcome {
            Err(reason) => format!("this rule is left out: {reason}"),
            Ok(carried) if carried.may_refuse => {
                "this rule is carried over without the check by which its action may refuse a match"
                    .to_owned()
            }
            Ok(_) => continue,
        };
        diagnostics.push(Diagnostic::warning(rule.pattern, message));
    }

    let patterns = || outcomes.iter().flatten().flat_map(|carried| &carried.patterns);
    let alphabet = if patterns().any(|it| it.1.needs_bytes()) {
        Alphabet::Bytes
    } else {
        Alphabet::Characters
    };
    converter.warn_of_other_code(diagnostics);
    converter.note_differences(&outcomes, alphabet, diagnostics);
    let mut lines = vec![format!("\n// The lexer, from {}.", one_line(source.file_name()))];
    if alphabet == Alphabet::Bytes {
        lines.push("%define api.input bytes".to_owned());
    }
    let given: HashSet<&str> = patterns().filter_map(|it| it.0.as_deref()).collect();
    let missing: Vec<&str> = grammar
        .lexed_tokens()
        .map(|it| grammar.name(it))
        .filter(|it| !given.contains(it))
        .collect();
    if !missing.is_empty() {
        lines.push("// No rule that was carried over gives these tokens.".to_owned());
        lines.extend(missing.iter().map(|name| format!("%external {name}")));
    }
    for condition in 0..file.conditions.len() {
        if converter.first_alike(condition) != condition {
            let (name, mode) =
                (one_line(file.conditions[condition].name), converter.mode_name(condition));
            lines.push(format!("// The start condition {name} has the rules of `{mode}`."));
            continue;
        }
        lines.push(format!("%mode {} {{", converter.mode_name(condition)));
        for (index, outcome) in outcomes.iter().enumerate() {
            if file.rules[index].conditions.contains(&condition) {
                lines.extend(
                    converter
                        .lines(index, outcome, alphabet)
                        .iter()
                        .map(|line| format!("    {line}")),
                );
            }
        }
        lines.push("}".to_owned());
    }
    Some(lines)
}

struct Converter<'a> {
    source: &'a Source,
    grammar: &'a Grammar,
    file: &'a File<'a>,
    context: Context,
    /// What Bison puts before the names of tokens in C.
    token_prefix: &'a str,
    old_code: OldCode,
}

impl Converter<'_> {
    fn action(&self, index: usize) -> &str {
        let code = self.file.rules[index..].iter().find_map(|rule| rule.action.as_ref());
        code.map_or("", |code| self.source.slice(code.span))
    }

    fn regex(&self, rule: &Rule) -> Result<Regex, String> {
        let regex = pattern::parse(self.source.slice(rule.pattern), self.file)?;
        let regex =
            regex.without_empty_classes().ok_or("it matches nothing, as a class is empty")?;
        Ok(regex.without_empty().ok_or("it matches only the empty string")?)
    }

    /// The error says why the rule is left out.
    fn carry(&self, index: usize) -> Result<Carried, String> {
        let regex = self.regex(&self.file.rules[index])?;
        let Meaning { token, change, does_more, may_refuse } =
            action::meaning(self.action(index), &self.context)?;
        let effect = match change {
            None => String::new(),
            Some(Change::Pop) => " -> pop".to_owned(),
            Some(Change::Push(name)) => format!(" -> push({})", self.mode(&name)?),
            Some(Change::Begin(name)) => format!(" -> mode({})", self.mode(&name)?),
        };
        let patterns = match token {
            None => vec![(None, regex)],
            Some(Returned::Name(name)) => vec![(Some(self.token(&name)?), regex)],
            Some(Returned::Character(it)) => {
                vec![(Some(Spelling::Character(it.to_string()).to_string()), regex)]
            }
            Some(Returned::FirstByte) => self.characters(index, &regex)?,
        };
        Ok(Carried { patterns, effect, does_more, may_refuse })
    }

    /// The grammar's name for the token that C calls `name`, which may have a prefix there.
    fn token(&self, name: &str) -> Result<String, String> {
        let bare = name.strip_prefix(self.token_prefix).unwrap_or(name);
        let mut terminals = self.grammar.terminals().filter(|&it| it > SymbolId::ERROR);
        match terminals.find(|&it| self.grammar.name(it) == bare) {
            Some(_) => Ok(bare.to_owned()),
            None => {
                Err(format!("its action returns `{name}`, which is not a token of the grammar"))
            }
        }
    }

    /// For `return yytext[0]`: a pattern for each character that the grammar has. Any other is an error
    /// in flex's parser, so it gets a token only if a later rule would otherwise take it.
    fn characters(
        &self,
        index: usize,
        regex: &Regex,
    ) -> Result<Vec<(Option<String>, Regex)>, String> {
        let bytes = regex
            .single_bytes()
            .ok_or("its action returns the first character of a longer text")?;
        let mut patterns = Vec::new();
        for symbol in self.grammar.lexed_tokens().map(|token| &self.grammar.symbols[token]) {
            if let Some(&[byte]) = symbol.literal.as_deref().map(str::as_bytes)
                && symbol.origin == Origin::Quoted
                && bytes.contains(byte.into())
            {
                patterns.push((Some(symbol.name.clone()), Regex::byte(byte)));
            }
        }
        let conditions = &self.file.rules[index].conditions;
        let is_rival = |rule: &&Rule| rule.conditions.iter().any(|it| conditions.contains(it));
        let later = self.file.rules[index + 1..].iter().filter(is_rival);
        let later: Vec<Regex> = later.filter_map(|rule| self.regex(rule).ok()).collect();
        for byte in (1..=b'~').filter(|&byte| bytes.contains(byte.into())) {
            let is_new = patterns.iter().all(|it| it.1 != Regex::byte(byte));
            if is_new && later.iter().any(|it| it.matches_byte(byte.into())) {
                let name = Spelling::Character(char::from(byte).to_string()).to_string();
                patterns.push((Some(name), Regex::byte(byte)));
            }
        }
        Ok(patterns)
    }

    fn mode(&self, condition: &str) -> Result<String, String> {
        let name = if condition == "0" || condition.is_empty() { "INITIAL" } else { condition };
        let index = self.file.conditions.iter().position(|it| it.name == name);
        Ok(self.mode_name(
            index.ok_or(format!("its action computes the start condition, as `{condition}`"))?,
        ))
    }

    /// Start conditions with the same rules are one mode.
    fn first_alike(&self, condition: usize) -> usize {
        let agree = |rule: &Rule, other: usize| {
            rule.conditions.contains(&other) == rule.conditions.contains(&condition)
        };
        (0..condition)
            .find(|&other| self.file.rules.iter().all(|rule| agree(rule, other)))
            .unwrap_or(condition)
    }

    fn mode_name(&self, condition: usize) -> String {
        match self.file.conditions[self.first_alike(condition)].name {
            "INITIAL" => "main".to_owned(),
            "main" => "main_condition".to_owned(),
            name => name.replace(|it: char| !crate::text::is_word_character(it), "_"),
        }
    }

    fn lines(
        &self,
        index: usize,
        outcome: &Result<Carried, String>,
        alphabet: Alphabet,
    ) -> Vec<String> {
        let rule = &self.file.rules[index];
        let action = one_line(&self.action(index).split_whitespace().collect::<Vec<_>>().join(" "));
        let action =
            if self.old_code == OldCode::Drop { String::new() } else { format!("  {action}") };
        let Carried { patterns, effect, does_more, .. } = match outcome {
            Ok(carried) => carried,
            Err(reason) => {
                let written = || one_line(self.source.slice(rule.pattern));
                let pattern =
                    self.regex(rule).map_or_else(|_| written(), |it| it.literal(alphabet));
                let (line, reason) = (self.source.line(rule.pattern.start), one_line(reason));
                return vec![
                    format!("// Line {line} is left out: {reason}."),
                    format!("//   {pattern}{action}"),
                ];
            }
        };
        let comment = if *does_more && !action.is_empty() {
            format!("  //{}", &action[1..])
        } else {
            String::new()
        };
        let line = |(token, regex): &(Option<String>, Regex)| {
            let head = token.as_ref().map_or("%skip".to_owned(), |name| format!("%token {name}"));
            format!("{head} {}{effect}{comment}", regex.literal(alphabet))
        };
        patterns.iter().map(line).collect()
    }

    /// For the C that acts on the scanner from outside the actions.
    fn warn_of_other_code(&self, diagnostics: &mut Diagnostics) {
        for &span in &self.file.loose_code {
            let code = self.source.slice(span);
            let is_after_rule =
                self.file.rules.first().is_some_and(|it| it.pattern.start < span.start);
            if is_after_rule
                && c::plain(code).lines().map(preprocessor::opened_by).sum::<isize>() > 0
            {
                let message =
                    "lrgen cannot tell whether this `#if` holds, and converts the rules inside it";
                diagnostics.push(Diagnostic::warning(span, message));
            } else if self.context.controls(code) {
                let message = "this code is left out, though it acts on the scanner";
                diagnostics.push(
                    Diagnostic::warning(span, message)
                        .help("`%define lex.start` names the first mode"),
                );
            }
        }
        for name in self.context.steering_hooks() {
            let at = self.source.text.find(name).unwrap_or(0);
            let message = format!("`{name}` is left out, though it acts on the scanner");
            diagnostics.push(Diagnostic::warning(Span::new(at, at + name.len()), message));
        }
    }

    /// Says where the lexer differs from flex's in a way that no one rule shows.
    fn note_differences(
        &self,
        outcomes: &[Result<Carried, String>],
        alphabet: Alphabet,
        diagnostics: &mut Diagnostics,
    ) {
        let option = |name: &str| self.file.option(name);
        if option("lex-compat") == Some(true) || option("posix-compat") == Some(true) {
            let message = "the patterns are read by flex's own rules, and not by those of `lex-compat` or `posix-compat`";
            diagnostics.push(Diagnostic::new(Severity::Warning, message));
        }
        let takes_any = |rule: &Rule| {
            self.regex(rule)
                .ok()
                .and_then(|it| it.single_bytes())
                .is_some_and(|it| it.len() >= BYTES - 1)
        };
        if option("default") != Some(false) && !self.file.rules.iter().any(takes_any) {
            let message = "flex copies text that no rule matches to its output, but lrgen reports it as an error";
            diagnostics.push(Diagnostic::new(Severity::Note, message));
        }
        let counts = |it: &(&Rule, &Result<Carried, String>)| {
            let mut regexes = it.1.iter().flat_map(|carried| &carried.patterns).map(|it| &it.1);
            alphabet == Alphabet::Characters
                && regexes.any(|it| it.single_bytes().is_none() && it.counts_bytes())
        };
        if let Some((rule, _)) = self.file.rules.iter().zip(outcomes).find(counts) {
            let message =
                "a `.` or a negated class takes a whole character, where flex takes one byte of it";
            diagnostics.push(Diagnostic::new(Severity::Note, message).label(rule.pattern, ""));
        }
        let pushes = |it: &(&Rule, &Result<Carried, String>)| {
            it.1.as_ref().is_ok_and(|it| it.effect.contains("push"))
        };
        if let Some((rule, _)) = self.file.rules.iter().zip(outcomes).find(pushes) {
            let message = "unlike flex, lrgen reports input that ends in a pushed mode as an error";
            diagnostics.push(Diagnostic::new(Severity::Note, message).label(rule.pattern, ""));
        }
    }
}
