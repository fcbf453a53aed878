//! The value stacks: one `Vec` for each type, so that a value needs no tag, takes only its own
//! size, and punctuation takes nothing.
//!
//! A list of shorthand is *gathered*: its items go on a stack that all open lists of its type share, and
//! its value is only where it starts there. The rule that takes the list moves them to a `Vec` of their size.

use super::identifiers::{Unique, plain};
use super::unread::{lent_symbols, runs_action, unread_shorthand};
use crate::grammar::{
    Form, Grammar, Operand, Operation, Origin, Rule, RuleId, Symbol, SymbolId, Type,
};
use crate::lists::CollectVec;
use crate::rust_type::INPUT;
use std::collections::HashMap;

pub struct Stacks {
    pub list: Vec<Stack>,
    /// Whether the parser keeps the spans of symbols too.
    pub has_spans: bool,
    /// For each symbol, an index into `list`.
    indexes: Vec<Option<usize>>,
}

pub struct Stack {
    pub field: String,
    /// That of the symbols.
    pub ty: Type,
    pub symbols: Vec<SymbolId>,
    /// If the symbols are gathered lists, the field with their items.
    pub items: Option<String>,
}

impl Stack {
    /// The type of what it holds.
    pub fn element(&self) -> &str {
        if self.items.is_some() { "usize" } else { &self.ty.code }
    }
}

impl Stacks {
    pub fn new(grammar: &Grammar) -> Self {
        let has_spans =
            grammar.settings.is_glr || grammar.actions.iter().any(|it| it.needs_spans());
        let mut stacks =
            Self { list: Vec::new(), has_spans, indexes: vec![None; grammar.symbols.len()] };
        let (is_unread, is_gathered) = (unread_shorthand(grammar), gathered_lists(grammar));
        let (mut by_type, mut fields) = (HashMap::<String, usize>::new(), Unique::default());
        for id in grammar.terminals().chain(grammar.useful_nonterminals()) {
            let Some(ty) = grammar.symbols[id].ty.as_ref().filter(|_| !is_unread[id]) else {
                continue;
            };
            let kind = if is_gathered[id] { "starts" } else { "values" };
            let key = ty.code.split_whitespace().chain([" ", kind]).collect();
            let index = *by_type.entry(key).or_insert_with(|| {
                let words = ty.text.replace(INPUT, "").replace('_', " ").to_lowercase();
                let stem = plain(&words).replace("Token", "t");
                let mut claim = |kind: &str| {
                    let name = format!("{}_{kind}", stem.trim_matches('_'));
                    fields.claim(name.trim_matches('_').to_owned())
                };
                let (field, items) = (claim(kind), is_gathered[id].then(|| claim("items")));
                stacks.list.push(Stack { field, ty: ty.clone(), symbols: Vec::new(), items });
                stacks.list.len() - 1
            });
            stacks.list[index].symbols.push(id);
            stacks.indexes[id] = Some(index);
        }
        stacks
    }

    /// The one that holds the values of `symbol`, if it has any.
    pub fn of(&self, symbol: SymbolId) -> Option<&Stack> {
        self.indexes[symbol].map(|index| &self.list[index])
    }

    pub fn field(&self, symbol: SymbolId) -> Option<&str> {
        self.of(symbol).map(|stack| stack.field.as_str())
    }

    /// The field that holds the items of `symbol`, if it is a gathered list.
    pub fn items(&self, symbol: SymbolId) -> Option<&str> {
        self.of(symbol)?.items.as_deref()
    }

    /// Each field, with the symbols whose values it holds.
    pub fn fields(&self) -> impl Iterator<Item = (&str, &[SymbolId])> {
        self.list.iter().map(|stack| (stack.field.as_str(), stack.symbols.as_slice()))
    }

    /// Whether reducing by `rule` leaves the stacks as they are.
    pub fn is_free(&self, rule: &Rule) -> bool {
        let mut fields = rule.rhs.iter().filter_map(|&symbol| self.indexes[symbol]);
        if self.indexes[rule.lhs].is_none() {
            return fields.next().is_none() && !runs_action(&rule.recipe);
        }
        let is_plain = rule.recipe.operands.iter().all(|it| matches!(it, Operand::Symbol(_)));
        is_plain
            && matches!(rule.recipe.operation, Operation::Nothing | Operation::Pass(_))
            && fields.eq(self.indexes[rule.lhs])
    }

    /// The rules that need code, which is their `reduce_` function.
    pub fn working_rules<'a>(
        &self,
        grammar: &'a Grammar,
    ) -> impl Iterator<Item = (RuleId, &'a Rule)> {
        grammar
            .useful_rules()
            .filter(|(_, rule)| rule.lhs != grammar.accept_symbol() && !self.is_free(rule))
    }
}

/// For each symbol, whether it is gathered. A list must be a `Vec` all along if a mid-rule action borrows
/// it, or if the readings of a GLR parser may share it.
fn gathered_lists(grammar: &Grammar) -> Vec<bool> {
    let is_list = |symbol: &Symbol| {
        matches!(symbol.origin, Origin::Shorthand(Form::List { .. })) && !grammar.settings.is_glr
    };
    let mut is_gathered = grammar.symbols.iter().map(is_list).collect_vec();
    for symbol in grammar.actions.iter().flat_map(lent_symbols) {
        is_gathered[symbol] = false;
    }
    // `x*` passes on the value of `x+`.
    for (_, rule) in grammar.useful_rules() {
        if rule.recipe.operation == Operation::Pass(0) && is_gathered[rule.lhs] {
            is_gathered[rule.lhs] = is_gathered[rule.rhs[0]];
        }
    }
    is_gathered
}
