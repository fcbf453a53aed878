//! The methods of `Semantics` that only a GLR parser needs.

use super::semantics::method;
use super::{Emitter, Lines};
use crate::grammar::SymbolId;

impl Emitter<'_> {
    pub(super) fn is_glr(&self) -> bool {
        self.grammar.settings.is_glr
    }

    pub(super) fn glr_methods(&self, lines: &mut Lines) {
        if !self.is_glr() {
            return;
        }
        lines.line("");
        lines.line("const GLR: bool = true;");
        let by_symbol = |lines: &mut Lines, call: &str, otherwise: &str| {
            lines.open("match symbol {");
            for (field, symbols) in self.stacks.fields() {
                lines.line(format!(
                    "{} => self.{field}_shelf.{call}&mut self.{field}),",
                    self.pattern(symbols)
                ));
            }
            lines.line(format!("_ => {otherwise},"));
            lines.close("}");
        };
        method(
            lines,
            "Sets a token's value aside until the stacks have joined again.",
            "fn shelve(&mut self, symbol: lr::SymbolId) -> usize",
            |lines| by_symbol(lines, "put(", "0"),
        );
        method(
            lines,
            "Puts such a value on its stack. One that several readings share is cloned.",
            "fn fetch(&mut self, symbol: lr::SymbolId, slot: usize, is_shared: bool) -> bool",
            |lines| {
                lines.line("use lr::{ByClone, WithoutClone};");
                by_symbol(
                    lines,
                    "fetch(slot, is_shared, |value| (&lr::Copier::of(value)).copy(value), ",
                    "true",
                );
            },
        );
        let valued: Vec<SymbolId> =
            self.grammar.terminals().filter(|&it| self.stacks.field(it).is_some()).collect();
        self.symbol_test(lines, "has_value", &valued);
        let borrowing = self.grammar.useful_rules().filter(|(_, rule)| self.borrows(rule));
        let borrowing: Vec<SymbolId> = borrowing.map(|(_, rule)| rule.lhs).collect();
        self.symbol_test(lines, "borrows", &borrowing);
        method(lines, "", "fn clear_shelves(&mut self)", |lines| {
            for (field, _) in self.stacks.fields() {
                lines.line(format!("self.{field}_shelf.clear();"));
            }
        });
        method(
            lines,
            "Calls the rule's `%merge` function on the top two values.",
            "fn merge(&mut self, lr_rule: lr::RuleId)",
            |lines| self.merge(lines),
        );
    }

    fn merge(&self, lines: &mut Lines) {
        lines.open("match lr_rule {");
        for (id, rule) in self.grammar.useful_rules() {
            let Some(function) = &rule.annotations.merge else { continue };
            let (name, location) = (&function.text, self.location(function.span.start));
            lines.open(format!("{id} => {{"));
            match self.stacks.field(rule.lhs) {
                Some(field) => {
                    lines.line(format!("let (lr_first, lr_second) = (lr::pop(&mut self.{field}), lr::pop(&mut self.{field}));"));
                    lines.line(format!(
                        "self.{field}.push({name}(lr_first, lr_second)); // {location}"
                    ));
                }
                None => lines.line(format!("{name}((), ()); // {location}")),
            }
            lines.close("}");
        }
        lines.line("_ => {}");
        lines.close("}");
    }
}
