//! `lrgen parse`

use super::classroom::{self, Recording};
use super::diagram::Diagram;
use super::input::Input;
use super::interpret::{self, Problem, Run, TRACE_COLUMNS};
use super::output::{self, Format, Output, TABULAR};
use super::trees::Tree;
use super::{Method, Session, Verdict, forest};
use crate::analysis::Analysis;
use crate::diagnostic::{Concern, Diagnostic, Severity};
use crate::grammar::{DefaultReductions, Grammar, Lexer, SymbolId};
use crate::source::Source;
use crate::table::packed::Packed;
use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use std::io::Read;
use std::path::{Path, PathBuf};

/// The largest input, which is held in memory with its tokens and its tree.
const MAX_INPUT_BYTES: u64 = 64 << 20;

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("view").args(["trace", "tree", "derivation", "stacks"])))]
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
    /// Show the parse tree, or with --glr the forest
    #[arg(long)]
    tree: bool,
    /// Show the rightmost derivation, with each handle marked
    #[arg(long)]
    derivation: bool,
    /// Follow every action of a conflict, and count the parses [default for a `%glr-parser`]
    #[arg(long, conflicts_with_all = ["trace", "derivation"])]
    glr: bool,
    /// Show the graph-structured stack of --glr
    #[arg(long)]
    stacks: bool,
}

pub fn run(mut session: Session, options: &Options, output: &mut Output) -> Result<Verdict> {
    let format: Format = output.format(match options {
        Options { trace: true, .. } => &TABULAR,
        Options { derivation: true, .. } => {
            &[Format::Text, Format::Tsv, Format::Markdown, Format::Json]
        }
        Options { tree: true, .. } | Options { stacks: true, .. } => {
            &[Format::Text, Format::Dot, Format::Mermaid, Format::Json]
        }
        _ => &[Format::Json, Format::Text, Format::Dot, Format::Mermaid],
    })?;
    let is_piped = |path: &Path| path == "-";
    ensure!(
        !(is_piped(&options.grammar) && options.file.as_deref().is_some_and(is_piped)),
        "standard input cannot be both the grammar and the input"
    );
    ensure!(
        !(options.derivation && session.method == Some(Method::OperatorPrecedence)),
        "operator precedence skips unit rules, and so finds no derivation"
    );
    let Some(mut grammar) = session.grammar(Concern::Parser) else { return Ok(session.report()) };
    let Some(input) =
        read_input(&mut session, &grammar, options.file.as_deref(), options.tokens.as_deref())?
    else {
        session.report();
        return Ok(Verdict::Rejected);
    };
    let (state, start): (u16, SymbolId) = start(&grammar, options.start.as_deref())?;

    if options.glr || options.stacks {
        session.require_lr()?;
    } else if let Some(method) = classroom::of(session.method, &grammar) {
        if let Some(obstacle) = method.obstacle() {
            session.diagnostics.push(Diagnostic::new(
                Severity::Error,
                format!("this method cannot parse by this grammar: {obstacle}"),
            ));
            return Ok(session.report());
        }
        session.report();
        return show(
            Recording::run(&*method, &grammar, &input, start, options.trace),
            &grammar,
            &input,
            options,
            format,
            output,
        );
    }
    let has_one_stack: bool = options.trace || options.derivation;
    if grammar.settings.is_glr && has_one_stack {
        let message = "this run is not GLR: it takes the first action of each conflict, and may reject valid input";
        let help = "`--stacks` and `--tree` show a GLR parse";
        session.diagnostics.push(Diagnostic::new(Severity::Warning, message).help(help));
    }
    grammar.settings.is_glr =
        options.glr || options.stacks || (grammar.settings.is_glr && !has_one_stack);
    let Some(analysis) = session.analyse(grammar) else { return Ok(session.report()) };
    let grammar: &Grammar = &analysis.grammar;
    if grammar.settings.is_glr {
        let packed = Packed::new(grammar, &analysis.table, Some(DefaultReductions::None))
            .map_err(|error| session.diagnostics.push(error));
        let verdict: Verdict = session.report();
        return packed.map_or(Ok(verdict), |it| {
            show_forest(
                &forest::Parse::new(grammar, it.leak(), &input, state),
                options,
                format,
                output,
            )
        });
    }
    let run: Option<Run> = run_lr(&mut session, &analysis, &input, state, options.trace);
    let verdict: Verdict = session.report();
    run.map_or(Ok(verdict), |run| show(run, grammar, &input, options, format, output))
}

/// Reports the errors, and returns the verdict and what JSON says of it.
fn conclude(errors: &[Problem]) -> (Verdict, Value) {
    errors.iter().for_each(|error| output::complain(&format!("{}\n", error.rendered)));
    let describe = |error: &Problem| {
        json!({
            "message": error.message,
            "expected": error.expected,
            "line": error.position.line,
            "column": error.position.column,
        })
    };
    let result: Value = json!({ "accepted": errors.is_empty(), "errors": errors.iter().map(describe).collect::<Value>() });
    (if errors.is_empty() { Verdict::Success } else { Verdict::Rejected }, result)
}

fn show(
    run: Run,
    grammar: &Grammar,
    input: &Input,
    options: &Options,
    format: Format,
    output: &mut Output,
) -> Result<Verdict> {
    let ((verdict, mut result), tree) =
        (conclude(&run.errors), Tree { grammar, input, nodes: &run.tree });
    let (key, header, rows): (&str, &[&str], Vec<Vec<String>>) = match options.derivation {
        true => (
            "derivation",
            &["form", "rule"],
            tree.derivation()?.into_iter().map(Vec::from).collect(),
        ),
        false => ("trace", &TRACE_COLUMNS, run.trace),
    };
    let is_table: bool = options.trace || options.derivation;
    match format {
        Format::Json if is_table => {
            result[key] = rows
                .into_iter()
                .map(|row| header.iter().copied().zip(row).collect::<Value>())
                .collect()
        }
        Format::Json if options.tree => result["tree"] = tree.json(),
        Format::Json => {}
        Format::Dot | Format::Mermaid => tree.diagram().write(format, output)?,
        _ if is_table => output.table(
            format,
            [header.iter().map(|&it| it.to_owned()).collect()].into_iter().chain(rows),
        )?,
        _ if options.tree => tree.outline().try_for_each(|line| output.line(line))?,
        _ => output.line(if run.errors.is_empty() { "accepted" } else { "rejected" })?,
    }
    if format == Format::Json {
        output.json(&result)?;
    }
    Ok(verdict)
}

fn show_forest(
    parse: &forest::Parse,
    options: &Options,
    format: Format,
    output: &mut Output,
) -> Result<Verdict> {
    let (verdict, mut result) =
        conclude(parse.outcome.as_ref().err().map_or(&[], std::slice::from_ref));
    let is_drawn: bool =
        options.tree || options.stacks || matches!(format, Format::Dot | Format::Mermaid);
    let diagram: Option<Diagram> =
        is_drawn.then(|| if options.stacks { parse.stacks() } else { parse.forest() });
    let count: String = parse.count().to_string();
    match (format, diagram) {
        (Format::Json, diagram) => {
            // A number past 64 bits is a string, as few readers of JSON would keep its digits.
            result["parses"] = count.parse::<u64>().map_or(count.into(), Value::from);
            diagram.into_iter().for_each(|it| {
                result[if options.stacks { "stacks" } else { "forest" }] = it.json()
            });
            output.json(&result)?;
        }
        (_, Some(diagram)) => diagram.write(format, output)?,
        (_, None) => output.line(format!(
            "{}: {count} parse{}",
            if parse.outcome.is_ok() { "accepted" } else { "rejected" },
            if count == "1" { "" } else { "s" }
        ))?,
    }
    Ok(verdict)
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

/// The start state, and the start symbol.
fn start(grammar: &Grammar, name: Option<&str>) -> Result<(u16, SymbolId)> {
    let found = (0..)
        .zip(grammar.starts())
        .find(|&(_, start)| name.is_none_or(|name| name == grammar.name(start)));
    found.with_context(|| {
        format!(
            "`--start` takes a symbol that `%start` names: {}",
            grammar.names(&Vec::from_iter(grammar.starts())).join(", ")
        )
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
