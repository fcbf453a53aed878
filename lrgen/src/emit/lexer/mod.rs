//! The module `lr_lexer`, which has the automaton of a grammar's patterns as code or as tables.

mod code;
mod data;
mod expected;
mod plan;

use super::identifiers::Unique;
use super::items;
use super::lines::Lines;
use super::names::Names;
use crate::grammar::{Grammar, SymbolId};
use crate::lexer::{Lexicon, Matcher, StateIndex, blanks};
use code::Vocabulary;
use codegen::Function;
use lrgen_runtime::__private::lex::{LexemeId, SKIPPED};

/// For functions that are too large to copy in a build that does not optimise.
pub const INLINED_IF_OPTIMISED: &str = "cfg_attr(not(debug_assertions), inline(always))";

/// `token_sets` are those that direct code lexes in place.
pub fn module(
    grammar: &Grammar,
    lexicon: &Lexicon,
    names: &Names,
    token_sets: &[Vec<SymbolId>],
) -> Lines {
    let description = &lexicon.description;
    let mut body = Lines::default();
    body.template("use super::lr_tables::*;\nuse ::lrgen_runtime::__private::lex::*;");
    if !description.is_plain() {
        body.line("use ::lrgen_runtime::__private::lex::{Effect::*, Instruction as Step};");
    }
    body.paragraph(Lines::of("pub(super) struct Lexer;"));
    let listed = listed_constants(lexicon, names);
    let mut constants = Lines::default();
    for (name, id) in listed.iter().zip(description.terminal_count..) {
        constants.line(format!("const {name}: LexemeId = {id};"));
    }
    let constant = |id: LexemeId| match usize::from(id).checked_sub(description.terminal_count) {
        Some(index) => listed[index].clone(),
        None if id == SKIPPED => "SKIPPED".to_owned(),
        None => names.constants[usize::from(id)].clone(),
    };
    let (mut methods, mut modes) = (methods(lexicon, names), Lines::default());
    for number in 0..description.modes.len() {
        let (functions, expected) = mode((grammar, lexicon), number, names, &constant, token_sets);
        modes.paragraph(functions);
        methods.paragraph(expected);
    }
    body.line("");
    body.block("impl Patterns for Lexer {", methods);
    body.paragraph(constants);
    body.paragraph(modes);

    let mut lines = Lines::default();
    lines.heading(
        "Lexer",
        "The automaton of the patterns. Each function reads `text` from `at` on, and returns the longest match.\n\
         `ended` is a match that the next byte does not go on with, and `complete` one that no byte could.\n\
         `stuck` is no match, and `or` then falls back on a shorter one.",
    );
    lines.line("#[allow(unused, unused_qualifications, clippy::all, clippy::pedantic)]");
    lines.block("mod lr_lexer {", body);
    lines
}

/// The names of the lexemes that do more than match.
fn listed_constants(lexicon: &Lexicon, names: &Names) -> Vec<String> {
    let (mut constants, mut taken) = (Vec::new(), Unique::default());
    for lexeme in lexicon.description.lexemes.iter().filter(|lexeme| !lexeme.is_plain()) {
        let stem = lexeme.token.map_or("_SKIP", |token| &names.constants[token]["T".len()..]);
        constants.push(taken.claim(format!("L{stem}")));
    }
    constants
}

/// The items of `impl Patterns` that every lexer has.
fn methods(lexicon: &Lexicon, names: &Names) -> Lines {
    let by_mode = |name: &str, result: &str, expression: &dyn Fn(usize) -> String| {
        let mut signature = Function::new(name);
        signature.attr(INLINED_IF_OPTIMISED).arg("mode", "ModeId").arg("text", "&[u8]");
        signature.arg("at", "usize").ret(result);
        let (last, mut body) = (lexicon.description.modes.len() - 1, Lines::default());
        if last == 0 {
            return items::function(&signature, Lines::of(expression(0)));
        }
        body.open("match mode {");
        for mode in 0..last {
            body.line(format!("{mode} => {},", expression(mode)));
        }
        body.line(format!("_ => {},", expression(last)));
        body.close("}");
        items::function(&signature, body)
    };
    let mut body = data::lexicon(lexicon, &names.constants);
    body.paragraph(by_mode("longest", "Match", &|mode| format!("mode_{mode}(text, at)")));
    body.paragraph(by_mode(
        "after_blanks",
        "usize",
        &|mode| match &blanks::of(lexicon, mode)[..] {
            [] => "at".to_owned(),
            blanks => format!("after_blanks(text, at, b\"{}\")", blanks.escape_ascii()),
        },
    ));
    body
}

/// The function `mode_N` with all that it needs, and the method `expected` if there are `token_sets`.
fn mode(
    (grammar, lexicon): (&Grammar, &Lexicon),
    number: usize,
    names: &Names,
    constant: &dyn Fn(LexemeId) -> String,
    token_sets: &[Vec<SymbolId>],
) -> (Lines, Lines) {
    let (plan, lexemes) = (plan::plan(lexicon, number), &lexicon.description.lexemes);
    let (table, keywords) = (format!("TABLE_{number}"), format!("KEYWORDS_{number}"));
    let (mut body, mut functions) =
        (Lines::of(format!("{table}.longest(text, at)")), Lines::default());
    let mut expected = Lines::default();
    if !plan.nodes.is_empty() {
        let function = |state: StateIndex| {
            let token = plan.nodes[state].purpose.and_then(|lexeme| lexemes[lexeme].token);
            format!("{}_{number}_{state}", token.map_or("skipped", |token| &names.locals[token]))
        };
        let mut initials = Vec::new();
        for matcher in plan.keywords.iter().map(|&keyword| &lexemes[keyword].matcher) {
            let first = matcher.literal().unwrap_or_default().as_bytes()[0];
            initials.push(first);
            if matches!(matcher, Matcher::LiteralOfAnyCase(_)) {
                initials.extend([first.to_ascii_lowercase(), first.to_ascii_uppercase()]);
            }
        }
        let vocabulary = Vocabulary {
            lexeme: constant,
            function: &function,
            keywords: &keywords,
            initials: &initials,
        };
        (body, functions) = code::write(&plan, &vocabulary);
        let mut or_ask = String::new();
        if plan.needs_table {
            or_ask = format!(".or_ask(&{table}, text, at)");
            body.line(format!("{or_ask} // It knows the characters beyond ASCII."));
        }
        if !token_sets.is_empty() {
            expected =
                expected::method((grammar, lexicon), (&plan, &vocabulary), token_sets, &or_ask);
        }
    }
    let mut signature = Function::new(format!("mode_{number}"));
    let name = super::lines::code_span(&lexicon.description.modes[number].name);
    signature.doc(format!("The start of a match in the mode {name}.")).attr(INLINED_IF_OPTIMISED);
    signature.arg("text", "&[u8]").arg("at", "usize").ret("Match");
    let mut lines = items::function(&signature, body);
    lines.paragraph(functions);
    if !plan.keywords.is_empty() {
        lines.paragraph(data::keywords(&keywords, lexicon, &plan.keywords, constant));
    }
    if plan.needs_table {
        lines.paragraph(data::table(&table, &lexicon.tables[number]));
    }
    (lines, expected)
}
