//! JSON from text to value, and dropping that value.

use crate::json_peers;
use crate::measure::{Runner, Unit, compare, timed};
use crate::parsers::{json_ascent, owned};
use crate::shipped::json::{self, Value};
use crate::tokens::{Json, lex};
use anyhow::{Context, Result, ensure};
use chumsky::Parser;
use std::hint::black_box;
use std::path::PathBuf;

const ROUNDS: usize = 41;

/// Indented records, and long strings with escapes.
const DEBIAN_FILES: [&str; 2] = [
    "/usr/share/iso-codes/json/iso_639-3.json",
    "/usr/lib/python3/dist-packages/botocore/data/s3/2006-03-01/service-2.json",
];

/// The files of the folder that `LRGEN_JSON` names, or else Debian's and made-up coordinates.
fn inputs() -> Result<Vec<(String, String)>> {
    let (mut paths, mut inputs) = (Vec::new(), Vec::new());
    match std::env::var_os("LRGEN_JSON") {
        Some(folder) => {
            for entry in std::fs::read_dir(folder)? {
                paths.push(entry?.path());
            }
            paths.retain(|path| path.extension().is_some_and(|it| it == "json"));
            paths.sort();
            ensure!(!paths.is_empty(), "LRGEN_JSON has no .json file");
        }
        None => {
            paths.extend(DEBIAN_FILES.map(PathBuf::from));
            inputs.push(("made-up coordinates".to_owned(), crate::inputs::coordinates(50_000)));
        }
    }
    for path in paths {
        let text = std::fs::read_to_string(&path).with_context(|| path.display().to_string())?;
        inputs.push((path.file_name().unwrap_or_default().display().to_string(), text));
    }
    Ok(inputs)
}

pub fn run() -> Result<()> {
    let inputs = inputs()?;
    let (mut borrowing, mut owning) = (Means::default(), Means::default());
    for (name, text) in &inputs {
        borrowing.measure(&format!("{name}, to a value that borrows"), text, borrowers(text)?)?;
        owning.measure(&format!("{name}, to serde_json's value"), text, owners(text)?)?;
    }
    borrowing.print("Geometric means, to a value that borrows", inputs.len());
    owning.print("Geometric means, to serde_json's value", inputs.len());
    Ok(())
}

/// The values have been compared beforehand, so that doing so is not timed.
fn dropping<'a, T>(name: &str, parse: impl Fn() -> Option<T> + 'a) -> Runner<'a> {
    timed(name, move || i64::from(black_box(parse()).is_some()))
}

type Borrower<'a> = Box<dyn Fn() -> Option<Value<'a>> + 'a>;

fn borrowers<'a>(text: &'a str) -> Result<Vec<Runner<'a>>> {
    let chumsky = json_peers::chumsky::parser();
    let parsers: [(&str, Borrower<'a>); 7] = [
        ("lrgen", Box::new(|| json::parse(text).ok())),
        ("lrgen, recovering", Box::new(|| json::parse_recovering(text).value)),
        ("the ceiling, by hand", Box::new(|| crate::ceiling::parse(text))),
        ("winnow", Box::new(|| json_peers::winnow::parse(text))),
        ("chumsky", Box::new(move || chumsky.parse(text).into_output())),
        ("pest", Box::new(|| json_peers::pest::parse(text))),
        (
            "LALRPOP, ascent, with logos",
            Box::new(|| json_ascent::TopParser::new().parse(lex::<Json>(text)).ok()),
        ),
    ];
    let (ours, mut runners) =
        (json::parse(text).map_err(|it| anyhow::anyhow!("{it}"))?, Vec::new());
    for (name, parse) in parsers {
        ensure!(parse().as_ref() == Some(&ours), "{name} gives another value");
        runners.push(dropping(name, parse));
    }
    runners.push(dropping("serde_json_borrow", || {
        serde_json::from_str::<serde_json_borrow::Value>(text).ok()
    }));
    Ok(runners)
}

fn owners(text: &str) -> Result<Vec<Runner<'_>>> {
    let ours = owned::parse(text).map_err(|it| anyhow::anyhow!("{it}"))?;
    ensure!(are_alike(&ours, &serde_json::from_str(text)?), "serde_json gives another value");
    Ok(vec![
        dropping("lrgen", || owned::parse(text).ok()),
        dropping("serde_json", || serde_json::from_str::<serde_json::Value>(text).ok()),
    ])
}

/// By default serde_json trades the last bits of a fraction for speed.
fn are_alike(one: &serde_json::Value, other: &serde_json::Value) -> bool {
    use serde_json::Value::{Array, Number, Object};
    match (one, other) {
        (Number(one), Number(other)) => {
            one.as_f64().zip(other.as_f64()).is_some_and(|(a, b)| (a - b).abs() <= a.abs() * 1e-14)
        }
        (Array(one), Array(other)) => {
            one.len() == other.len() && one.iter().zip(other).all(|(a, b)| are_alike(a, b))
        }
        (Object(one), Object(other)) => {
            one.keys().eq(other.keys())
                && one.values().zip(other.values()).all(|(a, b)| are_alike(a, b))
        }
        _ => one == other,
    }
}

/// For each runner, its name and the product of its ratios to the first.
#[derive(Default)]
struct Means(Vec<(String, f64)>);

impl Means {
    fn measure(&mut self, title: &str, text: &str, runners: Vec<Runner>) -> Result<()> {
        if self.0.is_empty() {
            self.0 = runners.iter().map(|runner| (runner.name.clone(), 1.0)).collect();
        }
        let times = compare(title, Unit::Throughput(text.len()), ROUNDS, runners)?;
        for ((_, product), time) in self.0.iter_mut().zip(&times) {
            *product *= time.div_duration_f64(times[0]);
        }
        Ok(())
    }

    fn print(&self, title: &str, count: usize) {
        println!("\n{title}");
        for (name, product) in &self.0 {
            println!("  {name:<60}{:>8.2}x", product.powf(1.0 / count as f64));
        }
    }
}
