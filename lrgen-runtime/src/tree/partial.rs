//! Runs a logos enum on a rope: that of `%lexer`, or that of a stored parser of an earlier format.
//!
//! logos may read far past a token to decide it, and does not say how far. So it is given a short
//! window of the text, and told that more may follow. If it answers all the same, it cannot have
//! needed more than the window. If not, the window grows.

use super::window::Window;
use crate::text::source::Lexed;
use crate::text::span::Span;

/// The size of the first window, which holds nearly any token with the margin after it.
const FIRST_LENGTH: usize = 64;
/// How far a callback may look past what it consumes.
const MARGIN: usize = 16;

/// When a lexer's error can be believed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Errors {
    /// They come from patterns, and are decided as tokens are.
    Local,
    /// The user's callbacks may fail for want of text far ahead.
    NeedWholeText,
}

/// What `lex` answers for all the text from `start` on. It is told whether its text is whole.
pub fn lex<T>(
    window: &mut Window,
    start: usize,
    errors: Errors,
    lex: impl Fn(&str, bool) -> Lexed<T>,
) -> Lexed<T> {
    // Tokens in a row share a window, and so do not each depend on a different stretch of text.
    let shared = window.reach.saturating_sub(start);
    let mut length =
        if (MARGIN + 1..=FIRST_LENGTH).contains(&shared) { shared } else { FIRST_LENGTH };
    let rest = window.text.len() - start;
    loop {
        let text = window.show(start, length);
        if text.len() == rest {
            let lexed = lex(text, true);
            window.reach = window.text.len() + 1;
            return lexed.moved(start);
        }
        let lexed = lex(text, false);
        let has_margin = |span: &Span| span.end + MARGIN <= text.len();
        let is_decided = match &lexed {
            Lexed::Token(_, span) => has_margin(span),
            Lexed::Invalid(_, span) => has_margin(span) && errors == Errors::Local,
            Lexed::End => false,
        };
        if is_decided {
            return lexed.moved(start);
        }
        length = (2 * text.len()).max(FIRST_LENGTH);
    }
}
