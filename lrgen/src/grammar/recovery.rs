//! What a grammar declares about errors: `%error`, `%placeholder` and `%panic`.

use super::actions::Context;
use super::form::NoBindings;
use super::{ActionKind, Builder, Form, Origin, RuleId, SymbolId};
use crate::diagnostic::{Concern, Diagnostic};
use crate::source::Span;
use crate::syntax::ast::{self, DeclarationKind};
use crate::syntax::code::Code;

/// A phrase-level error entry.
#[derive(Clone, Debug)]
pub struct Entry {
    pub name: String,
    pub span: Span,
    pub message: String,
    /// Empty for any lookahead.
    pub on: Vec<SymbolId>,
    /// Rules and dots. Empty for any state.
    pub at: Vec<(RuleId, usize)>,
    pub remedy: Remedy,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    Insert(SymbolId),
    Skip,
    MessageOnly,
}

impl Builder<'_> {
    pub(super) fn resolve_recovery(&mut self) {
        for declaration in &self.file.declarations {
            if let DeclarationKind::Placeholder(symbols, code) = &declaration.kind {
                for symbol in symbols.iter() {
                    self.placeholder(symbol, code);
                }
            }
        }
        for declaration in &self.file.declarations {
            match &declaration.kind {
                DeclarationKind::Entry(entry) => {
                    let entry = self.entry(entry);
                    self.grammar.entries.extend(entry);
                }
                DeclarationKind::Panic(symbols) => {
                    for symbol in symbols.iter() {
                        self.panic(symbol);
                    }
                }
                _ => {}
            }
        }
    }

    fn symbol(&mut self, written: &ast::Symbol) -> Option<SymbolId> {
        let symbol = self.names.get(&written.spelling);
        if symbol.is_none() {
            let name = written.spelling.to_string();
            let error = if self.names.templates.contains_key(name.as_str()) {
                let message = format!(
                    "`{name}` is `%inline` or has parameters, so it is no symbol of its own"
                );
                Diagnostic::error(written.span, message)
            } else {
                self.names.undefined(written, self.diagnostics)
            };
            self.diagnostics.push(error);
        }
        symbol
    }

    fn placeholder(&mut self, written: &ast::Symbol, code: &Code) {
        let Some(symbol) = self.symbol(written) else { return };
        let result = self.slot(symbol);
        if result.ty.is_none() || symbol == SymbolId::ERROR {
            let warning = Diagnostic::warning(
                written.span,
                format!("`{}` has no type, so it needs no placeholder", result.name),
            );
            return self.diagnostics.push(warning);
        }
        let title = format!("What recovery makes up for {}", result.name);
        let action = self.infallible(
            code,
            Context { kind: ActionKind::Placeholder, title, slots: Vec::new(), result },
        );
        if self.grammar.symbols[symbol].placeholder.replace(action).is_some() {
            self.diagnostics.push(Diagnostic::error(
                written.span,
                format!("`{}` has two placeholders", written.spelling),
            ));
        }
    }

    fn require_placeholder(&mut self, symbol: SymbolId, span: Span) {
        if !self.grammar.can_make_up(symbol)
            && self.grammar.symbols[symbol].origin != Origin::Undefined
        {
            let name = self.grammar.name(symbol);
            let error = Diagnostic::error(
                span,
                format!("`{name}` has a value, so recovery needs a placeholder to make it up"),
            );
            self.diagnostics.push(
                error
                    .help(format!("declare one: `%placeholder {name} {{ … }}`"))
                    .concerning(Concern::Types),
            );
        }
    }

    fn panic(&mut self, written: &ast::Symbol) {
        let Some(symbol) = self.symbol(written) else { return };
        if self.grammar.is_terminal(symbol) {
            let message =
                format!("`%panic` takes nonterminals, and `{}` is a token", written.spelling);
            return self.diagnostics.push(Diagnostic::error(written.span, message));
        }
        self.require_placeholder(symbol, written.span);
        self.grammar.panic.push(symbol);
    }

    fn entry(&mut self, entry: &ast::Entry) -> Option<Entry> {
        let name = &entry.name;
        if let Some(first) = self.grammar.entries.iter().find(|it| it.name == name.text) {
            let error = Diagnostic::error(
                name.span,
                format!("there are two entries named `{}`", name.text),
            );
            self.diagnostics.push(error.label(first.span, "first here"));
        }
        let number = name.text.strip_prefix(['s', 'r']).map(str::parse::<u32>);
        if name.text == "acc" || matches!(number, Some(Ok(_))) {
            let message = format!("in a table, the entry `{}` would read as an action", name.text);
            self.diagnostics
                .push(Diagnostic::error(name.span, message).help("give it another name"));
        }
        let on: Vec<Option<SymbolId>> = entry.on.iter().map(|it| self.token(it)).collect();
        let at: Vec<Option<Vec<(RuleId, usize)>>> =
            entry.at.iter().map(|it| self.items(it)).collect();
        let remedy = match &entry.remedy {
            ast::Remedy::Insert(written) => {
                let token = self.real_token(written)?;
                self.require_placeholder(token, written.span);
                Remedy::Insert(token)
            }
            ast::Remedy::Skip => Remedy::Skip,
            ast::Remedy::MessageOnly => Remedy::MessageOnly,
        };
        Some(Entry {
            name: name.text.clone(),
            span: name.span,
            message: entry.message.clone(),
            on: on.into_iter().collect::<Option<_>>()?,
            at: at.into_iter().collect::<Option<Vec<_>>>()?.concat(),
            remedy,
        })
    }

    /// The items that `written` means. It leaves out mid-rule actions, so its dot may stand for
    /// the places on both sides of one.
    fn items(&mut self, written: &ast::Item) -> Option<Vec<(RuleId, usize)>> {
        let grammar = &self.grammar;
        let lhs = self.form_of(&written.lhs, &NoBindings);
        let rhs: Vec<Form> = written.rhs.iter().map(|it| self.form_of(it, &NoBindings)).collect();
        let visible = |symbols: &[SymbolId]| -> Vec<Form> {
            let shown =
                symbols.iter().filter(|&&it| grammar.symbols[it].origin != Origin::MidRuleAction);
            shown.map(|&it| grammar.form(it)).collect()
        };
        let symbol = grammar.nonterminals().find(|&it| grammar.form(it) == lhs);
        let rules = || {
            (0..grammar.rules.len())
                .map(RuleId::new)
                .filter(|&it| Some(grammar.rules[it].lhs) == symbol)
        };
        let mut items = Vec::new();
        for rule in rules().filter(|&it| visible(&grammar.rules[it].rhs) == rhs) {
            let symbols: &[SymbolId] = &grammar.rules[rule].rhs;
            items.extend(
                (0..=symbols.len())
                    .filter(|&dot| visible(&symbols[..dot]).len() == written.dot)
                    .map(|dot| (rule, dot)),
            );
        }
        if items.is_empty() {
            let error = Diagnostic::error(written.span, "the grammar has no such rule");
            let known: Vec<String> =
                rules().map(|rule| format!("`{}`", grammar.rule_text(rule))).collect();
            let lhs = self.spell(&written.lhs, &|_| None);
            let names = grammar.nonterminals().map(|it| grammar.name(it));
            self.diagnostics.push(match crate::text::closest(&lhs, names) {
                _ if !known.is_empty() => error.help(format!(
                    "an item is a whole rule with a dot in it; `{lhs}` has {}",
                    crate::text::enumeration(&known)
                )),
                Some(name) => error.fix(format!("did you mean `{name}`?"), written.lhs.span, name),
                None => error,
            });
        }
        (!items.is_empty()).then_some(items)
    }
}

impl super::Grammar {
    pub fn can_make_up(&self, symbol: SymbolId) -> bool {
        self.symbols[symbol].ty.is_none() || self.symbols[symbol].placeholder.is_some()
    }
}
