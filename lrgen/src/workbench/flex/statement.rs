//! The control flow of an action, as a tree of statements. Expressions stay text.

use super::c::mask;
use crate::text::word_length;

/// How deeply statements may nest. Each `else if` is one level.
const MAX_DEPTH: usize = 200;

pub enum Statement<'a> {
    /// Without its `;`. The condition of an `if` or a loop is one too.
    Simple(&'a str),
    Block(Vec<Statement<'a>>),
    /// One of the two runs. That also goes for `try` and `catch`.
    Either(Box<[Statement<'a>; 2]>),
    Loop {
        body: Box<Statement<'a>>,
        may_be_skipped: bool,
    },
    Switch {
        body: Box<Statement<'a>>,
        has_default: bool,
    },
    /// `case …:` or `default:`
    Case,
}

/// `code` has no comments. The error says why an action with this code cannot be carried over.
pub fn parse(code: &str) -> Result<Statement<'_>, String> {
    let mut reader = Reader { code, masked: &mask(code), offset: 0, has_default: false };
    let mut all = Vec::new();
    while !reader.rest().is_empty() {
        all.push(reader.block(0)?);
    }
    Ok(Statement::Block(all))
}

struct Reader<'a, 'm> {
    code: &'a str,
    masked: &'m str,
    offset: usize,
    /// Whether the innermost `switch` has had one.
    has_default: bool,
}

impl<'a, 'm> Reader<'a, 'm> {
    /// The statements up to the next `}`, or else to the end.
    fn block(&mut self, depth: usize) -> Result<Statement<'a>, String> {
        let mut all = Vec::new();
        while !self.rest().is_empty() && !self.take("}") {
            all.push(self.statement(depth + 1)?);
        }
        Ok(Statement::Block(all))
    }

    fn statement(&mut self, depth: usize) -> Result<Statement<'a>, String> {
        if depth > MAX_DEPTH {
            return Err("the statements of its action nest too deeply".into());
        } else if self.take("{") {
            return self.block(depth);
        } else if self.take("case") {
            self.pass_label();
            return Ok(Statement::Case);
        } else if self.take("default") {
            self.pass_label();
            self.has_default = true;
            return Ok(Statement::Case);
        } else if self.take("do") {
            // Its `while (…);` is then read as a loop with an empty body.
            let body = Box::new(self.statement(depth + 1)?);
            let head = Statement::Loop { body, may_be_skipped: false };
            return Ok(Statement::Block(vec![head, self.statement(depth + 1)?]));
        }
        let keywords = ["if", "try", "catch", "for", "while", "switch"];
        let Some(keyword) = keywords.into_iter().find(|it| self.take(it)) else {
            return Ok(Statement::Simple(self.simple()));
        };
        let condition = Statement::Simple(self.condition());
        let governed = match keyword {
            "for" | "while" => {
                Statement::Loop { body: Box::new(self.statement(depth + 1)?), may_be_skipped: true }
            }
            "switch" => {
                let outer = std::mem::take(&mut self.has_default);
                let body = Box::new(self.statement(depth + 1)?);
                Statement::Switch {
                    body,
                    has_default: std::mem::replace(&mut self.has_default, outer),
                }
            }
            _ => {
                let first = self.statement(depth + 1)?;
                let has_second =
                    if keyword == "if" { self.take("else") } else { self.is_at("catch") };
                let second = if has_second {
                    self.statement(depth + 1)?
                } else {
                    Statement::Block(Vec::new())
                };
                // Some handler runs if the `try` does not get to its end.
                if keyword == "catch" && !has_second {
                    first
                } else {
                    Statement::Either(Box::new([first, second]))
                }
            }
        };
        Ok(Statement::Block(vec![condition, governed]))
    }

    /// Takes the parentheses that stand here, if any do.
    fn condition(&mut self) -> &'a str {
        let start = self.offset;
        if self.take("(") {
            self.pass_until(b")");
            self.take(")");
        }
        &self.code[start..self.offset]
    }

    /// It ends at a `;`, or with braces, as the head of a macro for loops does.
    fn simple(&mut self) -> &'a str {
        let start = self.offset;
        self.pass_until(b";{}");
        if self.take("{") {
            self.pass_until(b"}");
            self.take("}");
        }
        let text = self.code[start..self.offset].trim();
        self.take(";");
        text
    }

    fn pass_label(&mut self) {
        self.pass_until(b":");
        while self.take("::") {
            self.pass_until(b":");
        }
        self.take(":");
    }

    /// Goes to the first of `stops` that is not in brackets, or else to the end.
    fn pass_until(&mut self, stops: &[u8]) {
        let mut depth = 0_usize;
        while let Some(byte) = self.masked.as_bytes().get(self.offset) {
            match byte {
                _ if depth == 0 && stops.contains(byte) => return,
                b'(' | b'{' => depth += 1,
                b')' | b'}' => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.offset += 1;
        }
    }

    fn rest(&self) -> &'m str {
        self.masked[self.offset..].trim_start()
    }

    /// `text` is a whole word, or signs.
    fn is_at(&self, text: &str) -> bool {
        self.rest().starts_with(text) && word_length(self.rest()) <= text.len()
    }

    fn take(&mut self, text: &str) -> bool {
        let is_next = self.is_at(text);
        if is_next {
            self.offset = self.masked.len() - self.rest().len() + text.len();
        }
        is_next
    }
}
