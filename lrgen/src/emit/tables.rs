//! The packed tables as Rust, in a module of their own.

use super::lines::{Lines, comment};
use super::names::Names;
use crate::automaton::StateId;
use crate::grammar::{Grammar, RuleId};
use crate::lists::CollectVec;
use crate::table::Table;
use crate::table::packed::{Choice, Packed};
use crate::table::phrases::Phrase;
use crate::text::enumeration;
use lrgen_runtime::__private as runtime;
use runtime::{Action, Tables};

/// The most cells that are written with names, one to a line. rustc evaluates each such line.
const MAX_NAMED_CELLS: usize = 3000;
/// A state's comment has as many kernel items as fit this many characters, and at least one.
const MAX_ITEMS_WIDTH: usize = 78;
const MAX_RIGHTS_IN_LINE: usize = 24;
/// The most characters of a line of numbers.
const MAX_NUMBERS_WIDTH: usize = 92;

pub fn module(grammar: &Grammar, table: &Table, packed: &Packed, names: &Names) -> Lines {
    let mut module = Lines::default();
    let lines = &mut module;
    lines.heading(
            "Tables",
            "ACTION and GOTO as the parser reads them. To save space, a row of ACTION leaves out its default action,\n\
             equal rows are stored once, and the rows are laid over one another so that they fill each other's gaps.",
        );
    lines.line("#[allow(unused, unused_qualifications, clippy::all, clippy::pedantic)]");
    lines.open("mod lr_tables {");
    lines.line("use ::lrgen_runtime::__private::*;");
    constants(lines, grammar, names);
    states(lines, grammar, table, packed, names);
    cells(lines, packed, names);
    let doc = "GOTO. From a state, a nonterminal leads to GOTOS[the state's offset + the nonterminal].\n\
                   The parser never reads a gap. A comment gives the index at the start of each line.";
    array(lines, doc, "GOTOS", "StateId", packed.gotos.len(), |lines| {
        lines.append(numbers(packed.gotos.len(), &|at| {
            format!("{:5}", packed.gotos[at].unwrap_or(0))
        }));
    });
    rules(lines, grammar, packed, names);
    terminals(lines, packed);
    lines.line("");
    lines.open("pub(super) const TABLES: &Tables<'_> = &Tables {");
    lines.line(
        "states: &STATES, cells: &CELLS, gotos: &GOTOS, rules: &RULES, terminals: &TERMINALS,",
    );
    recovery_fields(lines, grammar, packed, names);
    glr_fields(lines, grammar, packed, names);
    lines.line("..Tables::EMPTY");
    lines.close("};");
    lines.close("}");
    module
}

fn constants(lines: &mut Lines, grammar: &Grammar, names: &Names) {
    lines.line("");
    lines.comment("The terminals (T_) and the nonterminals (N_). Every grammar has yacc's `error`, used or not.");
    for (index, constant) in names.constants.iter().enumerate() {
        let symbol = &grammar.symbols[index];
        let is_only_precedence = symbol.precedence.is_some() && !symbol.is_token;
        let remark = if is_only_precedence { ", which only names a precedence" } else { "" };
        let name = comment(&format!("{}{remark}", symbol.name));
        lines.line(format!("pub(super) const {constant}: SymbolId = {index}; {name}"));
    }
    if names.entries.is_empty() {
        return;
    }
    lines.line("");
    lines.line(
            "/// The `%error` lines as actions, numbered in the order of the grammar and of `TABLES.entries`.",
        );
    lines.open("mod entry {");
    for (index, name) in names.entries.iter().enumerate() {
        lines
            .line(format!("pub(super) const {name}: super::PackedAction = super::entry({index});"));
    }
    lines.close("}");
}

fn rules(lines: &mut Lines, grammar: &Grammar, packed: &Packed, names: &Names) {
    let doc = "Each rule's left side, and the number of symbols on its right.";
    array(lines, doc, "RULES", "Rule", packed.rules.len(), |lines| {
        for (index, rule) in packed.rules.iter().enumerate() {
            let text = comment(&format!("{index}: {}", grammar.rule_text(RuleId::new(index))));
            lines.line(format!("rule({}, {}), {text}", constant(names, rule.lhs), rule.length));
        }
    });
}

fn action(names: &Names, packed: runtime::PackedAction) -> String {
    match Action::unpack(packed) {
        Action::Shift(state) => format!("shift({state})"),
        Action::Reduce(rule) => format!("reduce({rule})"),
        Action::Entry(entry) => format!("entry::{}", names.entries[usize::from(entry)]),
        Action::Split => "SPLIT".to_owned(),
        Action::Accept => "ACCEPT".to_owned(),
        Action::Reject => "REJECT".to_owned(),
    }
}

fn constant<'a>(names: &'a Names, symbol: runtime::SymbolId) -> &'a str {
    &names.constants[usize::from(symbol)]
}

fn states(lines: &mut Lines, grammar: &Grammar, table: &Table, packed: &Packed, names: &Names) {
    let doc = "state(the symbol that leads to it, where its row starts in CELLS, its default action, its offset in GOTOS).\n\
                   No symbol leads to a start state, which has T_END. An offset may be negative, and is 0 if the state has no GOTO.\n\
                   A state with NO_ROW reduces without reading a token. REJECT is a syntax error without an entry. In the\n\
                   comments, a dot marks how far the parser has come in a rule.";
    array(lines, doc, "STATES", "State", packed.states.len(), |lines| {
        for (id, state) in table.state_ids().zip(&packed.states) {
            let row = if state.row == runtime::NO_ROW {
                "NO_ROW".to_owned()
            } else {
                state.row.to_string()
            };
            lines.line(state_comment(grammar, table, id, MAX_ITEMS_WIDTH));
            lines.line(format!(
                "state({}, {row}, {}, {}),",
                constant(names, state.symbol),
                action(names, state.default),
                state.gotos
            ));
        }
    });
}

/// `// State 4: expr: expr '+' . expr`, with the items that fit `width`.
pub fn state_comment(grammar: &Grammar, table: &Table, state: StateId, width: usize) -> String {
    let kernel = &table.rows[state].state.kernel;
    let mut text = table.items.text(grammar, kernel[0]);
    for (index, &item) in kernel.iter().enumerate().skip(1) {
        let item = table.items.text(grammar, item);
        if text.len() + item.len() > width {
            text += &format!("  |  and {} more", kernel.len() - index);
            break;
        }
        text += &format!("  |  {item}");
    }
    comment(&format!("State {state}: {text}"))
}

fn cells(lines: &mut Lines, packed: &Packed, names: &Names) {
    let doc = "ACTION. A state's action on a terminal is CELLS[the start of its row + the terminal], if that cell\n\
                   names the terminal. Otherwise it is the state's default action.";
    if packed.cells.len() > MAX_NAMED_CELLS {
        let doc = format!(
            "{doc} The high half of a cell is the\nterminal. The low half is a state to shift, or 0x8000 plus a rule, or 0xF000 plus an entry."
        );
        return array(lines, &doc, "CELLS", "Cell", packed.cells.len(), |lines| {
            lines.append(numbers(packed.cells.len(), &|at| format!(" {:#010X}", packed.cells[at])));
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
                constant(names, terminal),
                action(names, packed_action)
            ));
        }
    });
}

fn recovery_fields(lines: &mut Lines, grammar: &Grammar, packed: &Packed, names: &Names) {
    let remark = "The right sides of the rules, by which recovery finishes a text.";
    match &packed.rights[..] {
        [] => {}
        few if few.len() <= MAX_RIGHTS_IN_LINE => {
            lines.line(format!("// {remark}"));
            lines.line(format!("rights: &{few:?},"));
        }
        many => {
            lines.line(format!("rights: &[ // {remark}"));
            lines.indented(numbers(many.len(), &|at| format!("{:6}", many[at])));
            lines.line("],");
        }
    }
    let made_up = packed.placeholders.iter().map(|&it| constant(names, it).to_owned());
    rows(lines, "placeholders", "The nonterminals that recovery can make up.", made_up);
    let cell =
        |&(state, terminal): &(u16, u16)| format!("({state}, {})", constant(names, terminal));
    rows(
        lines,
        "unchained",
        "The cells that `%nonassoc` makes errors.",
        packed.unchained.iter().map(cell),
    );
    list(lines, "fallbacks", &packed.fallbacks, |&(keyword, identifier)| {
        format!("({}, {}),", constant(names, keyword), constant(names, identifier))
    });
    let entries = packed.entries.iter().zip(&grammar.entries).collect_vec();
    list(lines, "entries", &entries, |((message, remedy), entry)| {
        let remedy = match *remedy {
            runtime::Remedy::Insert(terminal) => format!("Insert({})", constant(names, terminal)),
            runtime::Remedy::Replace(terminal) => format!("Replace({})", constant(names, terminal)),
            other => format!("{other:?}"),
        };
        let name = comment(&entry.name);
        format!("Entry {{ message: {message:?}, remedy: Remedy::{remedy} }}, {name}")
    });
    list(lines, "phrases", &packed.phrases, |Phrase { shown, first, states }| {
        format!("Phrase {{ shown: {shown:?}, first: &{first:?}, states: &{states:?} }},")
    });
    list(lines, "anchors", &packed.anchors, |(symbol, states)| {
        format!("Anchor {{ nonterminal: {}, states: &{states:?} }},", constant(names, *symbol))
    });
    let covers = packed.covers.iter().map(|it| format!("{it:?}"));
    rows(
        lines,
        "covers",
        "For each rule that `lr.lookahead` has added: whose action it runs, and how many tokens late.",
        covers,
    );
    list(lines, "classes", &packed.classes, |(shown, members)| {
        let members = members.iter().map(|&it| constant(names, it)).collect_vec();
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
        format!("({}, {})", constant(names, opener), constant(names, closer))
    };
    rows(lines, "brackets", "Each opener with its closer.", packed.brackets.iter().map(pair));
    let (own, usual) = (packed.options, Tables::EMPTY);
    let options = [
        (own.max_depth != usual.max_depth, format!("max_depth: {},", own.max_depth)),
        (own.max_errors != usual.max_errors, format!("max_errors: {},", own.max_errors)),
        (own.error_rules, "error_rules: true, // A rule holds `error`.".to_owned()),
        (!own.repair, "repair: false, // Recovery inserts and deletes no tokens.".to_owned()),
    ];
    for (_, field) in options.into_iter().filter(|option| option.0) {
        lines.line(field);
    }
}

fn glr_fields(lines: &mut Lines, grammar: &Grammar, packed: &Packed, names: &Names) {
    list(lines, "choices", &packed.choices, |Choice { state, terminal, actions }| {
        let actions = actions.iter().map(|&it| action(names, it)).collect_vec();
        let (terminal, actions) = (constant(names, *terminal), actions.join(", "));
        format!("Choice {{ state: {state}, terminal: {terminal}, actions: &[{actions}] }},")
    });
    list(lines, "preferences", &packed.preferences, |it| format!("{it:?},"));
    list(lines, "nonterminals", &packed.nonterminals, |it| format!("{it:?},"));
    if grammar.settings.is_glr {
        lines.line(format!("max_forest: {},", packed.options.max_forest));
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
    /// The items stand in the module, in the struct and in the field's list.
    const DEPTH: usize = 3;
    let items = items.collect_vec();
    if items.len() > ITEMS_PER_LINE {
        lines.open(format!("{field}: &[ // {remark}"));
        let items = items.iter().map(|item| format!("{item},")).collect_vec();
        for row in super::layout::fill(DEPTH, items.iter().map(String::as_str)) {
            lines.line(row);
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

/// `count` numbers of one width, in lines that start with the index of their first.
pub fn numbers(count: usize, number: &dyn Fn(usize) -> String) -> Lines {
    let mut lines = Lines::default();
    let is_narrow = count > 0 && 10 * (number(0).len() + 1) <= MAX_NUMBERS_WIDTH;
    // With ten or five, the index of a number is easy to count from that of its line.
    let per_line = if is_narrow { 10 } else { 5 };
    for first in (0..count).step_by(per_line) {
        let mut line = format!("/* {first:6} */");
        for index in first..count.min(first + per_line) {
            line += &number(index);
            line.push(',');
        }
        lines.verbatim(line);
    }
    lines
}
