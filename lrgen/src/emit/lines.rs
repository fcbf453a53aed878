//! Generated code, indented as it is written.

use crate::text::one_line;

#[derive(Default)]
pub struct Lines {
    text: String,
    depth: usize,
    remark: Option<String>,
}

impl Lines {
    /// Only the start of `line` is indented, so it may hold a string of the user's with line ends.
    pub fn line(&mut self, line: impl AsRef<str>) {
        if !line.as_ref().is_empty() {
            for _ in 0..self.depth {
                self.text += "    ";
            }
        }
        self.text += line.as_ref();
        if let Some(remark) = self.remark.take() {
            self.text += &format!(" {remark}");
        }
        self.text.push('\n');
    }

    /// Statements that belong together, on one line.
    pub fn statements(&mut self, statements: &[String]) {
        if !statements.is_empty() {
            self.line(statements.join(" "));
        }
    }

    /// Indents each line of `text`, which must hold none of the user's code.
    pub fn template(&mut self, text: impl AsRef<str>) {
        for line in text.as_ref().lines() {
            self.line(line);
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

    pub fn open(&mut self, line: impl AsRef<str>) {
        self.line(line);
        self.depth += 1;
    }

    pub fn close(&mut self, line: impl AsRef<str>) {
        self.depth -= 1;
        self.line(line);
    }

    pub fn append(&mut self, other: Self) {
        self.template(other.text);
    }

    /// `head` ends with a brace.
    pub fn block(&mut self, head: impl AsRef<str>, body: Self) {
        self.open(head);
        self.append(body);
        self.close("}");
    }

    pub fn finish(self) -> String {
        self.text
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
