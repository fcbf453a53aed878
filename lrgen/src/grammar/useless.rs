//! Rules that no sentence needs, and nonterminals that derive themselves.

use super::{Grammar, Origin, Rule, RuleId, Sets, Symbol, SymbolId};
use crate::diagnostic::{Concern, Diagnostic, Diagnostics};
use crate::lists::{CollectVec, List};

/// The symbols that derive a string of the symbols for which `is_given` holds, by the rules that
/// `is_allowed` picks.
pub fn deriving(
    grammar: &Grammar,
    is_given: &dyn Fn(SymbolId) -> bool,
    is_allowed: &dyn Fn(&Rule) -> bool,
) -> Vec<bool> {
    let mut derives =
        (0..grammar.symbols.len()).map(|it| is_given(SymbolId::new(it))).collect_vec();
    let mut missing = vec![0_usize; grammar.rules.len()];
    let mut waiting = vec![Vec::new(); grammar.symbols.len()];
    let mut found = Vec::new();
    for (index, rule) in grammar.rules.iter().enumerate().filter(|(_, rule)| is_allowed(rule)) {
        for &symbol in rule.rhs.iter().filter(|&&symbol| !derives[symbol]) {
            missing[index] += 1;
            waiting[symbol].push(index);
        }
        if missing[index] == 0 {
            found.push(rule.lhs);
        }
    }
    while let Some(symbol) = found.pop() {
        derives[symbol] = true;
        for index in std::mem::take(&mut waiting[symbol]) {
            missing[index] -= 1;
            if missing[index] == 0 {
                found.push(grammar.rules[index].lhs);
            }
        }
    }
    derives
}

impl Grammar {
    /// A grammar with the same terminals and declarations, and with other rules. These may use
    /// `added`, which are numbered after the present symbols. The rules of `$accept` must keep their
    /// numbers.
    pub fn with_rules(&self, added: Vec<Symbol>, rules: Vec<Rule>) -> Self {
        let mut grammar = Self { rules, ..self.clone() };
        grammar.symbols.push_all(added);
        mark_useful(&mut grammar);
        grammar.sets = Sets::of(&grammar);
        grammar.is_cyclic = report_cycles(&grammar, &mut Diagnostics::default());
        grammar
    }

    /// The same grammar with the same numbers, but with the alternative of `rule` left out.
    pub fn without_rule(&self, rule: RuleId) -> Self {
        let (lhs, span) = (self.rules[rule].lhs, self.rules[rule].span);
        // A nonterminal without rules derives nothing, and so makes the rules that hold it useless.
        let barren = SymbolId::new(self.symbols.len());
        let mut rules = self.rules.clone();
        for rule in rules.iter_mut().filter(|it| (it.lhs, it.span) == (lhs, span)) {
            rule.rhs = vec![barren];
        }
        self.with_rules(vec![Symbol::default()], rules)
    }
}

/// Marks the useful rules, and lists them under their left sides. Returns which symbols derive a
/// sentence.
fn mark_useful(grammar: &mut Grammar) -> Vec<bool> {
    let is_productive = deriving(grammar, &|symbol| grammar.is_terminal(symbol), &|_| true);
    for symbol in &mut grammar.symbols {
        symbol.rules.clear();
    }
    let mut productive_rules = vec![Vec::new(); grammar.symbols.len()];
    for (index, rule) in grammar.rules.iter_mut().enumerate() {
        rule.is_useful = false;
        if rule.rhs.iter().all(|&symbol| is_productive[symbol]) {
            productive_rules[rule.lhs].push(RuleId::new(index));
        }
    }
    let mut reached = vec![grammar.accept_symbol()];
    while let Some(symbol) = reached.pop() {
        for rule in std::mem::take(&mut productive_rules[symbol]) {
            grammar.symbols[symbol].rules.push(rule);
            grammar.rules[rule].is_useful = true;
            reached.extend_from_slice(&grammar.rules[rule].rhs);
        }
    }
    is_productive
}

/// Marks the useful rules, and reports the useless nonterminals. Returns whether every start symbol
/// derives a sentence.
pub fn mark(grammar: &mut Grammar, diagnostics: &mut Diagnostics) -> bool {
    let is_productive = mark_useful(grammar);
    let starts = grammar.starts().collect_vec();
    let has_sentences = starts.iter().all(|&start| is_productive[start]);
    for id in grammar.nonterminals().skip(1) {
        let (symbol, name) = (&grammar.symbols[id], grammar.name(id));
        const HELP: &str =
            "it needs a rule that does not lead back to it, or to another such nonterminal";
        if starts.contains(&id) && !is_productive[id] {
            diagnostics.push(
                Diagnostic::error(
                    symbol.span,
                    format!("the start symbol `{name}` derives nothing"),
                )
                .help(HELP),
            );
        } else if !is_productive[id] {
            let message =
                format!("`{name}` derives nothing, and is dropped with the rules that use it");
            diagnostics.push(Diagnostic::warning(symbol.span, message).help(HELP));
        } else if symbol.rules.is_empty() && symbol.origin == Origin::Named && has_sentences {
            let message = format!("`{name}` is unreachable from the start symbol, and is dropped");
            diagnostics.push(Diagnostic::warning(symbol.span, message));
        }
    }
    has_sentences
}

/// Reports each cycle `A ⇒+ A` that one depth-first search meets, and returns whether there is any.
pub fn report_cycles(grammar: &Grammar, diagnostics: &mut Diagnostics) -> bool {
    let mut edges: Vec<Vec<(RuleId, SymbolId)>> = vec![Vec::new(); grammar.symbols.len()];
    for (id, rule) in grammar.useful_rules() {
        let solid = rule.rhs.iter().copied().filter(|&it| !grammar.sets.nullable[it]).collect_vec();
        let alone: &[SymbolId] = match solid.len() {
            0 => &rule.rhs,
            1 => &solid,
            _ => &[],
        };
        edges[rule.lhs].push_all(alone.iter().rev().map(|&symbol| (id, symbol)));
    }
    let mut depth_on_path = vec![None; grammar.symbols.len()];
    let mut is_reported = vec![false; grammar.symbols.len()];
    for root in grammar.nonterminals() {
        // Each symbol on the path, with the rule that led to it.
        let mut path = vec![(root, RuleId(0))];
        while let Some(&(symbol, _)) = path.last() {
            depth_on_path[symbol] = Some(path.len());
            match edges[symbol].pop().map(|(rule, next)| (rule, next, depth_on_path[next])) {
                Some((rule, next, None)) => path.push((next, rule)),
                Some((rule, next, Some(depth))) if !is_reported[next] => {
                    is_reported[next] = true;
                    diagnostics.push(cycle(
                        grammar,
                        next,
                        path[depth..].iter().map(|it| it.1).chain([rule]),
                    ));
                }
                Some(_) => {}
                None => {
                    depth_on_path[symbol] = None;
                    path.pop();
                }
            }
        }
    }
    is_reported.contains(&true)
}

fn cycle(grammar: &Grammar, symbol: SymbolId, rules: impl Iterator<Item = RuleId>) -> Diagnostic {
    /// The start of a long cycle is enough to find it by.
    const MAX_RULES_SHOWN: usize = 8;
    let message = format!(
        "`{}` derives itself, so some input has endlessly many parses",
        grammar.name(symbol)
    );
    let mut error =
        Diagnostic::new(crate::diagnostic::Severity::Error, message).concerning(Concern::Parser);
    for rule in rules.take(MAX_RULES_SHOWN) {
        error = error.label(grammar.rules[rule].span, format!("by `{}`", grammar.rule_text(rule)));
    }
    error.help("in each of these rules, whatever else stands on the right can be empty")
}
