//! `lrgen parse`

use super::output::{self, Format, Output, tabular};
use super::{Method, Session, Verdict, diagram, input, is_dash};
use crate::analysis::Analysis;
use crate::diagnostic::{Concern, Diagnostic, Severity};
use crate::grammar::{DefaultReductions, Grammar, SymbolId};
use crate::table::packed::Packed;
use crate::workbench::input::Input;
use crate::workbench::methods::Recording;
use crate::workbench::run::{
    Keep, MAX_NODES, MAX_TRACE_BYTES, NodeKind, Problem, Run, TRACE_COLUMNS,
};
use crate::workbench::trees::{MAX_DERIVATION_NODES, Tree};
use crate::workbench::{forest, interpret};
use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use std::ops::Range;
use std::path::PathBuf;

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

impl Options {
    fn formats(&self) -> Vec<Format> {
        if self.trace {
            tabular(Format::Tsv)
        } else if self.derivation {
            tabular(Format::Text)
        } else if self.tree || self.stacks {
            vec![Format::Text, Format::Dot, Format::Mermaid, Format::Json]
        } else {
            vec![Format::Json, Format::Text, Format::Dot, Format::Mermaid]
        }
    }

    fn keep(&self, format: Format) -> Keep {
        if self.trace {
            Keep::Trace(usize::MAX)
        } else if self.tree || self.derivation || matches!(format, Format::Dot | Format::Mermaid) {
            Keep::Tree
        } else {
            Keep::Nothing
        }
    }
}

pub fn run(mut session: Session, options: &Options, output: &mut Output) -> Result<Verdict> {
    let format = output.format(&options.formats())?;
    ensure!(
        !(is_dash(&options.grammar) && options.file.as_deref().is_some_and(is_dash)),
        "standard input cannot be both the grammar and the input"
    );
    ensure!(
        !(options.derivation && session.method == Some(Method::OperatorPrecedence)),
        "operator precedence skips unit rules, and so finds no derivation"
    );
    let Some(mut grammar) = session.grammar(Concern::Parser) else { return Ok(session.report()) };
    let Some(input) =
        input::read(&mut session, &grammar, options.file.as_deref(), options.tokens.as_deref())?
    else {
        session.report();
        return Ok(Verdict::Rejected);
    };
    let (state, start) = start(&grammar, options.start.as_deref())?;
    let keep = options.keep(format);

    if options.glr || options.stacks {
        session.require_lr()?;
    } else if let Some(table) = session.other_method().map(|it| it.table(&grammar)) {
        if let Some(obstacle) = table.obstacle() {
            let message = format!("this method cannot parse by this grammar: {obstacle}");
            session.diagnostics.push(Diagnostic::new(Severity::Error, message));
            return Ok(session.report());
        }
        session.report();
        let run = Recording::run(&*table, &grammar, &input, start, keep);
        return show(run, &grammar, &input, options, format, output);
    }
    let has_one_stack = options.trace || options.derivation;
    if grammar.settings.is_glr && has_one_stack {
        let message = "this run is not GLR: it takes the first action of each conflict, and may reject valid input";
        let help = "`--stacks` and `--tree` show a GLR parse";
        session.diagnostics.push(Diagnostic::new(Severity::Warning, message).help(help));
    }
    grammar.settings.is_glr =
        options.glr || options.stacks || (grammar.settings.is_glr && !has_one_stack);
    let Some(analysis) = session.analyse(grammar) else { return Ok(session.report()) };
    let grammar = &analysis.grammar;
    if grammar.settings.is_glr {
        let packed = Packed::new(grammar, &analysis.table, Some(DefaultReductions::None));
        let packed = packed.map_err(|error| session.diagnostics.push(error));
        let verdict = session.report();
        let Ok(packed) = packed else { return Ok(verdict) };
        let parse = packed.with_tables(|tables| forest::Parse::new(grammar, tables, &input, state));
        // The forest ends at the first error. The parser that recovers finds them all.
        let recovered = match &parse.outcome {
            Ok(_) => None,
            Err(_) => interpret::run(&analysis, &input, state, Keep::Nothing).ok(),
        };
        let errors = recovered.as_ref().map(|it| &it.errors[..]).filter(|it| !it.is_empty());
        let first = parse.outcome.as_ref().err().map_or(&[][..], std::slice::from_ref);
        return show_forest(
            &parse,
            conclude(errors.unwrap_or(first), &input),
            options,
            format,
            output,
        );
    }
    let run = run_lr(&mut session, &analysis, &input, state, keep);
    let verdict = session.report();
    run.map_or(Ok(verdict), |run| show(run, grammar, &input, options, format, output))
}

/// Reports the errors, and returns the verdict and what JSON says of it.
fn conclude(errors: &[Problem], input: &Input) -> (Verdict, Value) {
    for error in errors.iter() {
        output::complain(&format!("{}\n", error.rendered));
    }
    let place = |span: &Range<usize>, key: &str, text: &str| json!({ "start": input.offset + span.start, "end": input.offset + span.end, key: text });
    let describe = |error: &Problem| {
        json!({
            "message": error.message,
            "expected": error.expected,
            "line": error.position.line,
            "column": error.position.column,
            "start": input.offset + error.span.start,
            "end": input.offset + error.span.end,
            "edits": error.edits.iter().map(|it| place(&it.span, "text", &it.text)).collect::<Value>(),
            "related": error.related.iter().map(|it| place(&it.span, "message", &it.message)).collect::<Value>(),
        })
    };
    let result = json!({ "accepted": errors.is_empty(), "errors": errors.iter().map(describe).collect::<Value>() });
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
    let (verdict, result) = conclude(&run.errors, input);
    ensure!(
        !run.is_too_large,
        "this input is too large to show: the limits are {MAX_NODES} nodes in a tree, and {} MiB in a trace",
        MAX_TRACE_BYTES >> 20
    );
    let tree = Tree { grammar, input, nodes: &run.tree };
    if options.trace {
        show_rows(result, "trace", &TRACE_COLUMNS, run.trace, format, output)?;
    } else if options.derivation {
        let rows = tree.derivation().with_context(|| {
            format!("a derivation is shown for at most {MAX_DERIVATION_NODES} symbols")
        })?;
        let rows = rows.into_iter().map(Vec::from).collect();
        show_rows(result, "derivation", &["form", "rule"], rows, format, output)?;
    } else {
        match format {
            Format::Json if options.tree => {
                output.json_with_list(result, "tree", tree_json(&tree))?
            }
            Format::Json => output.json(&result)?,
            Format::Dot | Format::Mermaid => diagram::write(&tree.diagram(), format, output)?,
            _ if options.tree => tree.outline().try_for_each(|line| output.line(line))?,
            _ => output.line(if run.errors.is_empty() { "accepted" } else { "rejected" })?,
        }
    }
    Ok(verdict)
}

/// In JSON, the rows are the field `key` of `result`.
fn show_rows(
    result: Value,
    key: &str,
    header: &[&str],
    rows: Vec<Vec<String>>,
    format: Format,
    output: &mut Output,
) -> Result<()> {
    if format == Format::Json {
        let objects = rows.into_iter().map(|row| header.iter().copied().zip(row).collect());
        return output.json_with_list(result, key, objects);
    }
    let header = header.iter().map(|&it| it.to_owned()).collect();
    output.table(format, [header].into_iter().chain(rows))
}

/// A flat list, as JSON readers limit nesting.
fn tree_json(tree: &Tree) -> impl Iterator<Item = Value> {
    tree.preorder().into_iter().map(|(node, _, parent)| {
        let (rule, text) = match &node.kind {
            NodeKind::Token(span) => (None, Some(String::from_utf8_lossy(&tree.input.bytes()[span.clone()]))),
            NodeKind::Rule(rule, _) => (Some(rule.0), None),
            NodeKind::MadeUp => (None, None),
        };
        json!({ "symbol": tree.grammar.name(node.symbol), "parent": parent, "rule": rule, "text": text })
    })
}

fn show_forest(
    parse: &forest::Parse,
    (verdict, mut result): (Verdict, Value),
    options: &Options,
    format: Format,
    output: &mut Output,
) -> Result<Verdict> {
    let is_drawn =
        options.tree || options.stacks || matches!(format, Format::Dot | Format::Mermaid);
    let drawn = is_drawn.then(|| if options.stacks { parse.stacks() } else { parse.forest() });
    let count = parse.count().to_string();
    match (format, drawn) {
        (Format::Json, drawn) => {
            // A number past 64 bits is a string, as few readers of JSON would keep its digits.
            result["parses"] = count.parse::<u64>().map_or(count.into(), Value::from);
            if let Some(drawn) = drawn {
                result[if options.stacks { "stacks" } else { "forest" }] = diagram::json(&drawn);
            }
            output.json(&result)?;
        }
        (_, Some(drawn)) => diagram::write(&drawn, format, output)?,
        (_, None) => output.line(format!(
            "{}: {count} parse{}",
            if parse.outcome.is_ok() { "accepted" } else { "rejected" },
            if count == "1" { "" } else { "s" }
        ))?,
    }
    Ok(verdict)
}

fn run_lr(
    session: &mut Session,
    analysis: &Analysis,
    input: &Input,
    start: u16,
    keep: Keep,
) -> Option<Run> {
    warn_of_choices(session, analysis);
    interpret::run(analysis, input, start, keep)
        .map_err(|error| session.diagnostics.push(error))
        .ok()
}

/// Says what a run of the table does where the table leaves a choice.
pub fn warn_of_choices(session: &mut Session, analysis: &Analysis) {
    let Analysis { grammar, table, .. } = analysis;
    if !table.conflicts.is_empty() && grammar.settings.expectations.is_empty() {
        let message = "the table has conflicts: a shift wins, or else the earlier rule";
        session
            .diagnostics
            .push(Diagnostic::new(Severity::Warning, message).help("`lrgen check` explains them"));
    }
    if !table.bindings.is_empty() {
        let message = "the command runs no Rust code, so where `%binding` would decide, it shifts";
        session.diagnostics.push(Diagnostic::new(Severity::Note, message));
    }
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
