//! What a symbol stands for, as data. Two elements of rules share a nonterminal exactly if their
//! forms are equal; their printed names have no say in that.

use super::names::Names;
use super::{Grammar, Origin, Symbol, SymbolId};
use crate::lists::CollectVec;
use crate::syntax::ast::{self, Alternative, Element, ElementKind, Repetition};

/// The built-in rules with parameters.
pub const SEPARATED: &str = "separated";
pub const SEPARATED1: &str = "separated1";

/// An element of a rule, with its names resolved and its parameters filled in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// A terminal, or a nonterminal that has a name of its own.
    Symbol(SymbolId),
    /// `name(a, b)`, or the name of an `%inline` rule.
    Call { name: String, arguments: Vec<Form> },
    /// `x?`
    Optional(Box<Form>),
    /// `x+` and `separated1(x, s)`, or if it may be empty `x*` and `separated(x, s)`.
    List { item: Box<Form>, separator: Option<Box<Form>>, may_be_empty: bool },
    /// `(a b | c)`
    Group(Group),
    /// An action in a group.
    Action,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Group {
    /// In `<T>(…)`, without white space.
    pub ty: Option<String>,
    pub alternatives: Vec<GroupAlternative>,
    /// Code makes a group unlike any other, so one with an action is told apart by a number.
    pub number: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct GroupAlternative {
    pub elements: Vec<Form>,
    pub precedence: Option<Form>,
    pub dprec: Option<u64>,
    pub merge: Option<String>,
    pub expectations: Vec<(ast::ConflictKind, usize)>,
}

/// What a parameter stands for, as far as forms need to know.
pub trait Bindings {
    fn form(&self, parameter: &str) -> Option<Form>;

    /// The type `tag` with the parameters' types filled in, without white space.
    fn ty(&self, tag: &ast::Text) -> String;
}

/// Outside any rule with parameters.
pub struct NoBindings;

impl Bindings for NoBindings {
    fn form(&self, _: &str) -> Option<Form> {
        None
    }

    fn ty(&self, tag: &ast::Text) -> String {
        super::Type::written(tag).key()
    }
}

impl Form {
    pub fn of_symbol(symbol: SymbolId, symbols: &[Symbol]) -> Self {
        match &symbols[symbol].origin {
            Origin::Shorthand(form) => form.clone(),
            _ => Self::Symbol(symbol),
        }
    }

    pub fn list(item: Self, separator: Option<Self>) -> Self {
        Self::List { item: Box::new(item), separator: separator.map(Box::new), may_be_empty: true }
    }

    pub fn nonempty_list(item: Self, separator: Option<Self>) -> Self {
        Self::List { item: Box::new(item), separator: separator.map(Box::new), may_be_empty: false }
    }
}

impl Grammar {
    pub fn form(&self, symbol: SymbolId) -> Form {
        Form::of_symbol(symbol, &self.symbols)
    }
}

/// Reads elements of rules as forms, and spells them.
#[derive(Clone, Copy)]
pub struct Forms<'a> {
    pub names: &'a Names<'a>,
    pub grammar: &'a Grammar,
}

impl Forms<'_> {
    /// The form of `element`, found without expanding it.
    pub fn of(&self, element: &Element, bindings: &dyn Bindings) -> Form {
        match &element.kind {
            ElementKind::Symbol(written) => self.of_symbol(written, bindings),
            ElementKind::Action(_) | ElementKind::Predicate => Form::Action,
            ElementKind::Call(name, arguments) => {
                let arguments = arguments.iter().map(|it| self.of(it, bindings)).collect_vec();
                self.of_call(&name.text, arguments)
            }
            ElementKind::Repeat(item, repetition) => {
                let item = self.of(item, bindings);
                match repetition {
                    Repetition::Optional => Form::Optional(Box::new(item)),
                    Repetition::ZeroOrMore => Form::list(item, None),
                    Repetition::OneOrMore => Form::nonempty_list(item, None),
                }
            }
            ElementKind::Group(alternatives) => Form::Group(Group {
                ty: element.tag.as_ref().map(|tag| bindings.ty(tag)),
                alternatives: alternatives
                    .iter()
                    .map(|it| self.of_alternative(it, bindings))
                    .collect_vec(),
                number: element.has_code().then_some(self.grammar.symbols.len()),
            }),
        }
    }

    fn of_symbol(&self, written: &ast::Symbol, bindings: &dyn Bindings) -> Form {
        if let Some(form) = written.name().and_then(|name| bindings.form(name)) {
            return form;
        }
        match self.names.get(&written.spelling) {
            Some(symbol) => Form::Symbol(symbol),
            None => Form::Call { name: written.spelling.to_string(), arguments: Vec::new() },
        }
    }

    fn of_call(&self, name: &str, arguments: Vec<Form>) -> Form {
        let is_built_in =
            [SEPARATED, SEPARATED1].contains(&name) && !self.names.templates.contains_key(name);
        match &arguments[..] {
            [item, separator] if is_built_in => {
                let list = if name == SEPARATED { Form::list } else { Form::nonempty_list };
                list(item.clone(), Some(separator.clone()))
            }
            _ => Form::Call { name: name.to_owned(), arguments },
        }
    }

    fn of_alternative(&self, written: &Alternative, bindings: &dyn Bindings) -> GroupAlternative {
        GroupAlternative {
            elements: written.elements.iter().map(|it| self.of(it, bindings)).collect_vec(),
            precedence: written.precedence.as_ref().map(|it| self.of_symbol(it, bindings)),
            dprec: written.dprec,
            merge: written.merge.as_ref().map(|it| it.text.clone()),
            expectations: written.expectations.iter().map(|it| (it.kind, it.count)).collect_vec(),
        }
    }

    /// How `element` is printed. `argument` gives the names of the parameters' values.
    pub fn spell(&self, element: &Element, argument: &dyn Fn(&str) -> Option<String>) -> String {
        let all = |elements: &[Element]| -> Vec<String> {
            elements.iter().map(|it| self.spell(it, argument)).collect_vec()
        };
        match &element.kind {
            ElementKind::Symbol(written) => {
                let declared =
                    || Some(self.grammar.name(self.names.get(&written.spelling)?).to_owned());
                let name = written.name().and_then(argument).or_else(declared);
                name.unwrap_or_else(|| written.spelling.to_string())
            }
            ElementKind::Action(_) | ElementKind::Predicate => "{…}".to_owned(),
            ElementKind::Call(name, arguments) => {
                format!("{}({})", name.text, all(arguments).join(", "))
            }
            ElementKind::Repeat(inner, repetition) => {
                format!("{}{}", self.spell(inner, argument), repetition.sign())
            }
            ElementKind::Group(alternatives) => {
                let mut texts = Vec::new();
                for alternative in alternatives {
                    let mut words = all(&alternative.elements);
                    if let Some(token) = &alternative.precedence {
                        let name = token.name().and_then(argument);
                        words.push(format!("%prec {}", name.unwrap_or(token.spelling.to_string())));
                    }
                    texts.push(if words.is_empty() {
                        "%empty".to_owned()
                    } else {
                        words.join(" ")
                    });
                }
                let tag = element.tag.as_ref().map_or(String::new(), |it| format!("<{}>", it.text));
                format!("{tag}({})", texts.join(" | "))
            }
        }
    }
}
