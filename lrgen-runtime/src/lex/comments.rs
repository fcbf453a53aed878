//! `$comments`: the comments before a token.

use super::automaton::Patterns;
use super::lexicon::{Lexicon, ModeId};
use super::modes::{Event, Modes};
use super::reader::{Found, FunctionReader, Text};
use crate::text::lines::BYTE_ORDER_MARK;
use crate::text::span::Span;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::OnceCell;
use core::ops::Range;
use core::panic::UnwindSafe;

/// It must give each match of a `%skip`.
type Longest<T> = Box<dyn Fn(ModeId, &T, usize) -> Found + Send + UnwindSafe>;

/// The comments of a text. They are found at the first question, by lexing the text a second time. So
/// the parser carries nothing along, and the tokens may come from anywhere.
pub struct Comments<'input, T: ?Sized> {
    lexicon: &'static Lexicon<'static>,
    longest: Longest<T>,
    text: &'input T,
    found: OnceCell<Vec<Comment>>,
}

struct Comment {
    span: Span,
    /// From the end of the token before it to the start of the token after it.
    gap: Span,
}

impl<'input, T: Text + ?Sized + 'static> Comments<'input, T> {
    pub fn of<P: Patterns + 'static>(_: P, text: &'input T) -> Self {
        let longest = |mode: ModeId, text: &T, start: usize| {
            Found::of(P::longest(mode, text.as_ref(), start), text, start)
        };
        Self::found_by(P::LEXICON, Box::new(longest), text)
    }

    pub(crate) fn found_by(
        lexicon: &'static Lexicon<'static>,
        longest: Longest<T>,
        text: &'input T,
    ) -> Self {
        Self { lexicon, longest, text, found: OnceCell::new() }
    }

    /// The comments between the two tokens that `symbol` starts between.
    #[must_use]
    pub fn before(&self, symbol: Range<usize>) -> Vec<&'input T> {
        let found = self.found.get_or_init(|| self.find());
        let later = &found[found.partition_point(|it| it.gap.end < symbol.start)..];
        let own = later.iter().take_while(|it| it.gap.start <= symbol.start);
        own.map(|comment| self.text.part(comment.span)).collect()
    }

    fn find(&self) -> Vec<Comment> {
        let mut modes = Modes::new(self.lexicon);
        let (mut place, mut reader) =
            (modes.start, FunctionReader { text: self.text, longest: &self.longest });
        let (mut found, mut waiting, mut gap_start) = (Vec::new(), Vec::<Span>::new(), 0);
        // Whether the last match has pushed a mode in which the comment goes on.
        let mut goes_on = false;
        loop {
            let before = place.modes;
            let (event, span) = modes.step(self.lexicon, &mut reader, &mut place);
            if matches!(event, Event::Skipped | Event::SkippedBlock) {
                match waiting.last_mut() {
                    Some(last) if goes_on => last.end = span.end,
                    _ if self.is_blank(span) => continue,
                    _ => waiting.push(span),
                }
                goes_on = modes.is_embedded(place.modes) && (goes_on || place.modes != before);
                continue;
            }
            let gap = Span { start: gap_start, end: span.start };
            found.extend(waiting.drain(..).map(|span| Comment { span, gap }));
            (gap_start, goes_on) = (span.end, false);
            if event == Event::End {
                return found;
            }
        }
    }

    /// White space, a byte-order mark, and a backslash that continues a line are no comments.
    fn is_blank(&self, span: Span) -> bool {
        let text = self.text.text(span).unwrap_or("?");
        matches!(text.trim(), "" | "\\" | BYTE_ORDER_MARK)
    }
}
