//! The statements that make a rule's value from those of its symbols, in both back ends.

use super::calls::{Input, call, inputs};
use super::names::Names;
use super::stacks::Stacks;
use crate::grammar::{
    Action, ActionId, ActionKind, Grammar, Operand, Operation, Recipe, Reference, Rule, SymbolId,
};
use crate::lists::CollectVec;
use crate::text::has_word;
use std::ops::Range;

/// A rule, and where the code that reduces by it finds things.
pub struct Evaluation<'a> {
    pub grammar: &'a Grammar,
    pub names: &'a Names<'a>,
    pub stacks: &'a Stacks,
    pub rule: &'a Rule,
    /// For each symbol of the right side, the variable that holds its value.
    pub values: &'a [String],
    /// The span of `count` symbols that have `above` more on top of them.
    pub cover: &'a dyn Fn(usize, usize) -> String,
    /// The expressions for the `LrValues` and for the `&mut Control`.
    pub receiver: &'a str,
    pub control: &'a str,
    /// What follows a `Result<_, Abort>` to leave with its error. It is given the span to blame, if that
    /// is not the whole rule's.
    pub failure: &'a dyn Fn(Option<String>) -> String,
}

/// Whether its actions need no spans, leave the parser alone, and cannot fail.
pub fn is_simple(grammar: &Grammar, recipe: &Recipe) -> bool {
    !has_action(grammar, recipe, &|action| {
        action.needs_spans() || action.uses(Reference::Errok) || action.uses(Reference::Clearin)
    })
}

pub fn may_clear_lookahead(grammar: &Grammar, recipe: &Recipe) -> bool {
    has_action(grammar, recipe, &|action| action.uses(Reference::Clearin))
}

/// Whether `rule` stands for a mid-rule action that uses the symbols before it.
pub fn borrows(grammar: &Grammar, rule: &Rule) -> bool {
    has_action(grammar, &rule.recipe, &|action| {
        let is_symbols = |input: &Input| matches!(input, Input::Value(_) | Input::Span(_));
        action.kind == ActionKind::MidRule && inputs(action).iter().any(is_symbols)
    })
}

pub fn has_action(grammar: &Grammar, recipe: &Recipe, test: &dyn Fn(&Action) -> bool) -> bool {
    let is_inlined =
        |it: &Operand| matches!(it, Operand::Inlined(inner) if has_action(grammar, inner, test));
    matches!(recipe.operation, Operation::Action(id) if test(&grammar.actions[id]))
        || recipe.operands.iter().any(is_inlined)
}

impl Evaluation<'_> {
    /// The statements, and then the expression for the rule's value, which has no effects.
    pub fn statements_and_value(&self) -> (Vec<String>, String) {
        let mut statements = Vec::new();
        let values = self.finish_lists(&mut statements);
        let finished = Evaluation { values: &values, ..*self };
        let value = finished.recipe(&self.rule.recipe, &mut 0, &mut statements);
        // What an inlined action made and nothing took is dropped now, whatever code follows.
        for index in 0..statements.len() {
            let name = result_name(index);
            let later: &[String] = &statements[index + 1..];
            let is_taken = has_word(&value, &name) || later.iter().any(|it| has_word(it, &name));
            if !is_taken && statements[index].starts_with(&format!("let {name} ")) {
                statements.push(dropping(&name));
            }
        }
        (statements, value)
    }

    /// Takes the gathered lists of the right side off their stacks, unless the rule goes on with one.
    /// Returns the variables with the values of the symbols after that.
    fn finish_lists(&self, statements: &mut Vec<String>) -> Vec<String> {
        let mut values = self.values.to_vec();
        let goes_on = self.stacks.items(self.rule.lhs).is_some()
            && matches!(self.rule.recipe.operation, Operation::Append(_) | Operation::Pass(0));
        for position in (usize::from(goes_on)..values.len()).rev() {
            if let Some(items) = self.items(self.rule.rhs[position]) {
                let call = format!("lr::finish_list(&mut {items}, {})", values[position]);
                values[position] = bind(&call, statements);
            }
        }
        values
    }

    /// The place of the items of `list`, if it is gathered.
    fn items(&self, list: SymbolId) -> Option<String> {
        self.stacks.items(list).map(|field| format!("{}.{field}", self.receiver))
    }

    /// `position` counts the symbols of the right side that have been used up.
    fn recipe(
        &self,
        recipe: &Recipe,
        position: &mut usize,
        statements: &mut Vec<String>,
    ) -> String {
        let first = *position;
        let mut operands = Vec::new();
        for operand in &recipe.operands {
            let start = *position;
            let value = match operand {
                Operand::Inlined(inner) => self.recipe(inner, position, statements),
                Operand::Symbol(symbol) => {
                    *position += 1;
                    self.stacks.field(*symbol).map_or("()", |_| &self.values[start]).to_owned()
                }
            };
            // Shorthand takes `error` for a symbol without a value, even where an action reads it.
            let is_hidden = matches!(operand, Operand::Symbol(SymbolId::ERROR))
                && !matches!(recipe.operation, Operation::Action(_));
            operands.push((if is_hidden { "()".to_owned() } else { value }, start..*position));
        }
        let value = |index: &usize| operands[*index].0.as_str();
        let items = self.items(self.rule.lhs);
        match &recipe.operation {
            Operation::Nothing => "()".to_owned(),
            Operation::Pass(index) => value(index).to_owned(),
            Operation::Tuple(indexes) => {
                format!("({})", indexes.iter().map(value).collect_vec().join(", "))
            }
            Operation::Absent => "lr::None".to_owned(),
            Operation::Present(index) => format!("lr::Some({})", value(index)),
            Operation::EmptyList => match items {
                Some(items) => bind(&format!("{items}.len()"), statements),
                None => "lr::Vec::new()".to_owned(),
            },
            Operation::Singleton(index) => match items {
                Some(items) => {
                    bind(&format!("lr::start_list(&mut {items}, {})", value(index)), statements)
                }
                None => format!("lr::list_of({})", value(index)),
            },
            Operation::Append(index) => match items {
                Some(items) => {
                    statements.push(format!("{items}.push({});", value(index)));
                    value(&0).to_owned()
                }
                None => format!("lr::append({}, {})", value(&0), value(index)),
            },
            Operation::Action(id) => self.action(*id, &operands, first..*position, statements),
        }
    }

    fn action(
        &self,
        id: ActionId,
        operands: &[(String, Range<usize>)],
        whole: Range<usize>,
        statements: &mut Vec<String>,
    ) -> String {
        let action = &self.grammar.actions[id];
        let is_mid_rule = action.kind == ActionKind::MidRule;
        if is_mid_rule {
            self.borrow_values(action, statements);
        }
        let cover =
            |symbols: &Range<usize>| (self.cover)(symbols.len(), self.rule.rhs.len() - symbols.end);
        let mut call = call(self.grammar, self.names, id, self.receiver, &|input| match input {
            Input::Value(position) if is_mid_rule && self.field(action, position).is_none() => {
                "&mut ()".to_owned()
            }
            Input::Value(position) if is_mid_rule => format!("below{}", position + 1),
            Input::Span(position) if is_mid_rule => {
                (self.cover)(1, action.arguments.len() - position - 1)
            }
            Input::Value(position) => operands[position].0.clone(),
            Input::Span(position) => cover(&operands[position].1),
            Input::Control => self.control.to_owned(),
            _ => cover(&whole),
        });
        // An `%inline` rule fails at its own text, as it would if it were a symbol.
        let failure = (self.failure)((whole.len() < self.rule.rhs.len()).then(|| cover(&whole)));
        if action.is_fallible() || action.uses(Reference::Reject) {
            call += &format!(".map_err(lr::Abort::Failed){failure}");
        }
        if action.uses(Reference::Reject) {
            call += &format!(".ok_or(lr::Abort::Rejected){failure}");
        }
        let name = result_name(statements.len());
        let binding =
            if action.result.is_some() { format!("let {name} = ") } else { String::new() };
        statements
            .push(format!("{binding}{call}; // {}", self.names.location(action.code.span.start)));
        if action.uses(Reference::Report) {
            statements.push(format!("({}).check(){};", self.control, (self.failure)(None)));
        }
        if action.result.is_some() { name } else { "()".to_owned() }
    }

    /// The stack that holds an argument of `action`.
    fn field(&self, action: &Action, position: usize) -> Option<&str> {
        self.stacks.field(action.arguments[position].symbol?)
    }

    /// The values before a mid-rule action stay on their stacks, and are lent to it.
    fn borrow_values(&self, action: &Action, statements: &mut Vec<String>) {
        let inputs = inputs(action);
        for (field, _) in self.stacks.fields() {
            let is_here = |&position: &usize| self.field(action, position) == Some(field);
            let is_unused = |&position: &usize| !inputs.contains(&Input::Value(position));
            let positions = (0..action.arguments.len()).filter(is_here).skip_while(is_unused);
            let names = positions.map(|position| format!("below{}", position + 1)).collect_vec();
            if !names.is_empty() {
                statements.push(format!(
                    "let [{}] = lr::top(&mut {}.{field});",
                    names.join(", "),
                    self.receiver
                ));
            }
        }
    }
}

/// Adds the statement that keeps the result of `call`, and returns its variable.
fn bind(call: &str, statements: &mut Vec<String>) -> String {
    let name = result_name(statements.len());
    statements.push(format!("let {name} = {call};"));
    name
}

/// The variable for the result of the statement with this index.
fn result_name(index: usize) -> String {
    format!("result{}", index + 1)
}

pub fn dropping(variable: &str) -> String {
    format!("lr::let_go({variable});")
}
