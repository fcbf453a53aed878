//! The value stacks: one `Vec` for each type, so that a value needs no tag, takes only its own
//! size, and punctuation takes nothing.

use super::identifiers::{Unique, plain};
use crate::grammar::{Grammar, Operand, Operation, Rule, RuleId, SymbolId, Type};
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
    pub ty: Type,
    pub symbols: Vec<SymbolId>,
}

impl Stacks {
    pub fn new(grammar: &Grammar) -> Self {
        let has_spans =
            grammar.settings.is_glr || grammar.actions.iter().any(|it| it.needs_spans());
        let mut stacks =
            Self { list: Vec::new(), has_spans, indexes: vec![None; grammar.symbols.len()] };
        let (mut by_type, mut fields) = (HashMap::<String, usize>::new(), Unique::default());
        for id in grammar.terminals().chain(grammar.useful_nonterminals()) {
            let Some(ty) = &grammar.symbols[id].ty else { continue };
            let index = *by_type.entry(ty.code.split_whitespace().collect()).or_insert_with(|| {
                let words = ty.text.replace(INPUT, "").replace('_', " ").to_lowercase();
                let field = fields.claim(
                    format!("{}_values", plain(&words).replace("Token", "t").trim_matches('_'))
                        .trim_matches('_')
                        .to_owned(),
                );
                stacks.list.push(Stack { field, ty: ty.clone(), symbols: Vec::new() });
                stacks.list.len() - 1
            });
            stacks.list[index].symbols.push(id);
            stacks.indexes[id] = Some(index);
        }
        stacks
    }

    /// The field that holds the values of `symbol`, if it has any.
    pub fn field(&self, symbol: SymbolId) -> Option<&str> {
        self.indexes[symbol].map(|index| self.list[index].field.as_str())
    }

    /// Each field, with the symbols whose values it holds.
    pub fn fields(&self) -> impl Iterator<Item = (&str, &[SymbolId])> {
        self.list.iter().map(|stack| (stack.field.as_str(), stack.symbols.as_slice()))
    }

    /// Whether reducing by `rule` leaves the stacks as they are.
    pub fn is_free(&self, rule: &Rule) -> bool {
        let is_plain = rule.recipe.operands.iter().all(|it| matches!(it, Operand::Symbol(_)));
        let fields = rule.rhs.iter().filter_map(|&symbol| self.indexes[symbol]);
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
