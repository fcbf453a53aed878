//! Results on standard output, in the format asked for, and messages on standard error.

use crate::text::{aligned, one_line};
use anyhow::{Result, bail};
use clap::ValueEnum;
use serde_json::Value;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Tsv,
    #[value(alias = "md")]
    Markdown,
    Dot,
    Mermaid,
    Html,
}

/// The formats of a result that is a table.
pub const TABULAR: [Format; 4] = [Format::Tsv, Format::Text, Format::Markdown, Format::Json];

pub struct Output {
    requested: Option<Format>,
    writer: BufWriter<Stdout>,
}

impl Output {
    pub fn new(requested: Option<Format>) -> Self {
        Self { requested, writer: BufWriter::new(io::stdout()) }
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
                    crate::text::enumeration(&names)
                )
            }
            None if io::stdout().is_terminal() && supported.contains(&Format::Text) => {
                Ok(Format::Text)
            }
            None => Ok(supported[0]),
        }
    }

    pub fn line(&mut self, line: impl AsRef<str>) -> Result<()> {
        Ok(writeln!(self.writer, "{}", line.as_ref())?)
    }

    pub fn json(&mut self, value: &Value) -> Result<()> {
        self.line(format!("{value:#}"))
    }

    /// The first row is the header.
    pub fn table(
        &mut self,
        format: Format,
        mut rows: impl Iterator<Item = Vec<String>>,
    ) -> Result<()> {
        let printable =
            |row: Vec<String>| -> Vec<String> { row.iter().map(|cell| one_line(cell)).collect() };
        match format {
            Format::Tsv => rows.try_for_each(|row| self.line(printable(row).join("\t"))),
            Format::Json => self.json(
                &serde_json::json!({ "columns": rows.next(), "rows": rows.collect::<Vec<_>>() }),
            ),
            Format::Markdown => rows.map(printable).enumerate().try_for_each(|(index, row)| {
                self.line(format!(
                    "| {} |",
                    row.iter().map(|cell| markdown(cell)).collect::<Vec<String>>().join(" | ")
                ))?;
                if index == 0 { self.line("|---".repeat(row.len()) + "|") } else { Ok(()) }
            }),
            _ => aligned(&rows.map(printable).collect::<Vec<_>>())
                .iter()
                .try_for_each(|line| self.line(line)),
        }
    }

    pub fn flush(&mut self) -> Result<()> {
        Ok(self.writer.flush()?)
    }
}

fn markdown(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        escaped.extend("\\|`*_<>[]&~$".contains(character).then_some('\\'));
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
