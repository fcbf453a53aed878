//! The value stacks: one `Vec` for each type, so that a value needs no tag, takes only its own
//! size, and punctuation takes nothing.

use super::names::{Unique, plain};
use super::{ALLOWED, Emitter, Lines, comment};
use crate::grammar::{Action, Grammar, SymbolId, Type};
use crate::rust_type::{INPUT, mutable_referent};
use crate::text::enumeration;
use std::collections::HashMap;

pub struct Stacks {
    list: Vec<Stack>,
    /// For each symbol, an index into `list`.
    indexes: Vec<Option<usize>>,
}

struct Stack {
    field: String,
    ty: Type,
    symbols: Vec<SymbolId>,
}

impl Stacks {
    pub fn new(grammar: &Grammar) -> Self {
        let mut stacks = Self { list: Vec::new(), indexes: vec![None; grammar.symbols.len()] };
        let (mut by_type, mut fields) = (HashMap::<String, usize>::new(), Unique::default());
        for id in grammar.terminals().chain(grammar.useful_nonterminals()) {
            let Some(ty) = &grammar.symbols[id].ty else { continue };
            let index = *by_type.entry(ty.code.split_whitespace().collect()).or_insert_with(|| {
                let words = ty.text.replace(INPUT, "").replace('_', " ").to_lowercase();
                let field = fields.claim(
                    format!("{}_values", plain(&words).replace("Token", "t").trim_matches('_'))
                        .trim_matches('_')
                        .to_owned(),
                );
                stacks.list.push(Stack { field, ty: ty.clone(), symbols: Vec::new() });
                stacks.list.len() - 1
            });
            stacks.list[index].symbols.push(id);
            stacks.indexes[id] = Some(index);
        }
        stacks
    }

    /// The field that holds the values of `symbol`, if it has any.
    pub fn field(&self, symbol: SymbolId) -> Option<&str> {
        self.indexes[symbol].map(|index| self.list[index].field.as_str())
    }

    pub fn types(&self) -> impl Iterator<Item = &Type> {
        self.list.iter().map(|stack| &stack.ty)
    }

    /// Each field, with the symbols whose values it holds.
    pub fn fields(&self) -> impl Iterator<Item = (&str, &[SymbolId])> {
        self.list.iter().map(|stack| (stack.field.as_str(), stack.symbols.as_slice()))
    }
}

/// Something that the caller gives every entry point, after the input.
pub struct Argument {
    pub name: String,
    pub ty: String,
    /// Where `LrValues` keeps it, as what type, and the expression that makes that from `name`.
    pub field: String,
    pub field_type: String,
    pub field_value: String,
}

impl Emitter<'_> {
    /// The source text if an action reads it, then the `%parse-param`s.
    pub(super) fn arguments(&self) -> Vec<Argument> {
        let mut arguments = Vec::new();
        if self.grammar.actions.iter().any(Action::reads_source) {
            let (name, ty) =
                (self.local("source"), format!("&{INPUT} {}", self.grammar.input_type()));
            let (field_type, field_value) = (ty.clone(), name.clone());
            arguments.push(Argument {
                name,
                ty,
                field: "source".to_owned(),
                field_type,
                field_value,
            });
        }
        arguments.extend((0..self.grammar.settings.parameters.len()).map(|it| self.parameter(it)));
        arguments
    }

    pub(super) fn parameter(&self, index: usize) -> Argument {
        let (name, ty) =
            (&self.grammar.settings.parameters[index].name, &self.generics.parameter_types[index]);
        let (field_type, field_value) = match self.shared_referent(index) {
            Some((lifetime, referent)) => {
                (format!("lr::Shared<{lifetime}, {referent}>"), format!("lr::Shared::new({name})"))
            }
            None => (ty.clone(), name.clone()),
        };
        Argument {
            name: name.clone(),
            ty: ty.clone(),
            field: format!("{name}_parameter"),
            field_type,
            field_value,
        }
    }

    /// The argument for a block that uses a `%parse-param`, which is kept in `place`.
    pub(super) fn lend_parameter(&self, index: usize, place: &str) -> String {
        if self.shared_referent(index).is_some() {
            format!("&mut *{place}.lend()")
        } else if self.generics.parameter_types[index].starts_with('&') {
            place.to_owned()
        } else {
            format!("::core::clone::Clone::clone(&{place})")
        }
    }

    /// The lifetime and the referent of a mutable reference that the lexer needs as well as the actions.
    fn shared_referent(&self, index: usize) -> Option<(&str, &str)> {
        let referent = mutable_referent(&self.generics.parameter_types[index])?;
        self.grammar.lexer_parameters().contains(&index).then_some(referent)
    }

    /// `name`, changed if a `%parse-param` has it.
    pub(super) fn local(&self, name: &str) -> String {
        let mut name = name.to_owned();
        while self.grammar.settings.parameters.iter().any(|it| it.name == name) {
            name.push('_');
        }
        name
    }

    pub(super) fn value_stacks(&self, lines: &mut Lines) {
        lines.heading(
            "Value stacks",
            "The runtime keeps the stack of states. The values of the symbols on it are kept here, in one `Vec` for\n\
             each type. `reduce_N` replaces the values of the right side of rule N by that of its left side. A rule\n\
             that only passes its value on needs no such function.",
        );
        lines.open("lr::without_lints! {");
        lines.open(format!("struct LrValues{} {{", self.generics.declaration()));
        for Stack { field, ty, symbols } in &self.stacks.list {
            lines.line(comment(&enumeration(&self.grammar.names(symbols))));
            lines.line(format!(
                "{field}: lr::Vec<{}>, // {}",
                ty.code,
                self.location(ty.span.start)
            ));
            if self.is_glr() {
                lines.line(format!("{field}_shelf: lr::Shelf<{}>,", ty.code));
            }
        }
        for Argument { field, field_type, .. } in self.arguments() {
            lines.line(format!("{field}: {field_type},"));
        }
        if self.grammar.reads_comments() {
            lines.line(format!("comments: lr::Comments<{INPUT}, {}>,", self.grammar.input_type()));
        }
        if let Some(marker) = self.generics.marker() {
            lines.line(format!("marker: {marker},"));
        }
        lines.close("}");
        lines.close("}");
        lines.line("");
        lines.line(ALLOWED);
        lines.open(format!("{} {{", self.values_impl("")));
        self.constructor(lines);
        self.reductions(lines);
        lines.close("}");
    }

    fn constructor(&self, lines: &mut Lines) {
        let arguments: Vec<String> =
            self.arguments().iter().map(|it| format!("{}: {}", it.name, it.ty)).collect();
        let mut fields = Vec::new();
        for (field, _) in self.stacks.fields() {
            fields.push(format!("{field}: lr::Vec::new()"));
            if self.is_glr() {
                fields.push(format!("{field}_shelf: lr::Shelf::EMPTY"));
            }
        }
        for Argument { field, field_value, .. } in self.arguments() {
            fields.push(format!("{field}: {field_value}"));
        }
        if self.grammar.reads_comments() {
            let source = self.local("source");
            fields.push(format!(
                "comments: lr::Comments::new(lr_lexer::LEXICON, lr_lexer::longest, {source})"
            ));
        }
        if self.generics.marker().is_some() {
            fields.push("marker: lr::PhantomData".to_owned());
        }
        let (arguments, fields) = (arguments.join(", "), fields.join(", "));
        lines.template(format!(
            "#[inline]
fn new({arguments}) -> Self {{
    Self {{ {fields} }}
}}"
        ));
    }
}
