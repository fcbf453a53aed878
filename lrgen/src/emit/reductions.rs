//! For each rule, the code that replaces the values of its right side by that of its left.

use super::actions::Input;
use super::{Emitter, Lines};
use crate::grammar::{
    Action, ActionId, ActionKind, Operand, Operation, Recipe, Reference, Rule, RuleId, SymbolId,
};
use crate::text::has_word;
use std::ops::Range;

/// Writes the statements that make a rule's value from those of its symbols.
pub struct Evaluation<'a> {
    pub emitter: &'a Emitter<'a>,
    pub rule: &'a Rule,
    /// For each symbol of the right side, the variable that holds its value.
    pub values: &'a [String],
    /// The span of `count` symbols that have `above` more on top of them.
    pub cover: &'a dyn Fn(usize, usize) -> String,
    /// The expressions for the `LrValues` and for the `&mut Control`.
    pub receiver: &'a str,
    pub control: &'a str,
    /// What follows a `Result<_, Abort>` to leave with its error.
    pub failure: &'a str,
    pub statements: Vec<String>,
}

/// The most rules with code for which each of the driver's loops gets its own copy of all that code.
const MAX_INLINED_RULES: usize = 30;

impl Emitter<'_> {
    /// Whether reducing by `rule` leaves the value stacks as they are.
    pub(super) fn is_free(&self, rule: &Rule) -> bool {
        let is_plain = rule.recipe.operands.iter().all(|it| matches!(it, Operand::Symbol(_)));
        let fields: Vec<&str> =
            rule.rhs.iter().filter_map(|&symbol| self.stacks.field(symbol)).collect();
        is_plain
            && matches!(rule.recipe.operation, Operation::Nothing | Operation::Pass(_))
            && fields == self.stacks.field(rule.lhs).as_slice()
    }

    /// The rules that need code, which is their `reduce_` function.
    pub(super) fn working_rules(&self) -> impl Iterator<Item = (RuleId, &Rule)> {
        self.grammar
            .useful_rules()
            .filter(|(_, rule)| rule.lhs != self.grammar.accept_symbol() && !self.is_free(rule))
    }

    pub(super) fn reductions(&self, lines: &mut Lines) {
        let is_small = self.working_rules().count() <= MAX_INLINED_RULES;
        for (id, rule) in self.working_rules() {
            lines.line("");
            lines.line(if is_small { "#[inline]" } else { "#[inline(never)]" });
            lines.remark(&self.grammar.rule_text(id));
            let mut body = self.reduction(rule);
            if self.is_simple(&rule.recipe) {
                lines.open(format!("fn reduce_{id}(&mut self) {{"));
            } else {
                let result = format!("lr::Result<(), lr::Abort<{}>>", self.error_type());
                lines.open(format!("fn reduce_{id}(&mut self, spans: &lr::Spans, control: &mut lr::Control) -> {result} {{"));
                body.push("lr::Ok(())".to_owned());
            }
            for statement in body {
                lines.line(statement);
            }
            lines.close("}");
        }
    }

    /// Whether its actions need no spans, leave the parser alone, and cannot fail.
    pub(super) fn is_simple(&self, recipe: &Recipe) -> bool {
        !self.has_action(recipe, &|action| {
            action.needs_spans() || action.uses(Reference::Errok) || action.uses(Reference::Clearin)
        })
    }

    pub(super) fn may_clear_lookahead(&self, recipe: &Recipe) -> bool {
        self.has_action(recipe, &|action| action.uses(Reference::Clearin))
    }

    /// Whether `rule` stands for a mid-rule action that uses the symbols before it.
    pub(super) fn borrows(&self, rule: &Rule) -> bool {
        self.has_action(&rule.recipe, &|action| {
            let is_symbols = |input: &Input| matches!(input, Input::Value(_) | Input::Span(_));
            action.kind == ActionKind::MidRule && self.inputs(action).iter().any(is_symbols)
        })
    }

    fn has_action(&self, recipe: &Recipe, test: &dyn Fn(&Action) -> bool) -> bool {
        let is_inlined =
            |it: &Operand| matches!(it, Operand::Inlined(inner) if self.has_action(inner, test));
        matches!(recipe.operation, Operation::Action(id) if test(&self.grammar.actions[id]))
            || recipe.operands.iter().any(is_inlined)
    }

    fn reduction(&self, rule: &Rule) -> Vec<String> {
        let values: Vec<String> =
            (1..=rule.rhs.len()).map(|position| format!("value_{position}")).collect();
        let cover = |count: usize, above: usize| format!("spans.cover({count}, {above})");
        let mut evaluation = Evaluation {
            emitter: self,
            rule,
            values: &values,
            cover: &cover,
            receiver: "self",
            control: "control",
            failure: "?",
            statements: Vec::new(),
        };
        let value = evaluation.value();
        let mut statements = evaluation.statements;
        if let Some(field) = self.stacks.field(rule.lhs) {
            statements
                .push(format!("self.{field}.push({value}); // {}", self.location(rule.span.start)));
        }
        let pop = |(&symbol, name): (&SymbolId, &String)| {
            let field = self.stacks.field(symbol)?;
            let is_used = statements.iter().any(|statement| has_word(statement, name));
            Some(if is_used {
                format!("let {name} = lr::pop(&mut self.{field});")
            } else {
                format!("lr::let_go(self.{field}.pop());")
            })
        };
        let pops: Vec<String> = rule.rhs.iter().zip(&values).rev().filter_map(pop).collect();
        [pops, statements].concat()
    }
}

impl Evaluation<'_> {
    /// The expression for the rule's value, which has no effects. A failure leaves by `?`.
    pub fn value(&mut self) -> String {
        let value = self.recipe(&self.rule.recipe, &mut 0);
        // What an inlined action made and nothing took is dropped now, whatever code follows.
        for index in 0..self.statements.len() {
            let name = result_name(index);
            let later: &[String] = &self.statements[index + 1..];
            let is_taken = has_word(&value, &name) || later.iter().any(|it| has_word(it, &name));
            if !is_taken && self.statements[index].starts_with(&format!("let {name} ")) {
                self.statements.push(dropping(&name));
            }
        }
        value
    }

    /// `position` counts the symbols of the right side that have been used up.
    fn recipe(&mut self, recipe: &Recipe, position: &mut usize) -> String {
        let first = *position;
        let mut operands = Vec::new();
        for operand in &recipe.operands {
            let start = *position;
            let value = match operand {
                Operand::Inlined(inner) => self.recipe(inner, position),
                Operand::Symbol(symbol) => {
                    *position += 1;
                    self.emitter
                        .stacks
                        .field(*symbol)
                        .map_or("()", |_| &self.values[start])
                        .to_owned()
                }
            };
            // Shorthand takes `error` for a symbol without a value, even where an action reads it.
            let is_hidden = matches!(operand, Operand::Symbol(SymbolId::ERROR))
                && !matches!(recipe.operation, Operation::Action(_));
            operands.push((if is_hidden { "()".to_owned() } else { value }, start..*position));
        }
        let value = |index: &usize| operands[*index].0.as_str();
        match &recipe.operation {
            Operation::Nothing => "()".to_owned(),
            Operation::Pass(index) => value(index).to_owned(),
            Operation::Tuple(indexes) => {
                format!("({})", indexes.iter().map(value).collect::<Vec<&str>>().join(", "))
            }
            Operation::Absent => "lr::None".to_owned(),
            Operation::Present(index) => format!("lr::Some({})", value(index)),
            Operation::EmptyList => "lr::Vec::new()".to_owned(),
            Operation::Singleton(index) => format!("lr::list_of({})", value(index)),
            Operation::Append(index) => format!("lr::append({}, {})", value(&0), value(index)),
            Operation::Action(id) => self.action(*id, &operands, first..*position),
        }
    }

    fn action(
        &mut self,
        id: ActionId,
        operands: &[(String, Range<usize>)],
        whole: Range<usize>,
    ) -> String {
        let (emitter, action) = (self.emitter, &self.emitter.grammar.actions[id]);
        let is_mid_rule = action.kind == ActionKind::MidRule;
        if is_mid_rule {
            self.borrow_values(id);
        }
        let cover =
            |symbols: &Range<usize>| (self.cover)(symbols.len(), self.rule.rhs.len() - symbols.end);
        let mut call = emitter.call(id, self.receiver, &mut |input| match input {
            Input::Value(position) if is_mid_rule => format!("below{}", position + 1),
            Input::Span(position) if is_mid_rule => {
                (self.cover)(1, action.arguments.len() - position - 1)
            }
            Input::Value(position) => operands[position].0.clone(),
            Input::Span(position) => cover(&operands[position].1),
            Input::Control => self.control.to_owned(),
            _ => cover(&whole),
        });
        if action.is_fallible() || action.uses(Reference::Reject) {
            call += &format!(".map_err(lr::Abort::Failed){}", self.failure);
        }
        if action.uses(Reference::Reject) {
            call += &format!(".ok_or(lr::Abort::Rejected){}", self.failure);
        }
        let name = result_name(self.statements.len());
        let binding =
            if action.result.is_some() { format!("let {name} = ") } else { String::new() };
        self.statements
            .push(format!("{binding}{call}; // {}", emitter.location(action.code.span.start)));
        if action.uses(Reference::Report) {
            self.statements.push(format!("({}).check(){};", self.control, self.failure));
        }
        if action.result.is_some() { name } else { "()".to_owned() }
    }

    /// The values before a mid-rule action stay on their stacks, and are lent to it.
    fn borrow_values(&mut self, id: ActionId) {
        let (emitter, action) = (self.emitter, &self.emitter.grammar.actions[id]);
        let inputs = emitter.inputs(action);
        for (field, _) in emitter.stacks.fields() {
            let is_here = |&position: &usize| {
                action.arguments[position]
                    .symbol
                    .is_some_and(|it| emitter.stacks.field(it) == Some(field))
            };
            let is_unused = |&position: &usize| !inputs.contains(&Input::Value(position));
            let positions = (0..action.arguments.len()).filter(is_here).skip_while(is_unused);
            let names: Vec<String> =
                positions.map(|position| format!("below{}", position + 1)).collect();
            if !names.is_empty() {
                self.statements.push(format!(
                    "let [{}] = lr::top(&mut {}.{field});",
                    names.join(", "),
                    self.receiver
                ));
            }
        }
    }
}

/// The variable for the result of the statement with this index.
fn result_name(index: usize) -> String {
    format!("result{}", index + 1)
}

pub fn dropping(variable: &str) -> String {
    format!("lr::let_go({variable});")
}
