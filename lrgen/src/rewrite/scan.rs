//! Premature scanning of one token `a`, with the extraction of right context that it needs.
//!
//! A *scanner* is a nonterminal `A` that gets a variant `[A a]`, which takes in the `a` after it. The plain
//! `A` stays for where no `a` follows. If a nonterminal `B` comes next, the `a` has to be taken out of that:
//! `A B` becomes `[A a] [a/B]` or `A [B not a]`. `[a/B]` is what `B` derives after a first `a`, and `[B not a]`
//! is the rest of what it derives.

use super::Step;
use crate::grammar::{Cover, Grammar, Origin, Rule, RuleId, Start, Symbol, SymbolId, Variation};
use crate::interner::Interner;
use crate::lists::{CollectVec, List, SortedSet};

/// For each symbol, whether it must be a scanner if the `seeds` are.
pub fn scanners(
    grammar: &Grammar,
    seeds: impl Iterator<Item = SymbolId>,
    token: SymbolId,
) -> Vec<bool> {
    let follow = grammar.follow();
    let precedes_token = |symbol: SymbolId| follow[symbol].contains(token.index());
    let mut is_scanner = vec![false; grammar.symbols.len()];
    for seed in seeds {
        is_scanner[seed] = true;
    }
    // The symbols at whose start the token may have been taken by a scanner before them.
    let mut is_context = vec![false; grammar.symbols.len()];
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        let mut add = |set: &mut [bool], symbol: SymbolId| {
            has_grown |= !std::mem::replace(&mut set[symbol.index()], true)
        };
        for (_, rule) in grammar.useful_rules() {
            // What ends in a scanner is reduced after it, and so late too.
            if rule.rhs.last().is_some_and(|&it| is_scanner[it]) && precedes_token(rule.lhs) {
                add(&mut is_scanner, rule.lhs);
            }
            let mut is_after_scanner = is_context[rule.lhs];
            for &symbol in &rule.rhs {
                if is_after_scanner {
                    add(&mut is_context, symbol);
                    // And so is an empty phrase between a scanner and the token.
                    if grammar.sets.nullable[symbol] && precedes_token(symbol) {
                        add(&mut is_scanner, symbol);
                    }
                }
                is_after_scanner = is_scanner[symbol];
            }
        }
    }
    is_scanner
}

/// A rule over the indexes of variants.
struct Draft {
    lhs: usize,
    rhs: Vec<usize>,
    /// The rule that it is made from.
    rule: RuleId,
}

struct Scan<'a> {
    grammar: &'a Grammar,
    token: SymbolId,
    is_scanner: Vec<bool>,
    variants: Interner<Variation>,
    drafts: Vec<Draft>,
}

/// Rewrites `grammar`, whose first `own` rules are the user's. `None` if it would pass `most` rules.
pub fn scan(
    grammar: &mut Grammar,
    own: usize,
    is_scanner: Vec<bool>,
    token: SymbolId,
    most: usize,
) -> Option<Step> {
    let mut scan =
        Scan { grammar, token, is_scanner, variants: Interner::default(), drafts: Vec::new() };
    scan.variant(grammar.accept_symbol(), Start::Any, false);
    let mut done = 0;
    while let Some(&variant) = scan.variants.get(done) {
        for &rule in &grammar.symbols[variant.base].rules {
            scan.expand(done, variant, rule, most)?;
        }
        done += 1;
    }
    let Scan { variants, drafts, is_scanner, .. } = scan;
    let drafts = useful(grammar, &variants, drafts);
    let texts =
        |grammar: &Grammar| grammar.useful_rules().map(|it| grammar.rule_text(it.0)).collect_vec();
    let scanners = grammar.useful_nonterminals().filter(|&it| is_scanner[it]).collect_vec();
    let before = texts(grammar);
    install(grammar, own, &variants, drafts);
    let after = texts(grammar);
    let only_in = |one: &[String], other: &[String]| {
        let other = SortedSet::new(other.to_vec());
        one.iter().filter(|it| !other.contains(it)).cloned().collect_vec()
    };
    let is_small = grammar.symbols.len() <= 2 * most;
    is_small.then(|| Step {
        token,
        scanners,
        removed: only_in(&before, &after),
        added: only_in(&after, &before),
    })
}

impl Scan<'_> {
    /// The index of a variant, unless it plainly derives nothing.
    fn variant(&mut self, base: SymbolId, start: Start, scans: bool) -> Option<usize> {
        let sets = &self.grammar.sets;
        let may_start =
            sets.first[base].contains(self.token.index()) || (scans && sets.nullable[base]);
        let start = match start {
            Start::After if !may_start => return None,
            Start::Not if !may_start => Start::Any,
            start => start,
        };
        let token = if start == Start::Any && !scans { SymbolId::END } else { self.token };
        Some(self.variants.intern(&Variation { base, start, scans, token }))
    }

    /// Adds what `rule` gives for the variant `lhs`, which has that `index`.
    fn expand(&mut self, index: usize, lhs: Variation, rule: RuleId, most: usize) -> Option<()> {
        let symbols =
            self.grammar.rules[rule].rhs.iter().copied().chain(lhs.scans.then_some(self.token));
        // The right sides so far, each with how the rest must start.
        let mut sides = vec![(Vec::new(), lhs.start)];
        for symbol in symbols {
            let mut longer = Vec::new();
            for (rhs, start) in sides {
                for (variant, next) in self.choices(symbol, start) {
                    longer.push(([&rhs[..], variant.as_slice()].concat(), next));
                }
            }
            sides = Some(longer).filter(|it| it.len() + self.drafts.len() <= most)?;
        }
        // A token that a scanner has taken must be within the phrase.
        let whole = sides.into_iter().filter(|it| it.1 != Start::After);
        self.drafts.push_all(whole.map(|(rhs, _)| Draft { lhs: index, rhs, rule }));
        Some(())
    }

    /// What may stand for `symbol` if it has to `start` so, each with how the next symbol then has to.
    fn choices(&mut self, symbol: SymbolId, start: Start) -> Vec<(Option<usize>, Start)> {
        if self.grammar.is_terminal(symbol) {
            return match (start, symbol == self.token) {
                (Start::After, true) => vec![(None, Start::Any)],
                (Start::After, false) | (Start::Not, true) => Vec::new(),
                _ => vec![(self.variant(symbol, Start::Any, false), Start::Any)],
            };
        }
        let ways: &[(bool, Start)] = match self.is_scanner[symbol] {
            true => &[(false, Start::Not), (true, Start::After)],
            false => &[(false, Start::Any)],
        };
        ways.iter()
            .filter_map(|&(scans, next)| Some((Some(self.variant(symbol, start, scans)?), next)))
            .collect_vec()
    }
}

/// The drafts that derive something, and that the start symbols lead to.
fn useful(grammar: &Grammar, variants: &[Variation], mut drafts: Vec<Draft>) -> Vec<Draft> {
    let mut derives = variants.iter().map(|it| grammar.is_terminal(it.base)).collect_vec();
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for draft in drafts.iter().rev() {
            if !derives[draft.lhs] && draft.rhs.iter().all(|&it| derives[it]) {
                (derives[draft.lhs], has_grown) = (true, true);
            }
        }
    }
    drafts.retain(|draft| draft.rhs.iter().all(|&it| derives[it]));
    let (mut is_reached, mut pending) = (vec![false; variants.len()], vec![0]);
    while let Some(variant) = pending.pop() {
        if !std::mem::replace(&mut is_reached[variant], true) {
            let own = &drafts[drafts.partition_point(|it| it.lhs < variant)..];
            for draft in own.iter().take_while(|it| it.lhs == variant) {
                pending.extend_from_slice(&draft.rhs);
            }
        }
    }
    drafts.retain(|draft| is_reached[draft.lhs]);
    drafts
}

/// Makes `drafts` the useful rules.
fn install(grammar: &mut Grammar, own: usize, variants: &[Variation], drafts: Vec<Draft>) {
    let old = grammar.rules.clone();
    grammar.rules.truncate(own);
    for rule in &mut grammar.rules {
        rule.is_useful = false;
    }
    let mut symbols = vec![None; variants.len()];
    for Draft { lhs, rhs, rule } in drafts {
        let scans = variants[lhs].scans;
        let mut symbol =
            |index: usize| *symbols[index].get_or_insert_with(|| declare(grammar, variants[index]));
        let (lhs, rhs) = (symbol(lhs), rhs.into_iter().map(symbol).collect_vec());
        let old = &old[rule];
        if rule.index() < own && (lhs, &rhs) == (old.lhs, &old.rhs) {
            grammar.rules[rule].is_useful = true;
            continue;
        }
        let Cover { rule, lag } = old.cover.unwrap_or(Cover { rule, lag: 0 });
        let cover = Some(Cover { rule, lag: lag + usize::from(scans) });
        // Precedence is about the token after the user's rule, which a late reduction is past.
        let precedence = old.precedence.filter(|_| !scans);
        grammar.rules.push(Rule { lhs, rhs, precedence, cover, is_useful: true, ..old.clone() });
    }
    grammar.index_rules();
}

fn declare(grammar: &mut Grammar, variant: Variation) -> SymbolId {
    let Variation { base, start, scans, token } = variant;
    if start == Start::Any && !scans {
        return base;
    }
    let (name, token) = (grammar.name(base), grammar.name(token));
    let name = if scans { format!("[{name} {token}]") } else { name.to_owned() };
    let name = match start {
        Start::Any => name,
        Start::After => format!("[{token}/{name}]"),
        Start::Not => format!("[{name} not {token}]"),
    };
    let span = grammar.symbols[base].span;
    grammar.symbols.push(Symbol {
        name,
        span,
        origin: Origin::Rewritten(variant),
        ..Symbol::default()
    });
    SymbolId::new(grammar.symbols.len() - 1)
}
