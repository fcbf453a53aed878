//! What a grammar declares about errors: `%error`, `%class`, `%placeholder` and `%panic`.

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
    /// Texts that fail in the cells that it is for.
    pub like: Vec<ast::Text>,
    pub remedy: Remedy,
}

/// One name for some tokens in messages.
#[derive(Clone, Debug)]
pub struct Class {
    pub name: String,
    pub members: Vec<SymbolId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    Insert(SymbolId),
    Replace(SymbolId),
    Skip,
    MessageOnly,
}

impl Remedy {
    /// The token that it makes up.
    pub fn token(self) -> Option<SymbolId> {
        match self {
            Self::Insert(token) | Self::Replace(token) => Some(token),
            Self::Skip | Self::MessageOnly => None,
        }
    }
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
                DeclarationKind::Class(name, members) => self.class(name, members),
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

    fn class(&mut self, name: &ast::Text, written: &[ast::Symbol]) {
        let mut members = Vec::new();
        for symbol in written {
            let Some(token) = self.real_token(symbol) else { continue };
            match self.grammar.classes.iter().find(|it| it.members.contains(&token)) {
                Some(other) => {
                    let message =
                        format!("`{}` is in the class {:?} already", symbol.spelling, other.name);
                    self.diagnostics.push(Diagnostic::error(symbol.span, message));
                }
                None if members.contains(&token) => {}
                None => members.push(token),
            }
        }
        match self.grammar.classes.iter_mut().find(|it| it.name == name.text) {
            Some(class) => class.members.extend(members),
            None => self.grammar.classes.push(Class { name: name.text.clone(), members }),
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
            ast::Remedy::Replace(written) => {
                let token = self.real_token(written)?;
                self.require_placeholder(token, written.span);
                Remedy::Replace(token)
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
            like: entry.like.clone(),
            remedy,
        })
    }

    /// The items that `written` means: those of the rules that it spells out, or else of those that it
    /// is a part of.
    fn items(&mut self, written: &ast::Item) -> Option<Vec<(RuleId, usize)>> {
        let grammar = &self.grammar;
        let rhs: Vec<Form> = written.rhs.iter().map(|it| self.form_of(it, &NoBindings)).collect();
        let lhs = written.lhs.as_ref().map(|it| self.form_of(it, &NoBindings));
        let symbol = lhs
            .as_ref()
            .and_then(|lhs| grammar.nonterminals().find(|&it| grammar.form(it) == *lhs));
        let rules_of = |symbols: &[SymbolId]| -> Vec<RuleId> {
            let all = (0..grammar.rules.len()).map(RuleId::new);
            all.filter(|&it| symbols.contains(&grammar.rules[it].lhs)).collect()
        };
        let own = rules_of(symbol.as_slice());
        let is_whole = |&rule: &RuleId| grammar.visible(&grammar.rules[rule].rhs) == rhs;
        let mut rules: Vec<RuleId> = own.iter().copied().filter(is_whole).collect();
        if rules.is_empty() && !rhs.is_empty() {
            rules = match lhs {
                Some(_) => rules_of(&grammar.with_shorthand(symbol)),
                None => grammar.useful_rules().map(|it| it.0).collect(),
            };
        }
        let mut items = Vec::new();
        for rule in rules {
            let symbols = &grammar.rules[rule].rhs;
            for dot in 0..=symbols.len() {
                let (before, after) =
                    (grammar.visible(&symbols[..dot]), grammar.visible(&symbols[dot..]));
                if before.ends_with(&rhs[..written.dot]) && after.starts_with(&rhs[written.dot..]) {
                    items.push((rule, dot));
                }
            }
        }
        if items.is_empty() {
            let error = self.no_such_item(written, &own);
            self.diagnostics.push(error);
        }
        (!items.is_empty()).then_some(items)
    }

    /// `rules` are those of the item's left side.
    fn no_such_item(&self, written: &ast::Item, rules: &[RuleId]) -> Diagnostic {
        let grammar = &self.grammar;
        let error = Diagnostic::error(written.span, "the grammar has no such rule");
        let Some(element) = &written.lhs else { return error };
        let known: Vec<String> =
            rules.iter().map(|&it| format!("`{}`", grammar.rule_text(it))).collect();
        let lhs = self.spell(element, &|_| None);
        match crate::text::closest(&lhs, grammar.nonterminals().map(|it| grammar.name(it))) {
            _ if !known.is_empty() => error.help(format!(
                "an item is a rule or a part of one, with a dot in it; `{lhs}` has {}",
                crate::text::enumeration(&known)
            )),
            Some(name) => error.fix(format!("did you mean `{name}`?"), element.span, name),
            None => error,
        }
    }
}

impl super::Grammar {
    /// An item leaves out mid-rule actions, so its dot may stand for the places on both sides of one.
    fn visible(&self, symbols: &[SymbolId]) -> Vec<Form> {
        let shown = symbols.iter().filter(|&&it| self.symbols[it].origin != Origin::MidRuleAction);
        shown.map(|&it| self.form(it)).collect()
    }

    /// `symbol`, and the nonterminals of the shorthand in its rules.
    fn with_shorthand(&self, symbol: Option<SymbolId>) -> Vec<SymbolId> {
        let (mut symbols, mut done) = (Vec::from_iter(symbol), 0);
        while let Some(&next) = symbols.get(done) {
            done += 1;
            for &used in self.symbols[next].rules.iter().flat_map(|&it| &self.rules[it].rhs) {
                if matches!(self.symbols[used].origin, Origin::Shorthand(_))
                    && !symbols.contains(&used)
                {
                    symbols.push(used);
                }
            }
        }
        symbols
    }

    pub fn can_make_up(&self, symbol: SymbolId) -> bool {
        self.symbols[symbol].ty.is_none() || self.symbols[symbol].placeholder.is_some()
    }
}
