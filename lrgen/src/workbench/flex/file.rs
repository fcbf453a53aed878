//! Reads the outline of a flex file: its options, definitions, start conditions and rules.

use crate::diagnostic::Diagnostic;
use crate::source::{MARK, Source, Span};
use crate::syntax::Language;
use crate::syntax::code::{self, Closer, Code, Unclosed};
use std::collections::HashMap;

#[derive(Default)]
pub struct File<'a> {
    pub options: Vec<&'a str>,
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
            let (head, value) = line.split_once([' ', '\t']).unwrap_or((line, ""));
            match head.to_lowercase().as_str() {
                "%option" => self.file.options.extend(value.split_whitespace()),
                "%s" | "%start" | "%x" => {
                    let is_inclusive = !head.eq_ignore_ascii_case("%x");
                    let names =
                        value.split("/*").next().unwrap_or_default().split([' ', '\t', ',']);
                    let names = names.filter(|name| !name.is_empty());
                    self.file.conditions.extend(names.map(|name| Condition { name, is_inclusive }));
                }
                // The others are sizes of tables and the like.
                other if other.is_empty() || other.starts_with(['%', '#']) => {}
                _ => _ = self.file.definitions.insert(head, value.trim()),
            }
        }
        self.line();
        Ok(())
    }

    fn rules(&mut self) -> Result<(), Diagnostic> {
        // The conditions of each open `<…>{`.
        let mut scopes: Vec<Vec<usize>> = Vec::new();
        while !self.rest().is_empty() && !self.take("%%") {
            let start = self.offset;
            if self.rest().starts_with([' ', '\t']) && scopes.is_empty() {
                self.indented_code()?;
                self.file.loose_code.push(Span::new(start, self.offset));
                continue;
            }
            self.pass_blanks();
            if self.pass_code()? {
                self.file.loose_code.push(Span::new(start, self.offset));
                continue;
            }
            let closes_scope = !scopes.is_empty() && self.take("}");
            if closes_scope || self.rest().is_empty() || self.rest().starts_with(['\r', '\n']) {
                scopes.truncate(scopes.len() - usize::from(closes_scope));
                self.line();
                continue;
            }
            let own = self.conditions()?;
            let after_brace = self.rest().strip_prefix('{').filter(|_| !own.is_empty());
            if after_brace.is_some_and(|it| it.starts_with(char::is_whitespace)) {
                scopes.push(own);
                self.offset += 1;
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
            let (pattern, action) = (self.pattern(), self.action()?);
            self.file.rules.push(Rule { conditions, pattern, action });
        }
        Ok(())
    }

    /// `<A,B>` or `<*>`
    fn conditions(&mut self) -> Result<Vec<usize>, Diagnostic> {
        if self.rest().starts_with("<<EOF>>") || !self.take("<") {
            return Ok(Vec::new());
        }
        let line = self.rest().lines().next().unwrap_or_default();
        let (list, _) = line.split_once('>').ok_or_else(|| self.error("this `<` has no `>`"))?;
        let mut conditions = Vec::new();
        for name in list.split(',').map(str::trim) {
            let all = &self.file.conditions;
            match all.iter().position(|it| it.name == name) {
                Some(index) => conditions.push(index),
                None if name == "*" => conditions.extend(0..all.len()),
                None => return Err(self.error(&format!("there is no start condition `{name}`"))),
            }
        }
        self.offset += list.len() + 1;
        Ok(conditions)
    }

    /// A pattern ends at white space, unless that is quoted, in a class, or inside `(?x: … )`.
    fn pattern(&mut self) -> Span {
        let (start, bytes) = (self.offset, self.text.as_bytes());
        let (mut closer, mut depth, mut spaced_from) = (None, 0_usize, None);
        while let Some(&byte) = bytes.get(self.offset) {
            let rest = &bytes[self.offset..];
            match (byte, closer) {
                (b'\n' | b'\r', _) if spaced_from.is_none() => break,
                (b' ' | b'\t', None) if spaced_from.is_none() => break,
                (b'\\', _) => self.offset += 1,
                (b'[', Some(b']')) if rest.starts_with(b"[:") => {
                    let name = rest[2..]
                        .iter()
                        .take_while(|it| it.is_ascii_alphabetic() || **it == b'^')
                        .count();
                    self.offset += if rest[2 + name..].starts_with(b":]") { name + 3 } else { 0 };
                }
                (_, Some(awaited)) => closer = closer.filter(|_| byte != awaited),
                (b'"', None) => closer = Some(b'"'),
                (b'[', None) => {
                    closer = Some(b']');
                    // At the start of a class, `]` stands for itself.
                    self.offset += [&b"[^]"[..], b"[]"]
                        .iter()
                        .find(|it| rest.starts_with(it))
                        .map_or(0, |it| it.len() - 1);
                }
                (b'(', None) => {
                    let mut flags = rest
                        .strip_prefix(b"(?")
                        .unwrap_or_default()
                        .iter()
                        .take_while(|it| it.is_ascii_lowercase());
                    if flags.any(|&flag| flag == b'x') {
                        spaced_from.get_or_insert(depth);
                    }
                    depth += 1;
                }
                (b')', None) => {
                    depth = depth.saturating_sub(1);
                    spaced_from = spaced_from.filter(|&from| from < depth);
                }
                _ => {}
            }
            self.offset += 1;
        }
        self.offset = self.offset.min(bytes.len());
        Span::new(start, self.offset)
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
        } else if self.take("%top{") || self.take("%top {") {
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

    /// Its braces need not balance on the line, but a comment may go on over several.
    fn indented_code(&mut self) -> Result<(), Diagnostic> {
        self.pass_blanks();
        if !self.pass_code()? {
            self.line();
        }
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
        line.trim_end()
    }

    fn error(&self, message: &str) -> Diagnostic {
        Diagnostic::error(Span::new(self.offset, self.offset), message)
    }
}
