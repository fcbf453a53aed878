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

use super::alternative::{self, Lhs, expectations_of, mid_rule, slots};
use super::part::{Arguments, Inline, Part, Production, Scope, argument, substitute};
use super::request::{MAX_DEPTH, Request, call_name, declared_type, endless, infer};
use super::rules::{Abandoned, MAX_RULE_SIZE, Output};
use crate::diagnostic::{Concern, Diagnostic};
use crate::grammar::actions::Actions;
use crate::grammar::form::{Forms, SEPARATED, SEPARATED1};
use crate::grammar::names::Names;
use crate::grammar::{Form, Operation, Origin, SymbolId, missing_bar};
use crate::lists::{CollectVec, List};
use crate::source::{Source, Span};
use crate::syntax::ast::{Alternative, Definition, Element, ElementKind, File, Repetition, Text};
use crate::text::count;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

/// How far the expansion of a form has got.
enum Instance {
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

/// Walks the elements of rules. A group or a call has alternatives of its own, so the walk recurses.
pub struct Expander<'a, 'b> {
    file: &'a File,
    source: &'a Source,
    names: &'a Names<'a>,
    actions: &'b mut Actions<'a>,
    pub output: Output<'b>,
    /// The shorthand expanded so far.
    instances: HashMap<Form, Instance>,
    shorthand_names: HashSet<String>,
    pub used_templates: HashSet<&'a str>,
}

impl<'a, 'b> Expander<'a, 'b> {
    pub fn new(
        file: &'a File,
        source: &'a Source,
        names: &'a Names<'a>,
        actions: &'b mut Actions<'a>,
        output: Output<'b>,
    ) -> Self {
        Self {
            file,
            source,
            names,
            actions,
            output,
            instances: HashMap::new(),
            shorthand_names: HashSet::new(),
            used_templates: HashSet::new(),
        }
    }

    /// Resolves the elements before the final action.
    pub fn parts(
        &mut self,
        alternative: &'a Alternative,
        arguments: &Arguments<'a>,
    ) -> Result<Vec<Part>, Abandoned> {
        let (elements, _) = alternative.split();
        if elements.len() > MAX_RULE_SIZE {
            return Err(self.output.too_long(alternative.span));
        }
        let mut parts = Vec::with_capacity(elements.len());
        for (index, element) in elements.iter().enumerate() {
            let expectations = expectations_of(alternative, Some(index));
            parts.push(match &element.kind {
                ElementKind::Action(code) => {
                    let Self { actions, output, .. } = self;
                    let slots = slots(&elements[..index], &parts, arguments, output.grammar);
                    if element.tag.is_none() && output.grammar.is_typed {
                        let next = alternative.elements[index + 1].span;
                        let doubt = missing_bar::check(self.source, code, &slots, next);
                        output.diagnostics.extend(doubt);
                    }
                    mid_rule(element, Some(code), slots, expectations, actions, output)?
                }
                ElementKind::Predicate => {
                    let message = "semantic predicates, `%?{ … }`, are not supported";
                    let error = Diagnostic::error(element.span, message);
                    self.output.diagnostics.push(error.concerning(Concern::Rust));
                    let Self { actions, output, .. } = self;
                    mid_rule(element, None, Vec::new(), expectations, actions, output)?
                }
                _ => self.part(element, arguments)?,
            });
        }
        Ok(parts)
    }

    pub fn production(
        &mut self,
        written: &Alternative,
        parts: Vec<Part>,
        lhs: &Lhs,
        arguments: &Arguments,
    ) -> Production {
        let Self { file, names, actions, output, .. } = self;
        let mut production =
            alternative::production(written, parts, lhs, arguments, actions, output);
        if let Some(token) = &written.precedence {
            production.precedence = alternative::precedence(token, arguments, file, names, output);
        }
        output.grammar.symbols[SymbolId::ERROR].ty.clone_from(&actions.error_type);
        production
    }

    fn forms(&self) -> Forms<'_> {
        Forms { names: self.names, grammar: self.output.grammar }
    }

    fn part(&mut self, element: &'a Element, arguments: &Arguments<'a>) -> Result<Part, Abandoned> {
        let span = element.span;
        match &element.kind {
            ElementKind::Symbol(written) => {
                if let Some(part) = written.name().and_then(|name| argument(arguments, name)) {
                    return Ok(part.clone());
                }
                match self.names.get(&written.spelling) {
                    Some(symbol) => Ok(Part::Symbol(symbol)),
                    None => {
                        self.call(&Text { text: written.spelling.to_string(), span }, &[], span)
                    }
                }
            }
            ElementKind::Call(name, given) => {
                let given: Vec<Part> = self.nested(span, |this| {
                    let mut parts = Vec::new();
                    for element in given {
                        parts.push(this.part(element, arguments)?);
                    }
                    Ok(parts)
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
                let (forms, grammar) = (self.forms(), &*self.output.grammar);
                let name_of = |it: &str| Some(argument(arguments, it)?.name(grammar).to_owned());
                let mut name = forms.spell(element, &name_of);
                if element.has_code() {
                    name += &format!("#{}", grammar.symbols.len());
                }
                let form = forms.of(element, &Scope { arguments, grammar });
                let ty = element.tag.as_ref().map(|tag| substitute(tag, arguments, grammar));
                let body = Body { alternatives, arguments: arguments.to_vec(), label: None };
                self.instance(Request { form, name, ty, span }, &[body])
            }
            ElementKind::Action(_) | ElementKind::Predicate => {
                let error = Diagnostic::error(span, "an action alone is not an argument");
                Err(self.output.abandon(error))
            }
        }
    }

    fn call(&mut self, name: &Text, given: &[Part], span: Span) -> Result<Part, Abandoned> {
        let Some(template) = self.names.templates.get(name.text.as_str()) else {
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
            return Err(self.output.abandon(error));
        }
        let body = |definition: &&'a Definition| Body {
            alternatives: &definition.alternatives,
            arguments: definition
                .parameters
                .iter()
                .map(|it| it.text.as_str())
                .zip(given.to_vec())
                .collect_vec(),
            label: Some(&definition.label.as_ref().unwrap_or(&definition.name).text),
        };
        let bodies = template.definitions.iter().map(body).collect_vec();
        let arguments = given.iter().map(|part| part.form(self.output.grammar)).collect_vec();
        let request = Request {
            form: Form::Call { name: name.text.clone(), arguments },
            name: call_name(&name.text, given, self.output.grammar),
            ty: declared_type(&template.types, &bodies[0].arguments, self.forms()),
            span,
        };
        let before = self.output.diagnostics.len();
        let part = self.instance(request, &bodies);
        if !given.is_empty() {
            self.output.diagnostics.label_errors_since(before, span, "in this use");
        }
        part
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
                let known = self.names.templates.keys().copied().chain([SEPARATED, SEPARATED1]);
                Diagnostic::error(
                    name.span,
                    format!("`{}` is not a rule with parameters", name.text),
                )
                .suggest(&name.text, known)
                .help("for a symbol and then a group, put a space before the `(`")
            }
        };
        Err(self.output.abandon(error))
    }

    fn optional(&mut self, item: Part, span: Span) -> Result<Part, Abandoned> {
        let request = Request::optional(&item, span, self.output.grammar);
        self.derive(request, &|_| {
            [(Vec::new(), Operation::Absent), (vec![item.clone()], Operation::Present(0))]
        })
    }

    fn list(&mut self, item: Part, separator: Option<Part>, span: Span) -> Result<Part, Abandoned> {
        let request = Request::list(&item, separator.as_ref(), false, span, self.output.grammar);
        self.derive(request, &|list| {
            let longer = match &separator {
                Some(separator) => vec![list, separator.clone(), item.clone()],
                None => vec![list, item.clone()],
            };
            let append = Operation::Append(longer.len() - 1);
            [(vec![item.clone()], Operation::Singleton(0)), (longer, append)]
        })
    }

    fn list_or_empty(
        &mut self,
        item: Part,
        separator: Option<Part>,
        span: Span,
    ) -> Result<Part, Abandoned> {
        let request = Request::list(&item, separator.as_ref(), true, span, self.output.grammar);
        let list = self.list(item, separator, span)?;
        self.derive(request, &|_| {
            [(Vec::new(), Operation::EmptyList), (vec![list.clone()], Operation::Pass(0))]
        })
    }

    /// The nonterminal for `request`, with the two rules that `rules` makes from it.
    fn derive(
        &mut self,
        request: Request,
        rules: &dyn Fn(Part) -> [(Vec<Part>, Operation); 2],
    ) -> Result<Part, Abandoned> {
        if let Some(Instance::Done(part)) = self.instances.get(&request.form) {
            return Ok(part.clone());
        }
        let (symbol, span) = (self.begin(&request)?, request.span);
        self.instances.insert(request.form, Instance::Done(Part::Symbol(symbol)));
        for (parts, operation) in rules(Part::Symbol(symbol)) {
            self.nested(span, |this| {
                this.output.add_rules(symbol, Production::derived(parts, operation, span))
            })?;
        }
        Ok(Part::Symbol(symbol))
    }

    fn begin(&mut self, request: &Request) -> Result<SymbolId, Abandoned> {
        self.check_lengths(request)?;
        // Tables have a column for each name, and forms can differ in what is not printed.
        let mut name = request.name.clone();
        if !self.shorthand_names.insert(name.clone()) {
            name += &format!("#{}", self.output.grammar.symbols.len());
        }
        let origin = Origin::Shorthand(request.form.clone());
        self.output.add_symbol(&name, request.ty.clone(), origin, request.span)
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
                return Err(self.output.abandon(Diagnostic::error(request.span, message)));
            }
            None => self.check_lengths(&request)?,
        }
        let is_inline = matches!(&request.form, Form::Call { name, .. }
            if self.names.templates[name.as_str()].is_inline);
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
            let alternatives = resolved.iter().map(|it| (it.1, &it.2[..]));
            request.ty = infer(alternatives, request.span, self.output.grammar);
            self.check_lengths(&request)?;
        }
        let Request { form, name, ty, .. } = request;
        let shown = match &form {
            Form::Call { name, .. } => self.names.templates[name.as_str()].shown,
            _ => None,
        };
        if let Some(symbol) = symbol {
            let symbol = &mut self.output.grammar.symbols[symbol];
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
                Some(symbol) => self.output.add_rules(symbol, production)?,
                None => expansions.push_all(self.output.multiply_inlined(production, shown)?),
            }
        }
        Ok(match symbol {
            Some(symbol) => Part::Symbol(symbol),
            None => Part::Inline(Rc::new(Inline { name, form, ty, expansions })),
        })
    }

    fn nested<T>(
        &mut self,
        span: Span,
        expand: impl FnOnce(&mut Self) -> Result<T, Abandoned>,
    ) -> Result<T, Abandoned> {
        if self.output.depth >= MAX_DEPTH {
            return Err(self.output.abandon(endless(span)));
        }
        self.output.depth += 1;
        let expanded = expand(self);
        self.output.depth -= 1;
        expanded
    }

    fn check_lengths(&mut self, request: &Request) -> Result<(), Abandoned> {
        if request.is_too_long() {
            return Err(self.output.abandon(endless(request.span)));
        }
        Ok(())
    }
}
