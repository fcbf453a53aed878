//! `lrgen rewrite`

use super::output::{self, Output};
use super::{Session, Verdict, progress};
use crate::diagnostic::{Concern, Diagnostics};
use crate::grammar::MAX_LOOKAHEAD;
use crate::rewrite;
use crate::syntax::{self, Dialect};
use crate::workbench::plain;
use anyhow::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    pub grammar: PathBuf,
    /// The most tokens of lookahead that the grammar may need
    #[arg(long, short = 'k', default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_LOOKAHEAD)))]
    max_k: u32,
    /// Show on standard error which rules each step replaces
    #[arg(long)]
    steps: bool,
    /// [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(mut session: Session, options: &Options, output: &mut Output) -> Result<Verdict> {
    let text = rewritten(&mut session, options);
    session.deliver(text, options.output.as_deref(), output)
}

fn rewritten(session: &mut Session, options: &Options) -> Option<String> {
    let mut grammar = session.grammar(Concern::Parser)?;
    (grammar.settings.lookahead, grammar.settings.is_glr) = (None, false);
    let mut analysis = session.analyse(grammar)?;
    let k = options.max_k as usize;
    let rewriting =
        progress::showing("rewriting", || rewrite::rewrite(&analysis.grammar, &analysis.table, k));
    let rewriting = rewriting
        .map_err(|it| session.diagnostics.push(it.diagnostic(&analysis.grammar, k)))
        .ok()?;

    analysis
        .table
        .conflicts
        .retain(|it| rewrite::Rewriting::leaves(&rewriting.ambiguities, &analysis.grammar, it));
    analysis.report_conflicts(&session.source, &mut session.diagnostics, &mut |explainer, it| {
        Some(explainer.explain(it))
    });
    if session.diagnostics.has_errors() {
        return None;
    }
    if options.steps {
        output::complain(plain::steps(&rewriting.grammar, &rewriting.steps).trim_end());
    }
    let file = syntax::parse(&session.source, Dialect::Yacc, &mut Diagnostics::default());
    Some(plain::write(&session.source, &file, &rewriting.grammar))
}
