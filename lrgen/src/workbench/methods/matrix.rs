//! A matrix of precedence relations, as both precedence methods have one.

use super::quoted;
use crate::bitset::BitSet;
use crate::grammar::{Grammar, RuleId, SymbolId};
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relation {
    Yields,
    Equal,
    Takes,
}

impl Relation {
    pub fn sign(self) -> &'static str {
        match self {
            Self::Yields => "<",
            Self::Equal => "=",
            Self::Takes => ">",
        }
    }
}

/// Each relation has the first rule that gave it.
#[derive(Default)]
pub struct Matrix(pub BTreeMap<(SymbolId, SymbolId), BTreeMap<Relation, RuleId>>);

impl Matrix {
    pub fn add(&mut self, left: SymbolId, relation: Relation, right: SymbolId, rule: RuleId) {
        self.0.entry((left, right)).or_default().entry(relation).or_insert(rule);
    }

    pub fn get(&self, left: SymbolId, right: SymbolId) -> Option<Relation> {
        self.0.get(&(left, right))?.keys().next().copied()
    }

    pub fn grid(&self, grammar: &Grammar, symbols: &[SymbolId]) -> Vec<Vec<String>> {
        let row = |&left: &SymbolId| -> Vec<String> {
            let cell = |&right: &SymbolId| {
                self.0
                    .get(&(left, right))
                    .into_iter()
                    .flat_map(BTreeMap::keys)
                    .map(|it| it.sign())
                    .collect::<Vec<&str>>()
                    .join("/")
            };
            [grammar.name(left).to_owned()].into_iter().chain(symbols.iter().map(cell)).collect()
        };
        let header: Vec<String> =
            ["symbol"].into_iter().chain(grammar.names(symbols)).map(str::to_owned).collect();
        [header].into_iter().chain(symbols.iter().map(row)).collect()
    }

    /// The first cell with two relations.
    pub fn clash(&self, grammar: &Grammar) -> Option<String> {
        let (&(left, right), relations) =
            self.0.iter().find(|(_, relations)| relations.len() > 1)?;
        let (left, right) = (grammar.name(left), grammar.name(right));
        let each = relations.iter().map(|(relation, &rule)| {
            format!("{left} {} {right} by {}", relation.sign(), quoted(grammar, rule))
        });
        Some(each.collect::<Vec<String>>().join(", and "))
    }
}

/// Makes a relation between symbols transitive, by Warshall's algorithm.
pub fn warshall(mut rows: Vec<BitSet>) -> Vec<BitSet> {
    for middle in 0..rows.len() {
        let onward = rows[middle].clone();
        for row in rows.iter_mut().filter(|row| row.contains(middle)) {
            _ = row.union_with(&onward);
        }
    }
    rows
}

pub fn symbols_of(set: &BitSet) -> impl Iterator<Item = SymbolId> + use<> {
    set.members().into_iter().map(SymbolId::new)
}
