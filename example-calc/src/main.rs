//! A calculator. It evaluates its arguments, or else each line of standard input.

use std::io::{self, BufRead, IsTerminal, Write};
use std::process::ExitCode;

lrgen_runtime::include_parser!(calc);

fn main() -> ExitCode {
    let arguments: Vec<String> =
        std::env::args_os().skip(1).map(|it| it.to_string_lossy().into_owned()).collect();
    let outcome = if arguments.is_empty() { read_lines() } else { evaluate(&arguments.join(" ")) };
    match outcome {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

/// Prints the errors, and the value of the input as repaired. Returns whether there were none.
fn evaluate(input: &str) -> io::Result<bool> {
    let parsed = calc::parse_recovering(input);
    for error in &parsed.errors {
        writeln!(io::stderr(), "{}", error.render(input))?;
    }
    if let Some(value) = parsed.value {
        writeln!(io::stdout(), "{value}")?;
    }
    Ok(parsed.errors.is_empty())
}

/// At a terminal, an unfinished expression goes on in the next line, until that line is empty.
fn read_lines() -> io::Result<bool> {
    let is_terminal = io::stdin().is_terminal();
    let mut lines = io::stdin().lock().split(b'\n');
    let mut input = String::new();
    let mut is_correct = true;
    loop {
        if is_terminal {
            eprint!("{}", if input.is_empty() { "> " } else { ". " });
        }
        let bytes = lines.next().transpose()?;
        let line = String::from_utf8_lossy(bytes.as_deref().unwrap_or_default());
        input += line.trim_start_matches('\u{FEFF}').trim_end();
        if is_terminal && !line.trim().is_empty() && is_unfinished(&input) {
            input.push('\n');
        } else if !input.is_empty() {
            is_correct &= evaluate(&std::mem::take(&mut input))?;
        }
        if bytes.is_none() {
            return Ok(is_correct || is_terminal);
        }
    }
}

/// Whether every token fits, but more must follow.
fn is_unfinished(input: &str) -> bool {
    let mut parser = calc::Parser::new();
    calc::tokenize(input)
        .all(|(token, span)| token.is_ok_and(|token| parser.feed(token, span).is_ok()))
        && !parser.is_complete()
}
