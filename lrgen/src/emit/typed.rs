//! The module `typed`, for `%define api.tree.typed`: a wrapper for each kind of node.

use super::identifiers::{Unique, camel_case, escape, plain, snake_case, spell_out};
use super::lines::{Lines, code_span};
use crate::grammar::views::{Shape, Variant, View};
use crate::grammar::{Grammar, SymbolId};
use crate::lists::CollectVec;
use crate::syntax::ast::Spelling;
use crate::text::one_line;

const ALLOWED: &str = "#[allow(unused, nonstandard_style, unreachable_pub, unnameable_types, unused_qualifications, single_use_lifetimes, variant_size_differences, missing_copy_implementations, clippy::all, clippy::pedantic)]";

/// The names in the module, and those that no type may have.
const TAKEN: [&str; 10] =
    ["Kind", "Node", "Parts", "Step", "Self", "Option", "Some", "None", "Vec", "Iterator"];

struct Writer<'a> {
    /// For each symbol that has nodes, its variant of `Kind`.
    kinds: &'a [Option<String>],
    /// For each view, its variant of `Kind`, and the names of its struct and its enum.
    types: Vec<(&'a str, String, String)>,
}

/// A field of a view, or of one of its variants.
struct Field {
    /// As the grammar has it.
    label: String,
    name: String,
    number: usize,
    /// What each child is given as, and the function that makes that from a node.
    ty: String,
    wrap: String,
    /// Of its first child.
    kind: String,
    count: (u8, u8),
}

/// `kinds` has the variant of `Kind` for each symbol that has nodes.
pub fn views(grammar: &Grammar, kinds: &[Option<String>]) -> Lines {
    let (views, mut lines) = (&grammar.views, Lines::default());
    let mut taken = Unique::default();
    for name in TAKEN {
        taken.reserve(name);
    }
    let names = views.iter().map(|view| taken.claim(camel_case(&view.name))).collect_vec();
    let mut writer = Writer { kinds, types: Vec::new() };
    for (view, name) in views.iter().zip(names) {
        let variants = taken.claim(format!("{name}Variant"));
        writer.types.push((kinds[view.symbol].as_deref().unwrap_or_default(), name, variants));
    }
    let root = writer
        .wrapper(kinds[grammar.rules[0].rhs[0]].as_deref().unwrap_or_default())
        .unwrap_or_default();
    lines.heading("Typed views", "A view's STEPS are its rule as a regular expression, which tells what each child of a node is.");
    lines.line("");
    lines.line(
        "/// A type for each kind of node, with an accessor for each label or name in its rule.",
    );
    lines.line(ALLOWED);
    lines.open("pub mod typed {");
    lines.template(&format!(
        "use super::Kind;
use ::lrgen_runtime::__private::typed::{{Parts, Step, view}};
use ::lrgen_runtime::__private::Vec;

/// A token, or a child that may be of several kinds.
pub type Node<'a> = ::lrgen_runtime::tree::Node<'a, Kind>;

/// The view of the whole of `document`.
pub fn root(document: &super::Document) -> {root}<'_> {{
    {root}(document.tree().root())
}}"
    ));
    for (number, view) in views.iter().enumerate() {
        writer.view(&mut lines, view, number);
    }
    lines.close("}");
    lines
}

impl Writer<'_> {
    fn wrapper(&self, kind: &str) -> Option<&str> {
        self.types.iter().find(|it| it.0 == kind).map(|it| it.1.as_str())
    }

    fn view(&self, lines: &mut Lines, view: &View, number: usize) {
        let (kind, name, enumeration) = &self.types[number];
        let whole = Shape::Choice(view.variants.iter().map(|it| it.shape.clone()).collect());
        let fields = self.fields(&whole, &[]);
        lines.line("");
        lines.open("view! {");
        for line in &view.doc {
            lines.line(format!("///{}", one_line(&line.replace('\t', "    "))));
        }
        if view.doc.is_empty() {
            lines.line(format!("/// {}", code_span(&view.name)));
        }
        lines.line(format!("{name}, Kind::{kind}"));
        lines.close("}");
        lines.line("");
        lines.open(format!("impl<'a> {name}<'a> {{"));
        lines.open("const STEPS: &'static [Step<Kind>] = &[");
        for chunk in self.steps(view, &fields).chunks(4) {
            lines.line(chunk.join(", ") + ",");
        }
        lines.close("];");
        for field in &fields {
            let (ty, code) = match field.count {
                (_, 2) => (
                    format!("impl Iterator<Item = {}> + use<'a>", field.ty),
                    field.call() + ".into_iter()",
                ),
                _ => (field.whole_type(), field.call()),
            };
            lines.line("");
            lines.line(format!("/// {}", code_span(&field.label)));
            lines.line(format!(
                "pub fn {}(&self) -> {ty} {{ Parts::of(self.0, Self::STEPS).{code} }}",
                field.name
            ));
        }
        if view.variants.len() < 2 {
            return lines.close("}");
        }
        let (mut arms, mut variants, mut has_fields) = (Lines::default(), Lines::default(), false);
        for (number, (variant, name)) in
            view.variants.iter().zip(variant_names(&view.variants)).enumerate()
        {
            let own = self.fields(&variant.shape, &fields);
            has_fields |= !own.is_empty();
            variants.line(format!(
                "/// {}",
                code_span(if variant.text.is_empty() { "%empty" } else { &variant.text })
            ));
            let values =
                own.iter().map(|it| format!("{}: parts.{}", it.name, it.call())).collect_vec();
            if own.is_empty() {
                arms.line(format!("{number} => {enumeration}::{name},"));
                variants.line(format!("{name},"));
                continue;
            }
            arms.line(format!("{number} => {enumeration}::{name} {{ {} }},", values.join(", ")));
            variants.open(format!("{name} {{"));
            for field in &own {
                variants.line(format!(
                    "/** {} */ {}: {},",
                    code_span(&field.label),
                    field.name,
                    field.whole_type()
                ));
            }
            variants.close("},");
        }
        arms.line("_ => return None,");
        let ty = format!("{enumeration}{}", if has_fields { "<'a>" } else { "" });
        lines.line("");
        lines.line("/// Which alternative it is, with its parts. `None` if an error has left no whole one.");
        lines.open(format!("pub fn variant(&self) -> Option<{ty}> {{"));
        lines.line("let parts = Parts::of(self.0, Self::STEPS);");
        lines.open("Some(match parts.variant? {");
        lines.append(arms);
        lines.close("})");
        lines.close("}");
        lines.close("}");
        lines.line("");
        lines.line(format!("/// The alternatives of {}.", code_span(&view.name)));
        lines.line("#[derive(Clone, Debug)]");
        lines.block(format!("pub enum {ty} {{"), variants);
    }

    /// The fields of `shape`. Those of a variant get their names and numbers from `of_view`.
    fn fields(&self, shape: &Shape, of_view: &[Field]) -> Vec<Field> {
        let mut found: Vec<(&str, Vec<&str>)> = Vec::new();
        shape.walk(&mut |symbol: SymbolId, labels| {
            let Some(kind) = self.kinds[symbol].as_deref() else { return };
            for label in labels {
                match found.iter_mut().find(|it| it.0 == label) {
                    Some((_, kinds)) => kinds.push(kind),
                    None => found.push((label, vec![kind])),
                }
            }
        });
        let mut taken = Unique::default();
        for name in ["cast", "variant"] {
            taken.reserve(name);
        }
        let field = |(number, (label, kinds)): (usize, (&str, Vec<&str>))| {
            let wrapper = self.wrapper(kinds[0]).filter(|_| kinds.iter().all(|it| *it == kinds[0]));
            let known = of_view.iter().find(|it| it.label == label);
            Field {
                label: label.to_owned(),
                name: known
                    .map_or_else(|| taken.claim(escape(snake_case(label))), |it| it.name.clone()),
                number: known.map_or(number, |it| it.number),
                ty: format!("{}<'a>", wrapper.unwrap_or("Node")),
                wrap: wrapper.unwrap_or("|node| node").to_owned(),
                kind: kinds[0].to_owned(),
                count: shape.count(label),
            }
        };
        found.into_iter().enumerate().map(field).collect_vec()
    }

    fn steps(&self, view: &View, fields: &[Field]) -> Vec<String> {
        let (mut steps, mut starts) = (Vec::new(), Vec::new());
        for (number, variant) in view.variants.iter().enumerate() {
            steps.push(format!("Step::Done({number})"));
            starts.push(self.compile(&variant.shape, steps.len() - 1, fields, &mut steps));
        }
        steps.push(format!("Step::Fork(&{starts:?})"));
        steps
    }

    /// Adds the steps that match `shape` and then go on at `next`, and returns the first of them.
    fn compile(
        &self,
        shape: &Shape,
        next: usize,
        fields: &[Field],
        steps: &mut Vec<String>,
    ) -> usize {
        let step = match shape {
            Shape::Child { symbol, fields: labels } => match &self.kinds[*symbol] {
                Some(kind) => {
                    let numbers = fields
                        .iter()
                        .filter(|it| labels.contains(&it.label))
                        .map(|it| it.number)
                        .collect_vec();
                    format!("Step::Take(Kind::{kind}, &{numbers:?}, {next})")
                }
                None => "Step::Fork(&[])".to_owned(),
            },
            Shape::Sequence(parts) => {
                return parts
                    .iter()
                    .rev()
                    .fold(next, |next, part| self.compile(part, next, fields, steps));
            }
            Shape::Choice(parts) if parts.len() == 1 => {
                return self.compile(&parts[0], next, fields, steps);
            }
            Shape::Choice(parts) => {
                let starts =
                    parts.iter().map(|part| self.compile(part, next, fields, steps)).collect_vec();
                format!("Step::Fork(&{starts:?})")
            }
            Shape::List { item, separator } => {
                let fork = steps.len();
                steps.push(String::new());
                let first = self.compile(item, fork, fields, steps);
                let again = self.compile(separator, first, fields, steps);
                steps[fork] = format!("Step::Fork(&[{again}, {next}])");
                return first;
            }
        };
        steps.push(step);
        steps.len() - 1
    }
}

impl Field {
    fn whole_type(&self) -> String {
        match self.count {
            (1, 1) => self.ty.clone(),
            (_, 2) => format!("Vec<{}>", self.ty),
            _ => format!("Option<{}>", self.ty),
        }
    }

    /// The method of `Parts` that gives it, with its arguments.
    fn call(&self) -> String {
        let Self { number, wrap, kind, .. } = self;
        match self.count {
            (1, 1) => format!("one({number}, {wrap}, Kind::{kind})"),
            (_, 2) => format!("all({number}, {wrap})"),
            _ => format!("optional({number}, {wrap})"),
        }
    }
}

/// An alternative without `%variant` is named after its first keyword, or else its first literal, or else its
/// first name. If an earlier one has that name, the first word that the earlier one lacks is added.
fn variant_names(variants: &[Variant]) -> Vec<String> {
    let spelt = |word: &Spelling| match word {
        Spelling::Name(name) => camel_case(name),
        Spelling::Character(text) | Spelling::String(text) => spell_out(text),
    };
    let rank = |word: &&Spelling| match word {
        Spelling::Name(_) => 2,
        Spelling::Character(text) | Spelling::String(text) => {
            u8::from(!text.starts_with(char::is_alphabetic))
        }
    };
    let stem =
        |variant: &Variant| variant.words.iter().min_by_key(rank).map_or("Empty".to_owned(), spelt);
    let mut taken = Unique::default();
    let given =
        variants.iter().map(|it| Some(taken.claim(escape(plain(it.name.as_ref()?))))).collect_vec();
    let name = |(index, given): (usize, Option<String>)| {
        let (own, mut name) = (&variants[index], stem(&variants[index]));
        if let Some(earlier) =
            variants[..index].iter().find(|it| it.name.is_none() && stem(it) == name)
        {
            name.extend(
                own.words
                    .iter()
                    .filter(|it| !earlier.words.contains(it))
                    .min_by_key(rank)
                    .map(spelt),
            );
        }
        given.unwrap_or_else(|| taken.claim(escape(name)))
    };
    given.into_iter().enumerate().map(name).collect_vec()
}
