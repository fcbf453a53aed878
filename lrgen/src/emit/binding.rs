//! The method of `Semantics` that compares the binding powers of two operators.

use super::semantics::method;
use super::{Emitter, Lines};
use crate::grammar::{RuleId, SymbolId};
use crate::index::distinct;
use std::collections::BTreeMap;

impl Emitter<'_> {
    pub(super) fn binding_method(&self, lines: &mut Lines) {
        if self.table.bindings.is_empty() {
            return;
        }
        let mut choices: BTreeMap<(RuleId, SymbolId), Vec<String>> = BTreeMap::new();
        for choice in &self.table.bindings {
            choices
                .entry((choice.rules[0], choice.terminal))
                .or_default()
                .push(choice.state.to_string());
        }
        lines.line("");
        lines.line("const BINDS: bool = true;");
        let doc = "Where `%binding` decides: the rule to reduce by, its operator's right power, and the token's left power.";
        let signature = "fn bind(&mut self, state: lr::StateId, token: &Self::Token) -> lr::Option<(lr::RuleId, u16, u16)>";
        method(lines, doc, signature, |lines| {
            lines.open("match (state, token) {");
            for ((rule, terminal), states) in choices {
                let (pattern, value) = match self.grammar.payload(terminal) {
                    Some(_) => self.binding(terminal),
                    None => (self.any_value(terminal), String::new()),
                };
                let (right, left) =
                    (self.right_power(rule, terminal), self.powers(terminal, &value));
                lines.line(format!(
                    "({}, {pattern}) => lr::Some(({rule}, {right}, {left}.0)),",
                    distinct(states).join(" | ")
                ));
            }
            lines.line("_ => lr::None,");
            lines.close("}");
        });
    }

    /// The operator's value is on its stack, under those of the later symbols of its type.
    fn right_power(&self, rule: RuleId, terminal: SymbolId) -> String {
        let position = self.grammar.bound_operator(rule, terminal).unwrap_or_default();
        let symbols = &self.grammar.rules[rule].rhs[position..];
        let field = self.stacks.field(symbols[0]);
        let above = symbols.iter().filter(|&&it| self.stacks.field(it) == field).count();
        let value = field
            .map_or(String::new(), |field| format!("&self.{field}[self.{field}.len() - {above}]"));
        format!("{}.1", self.powers(symbols[0], &value))
    }

    fn powers(&self, token: SymbolId, value: &str) -> String {
        self.grammar
            .binding(token)
            .map_or(String::new(), |block| self.call(block, "self", &mut |_| value.to_owned()))
    }
}
