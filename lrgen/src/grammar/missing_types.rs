//! What to say where a symbol lacks a type.

use super::names::Names;
use super::slot::Slot;
use super::{Form, Origin, Symbol, SymbolId};
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::lists::{List, SortedMap};
use crate::source::Source;
use crate::syntax::ast::{Element, ElementKind, File};
use crate::text::count;

/// The most further places that the error for a missing type points at. One fix mends them all.
const MAX_LABELS: usize = 4;

/// A name in a `%type` that is no symbol.
pub struct Stray {
    pub warning: Diagnostic,
    pub meant: Option<String>,
}

/// Gathers the errors that one `%type` would mend, so that each cause is reported once.
pub struct MissingTypes<'a> {
    file: &'a File,
    source: &'a Source,
    names: &'a Names<'a>,
    terminal_count: usize,
    strays: Vec<Stray>,
    /// By the name that lacks a type.
    errors: SortedMap<String, Vec<Diagnostic>>,
}

impl<'a> MissingTypes<'a> {
    pub fn new(
        file: &'a File,
        source: &'a Source,
        names: &'a Names<'a>,
        terminal_count: usize,
        strays: Vec<Stray>,
    ) -> Self {
        Self { file, source, names, terminal_count, strays, errors: SortedMap::default() }
    }

    /// Reports `error`, whose cause is that `slot` has no type.
    pub fn add(
        &mut self,
        error: Diagnostic,
        slot: &Slot,
        symbols: &[Symbol],
        diagnostics: &mut Diagnostics,
    ) {
        match declarable_name(slot, symbols) {
            Some(name) => self.errors.or_default(name).push(error),
            None => diagnostics.push(error),
        }
    }

    /// `error` with the advice to give `slot` the type `ty`, and for a nonterminal the edit that does. An
    /// editor inserts `_` for a type that is not known.
    pub fn with_help(
        &self,
        error: Diagnostic,
        slot: &Slot,
        ty: Option<&str>,
        symbols: &[Symbol],
    ) -> Diagnostic {
        let ty = ty.or_else(|| self.type_passed_on(&slot.name, symbols));
        let mut error = error.help(self.how_to_type(slot, ty.unwrap_or("…"), symbols));
        let is_token = slot.symbol.is_some_and(|it| it.index() < self.terminal_count);
        if let Some((name, help)) =
            declarable_name(slot, symbols).filter(|_| !is_token).zip(error.helps.last_mut())
        {
            let line = format!("%type <{}> {name}", ty.unwrap_or("_"));
            help.edits.push(self.source.insertion_of_lines(self.file.separator, &[line]));
        }
        error
    }

    /// The type of a symbol that is all of one of the alternatives of `name`, with no action.
    fn type_passed_on<'s>(&self, name: &str, symbols: &'s [Symbol]) -> Option<&'s str> {
        let definitions = self.file.definitions.iter().filter(|it| it.name.text == name);
        definitions.flat_map(|it| &it.alternatives).find_map(|alternative| {
            let [Element { kind: ElementKind::Symbol(only), .. }] = &alternative.elements[..]
            else {
                return None;
            };
            Some(symbols[self.names.get(&only.spelling)?].ty.as_ref()?.text.as_str())
        })
    }

    pub fn how_to_type(&self, slot: &Slot, ty: &str, symbols: &[Symbol]) -> String {
        let name = &slot.name;
        match &slot.form {
            Form::Symbol(SymbolId::END) => "the end of the input never has a value".to_owned(),
            Form::Symbol(symbol) if symbol.index() < self.terminal_count => {
                format!("declare its type: `%token <{ty}> {name}`")
            }
            Form::Symbol(symbol) if symbols[*symbol].origin == Origin::MidRuleAction => {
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
    pub fn report(self, diagnostics: &mut Diagnostics) {
        let Self { mut errors, strays, .. } = self;
        for Stray { warning: mut stray, meant } in strays {
            if let Some(name) = meant
                && let Some(effects) = errors.remove(&name)
            {
                let first = merged(effects);
                stray.severity = Severity::Error;
                stray = stray
                    .label(first.labels[0].span, format!("so `{name}` has no type here"))
                    .concerning(first.concern);
            }
            diagnostics.push(stray);
        }
        for (_, effects) in errors.into_entries() {
            diagnostics.push(merged(effects));
        }
    }
}

/// The first of `errors` that matters most often, with the places of the others.
fn merged(mut errors: Vec<Diagnostic>) -> Diagnostic {
    errors.order_by(|error| (error.concern, error.labels[0].span));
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

/// The name by which a declaration would give `slot` a type. A literal is left out, as a
/// reference to one is more likely miscounted, and each of those needs its own fix.
fn declarable_name(slot: &Slot, symbols: &[Symbol]) -> Option<String> {
    match &slot.form {
        Form::Symbol(symbol) if symbols[*symbol].origin == Origin::Named => Some(slot.name.clone()),
        Form::Call { name, .. } => Some(name.clone()),
        _ => None,
    }
}
