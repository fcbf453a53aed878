//! `x?`, `x*`, `x+`, groups and rules with parameters. Each becomes a nonterminal that is named as
//! it was written, and equal spellings share one.
//!
//! ```text
//! x?: %empty | x             separated(x, s):  %empty | separated1(x, s)
//! x*: %empty | x+            separated1(x, s): x | separated1(x, s) s x
//! x+: x | x+ x
//! ```
//!
//! `x*` is built on `x+`, so that the parser need not choose between them before it has seen an `x`.

use super::actions::passed_position;
use super::expand::{Abandoned, Arguments, Expander, Inline, Lhs, Part, Production};
use super::symbols::name_of;
use super::{Builder, Operation, Origin, SymbolId, Type};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::{
    Alternative, Definition, Element, ElementKind, Repetition, Text, TypeDeclaration,
};
use crate::text::{count, is_word_character, word_length};
use std::rc::Rc;

/// How many expansions may be under way at once, and how long one's name or type may be. An
/// expansion that would never end passes one of these.
const MAX_DEPTH: usize = 100;
const MAX_NAME_LENGTH: usize = 4000;

/// Alternatives, with what their parameters stand for.
struct Body<'a> {
    alternatives: &'a [Alternative],
    arguments: Vec<(&'a str, Part)>,
    label: &'a str,
}

impl Builder<'_> {
    /// The name of the symbol that `element` expands to. `argument` gives the parameters' names.
    pub(super) fn spell(
        &self,
        element: &Element,
        argument: &dyn Fn(&str) -> Option<String>,
    ) -> String {
        let all = |elements: &[Element]| -> Vec<String> {
            elements.iter().map(|it| self.spell(it, argument)).collect()
        };
        match &element.kind {
            ElementKind::Symbol(written) => (name_of(written).and_then(argument))
                .or_else(|| {
                    self.names.get(&written.spelling).map(|it| self.grammar.name(it).to_owned())
                })
                .unwrap_or_else(|| written.spelling.to_string()),
            ElementKind::Action(_) | ElementKind::Predicate => "{…}".to_owned(),
            ElementKind::Call(name, arguments) => {
                format!("{}({})", name.text, all(arguments).join(", "))
            }
            ElementKind::Repeat(inner, repetition) => {
                format!("{}{}", self.spell(inner, argument), repetition.sign())
            }
            ElementKind::Group(alternatives) => {
                let one = |alternative: &Alternative| -> String {
                    let mut words: Vec<String> = all(&alternative.elements);
                    words.extend(
                        alternative.precedence.iter().map(|it| format!("%prec {}", it.spelling)),
                    );
                    if words.is_empty() { "%empty".to_owned() } else { words.join(" ") }
                };
                let tag: String =
                    element.tag.as_ref().map_or(String::new(), |tag| format!("<{}>", tag.text));
                format!(
                    "{tag}({})",
                    alternatives.iter().map(one).collect::<Vec<String>>().join(" | ")
                )
            }
        }
    }
}

impl<'a> Expander<'a, '_> {
    pub fn part(
        &mut self,
        element: &'a Element,
        arguments: &Arguments<'a>,
    ) -> Result<Part, Abandoned> {
        let span: Span = element.span;
        match &element.kind {
            ElementKind::Symbol(written) => {
                if let Some((_, part)) =
                    arguments.iter().find(|(name, _)| Some(*name) == name_of(written))
                {
                    return Ok(part.clone());
                }
                match self.builder.names.get(&written.spelling) {
                    Some(symbol) => Ok(Part::Symbol(symbol)),
                    None => self.call(
                        &Text { text: written.spelling.to_string(), span },
                        Vec::new(),
                        span,
                    ),
                }
            }
            ElementKind::Call(name, given) => {
                let given = self.nested(span, |it| {
                    given.iter().map(|element| it.part(element, arguments)).collect()
                })?;
                self.call(name, given, span)
            }
            ElementKind::Repeat(inner, repetition) => {
                let item: Part = self.nested(span, |it| it.part(inner, arguments))?;
                let name = |sign: char| format!("{}{sign}", self.name(&item));
                let (optional, any, some) = (name('?'), name('*'), name('+'));
                match repetition {
                    Repetition::Optional => self.optional(optional, item, span),
                    Repetition::ZeroOrMore => self
                        .list(some, item, None, span)
                        .and_then(|it| self.or_empty(any, it, span)),
                    Repetition::OneOrMore => self.list(some, item, None, span),
                }
            }
            ElementKind::Group(alternatives) => {
                let argument = |wanted: &str| {
                    arguments.iter().find(|it| it.0 == wanted).map(|it| self.name(&it.1).to_owned())
                };
                let mut name: String = self.builder.spell(element, &argument);
                if name.contains("{…}") {
                    // Actions make a group unlike any other.
                    name += &format!("#{}", self.builder.grammar.symbols.len());
                }
                let ty: Option<Type> =
                    element.tag.as_ref().map(|tag| self.substitute(tag, arguments));
                let body = Body { alternatives, arguments: arguments.to_vec(), label: "" };
                self.instance(name, ty, vec![body], false, span)
            }
            ElementKind::Action(_) | ElementKind::Predicate => {
                Err(self.abandon(Diagnostic::error(span, "an action alone is not an argument")))
            }
        }
    }

    fn call(&mut self, name: &Text, given: Vec<Part>, span: Span) -> Result<Part, Abandoned> {
        let list: String =
            given.iter().map(|part| self.name(part)).collect::<Vec<&str>>().join(", ");
        let Some(template) = self.builder.names.templates.get(name.text.as_str()) else {
            return self.built_in(name, &given, &list, span);
        };
        let (definitions, types, is_inline) =
            (template.definitions.clone(), template.types.clone(), template.is_inline);
        let first: &'a Definition = definitions[0];
        self.used_templates.insert(&first.name.text);
        if given.len() != first.parameters.len() {
            let message = format!(
                "`{}` takes {}, not {}",
                name.text,
                count(first.parameters.len(), "argument"),
                given.len()
            );
            let error = Diagnostic::error(span, message).label(first.name.span, "defined here");
            return Err(self.abandon(if given.is_empty() {
                error.help("the `(` follows the name without a space")
            } else {
                error
            }));
        }
        let bind = |names: Vec<&'a str>| -> Vec<(&'a str, Part)> {
            names.into_iter().zip(given.clone()).collect()
        };
        let parameters = |definition: &'a Definition| {
            bind(definition.parameters.iter().map(|it| it.text.as_str()).collect())
        };
        let body = |&definition: &&'a Definition| Body {
            alternatives: &definition.alternatives,
            arguments: parameters(definition),
            label: &definition.label.as_ref().unwrap_or(&definition.name).text,
        };
        let ty: Option<Type> = self.declared_type(&types, &parameters(first), &list);
        let instance: String =
            if given.is_empty() { name.text.clone() } else { format!("{}({list})", name.text) };
        self.instance(instance, ty, definitions.iter().map(body).collect(), is_inline, span)
    }

    /// `%type <…> list(NUM)` is for that instance, and `list(X)` or `list` for any other.
    fn declared_type(
        &self,
        types: &[&TypeDeclaration],
        arguments: &Arguments,
        list: &str,
    ) -> Option<Type> {
        let spelled = |declared: &TypeDeclaration| -> Vec<String> {
            declared.arguments.iter().map(|it| self.builder.spell(it, &|_| None)).collect()
        };
        let is_general = |declared: &&&TypeDeclaration| {
            spelled(declared).iter().zip(arguments).all(|(name, (parameter, _))| name == parameter)
        };
        let tagged = || types.iter().filter(|declared| declared.tag.is_some());
        let declared = tagged()
            .find(|it| spelled(it).join(", ") == list)
            .or_else(|| tagged().find(is_general))?;
        Some(self.substitute(declared.tag.as_ref()?, arguments))
    }

    /// In a type, a parameter stands for its argument's type.
    fn substitute(&self, tag: &Text, arguments: &Arguments) -> Type {
        let mut text = String::new();
        let mut rest: &str = &tag.text;
        while let Some(start) = rest.find(is_word_character) {
            let (word, after) = rest[start..].split_at(word_length(&rest[start..]));
            text += &rest[..start];
            let is_free: bool = !text.ends_with("::") && !text.ends_with('\'');
            text += match arguments.iter().find(|(name, _)| is_free && *name == word) {
                Some((_, part)) => Type::text_of(self.ty(part)),
                None => word,
            };
            rest = after;
        }
        Type { text: text + rest, span: tag.span, is_inferred: !arguments.is_empty() }
    }

    fn built_in(
        &mut self,
        name: &Text,
        given: &[Part],
        list: &str,
        span: Span,
    ) -> Result<Part, Abandoned> {
        const NAMES: [&str; 2] = ["separated", "separated1"];
        let error: Diagnostic = match given {
            [item, separator] if NAMES.contains(&name.text.as_str()) => {
                let some: Part = self.list(
                    format!("separated1({list})"),
                    item.clone(),
                    Some(separator.clone()),
                    span,
                )?;
                return if name.text == NAMES[1] {
                    Ok(some)
                } else {
                    self.or_empty(format!("separated({list})"), some, span)
                };
            }
            _ if NAMES.contains(&name.text.as_str()) => Diagnostic::error(
                span,
                format!("`{}` takes two arguments: the item and the separator", name.text),
            ),
            _ => Diagnostic::error(
                name.span,
                format!("`{}` is not a rule with parameters", name.text),
            )
            .suggest(&name.text, self.builder.names.templates.keys().copied().chain(NAMES))
            .help("for a symbol and then a group, put a space before the `(`"),
        };
        Err(self.abandon(error))
    }

    fn optional(&mut self, name: String, item: Part, span: Span) -> Result<Part, Abandoned> {
        let ty: Type = inferred(format!("Option<{}>", Type::text_of(self.ty(&item))), span);
        self.derive(name, ty, |_| {
            [(Vec::new(), Operation::Absent), (vec![item], Operation::Present(0))]
        })
    }

    fn list(
        &mut self,
        name: String,
        item: Part,
        separator: Option<Part>,
        span: Span,
    ) -> Result<Part, Abandoned> {
        let ty: Type = inferred(format!("Vec<{}>", Type::text_of(self.ty(&item))), span);
        self.derive(name, ty, |list| {
            let longer: Vec<Part> =
                [Some(list), separator, Some(item.clone())].into_iter().flatten().collect();
            let append = Operation::Append(longer.len() - 1);
            [(vec![item], Operation::Singleton(0)), (longer, append)]
        })
    }

    fn or_empty(&mut self, name: String, list: Part, span: Span) -> Result<Part, Abandoned> {
        let ty: Type = inferred(Type::text_of(self.ty(&list)).to_owned(), span);
        self.derive(name, ty, |_| {
            [(Vec::new(), Operation::EmptyList), (vec![list], Operation::Pass(0))]
        })
    }

    /// The nonterminal `name`, with the two rules that `rules` makes from it.
    fn derive(
        &mut self,
        name: String,
        ty: Type,
        rules: impl FnOnce(Part) -> [(Vec<Part>, Operation); 2],
    ) -> Result<Part, Abandoned> {
        if let Some(Some(part)) = self.instances.get(&name) {
            return Ok(part.clone());
        }
        let span: Span = ty.span;
        let symbol: SymbolId = self.begin(name, Some(ty), span)?;
        for (parts, operation) in rules(Part::Symbol(symbol)) {
            self.nested(span, |it| {
                it.add_rules(symbol, Production::derived(parts, operation, span))
            })?;
        }
        Ok(Part::Symbol(symbol))
    }

    fn begin(&mut self, name: String, ty: Option<Type>, span: Span) -> Result<SymbolId, Abandoned> {
        if name.len().max(Type::text_of(ty.as_ref()).len()) > MAX_NAME_LENGTH {
            return Err(self.endless(span));
        }
        let symbol: SymbolId = self.add_symbol(&name, ty, Origin::Shorthand, span)?;
        self.instances.insert(name, Some(Part::Symbol(symbol)));
        Ok(symbol)
    }

    /// A group, or a rule with parameters or `%inline`. Without `ty`, its type is inferred.
    fn instance(
        &mut self,
        name: String,
        ty: Option<Type>,
        bodies: Vec<Body<'a>>,
        is_inline: bool,
        span: Span,
    ) -> Result<Part, Abandoned> {
        match self.instances.get(&name) {
            Some(Some(part)) => {
                let part: Part = part.clone();
                self.reused.insert(name);
                return Ok(part);
            }
            Some(None) => {
                let error = Diagnostic::error(
                    span,
                    format!(
                        "`{name}` is `%inline` and holds itself, so its expansion would never end"
                    ),
                );
                return Err(self.abandon(error));
            }
            None if name.len() > MAX_NAME_LENGTH => return Err(self.endless(span)),
            None => {}
        }
        self.instances.insert(name.clone(), None);
        let symbol: Option<SymbolId> =
            (!is_inline).then(|| self.begin(name.clone(), ty.clone(), span)).transpose()?;
        self.nested(span, |this| {
            let mut resolved: Vec<(&Body, &Alternative, Vec<Part>)> = Vec::new();
            for body in &bodies {
                for alternative in body.alternatives {
                    resolved.push((body, alternative, this.parts(alternative, &body.arguments)?));
                }
            }
            // A plain `%inline` rule is typed as any other rule. What holds itself has been used
            // without a type already.
            let is_group: bool = bodies[0].label.is_empty();
            let infers: bool = ty.is_none()
                && (is_group || !bodies[0].arguments.is_empty())
                && !this.reused.contains(&name);
            let ty: Option<Type> = if infers {
                this.infer(resolved.iter().map(|it| (it.1, it.2.as_slice())), span)
            } else {
                ty
            };
            if Type::text_of(ty.as_ref()).len() > MAX_NAME_LENGTH {
                return Err(this.endless(span));
            }
            let mut inline = Inline { name: name.clone(), ty: ty.clone(), expansions: Vec::new() };
            for (body, alternative, parts) in resolved {
                let lhs = Lhs {
                    name: &name,
                    label: body.label,
                    ty: ty.clone(),
                    gathers: infers || is_group,
                };
                let production: Production =
                    this.production(alternative, parts, &lhs, &body.arguments);
                match symbol {
                    Some(symbol) => {
                        this.builder.grammar.symbols[symbol].ty.clone_from(&ty);
                        this.builder.grammar.symbols[symbol].origin =
                            if is_group { Origin::Shorthand } else { Origin::Instance };
                        this.add_rules(symbol, production)?;
                    }
                    None => inline.expansions.extend(this.multiply(production)?),
                }
            }
            let part: Part = symbol.map_or_else(|| Part::Inline(Rc::new(inline)), Part::Symbol);
            this.instances.insert(name.clone(), Some(part.clone()));
            Ok(part)
        })
    }

    /// The type that all the alternatives have, if they agree.
    fn infer<'p>(
        &self,
        alternatives: impl Iterator<Item = (&'p Alternative, &'p [Part])>,
        span: Span,
    ) -> Option<Type> {
        let mut types = alternatives.map(|(alternative, parts)| -> Option<Type> {
            let valued: Vec<&Type> = match alternative.split().1 {
                Some(code) => vec![self.ty(parts.get(passed_position(code)?)?)?],
                None => parts.iter().filter_map(|part| self.ty(part)).collect(),
            };
            let texts: Vec<&str> = valued.iter().map(|ty| ty.text.as_str()).collect();
            match valued.as_slice() {
                [] => None,
                [only] => Some((*only).clone()),
                _ => Some(inferred(format!("({})", texts.join(", ")), span)),
            }
        });
        let first: Type = types.next()??;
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
        let expanded: Result<T, Abandoned> = expand(self);
        self.depth -= 1;
        expanded
    }

    fn endless(&mut self, span: Span) -> Abandoned {
        let note = format!(
            "it passes the limit of {MAX_DEPTH} levels, or of {MAX_NAME_LENGTH} bytes in a name or type"
        );
        let error =
            Diagnostic::error(span, "this expansion would never end, or is too large").note(note);
        self.abandon(
            error
                .help("a rule with parameters may use itself only with arguments that do not grow"),
        )
    }
}

fn inferred(text: String, span: Span) -> Type {
    Type { text, span, is_inferred: true }
}
