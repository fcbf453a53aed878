//! The constants of the module `lr_lexer`: the lexicon, and each mode's table and keywords.

use crate::emit::lines::Lines;
use crate::emit::tables::numbers;
use crate::lexer::{Lexicon, Matcher, PackedTable};
use crate::lists::CollectVec;
use lrgen_runtime::__private::TerminalId;
use lrgen_runtime::__private::lex::{self as runtime, LexemeId};

/// A table of keywords has at least this many slots for each, so that most lookups probe one.
const SLOTS_PER_KEYWORD: usize = 4;

/// The item `LEXICON` of `impl Patterns`. `constants` has one for each terminal.
pub fn lexicon(lexicon: &Lexicon, constants: &[String]) -> Lines {
    const HEAD: &str = "const LEXICON: &'static Lexicon<'static> = &Lexicon {";
    let lists = lexicon.lists();
    let packed = lists.lexicon();
    if lexicon.description.is_plain() {
        return Lines::of(format!(
            "{HEAD} first_listed: {}, ..Lexicon::EMPTY }};",
            packed.first_listed
        ));
    }
    let name = |terminal: TerminalId| constants[usize::from(terminal)].as_str();
    let mut lines = Lines::default();
    lines.open(HEAD);
    lines.line(format!("first_listed: {},", packed.first_listed));
    lines.open("lexemes: &[");
    for (lexeme, id) in packed.lexemes.iter().zip(packed.first_listed..) {
        let runtime::Lexeme { terminal, alias, effect, tail, .. } = lexeme;
        let terminal = terminal.map_or("None".to_owned(), |it| format!("Some({})", name(it)));
        let tail = tail.map_or("None".to_owned(), |runtime::Tail { closer, group_offsets, nests, opener }| {
            let opener = opener.iter().map(|it| format!("Step::{it:?}")).collect_vec().join(", ");
            format!("Some(Tail {{ closer: {closer:?}, group_offsets: &{group_offsets:?}, nests: {nests}, opener: &[{opener}] }})")
        });
        lines.line(format!("lexeme({terminal}, {alias:?}, {effect:?}, {tail}), // {id}"));
    }
    lines.close("],");
    lines.line(format!("modes: &{:?},", packed.modes));
    lines.line(format!("start: {},", packed.start));
    if let Some(layout) = &packed.layout {
        let [newline, indent, dedent] = [layout.newline, layout.indent, layout.dedent].map(name);
        let list = |terminals: &[TerminalId]| {
            terminals.iter().map(|&it| name(it)).collect_vec().join(", ")
        };
        let [openers, closers, heads, starts] =
            [layout.openers, layout.closers, layout.block_heads, layout.block_starts].map(list);
        lines.template(&format!(
            "layout: Some(Layout {{
    newline: {newline},
    indent: {indent},
    dedent: {dedent},
    openers: &[{openers}],
    closers: &[{closers}],
    block_heads: &[{heads}], // An indented block may follow these.
    block_starts: &[{starts}], // A line that starts with one of these should end with one of those.
}}),"
        ));
    }
    lines.line(format!("max_depth: {},", packed.max_depth));
    lines.line("..Lexicon::EMPTY");
    lines.close("};");
    lines
}

pub fn table(name: &str, table: &PackedTable) -> Lines {
    let mut lines = Lines::default();
    lines.template(
        "/// The whole automaton: for each state the lexeme that wins there, and where its edges start. An edge is
/// its first and its last byte, and in 16 bits the state that it leads to.",
    );
    lines.open(format!("static {name}: Table<'_> = Table {{"));
    let fields = [
        ("winners", numbers(table.winners.len(), &|at| format!("{:5}", table.winners[at]))),
        ("offsets", numbers(table.offsets.len(), &|at| format!("{:5}", table.offsets[at]))),
        ("edges", numbers(table.edges.len(), &|at| format!(" {:#010X}", table.edges[at]))),
        ("rivals", numbers(table.rivals.len(), &|at| format!("{:5}", table.rivals[at]))),
    ];
    for (field, numbers) in fields {
        if numbers.is_empty() {
            lines.line(format!("{field}: &[],"));
            continue;
        }
        lines.line(format!("{field}: &["));
        lines.indented(numbers);
        lines.line("],");
    }
    lines.close("};");
    lines
}

/// `keywords` are indexes of lexemes.
pub fn keywords(
    name: &str,
    lexicon: &Lexicon,
    keywords: &[usize],
    constant: &dyn Fn(LexemeId) -> String,
) -> Lines {
    let slots = (SLOTS_PER_KEYWORD * keywords.len()).next_power_of_two();
    let mut lines = Lines::of("/// A match that is spelt like one of these is that keyword.");
    lines.open(format!("static {name}: Keywords<{slots}> = Keywords::new(&["));
    for &keyword in keywords {
        let matcher = &lexicon.description.lexemes[keyword].matcher;
        let maker = if matches!(matcher, Matcher::Literal(_)) { "exact" } else { "in_any_case" };
        let text = matcher.literal().unwrap_or_default().as_bytes().escape_ascii();
        lines.line(format!("Keyword::{maker}({}, b\"{text}\"),", constant(lexicon.ids[keyword])));
    }
    lines.close("]);");
    lines
}
