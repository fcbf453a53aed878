//! Large grammars from the corpus, on sentences made from them.

use crate::corpus::{self, Grammar};
use crate::measure::{Unit, compare, timed};
use crate::tokens::spanned;
use anyhow::{Context, Result};
use lrgen_runtime::__private as format;
use lrgen_runtime::ErrorKind;
use postgres::Token;
use std::collections::HashMap;

lrgen_runtime::include_parser!(postgres);
const TOKENS: &[(&str, Token)] = include!(concat!(env!("OUT_DIR"), "/postgres_tokens.rs"));
const CODE: &str = include_str!(concat!(env!("OUT_DIR"), "/postgres.rs"));

pub fn postgres() -> Result<()> {
    let text: String = std::fs::read_to_string(corpus::path("postgres"))?;
    let (grammar, by_name) =
        (Grammar::new(&text), TOKENS.iter().copied().collect::<HashMap<&str, Token>>());
    let mut random = fastrand::Rng::with_seed(1);
    // Precedence rules some sentences out.
    let is_valid = |words: &Vec<&str>| {
        postgres::parse_tokens(spanned(words.iter().map(|word| by_name[word]))).is_ok()
    };
    let mut words: Vec<&str> = Vec::new();
    for statement in grammar.sentences("stmt", 12, |count| random.usize(..count)).filter(is_valid) {
        words.extend(statement.into_iter().chain(["';'"]));
        if words.len() > 1_000_000 {
            break;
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

mod fortran_parser {
    include!(concat!(env!("OUT_DIR"), "/lfortran-glr.rs"));
    pub const TOKENS: &[(&str, Token)] =
        include!(concat!(env!("OUT_DIR"), "/lfortran-glr_tokens.rs"));
}

/// The corpus has the grammar without its `%dprec`, so some sentences are ambiguous.
pub fn fortran() -> Result<()> {
    let text: String = std::fs::read_to_string(corpus::path("lfortran-glr"))?;
    let by_name: HashMap<&str, fortran_parser::Token> =
        fortran_parser::TOKENS.iter().copied().collect();
    let mut random = fastrand::Rng::with_seed(1);
    let (mut outcomes, mut tokens) = (std::collections::BTreeMap::<&str, usize>::new(), 0);
    let start = std::time::Instant::now();
    for words in
        Grammar::new(&text).sentences("units", 10, |count| random.usize(..count)).take(10_000)
    {
        tokens += words.len();
        let outcome: &str =
            match fortran_parser::parse_tokens(spanned(words.iter().map(|word| by_name[word]))) {
                Ok(()) => "have one parse",
                Err(error) if error.kind() == ErrorKind::Ambiguous => "are ambiguous",
                Err(error) => anyhow::bail!("{error}: {}", words.join(" ")),
            };
        *outcomes.entry(outcome).or_default() += 1;
    }
    println!(
        "\n10,000 sentences of lfortran-glr.y, {tokens} tokens, made and parsed in {:.2} s",
        start.elapsed().as_secs_f64()
    );
    for (outcome, count) in outcomes.iter() {
        println!("  {count} {outcome}");
    }
    Ok(())
}
