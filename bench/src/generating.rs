//! From postgres.y to source code, beside Bison.

use crate::corpus;
use crate::measure::{Run, Runner, Unit, compare, execute, repository, scratch, watch};
use anyhow::Result;
use std::cell::Cell;
use std::process::Command;

/// Builds the command, and returns its path.
pub fn lrgen(profile: &str) -> Result<String> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args([
        "build",
        "-p",
        "lrgen",
        "--features",
        "cli",
        "--target-dir",
        "target",
        "--profile",
        profile,
    ]);
    execute(cargo.current_dir(repository()))?;
    Ok(format!(
        "{}/target/{}/lrgen",
        repository().display(),
        if profile == "dev" { "debug" } else { profile }
    ))
}

pub fn run() -> Result<()> {
    if !cfg!(has_corpus) {
        return Ok(());
    }
    let (folder, grammar) =
        (scratch("generating")?, corpus::path("postgres").display().to_string());
    let (release, debug) = (lrgen("release")?, lrgen("dev")?);
    for algorithm in ["lalr", "ielr"] {
        let define: String = format!("-Dlr.type={algorithm}");
        let commands: [(&str, Vec<&str>); 3] = [
            ("Bison", vec!["bison", "-Wnone", &define, "-o", "out", &grammar]),
            ("lrgen", vec![&release, "generate", "-a", algorithm, "-o", "out", &grammar]),
            (
                "lrgen, unoptimised",
                vec![&debug, "generate", "-a", algorithm, "-o", "out", &grammar],
            ),
        ];
        let peaks: [Cell<f64>; 3] = Default::default();
        let runners = commands.iter().zip(&peaks).map(|((name, words), peak)| {
            let folder = &folder;
            let run = move || -> Result<Run> {
                _ = std::fs::remove_file(folder.join("out"));
                watch(folder, words)
                    .map(|(time, memory)| (time, peak.set(memory)))
                    .map(|(time, ())| (time, 0))
            };
            Runner { name: (*name).to_owned(), run: Box::new(run) }
        });
        compare(
            &format!("postgres.y to source, {algorithm}"),
            Unit::Seconds,
            5,
            runners.collect(),
        )?;
        println!("  peak memory: Bison {:.0} MiB, lrgen {:.0} MiB", peaks[0].get(), peaks[1].get());
    }
    Ok(())
}
