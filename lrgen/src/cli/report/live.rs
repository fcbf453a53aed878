//! The report for `lrgen serve`, which has a box for input and follows the grammar.

use super::{assemble, describe, traced};
use crate::analysis::Analysis;
use crate::cli::Session;
use crate::diagnostic::Concern;
use crate::grammar::{Grammar, Lexer};
use crate::workbench::input::Input;
use anyhow::Result;
use serde_json::{Value, json};

pub struct Live {
    /// With the page's data.
    analysis: Option<(Analysis, Value)>,
    /// What is wrong with the file, as text.
    problems: String,
    is_glr: bool,
}

impl Live {
    pub fn new(session: Result<Session>) -> Self {
        let mut session = match session {
            Ok(session) => session,
            Err(error) => {
                return Self {
                    analysis: None,
                    problems: format!("error: {error:#}"),
                    is_glr: false,
                };
            }
        };
        let mut is_glr = false;
        let analysis = session.grammar(Concern::Rules).and_then(|mut grammar| {
            is_glr = std::mem::take(&mut grammar.settings.is_glr);
            session.analyse(grammar)
        });
        let analysis =
            analysis.map(|it| (describe(&session, &it), it)).map(|(data, it)| (it, data));
        Self { analysis, problems: session.diagnostics.render(&session.source), is_glr }
    }

    pub fn page(&self, version: u64, max_input_bytes: u64) -> String {
        let live = json!({ "version": version.to_string(), "problems": self.problems, "maxBytes": max_input_bytes });
        assemble(self.analysis.as_ref().map_or(&Value::Null, |it| &it.1), Some(&live))
    }

    pub fn parse(&self, text: String) -> Value {
        let analysis = self.analysis.as_ref().map(|it| &it.0).filter(|it| !it.grammar.is_cyclic);
        let trace = analysis.and_then(|it| traced(it, &input(&it.grammar, text), self.is_glr).ok());
        trace.unwrap_or_else(|| json!({ "steps": [], "total": 0, "errors": ["this grammar cannot be run"], "tree": [] }))
    }
}

fn input(grammar: &Grammar, text: String) -> Input {
    match &grammar.lexer {
        Lexer::Generated(lexicon) if grammar.settings.bytes.is_some() => {
            Input::lex_bytes(lexicon, text.into_bytes())
        }
        _ => Input::lex(grammar, text),
    }
}
