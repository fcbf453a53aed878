//! Runs the runtime's graph-structured stack over the whole input, counts the
//! parses without listing them, and draws what it has built.

use super::diagram::Diagram;
use super::input::Input;
use super::interpret::expected_names;
use super::run::Problem;
use crate::grammar::{Grammar, SymbolId};
use lrgen_runtime::__private::{self as runtime, Advanced, Graph, Index, Shape, Tables};
use std::collections::HashMap;
use std::fmt;
use std::ops::Range;

pub struct Parse<'a> {
    grammar: &'a Grammar,
    graph: Graph,
    /// The forest's node for the whole input.
    pub outcome: Result<Index, Problem>,
}

impl<'a> Parse<'a> {
    pub fn new(
        grammar: &'a Grammar,
        tables: &Tables,
        input: &Input,
        start: runtime::StateId,
    ) -> Self {
        let mut graph = Graph::new(start, 0);
        let (mut tokens, mut end) = (input.tokens(), 0);
        let outcome = loop {
            let (token, span) = tokens.next().unwrap_or((Ok(SymbolId::END), end..end));
            end = span.end;
            let terminal = token.as_ref().map_or(runtime::UNDEFINED, |it| it.0 as u16);
            // Rules that shift `$end` could do so forever.
            let fits =
                terminal != runtime::END || graph.shifter(tables, &|_| start, terminal).is_some();
            let problem = |message: String, expected: &[&str]| {
                Problem::new(message, expected, span.clone(), &input.text)
            };
            match if fits { graph.advance(tables, &|_| start, terminal) } else { Advanced::Failed }
            {
                Advanced::Shifted => {}
                Advanced::Accepted(top) => {
                    break graph
                        .edges(top)
                        .next()
                        .map(|edge| edge.1)
                        .ok_or_else(|| problem("nothing was read".to_owned(), &[]));
                }
                Advanced::TooLarge => {
                    break Err(problem(
                        runtime::too_many_readings(tables, span.clone().into()).to_string(),
                        &[],
                    ));
                }
                Advanced::Failed => {
                    let error = runtime::unexpected_in(tables, &mut graph, start, terminal);
                    break Err(problem(
                        token.map_or_else(|it| it.to_string(), |_| error.to_string()),
                        &expected_names(grammar, &error),
                    ));
                }
            }
        };
        Self { grammar, graph, outcome }
    }

    /// The nodes under the root, each after its children.
    fn postorder(&self) -> Vec<Index> {
        let forest = &self.graph.forest;
        let (mut order, mut is_seen) = (Vec::new(), vec![false; forest.nodes.len()]);
        let mut pending: Vec<(Index, bool)> =
            self.outcome.iter().map(|&root| (root, false)).collect();
        while let Some((node, is_done)) = pending.pop() {
            if is_done {
                order.push(node);
            } else if !std::mem::replace(&mut is_seen[node as usize], true) {
                pending.push((node, true));
                pending.extend(
                    forest
                        .readings(node)
                        .flat_map(|(_, children)| children)
                        .map(|&child| (child, false)),
                );
            }
        }
        order
    }

    pub fn count(&self) -> Count {
        let forest = &self.graph.forest;
        let mut counts = vec![Count::default(); forest.nodes.len()];
        for node in self.postorder() {
            let ways = |children: &[Index]| {
                children
                    .iter()
                    .fold(Count::one(), |product, &it| product.times(&counts[it as usize]))
            };
            counts[node as usize] = forest
                .readings(node)
                .map(|(_, children)| ways(children))
                .reduce(Count::plus)
                .unwrap_or_else(Count::one);
        }
        self.outcome.as_ref().map_or(Count::default(), |&root| counts[root as usize].clone())
    }

    /// A symbol has the range of tokens that it covers. One with several readings has a node for each.
    pub fn forest(&self) -> Diagram {
        let (forest, mut diagram) =
            (&self.graph.forest, Diagram { is_tall: true, ..Diagram::default() });
        let mut drawn: HashMap<Index, (usize, Option<Range<usize>>)> = HashMap::new();
        let mut tokens = HashMap::new();
        for node in self.postorder() {
            let readings: Vec<(u16, &[Index])> = forest.readings(node).collect();
            let covered = match forest.nodes[node as usize].shape {
                Shape::Token(position) => Some(position..position + 1),
                _ => readings[0]
                    .1
                    .iter()
                    .filter_map(|child| drawn[child].1.clone())
                    .reduce(|first, last| first.start..last.end),
            };
            let label = format!(
                "{} {}",
                self.name(node),
                covered.as_ref().map_or("ε".to_owned(), |it| format!("{it:?}"))
            );
            let index = match forest.nodes[node as usize].shape {
                Shape::Token(position) => {
                    *tokens.entry(position).or_insert_with(|| diagram.node([label]))
                }
                _ => diagram.node([label]),
            };
            for (rule, children) in readings.iter().rev() {
                let parent =
                    if readings.len() == 1 { index } else { diagram.node([format!("r{rule}")]) };
                if parent != index {
                    diagram.edges.push((index, "or".to_owned(), parent));
                }
                for child in children.iter() {
                    diagram.edge(parent, "", drawn[child].0);
                }
            }
            drawn.insert(node, (index, covered));
        }
        diagram
    }

    /// Edges lead up the stacks. Stacks that came to nothing are there too.
    pub fn stacks(&self) -> Diagram {
        let mut diagram = Diagram::default();
        for (index, node) in self.graph.nodes.iter().enumerate() {
            diagram.node([format!(
                "state {} after {}",
                node.state,
                crate::text::count(node.position, "token")
            )]);
            for (below, symbol) in self.graph.edges(index as Index) {
                diagram.edge(below as usize, self.name(symbol), index);
            }
        }
        diagram
    }

    fn name(&self, node: Index) -> &str {
        self.grammar.name(SymbolId(self.graph.forest.nodes[node as usize].symbol.into()))
    }
}

/// A natural number of any size, as digits to the base [`Count::BASE`], lowest first.
#[derive(Clone, Default)]
pub struct Count(Vec<u32>);

impl Count {
    /// A power of ten prints easily, and the product of two such digits fits a `u64`.
    const BASE: u64 = 1_000_000_000;

    fn one() -> Self {
        Self(vec![1])
    }

    fn plus(mut self, other: Self) -> Self {
        self.add_product(&other, 1, 0);
        self
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        for (place, &digit) in other.0.iter().enumerate() {
            product.add_product(self, digit, place);
        }
        product
    }

    /// Adds `other`, times `factor`, moved up by `place` digits.
    fn add_product(&mut self, other: &Self, factor: u32, place: usize) {
        let (mut index, mut carry): (usize, u64) = (0, 0);
        while index < other.0.len() || carry > 0 {
            self.0.resize(self.0.len().max(place + index + 1), 0);
            carry += u64::from(self.0[place + index])
                + u64::from(other.0.get(index).copied().unwrap_or(0)) * u64::from(factor);
            self.0[place + index] = (carry % Self::BASE) as u32;
            (index, carry) = (index + 1, carry / Self::BASE);
        }
    }
}

impl fmt::Display for Count {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}", self.0.last().unwrap_or(&0))?;
        self.0.iter().rev().skip(1).try_for_each(|digit| write!(formatter, "{digit:09}"))
    }
}
