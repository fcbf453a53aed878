//! Turns the changes of a repair into edits of the text.

use super::guess::Change;
use super::spelling::{is_among, is_word, is_word_character};
use super::window::{Gap, Window};
use crate::erased::{Seen, Tokens};
use crate::log::Log;
use crate::tables::{Part, Tables};
use crate::text::invalid::QUOTES;
use crate::text::span::Span;
use crate::text::suggestion::Edit;
use alloc::string::String;
use core::ops::Range;

/// What a block is indented by.
const INDENTATION: &str = "    ";
/// How the tables spell the tokens of `%layout`.
const NEWLINE: &str = "\n";
const INDENT: &str = "\t";
pub(super) const DEDENT: &str = "\r";

/// Where the next line starts under `%layout`.
#[derive(Clone, Copy)]
struct Line {
    /// The first token of a line of the text, and by how many more blocks it is indented than that.
    head: Option<usize>,
    indents: usize,
    /// Whether the last line has ended.
    is_due: bool,
}

/// The edit that drops the text at `span`, and keeps its neighbours apart.
pub(crate) fn deletion(mut span: Span, input: &dyn Tokens, log: &Log) -> Edit {
    let (before, mut after) = neighbours(span, input, log);
    // Two gaps would become one wide one, which at the start of a line is indentation.
    while after == Some(' ') && before.is_none_or(char::is_whitespace) && !span.is_empty() {
        span.end += 1;
        after = character_at(input, span.end);
    }
    let outer = span.start.checked_sub(2).and_then(|it| character_at(input, it));
    let is_spaced = before == Some(' ') && outer.is_some_and(|it| !it.is_whitespace());
    if is_spaced
        && after.is_some_and(|it| is_among(",;)]", it))
        && !log.has_edited(Span { start: span.start - 1, ..span })
    {
        span.start -= 1;
    }
    let would_merge = before.zip(after).is_some_and(|(before, after)| may_merge(before, after));
    Edit { span: span.range(), text: if would_merge { " " } else { "" }.into() }
}

/// The characters before and after `span`, once the earlier edits are made. Without the text, they are
/// taken to be letters.
fn neighbours(mut span: Span, input: &dyn Tokens, log: &Log) -> (Option<char>, Option<char>) {
    if input.text(Span::default()).is_none() {
        return (Some('x').filter(|_| span.start > 0), Some('x'));
    }
    let inserted = log.recent_edits().find(|it| it.span.start == span.end);
    let after = inserted.map_or_else(
        || character_at(input, span.end),
        |it| it.text.chars().next().filter(|&it| it != ' ').or(Some('x')),
    );
    for edit in log.recent_edits() {
        match edit.text.chars().next_back() {
            _ if edit.span.end != span.start => {}
            None => span.start = edit.span.start,
            last => return (last, after),
        }
    }
    (character(input, &|length| Some(span.start.checked_sub(length)?..span.start)), after)
}

fn character_at(input: &dyn Tokens, offset: usize) -> Option<char> {
    character(input, &|length| Some(offset..offset + length))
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
    let is_opening = is_among("({\"'", first) || is_among("([{\"'", second);
    !stands_alone(first)
        && !stands_alone(second)
        && (!is_opening || (first == second && first != '('))
}

pub(super) struct Editor<'a, 'b> {
    pub tables: &'a Tables<'a>,
    pub window: &'a mut Window<'b>,
    pub log: &'a Log,
}

impl Editor<'_, '_> {
    /// The text that `change` takes the place of, or else the place of its insertion.
    #[inline(never)]
    pub fn span(&mut self, change: &Change) -> Span {
        match change.removed {
            0 => Span::empty_at(self.place(change)),
            removed => {
                let (span, next) =
                    (self.window.spans(change.at, removed), self.window.span(change.at + removed));
                // A line end has no text of its own, and goes with the gap after it.
                let last = self.window.terminal(change.at + removed - 1);
                let joins = last.is_some_and(|it| {
                    self.tables.part(it) == Part::Layout
                        && self.tables.spelling(it) == Some(NEWLINE)
                }) && !next.is_empty();
                if joins { Span { end: next.start, ..span } } else { span }
            }
        }
    }

    /// Where the tokens of an insertion go.
    #[inline(never)]
    pub fn place(&mut self, change: &Change) -> usize {
        let next = self.window.span(change.at);
        let previous = change.at.checked_sub(1).and_then(|it| self.window.token(it));
        let trails = change
            .inserted
            .iter()
            .all(|&it| matches!(self.tables.part(it), Part::Closer | Part::Separator));
        let leads = change.leads && !trails && next.start < next.end;
        let place = match previous {
            Some(it) if !leads && self.tables.part(it.terminal) != Part::Layout => it.span.end,
            _ => next.start,
        };
        // It comes after what earlier errors have done to the same gap.
        let ends = self.log.recent_edits().map(|it| it.span.end).chain([self.log.repaired_to]);
        ends.filter(|&end| end <= next.start || next.is_empty()).fold(place, usize::max)
    }

    /// `opener` is the token that an inserted closer closes. `None` if the spelling of a token is not known.
    pub fn edit(&mut self, change: &Change, opener: Option<usize>) -> Option<Edit> {
        if let Some(retyping) = &change.retyping {
            return Some(retyping.edit.clone());
        }
        let span = self.span(change);
        if change.inserted.is_empty() {
            return Some(deletion(span, self.window.input, self.log));
        }
        let mut text = self.own_line(change, opener).unwrap_or_default();
        let has_space = span.is_empty() && self.window.gap(change.at) != Gap::Nothing;
        let (before, after) = neighbours(span, self.window.input, self.log);
        let is_last = self.window.span(change.at + change.removed).is_empty();
        let mut line = self.line_at(change.at);
        line.is_due &= is_last || (change.removed > 0 && self.window.span(change.at).is_empty());
        for &terminal in &change.inserted {
            let spelling = self.tables.spelling(terminal)?;
            if self.tables.part(terminal) == Part::Layout {
                if spelling == INDENT && !line.is_due {
                    text += INDENTATION;
                }
                self.follow_layout(&mut line, spelling);
                continue;
            }
            if core::mem::take(&mut line.is_due) {
                text += &self.line_break(line);
            }
            let previous = text.chars().next_back().or(before);
            let looks_better =
                has_space && !spelling.starts_with([',', ';', ':', '.', '(', ')', ']', '}']);
            let first = spelling.chars().next()?;
            // Where a quote is a token, a space beside it may be inside the string.
            let is_quote = matches!(spelling.as_bytes(), [only] if QUOTES.contains(only));
            let is_spaced =
                |it: char| may_merge(it, first) || (looks_better && !it.is_whitespace());
            if !is_quote && previous.is_some_and(is_spaced) {
                text.push(' ');
            }
            text += spelling;
        }
        if line.is_due && !is_last {
            let span =
                Span { start: span.start, end: self.window.span(change.at + change.removed).start };
            return Some(Edit { span: span.range(), text: text + &self.line_break(line) });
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
        if !is_block || self.window.span(change.at - 1).is_empty() {
            return None;
        }
        let head = (0..opener + 1).rfind(|&it| self.window.indentation(it).is_some())?;
        self.line_start(head)
    }

    /// The line of the last text before the token `at`, after the layout tokens that follow that text.
    fn line_at(&mut self, at: usize) -> Line {
        let mut line = Line {
            head: self.tables.has_layout().then(|| self.head(at, u32::MAX)).flatten(),
            indents: 0,
            is_due: false,
        };
        let is_layout = |it: &&Seen| self.tables.part(it.terminal) == Part::Layout;
        for index in at - self.window.before(at).iter().rev().take_while(is_layout).count()..at {
            let spelling = self.tables.spelling(self.window.before(at)[index].terminal);
            self.follow_layout(&mut line, spelling.unwrap_or_default());
        }
        line
    }

    fn follow_layout(&mut self, line: &mut Line, spelling: &str) {
        match spelling {
            NEWLINE => line.is_due = true,
            INDENT => line.indents += 1,
            _ if line.indents > 0 => line.indents -= 1,
            _ => {
                line.head = line.head.and_then(|head| {
                    let columns = self.window.indentation(head)?;
                    self.head(head, columns)
                })
            }
        }
    }

    /// The last token before `next` that starts a line which no brackets join to the one before, and is
    /// indented by less than `columns`.
    #[inline(never)]
    fn head(&mut self, next: usize, columns: u32) -> Option<usize> {
        (0..next).rfind(|&index| {
            let previous = self.window.before(index).last();
            previous.is_none_or(|it| self.tables.part(it.terminal) == Part::Layout)
                && self.window.indentation(index).is_some_and(|it| it < columns)
        })
    }

    fn line_break(&mut self, line: Line) -> String {
        let start = line.head.and_then(|it| self.line_start(it)).unwrap_or_else(|| NEWLINE.into());
        (0..line.indents).fold(start, |text, _| text + INDENTATION)
    }

    /// A line end, and the indentation before the token `head`.
    #[inline(never)]
    fn line_start(&mut self, head: usize) -> Option<String> {
        let before = self.window.before(head).iter().rfind(|it| !it.span.is_empty());
        let (start, end) = (before.map_or(0, |it| it.span.end), self.window.span(head).start);
        let gap = self.window.text(Span { start, end })?;
        let line_end =
            if gap.as_bytes().windows(2).any(|it| it == b"\r\n") { "\r\n" } else { "\n" };
        let line =
            &gap[gap.bytes().rposition(|it| it == b'\n' || it == b'\r').map_or(0, |it| it + 1)..];
        Some(
            String::from(line_end)
                + &line[..line.bytes().take_while(|&it| it == b' ' || it == b'\t').count()],
        )
    }
}
