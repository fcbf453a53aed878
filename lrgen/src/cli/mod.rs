//! The `lrgen` command: its arguments, and which module does what they ask.

mod cargo;
mod check;
mod classify;
mod convert;
mod diagram;
mod fmt;
mod input;
mod inspect;
mod lsp;
mod output;
mod package;
mod parse;
mod places;
mod progress;
mod report;
mod rewrite;
mod sample;
mod serve;
mod session;
mod sets;
mod states;
mod table;

use crate::Algorithm;
use clap::{Parser, Subcommand, ValueEnum};
use output::{Format, Output};
use session::Session;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  lrgen check src/calc.y                       explain errors and conflicts
  lrgen table src/calc.y --algorithm slr       show ACTION and GOTO
  lrgen parse src/calc.y --tokens 'NUM + NUM' --trace
  lrgen report src/calc.y -o calc.html         all of it on one page
  lrgen convert parser.y -o src/parser.y       start a port from Bison

A file may be given as `-` for standard input.
Exit status: 0 for success, 1 for a rejected grammar or input, 2 for bad usage.";

/// A yacc-style LR parser generator for Rust
#[derive(Parser)]
#[command(name = "lrgen", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    choices: Choices,
    /// The form of the result [default: text at a terminal, and otherwise depends on the command]
    #[arg(long, short, global = true)]
    format: Option<Format>,
}

// How a grammar is to be read. A doc comment here would become the command's description.
#[derive(clap::Args)]
struct Choices {
    /// The parsing method, in place of the grammar's `%define lr.type`
    #[arg(long = "algorithm", short = 'a', value_name = "ALGORITHM", global = true)]
    method: Option<Method>,
    /// The features that `#[cfg]` in the grammar sees, with commas or spaces between them
    #[arg(long, short = 'F', global = true, value_delimiter = ',')]
    features: Vec<String>,
}

#[derive(Subcommand)]
enum Command {
    /// Check a grammar, and explain its conflicts
    #[command(
        after_help = "Examples:\n  lrgen check calc.y\n  lrgen check calc.y --algorithm lalr --format json\n  lrgen check calc.y --errors"
    )]
    Check(check::Options),
    /// Show the parsing table
    #[command(after_help = "Example:\n  lrgen table calc.y --algorithm slr --format markdown")]
    Table { grammar: PathBuf },
    /// Run the tables on some input, without compiling anything
    #[command(
        after_help = "Examples:\n  lrgen parse calc.y input.txt\n  lrgen parse expr.y --tokens 'id + id' --trace"
    )]
    Parse(parse::Options),
    /// Show nullable, FIRST and FOLLOW, or the sets of a precedence method
    #[command(
        after_help = "Examples:\n  lrgen sets expr.y\n  lrgen sets expr.y --algorithm simple-precedence"
    )]
    Sets { grammar: PathBuf },
    /// Show the item sets with their lookaheads
    #[command(
        after_help = "Examples:\n  lrgen states expr.y --format dot | dot -Tsvg > expr.svg\n  lrgen states assign.y --merges"
    )]
    States(states::Options),
    /// Say which classes the grammar is in, and why it is not in the others
    #[command(after_help = "Example:\n  lrgen classify expr.y --max-k 3")]
    Classify {
        grammar: PathBuf,
        /// Test LR(k) up to this k
        #[arg(long, short = 'k', default_value_t = 2, value_parser = clap::value_parser!(u8).range(1..=20))]
        max_k: u8,
    },
    /// Write one HTML page with all there is to see about a grammar
    #[command(after_help = "Example:\n  lrgen report expr.y --tokens 'id + id' -o expr.html")]
    Report(report::Options),
    /// Write the Rust source that the build script would
    #[command(after_help = "Example:\n  lrgen generate calc.y -o src/calc.rs")]
    Generate {
        grammar: PathBuf,
        /// [default: standard output]
        #[arg(long, short, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Turn a Bison, goyacc or grmtools file into a grammar that builds as a recogniser
    #[command(
        after_help = "Examples:\n  lrgen convert gram.y -o src/sql.y\n  lrgen convert gram.y --lexer scan.l --drop-actions"
    )]
    Convert(convert::Options),
    /// Write a grammar that needs more lookahead as one that needs a single token
    #[command(after_help = "Example:\n  lrgen rewrite rules.y --steps -o rules1.y")]
    Rewrite(rewrite::Options),
    /// Make random texts of the language, which between them use every rule
    #[command(after_help = "Example:\n  lrgen sample src/calc.y --count 20 --seed 7")]
    Sample(sample::Options),
    /// Format grammar files
    #[command(after_help = "Examples:\n  lrgen fmt src/calc.y\n  lrgen fmt --check src/*.y")]
    Fmt(fmt::Options),
    /// Run the language server, on standard input and output
    #[command(after_help = "Example:\n  lrgen lsp")]
    Lsp {
        /// Some editors pass this, and it has no effect
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Show the report as a page that follows the grammar and an input
    #[command(after_help = "Example:\n  lrgen serve src/calc.y --port 8000")]
    Serve(serve::Options),
    /// Show the parsers that a package's build script generates
    #[command(after_help = "Example:\n  lrgen inspect -p example-calc | less")]
    Inspect {
        /// [default: the package in this directory, or all of its workspace]
        #[arg(long, short)]
        package: Option<String>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Method {
    Lr0,
    Slr,
    Lalr,
    Ielr,
    #[value(alias = "canonical-lr")]
    Canonical,
    Ll1,
    LlStar,
    SimplePrecedence,
    OperatorPrecedence,
}

impl Method {
    fn algorithm(self) -> Option<Algorithm> {
        match self {
            Self::Lr0 => Some(Algorithm::Lr0),
            Self::Slr => Some(Algorithm::Slr),
            Self::Lalr => Some(Algorithm::Lalr),
            Self::Ielr => Some(Algorithm::Ielr),
            Self::Canonical => Some(Algorithm::Canonical),
            Self::Ll1 | Self::LlStar | Self::SimplePrecedence | Self::OperatorPrecedence => None,
        }
    }
}

/// How a command ends when it could do its work. An `Err` is bad usage, or a failure to read or write.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Success,
    Rejected,
}

/// Whether `path` stands for standard input or output.
fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Runs the command with the process's arguments.
#[must_use]
pub fn main() -> ExitCode {
    let Arguments { command, mut choices, format } = Arguments::parse();
    choices.features =
        choices.features.iter().flat_map(|it| it.split_whitespace()).map(str::to_owned).collect();
    let mut output = Output::new(format);
    let result =
        run(command, &choices, &mut output).and_then(|verdict| output.flush().map(|()| verdict));
    match result {
        Ok(Verdict::Success) => ExitCode::SUCCESS,
        Ok(Verdict::Rejected) => ExitCode::from(1),
        Err(error) => {
            output::complain(&crate::text::printable(&format!("error: {error:#}")));
            ExitCode::from(2)
        }
    }
}

fn run(command: Command, choices: &Choices, output: &mut Output) -> anyhow::Result<Verdict> {
    let open = |path: &PathBuf| Session::open(path, choices);
    let open_lr =
        |path: &PathBuf| open(path).and_then(|session| session.require_lr().map(|()| session));
    match command {
        Command::Check(options) => match &options.grammar {
            Some(grammar) => check::run(open_lr(grammar)?, &options, output),
            None => check::run_cargo_alone(&choices.features, output),
        },
        Command::Fmt(options) => fmt::run(&options),
        Command::Lsp { .. } => lsp::run(choices.features.clone()),
        Command::Serve(options) => serve::run(&options, choices, output),
        Command::Table { grammar } => table::run(open(&grammar)?, output),
        Command::Parse(options) => parse::run(open(&options.grammar)?, &options, output),
        Command::Generate { grammar, output: file } => {
            let mut session = open_lr(&grammar)?;
            let code = session.generate();
            session.deliver(code, file.as_deref(), output)
        }
        Command::Convert(options) => {
            let session = Session::open_alone(&options.grammar, choices)?;
            session.require_lr().and_then(|()| convert::run(session, &options, output))
        }
        Command::Sample(options) => sample::run(open_lr(&options.grammar)?, &options, output),
        Command::Sets { grammar } => sets::run(open(&grammar)?, output),
        Command::Rewrite(options) => rewrite::run(open_lr(&options.grammar)?, &options, output),
        Command::States(options) if choices.method == Some(Method::LlStar) => {
            states::decisions(open(&options.grammar)?, output)
        }
        Command::States(options) => states::run(open_lr(&options.grammar)?, &options, output),
        Command::Classify { grammar, max_k } => {
            classify::run(open(&grammar)?, max_k.into(), output)
        }
        Command::Report(options) => report::run(open_lr(&options.grammar)?, &options, output),
        Command::Inspect { package } => inspect::run(package.as_deref(), &choices.features, output),
    }
}
