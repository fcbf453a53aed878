//! The `Semantics` impl, through which the driver works the value stacks.

use super::calls::call;
use super::items;
use super::lexer::INLINED_IF_OPTIMISED;
use super::lines::{Lines, comment};
use super::names::Names;
use super::reductions::{is_simple, may_clear_lookahead};
use super::stacks::{Stack, Stacks};
use crate::grammar::{Grammar, Reference, RuleId, SymbolId};
use crate::index::distinct;
use crate::lists::CollectVec;
use crate::table::Table;
use codegen::Function;

/// The most rules with code for which each of the driver's loops gets its own copy of the `match` on rules.
const MAX_MATCHED_IN_PLACE: usize = 500;

/// The items that every parser has, and those for `error` rules, `%reclassify` and `%binding`.
pub fn items(grammar: &Grammar, table: &Table, names: &Names, stacks: &Stacks) -> Lines {
    let mut lines = Lines::default();
    lines.line(format!("type Token = {};", names.token_type()));
    lines.line(format!("type Error = {};", names.error_type()));
    lines.line(format!(
        "const SPANS: bool = {}; // Whether to keep each symbol's range of bytes, for `@1` or an action's error.",
        stacks.has_spans
    ));
    let tables = Lines::of("lr_tables::TABLES");
    lines.paragraph(method(
        "",
        Function::new("tables").arg_ref_self().ret("&'static lr::Tables<'static>"),
        tables,
    ));
    lines.paragraph(terminal(grammar, names));
    lines.paragraph(bare_tokens(grammar, names));
    lines.paragraph(shift(grammar, names, stacks));
    lines.paragraph(reduce(grammar, names, stacks));
    lines.paragraph(recovery_methods(grammar, names, stacks));
    lines.paragraph(error_rule_methods(grammar, stacks));
    let changing = grammar.reclassifications.iter().flat_map(|it| [it.from, it.to]);
    lines.paragraph(symbol_test(names, "may_reclassify", &distinct(changing)));
    if !table.bindings.is_empty() {
        lines.paragraph(Lines::of("const BINDS: bool = true;"));
        lines.paragraph(bind(grammar, table, names, stacks));
    }
    lines
}

/// An inlined method. `doc` may be empty.
pub fn method(doc: &str, signature: &mut Function, body: Lines) -> Lines {
    let mut lines = if doc.is_empty() { Lines::default() } else { Lines::of(comment(doc)) };
    lines.append(items::function(signature.attr("inline"), body));
    lines
}

/// `match subject { … }`, where `otherwise` is the arm for all that `arms` lack.
pub fn matching(subject: &str, mut arms: Lines, otherwise: &str) -> Lines {
    arms.line(format!("_ => {otherwise}{}", if otherwise == "{}" { "" } else { "," }));
    let mut lines = Lines::default();
    lines.block(format!("match {subject} {{"), arms);
    lines
}

/// A method that holds of `symbols`. Its default holds of none.
pub fn symbol_test(names: &Names, name: &str, symbols: &[SymbolId]) -> Lines {
    if symbols.is_empty() {
        return Lines::default();
    }
    let body = Lines::of(format!("::core::matches!(symbol, {})", names.pattern(symbols)));
    method("", Function::new(name).arg("symbol", "lr::SymbolId").ret("bool"), body)
}

/// The method that lets the parser do without the tokens that have no value.
fn bare_tokens(grammar: &Grammar, names: &Names) -> Lines {
    if grammar.lexicon().is_none() || grammar.settings.is_glr || !grammar.bindings.is_empty() {
        return Lines::default();
    }
    let is_needed = |&token: &SymbolId| {
        let mut changes = grammar.reclassifications.iter();
        grammar.payload(token).is_some() || changes.any(|it| it.from == token || it.to == token)
    };
    let needed = grammar.lexed_tokens().filter(is_needed).collect_vec();
    let test = match &needed[..] {
        [] => "true".to_owned(),
        needed => format!("!::core::matches!(terminal, {})", names.pattern(needed)),
    };
    let mut signature = Function::new("is_bare");
    signature.arg("terminal", "lr::TerminalId").ret("bool");
    let doc = "Whether the terminal says all about a token, which then need not be made.";
    method(doc, &mut signature, Lines::of(test))
}

fn terminal(grammar: &Grammar, names: &Names) -> Lines {
    let mut arms = Lines::default();
    for change in &grammar.reclassifications {
        let (pattern, value) = names.binding(change.from);
        let condition = call(grammar, names, change.condition, "self", &|_| value.clone());
        let pattern = format!("{pattern} if {condition}");
        arms.line(names.token_arm(change.from, &pattern, &names.constant(change.to)));
    }
    arms.append(terminal_arms(grammar, names));
    let mut signature = Function::new("terminal");
    signature.arg_mut_self().arg("token", "&Self::Token").ret("lr::TerminalId");
    method(
        "The number of the token's terminal.",
        &mut signature,
        matching("token", arms, "lr::UNDEFINED"),
    )
}

/// The arms of a `match` that gives a token's terminal.
pub fn terminal_arms(grammar: &Grammar, names: &Names) -> Lines {
    let mut arms = Lines::default();
    for token in grammar.lexed_tokens() {
        arms.line(names.token_arm(token, &names.any_value(token), &names.constant(token)));
    }
    arms
}

fn shift(grammar: &Grammar, names: &Names, stacks: &Stacks) -> Lines {
    let mut arms = Lines::default();
    for &(keyword, identifier) in &grammar.fallbacks {
        let guard = format!(
            "if self.tables().states[target as usize].symbol == {}",
            names.constant(identifier)
        );
        let (mut pattern, mut value) = names.binding(keyword);
        if value.is_empty() {
            value = format!(
                "{:?}.into()",
                grammar.symbols[keyword].literal.as_deref().unwrap_or_default()
            );
        }
        let mut body = "{}".to_owned();
        match stacks.field(identifier) {
            Some(field) => body = format!("self.{field}.push({value})"),
            None => pattern = names.any_value(keyword),
        }
        arms.line(names.token_arm(keyword, &format!("{pattern} {guard}"), &body));
    }
    for token in grammar.lexed_tokens() {
        if let Some(field) = stacks.field(token) {
            let (pattern, value) = names.binding(token);
            arms.line(names.token_arm(token, &pattern, &format!("self.{field}.push({value})")));
        }
    }
    let mut signature = Function::new("shift");
    signature.arg_mut_self().arg("token", "Self::Token").arg("target", "lr::StateId");
    method("Keeps the token's value, if it has one.", &mut signature, matching("token", arms, "{}"))
}

fn reduce(grammar: &Grammar, names: &Names, stacks: &Stacks) -> Lines {
    let mut body = Lines::default();
    body.open("lr::Ok(lr::Some(match rule {");
    for (id, rule) in stacks.working_rules(grammar) {
        let call = if is_simple(grammar, &rule.recipe) { "()" } else { "(spans, control)?" };
        let (lhs, length) = (names.constant(rule.lhs), rule.rhs.len());
        body.line(format!("{id} => {{ self.reduce_{id}{call}; lr::rule({lhs}, {length}) }}"));
    }
    body.line("_ => return lr::Ok(lr::None),");
    body.close("}))");
    let is_small = stacks.working_rules(grammar).count() <= MAX_MATCHED_IN_PLACE;
    let mut signature = Function::new("reduce");
    signature.attr(if is_small { INLINED_IF_OPTIMISED } else { "inline" }).arg_mut_self();
    signature
        .arg("rule", "lr::RuleId")
        .arg("spans", "&lr::Spans")
        .arg("control", "&mut lr::Control");
    signature.ret("lr::Result<lr::Option<lr::Rule>, lr::Abort<Self::Error>>");
    let doc = "Runs the rule's action and returns its left side and length, or `None` if the values stay as they are.";
    let mut lines = Lines::of(comment(doc));
    lines.append(items::function(&signature, body));
    lines
}

fn recovery_methods(grammar: &Grammar, names: &Names, stacks: &Stacks) -> Lines {
    let (mut made, mut dropped, mut reads_span) = (Lines::default(), Lines::default(), false);
    for Stack { field, symbols, items, .. } in &stacks.list {
        for &symbol in symbols {
            if let Some(action) = grammar.symbols[symbol].placeholder {
                let value = call(grammar, names, action, "self", &|_| "span".to_owned());
                reads_span |= grammar.actions[action].needs_spans();
                made.line(format!("{} => self.{field}.push({value}),", names.constant(symbol)));
            }
        }
        let dropping = match items {
            Some(items) => format!("self.{items}.truncate(lr::pop(&mut self.{field}))"),
            None => format!("lr::let_go(self.{field}.pop())"),
        };
        dropped.line(format!("{} => {dropping},", names.pattern(symbols)));
    }
    let mut lines = Lines::default();
    for (name, doc, arms) in [
        (
            if reads_span { "make_up_at" } else { "make_up" },
            "Makes a value for a symbol that recovery has inserted.",
            made,
        ),
        ("discard", "Drops the value of a symbol that recovery has taken off the stack.", dropped),
    ] {
        if !arms.is_empty() {
            let mut signature = Function::new(name);
            signature.arg_mut_self().arg("symbol", "lr::SymbolId");
            if name == "make_up_at" {
                signature.arg("span", "lr::Span");
            }
            lines.paragraph(method(doc, &mut signature, matching("symbol", arms, "{}")));
        }
    }
    lines
}

fn error_rule_methods(grammar: &Grammar, stacks: &Stacks) -> Lines {
    let mut lines = Lines::default();
    if !grammar.has_action_with(Reference::Reject) {
        lines.line("const MAY_REJECT: bool = false; // No action holds `YYERROR`.");
    }
    if grammar.has_action_with(Reference::Report) {
        lines.line("const REPORTS: bool = true;");
    }
    if grammar.has_action_with(Reference::Clearin) {
        let clearing =
            grammar.useful_rules().filter(|it| may_clear_lookahead(grammar, &it.1.recipe));
        let numbers = clearing.map(|(id, _)| id.0).collect_vec();
        let body = Lines::of(format!("{numbers:?}.contains(&rule)"));
        let mut signature = Function::new("may_clear");
        signature.arg("rule", "lr::RuleId").ret("bool");
        lines.paragraph(Lines::of("const CLEARS: bool = true;"));
        lines.paragraph(method(
            "Whether the rule's action holds `yyclearin`.",
            &mut signature,
            body,
        ));
    }
    if let Some(field) = stacks.field(SymbolId::ERROR) {
        let mut signature = Function::new("shift_error");
        signature.arg_mut_self().arg("error", "::lrgen_runtime::SyntaxError");
        let body = Lines::of(format!("self.{field}.push(error);"));
        lines.paragraph(Lines::of("const READS_ERROR: bool = true;"));
        lines.paragraph(method("Keeps the value of `error`.", &mut signature, body));
    }
    lines
}

/// The method that compares the binding powers of two operators.
fn bind(grammar: &Grammar, table: &Table, names: &Names, stacks: &Stacks) -> Lines {
    let powers = |token: SymbolId, value: &str| {
        let block = grammar.binding(token);
        block.map_or(String::new(), |block| {
            call(grammar, names, block, "self", &|_| value.to_owned())
        })
    };
    // The operator's value is on its stack, under those of the later symbols of its type.
    let right_power = |rule: RuleId, terminal: SymbolId| {
        let position = grammar.bound_operator(rule, terminal).unwrap_or_default();
        let symbols = &grammar.rules[rule].rhs[position..];
        let field = stacks.field(symbols[0]);
        let above = symbols.iter().filter(|&&it| stacks.field(it) == field).count();
        let value = field.map(|field| format!("&self.{field}[self.{field}.len() - {above}]"));
        format!("{}.1", powers(symbols[0], &value.unwrap_or_default()))
    };
    let mut arms = Lines::default();
    for (rule, terminal) in distinct(table.bindings.iter().map(|it| (it.rules[0], it.terminal))) {
        let choices =
            table.bindings.iter().filter(|it| (it.rules[0], it.terminal) == (rule, terminal));
        let states = choices.map(|it| it.state.to_string()).collect_vec().join(" | ");
        let (pattern, value) = names.binding(terminal);
        let (right, left) = (right_power(rule, terminal), powers(terminal, &value));
        arms.line(format!("({states}, {pattern}) => lr::Some(({rule}, {right}, {left}.0)),"));
    }
    let mut signature = Function::new("bind");
    signature.arg_mut_self().arg("state", "lr::StateId").arg("token", "&Self::Token");
    signature.ret("lr::Option<(lr::RuleId, u16, u16)>");
    let doc = "Where `%binding` decides: the rule to reduce by, its operator's right power, and the token's left power.";
    method(doc, &mut signature, matching("(state, token)", arms, "lr::None"))
}
