//! Lexes a rope from any token boundary on.

use super::rope::Rope;
use super::syntax::{Scanning, Syntax};
use super::window::{Errors, Window};
use crate::lex::lexicon::{LexemeId, ModeId};
use crate::lex::reader::{Extent, Reader};
use crate::lex::scanner::{Scanner, State};
use crate::tables::TerminalId;
use crate::text::lines::BYTE_ORDER_MARK;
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

/// A scanner with numbers for its states. They keep their meaning from edit to edit.
#[derive(Clone, Debug)]
pub struct NumberedScanner {
    scanning: &'static Scanning,
    scanner: Scanner,
    states: Vec<State>,
    numbers: BTreeMap<State, LexerState>,
}

impl NumberedScanner {
    pub fn new(scanning: &'static Scanning) -> Self {
        let scanner = Scanner::new(scanning.lexicon);
        let mut numbered = Self { scanning, scanner, states: Vec::new(), numbers: BTreeMap::new() };
        numbered.number();
        numbered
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
    /// The furthest that the scanner has read. It keeps what it learns there for later tokens.
    reach: usize,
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
        Self { syntax, window: Window::new(text), scanner, position: 0, state: 0, reach: 0 }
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

    fn next_without_state(&mut self) -> Lexed<Lexeme> {
        let Syntax { lex, has_callbacks, .. } = *self.syntax;
        let errors = if has_callbacks { Errors::NeedWholeText } else { Errors::Local };
        match self
            .window
            .lex(self.position, errors, |text, extent| lex(text, extent == Extent::Whole))
        {
            Lexed::Token(terminal, span) => {
                self.position = span.end;
                Lexed::Token(Lexeme { terminal, span, reach: self.window.reach(), state: 0 }, span)
            }
            Lexed::Invalid(_, span)
                if span.start == 0 && self.window.text.starts_with_byte_order_mark() =>
            {
                self.position = BYTE_ORDER_MARK.len();
                self.next_without_state()
            }
            Lexed::Invalid(error, span) => {
                self.position = span.end;
                Lexed::Invalid(error, span)
            }
            Lexed::End => Lexed::End,
        }
    }
}

impl Source for Lexing<'_> {
    type Token = Lexeme;

    fn next(&mut self) -> Lexed<Lexeme> {
        let Some(numbered) = &mut self.scanner else { return self.next_without_state() };
        let scanning = numbered.scanning;
        let mut reader = RopeReader { scanning, window: &mut self.window, reach: &mut self.reach };
        let lexed = numbered.scanner.next(scanning.lexicon, &mut reader);
        (self.position, self.state) = (numbered.scanner.position, numbered.number());
        match lexed {
            Lexed::Token(terminal, span) => {
                let text = self.window.show(span.start, span.end - span.start);
                if let Err(error) = (scanning.check)(terminal, text) {
                    return Lexed::Invalid(error, span);
                }
                Lexed::Token(Lexeme { terminal, span, reach: self.reach, state: self.state }, span)
            }
            Lexed::Invalid(error, span) => Lexed::Invalid(error, span),
            Lexed::End => Lexed::End,
        }
    }
}

struct RopeReader<'a, 'text> {
    scanning: &'static Scanning,
    window: &'a mut Window<'text>,
    reach: &'a mut usize,
}

impl Reader for RopeReader<'_, '_> {
    fn longest(&mut self, mode: ModeId, start: usize) -> Lexed<LexemeId> {
        let longest = self.scanning.longest;
        let lexed =
            self.window.lex(start, Errors::Local, |text, extent| longest(mode, text, 0, extent));
        *self.reach = self.window.reach().max(*self.reach);
        lexed
    }

    fn bytes(&mut self, start: usize, length: usize) -> &[u8] {
        let text = self.window.show(start, length);
        *self.reach = (start + text.len() + usize::from(text.len() < length)).max(*self.reach);
        text.as_bytes()
    }
}
