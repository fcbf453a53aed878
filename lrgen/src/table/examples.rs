//! Finds the cell in which the example of an entry fails.

use super::lexicon::PackedLexicon;
use super::{Cell, Table};
use crate::automaton::StateId;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Lexer, Matchers, SymbolId};
use crate::syntax::ast::Text;
use lrgen_runtime::__private::Lexed;
use lrgen_runtime::__private::lex::Scanner;

/// The most states of the lexer that are built for the examples. No lexer that compiles has more.
const MAX_LEXER_STATES: usize = 100_000;

/// Where an example fails.
pub struct Failure {
    pub terminal: SymbolId,
    /// The states that have no action of their own on it, in the order in which default reductions
    /// lead through them. The last detects the error.
    pub states: Vec<StateId>,
}

pub struct Examples<'a> {
    grammar: &'a Grammar,
    lexer: Option<(Matchers, PackedLexicon)>,
}

impl<'a> Examples<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let is_needed = grammar.entries.iter().any(|it| !it.like.is_empty());
        let lexer = match &grammar.lexer {
            Lexer::Generated(lexicon) if is_needed => Matchers::new(lexicon, MAX_LEXER_STATES)
                .zip(Some(PackedLexicon::new(grammar, lexicon))),
            _ => None,
        };
        Self { grammar, lexer }
    }

    /// With several start symbols, the one counts with which the example gets furthest.
    pub fn failure(&self, table: &Table, example: &Text) -> Result<Failure, Diagnostic> {
        let refuse = |message: String| Diagnostic::error(example.span, message);
        let terminals = self.terminals(&example.text).map_err(refuse)?;
        let starts = (0..self.grammar.start_rules.len()).rev().map(StateId::new);
        let runs: Option<Vec<_>> = starts.map(|it| self.run(table, it, &terminals)).collect();
        let furthest = runs.and_then(|runs| runs.into_iter().max_by_key(|it| it.0));
        furthest.map(|it| it.1).ok_or_else(|| refuse("this example has no syntax error".to_owned()))
    }

    /// They end with `$end`.
    fn terminals(&self, text: &str) -> Result<Vec<SymbolId>, String> {
        let Some((matchers, lexicon)) = &self.lexer else {
            let words = text.split_whitespace().map(|word| self.terminal_named(word));
            return words.chain([Ok(SymbolId::END)]).collect();
        };
        let (views, mut reader, mut terminals) =
            (lexicon.views(), matchers.reader(text), Vec::new());
        let mut scanner = Scanner::new(&views.lexicon());
        loop {
            match scanner.next(&views.lexicon(), &mut reader) {
                Lexed::Token(terminal, _) => terminals.push(SymbolId(terminal.into())),
                Lexed::Invalid(error, _) => {
                    return Err(format!("this example cannot be lexed: {error}"));
                }
                Lexed::End => return Ok([terminals, vec![SymbolId::END]].concat()),
            }
        }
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
