//! What a grammar declares about errors: `%error`, `%class`, `%placeholder` and `%panic`.

use super::actions::{Actions, Context};
use super::form::{Forms, NoBindings};
use super::names::Names;
use super::slot::Slot;
use super::{ActionKind, Form, Grammar, Origin, RuleId, Symbol, SymbolId};
use crate::diagnostic::{Concern, Diagnostic, Diagnostics};
use crate::lists::CollectVec;
use crate::source::Span;
use crate::syntax::ast::{self, DeclarationKind, File};

/// A phrase-level error entry.
#[derive(Clone)]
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
#[derive(Clone)]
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

/// Sets each [`Symbol::placeholder`].
pub fn placeholders(
    file: &File,
    names: &Names,
    symbols: &mut [Symbol],
    actions: &mut Actions,
    diagnostics: &mut Diagnostics,
) {
    for declaration in &file.declarations {
        let DeclarationKind::Placeholder(named, code) = &declaration.kind else { continue };
        for written in named {
            let Some(symbol) = symbol(written, names, diagnostics) else { continue };
            let result = Slot::of(symbol, symbols);
            if result.ty.is_none() || symbol == SymbolId::ERROR {
                let message = format!("`{}` has no type, so it needs no placeholder", result.name);
                diagnostics.push(Diagnostic::warning(written.span, message));
                continue;
            }
            let title = format!("What recovery makes up for {}", result.name);
            let context =
                Context { kind: ActionKind::Placeholder, title, slots: Vec::new(), result };
            let action = actions.add_infallible(code, context, symbols, diagnostics);
            if symbols[symbol].placeholder.replace(action).is_some() {
                let message = format!("`{}` has two placeholders", written.spelling);
                diagnostics.push(Diagnostic::error(written.span, message));
            }
        }
    }
}

pub fn classes(
    file: &File,
    names: &Names,
    symbols: &[Symbol],
    diagnostics: &mut Diagnostics,
) -> Vec<Class> {
    let mut classes: Vec<Class> = Vec::new();
    for declaration in &file.declarations {
        let DeclarationKind::Class(name, tokens) = &declaration.kind else { continue };
        let mut members = Vec::new();
        for written in tokens {
            let Some(token) = names.real_token(written, symbols, diagnostics) else { continue };
            match classes.iter().find(|it| it.members.contains(&token)) {
                Some(other) => {
                    let message =
                        format!("`{}` is in the class {:?} already", written.spelling, other.name);
                    diagnostics.push(Diagnostic::error(written.span, message));
                }
                None if members.contains(&token) => {}
                None => members.push(token),
            }
        }
        match classes.iter_mut().find(|it| it.name == name.text) {
            Some(class) => class.members.append(&mut members),
            None => classes.push(Class { name: name.text.clone(), members }),
        }
    }
    classes
}

/// The nonterminals of `%panic`. The placeholders must be known.
pub fn panic(
    file: &File,
    names: &Names,
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) -> Vec<SymbolId> {
    let mut nonterminals = Vec::new();
    for declaration in &file.declarations {
        let DeclarationKind::Panic(named) = &declaration.kind else { continue };
        for written in named {
            let Some(symbol) = symbol(written, names, diagnostics) else { continue };
            if grammar.is_terminal(symbol) {
                let message =
                    format!("`%panic` takes nonterminals, and `{}` is a token", written.spelling);
                diagnostics.push(Diagnostic::error(written.span, message));
                continue;
            }
            require_placeholder(symbol, written.span, grammar, diagnostics);
            nonterminals.push(symbol);
        }
    }
    nonterminals
}

/// The placeholders must be known.
pub fn entries(
    file: &File,
    names: &Names,
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) -> Vec<Entry> {
    let mut entries = Vec::new();
    for declaration in &file.declarations {
        let DeclarationKind::Entry(written) = &declaration.kind else { continue };
        check_name(&written.name, &entries, diagnostics);
        if let Some(entry) = entry(written, names, grammar, diagnostics) {
            entries.push(entry);
        }
    }
    entries
}

fn symbol(written: &ast::Symbol, names: &Names, diagnostics: &mut Diagnostics) -> Option<SymbolId> {
    let symbol = names.get(&written.spelling);
    if symbol.is_none() {
        let name = written.spelling.to_string();
        let error = if names.templates.contains_key(name.as_str()) {
            let message =
                format!("`{name}` is `%inline` or has parameters, so it is no symbol of its own");
            Diagnostic::error(written.span, message)
        } else {
            names.undefined(written, diagnostics)
        };
        diagnostics.push(error);
    }
    symbol
}

fn require_placeholder(
    symbol: SymbolId,
    span: Span,
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) {
    if !grammar.can_make_up(symbol) && grammar.symbols[symbol].origin != Origin::Undefined {
        let name = grammar.name(symbol);
        let message =
            format!("`{name}` has a value, so recovery needs a placeholder to make it up");
        let error = Diagnostic::error(span, message);
        diagnostics.push(
            error
                .help(format!("declare one: `%placeholder {name} {{ … }}`"))
                .concerning(Concern::Types),
        );
    }
}

fn check_name(name: &ast::Text, earlier: &[Entry], diagnostics: &mut Diagnostics) {
    if let Some(first) = earlier.iter().find(|it| it.name == name.text) {
        let error =
            Diagnostic::error(name.span, format!("there are two entries named `{}`", name.text));
        diagnostics.push(error.label(first.span, "first here"));
    }
    let number = name.text.strip_prefix(['s', 'r']).map(str::parse::<u32>);
    if name.text == "acc" || matches!(number, Some(Ok(_))) {
        let message = format!("in a table, the entry `{}` would read as an action", name.text);
        diagnostics.push(Diagnostic::error(name.span, message).help("give it another name"));
    }
}

fn entry(
    entry: &ast::Entry,
    names: &Names,
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) -> Option<Entry> {
    let (mut on, mut at, mut is_resolved) = (Vec::new(), Vec::new(), true);
    for written in &entry.on {
        match names.token(written, &grammar.symbols, diagnostics) {
            Some(token) => on.push(token),
            None => is_resolved = false,
        }
    }
    for written in &entry.at {
        match items(written, Forms { names, grammar }) {
            Ok(mut items) => at.append(&mut items),
            Err(error) => {
                diagnostics.push(error);
                is_resolved = false;
            }
        }
    }
    let mut made_up = |written: &ast::Symbol| {
        let token = names.real_token(written, &grammar.symbols, diagnostics)?;
        require_placeholder(token, written.span, grammar, diagnostics);
        Some(token)
    };
    let remedy = match &entry.remedy {
        ast::Remedy::Insert(written) => Remedy::Insert(made_up(written)?),
        ast::Remedy::Replace(written) => Remedy::Replace(made_up(written)?),
        ast::Remedy::Skip => Remedy::Skip,
        ast::Remedy::MessageOnly => Remedy::MessageOnly,
    };
    is_resolved.then(|| Entry {
        name: entry.name.text.clone(),
        span: entry.name.span,
        message: entry.message.clone(),
        on,
        at,
        like: entry.like.clone(),
        remedy,
    })
}

/// The items that `written` means: those of the rules that it spells out, or else of those that it
/// is a part of.
fn items(written: &ast::Item, forms: Forms) -> Result<Vec<(RuleId, usize)>, Diagnostic> {
    let grammar = forms.grammar;
    let rhs = written.rhs.iter().map(|it| forms.of(it, &NoBindings)).collect_vec();
    let lhs = written.lhs.as_ref().map(|it| forms.of(it, &NoBindings));
    let symbol =
        lhs.as_ref().and_then(|lhs| grammar.nonterminals().find(|&it| grammar.form(it) == *lhs));
    let rules_of = |symbols: &[SymbolId]| -> Vec<RuleId> {
        let all = (0..grammar.rules.len()).map(RuleId::new);
        all.filter(|&it| symbols.contains(&grammar.rules[it].lhs)).collect_vec()
    };
    let own = rules_of(symbol.as_slice());
    let is_whole = |&rule: &RuleId| grammar.visible(&grammar.rules[rule].rhs) == rhs;
    let mut rules = own.iter().copied().filter(is_whole).collect_vec();
    if rules.is_empty() && !rhs.is_empty() {
        rules = match lhs {
            Some(_) => rules_of(&grammar.with_shorthand(symbol)),
            None => grammar.useful_rules().map(|it| it.0).collect_vec(),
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
    if items.is_empty() { Err(no_such_item(written, &own, forms)) } else { Ok(items) }
}

/// `rules` are those of the item's left side.
fn no_such_item(written: &ast::Item, rules: &[RuleId], forms: Forms) -> Diagnostic {
    let grammar = forms.grammar;
    let error = Diagnostic::error(written.span, "the grammar has no such rule");
    let Some(element) = &written.lhs else { return error };
    let known = rules.iter().map(|&it| format!("`{}`", grammar.rule_text(it))).collect_vec();
    let lhs = forms.spell(element, &|_| None);
    match crate::text::closest(&lhs, grammar.nonterminals().map(|it| grammar.name(it))) {
        _ if !known.is_empty() => error.help(format!(
            "an item is a rule or a part of one, with a dot in it; `{lhs}` has {}",
            crate::text::enumeration(&known)
        )),
        Some(name) => error.fix(format!("did you mean `{name}`?"), element.span, name),
        None => error,
    }
}

impl Grammar {
    /// An item leaves out mid-rule actions, so its dot may stand for the places on both sides of one.
    fn visible(&self, symbols: &[SymbolId]) -> Vec<Form> {
        let shown = symbols.iter().filter(|&&it| self.symbols[it].origin != Origin::MidRuleAction);
        shown.map(|&it| self.form(it)).collect_vec()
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
