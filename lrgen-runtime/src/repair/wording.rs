//! Says what a repair means: as a message, as edits of the text, and as labels on other places.

use super::guess::Change;
use super::slips::{LONGEST_TYPED, typed_span};
use super::spelling::{is_among, is_word, is_word_character, likeness};
use super::window::{Gap, Window};
use crate::erased::Tokens;
use crate::log::Log;
use crate::tables::{Part, Tables, TerminalId};
use crate::text::error::Fault;
use crate::text::render::{joined, quote};
use crate::text::span::Span;
use crate::text::suggestion::{Edit, Related};
use alloc::borrow::{Cow, ToOwned};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

/// The most tokens in a row that a message names, and the most changes that it describes.
const MAX_NAMED: usize = 4;
const MAX_DESCRIBED: usize = 3;

pub(super) struct Explanation {
    message: Message,
    /// Where tokens are missing, if that is all.
    gap: Option<usize>,
    edits: Vec<Edit>,
    related: [Option<Related>; 2],
}

enum Message {
    /// "missing ';'" says all, and so stands alone.
    Whole(String),
    /// A guess needs the expected tokens before it.
    Addition(String),
}

impl Explanation {
    /// Gives `fault` the edits and the labels, and leaves its message.
    pub fn annotate(&self, fault: &mut Fault) {
        let is_covered = |old: &Edit| {
            self.edits
                .iter()
                .any(|new| new.span.start <= old.span.start && old.span.end <= new.span.end)
        };
        fault.edits.retain(|it| !is_covered(it));
        for edit in &self.edits {
            let place = fault.edits.partition_point(|it| it.span.start <= edit.span.start);
            fault.edits.insert(place, edit.clone());
        }
        fault.related.retain(|old| self.related.iter().flatten().all(|new| new.span != old.span));
        for new in self.related.iter().flatten() {
            fault.related.push(new.clone());
        }
    }

    pub fn reword(&self, fault: &mut Fault) {
        match &self.message {
            Message::Whole(message) => {
                (fault.gap, fault.found_end) = (self.gap, None);
                fault.message.clone_from(message);
            }
            Message::Addition(addition) => fault.message += addition,
        }
    }
}

/// `opener` is the token that the first inserted closer closes.
pub(super) fn explain(
    tables: &Tables,
    window: &mut Window,
    changes: &[Change],
    opener: Option<usize>,
    is_clear: bool,
) -> Explanation {
    let mut writer = Writer { tables, window };
    let mut edits = Vec::new();
    for change in changes {
        let Some(edit) = writer.edit(change, opener) else {
            edits.clear();
            break;
        };
        if !edit.span.is_empty() || !edit.text.is_empty() {
            edits.push(edit);
        }
    }
    let written = opener.filter(|&it| writer.is_written(it));
    let unclosed = written.map(|it| writer.unclosed(it, &changes[0]));
    let label = if let [change] = changes { writer.label(change, is_clear) } else { None };
    let related = [unclosed, label];
    let gap = Some(writer.place(&changes[0]));
    Explanation { message: writer.message(changes, is_clear), gap, edits, related }
}

/// Gives the open error for some text that is no token its edit, if the text is short enough to be a slip. It
/// may be a misspelt keyword, and otherwise it should go.
pub(crate) fn propose_for_invalid(tables: &Tables, input: &dyn Tokens, log: &mut Log) {
    let Some(fault) = log.open_fault() else { return };
    (fault.edits, fault.related) = (Vec::new(), Vec::new());
    if !(1..=LONGEST_TYPED).contains(&fault.span.range().len()) {
        return;
    }
    let typed = input.text(fault.span).unwrap_or_default();
    let keywords = fault
        .expected_terminals
        .iter()
        .filter_map(|&it| tables.literal(it))
        .filter(|it| is_word(it));
    match keywords.filter_map(|it| Some((likeness(&typed, it)?, it))).min() {
        Some((_, meant)) => {
            fault.edits.push(Edit { span: fault.span.range(), text: meant.into() });
            fault.related.push(Related {
                span: fault.span.range(),
                message: format!("did you mean `{meant}`?"),
            });
        }
        None if typed.trim_ascii().contains(char::is_whitespace) => {}
        None => fault.edits.push(deletion(fault.span, input)),
    }
}

/// The edit that drops the text at `span`, and keeps its neighbours apart.
fn deletion(span: Span, input: &dyn Tokens) -> Edit {
    let (before, after) = neighbours(span, input);
    let would_merge = before.zip(after).is_some_and(|(before, after)| may_merge(before, after));
    Edit { span: span.range(), text: if would_merge { " " } else { "" }.into() }
}

/// The characters before and after `span`. Without the text, they are taken to be letters.
fn neighbours(span: Span, input: &dyn Tokens) -> (Option<char>, Option<char>) {
    if input.text(Span::default()).is_none() {
        return (Some('x').filter(|_| span.start > 0), Some('x'));
    }
    let before = character(input, &|length| Some(span.start.checked_sub(length)?..span.start));
    (before, character(input, &|length| Some(span.end..span.end + length)))
}

/// The character in the first range that is text, of those that `range` gives for each length in bytes.
#[inline(never)]
fn character(input: &dyn Tokens, range: &dyn Fn(usize) -> Option<Range<usize>>) -> Option<char> {
    (1..=size_of::<char>()).find_map(|length| input.text(range(length)?.into()))?.chars().next()
}

/// Whether two characters could be taken for parts of one token.
#[inline(never)]
fn may_merge(first: char, second: char) -> bool {
    let stands_alone = |it: char| it.is_whitespace() || is_among(",;)]}", it);
    if is_word_character(first) || is_word_character(second) {
        let joins = |it: char| is_word_character(it) || is_among("\"'", it);
        let is_number =
            (first.is_ascii_digit() && second == '.') || (first == '.' && second.is_ascii_digit());
        return (joins(first) && joins(second)) || is_number;
    }
    let is_opening = is_among("({\"'", first) || (is_among("([{\"'", second) && first != second);
    !stands_alone(first) && !stands_alone(second) && !is_opening
}

struct Writer<'a, 'b> {
    tables: &'a Tables<'a>,
    window: &'a mut Window<'b>,
}

impl Writer<'_, '_> {
    fn message(&mut self, changes: &[Change], is_clear: bool) -> Message {
        let is_literal = |&it: &TerminalId| self.tables.literal(it).is_some();
        let change = &changes[0];
        let only_inserts = changes.len() == 1 && change.removed == 0;
        if only_inserts && change.inserted.iter().all(is_literal) {
            let missing = self.list(&change.inserted);
            if is_clear {
                return Message::Whole(format!("missing {missing}"));
            }
            let place = if change.at < self.window.error { " earlier" } else { "" };
            return Message::Addition(format!("; perhaps {missing} is missing{place}"));
        }
        let misspelling = self.misspelling(change).filter(|_| changes.len() == 1);
        let is_earlier = change.at < self.window.error;
        if let Some((typed, meant)) = misspelling.filter(|it| is_earlier || is_word(&it.0)) {
            return Message::Addition(format!("; did you mean `{meant}` for `{typed}`?"));
        }
        // A token of `%layout` cannot be typed, so the expected tokens say it better.
        if changes
            .iter()
            .flat_map(|it| &it.inserted)
            .any(|&it| self.tables.part(it) == Part::Layout)
        {
            return Message::Addition(String::new());
        }
        let mut text = String::new();
        for (index, change) in changes.iter().take(MAX_DESCRIBED).enumerate() {
            let (inserted, removed) = (self.list(&change.inserted), self.removed(change));
            text += if index == 0 { "; " } else { ", then " };
            text += &match (change.inserted.len(), change.removed) {
                (0, _) if is_earlier => format!("perhaps an earlier {removed} is one too many"),
                _ if is_earlier => format!("perhaps an earlier {removed} should be {inserted}"),
                (0, _) => format!("skipped {removed}"),
                (_, 0) => format!("inserted the missing {inserted}"),
                _ => format!("replaced {removed} with {inserted}"),
            };
        }
        if changes.len() > MAX_DESCRIBED {
            text += &format!(", and made {} more changes", changes.len() - MAX_DESCRIBED);
        }
        Message::Addition(text)
    }

    #[inline(never)]
    fn removed(&mut self, change: &Change) -> String {
        if change.removed > MAX_NAMED {
            return format!("{} tokens", change.removed);
        }
        let mut terminals = Vec::new();
        for index in change.at..change.at + change.removed {
            if let Some(terminal) = self.window.terminal(index) {
                terminals.push(terminal);
            }
        }
        self.list(&terminals)
    }

    #[inline(never)]
    fn list(&self, terminals: &[TerminalId]) -> String {
        let shown = |&it: &TerminalId| {
            self.tables.terminals.get(it as usize).map_or("a token", |it| it.shown)
        };
        if terminals.len() > MAX_NAMED {
            return format!("{} and {} more tokens", shown(&terminals[0]), terminals.len() - 1);
        }
        joined(&mut terminals.iter().map(shown), " ")
    }

    /// The text that `change` replaces and the literal that it puts there, if they are spelt alike.
    fn misspelling(&mut self, change: &Change) -> Option<(String, String)> {
        let [terminal] = change.inserted[..] else { return None };
        let (span, meant) = (self.replaced(change)?, self.tables.literal(terminal)?);
        let typed = self.window.text(span)?;
        // Any one sign is one edit away from any other.
        let is_one_sign = typed.len() == 1 && meant.len() == 1 && !is_word(meant);
        likeness(&typed, meant)
            .filter(|_| !is_one_sign)
            .map(|_| (typed.into_owned(), meant.to_owned()))
    }

    /// The text that `change` takes the place of.
    fn replaced(&mut self, change: &Change) -> Option<Span> {
        match change.removed {
            0 => self.window.invalid_before(change.at),
            removed => Some(typed_span(self.window, change.at, removed)),
        }
    }

    /// The same, or else the place of its insertion.
    #[inline(never)]
    fn span(&mut self, change: &Change) -> Span {
        self.replaced(change).unwrap_or_else(|| Span::empty_at(self.place(change)))
    }

    #[inline(never)]
    fn is_at_closer(&mut self, change: &Change) -> bool {
        self.window.terminal(change.at).is_some_and(|it| self.tables.part(it) == Part::Closer)
    }

    fn label(&mut self, change: &Change, is_clear: bool) -> Option<Related> {
        let misspelling = self.misspelling(change);
        let span = self.span(change);
        let is_earlier = change.at < self.window.error;
        let message = match (misspelling, &change.inserted[..], change.removed) {
            (Some((_, meant)), ..) => format!("did you mean `{meant}`?"),
            (_, [], 1) if self.is_at_closer(change) => {
                format!("unmatched {}", self.removed(change))
            }
            _ if !is_earlier => return None,
            (_, [], _) => "this may be one too many".to_owned(),
            (_, _, 0) if is_clear => return None,
            (_, inserted, 0) => format!("{} may be missing here", self.list(inserted)),
            (_, inserted, _) => format!("this may have to be {}", self.list(inserted)),
        };
        Some(Related { span: span.range(), message })
    }

    /// Whether the token is in the text as itself, and was not put there by an earlier repair.
    fn is_written(&mut self, index: usize) -> bool {
        let span = self.window.span(index);
        let literal = self.window.terminal(index).and_then(|it| self.tables.literal(it));
        let spellings = literal.zip(self.window.text(span));
        !span.is_empty()
            && spellings.is_none_or(|(literal, text)| literal.eq_ignore_ascii_case(&text))
    }

    fn unclosed(&mut self, opener: usize, change: &Change) -> Related {
        let span = self.window.span(opener);
        let terminal = self.window.terminal(opener);
        let shown = match self.window.text(span) {
            Some(text) if terminal.and_then(|it| self.tables.literal(it)).is_none() => quote(&text),
            _ => self.list(terminal.as_slice()),
        };
        let message = if change.removed > 0 && self.is_at_closer(change) {
            format!("this {shown} is not closed by {}", self.removed(change))
        } else {
            format!("this {shown} is never closed")
        };
        Related { span: span.range(), message }
    }

    /// Where the tokens of an insertion go.
    #[inline(never)]
    fn place(&mut self, change: &Change) -> usize {
        let next = self.window.span(change.at);
        let previous = change.at.checked_sub(1).and_then(|it| self.window.token(it));
        let trails = change
            .inserted
            .iter()
            .all(|&it| matches!(self.tables.part(it), Part::Closer | Part::Separator));
        let leads = change.leads && !trails && next.start < next.end;
        match previous {
            Some(it) if !leads && self.tables.part(it.terminal) != Part::Layout => it.span.end,
            _ => next.start,
        }
    }

    /// `None` if the spelling of an inserted token is not known.
    fn edit(&mut self, change: &Change, opener: Option<usize>) -> Option<Edit> {
        let span = self.span(change);
        let own_line = self.own_line(change, opener);
        let has_space = span.is_empty() && self.window.gap(change.at) != Gap::Nothing;
        if change.inserted.is_empty() {
            return Some(deletion(span, self.window.input));
        }
        let (before, after) = neighbours(span, self.window.input);
        let mut text = own_line.unwrap_or_default();
        for &terminal in &change.inserted {
            let spelling = self.tables.spelling(terminal)?;
            let previous = text.chars().next_back().or(before);
            let looks_better =
                has_space && !spelling.starts_with([',', ';', ':', '.', '(', ')', ']', '}']);
            let first = spelling.chars().next()?;
            if previous
                .is_some_and(|it| may_merge(it, first) || (looks_better && !it.is_whitespace()))
            {
                text.push(' ');
            }
            text += spelling;
        }
        if text.chars().next_back().zip(after).is_some_and(|(last, after)| may_merge(last, after)) {
            text.push(' ');
        }
        Some(Edit { span: span.range(), text })
    }

    /// A line end and the opener's indentation, for a closer whose opener has ended its line.
    fn own_line(&mut self, change: &Change, opener: Option<usize>) -> Option<String> {
        let opener = opener
            .filter(|&it| it < change.at && change.removed == 0 && change.inserted.len() == 1)?;
        let is_block = !self.window.is_one_line(opener, change.at - 1)
            && self.window.indentation(change.at).is_some()
            && (self.window.indentation(opener + 1).is_some()
                || self.tables.literal(change.inserted[0]).is_some_and(is_word));
        // Where a line end is a token, there would be one before the gap.
        let previous = self.window.span(change.at - 1);
        if !is_block || previous.start >= previous.end {
            return None;
        }
        let head = (0..opener + 1).rfind(|&it| self.window.indentation(it).is_some())?;
        let (end, start) = (
            self.window.span(head).start,
            head.checked_sub(1).map_or(0, |it| self.window.span(it).end),
        );
        let gap: Cow<str> = self.window.text(Span { start, end })?;
        let line_end =
            if gap.as_bytes().windows(2).any(|it| it == b"\r\n") { "\r\n" } else { "\n" };
        let line =
            &gap[gap.bytes().rposition(|it| it == b'\n' || it == b'\r').map_or(0, |it| it + 1)..];
        let indentation = &line[..line.bytes().take_while(|&it| it == b' ' || it == b'\t').count()];
        Some(format!("{line_end}{indentation}"))
    }
}
