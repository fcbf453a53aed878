//! The repair for a quote that is lost or of the wrong kind, or for a string that holds a character which it
//! may not. Such a slip changes how the rest of its line is lexed, so each edit is tried on the text, which is
//! then lexed again.

use super::guess::{BIT, Change, Cost, MAX_RETYPED, NEAR, Retyping, Standing, Winner};
use super::habits::Habits;
use super::race::{SHIFTS, reach};
use super::spelling::is_word_character;
use super::window::Window;
use crate::driver::stack_tree::{StackId, StackTree};
use crate::erased::Seen;
use crate::log::Log;
use crate::tables::{END, Tables, TerminalId, UNDEFINED};
use crate::text::invalid::{QUOTES, opening_quote};
use crate::text::span::Span;
use crate::text::suggestion::Edit;
use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

/// In a longer text than this, only the end is tried as a place for the quote.
const MAX_BYTES: usize = 1000;
/// What a word in a string costs, and a sign. Text that also parses as code was most likely meant as code.
const WORD: Cost = 4 * BIT;
const SIGN: Cost = 7 * BIT;
/// What it costs more that the lost quote is the opening one.
const OPENING: Cost = 3 * BIT;
/// Code seldom has two spaces in a row, so the first belongs to the string.
const WIDE_GAP: Cost = 4 * BIT;

/// The line of an error, from the first token that may be the string.
struct Line<'a, 'b> {
    window: &'a mut Window<'b>,
    quote: u8,
    /// The index after its last token, and the offset at which that ends.
    after: usize,
    end: usize,
    changes: Vec<(Change, Cost)>,
    /// What the strings before the error cost that the present token's edits lex again.
    saved: Cost,
}

/// `trail` has the stack before each token up to the error.
#[inline(never)]
pub(super) fn lost_quote(
    stacks: &mut StackTree,
    window: &mut Window,
    trail: &[StackId],
    log: &Log,
) -> Option<Winner> {
    let error = window.error;
    let (broken, quote) = broken_string(window)?;
    let (after, end) = (broken + 1, window.span(broken).end);
    let mut line = Line { window, quote, after, end, changes: Vec::new(), saved: 0 };
    for at in (error.saturating_sub(MAX_RETYPED)..=error).rev() {
        let start = line.window.span(at).start;
        if at < error && log.has_edited(Span { start, end }) {
            break;
        }
        line.try_token(at);
        if line.window.indentation(at).is_some() || end.saturating_sub(start) > MAX_BYTES {
            break;
        }
    }
    if broken == error {
        line.saved = 0;
        line.try_without_lexer(stacks.tables);
    }
    let Line { mut changes, .. } = line;
    if changes.is_empty() {
        return None;
    }
    // A string that is surely open is closed, even if more is wrong after it.
    let is_open = window.is_at_open_string()
        || (broken == error && window.terminal(error) != Some(UNDEFINED));
    let least = if is_open { after } else { after + SHIFTS };
    let (habits, mut best) = (Habits::of(stacks.tables, window), None);
    for (index, (change, cost)) in changes.iter().enumerate() {
        let feed = |stack, &terminal| stacks.feed(stack, terminal).shifted();
        let Some(stack) = change.inserted.iter().try_fold(trail[change.at], feed) else { continue };
        let reach = reach(stacks, stack, window, after);
        if reach >= least || window.terminal(reach) == Some(END) {
            best = best.max(Some((
                reach,
                -cost - habits.cost_of_retyping(window, change),
                Reverse(index),
            )));
        }
    }
    let (reach, _, Reverse(index)) = best?;
    let changes = vec![changes.swap_remove(index).0];
    Some(Winner { changes, is_clear: true, standing: Standing::Likely, reach })
}

/// The last token on the line from the error on that has a quote without a partner, and that quote.
fn broken_string(window: &mut Window) -> Option<(usize, u8)> {
    let mut broken = None;
    for index in window.error..window.error + MAX_RETYPED {
        let Some(token) = window.token(index).filter(|it| it.terminal != END) else { break };
        if index > window.error && window.indentation(index).is_some() {
            break;
        }
        let Some(text) = window.text(token.span) else { continue };
        let quote = match opening_quote(&text) {
            Some(at) if at + 1 == text.len() || !text.ends_with(&text[at..=at]) => {
                Some(text.as_bytes()[at])
            }
            _ => text.bytes().find(|it| token.terminal == UNDEFINED && QUOTES.contains(it)),
        };
        broken = quote.map(|quote| (index, quote)).or(broken);
    }
    broken
}

impl Line<'_, '_> {
    /// Tries each edit after which the string would start with the token `at`.
    fn try_token(&mut self, at: usize) {
        let span = self.window.span(at);
        let text = self.window.text(Span { start: span.start, end: self.end });
        let Some(text) = text.filter(|_| !span.is_empty()).map(String::from) else { return };
        let mut length = span.range().len().min(text.len());
        let Some(opener) = opening_quote(&text).filter(|&it| it <= length) else {
            return self.try_quote(at, &text, 0..0, OPENING);
        };
        let has_prefix = opener == length;
        if has_prefix {
            // The prefix of a string has been taken for a name.
            length =
                (self.window.span(at + 1).end.saturating_sub(span.start)).clamp(length, text.len());
        }
        // A token of input that need not be UTF-8 can end inside a character.
        let Some(string) = text.get(..length) else { return };
        if at < self.window.error && !has_prefix {
            self.saved += content_cost(string);
        }
        if text.as_bytes()[opener] != self.quote {
            return self.try_quote(at, &text, opener..opener + 1, OPENING);
        }
        self.try_quote(at, &text, 0..0, OPENING);
        let mut previous = ' ';
        for (place, next) in string.char_indices().skip(opener + 1) {
            if text.len() <= MAX_BYTES && !(is_word_character(previous) && is_word_character(next))
            {
                self.try_quote(at, &text, place..place, 0);
                if QUOTES.contains(&(next as u8)) && next.is_ascii() {
                    self.try_quote(at, &text, place..place + 1, -2 * SIGN);
                }
            }
            if text.len() <= MAX_BYTES && (next == '\\' || next.is_ascii_control()) {
                let mended = if next == '\\' { "\\\\" } else { " " };
                self.try_text(at, &text, place..place + 1, mended, 0);
            }
            previous = next;
        }
        let length = string.trim_end_matches(['\n', '\r']).len();
        self.try_quote(at, &text, length..length, 0);
    }

    /// Puts the quote in the place of `range` of `text`, which starts at the token `at`.
    fn try_quote(&mut self, at: usize, text: &str, range: Range<usize>, cost: Cost) {
        let quote = char::from(self.quote);
        self.try_text(at, text, range, quote.encode_utf8(&mut [0; 1]), cost);
    }

    fn try_text(&mut self, at: usize, text: &str, range: Range<usize>, new: &str, cost: Cost) {
        let start = self.window.span(at).start;
        let edited = format!("{}{new}{}", &text[..range.start], &text[range.end..]);
        let grown = edited.len() - text.len();
        let (mut inserted, mut spans, mut done) = (Vec::new(), Vec::new(), 0);
        let mut cost = cost;
        loop {
            let Some((terminal, span)) = self.window.input.first_token(&edited[done..]) else {
                return;
            };
            if terminal == END {
                break;
            }
            let (first, last) = (done + span.start, done + span.end);
            let Some(typed) = edited.get(first..last).filter(|it| !it.is_empty()) else { return };
            // A quote must open or close the first token, and anything else must be inside it.
            let is_in_place = match new.as_bytes() == [self.quote] {
                true => last == range.start + 1 || opening_quote(typed) == Some(range.start),
                false => last > range.start + new.len(),
            };
            if done == 0 && (first > 0 || !is_in_place || typed.len() == 1) {
                return;
            }
            if opening_quote(typed).is_some() {
                cost += content_cost(typed);
            }
            if edited[done..first].len() > 1 {
                cost += WIDE_GAP;
            }
            inserted.push(terminal);
            spans.push(Span {
                start: start + first.saturating_sub(grown),
                end: start + last - grown,
            });
            done = last;
        }
        if inserted.is_empty() {
            return;
        }
        // What is left is a comment, which could as well be in the string.
        cost += content_cost(edited[done..].trim_ascii_end());
        let edit = Edit { span: start + range.start..start + range.end, text: new.into() };
        self.add(at, inserted, spans, edit, cost);
    }

    /// A lexer of the user's cannot be asked. The string then ends where the broken one does.
    fn try_without_lexer(&mut self, tables: &Tables) {
        let (at, end) = (self.window.error, self.end);
        let span = self.window.span(at);
        if !self.window.is_at_open_string() || self.window.input.first_token("").is_some() {
            return;
        }
        for terminal in tables.tokens_where(&|it| tables.literal(it).is_none()) {
            let is_quoted = |it: &Seen| {
                it.terminal == terminal
                    && self.window.text(it.span).is_some_and(|it| opening_quote(&it).is_some())
            };
            let is_string = self.window.before(at).iter().rev().take(NEAR).any(is_quoted);
            let mut name = tables.terminals[usize::from(terminal)].name.as_bytes().windows(3);
            let cost = if is_string || name.any(|it| it.eq_ignore_ascii_case(b"str")) {
                0
            } else {
                2 * SIGN
            };
            let edit = Edit { span: end..end, text: char::from(self.quote).into() };
            self.add(at, vec![terminal], vec![span], edit, cost);
        }
    }

    fn add(
        &mut self,
        at: usize,
        inserted: Vec<TerminalId>,
        spans: Vec<Span>,
        edit: Edit,
        cost: Cost,
    ) {
        let retyping = Some(Retyping { edit, spans });
        let change =
            Change { at, removed: self.after - at, inserted, retyping, ..Change::default() };
        self.changes.push((change, cost - self.saved));
    }
}

fn content_cost(text: &str) -> Cost {
    let (mut cost, mut is_in_word) = (0, false);
    for character in text.chars().take(MAX_BYTES) {
        let was_in_word = core::mem::replace(&mut is_in_word, is_word_character(character));
        cost += match character {
            ' ' => BIT,
            _ if !is_in_word => SIGN,
            _ if was_in_word => 0,
            _ => WORD,
        };
    }
    cost
}
