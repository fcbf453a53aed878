//! The lexer of a grammar that needs the runtime's scanner: for modes, layout, `until` and the like.
//!
//! Each mode is a private logos enum whose variants are the numbers of its lexemes. `Token` is then made
//! from a terminal and its text, by a plain function.

use super::lexer::{Value, arguments};
use super::{ALLOWED, Emitter, INLINED_IF_OPTIMISED, Lines, comment};
use crate::grammar::{Lexeme, Lexicon, Maker, Matcher};
use crate::rust_type::INPUT;
use crate::table::lexicon::PackedLexicon;
use lrgen_runtime::__private::TerminalId;
use lrgen_runtime::__private::lex as runtime;

impl Emitter<'_> {
    pub(super) fn scanner(&self, lines: &mut Lines, lexicon: &Lexicon) {
        lines.line("");
        lines.comment(
            "Each mode is an enum, whose variants are the numbers of its patterns in LEXICON. logos finds the\n\
             longest match. The runtime then does what LEXICON says, and calls `lr_token` with the text.",
        );
        lines.line(ALLOWED);
        lines.open("mod lr_lexer {");
        lines.template(
            "use super::lr_tables::*;
use ::lrgen_runtime::__private as lr;
use ::lrgen_runtime::__private::lex::{Effect::*, Instruction::*, *};",
        );
        let mut arms = Lines::default();
        for number in 0..lexicon.modes.len() {
            self.mode(lines, lexicon, number);
            self.mode_function(lines, lexicon, number);
            arms.line(format!("{number} => mode{number}(input, offset, extent),"));
        }
        arms.line("_ => lr::Lexed::End,");
        lines.line("");
        lines.line(INLINED_IF_OPTIMISED);
        let input = self.grammar.input_type();
        lines.open(format!("pub(super) fn longest(mode: ModeId, input: &{input}, offset: usize, extent: Extent) -> lr::Lexed<LexemeId> {{"));
        lines.block("match mode {", arms);
        lines.close("}");
        let packed = PackedLexicon::new(self.grammar, lexicon);
        self.lexicon(lines, &packed.views().lexicon());
        lines.close("}");
        self.token_function(lines);
    }

    fn mode(&self, lines: &mut Lines, lexicon: &Lexicon, number: usize) {
        let priority = |index: usize| lexicon.lexemes.len() - index;
        // `$comments` needs to see each match.
        let is_skipped = |lexeme: &Lexeme| {
            lexeme.token.is_none() && lexeme.is_plain() && !self.grammar.reads_comments()
        };
        lines.line("");
        lines.line(comment(&format!("The mode `{}`.", lexicon.modes[number].name)));
        lines.line("#[derive(::lrgen_runtime::logos::Logos)]");
        let bytes = if self.grammar.settings.bytes.is_some() { ", utf8 = false" } else { "" };
        lines.line(format!("#[logos(crate = ::lrgen_runtime::logos{bytes})]"));
        for (index, lexeme) in lexicon.in_mode(number).filter(|it| is_skipped(it.1)) {
            lines.line(format!(
                "#[logos(skip({}))]",
                arguments(&lexeme.matcher, priority(index), "")
            ));
        }
        lines.open(format!("enum Mode{number} {{"));
        for (index, lexeme) in lexicon.in_mode(number).filter(|it| !is_skipped(it.1)) {
            let attribute =
                if matches!(lexeme.matcher, Matcher::Pattern(_)) { "regex" } else { "token" };
            let (arguments, location) =
                (arguments(&lexeme.matcher, priority(index), ""), self.location(lexeme.span.start));
            lines.line(format!("#[{attribute}({arguments})] L{index} = {index}, // {location}"));
        }
        if lexicon.in_mode(number).all(|it| is_skipped(it.1)) {
            lines.line("Never,");
        }
        lines.close("}");
    }

    fn lexicon(&self, lines: &mut Lines, lexicon: &runtime::Lexicon) {
        let name = |terminal: TerminalId| self.names.constants[usize::from(terminal)].as_str();
        let list = |terminals: &[TerminalId]| {
            terminals.iter().map(|&it| name(it)).collect::<Vec<_>>().join(", ")
        };
        lines.line("");
        lines.open("pub(super) const LEXICON: &Lexicon<'_> = &Lexicon {");
        lines.open("lexemes: &[");
        for (index, runtime::Lexeme { terminal, alias, effect, tail, rivals }) in
            lexicon.lexemes.iter().enumerate()
        {
            let terminal = terminal.map_or("None".to_owned(), |it| format!("Some({})", name(it)));
            let tail = tail.map_or("None".to_owned(), |runtime::Tail { closer, group_offsets, nests, opener }| {
                format!("Some(Tail {{ closer: {closer:?}, group_offsets: &{group_offsets:?}, nests: {nests}, opener: &{opener:?} }})")
            });
            lines.line(format!("Lexeme {{ terminal: {terminal}, alias: {alias:?}, effect: {effect:?}, tail: {tail}, rivals: {rivals:?} }}, // {index}"));
        }
        lines.close("],");
        lines.line(format!("modes: &{:?},", lexicon.modes));
        lines.line(format!("start: {},", lexicon.start));
        if let Some(layout) = &lexicon.layout {
            let [newline, indent, dedent] =
                [layout.newline, layout.indent, layout.dedent].map(name);
            let [openers, closers, heads, starts] =
                [layout.openers, layout.closers, layout.block_heads, layout.block_starts].map(list);
            lines.template(format!(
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
        lines.line(format!("max_depth: {},", lexicon.max_depth));
        lines.line("..Lexicon::EMPTY");
        lines.close("};");
    }

    fn token_function(&self, lines: &mut Lines) {
        let grammar = self.grammar;
        let (generics, input) = (grammar.lexer_generics().declaration(), grammar.input_type());
        let mut parameters = String::new();
        for index in grammar.lexer_parameters() {
            parameters += &format!(
                ", {}: &{}",
                self.parameter(index).field,
                self.parameter(index).field_type
            );
        }
        lines.line("");
        lines.line(ALLOWED);
        lines.line(INLINED_IF_OPTIMISED);
        lines.open(format!(
            "fn lr_token{generics}(terminal: lr::TerminalId, text: &{INPUT} {input}{parameters}) -> lr::Result<{}, ::lrgen_runtime::LexError> {{",
            self.token_type()
        ));
        lines.open("lr::Ok(match terminal {");
        for token in
            grammar.lexed_tokens().filter(|&it| grammar.symbols[it].maker != Maker::External)
        {
            let value = grammar.payload(token).map_or(String::new(), |(symbol, ty)| {
                let Value { code, may_fail } = self.value(symbol, ty, "text");
                format!("({code}{})", if may_fail { "?" } else { "" })
            });
            let location = self.location(grammar.symbols[token].span.start);
            lines.line(format!(
                "{} => {}{value}, // {location}",
                self.constant(token),
                self.variant(token)
            ));
        }
        lines.line("_ => lr::out_of_step(),");
        lines.close("})");
        lines.close("}");
    }
}
