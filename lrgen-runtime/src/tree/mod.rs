//! A lossless syntax tree that follows edits. A grammar with `%define api.tree` gets a `Document`
//! and a `Kind` in its generated module.
//!
//! The method is Wagner and Graham's, "Efficient and Flexible Incremental Parsing" (1998): the text
//! is parsed again, and wherever the parser stands as it stood before an unchanged subtree, it takes
//! the subtree whole. `reuse` has the conditions.

mod builder;
mod compare;
mod green;
mod lexing;
mod list;
mod node;
mod old_tree;
mod partial;
mod reader;
mod recall;
mod reuse;
mod rope;
mod skipped;
#[allow(missing_docs)]
pub(crate) mod syntax;
#[allow(missing_docs)]
pub(crate) mod typed;
mod window;

pub use node::{Children, Node};
pub use syntax::Language;

use crate::text::error::SyntaxError;
use crate::text::lines::mark_at;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display};
use core::marker::PhantomData;
use core::ops::Range;
use green::Green;
use lexing::NumberedScanner;
use old_tree::{Edit, OldTree};
use reader::StopSets;
use rope::Rope;
use syntax::Syntax;

/// A text with its tree and its errors, which are always those of a fresh parse.
///
/// ```
/// # #[macro_use] extern crate doc_parsers;
/// # lrgen_runtime::include_parser!(sum);
/// # fn main() {
/// let mut document = sum::Document::new("1 + ");
/// assert_eq!(document.errors().len(), 1);
/// document.edit(4..4, "2").unwrap();
/// assert!(document.errors().is_empty());
/// # }
/// ```
#[derive(Clone, Debug)]
pub struct Document<K: Language> {
    syntax: &'static Syntax,
    tree: Tree<K>,
    errors: Vec<SyntaxError>,
    numbers: Numbers,
}

/// What the numbers in a tree's nodes stand for.
#[derive(Clone, Debug, Default)]
struct Numbers {
    stop_sets: StopSets,
    scanner: Option<NumberedScanner>,
}

impl<K: Language> Document<K> {
    /// Parses `text`, whatever it holds. No action runs.
    #[must_use]
    pub fn new(text: &str) -> Self {
        Self::with_syntax(K::SYNTAX, text)
    }

    /// For tables that are made at run time.
    #[doc(hidden)]
    #[must_use]
    pub fn with_syntax(syntax: &'static Syntax, text: &str) -> Self {
        let scanner = NumberedScanner::of::<K>();
        Self::parse(syntax, Rope::new(text), None, Numbers { scanner, ..Numbers::default() })
    }

    /// Replaces the bytes in `range` by `text`, and brings the tree and the errors up to date.
    ///
    /// Returns the ranges of the new text that changed, in order. They cover `text`. Outside them,
    /// each token is as it was, inside nodes of the same kinds.
    ///
    /// # Errors
    /// If `range` is backwards, leaves the text, or starts or ends inside a character. The document
    /// is then as it was.
    pub fn edit(
        &mut self,
        range: Range<usize>,
        text: &str,
    ) -> Result<Vec<Range<usize>>, EditError> {
        let old = &self.tree;
        if range.start > range.end || range.end > old.text.len() {
            return Err(EditError::OutsideText { range, length: old.text.len() });
        }
        if let Some(offset) =
            [range.start, range.end].into_iter().find(|&it| !old.text.is_boundary(it))
        {
            return Err(EditError::InsideCharacter { offset });
        }
        let edit =
            Edit { start: range.start, old_end: range.end, new_end: range.start + text.len() };
        let has_mark = mark_at(0, old.text.bytes_from(0)).is_some();
        let mut old_tree = Some(OldTree::new(&old.root, has_mark, edit));
        let mut numbers = core::mem::take(&mut self.numbers);
        // After very many edits most numbers are for states that the text no longer has.
        if numbers.scanner.as_ref().is_some_and(NumberedScanner::is_full) {
            (numbers.scanner, old_tree) = (NumberedScanner::of::<K>(), None);
        }
        let new = Self::parse(self.syntax, old.text.replaced(range, text), old_tree, numbers);
        let changed = compare::changed(&old.root, &new.tree.root, edit);
        *self = new;
        Ok(Vec::from([changed]))
    }

    /// The tree. Cloning it takes constant time, and the clone stays as it is.
    #[must_use]
    pub fn tree(&self) -> &Tree<K> {
        &self.tree
    }

    /// The errors, in the order they were found.
    #[must_use]
    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    fn parse(
        syntax: &'static Syntax,
        text: Rope,
        old: Option<OldTree>,
        mut numbers: Numbers,
    ) -> Self {
        let (root, errors) = reuse::parse(syntax, &text, old, &mut numbers);
        Self { syntax, tree: Tree { root, text, kind: PhantomData }, errors, numbers }
    }
}

/// A syntax tree with its text. `Display` gives the text back exactly, and `Debug` gives an outline.
/// Trees are equal if their structure and their text are.
///
/// ```
/// # #[macro_use] extern crate doc_parsers;
/// # lrgen_runtime::include_parser!(sum);
/// # fn main() {
/// let mut document = sum::Document::new("1  + 2");
/// let before = document.tree().clone();
/// document.edit(0..1, "7").unwrap();
/// assert_eq!([before.to_string(), document.tree().to_string()], ["1  + 2", "7  + 2"]);
/// # }
/// ```
#[derive(Clone)]
pub struct Tree<K> {
    root: Green,
    text: Rope,
    kind: PhantomData<K>,
}

impl<K: Language> Tree<K> {
    /// The node of the start symbol. Its span is the whole text.
    #[must_use]
    pub fn root(&self) -> Node<'_, K> {
        Node::root(self)
    }
}

impl<K> PartialEq for Tree<K> {
    fn eq(&self, other: &Self) -> bool {
        compare::are_alike(&self.root, &other.root) && self.text == other.text
    }
}

impl<K> Eq for Tree<K> {}

impl<K: Language> Display for Tree<K> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.root(), formatter)
    }
}

impl<K: Language> Debug for Tree<K> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// Deeper nodes are indented no further, which keeps the outline's size linear.
        const MAX_INDENT: usize = 100;
        let mut open = Vec::new();
        let mut next = Some(self.root());
        while let Some(node) = next {
            writeln!(formatter, "{:indent$}{node:?}", "", indent = 2 * open.len().min(MAX_INDENT))?;
            open.push(node.children());
            next = node::next_in(&mut open);
        }
        Ok(())
    }
}

/// Why an edit was refused.
///
/// ```
/// # #[macro_use] extern crate doc_parsers;
/// # lrgen_runtime::include_parser!(sum);
/// # fn main() {
/// let error = sum::Document::new("1").edit(0..9, "").unwrap_err();
/// assert!(matches!(error, lrgen_runtime::tree::EditError::OutsideText { length: 1, .. }));
/// # }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditError {
    /// The range is backwards, or ends after the text.
    #[non_exhaustive]
    OutsideText {
        /// The edit's range.
        range: Range<usize>,
        /// The bytes in the text.
        length: usize,
    },
    /// The range starts or ends inside a character.
    #[non_exhaustive]
    InsideCharacter {
        /// The end of the range that does.
        offset: usize,
    },
}

impl Display for EditError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutsideText { range, length } => {
                write!(formatter, "{range:?} is not a range of a text of {length} bytes")
            }
            Self::InsideCharacter { offset } => {
                write!(formatter, "byte {offset} is inside a character")
            }
        }
    }
}

impl core::error::Error for EditError {}
