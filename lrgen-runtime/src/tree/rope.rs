//! A document's text, as a balanced tree of short strings. Its versions share what they can.

use crate::lex::reader::Text;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;

/// An edit copies one leaf and, at each level, one list of children. These keep both near a kilobyte.
const MAX_LEAF_BYTES: usize = 1024;
const MAX_CHILDREN: usize = 16;

/// All leaves are equally deep, so recursion is logarithmic.
#[derive(Clone)]
pub enum Rope {
    Leaf(Arc<str>),
    Branch(usize, Arc<[Rope]>),
}

impl Rope {
    pub fn new(text: &str) -> Self {
        Self::root(leaves(text))
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Leaf(text) => text.len(),
            Self::Branch(length, _) => *length,
        }
    }

    /// The rest of the leaf in which `offset` lies, from there on. It is empty only at the end.
    pub fn bytes_from(&self, offset: usize) -> &[u8] {
        let (text, start) = self.leaf(offset);
        &text.as_bytes()[start..]
    }

    pub fn is_boundary(&self, offset: usize) -> bool {
        let (text, start) = self.leaf(offset);
        text.is_char_boundary(start)
    }

    /// The text from `range.start`, which is a boundary, to the first boundary from `range.end` on.
    pub fn pieces(&self, range: Range<usize>) -> impl Iterator<Item = &str> {
        let mut offset = range.start;
        core::iter::from_fn(move || {
            let (text, start) = self.leaf(offset);
            let piece =
                &text[start..text.boundary(start.saturating_add(range.end.saturating_sub(offset)))];
            offset += piece.len();
            Some(piece).filter(|it| !it.is_empty())
        })
    }

    pub fn replaced(&self, range: Range<usize>, text: &str) -> Self {
        Self::root(self.splice(range, text))
    }

    fn leaf(&self, mut offset: usize) -> (&str, usize) {
        let mut rope = self;
        loop {
            match rope {
                Self::Leaf(text) => return (text, offset),
                Self::Branch(_, children) => {
                    let index: usize;
                    (index, offset) = locate(children, offset);
                    rope = &children[index];
                }
            }
        }
    }

    /// What replaces `self`: any number of ropes of its height.
    fn splice(&self, range: Range<usize>, text: &str) -> Vec<Self> {
        let children = match self {
            Self::Leaf(old) => {
                return leaves(&(String::from(&old[..range.start]) + text + &old[range.end..]));
            }
            Self::Branch(_, children) => children,
        };
        let ((first, start), (last, end)) =
            (locate(children, range.start), locate(children, range.end));
        let mut all = children[..first].to_vec();
        all.extend(
            children[first]
                .splice(start..if first == last { end } else { children[first].len() }, text),
        );
        if first != last {
            all.extend(children[last].splice(0..end, ""));
        }
        all.extend_from_slice(&children[last + 1..]);
        branches(&all)
    }

    fn root(mut level: Vec<Self>) -> Self {
        loop {
            level = match level.as_slice() {
                [] => return Self::Leaf("".into()),
                [Self::Branch(_, children)] if children.len() == 1 => children.to_vec(),
                [only] => return only.clone(),
                _ => branches(&level),
            };
        }
    }
}

impl PartialEq for Rope {
    fn eq(&self, other: &Self) -> bool {
        let mut offset = 0;
        while offset < self.len() && self.len() == other.len() {
            let (ours, theirs) = (self.bytes_from(offset), other.bytes_from(offset));
            let length = ours.len().min(theirs.len());
            if ours[..length] != theirs[..length] {
                return false;
            }
            offset += length;
        }
        self.len() == other.len()
    }
}

/// The child in which `offset` lies, and the offset in it. The end lies in the last.
fn locate(children: &[Rope], mut offset: usize) -> (usize, usize) {
    let mut index = 0;
    while index + 1 < children.len() && offset >= children[index].len() {
        offset -= children[index].len();
        index += 1;
    }
    (index, offset)
}

/// The size of each of the fewest even parts of `total` that are at most `most`. Even parts leave
/// room to grow.
fn even(total: usize, most: usize) -> usize {
    total.div_ceil(total.div_ceil(most).max(1)).max(1)
}

fn leaves(mut text: &str) -> Vec<Rope> {
    let size = even(text.len(), MAX_LEAF_BYTES);
    let mut leaves = Vec::new();
    while !text.is_empty() {
        let leaf: &str;
        (leaf, text) = text.split_at(text.boundary(size));
        leaves.push(Rope::Leaf(leaf.into()));
    }
    leaves
}

fn branches(children: &[Rope]) -> Vec<Rope> {
    let branch = |group: &[Rope]| Rope::Branch(group.iter().map(Rope::len).sum(), group.into());
    children.chunks(even(children.len(), MAX_CHILDREN)).map(branch).collect()
}
