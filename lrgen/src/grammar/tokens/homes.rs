//! Finds the literals that the rules need in `main`, though only other modes declare them.
//!
//! A literal that a rule quotes is always in `main` too. But the `main` of a template language is running
//! text, where `if` is no keyword. So this follows the modes through the rules, and only a literal that a
//! sentence can have in `main` wins against the patterns there.

use crate::grammar::{Grammar, SymbolId};
use crate::lexer::Lexeme;
use crate::lists::{CollectVec, List};
use lrgen_runtime::__private::lex::{Effect, MAIN, ModeId};

/// The modes on the lexer's stack, as far down as they are known.
type Known = Vec<ModeId>;

/// Takes `is_weak` from those literals.
pub fn strengthen(grammar: &Grammar, start: ModeId, lexemes: &mut [Lexeme]) {
    if !lexemes.iter().any(|lexeme| lexeme.is_weak) {
        return;
    }
    let mut own: Vec<Vec<&Lexeme>> = vec![Vec::new(); grammar.symbols.len()];
    for lexeme in lexemes.iter().filter(|lexeme| !lexeme.is_weak) {
        if let Some(token) = lexeme.token {
            own[token].push(lexeme);
        }
    }
    // Skipped text that leaves `main` may stand before any token.
    let leaves_main =
        |it: &Lexeme| it.token.is_none() && it.mode == MAIN && it.effect != Effect::Stay;
    let exits = lexemes.iter().filter(|it| leaves_main(it)).map(|it| it.effect).collect_vec();
    let is_behind_exit = |it: &&Lexeme| {
        exits.contains(&Effect::Push(it.mode)) || exits.contains(&Effect::Switch(it.mode))
    };
    let mut needed = in_main(grammar, start, &own);
    needed.retain(|&token| !own[token].iter().any(is_behind_exit));
    for lexeme in lexemes {
        lexeme.is_weak &= !lexeme.token.is_some_and(|token| needed.contains(&token));
    }
}

/// The terminals that can surely come next while the lexer is in `main`.
fn in_main(grammar: &Grammar, start: ModeId, own: &[Vec<&Lexeme>]) -> Vec<SymbolId> {
    let keeps_modes = balanced(grammar, own);
    let (mut entered, mut done) = (vec![(grammar.accept_symbol(), Some(start))], 0);
    let mut found = Vec::new();
    while let Some(&(nonterminal, mode)) = entered.get(done) {
        done += 1;
        for &rule in &grammar.symbols[nonterminal].rules {
            let mut known = Known::from_iter(mode);
            for &symbol in &grammar.rules[rule].rhs {
                let top = known.last().copied();
                if grammar.is_terminal(symbol) {
                    found.push_all((top == Some(MAIN)).then_some(symbol));
                    read(&mut known, &own[symbol]);
                    continue;
                }
                if !entered.contains(&(symbol, top)) {
                    entered.push((symbol, top));
                }
                if !keeps_modes[symbol] {
                    known.clear();
                }
            }
        }
    }
    found
}

/// Follows a token that has these `lexemes`.
fn read(known: &mut Known, lexemes: &[&Lexeme]) {
    let here = lexemes.iter().find(|it| Some(&it.mode) == known.last());
    let effect = match (here, lexemes.first()) {
        (Some(lexeme), _) => lexeme.effect,
        (None, Some(first)) if lexemes.iter().all(|it| it.mode == first.mode) => {
            // In `main` it is one of the literals in question. Elsewhere it tells the mode.
            if known.last() == Some(&MAIN) && first.matcher.literal().is_some() {
                return;
            }
            *known = vec![first.mode];
            first.effect
        }
        (None, Some(_)) => return known.clear(),
        (None, None) => Effect::Stay,
    };
    if matches!(effect, Effect::Pop | Effect::Switch(_)) {
        known.pop();
    }
    if let Effect::Push(mode) | Effect::Switch(mode) = effect {
        known.push(mode);
    }
}

/// For each nonterminal, whether the stack of modes is the same after it as before.
fn balanced(grammar: &Grammar, own: &[Vec<&Lexeme>]) -> Vec<bool> {
    let mut is_balanced = vec![true; grammar.symbols.len()];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (_, rule) in grammar.useful_rules() {
            let step = |depth: usize, &symbol: &SymbolId| {
                let effects = || own[symbol].iter().map(|lexeme| lexeme.effect);
                if is_balanced[symbol] && effects().all(|it| it == Effect::Stay) {
                    Some(depth)
                } else if is_balanced[symbol] && effects().all(|it| matches!(it, Effect::Push(_))) {
                    Some(depth + 1)
                } else if is_balanced[symbol] && effects().all(|it| it == Effect::Pop) {
                    depth.checked_sub(1)
                } else {
                    None
                }
            };
            if rule.rhs.iter().try_fold(0, step) != Some(0) {
                has_changed |= std::mem::take(&mut is_balanced[rule.lhs]);
            }
        }
    }
    is_balanced
}
