//! PostgreSQL's grammar, on the sentences that `lrgen sample` makes of it.

use crate::corpus;
use crate::measure::{Unit, compare, execute, timed};
use crate::tokens::spanned;
use anyhow::{Context, Result};
use lrgen_runtime::__private as format;
use postgres::Token;
use std::collections::HashMap;
use std::process::Command;

lrgen_runtime::include_parser!(postgres);
const TOKENS: &[(&str, Token)] = include!(concat!(env!("OUT_DIR"), "/postgres_tokens.rs"));
const CODE: &str = include_str!(concat!(env!("OUT_DIR"), "/postgres.rs"));

pub fn postgres() -> Result<()> {
    let text: String = std::fs::read_to_string(corpus::path("postgres"))?;
    let mut command = Command::new(crate::generating::lrgen("release")?);
    command.args(["sample", "--count", "20000"]).arg(corpus::path("postgres"));
    let made: serde_json::Value = serde_json::from_str(&execute(&mut command)?)?;
    let by_name: HashMap<&str, Token> = TOKENS.iter().copied().collect();
    // A sample has a quoted token without its quotes.
    let names: HashMap<&str, &str> =
        TOKENS.iter().map(|it| (it.0.trim_matches('\''), it.0)).collect();
    let mut words = Vec::new();
    for sample in made["samples"].as_array().context("no samples")? {
        let sample = sample.as_str().context("a sample is no text")?;
        // A token that starts with `MODE_` chooses another language, which cannot follow a statement.
        if !sample.starts_with("MODE_") {
            words.extend(sample.split_whitespace().chain([";"]).map(|word| names[word]));
        }
    }
    let tokens: Vec<Token> = words.iter().map(|word| by_name[word]).collect();
    let (bison, bisons_bytes) = crate::bison::runner(
        "postgres",
        &text,
        &words.iter().map(|&word| (word.to_owned(), 0)).collect::<Vec<_>>(),
    )?;
    let ours = timed("lrgen, table back end", || {
        postgres::parse_tokens(spanned(tokens.iter().copied())).map_or(-1, |()| 0)
    });
    compare("Sentences of postgres.y", Unit::PerToken(tokens.len()), 21, vec![ours, bison])?;

    let length = |array: &str| -> Result<usize> {
        let line: &str = CODE
            .lines()
            .find(|line| line.trim_start().starts_with(&format!("static {array}:")))
            .context("no such array")?;
        Ok(line.split([';', ']']).nth(1).context("no length")?.trim().parse()?)
    };
    let bytes: usize = length("STATES")? * size_of::<format::State>()
        + length("CELLS")? * size_of::<format::Cell>()
        + length("GOTOS")? * size_of::<format::StateId>()
        + length("RULES")? * size_of::<format::Rule>();
    println!(
        "  tables: {} KiB, {:.2}x Bison's {} KiB",
        bytes >> 10,
        bytes as f64 / bisons_bytes as f64,
        bisons_bytes >> 10
    );
    Ok(())
}
