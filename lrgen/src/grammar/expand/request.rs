//! The form, the name and the type of the nonterminal that a piece of shorthand asks for.

use super::part::{Arguments, Part, substitute};
use crate::diagnostic::Diagnostic;
use crate::grammar::actions::passed_position;
use crate::grammar::form::{Forms, NoBindings, SEPARATED, SEPARATED1};
use crate::grammar::{Form, Grammar, Type};
use crate::lists::CollectVec;
use crate::source::Span;
use crate::syntax::ast::{Alternative, ElementKind, TypeDeclaration};

/// How many expansions may be under way at once, and how long one's name or type may be. An
/// expansion that would never end passes one of these, and one that a person writes is far below both.
pub const MAX_DEPTH: usize = 100;
const MAX_NAME_LENGTH: usize = 4000;

/// Shorthand that is about to be expanded.
pub struct Request {
    pub form: Form,
    pub name: String,
    /// `None` if it is to be inferred, or there is none.
    pub ty: Option<Type>,
    pub span: Span,
}

impl Request {
    pub fn optional(item: &Part, span: Span, grammar: &Grammar) -> Self {
        Self {
            form: Form::Optional(Box::new(item.form(grammar))),
            name: format!("{}?", item.name(grammar)),
            ty: Some(Type::container("Option", item.ty(grammar), span)),
            span,
        }
    }

    pub fn list(
        item: &Part,
        separator: Option<&Part>,
        may_be_empty: bool,
        span: Span,
        grammar: &Grammar,
    ) -> Self {
        let (call, sign) = if may_be_empty { (SEPARATED, '*') } else { (SEPARATED1, '+') };
        Self {
            form: Form::List {
                item: Box::new(item.form(grammar)),
                separator: separator.map(|it| Box::new(it.form(grammar))),
                may_be_empty,
            },
            name: match separator {
                Some(separator) => call_name(call, &[item.clone(), separator.clone()], grammar),
                None => format!("{}{sign}", item.name(grammar)),
            },
            ty: Some(Type::container("Vec", item.ty(grammar), span)),
            span,
        }
    }

    pub fn is_too_long(&self) -> bool {
        self.name.len().max(Type::text_of(self.ty.as_ref()).len()) > MAX_NAME_LENGTH
    }
}

pub fn call_name(name: &str, given: &[Part], grammar: &Grammar) -> String {
    let names = given.iter().map(|part| part.name(grammar)).collect_vec();
    if given.is_empty() { name.to_owned() } else { format!("{name}({})", names.join(", ")) }
}

/// `%type <…> list(NUM)` is for that instance, and `list(X)` or `list` for any other.
pub fn declared_type(
    types: &[&TypeDeclaration],
    arguments: &Arguments,
    forms: Forms,
) -> Option<Type> {
    let is_exact = |declared: &&&TypeDeclaration| {
        let written = declared.arguments.iter().map(|it| forms.of(it, &NoBindings));
        written.eq(arguments.iter().map(|(_, part)| part.form(forms.grammar)))
    };
    let is_general = |declared: &&&TypeDeclaration| {
        declared.arguments.iter().zip(arguments).all(|(written, (parameter, _))| {
                matches!(&written.kind, ElementKind::Symbol(it) if it.name() == Some(parameter))
            })
    };
    let tagged = || types.iter().filter(|declared| declared.tag.is_some());
    let declared = tagged().find(is_exact).or_else(|| tagged().find(is_general))?;
    Some(substitute(declared.tag.as_ref()?, arguments, forms.grammar))
}

/// The type that all the alternatives have, if they agree.
pub fn infer<'p>(
    alternatives: impl Iterator<Item = (&'p Alternative, &'p [Part])>,
    span: Span,
    grammar: &Grammar,
) -> Option<Type> {
    let mut types = alternatives.map(|(alternative, parts)| {
        let valued = match alternative.split().1 {
            Some(code) => vec![parts.get(passed_position(code)?)?.ty(grammar)?],
            None => parts.iter().filter_map(|part| part.ty(grammar)).collect_vec(),
        };
        match valued[..] {
            [] => None,
            [only] => Some(only.clone()),
            _ => Some(Type::tuple(&valued, span)),
        }
    });
    let first = types.next()??;
    types.all(|ty| ty.is_some_and(|ty| ty.key() == first.key())).then_some(first)
}

pub fn endless(span: Span) -> Diagnostic {
    let note = format!(
        "it passes the limit of {MAX_DEPTH} levels, or of {MAX_NAME_LENGTH} bytes in a name or type"
    );
    let help = "a rule with parameters may use itself only with arguments that do not grow";
    let error = Diagnostic::error(span, "this expansion would never end, or is too large");
    error.note(note).help(help)
}
