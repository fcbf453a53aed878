//! Checks `until` and `nested`, and compiles an opener's pattern for the runtime.

use super::automaton::Automaton;
use super::description::Mode;
use super::shortcuts::Shortcuts;
use super::{Lexeme, Tail};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast;
use lrgen_runtime::__private::lex::{Address, Instruction, ModeId};
use regex_syntax::hir::{Class, Hir, HirKind};
use regex_syntax::utf8::Utf8Sequences;

/// The instructions are data in the generated file. One `\w` takes about 4,000.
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
    let mut program = Program(Vec::new());
    if tail.nests || !group_offsets.is_empty() {
        let too_large = || {
            Diagnostic::error(span, "this pattern is too large for an opener")
                .help("use an ASCII class, such as `[a-zA-Z0-9_]` for `\\w`")
        };
        program.whole(opener).ok_or_else(too_large)?;
    }
    Ok(Tail { closer, group_offsets, nests: tail.nests, opener: program.0 })
}

/// Lets the openers of one mode win against longer matches of its plain `%skip`s. Otherwise the usual
/// pattern for a line comment would take `--[[ text` in Lua, and `#= text` in Julia.
///
/// The openers get a mode of their own, which the scanner tries after such a `%skip`. `indexes` are
/// those of the patterns of `automaton` among `lexemes`.
pub fn add_rivals(
    automaton: &Automaton,
    indexes: &[usize],
    lexemes: &mut Vec<Lexeme>,
    modes: &mut Vec<Mode>,
) {
    let opens = |matches: &[usize]| {
        let mut matches = matches.iter().map(|&pattern| &lexemes[indexes[pattern]]);
        matches.find(|it| !it.gives_way_to_openers()).is_some_and(|it| it.tail.is_some())
    };
    let states = 0..automaton.states.len();
    let opened = states.filter(|&state| opens(&automaton.states[state].matches));
    let mut skips: Vec<usize> = automaton.winners_from(opened).map(|it| indexes[it]).collect();
    skips.retain(|&index| lexemes[index].gives_way_to_openers());
    let Some(&first) = skips.first() else { return };

    let (mode, own) = (modes.len() as ModeId, &modes[usize::from(lexemes[first].mode)]);
    modes.push(Mode {
        name: format!("openers of {}", own.name),
        shortcuts: Shortcuts::default(),
        ..*own
    });
    for &index in indexes {
        if lexemes[index].tail.is_some() {
            lexemes.push(Lexeme { mode, ..lexemes[index].clone() });
        }
    }
    for index in skips {
        lexemes[index].rivals = Some(mode);
    }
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

/// Thompson's construction, from the end of the pattern to its start. Each method returns the address
/// from which a match leads to `next`, or `None` if the program has become too large.
struct Program(Vec<Instruction>);

impl Program {
    fn whole(&mut self, pattern: &Hir) -> Option<()> {
        let end = self.add(Instruction::Match)?;
        let start = self.compile(pattern, end)?;
        if usize::from(start) + 1 != self.0.len() {
            self.add(Instruction::Fork(start, start))?;
        }
        Some(())
    }

    fn add(&mut self, instruction: Instruction) -> Option<Address> {
        self.0.push(instruction);
        (self.0.len() <= MAX_INSTRUCTIONS).then(|| (self.0.len() - 1) as Address)
    }

    fn compile(&mut self, pattern: &Hir, mut next: Address) -> Option<Address> {
        match pattern.kind() {
            HirKind::Empty | HirKind::Look(_) => Some(next),
            HirKind::Literal(literal) => {
                self.ranges(literal.0.iter().map(|&byte| (byte, byte)), next)
            }
            HirKind::Class(class) => self.class(class, next),
            HirKind::Capture(capture) if capture.index == 1 => {
                let end = self.add(Instruction::GroupEnd(next))?;
                let inside = self.compile(&capture.sub, end)?;
                self.add(Instruction::GroupStart(inside))
            }
            HirKind::Capture(capture) => self.compile(&capture.sub, next),
            HirKind::Concat(parts) => {
                for part in parts.iter().rev() {
                    next = self.compile(part, next)?;
                }
                Some(next)
            }
            HirKind::Alternation(choices) => {
                let starts: Option<Vec<Address>> =
                    choices.iter().map(|it| self.compile(it, next)).collect();
                self.any(starts?)
            }
            HirKind::Repetition(repetition) => self.repetition(repetition, next),
        }
    }

    fn repetition(
        &mut self,
        repetition: &regex_syntax::hir::Repetition,
        next: Address,
    ) -> Option<Address> {
        let (mut start, mut required) = (next, repetition.min);
        if let Some(max) = repetition.max {
            for _ in repetition.min..max {
                let once = self.compile(&repetition.sub, start)?;
                start = self.add(Instruction::Fork(once, next))?;
            }
        } else {
            let again = self.add(Instruction::Match)?;
            let once = self.compile(&repetition.sub, again)?;
            self.0[usize::from(again)] = Instruction::Fork(once, next);
            start = if required > 0 { once } else { again };
            required = required.saturating_sub(1);
        }
        for _ in 0..required {
            start = self.compile(&repetition.sub, start)?;
        }
        Some(start)
    }

    fn class(&mut self, class: &Class, next: Address) -> Option<Address> {
        let mut starts = Vec::new();
        match class {
            Class::Bytes(class) => {
                for range in class.iter() {
                    starts.push(self.add(Instruction::Byte(range.start(), range.end(), next))?);
                }
            }
            Class::Unicode(class) => {
                for sequence in class.iter().flat_map(|it| Utf8Sequences::new(it.start(), it.end()))
                {
                    starts.push(
                        self.ranges(sequence.as_slice().iter().map(|it| (it.start, it.end)), next)?,
                    );
                }
            }
        }
        self.any(starts)
    }

    /// One byte from each range, in turn.
    fn ranges(
        &mut self,
        ranges: impl DoubleEndedIterator<Item = (u8, u8)>,
        mut next: Address,
    ) -> Option<Address> {
        for (low, high) in ranges.rev() {
            next = self.add(Instruction::Byte(low, high, next))?;
        }
        Some(next)
    }

    /// Any of `starts`, the earlier ones preferred.
    fn any(&mut self, mut starts: Vec<Address>) -> Option<Address> {
        // An empty class matches nothing, and neither does this range.
        let Some(mut rest) = starts.pop() else { return self.add(Instruction::Byte(1, 0, 0)) };
        while let Some(start) = starts.pop() {
            rest = self.add(Instruction::Fork(start, rest))?;
        }
        Some(rest)
    }
}
