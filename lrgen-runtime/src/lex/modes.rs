//! Lexing with a stack of modes, one match at a time. Layout is not known here.

use super::lexicon::{Effect, Lexeme, LexemeId, Lexicon, MAIN, ModeId};
use super::reader::{Found, Reader};
use super::stacks::{SharedStacks, StackId};
use super::tail;
use crate::tables::TerminalId;
use crate::text::lex_error::{LexError, placed_error, unknown_bytes};
use crate::text::lines::{BYTE_ORDER_MARK, mark_at};
use crate::text::render::quote_bytes;
use crate::text::source::Lexed;
use crate::text::span::Span;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

/// A place in the text, with the modes there. All that follows depends only on these and the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub position: usize,
    pub modes: StackId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Frame {
    mode: ModeId,
    /// What has pushed it. The bottom frame has none.
    opener: Option<LexemeId>,
    /// Whether it or a frame under it is a string or the like, and not just a bracket of `main`.
    is_embedded: bool,
}

/// What a step has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Token(TerminalId),
    Skipped,
    /// Skipped text with `until` or `nested`, in which line ends do not count.
    SkippedBlock,
    /// Text that no pattern matches.
    Unknown,
    /// An opener whose closer never comes, with the end of the opener.
    UnclosedTail(LexemeId, usize),
    /// The top mode of this stack ends without its `pop`. This takes no text.
    UnclosedMode(StackId),
    /// An opener that passes the limit on modes, with its end. This takes the rest of the text.
    TooDeep(usize),
    End,
}

/// The stacks of modes of one text, and of its versions in a `Document`.
#[derive(Clone, Debug)]
pub struct Modes {
    stacks: SharedStacks<Frame>,
    pub start: Place,
    /// Where each open mode was pushed, as of `replayed`. Correct input never needs these places, so
    /// they are found only at an error, by going over the text a second time.
    openers: Vec<Span>,
    replayed: Place,
}

impl Modes {
    pub fn new(lexicon: &Lexicon) -> Self {
        let bottom = Frame { mode: lexicon.start, opener: None, is_embedded: false };
        let mut stacks = SharedStacks::new(bottom);
        let start = Place { position: 0, modes: stacks.push(StackId::EMPTY, bottom) };
        Self { stacks, start, openers: Vec::new(), replayed: start }
    }

    /// Forgets all that depends on the text. The stacks keep their numbers.
    #[cfg(feature = "tree")]
    pub fn restart(&mut self) {
        self.replayed = self.start;
    }

    #[inline]
    pub fn top(&self, modes: StackId) -> ModeId {
        self.stacks.top(modes).mode
    }

    #[inline]
    pub fn is_embedded(&self, modes: StackId) -> bool {
        self.stacks.top(modes).is_embedded
    }

    /// Moves `place` over one match, and returns what that is and where.
    #[inline(always)]
    pub fn step(
        &mut self,
        lexicon: &Lexicon,
        reader: &mut impl Reader,
        place: &mut Place,
    ) -> (Event, Span) {
        let found = self.longest(reader, *place);
        self.follow(lexicon, reader, place, found)
    }

    /// The first half of [`Self::step`].
    #[inline(always)]
    pub fn longest(&self, reader: &mut impl Reader, place: Place) -> Found {
        reader.longest(self.top(place.modes), place.position)
    }

    /// The second half of [`Self::step`].
    #[inline(always)]
    pub fn follow(
        &mut self,
        lexicon: &Lexicon,
        reader: &mut impl Reader,
        place: &mut Place,
        found: Found,
    ) -> (Event, Span) {
        let (event, span) = match found {
            Found::Lexeme(id, span) => match lexicon.acting(id) {
                None => (lexicon.terminal(id).map_or(Event::Skipped, Event::Token), span),
                Some(lexeme) => self.act(lexicon, reader, &mut place.modes, (id, lexeme), span),
            },
            Found::Unknown(span) => self.unknown(reader, &mut place.modes, span),
            Found::End => self.end(lexicon, reader, place),
        };
        place.position = span.end;
        (event, span)
    }

    /// Follows a match through its tail, and applies its effect.
    fn act(
        &mut self,
        lexicon: &Lexicon,
        reader: &mut impl Reader,
        modes: &mut StackId,
        (id, lexeme): (LexemeId, &Lexeme),
        opener: Span,
    ) -> (Event, Span) {
        let end = match lexeme.tail.as_ref().map(|tail| tail::end(tail, opener, reader)) {
            None => opener.end,
            Some(Ok(end)) => end,
            Some(Err(end)) => {
                // Whatever else is open is swallowed with the rest, and is no second error.
                *modes = self.start.modes;
                return (Event::UnclosedTail(id, opener.end), Span { end, ..opener });
            }
        };
        let top = self.stacks.top(*modes);
        match lexeme.effect {
            Effect::Push(_) if self.stacks.depth(*modes) > lexicon.max_depth => {
                *modes = self.start.modes;
                let end = end + reader.bytes(end, usize::MAX).len();
                return (Event::TooDeep(opener.end), Span { end, ..opener });
            }
            Effect::Push(mode) => {
                let is_embedded = top.is_embedded || mode != MAIN || top.mode != MAIN;
                *modes = self.stacks.push(*modes, Frame { mode, opener: Some(id), is_embedded });
            }
            Effect::Pop if top.opener.is_some() => *modes = self.stacks.pop(*modes),
            Effect::Switch(mode) => *modes = self.stacks.replace(*modes, Frame { mode, ..top }),
            Effect::Pop | Effect::Stay => {}
        }
        let skipped = if lexeme.tail.is_some() { Event::SkippedBlock } else { Event::Skipped };
        (lexeme.terminal.map_or(skipped, Event::Token), Span { end, ..opener })
    }

    #[cold]
    fn unknown(
        &mut self,
        reader: &mut impl Reader,
        modes: &mut StackId,
        span: Span,
    ) -> (Event, Span) {
        let text = reader.bytes(span.start, BYTE_ORDER_MARK.len());
        if let Some(mark) = mark_at(span.start, text) {
            return (Event::Skipped, mark);
        }
        // A string that may not hold a line end has lost its closer on this line.
        let top = self.stacks.top(*modes);
        if matches!(text, [b'\n' | b'\r', ..]) && top.opener.is_some() && top.mode != MAIN {
            return (Event::UnclosedMode(self.end_line(modes)), Span::empty_at(span.start));
        }
        (Event::Unknown, span)
    }

    /// Leaves the string on top of `modes`, and returns the stack whose top is to blame. If it stands in a
    /// hole of a string of its own kind, as in `"a {b"`, its opener was most likely meant to close that
    /// one, and the hole has lost its closer.
    fn end_line(&self, modes: &mut StackId) -> StackId {
        let (string, hole) = (*modes, self.stacks.pop(*modes));
        let mut outer = hole;
        while self.is_embedded(outer) && self.stacks.top(outer).mode == MAIN {
            outer = self.stacks.pop(outer);
        }
        let around = self.stacks.top(outer);
        if outer != hole && around.opener.is_some() && around.mode == self.stacks.top(string).mode {
            *modes = self.stacks.pop(outer);
            return hole;
        }
        *modes = hole;
        string
    }

    /// At the end of the text, the innermost open mode is an error. An open bracket of `main` is left
    /// to the parser, which knows better what is missing.
    #[cold]
    fn end(
        &mut self,
        lexicon: &Lexicon,
        reader: &mut impl Reader,
        place: &mut Place,
    ) -> (Event, Span) {
        let end = Span::empty_at(place.position + reader.bytes(place.position, usize::MAX).len());
        let mut modes = place.modes;
        while self.is_embedded(modes) {
            let below = self.stacks.pop(modes);
            let (mode, outer) = (self.stacks.top(modes).mode, self.stacks.top(below).mode);
            if (mode != MAIN || outer != MAIN) && !lexicon.modes[mode as usize].ends_with_line {
                place.modes = self.start.modes;
                return (Event::UnclosedMode(modes), end);
            }
            modes = below;
        }
        place.modes = modes;
        (Event::End, end)
    }

    /// What the parser gets for `event`. Skipped text is not for it.
    #[inline(always)]
    pub fn answer(
        &mut self,
        lexicon: &Lexicon,
        reader: &mut impl Reader,
        event: Event,
        span: Span,
    ) -> Lexed<TerminalId> {
        match event {
            Event::Token(terminal) => Lexed::Token(terminal, span),
            Event::End => Lexed::End,
            _ => Lexed::Invalid(self.error(lexicon, reader, event, span), span),
        }
    }

    #[cold]
    #[inline(never)]
    fn error(
        &mut self,
        lexicon: &Lexicon,
        reader: &mut impl Reader,
        event: Event,
        span: Span,
    ) -> LexError {
        let alias = |id: LexemeId| lexicon.listed(id).map_or("", |lexeme| lexeme.alias);
        match event {
            Event::UnclosedTail(id, end) => {
                let opener = Span { end, ..span };
                let what = if lexicon.terminal(id).is_some() { alias(id) } else { "comment" };
                unclosed(what, &quote_bytes(reader.exactly(opener)), opener)
            }
            Event::UnclosedMode(modes) => {
                let opener = self.opener(lexicon, reader, modes, span.start);
                let frame = self.stacks.top(modes);
                let alias = frame.opener.map_or("", alias);
                let (name, text) =
                    (lexicon.modes[frame.mode as usize].name, quote_bytes(reader.exactly(opener)));
                match (frame.mode, alias) {
                    (MAIN, _) => unclosed(alias, &text, opener),
                    (_, "") => unclosed(name, &text, opener),
                    _ => unclosed(name, alias, opener),
                }
            }
            Event::TooDeep(end) => {
                let limit = lexicon.max_depth;
                let message = format!(
                    "the input is nested too deeply: the lexer's depth limit is {limit} modes"
                );
                placed_error(message, Span { end, ..span })
            }
            _ => unknown_bytes(reader.exactly(span)),
        }
    }

    /// The match that has pushed the top of `modes`, which is open at `position`. Errors come in order,
    /// so all of them together read the text at most once more.
    fn opener(
        &mut self,
        lexicon: &Lexicon,
        reader: &mut impl Reader,
        modes: StackId,
        position: usize,
    ) -> Span {
        let mut place = self.replayed;
        while place.position < position {
            let depth = self.stacks.depth(place.modes);
            let (_, span) = self.step(lexicon, reader, &mut place);
            if self.stacks.depth(place.modes) > depth {
                self.openers.truncate(depth - 1);
                self.openers.push(span);
            }
        }
        self.replayed = place;
        // It is missing only if a user of logos has passed over text with `bump`.
        self.openers.get(self.stacks.depth(modes) - 2).copied().unwrap_or(Span::empty_at(position))
    }
}

/// `what` may be empty.
fn unclosed(what: &str, shown_opener: &str, opener: Span) -> LexError {
    let name = if what.is_empty() { String::new() } else { format!("unclosed {what}: ") };
    placed_error(format!("{name}this {shown_opener} is never closed"), opener)
}
