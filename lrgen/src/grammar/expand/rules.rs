//! Adds symbols and plain rules to a grammar, within its limits. An alternative gives one rule for each
//! choice among those of its `%inline` parts.

use super::part::{Expansion, Part, Production};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::grammar::symbols::MAX_SYMBOLS;
use crate::grammar::{Annotations, Grammar, Operand, Origin, Recipe, Rule, Symbol, SymbolId, Type};
use crate::source::Span;
use std::sync::Arc;

/// The most rules after expansion. PostgreSQL's grammar has 3,400.
const MAX_RULES: usize = 100_000;
/// The most symbols and inlined parts of one rule. Each mid-rule action looks at all that stands
/// before it, so the work for a rule is quadratic in this.
pub const MAX_RULE_SIZE: usize = 2000;

/// The rules cannot be made, as when a limit is passed or an expansion never ends. That has been reported.
pub struct Abandoned;

pub struct Output<'a> {
    pub grammar: &'a mut Grammar,
    pub diagnostics: &'a mut Diagnostics,
    /// How many expansions are under way. Their rules are numbered after the written ones.
    pub depth: usize,
    derived_rules: Vec<Rule>,
    mid_rule_count: usize,
    /// How many right sides have been made, those of `%inline` rules included.
    work: usize,
}

impl<'a> Output<'a> {
    pub fn new(grammar: &'a mut Grammar, diagnostics: &'a mut Diagnostics) -> Self {
        Self {
            grammar,
            diagnostics,
            depth: 0,
            derived_rules: Vec::new(),
            mid_rule_count: 0,
            work: 0,
        }
    }

    pub fn finish(mut self) {
        self.grammar.rules.append(&mut self.derived_rules);
    }

    pub fn add_symbol(
        &mut self,
        name: &str,
        ty: Option<Type>,
        origin: Origin,
        span: Span,
    ) -> Result<SymbolId, Abandoned> {
        self.check_size(span)?;
        let symbols = &mut self.grammar.symbols;
        symbols.push(Symbol { name: name.to_owned(), span, ty, origin, ..Symbol::default() });
        Ok(SymbolId::new(symbols.len() - 1))
    }

    pub fn add_mid_rule_symbol(
        &mut self,
        ty: Option<Type>,
        span: Span,
    ) -> Result<SymbolId, Abandoned> {
        self.mid_rule_count += 1;
        self.add_symbol(&format!("$@{}", self.mid_rule_count), ty, Origin::MidRuleAction, span)
    }

    pub fn add_rules(&mut self, lhs: SymbolId, production: Production) -> Result<(), Abandoned> {
        let (span, has_own_precedence) = (production.span, production.precedence.is_some());
        for expansion in self.multiply(production, None)? {
            let Expansion { rhs, recipe, precedence, annotations, .. } = expansion;
            let operator_span = precedence.is_none().then_some(expansion.operator_span);
            let grammar = &mut *self.grammar;
            for &symbol in &rhs {
                if grammar.is_terminal(symbol) && symbol != SymbolId::ERROR {
                    grammar.symbols[symbol].is_token = true;
                }
            }
            let last_terminal = rhs.iter().rfind(|&&it| {
                grammar.is_terminal(it) && !grammar.settings.has_no_default_precedence
            });
            let precedence = precedence.or(last_terminal.copied());
            let rules = if self.depth == 0 { &mut grammar.rules } else { &mut self.derived_rules };
            rules.push(Rule {
                cover: None,
                lhs,
                rhs,
                precedence,
                has_own_precedence,
                operator_span,
                recipe,
                span,
                is_useful: false,
                annotations,
            });
        }
        Ok(())
    }

    /// [`Self::multiply`] for an alternative of an `%inline` rule.
    pub fn multiply_inlined(
        &mut self,
        production: Production,
        shown: Option<&str>,
    ) -> Result<Vec<Expansion>, Abandoned> {
        let Annotations { dprec, merge, expectations } = &production.annotations;
        if dprec.is_some() || merge.is_some() || !expectations.is_empty() {
            let message = "`%dprec`, `%merge` and `%expect` have no effect in an `%inline` rule";
            let warning = Diagnostic::warning(production.span, message);
            self.diagnostics.push(warning.help("write them in the rule that uses it"));
        }
        self.multiply(production, shown)
    }

    /// One expansion for each choice among the alternatives of the inlined parts. Its `%prec` is
    /// the rule's own, or else that of the last inlined part that has one.
    fn multiply(
        &mut self,
        production: Production,
        shown: Option<&str>,
    ) -> Result<Vec<Expansion>, Abandoned> {
        let Production { parts, operation, precedence, annotations, span } = production;
        let choices =
            |part: &Part| if let Part::Inline(inline) = part { inline.expansions.len() } else { 1 };
        let count = parts.iter().map(choices).fold(1, usize::saturating_mul);
        self.work = self.work.saturating_add(count);
        self.check_size(span)?;
        let mut expansions = Vec::with_capacity(count);
        for number in 0..count {
            let (mut rhs, mut operands, mut size) = (Vec::new(), Vec::new(), 0);
            let (mut inherited, mut operator_span) = (None, span);
            let mut stride = count;
            for part in &parts {
                stride /= choices(part);
                size += 1;
                match part {
                    Part::Symbol(symbol) => {
                        rhs.push(*symbol);
                        operands.push(Operand::Symbol(*symbol));
                    }
                    Part::Inline(inline) => {
                        let chosen = &inline.expansions[number / stride % choices(part)];
                        rhs.extend_from_slice(&chosen.rhs);
                        operands.push(Operand::Inlined(Arc::clone(&chosen.recipe)));
                        inherited = chosen.precedence.or(inherited);
                        operator_span = chosen.operator_span;
                        size += chosen.size;
                    }
                }
            }
            if size > MAX_RULE_SIZE {
                return Err(self.too_long(span));
            }
            let recipe = Arc::new(Recipe {
                operation: operation.clone(),
                operands,
                shown: shown.map(str::to_owned),
            });
            expansions.push(Expansion {
                rhs,
                recipe,
                precedence: precedence.or(inherited),
                operator_span,
                annotations: annotations.clone(),
                size,
            });
        }
        Ok(expansions)
    }

    fn check_size(&mut self, span: Span) -> Result<(), Abandoned> {
        let limit = if self.work > MAX_RULES {
            format!("{MAX_RULES} rules")
        } else if self.grammar.symbols.len() > MAX_SYMBOLS {
            format!("{MAX_SYMBOLS} symbols")
        } else {
            return Ok(());
        };
        Err(self.abandon(Diagnostic::error(
            span,
            format!("the grammar passes the limit of {limit} here"),
        )))
    }

    pub fn too_long(&mut self, span: Span) -> Abandoned {
        self.abandon(Diagnostic::error(
            span,
            format!("this rule has more than {MAX_RULE_SIZE} symbols"),
        ))
    }

    pub fn abandon(&mut self, diagnostic: Diagnostic) -> Abandoned {
        self.diagnostics.push(diagnostic);
        Abandoned
    }
}
