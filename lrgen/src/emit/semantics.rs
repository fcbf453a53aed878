//! The `Semantics` impl, through which the driver works the value stacks.

use super::{ALLOWED, Emitter, INLINED_IF_OPTIMISED, Lines, comment};
use crate::grammar::{Lexer, Reference, SymbolId};
use crate::index::distinct;

/// The most rules with code for which each of the driver's loops gets its own copy of the `match` on rules.
const MAX_MATCHED_IN_PLACE: usize = 500;

impl Emitter<'_> {
    /// The impl ends with `direct_code`, which is its method `run`.
    pub(super) fn semantics(&self, lines: &mut Lines, direct_code: Option<Lines>) {
        lines.line("");
        lines.comment("The runtime calls these methods as it runs the tables.");
        lines.line(ALLOWED);
        lines.open(format!("{} {{", self.values_impl("lr::Semantics for ")));
        lines.line(format!("type Token = {};", self.token_type()));
        lines.line(format!("type Error = {};", self.error_type()));
        lines.line(format!(
            "const SPANS: bool = {}; // Whether to keep each symbol's range of bytes, for `@1` or an action's error.",
            self.has_spans
        ));
        method(lines, "", "fn tables(&self) -> &'static lr::Tables<'static>", |lines| {
            lines.line("lr_tables::TABLES");
        });
        let signature = "fn terminal(&mut self, token: &Self::Token) -> lr::TerminalId";
        method(lines, "The number of the token's terminal.", signature, |lines| {
            self.terminal(lines)
        });
        let signature = "fn shift(&mut self, token: Self::Token, target: lr::StateId)";
        method(lines, "Keeps the token's value, if it has one.", signature, |lines| {
            self.shift(lines)
        });
        self.reduce(lines);
        let doc = "Makes a value for a symbol that recovery has inserted.";
        method(lines, doc, "fn make_up(&mut self, symbol: lr::SymbolId)", |lines| {
            self.make_up(lines)
        });
        let doc = "Drops the value of a symbol that recovery has taken off the stack.";
        method(lines, doc, "fn discard(&mut self, symbol: lr::SymbolId)", |lines| {
            self.discard(lines)
        });
        self.error_rule_methods(lines);
        let changing = self.grammar.reclassifications.iter().flat_map(|it| [it.from, it.to]);
        self.symbol_test(lines, "may_reclassify", &distinct(changing));
        self.binding_method(lines);
        self.glr_methods(lines);
        lines.append(direct_code.unwrap_or_default());
        lines.close("}");
    }

    fn error_rule_methods(&self, lines: &mut Lines) {
        if self.grammar.actions.iter().any(|action| action.uses(Reference::Report)) {
            lines.line("");
            lines.line("const REPORTS: bool = true;");
        }
        if self.clears_lookahead() {
            lines.line("");
            lines.line("const CLEARS: bool = true;");
            let doc = "Whether the rule's action holds `yyclearin`.";
            method(lines, doc, "fn may_clear(rule: lr::RuleId) -> bool", |lines| {
                let rules = self.grammar.useful_rules();
                let clearing = rules.filter(|(_, rule)| self.may_clear_lookahead(&rule.recipe));
                let numbers: Vec<u32> = clearing.map(|(id, _)| id.0).collect();
                lines.line(format!("{numbers:?}.contains(&rule)"));
            });
        }
        if let Some(field) = self.stacks.field(SymbolId::ERROR) {
            lines.line("");
            lines.line("const READS_ERROR: bool = true;");
            let signature = "fn shift_error(&mut self, error: ::lrgen_runtime::SyntaxError)";
            method(lines, "Keeps the value of `error`.", signature, |lines| {
                lines.line(format!("self.{field}.push(error);"));
            });
        }
    }

    /// A method that holds of `symbols`. Its default holds of none.
    pub(super) fn symbol_test(&self, lines: &mut Lines, name: &str, symbols: &[SymbolId]) {
        if !symbols.is_empty() {
            method(lines, "", &format!("fn {name}(symbol: lr::SymbolId) -> bool"), |lines| {
                lines.line(format!("::core::matches!(symbol, {})", self.pattern(symbols)));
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
        format!("{pattern} => {body}, // {}", self.location(self.grammar.symbols[token].span.start))
    }

    fn terminal(&self, lines: &mut Lines) {
        lines.open("match token {");
        for change in &self.grammar.reclassifications {
            let (pattern, value) = match self.grammar.payload(change.from) {
                Some(_) => self.binding(change.from),
                None => (self.any_value(change.from), String::new()),
            };
            let condition = self.call(change.condition, "self", &mut |_| value.clone());
            lines.line(self.token_arm(
                change.from,
                &format!("{pattern} if {condition}"),
                &self.constant(change.to),
            ));
        }
        self.terminal_arms(lines);
        lines.close("}");
    }

    /// The arms of a `match` that gives a token's terminal.
    pub(super) fn terminal_arms(&self, lines: &mut Lines) {
        for token in self.grammar.lexed_tokens() {
            lines.line(self.token_arm(token, &self.any_value(token), &self.constant(token)));
        }
        lines.line("_ => lr::UNDEFINED,");
    }

    /// The pattern for `token` that ignores its value.
    pub(super) fn any_value(&self, token: SymbolId) -> String {
        self.variant(token)
            + match (&self.grammar.lexer, self.grammar.payload(token)) {
                // The user's variant may have fields that the grammar knows nothing of.
                (Lexer::User(_), _) => " { .. }",
                (_, Some(_)) => "(_)",
                (_, None) => "",
            }
    }

    fn shift(&self, lines: &mut Lines) {
        lines.open("match token {");
        for &(keyword, identifier) in &self.grammar.fallbacks {
            let guard = format!(
                " if self.tables().states[target as usize].symbol == {}",
                self.constant(identifier)
            );
            let spelling = self.grammar.symbols[keyword].literal.as_deref().unwrap_or_default();
            let (binding, value) = self.binding(keyword);
            let (pattern, body) =
                match (self.stacks.field(identifier), self.grammar.payload(keyword)) {
                    (Some(field), Some(_)) => (binding, format!("self.{field}.push({value})")),
                    (Some(field), None) => {
                        (self.any_value(keyword), format!("self.{field}.push({spelling:?}.into())"))
                    }
                    (None, _) => (self.any_value(keyword), "{}".to_owned()),
                };
            lines.line(self.token_arm(keyword, &format!("{pattern}{guard}"), &body));
        }
        for token in self.grammar.lexed_tokens() {
            if let Some(field) = self.stacks.field(token) {
                let (pattern, value) = self.binding(token);
                lines.line(self.token_arm(token, &pattern, &format!("self.{field}.push({value})")));
            }
        }
        lines.line("_ => {}");
        lines.close("}");
    }

    fn reduce(&self, lines: &mut Lines) {
        let is_small = self.working_rules().count() <= MAX_MATCHED_IN_PLACE;
        lines.line("");
        lines.comment("Runs the rule's action and returns its left side and length, or `None` if the values stay as they are.");
        lines.line(if is_small { INLINED_IF_OPTIMISED } else { "#[inline]" });
        lines.open("fn reduce(&mut self, rule: lr::RuleId, spans: &lr::Spans, control: &mut lr::Control) -> lr::Result<lr::Option<lr::Rule>, lr::Abort<Self::Error>> {");
        lines.open("lr::Ok(lr::Some(match rule {");
        for (id, rule) in self.working_rules() {
            let call = if self.is_simple(&rule.recipe) { "()" } else { "(spans, control)?" };
            lines.line(format!(
                "{id} => {{ self.reduce_{id}{call}; lr::Rule {{ lhs: {}, length: {} }} }}",
                self.constant(rule.lhs),
                rule.rhs.len()
            ));
        }
        lines.line("_ => return lr::Ok(lr::None),");
        lines.close("}))");
        lines.close("}");
    }

    fn make_up(&self, lines: &mut Lines) {
        lines.open("match symbol {");
        for (field, symbols) in self.stacks.fields() {
            for &symbol in symbols {
                if let Some(action) = self.grammar.symbols[symbol].placeholder {
                    let value = self.call(action, "self", &mut |_| String::new());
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
            lines.line(format!("{} => lr::let_go(self.{field}.pop()),", self.pattern(symbols)));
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

pub(super) fn method(lines: &mut Lines, doc: &str, signature: &str, body: impl FnOnce(&mut Lines)) {
    lines.line("");
    lines.line(
        format!("#[inline] {}", if doc.is_empty() { String::new() } else { comment(doc) })
            .trim_end(),
    );
    lines.open(format!("{signature} {{"));
    body(lines);
    lines.close("}");
}
