//! `x?`, `x*`, `x+`, groups and rules with parameters. Each becomes a nonterminal that is named as
//! it was written, and equal [`Form`]s share one.
//!
//! ```text
//! x?: %empty | x             separated(x, s):  %empty | separated1(x, s)
//! x*: %empty | x+            separated1(x, s): x | separated1(x, s) s x
//! x+: x | x+ x
//! ```
//!
//! `x*` is built on `x+`, so that the parser need not choose between them before it has seen an `x`.

use super::actions::passed_position;
use super::expand::{Abandoned, Arguments, Expander, Lhs, Part, Production};
use super::form::{Bindings, NoBindings, SEPARATED, SEPARATED1};
use super::inline::Inline;
use super::{Form, Operation, Origin, SymbolId, Type};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::{
    Alternative, Definition, Element, ElementKind, Repetition, Text, TypeDeclaration,
};
use crate::text::count;
use std::rc::Rc;

/// How many expansions may be under way at once, and how long one's name or type may be. An
/// expansion that would never end passes one of these, and one that a person writes is far below both.
const MAX_DEPTH: usize = 100;
const MAX_NAME_LENGTH: usize = 4000;

/// Shorthand that is about to be expanded.
struct Request {
    form: Form,
    name: String,
    /// `None` if it is to be inferred, or there is none.
    ty: Option<Type>,
    span: Span,
}

/// How far the expansion of a form has got.
pub enum Instance {
    /// A rule or group whose alternatives are being resolved. An `%inline` rule has no symbol.
    UnderWay {
        symbol: Option<SymbolId>,
        is_recursive: bool,
    },
    Done(Part),
}

/// Alternatives, with what their parameters stand for.
struct Body<'a> {
    alternatives: &'a [Alternative],
    arguments: Vec<(&'a str, Part)>,
    /// What actions call the left side.
    label: Option<&'a str>,
}

/// The arguments of the rule with parameters that is being expanded.
struct Scope<'a, 'b>(&'b Expander<'a, 'b>, &'b Arguments<'a>);

impl Bindings for Scope<'_, '_> {
    fn form(&self, parameter: &str) -> Option<Form> {
        argument(self.1, parameter).map(|part| self.0.form(part))
    }

    fn ty(&self, tag: &Text) -> String {
        self.0.substitute(tag, self.1).key()
    }
}

pub fn argument<'p>(arguments: &'p Arguments, parameter: &str) -> Option<&'p Part> {
    arguments.iter().find(|(name, _)| *name == parameter).map(|(_, part)| part)
}

impl<'a> Expander<'a, '_> {
    pub fn part(
        &mut self,
        element: &'a Element,
        arguments: &Arguments<'a>,
    ) -> Result<Part, Abandoned> {
        let span = element.span;
        match &element.kind {
            ElementKind::Symbol(written) => {
                if let Some(part) = written.name().and_then(|name| argument(arguments, name)) {
                    return Ok(part.clone());
                }
                match self.builder.names.get(&written.spelling) {
                    Some(symbol) => Ok(Part::Symbol(symbol)),
                    None => {
                        self.call(&Text { text: written.spelling.to_string(), span }, &[], span)
                    }
                }
            }
            ElementKind::Call(name, given) => {
                let given: Vec<Part> = self.nested(span, |this| {
                    given.iter().map(|element| this.part(element, arguments)).collect()
                })?;
                self.call(name, &given, span)
            }
            ElementKind::Repeat(inner, repetition) => {
                let item = self.nested(span, |this| this.part(inner, arguments))?;
                match repetition {
                    Repetition::Optional => self.optional(item, span),
                    Repetition::ZeroOrMore => self.list_or_empty(item, None, span),
                    Repetition::OneOrMore => self.list(item, None, span),
                }
            }
            ElementKind::Group(alternatives) => {
                let name_of = |it: &str| argument(arguments, it).map(|it| self.name(it).to_owned());
                let mut name = self.builder.spell(element, &name_of);
                if element.has_code() {
                    name += &format!("#{}", self.builder.grammar.symbols.len());
                }
                let request = Request {
                    form: self.builder.form_of(element, &Scope(self, arguments)),
                    name,
                    ty: element.tag.as_ref().map(|tag| self.substitute(tag, arguments)),
                    span,
                };
                self.instance(
                    request,
                    &[Body { alternatives, arguments: arguments.to_vec(), label: None }],
                )
            }
            ElementKind::Action(_) | ElementKind::Predicate => {
                Err(self.abandon(Diagnostic::error(span, "an action alone is not an argument")))
            }
        }
    }

    fn call(&mut self, name: &Text, given: &[Part], span: Span) -> Result<Part, Abandoned> {
        let Some(template) = self.builder.names.templates.get(name.text.as_str()) else {
            return self.built_in(name, given, span);
        };
        let first = template.definitions[0];
        self.used_templates.insert(&first.name.text);
        if given.len() != first.parameters.len() {
            let wanted = count(first.parameters.len(), "argument");
            let message = format!("`{}` takes {wanted}, not {}", name.text, given.len());
            let mut error = Diagnostic::error(span, message).label(first.name.span, "defined here");
            if given.is_empty() {
                error = error.help("the `(` follows the name without a space");
            }
            return Err(self.abandon(error));
        }
        let body = |definition: &&'a Definition| Body {
            alternatives: &definition.alternatives,
            arguments: definition
                .parameters
                .iter()
                .map(|it| it.text.as_str())
                .zip(given.to_vec())
                .collect(),
            label: Some(&definition.label.as_ref().unwrap_or(&definition.name).text),
        };
        let bodies: Vec<Body> = template.definitions.iter().map(body).collect();
        let arguments = given.iter().map(|part| self.form(part)).collect();
        let request = Request {
            form: Form::Call { name: name.text.clone(), arguments },
            name: self.call_name(&name.text, given),
            ty: self.declared_type(&template.types, &bodies[0].arguments),
            span,
        };
        let before = self.builder.diagnostics.len();
        let part = self.instance(request, &bodies);
        if !given.is_empty() {
            self.builder.diagnostics.label_errors_since(before, span, "in this use");
        }
        part
    }

    fn call_name(&self, name: &str, given: &[Part]) -> String {
        let names: Vec<&str> = given.iter().map(|part| self.name(part)).collect();
        if given.is_empty() { name.to_owned() } else { format!("{name}({})", names.join(", ")) }
    }

    /// `%type <…> list(NUM)` is for that instance, and `list(X)` or `list` for any other.
    fn declared_type(&self, types: &[&TypeDeclaration], arguments: &Arguments) -> Option<Type> {
        let is_exact = |declared: &&&TypeDeclaration| {
            let forms = declared.arguments.iter().map(|it| self.builder.form_of(it, &NoBindings));
            forms.eq(arguments.iter().map(|(_, part)| self.form(part)))
        };
        let is_general = |declared: &&&TypeDeclaration| {
            declared.arguments.iter().zip(arguments).all(|(written, (parameter, _))| {
                matches!(&written.kind, ElementKind::Symbol(it) if it.name() == Some(parameter))
            })
        };
        let tagged = || types.iter().filter(|declared| declared.tag.is_some());
        let declared = tagged().find(is_exact).or_else(|| tagged().find(is_general))?;
        Some(self.substitute(declared.tag.as_ref()?, arguments))
    }

    /// In a type, a parameter stands for its argument's type.
    fn substitute(&self, tag: &Text, arguments: &Arguments) -> Type {
        if arguments.is_empty() {
            return Type::written(tag);
        }
        let types: Vec<_> = arguments.iter().map(|(name, part)| (*name, self.ty(part))).collect();
        Type::filled_in(tag, &types)
    }

    fn built_in(&mut self, name: &Text, given: &[Part], span: Span) -> Result<Part, Abandoned> {
        let error = match (name.text.as_str(), given) {
            (SEPARATED, [item, separator]) => {
                return self.list_or_empty(item.clone(), Some(separator.clone()), span);
            }
            (SEPARATED1, [item, separator]) => {
                return self.list(item.clone(), Some(separator.clone()), span);
            }
            (SEPARATED | SEPARATED1, _) => Diagnostic::error(
                span,
                format!("`{}` takes two arguments: the item and the separator", name.text),
            ),
            _ => {
                let known =
                    self.builder.names.templates.keys().copied().chain([SEPARATED, SEPARATED1]);
                Diagnostic::error(
                    name.span,
                    format!("`{}` is not a rule with parameters", name.text),
                )
                .suggest(&name.text, known)
                .help("for a symbol and then a group, put a space before the `(`")
            }
        };
        Err(self.abandon(error))
    }

    fn optional(&mut self, item: Part, span: Span) -> Result<Part, Abandoned> {
        let request = Request {
            form: Form::Optional(Box::new(self.form(&item))),
            name: format!("{}?", self.name(&item)),
            ty: Some(Type::container("Option", self.ty(&item), span)),
            span,
        };
        self.derive(request, |_| {
            [(Vec::new(), Operation::Absent), (vec![item], Operation::Present(0))]
        })
    }

    fn list(&mut self, item: Part, separator: Option<Part>, span: Span) -> Result<Part, Abandoned> {
        let request = Request {
            form: Form::nonempty_list(self.form(&item), separator.as_ref().map(|it| self.form(it))),
            name: match &separator {
                Some(separator) => self.call_name(SEPARATED1, &[item.clone(), separator.clone()]),
                None => format!("{}+", self.name(&item)),
            },
            ty: Some(Type::container("Vec", self.ty(&item), span)),
            span,
        };
        self.derive(request, |list| {
            let longer: Vec<Part> =
                [Some(list), separator, Some(item.clone())].into_iter().flatten().collect();
            let append = Operation::Append(longer.len() - 1);
            [(vec![item], Operation::Singleton(0)), (longer, append)]
        })
    }

    fn list_or_empty(
        &mut self,
        item: Part,
        separator: Option<Part>,
        span: Span,
    ) -> Result<Part, Abandoned> {
        let request = Request {
            form: Form::list(self.form(&item), separator.as_ref().map(|it| self.form(it))),
            name: match &separator {
                Some(separator) => self.call_name(SEPARATED, &[item.clone(), separator.clone()]),
                None => format!("{}*", self.name(&item)),
            },
            ty: Some(Type::container("Vec", self.ty(&item), span)),
            span,
        };
        let list = self.list(item, separator, span)?;
        self.derive(request, |_| {
            [(Vec::new(), Operation::EmptyList), (vec![list], Operation::Pass(0))]
        })
    }

    /// The nonterminal for `request`, with the two rules that `rules` makes from it.
    fn derive(
        &mut self,
        request: Request,
        rules: impl FnOnce(Part) -> [(Vec<Part>, Operation); 2],
    ) -> Result<Part, Abandoned> {
        if let Some(Instance::Done(part)) = self.instances.get(&request.form) {
            return Ok(part.clone());
        }
        let (symbol, span) = (self.begin(&request)?, request.span);
        self.instances.insert(request.form, Instance::Done(Part::Symbol(symbol)));
        for (parts, operation) in rules(Part::Symbol(symbol)) {
            self.nested(span, |this| {
                this.add_rules(symbol, Production::derived(parts, operation, span))
            })?;
        }
        Ok(Part::Symbol(symbol))
    }

    fn begin(&mut self, request: &Request) -> Result<SymbolId, Abandoned> {
        self.check_lengths(request)?;
        // Tables have a column for each name, and forms can differ in what is not printed.
        let mut name = request.name.clone();
        if !self.shorthand_names.insert(name.clone()) {
            name += &format!("#{}", self.builder.grammar.symbols.len());
        }
        let origin = Origin::Shorthand(request.form.clone());
        self.add_symbol(&name, request.ty.clone(), origin, request.span)
    }

    /// A group, or a rule with parameters or `%inline`.
    fn instance(&mut self, request: Request, bodies: &[Body<'a>]) -> Result<Part, Abandoned> {
        match self.instances.get_mut(&request.form) {
            Some(Instance::Done(part)) => return Ok(part.clone()),
            Some(Instance::UnderWay { symbol: Some(symbol), is_recursive }) => {
                *is_recursive = true;
                return Ok(Part::Symbol(*symbol));
            }
            Some(Instance::UnderWay { symbol: None, .. }) => {
                let message = format!(
                    "`{}` is `%inline` and holds itself, so its expansion would never end",
                    request.name
                );
                return Err(self.abandon(Diagnostic::error(request.span, message)));
            }
            None => self.check_lengths(&request)?,
        }
        let is_inline = matches!(&request.form, Form::Call { name, .. }
            if self.builder.names.templates[name.as_str()].is_inline);
        let symbol = if is_inline { None } else { Some(self.begin(&request)?) };
        let form = request.form.clone();
        self.instances.insert(form.clone(), Instance::UnderWay { symbol, is_recursive: false });
        let part = self.nested(request.span, |this| this.alternatives(request, bodies, symbol))?;
        self.instances.insert(form, Instance::Done(part.clone()));
        Ok(part)
    }

    /// Expands the alternatives of an instance: into rules for `symbol`, or else for inlining.
    fn alternatives(
        &mut self,
        mut request: Request,
        bodies: &[Body<'a>],
        symbol: Option<SymbolId>,
    ) -> Result<Part, Abandoned> {
        let mut resolved = Vec::new();
        for body in bodies {
            for alternative in body.alternatives {
                resolved.push((body, alternative, self.parts(alternative, &body.arguments)?));
            }
        }
        let is_group = matches!(request.form, Form::Group(_));
        // A plain `%inline` rule is typed as any other rule. What holds itself has been used without
        // a type already.
        let is_recursive =
            matches!(self.instances[&request.form], Instance::UnderWay { is_recursive: true, .. });
        let infers =
            request.ty.is_none() && !is_recursive && (is_group || !bodies[0].arguments.is_empty());
        if infers {
            request.ty = self.infer(resolved.iter().map(|it| (it.1, &it.2[..])), request.span);
            self.check_lengths(&request)?;
        }
        let Request { form, name, ty, .. } = request;
        let shown = match &form {
            Form::Call { name, .. } => self.builder.names.templates[name.as_str()].shown,
            _ => None,
        };
        if let Some(symbol) = symbol {
            let symbol = &mut self.builder.grammar.symbols[symbol];
            (symbol.ty, symbol.alias) = (ty.clone(), shown.map(str::to_owned));
        }
        let mut expansions = Vec::new();
        for (body, alternative, parts) in resolved {
            let lhs = Lhs {
                name: &name,
                form: form.clone(),
                label: body.label,
                ty: ty.clone(),
                gathers: infers || is_group,
            };
            let production = self.production(alternative, parts, &lhs, &body.arguments);
            match symbol {
                Some(symbol) => self.add_rules(symbol, production)?,
                None => expansions.extend(self.multiply_inlined(production, shown)?),
            }
        }
        Ok(match symbol {
            Some(symbol) => Part::Symbol(symbol),
            None => Part::Inline(Rc::new(Inline { name, form, ty, expansions })),
        })
    }

    /// The type that all the alternatives have, if they agree.
    fn infer<'p>(
        &self,
        alternatives: impl Iterator<Item = (&'p Alternative, &'p [Part])>,
        span: Span,
    ) -> Option<Type> {
        let mut types = alternatives.map(|(alternative, parts)| {
            let valued = match alternative.split().1 {
                Some(code) => vec![self.ty(parts.get(passed_position(code)?)?)?],
                None => parts.iter().filter_map(|part| self.ty(part)).collect(),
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

    fn nested<T>(
        &mut self,
        span: Span,
        expand: impl FnOnce(&mut Self) -> Result<T, Abandoned>,
    ) -> Result<T, Abandoned> {
        if self.depth >= MAX_DEPTH {
            return Err(self.endless(span));
        }
        self.depth += 1;
        let expanded = expand(self);
        self.depth -= 1;
        expanded
    }

    fn check_lengths(&mut self, request: &Request) -> Result<(), Abandoned> {
        if request.name.len().max(Type::text_of(request.ty.as_ref()).len()) > MAX_NAME_LENGTH {
            return Err(self.endless(request.span));
        }
        Ok(())
    }

    fn endless(&mut self, span: Span) -> Abandoned {
        let note = format!(
            "it passes the limit of {MAX_DEPTH} levels, or of {MAX_NAME_LENGTH} bytes in a name or type"
        );
        let help = "a rule with parameters may use itself only with arguments that do not grow";
        let error = Diagnostic::error(span, "this expansion would never end, or is too large");
        self.abandon(error.note(note).help(help))
    }
}
