//! Where a parser that recovers may reduce on a token without testing it first.
//!
//! A token *surely fits* in a state if that shifts it, or reduces by a rule after which it surely fits in
//! every state that the GOTO can lead to. This is the greatest solution of that equation.

use super::survey::Survey;
use crate::automaton::StateId;
use crate::emit::Lines;
use crate::grammar::{Reference, SymbolId};
use lrgen_runtime::__private::Action;
use std::collections::{BTreeMap, HashMap};

pub(super) fn write(survey: &Survey, lines: &mut Lines) {
    let (emitter, grammar) = (survey.emitter, survey.emitter.grammar);
    let steers = |reference| grammar.actions.iter().any(|action| action.uses(reference));
    if steers(Reference::Reject) || steers(Reference::Clearin) || !grammar.bindings.is_empty() {
        return;
    }
    let mut arms = BTreeMap::<Vec<SymbolId>, Vec<String>>::new();
    for (state, tokens) in emitter.table.state_ids().zip(sure_tokens(survey)) {
        let may_reduce = !emitter.table.rows[state].state.reductions.is_empty();
        if may_reduce && !survey.is_defaulted(state) && !tokens.is_empty() {
            arms.entry(tokens).or_default().push(state.to_string());
        }
    }
    lines.line("const RECOVERS_DIRECTLY: bool = true;");
    lines.line("");
    lines.line("#[inline(always)] // `parse_recovering` tests a token before it reduces on it, unless this holds.");
    lines.open("fn surely_fits(state: lr::StateId, terminal: lr::TerminalId) -> bool {");
    lines.open("match state {");
    for (tokens, states) in arms {
        lines.line(format!(
            "{} => ::core::matches!(terminal, {}),",
            states.join(" | "),
            emitter.pattern(&tokens)
        ));
    }
    lines.line("_ => false,");
    lines.close("}");
    lines.close("}");
}

/// For each state, the tokens that surely fit.
fn sure_tokens(survey: &Survey) -> Vec<Vec<SymbolId>> {
    let (grammar, table) = (survey.emitter.grammar, survey.emitter.table);
    let mut sure = vec![Vec::new(); table.rows.len()];
    let mut gotos = HashMap::new();
    for token in grammar.lexed_tokens() {
        let mut doubtful: Vec<StateId> = Vec::new();
        // For each state, those whose reductions on `token` may lead there.
        let mut sources = vec![Vec::new(); table.rows.len()];
        for state in table.state_ids() {
            match survey.tables.action(state.0 as u16, token.0 as u16) {
                Action::Shift(_) => {}
                Action::Reduce(number) => {
                    let rule = &grammar.rules[usize::from(number)];
                    let find = || survey.gotos(&survey.under(&[state], rule.rhs.len()), rule.lhs);
                    for &target in &*gotos.entry((state, number)).or_insert_with(find) {
                        sources[target].push(state);
                    }
                }
                _ => doubtful.push(state),
            }
        }
        let mut is_sure = vec![true; table.rows.len()];
        while let Some(state) = doubtful.pop() {
            if std::mem::take(&mut is_sure[state]) {
                doubtful.extend(&sources[state]);
            }
        }
        for state in table.state_ids().filter(|&state| is_sure[state]) {
            sure[state].push(token);
        }
    }
    sure
}
