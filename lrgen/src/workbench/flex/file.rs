//! Reads the outline of a flex file: its options, definitions, start conditions and rules.

use super::c::mask;
use super::pieces::{name_length, pattern_length, used_name};
use crate::diagnostic::Diagnostic;
use crate::source::{MARK, Source, Span};
use crate::syntax::Language;
use crate::syntax::code::{self, Closer, Code, Unclosed};
use crate::text::one_line;
use std::collections::HashMap;

#[derive(Default)]
pub struct File<'a> {
    /// Each in lower case and without its `no`s, with whether it is turned on.
    options: Vec<(String, bool)>,
    /// The pattern of each name.
    pub definitions: HashMap<&'a str, &'a str>,
    /// The first is `INITIAL`.
    pub conditions: Vec<Condition<'a>>,
    pub rules: Vec<Rule>,
    /// The C outside the rules.
    pub code: Vec<Code>,
    /// The C among the rules. What stands before the first runs each time a token is asked for.
    pub loose_code: Vec<Span>,
}

impl File<'_> {
    /// What the last `%option` that has `name` sets it to.
    pub fn option(&self, name: &str) -> Option<bool> {
        self.options.iter().rfind(|it| it.0 == name).map(|it| it.1)
    }

    pub fn ignores_case(&self) -> bool {
        let setting = |(name, is_on): &(String, bool)| match name.as_str() {
            "caseless" | "case-insensitive" => Some(*is_on),
            "caseful" | "case-sensitive" => Some(!is_on),
            _ => None,
        };
        self.options.iter().rev().find_map(setting).unwrap_or(false)
    }
}

pub struct Condition<'a> {
    pub name: &'a str,
    /// Whether the rules without a condition are in it too.
    pub is_inclusive: bool,
}

pub struct Rule {
    /// Indexes into the file's conditions.
    pub conditions: Vec<usize>,
    pub pattern: Span,
    /// `None` for `|`, which stands for the action of the next rule.
    pub action: Option<Code>,
}

pub fn read(source: &Source) -> Result<File<'_>, Diagnostic> {
    let offset = source.text.len() - source.text.trim_start_matches(MARK).len();
    let mut reader = Reader { text: &source.text, offset, file: File::default() };
    reader.file.conditions.push(Condition { name: "INITIAL", is_inclusive: true });
    reader.definitions()?;
    reader.rules()?;
    // The code after the rules only helps to judge the actions, so it need not be well-formed.
    let rest = reader.code(Closer::EndOfFile).ok();
    reader.file.code.extend(rest);
    Ok(reader.file)
}

struct Reader<'a> {
    text: &'a str,
    offset: usize,
    file: File<'a>,
}

impl<'a> Reader<'a> {
    fn definitions(&mut self) -> Result<(), Diagnostic> {
        while !self.take("%%") {
            if self.rest().is_empty() {
                return Err(self.error("this is no flex file, as it has no line with `%%`"));
            }
            if self.pass_code()? {
                continue;
            }
            if self.rest().starts_with([' ', '\t']) {
                self.indented_code()?;
                continue;
            }
            let line = self.line();
            match line.strip_prefix('%') {
                Some(declaration) => self.declaration(declaration),
                None => {
                    // No blank is needed in `DIGIT[0-9]`.
                    let (name, pattern) = line.split_at(name_length(line));
                    self.file.definitions.insert(name, pattern.trim_matches([' ', '\t']));
                }
            }
        }
        self.line();
        Ok(())
    }

    /// A line after its `%`. flex ignores the case of its own words, and reads only the first letter of `%start`.
    fn declaration(&mut self, line: &'a str) {
        let (head, rest) = line.split_at(name_length(line));
        let (head, rest) = (head.to_lowercase(), rest.split("/*").next().unwrap_or_default());
        if head == "option" {
            // What is quoted is the value of an option.
            let unquoted = rest.split('"').step_by(2).flat_map(str::split_whitespace);
            for word in unquoted.map(str::to_lowercase) {
                let name = word.trim_start_matches("no");
                let negations = (word.len() - name.len()) / "no".len();
                self.file.options.push((name.to_owned(), negations.is_multiple_of(2)));
            }
        } else if head.starts_with(['s', 'x']) {
            let is_inclusive = head.starts_with('s');
            let names = rest.split([' ', '\t', ',']).filter(|name| !name.is_empty());
            self.file.conditions.extend(names.map(|name| Condition { name, is_inclusive }));
        }
    }

    fn rules(&mut self) -> Result<(), Diagnostic> {
        self.code_before_rules()?;
        // The conditions of each open `<…>{`.
        let mut scopes: Vec<Vec<usize>> = Vec::new();
        while !self.rest().is_empty() && !self.take("%%") {
            if self.pass_line_without_rule()? {
                continue;
            }
            if !scopes.is_empty() && self.take("}") {
                scopes.pop();
                continue;
            }
            let own = self.conditions()?;
            if !own.is_empty() {
                let missing = self.error("no rule follows these start conditions");
                self.pass_to_next_part()?;
                if self.rest().is_empty() || self.rest().starts_with("%%") {
                    return Err(missing);
                }
            }
            if used_name(self.rest()).is_none() && self.take("{") {
                scopes.push(own);
                self.pass_to_next_part()?;
                continue;
            }
            let mut conditions =
                crate::index::distinct(scopes.iter().flatten().copied().chain(own));
            if conditions.is_empty() {
                conditions.extend(
                    (0..self.file.conditions.len())
                        .filter(|&it| self.file.conditions[it].is_inclusive),
                );
            }
            let pattern = Span::new(self.offset, self.offset + pattern_length(self.rest()));
            self.offset = pattern.end;
            let action = self.action()?;
            self.file.rules.push(Rule { conditions, pattern, action });
        }
        Ok(())
    }

    /// Only here is an indented line code. After the first rule or scope it is a rule.
    fn code_before_rules(&mut self) -> Result<(), Diagnostic> {
        while !self.rest().is_empty() {
            let start = self.offset;
            if self.rest().starts_with([' ', '\t']) {
                self.indented_code()?;
                self.file.loose_code.push(Span::new(start, self.offset));
            } else if !self.pass_line_without_rule()? {
                break;
            }
        }
        Ok(())
    }

    /// Passes blanks, and then the rest of the line if that is empty, a comment or a block of code.
    fn pass_line_without_rule(&mut self) -> Result<bool, Diagnostic> {
        let start = self.offset;
        self.pass_blanks();
        if self.pass_code()? {
            self.file.loose_code.push(Span::new(start, self.offset));
            return Ok(true);
        }
        let line = self.rest().lines().next().unwrap_or_default();
        let is_empty = line.trim().is_empty() || line.starts_with("//");
        if is_empty {
            self.line();
        }
        Ok(is_empty)
    }

    /// After `<…>` or the `{` of a scope, a pattern or a `{` follows at once, or else on a later line.
    fn pass_to_next_part(&mut self) -> Result<(), Diagnostic> {
        if !self.rest().starts_with(char::is_whitespace) {
            return Ok(());
        }
        let line = self.rest().lines().next().unwrap_or_default().trim_start();
        if !line.starts_with("/*") && !mask(line).trim().is_empty() {
            let error = self.error(
                "flex takes what follows this blank for code, and not for a pattern or a scope",
            );
            return Err(error.help("remove the blank, or start a new line"));
        }
        while !self.rest().is_empty() && self.pass_line_without_rule()? {}
        Ok(())
    }

    /// `<A,B>` or `<*>`, which may go over several lines.
    fn conditions(&mut self) -> Result<Vec<usize>, Diagnostic> {
        if self.rest().starts_with("<<") || !self.take("<") {
            return Ok(Vec::new());
        }
        let is_listed =
            |it: char| it.is_alphanumeric() || it.is_whitespace() || "_-,*".contains(it);
        let after = self.rest().trim_start_matches(is_listed);
        if !after.starts_with('>') {
            return Err(self.error("this `<` has no `>`"));
        }
        let list = &self.rest()[..self.rest().len() - after.len()];
        let mut conditions = Vec::new();
        for name in list.split(',').map(str::trim) {
            let all = &self.file.conditions;
            match all.iter().position(|it| it.name == name) {
                Some(index) => conditions.push(index),
                None if name == "*" => conditions.extend(0..all.len()),
                None => {
                    let message = format!("there is no start condition `{}`", one_line(name));
                    return Err(self.error(&message));
                }
            }
        }
        self.offset += list.len() + 1;
        Ok(conditions)
    }

    fn action(&mut self) -> Result<Option<Code>, Diagnostic> {
        self.pass_blanks();
        let action = if self.take("|") {
            None
        } else if self.take("%{") {
            Some(self.code(Closer::Prologue)?)
        } else {
            Some(self.code(Closer::LineEnd)?)
        };
        self.line();
        Ok(action)
    }

    /// Passes a comment or a block of code, and returns whether one starts here.
    fn pass_code(&mut self) -> Result<bool, Diagnostic> {
        let code = if self.take("%{") {
            self.code(Closer::Prologue)?
        } else if self.take("%top") {
            self.pass_blanks();
            self.take("{");
            self.code(Closer::Brace)?
        } else if self.rest().starts_with("/*") {
            self.code(Closer::LineEnd)?
        } else {
            return Ok(false);
        };
        self.file.code.push(code);
        self.line();
        Ok(true)
    }

    /// Passes a run of indented lines. Their braces need not balance, but a comment may go on beyond them.
    fn indented_code(&mut self) -> Result<(), Diagnostic> {
        self.pass_blanks();
        if self.pass_code()? {
            return Ok(());
        }
        let start = self.offset;
        self.line();
        while self.rest().starts_with([' ', '\t']) && !self.rest().trim_start().starts_with("/*") {
            self.line();
        }
        let code = code::scan(&self.text[..self.offset], start, Closer::EndOfFile, Language::C);
        self.file.code.extend(code.ok());
        Ok(())
    }

    fn code(&mut self, closer: Closer) -> Result<Code, Diagnostic> {
        let unclosed = |Unclosed { what, start }| {
            Diagnostic::error(Span::new(start, start), format!("this {what} is never closed"))
        };
        let code = code::scan(self.text, self.offset, closer, Language::C).map_err(unclosed)?;
        self.offset = code.span.end;
        Ok(code)
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn take(&mut self, text: &str) -> bool {
        let is_next = self.rest().starts_with(text);
        self.offset += if is_next { text.len() } else { 0 };
        is_next
    }

    fn pass_blanks(&mut self) {
        self.offset = self.text.len() - self.rest().trim_start_matches([' ', '\t']).len();
    }

    /// Takes the rest of the line.
    fn line(&mut self) -> &'a str {
        let line = self.rest().split_inclusive('\n').next().unwrap_or_default();
        self.offset += line.len();
        line.trim_end_matches(['\r', '\n'])
    }

    fn error(&self, message: &str) -> Diagnostic {
        Diagnostic::error(Span::new(self.offset, self.offset), message)
    }
}
