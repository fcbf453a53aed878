//! A parse tree as an outline, as a diagram, and as a rightmost derivation.

use super::diagram::Diagram;
use super::input::Input;
use super::run::{Node, NodeKind};
use crate::grammar::Grammar;
use crate::text::one_line;

/// Deeper nodes are indented no further, which keeps the outline's size linear.
const MAX_INDENT: usize = 100;
/// A derivation's size is quadratic in this.
pub const MAX_DERIVATION_NODES: usize = 5000;

pub struct Tree<'a> {
    pub grammar: &'a Grammar,
    pub input: &'a Input,
    /// The last is the root. There are none if the parse did not reach its end.
    pub nodes: &'a [Node],
}

impl Tree<'_> {
    fn label(&self, node: &Node) -> String {
        let (name, symbol) = (self.grammar.name(node.symbol), &self.grammar.symbols[node.symbol]);
        match &node.kind {
            NodeKind::Token(span) if !self.input.is_words() && symbol.literal.is_none() => {
                format!("{name} {}", quoted(&self.input.bytes()[span.clone()]))
            }
            NodeKind::MadeUp if node.symbol != crate::grammar::SymbolId::END => {
                format!("{name} (made up)")
            }
            _ => name.to_owned(),
        }
    }

    /// Each node that the root reaches, before its children, with its depth and its parent's position.
    pub fn preorder(&self) -> Vec<(&Node, usize, Option<usize>)> {
        let (mut order, mut pending) =
            (Vec::new(), Vec::from_iter(self.nodes.last().map(|root| (root, 0, None))));
        while let Some(entry @ (node, depth, _)) = pending.pop() {
            pending.extend(
                node.children()
                    .iter()
                    .rev()
                    .map(|&child| (&self.nodes[child], depth + 1, Some(order.len()))),
            );
            order.push(entry);
        }
        order
    }

    pub fn outline(&self) -> impl Iterator<Item = String> {
        self.preorder().into_iter().map(|(node, depth, _)| {
            "  ".repeat(depth.min(MAX_INDENT)) + &one_line(&self.label(node))
        })
    }

    pub fn diagram(&self) -> Diagram {
        let mut diagram = Diagram { is_tall: true, ..Diagram::default() };
        for (node, _, parent) in self.preorder() {
            let index = diagram.node([self.label(node)]);
            if let Some(parent) = parent {
                diagram.edge(parent, "", index);
            }
        }
        diagram
    }

    /// Each sentential form with its handle in ⟨ ⟩, and the rule that has just put the handle there.
    /// It is `None` for a tree of more than [`MAX_DERIVATION_NODES`].
    pub fn derivation(&self) -> Option<Vec<[String; 2]>> {
        if self.nodes.len() > MAX_DERIVATION_NODES {
            return None;
        }
        let name = |node: &&Node| self.grammar.name(node.symbol);
        let mut form = Vec::from_iter(self.nodes.last());
        let mut rows: Vec<[String; 2]> =
            form.iter().map(|root| [name(root).to_owned(), String::new()]).collect();
        while let Some(index) =
            form.iter().rposition(|node| matches!(node.kind, NodeKind::Rule(..)))
        {
            let NodeKind::Rule(rule, children) = &form[index].kind else { break };
            form.splice(index..=index, children.iter().map(|&child| &self.nodes[child]));
            let handle = format!(
                "⟨{}⟩",
                form[index..][..children.len()].iter().map(name).collect::<Vec<&str>>().join(" ")
            );
            let [before, after] = [&form[..index], &form[index + children.len()..]]
                .map(|part| part.iter().map(name).collect::<Vec<&str>>());
            rows.push([
                [before, vec![&handle], after].concat().join(" "),
                self.grammar.rule_text(*rule),
            ]);
        }
        Some(rows)
    }
}

/// As Rust writes a string, with `\xE9` for a byte that is not UTF-8.
fn quoted(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        let valid = format!("{:?}", chunk.valid());
        text += &valid[1..valid.len() - 1];
        text.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02X}")));
    }
    format!("\"{text}\"")
}
