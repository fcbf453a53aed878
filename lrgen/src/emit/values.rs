//! The struct `LrValues`, which holds the value stacks, and its functions for the rules.

use super::items::{self, Target};
use super::lines::{Lines, comment};
use super::names::Names;
use super::parameters::{self, Argument};
use super::reductions::{Evaluation, is_simple};
use super::stacks::Stacks;
use crate::grammar::{Grammar, Rule, RuleId};
use crate::lists::CollectVec;
use crate::rust_type::INPUT;
use crate::text::{enumeration, has_word};
use codegen::{Function, Struct};

/// The most rules with code for which each of the driver's loops gets its own copy of all that code.
const MAX_INLINED_RULES: usize = 30;

pub fn value_stacks(grammar: &Grammar, names: &Names, stacks: &Stacks) -> Lines {
    let mut lines = Lines::default();
    lines.heading(
        "Value stacks",
        "The runtime keeps the stack of states. The values of the symbols on it are kept here, in one `Vec` for\n\
         each type. `reduce_N` replaces the values of the right side of rule N by that of its left side. A rule\n\
         that only passes its value on needs no such function.",
    );
    let (item, mut functions) = structure(grammar, names, stacks);
    lines.append(items::structure(&item));
    let is_small = stacks.working_rules(grammar).count() <= MAX_INLINED_RULES;
    for (id, rule) in stacks.working_rules(grammar) {
        let mut function = Lines::of(comment(&grammar.rule_text(id)));
        function.append(reduction(grammar, names, stacks, (id, rule), is_small));
        functions.paragraph(function);
    }
    lines.paragraph(implementation(grammar, &names.allowance(), "", functions));
    lines
}

/// An `impl` for `LrValues`. `of_trait` may be empty.
pub fn implementation(grammar: &Grammar, attribute: &str, of_trait: &str, body: Lines) -> Lines {
    let generics = &grammar.generics;
    let target = Target { of_trait, name: "LrValues", arguments: generics, generics };
    items::implementation(attribute, &target, body)
}

/// The struct, and the function that makes an empty one.
fn structure(grammar: &Grammar, names: &Names, stacks: &Stacks) -> (Struct, Lines) {
    let (mut item, mut new) = (Struct::new("LrValues"), Function::new("new"));
    item.allow("dead_code, non_snake_case, unused_qualifications, clippy::all, clippy::pedantic");
    let generics = grammar.generics.without_outlives();
    for parameter in generics.list() {
        item.generic(parameter);
    }
    for (subject, bounds) in items::predicates(&generics) {
        item.bound(subject, bounds);
    }
    let mut values = Vec::new();
    for stack in &stacks.list {
        let (field, ty) = (&stack.field, &stack.ty.code);
        let symbols = enumeration(&grammar.names(&stack.symbols));
        let location = items::remark(&names.location(stack.ty.span.start));
        if let Some(list_items) = &stack.items {
            let purpose = format!("The items of each open {symbols}, and where each starts");
            item.new_field(list_items, ty).annotation(comment(&purpose)).annotation(location);
            item.field(field, "lr::Vec<usize>");
            values.push(format!("{list_items}: lr::Vec::new()"));
        } else {
            item.new_field(field, format!("lr::Vec<{ty}>"))
                .annotation(comment(&symbols))
                .annotation(location);
        }
        values.push(format!("{field}: lr::Vec::new()"));
        if grammar.settings.is_glr {
            item.field(format!("{field}_shelf"), format!("lr::Shelf<{ty}>"));
            values.push(format!("{field}_shelf: lr::Shelf::EMPTY"));
        }
    }
    for Argument { name, ty, field, field_type, field_value } in parameters::arguments(grammar) {
        item.field(&field, field_type);
        new.arg(name, ty);
        values.push(format!("{field}: {field_value}"));
    }
    if grammar.reads_comments() {
        let text = if grammar.settings.bytes.is_some() { "[lr::Byte]" } else { "str" };
        item.field("comments", format!("lr::Comments<{INPUT}, {text}>"));
        let source = parameters::local(grammar, "source");
        values.push(format!("comments: lr::Comments::of(lr_lexer::Lexer, {source})"));
    }
    // With a field the struct has braces, and so takes no name among the user's values.
    if let Some(marker) =
        generics.marker().or(values.is_empty().then(|| "lr::PhantomData<()>".to_owned()))
    {
        item.field("marker", marker);
        values.push("marker: lr::PhantomData".to_owned());
    }
    let body = Lines::of(format!("Self {{ {} }}", values.join(", ")));
    (item, items::function(new.attr("inline").ret("Self"), body))
}

/// The function `reduce_N`.
fn reduction(
    grammar: &Grammar,
    names: &Names,
    stacks: &Stacks,
    (id, rule): (RuleId, &Rule),
    is_inlined: bool,
) -> Lines {
    let values = (1..=rule.rhs.len()).map(|position| format!("value_{position}")).collect_vec();
    let failure = |part: Option<String>| match part {
        Some(span) => format!(".map_err(|abort| control.blame(abort, {span}))?"),
        None => "?".to_owned(),
    };
    let evaluation = Evaluation {
        grammar,
        names,
        stacks,
        rule,
        values: &values,
        cover: &|count, above| format!("spans.cover({count}, {above})"),
        receiver: "self",
        control: "control",
        failure: &failure,
    };
    let (mut statements, value) = evaluation.statements_and_value();
    if let Some(field) = stacks.field(rule.lhs) {
        statements
            .push(format!("self.{field}.push({value}); // {}", names.location(rule.span.start)));
    }
    let mut body = Lines::default();
    for (&symbol, name) in rule.rhs.iter().zip(&values).rev() {
        let Some(field) = stacks.field(symbol) else { continue };
        body.line(if statements.iter().any(|statement| has_word(statement, name)) {
            format!("let {name} = lr::pop(&mut self.{field});")
        } else {
            format!("lr::let_go(self.{field}.pop());")
        });
    }
    for statement in statements {
        body.line(statement);
    }
    let mut signature = Function::new(format!("reduce_{id}"));
    signature.attr(if is_inlined { "inline" } else { "inline(never)" }).arg_mut_self();
    if !is_simple(grammar, &rule.recipe) {
        signature.arg("spans", "&lr::Spans").arg("control", "&mut lr::Control");
        signature.ret(format!("lr::Result<(), lr::Abort<{}>>", names.error_type()));
        body.line("lr::Ok(())");
    }
    items::function(&signature, body)
}
