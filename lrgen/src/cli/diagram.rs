//! Prints a [`Diagram`] as DOT, Mermaid, JSON or text.

use super::output::{Format, Output};
use crate::text::one_line;
use crate::workbench::diagram::Diagram;
use anyhow::Result;
use serde_json::{Value, json};

pub fn write(diagram: &Diagram, format: Format, output: &mut Output) -> Result<()> {
    match format {
        Format::Json => output.json(&json(diagram)),
        Format::Dot => write_dot(diagram, output),
        Format::Mermaid => write_mermaid(diagram, output),
        _ => write_text(diagram, output),
    }
}

pub fn json(diagram: &Diagram) -> Value {
    let nodes: Value = diagram.nodes.iter().map(|lines| lines.join("\n")).collect();
    let edges = diagram
        .edges
        .iter()
        .map(|(from, label, to)| json!({ "from": from, "on": label, "to": to }));
    json!({ "nodes": nodes, "edges": edges.collect::<Value>() })
}

/// Each node with its number and its edges.
fn write_text(diagram: &Diagram, output: &mut Output) -> Result<()> {
    let mut edges = vec![String::new(); diagram.nodes.len()];
    for (from, label, to) in &diagram.edges {
        let space = if label.is_empty() { "" } else { " " };
        edges[*from] += &format!("\n    {}{space}-> {to}", one_line(label));
    }
    for (index, (lines, edges)) in diagram.nodes.iter().zip(edges).enumerate() {
        let number = if diagram.is_numbered { String::new() } else { format!("{index}: ") };
        let gap = if lines.len() > 1 { "\n" } else { "" };
        output.line(format!("{number}{}{edges}{gap}", joined(lines, one_line, "\n  ")))?;
    }
    Ok(())
}

fn write_dot(diagram: &Diagram, output: &mut Output) -> Result<()> {
    output.line(format!("digraph {{\n  rankdir={};\n  ordering=out;", direction(diagram)))?;
    output.line("  node [shape=box, fontname=monospace];\n  edge [fontname=monospace];")?;
    for (index, lines) in diagram.nodes.iter().enumerate() {
        output.line(format!("  n{index} [label=\"{}\\l\"];", joined(lines, dot, "\\l")))?;
    }
    for (from, label, to) in &diagram.edges {
        output.line(format!("  n{from} -> n{to} [label=\"{}\"];", dot(label)))?;
    }
    output.line("}")
}

fn write_mermaid(diagram: &Diagram, output: &mut Output) -> Result<()> {
    output.line(format!("flowchart {}", direction(diagram)))?;
    for (index, lines) in diagram.nodes.iter().enumerate() {
        output.line(format!("  n{index}[\"{}\"]", joined(lines, mermaid, "<br/>")))?;
    }
    for (from, label, to) in &diagram.edges {
        let label =
            if label.is_empty() { String::new() } else { format!("|\"{}\"|", mermaid(label)) };
        output.line(format!("  n{from} -->{label} n{to}"))?;
    }
    Ok(())
}

fn direction(diagram: &Diagram) -> &'static str {
    if diagram.is_tall { "TB" } else { "LR" }
}

fn joined(lines: &[String], escape: fn(&str) -> String, separator: &str) -> String {
    lines.iter().map(|line| escape(line)).collect::<Vec<_>>().join(separator)
}

/// Graphviz reads entities even in plain labels.
fn dot(text: &str) -> String {
    one_line(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

/// Mermaid's labels are HTML and Markdown, so most signs go in as character codes. So does the first
/// letter of a word that Mermaid looks for anywhere in a line, even inside quotes.
fn mermaid(text: &str) -> String {
    const KEYWORDS: [&str; 3] = ["style", "classDef", "direction"];
    let text = one_line(text);
    let mut escaped = String::new();
    for (index, character) in text.char_indices() {
        let is_sign = character.is_ascii_punctuation() && !"'.,:()?=/".contains(character);
        if is_sign || KEYWORDS.iter().any(|word| text[index..].starts_with(word)) {
            escaped += &format!("#{};", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped
}
