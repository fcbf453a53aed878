//! A directed graph with labels.

#[derive(Default)]
pub struct Diagram {
    /// For each node, the lines of its label.
    pub nodes: Vec<Vec<String>>,
    pub edges: Vec<(usize, String, usize)>,
    /// Whether it grows downward, as a tree does, and not to the right.
    pub is_tall: bool,
    /// Whether the labels start with the nodes' numbers.
    pub is_numbered: bool,
}

impl Diagram {
    pub fn node(&mut self, lines: impl IntoIterator<Item = String>) -> usize {
        self.nodes.push(lines.into_iter().collect());
        self.nodes.len() - 1
    }

    pub fn edge(&mut self, from: usize, label: impl Into<String>, to: usize) {
        self.edges.push((from, label.into(), to));
    }
}
