//! The value stacks: one `Vec` for each type, so that a value needs no tag, takes only its own
//! size, and punctuation takes nothing.

use super::names::{Unique, plain};
use super::{ALLOWED, Emitter, Lines, comment};
use crate::grammar::{Grammar, Reference, SymbolId, Type};
use crate::rust_type::INPUT;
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
    /// Where `LrValues` keeps it.
    pub field: String,
}

impl Emitter<'_> {
    /// The source text if an action reads it, then the `%parse-param`s.
    pub(super) fn arguments(&self) -> Vec<Argument> {
        let source = self.needs_source().then(|| Argument {
            name: self.local("source"),
            ty: format!("&{INPUT} str"),
            field: "source".to_owned(),
        });
        let parameters =
            self.grammar.settings.parameters.iter().zip(&self.generics.parameter_types);
        let parameters = parameters.map(|(it, ty)| Argument {
            name: it.name.clone(),
            ty: ty.clone(),
            field: format!("{}_parameter", it.name),
        });
        source.into_iter().chain(parameters).collect()
    }

    pub(super) fn needs_source(&self) -> bool {
        self.grammar.actions.iter().any(|action| action.uses(Reference::Source))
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
        for Argument { field, ty, .. } in self.arguments() {
            lines.line(format!("{field}: {ty},"));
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
        for Argument { field, name, .. } in self.arguments() {
            fields.push(format!("{field}: {name}"));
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
