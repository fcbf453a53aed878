//! Makes tokens from matches, with the tokens of `%layout` between them.
//!
//! Layout tokens have no text. `NEWLINE` and `DEDENT` stand at the end of the token before them, so that
//! the span of a statement ends with its last token. `INDENT` stands before the token after it.

use super::brackets::{Bracket, Lookahead};
use super::gap::Gap;
use super::layout::{Blocks, MIXED_TABS, Previous, Verdict};
use super::lexicon::{Layout, Lexicon, MAIN};
use super::modes::{Event, Modes, Place};
use super::reader::{Found, Reader};
use super::stacks::StackId;
use crate::tables::{END, TerminalId};
use crate::text::lex_error::placed_error;
use crate::text::lines::mark_at;
use crate::text::source::Lexed;
use crate::text::span::Span;
use alloc::vec::Vec;

/// All that the next tokens depend on, other than the position and the text after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct State {
    modes: StackId,
    blocks: StackId,
    open_brackets: usize,
    phase: Phase,
    /// Whether the line has started like the head of a block, and has not had the token that ends one. The
    /// author has then most likely forgotten that token, which is for the parser to say.
    awaits_head: bool,
}

/// Where the scanner stands in a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    /// Before the first token of the text.
    Start,
    /// After a token, which would make the line this kind of line if it were the last.
    Within(Previous),
    /// After `NEWLINE` or `DEDENT`.
    Between(Previous),
    /// After an `INDENT` for which an error is still due.
    Doubtful,
    /// Directly before the first token of a line, whose indentation has been dealt with.
    Aligned,
}

impl State {
    #[inline(always)]
    fn take(&mut self, token: Traits) {
        match token.bracket {
            Some(Bracket::Opener) => self.open_brackets += 1,
            Some(Bracket::Closer) => self.open_brackets = self.open_brackets.saturating_sub(1),
            None => {}
        }
        if !matches!(self.phase, Phase::Within(_)) {
            self.awaits_head = token.starts_block;
        } else if token.is_block_head && self.open_brackets == 0 {
            self.awaits_head = false;
        }
        self.phase = Phase::Within(if token.is_block_head {
            Previous::BlockHead
        } else {
            Previous::Statement
        });
    }
}

/// What a [`Layout`] says of a token.
#[derive(Clone, Copy, Debug, Default)]
struct Traits {
    bracket: Option<Bracket>,
    is_block_head: bool,
    starts_block: bool,
}

impl Traits {
    /// Those of each terminal.
    fn of_all(lexicon: &Lexicon, layout: &Layout) -> Vec<Self> {
        let listed = lexicon.lexemes.iter().filter_map(|lexeme| lexeme.terminal);
        let last = listed.fold(lexicon.first_listed, TerminalId::max);
        let mut all = alloc::vec![Self::default(); usize::from(last) + 1];
        let mut mark = |terminals: &[TerminalId], set: fn(&mut Self)| {
            for &terminal in terminals {
                if let Some(traits) = all.get_mut(usize::from(terminal)) {
                    set(traits);
                }
            }
        };
        mark(layout.closers, |it| it.bracket = Some(Bracket::Closer));
        mark(layout.openers, |it| it.bracket = Some(Bracket::Opener));
        mark(layout.block_heads, |it| it.is_block_head = true);
        mark(layout.block_starts, |it| it.starts_block = true);
        all
    }
}

/// The next match that is not skipped.
#[derive(Clone, Copy, Debug)]
struct Ahead {
    gap: Gap,
    event: Event,
    span: Span,
    /// The modes before and after it.
    modes: [StackId; 2],
}

#[derive(Clone, Debug)]
pub struct Scanner {
    /// The end of the last token.
    pub position: usize,
    pub state: State,
    /// Whether a line that is indented where the rules allow no block is an error of the lexer. If
    /// not, it gets an `INDENT`, as someone may change the tokens before the parser sees them.
    pub checks_indents: bool,
    /// For each terminal, if there is layout.
    traits: Vec<Traits>,
    modes: Modes,
    blocks: Blocks,
    /// It is kept while the layout tokens before it are given out.
    ahead: Option<Ahead>,
    lookahead: Lookahead,
}

impl Scanner {
    #[must_use]
    pub fn new(lexicon: &Lexicon) -> Self {
        let (modes, blocks) = (Modes::new(lexicon), Blocks::new());
        let traits = lexicon.layout.as_ref().map(|layout| Traits::of_all(lexicon, layout));
        Self {
            traits: traits.unwrap_or_default(),
            position: 0,
            state: Self::first_state(&modes, &blocks),
            checks_indents: true,
            modes,
            blocks,
            ahead: None,
            lookahead: Lookahead::default(),
        }
    }

    fn first_state(modes: &Modes, blocks: &Blocks) -> State {
        State {
            modes: modes.start.modes,
            blocks: blocks.outermost,
            open_brackets: 0,
            phase: Phase::Start,
            awaits_head: false,
        }
    }

    /// Starts on another text. A state keeps its meaning.
    #[cfg(feature = "tree")]
    pub(crate) fn restart(&mut self) {
        self.modes.restart();
        self.lookahead = Lookahead::default();
        self.resume(0, Self::first_state(&self.modes, &self.blocks));
    }

    /// Goes on from a place where a scanner has been in `state`.
    #[cfg(any(feature = "logos", feature = "tree"))]
    pub(crate) fn resume(&mut self, position: usize, state: State) {
        (self.position, self.state, self.ahead) = (position, state, None);
    }

    #[inline(always)]
    pub fn next(&mut self, lexicon: &Lexicon, reader: &mut impl Reader) -> Lexed<TerminalId> {
        self.scan::<false>(lexicon, reader)
    }

    /// [`Self::next`], with a copy of the lexer's code if it `INLINES`.
    #[inline(always)]
    pub(super) fn scan<const INLINES: bool>(
        &mut self,
        lexicon: &Lexicon,
        reader: &mut impl Reader,
    ) -> Lexed<TerminalId> {
        if lexicon.layout.is_some() && self.ahead.is_some() {
            return self.next_after_layout(lexicon, reader);
        }
        let mode = if lexicon.modes.len() == 1 { MAIN } else { self.modes.top(self.state.modes) };
        // Most tokens change no mode, and stand in the middle of a line.
        let (id, span) = match reader.scan::<INLINES>(mode, self.position) {
            Found::Lexeme(id, span) => (id, span),
            // Each is made anew, so that the answer need not be written to memory before it is tested.
            Found::Unknown(span) => return self.next_slowly(lexicon, reader, Found::Unknown(span)),
            Found::End => return self.next_slowly(lexicon, reader, Found::End),
        };
        let Some(terminal) = lexicon.plain_terminal(id) else {
            return self.next_slowly(lexicon, reader, Found::Lexeme(id, span));
        };
        if lexicon.layout.is_some() {
            if !self.goes_on_with_line(lexicon, reader, span.start) {
                return self.next_slowly(lexicon, reader, Found::Lexeme(id, span));
            }
            self.state.take(self.traits[usize::from(terminal)]);
        }
        self.position = span.end;
        Lexed::Token(terminal, span)
    }

    /// Whether a token at `start` surely has no layout before it.
    #[inline(always)]
    fn goes_on_with_line(&self, lexicon: &Lexicon, reader: &mut impl Reader, start: usize) -> bool {
        let gap = Span { start: self.position, end: start };
        matches!(self.state.phase, Phase::Within(_))
            && (lexicon.lexemes.is_empty() || !self.modes.is_embedded(self.state.modes))
            && matches!(reader.exactly(gap), [] | [b' '])
    }

    /// `found` is the next match.
    #[inline(never)]
    fn next_slowly(
        &mut self,
        lexicon: &Lexicon,
        reader: &mut impl Reader,
        found: Found,
    ) -> Lexed<TerminalId> {
        if lexicon.layout.is_some() {
            self.ahead = Some(self.look_ahead(lexicon, reader, found));
            return self.next_after_layout(lexicon, reader);
        }
        let mut place = self.place();
        let (mut event, mut span) = self.modes.follow(lexicon, reader, &mut place, found);
        while matches!(event, Event::Skipped | Event::SkippedBlock) {
            (event, span) = self.modes.step(lexicon, reader, &mut place);
        }
        (self.position, self.state.modes) = (place.position, place.modes);
        self.modes.answer(lexicon, reader, event, span)
    }

    /// The next layout token before the match that lies ahead, or else that match.
    #[inline(never)]
    fn next_after_layout(
        &mut self,
        lexicon: &Lexicon,
        reader: &mut impl Reader,
    ) -> Lexed<TerminalId> {
        let (Some(layout), Some(ahead)) = (&lexicon.layout, self.ahead) else { return Lexed::End };
        if let Some(lexed) = self.layout_before(lexicon, layout, reader, &ahead) {
            return lexed;
        }
        self.ahead = None;
        self.take(lexicon, layout, &ahead);
        self.modes.answer(lexicon, reader, ahead.event, ahead.span)
    }

    fn place(&self) -> Place {
        Place { position: self.position, modes: self.state.modes }
    }

    #[inline(always)]
    fn look_ahead(
        &mut self,
        lexicon: &Lexicon,
        reader: &mut impl Reader,
        mut found: Found,
    ) -> Ahead {
        let mut gap =
            if self.state.phase == Phase::Start { Gap::AT_START } else { Gap::AFTER_TOKEN };
        let mut place = self.place();
        loop {
            let before = place;
            let (event, span) = self.modes.follow(lexicon, reader, &mut place, found);
            let is_skipped = matches!(event, Event::Skipped | Event::SkippedBlock);
            let is_inside = self.modes.is_embedded(before.modes);
            // A comment that is a mode of its own is a block too, unless a line end closes it.
            if !is_inside || (is_skipped && !self.modes.is_embedded(place.modes)) {
                let end = if event == Event::Skipped { span.end } else { span.start };
                let start = if is_inside { span.start } else { before.position };
                let text = reader.exactly(Span { start, end });
                let mark = if start == 0 { mark_at(start, text) } else { None };
                gap.read(&text[mark.map_or(0, |it| it.end)..]);
            }
            match event {
                Event::Skipped => {}
                Event::SkippedBlock => gap.pass_block(),
                _ => return Ahead { gap, event, span, modes: [before.modes, place.modes] },
            }
            found = self.modes.longest(reader, place);
        }
    }

    fn take(&mut self, lexicon: &Lexicon, layout: &Layout, ahead: &Ahead) {
        (self.position, self.state.modes) = (ahead.span.end, ahead.modes[1]);
        match ahead.event {
            Event::Token(terminal) => {
                let bracket = Bracket::of(layout, &self.modes, ahead.event, ahead.modes);
                self.state.take(Traits { bracket, ..self.traits[usize::from(terminal)] });
            }
            event if is_no_token(lexicon, event) => {}
            // Text that is no token may have been meant as anything.
            _ => self.state.phase = Phase::Within(Previous::BlockHead),
        }
    }

    /// The layout token or the error that comes before `ahead`, if there is one more.
    #[inline(always)]
    fn layout_before(
        &mut self,
        lexicon: &Lexicon,
        layout: &Layout,
        reader: &mut impl Reader,
        ahead: &Ahead,
    ) -> Option<Lexed<TerminalId>> {
        let is_end = ahead.event == Event::End;
        if !is_end && (is_no_token(lexicon, ahead.event) || self.modes.is_embedded(ahead.modes[0]))
        {
            return None;
        }
        let here = Span::empty_at(self.position);
        match self.state.phase {
            Phase::Aligned => None,
            Phase::Within(_) if !is_end && !ahead.gap.ends_line => None,
            Phase::Within(previous) => {
                if !is_end && self.is_joined(lexicon, layout, reader, ahead, previous) {
                    return None;
                }
                (self.state.phase, self.state.open_brackets) = (Phase::Between(previous), 0);
                Some(Lexed::Token(layout.newline, here))
            }
            _ if is_end => self
                .blocks
                .close(&mut self.state.blocks)
                .then_some(Lexed::Token(layout.dedent, here)),
            Phase::Doubtful => Some(self.misindented(MIXED_TABS, ahead)),
            Phase::Between(previous) => self.indentation(layout, ahead, previous),
            Phase::Start if layout.block_heads.contains(&END) => {
                self.indentation(layout, ahead, Previous::BlockHead)
            }
            Phase::Start => self.indentation(layout, ahead, Previous::Statement),
        }
    }

    /// Whether brackets join the line of `ahead` to the one before. They do unless the line looks like
    /// a new statement or a block, and they are never closed. A line that is indented for no reason is
    /// joined too, if a later closer has no opener.
    fn is_joined(
        &mut self,
        lexicon: &Lexicon,
        layout: &Layout,
        reader: &mut impl Reader,
        ahead: &Ahead,
        previous: Previous,
    ) -> bool {
        let (open, place) = (self.state.open_brackets, self.place());
        let is_closer =
            Bracket::of(layout, &self.modes, ahead.event, ahead.modes) == Some(Bracket::Closer);
        let is_indented = ahead.gap.indentation.column > self.blocks.column(self.state.blocks);
        if open == 0 {
            let is_stray = is_closer || (is_indented && previous != Previous::BlockHead);
            let is_checked = self.checks_indents && !layout.closers.is_empty();
            return is_stray
                && is_checked
                && self.lookahead.closes(lexicon, &mut self.modes, reader, place, 1);
        }
        is_closer
            || (is_indented && previous != Previous::BlockHead)
            || self.lookahead.closes(lexicon, &mut self.modes, reader, place, open)
    }

    fn indentation(
        &mut self,
        layout: &Layout,
        ahead: &Ahead,
        mut previous: Previous,
    ) -> Option<Lexed<TerminalId>> {
        if previous == Previous::Statement && (self.state.awaits_head || !self.checks_indents) {
            previous = Previous::BlockHead;
        }
        let phase = match self.blocks.align(&mut self.state.blocks, ahead.gap.indentation, previous)
        {
            Verdict::Aligned => return None,
            Verdict::Error(message) => return Some(self.misindented(message, ahead)),
            Verdict::Dedent => {
                self.state.phase = Phase::Between(Previous::Dedent);
                return Some(Lexed::Token(layout.dedent, Span::empty_at(self.position)));
            }
            Verdict::Indent => Phase::Aligned,
            Verdict::DoubtfulIndent => Phase::Doubtful,
        };
        Some(Lexed::Token(layout.indent, self.move_up_to(ahead, phase)))
    }

    #[cold]
    fn misindented(&mut self, message: &str, ahead: &Ahead) -> Lexed<TerminalId> {
        Lexed::Invalid(
            placed_error(message.into(), ahead.span),
            self.move_up_to(ahead, Phase::Aligned),
        )
    }

    fn move_up_to(&mut self, ahead: &Ahead, phase: Phase) -> Span {
        (self.position, self.state.modes, self.state.phase) =
            (ahead.span.start, ahead.modes[0], phase);
        Span::empty_at(self.position)
    }
}

/// Whether `event` is no part of a line: it is the end of the text, or the error for an open comment
/// or mode.
#[inline]
fn is_no_token(lexicon: &Lexicon, event: Event) -> bool {
    match event {
        Event::UnclosedTail(id, _) => lexicon.terminal(id).is_none(),
        Event::UnclosedMode(_) | Event::End => true,
        _ => false,
    }
}
