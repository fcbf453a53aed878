//! What the caller gives every entry point after the input, and how the blocks get at it.

use crate::grammar::{Action, Grammar};
use crate::lists::CollectVec;
use crate::rust_type::{INPUT, mutable_referent};

pub struct Argument {
    pub name: String,
    pub ty: String,
    /// Where `LrValues` keeps it, as what type, and the expression that makes that from `name`.
    pub field: String,
    pub field_type: String,
    pub field_value: String,
}

/// The source text if an action reads it, then the `%parse-param`s.
pub fn arguments(grammar: &Grammar) -> Vec<Argument> {
    let mut arguments = Vec::new();
    if grammar.actions.iter().any(Action::reads_source) {
        let (name, ty) = (local(grammar, "source"), format!("&{INPUT} {}", grammar.input_type()));
        let (field, field_type, field_value) = ("source".to_owned(), ty.clone(), name.clone());
        arguments.push(Argument { name, ty, field, field_type, field_value });
    }
    arguments.extend((0..grammar.settings.parameters.len()).map(|it| parameter(grammar, it)));
    arguments
}

/// The `%parse-param`s that the blocks of tokens use.
pub fn of_lexer(grammar: &Grammar) -> Vec<Argument> {
    grammar.lexer_parameters().into_iter().map(|index| parameter(grammar, index)).collect_vec()
}

pub fn parameter(grammar: &Grammar, index: usize) -> Argument {
    let name = grammar.settings.parameters[index].name.clone();
    let ty = grammar.generics.parameter_types[index].clone();
    let (field_type, field_value) = match shared_referent(grammar, index) {
        Some((lifetime, referent)) => {
            (format!("lr::Shared<{lifetime}, {referent}>"), format!("lr::Shared::new({name})"))
        }
        None => (ty.clone(), name.clone()),
    };
    Argument { field: format!("{name}_parameter"), name, ty, field_type, field_value }
}

/// The argument for a block that uses a `%parse-param`, which is kept in `place`.
pub fn lend(grammar: &Grammar, index: usize, place: &str) -> String {
    if shared_referent(grammar, index).is_some() {
        format!("&mut *{place}.lend()")
    } else if grammar.generics.parameter_types[index].starts_with('&') {
        place.to_owned()
    } else {
        format!("::core::clone::Clone::clone(&{place})")
    }
}

/// The lifetime and the referent of a mutable reference that the lexer needs as well as the actions.
fn shared_referent(grammar: &Grammar, index: usize) -> Option<(&str, &str)> {
    let referent = mutable_referent(&grammar.generics.parameter_types[index])?;
    grammar.lexer_parameters().contains(&index).then_some(referent)
}

/// `name`, changed if a `%parse-param` has it.
pub fn local(grammar: &Grammar, name: &str) -> String {
    let mut name = name.to_owned();
    while grammar.settings.parameters.iter().any(|it| it.name == name) {
        name.push('_');
    }
    name
}
