//! The tables by which a parser passes over unit rules. The runtime's `Skips` says what they mean.

use super::Table;
use super::packed::Packed;
use crate::automaton::{State, StateId};
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::lists::CollectVec;
use lrgen_runtime::__private::{Action, Tables, UNREAD};
use std::collections::HashMap;

/// The most rows times terminals. Past that, the parser makes the remaining reductions one by one.
const MAX_ENTRIES: usize = 100_000;
/// The most rules in a row that are passed over, as the search recurses on them.
const MAX_CHAIN: usize = 64;

/// The owner of what the runtime's `Skips` borrows.
pub struct Skips {
    pub rows: Vec<u16>,
    pub columns: Vec<u16>,
    pub width: usize,
    pub lefts: Vec<u16>,
}

/// `None` if there is nothing to pass over. `is_idle` says of each rule whether reducing by it does
/// nothing to the values.
pub fn skips(grammar: &Grammar, table: &Table, packed: &Packed, is_idle: &[bool]) -> Option<Skips> {
    packed.with_tables(|tables| {
        let mut search = Search {
            grammar,
            table,
            tables,
            is_idle,
            rows: vec![0; tables.gotos.len()],
            contents: Vec::new(),
            is_done: vec![false; tables.gotos.len()],
            by_cause: HashMap::new(),
            by_content: HashMap::new(),
        };
        for under in table.state_ids() {
            for goto in table.rows[under].state.gotos(grammar) {
                search.row(under, goto.symbol, 0);
            }
        }
        (!search.contents.is_empty()).then(|| with_shared_columns(search.rows, &search.contents))
    })
}

fn with_shared_columns(rows: Vec<u16>, contents: &[Vec<usize>]) -> Skips {
    let (mut columns, mut firsts, mut numbers) = (Vec::new(), Vec::new(), HashMap::new());
    for terminal in 0..contents[0].len() {
        let column = contents.iter().map(|content| content[terminal]).collect_vec();
        let number = *numbers.entry(column).or_insert(firsts.len());
        if number == firsts.len() {
            firsts.push(terminal);
        }
        columns.push(number as u16);
    }
    let mut lefts = Vec::new();
    for content in contents {
        lefts.extend(firsts.iter().map(|&terminal| content[terminal] as u16));
    }
    Skips { rows, columns, width: firsts.len(), lefts }
}

struct Search<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    tables: &'a Tables<'a>,
    is_idle: &'a [bool],
    /// For each row, a nonterminal for each terminal.
    contents: Vec<Vec<usize>>,
    /// For each entry of GOTO.
    rows: Vec<u16>,
    is_done: Vec<bool>,
    /// The number of a row, by the state that the GOTO leads to and the rows after that one's unit rules.
    by_cause: HashMap<Vec<usize>, usize>,
    by_content: HashMap<Vec<usize>, usize>,
}

impl Search<'_> {
    /// The number of the row for the GOTO from `under` on `left`, which `depth` unit rules have led to.
    fn row(&mut self, under: StateId, left: SymbolId, depth: usize) -> usize {
        let index = (self.tables.states[under].gotos + left.0 as i32) as usize;
        if depth > MAX_CHAIN || std::mem::replace(&mut self.is_done[index], true) {
            return self.rows[index].into();
        }
        let target = self.tables.gotos[index];
        let units = self.unit_rules(&self.table.rows[usize::from(target)].state);
        if units.is_empty() {
            return 0;
        }
        let mut cause = vec![usize::from(target)];
        for &rule in &units {
            cause.push(self.row(under, self.grammar.rules[rule].lhs, depth + 1));
        }
        let row = match self.by_cause.get(&cause) {
            Some(&known) => known,
            None if (self.contents.len() + 1) * self.grammar.terminal_count > MAX_ENTRIES => 0,
            None => {
                let row = self.add(self.content(target, left, &units, &cause[1..]));
                self.by_cause.insert(cause, row);
                row
            }
        };
        self.rows[index] = row as u16;
        row
    }

    fn unit_rules(&self, state: &State) -> Vec<RuleId> {
        let is_unit =
            |&rule: &RuleId| self.is_idle[rule] && self.grammar.rules[rule].rhs.len() == 1;
        state.reductions.iter().map(|it| it.rule).filter(is_unit).collect_vec()
    }

    /// The row for a GOTO on `left` to `state`. `later` has the rows that go on after each of its `units`.
    fn content(&self, state: u16, left: SymbolId, units: &[RuleId], later: &[usize]) -> Vec<usize> {
        let last_left = |terminal: u16| {
            let rule = match self.tables.action(state, terminal) {
                _ if terminal == UNREAD => self.tables.defaulted_rule(state)?,
                Action::Reduce(rule) => rule,
                _ => return None,
            };
            let unit = units.iter().position(|it| it.0 == u32::from(rule))?;
            Some(match later[unit] {
                0 => self.grammar.rules[units[unit]].lhs.index(),
                row => self.contents[row - 1][usize::from(terminal)],
            })
        };
        let terminals = 0..self.grammar.terminal_count as u16;
        terminals.map(|terminal| last_left(terminal).unwrap_or(left.index())).collect_vec()
    }

    /// The number of the row with this content.
    fn add(&mut self, content: Vec<usize>) -> usize {
        let row = *self.by_content.entry(content.clone()).or_insert(self.contents.len() + 1);
        if row > self.contents.len() {
            self.contents.push(content);
        }
        row
    }
}
