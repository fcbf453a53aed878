//! From a syntax tree to a grammar: names resolved, shorthand expanded, and all of it checked.
//!
//! [`build`] lists the passes in order. Each is a function that takes what it reads, and returns what it
//! makes or names it in its comment.
//!
//! The vocabulary: a *symbol* is a *terminal* or a *nonterminal*. A *rule* has one nonterminal on its
//! left side and one sequence of symbols on its right. A *token* is a terminal as input holds it.

mod actions;
mod binding;
pub mod combinations;
mod contextual;
mod cover;
mod expand;
mod features;
mod form;
mod generics;
mod inactive;
mod means;
mod missing_bar;
mod missing_types;
mod names;
#[cfg(any(test, feature = "cli"))]
mod occurrences;
mod parts;
mod precedence;
mod recovery;
mod sets;
mod settings;
mod slot;
mod starts;
mod symbols;
mod tokens;
mod types;
mod useless;
mod values;
pub mod views;

pub use crate::index::SymbolId;
pub use crate::syntax::ast::{Associativity, ConflictKind, Expectation};
pub use contextual::Reclassification;
pub use cover::{Cover, Start, Variation};
pub use features::{Feature, Use};
pub use form::Form;
#[cfg(feature = "cli")]
pub use form::{SEPARATED, SEPARATED1};
pub use generics::Generics;
#[cfg(feature = "cli")]
pub use occurrences::Occurrence;
#[cfg(any(test, feature = "cli"))]
pub use occurrences::{Occurrences, Referent, Role};
pub use precedence::{Level, Settled, Verdict};
pub use recovery::{Class, Entry, Remedy};
pub use sets::Sets;
pub use settings::{Algorithm, Backend, DefaultReductions, Settings};
#[cfg(feature = "cli")]
pub use settings::{MAX_LOOKAHEAD, VARIABLES};
pub use tokens::{Lexer, Maker};
pub use types::Type;
pub use values::{Action, ActionId, ActionKind, Argument, Operand, Operation, Recipe, Reference};

use crate::bitset::BitSet;
use crate::diagnostic::Diagnostics;
use crate::index::index_type;
use crate::lists::CollectVec;
use crate::source::{Source, Span};
use crate::syntax::Language;
use crate::syntax::ast::{File, Text};
use actions::Actions;
use missing_types::{MissingTypes, Stray};
use names::Names;
use std::sync::Arc;
use symbols::Declared;

index_type! {
    /// The number that every output shows.
    RuleId
}

#[derive(Clone, Default)]
pub struct Grammar {
    pub language: Language,
    pub settings: Settings,
    /// The terminals, `$accept`, and the other nonterminals.
    pub symbols: Vec<Symbol>,
    pub terminal_count: usize,
    /// Rule 0, the written rules, the shorthand's, and `$accept` for each further start symbol.
    /// Useless rules keep their numbers, but are in no symbol's [`Symbol::rules`].
    pub rules: Vec<Rule>,
    /// `$accept: start`, for each start symbol.
    pub start_rules: Vec<RuleId>,
    /// The precedence declarations, lowest first.
    pub levels: Vec<Level>,
    /// Where the first `%%` stands.
    pub rules_start: usize,
    pub actions: Vec<Action>,
    pub lexer: Lexer,
    pub reclassifications: Vec<Reclassification>,
    /// Each `%fallback` keyword, with its identifier.
    pub fallbacks: Vec<(SymbolId, SymbolId)>,
    /// Each `%binding` token, with the block that gives its powers.
    pub bindings: Vec<(SymbolId, ActionId)>,
    pub entries: Vec<Entry>,
    pub panic: Vec<SymbolId>,
    pub classes: Vec<Class>,
    pub sets: Sets,
    /// Whether a nonterminal derives itself.
    pub is_cyclic: bool,
    /// Whether the file gives any symbol a type.
    pub is_typed: bool,
    pub generics: Generics,
    /// Where the file defines and uses each name.
    #[cfg(any(test, feature = "cli"))]
    pub occurrences: Occurrences,
    /// Its uses of the features that do not combine with all others.
    pub features: Vec<Use>,
    /// Empty without `%define api.tree.typed`.
    pub views: Vec<views::View>,
}

#[derive(Clone, Default)]
pub struct Symbol {
    /// As the grammar spells it.
    pub name: String,
    /// Where it is declared or defined, or else first used.
    pub span: Span,
    /// The `///` lines before a token's declaration, without their slashes.
    pub doc: Vec<String>,
    /// `None` for a symbol without a value.
    pub ty: Option<Type>,
    /// A terminal's alias, or a nonterminal's display name.
    pub alias: Option<String>,
    /// The text of a terminal that is always spelled the same.
    pub literal: Option<String>,
    /// A shortest text that the grammar's patterns lex as this terminal.
    pub example: Option<String>,
    pub precedence: Option<Precedence>,
    /// Whether input can hold this terminal. `error` and names that only `%prec` uses are not tokens.
    pub is_token: bool,
    pub maker: Maker,
    /// The fields of the user's variant that hold a terminal's value, if `field(…)` names them.
    pub fields: Vec<String>,
    /// What makes a terminal's value from its text.
    pub conversion: Option<ActionId>,
    pub placeholder: Option<ActionId>,
    /// The terminal that this keyword is taken as where it does not fit itself.
    pub fallback: Option<SymbolId>,
    /// A nonterminal's useful rules.
    pub rules: Vec<RuleId>,
    pub origin: Origin,
}

/// Where a symbol comes from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    /// The file gives it its name.
    #[default]
    Named,
    /// A terminal that is known only by a literal, such as `'+'`.
    Quoted,
    /// A nonterminal that lrgen has made for shorthand, or for a rule with parameters.
    Shorthand(Form),
    MidRuleAction,
    /// A nonterminal that the rewriting for `lr.lookahead` has made.
    Rewritten(Variation),
    /// It is not defined, which has been reported. It stands as a terminal so that checks go on.
    Undefined,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    /// An index into [`Grammar::levels`].
    pub level: usize,
    pub associativity: Associativity,
    pub span: Span,
}

#[derive(Clone)]
pub struct Rule {
    pub lhs: SymbolId,
    pub rhs: Vec<SymbolId>,
    /// The terminal of `%prec`, or else the last one. It may have no precedence.
    pub precedence: Option<SymbolId>,
    /// Whether the rule as written has a `%prec`.
    pub has_own_precedence: bool,
    /// The innermost `%inline` alternative of the last such part, or else `span`. `None` under a `%prec`.
    pub operator_span: Option<Span>,
    pub recipe: Arc<Recipe>,
    pub span: Span,
    pub is_useful: bool,
    pub annotations: Annotations,
    /// Only for a rule that the rewriting for `lr.lookahead` has made.
    pub cover: Option<Cover>,
}

/// What a rule says about its conflicts.
#[derive(Clone, Default)]
pub struct Annotations {
    pub dprec: Option<u64>,
    pub merge: Option<Text>,
    pub expectations: Vec<Expectation>,
}

/// Returns a grammar whenever there is one to go on checking, even after errors.
pub fn build(file: &File, source: &Source, diagnostics: &mut Diagnostics) -> Option<Grammar> {
    let (mut grammar, names, strays) = declare(file, source, diagnostics);
    let names = &names;
    let missing_types = MissingTypes::new(file, source, names, grammar.terminal_count, strays);
    let mut actions = Actions::new(source, &grammar.settings.parameters, missing_types);

    // Only plain rules are left, and each says how its value is made.
    if expand::expand(file, source, names, &mut grammar, &mut actions, diagnostics).is_err() {
        actions.finish(diagnostics);
        inactive::explain(file, source, diagnostics);
        return None;
    }
    let has_sentences = useless::mark(&mut grammar, diagnostics);
    grammar.sets = Sets::of(&grammar);

    // What the directives say of single symbols, with the last blocks of code.
    let symbols = &mut grammar.symbols;
    grammar.fallbacks = contextual::fallbacks(file, names, symbols, diagnostics);
    grammar.reclassifications =
        contextual::reclassifications(file, names, symbols, &mut actions, diagnostics);
    grammar.bindings = binding::resolve(file, names, symbols, &mut actions, diagnostics);
    tokens::conversions::resolve(file, source, names, symbols, &mut actions, diagnostics);
    recovery::placeholders(file, names, symbols, &mut actions, diagnostics);
    grammar.actions = actions.finish(diagnostics);

    // The lexer is known, and its patterns are valid.
    tokens::resolve(file, source, names, &mut grammar, diagnostics);
    tokens::check_options(&grammar, diagnostics);
    contextual::check_fallback_values(&grammar, diagnostics);

    // What to do about syntax errors.
    grammar.entries = recovery::entries(file, names, &grammar, diagnostics);
    grammar.classes = recovery::classes(file, names, &grammar.symbols, diagnostics);
    grammar.panic = recovery::panic(file, names, &grammar, diagnostics);

    // The parameters of the generated types.
    types::check_lifetimes(&grammar.symbols, diagnostics);
    grammar.generics = Generics::of(&grammar);
    generics::check_lexer(&grammar, diagnostics);

    // What needs all of the above.
    grammar.features = features::used(file, names, &grammar);
    combinations::check(&grammar.features, diagnostics);
    grammar.views = views::resolve(file, source, names, &grammar, diagnostics);
    inactive::explain(file, source, diagnostics);
    grammar.is_cyclic = useless::report_cycles(&grammar, diagnostics);
    has_sentences.then_some(grammar)
}

/// A grammar without rules, which a file with any errors has too, and the errors in its names.
#[cfg(feature = "cli")]
pub fn names_only(file: &File, source: &Source) -> (Grammar, Diagnostics) {
    let mut diagnostics = Diagnostics::default();
    let (grammar, ..) = declare(file, source, &mut diagnostics);
    inactive::explain(file, source, &mut diagnostics);
    (grammar, diagnostics)
}

/// The first passes. Afterwards the settings are known, every terminal and every plain nonterminal has
/// its number and its type, and each name's definition and uses are known.
fn declare<'a>(
    file: &'a File,
    source: &Source,
    diagnostics: &mut Diagnostics,
) -> (Grammar, Names<'a>, Vec<Stray>) {
    let settings = Settings::read(file, source, diagnostics);
    let Declared { mut names, symbols, terminal_count, levels, is_typed, strays } =
        symbols::declare(file, source, diagnostics);
    let grammar = Grammar {
        language: file.language,
        settings,
        symbols,
        terminal_count,
        levels,
        rules_start: file.separator,
        is_typed,
        #[cfg(any(test, feature = "cli"))]
        occurrences: Occurrences::find(file, &source.text, &names),
        ..Grammar::default()
    };
    names::report_undefined(&mut names, &grammar, diagnostics);
    (grammar, names, strays)
}

impl Grammar {
    #[inline(always)]
    pub fn is_terminal(&self, symbol: SymbolId) -> bool {
        symbol.index() < self.terminal_count
    }

    pub fn accept_symbol(&self) -> SymbolId {
        SymbolId::new(self.terminal_count)
    }

    pub fn terminals(&self) -> impl Iterator<Item = SymbolId> + use<> {
        (0..self.terminal_count).map(SymbolId::new)
    }

    /// With `$accept`, and the useless ones.
    pub fn nonterminals(&self) -> impl Iterator<Item = SymbolId> + use<> {
        (self.terminal_count..self.symbols.len()).map(SymbolId::new)
    }

    /// Without `$accept`.
    pub fn useful_nonterminals(&self) -> impl Iterator<Item = SymbolId> {
        self.nonterminals().skip(1).filter(|&symbol| !self.symbols[symbol].rules.is_empty())
    }

    /// The columns of ACTION: the tokens, `error` if a rule holds it, and `$end`.
    pub fn columns(&self) -> Vec<SymbolId> {
        let tokens = self.terminals().skip(1).filter(|&terminal| self.symbols[terminal].is_token);
        tokens
            .chain(self.has_error_rules().then_some(SymbolId::ERROR))
            .chain([SymbolId::END])
            .collect_vec()
    }

    pub fn useful_rules(&self) -> impl Iterator<Item = (RuleId, &Rule)> {
        let all = self.rules.iter().enumerate().map(|(index, rule)| (RuleId::new(index), rule));
        all.filter(|(_, rule)| rule.is_useful)
    }

    pub fn starts(&self) -> impl Iterator<Item = SymbolId> {
        self.start_rules.iter().map(|&rule| self.rules[rule].rhs[0])
    }

    pub fn has_error_rules(&self) -> bool {
        self.useful_rules().any(|(_, rule)| rule.rhs.contains(&SymbolId::ERROR))
    }

    pub fn terminal_set(&self) -> BitSet {
        BitSet::new(self.terminal_count)
    }

    pub fn name(&self, symbol: SymbolId) -> &str {
        &self.symbols[symbol].name
    }

    pub fn names(&self, symbols: &[SymbolId]) -> Vec<&str> {
        symbols.iter().map(|&symbol| self.name(symbol)).collect_vec()
    }

    /// How messages at run time show a terminal.
    pub fn shown(&self, terminal: SymbolId) -> String {
        let symbol = &self.symbols[terminal];
        if let Some(description) = self.description(terminal) {
            return crate::text::one_line(description);
        }
        match (&symbol.literal, &symbol.alias) {
            (Some(literal), _) if literal == "'" => "\"'\"".to_owned(),
            (Some(literal), _) => format!("'{}'", crate::text::one_line(literal)),
            (None, Some(alias)) => crate::text::one_line(alias),
            (None, None) if terminal == SymbolId::END => "end of input".to_owned(),
            (None, None) => symbol.maker.shown().unwrap_or(&symbol.name).to_owned(),
        }
    }

    /// The name of a `%class` that has only this terminal.
    pub fn description(&self, terminal: SymbolId) -> Option<&str> {
        self.classes.iter().find(|it| it.members == [terminal]).map(|it| it.name.as_str())
    }

    pub fn rule_precedence(&self, rule: RuleId) -> Option<Precedence> {
        self.symbols[self.rules[rule].precedence?].precedence
    }

    /// `expr: expr '+' expr`
    pub fn rule_text(&self, rule: RuleId) -> String {
        let Rule { lhs, rhs, .. } = &self.rules[rule];
        let rhs = if rhs.is_empty() { "%empty".to_owned() } else { self.names(rhs).join(" ") };
        format!("{}: {rhs}", self.name(*lhs))
    }

    /// `expr: expr . '+' expr`
    pub fn item_text(&self, rule: RuleId, dot: usize) -> String {
        let mut names = self.names(&self.rules[rule].rhs);
        names.insert(dot, ".");
        format!("{}: {}", self.name(self.rules[rule].lhs), names.join(" "))
    }
}
