//! The items of the generated file, as the crate codegen describes and writes them.
//!
//! It writes enums and structs whole, and of functions and impls the heads. Their bodies are [`Lines`], as
//! codegen would indent the lines of a string in the user's code, and so change it.

use super::lines::Lines;
use crate::grammar::Generics;
use crate::rust_type::{free_lifetimes, split_bounds};
use codegen::{Enum, Formatter, Function, Impl, Scope, Struct};
use std::fmt;

/// Starts an annotation that is to be a comment at the end of the line after it.
const REMARK: &str = "//>";

/// The annotation that puts `text` as a comment after a variant or a field.
pub fn remark(text: &str) -> String {
    format!("{REMARK}{text}")
}

pub fn enumeration(item: &Enum) -> Lines {
    whole(&|formatter| item.fmt(formatter))
}

pub fn structure(item: &Struct) -> Lines {
    whole(&|formatter| item.fmt(formatter))
}

/// The where clause of a tuple struct follows its fields, where codegen does not put it.
pub fn tuple_structure(item: &Struct, generics: &Generics) -> Lines {
    let (text, mut lines) = (written(&|formatter| item.fmt(formatter)), Lines::default());
    match generics.predicates() {
        [] => lines.template(&text),
        all => lines.template(&format!(
            "{} where {};",
            text.trim_end().trim_end_matches(';'),
            all.join(", ")
        )),
    }
    lines
}

pub fn scope(item: &Scope) -> Lines {
    whole(&|formatter| item.fmt(formatter))
}

fn whole(write: &dyn Fn(&mut Formatter) -> fmt::Result) -> Lines {
    let (mut lines, mut remark) = (Lines::default(), None);
    for line in written(write).lines() {
        match (line.trim_start().strip_prefix(REMARK), remark.take()) {
            (Some(text), _) => remark = Some(text.to_owned()),
            (None, Some(remark)) => lines.template(&format!("{line} // {remark}")),
            (None, None) => lines.template(&format!("{line}\n")),
        }
    }
    lines
}

fn written(write: &dyn Fn(&mut Formatter) -> fmt::Result) -> String {
    let mut text = String::new();
    // Writing to a `String` cannot fail.
    _ = write(&mut Formatter::new(&mut text));
    text
}

/// `head` is an item with an empty body.
fn with_body(head: &str, ending: &str, body: Lines) -> Lines {
    let mut lines = Lines::default();
    lines.template(&format!("{}{ending}", head.strip_suffix("\n}\n").unwrap_or(head)));
    lines.indented(body);
    lines.line("}");
    lines
}

/// A function that declares `generics`.
pub fn signature(name: &str, generics: &Generics) -> Function {
    let mut signature = Function::new(name);
    for parameter in generics.list() {
        signature.generic(parameter);
    }
    for (subject, bounds) in predicates(generics) {
        signature.bound(subject, bounds);
    }
    signature
}

pub fn predicates(generics: &Generics) -> impl Iterator<Item = (&str, &str)> {
    generics.predicates().iter().filter_map(|predicate| split_bounds(predicate))
}

pub fn function(signature: &Function, body: Lines) -> Lines {
    with_body(&written(&|formatter| signature.fmt(false, formatter)), "", body)
}

/// A function for the user's code, whose head names its place in the grammar.
pub fn function_at(location: &str, signature: &Function, body: Lines) -> Lines {
    let head = written(&|formatter| signature.fmt(false, formatter));
    with_body(&head, &format!(" // {location}"), body)
}

/// What an `impl` is for.
pub struct Target<'a> {
    /// Empty for an inherent one.
    pub of_trait: &'a str,
    pub name: &'a str,
    /// The type's parameters, and those of the `impl`.
    pub arguments: &'a Generics,
    pub generics: &'a Generics,
}

/// A lifetime that only the type names is written `'_`, as rustc has a lint for one that is used once.
pub fn implementation(attribute: &str, target: &Target, body: Lines) -> Lines {
    let Target { of_trait, name, arguments, generics } = *target;
    let is_anonymous = |lifetime: &str| {
        let mentions =
            |text: &str| text.contains(lifetime) && free_lifetimes(text).contains(&lifetime);
        let mut bounds = generics.list().iter().chain(generics.predicates());
        lifetime.starts_with('\'')
            && !bounds.any(|it| it != lifetime && mentions(it))
            && !mentions(of_trait)
            && !body.has_line(&mentions)
    };
    let mut head = Impl::new(name);
    for (parameter, name) in generics.list().iter().zip(generics.names()) {
        // To that lint, a bound is a second use only in the where clause.
        match split_bounds(parameter).filter(|_| name.starts_with('\'')) {
            Some((_, bounds)) => _ = head.generic(name).bound(name, bounds.trim()),
            None if is_anonymous(name) => {}
            None => _ = head.generic(parameter),
        }
    }
    for name in arguments.names() {
        head.target_generic(if is_anonymous(name) { "'_" } else { name });
    }
    for (subject, bounds) in predicates(generics) {
        head.bound(subject, bounds);
    }
    if !of_trait.is_empty() {
        head.impl_trait(of_trait);
    }
    if !attribute.is_empty() {
        head.r#macro(attribute);
    }
    with_body(&written(&|formatter| head.fmt(formatter)), "", body)
}

/// One public item, in the macro that keeps rustc from warning of it.
pub fn public(item: Lines) -> Lines {
    let mut lines = Lines::default();
    lines.block("lr::public! {", item);
    lines
}
