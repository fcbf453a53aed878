//! A parser from Bison and `gcc -O3`, in a process that parses on demand and times itself.

use crate::measure::{Run, Runner, execute, scratch};
use anyhow::{Context, Result};
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

const PROLOGUE: &str = "%define api.pure\n%token-table\n%code top {\n#include <stdlib.h>\n#define YYMAXDEPTH 100000000\nstatic long result;\n}\n\
    %code { static int yylex(YYSTYPE *); static void yyerror(const char *); }\n";

/// The runner, and the bytes of the parser's tables. Each token is Bison's name for it and a value.
pub fn runner(
    name: &str,
    grammar: &str,
    tokens: &[(String, i64)],
) -> Result<(Runner<'static>, usize)> {
    let folder = scratch(name)?;
    std::fs::write(
        folder.join("parser.y"),
        format!("{PROLOGUE}{grammar}\n%%\n{}", include_str!("../grammars/driver.c")),
    )?;
    let lines: String = tokens.iter().map(|(name, value)| format!("{name}\t{value}\n")).collect();
    std::fs::write(folder.join("tokens"), format!("{}\n{lines}", tokens.len()))?;
    execute(
        Command::new("bison")
            .args(["-Wnone", "-Dparse.error=verbose", "parser.y"])
            .current_dir(&folder),
    )?;
    execute(
        Command::new("gcc").args(["-O3", "parser.tab.c", "-o", "parser"]).current_dir(&folder),
    )?;

    let mut child = Command::new(folder.join("parser"))
        .arg(folder.join("tokens"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let mut answers = BufReader::new(child.stdout.take().context("no pipe")?).lines();
    let mut answer =
        move || -> Result<String> { Ok(answers.next().context("Bison's parser has failed")??) };
    let table_bytes: usize = answer()?.parse()?;
    let run = move || -> Result<Run> {
        writeln!(child.stdin.as_mut().context("no pipe")?)?;
        let line: String = answer()?;
        let (nanoseconds, result) = line.split_once(' ').context("a malformed answer")?;
        Ok((Duration::from_nanos(nanoseconds.parse()?), result.parse()?))
    };
    Ok((Runner { name: "Bison, gcc -O3".to_owned(), run: Box::new(run) }, table_bytes))
}
