//! Each place where the file writes a name or a literal, and what it means there.
//!
//! This reads the syntax tree and not the expanded rules, so it also covers rules that are never
//! expanded, and files with errors. Only the command needs it, as a build applies no fixes.

use super::SymbolId;
use super::names::Names;
use crate::diagnostic::Diagnostic;
use crate::lists::{CollectVec, List};
use crate::source::{Edit, Span};
use crate::syntax::ast::{
    self, Alternative, DeclarationKind, Definition, Element, ElementKind, File, Spelling, Text,
    TopLevel,
};
use crate::syntax::code::{Code, Marker, MarkerKind, Target};
use crate::text::word_offsets;

/// What a name stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Referent {
    Symbol(SymbolId),
    /// A rule with parameters, or an `%inline` one.
    Template(String),
    /// A parameter of a rule, or a label such as the `left` of `expr[left]`. It is known by the
    /// place of its definition.
    Local(Span),
    /// Any other name, such as one that only a part under an unmet `#[cfg]` has.
    Unknown(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// In `%token`, before a rule's colon, as a parameter, or in a label's brackets.
    Definition,
    Use,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Occurrence {
    /// The name alone: without the `$` of `$left`, or the brackets of `[left]`.
    pub span: Span,
    pub referent: Referent,
    pub role: Role,
}

/// In the order of the file.
#[derive(Clone, Default)]
pub struct Occurrences(Vec<Occurrence>);

impl Occurrences {
    pub(super) fn find(file: &File, text: &str, names: &Names) -> Self {
        let mut finder = Finder { text, names, parameters: &[], found: Vec::new() };
        for declaration in &file.declarations {
            finder.declaration(&declaration.kind);
        }
        for definition in &file.definitions {
            finder.definition(definition);
        }
        // A rename must reach the uses under other features too.
        for inactive in &file.inactive {
            finder.parameters = &[];
            match &inactive.part {
                TopLevel::Declaration(declaration) => finder.declaration(&declaration.kind),
                TopLevel::Definition(definition) => finder.definition(definition),
            }
        }
        finder.found.order_by(|occurrence| occurrence.span);
        Self(finder.found)
    }

    #[cfg(feature = "cli")]
    pub fn iter(&self) -> impl Iterator<Item = &Occurrence> {
        self.0.iter()
    }

    /// The one that holds `offset`, or ends there.
    #[cfg(feature = "cli")]
    pub fn at(&self, offset: usize) -> Option<&Occurrence> {
        self.0[..self.0.partition_point(|it| it.span.start <= offset)]
            .last()
            .filter(|it| offset <= it.span.end)
    }

    /// Makes the fix for one use of `symbol` replace every use.
    pub(super) fn widen_fix(&self, mut error: Diagnostic, symbol: SymbolId) -> Diagnostic {
        for help in &mut error.helps {
            let Some(Edit { text, .. }) = help.edits.pop() else { continue };
            let uses = self.of(Referent::Symbol(symbol));
            help.edits = uses.map(|it| Edit { span: it.span, text: text.clone() }).collect();
        }
        error
    }

    pub fn of(&self, referent: Referent) -> impl Iterator<Item = &Occurrence> {
        self.0.iter().filter(move |occurrence| occurrence.referent == referent)
    }
}

/// A name by which an action can refer to a part of its rule.
type Binding<'a> = (&'a str, Referent);

struct Finder<'a> {
    text: &'a str,
    names: &'a Names<'a>,
    /// Those of the rule that is being read.
    parameters: &'a [Text],
    found: Vec<Occurrence>,
}

impl<'a> Finder<'a> {
    fn declaration(&mut self, kind: &'a DeclarationKind) {
        match kind {
            DeclarationKind::Layout(layout) => {
                for token in &layout.tokens {
                    self.symbol(token, Role::Definition);
                }
                self.uses(layout.brackets.iter().flatten());
            }
            DeclarationKind::Tokens(tokens) | DeclarationKind::External(tokens) => {
                for token in tokens {
                    self.symbol(&token.symbol, Role::Definition);
                }
            }
            DeclarationKind::Precedence(_, tokens) => self.uses(tokens.iter().map(|it| &it.symbol)),
            DeclarationKind::Types { symbols, .. } => {
                // A string after a nonterminal is its display name.
                for declared in symbols.iter().filter(|it| it.symbol.name().is_some()) {
                    self.type_declaration(declared);
                }
            }
            DeclarationKind::Start(names) | DeclarationKind::Inline(names) => {
                for name in names {
                    self.name(name, Role::Use);
                }
            }
            DeclarationKind::IgnoreCase(symbols)
            | DeclarationKind::Placeholder(symbols, _)
            | DeclarationKind::Binding(symbols, _)
            | DeclarationKind::Class(_, symbols)
            | DeclarationKind::Panic(symbols) => self.uses(symbols),
            DeclarationKind::Fallback { identifier, keywords } => {
                self.uses(keywords.iter().chain([identifier]));
            }
            DeclarationKind::Reclassify { from, to, .. } => self.uses([from, to]),
            DeclarationKind::Entry(entry) => self.entry(entry),
            _ => {}
        }
    }

    /// In `%type <Vec<X>> list(X)`, the `X` is the rule's own parameter.
    fn type_declaration(&mut self, declared: &'a ast::TypeDeclaration) {
        if let Some(Referent::Template(name)) = self.symbol(&declared.symbol, Role::Use) {
            let definition = self.names.templates[name.as_str()].definitions.first();
            self.parameters = definition.map_or(&[], |it| &it.parameters);
        }
        self.tag(declared.tag.as_ref());
        for argument in &declared.arguments {
            self.element(argument);
        }
        self.parameters = &[];
    }

    /// The parameters in a type.
    fn tag(&mut self, tag: Option<&Text>) {
        let Some(Text { span, .. }) = tag else { return };
        for parameter in self.parameters {
            for offset in word_offsets(&self.text[span.range()], &parameter.text) {
                let start = span.start + offset;
                self.add(
                    Span::new(start, start + parameter.text.len()),
                    Referent::Local(parameter.span),
                    Role::Use,
                );
            }
        }
    }

    fn entry(&mut self, entry: &'a ast::Entry) {
        self.uses(&entry.on);
        if let ast::Remedy::Insert(token) | ast::Remedy::Replace(token) = &entry.remedy {
            self.symbol(token, Role::Use);
        }
        for item in &entry.at {
            for element in item.rhs.iter().chain(&item.lhs) {
                self.element(element);
            }
        }
    }

    fn definition(&mut self, definition: &'a Definition) {
        self.parameters = &[];
        let own = self.name(&definition.name, Role::Definition);
        let lhs = match &definition.label {
            Some(label) => Some(self.label(label)),
            None => own.map(|referent| (definition.name.text.as_str(), referent)),
        };
        self.parameters = &definition.parameters;
        for parameter in &definition.parameters {
            self.add(parameter.span, Referent::Local(parameter.span), Role::Definition);
        }
        for alternative in definition.all_alternatives() {
            self.alternative(alternative, lhs.as_ref());
        }
    }

    fn alternative(&mut self, alternative: &'a Alternative, lhs: Option<&Binding<'a>>) {
        self.uses(&alternative.precedence);
        let mut bindings = lhs.into_iter().cloned().collect_vec();
        for element in &alternative.elements {
            let implicit = self.element(element);
            bindings.push_all(element.label.as_ref().map(|label| self.label(label)).or(implicit));
            if let ElementKind::Action(code) = &element.kind {
                self.action(code, &bindings);
            }
        }
    }

    /// Returns the name that actions know `element` by if it has no label.
    fn element(&mut self, element: &'a Element) -> Option<Binding<'a>> {
        self.tag(element.tag.as_ref());
        match &element.kind {
            ElementKind::Symbol(symbol) => {
                let referent = self.symbol(symbol, Role::Use)?;
                Some((symbol.name()?, referent))
            }
            ElementKind::Call(name, arguments) => {
                for argument in arguments {
                    self.element(argument);
                }
                Some((&name.text, self.name(name, Role::Use)?))
            }
            ElementKind::Repeat(repeated, _) => self.element(repeated),
            ElementKind::Group(alternatives) => {
                for alternative in alternatives {
                    self.alternative(alternative, None);
                }
                None
            }
            ElementKind::Action(_) | ElementKind::Predicate => None,
        }
    }

    fn action(&mut self, code: &Code, bindings: &[Binding]) {
        for Marker { kind, span } in &code.markers {
            let (MarkerKind::Value(Target::Name(name), _)
            | MarkerKind::Location(Target::Name(name))) = kind
            else {
                continue;
            };
            if let Some((_, referent)) = bindings.iter().rfind(|binding| binding.0 == name) {
                self.add(self.name_within(*span, name), referent.clone(), Role::Use);
            }
        }
    }

    fn label(&mut self, label: &'a Text) -> Binding<'a> {
        let span = self.name_within(label.span, &label.text);
        self.add(span, Referent::Local(span), Role::Definition);
        (&label.text, Referent::Local(span))
    }

    fn name_within(&self, span: Span, name: &str) -> Span {
        let start = span.start + self.text[span.range()].rfind(name).unwrap_or(0);
        Span::new(start, start + name.len())
    }

    fn uses(&mut self, symbols: impl IntoIterator<Item = &'a ast::Symbol>) {
        for symbol in symbols {
            self.symbol(symbol, Role::Use);
        }
    }

    fn name(&mut self, name: &Text, role: Role) -> Option<Referent> {
        self.symbol(
            &ast::Symbol { spelling: Spelling::Name(name.text.clone()), span: name.span },
            role,
        )
    }

    fn symbol(&mut self, symbol: &ast::Symbol, role: Role) -> Option<Referent> {
        let name = symbol.name();
        let referent = match self.parameters.iter().find(|it| Some(it.text.as_str()) == name) {
            Some(parameter) => Referent::Local(parameter.span),
            None => match name.filter(|name| self.names.templates.contains_key(name)) {
                Some(name) => Referent::Template(name.to_owned()),
                None => match self.names.get(&symbol.spelling) {
                    Some(symbol) => Referent::Symbol(symbol),
                    None => Referent::Unknown(name?.to_owned()),
                },
            },
        };
        self.add(symbol.span, referent.clone(), role);
        Some(referent)
    }

    fn add(&mut self, span: Span, referent: Referent, role: Role) {
        self.found.push(Occurrence { span, referent, role });
    }
}
