//! What an error says beyond its own place and message.

use alloc::string::String;
use core::ops::Range;

/// A change to the input that [`Error::edits`](crate::Error::edits) proposes.
///
/// ```
/// # #[macro_use] extern crate doc_parsers;
/// # lrgen_runtime::include_parser!(sum);
/// # fn main() {
/// let mut text = String::from("1 2");
/// let parsed = sum::parse_recovering(&text);
/// for edit in parsed.errors[0].edits().iter().rev() {
///     text.replace_range(edit.span.clone(), &edit.text);
/// }
/// assert_eq!(text, "1 + 2");
/// # }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// The bytes to replace. The range is empty for an insertion.
    pub span: Range<usize>,
    /// What takes their place.
    pub text: String,
}

/// Another place in the input that has to do with an error.
///
/// ```
/// # #[macro_use] extern crate doc_parsers;
/// # lrgen_runtime::include_parser!(sum);
/// # fn main() {
/// for error in sum::parse_recovering("1 + + 2").errors {
///     for related in error.related() {
///         println!("{:?}: {}", related.span, related.message);
///     }
/// }
/// # }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Related {
    /// Its bytes.
    pub span: Range<usize>,
    /// Its label, such as "this '(' is never closed".
    pub message: String,
}
