//! The part that each terminal plays in the rules: bracket, separator, operator or operand. Recovery
//! learns from it which slips are likely, and messages what to name first.

use super::{Form, Grammar, Maker, Origin, Rule, SymbolId};
use crate::graph::components;
use crate::index::distinct;
use crate::lists::{CollectVec, List, SortedSet};
use lrgen_runtime::__private::Part;

pub struct Parts {
    /// For each terminal.
    pub parts: Vec<Part>,
    /// Each opener with each of its closers.
    pub brackets: Vec<(SymbolId, SymbolId)>,
}

/// A choice among more tokens than this is one of operators.
const MAX_SEPARATORS: usize = 3;

/// A sign that is in more rules than this beside other symbols is no operand, though it may stand alone.
const MAX_OTHER_USES: usize = 2;

type Pair = (SymbolId, SymbolId);

impl Grammar {
    pub fn parts(&self) -> Parts {
        let brackets = self.brackets();
        let mut parts = vec![Part::Other; self.terminal_count];
        // Of two parts, the one that is given later counts.
        for terminal in self.operands() {
            parts[terminal] = Part::Operand;
        }
        let infixes = self.infixes(&brackets);
        for wanted in [Part::Operator, Part::Separator] {
            for &(terminal, part) in infixes.iter().filter(|it| it.1 == wanted) {
                parts[terminal] = part;
            }
        }
        for &(opener, _) in brackets.iter().filter(|it| !self.is_word(it.0)) {
            parts[opener] = Part::Opener;
        }
        for &(_, closer) in &brackets {
            parts[closer] = Part::Closer;
        }
        for terminal in self.terminals().filter(|&it| self.is_layout(it)) {
            parts[terminal] = Part::Layout;
        }
        Parts { parts, brackets }
    }

    /// The tokens that are a phrase by themselves.
    fn operands(&self) -> Vec<SymbolId> {
        let (mut ends_rule, mut other_uses) =
            (vec![false; self.symbols.len()], vec![0; self.symbols.len()]);
        for (_, rule) in self.useful_rules() {
            for (index, &symbol) in rule.rhs.iter().enumerate() {
                ends_rule[symbol] |= index + 1 == rule.rhs.len();
                other_uses[symbol] += usize::from(rule.rhs.len() > 1);
            }
        }
        // A choice such as `("let" | "var")` only leads up to something.
        let mut leads_up = vec![false; self.symbols.len()];
        for nonterminal in self.useful_nonterminals().filter(|&it| !ends_rule[it]) {
            let choice = self.single_tokens(nonterminal);
            leads_up[nonterminal] =
                !choice.is_empty() && choice.iter().all(|&it| self.symbols[it].literal.is_some());
        }
        let mut operands = Vec::new();
        for (_, rule) in self.useful_rules() {
            let [only] = rule.rhs[..] else { continue };
            // A lone `*` or `:` has other work too.
            if self.is_terminal(only)
                && !leads_up[rule.lhs]
                && !(self.is_sign(only) && other_uses[only] > MAX_OTHER_USES)
            {
                operands.push(only);
            }
        }
        operands
    }

    fn is_sign(&self, terminal: SymbolId) -> bool {
        self.symbols[terminal].literal.is_some() && !self.is_word(terminal)
    }

    /// Whether it is a keyword, or a pattern for names, numbers or strings.
    fn is_wordy(&self, terminal: SymbolId) -> bool {
        let is_text = |it: char| it.is_alphanumeric() || it == '"';
        let symbol = &self.symbols[terminal];
        symbol.literal.as_ref().or(symbol.example.as_ref()).is_some_and(|it| it.contains(is_text))
    }

    fn is_layout(&self, terminal: SymbolId) -> bool {
        matches!(self.symbols[terminal].maker, Maker::Newline | Maker::Indent | Maker::Dedent)
    }

    fn is_word(&self, terminal: SymbolId) -> bool {
        self.symbols[terminal].literal.as_ref().is_some_and(|it| it.contains(char::is_alphanumeric))
    }

    /// Whether `symbol` is a token that says nothing but that it is there.
    fn is_punctuation(&self, symbol: SymbolId) -> bool {
        let is_plain = self.symbols[symbol].literal.is_some() || self.symbols[symbol].ty.is_none();
        self.is_terminal(symbol) && symbol > SymbolId::ERROR && is_plain && !self.is_layout(symbol)
    }

    fn brackets(&self) -> Vec<Pair> {
        let mut uses = vec![Vec::new(); self.symbols.len()];
        let mut users = vec![Vec::new(); self.symbols.len()];
        for (_, rule) in self.useful_rules() {
            uses[rule.lhs].push_all(rule.rhs.iter().map(|symbol| symbol.index()));
            for symbol in distinct(rule.rhs.iter().copied()) {
                users[symbol].push(rule);
            }
        }
        let cycles = components(&uses);
        let mut pairs = Vec::new();
        for (_, rule) in self.useful_rules() {
            pairs.push_all(self.mirrored_pairs(rule));
        }
        let mut mirrored = SortedSet::default();
        for &(opener, closer) in &pairs {
            mirrored.insert(opener);
            mirrored.insert(closer);
        }
        for closer in
            self.terminals().filter(|&it| self.is_punctuation(it) && !mirrored.contains(&it))
        {
            let rules = &users[closer];
            // What stands before the first token, as `path` in `path '.' INT`, is not between brackets.
            let nests = |rule: &&Rule| {
                let body = &rule.rhs[..rule.rhs.len() - 1];
                let first = body.iter().position(|&it| self.is_punctuation(it)).unwrap_or(0);
                body[first..].iter().any(|&it| cycles[it] == cycles[rule.lhs])
            };
            let ends = |rule: &&Rule| rule.rhs.len() > 2 && rule.rhs.last() == Some(&closer);
            if !rules.iter().any(|rule| nests(rule) && ends(rule)) {
                continue;
            }
            if let Some(opener) = self.balancing_opener(closer, &users) {
                pairs.push((opener, closer));
            } else if rules.iter().all(|rule| ends(rule) && (self.is_word(closer) || nests(rule))) {
                for rule in rules {
                    let openers = self.block_openers(rule, &users, &mirrored);
                    pairs.push_all(
                        openers.into_iter().filter(|&it| it != closer).map(|it| (it, closer)),
                    );
                }
            }
        }
        distinct(pairs)
    }

    /// The pairs in `rule` whose spellings are mirror images, such as `${` and `}`.
    fn mirrored_pairs(&self, rule: &Rule) -> Vec<Pair> {
        let spelling = |symbol: SymbolId| {
            let known = &self.symbols[symbol];
            known
                .literal
                .as_ref()
                .or(known.example.as_ref())
                .filter(|_| self.is_punctuation(symbol))
        };
        let (mut open, mut pairs) = (Vec::new(), Vec::new());
        for &symbol in &rule.rhs {
            let Some(text) = spelling(symbol) else { continue };
            let mirror = ["()", "[]", "{}", "<>"].into_iter().find(|it| text.ends_with(&it[1..]));
            let is_opener =
                |it: &(SymbolId, &String)| mirror.is_some_and(|pair| it.1.contains(&pair[..1]));
            match open.iter().rposition(is_opener) {
                Some(index) => pairs.push((open.remove(index).0, symbol)),
                None => open.push((symbol, text)),
            }
        }
        // `<` and `>` are more often comparisons.
        pairs.retain(|pair| {
            self.symbols[pair.1].precedence.is_none() || !self.is_comparison(pair.1)
        });
        pairs
    }

    fn is_comparison(&self, terminal: SymbolId) -> bool {
        self.symbols[terminal].literal.as_ref().is_some_and(|it| it.ends_with('>'))
    }

    /// A token that every rule has as often as `closer`, and before it.
    fn balancing_opener(&self, closer: SymbolId, users: &[Vec<&Rule>]) -> Option<SymbolId> {
        let is_balanced = |opener: SymbolId, rule: &Rule| {
            let both = rule.rhs.iter().filter(|&&it| it == opener || it == closer);
            both.copied().collect_vec().chunks(2).all(|it| it == [opener, closer])
        };
        let mut candidates =
            users[closer][0].rhs.iter().copied().filter(|&it| self.is_punctuation(it));
        candidates.find(|&opener| {
            opener != closer
                && users[opener].iter().chain(&users[closer]).all(|it| is_balanced(opener, it))
        })
    }

    /// The token that starts `rule`. If that is none, or a bracket of its own, the rules that use it say.
    fn block_openers(
        &self,
        rule: &Rule,
        users: &[Vec<&Rule>],
        mirrored: &SortedSet<SymbolId>,
    ) -> Vec<SymbolId> {
        let is_token = |symbol: &SymbolId| self.is_punctuation(*symbol);
        let first = rule.rhs[..rule.rhs.len() - 1].iter().copied().find(is_token);
        if let Some(own) = first.filter(|it| !mirrored.contains(it)) {
            return vec![own];
        }
        let nearest = |user: &&Rule| {
            let before = user.rhs.iter().copied().take_while(|&it| it != rule.lhs);
            before.filter(is_token).last().filter(|it| !mirrored.contains(it))
        };
        users[rule.lhs].iter().filter_map(nearest).collect_vec()
    }

    /// The tokens that stand between two phrases or after one, as separators or operators.
    fn infixes(&self, brackets: &[Pair]) -> Vec<(SymbolId, Part)> {
        let is_expression = self.expressions(brackets);
        let mut choices: Vec<Option<Vec<SymbolId>>> = vec![None; self.symbols.len()];
        let mut infixes = Vec::new();
        for (_, rule) in self.useful_rules() {
            let is_list =
                matches!(self.symbols[rule.lhs].origin, Origin::Shorthand(Form::List { .. }));
            let is_recursive =
                rule.rhs.first() == Some(&rule.lhs) || rule.rhs.last() == Some(&rule.lhs);
            let (infix, part) = match rule.rhs[..] {
                [_, infix, _]
                    if is_recursive
                        && !is_list
                        && (is_expression[rule.lhs]
                            || self.symbols[infix].rules.len() > MAX_SEPARATORS) =>
                {
                    (infix, Part::Operator)
                }
                [_, infix, _] if is_recursive => (infix, Part::Separator),
                [left, infix, right]
                    if self.symbols[infix].precedence.is_some()
                        && !self.is_terminal(left)
                        && !self.is_terminal(right) =>
                {
                    (infix, Part::Operator)
                }
                [first, .., last]
                    if first != rule.lhs
                        && self.is_terminal(last)
                        && !rule.rhs.iter().all(|&it| self.is_punctuation(it)) =>
                {
                    (last, Part::Separator)
                }
                _ => continue,
            };
            for &token in choices[infix].get_or_insert_with(|| self.single_tokens(infix)).iter() {
                let is_last = rule.rhs.last() == Some(&token);
                match self.symbols[token].precedence {
                    Some(_) if is_last => {}
                    Some(_) => infixes.push((token, Part::Operator)),
                    None if part == Part::Separator && self.is_wordy(token) => {}
                    None => infixes.push((token, part)),
                }
            }
        }
        for choice in self.useful_nonterminals() {
            let rules = self.symbols[choice].rules.iter().map(|&it| &self.rules[it].rhs);
            let signs = rules.filter(|it| it.len() == 1 && self.is_sign(it[0])).collect_vec();
            if signs.len() > MAX_SEPARATORS {
                infixes.push_all(signs.iter().map(|it| (it[0], Part::Operator)));
            }
        }
        // Writing has always used these two so, even where a language makes operators of them.
        let is_mark =
            |&it: &SymbolId| matches!(self.symbols[it].literal.as_deref(), Some("," | ";"));
        infixes.push_all(self.terminals().filter(is_mark).map(|it| (it, Part::Separator)));
        infixes
    }

    /// The tokens that `symbol` stands for, if it is one, or a choice among some.
    fn single_tokens(&self, symbol: SymbolId) -> Vec<SymbolId> {
        let only = |&rule: &super::RuleId| match self.rules[rule].rhs[..] {
            [only] if self.is_punctuation(only) => Some(only),
            _ => None,
        };
        if self.is_punctuation(symbol) {
            return vec![symbol];
        }
        self.symbols[symbol].rules.iter().map(only).collect::<Option<_>>().unwrap_or_default()
    }

    /// For each symbol, whether it can be itself in brackets, as an expression can and a list cannot.
    fn expressions(&self, brackets: &[Pair]) -> Vec<bool> {
        let mut holds = vec![Vec::new(); self.symbols.len()];
        for (_, rule) in self.useful_rules() {
            match rule.rhs[..] {
                [only] => holds[rule.lhs].push(only.index()),
                [opener, inner, closer] if brackets.contains(&(opener, closer)) => {
                    holds[rule.lhs].push(inner.index())
                }
                _ => {}
            }
        }
        let cycles = components(&holds);
        let is_in_cycle = |(index, held): (usize, &Vec<usize>)| {
            held.iter().any(|&it| cycles[it] == cycles[index])
        };
        holds.iter().enumerate().map(is_in_cycle).collect_vec()
    }
}
