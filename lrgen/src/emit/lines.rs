//! Generated code as a list of lines, which are indented and broken only when the file is finished.

use super::layout;
use crate::text::one_line;

#[derive(Default)]
pub struct Lines {
    lines: Vec<Line>,
    depth: usize,
    remark: Option<String>,
}

struct Line {
    depth: usize,
    text: String,
    /// Whether it must stay as it is, however long.
    is_verbatim: bool,
}

impl Lines {
    pub fn of(line: impl Into<String>) -> Self {
        let mut lines = Self::default();
        lines.line(line);
        lines
    }

    pub fn line(&mut self, line: impl Into<String>) {
        self.add(line.into(), false);
    }

    /// The user's code, or a row of a table. Only its start is indented, so it may hold a string with line
    /// ends.
    pub fn verbatim(&mut self, text: impl Into<String>) {
        self.add(text.into(), true);
    }

    fn add(&mut self, mut text: String, is_verbatim: bool) {
        if let Some(remark) = self.remark.take() {
            text = format!("{text} {remark}");
        }
        self.lines.push(Line { depth: self.depth, text, is_verbatim });
    }

    /// Statements that belong together, on one line if they fit.
    pub fn statements(&mut self, statements: &[String]) {
        if !statements.is_empty() {
            self.line(statements.join(" "));
        }
    }

    /// Adds each line of `text`, which must hold none of the user's code.
    pub fn template(&mut self, text: &str) {
        for line in text.lines() {
            let code = line.trim_start_matches("    ");
            let depth = self.depth + (line.len() - code.len()) / 4;
            self.lines.push(Line { depth, text: code.to_owned(), is_verbatim: false });
        }
    }

    pub fn comment(&mut self, text: &str) {
        for line in text.split('\n') {
            self.line(comment(line));
        }
    }

    /// A comment for the end of the next line.
    pub fn remark(&mut self, text: &str) {
        self.remark = Some(comment(text));
    }

    /// An empty line, and a comment that starts a part of the file.
    pub fn heading(&mut self, title: &str, text: &str) {
        self.line("");
        self.line(format!("// {title:=<97}", title = format!("== {title} ")));
        self.comment(text);
    }

    pub fn open(&mut self, line: impl Into<String>) {
        self.line(line);
        self.depth += 1;
    }

    pub fn close(&mut self, line: impl Into<String>) {
        self.depth -= 1;
        self.line(line);
    }

    pub fn append(&mut self, other: Self) {
        self.append_at(self.depth, other);
    }

    /// `other`, one level deeper.
    pub fn indented(&mut self, other: Self) {
        self.append_at(self.depth + 1, other);
    }

    fn append_at(&mut self, depth: usize, mut other: Self) {
        for line in &mut other.lines {
            line.depth += depth;
        }
        self.lines.append(&mut other.lines);
    }

    /// `other` after an empty line, unless one of the two has nothing.
    pub fn paragraph(&mut self, other: Self) {
        if !self.is_empty() && !other.is_empty() {
            self.line("");
        }
        self.append(other);
    }

    /// `head` ends with a brace.
    pub fn block(&mut self, head: impl Into<String>, body: Self) {
        self.line(head);
        self.indented(body);
        self.line("}");
    }

    /// Takes `statement` out of each line that has it.
    pub fn remove(&mut self, statement: &str) {
        self.lines.retain(|line| line.text != statement);
        for line in self.lines.iter_mut().filter(|line| line.text.contains(statement)) {
            line.text = line.text.replace(statement, "").replace(";  ", "; ").trim().to_owned();
        }
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    pub fn has_line(&self, test: &dyn Fn(&str) -> bool) -> bool {
        self.lines.iter().any(|line| test(&line.text))
    }

    pub fn finish(self) -> String {
        let mut text = String::new();
        for Line { depth, text: line, is_verbatim } in &self.lines {
            if *is_verbatim {
                layout::write_as_it_is(&mut text, *depth, line);
            } else {
                layout::write(&mut text, *depth, line);
            }
        }
        text
    }
}

/// A line comment that stays one line, and is never a doc comment.
pub fn comment(text: &str) -> String {
    format!("// {}", one_line(text)).trim_end().to_owned()
}

/// `text` as code in a doc comment.
pub fn code_span(text: &str) -> String {
    format!("`{}`", one_line(text).replace('`', "\\x60"))
}
