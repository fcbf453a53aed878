//! Resolves `%layout`, and finds the tokens after which the rules allow an indented block.

use crate::bitset::BitSet;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::grammar::names::Names;
use crate::grammar::{Grammar, SymbolId};
use crate::lexer::Layout;
use crate::lists::CollectVec;
use crate::syntax::ast::{DeclarationKind, File};

pub fn resolve(
    file: &File,
    names: &Names,
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) -> Option<Layout> {
    let mut all = file.declarations.iter().filter_map(|declaration| match &declaration.kind {
        DeclarationKind::Layout(layout) => Some((declaration.keyword, layout)),
        _ => None,
    });
    let (keyword, written) = all.next()?;
    for (again, _) in all {
        let error = Diagnostic::error(again, "a grammar has one `%layout`");
        diagnostics.push(error.label(keyword, "first here"));
    }
    let mut tokens = Vec::new();
    for symbol in written.tokens.iter().chain(written.brackets.iter().flatten()) {
        let token = names.real_token(symbol, &grammar.symbols, diagnostics)?;
        // Two kinds of opener may well share a closer.
        let is_closer = |position: usize| position > 3 && position.is_multiple_of(2);
        if let Some(first) = tokens.iter().position(|&it| it == token)
            && !(is_closer(first) && is_closer(tokens.len()))
        {
            let message = format!("`{}` has two parts to play in this `%layout`", symbol.spelling);
            diagnostics.push(Diagnostic::error(symbol.span, message));
        }
        tokens.push(token);
    }
    let (&[newline, indent, dedent], brackets) = tokens.split_first_chunk()?;
    for token in [newline, indent, dedent] {
        if let Some(ty) = &grammar.symbols[token].ty {
            diagnostics.push(Diagnostic::error(ty.span, "a token of `%layout` has no value"));
        }
    }
    let heads = grammar.block_heads(newline, indent);
    let numbers = |tokens: &[SymbolId], step: usize| {
        tokens.iter().step_by(step).map(|token| token.0 as u16).collect_vec()
    };
    Some(Layout {
        newline: newline.0 as u16,
        indent: indent.0 as u16,
        dedent: dedent.0 as u16,
        openers: numbers(brackets, 2),
        closers: numbers(brackets.get(1..).unwrap_or_default(), 2),
        block_starts: numbers(&grammar.block_starts(newline, &heads), 1),
        block_heads: numbers(&heads, 1),
    })
}

/// How the strings of some set can end.
#[derive(Clone)]
struct Ending {
    /// Their last terminals.
    last: BitSet,
    /// The terminals that stand directly before a last terminal `NEWLINE`.
    before_newline: BitSet,
    /// Whether the set has the empty string, and whether it has `NEWLINE` alone.
    has_empty: bool,
    has_newline: bool,
}

impl Ending {
    fn of_nothing(grammar: &Grammar) -> Self {
        let none = grammar.terminal_set();
        Self { last: none.clone(), before_newline: none, has_empty: false, has_newline: false }
    }

    /// That of the strings of `self`, each followed by each of `next`.
    fn then(&self, next: &Self) -> Self {
        let mut both = next.clone();
        if next.has_newline {
            both.before_newline.union_with(&self.last);
        }
        if next.has_empty {
            both.last.union_with(&self.last);
            both.before_newline.union_with(&self.before_newline);
        }
        both.has_empty = self.has_empty && next.has_empty;
        both.has_newline =
            (self.has_newline && next.has_empty) || (self.has_empty && next.has_newline);
        both
    }

    /// Returns whether that has added anything.
    fn add(&mut self, other: &Self) -> bool {
        let has_flag =
            (other.has_empty && !self.has_empty) || (other.has_newline && !self.has_newline);
        self.has_empty |= other.has_empty;
        self.has_newline |= other.has_newline;
        self.last.union_with(&other.last)
            | self.before_newline.union_with(&other.before_newline)
            | has_flag
    }
}

impl Grammar {
    /// The keywords that start a rule in which a block head comes before a line end.
    fn block_starts(&self, newline: SymbolId, heads: &[SymbolId]) -> Vec<SymbolId> {
        let mut starts = self.terminal_set();
        for (_, rule) in self.useful_rules() {
            let is_head = |&at: &usize| {
                heads.contains(&rule.rhs[at]) && self.sets.may_start(&rule.rhs[at + 1..], newline)
            };
            if let Some(head) = (1..rule.rhs.len()).find(is_head) {
                let mut first = self.terminal_set();
                self.sets.add_first(&rule.rhs[..head], &mut first);
                let is_keyword = |it: usize| {
                    self.symbols[it].literal.is_some() && self.symbols[it].fallback.is_none()
                };
                if first.members().into_iter().all(is_keyword) {
                    starts.union_with(&first);
                }
            }
        }
        starts.members().into_iter().map(SymbolId::new).collect_vec()
    }

    /// The tokens `t` for which some sentence holds `t NEWLINE INDENT`, and `$end` if one starts with `INDENT`.
    fn block_heads(&self, newline: SymbolId, indent: SymbolId) -> Vec<SymbolId> {
        let before = &self.left_contexts(&self.endings(newline))[indent];
        // `error` may stand for any tokens.
        if [&before.last, &before.before_newline]
            .iter()
            .any(|it| it.contains(SymbolId::ERROR.index()))
        {
            return self.terminals().collect_vec();
        }
        let is_head = |token: SymbolId| before.before_newline.contains(token.index());
        let may_be_head = |&token: &SymbolId| match token {
            SymbolId::END => before.last.contains(token.index()),
            _ => {
                is_head(token)
                    || self.symbols[token].fallback.is_some_and(is_head)
                    || self.reclassifications.iter().any(|it| it.from == token && is_head(it.to))
            }
        };
        self.terminals().filter(may_be_head).collect_vec()
    }

    /// For each symbol, how what it derives can end.
    fn endings(&self, newline: SymbolId) -> Vec<Ending> {
        let mut endings = vec![Ending::of_nothing(self); self.symbols.len()];
        for terminal in self.terminals() {
            endings[terminal].last.insert(terminal.index());
        }
        endings[newline].has_newline = true;
        let empty = Ending { has_empty: true, ..Ending::of_nothing(self) };
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            // Rules mostly use nonterminals that are defined further down.
            for rule in self.rules.iter().rev().filter(|rule| rule.is_useful) {
                let ending =
                    rule.rhs.iter().fold(empty.clone(), |so_far, &it| so_far.then(&endings[it]));
                has_grown |= endings[rule.lhs].add(&ending);
            }
        }
        endings
    }

    /// For each symbol, how the input before it can end. `$end` stands before the input.
    fn left_contexts(&self, endings: &[Ending]) -> Vec<Ending> {
        let mut contexts = vec![Ending::of_nothing(self); self.symbols.len()];
        contexts[self.accept_symbol()].last.insert(SymbolId::END.index());
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (_, rule) in self.useful_rules() {
                let mut context = contexts[rule.lhs].clone();
                for &symbol in &rule.rhs {
                    has_grown |= contexts[symbol].add(&context);
                    context = context.then(&endings[symbol]);
                }
            }
        }
        contexts
    }
}
