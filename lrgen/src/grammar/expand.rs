//! Turns written alternatives into plain rules. `shorthand` makes nonterminals for groups, lists
//! and calls, and `inline` multiplies out the `%inline` symbols.

use super::actions::{Context, Slot};
use super::inline::{Inline, MAX_RULE_SIZE};
use super::shorthand::{Instance, argument};
use super::{
    ActionKind, Annotations, Builder, Expectation, Form, Operation, Origin, Rule, RuleId, Symbol,
    SymbolId, Type,
};
use crate::diagnostic::{Concern, Diagnostic};
use crate::source::Span;
use crate::syntax::ast::{self, Alternative, Element, ElementKind, Spelling, Text};
use crate::syntax::code::{Code, MarkerKind, Target};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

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

/// A limit was passed or an expansion never ends. It has been reported.
pub struct Abandoned;

pub struct Expander<'a, 'b> {
    pub builder: &'b mut Builder<'a>,
    /// The shorthand expanded so far.
    pub instances: HashMap<Form, Instance>,
    pub shorthand_names: HashSet<String>,
    pub used_templates: HashSet<&'a str>,
    /// How many expansions are under way. Their rules are numbered after the written ones.
    pub depth: usize,
    pub derived_rules: Vec<Rule>,
    mid_rule_count: usize,
    /// How many right sides have been made, those of `%inline` rules included.
    pub work: usize,
}

pub fn expand(builder: &mut Builder) -> Option<()> {
    let starts = builder.starts();
    let first = builder.start_rule(*starts.first()?);
    builder.grammar.rules.push(first);
    let mut expander = Expander {
        builder,
        instances: HashMap::new(),
        shorthand_names: HashSet::new(),
        used_templates: HashSet::new(),
        depth: 0,
        derived_rules: Vec::new(),
        mid_rule_count: 0,
        work: 0,
    };
    expander.written_rules().ok()?;
    expander.warn_of_unused_templates();
    let mut derived = expander.derived_rules;
    builder.grammar.rules.append(&mut derived);
    builder.grammar.start_rules.push(RuleId(0));
    for &start in &starts[1..] {
        builder.grammar.start_rules.push(RuleId::new(builder.grammar.rules.len()));
        let rule = builder.start_rule(start);
        builder.grammar.rules.push(rule);
    }
    Some(())
}

impl<'a> Expander<'a, '_> {
    fn written_rules(&mut self) -> Result<(), Abandoned> {
        for definition in &self.builder.file.definitions {
            let name = &definition.name.text;
            let symbol = self.builder.names.get(&Spelling::Name(name.to_owned()));
            let Some(symbol) = symbol.filter(|&it| !self.builder.grammar.is_terminal(it)) else {
                continue;
            };
            let label = definition.label.as_ref().map_or(name, |label| &label.text);
            let lhs = Lhs {
                name,
                form: Form::Symbol(symbol),
                label: Some(label),
                ty: self.builder.grammar.symbols[symbol].ty.clone(),
                gathers: false,
            };
            for alternative in &definition.alternatives {
                let parts = self.parts(alternative, &[])?;
                let production = self.production(alternative, parts, &lhs, &[]);
                self.add_rules(symbol, production)?;
            }
        }
        Ok(())
    }

    fn warn_of_unused_templates(&mut self) {
        for Text { text, span } in self.builder.file.definitions.iter().map(|it| &it.name) {
            if self.builder.names.templates.contains_key(text.as_str())
                && self.used_templates.insert(text)
            {
                self.builder
                    .diagnostics
                    .push(Diagnostic::warning(*span, format!("`{text}` is never used")));
            }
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
            return Err(self.too_long(alternative.span));
        }
        let mut parts = Vec::with_capacity(elements.len());
        for (index, element) in elements.iter().enumerate() {
            let expectations = expectations_of(alternative, Some(index));
            parts.push(match &element.kind {
                ElementKind::Action(code) => {
                    let slots = self.slots(&elements[..index], &parts, arguments);
                    if element.tag.is_none() && self.builder.grammar.is_typed {
                        let next = alternative.elements[index + 1].span;
                        let doubt =
                            super::missing_bar::check(self.builder.source, code, &slots, next);
                        self.builder.diagnostics.extend(doubt);
                    }
                    self.mid_rule(element, Some(code), slots, expectations)?
                }
                ElementKind::Predicate => {
                    let error = Diagnostic::error(
                        element.span,
                        "semantic predicates, `%?{ … }`, are not supported",
                    );
                    self.builder.diagnostics.push(error.concerning(Concern::Rust));
                    self.mid_rule(element, None, Vec::new(), expectations)?
                }
                _ => self.part(element, arguments)?,
            });
        }
        Ok(parts)
    }

    /// A mid-rule action is a nonterminal of its own, with one empty rule.
    fn mid_rule(
        &mut self,
        element: &Element,
        code: Option<&Code>,
        slots: Vec<Slot>,
        expectations: Vec<Expectation>,
    ) -> Result<Part, Abandoned> {
        let markers = || code.into_iter().flat_map(|code| &code.markers);
        let cast = markers().find_map(|marker| match &marker.kind {
            MarkerKind::Value(Target::Result, Some(text)) => {
                Some(Text { text: text.clone(), span: marker.span })
            }
            _ => None,
        });
        let ty = element.tag.as_ref().or(cast.as_ref()).map(Type::written);
        self.mid_rule_count += 1;
        let name = format!("$@{}", self.mid_rule_count);
        let symbol = self.add_symbol(&name, ty.clone(), Origin::MidRuleAction, element.span)?;

        let mut operation = Operation::Nothing;
        if let Some(code) = code {
            let names: Vec<&str> =
                slots.iter().map(|slot| slot.name.as_str()).chain([name.as_str()]).collect();
            let result = Slot {
                name: name.clone(),
                form: Form::Symbol(symbol),
                label: element.label.as_ref().map(|it| it.text.clone()),
                ty,
                symbol: Some(symbol),
                is_parameter: false,
            };
            let title = format!("{} …", names.join(" "));
            operation = Operation::Action(
                self.builder
                    .action(code, Context { kind: ActionKind::MidRule, title, slots, result }),
            );
        }
        let mut production = Production::derived(Vec::new(), operation, element.span);
        production.annotations.expectations = expectations;
        self.add_rules(symbol, production)?;
        Ok(Part::Symbol(symbol))
    }

    pub fn production(
        &mut self,
        alternative: &Alternative,
        parts: Vec<Part>,
        lhs: &Lhs,
        arguments: &Arguments,
    ) -> Production {
        let (elements, code) = alternative.split();
        let slots = self.slots(elements, &parts, arguments);
        let operation = match code {
            Some(code) => {
                let names: Vec<&str> = slots.iter().map(|slot| slot.name.as_str()).collect();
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
                self.builder
                    .final_action(code, Context { kind: ActionKind::Final, title, slots, result })
            }
            None => self.default_operation(&slots, lhs, alternative.span),
        };
        let annotations = Annotations {
            dprec: alternative.dprec,
            merge: alternative.merge.clone(),
            expectations: expectations_of(alternative, None),
        };
        let precedence =
            alternative.precedence.as_ref().and_then(|it| self.precedence(it, arguments));
        Production { parts, operation, precedence, annotations, span: alternative.span }
    }

    fn default_operation(&mut self, slots: &[Slot], lhs: &Lhs, span: Span) -> Operation {
        let Some(ty) = lhs.ty.as_ref().filter(|ty| !ty.is_unit()) else {
            return if lhs.ty.is_some() {
                Operation::Tuple(Vec::new())
            } else {
                Operation::Nothing
            };
        };
        let valued: Vec<usize> =
            (0..slots.len()).filter(|&index| slots[index].ty.is_some()).collect();
        let cause = match (valued.as_slice(), slots.first()) {
            ([only], _) if lhs.gathers => return Operation::Pass(*only),
            ([_, _, ..], _) if lhs.gathers => return Operation::Tuple(valued),
            ([0, ..], _) => return Operation::Pass(0),
            (_, Some(first)) => {
                format!("without an action the value is `$1`, but `{}` has no type", first.name)
            }
            (_, None) => "an empty rule has no `$1` to pass on".to_owned(),
        };
        let error = Diagnostic::error(
            span,
            format!("this rule gives no value, but `{}` has the type `{}`", lhs.name, ty.text),
        );
        let help = match (valued.first(), slots.first()) {
            (Some(index), _) => format!("add an action, such as `{{ ${} }}`", index + 1),
            (None, Some(first)) => {
                format!("add an action, or {}", self.builder.how_to_type(first, &ty.text))
            }
            (None, None) => "add an action".to_owned(),
        };
        let error = error.note(cause).help(help).concerning(Concern::Rust);
        match slots.first() {
            Some(first) => self.builder.lacks_type(first, error),
            None => self.builder.diagnostics.push(error),
        }
        Operation::Nothing
    }

    fn precedence(&mut self, written: &ast::Symbol, arguments: &Arguments) -> Option<SymbolId> {
        let symbol = match written.name().and_then(|name| argument(arguments, name)) {
            Some(Part::Symbol(symbol)) => Some(*symbol),
            Some(Part::Inline(_)) => None,
            None => self.builder.names.get(&written.spelling),
        };
        let grammar = &self.builder.grammar;
        let terminal = symbol.filter(|&it| grammar.is_terminal(it));
        let name = written.spelling.to_string();
        match terminal {
            None => self.builder.diagnostics.push(Diagnostic::error(
                written.span,
                format!("`%prec` takes a token, and `{name}` is not one"),
            )),
            Some(terminal)
                if grammar.symbols[terminal].precedence.is_none()
                    && !self.builder.declares_binding(terminal) =>
            {
                let declared = grammar
                    .symbols
                    .iter()
                    .filter(|it| it.precedence.is_some())
                    .map(|it| it.name.as_str());
                let warning = Diagnostic::warning(
                    written.span,
                    format!("`{name}` has no precedence, so this rule has none"),
                );
                self.builder.diagnostics.push(warning.suggest(&name, declared.take(1000)));
            }
            Some(_) => {}
        }
        terminal
    }

    fn slots(&self, elements: &[Element], parts: &[Part], arguments: &Arguments) -> Vec<Slot> {
        let slot = |(element, part): (&Element, &Part)| Slot {
            name: self.name(part).to_owned(),
            form: self.form(part),
            label: element
                .label
                .as_ref()
                .map(|it| it.text.as_str())
                .or(implicit_label(element))
                .map(str::to_owned),
            ty: self.ty(part).cloned(),
            symbol: if let Part::Symbol(symbol) = part { Some(*symbol) } else { None },
            is_parameter: matches!(&element.kind, ElementKind::Symbol(written)
                if written.name().is_some_and(|name| argument(arguments, name).is_some())),
        };
        elements.iter().zip(parts).map(slot).collect()
    }

    pub fn name<'p>(&'p self, part: &'p Part) -> &'p str {
        match part {
            Part::Symbol(symbol) => self.builder.grammar.name(*symbol),
            Part::Inline(inline) => &inline.name,
        }
    }

    pub fn form(&self, part: &Part) -> Form {
        match part {
            Part::Symbol(symbol) => self.builder.grammar.form(*symbol),
            Part::Inline(inline) => inline.form.clone(),
        }
    }

    pub fn ty<'p>(&'p self, part: &'p Part) -> Option<&'p Type> {
        match part {
            // `error` gets its type only once an action reads it.
            Part::Symbol(SymbolId::ERROR) => None,
            Part::Symbol(symbol) => self.builder.grammar.symbols[*symbol].ty.as_ref(),
            Part::Inline(inline) => inline.ty.as_ref(),
        }
    }

    pub fn add_symbol(
        &mut self,
        name: &str,
        ty: Option<Type>,
        origin: Origin,
        span: Span,
    ) -> Result<SymbolId, Abandoned> {
        self.check_size(span)?;
        let symbols = &mut self.builder.grammar.symbols;
        symbols.push(Symbol { name: name.to_owned(), span, ty, origin, ..Symbol::default() });
        Ok(SymbolId::new(symbols.len() - 1))
    }

    pub fn abandon(&mut self, diagnostic: Diagnostic) -> Abandoned {
        self.builder.diagnostics.push(diagnostic);
        Abandoned
    }
}

impl Production {
    pub fn derived(parts: Vec<Part>, operation: Operation, span: Span) -> Self {
        Self { parts, operation, precedence: None, annotations: Annotations::default(), span }
    }
}

/// The `%expect`s that are for the mid-rule action at `position`, or else for the rule itself.
///
/// As in Bison, an action takes those that stand before the element after it, and a later one
/// replaces an earlier one of its kind.
fn expectations_of(alternative: &Alternative, position: Option<usize>) -> Vec<Expectation> {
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
