//! `lrgen sample`

use super::output::{Format, Output};
use super::{Session, Verdict, progress};
use crate::diagnostic::{Concern, Diagnostic};
use crate::text::count;
use crate::workbench::sample;
use anyhow::Result;
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    pub grammar: PathBuf,
    /// How many texts to make [default: as many as use every rule, and at least 10]
    #[arg(long, short = 'n', value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    count: Option<u32>,
    /// The same seed gives the same texts
    #[arg(long, short, default_value_t = 1)]
    seed: u64,
    /// The most tokens of a text, unless a rule needs more
    #[arg(long, default_value_t = 200, value_parser = clap::value_parser!(u32).range(..=100_000))]
    max_tokens: u32,
}

pub fn run(mut session: Session, options: &Options, output: &mut Output) -> Result<Verdict> {
    let format = output.format(&[Format::Json, Format::Text])?;
    let Some(analysis) = session.grammar(Concern::Parser).and_then(|it| session.analyse(it)) else {
        return Ok(session.report());
    };
    let wanted = sample::Options {
        count: options.count.map(|it| it as usize),
        seed: options.seed,
        max_tokens: options.max_tokens as usize,
    };
    let samples = progress::showing("making samples", || sample::samples(&analysis, &wanted));
    let Ok(samples) = samples.map_err(|error| session.diagnostics.push(error)) else {
        return Ok(session.report());
    };
    let grammar = analysis.users_grammar();
    if let Some(&first) = samples.unused.first() {
        let message = format!(
            "the samples leave {} unused, such as `{}`",
            count(samples.unused.len(), "rule"),
            grammar.rule_text(first)
        );
        let warning = Diagnostic::warning(grammar.rules[first].span, message);
        let warning =
            warning.note("the lexer or a settled conflict may keep every text from using a rule");
        session.diagnostics.push(match options.count {
            Some(_) => warning.help("the count may be too small, too: leave `--count` out to see"),
            None => warning,
        });
    }
    let verdict = session.report();
    if format == Format::Json {
        let unused: Vec<String> =
            samples.unused.iter().map(|&rule| grammar.rule_text(rule)).collect();
        output.json(&json!({ "samples": samples.texts, "unused_rules": unused }))?;
    } else {
        output.line(crate::text::printable(&samples.texts.join("\n\n")))?;
    }
    Ok(verdict)
}
