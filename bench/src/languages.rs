//! Lua and Python from text, file by file, beside parsers that were written by hand.

use crate::measure::{Runner, Unit, compare, timed};
use crate::shared::outside;
use crate::shipped::{lua, python};
use anyhow::{Result, ensure};
use bumpalo::Bump;
use std::hint::black_box;

const ROUNDS: usize = 15;

/// Its result is the number of files that `accepts` holds of.
fn on_each<'a>(
    name: &str,
    files: &'a [String],
    mut accepts: impl FnMut(&str) -> bool + 'a,
) -> Runner<'a> {
    timed(name, move || files.iter().filter(|file| accepts(file)).count() as i64)
}

fn throughput(files: &[String]) -> Unit {
    Unit::Throughput(files.iter().map(String::len).sum())
}

pub fn lua() -> Result<()> {
    let mut files = outside::lua_files();
    files.retain(|file| full_moon::parse(file).is_ok());
    ensure!(files.len() > 100, "full_moon accepts too few files");
    let runners = vec![
        on_each("lrgen, to an AST", &files, |file| {
            black_box(lua::parse(file, &Bump::new())).is_ok()
        }),
        on_each("lrgen, recovering", &files, |file| {
            black_box(lua::parse_recovering(file, &Bump::new())).errors.is_empty()
        }),
        on_each("lrgen, to a lossless tree", &files, |file| {
            lua::Document::new(file).errors().is_empty()
        }),
        on_each("full_moon, to a lossless tree", &files, |file| {
            black_box(full_moon::parse(file)).is_ok()
        }),
    ];
    compare("Lua", throughput(&files), ROUNDS, runners).map(drop)
}

pub fn python() -> Result<()> {
    let mut files = outside::python_files();
    files.retain(|file| ruff_python_parser::parse_module(file).is_ok());
    ensure!(files.len() > 100, "Ruff accepts too few files");
    let runners = vec![
        on_each("lrgen, to no value", &files, |file| python::parse(file).is_ok()),
        on_each("lrgen, recovering", &files, |file| {
            python::parse_recovering(file).errors.is_empty()
        }),
        on_each("lrgen, to a lossless tree", &files, |file| {
            python::Document::new(file).errors().is_empty()
        }),
        on_each("Ruff, to an AST", &files, |file| {
            black_box(ruff_python_parser::parse_module(file)).is_ok()
        }),
    ];
    compare("Python", throughput(&files), ROUNDS, runners).map(drop)
}
