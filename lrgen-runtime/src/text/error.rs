//! What a parse returns when the input is wrong.

use super::lex_error::Cause;
use super::lines::{LineIndex, Position};
use super::render::{Snippets, place_of_insertion, printable_bytes, quote};
use super::span::Span;
use super::suggestion::{Edit, Related};
use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::convert::Infallible;
use core::fmt::{self, Debug, Display};
use core::ops::Range;

/// What `?` in an action fails with, unless the grammar has `%define api.error.type`.
///
/// ```
/// # #[macro_use] extern crate doc_parsers;
/// # lrgen_runtime::include_parser!(sum);
/// # fn main() {
/// let error = sum::parse("200 + 100").unwrap_err();
/// let cause: &lrgen_runtime::BoxedError = error.action_error().unwrap();
/// assert_eq!(cause.to_string(), "the sum is too large");
/// # }
/// ```
pub type BoxedError = Box<dyn core::error::Error + Send + Sync>;

/// An error that no action caused: the value of yacc's `error` token.
///
/// ```
/// # #[macro_use] extern crate doc_parsers;
/// # lrgen_runtime::include_parser!(sum);
/// # fn main() {
/// let document = sum::Document::new("1 +");
/// let error: &lrgen_runtime::SyntaxError = &document.errors()[0];
/// assert!(error.is_incomplete());
/// # }
/// ```
pub type SyntaxError = Error<Infallible>;

/// An error in the input. `E` is what the grammar's actions can fail with.
///
/// `Display` gives the message alone, and [`Error::render`] shows it under its line. Two errors are
/// equal if their kinds, spans, messages and expected tokens are. As `E` need not be an error type,
/// `source` is always `None`: [`Error::action_error`] leads to the causes.
///
/// ```
/// # #[macro_use] extern crate doc_parsers;
/// # lrgen_runtime::include_parser!(sum);
/// # fn main() {
/// let error = sum::parse("1 + + 2").unwrap_err();
/// assert_eq!(error.to_string(), "expected number, found '+'");
/// assert_eq!((error.span(), error.expected()), (4..5, &["NUM"][..]));
/// # }
/// ```
#[derive(Clone)]
pub struct Error<E = BoxedError>(Box<Inner<E>>);

#[derive(Clone)]
struct Inner<E> {
    fault: Fault,
    cause: Option<E>,
}

/// The part of an error that does not depend on the grammar's types.
#[derive(Clone, Debug)]
pub struct Fault {
    pub kind: ErrorKind,
    pub message: String,
    pub span: Span,
    pub expected: Vec<&'static str>,
    /// The same by their numbers.
    pub expected_terminals: Vec<u16>,
    pub at_end: bool,
    pub recovery: Option<Recovery>,
    /// Where a repair put the tokens that were missing.
    pub gap: Option<usize>,
    pub lexer_error: Cause,
    pub found: Option<&'static str>,
    /// Where the message has named the token that was found, if that name does not tell its text.
    pub found_end: Option<usize>,
    pub edits: Vec<Edit>,
    pub related: Vec<Related>,
}

/// What went wrong.
///
/// ```
/// # #[macro_use] extern crate doc_parsers;
/// # lrgen_runtime::include_parser!(sum);
/// # fn main() {
/// use lrgen_runtime::ErrorKind;
/// let kind = |text| sum::parse(text).unwrap_err().kind();
/// assert_eq!(kind("1 2"), ErrorKind::Syntax);
/// assert_eq!(kind("1 + x"), ErrorKind::Lexical);
/// assert_eq!(kind("200 + 100"), ErrorKind::Action);
/// # }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token, or the end of the input, where the grammar does not allow it.
    Syntax,
    /// Text that is no token, or a token whose value could not be made.
    Lexical,
    /// An action failed, by `?` or `YYERROR`, or has used `$report`.
    Action,
    /// The stack reached `%define parse.max-depth`.
    TooDeep,
    /// The errors reached `%define parse.max-errors`, and later ones are left out.
    TooManyErrors,
    /// A GLR parser found two readings of a phrase, and could neither choose nor merge them.
    Ambiguous,
    /// A GLR parser's forest reached `%define parse.max-forest`.
    TooManyReadings,
}

/// How the parser went on after an error.
///
/// ```
/// # #[macro_use] extern crate doc_parsers;
/// # lrgen_runtime::include_parser!(sum);
/// # fn main() {
/// let parsed = sum::parse_recovering("1 + + 2");
/// assert_eq!(parsed.errors[0].recovery(), Some(lrgen_runtime::Recovery::Repair));
/// # }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Recovery {
    /// By the `insert`, `replace` or `skip` of an `%error` entry.
    Entry,
    /// By a rule with the `error` token.
    ErrorRule,
    /// By `%panic`.
    Panic,
    /// By the likeliest repair.
    Repair,
    /// By dropping input, as nothing better was found.
    Discard,
}

/// The result of a parse that goes on after errors.
///
/// ```
/// # #[macro_use] extern crate doc_parsers;
/// # lrgen_runtime::include_parser!(sum);
/// # fn main() {
/// let parsed = sum::parse_recovering("+ 1 + 2 + 3 + + 4");
/// assert_eq!((parsed.value, parsed.errors.len()), (Some(10), 2));
/// # }
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub struct Parsed<T, E = BoxedError> {
    /// The value of the input as repaired, or `None` if the parse did not reach its end.
    pub value: Option<T>,
    /// The errors, in the order they were found.
    pub errors: Vec<Error<E>>,
}

impl<T, E> Parsed<T, E> {
    /// Changes the value, and keeps the errors.
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Parsed<U, E> {
        Parsed { value: self.value.map(change), errors: self.errors }
    }
}

impl<E> Error<E> {
    /// What went wrong.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.0.fault.kind
    }

    /// The bytes at fault: a token, or for a failed action its rule. At the end of the input it is
    /// the empty range after the last token.
    #[must_use]
    pub fn span(&self) -> Range<usize> {
        self.0.fault.span.range()
    }

    /// The line and column in `source` at which [`Error::span`] starts.
    #[must_use]
    pub fn position(&self, source: &str) -> Position {
        Position::of(source, self.0.fault.span.start)
    }

    /// Exactly the terminals that the parser could have gone on with, as the grammar spells them:
    /// `NUM`, `'+'`, `$end`. It is empty unless the error is syntactic or lexical.
    #[must_use]
    pub fn expected(&self) -> &[&'static str] {
        &self.0.fault.expected
    }

    /// The terminal that did not fit, spelt as in [`Error::expected`]. Only a syntax error has one, and
    /// only if the grammar knows the token. Its text is at [`Error::span`].
    #[must_use]
    pub fn found(&self) -> Option<&'static str> {
        self.0.fault.found
    }

    /// The best guess at what the author meant, as changes to the input. They are in order, do not
    /// overlap, and may lie before the error. Only the entry points that recover make a guess.
    #[must_use]
    pub fn edits(&self) -> &[Edit] {
        &self.0.fault.edits
    }

    /// Other places that have to do with the error, such as a bracket that is never closed. Only the
    /// entry points that recover find any.
    #[must_use]
    pub fn related(&self) -> &[Related] {
        &self.0.fault.related
    }

    /// Whether the input only ended too early, so that more of it could mend the error. A token
    /// that is cut short, such as an open string, is a lexical error and does not count.
    #[must_use]
    pub fn is_incomplete(&self) -> bool {
        self.0.fault.at_end
    }

    /// How the parser went on, if it did.
    #[must_use]
    pub fn recovery(&self) -> Option<Recovery> {
        self.0.fault.recovery
    }

    /// What an action failed with, if `?` caused this error.
    #[must_use]
    pub fn action_error(&self) -> Option<&E> {
        self.0.cause.as_ref()
    }

    /// Like [`Error::action_error`], but by value.
    #[must_use]
    pub fn into_action_error(self) -> Option<E> {
        self.0.cause
    }

    /// What a token's block failed with, or the error of your own lexer if `%define api.token.error`
    /// names its type. `downcast_ref` gives the value.
    #[must_use]
    pub fn lexer_error(&self) -> Option<&(dyn core::error::Error + Send + Sync + 'static)> {
        self.0.fault.lexer_error.get()
    }

    /// The same for text that starts at `offset`. It must have no edits or related places.
    #[cfg(feature = "combinator")]
    pub(crate) fn moved(mut self, offset: usize) -> Self {
        let span = &mut self.0.fault.span;
        *span = Span { start: span.start + offset, end: span.end + offset };
        self
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn new(fault: Fault, cause: Option<E>) -> Self {
        Self(Box::new(Inner { fault, cause }))
    }
}

impl<E: Display> Error<E> {
    /// The error's line of `source`, carets under the span, and under those the position and the
    /// message. Each [related](Error::related) place follows in the same form. The text does not end in
    /// a newline.
    ///
    /// This counts the lines before the error. For many errors, use [`Error::render_with`].
    #[must_use]
    pub fn render(&self, source: &str) -> String {
        let locate = &|offset| Position::of(source, offset);
        self.0.fault.render(self.to_string(), &Snippets { source, file: None, locate })
    }

    /// What [`Error::render`] gives for the text of `lines`, without counting its lines again.
    #[must_use]
    pub fn render_with(&self, lines: &LineIndex<'_>) -> String {
        let (source, locate) = (lines.source(), &|offset| lines.position(offset));
        self.0.fault.render(self.to_string(), &Snippets { source, file: None, locate })
    }

    /// [`Error::render_with`], with the name of the file before each position.
    #[must_use]
    pub fn render_named(&self, file: &str, lines: &LineIndex<'_>) -> String {
        let (source, locate) = (lines.source(), &|offset| lines.position(offset));
        self.0.fault.render(self.to_string(), &Snippets { source, file: Some(file), locate })
    }

    /// [`Error::render`] for `%define api.input bytes`. Bytes that are not UTF-8 are shown as `?`.
    #[must_use]
    pub fn render_bytes(&self, source: &[u8]) -> String {
        self.render(&printable_bytes(source))
    }
}

/// What [`Error::expected`] gives, as numbers. An interpreter's errors have only these.
#[must_use]
pub fn expected_terminals<E>(error: &Error<E>) -> &[u16] {
    &error.0.fault.expected_terminals
}

impl Fault {
    #[inline(never)]
    pub fn new(kind: ErrorKind, message: String, span: Span) -> Self {
        Self {
            kind,
            message,
            span,
            expected: Vec::new(),
            expected_terminals: Vec::new(),
            at_end: false,
            recovery: None,
            gap: None,
            lexer_error: Cause::default(),
            found: None,
            found_end: None,
            edits: Vec::new(),
            related: Vec::new(),
        }
    }

    fn render(&self, mut message: String, snippets: &Snippets) -> String {
        let Fault { span, gap, found_end, ref related, .. } = *self;
        let found = snippets.source.get(span.range()).filter(|it| !it.is_empty());
        if let Some((end, found)) = found_end.zip(found) {
            message.insert_str(end, &(String::from(" ") + &quote(found)));
        }
        let shown = gap.map_or(span, |gap| place_of_insertion(snippets.source, span, gap));
        let mut text = snippets.lines(shown) + &snippets.caption("error", shown, &message);
        for Related { span, message } in related {
            let span = Span::from(span.clone());
            text.push('\n');
            if span != shown {
                text += &snippets.lines(span);
            }
            text += &snippets.caption("note", span, message);
        }
        text
    }
}

#[doc(hidden)]
impl<E> From<Fault> for Error<E> {
    fn from(fault: Fault) -> Self {
        Self::new(fault, None)
    }
}

impl<E: Display> Display for Error<E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.cause {
            Some(cause) => cause.fmt(formatter),
            None => formatter.pad(&self.0.fault.message),
        }
    }
}

impl<E: Debug> Debug for Error<E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Error");
        match &self.0.cause {
            Some(cause) => fields.field("action_error", cause),
            None => fields.field("message", &self.0.fault.message),
        };
        fields.field("span", &self.span()).finish_non_exhaustive()
    }
}

impl<E: Display> PartialEq for Error<E> {
    fn eq(&self, other: &Self) -> bool {
        self.kind() == other.kind()
            && self.span() == other.span()
            && self.expected() == other.expected()
            && self.to_string() == other.to_string()
    }
}

impl<E: Display> Eq for Error<E> {}

impl<E: Debug + Display> core::error::Error for Error<E> {}
