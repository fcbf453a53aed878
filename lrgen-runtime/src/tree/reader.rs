//! What the parser of a document reads: the new text, and the old tree beside it.

use super::builder::Builder;
use super::green::{Green, TAINTED};
use super::lexing::{Lexeme, Lexing};
use super::old_tree::OldTree;
use crate::recover::parser::Recovering;
use crate::tables::TerminalId;
use crate::text::source::{Lexed, Source};
use crate::text::span::Span;
use alloc::borrow::Cow;
use alloc::collections::BTreeMap;
use alloc::sync::Arc;

pub type Parser<'a, 'old> = Recovering<'static, Builder, Reader<'a, 'old>>;

pub struct Reader<'a, 'old> {
    pub lexing: Lexing<'a>,
    pub old: Option<OldTree<'old>>,
    pub stop_sets: &'a mut StopSets,
}

impl<'old> Reader<'_, 'old> {
    /// The old subtrees that could stand for the text that comes next, largest first.
    pub fn candidates(&mut self) -> impl Iterator<Item = &'old Green> + Clone + use<'old> {
        self.old.as_mut().map(|old| old.candidates(self.lexing.position)).into_iter().flatten()
    }
}

impl Source for Reader<'_, '_> {
    type Token = Lexeme;

    #[inline]
    fn next(&mut self) -> Lexed<Lexeme> {
        self.lexing.next()
    }

    fn token(&mut self, terminal: TerminalId, span: Span) -> Lexed<Lexeme> {
        self.lexing.token(terminal, span)
    }

    fn first_token(&self, text: &str) -> Option<(TerminalId, Span)> {
        self.lexing.first_token(text)
    }

    fn text(&self, span: Span) -> Option<Cow<'_, str>> {
        let text = self.lexing.text();
        if span.end > text.len() || !text.is_boundary(span.start) || !text.is_boundary(span.end) {
            return None;
        }
        let mut pieces = text.pieces(span.range());
        let first = Cow::Borrowed(pieces.next().unwrap_or_default());
        Some(pieces.fold(first, |whole, piece| whole + piece))
    }
}

/// Numbers the sets of terminals that recovery has dropped long runs of tokens up to. A set keeps its
/// number from edit to edit.
#[derive(Clone, Debug, Default)]
pub struct StopSets(BTreeMap<Arc<[TerminalId]>, u16>);

impl StopSets {
    /// [`TAINTED`] if the numbers have run out.
    pub fn number(&mut self, stops: &[TerminalId]) -> u16 {
        match u16::try_from(self.0.len()) {
            Ok(next) if next != TAINTED => *self.0.entry(stops.into()).or_insert(next),
            _ => TAINTED,
        }
    }
}
