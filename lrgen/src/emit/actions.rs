//! The user's code: each block becomes a function of the values that it uses.

use super::function::Function;
use super::{Emitter, Lines};
use crate::grammar::{Action, ActionId, ActionKind, Operand, Operation, Recipe, Reference};
use std::collections::BTreeSet;

/// Something that an action's function takes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Input {
    Value(usize),
    Span(usize),
    WholeSpan,
    Text,
    Source,
    Comments,
    Control,
    /// An index into the `%parse-param`s.
    Parameter(usize),
}

impl Emitter<'_> {
    pub(super) fn function_name(&self, id: ActionId) -> String {
        let prefix = match self.grammar.actions[id].kind {
            ActionKind::Final | ActionKind::MidRule => "action",
            ActionKind::Placeholder => {
                let symbol = self.grammar.symbols.iter().position(|it| it.placeholder == Some(id));
                return format!("placeholder_{}", self.names.locals[symbol.unwrap_or(0)]);
            }
            ActionKind::Conversion => "lr_value",
            ActionKind::Condition => "condition",
        };
        format!("{prefix}_{}", id.0 + 1)
    }

    pub(super) fn inputs(&self, action: &Action) -> Vec<Input> {
        let parameters = action.parameters.iter().map(|&index| Input::Parameter(index));
        if action.kind == ActionKind::Conversion {
            return [Input::Text].into_iter().chain(parameters).collect();
        }
        let input = |reference: &Reference| match *reference {
            Reference::Value(position) => Some(Input::Value(position)),
            Reference::Span(position) => Some(Input::Span(position)),
            Reference::WholeSpan => Some(Input::WholeSpan),
            Reference::Source => Some(Input::Source),
            Reference::Comments => Some(Input::Comments),
            Reference::Errok | Reference::Clearin | Reference::Reject | Reference::Report => {
                Some(Input::Control)
            }
            Reference::Result | Reference::Text | Reference::Verbatim => None,
        };
        let mut inputs: BTreeSet<Input> = action.references.iter().filter_map(input).collect();
        if action.inherits_result() {
            inputs.insert(Input::Value(0));
        }
        inputs.into_iter().chain(parameters).collect()
    }

    /// The call of an action's function, from a method of `receiver`. `operand` gives the
    /// expressions for values and spans.
    pub(super) fn call(
        &self,
        id: ActionId,
        receiver: &str,
        operand: &mut dyn FnMut(Input) -> String,
    ) -> String {
        let argument = |input: Input| match input {
            Input::Source => format!("{receiver}.source"),
            Input::Comments => format!("&{receiver}.comments"),
            Input::Parameter(index) => {
                self.lend_parameter(index, &format!("{receiver}.{}", self.parameter(index).field))
            }
            other => operand(other),
        };
        let arguments: Vec<String> =
            self.inputs(&self.grammar.actions[id]).into_iter().map(argument).collect();
        format!("Self::{}({})", self.function_name(id), arguments.join(", "))
    }

    /// The tokens' blocks as free functions, and an `impl` with the other blocks.
    pub(super) fn actions(&self, lines: &mut Lines) {
        let grammar = self.grammar;
        let function = |id: ActionId| Function::new(self, id);
        let conversions = grammar.lexed_tokens().filter_map(|it| grammar.symbols[it].conversion);
        let conversions: Vec<Function> = conversions.map(function).collect();
        let methods: Vec<Function> = self.reachable_actions().into_iter().map(function).collect();
        if conversions.is_empty() && methods.is_empty() {
            return;
        }
        lines.heading(
            "Actions",
            "Each block of code in the grammar is a function of the values that it uses. `lr::may_change!` only keeps\n\
             rustc from warning of a needless `mut`, and `lr::succeed!` returns the value of a block as `Ok`.",
        );
        for function in conversions {
            lines.line("");
            allow(lines, function.unmendable_lints());
            lines.line("#[inline]");
            function.write(lines);
        }
        if methods.is_empty() {
            return;
        }
        let mut lints: BTreeSet<&str> =
            methods.iter().flat_map(Function::unmendable_lints).collect();
        if self.generics.names().any(|name| name.starts_with('\'')) {
            lints.extend(["single_use_lifetimes", "clippy::elidable_lifetime_names"]);
        }
        lines.line("");
        allow(lines, Vec::from_iter(lints));
        lines.open(format!("{} {{", self.values_impl("")));
        for (index, function) in methods.iter().enumerate() {
            if index > 0 {
                lines.line("");
            }
            function.write(lines);
        }
        lines.close("}");
    }

    /// The blocks that the parser can run. A function for any other would be dead code.
    fn reachable_actions(&self) -> BTreeSet<ActionId> {
        let grammar = self.grammar;
        let powers =
            grammar.bindings.iter().filter(|it| self.table.binds(grammar, it.0)).map(|it| it.1);
        let conditions = grammar.reclassifications.iter().map(|it| it.condition).chain(powers);
        let valued = self.stacks.fields().flat_map(|(_, symbols)| symbols);
        let placeholders = valued.filter_map(|&it| grammar.symbols[it].placeholder);
        let mut reachable: BTreeSet<ActionId> = conditions.chain(placeholders).collect();
        let mut recipes: Vec<&Recipe> =
            grammar.useful_rules().map(|(_, rule)| &*rule.recipe).collect();
        while let Some(recipe) = recipes.pop() {
            if let Operation::Action(action) = recipe.operation {
                reachable.insert(action);
            }
            for operand in &recipe.operands {
                if let Operand::Inlined(inner) = operand {
                    recipes.push(inner);
                }
            }
        }
        reachable
    }
}

fn allow(lines: &mut Lines, lints: Vec<&str>) {
    if !lints.is_empty() {
        lines.line(format!("#[allow({})]", lints.join(", ")));
    }
}
