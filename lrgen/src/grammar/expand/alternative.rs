//! How an alternative makes its value, and what else it declares, once its parts are known.

use super::part::{Arguments, Part, Production, argument};
use super::rules::{Abandoned, Output};
use crate::diagnostic::{Concern, Diagnostic};
use crate::grammar::actions::{Actions, Context};
use crate::grammar::names::Names;
use crate::grammar::slot::Slot;
use crate::grammar::{
    ActionKind, Annotations, Expectation, Form, Grammar, Operation, SymbolId, Type, binding,
};
use crate::lists::CollectVec;
use crate::source::Span;
use crate::syntax::ast::{self, Alternative, Element, ElementKind, File, Text};
use crate::syntax::code::{Code, MarkerKind, Target};

/// The left side of the alternatives that are being expanded.
pub struct Lhs<'a> {
    pub name: &'a str,
    pub form: Form,
    /// What its actions may call it.
    pub label: Option<&'a str>,
    pub ty: Option<Type>,
    /// Whether an alternative without an action gives the tuple of its values, as in a group.
    pub gathers: bool,
}

/// It has no precedence yet.
pub fn production(
    alternative: &Alternative,
    parts: Vec<Part>,
    lhs: &Lhs,
    arguments: &Arguments,
    actions: &mut Actions,
    output: &mut Output,
) -> Production {
    let (elements, code) = alternative.split();
    let slots = slots(elements, &parts, arguments, output.grammar);
    let operation = match code {
        Some(code) => {
            let names = slots.iter().map(|slot| slot.name.as_str()).collect_vec();
            let title = format!(
                "{}: {}",
                lhs.name,
                if names.is_empty() { "%empty".to_owned() } else { names.join(" ") }
            );
            let result = Slot {
                name: lhs.name.to_owned(),
                form: lhs.form.clone(),
                label: lhs.label.map(str::to_owned),
                ty: lhs.ty.clone(),
                symbol: None,
                is_parameter: false,
            };
            let context = Context { kind: ActionKind::Final, title, slots, result };
            actions.add_final(code, context, &output.grammar.symbols, output.diagnostics)
        }
        None => default_operation(&slots, lhs, alternative.span, actions, output),
    };
    let annotations = Annotations {
        dprec: alternative.dprec,
        merge: alternative.merge.clone(),
        expectations: expectations_of(alternative, None),
    };
    Production { parts, operation, precedence: None, annotations, span: alternative.span }
}

fn default_operation(
    slots: &[Slot],
    lhs: &Lhs,
    span: Span,
    actions: &mut Actions,
    output: &mut Output,
) -> Operation {
    let Some(ty) = lhs.ty.as_ref().filter(|ty| !ty.is_unit()) else {
        return if lhs.ty.is_some() { Operation::Tuple(Vec::new()) } else { Operation::Nothing };
    };
    let valued = (0..slots.len()).filter(|&index| slots[index].ty.is_some()).collect_vec();
    let cause = match (valued.as_slice(), slots.first()) {
        ([only], _) if lhs.gathers => return Operation::Pass(*only),
        ([_, _, ..], _) if lhs.gathers => return Operation::Tuple(valued),
        ([0, ..], _) => return Operation::Pass(0),
        (_, Some(first)) => {
            format!("without an action the value is `$1`, but `{}` has no type", first.name)
        }
        (_, None) => "an empty rule has no `$1` to pass on".to_owned(),
    };
    let message =
        format!("this rule gives no value, but `{}` has the type `{}`", lhs.name, ty.text);
    let error = Diagnostic::error(span, message);
    let help = match (valued.first(), slots.first()) {
        (Some(index), _) => format!("add an action, such as `{{ ${} }}`", index + 1),
        (None, Some(first)) => {
            let how = actions.missing_types.how_to_type(first, &ty.text, &output.grammar.symbols);
            format!("add an action, or {how}")
        }
        (None, None) => "add an action".to_owned(),
    };
    let error = error.note(cause).help(help).concerning(Concern::Rust);
    match slots.first() {
        Some(first) => {
            actions.missing_types.add(error, first, &output.grammar.symbols, output.diagnostics)
        }
        None => output.diagnostics.push(error),
    }
    Operation::Nothing
}

/// The token of a `%prec`.
pub fn precedence(
    written: &ast::Symbol,
    arguments: &Arguments,
    file: &File,
    names: &Names,
    output: &mut Output,
) -> Option<SymbolId> {
    let symbol = match written.name().and_then(|name| argument(arguments, name)) {
        Some(Part::Symbol(symbol)) => Some(*symbol),
        Some(Part::Inline(_)) => None,
        None => names.get(&written.spelling),
    };
    let grammar = &*output.grammar;
    let terminal = symbol.filter(|&it| grammar.is_terminal(it));
    let name = written.spelling.to_string();
    match terminal {
        None => output.diagnostics.push(Diagnostic::error(
            written.span,
            format!("`%prec` takes a token, and `{name}` is not one"),
        )),
        Some(terminal)
            if grammar.symbols[terminal].precedence.is_none()
                && !binding::is_declared(terminal, file, names) =>
        {
            let declared = grammar
                .symbols
                .iter()
                .filter(|it| it.precedence.is_some())
                .map(|it| it.name.as_str());
            let message = format!("`{name}` has no precedence, so this rule has none");
            let warning = Diagnostic::warning(written.span, message);
            output.diagnostics.push(warning.suggest(&name, declared.take(1000)));
        }
        Some(_) => {}
    }
    terminal
}

/// A mid-rule action is a nonterminal of its own, with one empty rule.
pub fn mid_rule(
    element: &Element,
    code: Option<&Code>,
    slots: Vec<Slot>,
    expectations: Vec<Expectation>,
    actions: &mut Actions,
    output: &mut Output,
) -> Result<Part, Abandoned> {
    let markers = || code.into_iter().flat_map(|code| &code.markers);
    let cast = markers().find_map(|marker| match &marker.kind {
        MarkerKind::Value(Target::Result, Some(text)) => {
            Some(Text { text: text.clone(), span: marker.span })
        }
        _ => None,
    });
    let ty = element.tag.as_ref().or(cast.as_ref()).map(Type::written);
    let symbol = output.add_mid_rule_symbol(ty, element.span)?;
    let mut operation = Operation::Nothing;
    if let Some(code) = code {
        let label = element.label.as_ref().map(|it| it.text.clone());
        let result = Slot { label, ..Slot::of(symbol, &output.grammar.symbols) };
        let mut title = String::new();
        for slot in &slots {
            title += &format!("{} ", slot.name);
        }
        title += &format!("{} …", result.name);
        let context = Context { kind: ActionKind::MidRule, title, slots, result };
        operation = Operation::Action(actions.add(
            code,
            context,
            &output.grammar.symbols,
            output.diagnostics,
        ));
    }
    let mut production = Production::derived(Vec::new(), operation, element.span);
    production.annotations.expectations = expectations;
    output.add_rules(symbol, production)?;
    Ok(Part::Symbol(symbol))
}

pub fn slots(
    elements: &[Element],
    parts: &[Part],
    arguments: &Arguments,
    grammar: &Grammar,
) -> Vec<Slot> {
    let slot = |(element, part): (&Element, &Part)| Slot {
        name: part.name(grammar).to_owned(),
        form: part.form(grammar),
        label: element
            .label
            .as_ref()
            .map(|it| it.text.as_str())
            .or(implicit_label(element))
            .map(str::to_owned),
        ty: part.ty(grammar).cloned(),
        symbol: if let Part::Symbol(symbol) = part { Some(*symbol) } else { None },
        is_parameter: matches!(&element.kind, ElementKind::Symbol(written)
                if written.name().is_some_and(|name| argument(arguments, name).is_some())),
    };
    elements.iter().zip(parts).map(slot).collect_vec()
}

/// The `%expect`s that are for the mid-rule action at `position`, or else for the rule itself.
///
/// As in Bison, an action takes those that stand before the element after it, and a later one
/// replaces an earlier one of its kind.
pub fn expectations_of(alternative: &Alternative, position: Option<usize>) -> Vec<Expectation> {
    let owner = |expectation: &Expectation| {
        alternative.elements.windows(2).position(|pair| {
            matches!(pair[0].kind, ElementKind::Action(_) | ElementKind::Predicate)
                && expectation.span.start < pair[1].span.start
        })
    };
    let mut owned: Vec<Expectation> = Vec::new();
    for expectation in alternative.expectations.iter().filter(|it| owner(it) == position) {
        owned.retain(|it| it.kind != expectation.kind);
        owned.push(*expectation);
    }
    owned
}

/// `$item` names `item`, `item*` and `item(X)` alike.
fn implicit_label(element: &Element) -> Option<&str> {
    match &element.kind {
        ElementKind::Symbol(symbol) => symbol.name(),
        ElementKind::Call(name, _) => Some(&name.text),
        ElementKind::Repeat(inner, _) => implicit_label(inner),
        ElementKind::Action(_) | ElementKind::Predicate | ElementKind::Group(_) => None,
    }
}
