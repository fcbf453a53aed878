//! The `Semantics` impl, through which the driver works the value stacks.

use super::reductions::ALLOWED;
use super::{Emitter, Lines};
use crate::grammar::{Reference, SymbolId};
use crate::index::distinct;
use crate::table::packed::Packed;

/// The most rules with code for which each of the driver's loops gets its own copy of all that code.
const MAX_INLINED_RULES: usize = 30;

impl Emitter<'_> {
    pub(super) fn semantics(&self, packed: &Packed) -> String {
        let mut lines = Lines::default();
        lines.line(ALLOWED);
        lines.open(format!("{} {{", self.values_impl("lr::Semantics for ")));
        lines.line(format!("type Token = {};", self.token_type()));
        lines.line(format!("type Error = {};", self.error_type()));
        lines.line(format!("const SPANS: bool = {};", self.has_spans));
        if self.clears_lookahead() {
            lines.line("const CLEARS: bool = true;");
            method(&mut lines, "fn may_clear(rule: lr::RuleId) -> bool", |lines| {
                let rules = self.grammar.useful_rules();
                let clearing = rules.filter(|(_, rule)| self.may_clear_lookahead(&rule.recipe));
                let numbers: Vec<u32> = clearing.map(|(id, _)| id.0).collect();
                lines.line(format!("{numbers:?}.contains(&rule)"));
            });
        }
        if let Some(field) = self.stacks.field(SymbolId::ERROR) {
            lines.line("const READS_ERROR: bool = true;");
            method(
                &mut lines,
                "fn shift_error(&mut self, error: ::lrgen_runtime::SyntaxError)",
                |lines| {
                    lines.line(format!("self.{field}.push(error);"));
                },
            );
        }
        method(&mut lines, "fn tables(&self) -> &'static lr::Tables<'static>", |lines| {
            lines.line("lr_tables::TABLES")
        });
        method(
            &mut lines,
            "fn terminal(&mut self, token: &Self::Token) -> lr::TerminalId",
            |lines| self.terminal(lines),
        );
        method(
            &mut lines,
            "fn shift(&mut self, token: Self::Token, target: lr::StateId)",
            |lines| self.shift(lines),
        );
        let reduce = "fn reduce(&mut self, rule: lr::RuleId, spans: &lr::Spans, control: &mut lr::Control) -> lr::Result<lr::Option<lr::Rule>, lr::Abort<Self::Error>>";
        lines.line("");
        lines.line(if self.working_rules().count() <= MAX_INLINED_RULES {
            "#[inline(always)]"
        } else {
            "#[inline]"
        });
        lines.open(format!("{reduce} {{"));
        self.reduce(&mut lines);
        lines.close("}");
        method(&mut lines, "fn make_up(&mut self, symbol: lr::SymbolId)", |lines| {
            self.make_up(lines)
        });
        method(&mut lines, "fn discard(&mut self, symbol: lr::SymbolId)", |lines| {
            self.discard(lines)
        });
        let changing = self.grammar.reclassifications.iter().flat_map(|it| [it.from, it.to]);
        self.symbol_test(&mut lines, "may_reclassify", &distinct(changing));
        self.glr_methods(&mut lines);
        self.direct_code(&mut lines, packed);
        lines.close("}");
        lines.finish()
    }

    /// A method that holds of `symbols`. Its default holds of none.
    pub(super) fn symbol_test(&self, lines: &mut Lines, name: &str, symbols: &[SymbolId]) {
        if !symbols.is_empty() {
            method(lines, &format!("fn {name}(symbol: lr::SymbolId) -> bool"), |lines| {
                lines.line(format!("matches!(symbol, {})", self.pattern(symbols)));
            });
        }
    }

    pub(super) fn clears_lookahead(&self) -> bool {
        self.grammar.actions.iter().any(|action| action.uses(Reference::Clearin))
    }

    pub(super) fn constant(&self, symbol: SymbolId) -> String {
        format!("lr_tables::{}", self.names.constants[symbol])
    }

    /// An arm of a `match` on a token, with the line that declares the token for rustc to show.
    pub(super) fn token_arm(&self, token: SymbolId, pattern: &str, body: &str) -> String {
        format!(
            "{}{pattern} => {body}, // {}",
            self.variant(token),
            self.location(self.grammar.symbols[token].span.start)
        )
    }

    fn terminal(&self, lines: &mut Lines) {
        lines.open("match token {");
        for change in &self.grammar.reclassifications {
            let pattern: &str =
                if self.grammar.payload(change.from).is_some() { "(value)" } else { " { .. }" };
            let condition: String =
                self.call(change.condition, "self", &mut |_| "value".to_owned());
            lines.line(self.token_arm(
                change.from,
                &format!("{pattern} if {condition}"),
                &self.constant(change.to),
            ));
        }
        self.grammar
            .lexed_tokens()
            .for_each(|token| lines.line(self.token_arm(token, " { .. }", &self.constant(token))));
        lines.line("_ => lr::UNDEFINED,");
        lines.close("}");
    }

    fn shift(&self, lines: &mut Lines) {
        lines.open("match token {");
        for &(keyword, identifier) in &self.grammar.fallbacks {
            let guard: String = format!(
                " if self.tables().states[target as usize].symbol == {}",
                self.constant(identifier)
            );
            let spelling: &str =
                self.grammar.symbols[keyword].literal.as_deref().unwrap_or_default();
            let (pattern, body): (&str, String) =
                match (self.stacks.field(identifier), self.grammar.payload(keyword)) {
                    (Some(field), Some(_)) => ("(value)", format!("self.{field}.push(value)")),
                    (Some(field), None) => {
                        (" { .. }", format!("self.{field}.push({spelling:?}.into())"))
                    }
                    (None, _) => (" { .. }", "{}".to_owned()),
                };
            lines.line(self.token_arm(keyword, &format!("{pattern}{guard}"), &body));
        }
        for token in self.grammar.lexed_tokens() {
            if let Some(field) = self.stacks.field(token) {
                lines.line(self.token_arm(token, "(value)", &format!("self.{field}.push(value)")));
            }
        }
        lines.line("_ => {}");
        lines.close("}");
    }

    fn reduce(&self, lines: &mut Lines) {
        lines.open("lr::Ok(lr::Some(match rule {");
        for (id, rule) in self.working_rules() {
            let call: &str = if self.is_simple(&rule.recipe) { "()" } else { "(spans, control)?" };
            lines.line(format!(
                "{id} => {{ self.reduce_{id}{call}; lr::Rule {{ lhs: {}, length: {} }} }}",
                self.constant(rule.lhs),
                rule.rhs.len()
            ));
        }
        lines.line("_ => return lr::Ok(lr::None),");
        lines.close("}))");
    }

    fn make_up(&self, lines: &mut Lines) {
        lines.open("match symbol {");
        for (field, symbols) in self.stacks.fields() {
            for &symbol in symbols {
                if let Some(action) = self.grammar.symbols[symbol].placeholder {
                    let value: String = self.call(action, "self", &mut |_| String::new());
                    lines.line(format!("{} => self.{field}.push({value}),", self.constant(symbol)));
                }
            }
        }
        lines.line("_ => {}");
        lines.close("}");
    }

    fn discard(&self, lines: &mut Lines) {
        lines.open("match symbol {");
        for (field, symbols) in self.stacks.fields() {
            lines.line(format!("{} => _ = self.{field}.pop(),", self.pattern(symbols)));
        }
        lines.line("_ => {}");
        lines.close("}");
    }

    /// The pattern that matches the numbers of `symbols`.
    pub(super) fn pattern(&self, symbols: &[SymbolId]) -> String {
        let run = |run: &[SymbolId]| match *run {
            [first, _, .., last] if run.len() > 2 => {
                format!("{}..={}", self.constant(first), self.constant(last))
            }
            _ => run.iter().map(|&it| self.constant(it)).collect::<Vec<String>>().join(" | "),
        };
        symbols
            .chunk_by(|one, next| one.0 + 1 == next.0)
            .map(run)
            .collect::<Vec<String>>()
            .join(" | ")
    }
}

pub(super) fn method(lines: &mut Lines, signature: &str, body: impl FnOnce(&mut Lines)) {
    lines.line("");
    lines.line("#[inline]");
    lines.open(format!("{signature} {{"));
    body(lines);
    lines.close("}");
}
