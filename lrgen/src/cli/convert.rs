//! `lrgen convert`.

use super::output::Output;
use super::session::{self, Session};
use super::{Method, Verdict, is_dash, progress};
use crate::analysis;
use crate::diagnostic::Diagnostics;
use crate::workbench::convert::{self, Conversion};
use crate::workbench::flex::OldCode;
use anyhow::{Result, ensure};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    pub grammar: PathBuf,
    /// [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// A flex file, whose rules become the grammar's lexer
    #[arg(long, value_name = "FILE")]
    lexer: Option<PathBuf>,
    /// Leave the old code and types out, instead of keeping them as comments
    #[arg(long)]
    drop_actions: bool,
}

pub fn run(mut session: Session, options: &Options, output: &mut Output) -> Result<Verdict> {
    let mut scanner = None;
    let mut about_scanner = Diagnostics::default();
    if let Some(path) = &options.lexer {
        ensure!(
            !(is_dash(path) && is_dash(&options.grammar)),
            "only one file can be standard input"
        );
        session.note_input(path);
        let source = session::read(path)?;
        if !analysis::check_size(&source, &mut about_scanner) {
            return Ok(session::report(&about_scanner, &source));
        }
        scanner = Some(source);
    }
    let settings = convert::Options {
        algorithm: session.method.and_then(Method::algorithm),
        old_code: if options.drop_actions { OldCode::Drop } else { OldCode::Comment },
        lexer: scanner.as_ref().map(|source| (source, &mut about_scanner)),
    };
    let Conversion { text, checked } = progress::showing("converting", || {
        convert::convert(&session.source, settings, &mut session.diagnostics)
    });
    if let Some(source) = checked {
        session.source = source;
    }
    session.report();
    if let Some(source) = &scanner {
        session::report(&about_scanner, source);
    }
    session.deliver(text, options.output.as_deref(), output)
}
