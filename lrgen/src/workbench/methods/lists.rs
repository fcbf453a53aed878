//! The lists of shorthand with right recursion, as the top-down methods need them.
//!
//! ```text
//! x*: %empty | x x*          separated(x, s):  %empty | separated1(x, s)
//! x+: x x*                   separated1(x, s): x (s x)*
//!                            (s x)*:           %empty | s x (s x)*
//! ```
//!
//! Each list starts in only one way, so one token decides wherever it does for the list's item.

use crate::grammar::{Form, Grammar, Rule, RuleId, Symbol, SymbolId};
use std::collections::{HashMap, HashSet};

/// The written rules keep their numbers. The new rules make no values, so the result is not for `emit`.
pub fn right_recursive(mut grammar: Grammar) -> Grammar {
    let forms: HashMap<Form, SymbolId> =
        grammar.useful_nonterminals().map(|it| (grammar.form(it), it)).collect();
    let mut names: HashSet<String> = grammar.symbols.iter().map(|it| it.name.clone()).collect();
    for list in Vec::from_iter(grammar.useful_nonterminals()) {
        let Form::List { item, separator, may_be_empty: false } = grammar.form(list) else {
            continue;
        };
        // An `%inline` item or separator gives several rules of either kind.
        let (longer, first): (Vec<RuleId>, Vec<RuleId>) = grammar.symbols[list]
            .rules
            .iter()
            .partition(|&&it| grammar.rules[it].rhs.first() == Some(&list));
        let star = forms.get(&Form::List { item, separator: None, may_be_empty: true });
        let tail = match star.filter(|_| separator.is_none()) {
            Some(&star) => {
                for rule in grammar.symbols[star].rules.clone() {
                    grammar.rules[rule].is_useful = grammar.rules[rule].rhs.is_empty();
                }
                star
            }
            None => add_tail(&mut grammar, list, &mut names),
        };
        for rule in first {
            grammar.rules[rule].rhs.push(tail);
        }
        for rule in longer {
            let Rule { lhs, rhs, .. } = &mut grammar.rules[rule];
            *lhs = tail;
            rhs.remove(0);
            rhs.push(tail);
        }
    }
    drop_unreachable(&mut grammar);
    grammar.index_rules();
    grammar
}

/// Adds the nonterminal for what follows the first item of `list`, with its empty rule.
fn add_tail(grammar: &mut Grammar, list: SymbolId, names: &mut HashSet<String>) -> SymbolId {
    let tail = SymbolId::new(grammar.symbols.len());
    let Symbol { span, rules, .. } = &grammar.symbols[list];
    let repeated =
        rules.iter().map(|&it| &grammar.rules[it].rhs).filter_map(|it| it.strip_prefix(&[list]));
    let spelt = |symbols: &[SymbolId]| match symbols {
        [] => "%empty".to_owned(),
        _ => grammar.names(symbols).join(" "),
    };
    let mut name = match Vec::from_iter(repeated)[..] {
        [&[only]] => format!("{}*", grammar.name(only)),
        ref all => format!("({})*", Vec::from_iter(all.iter().map(|it| spelt(it))).join(" | ")),
    };
    // Tables have a row for each name.
    if !names.insert(name.clone()) {
        name += &format!("#{tail}");
    }
    let symbol = Symbol { name, span: *span, ..Symbol::default() };
    let empty =
        Rule { lhs: tail, rhs: Vec::new(), precedence: None, ..grammar.rules[rules[0]].clone() };
    grammar.symbols.push(symbol);
    grammar.rules.push(empty);
    tail
}

/// `x+` is no longer needed where only `x*` is written.
fn drop_unreachable(grammar: &mut Grammar) {
    let used: HashSet<SymbolId> =
        grammar.useful_rules().flat_map(|it| it.1.rhs.iter().copied()).collect();
    let accept = grammar.accept_symbol();
    for rule in &mut grammar.rules {
        rule.is_useful &= rule.lhs == accept || used.contains(&rule.lhs);
    }
}
