//! Timing and memory, always beside a peer in the same run.

use anyhow::{Context, Result, ensure};
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

/// One run: how long it took, and a result that all the runners must agree on.
pub type Run = (Duration, i64);

pub struct Runner<'a> {
    pub name: String,
    pub run: Box<dyn FnMut() -> Result<Run> + 'a>,
}

pub fn timed<'a>(name: &str, mut work: impl FnMut() -> i64 + 'a) -> Runner<'a> {
    let run = move || -> Result<Run> {
        let start = Instant::now();
        let result: i64 = black_box(work());
        Ok((start.elapsed(), result))
    };
    Runner { name: name.to_owned(), run: Box::new(run) }
}

/// What a time is divided by for printing.
#[derive(Clone, Copy)]
pub enum Unit {
    PerToken(usize),
    Seconds,
    /// Of this many bytes.
    Throughput(usize),
    Microseconds(usize),
}

/// Runs all in turn, `rounds` times over, and prints each one's median with its ratio to the first's.
pub fn compare(
    title: &str,
    unit: Unit,
    rounds: usize,
    mut runners: Vec<Runner>,
) -> Result<Vec<Duration>> {
    let mut times: Vec<Vec<Duration>> = vec![Vec::new(); runners.len()];
    let mut agreed: Option<i64> = None;
    for _ in 0..rounds {
        for (runner, times) in runners.iter_mut().zip(&mut times) {
            let (time, result) = (runner.run)()?;
            ensure!(
                *agreed.get_or_insert(result) == result,
                "{title}: {} gives another result",
                runner.name
            );
            times.push(time);
        }
    }
    let medians: Vec<Duration> =
        times.iter_mut().map(|times| *times.select_nth_unstable(rounds / 2).1).collect();
    println!("\n{title}");
    for (runner, median) in runners.iter().zip(&medians) {
        let (amount, name): (f64, &str) = match unit {
            Unit::PerToken(tokens) => (median.as_secs_f64() * 1e9 / tokens as f64, "ns/token"),
            Unit::Throughput(bytes) => (bytes as f64 / 1e6 / median.as_secs_f64(), "MB/s"),
            Unit::Seconds => (median.as_secs_f64(), "s"),
            Unit::Microseconds(count) => (median.as_secs_f64() * 1e6 / count as f64, "µs"),
        };
        println!(
            "  {:<40}{amount:>10.2} {name:<9}{:>8.2}x",
            runner.name,
            median.div_duration_f64(medians[0])
        );
    }
    Ok(medians)
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new(".."))
}

pub fn scratch(name: &str) -> Result<PathBuf> {
    let folder: PathBuf = repository().join("bench/target/scratch").join(name);
    std::fs::create_dir_all(&folder)?;
    Ok(folder)
}

/// Runs `command`, and returns its standard output.
pub fn execute(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(
        output.status.success(),
        "{command:?} failed:\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(String::from_utf8(output.stdout)?)
}

/// The time of `words` as a command, and the MiB of its largest process.
pub fn watch(folder: &Path, words: &[&str]) -> Result<(Duration, f64)> {
    let report: PathBuf = scratch("")?.join("time");
    let mut command = Command::new("time");
    command
        .args(["-f", "%M", "-o"])
        .arg(&report)
        .args(words)
        .current_dir(folder)
        .env_remove("CARGO_TARGET_DIR");
    let start = Instant::now();
    execute(&mut command)?;
    Ok((start.elapsed(), std::fs::read_to_string(report)?.trim().parse::<f64>()? / 1024.0))
}

pub type Probe = (&'static str, fn(&str) -> Result<()>);
pub const PROBE_FLAG: &str = "--probe";

/// The peak MiB of a new process that runs only this probe. That counts C's memory too.
pub fn peak_memory(probe: &str, argument: &str) -> Result<f64> {
    Ok(watch(
        repository(),
        &[&std::env::current_exe()?.to_string_lossy(), PROBE_FLAG, probe, argument],
    )?
    .1)
}

pub fn run_probe(probes: &[Probe], name: &str, argument: &str) -> Result<()> {
    probes.iter().find(|probe| probe.0 == name).context("no such probe")?.1(argument)
}
