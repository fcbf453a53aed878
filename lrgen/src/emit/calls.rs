//! What the function for a block of the user's code takes, and how it is called.

use super::names::Names;
use super::parameters;
use crate::grammar::{Action, ActionId, ActionKind, Grammar, Reference};
use crate::index::distinct;
use crate::lists::CollectVec;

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

/// In order.
pub fn inputs(action: &Action) -> Vec<Input> {
    let mut inputs = action.parameters.iter().map(|&it| Input::Parameter(it)).collect_vec();
    if action.kind == ActionKind::Conversion {
        inputs.push(Input::Text);
    } else if action.inherits_result() {
        inputs.push(Input::Value(0));
    }
    for reference in &action.references {
        inputs.push(match *reference {
            Reference::Value(position) => Input::Value(position),
            Reference::Span(position) => Input::Span(position),
            Reference::WholeSpan => Input::WholeSpan,
            Reference::Source => Input::Source,
            Reference::Comments => Input::Comments,
            Reference::Errok | Reference::Clearin | Reference::Reject | Reference::Report => {
                Input::Control
            }
            Reference::Result | Reference::Text | Reference::Verbatim => continue,
        });
    }
    distinct(inputs)
}

/// The call of an action's function, from a method of `receiver`. `operand` gives the expressions for
/// values and spans.
pub fn call(
    grammar: &Grammar,
    names: &Names,
    id: ActionId,
    receiver: &str,
    operand: &dyn Fn(Input) -> String,
) -> String {
    let argument = |input: Input| match input {
        Input::Source => format!("{receiver}.source"),
        Input::Comments => format!("&{receiver}.comments"),
        Input::Parameter(index) => {
            let place = format!("{receiver}.{}", parameters::parameter(grammar, index).field);
            parameters::lend(grammar, index, &place)
        }
        other => operand(other),
    };
    let arguments = inputs(&grammar.actions[id]).into_iter().map(argument).collect_vec();
    format!("Self::{}({})", names.function(id), arguments.join(", "))
}
