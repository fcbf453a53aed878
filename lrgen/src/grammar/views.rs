//! What the children of each kind of node are, for `%define api.tree.typed`.
//!
//! Shorthand and `%inline` rules make no nodes, so the children of a node are a regular expression over
//! kinds. Each child in it belongs to some *fields*: its label or else its name, and those of the groups and
//! `%inline` rules around it.

use super::form::{Bindings, Form, Forms};
use super::names::Names;
use super::{Grammar, Origin, SymbolId};
use crate::diagnostic::{Concern, Diagnostic, Diagnostics};
use crate::lists::{CollectVec, List};
use crate::source::{Source, Span};
use crate::syntax::ast::{
    self, Alternative, Definition, Element, ElementKind, File, Repetition, Spelling,
};
use std::collections::HashMap;

/// The most children that one view tells apart. `%inline` rules inside shorthand can double them at each level.
const MAX_CHILDREN: usize = 10_000;

#[derive(Clone)]
pub struct View {
    /// For a rule with parameters, its first instance.
    pub symbol: SymbolId,
    pub name: String,
    pub doc: Vec<String>,
    pub variants: Vec<Variant>,
}

/// One alternative as it is written.
#[derive(Clone)]
pub struct Variant {
    /// From `%variant`.
    pub name: Option<String>,
    pub text: String,
    /// The names and literals in it, from which a name can be made.
    pub words: Vec<Spelling>,
    pub shape: Shape,
}

#[derive(Clone)]
pub enum Shape {
    Child {
        symbol: SymbolId,
        fields: Vec<String>,
    },
    Sequence(Vec<Shape>),
    Choice(Vec<Shape>),
    /// One or more items.
    List {
        item: Box<Shape>,
        separator: Box<Shape>,
    },
}

const NOTHING: Shape = Shape::Sequence(Vec::new());

impl Shape {
    fn optional(self) -> Self {
        Self::Choice(vec![self, NOTHING])
    }

    fn list(item: Self, separator: Option<Self>, may_be_empty: bool) -> Self {
        let list =
            Self::List { item: Box::new(item), separator: Box::new(separator.unwrap_or(NOTHING)) };
        if may_be_empty { list.optional() } else { list }
    }

    /// Calls `visit` on the symbol and the fields of each child, from left to right.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(SymbolId, &'a [String])) {
        match self {
            Self::Child { symbol, fields } => visit(*symbol, fields),
            Self::Sequence(parts) | Self::Choice(parts) => {
                for part in parts {
                    part.walk(visit);
                }
            }
            Self::List { item, separator } => {
                item.walk(visit);
                separator.walk(visit);
            }
        }
    }

    /// The least and the most children of `field`, where 2 stands for any more than one.
    pub fn count(&self, field: &str) -> (u8, u8) {
        let counts =
            |parts: &[Self]| parts.iter().map(|part| part.count(field)).collect_vec().into_iter();
        match self {
            Self::Child { fields, .. } if fields.iter().any(|it| it == field) => (1, 1),
            Self::Child { .. } => (0, 0),
            Self::Sequence(parts) => {
                counts(parts).fold((0, 0), |sum, it| ((sum.0 + it.0).min(2), (sum.1 + it.1).min(2)))
            }
            Self::Choice(parts) => counts(parts)
                .reduce(|one, it| (one.0.min(it.0), one.1.max(it.1)))
                .unwrap_or_default(),
            Self::List { item, separator } => {
                let (least, most) = item.count(field);
                (least, if most + separator.count(field).1 > 0 { 2 } else { 0 })
            }
        }
    }
}

/// A nonterminal, with its arguments if its rule has parameters.
type Applied<'a> = (SymbolId, &'a [Form]);

/// The arguments of the rule that is being read.
struct ArgumentForms<'a>(Vec<(&'a str, Form)>);

impl Bindings for ArgumentForms<'_> {
    fn form(&self, parameter: &str) -> Option<Form> {
        self.0.iter().find(|it| it.0 == parameter).map(|it| it.1.clone())
    }

    fn ty(&self, _: &ast::Text) -> String {
        String::new()
    }
}

impl<'a> ArgumentForms<'a> {
    fn of(definition: &'a Definition, arguments: &[Form]) -> Self {
        Self(
            definition
                .parameters
                .iter()
                .map(|it| it.text.as_str())
                .zip(arguments.to_vec())
                .collect_vec(),
        )
    }
}

/// There are none after an error.
pub(super) fn resolve(
    file: &File,
    source: &Source,
    names: &Names,
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) -> Vec<View> {
    if grammar.settings.typed_tree.is_none() || diagnostics.has_errors() {
        return Vec::new();
    }
    check_variant_names(file, names, diagnostics);
    // For each kind of node, its name and its instances.
    let mut kinds: Vec<(&str, Vec<Applied>)> = Vec::new();
    for symbol in grammar.useful_nonterminals() {
        match &grammar.symbols[symbol].origin {
            Origin::Named => kinds.push((grammar.name(symbol), vec![(symbol, &[])])),
            Origin::Shorthand(Form::Call { name, arguments }) => {
                match kinds.iter_mut().find(|it| it.0 == name) {
                    Some((_, instances)) => instances.push((symbol, arguments)),
                    None => kinds.push((name, vec![(symbol, arguments)])),
                }
            }
            _ => {}
        }
    }
    let mut views = Vec::new();
    for (name, instances) in &kinds {
        match view(name, instances, file, source, Forms { names, grammar }) {
            Ok(view) => views.push(view),
            Err(span) => {
                let message = format!(
                    "the typed view of this rule would have more than {MAX_CHILDREN} parts"
                );
                let error = Diagnostic::error(span, message).concerning(Concern::Actions);
                diagnostics.push(error.help("remove `%inline` from a rule that it uses"));
                return Vec::new();
            }
        }
    }
    views
}

fn check_variant_names(file: &File, names: &Names, diagnostics: &mut Diagnostics) {
    let mut known = HashMap::new();
    for definition in &file.definitions {
        let is_inline =
            names.templates.get(definition.name.text.as_str()).is_some_and(|it| it.is_inline);
        let mut idle: Vec<&ast::Text> = Vec::new();
        for alternative in &definition.alternatives {
            alternative.walk(&mut |element| {
                if let ElementKind::Group(inner) = &element.kind {
                    idle.push_all(inner.iter().flat_map(|it| &it.variant));
                }
            });
            let Some(name) = &alternative.variant else { continue };
            if is_inline {
                idle.push(name);
            } else if let Some(first) = known.insert((&definition.name.text, &name.text), name.span)
            {
                let message = format!("two alternatives are named `{}`", name.text);
                let error = Diagnostic::error(name.span, message);
                diagnostics.push(error.label(first, "first here").concerning(Concern::Actions));
            }
        }
        for name in idle {
            let warning = Diagnostic::warning(name.span, "this `%variant` has no effect");
            diagnostics.push(
                warning.note("a group or an `%inline` rule makes no node, and so has no view"),
            );
        }
    }
}

/// The error is the place of a rule that is too large.
fn view(
    name: &str,
    instances: &[Applied],
    file: &File,
    source: &Source,
    forms: Forms,
) -> Result<View, Span> {
    let mut view = View {
        symbol: instances[0].0,
        name: name.to_owned(),
        doc: Vec::new(),
        variants: Vec::new(),
    };
    let mut shaper = Shaper { forms, steps: 0 };
    for definition in file.definitions.iter().filter(|it| it.name.text == name) {
        view.doc.push_all(file.doc_before(source, definition.name.span.start));
        for alternative in &definition.alternatives {
            let shape = |(_, arguments): &Applied| {
                shaper.alternative(alternative, &ArgumentForms::of(definition, arguments), &[])
            };
            let shape = Shape::Choice(instances.iter().map(shape).collect_vec());
            let (elements, mut words) = (alternative.split().0, Vec::new());
            alternative.walk(&mut |element| match &element.kind {
                ElementKind::Symbol(symbol) => words.push(symbol.spelling.clone()),
                ElementKind::Call(name, _)
                    if forms.names.templates.contains_key(name.text.as_str()) =>
                {
                    words.push(Spelling::Name(name.text.clone()))
                }
                _ => {}
            });
            let text = elements.iter().map(|it| forms.spell(it, &|_| None)).collect_vec().join(" ");
            view.variants.push(Variant {
                name: alternative.variant.as_ref().map(|it| it.text.clone()),
                text,
                words,
                shape,
            });
        }
        if shaper.steps > MAX_CHILDREN {
            return Err(definition.name.span);
        }
    }
    Ok(view)
}

struct Shaper<'a> {
    forms: Forms<'a>,
    steps: usize,
}

impl Shaper<'_> {
    /// Each child belongs to the `outer` fields too.
    fn alternative(
        &mut self,
        alternative: &Alternative,
        scope: &ArgumentForms,
        outer: &[String],
    ) -> Shape {
        Shape::Sequence(
            alternative
                .elements
                .iter()
                .map(|it| self.element(it, scope, outer, None))
                .collect_vec(),
        )
    }

    /// `label` is that of the shorthand directly around `element`.
    fn element(
        &mut self,
        element: &Element,
        scope: &ArgumentForms,
        outer: &[String],
        label: Option<&str>,
    ) -> Shape {
        let label = element.label.as_ref().map(|it| it.text.as_str()).or(label);
        let with = |name: Option<&str>| {
            [outer, &Vec::from_iter(label.or(name).map(str::to_owned))].concat()
        };
        let form = self.forms.of(element, scope);
        match (&element.kind, &form) {
            (ElementKind::Symbol(symbol), _) => self.form(&form, &with(symbol.name())),
            (ElementKind::Call(_, arguments), Form::List { may_be_empty, .. }) => {
                let item = self.element(&arguments[0], scope, outer, label);
                Shape::list(
                    item,
                    Some(self.element(&arguments[1], scope, &[], None)),
                    *may_be_empty,
                )
            }
            (ElementKind::Call(name, _), _) => self.form(&form, &with(Some(&name.text))),
            (ElementKind::Repeat(item, repetition), _) => {
                let item = self.element(item, scope, outer, label);
                match repetition {
                    Repetition::Optional => item.optional(),
                    _ => Shape::list(item, None, *repetition == Repetition::ZeroOrMore),
                }
            }
            (ElementKind::Group(alternatives), _) => Shape::Choice(
                alternatives
                    .iter()
                    .map(|it| self.alternative(it, scope, &with(None)))
                    .collect_vec(),
            ),
            (ElementKind::Action(_) | ElementKind::Predicate, _) => NOTHING,
        }
    }

    fn form(&mut self, form: &Form, fields: &[String]) -> Shape {
        let Forms { grammar, names } = self.forms;
        self.steps += 1;
        let child = |symbol: SymbolId| Shape::Child { symbol, fields: fields.to_vec() };
        match form {
            _ if self.steps > MAX_CHILDREN => NOTHING,
            Form::Action | Form::Symbol(SymbolId::END) => NOTHING,
            Form::Symbol(symbol) => child(*symbol),
            Form::Optional(item) => self.form(item, fields).optional(),
            Form::List { item, separator, may_be_empty } => Shape::list(
                self.form(item, fields),
                separator.as_ref().map(|it| self.form(it, &[])),
                *may_be_empty,
            ),
            Form::Group(group) => {
                let sequence = |it: &super::form::GroupAlternative| {
                    Shape::Sequence(
                        it.elements.iter().map(|it| self.form(it, fields)).collect_vec(),
                    )
                };
                Shape::Choice(group.alternatives.iter().map(sequence).collect_vec())
            }
            Form::Call { name, arguments } => {
                match names.templates.get(name.as_str()).filter(|it| it.is_inline) {
                    Some(template) => {
                        let mut choices = Vec::new();
                        for definition in &template.definitions {
                            let scope = ArgumentForms::of(definition, arguments);
                            choices.push_all(
                                definition
                                    .alternatives
                                    .iter()
                                    .map(|it| self.alternative(it, &scope, fields)),
                            );
                        }
                        Shape::Choice(choices)
                    }
                    None => {
                        let is_instance = |&it: &SymbolId| matches!(&grammar.symbols[it].origin, Origin::Shorthand(Form::Call { name: own, .. }) if own == name);
                        grammar
                            .useful_nonterminals()
                            .find(is_instance)
                            .map_or(Shape::Choice(Vec::new()), child)
                    }
                }
            }
        }
    }
}
