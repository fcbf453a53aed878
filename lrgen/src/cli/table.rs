//! `lrgen table`

use super::output::{Format, Output, TABULAR};
use super::{Session, Verdict};
use crate::analysis::Analysis;
use crate::diagnostic::Concern;
use anyhow::Result;

pub fn run(mut session: Session, output: &mut Output) -> Result<Verdict> {
    let format: Format = output.format(&TABULAR)?;
    let analysis: Option<Analysis> =
        session.grammar(Concern::Rules).and_then(|grammar| session.analyse(grammar));
    let verdict: Verdict = session.report();
    let Some(Analysis { grammar, table, .. }) = &analysis else { return Ok(verdict) };
    if format == Format::Text {
        grammar.useful_rules().try_for_each(|(rule, _)| {
            output.line(format!("{rule:>3}  {}", grammar.rule_text(rule)))
        })?;
        output.line("")?;
    }
    output.table(format, table.grid(grammar))?;
    Ok(verdict)
}
