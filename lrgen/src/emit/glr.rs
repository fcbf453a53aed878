//! The items of `Semantics` that only a GLR parser needs.

use super::lines::Lines;
use super::names::Names;
use super::reductions::borrows;
use super::semantics::{matching, method, symbol_test};
use super::stacks::Stacks;
use crate::grammar::Grammar;
use crate::lists::CollectVec;
use codegen::Function;

pub fn items(grammar: &Grammar, names: &Names, stacks: &Stacks) -> Lines {
    let by_symbol = |call: &str, otherwise: &str| {
        let mut arms = Lines::default();
        for (field, symbols) in stacks.fields() {
            arms.line(format!(
                "{} => self.{field}_shelf.{call}&mut self.{field}),",
                names.pattern(symbols)
            ));
        }
        matching("symbol", arms, otherwise)
    };
    let mut lines = Lines::of("const GLR: bool = true;");

    let doc = "Sets a token's value aside until the stacks have joined again.";
    let mut shelve = Function::new("shelve");
    shelve.arg_mut_self().arg("symbol", "lr::SymbolId").ret("usize");
    lines.paragraph(method(doc, &mut shelve, by_symbol("put(", "0")));

    let doc = "Puts such a value on its stack. One that several readings share is cloned.";
    let mut fetch = Function::new("fetch");
    fetch
        .arg_mut_self()
        .arg("symbol", "lr::SymbolId")
        .arg("slot", "usize")
        .arg("is_shared", "bool");
    let mut body = Lines::of("use lr::{ByClone, WithoutClone};");
    body.append(by_symbol(
        "fetch(slot, is_shared, |value| (&lr::Copier::of(value)).copy(value), ",
        "true",
    ));
    lines.paragraph(method(doc, fetch.ret("bool"), body));

    let valued = grammar.terminals().filter(|&it| stacks.field(it).is_some()).collect_vec();
    lines.paragraph(symbol_test(names, "has_value", &valued));
    let borrowing = grammar.useful_rules().filter(|(_, rule)| borrows(grammar, rule));
    let borrowing = borrowing.map(|(_, rule)| rule.lhs).collect_vec();
    lines.paragraph(symbol_test(names, "borrows", &borrowing));

    let mut body = Lines::default();
    for (field, _) in stacks.fields() {
        body.line(format!("self.{field}_shelf.clear();"));
    }
    lines.paragraph(method("", Function::new("clear_shelves").arg_mut_self(), body));
    lines.paragraph(merge(grammar, names, stacks));
    lines
}

fn merge(grammar: &Grammar, names: &Names, stacks: &Stacks) -> Lines {
    let mut arms = Lines::default();
    for (id, rule) in grammar.useful_rules() {
        let Some(function) = &rule.annotations.merge else { continue };
        let (name, location) = (&function.text, names.location(function.span.start));
        arms.open(format!("{id} => {{"));
        if let Some(field) = stacks.field(rule.lhs) {
            let top = format!("lr::pop(&mut self.{field})");
            arms.line(format!("let (lr_first, lr_second) = ({top}, {top});"));
            arms.line(format!("self.{field}.push({name}(lr_first, lr_second)); // {location}"));
        } else {
            arms.line(format!("{name}((), ()); // {location}"));
        }
        arms.close("}");
    }
    let doc = "Calls the rule's `%merge` function on the top two values.";
    let mut signature = Function::new("merge");
    method(
        doc,
        signature.arg_mut_self().arg("lr_rule", "lr::RuleId"),
        matching("lr_rule", arms, "{}"),
    )
}
