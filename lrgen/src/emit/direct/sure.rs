//! Where a parser that recovers may reduce on a token without testing it first.
//!
//! A token *surely fits* in a state if that shifts it, or reduces by a rule after which it surely fits in
//! every state that the GOTO can lead to. This is the greatest solution of that equation.

use super::survey::Survey;
use crate::automaton::StateId;
use crate::emit::items;
use crate::emit::lines::Lines;
use crate::emit::semantics::matching;
use crate::grammar::{Reference, SymbolId};
use codegen::Function;
use lrgen_runtime::__private::Action;
use std::collections::HashMap;

/// The items of `Semantics` that let recovery run direct code. There are none if it must not.
pub(super) fn items(survey: &Survey) -> Lines {
    let Survey { grammar, table, .. } = *survey;
    let steers =
        grammar.has_action_with(Reference::Reject) || grammar.has_action_with(Reference::Clearin);
    if steers || !grammar.bindings.is_empty() {
        return Lines::default();
    }
    let mut groups: Vec<(Vec<SymbolId>, String)> = Vec::new();
    for (state, tokens) in table.state_ids().zip(sure_tokens(survey)) {
        let may_reduce = !table.rows[state].state.reductions.is_empty();
        if may_reduce && !survey.is_defaulted(state) && !tokens.is_empty() {
            match groups.iter_mut().find(|group| group.0 == tokens) {
                Some((_, states)) => *states += &format!(" | {state}"),
                None => groups.push((tokens, state.to_string())),
            }
        }
    }
    let mut arms = Lines::default();
    for (tokens, states) in groups {
        arms.line(format!(
            "{states} => ::core::matches!(terminal, {}),",
            survey.names.pattern(&tokens)
        ));
    }
    let mut signature = Function::new("surely_fits");
    signature.attr("inline(always)").arg("state", "lr::StateId").arg("terminal", "lr::TerminalId");
    let mut lines = Lines::of("const RECOVERS_DIRECTLY: bool = true;");
    lines.paragraph(Lines::of(
        "// `parse_recovering` tests a token before it reduces on it, unless this holds.",
    ));
    lines.append(items::function(signature.ret("bool"), matching("state", arms, "false")));
    lines
}

/// For each state, the tokens that surely fit.
fn sure_tokens(survey: &Survey) -> Vec<Vec<SymbolId>> {
    let (grammar, table) = (survey.grammar, survey.table);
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
