//! What an editor shows of the name under the pointer.

use super::editing::Draft;
use super::shortest::Shortest;
use crate::grammar::{Grammar, Occurrence, Origin, Referent, SymbolId};
use crate::source::Span;

/// The most tokens that a hover shows of a FIRST set, and of an example.
const MAX_SHOWN: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Markup {
    Markdown,
    Plain,
}

impl Markup {
    /// In Markdown, a block that no text can break out of.
    fn code(self, text: &str) -> String {
        if self == Self::Plain {
            return format!("{text}\n");
        }
        let fence = "`".repeat(text.matches('`').count() + 3);
        format!("{fence}yacc\n{text}\n{fence}\n")
    }
}

impl Draft {
    /// The text, with the place that it is about.
    pub fn hover(&self, offset: usize, markup: Markup) -> Option<(Span, String)> {
        if let Some((marker, element)) = self.numbered_at(offset) {
            let named = self
                .grammar
                .occurrences
                .at(element.span.start)
                .filter(|it| it.span == element.span);
            let about = named.map_or(String::new(), |it| self.describe(it, markup));
            let (marker_text, element_text) =
                (self.source.slice(marker), self.source.slice(element.span));
            return Some((
                marker,
                markup.code(&format!("{marker_text} is {element_text}")) + &about,
            ));
        }
        let occurrence = self.grammar.occurrences.at(offset)?;
        Some((occurrence.span, self.describe(occurrence, markup)))
    }

    fn describe(&self, occurrence: &Occurrence, markup: Markup) -> String {
        let (grammar, name) = (&self.grammar, self.source.slice(occurrence.span));
        let definition = self.file.definitions.iter().find(|it| it.name.text == name);
        let doc = definition.map_or(Vec::new(), |it| {
            self.file.doc_before(&self.source, self.source.lines_around(it.name.span).start)
        });
        let symbol = match &occurrence.referent {
            Referent::Symbol(symbol) => *symbol,
            Referent::Template(_) | Referent::Unknown(_) => {
                return markup.code(name) + &doc.join("\n");
            }
            Referent::Local(span) => {
                return markup.code(self.source.slice(self.source.lines_around(*span)).trim());
            }
        };
        let known = &grammar.symbols[symbol];
        let directive = if grammar.is_terminal(symbol) { "%token" } else { "%type" };
        let ty = known
            .ty
            .as_ref()
            .filter(|_| known.origin != Origin::Undefined)
            .map_or(String::new(), |it| format!("<{}> ", it.text));
        let alias = known.alias.as_ref().map_or(String::new(), |it| format!(" {it:?}"));
        let mut text = markup.code(&format!("{directive} {ty}{}{alias}", known.name))
            + &[&known.doc[..], &doc].concat().join("\n");
        if self.is_whole && !known.rules.is_empty() {
            let first =
                Vec::from_iter(grammar.sets.first[symbol].members().into_iter().map(SymbolId::new));
            let empty = if grammar.sets.nullable[symbol] { " %empty" } else { "" };
            text += &format!("\n\nFIRST:\n{}", markup.code(&(self.list(&first) + empty)));
            let example = self.list(&shortest(grammar, symbol));
            text += &format!(
                "A shortest example:\n{}",
                markup.code(if example.is_empty() { "%empty" } else { &example })
            );
        }
        text
    }

    fn list(&self, symbols: &[SymbolId]) -> String {
        let more = if symbols.len() > MAX_SHOWN { " …" } else { "" };
        self.grammar.names(&symbols[..symbols.len().min(MAX_SHOWN)]).join(" ") + more
    }
}

/// The start of a shortest sentence of `symbol`.
fn shortest(grammar: &Grammar, symbol: SymbolId) -> Vec<SymbolId> {
    let mut rules = Vec::from_iter(grammar.useful_rules().map(|it| it.0));
    rules.reverse();
    let length = |terminal| Some(if terminal == SymbolId::ERROR { MAX_SHOWN } else { 1 });
    let shortest = Shortest::new(grammar, &rules, &length, Some);
    let (mut pending, mut tokens) = (vec![symbol], Vec::new());
    while let Some(next) = pending.pop().filter(|_| tokens.len() <= MAX_SHOWN) {
        match (shortest.lengths[next], shortest.rules[next]) {
            _ if grammar.is_terminal(next) => tokens.push(next),
            (Some(1..), Some(rule)) => pending.extend(grammar.rules[rule].rhs.iter().rev()),
            _ => {}
        }
    }
    tokens
}
