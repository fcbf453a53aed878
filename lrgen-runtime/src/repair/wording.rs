//! Says what a repair means: as a message, and as labels on other places.

use super::edits::{DEDENT, Editor};
use super::guess::{Change, Retyping, Standing, Winner};
use super::outline::opener_for;
use super::spelling::{Typed, is_word};
use super::window::Window;
use crate::log::{Log, skipped};
use crate::tables::{Part, Tables, TerminalId, UNDEFINED};
use crate::text::error::{ErrorKind, Fault};
use crate::text::invalid::{QUOTES, opening_quote, unclosed_string};
use crate::text::render::{joined, quote};
use crate::text::span::Span;
use crate::text::suggestion::{Edit, Related};
use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

/// The most tokens in a row that a message names, and the most changes that it describes.
const MAX_NAMED: usize = 4;
const MAX_DESCRIBED: usize = 3;

pub(super) struct Explanation {
    message: Message,
    /// Where tokens are missing, if that is all.
    gap: Option<usize>,
    edits: Vec<Edit>,
    /// Whether it only ends a block that an earlier repair has opened. The text lacks nothing then.
    is_void: bool,
    related: [Option<Related>; 2],
    /// The end of the last token that is replaced.
    end: usize,
    retyped: Option<Span>,
}

enum Message {
    /// "missing ';'" says all, and so stands alone.
    Whole(String),
    /// A guess needs the expected tokens before it.
    Addition(String),
}

impl Explanation {
    /// Gives the log the edits and the labels, and leaves the message.
    pub fn annotate(&self, log: &mut Log) {
        if self.is_void {
            log.retract();
        }
        log.repaired_to = log.repaired_to.max(self.end);
        log.retyped = self.retyped.or(log.retyped);
        for edit in &self.edits {
            log.add_edit(edit.clone());
        }
        if let Some(fault) = log.open_fault() {
            fault.related.extend(self.related.iter().flatten().cloned());
        }
    }

    pub fn reword(&self, fault: &mut Fault) {
        match &self.message {
            Message::Whole(message) => {
                (fault.gap, fault.found_end) = (self.gap, None);
                fault.message.clone_from(message);
            }
            // The lexer's words and the labels say enough.
            Message::Addition(_) if fault.kind == ErrorKind::Lexical => {}
            Message::Addition(addition) => fault.message += addition,
        }
    }
}

/// The repair `is_made` if a parser with values can give one to each token that it inserts.
pub(super) fn explain(mut editor: Editor, winner: &Winner, is_made: bool) -> Explanation {
    let opener = opener_for(editor.tables, editor.window, &winner.changes);
    let (Winner { changes, is_clear, .. }, mut edits) = (winner, Some(Vec::new()));
    for change in changes {
        match (editor.edit(change, opener), &mut edits) {
            (None, _) => edits = None,
            (Some(edit), Some(edits)) if !edit.span.is_empty() || !edit.text.is_empty() => {
                edits.push(edit)
            }
            _ => {}
        }
    }
    let is_dedent = |&it: &TerminalId| {
        editor.tables.part(it) == Part::Layout && editor.tables.spelling(it) == Some(DEDENT)
    };
    let is_void = changes.iter().all(|it| it.removed == 0 && it.inserted.iter().all(is_dedent));
    let edits = edits.unwrap_or_default();
    let first = &changes[0];
    let (span, gap) = (editor.span(first), Some(editor.place(first)));
    let last = changes.iter().rfind(|it| it.removed > 0);
    let end = last.map_or(0, |it| editor.window.span(it.at + it.removed - 1).end);
    let mut writer = Writer { tables: editor.tables, window: editor.window };
    let (message, related) = if let Some(retyping) = &first.retyping {
        let (message, label) = writer.requoted(retyping);
        (message, [label, None])
    } else if winner.standing == Standing::LastResort {
        (Message::Addition(skipped(first.removed)), [None, None])
    } else {
        let written = opener.filter(|&it| writer.is_written(it));
        let unclosed = written.map(|it| writer.unclosed(it, first));
        let label = if changes.len() == 1 { writer.label(first, span, *is_clear) } else { None };
        (writer.message(changes, *is_clear, is_made), [unclosed, label])
    };
    let retyped = first.retyping.as_ref().map(|_| span);
    Explanation {
        message,
        gap: gap.filter(|_| retyped.is_none()),
        edits,
        is_void,
        related,
        end,
        retyped,
    }
}

struct Writer<'a, 'b> {
    tables: &'a Tables<'a>,
    window: &'a mut Window<'b>,
}

impl Writer<'_, '_> {
    /// The message for a quote that is put in, and the label on the one that lacked its partner.
    fn requoted(&mut self, Retyping { edit, spans }: &Retyping) -> (Message, Option<Related>) {
        let (start, quote) = (spans[0].start, edit.text.as_bytes()[0]);
        if !QUOTES.contains(&quote) {
            let label = Related {
                span: edit.span.clone(),
                message: "a string cannot hold this as it is".into(),
            };
            return (Message::Addition(String::new()), Some(label));
        }
        let head = self.window.text(Span { start, end: edit.span.start });
        let Some(opener) = head.and_then(|it| opening_quote(&it)).map(|it| start + it) else {
            let message = format!("an opening '{}' may be missing here", edit.text);
            return (
                Message::Addition(String::new()),
                Some(Related { span: edit.span.clone(), message }),
            );
        };
        let label = Related { span: opener..opener + 1, message: "the string starts here".into() };
        (Message::Whole(unclosed_string(quote)), Some(label))
    }

    fn message(&mut self, changes: &[Change], is_clear: bool, is_made: bool) -> Message {
        let is_literal = |&it: &TerminalId| self.tables.literal(it).is_some();
        let change = &changes[0];
        let only_inserts = changes.len() == 1 && change.removed == 0;
        let are_literals = change.inserted.iter().all(is_literal);
        if only_inserts && (are_literals || !is_made || self.is_earlier(change)) {
            let missing = self.list(&change.inserted);
            if is_clear && are_literals {
                return Message::Whole(format!("missing {missing}"));
            }
            let place = if self.is_earlier(change) { " earlier" } else { "" };
            return Message::Addition(format!("; perhaps {missing} is missing{place}"));
        }
        let misspelling = self.misspelling(change).filter(|_| changes.len() == 1);
        let is_earlier = self.is_earlier(change);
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
                (_, 0) if !is_made => format!("perhaps {inserted} is missing"),
                _ if !is_made => format!("perhaps {removed} should be {inserted}"),
                (_, 0) => format!("inserted the missing {inserted}"),
                _ => format!("replaced {removed} with {inserted}"),
            };
        }
        if changes.len() > MAX_DESCRIBED {
            text += ", and so on";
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
        let span = self.window.spans(change.at, change.removed.max(1));
        match self.window.text(span).filter(|_| terminals.contains(&UNDEFINED)) {
            Some(text) => quote(&text),
            None => self.list(&terminals),
        }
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
        let meant = self.tables.literal(terminal).filter(|_| change.removed > 0)?;
        let span = self.window.spans(change.at, change.removed);
        let typed = self.window.text(span)?;
        // Any one sign is one edit away from any other.
        let is_one_sign = typed.len() == 1 && meant.len() == 1 && !is_word(meant);
        Typed::new(typed.clone())
            .likeness(meant)
            .filter(|_| !is_one_sign)
            .map(|_| (typed.into_owned(), meant.to_owned()))
    }

    /// Whether there is text between the start of `change` and the error.
    #[inline(never)]
    fn is_earlier(&mut self, change: &Change) -> bool {
        (change.at..self.window.error).any(|it| !self.window.span(it).is_empty())
    }

    #[inline(never)]
    fn is_at_closer(&mut self, change: &Change) -> bool {
        self.window.terminal(change.at).is_some_and(|it| self.tables.part(it) == Part::Closer)
    }

    fn label(&mut self, change: &Change, span: Span, is_clear: bool) -> Option<Related> {
        let misspelling = self.misspelling(change);
        let is_earlier = self.is_earlier(change);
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
}
