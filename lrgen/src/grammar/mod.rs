//! From a syntax tree to a grammar: names resolved, shorthand expanded, and all of it checked.
//!
//! The passes, in order:
//!
//! | Pass | Afterwards |
//! |---|---|
//! | `settings` | every `%define` and the like is known |
//! | `symbols` | every terminal and every plain nonterminal has its number and its type |
//! | `occurrences` | each name's definition and uses are known |
//! | `expand`, with `shorthand` and `actions` | there are only plain rules, and each says how its value is made |
//! | `useless` | rules that no sentence needs are marked |
//! | `contextual` | `%fallback` and `%reclassify` refer to terminals |
//! | `binding` | the tokens with binding powers are known |
//! | `lexer` | the lexer is known, and its patterns are valid |
//! | `recovery` | entries, classes, placeholders and `%panic` refer to symbols and items |
//! | `generics` | the parameters of the generated types are known |
//! | `views` | the typed views of a tree's nodes are known, if they are asked for |
//! | `sets` | nullable and FIRST are known, and cycles are reported |
//!
//! The vocabulary: a *symbol* is a *terminal* or a *nonterminal*. A *rule* has one nonterminal on its
//! left side and one sequence of symbols on its right. A *token* is a terminal as input holds it.

mod actions;
mod binding;
mod contextual;
mod cover;
mod expand;
mod form;
mod generics;
mod inactive;
mod inline;
mod missing_bar;
mod names;
mod occurrences;
mod parts;
mod precedence;
mod recovery;
mod sets;
mod settings;
mod shorthand;
mod starts;
mod symbols;
mod tokens;
mod tree;
mod types;
mod useless;
mod values;
pub mod views;

pub use crate::index::SymbolId;
pub use crate::syntax::ast::{Associativity, ConflictKind, Expectation};
pub use contextual::Reclassification;
pub use cover::{Cover, Start, Variant};
pub use form::Form;
#[cfg(feature = "cli")]
pub use form::{SEPARATED, SEPARATED1};
pub use generics::Generics;
#[cfg(feature = "cli")]
pub use occurrences::Occurrence;
#[cfg(any(test, feature = "cli"))]
pub use occurrences::Role;
pub use occurrences::{Occurrences, Referent};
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
use crate::source::{Source, Span};
use crate::syntax::Language;
use crate::syntax::ast::{File, Text};
use std::sync::Arc;

index_type! {
    /// The number that every output shows.
    RuleId
}

#[derive(Clone, Debug)]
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
    pub occurrences: Occurrences,
    /// Empty without `%define api.tree.typed`.
    pub views: Vec<views::View>,
}

#[derive(Clone, Debug, Default)]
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
    Rewritten(Variant),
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

#[derive(Clone, Debug)]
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
#[derive(Clone, Debug, Default)]
pub struct Annotations {
    pub dprec: Option<u64>,
    pub merge: Option<Text>,
    pub expectations: Vec<Expectation>,
}

/// Returns a grammar whenever there is one to go on checking, even after errors.
pub fn build(file: &File, source: &Source, diagnostics: &mut Diagnostics) -> Option<Grammar> {
    let mut builder = declare(file, source, diagnostics);
    let expanded = expand::expand(&mut builder);
    if expanded.is_none() {
        builder.report_missing_types();
        builder.explain_inactive_names();
        return None;
    }
    let has_sentences = useless::mark(&mut builder.grammar, builder.diagnostics);
    builder.grammar.sets = Sets::of(&builder.grammar);
    builder.resolve_contextual_tokens();
    builder.resolve_bindings();
    builder.resolve_lexer();
    builder.check_fallback_values();
    builder.resolve_recovery();
    builder.report_missing_types();
    builder.check_lifetimes();
    builder.resolve_generics();
    builder.check_tree();
    builder.resolve_views();
    builder.explain_inactive_names();
    let mut grammar = builder.grammar;
    grammar.is_cyclic = useless::report_cycles(&grammar, diagnostics);
    has_sentences.then_some(grammar)
}

/// A grammar without rules, which a file with any errors has too, and the errors in its names.
#[cfg(feature = "cli")]
pub fn names_only(file: &File, source: &Source) -> (Grammar, Diagnostics) {
    let mut diagnostics = Diagnostics::default();
    let mut builder = declare(file, source, &mut diagnostics);
    builder.explain_inactive_names();
    (builder.grammar, diagnostics)
}

/// The passes up to `occurrences`.
fn declare<'a>(
    file: &'a File,
    source: &'a Source,
    diagnostics: &'a mut Diagnostics,
) -> Builder<'a> {
    let mut grammar = Grammar {
        language: file.language,
        settings: Settings::read(file, source, diagnostics),
        symbols: Vec::new(),
        terminal_count: 0,
        rules: Vec::new(),
        start_rules: Vec::new(),
        levels: Vec::new(),
        rules_start: file.separator,
        actions: Vec::new(),
        lexer: Lexer::None,
        reclassifications: Vec::new(),
        fallbacks: Vec::new(),
        bindings: Vec::new(),
        entries: Vec::new(),
        panic: Vec::new(),
        classes: Vec::new(),
        sets: Sets::default(),
        is_cyclic: false,
        is_typed: false,
        generics: Generics::default(),
        occurrences: Occurrences::default(),
        views: Vec::new(),
    };
    let mut missing_types = types::MissingTypes::default();
    let names = symbols::declare(file, source, &mut grammar, &mut missing_types, diagnostics);
    grammar.occurrences = Occurrences::find(file, &source.text, &names);
    let mut builder = Builder { source, file, grammar, names, missing_types, diagnostics };
    builder.report_undefined();
    builder
}

/// What the passes share.
struct Builder<'a> {
    source: &'a Source,
    file: &'a File,
    grammar: Grammar,
    names: names::Names<'a>,
    missing_types: types::MissingTypes,
    diagnostics: &'a mut Diagnostics,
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
            .collect()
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
        symbols.iter().map(|&symbol| self.name(symbol)).collect()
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
