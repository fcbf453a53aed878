//! Runs a program in a small language with variables, `if`, `while` and `print`. The argument is a
//! file or the program itself; without one, the program is read from standard input.

mod ast;
mod run;
mod token;

use run::Failure;
use std::io;
use std::process::ExitCode;

lrgen_runtime::include_parser!(grammar);

fn main() -> ExitCode {
    let argument = std::env::args_os().nth(1).map(|it| it.to_string_lossy().into_owned());
    let source = match argument.filter(|it| it != "-") {
        Some(text) if text.contains([';', '{']) && !std::path::Path::new(&text).exists() => {
            Ok(text)
        }
        Some(path) => std::fs::read_to_string(path),
        None => io::read_to_string(io::stdin()),
    };
    match source
        .map_err(|error| format!("error: cannot read the program: {error}"))
        .and_then(|it| execute(&it))
    {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

/// A program with syntax errors is not run, but all of them are reported.
fn execute(source: &str) -> Result<(), String> {
    let mut ast = ast::Ast::default();
    let parsed = grammar::parse_recovering(source, &mut ast);
    let Some(program) = parsed.value.filter(|_| parsed.errors.is_empty()) else {
        return Err(parsed
            .errors
            .iter()
            .map(|error| error.render(source))
            .collect::<Vec<String>>()
            .join("\n\n"));
    };
    match run::run(&ast, program, &mut io::stdout().lock()) {
        Err(Failure::Program(message, offset)) => {
            Err(format!("error at {}: {message}", lrgen_runtime::Position::of(source, offset)))
        }
        Err(Failure::Output(error)) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("error: {error}"))
        }
        _ => Ok(()),
    }
}
