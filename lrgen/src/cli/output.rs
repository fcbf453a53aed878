//! Results on standard output, in the format asked for, and messages on standard error.

use crate::text::{aligned, enumeration, one_line};
use anyhow::{Result, bail};
use clap::ValueEnum;
use serde_json::{Value, json};
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Stdout, Write};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Tsv,
    Csv,
    #[value(alias = "md")]
    Markdown,
    Dot,
    Mermaid,
    Html,
}

/// The formats of a result that is a table, with `first` as the default.
pub fn tabular(first: Format) -> Vec<Format> {
    let all = [Format::Text, Format::Json, Format::Tsv, Format::Csv, Format::Markdown];
    [first].into_iter().chain(all.into_iter().filter(|&it| it != first)).collect()
}

pub struct Output {
    requested: Option<Format>,
    /// `None` once the reader has gone, as `head` does. The command goes on, for its exit status.
    writer: Option<BufWriter<Stdout>>,
}

impl Output {
    pub fn new(requested: Option<Format>) -> Self {
        Self { requested, writer: Some(BufWriter::new(io::stdout())) }
    }

    /// The format to use. Without `--format` it is text at a terminal, and else the first supported.
    pub fn format(&self, supported: &[Format]) -> Result<Format> {
        let name = |format: &Format| {
            format.to_possible_value().map_or(String::new(), |it| it.get_name().to_owned())
        };
        match self.requested {
            Some(format) if supported.contains(&format) => Ok(format),
            Some(format) => {
                let names: Vec<String> = supported.iter().map(name).collect();
                bail!(
                    "this result has no `--format {}`; it has {}",
                    name(&format),
                    enumeration(&names)
                )
            }
            None if io::stdout().is_terminal() && supported.contains(&Format::Text) => {
                Ok(Format::Text)
            }
            None => Ok(supported[0]),
        }
    }

    pub fn line(&mut self, line: impl AsRef<str>) -> Result<()> {
        self.write(|writer| writeln!(writer, "{}", line.as_ref()))
    }

    pub fn json(&mut self, value: &Value) -> Result<()> {
        self.line(format!("{value:#}"))
    }

    /// The object `fields`, with `items` as one more field. They are never in memory all at once.
    pub fn json_with_list(
        &mut self,
        mut fields: Value,
        key: &str,
        items: impl Iterator<Item = Value>,
    ) -> Result<()> {
        fields[key] = json!([]);
        let text = format!("{fields:#}");
        let (head, tail) = text.split_at(text.rfind(']').unwrap_or(0));
        self.write(|writer| write!(writer, "{head}"))?;
        let mut separator = "";
        for item in items {
            let item = format!("\n{item:#}").replace('\n', "\n    ");
            self.write(|writer| write!(writer, "{separator}{item}"))?;
            separator = ",";
        }
        self.line(format!("{}{tail}", if separator.is_empty() { "" } else { "\n  " }))
    }

    /// The first row is the header.
    pub fn table(
        &mut self,
        format: Format,
        mut rows: impl Iterator<Item = Vec<String>>,
    ) -> Result<()> {
        if format == Format::Json {
            return self.json_with_list(
                json!({ "columns": rows.next() }),
                "rows",
                rows.map(Value::from),
            );
        }
        let rows = rows.map(|row| row.iter().map(|cell| one_line(cell)).collect::<Vec<_>>());
        if format == Format::Text {
            return aligned(&rows.collect::<Vec<_>>()).iter().try_for_each(|line| self.line(line));
        }
        for (index, row) in rows.enumerate() {
            let cells =
                |escape: fn(&str) -> String| row.iter().map(|it| escape(it)).collect::<Vec<_>>();
            match format {
                Format::Csv => self.line(cells(csv).join(",") + "\r")?,
                Format::Markdown => self.line(format!("| {} |", cells(markdown).join(" | ")))?,
                _ => self.line(row.join("\t"))?,
            }
            if format == Format::Markdown && index == 0 {
                self.line("|---".repeat(row.len()) + "|")?;
            }
        }
        Ok(())
    }

    pub fn flush(&mut self) -> Result<()> {
        self.write(Write::flush)
    }

    fn write(
        &mut self,
        write: impl FnOnce(&mut BufWriter<Stdout>) -> io::Result<()>,
    ) -> Result<()> {
        match self.writer.as_mut().map(write) {
            Some(Err(error)) if error.kind() == ErrorKind::BrokenPipe => self.writer = None,
            Some(Err(error)) => return Err(error.into()),
            Some(Ok(())) | None => {}
        }
        Ok(())
    }
}

/// A field by RFC 4180. Quotes do not keep a spreadsheet from reading a formula, but a `'` does.
fn csv(text: &str) -> String {
    let is_formula = text.len() > 1 && text.starts_with(['=', '+', '-', '@']);
    let text = if is_formula { format!("'{text}") } else { text.to_owned() };
    // Some spreadsheets split at a semicolon too.
    if text.contains([',', ';', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

fn markdown(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        if "\\|`*_<>[]&~$".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

/// Writes to standard error. If that is closed too, there is no one to tell.
pub fn complain(text: &str) {
    _ = writeln!(io::stderr(), "{text}");
}

pub fn is_interactive() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|it| it != "dumb")
}

pub fn has_colour() -> bool {
    is_interactive() && std::env::var_os("NO_COLOR").is_none_or(|it| it.is_empty())
}
