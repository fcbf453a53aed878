//! Checks `until` and `nested`, and compiles an opener's pattern for the runtime.

use super::description::Tail;
use super::nfa::{Nfa, Node};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast;
use lrgen_runtime::__private::lex::{Address, Instruction};
use regex_syntax::hir::Hir;

/// The instructions are data in the generated file. One `\w` takes about 2,000.
const MAX_INSTRUCTIONS: usize = 20_000;

/// `opener` is the pattern before `tail`, which stands at `span`.
pub fn resolve(tail: &ast::Tail, opener: &Hir, span: Span) -> Result<Tail, Diagnostic> {
    let (closer, group_offsets) = without_groups(&tail.closer)?;
    if !group_offsets.is_empty() && opener.properties().explicit_captures_len() == 0 {
        let error = Diagnostic::error(
            tail.closer.span,
            "`$1` is the opener's first group, and it has none",
        );
        return Err(error
            .label(span, "the opener")
            .help("put the part that the closer repeats in parentheses"));
    }
    let mut program = Vec::new();
    if tail.nests || !group_offsets.is_empty() {
        let too_large = || {
            Diagnostic::error(span, "this pattern is too large for an opener")
                .help("use an ASCII class, such as `[a-zA-Z0-9_]` for `\\w`")
        };
        program = instructions(opener).ok_or_else(too_large)?;
    }
    Ok(Tail { closer, group_offsets, nests: tail.nests, opener: program })
}

/// The text without each `$1`, and where those stood. `$$` is a dollar sign, and so is a `$` before anything but a digit.
fn without_groups(closer: &ast::Text) -> Result<(String, Vec<usize>), Diagnostic> {
    if closer.text.is_empty() {
        return Err(Diagnostic::error(closer.span, "a closer has at least one character"));
    }
    let (mut offsets, mut text) = (Vec::new(), String::new());
    let mut characters = closer.text.chars().peekable();
    while let Some(character) = characters.next() {
        match characters.next_if(|next| character == '$' && (*next == '$' || next.is_ascii_digit()))
        {
            None | Some('$') => text.push(character),
            Some('1') => offsets.push(text.len()),
            Some(_) => {
                let error = Diagnostic::error(
                    closer.span,
                    "a closer can repeat only the first group, `$1`",
                );
                return Err(
                    error.help("write `(?:…)` for groups before it, and `$$` for a dollar sign")
                );
            }
        }
    }
    Ok((text, offsets))
}

/// The nodes of `pattern` as instructions, which have one range or two choices each.
fn instructions(pattern: &Hir) -> Option<Vec<Instruction>> {
    let mut nfa = Nfa::default();
    let start = nfa.add_pattern(pattern)?;
    // A node with several ways on takes a fork for each but the last, and a range takes one instruction.
    let size = |node: &Node| match node {
        Node::Read(edges) => (2 * edges.len()).max(2) - 1,
        Node::Split(choices) => choices.len().max(2) - 1,
        _ => 1,
    };
    let mut addresses = vec![0];
    for node in &nfa.nodes {
        addresses.push(addresses[addresses.len() - 1] + size(node));
    }
    if addresses[nfa.nodes.len()] > MAX_INSTRUCTIONS {
        return None;
    }
    let (at, mut program) = (|node: usize| addresses[node] as Address, Vec::new());
    for node in &nfa.nodes {
        match node {
            // An empty class matches nothing, and neither does this range.
            Node::Read(edges) if edges.is_empty() => program.push(Instruction::Byte(1, 0, 0)),
            Node::Read(edges) => {
                for (index, edge) in edges.iter().enumerate() {
                    if index + 1 < edges.len() {
                        let here = program.len() as Address;
                        program.push(Instruction::Fork(here + 1, here + 2));
                    }
                    program.push(Instruction::Byte(edge.first, edge.last, at(edge.target)));
                }
            }
            Node::Split(choices) => {
                for index in 0..size(node) {
                    let is_last = index + 1 == size(node);
                    let next_fork = program.len() as Address + 1;
                    let rest = if is_last { at(choices[choices.len() - 1]) } else { next_fork };
                    program.push(Instruction::Fork(at(choices[index]), rest));
                }
            }
            Node::GroupStart(next) => program.push(Instruction::GroupStart(at(*next))),
            Node::GroupEnd(next) => program.push(Instruction::GroupEnd(at(*next))),
            Node::Match => program.push(Instruction::Match),
        }
    }
    program.push(Instruction::Fork(at(start), at(start)));
    Some(program)
}
