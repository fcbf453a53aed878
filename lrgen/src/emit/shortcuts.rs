//! The code that finds the commonest matches before logos is asked.

use super::lexer::Value;
use super::{ALLOWED, Emitter, INLINED_IF_OPTIMISED, Lines};
use crate::grammar::shortcuts::{Move, Scan, Shortcuts};
use crate::grammar::{Lexer, Lexicon};
use crate::index::distinct;
use crate::rust_type::INPUT;

const EXPLANATION: &str = "Shortcuts only save time. They find blanks, tokens of one byte, strings and comments before logos is asked.";

impl Emitter<'_> {
    /// The lexer, if `Token` derives it and it has a shortcut.
    pub(super) fn lexicon_with_shortcut(&self) -> Option<&Lexicon> {
        let Lexer::Generated(lexicon) = &self.grammar.lexer else { return None };
        let is_derived = self.logos_lexer().is_some_and(|it| it.is_derived());
        (is_derived && has_any(&lexicon.modes[0].shortcuts)).then_some(lexicon)
    }

    /// `impl Shortcut for Token`, for a lexer without a scanner.
    pub(super) fn token_shortcut(&self, lines: &mut Lines) {
        let Some(lexicon) = self.lexicon_with_shortcut() else { return };
        let shortcuts = &lexicon.modes[0].shortcuts;
        lines.line("");
        lines.comment(EXPLANATION);
        lines.line(ALLOWED);
        lines.open(format!("impl<{INPUT}> lr::Shortcut<{INPUT}> for {} {{", self.token_type()));
        lines.line(format!("const BLANKS: &'static [u8] = {};", byte_string(&shortcuts.blanks)));
        lines.line("#[inline(always)]");
        lines.open("fn single(byte: u8) -> lr::Option<Self> {");
        let mut arms = String::new();
        for &(byte, lexeme) in &shortcuts.singles {
            if let Some(token) =
                lexicon.lexemes[lexeme].token.filter(|&it| self.grammar.payload(it).is_none())
            {
                arms += &format!("{} => lr::Some({}), ", literal(byte), self.variant(token));
            }
        }
        lines.line(format!("match byte {{ {arms}_ => lr::None }}"));
        lines.close("}");
        if !shortcuts.scans.is_empty() {
            self.scan_method(lines, lexicon);
        }
        lines.close("}");
        scan_functions(lines, "lr", shortcuts);
    }

    fn scan_method(&self, lines: &mut Lines, lexicon: &Lexicon) {
        let shortcuts = &lexicon.modes[0].shortcuts;
        lines.line("");
        lines.line("#[inline(always)]");
        lines.open(format!(
            "fn scan(input: &{INPUT} str, start: usize) -> lr::Option<(lr::Option<lr::Result<Self, ::lrgen_runtime::LexError>>, usize)> {{"
        ));
        lines.line("let text = input.as_bytes();");
        first_match(lines, "lr", &[], &shortcuts.scans, "return lr::None");
        lines.open("let token = match pattern {");
        for number in scanned_lexemes(&shortcuts.scans) {
            let Some(token) = lexicon.lexemes[number].token else { continue };
            let variant = self.variant(token);
            let code = match self
                .grammar
                .payload(token)
                .map(|(symbol, ty)| self.value(symbol, ty, "&input[start..end]"))
            {
                None => format!("lr::Ok({variant})"),
                Some(Value { code, may_fail: false }) => format!("lr::Ok({variant}({code}))"),
                Some(Value { code, may_fail: true }) => format!("{code}.map({variant})"),
            };
            lines.line(self.token_arm(token, &number.to_string(), &code));
        }
        lines.line("_ => return lr::Some((lr::None, end)), // It is skipped.");
        lines.close("};");
        lines.line("lr::Some((lr::Some(token), end))");
        lines.close("}");
    }

    /// `modeN`, which finds the first match in one mode of a scanner.
    pub(super) fn mode_function(&self, lines: &mut Lines, lexicon: &Lexicon, number: usize) {
        let shortcuts = &lexicon.modes[number].shortcuts;
        let logos = |start: &str| {
            format!("first_match(input, {start}, extent, |it: Mode{number}| it as LexemeId)")
        };
        lines.line("");
        if number == 0 && has_any(shortcuts) {
            lines.comment(EXPLANATION);
        }
        lines.line(INLINED_IF_OPTIMISED);
        lines.open(format!(
            "fn mode{number}(input: &{}, offset: usize, extent: Extent) -> lr::Lexed<LexemeId> {{",
            self.grammar.input_type()
        ));
        // `$comments` needs to see each match.
        if !has_any(shortcuts) || self.grammar.reads_comments() {
            lines.line(logos("offset"));
            return lines.close("}");
        }
        lines.line("let text: &[u8] = input.as_ref();");
        let prefix = format!("mode{number}");
        lines.line(format!(
            "let start = lr::after_blanks(text, offset, {});",
            byte_string(&shortcuts.blanks)
        ));
        first_match(
            lines,
            &prefix,
            &shortcuts.singles,
            &shortcuts.scans,
            &format!("return {}", logos("start")),
        );
        lines.line("lr::Lexed::Token(pattern, lr::Span { start, end })");
        lines.close("}");
        scan_functions(lines, &prefix, shortcuts);
    }
}

/// The statements that bind the number of the `pattern` at `start` and its `end`, or else run `otherwise`.
fn first_match(
    lines: &mut Lines,
    prefix: &str,
    singles: &[(u8, usize)],
    scans: &[Scan],
    otherwise: &str,
) {
    lines.open("let found: lr::Option<(u16, usize)> = match text.get(start) {");
    for &(byte, lexeme) in singles {
        lines.line(format!("lr::Some({}) => lr::Some(({lexeme}, start + 1)),", literal(byte)));
    }
    for (number, scan) in scans.iter().enumerate() {
        lines.line(format!(
            "lr::Some({}) => {prefix}_scan_{number}(text, start + 1),",
            literal(scan.opener)
        ));
    }
    lines.line("_ => lr::None,");
    lines.close("};");
    lines.line(format!("let lr::Some((pattern, end)) = found else {{ {otherwise} }};"));
}

fn has_any(shortcuts: &Shortcuts) -> bool {
    !(shortcuts.blanks.is_empty() && shortcuts.singles.is_empty() && shortcuts.scans.is_empty())
}

fn scanned_lexemes(scans: &[Scan]) -> Vec<usize> {
    let moves = scans.iter().flat_map(|scan| &scan.steps).flat_map(|step| &step.moves);
    let scanned = moves.filter_map(|(_, found)| match *found {
        Move::EndsWith(lexeme) | Move::EndsBefore(lexeme) => Some(lexeme),
        Move::Step(_) => None,
    });
    distinct(scanned)
}

fn scan_functions(lines: &mut Lines, prefix: &str, shortcuts: &Shortcuts) {
    for (number, Scan { opener, steps }) in shortcuts.scans.iter().enumerate() {
        lines.line("");
        lines.comment(&format!("The rest of a match that starts with {}.", &literal(*opener)[1..]));
        lines.line(ALLOWED);
        lines.line("#[inline]");
        lines.open(format!(
            "fn {prefix}_scan_{number}(text: &[u8], mut end: usize) -> lr::Option<(u16, usize)> {{"
        ));
        lines.line("let mut step = 0;");
        lines.open("loop {");
        lines.open("step = match step {");
        for (index, step) in steps.iter().enumerate() {
            let mut arms = String::new();
            for (bytes, found) in &step.moves {
                let outcome = match found {
                    Move::Step(next) => next.to_string(),
                    Move::EndsWith(lexeme) => format!("return lr::Some(({lexeme}, end + 1))"),
                    Move::EndsBefore(lexeme) => format!("return lr::Some(({lexeme}, end))"),
                };
                arms += &format!("{} => {outcome}, ", pattern(bytes));
            }
            let choice = format!("match *text.get(end)? {{ {arms}_ => return lr::None }}");
            let Some(run) = &step.run else {
                lines.line(format!("{index} => {choice},"));
                continue;
            };
            let stops: Vec<String> = run.stops.iter().map(|&it| literal(it)).collect();
            lines.open(format!("{index} => {{"));
            lines.line(format!(
                "end = lr::find_stop(text, end, {}, [{}]);",
                literal(run.limit),
                stops.join(", ")
            ));
            lines.line(choice);
            lines.close("}");
        }
        lines.line("_ => return lr::None,");
        lines.close("};");
        lines.line("end += 1;");
        lines.close("}");
        lines.close("}");
    }
}

fn byte_string(bytes: &[u8]) -> String {
    format!("b\"{}\"", bytes.escape_ascii())
}

/// `b'a'`
fn literal(byte: u8) -> String {
    match byte {
        b'"' => "b'\"'".to_owned(),
        _ => format!("b'{}'", byte.escape_ascii()),
    }
}

/// The pattern that matches `bytes`, which are in order.
fn pattern(bytes: &[u8]) -> String {
    let range = |range: &[u8]| match *range {
        [first, _, .., last] => format!("{}..={}", literal(first), literal(last)),
        _ => range.iter().map(|&it| literal(it)).collect::<Vec<_>>().join(" | "),
    };
    bytes.chunk_by(|one, next| one + 1 == *next).map(range).collect::<Vec<_>>().join(" | ")
}
