//! The packed tables as Rust, in a module of their own.

use super::{Emitter, Lines, comment};
use crate::automaton::StateId;
use crate::grammar::{RuleId, SymbolId};
use crate::table::packed::Packed;
use lrgen_runtime::__private as runtime;
use runtime::{Action, Tables};
use std::fmt::Write;

/// The most cells that are written with names, one to a line. rustc evaluates each such line.
const MAX_NAMED_CELLS: usize = 3000;
/// The most kernel items in a state's comment.
const MAX_ITEMS: usize = 3;
const NUMBERS_PER_LINE: usize = 10;

impl Emitter<'_> {
    pub(super) fn tables(&self, packed: &Packed) -> String {
        let mut lines = Lines::default();
        lines.line("#[allow(dead_code, clippy::all, clippy::pedantic)]");
        lines.open("mod lr_tables {");
        lines.line("use ::lrgen_runtime::__private::*;");
        lines.line("");
        for (index, constant) in self.names.constants.iter().enumerate() {
            lines.line(format!(
                "pub(super) const {constant}: SymbolId = {index}; {}",
                comment(self.grammar.name(SymbolId::new(index)))
            ));
        }
        self.states(&mut lines, packed);
        self.cells(&mut lines, packed);
        array(&mut lines, "GOTO, packed.", "GOTOS", "StateId", packed.gotos.len(), |lines| {
            numbers(lines, &packed.gotos, |line, target| {
                write!(line, "{:5},", target.unwrap_or(0))
            });
        });
        array(
            &mut lines,
            "Each rule's left side and length.",
            "RULES",
            "Rule",
            packed.rules.len(),
            |lines| {
                for (index, rule) in packed.rules.iter().enumerate() {
                    let text: String = comment(&format!(
                        "{index}: {}",
                        self.grammar.rule_text(RuleId::new(index))
                    ));
                    lines.line(format!("rule({}, {}), {text}", self.symbol(rule.lhs), rule.length));
                }
            },
        );
        array(
            &mut lines,
            "Each terminal in the grammar and in messages.",
            "TERMINALS",
            "Terminal<'_>",
            packed.terminals.len(),
            |lines| {
                for terminal in &packed.terminals {
                    lines.line(format!(
                        "terminal({:?}, {:?}, Making::{:?}),",
                        terminal.name, terminal.shown, terminal.making
                    ));
                }
            },
        );
        lines.line("");
        lines.open("pub(super) const TABLES: &Tables<'_> = &Tables {");
        for field in ["states", "cells", "gotos", "rules", "terminals"] {
            lines.line(format!("{field}: &{},", field.to_uppercase()));
        }
        self.recovery(&mut lines, packed);
        lines.line("..Tables::EMPTY");
        lines.close("};");
        lines.close("}");
        lines.finish()
    }

    fn symbol(&self, symbol: runtime::SymbolId) -> &str {
        &self.names.constants[usize::from(symbol)]
    }

    fn states(&self, lines: &mut Lines, packed: &Packed) {
        let doc = "For each state: the symbol that enters it, where its row starts in CELLS, its action\n\
                   for terminals that the row lacks, and what to add to a nonterminal for its index in GOTOS.";
        array(lines, doc, "STATES", "State", packed.states.len(), |lines| {
            for (id, state) in self.table.state_ids().zip(&packed.states) {
                let row: String = if state.row == runtime::NO_ROW {
                    "NO_ROW".to_owned()
                } else {
                    state.row.to_string()
                };
                lines.line(self.state_comment(id));
                lines.line(format!(
                    "state({}, {row}, {}, {}),",
                    self.symbol(state.symbol),
                    action(state.default),
                    state.gotos
                ));
            }
        });
    }

    /// `// 4: expr: expr '+' . expr`
    pub(super) fn state_comment(&self, state: StateId) -> String {
        let kernel = &self.table.rows[state].state.kernel;
        let mut items: Vec<String> = kernel
            .iter()
            .take(MAX_ITEMS)
            .map(|&it| self.table.items.text(self.grammar, it))
            .collect();
        items.extend(
            (kernel.len() > MAX_ITEMS).then(|| format!("{} more", kernel.len() - MAX_ITEMS)),
        );
        comment(&format!("State {state}: {}", items.join("  |  ")))
    }

    fn cells(&self, lines: &mut Lines, packed: &Packed) {
        let doc = "ACTION, packed. A state's action on a terminal stands at the start of its row plus the\n\
                   terminal, if the cell there names that terminal.";
        if packed.cells.len() > MAX_NAMED_CELLS {
            let doc: String = format!(
                "{doc} The high half of a cell is the terminal. The low\nhalf is a state to shift, or 0x8000 plus a rule, or 0xF000 plus an entry."
            );
            return array(lines, &doc, "CELLS", "Cell", packed.cells.len(), |lines| {
                numbers(lines, &packed.cells, |line, cell| write!(line, " {cell:#010X},"));
            });
        }
        let mut owners: Vec<Vec<String>> = vec![Vec::new(); packed.cells.len()];
        for (number, state) in packed.states.iter().enumerate() {
            owners
                .get_mut(state.row as usize)
                .into_iter()
                .for_each(|states| states.push(number.to_string()));
        }
        array(lines, doc, "CELLS", "Cell", packed.cells.len(), |lines| {
            for (index, &cell) in packed.cells.iter().enumerate() {
                if cell == runtime::VACANT {
                    lines.line("VACANT,");
                    continue;
                }
                let (terminal, packed_action) = ((cell >> 16) as u16, cell as u16);
                let states: String =
                    crate::text::enumeration(&owners[index - usize::from(terminal)]);
                lines.line(format!(
                    "cell({}, {}), // {index}: in {states}",
                    self.symbol(terminal),
                    action(packed_action)
                ));
            }
        });
    }

    /// The fields of `Tables` that only some grammars need.
    fn recovery(&self, lines: &mut Lines, packed: &Packed) {
        let mut list = |field: &str, items: Vec<String>| {
            if !items.is_empty() {
                lines.open(format!("{field}: &["));
                items.iter().for_each(|item| lines.line(item));
                lines.close("],");
            }
        };
        list(
            "fallbacks",
            packed
                .fallbacks
                .iter()
                .map(|&(keyword, to)| format!("({}, {}),", self.symbol(keyword), self.symbol(to)))
                .collect(),
        );
        let entry =
            |((message, remedy), entry): (&(String, runtime::Remedy), &crate::grammar::Entry)| {
                let remedy: String = match *remedy {
                    runtime::Remedy::Insert(terminal) => {
                        format!("Insert({})", self.symbol(terminal))
                    }
                    other => format!("{other:?}"),
                };
                format!(
                    "Entry {{ message: {message:?}, remedy: Remedy::{remedy} }}, {}",
                    comment(&entry.name)
                )
            };
        list("entries", packed.entries.iter().zip(&self.grammar.entries).map(entry).collect());
        let phrases = packed.phrases.iter().map(|it| {
            format!(
                "Phrase {{ shown: {:?}, first: &{:?}, states: &{:?} }},",
                it.shown, it.first, it.states
            )
        });
        list("phrases", phrases.collect());
        let anchors = packed.anchors.iter().map(|(symbol, states)| {
            format!("Anchor {{ nonterminal: {}, states: &{states:?} }},", self.symbol(*symbol))
        });
        list("anchors", anchors.collect());
        let choice = |it: &crate::table::packed::Choice| {
            let actions: Vec<String> = it.actions.iter().copied().map(action).collect();
            format!(
                "Choice {{ state: {}, terminal: {}, actions: &[{}] }},",
                it.state,
                self.symbol(it.terminal),
                actions.join(", ")
            )
        };
        list("choices", packed.choices.iter().map(choice).collect());
        list("preferences", packed.preferences.iter().map(|it| format!("{it:?},")).collect());
        list("nonterminals", packed.nonterminals.iter().map(|it| format!("{it:?},")).collect());
        if self.is_glr() {
            lines.line(format!("max_forest: {},", packed.options.max_forest));
        }
        let Tables { max_depth, max_errors, error_rules, repair, .. } = packed.options;
        lines.line(format!("max_depth: {max_depth},"));
        lines.line(format!("max_errors: {max_errors},"));
        lines.line(format!("error_rules: {error_rules},"));
        lines.line(format!("repair: {repair},"));
    }
}

fn action(packed: runtime::PackedAction) -> String {
    match Action::unpack(packed) {
        Action::Shift(state) => format!("shift({state})"),
        Action::Reduce(rule) => format!("reduce({rule})"),
        Action::Entry(entry) => format!("entry({entry})"),
        Action::Split => "SPLIT".to_owned(),
        Action::Accept => "ACCEPT".to_owned(),
        Action::Reject => "REJECT".to_owned(),
    }
}

fn array(
    lines: &mut Lines,
    doc: &str,
    name: &str,
    element: &str,
    length: usize,
    elements: impl FnOnce(&mut Lines),
) {
    lines.line("");
    doc.lines().for_each(|line| lines.line(format!("/// {line}")));
    lines.open(format!("static {name}: [{element}; {length}] = ["));
    elements(lines);
    lines.close("];");
}

fn numbers<T>(lines: &mut Lines, all: &[T], write: fn(&mut String, &T) -> std::fmt::Result) {
    for (index, chunk) in all.chunks(NUMBERS_PER_LINE).enumerate() {
        let mut line: String = format!("/* {:6} */", index * NUMBERS_PER_LINE);
        // Writing to a `String` cannot fail.
        chunk.iter().for_each(|number| _ = write(&mut line, number));
        lines.line(line);
    }
}
