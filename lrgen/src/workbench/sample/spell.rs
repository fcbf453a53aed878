//! From a sentence to a text that the grammar's lexer is likely to read as that sentence.

use super::pick;
use crate::grammar::{Grammar, Maker, SymbolId};
use crate::lexer::{Description, Lexeme, Lexicon, Matcher};
use fastrand::Rng;
use lrgen_runtime::__private::lex::{Effect, ModeId};
use regex_syntax::hir::{Class, Hir, HirKind};

/// How many random texts of a pattern are tried, as a keyword or another pattern may take some.
const MAX_TRIES: usize = 30;
/// How often a repetition may go beyond its least count.
const MAX_REPEATS: u32 = 3;
const INDENTATION: &str = "    ";

pub struct Speller<'a> {
    grammar: &'a Grammar,
    /// `None` if the texts are lists of terminals.
    lexicon: Option<&'a Lexicon>,
}

impl<'a> Speller<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, lexicon: grammar.lexicon() }
    }

    pub fn can_spell(&self, terminal: SymbolId) -> bool {
        let symbol = &self.grammar.symbols[terminal];
        match self.lexicon {
            None => symbol.is_token,
            Some(_) if terminal == SymbolId::END || symbol.maker.shown().is_some() => true,
            Some(lexicon) => {
                lexicon.description.lexemes.iter().any(|it| it.token == Some(terminal))
            }
        }
    }

    pub fn text(&self, sentence: &[SymbolId], random: &mut Rng) -> Option<String> {
        let tokens = sentence.iter().copied().filter(|&it| it != SymbolId::END);
        let Some(Lexicon { description: lexicon, .. }) = self.lexicon else {
            return Some(Vec::from_iter(tokens.map(|it| self.word(it))).join(" "));
        };
        let (mut text, mut modes, mut depth, mut starts_line) =
            (String::new(), vec![lexicon.start], 0_usize, true);
        for token in tokens {
            match self.grammar.symbols[token].maker {
                Maker::Newline => (text, starts_line) = (text + "\n", true),
                Maker::Indent => depth += 1,
                Maker::Dedent => depth = depth.saturating_sub(1),
                Maker::Pattern | Maker::External => {
                    if std::mem::take(&mut starts_line) {
                        text += &INDENTATION.repeat(depth);
                    } else if !text.ends_with('\n') {
                        text += &self.gap(lexicon, *modes.last()?, random).unwrap_or_default();
                    }
                    text += &self.token(lexicon, token, &mut modes, random)?;
                }
            }
        }
        Some(text)
    }

    /// A literal, unless that would be taken for another terminal or for several.
    fn word(&self, terminal: SymbolId) -> &str {
        let is_clear = |literal: &&str| {
            let is_rival = |other: SymbolId| {
                let symbol = &self.grammar.symbols[other];
                other != terminal
                    && (symbol.name == *literal
                        || [&symbol.literal, &symbol.alias]
                            .iter()
                            .any(|it| it.as_deref() == Some(literal)))
            };
            !literal.is_empty()
                && !literal.contains(char::is_whitespace)
                && !self.grammar.terminals().any(is_rival)
        };
        self.grammar.symbols[terminal]
            .literal
            .as_deref()
            .filter(is_clear)
            .unwrap_or(self.grammar.name(terminal))
    }

    /// What keeps two tokens apart in `mode`: a blank, or if none is skipped, sometimes other text that is.
    fn gap(&self, lexicon: &Description, mode: ModeId, random: &mut Rng) -> Option<String> {
        let is_skipped = |lexeme: &Lexeme| lexeme.token.is_none() && lexeme.effect == Effect::Stay;
        let blanks = [" ", "\t", if lexicon.layout.is_some() { " " } else { "\n" }];
        if let Some(blank) =
            blanks.into_iter().find(|blank| self.winner(mode, blank).is_some_and(is_skipped))
        {
            return Some(blank.to_owned());
        }
        let skips: Vec<_> = lexicon.in_mode(mode.into()).filter(|it| is_skipped(it.1)).collect();
        let &(_, lexeme) = pick(random, &skips).filter(|_| random.u8(..4) > 0)?;
        self.lexeme(lexeme, random)
    }

    /// The lexeme that takes all of `text`.
    fn winner(&self, mode: ModeId, text: &str) -> Option<&Lexeme> {
        let Lexicon { description, automata, .. } = self.lexicon?;
        Some(&description.lexemes[automata[usize::from(mode)].winner_after(0, text.as_bytes())?])
    }

    /// If the mode lacks `token`, skipped text that changes the mode comes first.
    fn token(
        &self,
        lexicon: &Description,
        token: SymbolId,
        modes: &mut Vec<ModeId>,
        random: &mut Rng,
    ) -> Option<String> {
        let mut text = String::new();
        for _ in 0..=lexicon.modes.len().min(4) {
            let mode = usize::from(*modes.last()?);
            let own: Vec<_> =
                lexicon.in_mode(mode).filter(|it| it.1.token == Some(token)).collect();
            let switches: Vec<_> = lexicon
                .in_mode(mode)
                .filter(|it| it.1.token.is_none() && it.1.effect != Effect::Stay)
                .collect();
            let choices = if own.is_empty() { &switches } else { &own };
            let attempt = |_| {
                pick(random, choices)
                    .and_then(|&(_, lexeme)| Some((lexeme, self.lexeme(lexeme, random)?)))
            };
            let (lexeme, spelt) = (0..MAX_TRIES).find_map(attempt)?;
            text += &spelt;
            match lexeme.effect {
                Effect::Push(mode) => modes.push(mode),
                Effect::Pop if modes.len() > 1 => _ = modes.pop(),
                Effect::Switch(mode) => *modes.last_mut()? = mode,
                Effect::Pop | Effect::Stay => {}
            }
            if !own.is_empty() {
                return Some(text);
            }
        }
        None
    }

    fn lexeme(&self, lexeme: &Lexeme, random: &mut Rng) -> Option<String> {
        let mut writer =
            Writer { text: String::new(), group: String::new(), repeats: MAX_REPEATS, random };
        if let Matcher::Pattern(pattern) = &lexeme.matcher {
            // What makes a token's value may refuse a long text, as `u8` does 999.
            let is_parsed = lexeme.token.is_some_and(|it| self.may_be_refused(it));
            writer.repeats = if is_parsed { writer.random.u32(..2) } else { MAX_REPEATS };
            writer.write(pattern)?;
            if is_parsed && writer.text.len() > pattern.properties().minimum_len()? + 1 {
                return None;
            }
        } else {
            writer.text += lexeme.matcher.literal()?;
        }
        let Writer { mut text, group, .. } = writer;
        self.winner(lexeme.mode, &text).filter(|it| {
            it.token == lexeme.token
                && it.effect == lexeme.effect
                && it.tail.is_some() == lexeme.tail.is_some()
        })?;
        if let Some(tail) = &lexeme.tail {
            let mut closer = tail.closer.clone();
            for &offset in tail.group_offsets.iter().rev() {
                closer.insert_str(offset, &group);
            }
            text = format!("{text}{}{closer}", if closer.contains('x') { "" } else { "x" });
        }
        Some(text)
    }

    fn may_be_refused(&self, token: SymbolId) -> bool {
        let symbol = &self.grammar.symbols[token];
        let is_text = symbol
            .ty
            .as_ref()
            .is_none_or(|it| it.is_input_text() || it.is_input_bytes() || it.text == "String");
        symbol.conversion.is_some() || !is_text
    }
}

/// Writes a random match of a pattern.
struct Writer<'a> {
    text: String,
    /// The text of the first group.
    group: String,
    repeats: u32,
    random: &'a mut Rng,
}

impl Writer<'_> {
    /// `None` if the match is not UTF-8. The parser of patterns limits their nesting, and so this recursion.
    fn write(&mut self, pattern: &Hir) -> Option<()> {
        match pattern.kind() {
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(literal) => self.text += std::str::from_utf8(&literal.0).ok()?,
            HirKind::Class(Class::Unicode(class)) => {
                self.character(&Vec::from_iter(class.iter().map(|it| it.start()..=it.end())))?
            }
            HirKind::Class(Class::Bytes(class)) => {
                let ascii = class.iter().filter(|it| it.start().is_ascii());
                self.character(&Vec::from_iter(
                    ascii.map(|it| it.start().into()..=it.end().min(0x7F).into()),
                ))?;
            }
            HirKind::Capture(capture) => {
                let start = self.text.len();
                self.write(&capture.sub)?;
                if capture.index == 1 {
                    self.group = self.text[start..].to_owned();
                }
            }
            HirKind::Concat(parts) => parts.iter().try_for_each(|part| self.write(part))?,
            HirKind::Alternation(choices) => {
                let choice = pick(self.random, choices)?;
                self.write(choice)?;
            }
            HirKind::Repetition(repetition) => {
                let extra = self
                    .random
                    .u32(..=self.repeats)
                    .min(repetition.max.unwrap_or(u32::MAX) - repetition.min);
                self.repeats -= extra;
                (0..repetition.min + extra).try_for_each(|_| self.write(&repetition.sub))?;
            }
        }
        Some(())
    }

    /// Letters and digits are easiest to read, and least likely to mean something else.
    fn character(&mut self, ranges: &[std::ops::RangeInclusive<char>]) -> Option<()> {
        let printable: Vec<char> =
            (' '..='~').filter(|it| ranges.iter().any(|range| range.contains(it))).collect();
        let plain: Vec<char> =
            printable.iter().copied().filter(char::is_ascii_alphanumeric).collect();
        let choices =
            if plain.is_empty() || self.random.u8(..8) == 0 { &printable } else { &plain };
        let line_end = ranges.iter().any(|range| range.contains(&'\n')).then_some('\n');
        self.text.push(
            pick(self.random, choices).copied().or(line_end).or(Some(*ranges.first()?.start()))?,
        );
        Some(())
    }
}
