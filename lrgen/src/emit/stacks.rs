//! The value stacks: one `Vec` for each type, so that a value needs no tag, takes only its own
//! size, and punctuation takes nothing.

use super::Emitter;
use super::names::{Unique, plain};
use crate::grammar::{Grammar, Reference, SymbolId, Type};
use crate::rust_type::INPUT;
use codegen::{Field, Scope};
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
            let index: usize =
                *by_type.entry(ty.code.split_whitespace().collect()).or_insert_with(|| {
                    let words = ty.text.replace(INPUT, "").replace('_', " ").to_lowercase();
                    let field: String = fields.claim(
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
        let is_taken =
            |name: &String| self.grammar.settings.parameters.iter().any(|it| it.name == *name);
        std::iter::successors(Some(name.to_owned()), |name| Some(format!("{name}_")))
            .find(|it| !is_taken(it))
            .unwrap_or_default()
    }

    pub(super) fn value_stacks(&self, scope: &mut Scope) {
        let values = scope.new_struct("LrValues");
        values.doc("The values of the symbols on the parser's stack: one stack for each type.");
        values.allow(
            "dead_code, non_snake_case, clippy::pedantic, clippy::type_complexity, clippy::vec_box",
        );
        self.generics.list().iter().for_each(|generic| _ = values.generic(generic));
        for stack in &self.stacks.list {
            let mut field = Field::new(
                &stack.field,
                format!("lr::Vec<{}> /* {} */", stack.ty.code, self.location(stack.ty.span.start)),
            );
            field.annotation(super::comment(&crate::text::enumeration(
                &self.grammar.names(&stack.symbols),
            )));
            values.push_field(field);
            if self.is_glr() {
                values.field(
                    format!("{}_shelf", stack.field),
                    format!("lr::Shelf<{}>", stack.ty.code),
                );
            }
        }
        self.arguments()
            .iter()
            .for_each(|argument| _ = values.field(&argument.field, &argument.ty));
        self.generics.marker().iter().for_each(|marker| _ = values.field("marker", marker));
    }

    /// The expression that makes an `LrValues` from the [`Self::arguments`], line by line.
    pub(super) fn initial_fields(&self) -> Vec<String> {
        let stacks = self.stacks.fields().map(|(field, _)| format!("{field}: lr::Vec::new(),"));
        let arguments =
            self.arguments().into_iter().map(|it| format!("{}: {},", it.field, it.name));
        let shelves = self
            .stacks
            .fields()
            .filter(|_| self.is_glr())
            .map(|(field, _)| format!("{field}_shelf: lr::Shelf::EMPTY,"));
        stacks
            .chain(shelves)
            .chain(arguments)
            .chain(self.generics.marker().map(|_| "marker: lr::PhantomData,".to_owned()))
            .collect()
    }
}
