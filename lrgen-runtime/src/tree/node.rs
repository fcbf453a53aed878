//! The tree as a user sees it: nodes with positions, without the hidden ones, and with the skipped
//! text between them as nodes of its own.

use super::Tree;
use super::green::{Form, Green};
use super::syntax::Language;
use crate::tables::ERROR;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display};
use core::ops::Range;

/// A token, a stretch of skipped text, or a nonterminal with its children. `Display` gives its text.
///
/// ```
/// # #[macro_use] extern crate doc_parsers;
/// # lrgen_runtime::include_parser!(sum);
/// # fn main() {
/// let document = sum::Document::new("1 + 23");
/// let node = document.tree().root().leaf_at(5).unwrap();
/// assert_eq!((node.kind(), node.span(), node.to_string().as_str()), (sum::Kind::NUM, 4..6, "23"));
/// # }
/// ```
#[derive(Clone, Copy)]
pub struct Node<'a, K> {
    tree: &'a Tree<K>,
    /// `None` for skipped text, and for a child that a typed view has not found.
    green: Option<&'a Green>,
    /// The kind of such a child.
    missing: Option<K>,
    start: usize,
    end: usize,
}

impl<'a, K: Language> Node<'a, K> {
    pub(super) fn root(tree: &'a Tree<K>) -> Self {
        Self { tree, green: Some(&tree.root), missing: None, start: 0, end: tree.root.length }
    }

    pub(super) fn missing_child(&self, kind: K) -> Self {
        Self { green: None, missing: Some(kind), start: self.end, ..*self }
    }

    /// Its symbol, or `Trivia` for skipped text, or `Error` for what recovery threw away.
    #[must_use]
    pub fn kind(&self) -> K {
        let kind = |green: &Green| K::KINDS[green.symbol as usize];
        self.green.and_then(kind).or(self.missing).unwrap_or(K::TRIVIA)
    }

    /// Its bytes. Except for the root's, they neither start nor end with skipped text.
    #[must_use]
    pub fn span(&self) -> Range<usize> {
        self.start..self.end
    }

    /// Whether recovery made it up. Its span is then empty.
    #[must_use]
    pub fn is_made_up(&self) -> bool {
        self.missing.is_some() || self.green.is_some_and(|green| green.form == Form::MadeUp)
    }

    /// Whether it is input that recovery threw away.
    #[must_use]
    pub fn is_error(&self) -> bool {
        self.green.is_some_and(|green| green.symbol == ERROR)
    }

    /// A number that is the same for a node before and after an edit exactly if the edit reused it.
    /// It holds while the tree does. A node without children has none.
    #[must_use]
    pub fn id(&self) -> Option<usize> {
        self.green?.address()
    }

    /// Its children, whose spans make up its own. Lists and other shorthand have no nodes: their
    /// items stand here.
    #[must_use]
    pub fn children(&self) -> Children<'a, K> {
        let greens: &[Green] = self.green.map_or(&[], Green::children);
        let offset = self.end - self.green.map_or(0, |green| green.length);
        Children {
            tree: self.tree,
            open: alloc::vec![greens],
            offset,
            shown: self.start,
            skip_to: 0,
        }
    }

    /// The node itself and all under it, each before its children.
    pub fn descendants(&self) -> impl Iterator<Item = Self> + use<'a, K> {
        let mut open = Vec::new();
        core::iter::successors(Some(*self), move |node| {
            open.push(node.children());
            next_in(&mut open)
        })
    }

    /// The child whose span holds the byte `offset`. In a list this takes logarithmic time.
    #[must_use]
    pub fn child_at(&self, offset: usize) -> Option<Self> {
        let mut children = self.children();
        children.skip_to = offset;
        children.find(|child| child.end > offset).filter(|child| child.start <= offset)
    }

    /// The skipped text directly before it, which has its comments.
    #[must_use]
    pub fn trivia_before(&self) -> Option<Self> {
        let before = Self::root(self.tree).leaf_at(self.start.checked_sub(1)?)?;
        (before.kind() == K::TRIVIA && before.end == self.start).then_some(before)
    }

    /// The token or the skipped text that holds the byte `offset`.
    #[must_use]
    pub fn leaf_at(&self, offset: usize) -> Option<Self> {
        let first = self.span().contains(&offset).then_some(*self);
        core::iter::successors(first, |node| node.child_at(offset)).last()
    }
}

impl<K: Language> Display for Node<'_, K> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tree.text.pieces(self.span()).try_for_each(|piece| formatter.write_str(piece))
    }
}

impl<K: Language> Debug for Node<'_, K> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?} {:?}", self.kind(), self.span())?;
        if self.is_made_up() {
            formatter.write_str(" (made up)")?;
        } else if self.id().is_none() && self.start < self.end {
            write!(formatter, " {:?}", alloc::string::ToString::to_string(self))?;
        }
        Ok(())
    }
}

/// The iterator of [`Node::children`].
///
/// ```
/// # #[macro_use] extern crate doc_parsers;
/// # lrgen_runtime::include_parser!(sum);
/// # fn main() {
/// use sum::Kind;
/// let document = sum::Document::new("1 +2");
/// let kinds: Vec<Kind> = document.tree().root().children().map(|it| it.kind()).collect();
/// assert_eq!(kinds, [Kind::sum, Kind::Trivia, Kind::Plus, Kind::NUM]);
/// # }
/// ```
#[derive(Clone)]
pub struct Children<'a, K> {
    tree: &'a Tree<K>,
    /// The subtrees that are left, in the node and in each hidden one that is open.
    open: Vec<&'a [Green]>,
    /// Where the next subtree starts, with the skipped text before it.
    offset: usize,
    /// Up to where the text is in nodes that have been given, or lies before the parent.
    shown: usize,
    /// Subtrees that end before this are passed over.
    skip_to: usize,
}

impl<K: Language> Debug for Children<'_, K> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.clone().map(|child| child.kind())).finish()
    }
}

impl<'a, K: Language> Iterator for Children<'a, K> {
    type Item = Node<'a, K>;

    fn next(&mut self) -> Option<Node<'a, K>> {
        loop {
            let left = self.open.last_mut()?;
            let Some((green, rest)) = left.split_first() else {
                self.open.pop();
                continue;
            };
            let (start, end) = (self.offset + green.lead as usize, self.offset + green.length);
            let is_entered = green.is_hidden() && green.children.is_some() && end >= self.skip_to;
            if self.shown < start && !is_entered {
                let start = core::mem::replace(&mut self.shown, start);
                return Some(Node {
                    tree: self.tree,
                    green: None,
                    missing: None,
                    start,
                    end: self.shown,
                });
            }
            *left = rest;
            if is_entered {
                self.open.push(green.children());
                continue;
            }
            // An empty node before the parent's first token stands at the parent's start.
            let (start, end) = (start.max(self.shown), end.max(self.shown));
            (self.offset, self.shown) = (self.offset + green.length, end);
            if !green.is_hidden() {
                return Some(Node {
                    tree: self.tree,
                    green: Some(green),
                    missing: None,
                    start,
                    end,
                });
            }
        }
    }
}

/// The next node of the innermost of the `open` nodes that has one left.
pub(super) fn next_in<'a, K: Language>(open: &mut Vec<Children<'a, K>>) -> Option<Node<'a, K>> {
    loop {
        match open.last_mut()?.next() {
            None => open.pop(),
            node => return node,
        };
    }
}
