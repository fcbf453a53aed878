//! The packed tables as Rust, in a module of their own.

use super::{Emitter, Lines, comment};
use crate::automaton::StateId;
use crate::grammar::RuleId;
use crate::table::packed::{Choice, Packed, Phrase};
use crate::text::enumeration;
use lrgen_runtime::__private as runtime;
use runtime::{Action, Tables};
use std::fmt::Write;

/// The most cells that are written with names, one to a line. rustc evaluates each such line.
const MAX_NAMED_CELLS: usize = 3000;
/// The most kernel items in a state's comment. That is all of them for four operators.
const MAX_ITEMS: usize = 5;
/// With ten, the index of a number is easy to count from that of its line.
const NUMBERS_PER_LINE: usize = 10;

impl Emitter<'_> {
    pub(super) fn tables(&self, lines: &mut Lines, packed: &Packed) {
        lines.heading(
            "Tables",
            "ACTION and GOTO as the parser reads them. To save space, a row of ACTION leaves out its default action,\n\
             equal rows are stored once, and the rows are laid over one another so that they fill each other's gaps.",
        );
        lines.line("#[allow(unused, non_upper_case_globals, unused_qualifications, clippy::all, clippy::pedantic)]");
        lines.open("mod lr_tables {");
        lines.line("use ::lrgen_runtime::__private::*;");
        self.constants(lines);
        self.states(lines, packed);
        self.cells(lines, packed);
        let doc = "GOTO. From a state, a nonterminal leads to GOTOS[the state's offset + the nonterminal].\n\
                   The parser never reads a gap. A comment gives the index at the start of each line.";
        array(lines, doc, "GOTOS", "StateId", packed.gotos.len(), |lines| {
            numbers(lines, &packed.gotos, |line, target| {
                write!(line, "{:5},", target.unwrap_or(0))
            });
        });
        self.rules(lines, packed);
        terminals(lines, packed);
        lines.line("");
        lines.open("pub(super) const TABLES: &Tables<'_> = &Tables {");
        for field in ["states", "cells", "gotos", "rules", "terminals"] {
            lines.line(format!("{field}: &{},", field.to_uppercase()));
        }
        self.recovery_fields(lines, packed);
        self.glr_fields(lines, packed);
        lines.line("..Tables::EMPTY");
        lines.close("};");
        lines.close("}");
    }

    fn constants(&self, lines: &mut Lines) {
        lines.line("");
        lines.comment("The terminals (T_) and the nonterminals (N_). Every grammar has yacc's `error`, used or not.");
        for (index, constant) in self.names.constants.iter().enumerate() {
            let symbol = &self.grammar.symbols[index];
            let is_only_precedence = symbol.precedence.is_some() && !symbol.is_token;
            let remark = if is_only_precedence { ", which only names a precedence" } else { "" };
            let name = comment(&format!("{}{remark}", symbol.name));
            lines.line(format!("pub(super) const {constant}: SymbolId = {index}; {name}"));
        }
        if self.names.entries.is_empty() {
            return;
        }
        lines.line("");
        lines.line(
            "/// The `%error` lines as actions, numbered in the order of the grammar and of `TABLES.entries`.",
        );
        lines.open("mod entry {");
        for (index, name) in self.names.entries.iter().enumerate() {
            lines.line(format!(
                "pub(super) const {name}: super::PackedAction = super::entry({index});"
            ));
        }
        lines.close("}");
    }

    fn rules(&self, lines: &mut Lines, packed: &Packed) {
        let doc = "Each rule's left side, and the number of symbols on its right.";
        array(lines, doc, "RULES", "Rule", packed.rules.len(), |lines| {
            for (index, rule) in packed.rules.iter().enumerate() {
                let text =
                    comment(&format!("{index}: {}", self.grammar.rule_text(RuleId::new(index))));
                lines.line(format!("rule({}, {}), {text}", self.symbol(rule.lhs), rule.length));
            }
        });
    }

    fn action(&self, packed: runtime::PackedAction) -> String {
        match Action::unpack(packed) {
            Action::Shift(state) => format!("shift({state})"),
            Action::Reduce(rule) => format!("reduce({rule})"),
            Action::Entry(entry) => format!("entry::{}", self.names.entries[usize::from(entry)]),
            Action::Split => "SPLIT".to_owned(),
            Action::Accept => "ACCEPT".to_owned(),
            Action::Reject => "REJECT".to_owned(),
        }
    }

    fn symbol(&self, symbol: runtime::SymbolId) -> &str {
        &self.names.constants[usize::from(symbol)]
    }

    fn states(&self, lines: &mut Lines, packed: &Packed) {
        let doc = "state(the symbol that leads to it, where its row starts in CELLS, its default action, its offset in GOTOS).\n\
                   No symbol leads to a start state, which has T_END. An offset may be negative, and is 0 if the state has no GOTO.\n\
                   A state with NO_ROW reduces without reading a token. REJECT is a syntax error without an entry. In the\n\
                   comments, a dot marks how far the parser has come in a rule.";
        array(lines, doc, "STATES", "State", packed.states.len(), |lines| {
            for (id, state) in self.table.state_ids().zip(&packed.states) {
                let row = if state.row == runtime::NO_ROW {
                    "NO_ROW".to_owned()
                } else {
                    state.row.to_string()
                };
                lines.line(self.state_comment(id));
                lines.line(format!(
                    "state({}, {row}, {}, {}),",
                    self.symbol(state.symbol),
                    self.action(state.default),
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
        if kernel.len() > MAX_ITEMS {
            items.push(format!("and {} more", kernel.len() - MAX_ITEMS));
        }
        comment(&format!("State {state}: {}", items.join("  |  ")))
    }

    fn cells(&self, lines: &mut Lines, packed: &Packed) {
        let doc = "ACTION. A state's action on a terminal is CELLS[the start of its row + the terminal], if that cell\n\
                   names the terminal. Otherwise it is the state's default action.";
        if packed.cells.len() > MAX_NAMED_CELLS {
            let doc = format!(
                "{doc} The high half of a cell is the terminal. The low\nhalf is a state to shift, or 0x8000 plus a rule, or 0xF000 plus an entry."
            );
            return array(lines, &doc, "CELLS", "Cell", packed.cells.len(), |lines| {
                numbers(lines, &packed.cells, |line, cell| write!(line, " {cell:#010X},"));
            });
        }
        let mut owners = vec![Vec::new(); packed.cells.len()];
        for (number, state) in packed.states.iter().enumerate() {
            if let Some(states) = owners.get_mut(state.row as usize) {
                states.push(number.to_string());
            }
        }
        array(lines, doc, "CELLS", "Cell", packed.cells.len(), |lines| {
            for (index, &cell) in packed.cells.iter().enumerate() {
                if cell == runtime::VACANT {
                    lines.line(format!("VACANT, // [{index}] a gap"));
                    continue;
                }
                let (terminal, packed_action) = ((cell >> 16) as u16, cell as u16);
                let owners = &owners[index - usize::from(terminal)];
                let states = format!(
                    "state{} {}",
                    if owners.len() == 1 { "" } else { "s" },
                    enumeration(owners)
                );
                lines.line(format!(
                    "cell({}, {}), // [{index}] {states}",
                    self.symbol(terminal),
                    self.action(packed_action)
                ));
            }
        });
    }

    fn recovery_fields(&self, lines: &mut Lines, packed: &Packed) {
        list(lines, "fallbacks", &packed.fallbacks, |&(keyword, identifier)| {
            format!("({}, {}),", self.symbol(keyword), self.symbol(identifier))
        });
        let entries = Vec::from_iter(packed.entries.iter().zip(&self.grammar.entries));
        list(lines, "entries", &entries, |((message, remedy), entry)| {
            let remedy = match *remedy {
                runtime::Remedy::Insert(terminal) => format!("Insert({})", self.symbol(terminal)),
                runtime::Remedy::Replace(terminal) => format!("Replace({})", self.symbol(terminal)),
                other => format!("{other:?}"),
            };
            let name = comment(&entry.name);
            format!("Entry {{ message: {message:?}, remedy: Remedy::{remedy} }}, {name}")
        });
        list(lines, "phrases", &packed.phrases, |Phrase { shown, first, states }| {
            format!("Phrase {{ shown: {shown:?}, first: &{first:?}, states: &{states:?} }},")
        });
        list(lines, "anchors", &packed.anchors, |(symbol, states)| {
            format!("Anchor {{ nonterminal: {}, states: &{states:?} }},", self.symbol(*symbol))
        });
        let covers = packed.covers.iter().map(|it| format!("{it:?}"));
        rows(
            lines,
            "covers",
            "For each rule that `lr.lookahead` has added: whose action it runs, and how many tokens late.",
            covers,
        );
        list(lines, "classes", &packed.classes, |(shown, members)| {
            let members: Vec<&str> = members.iter().map(|&it| self.symbol(it)).collect();
            format!("Class {{ shown: {shown:?}, members: &[{}] }},", members.join(", "))
        });
        let parts = packed.parts.iter().map(|(part, text)| format!("(Part::{part:?}, {text:?})"));
        rows(
            lines,
            "parts",
            "For each terminal, what it does in the rules and a spelling. Repairs are guessed from these.",
            parts,
        );
        let pair = |&(opener, closer): &(u16, u16)| {
            format!("({}, {})", self.symbol(opener), self.symbol(closer))
        };
        rows(lines, "brackets", "Each opener with its closer.", packed.brackets.iter().map(pair));
        let Tables { max_depth, max_errors, error_rules, repair, .. } = packed.options;
        lines.template(format!(
            "max_depth: {max_depth}, // The most symbols on the stack.\n\
             max_errors: {max_errors}, // The most errors that one parse reports.\n\
             error_rules: {error_rules}, // Whether a rule holds `error`.\n\
             repair: {repair}, // Whether recovery may search for tokens to insert and delete."
        ));
    }

    fn glr_fields(&self, lines: &mut Lines, packed: &Packed) {
        list(lines, "choices", &packed.choices, |Choice { state, terminal, actions }| {
            let actions: Vec<String> = actions.iter().map(|&it| self.action(it)).collect();
            let (terminal, actions) = (self.symbol(*terminal), actions.join(", "));
            format!("Choice {{ state: {state}, terminal: {terminal}, actions: &[{actions}] }},")
        });
        list(lines, "preferences", &packed.preferences, |it| format!("{it:?},"));
        list(lines, "nonterminals", &packed.nonterminals, |it| format!("{it:?},"));
        if self.is_glr() {
            lines.line(format!("max_forest: {},", packed.options.max_forest));
        }
    }
}

fn terminals(lines: &mut Lines, packed: &Packed) {
    let doc = "terminal(its name in the grammar, its name in messages, whether recovery can insert it). A Literal has one\n\
               spelling, a Placeholder stands for text that is not known, and Never is not inserted.";
    array(lines, doc, "TERMINALS", "Terminal<'_>", packed.terminals.len(), |lines| {
        for terminal in &packed.terminals {
            let (name, shown, insertion) = (&terminal.name, &terminal.shown, terminal.insertion);
            lines.line(format!("terminal({name:?}, {shown:?}, Insertion::{insertion:?}),"));
        }
    });
}

/// A field of `Tables` that holds a slice. An empty one is left to `..Tables::EMPTY`.
fn list<T>(lines: &mut Lines, field: &str, items: &[T], line: impl Fn(&T) -> String) {
    if items.is_empty() {
        return;
    }
    lines.open(format!("{field}: &["));
    for item in items {
        lines.line(line(item));
    }
    lines.close("],");
}

/// Like [`list`], for short items.
fn rows(lines: &mut Lines, field: &str, remark: &str, items: impl Iterator<Item = String>) {
    const ITEMS_PER_LINE: usize = 5;
    let items: Vec<String> = items.collect();
    if items.len() > ITEMS_PER_LINE {
        lines.open(format!("{field}: &[ // {remark}"));
        for row in items.chunks(ITEMS_PER_LINE) {
            lines.line(row.join(", ") + ",");
        }
        lines.close("],");
    } else if !items.is_empty() {
        lines.line(format!("{field}: &[{}], // {remark}", items.join(", ")));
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
    for line in doc.lines() {
        lines.line(format!("/// {line}"));
    }
    lines.open(format!("static {name}: [{element}; {length}] = ["));
    elements(lines);
    lines.close("];");
}

fn numbers<T>(lines: &mut Lines, all: &[T], write: fn(&mut String, &T) -> std::fmt::Result) {
    for (index, chunk) in all.chunks(NUMBERS_PER_LINE).enumerate() {
        let mut line = format!("/* {:6} */", index * NUMBERS_PER_LINE);
        for number in chunk {
            // Writing to a `String` cannot fail.
            _ = write(&mut line, number);
        }
        lines.line(line);
    }
}
