//! Finds the subtrees of the tree before an edit that the edit has not touched.

use super::green::{Green, TAINTED};
use alloc::vec::Vec;

#[derive(Clone, Copy)]
pub struct Edit {
    pub start: usize,
    pub old_end: usize,
    pub new_end: usize,
}

/// A place in the old tree, which only moves forward.
pub struct OldTree<'a> {
    edit: Edit,
    /// A byte-order mark is skipped only at the start, so what holds one cannot be moved.
    has_byte_order_mark: bool,
    /// For each level, the subtrees that are left, and where the first of them starts.
    open: Vec<(&'a [Green], usize)>,
}

impl<'a> OldTree<'a> {
    pub fn new(root: &'a Green, has_byte_order_mark: bool, edit: Edit) -> Self {
        Self { edit, has_byte_order_mark, open: alloc::vec![(root.children(), 0)] }
    }

    /// The subtrees that start at `offset` of the new text and meet conditions 2 and 4 of `reuse`,
    /// largest first.
    pub fn candidates(
        &mut self,
        offset: usize,
    ) -> impl Iterator<Item = &'a Green> + Clone + use<'a> {
        let Edit { start, old_end, new_end } = self.edit;
        // How many bytes lie between `offset` and the edit, if that is still to come.
        let (old_offset, room) = match offset.checked_sub(new_end) {
            Some(after) => (Some(old_end + after), None),
            None if offset < start => (Some(offset), Some(start - offset)),
            None => (None, None),
        };
        let old_offset = old_offset.filter(|&it| it > 0 || !self.has_byte_order_mark);
        let largest = old_offset.and_then(|it| self.seek(it));
        let is_untouched = move |it: &Green| {
            room.is_none_or(|room| it.ahead != u32::MAX && it.length + it.ahead as usize <= room)
        };
        let chain = core::iter::successors(largest, |green| {
            green.children().iter().find(|child| child.length > 0)
        });
        chain.filter(move |it| it.children.is_some() && it.state != TAINTED && is_untouched(it))
    }

    /// The largest subtree that starts at `offset` of the old text, and is not empty.
    fn seek(&mut self, offset: usize) -> Option<&'a Green> {
        loop {
            let (siblings, start) = self.open.last_mut()?;
            let Some((first, rest)) = siblings.split_first() else {
                self.open.pop();
                continue;
            };
            let first_start = *start;
            if first_start >= offset && first.length > 0 {
                return (first_start == offset).then_some(first);
            }
            (*siblings, *start) = (rest, first_start + first.length);
            if first_start + first.length > offset {
                self.open.push((first.children(), first_start));
            }
        }
    }
}
