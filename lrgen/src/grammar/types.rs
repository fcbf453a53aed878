//! The types of values, and what to say where one is missing.

use super::actions::Slot;
use super::{Builder, Form, Origin, SymbolId};
use crate::diagnostic::{Concern, Diagnostic, Severity};
use crate::rust_type;
use crate::source::Span;
use crate::syntax::ast::{Element, ElementKind, Text};
use crate::text::count;
use std::collections::BTreeMap;

/// The most further places that the error for a missing type points at. One fix mends them all.
const MAX_LABELS: usize = 4;

/// A Rust type, as text.
#[derive(Clone, Debug)]
pub struct Type {
    /// As messages show it, and as it is compared.
    pub text: String,
    /// As generated code spells it. There, shorthand's `Vec` and `Option` have paths, because the
    /// user's module may lack those names or have its own.
    pub code: String,
    pub span: Span,
    /// Whether shorthand put it together.
    pub is_inferred: bool,
}

impl Type {
    pub fn new(text: &str, span: Span) -> Self {
        Self { text: text.to_owned(), code: text.to_owned(), span, is_inferred: false }
    }

    pub fn written(tag: &Text) -> Self {
        Self::new(&tag.text, tag.span)
    }

    /// `Vec<item>` or `Option<item>`.
    pub(super) fn container(name: &str, item: Option<&Self>, span: Span) -> Self {
        let text = format!("{name}<{}>", Self::text_of(item));
        Self { text, code: format!("lr::{name}<{}>", Self::code_of(item)), span, is_inferred: true }
    }

    pub(super) fn tuple(fields: &[&Self], span: Span) -> Self {
        let join = |spelling: fn(Option<&Self>) -> &str| {
            let all: Vec<&str> = fields.iter().map(|&it| spelling(Some(it))).collect();
            format!("({})", all.join(", "))
        };
        Self { text: join(Self::text_of), code: join(Self::code_of), span, is_inferred: true }
    }

    /// `tag`, with each parameter replaced by its argument's type.
    pub(super) fn filled_in(tag: &Text, arguments: &[(&str, Option<&Self>)]) -> Self {
        let fill = |spelling: fn(Option<&Self>) -> &str| {
            let ty = |word: &str| Some(spelling(arguments.iter().find(|it| it.0 == word)?.1));
            rust_type::substitute(&tag.text, ty)
        };
        Self {
            text: fill(Self::text_of),
            code: fill(Self::code_of),
            span: tag.span,
            is_inferred: true,
        }
    }

    pub fn is_number(&self) -> bool {
        let width = self.text.strip_prefix(['i', 'u', 'f']);
        width.is_some_and(|it| ["8", "16", "32", "64", "128", "size"].contains(&it))
    }

    pub fn is_unit(&self) -> bool {
        self.key() == "()"
    }

    /// Any other name may be an alias of `()`.
    pub fn is_surely_no_unit(&self) -> bool {
        let is_known = ["String", "Vec", "Option", "Box"]
            .iter()
            .any(|it| self.text.split('<').next() == Some(it));
        is_known || self.is_copy() || self.text.starts_with(['&', '['])
    }

    /// Whether it is `&'input str`.
    pub fn is_input_text(&self) -> bool {
        self.key() == "&'inputstr"
    }

    /// Whether it is `&'input [u8]`.
    pub fn is_input_bytes(&self) -> bool {
        self.key() == "&'input[u8]"
    }

    /// Whether it is known to be `Copy`.
    pub fn is_copy(&self) -> bool {
        let is_shared = self.text.starts_with('&') && !self.text.contains("mut ");
        self.is_number() || is_shared || ["bool", "char"].contains(&self.text.as_str())
    }

    /// Equal for types that are written alike but for white space.
    pub fn key(&self) -> String {
        self.text.split_whitespace().collect()
    }

    /// The text of a symbol's type, which is `()` if it has none.
    pub fn text_of(ty: Option<&Self>) -> &str {
        ty.map_or("()", |ty| &ty.text)
    }

    /// The same for generated code.
    pub fn code_of(ty: Option<&Self>) -> &str {
        ty.map_or("()", |ty| &ty.code)
    }
}

/// Errors that one `%type` would mend. They are gathered, so that each cause is reported once.
#[derive(Default)]
pub(super) struct MissingTypes {
    /// By the name that lacks a type.
    errors: BTreeMap<String, Vec<Diagnostic>>,
    /// The warning for each name in a `%type` that is no symbol, with the name likely meant.
    pub strays: Vec<(Diagnostic, Option<String>)>,
}

impl Builder<'_> {
    /// Reports `error`, whose cause is that `slot` has no type.
    pub(super) fn lacks_type(&mut self, slot: &Slot, error: Diagnostic) {
        match self.declarable_name(slot) {
            Some(name) => self.missing_types.errors.entry(name).or_default().push(error),
            None => self.diagnostics.push(error),
        }
    }

    /// The name by which a declaration would give `slot` a type. A literal is left out, as a
    /// reference to one is more likely miscounted, and each of those needs its own fix.
    fn declarable_name(&self, slot: &Slot) -> Option<String> {
        match &slot.form {
            Form::Symbol(symbol) if self.grammar.symbols[*symbol].origin == Origin::Named => {
                Some(slot.name.clone())
            }
            Form::Call { name, .. } => Some(name.clone()),
            _ => None,
        }
    }

    /// `error` with the advice to give `slot` the type `ty`, and for a nonterminal the edit that does. An
    /// editor inserts `_` for a type that is not known.
    pub(super) fn with_type_help(
        &self,
        error: Diagnostic,
        slot: &Slot,
        ty: Option<&str>,
    ) -> Diagnostic {
        let ty = ty.or_else(|| self.type_passed_on(&slot.name));
        let mut error = error.help(self.how_to_type(slot, ty.unwrap_or("…")));
        let is_token = slot.symbol.is_some_and(|it| self.grammar.is_terminal(it));
        if let Some((name, help)) =
            self.declarable_name(slot).filter(|_| !is_token).zip(error.helps.last_mut())
        {
            let line = format!("%type <{}> {name}", ty.unwrap_or("_"));
            help.edits.push(self.source.insertion_of_lines(self.grammar.rules_start, &[line]));
        }
        error
    }

    /// The type of a symbol that is all of one of the alternatives of `name`, with no action.
    fn type_passed_on(&self, name: &str) -> Option<&str> {
        let definitions = self.file.definitions.iter().filter(|it| it.name.text == name);
        definitions.flat_map(|it| &it.alternatives).find_map(|alternative| {
            let [Element { kind: ElementKind::Symbol(only), .. }] = &alternative.elements[..]
            else {
                return None;
            };
            Some(self.grammar.symbols[self.names.get(&only.spelling)?].ty.as_ref()?.text.as_str())
        })
    }

    pub(super) fn how_to_type(&self, slot: &Slot, ty: &str) -> String {
        let name = &slot.name;
        match &slot.form {
            Form::Symbol(SymbolId::END) => "the end of the input never has a value".to_owned(),
            Form::Symbol(symbol) if self.grammar.is_terminal(*symbol) => {
                format!("declare its type: `%token <{ty}> {name}`")
            }
            Form::Symbol(symbol)
                if self.grammar.symbols[*symbol].origin == Origin::MidRuleAction =>
            {
                format!(
                    "if a `|` is missing after this action, add it; if it is a mid-rule action, write its type before it: `<{ty}>{{ … }}`"
                )
            }
            Form::Group(_) => format!(
                "a group has a type if all its alternatives have the same, or if it is written `<{ty}>( … )`"
            ),
            Form::Call { name, .. } => format!("declare its type: `%type <{ty}> {name}`"),
            _ => format!("declare its type: `%type <{ty}> {name}`"),
        }
    }

    /// One error for each name that lacks a type. If a `%type` misspells the name, it stands there.
    pub(super) fn report_missing_types(&mut self) {
        let MissingTypes { mut errors, strays } = std::mem::take(&mut self.missing_types);
        for (mut stray, meant) in strays {
            if let Some((name, effects)) = meant.and_then(|name| errors.remove_entry(&name)) {
                let first = merged(effects);
                stray.severity = Severity::Error;
                stray = stray
                    .label(first.labels[0].span, format!("so `{name}` has no type here"))
                    .concerning(first.concern);
            }
            self.diagnostics.push(stray);
        }
        for effects in errors.into_values() {
            self.diagnostics.push(merged(effects));
        }
    }

    /// Finds value types whose lifetime is left out. rustc would reject them many times over.
    pub(super) fn check_lifetimes(&mut self) {
        let types = self.grammar.symbols.iter().filter_map(|symbol| symbol.ty.as_ref());
        for ty in types.filter(|ty| !ty.is_inferred && rust_type::lacks_lifetime(&ty.text)) {
            let error = Diagnostic::error(ty.span, "the type of a value must name its lifetimes");
            let help =
                "for the text that is parsed, write `&'input str`; `%generics` declares others";
            self.diagnostics.push(error.help(help).concerning(Concern::Rust));
        }
    }
}

/// The first of `errors` that matters most often, with the places of the others.
fn merged(mut errors: Vec<Diagnostic>) -> Diagnostic {
    errors.sort_by_key(|error| (error.concern, error.labels[0].span));
    errors.dedup_by_key(|error| error.labels[0].span);
    let mut first = errors.remove(0);
    for other in errors.iter().take(MAX_LABELS) {
        first = first.label(other.labels[0].span, "needed here too");
    }
    if errors.len() > MAX_LABELS {
        first = first.note(format!("and in {}", count(errors.len() - MAX_LABELS, "more place")));
    }
    first
}
