//! Which readings of an ambiguous phrase count, by `%dprec` and `%merge`, and what to say if nothing
//! tells.

use crate::driver::forest::{Forest, Index, Shape};
use crate::tables::{Preference, RuleId, Tables};
use crate::text::error::{ErrorKind, Fault};
use crate::text::span::Span;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

/// How many levels of a reading a message shows, and how many bytes. Two readings differ at their
/// top level, and a whole one can be as long as the input.
const SHOWN_LEVELS: usize = 3;
const MAX_SHOWN_BYTES: usize = 300;

pub(super) type Reading<'a> = (RuleId, &'a [Index]);

/// Leaves in `readings` the one that wins, or those to merge, in the order of their rules. The error
/// holds two that nothing decides between.
pub(super) fn choose<'a>(
    tables: &Tables,
    forest: &'a Forest,
    node: Index,
    readings: &mut Vec<Reading<'a>>,
) -> Result<(), [Reading<'a>; 2]> {
    let preference = |reading: &Reading| -> Preference {
        let found = tables.preferences.binary_search_by_key(&reading.0, |it| it.rule);
        found.map_or(Preference { rule: reading.0, dprec: 0, merger: 0 }, |index| {
            tables.preferences[index]
        })
    };
    readings.clear();
    readings.extend(forest.readings(node));
    let [first, second, ..] = readings[..] else { return Ok(()) };
    if readings.iter().all(|reading| reading.0 == first.0) {
        return if preference(&first).merger == 0 { Err([first, second]) } else { Ok(()) };
    }
    readings.sort_by_key(|reading| (core::cmp::Reverse(preference(reading).dprec), reading.0));
    let first = readings[0];
    let best = preference(&first);
    let is_open = |reading: &&Reading| match preference(reading) {
        other if other.dprec == best.dprec => best.merger == 0 || other.merger != best.merger,
        other => other.dprec == 0,
    };
    if let Some(&rival) = readings[1..].iter().find(is_open) {
        return Err([first, rival]);
    }
    readings.retain(|reading| preference(reading).dprec == best.dprec);
    Ok(())
}

/// `leaf_span` gives the span of a node that has no readings.
pub(super) fn ambiguity(
    tables: &Tables,
    forest: &Forest,
    node: Index,
    readings: [Reading; 2],
    leaf_span: &dyn Fn(Shape) -> Span,
) -> Fault {
    let (mut span, mut pending) = (Span::default(), alloc::vec![node]);
    while let Some(next) = pending.pop() {
        match forest.nodes[next as usize].shape {
            Shape::Derived { .. } => pending.extend(
                forest.readings(next).take(1).flat_map(|(_, children)| children.iter().rev()),
            ),
            leaf => span = span.to(leaf_span(leaf)),
        }
    }
    let [first, second] = readings.map(|(_, children)| {
        let mut text = String::new();
        describe(tables, forest, children, SHOWN_LEVELS, &mut text);
        text
    });
    let name = tables.symbol_name(forest.nodes[node as usize].symbol);
    Fault::new(
        ErrorKind::Ambiguous,
        format!("ambiguous {name}: it reads as `{first}` and as `{second}`"),
        span,
    )
}

/// `expr[expr '+' expr] '+' expr`
fn describe(tables: &Tables, forest: &Forest, nodes: &[Index], levels: usize, text: &mut String) {
    for (index, &node) in nodes.iter().enumerate() {
        if index > 0 {
            text.push(' ');
        }
        *text += tables.symbol_name(forest.nodes[node as usize].symbol);
        if let Some((_, children)) =
            forest.readings(node).last().filter(|_| levels > 1 && text.len() < MAX_SHOWN_BYTES)
        {
            text.push('[');
            describe(tables, forest, children, levels - 1, text);
            text.push(']');
        }
    }
}
