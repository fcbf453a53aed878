//! The elements of a rule, once their names are resolved.

use crate::grammar::form::Bindings;
use crate::grammar::{Annotations, Form, Grammar, Operation, Recipe, SymbolId, Type};
use crate::lists::CollectVec;
use crate::source::Span;
use crate::syntax::ast::Text;
use std::rc::Rc;
use std::sync::Arc;

/// A resolved element of a rule.
#[derive(Clone)]
pub enum Part {
    Symbol(SymbolId),
    Inline(Rc<Inline>),
}

/// An alternative with its elements resolved.
pub struct Production {
    pub parts: Vec<Part>,
    pub operation: Operation,
    pub precedence: Option<SymbolId>,
    pub annotations: Annotations,
    pub span: Span,
}

/// The arguments of the rule with parameters that is being expanded.
pub type Arguments<'a> = [(&'a str, Part)];

/// An instance of an `%inline` rule.
pub struct Inline {
    pub name: String,
    pub form: Form,
    pub ty: Option<Type>,
    pub expansions: Vec<Expansion>,
}

/// A right side with nothing left to inline.
pub struct Expansion {
    pub rhs: Vec<SymbolId>,
    pub recipe: Arc<Recipe>,
    /// From `%prec` only.
    pub precedence: Option<SymbolId>,
    pub operator_span: Span,
    pub annotations: Annotations,
    pub size: usize,
}

impl Part {
    pub fn name<'a>(&'a self, grammar: &'a Grammar) -> &'a str {
        match self {
            Self::Symbol(symbol) => grammar.name(*symbol),
            Self::Inline(inline) => &inline.name,
        }
    }

    pub fn form(&self, grammar: &Grammar) -> Form {
        match self {
            Self::Symbol(symbol) => grammar.form(*symbol),
            Self::Inline(inline) => inline.form.clone(),
        }
    }

    pub fn ty<'a>(&'a self, grammar: &'a Grammar) -> Option<&'a Type> {
        match self {
            // `error` gets its type only once an action reads it.
            Self::Symbol(SymbolId::ERROR) => None,
            Self::Symbol(symbol) => grammar.symbols[*symbol].ty.as_ref(),
            Self::Inline(inline) => inline.ty.as_ref(),
        }
    }
}

impl Production {
    pub fn derived(parts: Vec<Part>, operation: Operation, span: Span) -> Self {
        Self { parts, operation, precedence: None, annotations: Annotations::default(), span }
    }
}

pub fn argument<'p>(arguments: &'p Arguments, parameter: &str) -> Option<&'p Part> {
    arguments.iter().find(|(name, _)| *name == parameter).map(|(_, part)| part)
}

/// In a type, a parameter stands for its argument's type.
pub fn substitute(tag: &Text, arguments: &Arguments, grammar: &Grammar) -> Type {
    if arguments.is_empty() {
        return Type::written(tag);
    }
    let types = arguments.iter().map(|(name, part)| (*name, part.ty(grammar))).collect_vec();
    Type::filled_in(tag, &types)
}

/// Gives forms the arguments of the rule that is being expanded.
pub struct Scope<'a> {
    pub arguments: &'a Arguments<'a>,
    pub grammar: &'a Grammar,
}

impl Bindings for Scope<'_> {
    fn form(&self, parameter: &str) -> Option<Form> {
        argument(self.arguments, parameter).map(|part| part.form(self.grammar))
    }

    fn ty(&self, tag: &Text) -> String {
        substitute(tag, self.arguments, self.grammar).key()
    }
}
