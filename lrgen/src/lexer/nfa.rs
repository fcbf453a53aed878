//! Thompson's construction, over bytes.

use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Repetition};
use regex_syntax::utf8::{Utf8Sequence, Utf8Sequences};

pub type NodeIndex = usize;

/// The most nodes of one automaton. One `\w` takes about 300.
const MAX_NODES: usize = 200_000;

/// A range of bytes, and where it leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub first: u8,
    pub last: u8,
    pub target: usize,
}

pub enum Node {
    /// Its edges are in order, and do not overlap.
    Read(Vec<Edge>),
    /// Goes on at all of them, and prefers the earlier ones.
    Split(Vec<NodeIndex>),
    /// The two ends of the first group.
    GroupStart(NodeIndex),
    GroupEnd(NodeIndex),
    Match,
}

/// It is built from the end of a pattern to its start. Each method returns the node from which a match
/// leads to `next`, or `None` if there are too many nodes.
#[derive(Default)]
pub struct Nfa {
    pub nodes: Vec<Node>,
    /// Each class so far, with its trie, as a repetition has many copies of one.
    tries: Vec<(ClassUnicode, Trie)>,
}

/// The encodings of the characters of a class, with equal endings shared. The last row is the root. The
/// target 0 is the end of a character, and any other is one more than the index of a row.
type Trie = Vec<Vec<Edge>>;

impl Nfa {
    pub fn add_pattern(&mut self, pattern: &Hir) -> Option<NodeIndex> {
        let end = self.add(Node::Match)?;
        self.compile(pattern, end)
    }

    fn add(&mut self, node: Node) -> Option<NodeIndex> {
        self.nodes.push(node);
        (self.nodes.len() <= MAX_NODES).then(|| self.nodes.len() - 1)
    }

    /// The parser of patterns limits their nesting, and so this recursion.
    fn compile(&mut self, pattern: &Hir, mut next: NodeIndex) -> Option<NodeIndex> {
        match pattern.kind() {
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(literal) => {
                for &byte in literal.0.iter().rev() {
                    let edge = Edge { first: byte, last: byte, target: next };
                    next = self.add(Node::Read(vec![edge]))?;
                }
            }
            HirKind::Class(Class::Bytes(class)) => {
                let mut edges = Vec::new();
                for range in class.ranges() {
                    edges.push(Edge { first: range.start(), last: range.end(), target: next });
                }
                next = self.add(Node::Read(edges))?;
            }
            HirKind::Class(Class::Unicode(class)) => next = self.class(class, next)?,
            HirKind::Capture(capture) if capture.index == 1 => {
                let end = self.add(Node::GroupEnd(next))?;
                let inside = self.compile(&capture.sub, end)?;
                next = self.add(Node::GroupStart(inside))?;
            }
            HirKind::Capture(capture) => next = self.compile(&capture.sub, next)?,
            HirKind::Concat(parts) => {
                for part in parts.iter().rev() {
                    next = self.compile(part, next)?;
                }
            }
            HirKind::Alternation(choices) => {
                let mut starts = Vec::new();
                for choice in choices {
                    starts.push(self.compile(choice, next)?);
                }
                next = self.add(Node::Split(starts))?;
            }
            HirKind::Repetition(repetition) => next = self.repetition(repetition, next)?,
        }
        Some(next)
    }

    fn repetition(&mut self, repetition: &Repetition, next: NodeIndex) -> Option<NodeIndex> {
        let (mut start, mut required) = (next, repetition.min);
        if let Some(max) = repetition.max {
            for _ in repetition.min..max {
                let once = self.compile(&repetition.sub, start)?;
                start = self.add(Node::Split(vec![once, next]))?;
            }
        } else {
            let again = self.add(Node::Split(Vec::new()))?;
            let once = self.compile(&repetition.sub, again)?;
            self.nodes[again] = Node::Split(vec![once, next]);
            start = if required > 0 { once } else { again };
            required = required.saturating_sub(1);
        }
        for _ in 0..required {
            start = self.compile(&repetition.sub, start)?;
        }
        Some(start)
    }

    fn class(&mut self, class: &ClassUnicode, next: NodeIndex) -> Option<NodeIndex> {
        let known = self.tries.iter().position(|it| it.0 == *class);
        let index = known.unwrap_or_else(|| {
            self.tries.push((class.clone(), trie(class)));
            self.tries.len() - 1
        });
        let (first_row, mut root) = (self.nodes.len(), next);
        for mut row in self.tries[index].1.clone() {
            for edge in &mut row {
                edge.target = if edge.target == 0 { next } else { first_row + edge.target - 1 };
            }
            root = self.add(Node::Read(row))?;
        }
        Some(root)
    }
}

fn trie(class: &ClassUnicode) -> Trie {
    let mut sequences = Vec::new();
    for range in class.ranges() {
        sequences.extend(Utf8Sequences::new(range.start(), range.end()));
    }
    let mut trie = Trie::new();
    let root = row(&sequences, 0, &mut trie);
    trie.push(root);
    trie
}

/// The edges for byte number `depth` of `sequences`, which are in order and agree before it.
fn row(sequences: &[Utf8Sequence], depth: usize, trie: &mut Trie) -> Vec<Edge> {
    let mut edges = Vec::new();
    for group in sequences.chunk_by(|one, next| one.as_slice()[depth] == next.as_slice()[depth]) {
        let mut target = 0;
        if group[0].len() > depth + 1 {
            let next = row(group, depth + 1, trie);
            target = 1 + trie.iter().position(|known| *known == next).unwrap_or(trie.len());
            if target > trie.len() {
                trie.push(next);
            }
        }
        let range = group[0].as_slice()[depth];
        push_edge(&mut edges, Edge { first: range.start, last: range.end, target });
    }
    edges
}

/// Adds `edge` after `edges`, as a part of the last one if it can be.
pub fn push_edge(edges: &mut Vec<Edge>, edge: Edge) {
    match edges.last_mut() {
        Some(last) if last.target == edge.target && last.last + 1 == edge.first => {
            last.last = edge.last;
        }
        _ => edges.push(edge),
    }
}
