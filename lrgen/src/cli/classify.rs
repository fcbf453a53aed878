//! `lrgen classify`

use super::output::{Format, Output, tabular};
use super::{Session, Verdict, progress};
use crate::diagnostic::Concern;
use crate::workbench::methods::classes::{Class, classify};
use anyhow::Result;
use serde_json::{Map, Value};

pub fn run(mut session: Session, max_k: usize, output: &mut Output) -> Result<Verdict> {
    let format = output.format(&tabular(Format::Json))?;
    // Each class expands the shorthand in its own way.
    session.method = None;
    let grammar = session.grammar(Concern::Rules);
    let verdict = session.report();
    let Some(grammar) = grammar else { return Ok(verdict) };
    let classes = progress::showing("classifying", || classify(grammar, max_k));
    if format == Format::Json {
        let (mut result, mut reasons) = (Map::new(), Map::new());
        for Class { key, membership, .. } in &classes {
            let (answer, reason) = membership.answer();
            result.insert(key.clone(), (answer != "unknown").then_some(answer == "yes").into());
            if !reason.is_empty() {
                reasons.insert(key.clone(), Value::from(reason));
            }
        }
        result.insert("reasons".to_owned(), reasons.into());
        output.json(&result.into())?;
    } else {
        let rows = classes
            .iter()
            .map(|class| [&class.title, class.membership.answer().0, class.membership.answer().1]);
        output.table(
            format,
            [["class", "member", "reason"]]
                .into_iter()
                .chain(rows)
                .map(|row| row.map(str::to_owned).into()),
        )?;
    }
    Ok(verdict)
}
