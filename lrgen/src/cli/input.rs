//! Reads the input of `lrgen parse` and `lrgen report`.

use super::{Session, is_dash, output};
use crate::diagnostic::{Diagnostic, Severity};
use crate::grammar::{Grammar, Lexer};
use crate::lexer::Lexicon;
use crate::source::wide_text;
use crate::text::one_line;
use crate::workbench::input::Input;
use anyhow::{Context, Result};
use lrgen_runtime::__private::lex::NO_MATCH;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// The largest input. It is held in memory, so an endless one has to be cut off somewhere.
const MAX_INPUT_BYTES: usize = 64 << 20;

const MARK: &str = "\u{FEFF}";

/// The text of `file`, or else `words`. `None` if the file is rejected, which has then been said.
pub fn read(
    session: &mut Session,
    grammar: &Grammar,
    file: Option<&Path>,
    words: Option<&str>,
) -> Result<Option<Input>> {
    let Some(path) = file else {
        return Ok(Some(Input::words(grammar, words.unwrap_or_default().to_owned())));
    };
    session.note_input(path);
    let bytes = read_bytes(path).with_context(|| format!("cannot read `{}`", path.display()))?;
    if !matches!(grammar.lexer, Lexer::Generated(_)) {
        let message =
            "this grammar has no patterns, so the input is read as words, as for `--tokens`";
        session.diagnostics.push(Diagnostic::new(Severity::Note, message));
    }
    if let Some(filter) = &grammar.settings.token_filter {
        let message =
            "the command runs no Rust code, so the tokens do not pass through this function";
        session.diagnostics.push(Diagnostic::new(Severity::Note, message).label(filter.span, ""));
    }
    if let Lexer::Generated(lexicon) = &grammar.lexer
        && grammar.settings.bytes.is_some()
        && bytes.len() <= MAX_INPUT_BYTES
    {
        return Ok(Some(Input::lex_bytes(lexicon, bytes)));
    }
    let has_mark = bytes.starts_with(MARK.as_bytes());
    match decode(bytes) {
        // A lexer skips the mark by itself, unless a pattern matches it.
        Ok(text) if has_mark && grammar.lexicon().is_some_and(|it| takes_mark(it, &text)) => {
            Ok(Some(Input::lex(grammar, format!("{MARK}{text}"))))
        }
        Ok(text) => {
            let mut input = Input::lex(grammar, text);
            input.offset = if has_mark { MARK.len() } else { 0 };
            Ok(Some(input))
        }
        Err(cause) => {
            output::complain(&format!(
                "error: cannot parse `{}`: {cause}",
                one_line(&path.to_string_lossy())
            ));
            Ok(None)
        }
    }
}

/// Whether a pattern matches a byte-order mark before `text`.
fn takes_mark(lexicon: &Lexicon, text: &str) -> bool {
    let table = &lexicon.tables[usize::from(lexicon.description.start)];
    table.longest(format!("{MARK}{text}").as_bytes(), 0).lexeme() != NO_MATCH
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let reader: Box<dyn Read> =
        if is_dash(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    reader.take(MAX_INPUT_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The text without a byte-order mark, or why there is none.
fn decode(bytes: Vec<u8>) -> Result<String, String> {
    if bytes.len() > MAX_INPUT_BYTES {
        return Err(format!("it is larger than the limit of {} MiB", MAX_INPUT_BYTES >> 20));
    }
    let mut text = match wide_text(&bytes) {
        Some(text) => text,
        None => String::from_utf8(bytes).map_err(|error| {
            let valid =
                String::from_utf8_lossy(&error.as_bytes()[..error.utf8_error().valid_up_to()]);
            let line = lrgen_runtime::Position::of(&valid, valid.len()).line;
            format!(
                "line {line} is not UTF-8, and its encoding cannot be told; save the file as UTF-8"
            )
        })?,
    };
    if text.starts_with(MARK) {
        text.remove(0);
    }
    Ok(text)
}
