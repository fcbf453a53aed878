//! Lexes a rope from any token boundary on.

use super::partial::{self, Errors};
use super::rope::Rope;
use super::syntax::{Language, Lexer, Syntax};
use super::window::Window;
use crate::frozen::modes::{Extent, Scanning, longest_or_rival};
use crate::lex::lexicon::{Effect, Lexicon, MAIN, ModeId};
use crate::lex::reader::{Found, Reader, first_token};
use crate::lex::scanner::{Scanner, State};
use crate::tables::TerminalId;
use crate::text::lex_error::LexError;
use crate::text::lines::mark_at;
use crate::text::source::{Lexed, Source};
use crate::text::span::Span;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

/// The number of a state of the lexer. A lexer without modes or layout is always in state 0.
pub type LexerState = u16;
/// A state that got no number, as they had run out. Nothing that starts or ends in it is reused.
pub const UNNUMBERED: LexerState = LexerState::MAX;

#[derive(Clone, Copy)]
pub struct Lexeme {
    pub terminal: TerminalId,
    pub span: Span,
    /// The end of the text that it depends on. The end of the text counts as a byte.
    pub reach: usize,
    /// The state after it.
    pub state: LexerState,
}

/// What finds the matches for a scanner.
#[derive(Clone, Copy, Debug)]
enum Matcher {
    Automaton(&'static Lexer),
    Format2(&'static Scanning),
}

impl Matcher {
    fn lexicon(self) -> &'static Lexicon<'static> {
        match self {
            Self::Automaton(lexer) => lexer.lexicon,
            Self::Format2(scanning) => scanning.lexicon,
        }
    }

    fn check(self, terminal: TerminalId, text: &str) -> Result<(), LexError> {
        match self {
            Self::Automaton(lexer) => (lexer.check)(terminal, text),
            Self::Format2(scanning) => (scanning.check)(terminal, text),
        }
    }
}

/// A scanner with numbers for its states. They keep their meaning from edit to edit.
#[derive(Clone, Debug)]
pub struct NumberedScanner {
    matcher: Matcher,
    scanner: Scanner,
    states: Vec<State>,
    numbers: BTreeMap<State, LexerState>,
}

impl NumberedScanner {
    /// `None` if the language is lexed by one logos enum.
    pub fn of<K: Language>() -> Option<Self> {
        let matcher = K::LEXER.map(Matcher::Automaton).or(K::SCANNING.map(Matcher::Format2))?;
        let scanner = Scanner::new(matcher.lexicon());
        let mut numbered = Self { matcher, scanner, states: Vec::new(), numbers: BTreeMap::new() };
        numbered.number();
        Some(numbered)
    }

    /// Whether it has any state but the first.
    pub fn has_state(&self) -> bool {
        let Lexicon { layout, lexemes, .. } = self.matcher.lexicon();
        layout.is_some() || lexemes.iter().any(|lexeme| lexeme.effect != Effect::Stay)
    }

    pub fn is_full(&self) -> bool {
        self.states.len() == usize::from(UNNUMBERED)
    }

    /// The number of the present state.
    fn number(&mut self) -> LexerState {
        let state = self.scanner.state;
        if let Some(&number) = self.numbers.get(&state) {
            return number;
        }
        let number = LexerState::try_from(self.states.len()).unwrap_or(UNNUMBERED);
        if number != UNNUMBERED {
            self.states.push(state);
            self.numbers.insert(state, number);
        }
        number
    }
}

pub struct Lexing<'a> {
    syntax: &'static Syntax,
    window: Window<'a>,
    scanner: Option<&'a mut NumberedScanner>,
    /// The end of the last token.
    pub position: usize,
    /// The state there.
    pub state: LexerState,
}

impl<'a> Lexing<'a> {
    pub fn new(
        syntax: &'static Syntax,
        text: &'a Rope,
        mut scanner: Option<&'a mut NumberedScanner>,
    ) -> Self {
        if let Some(numbered) = &mut scanner {
            numbered.scanner.restart();
        }
        Self { syntax, window: Window::new(text), scanner, position: 0, state: 0 }
    }

    pub fn text(&self) -> &Rope {
        self.window.text
    }

    /// Goes on after a subtree that has been reused.
    pub fn resume(&mut self, position: usize, state: LexerState) {
        (self.position, self.state) = (position, state);
        if let Some(numbered) = &mut self.scanner {
            numbered.scanner.resume(position, numbered.states[state as usize]);
        }
    }

    fn next_by_logos(&mut self) -> Lexed<TerminalId> {
        let Syntax { lex, has_callbacks, .. } = *self.syntax;
        let errors = if has_callbacks { Errors::NeedWholeText } else { Errors::Local };
        let lexed = partial::lex(&mut self.window, self.position, errors, lex);
        if let Lexed::Invalid(_, span) = lexed
            && let Some(mark) = mark_at(span.start, self.window.text.bytes_from(0))
        {
            self.position = mark.end;
            return self.next_by_logos();
        }
        if let Lexed::Token(_, span) | Lexed::Invalid(_, span) = lexed {
            self.position = span.end;
        }
        lexed
    }

    fn next_terminal(&mut self) -> Lexed<TerminalId> {
        let Some(numbered) = &mut self.scanner else { return self.next_by_logos() };
        let matcher = numbered.matcher;
        let mut reader = RopeReader { matcher, window: &mut self.window };
        let lexed = numbered.scanner.next(matcher.lexicon(), &mut reader);
        self.position = numbered.scanner.position;
        if numbered.states.get(usize::from(self.state)) != Some(&numbered.scanner.state) {
            self.state = numbered.number();
        }
        if let Lexed::Token(terminal, span) = lexed {
            let text = self.window.show(span.start, span.end - span.start);
            if let Err(error) = matcher.check(terminal, text) {
                return Lexed::Invalid(error, span);
            }
        }
        lexed
    }
}

impl Source for Lexing<'_> {
    type Token = Lexeme;

    fn next(&mut self) -> Lexed<Lexeme> {
        match self.next_terminal() {
            // The scanner keeps what it has learnt further on for later tokens, so all of that counts.
            Lexed::Token(terminal, span) => {
                let lexeme = Lexeme { terminal, span, reach: self.window.reach, state: self.state };
                Lexed::Token(lexeme, span)
            }
            Lexed::Invalid(error, span) => Lexed::Invalid(error, span),
            Lexed::End => Lexed::End,
        }
    }

    /// For a token that a repair has found in text which the lexer has read otherwise.
    fn token(&mut self, terminal: TerminalId, span: Span) -> Lexed<Lexeme> {
        let text = self.window.show(span.start, span.end - span.start);
        if let Some(Err(error)) = self.scanner.as_ref().map(|it| it.matcher.check(terminal, text)) {
            return Lexed::Invalid(error, span);
        }
        Lexed::Token(Lexeme { terminal, span, reach: self.window.reach, state: UNNUMBERED }, span)
    }

    fn first_token(&self, text: &str) -> Option<(TerminalId, Span)> {
        let Matcher::Automaton(lexer) = self.scanner.as_ref()?.matcher else { return None };
        first_token(lexer.lexicon, text, &|text, start| {
            Found::of((lexer.longest)(MAIN, text, start), text, start)
        })
    }
}

struct RopeReader<'a, 'text> {
    matcher: Matcher,
    window: &'a mut Window<'text>,
}

impl Reader for RopeReader<'_, '_> {
    fn longest(&mut self, mode: ModeId, start: usize) -> Found {
        match self.matcher {
            Matcher::Automaton(lexer) => {
                self.window.longest(start, |text| (lexer.longest)(mode, text, 0))
            }
            Matcher::Format2(scanning) => {
                longest_or_rival(scanning.lexicon, mode, start, |mode, start| {
                    partial::lex(self.window, start, Errors::Local, |text, is_whole| {
                        let extent = if is_whole { Extent::Whole } else { Extent::Prefix };
                        (scanning.longest)(mode, text, 0, extent)
                    })
                })
            }
        }
    }

    fn bytes(&mut self, start: usize, length: usize) -> &[u8] {
        self.window.show(start, length).as_bytes()
    }
}
