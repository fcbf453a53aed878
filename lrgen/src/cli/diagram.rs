//! A directed graph with labels, written as DOT, Mermaid, JSON or text.

use super::output::{Format, Output};
use crate::text::one_line;
use anyhow::Result;
use serde_json::{Value, json};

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

    pub fn json(&self) -> Value {
        let edges = self
            .edges
            .iter()
            .map(|(from, label, to)| json!({ "from": from, "on": label, "to": to }));
        json!({ "nodes": self.nodes.iter().map(|lines| lines.join("\n")).collect::<Value>(), "edges": edges.collect::<Value>() })
    }

    /// Each node with its number and its edges.
    fn write_text(&self, output: &mut Output) -> Result<()> {
        let mut edges: Vec<String> = vec![String::new(); self.nodes.len()];
        for (from, label, to) in &self.edges {
            edges[*from] += &format!(
                "\n    {}{}-> {to}",
                one_line(label),
                if label.is_empty() { "" } else { " " }
            );
        }
        for (index, (lines, edges)) in self.nodes.iter().zip(edges).enumerate() {
            let number: String =
                if self.is_numbered { String::new() } else { format!("{index}: ") };
            let gap: &str = if lines.len() > 1 { "\n" } else { "" };
            output.line(format!(
                "{number}{}{edges}{gap}",
                lines.iter().map(|line| one_line(line)).collect::<Vec<String>>().join("\n  ")
            ))?;
        }
        Ok(())
    }

    pub fn write(&self, format: Format, output: &mut Output) -> Result<()> {
        match format {
            Format::Json => return output.json(&self.json()),
            Format::Text => return self.write_text(output),
            _ => {}
        }
        let direction: &str = if self.is_tall { "TB" } else { "LR" };
        if format == Format::Dot {
            output.line(format!("digraph {{\n  rankdir={direction};\n  ordering=out;\n  node [shape=box, fontname=monospace];\n  edge [fontname=monospace];"))?;
            for (index, lines) in self.nodes.iter().enumerate() {
                output.line(format!(
                    "  n{index} [label=\"{}\"];",
                    lines.iter().map(|line| dot(line) + "\\l").collect::<String>()
                ))?;
            }
            self.edges.iter().try_for_each(|(from, label, to)| {
                output.line(format!("  n{from} -> n{to} [label=\"{}\"];", dot(label)))
            })?;
            return output.line("}");
        }
        output.line(format!("flowchart {direction}"))?;
        for (index, lines) in self.nodes.iter().enumerate() {
            output.line(format!(
                "  n{index}[\"{}\"]",
                lines.iter().map(|line| mermaid(line)).collect::<Vec<String>>().join("<br/>")
            ))?;
        }
        self.edges.iter().try_for_each(|(from, label, to)| match label.is_empty() {
            true => output.line(format!("  n{from} --> n{to}")),
            false => output.line(format!("  n{from} -->|\"{}\"| n{to}", mermaid(label))),
        })
    }
}

/// Graphviz reads entities even in plain labels.
fn dot(text: &str) -> String {
    one_line(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

/// Mermaid's labels are HTML and Markdown, so most signs go in as character codes.
fn mermaid(text: &str) -> String {
    let escape = |character: char| match character {
        _ if character.is_ascii_punctuation() && !"'.,:()?=/".contains(character) => {
            format!("#{};", u32::from(character))
        }
        _ => character.to_string(),
    };
    one_line(text).chars().map(escape).collect()
}
