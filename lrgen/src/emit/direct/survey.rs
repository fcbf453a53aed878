//! What direct code needs to know of the automaton, and the expressions that follow from that alone.

use super::spans::read_spans;
use crate::automaton::{ItemId, State, StateId, predecessors};
use crate::emit::names::Names;
use crate::emit::stacks::Stacks;
use crate::grammar::{Grammar, SymbolId};
use crate::index::distinct;
use crate::lists::CollectVec;
use crate::table::Table;
use lrgen_runtime::__private::Tables;

pub(super) struct Survey<'a> {
    pub grammar: &'a Grammar,
    pub table: &'a Table,
    pub names: &'a Names<'a>,
    pub stacks: &'a Stacks,
    pub tables: &'a Tables<'a>,
    /// For each nonterminal, a number above those of the symbols that its rules start with, but for
    /// left recursion.
    pub ranks: Vec<usize>,
    /// For each symbol, whether an action can see its span.
    pub is_span_read: Vec<bool>,
    /// The sets of tokens that states can go on with, if direct code lexes in place.
    pub token_sets: Vec<Vec<SymbolId>>,
    /// For each state that reads a token, the index of its set.
    set_numbers: Vec<usize>,
    predecessors: Vec<Vec<StateId>>,
}

/// What a state is about, which decides whether a region follows the parser into it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It reduces without a lookahead.
    Reduces,
    /// It follows the first symbol of a left-recursive rule: `sum: sum . '+' term`.
    Repeats,
    /// A token has started a phrase that holds others: `atom: '(' . sum ')'`. Recursive descent
    /// would make a call here.
    Opens,
    Continues,
}

impl<'a> Survey<'a> {
    pub fn new(
        grammar: &'a Grammar,
        table: &'a Table,
        tables: &'a Tables<'a>,
        names: &'a Names<'a>,
        stacks: &'a Stacks,
    ) -> Self {
        let predecessors = predecessors(table.rows.iter().map(|row| &row.state));
        let (ranks, is_span_read) = (ranks(grammar), read_spans(grammar));
        let (token_sets, set_numbers) = (Vec::new(), Vec::new());
        Self {
            grammar,
            table,
            names,
            stacks,
            tables,
            ranks,
            is_span_read,
            token_sets,
            set_numbers,
            predecessors,
        }
    }

    /// Has each state lex only the tokens that it can go on with.
    pub fn lex_in_place(&mut self) {
        for state in self.table.state_ids() {
            let row = &self.table.rows[state].state;
            let fits = |&token: &SymbolId| {
                let mut reductions = row.reductions.iter();
                row.goto(token).is_some()
                    || reductions.any(|it| it.lookahead.contains(token.index()))
            };
            let tokens = self.grammar.lexed_tokens().filter(fits).collect_vec();
            let known = self.token_sets.iter().position(|set| *set == tokens);
            self.set_numbers.push(known.unwrap_or(self.token_sets.len()));
            if known.is_none() && !self.is_defaulted(state) {
                self.token_sets.push(tokens);
            }
        }
    }

    /// The statement that reads a token in `state`, which is the last of `implied` or else the root.
    pub fn read(&self, state: StateId, implied: impl IntoIterator<Item = StateId>) -> String {
        let (method, set) = match self.set_numbers.get(state.index()) {
            Some(number) => ("lex", format!("::<{number}>")),
            None => ("next", String::new()),
        };
        if self.table.rows[state].state.reductions.is_empty() {
            format!("token = parser.{method}{set}();")
        } else {
            format!("token = parser.{method}_at{set}(lr::implied!{});", list(implied))
        }
    }

    /// Whether `state` reduces without a lookahead.
    pub fn is_defaulted(&self, state: StateId) -> bool {
        self.tables.defaulted_rule(state.0 as u16).is_some()
    }

    /// Whether `state` at once reduces one symbol by a rule without an action. The symbol's span is
    /// then used only once, and needs no variable.
    pub fn only_passes_on(&self, state: StateId) -> bool {
        self.tables.defaulted_rule(state.0 as u16).is_some_and(|rule| {
            let rule = &self.grammar.rules[usize::from(rule)];
            rule.rhs.len() == 1 && self.stacks.is_free(rule)
        })
    }

    pub fn role(&self, state: StateId) -> Role {
        let (grammar, table) = (self.grammar, self.table);
        let State { kernel, transitions, .. } = &table.rows[state].state;
        let symbol = table.accessing_symbol(state);
        let is_first = |item: &ItemId| table.items.dot(*item) == 1;
        if self.is_defaulted(state) {
            Role::Reduces
        } else if kernel
            .iter()
            .any(|it| is_first(it) && Some(table.items.lhs(grammar, *it)) == symbol)
        {
            Role::Repeats
        } else if kernel.iter().all(is_first)
            && symbol.is_some_and(|it| grammar.is_terminal(it))
            && transitions.iter().any(|it| !grammar.is_terminal(it.symbol))
        {
            Role::Opens
        } else {
            Role::Continues
        }
    }

    /// The states that may lie `count` places under one of `states`.
    pub fn under(&self, states: &[StateId], count: usize) -> Vec<StateId> {
        (0..count).fold(states.to_vec(), |above, _| {
            distinct(above.iter().flat_map(|&state| &self.predecessors[state]).copied())
        })
    }

    /// The expression for the GOTO from the state that has `above` others on it, and is one of `states`.
    pub fn goto_code(&self, states: &[StateId], above: usize, nonterminal: SymbolId) -> String {
        /// With more states than this, a lookup in GOTOS is less code than a `match`.
        const MAX_CASES: usize = 12;
        let from = format!("parser.under({above})");
        match self.gotos(states, nonterminal)[..] {
            [only] => only.to_string(),
            [.., last] if states.len() <= MAX_CASES => {
                let case = |state: &StateId| match self.gotos(&[*state], nonterminal)[..] {
                    [target] if target != last => Some(format!("{state} => {target}, ")),
                    _ => None,
                };
                format!(
                    "match {from} {{ {}_ => {last} }}",
                    states.iter().filter_map(case).collect::<String>()
                )
            }
            _ => format!("lr_tables::TABLES.goto({from}, {})", self.names.constant(nonterminal)),
        }
    }

    pub fn gotos(&self, states: &[StateId], nonterminal: SymbolId) -> Vec<StateId> {
        distinct(states.iter().filter_map(|&it| self.table.rows[it].state.goto(nonterminal)))
    }
}

/// The order in which a depth-first search along the first symbols of rules leaves each symbol.
fn ranks(grammar: &Grammar) -> Vec<usize> {
    let mut ranks = vec![0; grammar.symbols.len()];
    let mut is_seen = vec![false; grammar.symbols.len()];
    let mut pending = grammar.nonterminals().map(|it| (it, false)).collect_vec();
    let mut count = 0;
    while let Some((symbol, is_left)) = pending.pop() {
        if is_left {
            count += 1;
            ranks[symbol] = count;
        } else if !std::mem::replace(&mut is_seen[symbol], true) {
            pending.push((symbol, true));
            let firsts = grammar.symbols[symbol].rules.iter();
            pending.extend(firsts.filter_map(|&it| Some((*grammar.rules[it].rhs.first()?, false))));
        }
    }
    ranks
}

/// `[4, 7]`
pub(super) fn list(states: impl IntoIterator<Item = StateId>) -> String {
    format!("[{}]", states.into_iter().map(|it| it.to_string()).collect_vec().join(", "))
}
