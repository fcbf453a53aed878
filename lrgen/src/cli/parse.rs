//! `lrgen parse`

use super::input::Input;
use super::interpret::{self, Run, TRACE_COLUMNS};
use super::output::{self, Format, Output, TABULAR};
use super::{Session, Verdict};
use crate::analysis::Analysis;
use crate::diagnostic::{Concern, Diagnostic, Severity};
use crate::grammar::{DefaultReductions, Grammar, Lexer};
use crate::source::Source;
use crate::table::packed::Packed;
use anyhow::{Context, Result, bail};
use serde_json::{Value, json};
use std::io::Read;
use std::path::{Path, PathBuf};

/// The largest input, which is held in memory with its tokens and its tree.
const MAX_INPUT_BYTES: u64 = 64 << 20;

#[derive(clap::Args)]
pub struct Options {
    pub grammar: PathBuf,
    /// Text for the grammar's patterns to lex
    #[arg(required_unless_present = "tokens", conflicts_with = "tokens")]
    file: Option<PathBuf>,
    /// The input as words: names, aliases or bare literals
    #[arg(long, short, allow_hyphen_values = true, value_name = "WORDS")]
    tokens: Option<String>,
    /// The start symbol [default: the first]
    #[arg(long, value_name = "SYMBOL")]
    start: Option<String>,
    /// Show the stack, the input and the action at each step
    #[arg(long)]
    trace: bool,
}

pub fn run(mut session: Session, options: &Options, output: &mut Output) -> Result<Verdict> {
    let format: Format =
        output.format(if options.trace { &TABULAR } else { &[Format::Json, Format::Text] })?;
    if options.grammar == Path::new("-") && options.file.as_deref() == Some(Path::new("-")) {
        bail!("standard input cannot be both the grammar and the input");
    }
    let analysis: Option<Analysis> =
        session.grammar(Concern::Parser).and_then(|grammar| session.analyse(grammar));
    let Some(analysis) = analysis else { return Ok(session.report()) };
    let grammar: &Grammar = &analysis.grammar;
    let Some(input) =
        read_input(&mut session, grammar, options.file.as_deref(), options.tokens.as_deref())?
    else {
        session.report();
        return Ok(Verdict::Rejected);
    };
    let start: u16 = start_state(grammar, options.start.as_deref())?;
    let run: Option<Run> = run_lr(&mut session, &analysis, &input, start, options.trace);
    let verdict: Verdict = session.report();
    let Some(run) = run else { return Ok(verdict) };

    run.errors.iter().for_each(|error| output::complain(&(error.render(&input.text) + "\n")));
    let header: Vec<String> = TRACE_COLUMNS.map(str::to_owned).into();
    match format {
        Format::Json => {
            let error = |error: &lrgen_runtime::SyntaxError| {
                let position = error.position(&input.text);
                json!({ "message": error.to_string(), "expected": error.expected(), "line": position.line, "column": position.column })
            };
            let mut result: Value = json!({ "accepted": run.errors.is_empty(), "errors": run.errors.iter().map(error).collect::<Value>() });
            if options.trace {
                result["trace"] = run
                    .trace
                    .iter()
                    .map(|row| header.iter().zip(row.clone()).collect::<Value>())
                    .collect();
            }
            output.json(&result)?;
        }
        _ if options.trace => output.table(format, [header].into_iter().chain(run.trace))?,
        _ => output.line(if run.errors.is_empty() { "accepted" } else { "rejected" })?,
    }
    Ok(if run.errors.is_empty() { Verdict::Success } else { Verdict::Rejected })
}

/// A trace follows the table that `lrgen table` shows, and so ends where only a repair would go on.
pub fn run_lr(
    session: &mut Session,
    analysis: &Analysis,
    input: &Input,
    start: u16,
    traces: bool,
) -> Option<Run> {
    let Analysis { grammar, table, .. } = analysis;
    if !table.conflicts.is_empty() && grammar.settings.expectations.is_empty() {
        let message = "the table has conflicts: a shift wins, or else the earlier rule";
        session
            .diagnostics
            .push(Diagnostic::new(Severity::Warning, message).help("`lrgen check` explains them"));
    }
    let is_as_shown: bool = traces && !grammar.has_error_rules() && grammar.panic.is_empty();
    let packed = Packed::new(grammar, table, is_as_shown.then_some(DefaultReductions::None));
    let mut packed: Packed = packed.map_err(|error| session.diagnostics.push(error)).ok()?;
    packed.options.repair &= !traces;
    Some(interpret::run(grammar, packed.leak(), input, start, traces))
}

fn start_state(grammar: &Grammar, name: Option<&str>) -> Result<u16> {
    let names: Vec<&str> = grammar.starts().map(|start| grammar.name(start)).collect();
    let position: Option<usize> = names.iter().position(|&it| name.is_none_or(|name| name == it));
    position.map(|it| it as u16).with_context(|| {
        format!("`--start` takes a symbol that `%start` names: {}", names.join(", "))
    })
}

/// `None` if the file is rejected, which has then been said.
pub fn read_input(
    session: &mut Session,
    grammar: &Grammar,
    file: Option<&Path>,
    words: Option<&str>,
) -> Result<Option<Input>> {
    let Some(path) = file else {
        return Ok(Some(Input::words(grammar, words.unwrap_or_default().to_owned())));
    };
    let mut bytes: Vec<u8> = Vec::new();
    let reader: std::io::Result<Box<dyn Read>> = if path == "-" {
        Ok(Box::new(std::io::stdin()))
    } else {
        std::fs::File::open(path).map(|it| Box::new(it) as _)
    };
    (reader.and_then(|reader| reader.take(MAX_INPUT_BYTES + 1).read_to_end(&mut bytes)))
        .with_context(|| format!("cannot read `{}`", path.display()))?;
    let text: Result<String, String> = match Source::decode_exactly(&bytes) {
        _ if bytes.len() as u64 > MAX_INPUT_BYTES => {
            Err(format!("it is larger than the limit of {} MiB", MAX_INPUT_BYTES >> 20))
        }
        decoded => decoded.map_err(|line| {
            format!(
                "line {line} is not UTF-8, and its encoding cannot be told; save the file as UTF-8"
            )
        }),
    };
    if !matches!(grammar.lexer, Lexer::Generated(_)) {
        let message =
            "this grammar has no patterns, so the input is read as words, as for `--tokens`";
        session.diagnostics.push(Diagnostic::new(Severity::Note, message));
    }
    let refuse = |cause: String| {
        output::complain(&format!(
            "error: cannot parse `{}`: {cause}",
            crate::text::one_line(&path.to_string_lossy())
        ))
    };
    text.map_err(refuse).ok().map(|text| Input::lex(grammar, text)).transpose()
}
