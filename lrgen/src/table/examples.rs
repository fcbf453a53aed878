//! Finds the cell in which the example of an entry fails.

use super::{Cell, Table};
use crate::automaton::StateId;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, SymbolId};
use crate::syntax::ast::Text;
use lrgen_runtime::__private::Lexed;

/// Where an example fails.
pub struct Failure {
    pub terminal: SymbolId,
    /// The states that have no action of their own on it, in the order in which default reductions
    /// lead through them. The last detects the error.
    pub states: Vec<StateId>,
}

pub struct Examples<'a> {
    grammar: &'a Grammar,
}

impl<'a> Examples<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self { grammar }
    }

    /// With several start symbols, the one counts with which the example gets furthest.
    pub fn failure(&self, table: &Table, example: &Text) -> Result<Failure, Diagnostic> {
        let refuse = |message: String| Diagnostic::error(example.span, message);
        let terminals = self.terminals(&example.text).map_err(refuse)?;
        let no_error = || refuse("this example has no syntax error".to_owned());
        let mut furthest: Option<(usize, Failure)> = None;
        for start in 0..self.grammar.start_rules.len() {
            let run = self.run(table, StateId::new(start), &terminals).ok_or_else(no_error)?;
            if furthest.as_ref().is_none_or(|known| run.0 > known.0) {
                furthest = Some(run);
            }
        }
        Ok(furthest.ok_or_else(no_error)?.1)
    }

    /// They end with `$end`.
    fn terminals(&self, text: &str) -> Result<Vec<SymbolId>, String> {
        let mut terminals = Vec::new();
        if let Some(lexicon) = self.grammar.lexicon() {
            for lexed in lexicon.tokens(text) {
                terminals.push(match lexed {
                    Lexed::Token(terminal, _) => SymbolId(terminal.into()),
                    Lexed::Invalid(error, _) => {
                        return Err(format!("this example cannot be lexed: {error}"));
                    }
                    Lexed::End => SymbolId::END,
                });
            }
        } else {
            for word in text.split_whitespace() {
                terminals.push(self.terminal_named(word)?);
            }
        }
        terminals.push(SymbolId::END);
        Ok(terminals)
    }

    fn terminal_named(&self, word: &str) -> Result<SymbolId, String> {
        let is_meant = |&it: &SymbolId| {
            let symbol = &self.grammar.symbols[it];
            let names = [Some(&symbol.name), symbol.literal.as_ref(), symbol.alias.as_ref()];
            symbol.is_token && names.into_iter().flatten().any(|name| name == word)
        };
        self.grammar.terminals().find(is_meant).ok_or_else(|| {
            let word = crate::text::one_line(word);
            format!("`{word}` is no token; without patterns, an example is names and literals between spaces")
        })
    }

    /// How many terminals fit, and where the next one fails.
    fn run(
        &self,
        table: &Table,
        start: StateId,
        terminals: &[SymbolId],
    ) -> Option<(usize, Failure)> {
        let mut stack = vec![start];
        for (count, &terminal) in terminals.iter().enumerate() {
            let (mut states, highest) = (Vec::new(), stack.len() + table.rows.len());
            loop {
                let state = *stack.last().filter(|_| stack.len() <= highest)?;
                let row = &table.rows[state];
                if row.state.rules_on(terminal).next().is_none() {
                    states.push(state);
                }
                match row.cells(self.grammar)[terminal] {
                    Cell::Shift(target) => break stack.push(target),
                    Cell::Accept => return None,
                    Cell::Reduce(rule) if !self.grammar.is_cyclic => {
                        let rule = &self.grammar.rules[rule];
                        stack.truncate(stack.len() - rule.rhs.len());
                        stack.push(table.rows[*stack.last()?].state.goto(rule.lhs)?);
                    }
                    _ => return Some((count, Failure { terminal, states })),
                }
            }
        }
        None
    }
}
