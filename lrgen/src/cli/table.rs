//! `lrgen table`

use super::output::{Format, Output, tabular};
use super::{Session, Verdict};
use crate::analysis::Analysis;
use crate::diagnostic::{Concern, Diagnostic, Severity};
use crate::grammar::Grammar;
use anyhow::Result;

pub fn run(mut session: Session, output: &mut Output) -> Result<Verdict> {
    let format = output.format(&tabular(Format::Tsv))?;
    let Some(grammar) = session.grammar(Concern::Rules) else { return Ok(session.report()) };
    if let Some(method) = session.other_method().map(|it| it.table(&grammar)) {
        session.diagnostics.extend(method.obstacle().map(not_in_class));
        let verdict = session.report();
        return write(&grammar, method.grid().into_iter(), format, output).map(|()| verdict);
    }
    let analysis = session.analyse(grammar);
    let verdict = session.report();
    let Some(Analysis { grammar, table, .. }) = &analysis else { return Ok(verdict) };
    write(grammar, table.grid(grammar), format, output).map(|()| verdict)
}

pub fn not_in_class(obstacle: String) -> Diagnostic {
    Diagnostic::new(
        Severity::Warning,
        format!("the grammar is not in this method's class: {obstacle}"),
    )
}

fn write(
    grammar: &Grammar,
    grid: impl Iterator<Item = Vec<String>>,
    format: Format,
    output: &mut Output,
) -> Result<()> {
    if format == Format::Text {
        for (rule, _) in grammar.useful_rules() {
            output.line(format!("{rule:>3}  {}", grammar.rule_text(rule)))?;
        }
        output.line("")?;
    }
    output.table(format, grid)
}
